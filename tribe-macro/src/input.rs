//! The tokens of a call as plain data, with their spans kept on the side.

use std::ops::Range;

use proc_macro::{Delimiter, Spacing, Span, TokenStream, TokenTree};
use tribe_transpile::for_macro::{RustToken, RustTokenKind};

/// The span of each token, by its position.
pub struct Places(Vec<Span>);

impl Places {
    /// The first and the last span of some tokens. An empty range stands after a token.
    pub fn ends(&self, tokens: &Range<usize>) -> (Span, Span) {
        let last = tokens.end.saturating_sub(1);
        let span = |at: usize| self.0.get(at).copied().unwrap_or_else(Span::call_site);
        (span(tokens.start.min(last)), span(last))
    }
}

/// Walks the groups with a stack of its own, as their depth has not been checked yet.
pub fn flatten(input: TokenStream) -> (Vec<RustToken>, Places) {
    let (mut tokens, mut spans) = (Vec::new(), Vec::new());
    let mut push = |kind, span: Span| {
        tokens.push(RustToken { kind, line: span.line() as u32, column: span.column() as u32 });
        spans.push(span);
    };
    let mut open = vec![(input.into_iter(), None)];
    while let Some((rest, closer)) = open.last_mut() {
        match rest.next() {
            Some(TokenTree::Ident(word)) => {
                push(RustTokenKind::Word(word.to_string()), word.span())
            }
            Some(TokenTree::Literal(it)) => push(RustTokenKind::Literal(it.to_string()), it.span()),
            Some(TokenTree::Punct(sign)) => {
                let is_joint = sign.spacing() == Spacing::Joint;
                push(RustTokenKind::Sign(sign.as_char(), is_joint), sign.span());
            }
            Some(TokenTree::Group(group)) => {
                let signs = match group.delimiter() {
                    Delimiter::Parenthesis => Some(('(', ')')),
                    Delimiter::Bracket => Some(('[', ']')),
                    Delimiter::Brace => Some(('{', '}')),
                    Delimiter::None => None,
                };
                if let Some((opener, _)) = signs {
                    push(RustTokenKind::Sign(opener, false), group.span_open());
                }
                let closer = signs.map(|(_, closer)| (closer, group.span_close()));
                open.push((group.stream().into_iter(), closer));
            }
            None => {
                if let Some((closer, span)) = *closer {
                    push(RustTokenKind::Sign(closer, false), span);
                }
                open.pop();
            }
        }
    }
    (tokens, Places(spans))
}
