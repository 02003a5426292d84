//! What the table holds. A *body* is a class as written; a *class* is a list of bodies.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::access::{Access, Domain};
use super::members::Group;
use super::positions::Positions;
use super::summary::Summary;
use crate::index::IndexVec;
pub use crate::ir::ClassId;
use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::ast::{self, Ident};

crate::index::ids! {
    /// A written class or package, or the copy of one that adoption makes.
    BodyId;
    /// A written member other than a class.
    DeclId;
    /// One superclass in one `extends` clause.
    EdgeId;
}

impl BodyId {
    pub const ROOT: Self = Self(0);
}

#[derive(Default)]
pub struct Table<'a> {
    pub bodies: IndexVec<BodyId, Body<'a>>,
    pub decls: IndexVec<DeclId, Decl<'a>>,
    pub edges: IndexVec<EdgeId, Edge>,
    pub classes: IndexVec<ClassId, Class>,
    /// Every class, each after its container and all that it inherits.
    pub order: Vec<ClassId>,
    /// The class that each name in `extends`, `hide` or a qualified override means, for editors.
    pub named_classes: Vec<(Span, ClassId)>,
    /// Names that privacy or `hide` may keep from merging.
    pub(super) irregular_names: FxHashSet<Symbol>,
    pub(super) groups: RefCell<FxHashMap<GroupKey, Rc<[Group]>>>,
    /// The declarations of each name, with the bodies that have them.
    pub(super) namesakes: OnceCell<ByName<(BodyId, DeclId)>>,
    pub(super) heirs: OnceCell<IndexVec<ClassId, Vec<ClassId>>>,
}

type ByName<T> = FxHashMap<(Namespace, Symbol), Vec<T>>;
type GroupKey = (ClassId, Namespace, Symbol);

/// How a class sits in what encloses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nesting {
    Root,
    TopLevel,
    /// It belongs to an object, its `out`.
    Inner,
    /// It belongs to a class or a package.
    Static,
}

#[derive(Clone)]
pub struct Body<'a> {
    pub name: Ident,
    /// The root is its own parent.
    pub parent: BodyId,
    /// The class that this body is written for.
    pub class: ClassId,
    pub nesting: Nesting,
    pub is_package: bool,
    pub is_abstract: bool,
    pub is_final: bool,
    pub says_override: bool,
    pub access: Access,
    pub docs: &'a [String],
    /// A package may be written in several parts.
    pub parts: Vec<&'a ast::Class>,
    /// The extent of each part.
    pub extents: Vec<Span>,
    /// Adopted classes come first.
    pub nested: Vec<BodyId>,
    pub decls: Vec<DeclId>,
    pub(super) by_name: ByName<DeclId>,
    pub constructor: Option<DeclId>,
    pub edges: Vec<EdgeId>,
    pub adopts: Vec<Ident>,
    pub hides: Vec<Hide<'a>>,
    pub adoption: Option<Adoption>,
    /// Part of it did not parse or resolve, so a name that is not found may be in it.
    pub is_damaged: bool,
    /// It has two constructors, or one that is misspelt or did not parse.
    pub has_broken_constructor: bool,
}

/// Marks an adopted class, and each class in it.
#[derive(Clone, Copy)]
pub struct Adoption {
    pub original: BodyId,
    /// The name in the `adopt` line.
    pub span: Span,
    /// The body with that line.
    pub adopter: BodyId,
}

#[derive(Clone)]
pub struct Hide<'a> {
    pub name: Ident,
    pub owner: Qualifier<'a>,
}

/// The `A.B` of `hide A.B.m` or `int A.B.m()`.
#[derive(Clone, Copy)]
pub enum Qualifier<'a> {
    None,
    /// Not resolved yet, or not resolvable.
    Written(&'a ast::Type),
    Class(ClassId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    /// Fields, enums, interfaces and extern types. Classes share these names.
    Value,
    Method,
    Maker,
}

#[derive(Clone)]
pub struct Decl<'a> {
    pub name: Ident,
    pub body: BodyId,
    pub kind: DeclKind<'a>,
    pub access: Access,
    /// Also true for what is static without saying so, such as the variables of a package.
    pub is_static: bool,
    pub is_final: bool,
    pub says_abstract: bool,
    pub says_override: bool,
    pub owner: Qualifier<'a>,
    pub docs: &'a [String],
    /// The whole member.
    pub extent: Span,
}

