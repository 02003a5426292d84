//! Run-time class ids. A class and its further bindings are numbered together, and then its
//! subclasses, so that the objects of a static class fall in a few ranges of ids.

use super::builder::ClassUse;
use crate::index::{Id, IndexVec};
use crate::ir::{self, ClassId};
use crate::symbol::Symbol;

/// A set of run-time class ids, as ascending inclusive ranges that do not touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct IdRanges(pub Vec<(u32, u32)>);

impl IdRanges {
    pub fn union(mut ranges: Vec<(u32, u32)>) -> Self {
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self(ranges)
    }

    pub fn of(ids: impl IntoIterator<Item = u32>) -> Self {
        Self::union(ids.into_iter().map(|id| (id, id)).collect())
    }

    pub fn ids(&self) -> impl Iterator<Item = u32> {
        self.0.iter().flat_map(|&(first, last)| first..=last)
    }

    /// The first id and the last.
    pub fn bounds(&self) -> Option<(u32, u32)> {
        Some((self.0.first()?.0, self.0.last()?.1))
    }

    /// How many ids there are from the first to the last, gaps included.
    pub fn span(&self) -> u32 {
        self.bounds().map_or(0, |(first, last)| last - first + 1)
    }

    pub fn covers(&self, other: &Self) -> bool {
        other.0.iter().all(|&(first, last)| {
            let at = self.0.partition_point(|range| range.1 < last);
            self.0.get(at).is_some_and(|range| range.0 <= first)
        })
    }

    pub fn count(&self) -> u32 {
        self.0.iter().map(|(first, last)| last - first + 1).sum()
    }
}

pub struct Classes {
    uses: IndexVec<ClassId, ClassUse>,
    /// `None` for a class that is neither instantiated nor a value.
    ids: IndexVec<ClassId, Option<u32>>,
    /// By run-time id. The instantiated ones come first.
    pub numbered: Vec<ClassId>,
    pub instantiated: u32,
    objects: IndexVec<ClassId, IdRanges>,
    all_objects: IdRanges,
}

/// A class that this one further binds.
pub fn further_bound(program: &ir::Program, class: ClassId) -> Option<ClassId> {
    let ir::Class { origin, parents, .. } = &program.classes[class];
    parents.iter().copied().find(|&parent| program.classes[parent].origin.name == origin.name)
}

/// The classes of the program in the order of their ids.
fn order(program: &ir::Program) -> Vec<ClassId> {
    let mut children = vec![Vec::new(); program.classes.len()];
    let mut stack = Vec::new();
    for (id, class) in program.classes.entries() {
        match (further_bound(program, id), class.parents.first()) {
            (Some(earlier), _) => children[earlier.index()].push((0, id)),
            (None, Some(parent)) => children[parent.index()].push((1, id)),
            (None, None) => stack.push(id),
        }
    }
    stack.reverse();
    let mut order = Vec::new();
    while let Some(class) = stack.pop() {
        order.push(class);
        children[class.index()].sort_unstable();
        stack.extend(children[class.index()].iter().rev().map(|&(_, child)| child));
    }
    order
}

impl Classes {
    pub fn number(
        program: &ir::Program,
        uses: IndexVec<ClassId, ClassUse>,
        globals: ClassId,
    ) -> Self {
        let mut made_up: Vec<_> = uses.ids().skip(globals.index() + 1).collect();
        made_up.sort_by_key(|&class| uses[class].group);
        let mut numbered: Vec<_> =
            [globals].into_iter().chain(order(program)).chain(made_up).collect();
        numbered.retain(|&class| uses[class].is_value);
        numbered.sort_by_key(|&class| !uses[class].is_instantiated);
        let instantiated = numbered.partition_point(|&class| uses[class].is_instantiated) as u32;
        let mut ids: IndexVec<ClassId, _> = uses.ids().map(|_| None).collect();
        for (id, &class) in (0..).zip(&numbered) {
            ids[class] = Some(id);
        }
        let all_objects = IdRanges(vec![(0, instantiated - 1)]);
        let objects = IndexVec::default();
        let mut classes = Self { uses, ids, numbered, instantiated, objects, all_objects };
        classes.objects = classes.gather_objects(program);
        classes
    }

    /// Passes each class's ids up to its parents, once all its children have reported.
    fn gather_objects(&self, program: &ir::Program) -> IndexVec<ClassId, IdRanges> {
        let parents = |class: ClassId| match class.index() < program.classes.len() {
            true => &program.classes[class].parents[..],
            false => &[],
        };
        let mut objects: IndexVec<ClassId, _> =
            self.uses.ids().map(|class| IdRanges::of(self.object_id(class))).collect();
        let mut waiting = vec![0; objects.len()];
        self.uses.ids().flat_map(parents).for_each(|parent| waiting[parent.index()] += 1);
        let mut ready: Vec<_> =
            self.uses.ids().filter(|class| waiting[class.index()] == 0).collect();
        while let Some(class) = ready.pop() {
            let own = IdRanges::union(std::mem::take(&mut objects[class].0));
            for &parent in parents(class) {
                objects[parent].0.extend(&own.0);
                waiting[parent.index()] -= 1;
                if waiting[parent.index()] == 0 {
                    ready.push(parent);
                }
            }
            objects[class] = own;
        }
        objects
    }

    /// The id of a class that can be a value.
    pub fn id(&self, class: ClassId) -> Option<u32> {
        self.ids[class]
    }

    /// The id of a class that is instantiated.
    pub fn object_id(&self, class: ClassId) -> Option<u32> {
        self.ids[class].filter(|&id| id < self.instantiated)
    }

    /// The classes that an object of a static class can have.
    pub fn objects(&self, class: Option<ClassId>) -> &IdRanges {
        class.map_or(&self.all_objects, |class| &self.objects[class])
    }

    /// The names from the outermost class down to this one. The root has none.
    pub fn path(&self, mut class: ClassId) -> Vec<Symbol> {
        let mut path = Vec::new();
        while class != ClassId::ROOT {
            path.push(self.uses[class].name);
            class = self.uses[class].owner;
        }
        path.reverse();
        path
    }
}
