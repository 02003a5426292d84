//! A class whose code can run has a body for every method, hidden ones included.

use super::*;

/// How many missing methods one error shows.
const SHOWN: usize = 5;

impl Class<'_, '_> {
    pub(super) fn check_complete(&mut self) {
        let (table, class) = (self.table, &self.table.classes[self.id]);
        let must_be_complete = |it: &table::Class| it.is_live || it.is_package && it.is_in_use();
        if !must_be_complete(class) || class.is_damaged {
            return;
        }
        let bodies = match self.base.filter(|&it| must_be_complete(&table.classes[it])) {
            Some(_) => self.new_bodies.clone(),
            None => class.mixins.iter().map(|it| it.body).collect(),
        };
        let mut missing: Vec<DeclId> = Vec::new();
        for &decl in bodies.iter().flat_map(|&it| &table.bodies[it].decls) {
            let is_missing = table.decls[decl].is_abstract()
                && table.implementation(self.id, decl, None).is_none();
            // The table has reported a method with neither a body nor `abstract`.
            if is_missing && table.decls[decl].says_abstract {
                let root = table.root_decl(self.id, decl);
                if !missing.contains(&root) && self.is_new_fault(root, root) {
                    missing.push(root);
                }
            }
        }
        if !missing.is_empty() {
            let error = self.incomplete(&missing);
            self.cx.report(error);
        }
    }

    fn incomplete(&mut self, missing: &[DeclId]) -> Diagnostic {
        let (table, class) = (self.table, &self.table.classes[self.id]);
        let names: Vec<String> = missing
            .iter()
            .take(SHOWN)
            .map(|&it| format!("`{}`", table.decls[it].name.name))
            .collect();
        let more = if missing.len() > SHOWN {
            format!(" and {} more", missing.len() - SHOWN)
        } else {
            String::new()
        };
        let name = table.class_name(self.id);
        let message = format!("`{name}` has no body for {}{more}", names.join(", "));
        // In an abstract class, the fault is that of the class that brings it into use.
        let user = [self.id]
            .into_iter()
            .chain(table.containers(self.id))
            .find_map(|it| table.classes[it].needed_by);
        let mut error = Diagnostic::error(
            table::codes::INCOMPLETE_CLASS,
            table.blamed_span(user.unwrap_or(self.id)),
            message,
        );
        for &decl in missing.iter().take(SHOWN) {
            error = error.also(table.decls[decl].name.span, "declared abstract here");
        }
        if let Some(user) = user {
            return error
                .note(format!(
                    "`{}` extends a class of the same family, whose code may use `{name}`",
                    table.class_name(user)
                ))
                .help("extend the class in a family that is complete");
        }
        let (first, short) = (missing[0], table.decls[missing[0]].name.name);
        let mut method = self.cx.types.show_decl(first);
        let groups = table.groups(self.id, Namespace::Method, short);
        if groups.iter().any(|it| it.is_hidden && it.decls.contains(&first)) {
            method =
                method.replacen(&format!(" {short}("), &format!(" {}(", table.decl_name(first)), 1);
        }
        // Only a class that no earlier binding made concrete can be abstract.
        let is_new = |it: &ClassId| {
            let mut inherited = table.classes[*it]
                .bindings
                .iter()
                .map(|&it| &table.bodies[it])
                .filter(|body| body.class != *it);
            table.own_bodies(*it).next().is_some() && inherited.all(|it| it.is_abstract)
        };
        let may_be_abstract = [self.id].into_iter().chain(table.containers(self.id)).find(is_new);
        let or_abstract = may_be_abstract
            .map_or(String::new(), |it| format!(", or make `{}` abstract", table.class_name(it)));
        if table.own_bodies(self.id).next().is_some() {
            return error.help(format!("add `{method} {{ .. }}`{or_abstract}"));
        }
        let (class, family) = (class.key.name, table.class_name(class.container));
        error.label(format!("`{name}` is inherited here")).help(format!(
            "bind `{class}` in `{family}` and give it `{method} {{ .. }}`{or_abstract}"
        ))
    }
}
