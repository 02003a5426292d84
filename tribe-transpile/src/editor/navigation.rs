//! From a name to other places: its definition, the bodies that it meets, and its uses.
//! A virtual class or member has many declarations, which count as one thing.

use rustc_hash::FxHashSet;

use super::Editor;
use super::names::{Name, Subject};
use crate::source::Span;
use crate::table::{BodyId, ClassId, DeclId, DeclKind};
use crate::types::{Kind, Shape, Ty};

impl Editor<'_, '_> {
    /// The most specific declaration that the place sees. From a declaration, the next one below it.
    pub fn definition(&self, cursor: Span) -> Vec<Span> {
        let Some(name) = self.name_at(cursor) else { return Vec::new() };
        if name.is_declaration {
            return self.bound(cursor).into_iter().take(1).collect();
        }
        Vec::from_iter(match name.subject {
            Subject::Class(class) => Some(self.class_place(class)),
            Subject::Decl(decl) => Some(self.table.decls[decl].name.span),
            Subject::At(span) => Some(span),
            Subject::BuiltIn => None,
        })
    }

    /// The bodies of a class, or the declarations of a member, most specific first. From a
    /// declaration, those that it binds or overrides, or itself if there are none.
    pub fn bound(&self, cursor: Span) -> Vec<Span> {
        let Some(name) = self.name_at(cursor) else { return Vec::new() };
        let table = self.table;
        let mut places: Vec<Span> = match name.subject {
            Subject::Class(class) => {
                let bodies = table.classes[class].mixins.iter().map(|it| it.body);
                bodies.rev().map(|it| table.bodies[it].name.span).collect()
            }
            Subject::Decl(decl) => {
                let decls = self.merged(self.receiver_class(name, decl), decl).into_iter();
                decls.rev().map(|it| table.decls[it].name.span).collect()
            }
            Subject::At(span) => vec![span],
            Subject::BuiltIn => Vec::new(),
        };
        if places.len() > 1 {
            places.retain(|&it| it != name.span);
        }
        distinct(places)
    }

    /// Every other body of a class or member, in any family: those above it and those below it.
    /// The bodies of subclasses count too.
    pub fn bodies(&self, cursor: Span) -> Vec<Span> {
        let Some(name) = self.name_at(cursor) else { return Vec::new() };
        let table = self.table;
        let mut places: Vec<Span> = match name.subject {
            Subject::Class(class) => {
                let heirs =
                    table.descendants(class).into_iter().flat_map(|it| table.own_bodies(it));
                let bodies = self.all_bindings(class).into_iter().chain(heirs);
                bodies.flat_map(|it| &table.bodies[it].parts).map(|it| it.name.span).collect()
            }
            Subject::Decl(decl) => self.all_declarations(decl).into_iter().collect(),
            Subject::At(span) => vec![span],
            Subject::BuiltIn => Vec::new(),
        };
        places.sort();
        places.dedup();
        if places.len() > 1 {
            places.retain(|&it| it != name.span);
        }
        places
    }

    /// The class, enum or interface of a variable or field, or of a method's result.
    pub fn type_definition(&mut self, cursor: Span) -> Option<Span> {
        let name = self.name_at(cursor)?;
        let mut ty = match name.subject {
            Subject::Class(class) => return Some(self.class_place(class)),
            Subject::Decl(decl) => match self.table.decls[decl].kind {
                DeclKind::Field { .. } => name.ty.unwrap_or_else(|| self.types.field_type(decl)),
                DeclKind::Method(_) => self.result(decl, name.ty),
                _ => return Some(self.table.decls[decl].name.span),
            },
            Subject::At(_) | Subject::BuiltIn => name.ty?,
        };
        loop {
            match self.types.kind(ty) {
                Kind::Array(element) | Kind::List(element) | Kind::Map(_, element) => ty = element,
                Kind::Enum(decl)
                | Kind::Extern(decl)
                | Kind::Interface(Shape::Interface(decl), _) => {
                    return Some(self.table.decls[decl].name.span);
                }
                _ => {
                    let class = self.types.class_of(ty).filter(|&it| it != ClassId::ROOT)?;
                    return Some(self.class_place(class));
                }
            }
        }
    }

