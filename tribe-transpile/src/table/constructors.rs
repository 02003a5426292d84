//! Which constructor or maker runs. They follow the name of their class, not the merging of members.

use super::*;
use crate::symbol::Symbol;

impl Table<'_> {
    /// The constructor of a body, or its maker of this name.
    pub fn constructor_in(&self, body: BodyId, maker: Option<Symbol>) -> Option<DeclId> {
        match maker {
            None => self.bodies[body].constructor,
            Some(name) => self.declared(body, Namespace::Maker, name).first().copied(),
        }
    }

    /// Whether an error that has been reported leaves it open which constructor a class has.
    pub fn has_broken_constructor(&self, class: ClassId) -> bool {
        let it = &self.classes[class];
        it.is_damaged || it.summary.has_broken_constructor
    }

    pub fn maker_name(&self, decl: DeclId) -> Option<Symbol> {
        let is_maker = matches!(self.decls[decl].kind, DeclKind::Constructor(it) if it.is_maker);
        is_maker.then_some(self.decls[decl].name.name)
    }

    /// The constructors or makers in the bindings of a class, most specific first.
    pub fn bound_constructors(
        &self,
        class: ClassId,
        maker: Option<Symbol>,
    ) -> impl Iterator<Item = DeclId> {
        let bindings = self.classes[class].bindings.iter().rev();
        bindings.filter_map(move |&it| self.constructor_in(it, maker))
    }

    /// What `new` runs: the most specific binding's constructor, else the most specific superclass's.
    pub fn constructor(&self, class: ClassId) -> Option<DeclId> {
        if !self.classes[class].summary.has_constructor {
            return None;
        }
        let inherited = self.classes[class].mixins.iter().rev();
        let inherited = inherited.filter_map(|it| self.bodies[it.body].constructor);
        self.bound_constructors(class, None)
            .chain(inherited)
            .find(|&it| self.is_implementation(class, it))
    }

    /// Further bindings inherit makers; subclasses do not.
    pub fn find_maker(&self, class: ClassId, name: Symbol, site: Site) -> Found<DeclId> {
        choose(self.bound_constructors(class, Some(name)), |it| self.sees_decl(site, it))
    }

    /// Whether the maker `above` stands in for `maker` in a class that has both.
    pub fn replaces_maker(&self, above: DeclId, maker: DeclId) -> bool {
        let (upper, lower) = (self.decls[above].access, self.decls[maker].access);
        above == maker
            || self.maker_name(maker).is_none()
            || upper.min(lower) >= Access::Protected
            || upper != Access::Private && self.sees_decl(self.decl_site(above), maker)
    }

    /// What `new C::name(..)` runs in a class, where the name meant `maker`.
    pub fn maker(&self, class: ClassId, maker: DeclId) -> Option<DeclId> {
        let mut makers = self.bound_constructors(class, self.maker_name(maker));
        let stands_in =
            |it: DeclId| self.replaces_maker(it, maker) && self.is_implementation(class, it);
        makers.find(|&it| it == maker && self.decls[it].access == Access::Private || stands_in(it))
    }

    fn bodies_below(&self, class: ClassId, body: BodyId) -> impl Iterator<Item = &Mixin> {
        self.classes[class].mixins[..self.position(class, body).unwrap_or(0)].iter().rev()
    }

    /// What `super(..)` or `super::name(..)` means where it is written.
    pub fn super_constructor(&self, site: Site, maker: Option<Symbol>) -> Found<DeclId> {
        let below = self.bodies_below(self.bodies[site.body].class, site.body);
        let below = below.filter_map(|it| self.constructor_in(it.body, maker));
        let most = if maker.is_some() { usize::MAX } else { 1 };
        choose(below.take(most), |it| self.sees_decl(site, it))
    }

    /// What that call runs in `class`: the next one of the same class name as `meant`.
    pub fn next_constructor(&self, class: ClassId, body: BodyId, meant: DeclId) -> DeclId {
        let identity = |body: BodyId| {
            (
                self.classes[self.bodies[body].class].key,
                self.mixin(class, body).map(|it| it.container),
            )
        };
        let wanted = identity(self.decls[meant].body);
        self.bodies_below(class, body)
            .filter_map(|it| self.constructor_in(it.body, self.maker_name(meant)))
            .filter(|&it| self.replaces_maker(it, meant) && self.is_implementation(class, it))
            .find(|&it| identity(self.decls[it].body) == wanted)
            .unwrap_or(meant)
    }
}

fn choose(
    candidates: impl Iterator<Item = DeclId>,
    is_visible: impl Fn(DeclId) -> bool,
) -> Found<DeclId> {
    let mut found = Found::Missing;
    for candidate in candidates {
        if is_visible(candidate) {
            return Found::Visible(candidate);
        } else if matches!(found, Found::Missing) {
            found = Found::Denied(candidate);
        }
    }
    found
}
