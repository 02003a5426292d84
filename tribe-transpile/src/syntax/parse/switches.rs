//! `switch`, as a statement and as an expression, with `:` or `->` cases.

use nom::Parser;
use nom::sequence::terminated;

use super::expressions::{case_label, expression as any_expression};
use super::foreign;
use super::input::{Failed, Parsed, Tokens};
use super::recovery::{complain, recover, report};
use super::statements::{body, condition, statements};
use super::terminals::{expect, flag, semicolon};
use crate::diagnostics::Diagnostic;
use crate::syntax::ast::{Case, Expr, ExprKind, Stmt, StmtKind, Switch};
use crate::syntax::codes;
use crate::syntax::lex::Kind;
use crate::syntax::roles::Role;

pub(super) fn statement(start: Tokens) -> Parsed<Switch> {
    switch(start, false)
}

pub(super) fn expression(start: Tokens) -> Parsed<Switch> {
    let outer = start.state().in_switch_expression.replace(true);
    let outcome = switch(start, true);
    start.state().in_switch_expression.set(outer);
    outcome
}

fn ends_case(kind: Kind) -> bool {
    matches!(kind, Kind::Case | Kind::Default | Kind::CloseBrace | Kind::End)
}

fn switch(start: Tokens, has_value: bool) -> Parsed<Switch> {
    let (mut input, subject) =
        terminated(condition, expect(Kind::OpenBrace)).parse(start.next())?;
    input.previous().mark(Role::Block);
    let mut cases = Vec::new();
    let mut first_separator = None;
    while !matches!(input.kind(), Kind::CloseBrace | Kind::End) {
        input.mark(Role::Item).state().is_quiet.set(false);
        let (separator, mut case) = match labels(input) {
            Ok(parsed) => parsed,
            Err(failed) => {
                // The stand-in keeps the checker from missing a case or a value.
                let rest = skip_case(input, failed);
                let span = input.until(rest);
                let labels = vec![Expr { kind: ExprKind::Invalid, span }];
                let stmts = vec![Stmt { kind: StmtKind::Invalid, span }];
                cases.push(Case { labels, is_default: false, stmts, span });
                input = rest;
                continue;
            }
        };
        let first: Tokens = *first_separator.get_or_insert(separator);
        if first.kind() != separator.kind() {
            let message = "one `switch` cannot have both `:` and `->` cases";
            let error = Diagnostic::error(codes::MIXED_SWITCH, separator.span(), message);
            complain(input, error.also(first.span(), "the first case has this form"));
        }
        input = separator.next();
        (input, case.stmts) = if separator.kind() == Kind::Colon {
            statements(input, ends_case)
        } else {
            let (rest, stmt) = arm(input, has_value).unwrap_or_else(|failed| {
                let rest = recover(input, failed);
                (rest, Stmt { kind: StmtKind::Invalid, span: input.until(rest) })
            });
            (flag(rest, Kind::Semicolon)?.0, vec![stmt])
        };
        cases.push(case);
    }
    let has_arrows = first_separator.is_some_and(|first| first.kind() == Kind::Arrow);
    Ok((input.next(), Switch { subject, has_arrows, cases }))
}

fn skip_case(start: Tokens, failed: Failed) -> Tokens {
    report(start, failed);
    let mut input = start.after_group().unwrap_or(start.next());
    while !ends_case(input.kind()) {
        input = input.after_group().unwrap_or(input.next());
    }
    input
}

/// A case without its statements. It stops at the `:` or `->`.
fn labels(start: Tokens) -> Parsed<Case> {
    let mut case =
        Case { labels: Vec::new(), is_default: false, stmts: Vec::new(), span: start.span() };
    let mut input = match start.kind() {
        Kind::Default => start,
        Kind::Case => start.next(),
        _ => return start.expected("`case`, `default` or `}`"),
    };
    loop {
        if input.kind() == Kind::Default {
            case.is_default = true;
            input = input.next();
        } else {
            let label;
            (input, label) = case_label(input)?;
            case.labels.push(label);
        }
        match input.kind() {
            Kind::Comma => input = input.next(),
            Kind::Colon | Kind::Arrow => return Ok((input, case)),
            Kind::Name(_) if !input.starts_line() => {
                let help = "test the class with `if (e instanceof T x)`, or call a method";
                let message = "a `case` takes constants, not patterns";
                return input.refuse(foreign::java_only(input.span(), message, help));
            }
            _ => return input.expected("`:` or `->`"),
        }
    }
}

fn arm(start: Tokens, has_value: bool) -> Parsed<Stmt> {
    if !(has_value && start.kind() == Kind::Switch) {
        return body(start);
    }
    let (rest, value) = terminated(any_expression, semicolon).parse(start)?;
    Ok((rest, Stmt { kind: StmtKind::Expr(value), span: start.until(rest) }))
}
