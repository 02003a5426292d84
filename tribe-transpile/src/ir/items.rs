//! The tables of a program. They hold all that was written, reachable or not.

use super::*;
use crate::index::IndexVec;
use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::ast::RustPath;

#[derive(Debug, Default)]
pub struct Program {
    pub classes: IndexVec<ClassId, Class>,
    pub fields: IndexVec<FieldId, Field>,
    pub functions: IndexVec<FunctionId, Function>,
    pub slots: IndexVec<SlotId, Slot>,
    pub statics: IndexVec<StaticId, Static>,
    pub enums: IndexVec<EnumId, Enum>,
    pub interfaces: IndexVec<InterfaceId, Interface>,
    pub witnesses: IndexVec<WitnessId, Witness>,
    /// For each conversion between interfaces, the new witness for each old one.
    pub reviews: IndexVec<ReviewId, Vec<(WitnessId, WitnessId)>>,
    pub extern_types: IndexVec<ExternTypeId, ExternType>,
    /// Sorted.
    pub class_sets: IndexVec<ClassSetId, Vec<ClassId>>,
    /// Sorted, with an entry for each class that can be looked up.
    pub class_maps: IndexVec<ClassMapId, Vec<(ClassId, ClassId)>>,
    /// Takes nothing or a `String[]`, and gives nothing or an `int`.
    pub main: Option<FunctionId>,
    pub surface: surface::Surface,
}

/// Where an item is written, for naming it. Two items may have the same origin.
#[derive(Clone, Debug)]
pub struct Origin {
    /// The class or package around the item.
    pub owner: ClassId,
    pub name: Symbol,
    pub span: Span,
    pub docs: Vec<String>,
}

#[derive(Debug)]
pub struct Class {
    /// The root is its own owner. An implicit class has the span and docs of its nearest binding.
    pub origin: Origin,
    /// Its objects have an `out` pointer.
    pub is_inner: bool,
    /// It may be the operand of an `Allocate`.
    pub is_instantiable: bool,
    /// The classes that it directly extends or further binds.
    pub parents: Vec<ClassId>,
    /// The cells of an object, least specific first; empty unless instantiable.
    pub cells: Vec<Cell>,
}

/// A place in an object. It is reached through any of its fields.
#[derive(Debug)]
pub enum Cell {
    Own(FieldId),
    /// Of unrelated fields that have merged, sorted.
    Shared(Box<[FieldId]>),
}

impl Cell {
    pub fn fields(&self) -> &[FieldId] {
        match self {
            Cell::Own(field) => std::slice::from_ref(field),
            Cell::Shared(fields) => fields,
        }
    }
}

/// Every instantiable class that inherits the owner has it. It starts as `Const::Default`.
#[derive(Debug)]
pub struct Field {
    pub origin: Origin,
    pub ty: Ty,
    /// Reading it before it is set, or setting it twice, is a run-time error.
    pub is_final: bool,
}

#[derive(Debug)]
pub struct Function {
    pub origin: Origin,
    /// The first parameter is an object that is never null: a call checks it after evaluating
    /// all arguments, and the error names the call.
    pub has_receiver: bool,
    pub params: Vec<LocalId>,
    pub result: Ty,
    pub locals: IndexVec<LocalId, Local>,
    pub body: FunctionBody,
}

#[derive(Debug)]
pub enum FunctionBody {
    /// With a result, control never reaches the end, though rustc may not see that.
    Code(Vec<Stmt>),
    /// Calls this Rust function with the parameters.
    Extern(RustPath),
}

#[derive(Clone, Debug)]
pub struct Local {
    /// `this` for a receiver; `None` for a temporary. Not unique.
    pub name: Option<Symbol>,
    pub ty: Ty,
    /// It is the place of some `Assign` or `Update`.
    pub is_assigned: bool,
    /// A closure uses it from outside. If it is assigned too, they share it.
    pub is_captured: bool,
}

/// A choice of function by the class of the first argument, which is an object (checked for
/// null) or a `Ty::Class`. The function gets all the arguments. Virtual calls, `super` calls,
/// package functions and `new` at a class known only at run time are all slots.
#[derive(Debug)]
pub struct Slot {
    pub origin: Origin,
    pub params: Vec<Ty>,
    pub result: Ty,
    pub targets: Targets,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Targets {
    /// Every class that the first argument can have runs this function.
    Same(FunctionId),
    /// Sorted, with an entry for each class that the first argument can have. Empty if it can
    /// only be null.
    ByClass(Vec<(ClassId, FunctionId)>),
}

impl Targets {
    pub fn of(&self, class: ClassId) -> Option<FunctionId> {
        match self {
            Targets::Same(target) => Some(*target),
            Targets::ByClass(targets) => {
                Some(targets[targets.binary_search_by_key(&class, |entry| entry.0).ok()?].1)
            }
        }
    }
}

/// A per-thread variable. Its first read or write runs `init`. While that runs, it holds
/// `Const::Default`, and reading it is a run-time error if it is final.
#[derive(Debug)]
pub struct Static {
    pub origin: Origin,
    pub ty: Ty,
    pub is_final: bool,
    pub init: Option<FunctionId>,
}

#[derive(Debug)]
pub struct Enum {
    pub origin: Origin,
    /// Never empty.
    pub constants: Vec<Origin>,
}

/// An `interface`, or a `typeof`.
#[derive(Debug)]
pub struct Interface {
    pub origin: Origin,
    /// Inherited ones too. The signatures leave out the receiver.
    pub methods: Vec<(Symbol, FunctionTy)>,
}

/// What a view runs: one function for each method of the interface, with the object as receiver.
#[derive(Debug)]
pub struct Witness {
    pub interface: InterfaceId,
    pub methods: Vec<FunctionId>,
}

#[derive(Debug)]
pub struct ExternType {
    pub origin: Origin,
    pub rust: RustPath,
}
