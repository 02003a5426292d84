//! Java and Rust syntax that Tribe does not have, each with what to write instead.

use super::input::Tokens;
use super::recovery::complain;
use crate::diagnostics::Diagnostic;
use crate::source::Span;
use crate::syntax::codes;
use crate::syntax::lex::Kind;

pub(super) fn java_only(span: Span, message: &str, help: &str) -> Diagnostic {
    Diagnostic::error(codes::JAVA_ONLY, span, message).help(help)
}

pub(super) fn exceptions(span: Span) -> Diagnostic {
    Diagnostic::error(codes::NO_EXCEPTIONS, span, "exceptions are not in this version of Tribe")
        .help("stop with `error(message)`, or return a value that tells of the failure")
}

pub(super) fn threads(span: Span) -> Diagnostic {
    let message = "sharing objects between threads is not in this version of Tribe";
    Diagnostic::error(codes::NO_THREADS, span, message)
        .help("remove it: each thread has its own objects and static variables")
}

pub(super) fn generics(span: Span, what: &str, help: &str) -> Diagnostic {
    let message = format!("user-defined generic {what} are not in this version of Tribe");
    Diagnostic::error(codes::NO_GENERICS, span, message).help(help)
}

/// Complains of `float`, `byte` or `short`, if that is the name.
pub(super) fn missing_primitive(input: Tokens) -> bool {
    let wider = match input.kind().text() {
        "float" => "double",
        "byte" | "short" => "int",
        _ => return false,
    };
    let message = format!("Tribe has no type `{}`", input.kind().text());
    let error = Diagnostic::error(codes::NO_SUCH_PRIMITIVE, input.span(), message);
    complain(input, error.help(format!("use `{wider}`")));
    true
}

/// Skips the `[]` of `int a[]` with a complaint, and counts them.
pub(super) fn brackets_after_name(start: Tokens) -> (Tokens, u32) {
    let mut input = start;
    while (input.kind(), input.peek(1)) == (Kind::OpenBracket, Kind::CloseBracket) {
        input = input.skip(2);
    }
    if input.at > start.at {
        let help =
            format!("write them after the type, as in `T[] {}`", start.previous().kind().text());
        complain(start, java_only(start.until(input), "array brackets belong to the type", &help));
    }
    (input, (input.at - start.at) / 2)
}

/// Skips an annotation with a complaint. `@Name` is also an exact type, which a name follows.
pub(super) fn annotation(start: Tokens) -> Option<Tokens> {
    let (Kind::At, Kind::Name(name)) = (start.kind(), start.peek(1)) else { return None };
    let after = start.skip(2);
    let is_known = matches!(
        name.as_str(),
        "Override" | "Deprecated" | "SuppressWarnings" | "FunctionalInterface" | "SafeVarargs"
    );
    let rest = match (after.kind(), after.peek(1)) {
        (Kind::OpenParen, _) if after.at_arrow_group() => after,
        (Kind::OpenParen, _) => after.after_group()?,
        (kind, _) if kind.is_keyword() => after,
        (Kind::Name(_), Kind::Name(_) | Kind::Lt | Kind::OpenBracket) => after,
        (Kind::Name(_) | Kind::At, _) if is_known && after.starts_line() => after,
        _ => return None,
    };
    let help = match name.as_str() {
        "Override" => "write the modifier `override`, or nothing",
        _ => "remove it",
    };
    complain(start, java_only(start.until(after), "Tribe has no annotations", help));
    Some(rest)
}

/// Skips a modifier of Java or Rust with a complaint.
pub(super) fn modifier(input: Tokens) -> Option<Tokens> {
    let is_followed = input.peek(1).is_keyword()
        || input.peek(1).is_name()
            && !matches!(input.peek(2), Kind::Semicolon | Kind::Assign | Kind::Comma);
    let (word, span) = (input.kind().text(), input.span());
    let instead = |help| java_only(span, &format!("Tribe has no modifier `{word}`"), help);
    let error = match word {
        _ if !is_followed => return None,
        "synchronized" | "volatile" => threads(span),
        "native" => instead("bind a Rust function: `extern int f(int x) = crate::f;`"),
        "default" => instead("an interface only lists methods; put shared code in a class"),
        "pub" => instead("members are public unless they are marked"),
        "const" => instead("write `static final`"),
        "transient" | "strictfp" | "sealed" | "virtual" => instead("remove it"),
        _ => return None,
    };
    complain(input, error);
    Some(input.next())
}

/// The error for a member that starts as none in Tribe does.
pub(super) fn member(input: Tokens) -> Option<Diagnostic> {
    let span = input.span();
    let has_body = || input.skip(2).after_group().is_some_and(|at| at.kind() == Kind::OpenBrace);
    Some(match (input.kind().text(), input.peek(1), input.peek(2)) {
        ("{", ..) => java_only(
            span,
            "Tribe has no initialiser blocks",
            "give the field an initialiser, or use a constructor",
        ),
        ("record", Kind::Name(_), Kind::OpenParen) if has_body() => {
            java_only(span, "Tribe has no records", "write a class with final fields")
        }
        ("package", Kind::Name(_), Kind::Dot | Kind::Semicolon) => java_only(
            span,
            "a package has a body",
            "write `package Name { .. }` around its members",
        ),
        ("fn", Kind::Name(_), Kind::OpenParen) => java_only(
            span,
            "a function starts with its result type",
            "write it as in Java: `int twice(int x) { .. }`",
        ),
        ("import", Kind::Literal(_), _) => {
            Diagnostic::error(codes::MISPLACED, span, "an `import` belongs at the top level")
        }
        _ => return None,
    })
}

/// The error for a statement that starts as none in Tribe does.
pub(super) fn statement(input: Tokens) -> Option<Diagnostic> {
    let span = input.span();
    let has_block = || input.next().after_group().is_some_and(|at| at.kind() == Kind::OpenBrace);
    Some(match (input.kind().text(), input.peek(1)) {
        ("try" | "finally", Kind::OpenBrace) => exceptions(span),
        ("try" | "catch", Kind::OpenParen) if has_block() => exceptions(span),
        ("throw", Kind::New | Kind::Name(_) | Kind::Literal(_) | Kind::This | Kind::Null) => {
            exceptions(span)
        }
        ("synchronized", Kind::OpenParen) if has_block() => threads(span),
        ("class" | "interface" | "enum", Kind::Name(_)) => java_only(
            span,
            "a method cannot declare a type",
            "move the declaration into the class, or to the top level",
        ),
        _ => return None,
    })
}
