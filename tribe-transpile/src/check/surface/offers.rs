//! Gives each public member of a class its Rust name and its place: nowhere if a supertrait offers
//! it, in the class's trait if none does, and on the handle too if the traits are ambiguous or wider.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Builder;
use super::collisions::is_in_capitals;
use super::spelling::{escape, snake_case};
use crate::ir::surface::{Kind, Member, Receiver, Value};
use crate::symbol::Symbol;
use crate::table::{ClassId, DeclId, DeclKind};

/// What a Rust method is made from. Where two want one name, the earlier keeps it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    Method,
    Getter,
    Setter,
    /// Creates an inner object.
    Creator,
    ConstantGetter,
    ConstantSetter,
}

/// A role with its Tribe name, and for a creator the name of its maker.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Source {
    pub role: Role,
    pub name: &'static str,
    pub maker: Option<&'static str>,
}

/// A member as one class sees it.
pub struct Described {
    pub member: Member,
    /// Any declaration of it; a creator has none.
    pub decl: Option<DeclId>,
    /// A subclass may have a more precise result for it.
    pub lost_precision: bool,
}

struct Offer {
    source: Source,
    decl: Option<DeclId>,
    member: Member,
    /// The one class whose trait has a method of this name, with the result that it gives.
    declared: Option<(ClassId, Value)>,
    /// Each subclass has to look at it again.
    is_unsettled: bool,
}

/// The Rust methods of a class, by name.
#[derive(Clone, Default)]
pub struct Offers(FxHashMap<Symbol, Rc<Offer>>);

impl Offers {
    fn role(&self, name: &str) -> Option<Role> {
        self.0.get(&Symbol::new(name)).map(|it| it.source.role)
    }

    /// Whether a function with no `self` would be ambiguous with this name.
    pub fn has_function(&self, name: &str) -> bool {
        let offer = self.0.get(&Symbol::new(name));
        offer.is_some_and(|it| it.member.receiver != Receiver::Value)
    }
}

impl Builder<'_, '_> {
    pub(super) fn place_members(&mut self, class: ClassId) {
        let mut pending = self.new_sources(class);
        let mut offers = self.inherit_offers(class, &mut pending);
        while let Some(source) = pending.pop_first() {
            let Some(described) = self.describe(class, source) else { continue };
            for name in self.rust_names(class, source, &offers) {
                let displaced =
                    self.place(class, name, source, &described, Rc::make_mut(&mut offers));
                pending.extend(displaced.into_iter().flat_map(with_twin));
            }
        }
        if self.outline.class(class).kind == Kind::Package {
            let mut functions: Vec<_> = offers.0.values().map(|it| it.member.clone()).collect();
            functions.sort_by(|one, other| one.name.cmp(&other.name));
            self.outline.class_mut(class).functions = functions;
        }
        let public = self.outline.class_mut(class);
        for members in [&mut public.members, &mut public.inherent] {
            members.sort_by_key(|member| member.signature.span);
        }
        self.offers.insert(class, offers);
    }

    /// The members that the parents' traits cannot have described.
    fn new_sources(&self, class: ClassId) -> BTreeSet<Source> {
        let table = self.table;
        let public = self.outline.class(class);
        let is_plain = self.outline.has_only_public_parents(class);
        let bodies: Vec<_> = match is_plain {
            true => table.own_bodies(class).collect(),
            false => table.classes[class].mixins.iter().map(|it| it.body).collect(),
        };
        let mut sources = BTreeSet::new();
        for &decl in bodies.iter().flat_map(|&it| &table.bodies[it].decls) {
            let decl = &table.decls[decl];
            let name = decl.name.name.as_str();
            let role = match decl.kind {
                DeclKind::Method(_) => Role::Method,
                DeclKind::Field { .. } if decl.is_static && is_in_capitals(name) => {
                    Role::ConstantGetter
                }
                DeclKind::Field { .. } => Role::Getter,
                _ => continue,
            };
            sources.extend(with_twin(Source { role, name, maker: None }));
        }
        for nested in &public.nested {
            let it = self.outline.class(nested.class);
            let is_written = table.own_bodies(nested.class).next().is_some();
            if it.kind == Kind::Inner
                && (it.is_first || is_written || !is_plain || public.parents.len() > 1)
            {
                let name = table.classes[nested.class].key.name.as_str();
                let makers = self.makers(nested.class, it.is_first || !is_plain).into_iter();
                let source = |maker: Option<Symbol>| Source {
                    role: Role::Creator,
                    name,
                    maker: maker.map(Symbol::as_str),
                };
                sources.extend(makers.map(source));
            }
        }
        sources
    }

    /// The last heir takes the table itself, so a chain of extensions does not copy it at each link.
    fn offers_for_heir(&mut self, parent: ClassId) -> Rc<Offers> {
        let left = self.heirs_left.or_default(parent);
        *left -= 1;
        if *left == 0 { self.offers.remove(parent) } else { self.offers.get(parent).cloned() }
            .expect("a class comes after its parents")
    }

