//! Pairs brackets, so that the parser can look past a group in constant time.
//! Where braces do not balance, indentation says which one is at fault, and the list is repaired.

use super::list::TokenList;
use super::token::{Kind, Token};
use crate::diagnostics::Diagnostic;
use crate::source::Span;
use crate::syntax::codes;

pub(super) fn pair(list: &mut TokenList) {
    let (mut unclosed, mut unopened) = (0usize, 0usize);
    for token in &list.tokens {
        match token.kind {
            Kind::OpenBrace => unclosed += 1,
            Kind::CloseBrace if unclosed > 0 => unclosed -= 1,
            Kind::CloseBrace => unopened += 1,
            _ => {}
        }
    }
    if unclosed + unopened > 0 {
        let fault = repair(&mut list.tokens, unclosed, unopened);
        // A string or comment that swallowed the brace has been reported already.
        if !list.diagnostics.iter().any(|earlier| earlier.code == codes::UNTERMINATED) {
            list.diagnostics.extend(fault);
        }
        list.is_unbalanced = true;
    }
    list.closers = closers(&list.tokens);
}

/// Balances the braces and describes the first fault.
fn repair(tokens: &mut Vec<Token>, mut unclosed: usize, mut unopened: usize) -> Option<Diagnostic> {
    let mut fault = None;
    let mut braces: Vec<(Span, u16)> = Vec::new();
    let mut parens = Vec::new();
    let mut indent = 0;
    for token in std::mem::take(tokens) {
        indent = token.indent.unwrap_or(indent);
        while let Some(&(open, open_indent)) = braces.last() {
            let is_outside = match token.kind {
                Kind::CloseBrace | Kind::Case | Kind::Default => indent < open_indent,
                _ => indent <= open_indent,
            };
            if !(token.kind == Kind::End || token.indent.is_some() && is_outside && unclosed > 0) {
                break;
            }
            braces.pop();
            unclosed = unclosed.saturating_sub(1);
            let last = tokens.last().map_or(open, |last| last.span);
            let span = Span { start: last.end, ..last };
            tokens.push(Token { kind: Kind::CloseBrace, span, is_joint: false, indent: None });
            fault.get_or_insert_with(|| {
                Diagnostic::error(codes::UNBALANCED, open, "this `{` is never closed")
                    .also(last, "by the indentation, its `}` belongs after this")
            });
        }
        match token.kind {
            Kind::OpenParen => parens.push(indent),
            // A header of several lines is indented as its first.
            Kind::CloseParen => indent = parens.pop().unwrap_or(indent),
            Kind::OpenBrace => braces.push((token.span, indent)),
            Kind::CloseBrace => {
                let is_extra = braces.last().is_none_or(|&(_, open_indent)| {
                    unopened > 0 && token.indent.is_some() && indent > open_indent
                });
                if is_extra {
                    unopened = unopened.saturating_sub(1);
                    fault.get_or_insert_with(|| {
                        Diagnostic::error(codes::UNBALANCED, token.span, "this `}` closes nothing")
                    });
                    continue;
                }
                braces.pop();
            }
            _ => {}
        }
        tokens.push(token);
    }
    fault
}

/// Braces are balanced by now. Other brackets pair only inside the same braces, and the parser
/// reports those that are left over.
fn closers(tokens: &[Token]) -> Vec<u32> {
    let mut closers = vec![0; tokens.len()];
    let mut open: Vec<usize> = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let opener = match token.kind {
            Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace => {
                open.push(at);
                continue;
            }
            Kind::CloseParen => Kind::OpenParen,
            Kind::CloseBracket => Kind::OpenBracket,
            Kind::CloseBrace => {
                while open.pop_if(|last| tokens[*last].kind != Kind::OpenBrace).is_some() {}
                Kind::OpenBrace
            }
            _ => continue,
        };
        if let Some(last) = open.pop_if(|last| tokens[*last].kind == opener) {
            closers[last] = at as u32;
        }
    }
    closers
}
