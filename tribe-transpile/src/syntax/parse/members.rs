//! Members: modifiers, fields, methods, constructors, `adopt`, `hide` and `extern`.

use nom::Parser;
use nom::combinator::opt;
use nom::sequence::{delimited, preceded, terminated};

use super::input::{Parsed, Tokens};
use super::recovery::{complain, recover};
use super::statements::{block, declarators, end_of_declaration};
use super::terminals::{commas, expect, flag, name, parenthesized, semicolon, token};
use super::types::{Place, declared_type, plain_type, split_member, type_at};
use super::{classes, foreign};
use crate::diagnostics::Diagnostic;
use crate::syntax::ast::{
    Constructor, Fields, Ident, Member, MemberKind, Method, MethodBody, Modifier, Modifiers, Param,
    RustPath, Type, TypeKind, TypeParam,
};
use crate::syntax::lex::{Kind, Value};
use crate::syntax::roles::Role;
use crate::syntax::{codes, limits};

/// Parses one member into `members`, or skips what cannot be one.
pub(super) fn member<'a>(start: Tokens<'a>, members: &mut Vec<Member>) -> Tokens<'a> {
    start.mark(Role::Item).state().is_quiet.set(false);
    if start.kind() == Kind::Semicolon {
        return start.next();
    }
    let mut docs = start.docs();
    let (input, modifiers) = modifiers(start);
    if docs.is_empty() && input.at > start.at {
        docs = input.docs();
    }
    let mut declared = None;
    input.mark(Role::Start);
    let (rest, kind) = input
        .nested(|input| member_kind(input, &mut declared))
        .unwrap_or_else(|failed| (recover(start, failed), MemberKind::Invalid(declared)));
    members.push(Member { kind, modifiers, docs, span: start.until(rest) });
    rest
}

fn modifiers(mut input: Tokens) -> (Tokens, Modifiers) {
    let mut modifiers = Modifiers::default();
    loop {
        let Some(modifier) = modifier(input) else {
            match foreign::annotation(input).or_else(|| foreign::modifier(input)) {
                Some(rest) => input = rest,
                None => return (input, modifiers),
            }
            continue;
        };
        match modifiers.find(modifier) {
            Some(first) => {
                let message = format!("`{}` is written twice", input.kind().text());
                let error = Diagnostic::error(codes::REPEATED_MODIFIER, input.span(), message);
                complain(input, error.also(first, "first written here"));
            }
            None => modifiers.0.push((modifier, input.span())),
        }
        input = input.next();
    }
}

fn modifier(input: Tokens) -> Option<Modifier> {
    // A word that is not reserved may be the head of a type, as in `internal.Node n;`.
    let heads_type = || match input.peek(1) {
        Kind::Dot | Kind::OpenBracket | Kind::Question => true,
        Kind::OpenParen => !input.next().at_arrow_group() && !input.skip(2).at_arrow_group(),
        _ => false,
    };
    Some(match input.kind().text() {
        "public" => Modifier::Public,
        "private" => Modifier::Private,
        "protected" => Modifier::Protected,
        "static" => Modifier::Static,
        "final" => Modifier::Final,
        "abstract" => Modifier::Abstract,
        "internal" if !heads_type() => Modifier::Internal,
        "override" if !heads_type() => Modifier::Override,
        "extern" if !heads_type() => Modifier::Extern,
        _ => return None,
    })
}

/// Sets `declared` as soon as the member's name is known.
fn member_kind<'a>(input: Tokens<'a>, declared: &mut Option<Ident>) -> Parsed<'a, MemberKind> {
    let (word, second, third) = (input.kind().text(), input.peek(1), input.peek(2));
    let next_name = name(input.next()).ok().map(|(_, name)| name);
    if let Some(error) = foreign::member(input) {
        *declared = next_name;
        return input.refuse(error);
    }
    let is_extern = input.previous().kind().is("extern");
    let rule: fn(Tokens) -> Parsed<MemberKind> = match (word, second) {
        ("class", _) | ("package", Kind::Name(_)) => classes::class,
        ("interface", _) => classes::interface,
        ("enum", _) => classes::enumeration,
        ("type", Kind::Name(_)) if is_extern && third != Kind::OpenParen => extern_type,
        ("maker", Kind::Name(_)) if third == Kind::OpenParen => {
            return constructor(input.next(), true);
        }
        ("adopt", Kind::Star | Kind::Name(_)) => return adopt(input),
        ("hide", Kind::Name(_) | Kind::Star | Kind::Caret | Kind::At | Kind::Out)
        | ("hide", Kind::This | Kind::ThisClass) => return hide(input),
        (_, Kind::OpenParen) if input.kind().is_name() && word != "typeof" => {
            return constructor(input, false);
        }
        _ => return field_or_method(input, declared),
    };
    *declared = next_name;
    rule(input)
}

