//! Members that meet in a class agree in kind and type, and results only narrow.

use super::*;
use crate::table::{Found, codes, did_you_mean};

impl Class<'_, '_> {
    pub(super) fn check_members(&mut self) {
        let table = self.table;
        let new_bodies: FxHashSet<BodyId> = self.new_bodies.iter().copied().collect();
        let mut seen = FxHashSet::default();
        for body in self.new_bodies.clone() {
            for &decl in &table.bodies[body].decls {
                let (namespace, name) =
                    (table.decls[decl].namespace(), table.decls[decl].name.name);
                if table.bodies[body].class == self.id && table.decls[decl].body == body {
                    self.check_own(decl);
                }
                if namespace == Namespace::Value {
                    self.check_class_name(name);
                }
                let may_meet =
                    namespace != Namespace::Maker && table.namesakes(namespace, name).len() > 1;
                if may_meet && seen.insert((namespace, name)) {
                    for group in table.groups_near(self.id, namespace, name, &self.new_positions) {
                        self.check_group(group, &new_bodies);
                    }
                }
            }
            for &nested in &table.bodies[body].nested {
                self.check_class_name(table.bodies[nested].name.name);
            }
        }
    }

    /// `override` overrides something, and no override narrows access.
    fn check_own(&mut self, decl: DeclId) {
        let (table, it) = (self.table, &self.table.decls[decl]);
        let name = it.name.name;
        if it.namespace() == Namespace::Maker || !it.says_override && it.access == Access::Public {
            return;
        }
        let group = table.with_group(self.id, decl, <[DeclId]>::to_vec);
        let below = &group[..group.iter().position(|&it| it == decl).unwrap_or(0)];
        if let Some(&wider) =
            below.iter().find(|&&lower| !it.access.covers(table.decls[lower].access))
        {
            let error = self.narrowed(decl, table.decls[wider].access, Some(wider));
            self.cx.report(error);
        }
        let is_plain =
            matches!(it.owner, table::Qualifier::None) && matches!(it.kind, DeclKind::Method(_));
        if it.says_override && below.is_empty() && is_plain && !table.classes[self.id].is_damaged {
            let error = Diagnostic::error(
                codes::NOTHING_OVERRIDDEN,
                self.place(decl),
                format!("`{name}` overrides nothing"),
            );
            let mut error = error.help("remove `override` to declare a new method");
            for group in
                table.groups(self.id, Namespace::Method, name).iter().filter(|it| it.last() != decl)
            {
                let other = &table.decls[group.last()];
                let why = if group.is_hidden { "hidden" } else { other.access.word() };
                error = error.also(other.name.span, format!("this one is {why}"));
            }
            self.cx.report(did_you_mean(
                error,
                name,
                table.member_names(self.id, Namespace::Method),
            ));
        }
    }

    pub(super) fn narrowed(&self, decl: DeclId, was: Access, wider: Option<DeclId>) -> Diagnostic {
        let (it, was) = (&self.table.decls[decl], was.word());
        let message = format!(
            "`{}` is {was}, and cannot be overridden as {}",
            it.name.name,
            it.access.word()
        );
        let error = Diagnostic::error(codes::NARROWED_ACCESS, self.place(decl), message)
            .help(format!("make it {was}"));
        wider.into_iter().fold(error, |error, it| {
            error.also(self.table.decls[it].name.span, format!("{was} here"))
        })
    }

    /// A class and a field share their names, since either may be a step of a type.
    fn check_class_name(&mut self, name: Symbol) {
        let (table, site) = (self.table, self.cx.types.site);
        if table.namesakes(Namespace::Value, name).is_empty() {
            return;
        }
        let Found::Visible(class) = table.find_class(self.id, name, site) else { return };
        let Found::Visible(decl) = table.find_member(self.id, Namespace::Value, name, site) else {
            return;
        };
        let (body, it) = (&table.bodies[table.classes[class].anchor()], &table.decls[decl]);
        let is_apart = body.access == Access::Private || it.access == Access::Private;
        if is_apart || matches!(it.kind, DeclKind::Invalid) || !self.is_new_fault(decl, decl) {
            return;
        }
        let is_own_class = table.bodies[body.parent].class == self.id;
        let place = if is_own_class { body.name.span } else { self.place(decl) };
        let message = format!(
            "the {} `{name}` has the name of a class in `{}`",
            it.noun(),
            table.class_name(self.id)
        );
        let mut error =
            Diagnostic::error(codes::MEMBERS_CLASH, place, message).help("rename one of them");
        for (span, noun) in [(body.name.span, "class"), (it.name.span, it.noun())] {
            error = if span == place { error } else { error.also(span, format!("the {noun}")) };
        }
        self.cx.report(error);
    }

