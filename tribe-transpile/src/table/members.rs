//! Which declarations are one member of a class. Namesakes merge unless privacy or `hide` keeps
//! them apart, and what has merged in a class stays merged in all that inherit it.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::*;
use crate::symbol::Symbol;

/// The declarations of one member.
#[derive(Clone, Debug)]
pub struct Group {
    /// Least specific first. Never empty.
    pub decls: Vec<DeclId>,
    /// `hide` has taken it out of the class's names.
    pub is_hidden: bool,
}

impl Group {
    pub fn first(&self) -> DeclId {
        self.decls[0]
    }

    pub fn last(&self) -> DeclId {
        self.decls[self.decls.len() - 1]
    }
}

impl Table<'_> {
    pub fn declared(&self, body: BodyId, namespace: Namespace, name: Symbol) -> &[DeclId] {
        self.bodies[body].by_name.get(&(namespace, name)).map_or(&[], Vec::as_slice)
    }

    /// Whether privacy or `hide` may give this name several meanings in one class.
    pub fn is_irregular(&self, name: Symbol) -> bool {
        self.irregular_names.contains(&name)
    }

    /// Every declaration of a name in the program, in no order.
    pub fn namesakes(&self, namespace: Namespace, name: Symbol) -> &[(BodyId, DeclId)] {
        let namesakes = self.namesakes.get_or_init(|| {
            let mut namesakes: FxHashMap<_, Vec<_>> = FxHashMap::default();
            for (body, it) in self.bodies.entries() {
                for (&key, decls) in &it.by_name {
                    namesakes
                        .entry(key)
                        .or_default()
                        .extend(decls.iter().map(|&decl| (body, decl)));
                }
            }
            namesakes
        });
        namesakes.get(&(namespace, name)).map_or(&[], Vec::as_slice)
    }

    /// Whether all namesakes merge, and are so many that a scan of the class soon meets one.
    /// Questions about the ends of such a member need no list of it, which keeps long chains of
    /// extensions from taking quadratic time.
    fn is_common(&self, class: ClassId, namespace: Namespace, name: Symbol) -> bool {
        self.classes[class].mixins.len() <= 4 * self.namesakes(namespace, name).len()
            && !self.irregular_names.contains(&name)
    }

    fn scan(
        &self,
        mixins: &[Mixin],
        namespace: Namespace,
        name: Symbol,
    ) -> impl DoubleEndedIterator<Item = DeclId> {
        mixins.iter().flat_map(move |it| self.declared(it.body, namespace, name)).copied()
    }

    /// The declarations of a name in a class, least specific first.
    fn decls_named(&self, class: ClassId, namespace: Namespace, name: Symbol) -> Vec<DeclId> {
        let (bodies, namesakes) = (&self.classes[class].mixins, self.namesakes(namespace, name));
        if bodies.len() <= 4 * namesakes.len() {
            return self.scan(bodies, namespace, name).collect();
        }
        let placed = |&(body, decl): &(BodyId, DeclId)| Some((self.position(class, body)?, decl));
        let mut found: Vec<(usize, DeclId)> = namesakes.iter().filter_map(placed).collect();
        found.sort();
        found.into_iter().map(|it| it.1).collect()
    }

    /// As much of each member of this name as decides whether some new bodies fit into a class:
    /// their declarations, those around them as far as the next implementation, and the top one.
    /// The positions of the new bodies are in rising order.
    pub fn groups_near(
        &self,
        class: ClassId,
        namespace: Namespace,
        name: Symbol,
        new: &[usize],
    ) -> Vec<Vec<DeclId>> {
        let mixins = &self.classes[class].mixins;
        if mixins.len() <= 4 * new.len() || !self.is_common(class, namespace, name) {
            return self
                .fresh_groups(class, namespace, name)
                .into_iter()
                .map(|it| it.decls)
                .collect();
        }
        let declared = |at: usize| self.declared(mixins[at].body, namespace, name);
        let mut near = Vec::new();
        let mut scan = |positions: &mut dyn Iterator<Item = usize>| {
            for at in positions.filter(|&at| !declared(at).is_empty()) {
                near.push(at);
                if declared(at).iter().any(|&it| self.is_implementation(class, it)) {
                    break;
                }
            }
        };
        for &at in new.iter().filter(|&&at| !declared(at).is_empty()) {
            scan(&mut (0..at).rev());
            scan(&mut (at..=at));
            scan(&mut (at + 1..mixins.len()));
        }
        scan(&mut (0..mixins.len()).rev());
        near.sort();
        near.dedup();
        let mut decls: Vec<DeclId> = near.into_iter().flat_map(declared).copied().collect();
        decls.dedup();
        vec![decls]
    }

    /// The members of a class that have this name, hidden and private ones too.
    pub fn groups(&self, class: ClassId, namespace: Namespace, name: Symbol) -> Rc<[Group]> {
        if let Some(groups) = self.groups.borrow().get(&(class, namespace, name)) {
            return groups.clone();
        }
        let groups: Rc<[Group]> = self.fresh_groups(class, namespace, name).into();
        self.groups.borrow_mut().insert((class, namespace, name), groups.clone());
        groups
    }

    /// Like `groups`, for a caller who asks once.
    pub fn fresh_groups(&self, class: ClassId, namespace: Namespace, name: Symbol) -> Vec<Group> {
        let mut decls = self.decls_named(class, namespace, name);
        // Two copies of an adopted class share their static members.
        if decls.iter().any(|&it| self.decls[it].is_static) {
            let mut seen = FxHashSet::default();
            decls.retain(|&it| seen.insert(it));
        }
        if decls.is_empty() {
            Vec::new()
        } else if !self.irregular_names.contains(&name) {
            vec![Group { decls, is_hidden: false }]
        } else {
            self.irregular_groups(class, namespace, name, &decls)
        }
    }

    fn irregular_groups(
        &self,
        class: ClassId,
        namespace: Namespace,
        name: Symbol,
        decls: &[DeclId],
    ) -> Vec<Group> {
        let mut groups: Vec<Group> = Vec::new();
        for parent in &self.classes[class].parents {
            // A private member meets no other, and is added at the end.
            let meets = |it: &&Group| self.decls[it.first()].access != Access::Private;
            for inherited in self.groups(parent.class, namespace, name).iter().filter(meets) {
                let own: FxHashSet<DeclId> = inherited.decls.iter().copied().collect();
                join(&mut groups, inherited.clone(), |it| {
                    it.decls.iter().any(|it| own.contains(it))
                });
            }
        }
        let is_open_to = |group: &Group, site: Site| {
            // A class sees the protected members that it inherits, even with no body of its own.
            let is_seen = |&it: &DeclId| match self.decls[it].access {
                Access::Private => false,
                Access::Internal => self.sees_decl(site, it),
                Access::Protected | Access::Public => true,
            };
            class != ClassId::ROOT && !group.is_hidden && group.decls.iter().any(is_seen)
        };
        for body in self.own_bodies(class) {
            for hide in self.bodies[body].hides.iter().filter(|it| it.name.name == name) {
                let site = Site { body, file: hide.name.span.file };
                for group in &mut groups {
                    group.is_hidden |= match hide.owner {
                        Qualifier::None => is_open_to(group, site),
                        owner => self
                            .qualified(owner, namespace, name, site)
                            .is_some_and(|it| group.decls.contains(&it)),
                    };
                }
            }
            for &decl in self.declared(body, namespace, name) {
                let (own, site) =
                    (Group { decls: vec![decl], is_hidden: false }, self.decl_site(decl));
                match self.decls[decl].owner {
                    Qualifier::None => join(&mut groups, own, |it| {
                        it.decls.contains(&decl) || is_open_to(it, site)
                    }),
                    owner => {
                        let target = self.qualified(owner, namespace, name, site);
                        let own = Group { is_hidden: target.is_none(), ..own };
                        join(&mut groups, own, |it| {
                            target.is_some_and(|target| it.decls.contains(&target))
                        });
                    }
                }
            }
        }
        let home = self.body_site(self.home(class));
        if let Some(at) = groups.iter().position(|it| is_open_to(it, home)) {
            let first = groups.remove(at);
            join(&mut groups, first, |it| is_open_to(it, home));
        }
        let positions: FxHashMap<DeclId, usize> = decls.iter().copied().zip(0..).collect();
        let mut is_grouped = vec![false; decls.len()];
        for Group { decls, .. } in &mut groups {
            decls.retain(|it| {
                positions.get(it).is_some_and(|&at| !std::mem::replace(&mut is_grouped[at], true))
            });
            decls.sort_by_key(|it| positions[it]);
        }
        groups.retain(|it| !it.decls.is_empty());
        let private = decls.iter().zip(is_grouped).filter(|it| !it.1);
        groups.extend(private.map(|(&it, _)| Group { decls: vec![it], is_hidden: false }));
        groups.sort_by_key(|group| positions[&group.last()]);
        groups
    }

    /// A declaration of the member that `A.B.m` names.
    pub(super) fn qualified(
        &self,
        owner: Qualifier,
        namespace: Namespace,
        name: Symbol,
        site: Site,
    ) -> Option<DeclId> {
        let Qualifier::Class(owner) = owner else { return None };
        match self.find_member(owner, namespace, name, site) {
            Found::Visible(decl) => Some(decl),
            _ => None,
        }
    }

    /// The most specific declaration of the member that a name means at a site.
    /// One's own private member wins over a namesake.
    pub fn find_member(
        &self,
        class: ClassId,
        namespace: Namespace,
        name: Symbol,
        site: Site,
    ) -> Found<DeclId> {
        if self.namesakes(namespace, name).is_empty() {
            return Found::Missing;
        }
        if self.is_common(class, namespace, name) {
            match self.scan(&self.classes[class].mixins, namespace, name).next_back() {
                Some(top) if self.decls[top].access == Access::Public => {
                    return Found::Visible(top);
                }
                _ => {}
            }
        }
        let groups = self.groups(class, namespace, name);
        // Adopted code was written before the adopter's `hide` and the adopter's own members.
        let is_own = |group: &Group| {
            let adopter = |body: BodyId| self.bodies[body].adoption.map(|it| it.adopter);
            let mut adopters = group.decls.iter().map(|&it| adopter(self.decls[it].body));
            adopter(site.body).is_some() && adopters.any(|it| it == adopter(site.body))
        };
        let named = || groups.iter().rev().filter(|it| !it.is_hidden || is_own(it));
        let visible =
            named().filter(|it| it.decls.iter().rev().any(|&it| self.sees_decl(site, it)));
        let rank = |it: &&Group| (!is_own(it), self.decls[it.first()].access, it.is_hidden);
        match (visible.min_by_key(rank), named().next()) {
            (Some(group), _) => Found::Visible(group.last()),
            (None, Some(group)) => Found::Denied(group.last()),
            (None, None) => Found::Missing,
        }
    }

    /// Runs `look` on the member of a class that a declaration belongs to.
    pub fn with_group<T>(
        &self,
        class: ClassId,
        decl: DeclId,
        look: impl FnOnce(&[DeclId]) -> T,
    ) -> T {
        let (namespace, name) = (self.decls[decl].namespace(), self.decls[decl].name.name);
        if self.namesakes(namespace, name).len() == 1 {
            return look(&[decl]);
        }
        let groups = self.groups(class, namespace, name);
        look(groups.iter().find(|it| it.decls.contains(&decl)).map_or(&[decl], |it| &it.decls))
    }

    /// The least specific declaration of a member, which stands for all of them.
    pub fn root_decl(&self, class: ClassId, decl: DeclId) -> DeclId {
        let (namespace, name) = (self.decls[decl].namespace(), self.decls[decl].name.name);
        if self.is_common(class, namespace, name) {
            return self.scan(&self.classes[class].mixins, namespace, name).next().unwrap_or(decl);
        }
        self.with_group(class, decl, |decls| decls[0])
    }

    /// Whether a declaration brings code to a class.
    pub fn is_implementation(&self, class: ClassId, decl: DeclId) -> bool {
        !self.decls[decl].is_abstract() && !self.is_echo(class, self.decls[decl].body)
    }

    /// The body that a call runs in a class, or that `super` runs from the body `above`.
    pub fn implementation(
        &self,
        class: ClassId,
        decl: DeclId,
        above: Option<BodyId>,
    ) -> Option<DeclId> {
        let limit = above.and_then(|body| self.position(class, body));
        let (namespace, name) = (self.decls[decl].namespace(), self.decls[decl].name.name);
        if self.is_common(class, namespace, name) {
            let mixins = &self.classes[class].mixins;
            let below = self.scan(&mixins[..limit.unwrap_or(mixins.len())], namespace, name);
            return below.rev().find(|&it| self.is_implementation(class, it));
        }
        let is_below =
            |it: DeclId| limit.is_none() || self.position(class, self.decls[it].body) < limit;
        self.with_group(class, decl, |decls| {
            let below = &decls[..decls.partition_point(|&it| is_below(it))];
            let mut candidates = below.iter().rev().copied();
            // An echo's private members have no first copy to stand in for them.
            let own = candidates.clone().find(|&it| self.is_implementation(class, it));
            own.or_else(|| candidates.find(|&it| !self.decls[it].is_abstract()))
        })
    }

    /// The names of all members of a class, each once, least specific first.
    pub fn member_names(&self, class: ClassId, namespace: Namespace) -> Vec<Symbol> {
        let mut seen = FxHashSet::default();
        let decls = self.classes[class].mixins.iter().flat_map(|it| &self.bodies[it.body].decls);
        let decls = decls.map(|&it| &self.decls[it]).filter(|it| it.namespace() == namespace);
        decls.map(|it| it.name.name).filter(|&it| seen.insert(it)).collect()
    }
}

/// Adds a group, merged with all those that it meets.
fn join(groups: &mut Vec<Group>, mut group: Group, meets: impl Fn(&Group) -> bool) {
    for met in groups.extract_if(.., |it| meets(it)) {
        group.decls.extend(met.decls);
        group.is_hidden |= met.is_hidden;
    }
    groups.push(group);
}