fn adopt(start: Tokens) -> Parsed<MemberKind> {
    let (input, ty) = plain_type(start.next())?;
    let span = ty.span;
    let Some((owner, class)) = split_member(ty) else {
        return start.next().expected("a class such as `*.Name`");
    };
    if !owner.is_some_and(|owner| matches!(owner.kind, TypeKind::Root)) {
        let error = Diagnostic::error(codes::EXPECTED, span, "`adopt` names a top-level class");
        complain(input, error.help(format!("write `adopt *.{};`", class.name)));
    }
    Ok((semicolon(input)?.0, MemberKind::Adopt(class)))
}

fn hide(start: Tokens) -> Parsed<MemberKind> {
    let (input, (owner, name)) = terminated(member_name, semicolon).parse(start.next())?;
    Ok((input, MemberKind::Hide { owner, name }))
}

/// `m` or `A.B.m`.
fn member_name(start: Tokens) -> Parsed<(Option<Type>, Ident)> {
    start.mark(Role::Start);
    if !matches!(start.peek(1), Kind::Dot | Kind::At)
        && !matches!(start.kind(), Kind::Caret | Kind::At)
    {
        return name.map(|name| (None, name)).parse(start);
    }
    let (input, ty) = type_at(start, Place::New)?;
    split_member(ty).map_or_else(|| input.previous().expected("a name"), |split| Ok((input, split)))
}

fn extern_type(start: Tokens) -> Parsed<MemberKind> {
    let is_type = |text: &str| syn::parse_str::<syn::Type>(text).is_ok();
    let rust = delimited(expect(Kind::Assign), |at| rust_path(at, "type", is_type), semicolon);
    (name, rust).map(|(name, rust)| MemberKind::ExternType { name, rust }).parse(start.next())
}

/// Rust text up to the next `;` or unopened bracket.
pub(super) fn rust_path<'a>(
    start: Tokens<'a>,
    what: &str,
    is_valid: impl Fn(&str) -> bool,
) -> Parsed<'a, RustPath> {
    let mut end = start;
    while !matches!(end.kind(), Kind::Semicolon | Kind::CloseParen | Kind::CloseBrace | Kind::End) {
        end = end.after_group().unwrap_or(end.next());
    }
    let (mut text, mut input) = (String::new(), start);
    // The bound keeps syn's recursion shallow.
    while input.at < end.at.min(start.at + limits::PATH_STEPS) {
        let token = match input.kind() {
            Kind::Literal(id) if let Value::Number(number) = &input.context.list.literals[id] => {
                number
            }
            Kind::Literal(_) | Kind::Invalid => break,
            kind => kind.text(),
        };
        let is_word = |next: char| next.is_alphanumeric() || next == '_' || !next.is_ascii();
        let is_apart = text.ends_with(is_word) == token.starts_with(is_word)
            && !input.previous().token().is_joint;
        if is_apart && !text.is_empty() {
            text.push(' ');
        }
        text.push_str(token);
        if input.at > start.at {
            input.mark(Role::Rust);
        }
        input = input.next();
    }
    let span = start.until(end);
    if input.at == end.at && is_valid(&text) {
        return Ok((end, RustPath { text, span }));
    }
    let error = Diagnostic::error(codes::BAD_RUST_PATH, span, format!("expected a Rust {what}"));
    input.refuse(error.help("write it as Rust does, such as `crate::text::Name`, and end with `;`"))
}

fn constructor(start: Tokens, is_maker: bool) -> Parsed<MemberKind> {
    if start.next().after_group().is_some_and(|after| after.kind() == Kind::Semicolon) {
        let message = "expected a declaration, found a call or a constructor without a body";
        let error = Diagnostic::error(codes::MISPLACED, start.span(), message);
        return start.refuse(error.help("statements belong in a function, such as `void main()`"));
    }
    (name, params, block)
        .map(|(name, params, body)| {
            MemberKind::Constructor(Constructor { name, is_maker, params, body })
        })
        .parse(start)
}

