//! Near misses: a program with one family, path, exactness or declaration changed.

use std::ops::Range;

use fastrand::Rng;

use crate::listing::{Listing, words};

/// Class names that stand at the same level, and so may be mistaken for each other.
const LEVELS: [&str; 5] = ["ABCD", "KLM", "PQ", "UV", "ST"];
/// How far back, in lines, to look for another variable.
const REACH: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    /// Another variable or class in the same place.
    Family,
    /// A step more or less in a path, `null` for it, or an assignment to its variable.
    Path,
    Exactness,
    /// A modifier or a whole declaration.
    Declaration,
}

impl Change {
    pub const ALL: [Self; 4] = [Self::Family, Self::Path, Self::Exactness, Self::Declaration];
}

pub fn mutate(listing: &Listing, change: Change, rng: &mut Rng) -> Option<Listing> {
    (0..200).find_map(|_| {
        let line = rng.usize(..listing.lines.len());
        let text = &listing.lines[line];
        let (at, word) = rng.choice(words(text).collect::<Vec<_>>())?;
        let site = Site { listing, line, text, range: at..at + word.len(), word };
        let (range, new) = match change {
            _ if text.starts_with("print(\"") => None,
            Change::Family => site.family(rng),
            Change::Path => site.path(rng),
            Change::Exactness => site.exactness(rng),
            Change::Declaration => site.declaration(rng),
        }?;
        let mut mutant = listing.clone();
        mutant.lines[line].replace_range(range, &new);
        if mutant.lines[line].is_empty() {
            mutant.lines[line].clone_from(text);
            mutant.remove(line);
        }
        (mutant != *listing).then_some(mutant)
    })
}

struct Site<'a> {
    listing: &'a Listing,
    line: usize,
    text: &'a str,
    range: Range<usize>,
    word: &'a str,
}

type Edit = Option<(Range<usize>, String)>;

/// The generator numbers its variables and members after one letter.
fn letter(word: &str) -> Option<char> {
    word.chars().next().filter(|_| word.len() > 1 && word[1..].parse::<u32>().is_ok())
}

impl Site<'_> {
    fn before(&self) -> &str {
        &self.text[..self.range.start]
    }

    fn after(&self) -> &str {
        &self.text[self.range.end..]
    }

    fn replace(&self, new: impl Into<String>) -> Edit {
        Some((self.range.clone(), new.into()))
    }

    /// The word with the `.` or `@` before it.
    fn step(&self) -> Option<Range<usize>> {
        self.before().ends_with(['.', '@']).then(|| self.range.start - 1..self.range.end)
    }

    fn level(&self) -> Option<&'static str> {
        let is_declared = self.before().ends_with("class ") || self.before().ends_with("package ");
        LEVELS
            .into_iter()
            .find(|level| self.word.len() == 1 && !is_declared && level.contains(self.word))
    }

    /// A use of a variable or a field, as opposed to its declaration.
    fn is_use(&self) -> bool {
        let follows_type = self.before().strip_suffix(' ').is_some_and(|before| {
            before.ends_with(|c: char| c.is_ascii_alphanumeric() || c == ']')
                && !["return", "new", "instanceof", "final"]
                    .iter()
                    .any(|word| before.ends_with(word))
                || (before.ends_with('>') && !before.ends_with("->"))
        });
        letter(self.word).is_some_and(|letter| "gxyzlcofv".contains(letter)) && !follows_type
    }

    fn is_head(&self) -> bool {
        self.after().starts_with(['.', '@'])
    }

    fn family(&self, rng: &mut Rng) -> Edit {
        match self.level().filter(|_| rng.bool()) {
            Some(level) => self.replace(rng.choice(level.chars().collect::<Vec<_>>())?),
            None => self.replace(self.peer(rng)?),
        }
    }

    /// A nearby variable or field of the same sort as the one that is used here.
    fn peer(&self, rng: &mut Rng) -> Option<&str> {
        let near = &self.listing.lines[self.line.saturating_sub(REACH)..=self.line];
        let start =
            near.iter().rposition(|line| line.ends_with(") {") && !line.starts_with(['i', 'f']));
        let names =
            near[start.unwrap_or(0)..].iter().flat_map(|line| words(line)).map(|word| word.1);
        let peers: Vec<&str> = names.filter(|name| letter(name) == letter(self.word)).collect();
        rng.choice(peers).filter(|_| self.is_use())
    }

    fn path(&self, rng: &mut Rng) -> Edit {
        let word = self.word;
        let is_path = self.is_use() || word == "this" || word == "out";
        match rng.u32(..7) {
            6 if self.is_head() && self.step().is_none() => {
                Some((0..0, format!("{word} = {}; ", self.peer(rng)?)))
            }
            0 if is_path || (self.level().is_some() && self.is_head()) => {
                self.replace(format!("{word}.out"))
            }
            1 | 2 if is_path => Some((self.step()?, String::new())),
            3 if is_path && self.is_head() && self.step().is_none() => {
                self.replace(*rng.choice(&["A", "B", "A.K", "this", "out"])?)
            }
            4 if self.is_use() && !self.is_head() && self.step().is_none() => self.replace("null"),
            5 if word == "This" => self.replace(*rng.choice(&["^This", "this"])?),
            _ => None,
        }
    }

    fn exactness(&self, rng: &mut Rng) -> Edit {
        let (word, before) = (self.word, self.before());
        if word == "class" && before.ends_with('.') {
            return Some((self.step()?, String::new()));
        }
        if self.is_use() && self.is_head() && rng.bool() {
            return self.replace(format!("{word}.class"));
        }
        self.level()?;
        match before.strip_suffix('@') {
            Some(rest) if rest.ends_with(|c: char| c.is_ascii_alphanumeric() || c == ']') => {
                Some((self.step()?, format!(".{word}")))
            }
            Some(_) => Some((self.step()?, word.into())),
            None if before.ends_with("new ") || before.ends_with("*.") => None,
            None => Some((self.step().unwrap_or(self.range.clone()), format!("@{word}"))),
        }
    }

    fn declaration(&self, rng: &mut Rng) -> Edit {
        let whole = 0..self.text.len();
        let is_member =
            letter(self.word).is_some_and(|letter| "mfv".contains(letter)) && !self.is_use();
        match self.word {
            "final" | "static" | "abstract" | "private" | "protected" | "internal" => {
                Some((self.range.start..self.range.end + 1, String::new()))
            }
            "hide" | "adopt" | "super" => Some((whole, String::new())),
            "this" if self.before().is_empty() => Some((whole, String::new())),
            "class" if self.before().is_empty() => match rng.u32(..4) {
                0 => self.replace("static class"),
                1 => self.replace("abstract class"),
                2 => self.replace("final class"),
                _ => Some((whole, self.listing.weaker(self.line)?)),
            },
            "extends" => {
                let (first, second) = self.after().strip_suffix(" {")?.trim().split_once(", ")?;
                Some((self.range.end..self.text.len(), format!(" {second}, {first} {{")))
            }
            _ if is_member && self.text.ends_with('{') && rng.bool() => {
                Some((whole, String::new()))
            }
            _ if is_member && self.step().is_none() => Some((0..0, "private ".into())),
            _ => None,
        }
    }
}