    pub fn references(&self, cursor: Span, with_declarations: bool) -> Vec<Span> {
        let Some(name) = self.name_at(cursor) else { return Vec::new() };
        let table = self.table;
        // An unnamed constructor is reached through the name of its class.
        let subject = |name: &Name| match name.subject {
            Subject::Decl(decl)
                if table.bodies[table.decls[decl].body].constructor == Some(decl) =>
            {
                Subject::Class(table.bodies[table.decls[decl].body].class)
            }
            other => other,
        };
        let wanted = subject(&name);
        let declared: FxHashSet<Span> = match wanted {
            Subject::Class(class) => {
                self.all_bindings(class).into_iter().map(|it| table.bodies[it].name.span).collect()
            }
            Subject::Decl(decl) => self.all_declarations(decl),
            Subject::At(span) => FxHashSet::from_iter([span]),
            Subject::BuiltIn => return Vec::new(),
        };
        let is_same = |it: &&Name| match subject(it) {
            Subject::Class(class) => declared.contains(&self.class_place(class)),
            Subject::Decl(decl) => declared.contains(&table.decls[decl].name.span),
            Subject::At(span) => declared.contains(&span),
            Subject::BuiltIn => false,
        };
        let names = self.names.iter().filter(|it| with_declarations || !it.is_declaration);
        names.filter(is_same).map(|it| it.span).collect()
    }

    /// The result of a method, as a call on the receiver sees it.
    pub(super) fn result(&mut self, method: DeclId, receiver: Option<Ty>) -> Ty {
        let signature = self.types.signature(method);
        match receiver.filter(|&it| self.types.class_of(it).is_some()) {
            Some(receiver) => {
                let path = self.types.some(receiver);
                self.types.seen_from(&signature, path).result
            }
            None => signature.result,
        }
    }

    /// The class in which a use sees a member.
    pub(super) fn receiver_class(&self, name: Name, decl: DeclId) -> ClassId {
        let it = &self.table.decls[decl];
        let receiver = name.ty.filter(|_| matches!(it.kind, DeclKind::Method(_)));
        let class = receiver.and_then(|ty| self.types.class_of(ty));
        let class = class.filter(|&class| self.table.position(class, it.body).is_some());
        class.unwrap_or(self.table.bodies[it.body].class)
    }

    /// The declarations that are one member with `decl` in a class, least specific first.
    pub(super) fn merged(&self, class: ClassId, decl: DeclId) -> Vec<DeclId> {
        let table = self.table;
        if !matches!(table.decls[decl].kind, DeclKind::Constructor(_)) {
            return table.with_group(class, decl, <[DeclId]>::to_vec);
        }
        let mut bound: Vec<DeclId> =
            table.bound_constructors(class, table.maker_name(decl)).collect();
        bound.reverse();
        if bound.contains(&decl) { bound } else { vec![decl] }
    }

    fn class_place(&self, class: ClassId) -> Span {
        self.table.bodies[self.table.classes[class].anchor()].name.span
    }

    /// The bodies that share a class with a binding of this one, or with an adopted copy of one.
    fn all_bindings(&self, class: ClassId) -> FxHashSet<BodyId> {
        let table = self.table;
        let originals = |bodies: &[BodyId]| bodies.iter().map(|&it| table.original(it)).collect();
        let own: FxHashSet<BodyId> = originals(&table.classes[class].bindings);
        let meets =
            |bindings: &&Vec<BodyId>| bindings.iter().any(|&it| own.contains(&table.original(it)));
        table
            .classes
            .iter()
            .map(|it| &it.bindings)
            .filter(meets)
            .flat_map(|it| originals(it))
            .collect()
    }

    /// The names of the declarations that some class merges with this one, or with one below it.
    fn all_declarations(&self, decl: DeclId) -> FxHashSet<Span> {
        let table = self.table;
        let class_of = |decl: DeclId| table.bodies[table.decls[decl].body].class;
        let place = |decl: DeclId| table.decls[decl].name.span;
        let below: FxHashSet<Span> =
            self.merged(class_of(decl), decl).into_iter().map(place).collect();
        let mut all = below.clone();
        let mut seen = FxHashSet::default();
        // Adopted copies have the places of their originals.
        for start in table.decls.ids().filter(|&it| below.contains(&place(it))) {
            if !seen.contains(&start) {
                for class in table.descendants(class_of(start)) {
                    seen.extend(self.merged(class, start));
                }
            }
        }
        all.extend(seen.into_iter().map(place));
        all
    }
}

fn distinct(mut places: Vec<Span>) -> Vec<Span> {
    let mut seen = FxHashSet::default();
    places.retain(|&it| seen.insert(it));
    places
}