fn field_or_method<'a>(start: Tokens<'a>, declared: &mut Option<Ident>) -> Parsed<'a, MemberKind> {
    let list = terminated(commas(type_param), expect(Kind::Gt));
    let (input, type_params) = match opt(preceded(token(Kind::Lt), list)).parse(start) {
        Ok(parsed) => parsed,
        Err(failed) => {
            *declared = called_name(start);
            return Err(failed);
        }
    };
    let (after_type, mut ty) = match declared_type(input) {
        Err(nom::Err::Failure(problem)) if problem.at == start.at => {
            return start.expected("a declaration");
        }
        outcome => outcome?,
    };
    if matches!(ty.kind, TypeKind::Name(word) if word.name.as_str() == "var") {
        let error = Diagnostic::error(codes::MISPLACED, ty.span, "`var` is for local variables");
        complain(input, error.help("write the type"));
        ty.kind = TypeKind::Invalid;
    }
    let (input, (owner, name)) = member_name(after_type)?;
    *declared = Some(name);
    if input.kind() != Kind::OpenParen && owner.is_none() && type_params.is_none() {
        let (input, declarators) = declarators(after_type, &mut ty)?;
        return Ok((
            end_of_declaration(start, input),
            MemberKind::Fields(Fields { ty, declarators }),
        ));
    }
    let (input, (params, body)) = (params, method_body).parse(input)?;
    let type_params = type_params.unwrap_or_default();
    Ok((input, MemberKind::Method(Method { name, owner, type_params, params, result: ty, body })))
}

/// The name before the next `(` in a header that did not parse.
fn called_name(start: Tokens) -> Option<Ident> {
    let header = (0..32).map(|ahead| start.skip(ahead));
    let mut header =
        header.take_while(|at| !matches!(at.kind(), Kind::OpenBrace | Kind::Semicolon));
    Some(name(header.find(|at| at.peek(1) == Kind::OpenParen)?).ok()?.1)
}

fn type_param(start: Tokens) -> Parsed<TypeParam> {
    if !(start.kind().is("exact") && start.peek(1).is_name()) {
        let help = "a type variable stands for a family: `<exact G extends Graph>`";
        return start.refuse(foreign::generics(start.span(), "methods", help));
    }
    (name, expect(Kind::Extends), plain_type)
        .map(|(name, _, bound)| TypeParam { name, bound })
        .parse(start.next())
}

fn params(start: Tokens) -> Parsed<Vec<Param>> {
    let (mut input, params) = parenthesized(start, param)?;
    if input.kind().is("throws") {
        complain(input, foreign::exceptions(input.span()));
        input = commas(plain_type).parse(input.next())?.0;
    }
    Ok((input, params))
}

fn param(start: Tokens) -> Parsed<Param> {
    let (input, is_final) = flag(start, Kind::Final)?;
    let (mut input, mut ty) = declared_type(input)?;
    if (input.kind(), input.peek(1), input.peek(2)) == (Kind::Dot, Kind::Dot, Kind::Dot) {
        let (span, help) = (input.until(input.skip(3)), "take an array: `T[] items`");
        return input.refuse(foreign::java_only(span, "Tribe has no variable arguments", help));
    }
    let (after_name, name) = name(input)?;
    let brackets;
    (input, brackets) = foreign::brackets_after_name(after_name);
    if brackets > 0 {
        let span = ty.span;
        let kind = if brackets == 1 { TypeKind::Array(Box::new(ty)) } else { TypeKind::Invalid };
        ty = Type { kind, span };
    }
    Ok((input, Param { name, ty, is_final }))
}

fn method_body(input: Tokens) -> Parsed<MethodBody> {
    match input.kind() {
        Kind::OpenBrace => block.map(MethodBody::Block).parse(input),
        Kind::Semicolon => Ok((input.next(), MethodBody::None)),
        Kind::Assign => {
            let is_path = |text: &str| syn::parse_str::<syn::ExprPath>(text).is_ok();
            let path = |input| rust_path(input, "path", is_path);
            terminated(path, semicolon).map(MethodBody::Extern).parse(input.next())
        }
        _ => input.expected("`{` or `;`"),
    }
}
