//! Operators, with Java's precedence, and casts and closures.

use nom::Parser;
use nom::combinator::cut;
use nom::sequence::{preceded, terminated};

use super::input::{Parsed, Tokens};
use super::numbers::number;
use super::postfix::postfix;
use super::statements::block;
use super::terminals::{colon, expect, flag, name, parenthesized};
use super::types::{declared_type, plain_type, skip_question};
use crate::syntax::ast::{
    BinaryOp, ClosureBody, ClosureParam, Expr, ExprKind, Type, TypeKind, UnaryOp,
};
use crate::syntax::lex::Kind;
use crate::syntax::roles::Role;

const SPLIT_HELP: &str = "keep parts of it in variables";

/// How tightly `<` and `instanceof` bind.
const RELATIONAL: u8 = 7;

pub(super) fn node<'a>(start: Tokens<'a>, rest: Tokens<'a>, kind: ExprKind) -> Parsed<'a, Expr> {
    Ok((rest, Expr { kind, span: start.until(rest) }))
}

pub(super) fn expression(start: Tokens) -> Parsed<Expr> {
    start.mark(Role::Start).nested(|start| start.chain(assignment))
}

/// An expression in which a `->` starts no closure.
pub(super) fn case_label(start: Tokens) -> Parsed<Expr> {
    start.mark(Role::Start).nested(|start| binary(start, 0))
}

fn assignment(start: Tokens) -> Parsed<Expr> {
    if at_closure(start) {
        return closure(start);
    }
    let (input, target) = conditional(start)?;
    let (op, length) = match input.kind() {
        Kind::Assign => (None, 1),
        Kind::PlusAssign => (Some(BinaryOp::Add), 1),
        Kind::MinusAssign => (Some(BinaryOp::Sub), 1),
        Kind::StarAssign => (Some(BinaryOp::Mul), 1),
        Kind::SlashAssign => (Some(BinaryOp::Div), 1),
        Kind::PercentAssign => (Some(BinaryOp::Rem), 1),
        Kind::AmpAssign => (Some(BinaryOp::BitAnd), 1),
        Kind::PipeAssign => (Some(BinaryOp::BitOr), 1),
        Kind::CaretAssign => (Some(BinaryOp::BitXor), 1),
        Kind::ShlAssign => (Some(BinaryOp::Shl), 1),
        Kind::Gt => match angles(input) {
            (2, true) => (Some(BinaryOp::Shr), 3),
            _ => (Some(BinaryOp::UnsignedShr), 4),
        },
        _ => return Ok((input, target)),
    };
    let (rest, value) = expression(input.operator(length))?;
    node(start, rest, ExprKind::Assign { target: Box::new(target), op, value: Box::new(value) })
}

/// `a ? b : c ? d : e` is read in a loop, so that it counts as a chain and not as nesting.
fn conditional(mut start: Tokens) -> Parsed<Expr> {
    let (mut input, mut last) = binary(start, 0)?;
    let mut choices = Vec::new();
    while input.kind() == Kind::Question {
        let (rest, then) = terminated(expression, cut(colon)).parse(input.operator(1))?;
        choices.push((start, Box::new(last), Box::new(then)));
        start = rest;
        (input, last) = if at_closure(rest) { expression(rest) } else { binary(rest, 0) }?;
    }
    for (start, ..) in &choices {
        start.link("operators", SPLIT_HELP)?;
    }
    for (start, condition, then) in choices.into_iter().rev() {
        let kind = ExprKind::Conditional { condition, then, otherwise: Box::new(last) };
        last = Expr { kind, span: start.until(input) };
    }
    Ok((input, last))
}

/// How many `>` are joined here, up to three, and whether a `=` is joined to them.
fn angles(input: Tokens) -> (u32, bool) {
    let joins =
        |count: u32, kind| input.skip(count - 1).token().is_joint && input.peek(count) == kind;
    let count = (1..3).find(|&count| !joins(count, Kind::Gt)).unwrap_or(3);
    (count, joins(count, Kind::Assign))
}

/// The operator here, how tightly it binds, and its length in tokens.
fn operator(input: Tokens) -> Option<(BinaryOp, u8, u32)> {
    Some(match input.kind() {
        Kind::Or => (BinaryOp::Or, 1, 1),
        Kind::And => (BinaryOp::And, 2, 1),
        Kind::Pipe => (BinaryOp::BitOr, 3, 1),
        Kind::Caret => (BinaryOp::BitXor, 4, 1),
        Kind::Amp => (BinaryOp::BitAnd, 5, 1),
        Kind::Eq => (BinaryOp::Eq, 6, 1),
        Kind::Ne => (BinaryOp::Ne, 6, 1),
        Kind::Lt => (BinaryOp::Lt, RELATIONAL, 1),
        Kind::Le => (BinaryOp::Le, RELATIONAL, 1),
        Kind::Gt => match angles(input) {
            (1, false) => (BinaryOp::Gt, RELATIONAL, 1),
            (1, true) => (BinaryOp::Ge, RELATIONAL, 2),
            (2, false) => (BinaryOp::Shr, 8, 2),
            (3, false) => (BinaryOp::UnsignedShr, 8, 3),
            _ => return None,
        },
        Kind::Shl => (BinaryOp::Shl, 8, 1),
        Kind::Plus => (BinaryOp::Add, 9, 1),
        Kind::Minus => (BinaryOp::Sub, 9, 1),
        Kind::Star => (BinaryOp::Mul, 10, 1),
        Kind::Slash => (BinaryOp::Div, 10, 1),
        Kind::Percent => (BinaryOp::Rem, 10, 1),
        _ => return None,
    })
}

