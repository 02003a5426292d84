//! Expressions. Assignment becomes a statement, and a chain of string `+` one operation.

use super::{Body, Home};
use crate::ir::{self, BinaryOp, Callee, Const, ExprKind as Source, Intrinsic, LocalId, Ty};
use crate::plan::code::{Expr, ExprKind, Op, Stmt, erase};
use crate::source::Span;

/// Adds a value to the parts of a text, opening it up if it is joined from parts itself.
pub(super) fn push_part(parts: &mut Vec<Expr>, part: Expr) {
    match part.kind {
        ExprKind::Op(Op::Concat, inner, _) => parts.extend(inner),
        ExprKind::Const(Const::String(ref text)) if text.is_empty() => {}
        _ => parts.push(part),
    }
}

impl Body<'_, '_> {
    /// Evaluates an expression whose value is not needed.
    pub(super) fn effect(&mut self, expr: &ir::Expr, out: &mut Vec<Stmt>) {
        let mut block = Vec::new();
        match &expr.kind {
            Source::Const(_) | Source::Read(ir::Place::Local(_)) => {}
            Source::Assign(place, value) => self.assign(place, value, expr.span, &mut block),
            Source::Update { place, op, value, .. } => {
                self.update(place, *op, value, expr, None, &mut block);
            }
            Source::Bind(local, value) => _ = self.bind(*local, value, &mut block),
            Source::Block(stmts, value) => {
                block = self.stmts(stmts);
                self.effect(value, &mut block);
            }
            Source::Conditional(condition, then, otherwise) => {
                let condition = self.expr(condition);
                let [then, otherwise] = [then, otherwise].map(|branch| {
                    let mut body = Vec::new();
                    self.effect(branch, &mut body);
                    body
                });
                block.push(Stmt::If(vec![(condition, then)], otherwise));
            }
            Source::Fail(failure, message) => {
                let parts = self.parts(std::slice::from_ref(message));
                block.push(Stmt::Expr(Expr::op(Op::Fail(*failure), parts, Ty::Void, expr.span)));
            }
            _ => block.push(Stmt::Expr(self.expr(expr))),
        }
        self.push_block(None, block, out);
    }

    fn all(&mut self, exprs: &[ir::Expr]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn parts(&mut self, exprs: &[ir::Expr]) -> Vec<Expr> {
        let mut parts = Vec::new();
        exprs.iter().for_each(|expr| push_part(&mut parts, self.expr(expr)));
        parts
    }

    pub(super) fn expr(&mut self, expr: &ir::Expr) -> Expr {
        let (ty, span) = (erase(&expr.ty), expr.span);
        let mut out = Vec::new();
        let (op, operands) = match &expr.kind {
            Source::Const(constant) => {
                if let Const::Class(class) = constant {
                    self.builder.use_class(*class);
                }
                return Expr::new(ExprKind::Const(constant.clone()), ty);
            }
            Source::Read(place) => {
                let mut value = self.read_place(place, &ty, span);
                // The checker may know a more precise class, which leaves a call fewer targets.
                if let Ty::Object(Some(_)) = ty {
                    value.ty = ty;
                }
                return value;
            }
            Source::Assign(place, value) => return self.assign_giving(place, value, span),
            Source::Update { place, op, value, gives_old } => {
                let value = self.update(place, *op, value, expr, Some(*gives_old), &mut out);
                return value.after(out);
            }
            Source::Bind(local, value) => return self.bind(*local, value, &mut out).after(out),
            Source::Block(stmts, value) => {
                let stmts = self.stmts(stmts);
                return self.expr(value).after(stmts);
            }
            Source::Call(callee, arguments) => self.call(*callee, arguments, span),
            Source::Allocate(class, family) => {
                let cells = family.iter().map(|it| (self.builder.out, self.expr(it))).collect();
                return self.create(Op::Create(*class), *class, cells, span);
            }
            Source::Out(object) => {
                let object = self.expr(object);
                return Expr { ty, ..self.get_cell(object, self.builder.out, span) };
            }
            Source::ClassOf(object) => (Op::ClassOf, vec![self.expr(object)]),
            Source::MapClass(map, class) => {
                self.builder.use_map(*map);
                (Op::MapClass(*map), vec![self.expr(class)])
            }
            Source::InSet(set, class) => (Op::InSet(*set), vec![self.expr(class)]),
            Source::NewArray(lengths) => {
                let mut lengths = self.all(lengths);
                if lengths.len() > 1 {
                    lengths =
                        lengths.into_iter().map(|it| self.hold("length", it, &mut out)).collect();
                }
                // Java refuses any negative length, even of rows that will not be made.
                for length in lengths.iter().skip(1) {
                    if !matches!(length.kind, ExprKind::Const(Const::Int(0..))) {
                        let operands = vec![length.clone(), Expr::int(0)];
                        let is_negative =
                            Expr::op(Op::Binary(BinaryOp::Lt), operands, Ty::Boolean, span);
                        let refused = self.new_array(&ty, std::slice::from_ref(length), span);
                        out.push(Stmt::when(is_negative, vec![Stmt::Expr(refused)]));
                    }
                }
                return self.new_array(&ty, &lengths, span).after(out);
            }
            Source::ArrayOf(elements) => (Op::ArrayOf, self.all(elements)),
            Source::Negate(operand) => (Op::Negate, vec![self.expr(operand)]),
            Source::Not(operand) => (Op::Not, vec![self.expr(operand)]),
            Source::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right) => {
                let sides = Box::new([self.expr(left), self.expr(right)]);
                return Expr::new(ExprKind::Logical(*op, sides), ty);
            }
            Source::Binary(op, left, right) => {
                let (left, right) = (self.expr(left), self.expr(right));
                return binary(*op, left, right, ty, span);
            }
            Source::IsNull(operand) => (Op::IsNull, vec![self.expr(operand)]),
            Source::Convert(operand) => (Op::Convert, vec![self.expr(operand)]),
            Source::Conditional(condition, then, otherwise) => {
                let [condition, then, otherwise] =
                    [condition, then, otherwise].map(|it| self.expr(it));
                return Expr::conditional(condition, then, otherwise, ty);
            }
            Source::Concat(parts) => (Op::Concat, self.parts(parts)),
            Source::Fail(..) => {
                self.effect(expr, &mut out);
                return Expr::default_of(ty).after(out);
            }
            Source::Closure(closure) => return self.closure(closure, &expr.ty, span),
            Source::View(_, inner) | Source::Review(_, inner) | Source::Unview(inner) => {
                return self.convert_view(&expr.kind, inner, span);
            }
        };
        Expr::op(op, operands, ty, span)
    }

