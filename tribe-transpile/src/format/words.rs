//! The tokens of a file, each with the comments and line breaks that precede it.

use super::spacing::needs_space;
use crate::syntax::lex::scan::{PieceKind, Scanner};
use crate::syntax::lex::{Kind, TokenList};
use crate::syntax::roles::{Role, Roles};

/// The white space before a word or a comment, as it is written.
#[derive(Clone, Copy, Default)]
pub struct Gap {
    pub breaks: usize,
    /// Characters after the last break.
    pub width: usize,
}

pub struct Comment<'a> {
    pub gap: Gap,
    pub text: &'a str,
}

pub struct Word<'a> {
    pub comments: Vec<Comment<'a>>,
    pub gap: Gap,
    pub kind: Kind,
    pub text: &'a str,
    pub roles: Roles,
    /// Where the group that this word opens is closed.
    pub closer: Option<usize>,
    /// Whether a space precedes it when it does not start a line.
    pub is_spaced: bool,
}

impl Word<'_> {
    pub fn is(&self, role: Role) -> bool {
        self.roles.has(role)
    }

    /// Whether it is written on a later line than the one where the word before it ends.
    pub fn is_on_new_line(&self) -> bool {
        let breaks = |comment: &Comment| comment.gap.breaks > 0 || comment.text.contains('\n');
        self.gap.breaks > 0 || self.comments.iter().any(breaks)
    }
}

/// The last word is the end of the file.
pub fn words<'a>(source: &'a str, list: &TokenList, roles: &[Roles]) -> Vec<Word<'a>> {
    let mut words: Vec<Word> = Vec::with_capacity(list.tokens.len());
    let mut end = 0;
    for ((token, &roles), &closer) in list.tokens.iter().zip(roles).zip(&list.closers) {
        let range = match token.kind {
            Kind::End => source.len()..source.len(),
            _ => token.span.start as usize..token.span.end as usize,
        };
        let (mut comments, mut gap) = (Vec::new(), Gap::default());
        for piece in Scanner::new(&source[end..range.start]) {
            if piece.kind == PieceKind::Space {
                let width = piece.text.chars().rev().take_while(|&next| next != '\n').count();
                gap = Gap { breaks: piece.text.matches('\n').count(), width };
            } else {
                comments.push(Comment { gap: std::mem::take(&mut gap), text: piece.text });
            }
        }
        end = range.end;
        let closer = (closer > 0).then_some(closer as usize);
        let text = &source[range];
        let mut word =
            Word { comments, gap, kind: token.kind, text, roles, closer, is_spaced: false };
        word.is_spaced = words.last().is_some_and(|before| needs_space(before, &word));
        words.push(word);
    }
    // Declarations have a space inside their braces, and lists of values have none.
    for at in 0..words.len() {
        if let (Kind::OpenBrace, Some(closer)) = (words[at].kind, words[at].closer) {
            let is_padded = words[at].is(Role::Block) || words[at].is(Role::Constants);
            words[at + 1].is_spaced = is_padded;
            words[closer].is_spaced = is_padded && closer > at + 1;
        }
    }
    words
}
