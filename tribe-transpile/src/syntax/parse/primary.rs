//! Operands: literals, names, `super`, `new` and array initialisers.

use nom::Parser;
use nom::combinator::opt;
use nom::sequence::{preceded, terminated};

use super::expressions::{expression, node};
use super::input::{Cause, Parsed, Tokens};
use super::numbers::number;
use super::recovery::report;
use super::terminals::{closing, expect, name, parenthesized, token};
use super::types::{Place, check_depth, head, type_arguments, type_at};
use super::{foreign, switches};
use crate::diagnostics::Diagnostic;
use crate::syntax::ast::{Expr, ExprKind, Ident, Literal, Type, TypeKind};
use crate::syntax::codes;
use crate::syntax::lex::{Kind, Value};
use crate::syntax::roles::Role;

pub(super) fn primary(start: Tokens) -> Parsed<Expr> {
    let input = start.next();
    let literal = |literal| (input, ExprKind::Literal(literal));
    let (rest, kind) = match start.kind() {
        Kind::Name(name) => {
            let name = Ident { name, span: start.span() };
            if input.kind() != Kind::OpenParen {
                return node(start, input, ExprKind::Name(name));
            }
            let (rest, args) = arguments(input)?;
            (rest, ExprKind::Call { receiver: None, name, type_args: Vec::new(), args })
        }
        Kind::Literal(_) | Kind::Dot if let Some(number) = number(start, start) => {
            return Ok(number);
        }
        Kind::Literal(id) => match &start.context.list.literals[id] {
            Value::Char(value) => literal(Literal::Char(*value)),
            Value::String(value) => literal(Literal::String(value.clone())),
            Value::Number(_) => (input, ExprKind::Invalid),
        },
        Kind::True => literal(Literal::Boolean(true)),
        Kind::False => literal(Literal::Boolean(false)),
        Kind::Null => literal(Literal::Null),
        Kind::This => (input, ExprKind::This),
        Kind::Star => (input, ExprKind::Root),
        Kind::Out => {
            (input, ExprKind::Out(Box::new(Expr { kind: ExprKind::This, span: start.span() })))
        }
        Kind::ThisClass | Kind::Caret | Kind::At => {
            let (rest, ty) = head(start, Place::Test)?;
            (rest, ExprKind::Type(ty))
        }
        Kind::OpenParen => {
            let (rest, inner) = terminated(expression, closing(Kind::CloseParen)).parse(input)?;
            (rest, ExprKind::Paren(Box::new(inner)))
        }
        Kind::Lt => {
            let (rest, (type_args, name, args)) =
                (optional_type_arguments, name, arguments).parse(start)?;
            (rest, ExprKind::Call { receiver: None, name, type_args, args })
        }
        Kind::Super => super_call(input)?,
        Kind::New => creation(input)?,
        Kind::Switch => {
            switches::expression.map(|it| ExprKind::Switch(Box::new(it))).parse(start)?
        }
        Kind::Invalid => {
            start.state().is_quiet.set(true);
            (input, ExprKind::Invalid)
        }
        Kind::OpenBrace => {
            let error = Diagnostic::error(
                codes::EXPECTED,
                start.span(),
                "expected an expression, found `{`",
            );
            return start
                .refuse(error.help("outside a declaration, an array is `new int[] {1, 2}`"));
        }
        // An operand that is plainly left out does not cost the tree around it.
        Kind::Semicolon
        | Kind::CloseParen
        | Kind::CloseBracket
        | Kind::CloseBrace
        | Kind::Comma => {
            report(start, start.failure(Cause::Expected("an expression")));
            return Ok((start, Expr { kind: ExprKind::Invalid, span: start.gap() }));
        }
        _ => return start.expected("an expression"),
    };
    node(start, rest, kind)
}

pub(super) fn arguments(input: Tokens) -> Parsed<Vec<Expr>> {
    parenthesized(input, expression)
}

pub(super) fn optional_type_arguments(input: Tokens) -> Parsed<Vec<Type>> {
    match input.kind() {
        Kind::Lt => type_arguments(input).map(|(rest, types)| (rest.mark(Role::Attached), types)),
        _ => Ok((input, Vec::new())),
    }
}

