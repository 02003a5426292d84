//! Short ways to write IR.

use crate::index::IndexVec;
use crate::ir::*;
use crate::source::Span;
use crate::symbol::Symbol;

/// Makes expressions for one place in the source.
#[derive(Clone, Copy)]
pub struct At(pub Span);

impl At {
    pub fn expr(self, kind: ExprKind, ty: Ty) -> Expr {
        Expr { kind, ty, span: self.0, start: self.0.start }
    }

    /// Zero, null, or nothing.
    pub fn default(self, ty: Ty) -> Expr {
        self.expr(ExprKind::Const(Const::Default), ty)
    }

    pub fn constant(self, value: Const) -> Expr {
        let ty = match value {
            Const::Int(_) => Ty::Int,
            Const::Long(_) => Ty::Long,
            Const::Double(_) => Ty::Double,
            Const::Boolean(_) => Ty::Boolean,
            Const::Char(_) => Ty::Char,
            Const::String(_) => Ty::String,
            Const::Enum(id, _) => Ty::Enum(id),
            Const::Class(_) => Ty::Class,
            Const::Default => Ty::Object(None),
        };
        self.expr(ExprKind::Const(value), ty)
    }

    pub fn int(self, value: i32) -> Expr {
        self.constant(Const::Int(value))
    }

    pub fn boolean(self, value: bool) -> Expr {
        self.constant(Const::Boolean(value))
    }

    pub fn string(self, text: impl Into<String>) -> Expr {
        self.constant(Const::String(text.into()))
    }

    pub fn call(self, callee: Callee, args: Vec<Expr>, ty: Ty) -> Expr {
        self.expr(ExprKind::Call(callee, args), ty)
    }

    pub fn intrinsic(self, intrinsic: Intrinsic, args: Vec<Expr>, ty: Ty) -> Expr {
        self.call(Callee::Intrinsic(intrinsic), args, ty)
    }

    pub fn compare(self, op: BinaryOp, left: Expr, right: Expr) -> Expr {
        self.expr(ExprKind::Binary(op, left.into(), right.into()), Ty::Boolean)
    }

    pub fn and(self, left: Expr, right: Expr) -> Expr {
        match (&left.kind, &right.kind) {
            (_, ExprKind::Const(Const::Boolean(true))) => left,
            (ExprKind::Const(Const::Boolean(true)), _) => right,
            _ => self.compare(BinaryOp::And, left, right),
        }
    }

    pub fn not(self, operand: Expr) -> Expr {
        self.expr(ExprKind::Not(operand.into()), Ty::Boolean)
    }

    pub fn is_null(self, operand: Expr) -> Expr {
        self.expr(ExprKind::IsNull(operand.into()), Ty::Boolean)
    }

    pub fn class_of(self, object: Expr) -> Expr {
        self.expr(ExprKind::ClassOf(object.into()), Ty::Class)
    }

    pub fn out(self, object: Expr, ty: Ty) -> Expr {
        self.expr(ExprKind::Out(object.into()), ty)
    }

    pub fn convert(self, operand: Expr, ty: Ty) -> Expr {
        if operand.ty == ty { operand } else { self.expr(ExprKind::Convert(operand.into()), ty) }
    }

    pub fn choose(self, condition: Expr, then: Expr, otherwise: Expr, ty: Ty) -> Expr {
        self.expr(ExprKind::Conditional(condition.into(), then.into(), otherwise.into()), ty)
    }

    pub fn assign(self, place: Place, value: Expr, ty: Ty) -> Expr {
        self.expr(ExprKind::Assign(place, value.into()), ty)
    }

    /// Runs the statements first.
    pub fn after(self, stmts: Vec<Stmt>, value: Expr) -> Expr {
        let ty = value.ty.clone();
        if stmts.is_empty() { value } else { self.expr(ExprKind::Block(stmts, value.into()), ty) }
    }

    pub fn concat(self, parts: Vec<Expr>) -> Expr {
        match &parts[..] {
            [only] if only.ty == Ty::String => only.clone(),
            _ => self.expr(ExprKind::Concat(parts), Ty::String),
        }
    }

    /// Stops if the condition holds.
    pub fn fail_if(self, condition: Expr, failure: Failure, message: Expr) -> Stmt {
        let fail = self.expr(ExprKind::Fail(failure, message.into()), Ty::Void);
        Stmt::If { branches: vec![(condition, vec![Stmt::Expr(fail)])], otherwise: Vec::new() }
    }

    /// Returns a value, or evaluates it and returns nothing.
    pub fn give(self, value: Expr) -> Stmt {
        if value.ty == Ty::Void { Stmt::Expr(value) } else { Stmt::Return(Some(value)) }
    }
}

/// A function whose body is being written.
#[derive(Default)]
pub struct Draft {
    pub locals: IndexVec<LocalId, Local>,
    pub params: Vec<LocalId>,
    pub has_receiver: bool,
    labels: u32,
}

impl Draft {
    pub fn local(&mut self, name: Option<Symbol>, ty: Ty) -> LocalId {
        self.locals.push(Local { name, ty, is_assigned: false, is_captured: false })
    }

    /// Adds a parameter, and gives an expression that reads it.
    pub fn param(&mut self, name: &str, ty: Ty, at: At) -> Expr {
        let local = self.local(Some(Symbol::new(name)), ty);
        self.params.push(local);
        self.read(local, at)
    }

    pub fn receiver(&mut self, name: &str, class: Option<ClassId>, at: At) -> Expr {
        self.has_receiver = true;
        self.param(name, Ty::Object(class), at)
    }

    pub fn read(&self, local: LocalId, at: At) -> Expr {
        at.expr(ExprKind::Read(Place::Local(local)), self.locals[local].ty.clone())
    }

    /// Evaluates a value now, and gives an expression that reads it later.
    pub fn keep(&mut self, value: Expr, stmts: &mut Vec<Stmt>) -> Expr {
        let (local, at) = (self.local(None, value.ty.clone()), At(value.span));
        stmts.push(Stmt::Let(local, value));
        self.read(local, at)
    }

    /// Like `keep`, and stops with the message if the value is null.
    pub fn keep_non_null(
        &mut self,
        value: Expr,
        at: At,
        message: String,
        stmts: &mut Vec<Stmt>,
    ) -> Expr {
        let kept = self.keep(value, stmts);
        if kept.ty.is_nullable() {
            stmts.push(at.fail_if(at.is_null(kept.clone()), Failure::Null, at.string(message)));
        }
        kept
    }

    pub fn label(&mut self) -> LabelId {
        self.labels += 1;
        LabelId(self.labels - 1)
    }

    pub fn finish(self, origin: Origin, result: Ty, body: Vec<Stmt>) -> Function {
        let Self { has_receiver, params, locals, .. } = self;
        Function { origin, has_receiver, params, result, locals, body: FunctionBody::Code(body) }
    }
}
