//! First-order code, close to the Rust that is emitted. Closures, views and shared variables are
//! objects, static variables are fields, and a virtual call is a call of a dispatching function.

use std::sync::Arc;

use super::IdRanges;
use crate::index::IndexVec;
use crate::ir::{self, BinaryOp, ClassId, ClassMapId, ClassSetId, Const, Failure, Intrinsic, Ty};
use crate::source::Span;
use crate::symbol::Symbol;

crate::index::ids! {
    FnId;
    VarId;
    /// A place in objects, which holds one field or several that have merged.
    CellId;
    Label;
}

pub const ANY_OBJECT: Ty = Ty::Object(None);

/// A type as variables and fields have it: functions and views are objects.
pub fn erase(ty: &Ty) -> Ty {
    if let Ty::Object(_) = ty { ty.clone() } else { stored(ty) }
}

/// A type as containers hold it, with no static class, since one container is seen at several.
pub fn stored(ty: &Ty) -> Ty {
    match ty {
        Ty::Object(_) | Ty::Function(_) | Ty::View(_) => ANY_OBJECT,
        Ty::Array(element) => Ty::Array(Arc::new(stored(element))),
        Ty::List(element) => Ty::List(Arc::new(stored(element))),
        Ty::Map(key, value) => Ty::Map(Arc::new(stored(key)), Arc::new(stored(value))),
        _ => ty.clone(),
    }
}

/// Whether values of the type are pointers into the heap.
pub fn is_traced(ty: &Ty) -> bool {
    ty.is_nullable() || *ty == Ty::String
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Ordinary,
    /// Chooses a function by the class of its first argument.
    Dispatcher,
    /// The same, through a table. Its body is one `Match`.
    Jump,
    /// Returns at once where a recursion ends, and otherwise calls the rest of its function.
    BaseCase,
    /// Runs once, to set a static variable. The cell says that it has begun.
    Initialiser(CellId),
    /// Makes sure that a static variable is set, by an initialiser with no visible effect.
    QuietStatic,
    /// The runtime's sort calls it in a loop.
    Comparator,
    /// Emitted in place, in the Rust interface.
    Entry,
    /// The Rust interface supplies the body.
    Extern(ir::FunctionId),
}

#[derive(Clone, Debug)]
pub struct Function {
    pub owner: ClassId,
    pub name: Symbol,
    /// What an error calls it when its receiver is null.
    pub member: &'static str,
    pub span: Span,
    pub role: Role,
    /// The first parameter is never null, and the caller checks that.
    pub has_receiver: bool,
    /// The first this many variables are the parameters.
    pub arity: usize,
    pub vars: IndexVec<VarId, Var>,
    pub result: Ty,
    pub body: Vec<Stmt>,
    /// The collector may run during a call, so the caller roots what it passes and keeps.
    pub collects: bool,
    pub is_recursive: bool,
    pub inline: Inline,
    /// It takes its receiver at any set of classes, and passes that on in `super` calls.
    pub is_generic: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inline {
    Never,
    Unadvised,
    Gladly,
    Always,
}

impl Function {
    pub fn params(&self) -> impl Iterator<Item = (VarId, &Var)> {
        self.vars.entries().take(self.arity)
    }
}

#[derive(Clone, Debug)]
pub struct Var {
    pub name: Symbol,
    pub ty: Ty,
    pub is_assigned: bool,
    /// It is a pointer that is used after the collector may have run.
    pub is_rooted: bool,
}

#[derive(Clone, Debug)]
pub enum Stmt {
    Expr(Expr),
    Let(VarId, Expr),
    Assign(VarId, Expr),
    Block(Option<Label>, Vec<Stmt>),
    If(Vec<(Expr, Vec<Stmt>)>, Vec<Stmt>),
    /// Tests its condition, if it has one, before each round.
    Loop(Label, Option<Expr>, Vec<Stmt>),
    /// Runs one arm, or else the last list.
    Match(Expr, Vec<(Vec<Pattern>, Vec<Stmt>)>, Vec<Stmt>),
    Break(Label),
    Continue(Label),
    Return {
        value: Option<Expr>,
        /// The collector may run after the value is computed.
        polls: bool,
    },
    /// The collector may run.
    Poll,
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Const(Const),
    /// Run-time class ids, inclusive.
    Ids(u32, u32),
}

impl Pattern {
    pub fn ranges(patterns: &[Self]) -> IdRanges {
        let range = |pattern: &Self| match *pattern {
            Pattern::Ids(first, last) => Some((first, last)),
            Pattern::Const(_) => None,
        };
        IdRanges::union(patterns.iter().filter_map(range).collect())
    }
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Ty,
    pub effects: Effects,
}

/// What evaluating an expression may do.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effects {
    pub collects: bool,
    /// It assigns a variable that holds a pointer.
    pub assigns: bool,
    /// It may fail or change something, so it cannot swap places with a check.
    pub is_observable: bool,
}

