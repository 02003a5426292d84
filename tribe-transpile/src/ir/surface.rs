//! What Rust sees of a program: its public classes and members, with their Rust names and with
//! as much of each dependent type as traits can say.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{
    ClassId, EnumId, ExternTypeId, FieldId, FunctionId, FunctionTy, InterfaceId, SlotId, Ty,
};
use crate::index::IdMap;
use crate::source::Span;

/// Without the interface it holds only what `extern` functions need.
#[derive(Debug, Default)]
pub struct Surface {
    /// The root and each public class within public classes.
    pub classes: IdMap<ClassId, Class>,
    /// The same classes, each after those that it inherits.
    pub order: Vec<ClassId>,
    pub enums: Vec<Enum>,
    pub interfaces: Vec<Interface>,
    /// For each function whose body is `Extern`.
    pub externs: FxHashMap<FunctionId, Extern>,
    /// The functions that carry function values across, for all the signatures.
    pub bridges: Vec<FunctionId>,
}

#[derive(Debug)]
pub enum Extern {
    /// It calls the Rust function that it names. A receiver is the first parameter.
    Named(Signature),
    /// Its first parameter is a Rust closure with these parameters and this result, which it calls.
    Closure(Vec<Value>, Value),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Root,
    /// A top-level or static class.
    Static,
    Inner,
    Package,
}

#[derive(Debug, Default)]
pub struct Class {
    pub kind: Kind,
    pub names: Names,
    /// The classes whose traits are direct supertraits of this one's.
    pub parents: Vec<ClassId>,
    pub nested: Vec<Nested>,
    /// It is nested, and each class that inherits it does so through its own container.
    pub keeps_family: bool,
    /// It further binds no public class.
    pub is_first: bool,
    /// The enums, interfaces and extern types in its module, inherited ones too.
    pub types: Vec<(String, NamedType)>,
    /// Declared in its trait, since no supertrait has them. Those of the root are free functions.
    pub members: Vec<Member>,
    /// Declared on the handle: constructors, and the members for which the traits offer several
    /// methods or a wider result.
    pub inherent: Vec<Member>,
    /// Every member of a package, as a function of its module.
    pub functions: Vec<Member>,
    /// The constructors that start at this static class, in a trait that further bindings share
    /// and subclasses do not.
    pub makers: Vec<Member>,
    /// The classes whose `makers` apply to this one, itself included.
    pub made_like: Vec<ClassId>,
    /// Its `toString`.
    pub display: Option<Target>,
}

#[derive(Debug, Default)]
pub struct Names {
    pub handle: String,
    pub class_trait: String,
    pub maker_trait: String,
    pub module: String,
    /// In the trait of its owner.
    pub associated: String,
}

#[derive(Debug)]
pub struct Nested {
    pub class: ClassId,
    /// The first bindings of the class, whose owners declare an associated type for it.
    /// There are several where unrelated classes merge.
    pub first: Vec<ClassId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NamedType {
    Enum(EnumId),
    Interface(InterfaceId),
    Extern(ExternTypeId),
}

#[derive(Debug)]
pub struct Enum {
    pub id: EnumId,
    /// The public class in whose module it is.
    pub owner: ClassId,
    pub name: String,
    pub constants: Vec<String>,
}

#[derive(Debug)]
pub struct Interface {
    pub id: InterfaceId,
    /// The public class in whose module its handle is.
    pub owner: ClassId,
    pub handle: String,
    pub docs: Vec<String>,
    pub members: Vec<Member>,
    pub display: Option<Target>,
    /// Gives the object behind a view.
    pub unview: FunctionId,
    /// Functions that make a view of an object, each with the classes that it is for.
    pub views: Vec<(FunctionId, Vec<ClassId>)>,
    /// The other interfaces that fit it, each with a function that converts their views.
    pub conversions: Vec<(InterfaceId, FunctionId)>,
}

#[derive(Clone, Debug)]
pub struct Member {
    pub name: String,
    pub docs: Vec<String>,
    pub receiver: Receiver,
    pub signature: Signature,
    pub entry: Entry,
    /// Its result is never null.
    pub is_constructor: bool,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub target: Target,
    /// The commonest check, which needs no function: for a parameter with a number, the family of
    /// the argument must be the object that many `out`s from the receiver. It may be empty.
    pub kin: Vec<Option<usize>>,
}

/// What the target takes before its other arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Receiver {
    None,
    /// `&self`
    Value,
    /// The class of `Self`.
    Class,
}

