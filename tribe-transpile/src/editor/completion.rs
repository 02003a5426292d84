//! The names that can stand at the cursor: the members after a dot, or all that is in scope.

use rustc_hash::FxHashSet;

use super::hover::documentation;
use super::receiver::Receiver;
use super::surroundings::Surroundings;
use super::{Editor, ItemKind};
use crate::check::{GLOBALS, constants_in, methods_of, names_in};
use crate::inspect::members;
use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::lex::scan::{Piece, PieceKind};
use crate::table::{ClassId, DeclKind, Found, Namespace, Nesting, Site};
use crate::types::{BUILTINS, Builtin, Kind, Meaning, Scope, Ty};

const KEYWORDS: &str = "abstract adopt assert boolean break case char class continue default do \
    double else enum exact extends extern false final for hide if implements import instanceof int \
    interface internal long maker new null out override package private protected public return \
    static super switch this This true typeof var void while yield";

pub struct Completion {
    pub name: &'static str,
    pub kind: ItemKind,
    /// The declaration, as the receiver sees it.
    pub detail: Option<String>,
    pub docs: Option<String>,
}

fn plain(
    names: impl IntoIterator<Item = &'static str>,
    kind: ItemKind,
) -> impl Iterator<Item = Completion> {
    names.into_iter().map(move |name| Completion { name, kind, detail: None, docs: None })
}

impl Editor<'_, '_> {
    pub fn completions(&mut self, cursor: Span) -> Vec<Completion> {
        let Some(Surroundings { before, mut scope }) = self.surroundings(cursor) else {
            return Vec::new();
        };
        let site = scope.site;
        match before.as_slice() {
            [rest @ .., dot] if dot.text == "." => {
                let dot = Span { start: dot.start as u32, end: dot.start as u32 + 1, ..cursor };
                match self.recorded_receiver(dot).or_else(|| self.follow(rest, &mut scope)) {
                    Some(Receiver::Of(ty, false)) if qualifies_member(rest) => {
                        self.selectable(Receiver::Of(ty, true), site)
                    }
                    receiver => receiver.map_or(Vec::new(), |it| self.selectable(it, site)),
                }
            }
            [rest @ .., at] if at.text == "@" => {
                let is_attached =
                    rest.last().is_some_and(|it| it.start + it.text.len() == at.start);
                let family = is_attached.then(|| self.follow(rest, &mut scope)).flatten();
                let mut all =
                    self.selectable(family.unwrap_or(Receiver::Of(Ty::ROOT, false)), site);
                all.retain(|it| matches!(it.kind, ItemKind::Class | ItemKind::Package));
                all
            }
            [rest @ .., first, second] if first.text == ":" && second.text == ":" => {
                match self.follow(rest, &mut scope) {
                    Some(Receiver::Of(ty, _)) => self.makers(ty, site),
                    _ => Vec::new(),
                }
            }
            // A colon asks for completion only as the second of two.
            [.., colon] if colon.text == ":" && colon.start as u32 + 1 == cursor.start => {
                Vec::new()
            }
            _ => self.in_scope(&scope),
        }
    }

    fn selectable(&mut self, receiver: Receiver, site: Site) -> Vec<Completion> {
        let (ty, is_value) = match receiver {
            Receiver::Of(ty, is_value) => (ty, is_value),
            Receiver::Library(builtin) => {
                let streams: &[&str] =
                    if builtin == Builtin::System { &["out", "err"] } else { &[] };
                let values = constants_in(builtin).iter().chain(streams).copied();
                let functions = plain(names_in(builtin).iter().copied(), ItemKind::Function);
                return plain(values, ItemKind::Constant).chain(functions).collect();
            }
        };
        match (self.types.kind(ty), self.types.class_of(ty)) {
            (Kind::Enum(decl), _) if !is_value => {
                let constants = self.table.decls[decl].constants().iter().map(|it| Completion {
                    name: it.name.name.as_str(),
                    kind: ItemKind::Constant,
                    detail: None,
                    docs: documentation(&it.docs),
                });
                constants.chain(plain(["values"], ItemKind::Function)).collect()
            }
            (Kind::Interface(shape, owner), _) => {
                let operations = self.types.operations(shape);
                let completions = operations.iter().map(|it| {
                    let seen = self.types.seen_through(&it.signature, owner);
                    let detail = Some(self.types.show_signature(it.name.name, &seen));
                    Completion {
                        name: it.name.name.as_str(),
                        kind: ItemKind::Method,
                        detail,
                        docs: None,
                    }
                });
                completions.collect()
            }
            (Kind::Array(_), _) => plain(["length"], ItemKind::Field).collect(),
            (_, Some(class)) => self.members(ty, class, is_value, site),
            (kind, None) => plain(methods_of(kind).iter().copied(), ItemKind::Method).collect(),
        }
    }

