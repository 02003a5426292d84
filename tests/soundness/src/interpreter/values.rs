//! Run-time values, variables and call frames.

use std::cell::RefCell;
use std::rc::Rc;

use super::sets::Set;
use crate::compiler::{Symbol, ast};
use crate::model::{BodyId, ClassId, DeclId, Shape};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ObjectId(pub usize);

#[derive(Clone)]
pub enum Value<'a> {
    Null,
    Int(i32),
    Boolean(bool),
    String(Rc<str>),
    Object(ObjectId),
    /// An object at a structural type, with the static class that it was converted from.
    View(ObjectId, ClassId),
    /// The receiver of static code and of a package's functions. The root is one.
    Class(ClassId),
    Container(Rc<Container<'a>>),
    Function(Rc<Function<'a>>),
}

impl Value<'_> {
    pub fn as_object(&self) -> Option<ObjectId> {
        match *self {
            Self::Object(object) | Self::View(object, _) => Some(object),
            _ => None,
        }
    }

    pub fn equals(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Null, Self::Null) => true,
            (Self::Int(a), Self::Int(b)) => a == b,
            (Self::Boolean(a), Self::Boolean(b)) => a == b,
            (Self::String(a), Self::String(b)) => a == b,
            (Self::Class(a), Self::Class(b)) => a == b,
            (Self::Container(a), Self::Container(b)) => Rc::ptr_eq(a, b),
            (Self::Function(a), Self::Function(b)) => Rc::ptr_eq(a, b),
            _ => self.as_object().is_some() && self.as_object() == other.as_object(),
        }
    }
}

/// A value with the static shape of the expression that gave it.
#[derive(Clone)]
pub struct Operand<'a> {
    pub value: Value<'a>,
    pub shape: Shape,
}

impl<'a> Operand<'a> {
    pub fn plain(value: Value<'a>) -> Self {
        Self { value, shape: Shape::Plain }
    }

    pub fn class(class: ClassId) -> Self {
        Self { value: Value::Class(class), shape: Shape::Class(class) }
    }

    pub fn object(object: ObjectId, class: ClassId) -> Self {
        Self { value: Value::Object(object), shape: Shape::Class(class) }
    }
}

/// A list or an array.
#[derive(Default)]
pub struct Container<'a> {
    pub items: RefCell<Vec<Value<'a>>>,
    /// Each item type that it has been held at. An item must be in all of them, so a break of
    /// invariance shows without comparing types.
    pub claims: RefCell<Vec<Set>>,
}

pub struct Function<'a> {
    pub target: Target<'a>,
    /// Each result type that it has been held at.
    pub claims: RefCell<Vec<Set>>,
}

pub enum Target<'a> {
    Closure(&'a [ast::ClosureParam], &'a ast::ClosureBody, Frame<'a>),
    Bound(Operand<'a>, DeclId),
}

/// A field's content. A final field is `None` until it is set.
pub type Slot<'a> = Option<Value<'a>>;

pub struct Object<'a> {
    pub class: ClassId,
    pub out: Option<ObjectId>,
    /// By the least specific declaration of each field.
    pub fields: Vec<(DeclId, Slot<'a>)>,
}

/// A type, evaluated in a frame.
#[derive(Clone)]
pub struct Declared {
    pub set: Set,
    pub shape: Shape,
}

pub struct Variable<'a> {
    pub name: Symbol,
    pub ty: Declared,
    /// An exact type variable has none.
    pub value: Option<RefCell<Value<'a>>>,
}

#[derive(Clone)]
pub struct Frame<'a> {
    pub body: BodyId,
    pub this: Value<'a>,
    /// The method or constructor that is running.
    pub decl: Option<DeclId>,
    pub variables: Vec<Rc<Variable<'a>>>,
}

impl<'a> Frame<'a> {
    pub fn new(body: BodyId, this: Value<'a>) -> Self {
        Self { body, this, decl: None, variables: Vec::new() }
    }

    pub fn variable(&self, name: Symbol) -> Option<&Rc<Variable<'a>>> {
        self.variables.iter().rfind(|variable| variable.name == name)
    }

    pub fn bind(&mut self, name: Symbol, ty: Declared, value: Option<Value<'a>>) {
        self.variables.push(Rc::new(Variable { name, ty, value: value.map(RefCell::new) }));
    }
}
