//! A program as lines, with one statement or declaration on each, so that a line which is refused
//! or which fails can be taken out.

use std::fmt;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Listing {
    /// Without indentation. A line that ends in `{` opens a block, and `}` closes one.
    pub lines: Vec<String>,
}

impl Listing {
    pub fn parse(text: &str) -> Self {
        Self { lines: text.lines().map(|line| line.trim().to_owned()).collect() }
    }

    /// The last line of the block that starts at `line`, or `line` itself.
    pub fn end_of(&self, line: usize) -> usize {
        let mut depth = 0;
        let closes = |text: &String| {
            depth += i32::from(text.ends_with('{')) - i32::from(text == "}");
            depth <= 0
        };
        self.lines[line..].iter().position(closes).map_or(line, |length| line + length)
    }

    /// Removes a line, or the whole block that it opens or closes.
    pub fn remove(&mut self, line: usize) {
        let opener =
            (0..line).rfind(|&start| self.lines[line] == "}" && self.end_of(start) == line);
        let start = opener.unwrap_or(line);
        self.lines.drain(start..=self.end_of(start));
    }

    /// Makes each of `lines` ask for less, in a way that leaves most other lines standing.
    pub fn weaken(&mut self, mut lines: Vec<usize>) {
        lines.sort_unstable();
        lines.dedup();
        // The end of a block stands for all of it, which would shift the lines still to come.
        if lines.iter().any(|&line| self.lines[line] != "}") {
            lines.retain(|&line| self.lines[line] != "}");
        } else {
            lines.truncate(1);
        }
        for line in lines.into_iter().rev() {
            match self.weaker(line) {
                Some(text) => self.lines[line] = text,
                None => self.remove(line),
            }
        }
    }

    pub fn weaker(&self, line: usize) -> Option<String> {
        let text = &self.lines[line];
        if let Some((head, superclasses)) =
            text.split_once(" extends ").filter(|_| !text.contains('('))
        {
            return Some(match superclasses.rsplit_once(", ") {
                Some((rest, _)) => format!("{head} extends {rest} {{"),
                None => format!("{head} {{"),
            });
        }
        match text.strip_prefix("return ") {
            Some("0;") => return None,
            Some("null;") => return Some("return 0;".into()),
            Some(_) => return Some("return null;".into()),
            None => {}
        }
        let (head, value) = text.split_once(" = ")?;
        let (ty, name) = head.rsplit_once(' ')?;
        let uses = self.lines.iter().filter(|other| words(other).any(|(_, word)| word == name));
        (value != "null;" && ty != "var" && uses.count() > 1).then(|| format!("{head} = null;"))
    }
}

impl fmt::Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut depth = 0usize;
        for line in &self.lines {
            depth = depth.saturating_sub(usize::from(line == "}"));
            writeln!(f, "{:indent$}{line}", "", indent = depth * 4)?;
            depth += usize::from(line.ends_with('{'));
        }
        Ok(())
    }
}

/// The names and keywords of a line, with their offsets.
pub fn words(line: &str) -> impl Iterator<Item = (usize, &str)> {
    let words = line.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.map(move |word| (word.as_ptr().addr() - line.as_ptr().addr(), word))
}

/// The line, counted from 0, that holds the byte at `offset`.
pub fn line_at(text: &str, offset: u32) -> usize {
    text.as_bytes()[..offset as usize].iter().filter(|&&byte| byte == b'\n').count()
}