impl std::ops::BitOrAssign for Effects {
    fn bitor_assign(&mut self, other: Self) {
        self.collects |= other.collects;
        self.assigns |= other.assigns;
        self.is_observable |= other.is_observable;
    }
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Const(Const),
    Var(VarId),
    Block(Vec<Stmt>, Box<Expr>),
    Conditional(Box<[Expr; 3]>),
    /// `&&` or `||`.
    Logical(BinaryOp, Box<[Expr; 2]>),
    /// Evaluates all its operands from left to right, and only then checks any.
    Op(Op, Vec<Expr>, Span),
}

#[derive(Clone, Debug)]
pub enum Op {
    Call(FnId),
    Create(ClassId),
    CreateView(ClassId),
    /// Makes an object of one of the classes `first..=last`, which is as far from `first` as the
    /// operand is from `first_family`, or else stands that far into the table.
    CreateAmong {
        first: u32,
        last: u32,
        first_family: u32,
        table: Vec<u32>,
    },
    Globals,
    Get(CellId),
    Set(CellId),
    /// Whether an object has the cell.
    Has(CellId),
    /// Fails if the object is null, as reading the cell would.
    Check(CellId),
    /// The object, as one of exactly these classes, for a generic function.
    Among(IdRanges),
    /// A class test, which rustc decides where a generic receiver's classes allow.
    IsAmong(IdRanges),
    ClassOf,
    MapClass(ClassMapId),
    /// Of a class, or of an object's class.
    InSet(ClassSetId),
    NewArray,
    ArrayOf,
    GetElement,
    SetElement,
    /// An element of an array of arrays, or null if there is none.
    RowOrNull,
    Negate,
    Not,
    Binary(BinaryOp),
    IsNull,
    Convert,
    /// The number that goes with the constant that the operand equals, or else the last one.
    Choose(Vec<(Const, i32)>, i32),
    /// The operands of these three are the parts of a text.
    Concat,
    Print(Intrinsic),
    Fail(Failure),
    /// Of a list and a closure, which this function calls with two elements.
    SortBy(FnId),
    Intrinsic(Intrinsic),
}

impl Op {
    pub fn callee(&self) -> Option<FnId> {
        match *self {
            Op::Call(function) | Op::SortBy(function) => Some(function),
            _ => None,
        }
    }
}

impl Expr {
    pub fn new(kind: ExprKind, ty: Ty) -> Self {
        Self { kind, ty, effects: Effects::default() }
    }

    pub fn op(op: Op, operands: Vec<Expr>, ty: Ty, span: Span) -> Self {
        Self::new(ExprKind::Op(op, operands, span), ty)
    }

    pub fn int(value: i32) -> Self {
        Self::new(ExprKind::Const(Const::Int(value)), Ty::Int)
    }

    pub fn default_of(ty: Ty) -> Self {
        Self::new(ExprKind::Const(Const::Default), ty)
    }

    pub fn conditional(condition: Expr, then: Expr, otherwise: Expr, ty: Ty) -> Self {
        Self::new(ExprKind::Conditional(Box::new([condition, then, otherwise])), ty)
    }

    /// This expression, after some statements.
    pub fn after(self, stmts: Vec<Stmt>) -> Self {
        if stmts.is_empty() {
            return self;
        }
        let ty = self.ty.clone();
        Self::new(ExprKind::Block(stmts, Box::new(self)), ty)
    }

    /// The variable that this gives after statements that can only fail, and those statements.
    pub fn checked_var(&self) -> Option<(VarId, &[Stmt])> {
        let is = |expr: &Expr, wanted: fn(&Op) -> bool| match &expr.kind {
            ExprKind::Op(op, operands, _) => {
                wanted(op) && operands.iter().all(|it| matches!(it.kind, ExprKind::Var(_)))
            }
            _ => false,
        };
        let is_check = |stmt: &Stmt| match stmt {
            Stmt::Expr(check) => is(check, |op| matches!(op, Op::Check(_))),
            Stmt::If(branches, otherwise)
                if let ([(test, body)], []) = (&branches[..], &otherwise[..]) =>
            {
                is(test, |op| matches!(op, Op::IsNull))
                    && matches!(&body[..], [Stmt::Expr(read)] if is(read, |op| matches!(op, Op::GetElement)))
            }
            _ => false,
        };
        match &self.kind {
            ExprKind::Var(var) => Some((*var, &[])),
            ExprKind::Block(checks, value) if let ExprKind::Var(var) = value.kind => {
                checks.iter().all(is_check).then_some((var, checks))
            }
            _ => None,
        }
    }

    /// Visits every expression in this one, inner ones first.
    pub fn walk(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        match &mut self.kind {
            ExprKind::Const(_) | ExprKind::Var(_) => {}
            ExprKind::Block(stmts, value) => {
                walk(stmts, visit);
                value.walk(visit);
            }
            ExprKind::Conditional(parts) => parts.iter_mut().for_each(|part| part.walk(visit)),
            ExprKind::Logical(_, parts) => parts.iter_mut().for_each(|part| part.walk(visit)),
            ExprKind::Op(_, parts, _) => parts.iter_mut().for_each(|part| part.walk(visit)),
        }
        visit(self);
    }
}