/// The operators that bind more tightly than `floor`.
fn binary(start: Tokens, floor: u8) -> Parsed<Expr> {
    start.chain(|start| {
        let (mut input, mut left) = unary(start)?;
        loop {
            let (rest, kind) = if input.kind() == Kind::InstanceOf && RELATIONAL > floor {
                let (rest, ty) = plain_type(input.next())?;
                let (rest, binding) =
                    name(rest).map_or((rest, None), |(at, name)| (at, Some(name)));
                (rest, ExprKind::InstanceOf { value: Box::new(left), ty, binding })
            } else if let Some((op, strength, length)) = operator(input)
                && strength > floor
            {
                let (rest, right) = binary(input.operator(length), strength)?;
                (rest, ExprKind::Binary(op, Box::new(left), Box::new(right)))
            } else {
                return Ok((input, left));
            };
            input.link("operators", SPLIT_HELP)?;
            (input, left) = node(start, rest, kind)?;
        }
    })
}

fn unary(start: Tokens) -> Parsed<Expr> {
    let op = match start.kind() {
        Kind::Minus if let Some(literal) = number(start, start.next()) => return Ok(literal),
        Kind::Minus => UnaryOp::Negate,
        Kind::Plus => UnaryOp::Plus,
        Kind::Bang => UnaryOp::Not,
        Kind::Tilde => UnaryOp::Complement,
        Kind::Increment | Kind::Decrement => {
            let (rest, target) = start.next().nested(unary)?;
            let op = if start.kind() == Kind::Increment { BinaryOp::Add } else { BinaryOp::Sub };
            return node(
                start,
                rest,
                ExprKind::Step { target: Box::new(target), op, is_prefix: true },
            );
        }
        Kind::OpenParen if let Some((input, ty)) = start.attempt(cast_type) => {
            let is_closure = at_closure(input) && !matches!(ty.kind, TypeKind::Primitive(_));
            let (rest, value) =
                input.mark(Role::Start).nested(if is_closure { closure } else { unary })?;
            return node(start, rest, ExprKind::Cast(ty, Box::new(value)));
        }
        _ => return postfix(start),
    };
    let (rest, operand) = start.next().nested(unary)?;
    node(start, rest, ExprKind::Unary(op, Box::new(operand)))
}

/// Java's rule: what could be a value in parentheses is a cast only if no operator follows it.
fn cast_type(start: Tokens) -> Parsed<Type> {
    let (input, ty) = plain_type(start.next())?;
    let (input, _) = expect(Kind::CloseParen)(skip_question(input))?;
    let is_cast = match input.kind() {
        Kind::Name(_) | Kind::Literal(_) | Kind::OpenParen | Kind::Bang | Kind::Tilde => true,
        Kind::This | Kind::ThisClass | Kind::Out | Kind::Super | Kind::New | Kind::Switch => true,
        Kind::Null | Kind::True | Kind::False | Kind::At | Kind::Invalid => true,
        Kind::Star => input.peek(1) == Kind::Dot && input.peek(2).is_name() || !could_be_value(&ty),
        Kind::Dot => matches!(input.peek(1), Kind::Literal(_)),
        Kind::Caret if input.peek(1) == Kind::Caret => true,
        Kind::Plus | Kind::Minus | Kind::Increment | Kind::Decrement | Kind::Caret => {
            !could_be_value(&ty)
        }
        _ => matches!(ty.kind, TypeKind::Primitive(_)),
    };
    if is_cast { Ok((input, ty)) } else { input.expected("an expression") }
}

fn could_be_value(ty: &Type) -> bool {
    match &ty.kind {
        // After `.`, a name may be a field even of a type, as in `This.count`.
        TypeKind::This | TypeKind::Root | TypeKind::Name(_) | TypeKind::Dot(..) => true,
        TypeKind::Out(_) | TypeKind::Invalid => true,
        TypeKind::Prefix { member, .. } => could_be_value(member),
        _ => false,
    }
}

fn at_closure(input: Tokens) -> bool {
    input.kind().is_name() && input.peek(1) == Kind::Arrow || input.at_arrow_group()
}

fn closure(start: Tokens) -> Parsed<Expr> {
    let (input, params) = match start.kind() {
        Kind::OpenParen => parenthesized(start, closure_param)?,
        _ => name.map(|name| vec![ClosureParam { name, ty: None }]).parse(start)?,
    };
    let (rest, body) = preceded(expect(Kind::Arrow), closure_body).parse(input)?;
    node(start, rest, ExprKind::Closure { params, body })
}

fn closure_body(input: Tokens) -> Parsed<ClosureBody> {
    let outer = input.state().in_switch_expression.replace(false);
    let outcome = match input.kind() {
        Kind::OpenBrace => block.map(ClosureBody::Block).parse(input),
        _ => expression.map(|value| ClosureBody::Expr(Box::new(value))).parse(input),
    };
    input.state().in_switch_expression.set(outer);
    outcome
}

fn closure_param(start: Tokens) -> Parsed<ClosureParam> {
    let (input, _) = flag(start, Kind::Final)?;
    let (input, ty) = match input.peek(1) {
        Kind::Comma | Kind::CloseParen if input.kind().is_name() => (input, None),
        Kind::Name(_) if input.kind().is("var") => (input.next(), None),
        _ => declared_type.map(Some).parse(input)?,
    };
    let (rest, name) = name(input)?;
    Ok((rest, ClosureParam { name, ty }))
}
