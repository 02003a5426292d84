//! Line breaks and indentation.

use super::words::{Comment, Word};
use crate::syntax::lex::Kind;
use crate::syntax::roles::Role;

const INDENT: &str = "    ";
/// A block that is written on one line stays there if it ends within this many columns.
const WIDTH: usize = 100;

/// The inside of a pair of brackets, or the file. Indents count levels.
#[derive(Default)]
struct Group {
    /// The indent of the closing bracket.
    outer: usize,
    /// The indent of the statements, members or list items.
    inner: usize,
    /// The indent of the line where the current one of them starts.
    item: usize,
    holds_items: bool,
    /// Each item is on a line of its own, and so is the closing brace.
    is_broken: bool,
    /// A `case X:` has been passed, so statements are one level deeper.
    is_in_case: bool,
    /// The current item declares a class, whose brace belongs to its first line.
    is_in_header: bool,
    /// The indents of the `if`s of the current item that may still get an `else`.
    open_ifs: Vec<usize>,
}

struct Layout<'a> {
    words: &'a [Word<'a>],
    text: String,
    /// The indent of the current line, or of the line where a group that it closed was opened.
    indent: usize,
    group: Group,
    around: Vec<Group>,
    /// The last group that was closed had its items on lines of their own.
    closed_broken: bool,
}

pub fn lay_out(words: &[Word]) -> String {
    let group = Group { holds_items: true, is_broken: true, ..Group::default() };
    let (text, around) = (String::new(), Vec::new());
    let mut layout = Layout { words, text, indent: 0, group, around, closed_broken: false };
    (0..words.len()).for_each(|at| layout.word(at));
    layout.text
}

fn is_closer(word: &Word) -> bool {
    matches!(word.kind, Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace | Kind::End)
}

fn is_case(word: &Word) -> bool {
    word.is(Role::Item) && matches!(word.kind, Kind::Case | Kind::Default)
}

