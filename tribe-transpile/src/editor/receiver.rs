//! What stands before the dot at the cursor. The checker has recorded it wherever the statement
//! parsed; elsewhere, as in a half-typed declaration, the names before the dot are followed here.

use super::Editor;
use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::ast::Ident;
use crate::syntax::lex::Kind as Token;
use crate::syntax::lex::scan::{Piece, PieceKind};
use crate::table::{DeclKind, Found, Namespace};
use crate::types::{Builtin, Kind, Meaning, Scope, Ty, VarKind};

/// How many steps of a path are followed.
const STEPS: usize = 64;

#[derive(Clone, Copy)]
pub(super) enum Receiver {
    /// With whether it is a value, not a type.
    Of(Ty, bool),
    Library(Builtin),
}

impl Editor<'_, '_> {
    /// What the checker found before a dot. The parser may have taken the name from the next line.
    pub(super) fn recorded_receiver(&self, dot: Span) -> Option<Receiver> {
        let follows = |name: Span| {
            name.file == dot.file
                && name.start >= dot.end
                && self
                    .text(Span { start: dot.end, end: name.start, ..dot })
                    .trim_start()
                    .is_empty()
        };
        let found = self.selections.iter().rev().find(|it| follows(it.0));
        found.map(|it| it.1).filter(|it| !matches!(it, Receiver::Of(Ty::ERROR, _)))
    }

    /// What the chain of names, calls and indexings at the end of `tokens` gives.
    pub(super) fn follow(&mut self, tokens: &[Piece], scope: &mut Scope) -> Option<Receiver> {
        self.types.site = scope.site;
        self.chain(tokens, scope, STEPS)
    }

    fn chain(&mut self, tokens: &[Piece], scope: &mut Scope, steps: usize) -> Option<Receiver> {
        let steps = steps.checked_sub(1)?;
        let (last, rest) = tokens.split_last()?;
        let value = |ty| Some(Receiver::Of(ty, true));
        match last.text {
            "*" => Some(Receiver::Of(Ty::ROOT, false)),
            "]" => match self.chain(&rest[..opener(rest, "[", "]")?], scope, steps)? {
                Receiver::Of(ty, _) if let Kind::Array(element) = self.types.kind(ty) => {
                    value(element)
                }
                _ => None,
            },
            ")" => {
                let open = opener(rest, "(", ")")?;
                match rest[..open].split_last() {
                    Some((name, before))
                        if name.kind == PieceKind::Word && name.text != "return" =>
                    {
                        value(self.call(before, name.text, scope, steps)?)
                    }
                    _ => self.chain(&rest[open + 1..], scope, steps),
                }
            }
            _ if last.kind == PieceKind::Word => self.word(rest, last.text, scope, steps),
            text => value(Ty::STRING).filter(|_| text.ends_with('"')),
        }
    }

    /// `Some(None)` if no dot ends the tokens.
    fn base(
        &mut self,
        tokens: &[Piece],
        scope: &mut Scope,
        steps: usize,
    ) -> Option<Option<Receiver>> {
        match tokens {
            [.., new, at] if new.text == "new" && at.text == "@" => Some(None),
            [rest @ .., dot] if matches!(dot.text, "." | "@") => {
                self.chain(rest, scope, steps).map(Some).or((dot.text == "@").then_some(None))
            }
            _ => Some(None),
        }
    }

    fn call(
        &mut self,
        before: &[Piece],
        name: &str,
        scope: &mut Scope,
        steps: usize,
    ) -> Option<Ty> {
        let symbol = Symbol::new(name);
        let found = match self.base(before, scope, steps)? {
            None => self.types.lookup(scope, Namespace::Method, symbol),
            Some(Receiver::Of(ty, _)) => match self.types.kind(ty) {
                Kind::List(element) | Kind::Map(_, element) if name == "get" => {
                    return Some(element);
                }
                _ => self.types.find_in(ty, Namespace::Method, symbol, scope.site),
            },
            Some(Receiver::Library(_)) => return None,
        };
        match found {
            Found::Visible(Meaning::Member { owner, decl }) => Some(self.result(decl, Some(owner))),
            // It is no method, so this is the class of a `new`.
            _ => match self.word(before, name, scope, steps)? {
                Receiver::Of(ty, false) => Some(ty),
                _ => None,
            },
        }
    }