/// The `::name` of a named constructor.
pub(super) fn maker(input: Tokens) -> Parsed<Option<Ident>> {
    opt(preceded(token(Kind::Colons), name)).parse(input)
}

fn super_call(input: Tokens) -> Parsed<ExprKind> {
    match input.kind() {
        Kind::Dot if input.peek(1).is_name() && input.peek(2) != Kind::OpenParen => {
            let error = Diagnostic::error(
                codes::EXPECTED,
                input.next().span(),
                "`super` only calls methods",
            );
            input.refuse(error.help("an inherited field is a field of `this`"))
        }
        Kind::Dot => (optional_type_arguments, name, arguments)
            .map(|(type_args, name, args)| ExprKind::SuperCall { name, type_args, args })
            .parse(input.next()),
        Kind::Colons | Kind::OpenParen => (maker, arguments)
            .map(|(maker, args)| ExprKind::SuperConstructor { maker, args })
            .parse(input),
        _ => input.expected("`.`, `(` or `::`"),
    }
}

fn creation(start: Tokens) -> Parsed<ExprKind> {
    let (input, class) = type_at(start, Place::New)?;
    match input.kind() {
        Kind::OpenBracket | Kind::Question => return array(input, class),
        Kind::Dot => return input.next().expected("a name"),
        _ => {}
    }
    let (rest, (maker, args)) = (maker, arguments).parse(input)?;
    if rest.kind() == Kind::OpenBrace && rest.after_group().is_some_and(ends_operand) {
        let help = "declare a named class, or use a closure";
        return rest.refuse(foreign::java_only(
            rest.span(),
            "Tribe has no anonymous classes",
            help,
        ));
    }
    Ok((rest, ExprKind::New { class, maker, args }))
}

fn ends_operand(input: Tokens) -> bool {
    matches!(input.kind(), Kind::Semicolon | Kind::Comma | Kind::CloseParen | Kind::Dot)
}

fn array<'a>(start: Tokens<'a>, mut ty: Type) -> Parsed<'a, ExprKind> {
    expect(Kind::OpenBracket)(start)?;
    let (mut input, mut lengths, mut dimensions) = (start, Vec::new(), 0);
    while input.kind() == Kind::OpenBracket {
        if input.peek(1) == Kind::CloseBracket {
            input = input.skip(2);
        } else if lengths.len() == dimensions as usize {
            let length;
            (input, length) =
                terminated(expression, closing(Kind::CloseBracket)).parse(input.next())?;
            lengths.push(length);
        } else {
            return input.next().expected("`]`");
        }
        input.previous().step(&mut dimensions)?;
        let span = ty.span.to(input.previous().span());
        ty = Type { kind: TypeKind::Array(Box::new(ty)), span };
    }
    check_depth(start, &ty)?;
    if lengths.is_empty() {
        let (rest, items) = items(input)?;
        Ok((rest, ExprKind::ArrayLiteral { ty: Some(ty), items }))
    } else if input.kind() == Kind::OpenBrace && input.after_group().is_some_and(ends_operand) {
        let message = "an array has a length or a list of items, not both";
        input.refuse(
            Diagnostic::error(codes::EXPECTED, input.span(), message).help("remove the length"),
        )
    } else {
        Ok((input, ExprKind::NewArray { ty, lengths }))
    }
}

/// An expression, or the bare `{1, 2}` that a declaration or another such list may hold.
pub(super) fn initializer(start: Tokens) -> Parsed<Expr> {
    if start.kind() != Kind::OpenBrace {
        return expression(start);
    }
    let (rest, items) = start.nested(items)?;
    node(start, rest, ExprKind::ArrayLiteral { ty: None, items })
}

fn items(start: Tokens) -> Parsed<Vec<Expr>> {
    let (mut input, _) = expect(Kind::OpenBrace)(start)?;
    let mut items = Vec::new();
    while input.kind() != Kind::CloseBrace {
        let item;
        (input, item) = initializer(input)?;
        items.push(item);
        match input.kind() {
            Kind::Comma => input = input.next(),
            Kind::CloseBrace => {}
            _ => return input.expected("`,` or `}`"),
        }
    }
    Ok((input.next(), items))
}
