//! Statements and expressions as written.

use super::{Declarator, Ident, Type};
use crate::source::Span;

#[derive(Debug)]
pub struct Block {
    pub stmts: Vec<Stmt>,
    /// From the opening brace to the closing one.
    pub span: Span,
    /// The closing brace.
    pub end: Span,
}

#[derive(Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StmtKind {
    /// Any expression; the checker refuses those that have no effect.
    Expr(Expr),
    /// `ty` is `None` for `var`.
    Local {
        is_final: bool,
        ty: Option<Type>,
        declarators: Vec<Declarator>,
    },
    Block(Block),
    /// `if`, then each `else if`, then the last `else`.
    If {
        branches: Vec<(Expr, Stmt)>,
        otherwise: Option<Box<Stmt>>,
    },
    While {
        condition: Expr,
        body: Box<Stmt>,
    },
    DoWhile {
        body: Box<Stmt>,
        condition: Expr,
    },
    For {
        init: Vec<Stmt>,
        condition: Option<Expr>,
        update: Vec<Expr>,
        body: Box<Stmt>,
    },
    /// `ty` is `None` for `var`.
    ForEach {
        is_final: bool,
        ty: Option<Type>,
        name: Ident,
        items: Expr,
        body: Box<Stmt>,
    },
    Switch(Switch),
    Labeled(Ident, Box<Stmt>),
    Break(Option<Ident>),
    Continue(Option<Ident>),
    Return(Option<Expr>),
    Yield(Expr),
    Assert {
        condition: Expr,
        message: Option<Expr>,
    },
    Empty,
    Invalid,
}

#[derive(Debug)]
pub struct Switch {
    pub subject: Expr,
    /// `case A -> ..` rather than `case A: ..`; one switch has one form.
    pub has_arrows: bool,
    pub cases: Vec<Case>,
}

#[derive(Debug)]
pub struct Case {
    pub labels: Vec<Expr>,
    pub is_default: bool,
    /// After an arrow, exactly one statement.
    pub stmts: Vec<Stmt>,
    /// The `case` or `default` keyword.
    pub span: Span,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

/// The sign of a negated number is part of its literal, and the value is in range.
#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Int(i32),
    Long(i64),
    Double(f64),
    Boolean(bool),
    Char(char),
    String(String),
    Null,
}

#[derive(Debug)]
pub enum ExprKind {
    Literal(Literal),
    Name(Ident),
    /// `this`. A bare `out` is `Out` of this.
    This,
    /// `*`
    Root,
    /// `e.out`
    Out(Box<Expr>),
    /// `e.name`, where `e` may turn out to name a class, a package or an enum.
    Dot(Box<Expr>, Ident),
    /// A receiver that can only be a type: `This`, `^This`, `p.class`, `@P`, `P@Q`.
    Type(Type),
    Paren(Box<Expr>),
    /// `m(..)`, `e.m(..)`, `e.<@G>m(..)`
    Call {
        receiver: Option<Box<Expr>>,
        name: Ident,
        type_args: Vec<Type>,
        args: Vec<Expr>,
    },
    /// `e(..)`, where `e` is neither a name nor ends in one.
    Apply {
        function: Box<Expr>,
        args: Vec<Expr>,
    },
    /// `super.m(..)`
    SuperCall {
        name: Ident,
        type_args: Vec<Type>,
        args: Vec<Expr>,
    },
    /// `super(..)`, `super::maker(..)`
    SuperConstructor {
        maker: Option<Ident>,
        args: Vec<Expr>,
    },
    /// `p::out.C.m(..)`, `p::C.m(..)`, `p::*.A.C.m(..)`. In `class`, `This` stands for `p`.
    QualifiedCall {
        receiver: Box<Expr>,
        class: Type,
        name: Ident,
        args: Vec<Expr>,
    },
    /// `new T(..)`, `new T::maker(..)`
    New {
        class: Type,
        maker: Option<Ident>,
        args: Vec<Expr>,
    },
    /// `e.new C(..)`, `e.new C::maker(..)`
    NewIn {
        family: Box<Expr>,
        class: Ident,
        maker: Option<Ident>,
        args: Vec<Expr>,
    },
    /// `new int[2][3][]`: `ty` is the whole array type, `int[][][]`.
    NewArray {
        ty: Type,
        lengths: Vec<Expr>,
    },
    /// `new int[] {1, 2}` with the whole array type, or a bare `{1, 2}` in an initialiser.
    ArrayLiteral {
        ty: Option<Type>,
        items: Vec<Expr>,
    },
    Index(Box<Expr>, Box<Expr>),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// `a = b`, or `a op= b`
    Assign {
        target: Box<Expr>,
        op: Option<BinaryOp>,
        value: Box<Expr>,
    },
    /// `++` and `--`: `op` is `Add` or `Sub`.
    Step {
        target: Box<Expr>,
        op: BinaryOp,
        is_prefix: bool,
    },
    Conditional {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    Switch(Box<Switch>),
    Cast(Type, Box<Expr>),
    InstanceOf {
        value: Box<Expr>,
        ty: Type,
        binding: Option<Ident>,
    },
    Closure {
        params: Vec<ClosureParam>,
        body: ClosureBody,
    },
    Invalid,
}

#[derive(Debug)]
pub struct ClosureParam {
    pub name: Ident,
    pub ty: Option<Type>,
}

#[derive(Debug)]
pub enum ClosureBody {
    Expr(Box<Expr>),
    Block(Block),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Plus,
    Negate,
    Not,
    Complement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Shl,
    Shr,
    UnsignedShr,
    BitAnd,
    BitOr,
    BitXor,
    And,
    Or,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}
