//! The untyped tree. It holds what was written and resolves no names.
//! An `Invalid` node stands where the parser has already reported an error.

mod code;
mod members;
mod types;

pub use code::*;
pub use members::*;
pub use types::*;

use crate::source::{FileId, Span};
use crate::symbol::Symbol;

/// Every file of a program, each once, the entry file first.
#[derive(Debug, Default)]
pub struct Program {
    pub files: Vec<File>,
    /// An import could not be read, so a name that is not found may be declared in it.
    pub is_partial: bool,
}

#[derive(Debug)]
pub struct File {
    pub id: FileId,
    pub imports: Vec<Import>,
    pub members: Vec<Member>,
}

#[derive(Debug)]
pub struct Import {
    pub path: String,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct Ident {
    pub name: Symbol,
    pub span: Span,
}