    fn bind(&mut self, local: LocalId, value: &ir::Expr, out: &mut Vec<Stmt>) -> Expr {
        let value = self.expr(value);
        let (Home::Var(var) | Home::Shared(var, _)) = self.home(local);
        let value = self.initial(local, value);
        out.push(Stmt::Assign(var, value));
        self.read_local(local)
    }

    /// A local with no home yet is one that a `Bind` makes, and is in scope in the whole function.
    pub(super) fn home(&mut self, local: LocalId) -> Home {
        if !self.homes.contains_key(&local) {
            let var = self.new_home(local, true);
            let default = self.initial(local, Expr::default_of(erase(&self.local(local).ty)));
            self.prologue.push(Stmt::Let(var, default));
        }
        self.homes[&local]
    }

    fn call(&mut self, callee: Callee, arguments: &[ir::Expr], span: Span) -> (Op, Vec<Expr>) {
        let op = match callee {
            Callee::Function(function) => Op::Call(self.builder.function(function)),
            Callee::Slot(slot) => Op::Call(self.builder.slot(slot)),
            Callee::View(method) => {
                let Ty::View(interface) = arguments[0].ty else { unreachable!("it is a view") };
                Op::Call(self.builder.view_method(interface, method))
            }
            Callee::Value => Op::Call(self.builder.closure_dispatcher(&arguments[0].ty, span)),
            Callee::Intrinsic(Intrinsic::ListSortBy) => {
                Op::SortBy(self.comparator(&arguments[1].ty, span))
            }
            Callee::Intrinsic(
                print @ (Intrinsic::Print | Intrinsic::PrintLine | Intrinsic::PrintError),
            ) => return (Op::Print(print), self.parts(arguments)),
            Callee::Intrinsic(intrinsic) => Op::Intrinsic(intrinsic),
        };
        (op, self.all(arguments))
    }

    fn new_array(&mut self, ty: &Ty, lengths: &[Expr], span: Span) -> Expr {
        let array = Expr::op(Op::NewArray, vec![lengths[0].clone()], ty.clone(), span);
        let (Ty::Array(row), [_, _, ..]) = (ty, lengths) else { return array };
        let mut out = Vec::new();
        let array = self.hold("array", array, &mut out);
        let round = |this: &mut Self, index| {
            let operands = vec![array.clone(), index, this.new_array(row, &lengths[1..], span)];
            (Stmt::Expr(Expr::op(Op::SetElement, operands, Ty::Void, span)), Vec::new())
        };
        let label = self.labels.push(false);
        self.counted(label, lengths[0].clone(), span, round, &mut out);
        array.after(out)
    }
}

pub(super) fn binary(op: BinaryOp, left: Expr, right: Expr, ty: Ty, span: Span) -> Expr {
    if op == BinaryOp::Add && ty == Ty::String {
        let mut parts = Vec::new();
        push_part(&mut parts, left);
        push_part(&mut parts, right);
        return Expr::op(Op::Concat, parts, ty, span);
    }
    Expr::op(Op::Binary(op), vec![left, right], ty, span)
}
