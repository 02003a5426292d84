//! Blocks and statements. A statement that parses as a declaration is one.

use nom::Parser;
use nom::combinator::opt;
use nom::sequence::{delimited, preceded, terminated};

use super::expressions::expression;
use super::input::{Parsed, Tokens};
use super::primary::initializer;
use super::recovery::{complain, recover, report};
use super::terminals::{closing, colon, commas, expect, flag, name, semicolon, token};
use super::types::{declared_type, primitive};
use super::{foreign, switches};
use crate::diagnostics::Diagnostic;
use crate::syntax::ast::{
    Block, Declarator, Expr, ExprKind, Ident, Stmt, StmtKind, Type, TypeKind,
};
use crate::syntax::codes;
use crate::syntax::lex::Kind;
use crate::syntax::roles::Role;

pub(super) fn block(start: Tokens) -> Parsed<Block> {
    let (input, _) = expect(Kind::OpenBrace)(start.mark(Role::Block))?;
    let (input, stmts) = statements(input, |kind| kind == Kind::CloseBrace);
    Ok((input.next(), Block { stmts, span: start.span().to(input.span()), end: input.span() }))
}

/// The statements up to a token that `ends` them, which any `}` must do.
pub(super) fn statements(mut input: Tokens, ends: fn(Kind) -> bool) -> (Tokens, Vec<Stmt>) {
    let mut stmts = Vec::new();
    while !ends(input.kind()) && input.kind() != Kind::End {
        input.mark(Role::Item).state().is_quiet.set(false);
        let (rest, stmt) = input.nested(statement).unwrap_or_else(|failed| {
            let rest = recover(input, failed);
            (rest, Stmt { kind: StmtKind::Invalid, span: input.until(rest) })
        });
        if !matches!(stmt.kind, StmtKind::Empty) {
            stmts.push(stmt);
        }
        // A statement whose every part was missing has consumed nothing.
        input = if rest.at == input.at { input.next() } else { rest };
    }
    (input, stmts)
}

/// The statement that an `if`, a loop, a label or an arrow governs.
pub(super) fn body(input: Tokens) -> Parsed<Stmt> {
    let is_block = input.mark(Role::Body).kind() == Kind::OpenBrace;
    let (rest, stmt) = if is_block { statement(input) } else { input.nested(statement) }?;
    if matches!(stmt.kind, StmtKind::Local { .. }) {
        let error =
            Diagnostic::error(codes::MISPLACED, stmt.span, "a declaration cannot stand here");
        complain(input, error.help("put braces around it, or declare the variable earlier"));
    }
    Ok((rest, stmt))
}

fn statement(start: Tokens) -> Parsed<Stmt> {
    let (rest, kind) = statement_kind(start)?;
    Ok((rest, Stmt { kind, span: start.until(rest) }))
}

fn statement_kind(start: Tokens) -> Parsed<StmtKind> {
    let input = start.next();
    let boxed_body = || body.map(Box::new);
    let jump = || terminated(label, semicolon);
    match start.kind() {
        Kind::Semicolon => Ok((input, StmtKind::Empty)),
        Kind::OpenBrace => block.map(StmtKind::Block).parse(start),
        Kind::If => start.chain(branches),
        Kind::While => (condition, boxed_body())
            .map(|(condition, body)| StmtKind::While { condition, body })
            .parse(input),
        Kind::Do => (boxed_body(), expect(Kind::While), condition, semicolon)
            .map(|(body, _, condition, ())| StmtKind::DoWhile { body, condition })
            .parse(input),
        Kind::For => for_loop(input),
        Kind::Switch => switches::statement.map(StmtKind::Switch).parse(start),
        Kind::Break => jump().map(StmtKind::Break).parse(input),
        Kind::Continue => jump().map(StmtKind::Continue).parse(input),
        Kind::Return => {
            terminated(unless(Kind::Semicolon), semicolon).map(StmtKind::Return).parse(input)
        }
        Kind::Assert => (expression, opt(preceded(colon, expression)), semicolon)
            .map(|(condition, message, ())| StmtKind::Assert { condition, message })
            .parse(input),
        Kind::Else => start.refuse(Diagnostic::error(
            codes::MISPLACED,
            start.span(),
            "this `else` has no `if`",
        )),
        Kind::Case | Kind::Default | Kind::CloseParen | Kind::CloseBracket | Kind::Comma => {
            start.expected("a statement")
        }
        Kind::Public | Kind::Private | Kind::Protected | Kind::Static | Kind::Abstract => {
            let message = format!("a local variable cannot be `{}`", start.kind().text());
            complain(start, Diagnostic::error(codes::MISPLACED, start.span(), message));
            input.nested(statement_kind)
        }
        Kind::Name(_) if input.kind() == Kind::Colon => (name, token(Kind::Colon), boxed_body())
            .map(|(label, _, body)| StmtKind::Labeled(label, body))
            .parse(start),
        _ if is_yield(start) => terminated(expression, semicolon).map(StmtKind::Yield).parse(input),
        _ if let Some(error) = foreign::statement(start) => start.refuse(error),
        _ => match local_head(start, false)? {
            (input, Some(head)) => {
                let (input, local) = local(input, head)?;
                Ok((end_of_declaration(start, input), local))
            }
            (_, None) => terminated(expression, semicolon).map(StmtKind::Expr).parse(start),
        },
    }
}

