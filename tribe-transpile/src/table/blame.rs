//! A fault of one class recurs in all that inherit it. This keeps it to the class that causes it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::*;
use crate::diagnostics::Code;
use crate::source::Span;

/// What goes wrong together.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Cause {
    Bodies(BodyId, BodyId),
    Decls(DeclId, DeclId),
    Clauses(Vec<Span>),
}

#[derive(Default)]
pub struct Blame {
    classes: FxHashMap<Cause, Vec<ClassId>>,
    places: FxHashSet<(Code, Span, String)>,
}

impl Blame {
    /// Whether no class that this one inherits has the same fault. Ask in the table's order.
    pub fn is_new(&mut self, table: &Table, class: ClassId, cause: Cause) -> bool {
        self.is_new_by(class, cause, |it| table.inherits(class, it))
    }

    pub(super) fn is_new_by(
        &mut self,
        class: ClassId,
        cause: Cause,
        inherits: impl Fn(ClassId) -> bool,
    ) -> bool {
        let blamed = self.classes.entry(cause).or_default();
        let is_new = !blamed.iter().any(|&it| inherits(it));
        if is_new {
            blamed.push(class);
        }
        is_new
    }

    pub(super) fn is_first_at(&mut self, error: &Diagnostic) -> bool {
        self.places.insert((error.code, error.primary.span, error.message.clone()))
    }
}
