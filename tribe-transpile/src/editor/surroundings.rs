//! What is in scope at the cursor. The statement there is usually half typed and has no tree, so
//! this reads the tokens before the cursor.

use super::Editor;
use super::names::Subject;
use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::lex::scan::{Piece, PieceKind, Scanner};
use crate::table::{BodyId, Site};
use crate::types::Scope;

pub(super) struct Surroundings<'a> {
    /// The tokens before the word that is being typed.
    pub before: Vec<Piece<'a>>,
    pub scope: Scope,
}

impl<'a> Editor<'_, 'a> {
    /// `None` inside a comment or a literal.
    pub(super) fn surroundings(&self, cursor: Span) -> Option<Surroundings<'a>> {
        let at = cursor.start as usize;
        let source = self.sources.files[cursor.file].text()?.as_str();
        let mut before: Vec<Piece> = Scanner::new(source).take_while(|it| it.start < at).collect();
        if let Some(&last) = before.last() {
            let is_at_end = last.start + last.text.len() == at;
            match last.kind {
                PieceKind::Word => drop(before.pop()),
                PieceKind::Space | PieceKind::Sign => {}
                PieceKind::BlockComment if is_at_end => {}
                _ => return None,
            }
        }
        before.retain(|it| {
            !matches!(it.kind, PieceKind::Space | PieceKind::LineComment | PieceKind::BlockComment)
        });
        Some(Surroundings { scope: self.scope_at(cursor, &before), before })
    }

    fn scope_at(&self, cursor: Span, before: &[Piece]) -> Scope {
        let table = self.table;
        let extents = table.bodies.entries().filter(|(_, it)| it.adoption.is_none());
        let extents = extents.flat_map(|(body, it)| it.extents.iter().map(move |&it| (it, body)));
        // A class that lacks its `}` ends at its last token, which may be just before the cursor.
        let last = before.last().filter(|it| it.text != "}");
        let place = last.map_or(cursor, |it| Span {
            start: it.start as u32,
            end: (it.start + it.text.len()) as u32,
            ..cursor
        });
        let innermost = extents.filter(|it| it.0.contains(place)).max_by_key(|it| it.0.start);
        let site = Site { body: innermost.map_or(BodyId::ROOT, |it| it.1), file: cursor.file };
        let Some(member) = self.decl_around(place).map(|it| &table.decls[it]) else {
            return Scope::new(site, site.body == BodyId::ROOT);
        };
        let mut scope = Scope::new(site, member.is_static);
        let earlier = Span { end: cursor.start, ..member.extent };
        for name in self.names.iter().filter(|it| earlier.contains(it.span)) {
            let Ok(at) = before.binary_search_by_key(&name.span.start, |it| it.start as u32) else {
                continue;
            };
            if name.subject == Subject::At(name.span) && reaches_end(&before[at + 1..]) {
                let symbol = Symbol::new(self.text(name.span));
                scope.locals.extend(self.variable(name.span).map(|var| (symbol, var)));
            }
        }
        scope
    }
}

/// Whether a variable is still in scope after the tokens that follow its name. One that is declared
/// in parentheses, or before `->`, lasts for the one statement or block after them.
fn reaches_end(after: &[Piece]) -> bool {
    let mut is_in_header = after.first().is_some_and(|it| it.text == "-");
    let (mut braces, mut parens) = (0u32, 0u32);
    for piece in after {
        match piece.text {
            "(" => parens += 1,
            ")" if parens > 0 => parens -= 1,
            ")" => is_in_header = true,
            "{" => braces += 1,
            "}" if braces == 0 || braces == 1 && is_in_header => return false,
            "}" => braces -= 1,
            ";" if is_in_header && braces == 0 && parens == 0 => return false,
            _ => {}
        }
    }
    true
}
