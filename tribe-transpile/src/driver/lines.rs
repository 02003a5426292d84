//! Generated tokens as text for rustc alone: quick to make, and with the lines of each `extern`
//! known, so that what rustc says of them can be shown at the declaration.

use std::fmt::Write;
use std::ops::RangeInclusive;

use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};

use super::print::contents;
use crate::source::{FileId, Span};

pub struct Lines {
    pub text: String,
    /// The number of the line being written.
    line: usize,
    /// Inner ones first.
    origins: Vec<(RangeInclusive<usize>, Span)>,
}

impl Lines {
    pub fn new(tokens: TokenStream) -> Self {
        let mut lines = Self { text: String::new(), line: 1, origins: Vec::new() };
        lines.write(tokens.into_iter());
        lines
    }

    /// The declaration that a line was marked with.
    pub fn origin(&self, line: usize) -> Option<Span> {
        self.origins.iter().find(|(lines, _)| lines.contains(&line)).map(|&(_, span)| span)
    }

    fn end_line(&mut self) {
        self.text.push('\n');
        self.line += 1;
    }

    fn write(&mut self, tokens: proc_macro2::token_stream::IntoIter) {
        let mut tokens = tokens.peekable();
        while let Some(token) = tokens.next() {
            match token {
                TokenTree::Ident(word)
                    if word == "__tribe_at"
                        && let Some((span, marked)) = tokens.peek().and_then(mark) =>
                {
                    tokens.next();
                    self.end_line();
                    let first = self.line;
                    self.write(marked);
                    self.origins.push((first..=self.line, span));
                    self.end_line();
                }
                TokenTree::Group(group) => self.group(group),
                TokenTree::Punct(sign) => {
                    self.text.push(sign.as_char());
                    match (sign.as_char(), sign.spacing()) {
                        (';', _) => self.end_line(),
                        (_, Spacing::Alone) => self.text.push(' '),
                        (_, Spacing::Joint) => {}
                    }
                }
                // Literals escape their line breaks, and writing to a string cannot fail.
                other => drop(write!(self.text, "{other} ")),
            }
        }
    }

    fn group(&mut self, group: Group) {
        let (delimiter, tokens) = (group.delimiter(), contents(group));
        let (open, close) = match delimiter {
            Delimiter::Parenthesis => ("(", ")"),
            Delimiter::Brace => ("{", "}"),
            Delimiter::Bracket => ("[", "]"),
            Delimiter::None => ("", ""),
        };
        self.text.push_str(open);
        self.write(tokens.into_iter());
        self.text.push_str(close);
        if delimiter == Delimiter::Brace {
            self.end_line();
        }
    }
}

/// The span and the tokens of `(FILE START END tokens..)`.
fn mark(token: &TokenTree) -> Option<(Span, proc_macro2::token_stream::IntoIter)> {
    let TokenTree::Group(group) = token else { return None };
    let mut tokens = group.stream().into_iter();
    let mut number = || tokens.next()?.to_string().parse().ok();
    Some((Span { file: FileId(number()?), start: number()?, end: number()? }, tokens))
}
