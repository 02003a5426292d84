//! Questions about classes that every later stage asks.

use std::iter::successors;

use super::*;
use crate::source::Span;

impl Table<'_> {
    pub fn nested(&self, class: ClassId, key: ClassKey) -> Option<ClassId> {
        let namesakes = self.classes[class].nested_by_name.get(&key.name)?;
        namesakes.iter().copied().find(|&it| self.classes[it].key == key)
    }

    pub fn mixin(&self, class: ClassId, body: BodyId) -> Option<Mixin> {
        self.position(class, body).map(|at| self.classes[class].mixins[at])
    }

    /// The class through which `class` inherits `ancestor`: what `^This` means in its code.
    pub fn container_for(&self, class: ClassId, ancestor: ClassId) -> Option<ClassId> {
        self.mixin(class, self.classes[ancestor].anchor()).map(|mixin| mixin.container)
    }

    /// Whether `class` is `ancestor`, or extends or further binds it in any number of steps.
    pub fn inherits(&self, mut class: ClassId, mut ancestor: ClassId) -> bool {
        while class != ancestor {
            let Some(container) = self.container_for(class, ancestor) else { return false };
            (class, ancestor) = (container, self.classes[ancestor].container);
        }
        true
    }

    /// Every class that inherits this one, itself included, sorted.
    pub fn descendants(&self, class: ClassId) -> Vec<ClassId> {
        let heirs = self.heirs.get_or_init(|| {
            let mut heirs: crate::index::IndexVec<ClassId, Vec<ClassId>> =
                self.classes.iter().map(|_| Vec::new()).collect();
            for (heir, it) in self.classes.entries() {
                it.parents.iter().for_each(|parent| heirs[parent.class].push(heir));
            }
            heirs
        });
        let mut found = reachable(class, |it| heirs[it].iter().copied());
        found.sort();
        found
    }

    /// Every class that this one inherits, itself first and the nearest next.
    pub fn ancestors(&self, class: ClassId) -> Vec<ClassId> {
        reachable(class, |it| self.classes[it].parents.iter().rev().map(|parent| parent.class))
    }

    /// The classes around this one, innermost first, without the root.
    pub fn containers(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        let outward = successors(Some(class), |&it| Some(self.classes[it].container));
        outward.skip(1).take_while(|&it| it != ClassId::ROOT)
    }

    /// The body and those around its text, out to the root. Adopted text is still top-level text.
    pub fn lexical_bodies(&self, body: BodyId) -> impl Iterator<Item = BodyId> {
        successors(Some(body), |&it| {
            let is_top_level = self.bodies[self.original(it)].nesting == Nesting::TopLevel;
            (it != BodyId::ROOT)
                .then(|| if is_top_level { BodyId::ROOT } else { self.bodies[it].parent })
        })
    }

    /// The written body that this one is, or is an adopted copy of.
    pub fn original(&self, body: BodyId) -> BodyId {
        self.bodies[body].adoption.map_or(body, |adoption| adoption.original)
    }

    pub fn is_adopted(&self, class: ClassId) -> bool {
        self.classes[class].bindings.iter().any(|&it| self.bodies[it].adoption.is_some())
    }

    /// Whether a class has this body only as a second copy of an adopted one. Such a copy brings
    /// no code, or it would override the further bindings of the first.
    pub fn is_echo(&self, class: ClassId, body: BodyId) -> bool {
        let Some(adoption) = self.bodies[body].adoption else { return false };
        let container = self.mixin(class, body).map(|it| it.container);
        let mut below = self.classes[class].mixins.iter().take_while(|it| it.body != body);
        below.any(|it| {
            let earlier = self.bodies[it.body].adoption;
            Some(it.container) == container
                && earlier.is_some_and(|it| it.original == adoption.original)
        })
    }

    /// The bodies written for exactly this class: none if it is implicit, two with an adoption.
    pub fn own_bodies(&self, class: ClassId) -> impl DoubleEndedIterator<Item = BodyId> {
        let bindings = &self.classes[class].bindings;
        let own = bindings.iter().rev().take_while(|&&it| self.bodies[it].class == class).count();
        bindings[bindings.len() - own..].iter().copied()
    }

    /// The body of the nearest written class: this one, or one around it.
    pub fn home(&self, class: ClassId) -> BodyId {
        let mut outward = [class].into_iter().chain(self.containers(class));
        outward.find_map(|it| self.own_bodies(it).next_back()).unwrap_or(BodyId::ROOT)
    }

    /// Where to report what goes wrong in a class.
    pub fn blamed_span(&self, class: ClassId) -> Span {
        let home = &self.bodies[self.home(class)];
        home.adoption.map_or(home.name.span, |adoption| adoption.span)
    }

    /// The absolute name, such as `Atlas.Town`.
    pub fn class_name(&self, class: ClassId) -> String {
        let outward = [class].into_iter().chain(self.containers(class));
        let mut names: Vec<&str> = outward.map(|it| self.classes[it].key.name.as_str()).collect();
        names.reverse();
        names.join(".")
    }

    pub fn body_name(&self, body: BodyId) -> String {
        self.class_name(self.bodies[body].class)
    }

    /// The name with its class, such as `Atlas.Town.linkTo`.
    pub fn decl_name(&self, decl: DeclId) -> String {
        match &self.decls[decl] {
            Decl { body: BodyId::ROOT, name, .. } => name.name.to_string(),
            Decl { body, name, .. } => format!("{}.{}", self.body_name(*body), name.name),
        }
    }
}

/// A breadth-first walk.
pub(super) fn reachable<Next: Iterator<Item = ClassId>>(
    start: ClassId,
    next: impl Fn(ClassId) -> Next,
) -> Vec<ClassId> {
    let mut seen = rustc_hash::FxHashSet::from_iter([start]);
    let mut found = vec![start];
    let mut at = 0;
    while let Some(&class) = found.get(at) {
        found.extend(next(class).filter(|&it| seen.insert(it)));
        at += 1;
    }
    found
}
