//! Resolves and checks `hide` lines and qualified overrides.

use super::*;
use crate::syntax::ast::Ident;

impl<'a> Builder<'a> {
    pub(super) fn resolve_hiding(&mut self) {
        for body in self.table.bodies.ids() {
            for at in 0..self.table.bodies[body].hides.len() {
                let owner = self.table.bodies[body].hides[at].owner;
                self.table.bodies[body].hides[at].owner = self.resolve_qualifier(body, owner);
            }
        }
        for decl in self.table.decls.ids() {
            let Decl { body, owner, .. } = self.table.decls[decl];
            self.table.decls[decl].owner = self.resolve_qualifier(body, owner);
        }
        let table = &self.table;
        let hides = table.bodies.entries().flat_map(|(body, it)| {
            let both = &[Namespace::Value, Namespace::Method];
            it.hides
                .iter()
                .filter_map(move |it| table.missing_target(body, it.owner, it.name, both))
        });
        let qualified = table.decls.iter().filter(|it| matches!(it.owner, Qualifier::Class(_)));
        let overrides = qualified.filter_map(|it| {
            table.missing_target(it.body, it.owner, it.name, &[Namespace::Method])
        });
        let errors: Vec<Diagnostic> = hides.chain(overrides).collect();
        errors.into_iter().for_each(|error| self.report(error));
    }

    fn resolve_qualifier(&mut self, body: BodyId, owner: Qualifier<'a>) -> Qualifier<'a> {
        let Qualifier::Written(ty) = owner else { return owner };
        let Some(mut named) = self.qualifying_class(body, ty) else { return owner };
        let table = &self.table;
        let class = table.bodies[body].class;
        if table.bodies[body].adoption.is_some() && !table.inherits(class, named) {
            let original = table.classes[named].anchor();
            let mut copies = table.classes[class].mixins.iter().map(|it| it.body);
            let copy = copies.find(|&it| table.original(it) == original);
            named = copy.map_or(named, |it| table.bodies[it].class);
        }
        if named != class && table.inherits(class, named) {
            return Qualifier::Class(named);
        }
        if !table.classes[class].is_damaged {
            let (class, named) = (table.class_name(class), table.class_name(named));
            let message = format!("`{named}` is not a class that `{class}` inherits");
            self.report(Diagnostic::error(codes::BAD_HIDE, ty.span, message));
        }
        owner
    }
}

impl Table<'_> {
    fn missing_target(
        &self,
        body: BodyId,
        owner: Qualifier,
        name: Ident,
        spaces: &[Namespace],
    ) -> Option<Diagnostic> {
        let class = self.bodies[body].class;
        let site = Site { body, file: name.span.file };
        let (searched, subject): (Vec<ClassId>, _) = match owner {
            Qualifier::Written(_) => return None,
            Qualifier::Class(owner) => (vec![owner], format!("`{}` has", self.class_name(owner))),
            Qualifier::None => {
                let parents = self.classes[class].parents.iter().map(|it| it.class);
                (parents.collect(), format!("`{}` inherits", self.class_name(class)))
            }
        };
        let places =
            || searched.iter().flat_map(|&class| spaces.iter().map(move |&space| (class, space)));
        let mut denied = None;
        for (class, space) in places() {
            match self.find_member(class, space, name.name, site) {
                Found::Visible(_) => return None,
                Found::Denied(decl) => denied = Some(self.denied_decl(name.span, decl)),
                Found::Missing => {}
            }
        }
        let mut adopted = self.own_bodies(class).take_while(|&it| it != body);
        let is_adopted = adopted
            .any(|it| spaces.iter().any(|&space| !self.declared(it, space, name.name).is_empty()));
        if is_adopted || self.classes[class].is_damaged {
            return None;
        }
        denied.or_else(|| {
            let what = if spaces.len() == 1 { "method" } else { "field or method" };
            let message = format!("{subject} no {what} `{}`", name.name);
            if matches!(self.find_class(class, name.name, site), Found::Visible(_)) {
                return Some(
                    Diagnostic::error(codes::BAD_HIDE, name.span, message)
                        .note("a class cannot be hidden"),
                );
            }
            let names = places().flat_map(|(class, space)| self.member_names(class, space));
            Some(did_you_mean(
                Diagnostic::error(codes::BAD_HIDE, name.span, message),
                name.name,
                names,
            ))
        })
    }
}