fn label(input: Tokens) -> Parsed<Option<Ident>> {
    Ok(name(input).map_or((input, None), |(rest, label)| (rest, Some(label))))
}

/// An expression, unless `end` is next.
fn unless<'a>(end: Kind) -> impl Fn(Tokens<'a>) -> Parsed<'a, Option<Expr>> {
    move |input| match input.kind() {
        kind if kind == end || kind == Kind::CloseBrace => Ok((input, None)),
        _ => expression.map(Some).parse(input),
    }
}

/// `yield` is a name wherever a name could stand, except before `(` in a switch expression.
fn is_yield(start: Tokens) -> bool {
    start.kind().is("yield")
        && match start.peek(1) {
            Kind::Increment | Kind::Decrement => start.peek(2) != Kind::Semicolon,
            Kind::Dot => matches!(start.peek(2), Kind::Literal(_)),
            Kind::OpenParen | Kind::Plus | Kind::Minus | Kind::Star | Kind::Caret | Kind::At => {
                start.state().in_switch_expression.get()
            }
            Kind::Name(_) | Kind::Literal(_) | Kind::Bang | Kind::Tilde | Kind::Invalid => true,
            next => next.is_keyword() && next != Kind::InstanceOf,
        }
}

pub(super) fn condition(input: Tokens) -> Parsed<Expr> {
    delimited(expect(Kind::OpenParen), expression, closing(Kind::CloseParen)).parse(input)
}

fn branches(start: Tokens) -> Parsed<StmtKind> {
    let mut input = start;
    let mut branches = Vec::new();
    loop {
        let branch;
        (input, branch) = (condition, body).parse(input.next())?;
        branches.push(branch);
        if (input.kind(), input.peek(1)) != (Kind::Else, Kind::If) {
            let (rest, otherwise) =
                opt(preceded(token(Kind::Else), body.map(Box::new))).parse(input)?;
            // In Rust each branch is inside the one before it, with all that it holds.
            for _ in 1..branches.len() {
                start.link("`else if`", "use a `switch`, or split the method")?;
            }
            return Ok((rest, StmtKind::If { branches, otherwise }));
        }
        input = input.next();
    }
}

fn for_loop(start: Tokens) -> Parsed<StmtKind> {
    let (first, _) = expect(Kind::OpenParen)(start)?;
    let (input, init) = match local_head(first, true)? {
        (input, Some(LocalHead { is_final, ty })) if input.peek(1) == Kind::Colon => {
            let mut rest = (name, colon, expression, closing(Kind::CloseParen), body);
            let (input, (name, _, items, (), body)) = rest.parse(input)?;
            let body = Box::new(body);
            return Ok((input, StmtKind::ForEach { is_final, ty, name, items, body }));
        }
        (input, Some(head)) => {
            let (input, kind) = local(input, head)?;
            (input, vec![Stmt { kind, span: first.until(input) }])
        }
        (_, None) => {
            let (input, effects) = effects(first, Kind::Semicolon)?;
            let stmt = |effect: Expr| Stmt { span: effect.span, kind: StmtKind::Expr(effect) };
            (input, effects.into_iter().map(stmt).collect())
        }
    };
    let separator = || expect(Kind::Semicolon);
    let (input, condition) =
        delimited(separator(), unless(Kind::Semicolon), separator()).parse(input)?;
    let (input, update) = effects(input, Kind::CloseParen)?;
    let (input, body) = preceded(closing(Kind::CloseParen), body.map(Box::new)).parse(input)?;
    Ok((input, StmtKind::For { init, condition, update, body }))
}