impl Stmt {
    pub fn give(value: Expr) -> Self {
        Stmt::Return { value: Some(value), polls: false }
    }

    pub fn when(condition: Expr, body: Vec<Stmt>) -> Self {
        Stmt::If(vec![(condition, body)], Vec::new())
    }

    /// Whether control certainly does not reach the next statement, in a way that rustc sees too.
    pub fn diverges(&self) -> bool {
        match self {
            Stmt::Break(_) | Stmt::Continue(_) | Stmt::Return { .. } => true,
            Stmt::Expr(expr) => matches!(expr.kind, ExprKind::Op(Op::Fail(_), ..)),
            Stmt::Block(None, body) => diverges(body),
            Stmt::If(arms, last) => diverges(last) && arms.iter().all(|arm| diverges(&arm.1)),
            Stmt::Match(_, arms, last) => diverges(last) && arms.iter().all(|arm| diverges(&arm.1)),
            _ => false,
        }
    }
}

pub fn diverges(stmts: &[Stmt]) -> bool {
    stmts.last().is_some_and(Stmt::diverges)
}

/// The callee and the arguments, where the statements are one call, whose result they return.
pub fn only_call(stmts: &[Stmt]) -> Option<(FnId, &[Expr])> {
    let [Stmt::Expr(call) | Stmt::Return { value: Some(call), .. }] = stmts else { return None };
    let ExprKind::Op(Op::Call(callee), arguments, _) = &call.kind else { return None };
    Some((*callee, arguments))
}

/// Visits every expression in the statements, inner ones first.
pub fn walk(stmts: &mut [Stmt], visit: &mut impl FnMut(&mut Expr)) {
    for stmt in stmts {
        match stmt {
            Stmt::Expr(expr) | Stmt::Let(_, expr) | Stmt::Assign(_, expr) => expr.walk(visit),
            Stmt::Block(_, body) => walk(body, visit),
            Stmt::If(arms, otherwise) => {
                for (condition, body) in arms {
                    condition.walk(visit);
                    walk(body, visit);
                }
                walk(otherwise, visit);
            }
            Stmt::Loop(_, condition, body) => {
                condition.iter_mut().for_each(|condition| condition.walk(visit));
                walk(body, visit);
            }
            Stmt::Match(subject, arms, otherwise) => {
                subject.walk(visit);
                arms.iter_mut().for_each(|(_, body)| walk(body, visit));
                walk(otherwise, visit);
            }
            Stmt::Return { value, .. } => value.iter_mut().for_each(|value| value.walk(visit)),
            Stmt::Break(_) | Stmt::Continue(_) | Stmt::Poll => {}
        }
    }
}

pub enum Node<'a> {
    Stmt(&'a Stmt),
    Expr(&'a Expr),
}

/// Visits every statement and expression in the statements, in no particular order.
pub fn visit<'a>(stmts: &'a [Stmt], visit: &mut impl FnMut(&Node<'a>)) {
    let mut stack: Vec<_> = stmts.iter().map(Node::Stmt).collect();
    let list = |stmts: &'a Vec<Stmt>| stmts.iter().map(Node::Stmt);
    while let Some(node) = stack.pop() {
        visit(&node);
        match node {
            Node::Stmt(Stmt::Expr(expr) | Stmt::Let(_, expr) | Stmt::Assign(_, expr)) => {
                stack.push(Node::Expr(expr));
            }
            Node::Stmt(Stmt::Block(_, body)) => stack.extend(list(body)),
            Node::Stmt(Stmt::If(arms, last)) => {
                stack.extend(arms.iter().map(|arm| Node::Expr(&arm.0)));
                stack.extend(arms.iter().map(|arm| &arm.1).chain([last]).flat_map(list));
            }
            Node::Stmt(Stmt::Loop(_, condition, body)) => {
                stack.extend(condition.iter().map(Node::Expr).chain(list(body)));
            }
            Node::Stmt(Stmt::Match(subject, arms, last)) => {
                stack.push(Node::Expr(subject));
                stack.extend(arms.iter().map(|arm| &arm.1).chain([last]).flat_map(list));
            }
            Node::Stmt(Stmt::Return { value, .. }) => stack.extend(value.iter().map(Node::Expr)),
            Node::Stmt(Stmt::Break(_) | Stmt::Continue(_) | Stmt::Poll) => {}
            Node::Expr(expr) => match &expr.kind {
                ExprKind::Const(_) | ExprKind::Var(_) => {}
                ExprKind::Block(body, value) => stack.extend(list(body).chain([Node::Expr(value)])),
                ExprKind::Conditional(parts) => stack.extend(parts.iter().map(Node::Expr)),
                ExprKind::Logical(_, parts) => stack.extend(parts.iter().map(Node::Expr)),
                ExprKind::Op(_, parts, _) => stack.extend(parts.iter().map(Node::Expr)),
            },
        }
    }
}