/// What a member runs. An entry check is a `Function` around the real target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Function(FunctionId),
    Slot(SlotId),
    Get(FieldId),
    Set(FieldId),
}

#[derive(Clone, Debug)]
pub struct Signature {
    /// The Tribe name, such as `Atlas.Town.home`, and its place, for run-time errors.
    pub title: String,
    pub span: Span,
    /// The exact type variables and their bounds. Their classes are the first arguments.
    pub type_params: Vec<(String, Option<ClassId>)>,
    pub params: Vec<(String, Value)>,
    pub result: Value,
}

/// A type that crosses between the languages.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Void,
    Int,
    Long,
    Double,
    Boolean,
    Char,
    String,
    Enum(EnumId),
    Object(Object),
    View(InterfaceId),
    Extern(ExternTypeId),
    Array(Box<Value>),
    List(Box<Value>),
    Map(Box<Value>, Box<Value>),
    Function(Box<Function>),
    /// Around a reference that is declared with `?`.
    Nullable(Box<Value>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    pub params: Vec<Value>,
    pub result: Value,
    /// Calls its first argument, a function value, with the rest.
    pub call: FunctionId,
    /// Makes a function value of a Rust closure.
    pub wrap: FunctionId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Object {
    /// The nearest public class, or any object.
    pub class: Option<ClassId>,
    /// The most precise handle that holds each such object.
    pub handle: Shape,
    /// Which handles are taken as arguments.
    pub accepts: Accepts,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Accepts {
    /// Any that implements the trait of the class.
    Any,
    /// Those of them with this `Out`.
    MembersOf(Shape),
    /// The precise handle alone, as for `This`.
    Same,
}

/// A Rust type that is a handle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    Plain(Option<ClassId>),
    /// `Self`
    Receiver,
    /// The type of the argument at this position, which is an object and not nullable.
    Param(usize),
    TypeParam(usize),
    Out(Box<Shape>),
    /// The associated type that was declared for this first binding.
    Member(Box<Shape>, ClassId),
}

impl Surface {
    /// All that Rust can call, read or write, with repeats.
    pub fn targets(&self) -> impl Iterator<Item = Target> {
        let classes = self.order.iter().flat_map(|class| {
            let class = &self.classes[*class];
            let members = class.members.iter().chain(&class.inherent).chain(&class.makers);
            members.chain(&class.functions).map(|member| member.entry.target).chain(class.display)
        });
        let interfaces = self.interfaces.iter().flat_map(|interface| {
            let views = interface.views.iter().map(|&(by, _)| by);
            let conversions = interface.conversions.iter().map(|&(_, by)| by);
            let functions = views.chain(conversions).chain([interface.unview]);
            let members = interface.members.iter().map(|member| member.entry.target);
            members.chain(interface.display).chain(functions.map(Target::Function))
        });
        classes.chain(interfaces).chain(self.bridges.iter().copied().map(Target::Function))
    }
}

impl Value {
    /// The type in the IR, with every class erased.
    pub fn erased(&self) -> Ty {
        let shared = |value: &Value| Arc::new(value.erased());
        match self {
            Value::Void => Ty::Void,
            Value::Int => Ty::Int,
            Value::Long => Ty::Long,
            Value::Double => Ty::Double,
            Value::Boolean => Ty::Boolean,
            Value::Char => Ty::Char,
            Value::String => Ty::String,
            Value::Enum(id) => Ty::Enum(*id),
            Value::Object(_) => Ty::Object(None),
            Value::View(id) => Ty::View(*id),
            Value::Extern(id) => Ty::Extern(*id),
            Value::Array(element) => Ty::Array(shared(element)),
            Value::List(element) => Ty::List(shared(element)),
            Value::Map(key, value) => Ty::Map(shared(key), shared(value)),
            Value::Function(function) => Ty::Function(Arc::new(FunctionTy {
                params: function.params.iter().map(Value::erased).collect(),
                result: function.result.erased(),
            })),
            Value::Nullable(value) => value.erased(),
        }
    }

    /// Whether it is copied rather than referred to.
    pub fn is_scalar(&self) -> bool {
        use Value::*;
        matches!(self, Void | Int | Long | Double | Boolean | Char | Enum(_))
    }
}
