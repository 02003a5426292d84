//! What the interpreter and the generator know of a program without running it: its classes, which
//! declaration a name means, and the class of a type. It decides no subtyping and uses only the
//! compiler's parser.

mod classes;
mod members;
mod terms;

pub use classes::{Body, BodyId, Class, ClassId, Kind};
pub use members::{Access, Code, Decl, DeclId, Hide, Interface, Role, Signature};
pub use terms::{Bare, Scope, Shape, Term};

use crate::compiler::ast;

/// Why the model has no answer.
#[derive(Clone, Debug, PartialEq)]
pub enum Gap {
    /// The program uses something that the model leaves out, such as `double`.
    Unsupported(&'static str),
    /// The program has no meaning, so the checker should have refused it.
    IllFormed(String),
}

pub type Answer<T> = Result<T, Gap>;

fn ill_formed<T>(why: impl Into<String>) -> Answer<T> {
    Err(Gap::IllFormed(why.into()))
}

#[derive(Default)]
pub struct Model<'a> {
    bodies: Vec<Body<'a>>,
    classes: Vec<Class>,
    decls: Vec<Decl<'a>>,
    pub interfaces: Vec<Interface>,
}

impl<'a> Model<'a> {
    pub fn new(program: &'a ast::Program) -> Answer<Self> {
        let [file] = &program.files[..] else { return Err(Gap::Unsupported("imports")) };
        let mut model = Self::default();
        model.build_classes(&file.members)?;
        model.build_members()?;
        Ok(model)
    }
}