    fn check_group(&mut self, mut decls: Vec<DeclId>, new_bodies: &FxHashSet<BodyId>) {
        let table = self.table;
        if decls.iter().any(|&it| matches!(table.decls[it].kind, DeclKind::Invalid)) {
            return;
        }
        decls.retain(|it| !self.faults.decls.contains(it));
        let is_new =
            |pair: &&[DeclId]| pair.iter().any(|&it| new_bodies.contains(&table.decls[it].body));
        for pair in decls.windows(2).filter(is_new) {
            if let Some(what) = self.disagreement(pair[0], pair[1]) {
                return self.report_clash(pair[0], pair[1], what);
            }
        }
        let Some(&first) = decls.first() else { return };
        let (running, promises): (Vec<DeclId>, Vec<DeclId>) =
            decls.iter().partition(|&&it| table.is_implementation(self.id, it));
        let sealed = decls.iter().position(|&it| {
            table.decls[it].is_final && table.decls[it].namespace() == Namespace::Method
        });
        if let Some(at) = sealed
            && let Some(&above) =
                decls[at + 1..].iter().find(|&&it| self.is_own(it) || running.contains(&it))
        {
            return self.report_final(decls[at], above);
        }
        if table.decls[first].is_static || table.decls[first].namespace() != Namespace::Method {
            return;
        }
        let mut pairs: Vec<(DeclId, DeclId)> =
            running.windows(2).filter(is_new).map(|it| (it[1], it[0])).collect();
        pairs.extend(
            running.last().into_iter().flat_map(|&top| promises.iter().map(move |&it| (top, it))),
        );
        // An abstract override narrows too, where it is written.
        if let Some((&last, below)) =
            decls.split_last().filter(|it| running.is_empty() && self.is_own(*it.0))
        {
            pairs.extend(below.iter().map(|&it| (last, it)));
        }
        if let Some((gives, promised)) =
            pairs.into_iter().find(|&(gives, promised)| !self.narrows(gives, promised))
        {
            self.report_result(gives, promised);
        }
    }

