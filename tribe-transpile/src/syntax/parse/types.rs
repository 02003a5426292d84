//! Types. These parsers are tried on tokens that may be an expression, so they never recover.

use nom::Parser;
use nom::sequence::{delimited, terminated};

use super::foreign;
use super::input::{Failed, Parsed, Tokens};
use super::recovery::complain;
use super::terminals::{commas, expect, name};
use crate::diagnostics::Diagnostic;
use crate::syntax::ast::{Ident, Primitive, Type, TypeKind};
use crate::syntax::lex::Kind;
use crate::syntax::roles::Role;
use crate::syntax::{codes, limits};

/// Where a type stands, which decides what a `?` or a `[` after it means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Declaration,
    /// `instanceof`, a cast or an `extends` clause: a `?` is no part of the type.
    Test,
    /// After `new`, brackets make an array unless a further step follows.
    New,
}

pub(super) fn declared_type(input: Tokens) -> Parsed<Type> {
    type_at(input, Place::Declaration)
}

pub(super) fn plain_type(input: Tokens) -> Parsed<Type> {
    type_at(input, Place::Test)
}

pub(super) fn type_at(start: Tokens, place: Place) -> Parsed<Type> {
    start.mark(Role::Start).chain(|start| {
        let (mut input, mut ty) = head(start, place)?;
        let mut steps = 0;
        loop {
            let kind;
            (input, kind) = match (input.kind(), input.peek(1)) {
                (Kind::Dot, Kind::Out) => (input.skip(2), TypeKind::Out(Box::new(ty))),
                (Kind::Dot, Kind::Class) => (input.skip(2), TypeKind::ClassOf(Box::new(ty))),
                (Kind::Dot, Kind::Name(_)) => {
                    let (rest, step) = name(input.next())?;
                    (rest, TypeKind::Dot(Box::new(ty), step))
                }
                (Kind::At, Kind::Name(_)) if !is_closed(&ty) => {
                    let (rest, step) = name(input.next())?;
                    (rest, TypeKind::At(Box::new(ty), step))
                }
                (Kind::OpenBracket, Kind::CloseBracket) if place != Place::New => {
                    (input.skip(2), TypeKind::Array(Box::new(ty)))
                }
                (Kind::OpenBracket, _) if let Some((rest, member)) = prefix(input, &ty, place) => {
                    (rest, TypeKind::Prefix { family: Box::new(ty), member: Box::new(member) })
                }
                (Kind::Question, _)
                    if place == Place::Declaration && !matches!(ty.kind, TypeKind::Nullable(_)) =>
                {
                    (input.next(), TypeKind::Nullable(Box::new(ty)))
                }
                _ => return check_depth(start, &ty).map(|()| (input, ty)),
            };
            input.previous().step(&mut steps)?;
            ty = Type { kind, span: start.until(input) };
        }
    })
}

pub(super) fn check_depth(start: Tokens, ty: &Type) -> Result<(), Failed> {
    fn depth(ty: &Type) -> u32 {
        let deepest = |types: &[Type]| types.iter().map(depth).max().unwrap_or(0);
        match &ty.kind {
            TypeKind::Nullable(inner) => depth(inner),
            TypeKind::Array(element) => 1 + depth(element),
            TypeKind::Generic(_, arguments) => 1 + deepest(arguments),
            TypeKind::Function(params, result) => 1 + deepest(params).max(depth(result)),
            _ => 0,
        }
    }
    if depth(ty) <= limits::TYPE_NESTING {
        return Ok(());
    }
    Err(start.too_deep("this type", limits::TYPE_NESTING, "wrap the inner part in a class"))
}

/// Whether a type has no members for a step to name.
fn is_closed(ty: &Type) -> bool {
    use TypeKind::{Array, Function, Generic, Nullable, Primitive, Void};
    matches!(ty.kind, Void | Primitive(_) | Generic(..) | Array(_) | Function(..) | Nullable(_))
}

/// The `[T]` of `P[T]`.
fn prefix<'a>(input: Tokens<'a>, family: &Type, place: Place) -> Option<(Tokens<'a>, Type)> {
    let after = input.after_group()?;
    let goes_on = matches!((after.kind(), after.peek(1)), (Kind::Dot | Kind::At, Kind::Name(_)));
    if is_closed(family) || place == Place::New && !goes_on {
        return None;
    }
    let member = |input: Tokens<'a>| input.nested(plain_type);
    input.next().attempt(|input| terminated(member, expect(Kind::CloseBracket)).parse(input))
}

pub(super) fn primitive(kind: Kind) -> Option<Primitive> {
    Some(match kind {
        Kind::Int => Primitive::Int,
        Kind::Long => Primitive::Long,
        Kind::Double => Primitive::Double,
        Kind::Boolean => Primitive::Boolean,
        Kind::Char => Primitive::Char,
        _ => return None,
    })
}