fn effects(input: Tokens, end: Kind) -> Parsed<Vec<Expr>> {
    if input.kind() == end { Ok((input, Vec::new())) } else { commas(expression).parse(input) }
}

struct LocalHead {
    is_final: bool,
    /// `None` for `var`.
    ty: Option<Type>,
}

/// What comes before the first name of a local declaration, if one starts here.
fn local_head(start: Tokens, in_for: bool) -> Parsed<Option<LocalHead>> {
    let (input, is_final) = flag(start, Kind::Final)?;
    let head = |ty| Some(LocalHead { is_final, ty });
    if input.kind().is("var") && (input.peek(1).is_name() || input.peek(1).is_keyword()) {
        return Ok((input.next(), head(None)));
    }
    if is_final || primitive(input.kind()).is_some() || input.kind() == Kind::Void {
        return declared_type.map(|ty| head(Some(ty))).parse(input);
    }
    let declaration = input.attempt(|input| {
        let (rest, ty) = declared_type(input)?;
        let is_declaration = match (&ty.kind, rest.peek(1)) {
            // A reserved word in the place of the name gets the declaration's error.
            (_, Kind::Assign | Kind::Semicolon) if rest.kind().is_keyword() => {
                !rest.starts_line() && !matches!(ty.kind, TypeKind::Nullable(_))
            }
            _ if !rest.kind().is_name() => false,
            (_, Kind::Assign | Kind::Semicolon | Kind::Comma) => true,
            (_, Kind::Colon) => in_for,
            // `a ? b(..) : c`
            (TypeKind::Nullable(_), _) => false,
            // The rest is an error either way, and on a new line most likely a missing `;`.
            _ => !rest.starts_line(),
        };
        if is_declaration { Ok((rest, ty)) } else { rest.expected("a name") }
    });
    Ok(declaration.map_or((start, None), |(rest, ty)| (rest, head(Some(ty)))))
}

fn local(input: Tokens, LocalHead { is_final, mut ty }: LocalHead) -> Parsed<StmtKind> {
    let has_body = || input.next().after_group().is_some_and(|at| at.kind() == Kind::OpenBrace);
    if input.peek(1) == Kind::OpenParen && has_body() {
        let help = "move it out, or use a closure: `(int) -> int twice = x -> 2 * x;`";
        let message = "a method cannot be declared inside another";
        return input.refuse(foreign::java_only(input.span(), message, help));
    }
    let mut inferred = Type { kind: TypeKind::Invalid, span: input.span() };
    let (input, declarators) = declarators(input, ty.as_mut().unwrap_or(&mut inferred))?;
    Ok((input, StmtKind::Local { is_final, ty, declarators }))
}

/// The `;` of a declaration that starts at `start`. Its names are kept whatever follows them,
/// so that their uses raise no further errors.
pub(super) fn end_of_declaration<'a>(start: Tokens<'a>, input: Tokens<'a>) -> Tokens<'a> {
    semicolon(input).map_or_else(|failed| recover(start, failed), |(rest, ())| rest)
}

/// `a, b = e`. A mistake that leaves the type in doubt makes it invalid.
pub(super) fn declarators<'a>(input: Tokens<'a>, ty: &mut Type) -> Parsed<'a, Vec<Declarator>> {
    let declarator = |input| {
        let (input, name) = name(input)?;
        let (input, brackets) = foreign::brackets_after_name(input);
        if brackets > 0 {
            ty.kind = TypeKind::Invalid;
        }
        if input.kind() != Kind::Assign {
            return Ok((input, Declarator { name, init: None }));
        }
        let (rest, init) = initializer(input.next()).unwrap_or_else(|failed| {
            report(input, failed);
            let mut rest = input.next();
            while !matches!(rest.kind(), Kind::Semicolon | Kind::CloseBrace | Kind::End) {
                rest = rest.after_group().unwrap_or(rest.next());
            }
            (rest, Expr { kind: ExprKind::Invalid, span: input.until(rest) })
        });
        Ok((rest, Declarator { name, init: Some(init) }))
    };
    commas(declarator).parse(input)
}
