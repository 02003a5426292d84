//! Parsers for single tokens and for lists. A plain `Error` lets `opt` and lists move on;
//! everything else is a `Failure`, which only recovery catches.

use nom::Parser;
use nom::combinator::{cut, opt};
use nom::multi::separated_list1;

use super::input::{Cause, Parsed, Problem, Tokens};
use super::recovery::report;
use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::ast::Ident;
use crate::syntax::lex::Kind;

/// A token that may be absent.
pub(super) fn token<'a>(kind: Kind) -> impl Fn(Tokens<'a>) -> Parsed<'a, Span> {
    move |input| match input.kind() == kind {
        true => Ok((input.next(), input.span())),
        false => Err(nom::Err::Error(Problem { at: input.at, cause: Cause::Missing(kind) })),
    }
}

/// A token that must be there.
pub(super) fn expect<'a>(kind: Kind) -> impl Fn(Tokens<'a>) -> Parsed<'a, Span> {
    move |input| cut(token(kind)).parse(input)
}

pub(super) fn flag(input: Tokens, kind: Kind) -> Parsed<bool> {
    opt(token(kind)).map(|found| found.is_some()).parse(input)
}

/// A `;`, `)` or `]`. Where it has plainly been left out, that is reported and the tree is kept.
pub(super) fn closing<'a>(kind: Kind) -> impl Fn(Tokens<'a>) -> Parsed<'a, ()> {
    move |input| {
        if input.kind() == kind {
            return Ok((input.next(), ()));
        }
        let missing = input.failure(Cause::Missing(kind));
        let is_left_out = match input.kind() {
            Kind::Semicolon | Kind::CloseBrace => true,
            Kind::OpenBrace => kind == Kind::CloseParen,
            _ => input.starts_line() && (kind == Kind::Semicolon || input.state().is_quiet.get()),
        };
        if !is_left_out {
            return Err(missing);
        }
        report(input, missing);
        Ok((input, ()))
    }
}

/// A `:` between two operands.
pub(super) fn colon(input: Tokens) -> Parsed<()> {
    token(Kind::Colon)(input).map(|_| (input.operator(1), ()))
}

pub(super) fn semicolon(input: Tokens) -> Parsed<()> {
    closing(Kind::Semicolon)(input)
}

pub(super) fn name(input: Tokens) -> Parsed<Ident> {
    match input.kind() {
        Kind::Name(name) => Ok((input.next(), Ident { name, span: input.span() })),
        _ => input.expected("a name"),
    }
}

/// The name after a dot. A half-typed `x.` gives an empty one, so that an editor can complete it.
pub(super) fn name_or_gap(input: Tokens) -> (Tokens, Ident) {
    name(input).unwrap_or_else(|missing| {
        report(input, missing);
        (input, Ident { name: Symbol::new(""), span: input.gap() })
    })
}

/// One item or more, with commas between them.
pub(super) fn commas<'a, T>(
    item: impl FnMut(Tokens<'a>) -> Parsed<'a, T>,
) -> impl Parser<Tokens<'a>, Output = Vec<T>, Error = Problem> {
    separated_list1(token(Kind::Comma), item)
}

/// `(a, b, c)`, which may be empty.
pub(super) fn parenthesized<'a, T>(
    input: Tokens<'a>,
    item: impl FnMut(Tokens<'a>) -> Parsed<'a, T>,
) -> Parsed<'a, Vec<T>> {
    let (input, _) = expect(Kind::OpenParen)(input)?;
    let (input, items) = match input.kind() {
        Kind::CloseParen => (input, Vec::new()),
        _ => commas(item).parse(input)?,
    };
    Ok((closing(Kind::CloseParen)(input)?.0, items))
}
