//! Which two tokens on a line have a space between them.

use super::words::Word;
use crate::syntax::lex::Kind;
use crate::syntax::roles::Role;

pub fn needs_space(before: &Word, word: &Word) -> bool {
    if word.is(Role::Rust) {
        return word.gap.width > 0 || word.is_on_new_line();
    }
    if word.is(Role::Attached) {
        return false;
    }
    would_merge(before, word) || by_style(before, word)
}

/// Whether the two would be read otherwise with nothing between them, as `- -x` would.
fn would_merge(before: &Word, word: &Word) -> bool {
    let first = word.text.as_bytes().get(..1).and_then(Kind::sign);
    let is_number = before.text.starts_with(|first: char| first.is_ascii_digit());
    first.is_some_and(|first| before.kind.glued(first).is_some() || is_number && first == Kind::Dot)
}

fn by_style(before: &Word, word: &Word) -> bool {
    use Kind::*;
    let is_infix = |word: &Word| word.is(Role::Infix) || matches!(word.kind, Assign | Arrow);
    let ends_infix = is_infix(before) || before.is(Role::Attached) && !before.kind.is_name();
    let is_word = |kind: Kind| kind.is_keyword() || matches!(kind, Name(_) | Literal(_));
    let starts_phrase = [Role::Item, Role::Body, Role::Start].into_iter().any(|role| word.is(role));
    match (before.kind, word.kind) {
        (Semicolon, Semicolon) => word.gap.width > 0,
        (_, Semicolon | Comma | CloseParen | CloseBracket) | (OpenParen | OpenBracket, _) => false,
        _ if is_infix(word) || ends_infix => true,
        (Dot | Colons | At | Hash | Caret | Lt | Bang | Tilde | Plus | Minus, _) => false,
        // The one word that can follow a postfix `++`.
        (Increment | Decrement, next) => next == InstanceOf,
        (Comma | Semicolon | Colon, _) | (_, OpenBrace) => true,
        (If | While | For | Switch, _) => true,
        _ => starts_phrase || is_word(word.kind),
    }
}