impl Layout<'_> {
    fn word(&mut self, at: usize) {
        let word = &self.words[at];
        let before = at.checked_sub(1).map_or(Kind::OpenBrace, |at| self.words[at].kind);
        let starts_item = match self.group.holds_items {
            true => word.is(Role::Item),
            false => matches!(
                before,
                Kind::Comma | Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace
            ),
        };
        let indent = self.indent_of(word, before, starts_item);
        let comment_indent = if is_closer(word) { self.statement_indent() } else { indent };
        let mut allows_blank = before != Kind::OpenBrace;
        let mut has_broken = false;
        for comment in &word.comments {
            self.comment(comment, comment_indent, allows_blank);
            has_broken |= comment.gap.breaks > 0;
            allows_blank |= has_broken || at == 0;
        }
        let follows_comment = !word.comments.is_empty();
        // `/* note */ int x;` on a line of its own has had its break.
        let is_led = has_broken && word.gap.breaks == 0 && word.kind != Kind::End;
        if !is_led && self.starts_line(word, before) {
            self.new_line(indent, word.gap.breaks > 1 && allows_blank && !is_closer(word));
        } else if word.is_spaced || follows_comment && word.gap.width > 0 {
            self.text.push(' ');
        }
        self.text.push_str(word.text);
        self.note(at, starts_item);
    }

    fn starts_line(&self, word: &Word, before: Kind) -> bool {
        let is_written_so = word.gap.breaks > 0;
        let may_move = word.comments.is_empty();
        match word.kind {
            Kind::CloseBrace if may_move && before == Kind::OpenBrace => false,
            Kind::CloseBrace | Kind::End if self.group.is_broken => true,
            Kind::Semicolon | Kind::Comma if may_move => false,
            Kind::OpenBrace if may_move && before == Kind::Colon => false,
            _ if word.is(Role::Item) => self.group.is_broken || is_written_so,
            Kind::OpenBrace if may_move && (word.is(Role::Block) || word.is(Role::Constants)) => {
                false
            }
            Kind::If if may_move && before == Kind::Else => false,
            Kind::Else | Kind::While
                if may_move && before == Kind::CloseBrace && self.closed_broken =>
            {
                false
            }
            _ => is_written_so,
        }
    }

    fn statement_indent(&self) -> usize {
        self.group.inner + usize::from(self.group.is_in_case)
    }

    /// The indent that a word has if it starts a line.
    fn indent_of(&self, word: &Word, before: Kind, starts_item: bool) -> usize {
        let group = &self.group;
        match word.kind {
            _ if is_closer(word) => group.outer,
            _ if is_case(word) => group.inner,
            _ if starts_item => self.statement_indent(),
            Kind::Else => group.open_ifs.last().copied().unwrap_or(group.item),
            Kind::While if !word.is(Role::Body) => group.item,
            Kind::OpenBrace if word.is(Role::Block) => group.item,
            _ if word.is(Role::Body) && before == Kind::Colon => group.item,
            _ => group.item + 1,
        }
    }

    /// Updates the groups after a word has been written.
    fn note(&mut self, at: usize, starts_item: bool) {
        let word = &self.words[at];
        let group = &mut self.group;
        if starts_item {
            group.open_ifs.clear();
            group.is_in_header = false;
        }
        if starts_item
            || word.is(Role::Body) && word.kind != Kind::OpenBrace
            || word.kind == Kind::Else
        {
            group.item = self.indent;
        }
        match word.kind {
            Kind::If => group.open_ifs.push(self.indent),
            Kind::Else => _ = group.open_ifs.pop(),
            Kind::Class | Kind::Interface | Kind::Extends => group.is_in_header = true,
            Kind::Colon if !word.is(Role::Infix) && !self.words[at + 1].is(Role::Body) => {
                group.is_in_case = true;
            }
            _ if is_closer(word) => {
                let closed = std::mem::replace(group, self.around.pop().unwrap_or_default());
                (self.indent, self.closed_broken) = (closed.outer, closed.is_broken);
            }
            _ => {}
        }
        if let Some(closer) = word.closer {
            let holds_items = word.is(Role::Block);
            let outer =
                if holds_items && self.group.is_in_header { self.group.item } else { self.indent };
            let is_broken = match word.is(Role::Constants) {
                true => self.words[at + 1].is_on_new_line(),
                false => holds_items && !self.fits_line(&self.words[at + 1..=closer]),
            };
            let inner = outer + 1;
            let inside = Group {
                outer,
                inner,
                item: self.indent,
                holds_items,
                is_broken,
                ..Group::default()
            };
            self.around.push(std::mem::replace(&mut self.group, inside));
        }
    }

    /// Whether the rest of a block is written on one line, and fits this one.
    fn fits_line(&self, rest: &[Word]) -> bool {
        if rest.len() == 1 && rest[0].comments.is_empty() {
            return true;
        }
        let mut width =
            self.text.chars().rev().take_while(|&next| next != '\n').take(WIDTH).count();
        rest.iter().all(|word| {
            width += usize::from(word.is_spaced) + word.text.chars().count();
            width <= WIDTH && !word.is_on_new_line() && !word.text.contains('\n')
        })
    }

    fn new_line(&mut self, indent: usize, after_blank: bool) {
        if !self.text.is_empty() {
            self.text.push_str(if after_blank { "\n\n" } else { "\n" });
        }
        self.text.extend(std::iter::repeat_n(INDENT, indent));
        self.indent = indent;
    }

    fn comment(&mut self, Comment { gap, text }: &Comment, indent: usize, allows_blank: bool) {
        if gap.breaks == 0 && !self.text.is_empty() {
            // The width before a comment at the end of a line may align it with its neighbours.
            let width = if text.starts_with("//") { gap.width.max(1) } else { gap.width.min(1) };
            let width = width.max(self.text.ends_with('/').into());
            self.text.extend(std::iter::repeat_n(' ', width));
        } else {
            self.new_line(indent, gap.breaks > 1 && allows_blank);
        }
        let has_margin = text.lines().skip(1).all(|line| line.trim_start().starts_with('*'));
        for (number, line) in text.lines().enumerate() {
            if number > 0 {
                self.text.push('\n');
            }
            if number > 0 && has_margin {
                self.text
                    .extend(std::iter::repeat_n(INDENT, self.indent).chain([" ", line.trim()]));
            } else {
                self.text.push_str(line.trim_end());
            }
        }
    }
}