    /// What keeps two declarations from being one member.
    fn disagreement(&mut self, lower: DeclId, upper: DeclId) -> Option<&'static str> {
        let (a, b) = (&self.table.decls[lower], &self.table.decls[upper]);
        let types = &mut self.cx.types;
        match (a.kind, b.kind) {
            (DeclKind::Field { .. }, DeclKind::Field { .. })
            | (DeclKind::Method(_), DeclKind::Method(_))
                if a.is_static || b.is_static =>
            {
                (a.is_static != b.is_static).then_some("only one is static")
            }
            (DeclKind::Field { .. }, DeclKind::Field { .. }) if a.is_final != b.is_final => {
                Some("only one is final")
            }
            (DeclKind::Field { .. }, DeclKind::Field { .. }) => {
                let this = types.this(self.id);
                let (a, b) = (types.field_type_for(lower, this), types.field_type_for(upper, this));
                (!types.is_same(a, b)).then_some("their types differ")
            }
            (DeclKind::Method(_), DeclKind::Method(_)) => match self.results(lower, upper) {
                None => Some("their parameters differ"),
                Some((a, b)) => {
                    let is_unknown = a == Ty::ERROR || b == Ty::ERROR;
                    let is_alike =
                        is_unknown || link::is_alike(&self.cx.erase(a), &self.cx.erase(b));
                    (!is_alike).then_some("their results differ")
                }
            },
            (DeclKind::Interface(_), DeclKind::Interface(_))
                if self.table.is_echo(self.id, b.body) =>
            {
                None
            }
            _ if a.noun() == b.noun() => Some("only classes can be further bound"),
            _ => Some("they are different kinds of member"),
        }
    }

    /// The results of two methods or constructors in the same terms, if their parameters agree.
    pub(super) fn results(
        &mut self,
        a: impl Into<Option<DeclId>>,
        b: impl Into<Option<DeclId>>,
    ) -> Option<(Ty, Ty)> {
        self.cx.results_in(self.id, a.into(), b.into())
    }

    fn narrows(&mut self, gives: DeclId, promised: DeclId) -> bool {
        self.results(gives, promised).is_none_or(|(given, promised)| {
            let types = &mut self.cx.types;
            let site = std::mem::replace(&mut types.site, self.table.decl_site(gives));
            let narrows = types.is_subtype(given, promised);
            types.site = site;
            narrows || types.is_subtype(given, promised)
        })
    }

    /// An error that shows two declarations, or nothing if a parent has reported them.
    fn two_places(
        &mut self,
        code: crate::diagnostics::Code,
        lower: DeclId,
        upper: DeclId,
        message: String,
    ) -> Option<Diagnostic> {
        let blamed = if self.is_own(lower) { lower } else { upper };
        if self.is_own(blamed) {
            self.faults.decls.insert(blamed);
        }
        if !self.is_new_fault(lower, upper) {
            return None;
        }
        let mut error = Diagnostic::error(code, self.place(blamed), message);
        if !self.is_own(blamed) {
            error = error.label(format!("they meet in `{}`", self.table.class_name(self.id)));
        }
        for decl in [lower, upper] {
            let (span, text) =
                (self.table.decls[decl].name.span, format!("`{}`", self.cx.types.show_decl(decl)));
            error =
                if span == error.primary.span { error.label(text) } else { error.also(span, text) };
        }
        Some(error)
    }

    fn report_clash(&mut self, lower: DeclId, upper: DeclId, what: &str) {
        let (a, b) = (self.table.decl_name(lower), self.table.decl_name(upper));
        let message = format!("`{b}` clashes with `{a}`: {what}");
        let Some(mut error) = self.two_places(codes::MEMBERS_CLASH, lower, upper, message) else {
            return;
        };
        if what.contains("parameters") {
            error =
                error.note("Tribe has no overloading, and an override keeps its parameter types");
        }
        let (a, b) = (&self.table.decls[lower], &self.table.decls[upper]);
        let can_hide =
            |it: &table::Decl| matches!(it.kind, DeclKind::Field { .. } | DeclKind::Method(_));
        let help = match b.owner {
            table::Qualifier::None if can_hide(a) || can_hide(b) => self.hide_line(lower, upper),
            table::Qualifier::None => "rename one of them".to_owned(),
            _ => "give it the signature of the method that it overrides".to_owned(),
        };
        self.cx.report(error.help(help));
    }

    fn hide_line(&self, lower: DeclId, upper: DeclId) -> String {
        let table = self.table;
        let hidden = table.decl_name(if self.is_own(lower) { upper } else { lower });
        let class = table.classes[self.id].key.name;
        if table.own_bodies(self.id).any(|it| table.bodies[it].adoption.is_none()) {
            return format!("if they are unrelated, write `hide {hidden};` in `{class}`");
        }
        let keyword = match table.classes[self.id] {
            table::Class { is_package: true, .. } => "package",
            table::Class { nesting: table::Nesting::Inner, .. } => "class",
            _ => "static class",
        };
        let family = table.class_name(table.classes[self.id].container);
        format!(
            "if they are unrelated, write `{keyword} {class} {{ hide {hidden}; }}` in `{family}`"
        )
    }

    fn report_final(&mut self, sealed: DeclId, above: DeclId) {
        let message = format!(
            "`{}` is final, and `{}` overrides it",
            self.table.decl_name(sealed),
            self.table.decl_name(above)
        );
        if let Some(error) = self.two_places(codes::FINAL_OVERRIDDEN, sealed, above, message) {
            self.cx.report(error.help("remove `final`, or give the new method another name"));
        }
    }

    fn report_result(&mut self, gives: DeclId, promised: DeclId) {
        let (a, b) = (self.table.decl_name(gives), self.table.decl_name(promised));
        let message = format!("the result of `{a}` does not fit that of `{b}`");
        let Some(error) = self.two_places(codes::RESULT_TOO_WIDE, promised, gives, message) else {
            return;
        };
        let help = if self.is_own(gives) {
            "give it the same result, or a subtype".to_owned()
        } else if self.table.decls[promised].is_abstract() {
            "override it here with a body that has the narrower result".to_owned()
        } else if self.narrows(promised, gives) {
            format!(
                "list the superclasses so that `{b}` ranks higher; {}",
                self.hide_line(gives, promised)
            )
        } else {
            self.hide_line(gives, promised)
        };
        self.cx.report(
            error.note(format!("a caller of `{b}`, or a `super` call, may reach `{a}`")).help(help),
        );
    }
}

impl Checker<'_> {
    /// The results of two signatures in one class, if they have the same parameters there.
    pub(in crate::check) fn results_in(
        &mut self,
        class: ClassId,
        a: Option<DeclId>,
        b: Option<DeclId>,
    ) -> Option<(Ty, Ty)> {
        let types = &mut self.types;
        let (a, b, this) = (types.constructor_of(a), types.constructor_of(b), types.this(class));
        let a = types.seen_from(&a, this);
        types.result_like(&b, this, &a).map(|result| (a.result, result))
    }
}
