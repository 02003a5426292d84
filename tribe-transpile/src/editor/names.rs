//! What each written name means: the checker's uses, with the names that only the table resolves.

use super::Editor;
use crate::source::Span;
use crate::syntax::ast::{self, MemberKind};
use crate::table::{BodyId, ClassId, DeclId, DeclKind, Found, Namespace, Qualifier, Site, Table};
use crate::types::{Target, Ty, Use};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Subject {
    Class(ClassId),
    Decl(DeclId),
    /// A local, parameter, type variable, enum constant or interface method, by its declaration.
    At(Span),
    BuiltIn,
}

#[derive(Clone, Copy)]
pub(super) struct Name {
    pub span: Span,
    pub subject: Subject,
    /// Its type at this place; for a method, that of the receiver.
    pub ty: Option<Ty>,
    pub is_declaration: bool,
}

pub(super) fn collect(table: &Table, uses: &[Use]) -> Vec<Name> {
    let mut names = declarations(table);
    let mention = |span, subject| Name { span, subject, ty: None, is_declaration: false };
    names.extend(table.named_classes.iter().map(|it| mention(it.0, Subject::Class(it.1))));
    for (body, it) in table.bodies.entries() {
        if let Some(adoption) = it.adoption.filter(|adoption| adoption.adopter == it.parent) {
            let original = table.bodies[adoption.original].class;
            names.push(mention(adoption.span, Subject::Class(original)));
        }
        for hide in &it.hides {
            let hidden = hidden_member(table, body, hide.owner, hide.name);
            names.extend(hidden.map(|decl| mention(hide.name.span, Subject::Decl(decl))));
        }
    }
    // A body may be checked more than once, and the last time is the one that counts.
    names.extend(uses.iter().rev().filter_map(|it| {
        let subject = match it.target {
            Target::Class(class) => Subject::Class(class),
            Target::Decl(decl) => Subject::Decl(decl),
            Target::At(span) => Subject::At(span),
            Target::BuiltIn => Subject::BuiltIn,
            Target::After { .. } => return None,
        };
        let is_declaration = subject == Subject::At(it.span);
        Some(Name { span: it.span, subject, ty: Some(it.ty), is_declaration })
    }));
    names.retain(|it| it.span.start < it.span.end);
    names.sort_by_key(|it| it.span);
    names.dedup_by_key(|it| it.span);
    names
}

fn declarations(table: &Table) -> Vec<Name> {
    let mut names = Vec::new();
    let mut add =
        |span, subject| names.push(Name { span, subject, ty: None, is_declaration: true });
    for body in table.bodies.iter().filter(|it| it.adoption.is_none()) {
        body.parts.iter().for_each(|part| add(part.name.span, Subject::Class(body.class)));
        for &decl in &body.decls {
            let it = &table.decls[decl];
            if !matches!(it.kind, DeclKind::Invalid) {
                add(it.name.span, Subject::Decl(decl));
            }
            let methods = interface_methods(it.kind).map(|(method, _)| method.name);
            for inner in it.constants().iter().map(|it| it.name).chain(methods) {
                add(inner.span, Subject::At(inner.span));
            }
        }
    }
    names
}

/// The methods written in an interface, with their doc comments.
pub(super) fn interface_methods<'a>(
    kind: DeclKind<'a>,
) -> impl Iterator<Item = (&'a ast::Method, &'a [String])> {
    let members = if let DeclKind::Interface(it) = kind { &it.members[..] } else { &[] };
    members.iter().filter_map(|member| match &member.kind {
        MemberKind::Method(method) => Some((method, &member.docs[..])),
        _ => None,
    })
}

fn hidden_member(
    table: &Table,
    body: BodyId,
    owner: Qualifier,
    name: ast::Ident,
) -> Option<DeclId> {
    let searched: Vec<ClassId> = match owner {
        Qualifier::Class(owner) => vec![owner],
        _ => table.classes[table.bodies[body].class].parents.iter().map(|it| it.class).collect(),
    };
    let site = Site { body, file: name.span.file };
    let places =
        searched.iter().rev().flat_map(|&it| [(it, Namespace::Method), (it, Namespace::Value)]);
    places.into_iter().find_map(|(class, space)| {
        match table.find_member(class, space, name.name, site) {
            Found::Visible(decl) => Some(decl),
            _ => None,
        }
    })
}

impl Editor<'_, '_> {
    /// The name that the cursor is in, or just after.
    pub(super) fn name_at(&self, cursor: Span) -> Option<Name> {
        let place = (cursor.file, cursor.start);
        let before = self.names.partition_point(|it| (it.span.file, it.span.start) <= place);
        self.names[..before].last().copied().filter(|it| it.span.contains(cursor))
    }

    /// The member whose text holds a place.
    pub(super) fn decl_around(&self, place: Span) -> Option<DeclId> {
        let mut decls = self.table.decls.entries();
        decls.find(|(_, it)| it.extent.contains(place)).map(|(decl, _)| decl)
    }
}
