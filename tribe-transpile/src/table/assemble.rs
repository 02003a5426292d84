//! Finds every class, and the order of its bodies: vc's `Assemble`, with superclasses from other
//! families. Classes are assembled on demand, so a class that needs itself is a cycle.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::order::{Friction, merge};
use super::*;
use crate::index::IndexVec;
use crate::source::Span;

const MAX_CLASSES: usize = 250_000;
/// The most bodies in the orders of all classes together.
const MAX_MIXINS: usize = 30_000_000;

#[derive(Clone, Copy)]
pub enum TooManyClasses {
    Classes(Span),
    Mixins(Span),
    Copies(Span, usize),
}

impl TooManyClasses {
    pub fn diagnostic(self) -> Diagnostic {
        let (span, what) = match self {
            Self::Classes(span) => (span, format!("{MAX_CLASSES} classes, counting implicit ones")),
            Self::Mixins(span) => {
                (span, format!("{MAX_MIXINS} inherited bodies in all its classes"))
            }
            Self::Copies(span, most) => (span, format!("{most} adopted classes and members")),
        };
        Diagnostic::error(
            codes::TOO_MANY_CLASSES,
            span,
            format!("the program has more than {what}"),
        )
        .label("the limit is passed here")
        .note("a class has its own copy of every nested class that it inherits, at every depth")
    }
}

