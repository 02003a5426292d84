//! The lexer for the tokens of a macro call. They arrive as plain data, because the compiler runs
//! on a thread of its own and rustc's tokens cannot leave theirs.

use super::list::{Builder, TokenList};
use super::literal::{self, Value};
use crate::source::{FileId, Span};

/// One token of a macro call. A group is its opening sign, its tokens and its closing sign.
#[derive(Clone, Debug)]
pub struct RustToken {
    /// What the token is.
    pub kind: RustTokenKind,
    /// The line where it starts, from 1.
    pub line: u32,
    /// The column where it starts, from 1.
    pub column: u32,
}

/// The kinds of tokens that rustc hands to a macro.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RustTokenKind {
    /// An identifier or a keyword.
    Word(String),
    /// A literal as it is written.
    Literal(String),
    /// Punctuation or a bracket, and whether it has `Spacing::Joint`.
    Sign(char, bool),
}

/// The spans of the result count tokens of the input.
pub fn lex_rust_tokens(tokens: &[RustToken], file: FileId, budget: usize) -> TokenList {
    let mut builder = Builder::new(budget);
    let (mut at, mut line) = (0, 0);
    while let Some(token) = tokens.get(at)
        && !builder.list.is_abandoned
    {
        let span = Span { file, start: at as u32, end: at as u32 + 1 };
        if let Some(length) = doc_attribute(&tokens[at..], span, &mut builder) {
            at += length;
            continue;
        }
        if std::mem::replace(&mut line, token.line) != token.line {
            builder.indent = Some(token.column as u16);
        }
        match &token.kind {
            RustTokenKind::Word(text) => builder.word(text, span),
            RustTokenKind::Sign(sign, is_joint) => builder.sign(*sign, *is_joint, span),
            RustTokenKind::Literal(text) => {
                // Another macro can make a literal that holds its sign.
                if text.starts_with('-') {
                    builder.sign('-', false, span);
                }
                builder.literal(text.trim_start_matches('-'), span);
            }
        }
        at += 1;
    }
    let end = tokens.len() as u32;
    builder.finish(Span { file, start: end, end })
}

/// Takes the `#[doc = ".."]` that a doc comment has become, and gives its length in tokens.
fn doc_attribute(tokens: &[RustToken], span: Span, builder: &mut Builder) -> Option<usize> {
    use RustTokenKind::{Literal, Sign, Word};
    let kind = |at: usize| tokens.get(at).map(|token| &token.kind);
    let Sign('#', _) = kind(0)? else { return None };
    let is_inner = matches!(kind(1)?, Sign('!', _));
    let at = 1 + usize::from(is_inner);
    match [kind(at)?, kind(at + 1)?, kind(at + 2)?, kind(at + 3)?, kind(at + 4)?] {
        [Sign('[', _), Word(doc), Sign('=', _), Literal(text), Sign(']', _)] if doc == "doc" => {
            if !is_inner && let Ok(Value::String(text)) = literal::parse(text, span) {
                builder.doc(&text);
            }
            Some(at + 5)
        }
        _ => None,
    }
}
