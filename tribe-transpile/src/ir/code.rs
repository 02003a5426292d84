//! Statements and expressions, with Java's meaning.

use super::*;
use crate::source::Span;
pub use crate::syntax::ast::BinaryOp;

#[derive(Clone, Debug)]
pub enum Stmt {
    Expr(Expr),
    /// Makes a fresh variable, in scope to the end of this list of statements.
    Let(LocalId, Expr),
    /// `Break` of the label leaves it. Only a label that some jump names is kept.
    Block(Option<LabelId>, Vec<Stmt>),
    If {
        branches: Vec<(Expr, Vec<Stmt>)>,
        otherwise: Vec<Stmt>,
    },
    /// `while`, `for`, and with `tests_first` false `do`. `Continue` goes on with `update`.
    Loop {
        label: LabelId,
        condition: Option<Expr>,
        tests_first: bool,
        body: Vec<Stmt>,
        update: Vec<Stmt>,
    },
    /// Over an array or a list, by index, reading the length before each round.
    /// `item` is fresh in each round.
    ForEach {
        label: LabelId,
        item: LocalId,
        items: Expr,
        body: Vec<Stmt>,
    },
    /// On an `int`, `long`, `char`, `String` or enum. Labels are distinct. With no match and no
    /// default, nothing runs.
    Switch {
        label: LabelId,
        subject: Expr,
        cases: Vec<Case>,
    },
    Break(LabelId),
    Continue(LabelId),
    /// From the innermost closure or function.
    Return(Option<Expr>),
}

#[derive(Clone, Debug)]
pub struct Case {
    pub labels: Vec<Const>,
    pub is_default: bool,
    pub body: Vec<Stmt>,
    /// The end of the body goes on with the next case, rather than leaving the switch.
    pub falls_through: bool,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Ty,
    /// The place that a run-time error in this operation names.
    pub span: Span,
    /// Where the text starts, which for a member is before that place.
    pub start: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Const {
    Int(i32),
    Long(i64),
    Double(f64),
    Boolean(bool),
    Char(char),
    String(String),
    /// By position in the enum.
    Enum(EnumId, usize),
    Class(ClassId),
    /// Zero, `false`, `""`, the first constant or null, by the type of the expression.
    Default,
}

#[derive(Clone, Debug)]
pub enum Place {
    Local(LocalId),
    Static(StaticId),
    Field(Box<Expr>, FieldId),
    /// An array and an `int`.
    Element(Box<Expr>, Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    Function(FunctionId),
    Slot(SlotId),
    /// The first argument is a view; this is the position of the method in its interface.
    View(usize),
    /// The first argument is a function value.
    Value,
    Intrinsic(Intrinsic),
}

/// The run-time errors that the checker raises itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// `error(msg)`
    Error,
    Assert,
    Cast,
    Null,
    /// Rust passed or returned an object of the wrong family.
    Family,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Const(Const),
    Read(Place),
    /// Gives the value. The operands of the place are evaluated first.
    Assign(Place, Box<Expr>),
    /// `place op= value`, `++` and `--`, where `op` is a `Binary` that gives the type of the place,
    /// or `Add` on two strings. The place is read before `value` is evaluated.
    Update {
        place: Place,
        op: BinaryOp,
        value: Box<Expr>,
        gives_old: bool,
    },
    /// Makes a fresh variable in the middle of an expression, and gives the value. The variable
    /// is in scope in all the enclosing closure or function, and holds a default until then.
    Bind(LocalId, Box<Expr>),
    /// Runs the statements, then gives the value. No jump leaves it.
    Block(Vec<Stmt>, Box<Expr>),
    Call(Callee, Vec<Expr>),
    /// A new object with default fields, and its `out` (never null) if the class is inner.
    Allocate(ClassId, Option<Box<Expr>>),
    /// The `out` of an inner object; the operand is checked for null.
    Out(Box<Expr>),
    /// The class of an object, which is checked for null.
    ClassOf(Box<Expr>),
    /// Looks a class up in a table.
    MapClass(ClassMapId, Box<Expr>),
    /// Whether a class is in a set.
    InSet(ClassSetId, Box<Expr>),
    /// An array of the expression's type, with one length for each leading dimension.
    NewArray(Vec<Expr>),
    ArrayOf(Vec<Expr>),
    Negate(Box<Expr>),
    /// Of a `boolean`, an `int` or a `long`.
    Not(Box<Expr>),
    /// Both sides have one type, except that a shift count is always an `int`. Arithmetic is on
    /// `int`, `long` and `double`; the bit operators take `boolean` too; the orders take `char`
    /// too. `Eq` and `Ne` take any type but views: strings by content, references by identity.
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// Of a reference of any kind.
    IsNull(Box<Expr>),
    /// Between `int`, `long`, `double` and `char`, as Java's casts. A number that is no Unicode
    /// scalar is a failed cast to `char`. Also from an enum to its position, an `int`.
    Convert(Box<Expr>),
    Conditional(Box<Expr>, Box<Expr>, Box<Expr>),
    /// The text of strings, numbers, `boolean`, `char` and enums, joined.
    Concat(Vec<Expr>),
    /// Stops with this message. It has any type.
    Fail(Failure, Box<Expr>),
    Closure(Box<Closure>),
    /// A view of an object; null stays null, as in the next two.
    View(WitnessId, Box<Expr>),
    /// The same object behind another interface.
    Review(ReviewId, Box<Expr>),
    /// The object behind a view.
    Unview(Box<Expr>),
}

/// Its type is that of the expression.
#[derive(Clone, Debug)]
pub struct Closure {
    pub params: Vec<LocalId>,
    /// The outer locals that it, or a closure in it, uses.
    pub captures: Vec<LocalId>,
    pub body: Vec<Stmt>,
}