    fn members(&mut self, ty: Ty, class: ClassId, is_value: bool, site: Site) -> Vec<Completion> {
        let table = self.table;
        let has_all = is_value || table.classes[class].is_package;
        let mut all = Vec::new();
        for namespace in [Namespace::Value, Namespace::Method] {
            for name in self.types.names_in(class, namespace, site).collect::<Vec<_>>() {
                match self.types.find_in(ty, namespace, name, site) {
                    Found::Visible(Meaning::Member { decl, .. })
                        if !has_all
                            && !table.decls[decl].is_static
                            && matches!(
                                table.decls[decl].kind,
                                DeclKind::Field { .. } | DeclKind::Method(_)
                            ) => {}
                    found => all.extend(self.completion(name, found)),
                }
            }
        }
        if is_value && table.classes[class].nesting == Nesting::Inner {
            let out = self.types.out(ty);
            let detail = Some(format!("{} out", self.types.show_value(out)));
            all.push(Completion { name: "out", kind: ItemKind::Field, detail, docs: None });
        }
        all
    }

    fn makers(&mut self, ty: Ty, site: Site) -> Vec<Completion> {
        let (table, Some(class)) = (self.table, self.types.class_of(ty)) else { return Vec::new() };
        let names = table.member_names(class, Namespace::Maker).into_iter();
        let makers = names.filter_map(|name| {
            // `super::` reaches the makers of superclasses, and `new` only those of the bindings.
            let found = match self.types.is_path(ty) {
                true => table.super_constructor(site, Some(name)),
                false => table.find_maker(class, name, site),
            };
            let Found::Visible(decl) = found else { return None };
            self.completion(name, Found::Visible(Meaning::Member { owner: ty, decl }))
        });
        makers.collect()
    }

    fn in_scope(&mut self, scope: &Scope) -> Vec<Completion> {
        let table = self.table;
        let locals = scope.locals.iter().rev().map(|it| (Namespace::Value, it.0));
        let mut names: Vec<(Namespace, Symbol)> = locals.collect();
        for body in table.lexical_bodies(scope.site.body) {
            for namespace in [Namespace::Value, Namespace::Method] {
                let members = self.types.names_in(table.bodies[body].class, namespace, scope.site);
                names.extend(members.map(|name| (namespace, name)));
            }
        }
        names.extend(BUILTINS.iter().map(|it| (Namespace::Value, Symbol::new(it.0))));
        let mut seen = FxHashSet::default();
        names.retain(|&it| seen.insert(it));
        let declared = names.into_iter().filter_map(|(namespace, name)| {
            let found = self.types.lookup(scope, namespace, name);
            self.completion(name, found)
        });
        let globals = GLOBALS.iter().copied();
        let globals = globals.filter(|it| !seen.contains(&(Namespace::Method, Symbol::new(it))));
        let keywords = plain(KEYWORDS.split_whitespace(), ItemKind::Keyword);
        declared.chain(plain(globals, ItemKind::Function)).chain(keywords).collect()
    }

    fn completion(&mut self, name: Symbol, found: Found<Meaning>) -> Option<Completion> {
        let Found::Visible(meaning) = found else { return None };
        let table = self.table;
        let (kind, detail, docs) = match meaning {
            Meaning::Builtin(_) => (ItemKind::Class, None, &[][..]),
            Meaning::Local(var) => {
                let ty = self.types.show_value(self.types.vars[var].ty);
                (ItemKind::Variable, Some(format!("{ty} {name}")), &[][..])
            }
            Meaning::Class { class, .. } => {
                let it = &table.classes[class];
                let kind = if it.is_package { ItemKind::Package } else { ItemKind::Class };
                (kind, Some(members::heading(table, class)), table.bodies[it.bindings[0]].docs)
            }
            Meaning::Member { owner, decl } => {
                let it = &table.decls[decl];
                let kind = match it.kind {
                    DeclKind::Field { .. } if it.is_static => ItemKind::Variable,
                    DeclKind::Field { .. } => ItemKind::Field,
                    DeclKind::Method(_) if it.is_static => ItemKind::Function,
                    DeclKind::Method(_) => ItemKind::Method,
                    DeclKind::Constructor(_) => ItemKind::Constructor,
                    DeclKind::Enum(_) => ItemKind::Enum,
                    DeclKind::Interface(_) => ItemKind::Interface,
                    DeclKind::ExternType(_) => ItemKind::Class,
                    DeclKind::Invalid => return None,
                };
                (kind, Some(members::member(self.types, decl, Some(owner))), it.docs)
            }
        };
        Some(Completion { name: name.as_str(), kind, detail, docs: documentation(docs) })
    }
}

/// Whether the tokens end in the class of `p::A.B.m()` or `hide A.B.m`, which an instance member follows.
fn qualifies_member(mut tokens: &[Piece]) -> bool {
    while let [rest @ .., dot, name] = tokens
        && dot.text == "."
        && name.kind == PieceKind::Word
    {
        tokens = rest;
    }
    match tokens {
        [.., first, second, _] if first.text == ":" && second.text == ":" => true,
        [.., hide, _] => hide.text == "hide",
        _ => false,
    }
}
