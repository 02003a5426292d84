//! What follows an operand: members, calls, indexing, qualified calls, `++` and `--`.

use nom::Parser;
use nom::sequence::terminated;

use super::expressions::{expression, node};
use super::foreign;
use super::input::{Parsed, Tokens};
use super::primary::{arguments, maker, optional_type_arguments, primary};
use super::terminals::{closing, name, name_or_gap};
use super::types::{Place, split_member, type_at};
use crate::diagnostics::Diagnostic;
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, Type, TypeKind};
use crate::syntax::codes;
use crate::syntax::lex::Kind;

pub(super) fn postfix(start: Tokens) -> Parsed<Expr> {
    let (mut input, mut operand) = primary(start)?;
    let mut steps = 0;
    loop {
        let suffix = match input.kind() {
            Kind::Dot | Kind::At => member,
            Kind::OpenParen => apply,
            Kind::OpenBracket => index,
            Kind::Colons => qualified_call,
            Kind::Increment | Kind::Decrement => step,
            _ => return Ok((input, operand)),
        };
        let (rest, kind) = suffix(input, operand)?;
        input.step(&mut steps)?;
        (input, operand) = node(start, rest, kind)?;
    }
}

fn member(dot: Tokens, receiver: Expr) -> Parsed<ExprKind> {
    let input = dot.next();
    let span = receiver.span.to(input.span());
    match (dot.kind(), input.kind()) {
        (Kind::At, _) => {
            let (rest, class) = name(input)?;
            let kind = TypeKind::At(path_before(dot, receiver)?.1, class);
            Ok((rest, ExprKind::Type(Type { kind, span })))
        }
        (_, Kind::Class) => {
            let kind = TypeKind::ClassOf(path_before(dot, receiver)?.1);
            Ok((input.next(), ExprKind::Type(Type { kind, span })))
        }
        (_, Kind::Out) => Ok((input.next(), ExprKind::Out(Box::new(receiver)))),
        (_, Kind::New) => {
            let (rest, (class, maker, args)) = (name, maker, arguments).parse(input.next())?;
            Ok((rest, ExprKind::NewIn { family: Box::new(receiver), class, maker, args }))
        }
        (_, Kind::This | Kind::Super) if !input.starts_line() => {
            let message = format!("Tribe has no `.{}`", input.kind().text());
            let help = "the enclosing object is `out`, and `this::C.m()` calls the method of `C`";
            input.refuse(foreign::java_only(input.span(), &message, help))
        }
        (_, next) if next == Kind::Lt || next.is_name() && input.peek(1) == Kind::OpenParen => {
            let (rest, (type_args, name, args)) =
                (optional_type_arguments, name, arguments).parse(input)?;
            Ok((rest, ExprKind::Call { receiver: Some(Box::new(receiver)), name, type_args, args }))
        }
        _ => {
            let (rest, name) = name_or_gap(input);
            Ok((rest, ExprKind::Dot(Box::new(receiver), name)))
        }
    }
}

fn path_before(step: Tokens, receiver: Expr) -> Parsed<Box<Type>> {
    let span = receiver.span;
    match into_type(receiver) {
        Some(ty) => Ok((step, ty)),
        None => {
            let step_text = if step.kind() == Kind::At { "@" } else { ".class" };
            let message = format!("`{step_text}` follows a path or a type, not any expression");
            let error = Diagnostic::error(codes::EXPECTED, span, message);
            step.refuse(error.help("keep the value in a final variable first"))
        }
    }
}

/// Rereads as a type what has turned out to be one.
fn into_type(Expr { kind, span }: Expr) -> Option<Box<Type>> {
    let kind = match kind {
        ExprKind::Name(name) => TypeKind::Name(name),
        ExprKind::This => TypeKind::This,
        ExprKind::Root => TypeKind::Root,
        ExprKind::Out(inner) => TypeKind::Out(into_type(*inner)?),
        ExprKind::Dot(inner, name) => TypeKind::Dot(into_type(*inner)?, name),
        ExprKind::Index(family, member) => {
            TypeKind::Prefix { family: into_type(*family)?, member: into_type(*member)? }
        }
        ExprKind::Type(ty) => ty.kind,
        _ => return None,
    };
    Some(Box::new(Type { kind, span }))
}

fn apply(input: Tokens, function: Expr) -> Parsed<ExprKind> {
    if matches!(function.kind, ExprKind::This) {
        let message = "`this(..)` needs overloading, which is not in this version of Tribe";
        let help = "a class has one constructor; add others as `maker name(..) { .. }`";
        return input.refuse(foreign::java_only(function.span, message, help));
    }
    let (rest, args) = arguments(input)?;
    Ok((rest, ExprKind::Apply { function: Box::new(function), args }))
}

fn index(open: Tokens, array: Expr) -> Parsed<ExprKind> {
    let (rest, index) = terminated(expression, closing(Kind::CloseBracket)).parse(open.next())?;
    if !matches!(index.kind, ExprKind::Type(_)) {
        return Ok((rest, ExprKind::Index(Box::new(array), Box::new(index))));
    }
    let span = array.span.to(rest.previous().span());
    match (into_type(array), into_type(index)) {
        (Some(family), Some(member)) => {
            Ok((rest, ExprKind::Type(Type { kind: TypeKind::Prefix { family, member }, span })))
        }
        _ => open.next().expected("an index"),
    }
}

fn qualified_call(colons: Tokens, receiver: Expr) -> Parsed<ExprKind> {
    let target = colons.next().attempt(|input| type_at(input, Place::New));
    if let Some((input, target)) = target
        && let Some((Some(class), name)) = split_member(target)
    {
        let (rest, args) = arguments(input)?;
        return Ok((
            rest,
            ExprKind::QualifiedCall { receiver: Box::new(receiver), class, name, args },
        ));
    }
    let message = "`::` is followed by a class and its method, as in `p::C.m()`";
    let help = "for a method as a value write `x.m`, or a closure such as `x -> x.m()`";
    colons.refuse(foreign::java_only(colons.span(), message, help))
}

fn step(sign: Tokens, target: Expr) -> Parsed<ExprKind> {
    let op = if sign.kind() == Kind::Increment { BinaryOp::Add } else { BinaryOp::Sub };
    Ok((sign.next(), ExprKind::Step { target: Box::new(target), op, is_prefix: false }))
}