#[derive(Clone, Copy)]
pub enum DeclKind<'a> {
    Field {
        ty: &'a ast::Type,
        init: Option<&'a ast::Expr>,
    },
    Method(&'a ast::Method),
    Constructor(&'a ast::Constructor),
    Enum(&'a ast::Enum),
    Interface(&'a ast::Interface),
    ExternType(&'a ast::RustPath),
    /// It did not parse.
    Invalid,
}

impl<'a> Decl<'a> {
    /// Those of an enum.
    pub fn constants(&self) -> &'a [ast::Constant] {
        if let DeclKind::Enum(it) = self.kind { &it.constants } else { &[] }
    }

    pub fn is_abstract(&self) -> bool {
        matches!(self.kind, DeclKind::Method(method) if matches!(method.body, ast::MethodBody::None))
    }

    pub fn is_instance_field(&self) -> bool {
        matches!(self.kind, DeclKind::Field { .. }) && !self.is_static
    }

    pub fn namespace(&self) -> Namespace {
        match self.kind {
            DeclKind::Method(_) => Namespace::Method,
            DeclKind::Constructor(_) => Namespace::Maker,
            _ => Namespace::Value,
        }
    }

    /// What a message calls it.
    pub fn noun(&self) -> &'static str {
        match self.kind {
            DeclKind::Field { .. } if self.body == BodyId::ROOT => "variable",
            DeclKind::Field { .. } if self.is_static => "static field",
            DeclKind::Field { .. } => "field",
            DeclKind::Method(_) if self.body == BodyId::ROOT => "function",
            DeclKind::Method(_) if self.is_static => "static method",
            DeclKind::Method(_) => "method",
            DeclKind::Constructor(constructor) if constructor.is_maker => "maker",
            DeclKind::Constructor(_) => "constructor",
            DeclKind::Enum(_) => "enum",
            DeclKind::Interface(_) => "interface",
            DeclKind::ExternType(_) => "extern type",
            DeclKind::Invalid => "member",
        }
    }
}

/// The identity of a virtual class within a family. Classes with one key merge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClassKey {
    pub name: Symbol,
    /// Where a private or internal class is known.
    pub domain: Option<Domain>,
}

pub struct Edge {
    pub body: BodyId,
    pub span: Span,
    pub is_private: bool,
    pub target: ClassPath,
}

/// A class as an `extends` clause names it, to be followed anew in each family.
#[derive(Clone, Debug)]
pub enum ClassPath {
    Absolute(ClassId),
    /// From the container of the class being declared, `ups` containers outward, then inward.
    Relative {
        ups: usize,
        keys: Vec<ClassKey>,
    },
}

impl ClassPath {
    pub fn is_sibling(&self) -> bool {
        matches!(self, ClassPath::Relative { ups: 0, keys } if keys.len() == 1)
    }
}

/// A body in the order of a class.
#[derive(Clone, Copy, Debug)]
pub struct Mixin {
    pub body: BodyId,
    /// The class through which the body was inherited: what `^This` means in it.
    pub container: ClassId,
    /// The edge that leaves the family on the way to this body.
    pub via: Option<EdgeId>,
}

/// A class that another directly extends or further binds.
#[derive(Clone, Copy, Debug)]
pub struct Parent {
    pub class: ClassId,
    /// `None` for a further binding.
    pub edge: Option<EdgeId>,
}

pub struct Class {
    pub key: ClassKey,
    /// The root is its own container.
    pub container: ClassId,
    /// The bodies of this name, least specific first. Never empty.
    pub bindings: Vec<BodyId>,
    /// All bodies, least specific first.
    pub mixins: Vec<Mixin>,
    pub(super) positions: OnceCell<Positions>,
    pub parents: Vec<Parent>,
    pub nested: Vec<ClassId>,
    pub(super) nested_by_name: FxHashMap<Symbol, Vec<ClassId>>,
    pub nesting: Nesting,
    pub is_package: bool,
    pub is_abstract: bool,
    pub is_final: bool,
    pub is_damaged: bool,
    pub(super) summary: Summary,
    pub(super) has_private_edge: bool,
    /// It is concrete, and its container is in use. Its code can run, so it must be complete.
    pub is_live: bool,
    /// It is not live, but this live class extends one of its members, whose code sees it as `^This`.
    pub needed_by: Option<ClassId>,
    /// Some class that inherits it, itself included, is inner.
    pub may_be_inner: bool,
}

impl Class {
    /// The most specific binding.
    pub fn anchor(&self) -> BodyId {
        self.bindings[self.bindings.len() - 1]
    }

    pub fn is_instantiable(&self) -> bool {
        self.is_live && !self.is_package
    }

    /// Whether running code can have it as a class value.
    pub fn is_in_use(&self) -> bool {
        self.is_live || self.needed_by.is_some()
    }

    pub fn noun(&self) -> &'static str {
        if self.is_package { "package" } else { "class" }
    }
}