/// A type without its further steps.
pub(super) fn head(start: Tokens, place: Place) -> Parsed<Type> {
    let input = start.next();
    let implied = |kind| Box::new(Type { kind, span: start.span() });
    let (rest, kind) = match start.kind() {
        Kind::Void => (input, TypeKind::Void),
        Kind::This => (input, TypeKind::This),
        Kind::Star => (input, TypeKind::Root),
        Kind::ThisClass => (input, TypeKind::ThisClass),
        Kind::Out => (input, TypeKind::Out(implied(TypeKind::This))),
        Kind::At => {
            let (rest, class) = name(input)?;
            (rest, TypeKind::At(implied(TypeKind::Root), class))
        }
        Kind::Caret => {
            let (rest, inner) = input.nested(container_of)?;
            (rest, TypeKind::Up(Box::new(inner)))
        }
        Kind::Hash => {
            let (rest, class) = input.nested(class_name)?;
            (rest, TypeKind::Nominal(Box::new(class)))
        }
        Kind::OpenParen if start.at_arrow_group() => start.nested(|_| function(start, place))?,
        // Parentheses set a function type apart from a `[]` or `?` after it.
        Kind::OpenParen if input.at_arrow_group() => {
            let (rest, inner) = start.nested(in_parentheses)?;
            (rest, inner.kind)
        }
        kind if kind.is("typeof") && input.kind() == Kind::OpenParen => {
            let (rest, class) = input.nested(in_parentheses)?;
            (rest, TypeKind::TypeOf(Box::new(class)))
        }
        Kind::Name(name) => {
            let name = Ident { name, span: start.span() };
            match input.kind() {
                Kind::Lt => {
                    let (rest, arguments) = type_arguments(input)?;
                    (rest, TypeKind::Generic(name, arguments))
                }
                Kind::Dot | Kind::At => (input, TypeKind::Name(name)),
                _ if is_whole(input, place) && foreign::missing_primitive(start) => {
                    (input, TypeKind::Invalid)
                }
                _ => (input, TypeKind::Name(name)),
            }
        }
        Kind::Question => {
            let help = "containers are invariant: name the element type";
            return start.refuse(foreign::java_only(start.span(), "Tribe has no wildcards", help));
        }
        kind if let Some(primitive) = primitive(kind) => (input, TypeKind::Primitive(primitive)),
        _ => return start.expected("a type"),
    };
    Ok((rest, Type { kind, span: start.until(rest) }))
}

/// Whether the name before `input` is surely a type, and not the array in `new T[byte[0]]`.
fn is_whole(input: Tokens, place: Place) -> bool {
    place == Place::New || input.kind() != Kind::OpenBracket || input.peek(1) == Kind::CloseBracket
}

fn in_parentheses(input: Tokens) -> Parsed<Type> {
    delimited(expect(Kind::OpenParen), declared_type, expect(Kind::CloseParen)).parse(input)
}

fn function(start: Tokens, place: Place) -> Parsed<TypeKind> {
    let (input, params) = match start.peek(1) {
        Kind::CloseParen => (start.next(), Vec::new()),
        _ => commas(declared_type).parse(start.next())?,
    };
    let (input, _) = (expect(Kind::CloseParen), expect(Kind::Arrow)).parse(input)?;
    let (input, result) = type_at(input, place)?;
    Ok((input, TypeKind::Function(params, Box::new(result))))
}

/// `<A, B>` or `<>`.
pub(super) fn type_arguments(start: Tokens) -> Parsed<Vec<Type>> {
    match start.peek(1) {
        Kind::Gt => Ok((start.skip(2), Vec::new())),
        _ => {
            start.next().nested(|at| terminated(commas(declared_type), expect(Kind::Gt)).parse(at))
        }
    }
}

/// What a `^` applies to: `This`, a type variable, `p.class`, `P[T]`, or any type in parentheses.
fn container_of(start: Tokens) -> Parsed<Type> {
    if start.kind() == Kind::OpenParen {
        return in_parentheses(start);
    }
    let (mut input, mut ty) = head(start, Place::Test)?;
    if input.kind() == Kind::OpenBracket
        && let Some((rest, member)) = prefix(input, &ty, Place::Test)
    {
        let kind = TypeKind::Prefix { family: Box::new(ty), member: Box::new(member) };
        return Ok((rest, Type { kind, span: start.until(rest) }));
    }
    let mut end = input;
    while end.kind() == Kind::Dot && matches!(end.peek(1), Kind::Name(_) | Kind::Out) {
        end = end.skip(2);
    }
    if (end.kind(), end.peek(1)) != (Kind::Dot, Kind::Class) {
        return Ok((input, ty));
    }
    let mut steps = 0;
    while input.at <= end.at {
        input.step(&mut steps)?;
        let kind = match input.peek(1) {
            Kind::Out => TypeKind::Out(Box::new(ty)),
            Kind::Class => TypeKind::ClassOf(Box::new(ty)),
            _ => TypeKind::Dot(Box::new(ty), name(input.next())?.1),
        };
        input = input.skip(2);
        ty = Type { kind, span: start.until(input) };
    }
    Ok((input, ty))
}

/// The class after `#`, with all its steps but without `[]` and `?`.
fn class_name(input: Tokens) -> Parsed<Type> {
    type_at(input, Place::New)
}

/// Splits `A.B.m` into `A.B` and `m`.
pub(super) fn split_member(ty: Type) -> Option<(Option<Type>, Ident)> {
    match ty.kind {
        TypeKind::Name(name) => Some((None, name)),
        TypeKind::Dot(owner, name) => Some((Some(*owner), name)),
        _ => None,
    }
}

/// Skips the `?` of a cast to `T?` with a complaint.
pub(super) fn skip_question(input: Tokens) -> Tokens {
    if (input.kind(), input.peek(1)) != (Kind::Question, Kind::CloseParen) {
        return input;
    }
    let error = Diagnostic::error(codes::MISPLACED, input.span(), "`T?` belongs in declarations");
    complain(input, error.help("remove the `?`: a cast lets null through"));
    input.next()
}
