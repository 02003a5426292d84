//! Types as written.

use super::Ident;
use crate::source::Span;

#[derive(Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Int,
    Long,
    Double,
    Boolean,
    Char,
}

#[derive(Debug)]
pub enum TypeKind {
    Void,
    Primitive(Primitive),
    /// `this`. A bare `out` is `Out` of this.
    This,
    /// `*`. A leading `@C` is `At` of this.
    Root,
    /// `This`
    ThisClass,
    /// A variable, a field, a class, or a built-in name such as `String`.
    Name(Ident),
    /// `T.name`
    Dot(Box<Type>, Ident),
    /// `T@C`
    At(Box<Type>, Ident),
    /// `T.out`
    Out(Box<Type>),
    /// `p.class`
    ClassOf(Box<Type>),
    /// `^T`
    Up(Box<Type>),
    /// `P[T]`
    Prefix {
        family: Box<Type>,
        member: Box<Type>,
    },
    /// `#C`
    Nominal(Box<Type>),
    /// `typeof(C)`
    TypeOf(Box<Type>),
    /// `List<T>`, `Map<K, V>`. `new List<>()` has no arguments.
    Generic(Ident, Vec<Type>),
    /// `T[]`
    Array(Box<Type>),
    /// `(A, B) -> R`
    Function(Vec<Type>, Box<Type>),
    /// `T?`
    Nullable(Box<Type>),
    Invalid,
}
