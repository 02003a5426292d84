//! The forms of types, and the variables that paths start from.

use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::ast::{self, Primitive};
use crate::table::{ClassId, DeclId};

crate::index::ids! {
    Ty;
    /// The parameters of a function type.
    TyList;
    /// Later variables have larger ids, and a variable's type mentions earlier ones only.
    VarId;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// Stands where an error has been reported, and fits everywhere.
    Error,
    /// Of `error(..)`.
    Never,
    Null,
    Void,
    Primitive(Primitive),
    String,
    Enum(DeclId),
    Extern(DeclId),
    Array(Ty),
    List(Ty),
    Map(Ty, Ty),
    Function(TyList, Ty),
    /// A structural type, with what stands for `this` in its signatures.
    Interface(Shape, Ty),
    Object,
    /// `*`
    Root,
    Var(VarId),
    /// `T.f`, by the least specific declaration of the field.
    Field(Ty, DeclId),
    /// `T.out`
    Out(Ty),
    /// `T.C` or `T@C`. For a static class, `outer` fixes no object.
    Member {
        outer: Ty,
        class: ClassId,
        is_exact: bool,
    },
    /// `T.Object`
    AnyIn(Ty),
    /// `p.class`: the class of a path, and its `out`.
    ClassOf(Ty),
    /// A `ClassOf` with its `out` left open.
    Open(Ty),
    /// The class around a path or another `Up`, with its `out` left open. It steps out of the
    /// static class of its operand.
    Up(Ty),
}

impl Kind {
    /// Whether the type ends in a class, known now or at run time, rather than in an object or field.
    pub fn is_class(self) -> bool {
        matches!(self, Kind::Member { .. } | Kind::ClassOf(_) | Kind::Open(_) | Kind::Up(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Interface(DeclId),
    TypeOf(ClassId),
}

/// The types that every program has, in the order of their ids.
pub(super) const BUILT_IN: [Kind; 12] = [
    Kind::Error,
    Kind::Never,
    Kind::Null,
    Kind::Void,
    Kind::Primitive(Primitive::Int),
    Kind::Primitive(Primitive::Long),
    Kind::Primitive(Primitive::Double),
    Kind::Primitive(Primitive::Boolean),
    Kind::Primitive(Primitive::Char),
    Kind::String,
    Kind::Object,
    Kind::Root,
];

impl Ty {
    pub const ERROR: Self = Self(0);
    pub const NEVER: Self = Self(1);
    pub const NULL: Self = Self(2);
    pub const VOID: Self = Self(3);
    pub const INT: Self = Self(4);
    pub const LONG: Self = Self(5);
    pub const DOUBLE: Self = Self(6);
    pub const BOOLEAN: Self = Self(7);
    pub const CHAR: Self = Self(8);
    pub const STRING: Self = Self(9);
    pub const OBJECT: Self = Self(10);
    pub const ROOT: Self = Self(11);

    /// The place of a number type in the order of widening.
    pub fn rank(self) -> Option<u8> {
        match self {
            Ty::CHAR => Some(0),
            Ty::INT => Some(1),
            Ty::LONG => Some(2),
            Ty::DOUBLE => Some(3),
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Var<'a> {
    pub kind: VarKind<'a>,
    /// The declared type.
    pub ty: Ty,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum VarKind<'a> {
    /// In a package it is no object, and only its class is used.
    This,
    /// A local or parameter that is never assigned.
    Stable(Symbol),
    /// One that is assigned at this place, and so is no path.
    Assigned(Symbol, Span),
    Static(DeclId),
    /// The name of a value that is not a path.
    Hidden(Option<&'a ast::Expr>),
    /// An imagined object whose class is an exact type variable.
    TypeParam(Symbol),
}
