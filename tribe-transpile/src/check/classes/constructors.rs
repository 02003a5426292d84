//! Further bindings keep the signatures of constructors and makers, so that `new` works in every
//! family. A constructor that skips another gets a warning if fields stay unset.

use super::*;
use crate::table::codes;

/// What a constructor does, as far as the warning needs it.
#[derive(Default)]
pub struct ConstructorEffects {
    /// The fields of `this` that it assigns.
    pub sets: Vec<DeclId>,
    /// What its `super(..)` and `super::name(..)` calls mean.
    pub calls: Vec<DeclId>,
}

impl Class<'_, '_> {
    pub(super) fn check_constructors(&mut self) {
        let (table, class) = (self.table, &self.table.classes[self.id]);
        if table.has_broken_constructor(self.id) {
            return;
        }
        let own = table.constructor(self.id);
        let bound = class
            .parents
            .iter()
            .filter(|it| it.edge.is_none())
            .map(|it| table.constructor(it.class));
        let adopted = table.own_bodies(self.id).rev().nth(1).map(|it| {
            table.constructor(table.bodies[table.original(it)].class).map(|it| self.copy_of(it))
        });
        let earlier: Vec<Option<DeclId>> = bound.chain(adopted).collect();
        if earlier.into_iter().all(|earlier| self.keeps_signature(earlier, own)) {
            own.inspect(|&own| self.check_skipped(own));
        }
        for body in self.new_bodies.clone().into_iter().filter(|it| class.bindings.contains(it)) {
            for name in table.bodies[body].decls.iter().filter_map(|&it| table.maker_name(it)) {
                let makers: Vec<DeclId> = table.bound_constructors(self.id, Some(name)).collect();
                for (at, &upper) in makers.iter().enumerate() {
                    // A private maker replaces none, but may not take the name of one that it sees.
                    let meets = |it: DeclId| {
                        table.replaces_maker(upper, it)
                            || self.is_own(upper) && table.sees_decl(table.decl_site(upper), it)
                    };
                    if let Some(&lower) = makers[at + 1..].iter().find(|&&it| meets(it)) {
                        self.keeps_signature(Some(lower), Some(upper));
                    }
                }
            }
        }
    }

    /// The adopted copy, in this class, of a top-level class's constructor.
    fn copy_of(&self, constructor: DeclId) -> DeclId {
        let table = self.table;
        let mut bodies = table.classes[self.id].mixins.iter().rev().map(|it| it.body);
        let copy = bodies.find(|&it| table.original(it) == table.decls[constructor].body);
        copy.and_then(|it| table.bodies[it].constructor).unwrap_or(constructor)
    }

    fn keeps_signature(&mut self, earlier: Option<DeclId>, own: Option<DeclId>) -> bool {
        let table = self.table;
        let Some(own) = own.filter(|&it| Some(it) != earlier) else { return true };
        if self.results(earlier, own).is_some() {
            let was = earlier.map_or(Access::Public, |it| table.decls[it].access);
            if self.is_own(own) && !table.decls[own].access.covers(was) {
                let error = self.narrowed(own, was, earlier);
                self.cx.report(error);
            }
            return true;
        }
        let is_known =
            [earlier, Some(own)].iter().flatten().any(|it| self.faults.decls.contains(it));
        if self.is_own(own) {
            self.faults.decls.insert(own);
        }
        if is_known || !self.is_new_fault(earlier.unwrap_or(own), own) {
            return false;
        }
        let types = &mut self.cx.types;
        let (before, now) = (types.constructor_of(earlier), types.signature(own));
        let (before, now) = (types.show_params(&before), types.show_params(&now));
        let (name, noun) = (table.class_name(self.id), table.decls[own].noun());
        let message = format!(
            "the {noun} of `{name}` takes `{now}`, but an earlier binding takes `{before}`"
        );
        let mut error = Diagnostic::error(codes::CONSTRUCTORS_DIFFER, self.place(own), message)
            .note("inherited code creates this class with the earlier arguments")
            .help(format!(
                "declare it with `{before}`; a `maker` with a new name can take other arguments"
            ));
        if let Some(earlier) = earlier {
            error = error.also(table.decls[earlier].name.span, "the earlier one");
        } else {
            let first = table.bodies[table.classes[self.id].bindings[0]].name.span;
            error = error.also(first, "this binding has the empty constructor");
        }
        if !self.is_own(own) {
            error = error.also(table.decls[own].name.span, "it takes this one now");
        }
        self.cx.report(error);
        false
    }

    fn check_skipped(&mut self, first: DeclId) {
        let table = self.table;
        let has_constructor = |&body: &BodyId| table.bodies[body].constructor.is_some();
        if !self.new_bodies.iter().any(has_constructor) || self.faults.decls.contains(&first) {
            return;
        }
        let effects = &self.cx.constructors;
        let mut run = vec![first];
        let mut is_run = FxHashSet::from_iter([first]);
        let mut at = 0;
        while let Some(&constructor) = run.get(at) {
            let calls = effects.get(&constructor).into_iter().flat_map(|it| &it.calls);
            let next =
                calls.map(|&it| table.next_constructor(self.id, table.decls[constructor].body, it));
            run.extend(next.filter(|&it| is_run.insert(it)));
            at += 1;
        }
        let sets = |it: DeclId| {
            effects
                .get(&it)
                .into_iter()
                .flat_map(|it| &it.sets)
                .map(|&it| table.root_decl(self.id, it))
        };
        let set: FxHashSet<DeclId> = run.iter().flat_map(|&it| sets(it)).collect();
        let all = table.classes[self.id]
            .mixins
            .iter()
            .rev()
            .filter_map(|it| table.bodies[it.body].constructor);
        let mut skipped =
            all.filter(|&it| !is_run.contains(&it) && table.is_implementation(self.id, it));
        let Some((skipped, field)) =
            skipped.find_map(|it| Some((it, sets(it).find(|it| !set.contains(it))?)))
        else {
            return;
        };
        let last = run[run.len() - 1];
        // An implicit class runs the written constructors of its family, which have had their warning.
        let is_known = !self.faults.skips.insert((last, skipped)) && !self.is_own(last);
        if is_known || !self.is_new_fault(skipped, field) {
            return;
        }
        let (field, name) = (table.decls[field].name.name, table.class_name(self.id));
        let message = format!("`new {name}` skips the constructor that sets `{field}`");
        let warning = Diagnostic::warning(codes::SKIPPED_CONSTRUCTOR, self.place(last), message)
            .also(table.decls[skipped].name.span, "this one does not run")
            .help(format!("call `super(..)`, or set `{field}` in the constructor that runs"));
        self.cx.report(warning);
    }
}
