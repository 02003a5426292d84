//! The rules on whole classes (Tribe Figure 10), for implicit classes too. What holds in a class
//! holds in all that inherit it, so each class checks only what it adds to its largest parent.

mod complete;
mod constructors;
mod meet;

pub use constructors::ConstructorEffects;
use rustc_hash::FxHashSet;

use super::*;
use crate::index::IndexVec;
use crate::source::Span;
use crate::table::{Access, Blame, Cause};
use crate::types::Scope;

/// One class, as its rules see it.
struct Class<'c, 'a> {
    cx: &'c mut Checker<'a>,
    table: &'a Table<'a>,
    id: ClassId,
    /// The parent that has already been checked with all bodies but the new ones.
    base: Option<ClassId>,
    new_bodies: Vec<BodyId>,
    /// Where they stand in the order.
    new_positions: Vec<usize>,
    faults: &'c mut Faults,
}

#[derive(Default)]
struct Faults {
    blame: Blame,
    /// Declarations that are wrong where they are written, and so are compared with no others.
    decls: FxHashSet<DeclId>,
    /// Each constructor that has been said to skip another.
    skips: FxHashSet<(DeclId, DeclId)>,
}

impl Checker<'_> {
    pub(super) fn check_classes(&mut self) {
        let table = self.table;
        let mut faults = Faults::default();
        // Internal namesakes first merge in a class that sees them, which may add no body.
        let has_internal = |body: &table::Body| {
            body.decls.iter().any(|&it| table.decls[it].access == Access::Internal)
        };
        let always_new = table.bodies.iter().map(has_internal).collect();
        for &id in table.order.iter().filter(|&&it| it != ClassId::ROOT) {
            let (base, new_positions) = additions(table, id, &always_new);
            let new_bodies =
                new_positions.iter().map(|&at| table.classes[id].mixins[at].body).collect();
            self.types.site = table.body_site(table.home(id));
            self.types.here = table.blamed_span(id);
            let mut class =
                Class { cx: self, table, id, base, new_bodies, new_positions, faults: &mut faults };
            class.check_members();
            class.check_constructors();
            class.check_complete();
            class.check_implements();
        }
    }
}

/// The largest parent whose order the class keeps, and the positions of the bodies beyond it.
fn additions(
    table: &Table,
    class: ClassId,
    always_new: &IndexVec<BodyId, bool>,
) -> (Option<ClassId>, Vec<usize>) {
    let it = &table.classes[class];
    let positions = || 0..it.mixins.len();
    if let Some(base) =
        it.parents.iter().map(|it| it.class).max_by_key(|&it| table.classes[it].mixins.len())
    {
        let mut old = table.classes[base].mixins.iter().map(|it| it.body).peekable();
        let mut is_new = |body: BodyId| old.next_if_eq(&body).is_none() || always_new[body];
        let new = positions().filter(|&at| is_new(it.mixins[at].body)).collect();
        if old.peek().is_none() {
            return (Some(base), new);
        }
    }
    (None, positions().collect())
}

impl Class<'_, '_> {
    fn is_own(&self, decl: DeclId) -> bool {
        let body = &self.table.bodies[self.table.decls[decl].body];
        body.class == self.id && body.adoption.is_none()
    }

    /// A fault in a declaration of this class is reported there, any other on the class.
    fn place(&self, decl: DeclId) -> Span {
        if self.is_own(decl) {
            self.table.decls[decl].name.span
        } else {
            self.table.blamed_span(self.id)
        }
    }

    fn is_new_fault(&mut self, lower: DeclId, upper: DeclId) -> bool {
        self.faults.blame.is_new(self.table, self.id, Cause::Decls(lower, upper))
    }

    fn check_implements(&mut self) {
        let table = self.table;
        for body in table.own_bodies(self.id).filter(|&it| table.bodies[it].adoption.is_none()) {
            for written in table.bodies[body].parts.iter().flat_map(|it| &it.implements) {
                let types = &mut self.cx.types;
                let mut scope = Scope::new(table::Site { body, file: written.span.file }, false);
                let (interface, this) = (types.resolve(&mut scope, written), types.this(self.id));
                let error = match types.kind(interface) {
                    Kind::Error => continue,
                    Kind::Interface(..) if !table.bodies[body].is_package => match types
                        .converts(this, interface)
                    {
                        Ok(()) => continue,
                        Err(misfit) => code::mismatch(types, written.span, this, interface, misfit),
                    },
                    _ => {
                        let message = "only a class implements, and only an interface";
                        let help = format!("to inherit, write `extends {}`", types.show(interface));
                        Diagnostic::error(crate::types::codes::BAD_INTERFACE, written.span, message)
                            .help(help)
                    }
                };
                self.cx.report(error);
            }
        }
    }
}
