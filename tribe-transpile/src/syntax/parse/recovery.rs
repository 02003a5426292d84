//! Turns a parser's failure into a message, and finds where the next statement or member starts.

use super::input::{Cause, Failed, Problem, Tokens};
use crate::diagnostics::Diagnostic;
use crate::syntax::lex::{Kind, Value};
use crate::syntax::{codes, limits};

/// Reports a mistake that does not disturb parsing.
pub(super) fn complain(input: Tokens, diagnostic: Diagnostic) {
    let state = input.state();
    let mut diagnostics = state.diagnostics.borrow_mut();
    if !state.is_abandoned.get() {
        diagnostics.push(diagnostic);
        state.is_abandoned.set(diagnostics.len() >= limits::SYNTAX_ERRORS);
    }
}

/// Reports a failure, unless it may follow from an earlier one, and gives its position.
pub(super) fn report(input: Tokens, failed: Failed) -> Tokens {
    let (nom::Err::Error(Problem { at, cause }) | nom::Err::Failure(Problem { at, cause })) =
        failed
    else {
        return input;
    };
    let (place, state) = (input.seek(at), input.state());
    let is_repeat = state.is_quiet.replace(true) | (state.blamed.replace(Some(at)) == Some(at));
    if is_repeat || place.kind() == Kind::Invalid || place.previous().kind() == Kind::Invalid {
        return place;
    }
    match cause {
        Cause::Missing(kind) => complain(input, unexpected(place, &format!("`{}`", kind.text()))),
        Cause::Expected(what) => complain(input, unexpected(place, what)),
        Cause::Other(diagnostic) => complain(input, *diagnostic),
        Cause::Limit => {}
    }
    place
}

fn unexpected(place: Tokens, wanted: &str) -> Diagnostic {
    let found = match place.kind() {
        Kind::End => "the end of the input".into(),
        Kind::Literal(id) => match &place.context.list.literals[id] {
            Value::Number(_) => "a number".into(),
            Value::Char(_) => "a character".into(),
            Value::String(_) => "a string".into(),
        },
        kind => format!("`{}`", kind.text()),
    };
    let message = format!("expected {wanted}, found {found}");
    let is_unfinished = !matches!(wanted, "a declaration" | "a statement") && place.at > 0;
    // What is missing at the end of a line is that line's fault.
    let error = if place.starts_line() && is_unfinished {
        Diagnostic::error(codes::EXPECTED, place.previous().span(), message)
            .label(format!("expected {wanted} after this"))
    } else {
        Diagnostic::error(codes::EXPECTED, place.span(), message)
    };
    match (place.previous().kind(), place.kind()) {
        (_, kind) if kind.is_keyword() && wanted == "a name" && !place.starts_line() => {
            error.help(format!("`{}` is a reserved word; choose another name", kind.text()))
        }
        (Kind::Literal(_), Kind::Literal(_)) if found == "a string" => error.help(
            "join strings with `+`; there are no `\"\"\"` blocks, but a string may span lines",
        ),
        _ => error,
    }
}

/// Reports the failure of the statement or member at `start`, and skips the rest of it.
pub(super) fn recover(start: Tokens, failed: Failed) -> Tokens {
    let fault = report(start, failed);
    if start.state().is_abandoned.get() {
        return start.seek(u32::MAX);
    }
    let indent = start.token().indent;
    let mut input = start;
    loop {
        let is_past = input.at >= fault.at;
        let kind = input.kind();
        let continues = matches!(kind, Kind::Else | Kind::OpenBrace | Kind::CloseParen)
            || kind.is("catch")
            || kind.is("finally");
        let starts_next = matches!(kind, Kind::Case | Kind::Default)
            || input.previous().kind() == Kind::CloseBrace && kind != Kind::Semicolon
            || input.starts_line() && input.token().indent <= indent;
        match kind {
            Kind::End | Kind::CloseBrace => break,
            Kind::Semicolon if is_past && input.peek(1) != Kind::Else => return input.next(),
            _ if is_past && input.at > start.at && starts_next && !continues => break,
            _ => input = input.after_group().unwrap_or(input.next()),
        }
    }
    input
}