/// Refuses too many written classes before any work is spent on them.
pub fn count_written(program: &ast::Program) -> Result<(), TooManyClasses> {
    let mut members: Vec<&ast::Member> = program.files.iter().flat_map(|it| &it.members).collect();
    let (mut next, mut classes) = (0, 0);
    while let Some(&member) = members.get(next) {
        next += 1;
        if let ast::MemberKind::Class(class) = &member.kind {
            classes += 1;
            if classes > MAX_CLASSES {
                return Err(TooManyClasses::Classes(class.name.span));
            }
            members.extend(&class.members);
        }
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// Its bindings are known.
    Named,
    Assembling,
    /// Its bodies are in order, and its nested classes are named.
    Assembled,
}

crate::index::ids! { KeyId; }

#[derive(Default)]
pub struct Progress {
    states: IndexVec<ClassId, State>,
    /// The classes being assembled, each with the superclass that it waits for.
    waiting: Vec<(ClassId, Option<Span>)>,
    /// Each key, with the class that was last made for it.
    keys: IndexVec<KeyId, (ClassKey, Option<ClassId>)>,
    key_ids: FxHashMap<ClassKey, KeyId>,
    key_of: IndexVec<BodyId, Option<KeyId>>,
    /// Whether a body has an `extends` clause.
    extends: IndexVec<BodyId, bool>,
    has_edges: FxHashSet<BodyId>,
    mixins: usize,
    overflow: Option<TooManyClasses>,
}

impl Builder<'_> {
    pub(super) fn assemble_all(&mut self) -> Result<(), TooManyClasses> {
        let key = ClassKey { name: self.table.bodies[BodyId::ROOT].name.name, domain: None };
        self.progress.key_of = self.table.bodies.iter().map(|_| None).collect();
        let extends = |body: &Body| body.parts.iter().any(|part| !part.extends.is_empty());
        self.progress.extends = self.table.bodies.iter().map(extends).collect();
        self.new_class(key, ClassId::ROOT, BodyId::ROOT);
        let mut next = ClassId::ROOT;
        while next != self.table.classes.next_id() && !self.has_overflowed() {
            self.assemble(next);
            next.0 += 1;
        }
        self.progress.overflow.map_or(Ok(()), Err)
    }

    pub(super) fn has_overflowed(&self) -> bool {
        self.progress.overflow.is_some()
    }

    fn new_class(&mut self, key: ClassKey, container: ClassId, binding: BodyId) -> ClassId {
        let body = &self.table.bodies[binding];
        self.progress.states.push(State::Named);
        self.table.classes.push(Class {
            key,
            container,
            bindings: vec![binding],
            mixins: Vec::new(),
            positions: OnceCell::new(),
            parents: Vec::new(),
            nested: Vec::new(),
            nested_by_name: FxHashMap::default(),
            nesting: body.nesting,
            is_package: body.is_package,
            is_abstract: body.is_abstract,
            is_final: body.is_final,
            is_damaged: false,
            summary: Default::default(),
            has_private_edge: false,
            is_live: false,
            needed_by: None,
            may_be_inner: false,
        })
    }

    /// Makes sure that the class is assembled. False if it is waiting for the caller.
    pub(super) fn assemble(&mut self, class: ClassId) -> bool {
        match self.progress.states[class] {
            State::Assembled => return true,
            _ if self.has_overflowed() => return false,
            State::Assembling => {
                self.report_cycle(class);
                return false;
            }
            State::Named => self.progress.states[class] = State::Assembling,
        }
        self.progress.waiting.push((class, None));
        let mut parents = self.further_bound(class);
        let mixins = self.order_bodies(class, &mut parents);
        self.progress.waiting.pop();

        let table = &self.table;
        let is_damaged = parents.iter().any(|it| table.classes[it.class].is_damaged);
        let has_private_edge = parents.iter().any(|it| {
            table.classes[it.class].has_private_edge
                || it.edge.is_some_and(|edge| table.edges[edge].is_private)
        });
        self.progress.mixins += mixins.len();
        let it = &mut self.table.classes[class];
        it.is_damaged |= is_damaged;
        (it.mixins, it.parents, it.has_private_edge) = (mixins, parents, has_private_edge);
        let summary = self.summarise(class);
        let it = &mut self.table.classes[class];
        it.is_damaged |= summary.is_damaged;
        it.summary = summary;
        if summary.has_nested {
            self.name_nested(class);
        }
        self.progress.states[class] = State::Assembled;
        self.table.order.push(class);
        if self.progress.mixins > MAX_MIXINS {
            self.progress.overflow = Some(TooManyClasses::Mixins(self.table.blamed_span(class)));
        } else if self.table.classes.len() > MAX_CLASSES {
            self.progress.overflow = Some(TooManyClasses::Classes(self.table.blamed_span(class)));
        }
        true
    }

    /// FURTHER-BIND: the namesakes of the class in the parents of its container.
    fn further_bound(&mut self, class: ClassId) -> Vec<Parent> {
        let Class { key, container, .. } = self.table.classes[class];
        let families = self.table.classes[container].parents.iter();
        let mut bound: Vec<ClassId> =
            families.filter_map(|family| self.table.nested(family.class, key)).collect();
        bound.retain(|&parent| self.assemble(parent));
        bound.into_iter().map(|class| Parent { class, edge: None }).collect()
    }

    fn order_bodies(&mut self, class: ClassId, parents: &mut Vec<Parent>) -> Vec<Mixin> {
        let container = self.table.classes[class].container;
        let mut order: Vec<Mixin> = Vec::new();
        let mut friction = Friction::default();
        let mut merged: Vec<Vec<(ClassId, bool)>> = Vec::new();
        // A superclass from another family may bring a binding in a second time.
        let mut may_repeat = false;
        let bindings = self.table.classes[class].bindings.clone();
        for &binding in &bindings {
            let own = Mixin { body: binding, container, via: None };
            if !self.progress.extends[binding] && !may_repeat {
                order.push(own);
                continue;
            }
            let supers = self.superclasses(class, binding);
            // Merging what is already there, in the same order, changes nothing.
            let routes: Vec<_> =
                supers.iter().map(|&(it, edge)| (it, self.leaves_family(edge))).collect();
            let is_known = supers.is_empty() || !friction.is_reordered && merged.contains(&routes);

            if is_known && !may_repeat {
                order.push(own);
            } else {
                let mut inherited = Vec::new();
                for &(superclass, edge) in &supers {
                    // With room for the bindings, so that the order is not copied as it grows.
                    let theirs = &self.table.classes[superclass].mixins;
                    let mut bodies = Vec::with_capacity(theirs.len() + bindings.len());
                    bodies.extend_from_slice(theirs);
                    if self.leaves_family(edge) {
                        bodies.iter_mut().for_each(|mixin| mixin.via = Some(edge));
                    }
                    inherited = merge(inherited, bodies, &mut friction);
                }
                inherited = merge(inherited, vec![own], &mut friction);
                order = merge(order, inherited, &mut friction);
                may_repeat |= routes.iter().any(|&(_, leaves)| leaves);
                merged.push(routes);
            }
            for (superclass, edge) in supers {
                let is_public = |edge: EdgeId| !self.table.edges[edge].is_private;
                if !parents.iter().any(|it| it.class == superclass && it.edge.is_none_or(is_public))
                {
                    parents.push(Parent { class: superclass, edge: Some(edge) });
                }
            }
        }
        self.check_friction(class, &order, parents, &friction);
        order
    }

    fn leaves_family(&self, edge: EdgeId) -> bool {
        !self.table.edges[edge].target.is_sibling()
    }

    /// The superclasses that one binding names, as they are in the family of `class`.
    fn superclasses(&mut self, class: ClassId, binding: BodyId) -> Vec<(ClassId, EdgeId)> {
        if self.progress.has_edges.insert(binding) {
            self.resolve_edges(binding);
        }
        let mut supers = Vec::new();
        for edge in self.table.bodies[binding].edges.clone() {
            self.wait_at(self.table.edges[edge].span);
            let superclass = self.follow(class, edge).filter(|&it| self.assemble(it));
            match superclass.filter(|&it| self.is_finite(class, edge, it)) {
                Some(superclass) => supers.push((superclass, edge)),
                None => self.table.classes[class].is_damaged = true,
            }
        }
        supers
    }

    pub(super) fn wait_at(&mut self, span: Span) {
        if let Some((_, waits_at)) = self.progress.waiting.last_mut() {
            *waits_at = Some(span);
        }
    }

    fn follow(&mut self, class: ClassId, edge: EdgeId) -> Option<ClassId> {
        let (ups, keys) = match self.table.edges[edge].target.clone() {
            ClassPath::Absolute(class) => return Some(class),
            ClassPath::Relative { ups, keys } => (ups, keys),
        };
        let mut at = self.table.classes[class].container;
        let mut around = self.table.edges[edge].body;
        for _ in 0..ups {
            around = self.table.bodies[around].parent;
            at = self.table.mixin(at, around)?.container;
        }
        for key in keys {
            at = self.assemble(at).then(|| self.table.nested(at, key))??;
        }
        Some(at)
    }

    /// Classes nest without end only if an edge out of the family recurs among them.
    fn is_finite(&mut self, class: ClassId, edge: EdgeId, superclass: ClassId) -> bool {
        let table = &self.table;
        let Edge { body, span, .. } = table.edges[edge];
        if !self.leaves_family(edge) {
            return true;
        }
        let is_inherited = |&it: &BodyId| table.mixin(superclass, it).is_some();
        let enclosing = table.lexical_bodies(body).skip(1).find(is_inherited).or_else(|| {
            let mut containers = table.containers(class);
            let recurs =
                containers.any(|it| table.mixin(it, body).is_some_and(|it| it.via.is_none()));
            recurs.then_some(table.classes[superclass].anchor())
        });
        let Some(enclosing) = enclosing else { return true };
        let (name, enclosing) = (table.bodies[body].name.name, table.bodies[enclosing].name);
        let message = format!("`{name}` inherits `{}`, which encloses it", enclosing.name);
        let error = Diagnostic::error(codes::INHERITS_ENCLOSING, span, message)
            .also(enclosing.span, "the enclosing class")
            .note(format!("each `{name}` would have another `{name}` nested in it, without end"))
            .help(format!("declare `{name}` beside `{}`, not in it", enclosing.name));
        self.report(error);
        false
    }

    fn report_cycle(&mut self, class: ClassId) {
        let waiting = &self.progress.waiting;
        let start = waiting.iter().position(|&(it, _)| it == class).unwrap_or(0);
        let cycle = waiting[start..].to_vec();
        let mut spans: Vec<Span> = cycle.iter().filter_map(|&(_, span)| span).collect();
        let table = &self.table;
        // Blame a clause written in this family, or else the class that brings the clauses together.
        let written = cycle.iter().rev().find_map(|&(it, span)| {
            let mut extents = table.own_bodies(it).flat_map(|body| &table.bodies[body].extents);
            span.filter(|span| extents.any(|it| it.contains(*span)))
        });
        let name = table.class_name(class);
        let place = written.unwrap_or_else(|| table.blamed_span(class));
        let mut error =
            Diagnostic::error(codes::INHERITANCE_CYCLE, place, format!("`{name}` inherits itself"));
        for &(it, span) in cycle.iter().take(8) {
            if let Some(span) = span.filter(|&span| span != place) {
                error = error.also(span, format!("`{}` extends this", table.class_name(it)));
            }
        }
        if written.is_none() {
            error = error.label("the families composed here order these classes both ways");
        } else if cycle.len() == 1 && table.classes[class].container != ClassId::ROOT {
            error = error
                .help("a class that repeats an inherited name binds it further with no `extends`");
        }
        spans.sort();
        let family = table.classes[class].container;
        if spans.is_empty() || self.blame.is_new(table, family, Cause::Clauses(spans)) {
            self.report(error);
        }
    }

    fn check_friction(
        &mut self,
        class: ClassId,
        order: &[Mixin],
        parents: &[Parent],
        friction: &Friction,
    ) {
        let table = &self.table;
        let (name, place) = (|| table.class_name(class), || table.blamed_span(class));
        let inherits = |it: ClassId| parents.iter().any(|parent| table.inherits(parent.class, it));
        let mut errors = Vec::new();
        if let Some((one, other)) = friction.split
            && self.blame.is_new_by(class, Cause::Bodies(one.body, one.body), inherits)
        {
            let body = table.bodies[one.body].name;
            let (one, other) = (table.class_name(one.container), table.class_name(other.container));
            let message =
                format!("`{}` inherits `{}` from both `{one}` and `{other}`", name(), body.name);
            errors.push(
                Diagnostic::error(codes::TWO_CONTAINERS, place(), message)
                    .also(body.span, "`^This` in this body would have two meanings")
                    .help("take all superclasses that share a body from one family"),
            );
        }
        if friction.is_reordered
            && let Some((heir, ancestor)) = table.inversion(class, order)
            && self.blame.is_new_by(class, Cause::Bodies(heir, ancestor), inherits)
        {
            let (heir_name, ancestor_name) = (table.body_name(heir), table.body_name(ancestor));
            let message = format!("the superclasses of `{}` have no consistent order", name());
            errors.push(
                Diagnostic::error(codes::INCONSISTENT_ORDER, place(), message)
                    .label(format!("this would rank `{ancestor_name}` above `{heir_name}`"))
                    .also(
                        table.bodies[heir].name.span,
                        format!("written to inherit `{ancestor_name}`"),
                    )
                    .help("list shared superclasses in the same order in every `extends`"),
            );
        }
        errors.into_iter().for_each(|error| self.report(error));
    }

    /// DEF-PROG and DEF-INH: a class has the nested classes of all its bodies.
    fn name_nested(&mut self, class: ClassId) {
        for at in 0..self.table.classes[class].mixins.len() {
            let around = self.table.classes[class].mixins[at].body;
            for at in 0..self.table.bodies[around].nested.len() {
                let body = self.table.bodies[around].nested[at];
                let known = self.progress.key_of[body];
                let key = known.unwrap_or_else(|| self.new_key(class, body));
                let nested = self.bind(class, key, body);
                // The first class to have a body is the one that it is written in.
                if known.is_none() {
                    self.table.bodies[body].class = nested;
                }
            }
        }
    }

    fn new_key(&mut self, container: ClassId, body: BodyId) -> KeyId {
        let key = self.choose_key(container, body);
        let Progress { keys, key_ids, key_of, .. } = &mut self.progress;
        *key_of[body].insert(*key_ids.entry(key).or_insert_with(|| keys.push((key, None))))
    }

    /// Adds a binding to the nested class with this key, which the first binding creates.
    fn bind(&mut self, container: ClassId, id: KeyId, body: BodyId) -> ClassId {
        let (key, latest) = self.progress.keys[id];
        if let Some(nested) = latest.filter(|&it| self.table.classes[it].container == container) {
            let (it, binding) = (&mut self.table.classes[nested], &self.table.bodies[body]);
            it.bindings.push(body);
            it.is_abstract &= binding.is_abstract;
            it.is_final |= binding.is_final;
            return nested;
        }
        let nested = self.new_class(key, container, body);
        let it = &mut self.table.classes[container];
        it.nested.push(nested);
        it.nested_by_name.entry(key.name).or_default().push(nested);
        *self.progress.keys[id].1.insert(nested)
    }

    /// A body further binds an inherited namesake only if it can see it.
    fn choose_key(&self, container: ClassId, body: BodyId) -> ClassKey {
        let Body { name, parent, .. } = self.table.bodies[body];
        let site = Site { body: parent, file: name.span.file };
        match self.table.find_class(container, name.name, site) {
            Found::Visible(inherited) if parent != BodyId::ROOT => {
                self.table.classes[inherited].key
            }
            _ => ClassKey { name: name.name, domain: self.table.body_domain(body) },
        }
    }
}

impl Table<'_> {
    /// A body, and one that it was written to inherit but that this order puts above it.
    fn inversion(&self, class: ClassId, order: &[Mixin]) -> Option<(BodyId, BodyId)> {
        let positions: FxHashMap<BodyId, usize> =
            order.iter().enumerate().map(|(at, mixin)| (mixin.body, at)).collect();
        order.iter().enumerate().find_map(|(at, heir)| {
            let own = self.bodies[heir.body].class;
            let below = self.classes[own].mixins.iter().take_while(|it| it.body != heir.body);
            let mut below = below.filter(|_| own != class);
            let above = below.find(|it| positions.get(&it.body).is_some_and(|&it| it > at))?;
            Some((heir.body, above.body))
        })
    }
}
