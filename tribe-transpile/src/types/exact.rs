//! The steps of class families: `p.class`, `^T` and `P[T]`.

use super::*;
use crate::table::{ClassPath, EdgeId, Nesting};

impl Types<'_> {
    /// Whether the type fixes the run-time class, and is not merely a singleton.
    pub fn is_exact(&self, ty: Ty) -> bool {
        match self.kind(ty) {
            Kind::Root | Kind::ClassOf(_) | Kind::Open(_) | Kind::Up(_) => true,
            Kind::Member { outer, is_exact, .. } => {
                is_exact && (self.is_path(outer) || self.is_exact(outer))
            }
            _ => false,
        }
    }

    /// Whether an exact type also fixes the `out` of its objects, if they have one.
    pub fn is_closed(&self, ty: Ty) -> bool {
        match self.kind(ty) {
            Kind::Member { outer, .. } if self.nesting(ty) == Some(Nesting::Inner) => {
                self.is_path(outer)
            }
            Kind::Open(_) | Kind::Up(_) => !self.may_be_inner(ty),
            _ => true,
        }
    }

    pub fn may_be_inner(&self, ty: Ty) -> bool {
        self.class_of(ty).is_some_and(|class| self.table.classes[class].may_be_inner)
    }

    /// `p.class`: the objects with the class and the `out` of one in the type.
    pub fn class_type(&mut self, ty: Ty) -> Ty {
        let declared = self.unfolded(ty);
        if !self.is_path(ty) || self.class_of(ty).is_none() {
            return declared;
        }
        match self.kind(declared) {
            Kind::Root | Kind::ClassOf(_) => declared,
            Kind::Member { class, is_exact: true, .. } => {
                let it = &self.table.classes[class];
                let outer = if it.nesting == Nesting::Inner {
                    self.out(ty)
                } else {
                    self.own_container(ty)
                };
                self.member(outer, it.key, true)
            }
            Kind::Open(_) | Kind::Up(_) if self.is_closed(declared) => declared,
            _ => self.intern(Kind::ClassOf(ty), None),
        }
    }

    /// The objects with the class of one in the type, whatever their `out`.
    pub fn open(&mut self, ty: Ty) -> Ty {
        let ty = self.class_type(ty);
        match self.kind(ty) {
            Kind::Member { outer, class, is_exact } if self.nesting(ty) == Some(Nesting::Inner) => {
                let outer = self.open(outer);
                self.member(outer, self.table.classes[class].key, is_exact)
            }
            Kind::ClassOf(path) if self.may_be_inner(ty) => match self.unfolded(path) {
                declared if matches!(self.kind(declared), Kind::Open(_) | Kind::Up(_)) => declared,
                _ => self.intern(Kind::Open(ty), None),
            },
            _ => ty,
        }
    }

    /// `^T`: the container through which the type's objects inherit its static class.
    pub fn own_container(&mut self, ty: Ty) -> Ty {
        let is_inner = match self.nesting(ty) {
            None | Some(Nesting::Root) => return Ty::ERROR,
            Some(Nesting::TopLevel) => return Ty::ROOT,
            Some(nesting) => nesting == Nesting::Inner,
        };
        match self.kind(ty) {
            Kind::Member { outer, .. } => self.class_type(outer),
            Kind::ClassOf(path) => self.own_container(path),
            Kind::Open(class) => {
                let container = self.own_container(class);
                self.open(container)
            }
            Kind::Up(_) => self.unknown_container(ty),
            _ if !self.is_path(ty) => self.own_container(self.unfolded(ty)),
            _ if !is_inner => self.unknown_container(ty),
            _ => {
                let out = self.out(ty);
                self.class_type(out)
            }
        }
    }

    /// The container of a path or an `Up`, with as much as its declared type fixes.
    fn unknown_container(&mut self, ty: Ty) -> Ty {
        let upper = self.upper(ty).map_or(Ty::ERROR, |upper| self.own_container(upper));
        if self.is_exact(upper) {
            return upper;
        }
        let container = self.intern(Kind::Up(ty), Some(upper));
        match self.kind(upper) {
            Kind::Member { class, is_exact: true, .. } => {
                let outer = self.own_container(container);
                self.member(outer, self.table.classes[class].key, true)
            }
            _ => container,
        }
    }

    /// Jx's `P[T:P.C]`: the container through which the type's objects inherit `ancestor`.
    pub fn container(&mut self, ty: Ty, ancestor: ClassId) -> Ty {
        let anchor = self.table.classes[ancestor].anchor();
        match self.class_of(ty).and_then(|class| self.table.mixin(class, anchor)) {
            None => Ty::ERROR,
            Some(mixin) if mixin.container == ClassId::ROOT => Ty::ROOT,
            Some(mixin) => match mixin.via {
                None => self.own_container(ty),
                Some(edge) => {
                    let superclass = self.superclass(ty, edge);
                    self.container(superclass, ancestor)
                }
            },
        }
    }

    /// The superclass that an edge out of the family names, for the type's objects.
    fn superclass(&mut self, ty: Ty, edge: EdgeId) -> Ty {
        let table = self.table;
        let (ups, keys) = match &table.edges[edge].target {
            ClassPath::Absolute(class) => return self.absolute(*class, true),
            ClassPath::Relative { ups, keys } => (*ups, keys),
        };
        let mut at = self.own_container(ty);
        let mut around = table.edges[edge].body;
        for _ in 0..ups {
            around = table.bodies[around].parent;
            at = self.container(at, table.bodies[around].class);
        }
        keys.iter().fold(at, |at, &key| self.member(at, key, true))
    }

    /// `P[T]`, if some class around `T` inherits `P`.
    pub fn prefix(&mut self, family: ClassId, ty: Ty) -> Option<Ty> {
        let table = self.table;
        let class = &table.classes[self.class_of(ty).filter(|&it| it != ClassId::ROOT)?];
        if table.inherits(class.container, family) {
            return Some(self.own_container(ty));
        }
        let mut foreign = class.mixins.iter().rev().filter(|it| it.container != class.container);
        let around = |it: ClassId| [it].into_iter().chain(table.containers(it));
        let own = self.own_container(ty);
        if let Some(found) = self.prefix(family, own) {
            return Some(found);
        }
        let mixin = foreign.find(|it| around(it.container).any(|it| table.inherits(it, family)))?;
        let container = self.container(ty, table.bodies[mixin.body].class);
        if table.inherits(mixin.container, family) {
            Some(container)
        } else {
            self.prefix(family, container)
        }
    }

    /// The family that the type's objects are in, as members of class `ancestor`.
    pub fn family(&mut self, ty: Ty, ancestor: ClassId) -> Ty {
        match self.table.classes[ancestor].nesting {
            Nesting::Inner => self.out(ty),
            _ => self.container(ty, ancestor),
        }
    }

    /// SUB-OUT-2: an object is a member of its own family.
    pub fn as_member(&mut self, ty: Ty, ancestor: ClassId) -> Ty {
        let family = self.family(ty, ancestor);
        self.member(family, self.table.classes[ancestor].key, false)
    }

    /// The exact type variable that an imagined object stands for: its class, and its `out`.
    pub fn type_variable(&mut self, var: VarId) -> Ty {
        let object = self.var_type(var);
        self.class_type(object)
    }
}
