//! Classes, packages, interfaces and enums.

use nom::Parser;
use nom::combinator::opt;
use nom::sequence::preceded;

use super::foreign;
use super::input::{Parsed, Tokens};
use super::members::member;
use super::recovery::complain;
use super::terminals::{commas, expect, flag, name, token};
use super::types::plain_type;
use crate::syntax::ast::{Class, Constant, Enum, Ident, Interface, Member, MemberKind, Superclass};
use crate::syntax::lex::Kind;
use crate::syntax::limits;
use crate::syntax::roles::Role;

pub(super) fn class(start: Tokens) -> Parsed<MemberKind> {
    let (input, (name, extends)) = (type_name, extends(superclass)).parse(start.next())?;
    let (input, implements) = match input.kind().is("implements") {
        true => commas(plain_type).parse(input.next())?,
        false => (input, Vec::new()),
    };
    let (input, members) = body(input)?;
    let is_package = start.kind() != Kind::Class;
    Ok((input, MemberKind::Class(Class { name, is_package, extends, implements, members })))
}

pub(super) fn interface(start: Tokens) -> Parsed<MemberKind> {
    (type_name, extends(plain_type), body)
        .map(|(name, extends, members)| MemberKind::Interface(Interface { name, extends, members }))
        .parse(start.next())
}

fn type_name(start: Tokens) -> Parsed<Ident> {
    let (input, name) = name(start)?;
    if input.kind() == Kind::Lt {
        let help = "declare a nested class for the part that varies, and further bind it";
        return input.refuse(foreign::generics(input.span(), "classes", help));
    }
    Ok((input, name))
}

fn extends<'a, T>(
    item: impl FnMut(Tokens<'a>) -> Parsed<'a, T>,
) -> impl FnMut(Tokens<'a>) -> Parsed<'a, Vec<T>> {
    let mut clause =
        opt(preceded(token(Kind::Extends), commas(item))).map(Option::unwrap_or_default);
    move |input| clause.parse(input)
}

fn superclass(input: Tokens) -> Parsed<Superclass> {
    let (input, is_private) = flag(input, Kind::Private)?;
    plain_type.map(|ty| Superclass { ty, is_private }).parse(input)
}

fn body(start: Tokens) -> Parsed<Vec<Member>> {
    let (mut input, _) = expect(Kind::OpenBrace)(start.mark(Role::Block))?;
    let depth = &start.state().class_depth;
    if depth.get() == limits::CLASS_NESTING {
        return Err(start.too_deep("this class", limits::CLASS_NESTING, "move it further out"));
    }
    depth.set(depth.get() + 1);
    let mut members = Vec::new();
    while !matches!(input.kind(), Kind::CloseBrace | Kind::End) {
        input = member(input, &mut members);
    }
    depth.set(depth.get() - 1);
    Ok((input.next(), members))
}

pub(super) fn enumeration(start: Tokens) -> Parsed<MemberKind> {
    let (open, enum_name) = name(start.next())?;
    let (mut input, _) = expect(Kind::OpenBrace)(open.mark(Role::Constants))?;
    let mut constants = Vec::new();
    let mut extra = None;
    while !matches!(input.kind(), Kind::CloseBrace | Kind::Semicolon) {
        let docs = input.docs();
        let constant;
        (input, constant) = name(input)?;
        constants.push(Constant { name: constant, docs });
        while let Some(rest) = input.after_group() {
            extra.get_or_insert(input);
            input = rest;
        }
        match input.kind() {
            Kind::Comma => input = input.next(),
            Kind::CloseBrace | Kind::Semicolon => {}
            _ => return input.expected("`,` or `}`"),
        }
    }
    let (input, _) = flag(input, Kind::Semicolon)?;
    if let Some(extra) = extra.or((input.kind() != Kind::CloseBrace).then_some(input)) {
        let help = "write a function that switches on it, or use classes";
        complain(extra, foreign::java_only(extra.span(), "an enum has only constants", help));
    }
    Ok((open.after_group().unwrap_or(input), MemberKind::Enum(Enum { name: enum_name, constants })))
}
