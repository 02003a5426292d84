//! What any body of a class has. A class takes this from its parents, which saves a walk over all
//! its bodies for each question.

use super::*;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Summary {
    pub is_damaged: bool,
    pub has_nested: bool,
    pub has_constructor: bool,
    pub has_broken_constructor: bool,
}

impl Summary {
    fn of(body: &Body) -> Self {
        Self {
            is_damaged: body.is_damaged,
            has_nested: !body.nested.is_empty(),
            has_constructor: body.constructor.is_some(),
            has_broken_constructor: body.has_broken_constructor,
        }
    }

    fn with(self, other: Self) -> Self {
        Self {
            is_damaged: self.is_damaged | other.is_damaged,
            has_nested: self.has_nested | other.has_nested,
            has_constructor: self.has_constructor | other.has_constructor,
            has_broken_constructor: self.has_broken_constructor | other.has_broken_constructor,
        }
    }
}

impl Builder<'_> {
    /// The class must have its bodies and its parents.
    pub(super) fn summarise(&self, class: ClassId) -> Summary {
        let (table, it) = (&self.table, &self.table.classes[class]);
        let of = |body: BodyId| Summary::of(&table.bodies[body]);
        let walk =
            || it.mixins.iter().map(|it| of(it.body)).fold(Summary::default(), Summary::with);
        // After a cycle, a class may have bodies that come from none of its parents.
        if !self.errors.is_empty() {
            return walk();
        }
        let inherited = it.parents.iter().map(|parent| table.classes[parent.class].summary);
        let summary = inherited
            .chain(table.own_bodies(class).map(of))
            .fold(Summary::default(), Summary::with);
        debug_assert!(summary == walk() || self.has_overflowed());
        summary
    }
}