    fn inherit_offers(&mut self, class: ClassId, pending: &mut BTreeSet<Source>) -> Rc<Offers> {
        let parents = self.outline.class(class).parents.clone();
        let mut parents: Vec<_> = parents.into_iter().map(|it| self.offers_for_heir(it)).collect();
        let mut offers = if parents.is_empty() { Rc::default() } else { parents.remove(0) };
        for (&name, theirs) in parents.iter().flat_map(|it| &it.0) {
            let merged = match offers.0.get(&name) {
                None => theirs.clone(),
                Some(ours) if Rc::ptr_eq(ours, theirs) => continue,
                Some(ours) => {
                    pending.extend([ours.source, theirs.source].into_iter().flat_map(with_twin));
                    let kept = if ours.source < theirs.source { ours } else { theirs };
                    let declarer = |offer: &Offer| offer.declared.as_ref().map(|it| it.0);
                    let declared =
                        kept.declared.clone().filter(|_| declarer(ours) == declarer(theirs));
                    Rc::new(Offer { declared, member: kept.member.clone(), ..**kept })
                }
            };
            Rc::make_mut(&mut offers).0.insert(name, merged);
        }
        pending.extend(offers.0.values().filter(|it| it.is_unsettled).map(|it| it.source));
        offers
    }

    fn rust_names(&self, class: ClassId, source: Source, offers: &Offers) -> Vec<String> {
        let snake = snake_case(source.name);
        let (getter, setter) = (escape(snake.clone()), format!("set_{snake}"));
        let is_method = |name: &str| offers.role(name) == Some(Role::Method);
        let accessor = |plain: &String, prefix: &str| {
            let is_settable = || {
                self.public_field(class, source.name)
                    .is_some_and(|it| !self.table.decls[it].is_final)
            };
            let is_crowded = is_method(&getter) || is_method(&setter) && is_settable();
            let long = is_crowded.then(|| escape(format!("{prefix}{snake}_field")));
            Some(plain.clone()).filter(|it| !is_method(it)).into_iter().chain(long).collect()
        };
        let mut names: Vec<String> = match (source.role, source.maker) {
            (Role::Method, _) => vec![getter.clone()],
            (Role::Getter | Role::ConstantGetter, _) => accessor(&getter, ""),
            (Role::Setter | Role::ConstantSetter, _) => accessor(&setter, "set_"),
            (Role::Creator, None) => vec![format!("new_{snake}")],
            (Role::Creator, Some(maker)) => vec![format!("new_{snake}_{}", snake_case(maker))],
        };
        // A name without case may also be that of a handle, whose constructor is a function too.
        let is_free_function = matches!(self.outline.class(class).kind, Kind::Root | Kind::Package);
        let is_taken = |name: &str| {
            let holder = offers.0.get(&Symbol::new(name)).map(|it| it.source);
            holder.is_some_and(|it| it != source && it.role <= source.role)
                || is_free_function && self.handle_names.has(name)
        };
        for name in &mut names {
            while is_taken(name) {
                name.push('_');
            }
        }
        names
    }

    /// Returns what had the name before, if that was something else.
    fn place(
        &mut self,
        class: ClassId,
        name: String,
        source: Source,
        described: &Described,
        offers: &mut Offers,
    ) -> Option<Source> {
        let key = Symbol::new(&name);
        let member = Member { name, ..described.member.clone() };
        let result = &member.signature.result;
        let old = offers.0.get(&key).cloned();
        let is_same = old.as_ref().is_some_and(|old| {
            let is_in_group =
                |(old, new)| self.table.with_group(class, new, |decls| decls.contains(&old));
            old.source == source && old.decl.zip(described.decl).is_none_or(is_in_group)
        });
        let declared = match &old {
            None => Some((class, result.clone())),
            Some(old) => old.declared.clone().filter(|_| is_same),
        };
        let is_inherent =
            declared.as_ref().is_none_or(|(_, offered)| !has_same_handles(offered, result));
        let public = self.outline.class_mut(class);
        if !is_same {
            public.members.push(member.clone());
        }
        if is_inherent && public.inherent.iter().all(|it| it.name != member.name) {
            public.inherent.push(member.clone());
        }
        let is_unsettled = is_inherent || described.lost_precision;
        // An offer that stays the same is shared, so that a class with two parents can skip it.
        if !is_same || is_unsettled || old.as_ref().is_some_and(|it| it.is_unsettled) {
            offers.0.insert(
                key,
                Rc::new(Offer { source, decl: described.decl, member, declared, is_unsettled }),
            );
        }
        old.map(|it| it.source).filter(|&it| it != source)
    }
}

/// A getter and a setter are named together.
fn with_twin(source: Source) -> impl Iterator<Item = Source> {
    let roles: &[Role] = match source.role {
        Role::Getter | Role::Setter => &[Role::Getter, Role::Setter],
        Role::ConstantGetter | Role::ConstantSetter => {
            &[Role::ConstantGetter, Role::ConstantSetter]
        }
        Role::Method => &[Role::Method],
        Role::Creator => &[Role::Creator],
    };
    roles.iter().map(move |&role| Source { role, ..source })
}

/// Whether two results of one member are the same Rust type.
fn has_same_handles(one: &Value, other: &Value) -> bool {
    match (one, other) {
        (Value::Object(one), Value::Object(other)) => one.handle == other.handle,
        (Value::Nullable(one), Value::Nullable(other))
        | (Value::Array(one), Value::Array(other))
        | (Value::List(one), Value::List(other)) => has_same_handles(one, other),
        (Value::Map(key, value), Value::Map(other_key, other_value)) => {
            has_same_handles(key, other_key) && has_same_handles(value, other_value)
        }
        (Value::Function(one), Value::Function(other)) => {
            let mut params = one.params.iter().zip(&other.params);
            has_same_handles(&one.result, &other.result)
                && params.all(|(one, other)| has_same_handles(one, other))
        }
        _ => one == other,
    }
}
