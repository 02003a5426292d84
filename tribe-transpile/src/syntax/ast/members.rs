//! Declarations as written. The parser takes any member and modifier anywhere; the class table
//! says which are misplaced.

use super::{Block, Expr, Ident, Type};
use crate::source::Span;

#[derive(Debug)]
pub struct Member {
    pub kind: MemberKind,
    pub modifiers: Modifiers,
    /// The lines of the `///` comment, without the slashes.
    pub docs: Vec<String>,
    pub span: Span,
}

#[derive(Debug)]
pub enum MemberKind {
    Class(Class),
    Interface(Interface),
    Enum(Enum),
    /// Fields, or the variables of a package or of the root.
    Fields(Fields),
    /// A method, or a function of a package or of the root.
    Method(Method),
    Constructor(Constructor),
    /// `adopt *.C;`
    Adopt(Ident),
    /// `hide m;` or `hide A.B.m;`
    Hide {
        owner: Option<Type>,
        name: Ident,
    },
    /// `extern type Pattern = regex::Regex;`
    ExternType {
        name: Ident,
        rust: RustPath,
    },
    /// A member that did not parse, with its name if that is known, so that its uses stay quiet.
    Invalid(Option<Ident>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modifier {
    Public,
    Private,
    Protected,
    Internal,
    Static,
    Final,
    Abstract,
    Override,
    Extern,
}

#[derive(Debug, Default)]
pub struct Modifiers(pub Vec<(Modifier, Span)>);

impl Modifiers {
    pub fn find(&self, modifier: Modifier) -> Option<Span> {
        self.0.iter().find(|(written, _)| *written == modifier).map(|&(_, span)| span)
    }

    pub fn has(&self, modifier: Modifier) -> bool {
        self.find(modifier).is_some()
    }
}

/// A `class` or a `package`.
#[derive(Debug)]
pub struct Class {
    pub name: Ident,
    pub is_package: bool,
    pub extends: Vec<Superclass>,
    pub implements: Vec<Type>,
    pub members: Vec<Member>,
}

#[derive(Debug)]
pub struct Superclass {
    pub ty: Type,
    /// `extends private B`
    pub is_private: bool,
}

#[derive(Debug)]
pub struct Interface {
    pub name: Ident,
    pub extends: Vec<Type>,
    pub members: Vec<Member>,
}

#[derive(Debug)]
pub struct Enum {
    pub name: Ident,
    pub constants: Vec<Constant>,
}

#[derive(Debug)]
pub struct Constant {
    pub name: Ident,
    pub docs: Vec<String>,
}

/// `T a, b = e;`
#[derive(Debug)]
pub struct Fields {
    pub ty: Type,
    pub declarators: Vec<Declarator>,
}

#[derive(Debug)]
pub struct Declarator {
    pub name: Ident,
    pub init: Option<Expr>,
}

#[derive(Debug)]
pub struct Method {
    pub name: Ident,
    /// The `A.B` of `int A.B.m()`.
    pub owner: Option<Type>,
    pub type_params: Vec<TypeParam>,
    pub params: Vec<Param>,
    pub result: Type,
    pub body: MethodBody,
}

#[derive(Debug)]
pub enum MethodBody {
    /// `;`
    None,
    Block(Block),
    /// `= crate::path;`
    Extern(RustPath),
}

/// `exact G extends Graph`
#[derive(Debug)]
pub struct TypeParam {
    pub name: Ident,
    pub bound: Type,
}

#[derive(Debug)]
pub struct Param {
    pub name: Ident,
    pub ty: Type,
    pub is_final: bool,
}

/// `C(..) { .. }` or `maker name(..) { .. }`.
#[derive(Debug)]
pub struct Constructor {
    /// The class name as written, which may be wrong, or the maker's name.
    pub name: Ident,
    pub is_maker: bool,
    pub params: Vec<Param>,
    pub body: Block,
}

/// A Rust path or type, known to parse.
#[derive(Clone, Debug)]
pub struct RustPath {
    pub text: String,
    pub span: Span,
}
