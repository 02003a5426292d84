//! Decides the supertraits and impls of each class, so that rustc finds no cycle among the traits
//! and a long chain of extensions does not need an impl for every pair of its classes.

use rustc_hash::FxHashSet;

use crate::index::IdMap;
use crate::ir::surface::Surface;
use crate::ir::{ClassId, Program};

/// From this many generations on, a class gets most impls through a base, and a family's trait
/// stops narrowing its associated types: rustc's work on those grows with the cube of the chain.
const DEEP: usize = 32;

/// rustc expands a bound into all that it implies, and its work grows with the square of that.
/// A family's trait narrows its associated types only while they imply at most this many bounds.
const NARROWING_BUDGET: usize = 2000;

/// An estimate of the bounds that the trait of a class implies.
#[derive(Clone, Copy)]
struct Cost {
    /// On `Self`.
    traits: usize,
    /// On the associated types.
    inward: usize,
}

#[derive(Default)]
pub struct Position {
    /// The nested classes for which its trait declares associated types.
    pub declared: Vec<ClassId>,
    /// The associated types that its trait narrows, by their first bindings, each with its own class.
    pub narrowed: Vec<(ClassId, ClassId)>,
    /// The families whose associated types it or a supertrait narrows.
    projects: Vec<ClassId>,
    /// The bound that its trait puts on `Out`: its owner, or a base of that.
    pub family: Option<ClassId>,
    /// The classes whose traits its handle implements one by one, itself included.
    pub implements: Vec<ClassId>,
    /// The ancestor from whose handle it takes the other traits.
    pub base: Option<ClassId>,
    /// If its trait is taken from a base, the supertraits that cannot be.
    pub passed_on_with: Option<Vec<ClassId>>,
    /// The families that `Out` is known to belong to wherever its trait holds.
    pub known_families: Vec<ClassId>,
}

pub struct Hierarchy(IdMap<ClassId, Position>);

impl std::ops::Index<ClassId> for Hierarchy {
    type Output = Position;

    fn index(&self, class: ClassId) -> &Position {
        &self.0[class]
    }
}

struct Planner<'a> {
    program: &'a Program,
    surface: &'a Surface,
    positions: IdMap<ClassId, Position>,
    generations: IdMap<ClassId, usize>,
    /// Each class hangs under its parent of the most generations.
    heirs: IdMap<ClassId, Vec<ClassId>>,
    /// The traits that are nothing but supertraits and provided methods.
    simple: FxHashSet<ClassId>,
    passed_on: FxHashSet<ClassId>,
}

/// What the class at the end of a path down the tree of heirs inherits.
#[derive(Default)]
struct Lineage {
    has: FxHashSet<ClassId>,
    simple: Vec<ClassId>,
    others: Vec<ClassId>,
    /// Each class on the path, with the length of `simple` after it.
    path: Vec<(ClassId, usize)>,
}

impl Hierarchy {
    pub fn plan(program: &Program) -> Self {
        let surface = &program.surface;
        let mut planner = Planner {
            program,
            surface,
            positions: IdMap::default(),
            generations: IdMap::default(),
            heirs: IdMap::default(),
            simple: FxHashSet::default(),
            passed_on: FxHashSet::default(),
        };
        planner.hang_classes();
        planner.name_families();
        planner.list_impls(ClassId::ROOT, &mut Lineage::default());
        planner.pass_on();
        Self(planner.positions)
    }
}

