//! The typed program that the checker hands on: no sugar, no names to resolve, no families.
//!
//! Types are erased to classes. A value may flow between object types of different classes, or
//! between containers and functions that differ only in such classes, with no node to mark it:
//! the checker has proved that the value fits. Every other conversion has a node.
//! Operands and arguments are evaluated left to right, before the operation checks any of them.

mod code;
mod intrinsic;
mod items;
pub mod surface;

pub use code::*;
pub use intrinsic::Intrinsic;
pub use items::*;

use std::sync::Arc;

crate::index::ids! {
    /// An absolute class or package, written or implicit. `ClassId::ROOT` is `*`.
    ClassId;
    FieldId;
    FunctionId;
    SlotId;
    StaticId;
    EnumId;
    InterfaceId;
    WitnessId;
    ReviewId;
    ExternTypeId;
    ClassSetId;
    ClassMapId;
    /// A parameter, variable or temporary of one function, the closures in it included.
    LocalId;
    /// A loop, switch or block of one function.
    LabelId;
}

impl ClassId {
    pub const ROOT: Self = Self(0);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Ty {
    Void,
    Int,
    Long,
    Double,
    Boolean,
    Char,
    String,
    Enum(EnumId),
    /// An object of a class that inherits this one, or any object. Like all below, it may be null.
    Object(Option<ClassId>),
    Array(Arc<Ty>),
    List(Arc<Ty>),
    Map(Arc<Ty>, Arc<Ty>),
    Function(Arc<FunctionTy>),
    /// An object with a witness.
    View(InterfaceId),
    Extern(ExternTypeId),
    /// A class or package as a value. Never null, and only in locals, parameters and results.
    Class,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FunctionTy {
    pub params: Vec<Ty>,
    pub result: Ty,
}

impl Ty {
    pub fn is_nullable(&self) -> bool {
        matches!(
            self,
            Ty::Object(_)
                | Ty::Array(_)
                | Ty::List(_)
                | Ty::Map(..)
                | Ty::Function(_)
                | Ty::View(_)
                | Ty::Extern(_)
        )
    }
}
