//! The rules on the bindings of one class: they agree in kind, and respect `final`, `abstract`,
//! `override` and access.

use super::*;

impl Builder<'_> {
    pub(super) fn check_bindings(&mut self) {
        let table = &self.table;
        let mut errors = Vec::new();
        for &class in &table.order {
            let mut report = |cause: Cause, error: &dyn Fn() -> Diagnostic| {
                if self.blame.is_new(table, class, cause) {
                    errors.push(error());
                }
            };
            let it = &table.classes[class];
            if let Some(&[lower, upper]) =
                it.bindings.windows(2).find(|it| table.kind(it[0]) != table.kind(it[1]))
            {
                report(Cause::Bodies(lower, upper), &|| table.kinds_differ(class, lower, upper));
            }
            if let Some((sealed, above)) = table.body_above_final(class) {
                report(Cause::Bodies(sealed, above), &|| table.final_class(class, sealed, above));
            }
            errors.extend(
                table.own_bodies(class).filter_map(|body| table.binding_fault(class, body)),
            );
        }
        errors.into_iter().for_each(|error| self.report(error));
    }
}

impl Table<'_> {
    fn kind(&self, body: BodyId) -> &'static str {
        match &self.bodies[body] {
            Body { is_package: true, .. } => "a package",
            Body { nesting: Nesting::Inner, .. } => "an inner class",
            _ => "a static class",
        }
    }

    fn kinds_differ(&self, class: ClassId, lower: BodyId, upper: BodyId) -> Diagnostic {
        let (name, was, is) = (self.class_name(class), self.kind(lower), self.kind(upper));
        let place = self.blamed_span(class);
        let mut error = Diagnostic::error(
            codes::KINDS_DIFFER,
            place,
            format!("`{name}` is both {was} and {is}"),
        )
        .also(self.bodies[lower].name.span, format!("{was} here"))
        .help("a further binding repeats `static` or `package`");
        if self.bodies[upper].name.span != place {
            error = error.also(self.bodies[upper].name.span, format!("{is} here"));
        }
        error
    }

    /// A final body, and a body that extends it or is bound over it.
    fn body_above_final(&self, class: ClassId) -> Option<(BodyId, BodyId)> {
        let it = &self.classes[class];
        let below = &it.bindings[..it.bindings.len() - 1];
        if it.is_final
            && let Some(at) = below.iter().position(|&it| self.bodies[it].is_final)
        {
            let above = it.bindings[at + 1..].iter().find(|&&above| !self.is_echo(class, above));
            return above.map(|&above| (it.bindings[at], above));
        }
        it.parents.iter().find_map(|parent| {
            let bindings = &self.classes[parent.class].bindings;
            let edge = parent.edge.filter(|_| self.classes[parent.class].is_final)?;
            let sealed = bindings.iter().find(|&&it| self.bodies[it].is_final)?;
            Some((*sealed, self.edges[edge].body))
        })
    }

    fn final_class(&self, class: ClassId, sealed: BodyId, above: BodyId) -> Diagnostic {
        let verb = if self.classes[class].bindings.contains(&sealed) {
            "further binds"
        } else {
            "extends"
        };
        let (name, sealed_name) = (self.class_name(class), self.body_name(self.original(sealed)));
        let place = self.blamed_span(class);
        let message = format!("`{name}` {verb} `{sealed_name}`, which is final");
        let error = Diagnostic::error(codes::FINAL_OVERRIDDEN, place, message)
            .also(self.bodies[sealed].name.span, "declared `final` here");
        let above = self.bodies[above].name.span;
        if above == place { error } else { error.also(above, "this body is put over it") }
    }

    fn binding_fault(&self, class: ClassId, body: BodyId) -> Option<Diagnostic> {
        let (it, name) = (&self.bodies[body], self.bodies[body].name.name);
        let mut below = self.classes[class]
            .bindings
            .iter()
            .take_while(|&&it| it != body)
            .map(|&it| &self.bodies[it]);
        let place = it.adoption.map_or(it.name.span, |adoption| adoption.span);
        let error = |code, message: String| Diagnostic::error(code, place, message);
        let container = &self.classes[self.classes[class].container];
        if it.says_override && self.classes[class].bindings[0] == body && !container.is_damaged {
            let inherited = container.nested.iter().filter(|&&it| it != class);
            let error = error(
                codes::NOTHING_OVERRIDDEN,
                format!("`{name}` further binds no inherited class"),
            );
            let error = error.help("remove `override` to declare a new class");
            return Some(did_you_mean(error, name, inherited.map(|&it| self.classes[it].key.name)));
        }
        if it.is_abstract
            && it.adoption.is_none()
            && !self.classes[class].is_abstract
            && let Some(concrete) = below.clone().find(|it| !it.is_abstract)
        {
            return Some(
                error(
                    codes::ABSTRACT_BINDING,
                    format!("an abstract binding of the concrete class `{name}`"),
                )
                .also(concrete.name.span, "concrete here, so inherited code may create it")
                .help("remove `abstract`"),
            );
        }
        if it.access == Access::Public {
            return None;
        }
        let wider = below.find(|lower| !it.access.covers(lower.access))?;
        let (was, is) = (wider.access.word(), it.access.word());
        Some(
            error(
                codes::NARROWED_ACCESS,
                format!("`{name}` is {was}, and cannot be bound as {is}"),
            )
            .also(wider.name.span, format!("{was} here"))
            .help(format!("make it {was}")),
        )
    }
}