impl Planner<'_> {
    fn owner(&self, class: ClassId) -> ClassId {
        self.program.classes[class].origin.owner
    }

    fn position(&mut self, class: ClassId) -> &mut Position {
        self.positions.or_default(class)
    }

    fn hang_classes(&mut self) {
        let generations = &mut self.generations;
        for &id in self.surface.order.iter().filter(|&&id| id != ClassId::ROOT) {
            let class = &self.surface.classes[id];
            // A further binding, which comes first, wins a tie: it shares more ancestors.
            let eldest =
                class.parents.iter().rev().copied().max_by_key(|parent| generations[*parent]);
            let generation = eldest.map_or(1, |parent| generations[parent] + 1);
            generations.insert(id, generation);
            self.heirs.or_default(eldest.unwrap_or(ClassId::ROOT)).push(id);
        }
    }

    /// A first binding bounds its `Out`, but only by a trait that is finished: one that depends on
    /// its own would be a cycle to rustc.
    fn name_families(&mut self) {
        let mut costs = IdMap::default();
        for &class in &self.surface.order {
            if class != ClassId::ROOT {
                self.finish(class, &mut costs);
            }
        }
    }

    fn finish(&mut self, id: ClassId, costs: &mut IdMap<ClassId, Cost>) {
        if costs.contains(id) {
            return;
        }
        let class = &self.surface.classes[id];
        let inherited = || class.nested.iter().filter(|it| it.first != [it.class]);
        for needed in class.parents.iter().copied().chain(inherited().map(|it| it.class)) {
            self.finish(needed, costs);
        }
        let parents = || class.parents.iter().map(|it| &self.positions[*it]);

        let inward: usize =
            inherited().map(|it| costs[it.class].traits + costs[it.class].inward).sum();
        let may_narrow = self.generations[id] <= DEEP && inward <= NARROWING_BUDGET;
        let narrowed = inherited()
            .filter(|_| may_narrow)
            .flat_map(|it| it.first.iter().map(|&first| (first, it.class)));
        let narrowed: Vec<_> =
            narrowed.filter(|&(first, member)| self.can_narrow(first, member)).collect();
        let own = narrowed.iter().map(|&(first, _)| self.owner(first));
        let projects = distinct(parents().flat_map(|it| &it.projects).copied().chain(own));

        let mut known = distinct(parents().flat_map(|it| &it.known_families).copied());
        let base = |family: &ClassId| self.surface.classes[*family].parents.first().copied();
        let owner = (class.keeps_family && class.is_first).then(|| self.owner(id));
        // A family that narrows would have all its bounds repeated for each member, in each
        // generation, and rustc cannot normalise them under `Out = ..`.
        let is_base = |it: &ClassId| costs.contains(*it) && self.positions[*it].projects.is_empty();
        let family =
            std::iter::successors(owner, base).find(is_base).filter(|it| !known.contains(it));
        known.extend(family);

        let above = || class.parents.iter().map(|it| costs[*it]);
        let traits = above().map(|it| it.traits).max().unwrap_or(3) + class.parents.len().max(1);
        let inward =
            if may_narrow { inward } else { above().map(|it| it.inward).max().unwrap_or(0) };
        costs.insert(id, Cost { traits, inward });
        let declared = class.nested.iter().filter(|it| it.first == [it.class]);
        let declared: Vec<_> = declared.map(|it| it.class).collect();
        if family.is_none() && narrowed.is_empty() && declared.is_empty() {
            self.simple.insert(id);
        }
        let position = Position {
            declared,
            narrowed,
            projects,
            family,
            known_families: known,
            ..Position::default()
        };
        self.positions.insert(id, position);
    }

    /// rustc finds the associated types of an associated type only through its declared bound, so
    /// the narrower bound must not speak of others.
    fn can_narrow(&self, first: ClassId, member: ClassId) -> bool {
        let firsts = || self.surface.classes[first].nested.iter().flat_map(|it| &it.first);
        self.positions[member]
            .projects
            .iter()
            .all(|&family| firsts().any(|&it| self.owner(it) == family))
    }

    fn list_impls(&mut self, class: ClassId, lineage: &mut Lineage) {
        let before = (lineage.simple.len(), lineage.others.len());
        if class != ClassId::ROOT {
            self.inherit(class, lineage);
        }
        lineage.path.push((class, lineage.simple.len()));
        // As in a Fenwick tree, a chain of `n` needs `n log n` impls and `log n` steps to find one.
        let generation = lineage.path.len() - 1;
        let base = if generation > DEEP { generation & (generation - 1) } else { 0 };
        let (base, taken) = lineage.path[base];
        let position = self.position(class);
        position.implements = [&lineage.others, &lineage.simple[taken..]].concat();
        if base != ClassId::ROOT {
            position.base = Some(base);
            self.passed_on.insert(base);
        }
        for heir in self.heirs.remove(class).unwrap_or_default() {
            self.list_impls(heir, lineage);
        }
        lineage.path.pop();
        for left in lineage.simple.drain(before.0..).chain(lineage.others.drain(before.1..)) {
            lineage.has.remove(&left);
        }
    }

    fn inherit(&self, class: ClassId, lineage: &mut Lineage) {
        if lineage.has.insert(class) {
            for &parent in &self.surface.classes[class].parents {
                self.inherit(parent, lineage);
            }
            let is_simple = self.simple.contains(&class);
            if is_simple { &mut lineage.simple } else { &mut lineage.others }.push(class);
        }
    }

    fn pass_on(&mut self) {
        for class in self.surface.order.iter().rev() {
            if self.passed_on.contains(class) {
                self.passed_on.extend(&self.surface.classes[*class].parents);
            }
        }
        for &class in &self.surface.order {
            if self.passed_on.contains(&class) && self.simple.contains(&class) {
                let mut needed = Vec::new();
                for parent in &self.surface.classes[class].parents {
                    match &self.positions[*parent].passed_on_with {
                        Some(theirs) => needed.extend(theirs),
                        None => needed.push(*parent),
                    }
                }
                needed.sort();
                needed.dedup();
                self.position(class).passed_on_with = Some(needed);
            }
        }
    }
}

fn distinct(classes: impl Iterator<Item = ClassId>) -> Vec<ClassId> {
    let mut classes: Vec<_> = classes.collect();
    classes.sort();
    classes.dedup();
    classes
}