    /// A variable that the unfinished header or statement itself declares, as in `f(Atlas a, a.`
    fn half_declared(
        &mut self,
        before: &[Piece],
        word: &str,
        scope: &mut Scope,
        steps: usize,
    ) -> Option<Ty> {
        let start =
            before.iter().rposition(|it| matches!(it.text, "{" | "}")).map_or(0, |it| it + 1);
        let tokens = &before[start..];
        let at = 1 + tokens.windows(2).rposition(|pair| {
            let is_type = pair[0].kind == PieceKind::Word && Token::keyword(pair[0].text).is_none();
            is_type && pair[1].text == word
        })?;
        let Receiver::Of(ty, false) = self.chain(&tokens[..at], scope, steps)? else { return None };
        let var = self.types.new_var(VarKind::Stable(Symbol::new(word)), ty, Span::START);
        Some(self.types.var_type(var))
    }

    fn word(
        &mut self,
        before: &[Piece],
        word: &str,
        scope: &mut Scope,
        steps: usize,
    ) -> Option<Receiver> {
        let base = self.base(before, scope, steps)?;
        if base.is_none()
            && scope.local(Symbol::new(word)).is_none()
            && let Some(variable) = self.half_declared(before, word, scope, steps)
        {
            return Some(Receiver::Of(variable, true));
        }
        let (types, symbol) = (&mut *self.types, Symbol::new(word));
        let found = match (base, word) {
            (Some(Receiver::Library(Builtin::System)), "out" | "err") => {
                return Some(Receiver::Library(Builtin::Output));
            }
            (Some(Receiver::Library(_)), _) => return None,
            (None, "this" | "super") => {
                return Some(Receiver::Of(types.own_type(scope), !scope.is_static));
            }
            (None, "This") => {
                let mut ty = types.own_type(scope);
                for _ in before.iter().rev().take_while(|it| it.text == "^").take(STEPS) {
                    ty = types.own_container(ty);
                }
                return Some(Receiver::Of(types.class_type(ty), false));
            }
            (_, "out") => {
                let ty =
                    if let Some(Receiver::Of(ty, _)) = base { ty } else { types.own_type(scope) };
                return types.has_out(ty).then(|| Receiver::Of(types.out(ty), true));
            }
            (Some(Receiver::Of(ty, _)), "class") => {
                return types.class_of(ty).map(|_| Receiver::Of(types.class_type(ty), false));
            }
            (Some(Receiver::Of(ty, _)), _) => {
                types.find_in(ty, Namespace::Value, symbol, scope.site)
            }
            (None, _) => types.lookup(scope, Namespace::Value, symbol),
        };
        let Found::Visible(meaning) = found else { return None };
        Some(match meaning {
            Meaning::Builtin(builtin) => Receiver::Library(builtin),
            Meaning::Local(var) if !matches!(types.vars[var].kind, VarKind::TypeParam(_)) => {
                Receiver::Of(types.var_type(var), true)
            }
            Meaning::Member { owner, decl }
                if let DeclKind::Field { .. } = self.table.decls[decl].kind =>
            {
                let ty = match self.table.decls[decl].is_static {
                    true => types.static_type(decl),
                    false => {
                        let owner = types.some(owner);
                        types.field_type_for(decl, owner)
                    }
                };
                Receiver::Of(ty, true)
            }
            _ => {
                let name = Ident { name: symbol, span: Span::START };
                Receiver::Of(types.named_type(scope, meaning, name), false)
            }
        })
    }
}

/// Where the bracket is that the one just after `tokens` closes.
fn opener(tokens: &[Piece], open: &str, close: &str) -> Option<usize> {
    let mut depth = 1;
    tokens.iter().rposition(|it| {
        depth += i32::from(it.text == close) - i32::from(it.text == open);
        depth == 0
    })
}
