//! Static variables are cells of one object in each thread, set at their first use.
//! A final one whose initialiser is constant arithmetic needs no cell.

use super::Body;
use crate::ir::{self, BinaryOp, Const, ExprKind as Source, Intrinsic, StaticId, Ty};
use crate::plan::builder::{Builder, place};
use crate::plan::code::{CellId, Expr, ExprKind, FnId, Op, Role, Stmt, erase};
use crate::plan::fields::{Access, make_final};
use crate::source::Span;
use crate::symbol::Symbol;

/// An unoptimised build computes a constant at each use, so it may not be larger than this.
const MAX_CONSTANT: usize = 64;

impl<'a> Builder<'a> {
    /// The one expression that a static variable's initialiser gives.
    fn initial_value(&self, variable: StaticId) -> Option<&'a ir::Expr> {
        match &self.program.functions[self.program.statics[variable].init?].body {
            ir::FunctionBody::Code(body) if let [ir::Stmt::Return(value)] = &body[..] => {
                value.as_ref()
            }
            _ => None,
        }
    }

    /// The value of a static variable that is a constant.
    pub(super) fn constant(&mut self, variable: StaticId, span: Span) -> Option<Expr> {
        self.constant_size(variable, MAX_CONSTANT)?;
        let ir::Static { ty, init, .. } = &self.program.statics[variable];
        Some(match &self.initial_value(variable)?.kind {
            Source::Const(value) => Expr::new(ExprKind::Const(value.clone()), erase(ty)),
            _ => Expr::op(Op::Call(self.function((*init)?)), Vec::new(), erase(ty), span),
        })
    }

    fn constant_size(&mut self, variable: StaticId, depth: usize) -> Option<usize> {
        if let Some(&known) = self.constants.get(&variable) {
            return known;
        }
        // A variable that depends on itself meets this entry, and so is no constant.
        self.constants.insert(variable, None);
        let value =
            self.initial_value(variable).filter(|_| self.program.statics[variable].is_final)?;
        let size = self.size_of(value, depth).filter(|&size| size <= MAX_CONSTANT);
        self.constants.insert(variable, size);
        size
    }

    /// The size of an expression that always gives the same value, and cannot fail.
    fn size_of(&mut self, expr: &ir::Expr, depth: usize) -> Option<usize> {
        let depth = depth.checked_sub(1)?;
        let inner = match &expr.kind {
            Source::Const(_) => 0,
            Source::Read(ir::Place::Static(variable)) => self.constant_size(*variable, depth)?,
            Source::Negate(operand) | Source::Not(operand) => self.size_of(operand, depth)?,
            Source::Convert(operand) if expr.ty != Ty::Char => self.size_of(operand, depth)?,
            Source::Binary(op, left, right) if expr.ty != Ty::String => {
                let cannot_fail = expr.ty == Ty::Double
                    || !matches!(op, BinaryOp::Div | BinaryOp::Rem)
                    || matches!(right.kind, Source::Const(Const::Int(1..) | Const::Long(1..)));
                self.size_of(left, depth).filter(|_| cannot_fail)? + self.size_of(right, depth)?
            }
            _ => return None,
        };
        Some(inner + 1)
    }

    /// Whether no program could tell when an expression was evaluated.
    fn is_quiet(&mut self, expr: &ir::Expr) -> bool {
        match &expr.kind {
            Source::ArrayOf(elements) => elements.iter().all(|element| self.is_quiet(element)),
            Source::NewArray(lengths) => {
                lengths.iter().all(|length| self.length(length, 8).is_some())
            }
            Source::Call(ir::Callee::Intrinsic(Intrinsic::ListNew | Intrinsic::MapNew), _) => true,
            _ => self.size_of(expr, MAX_CONSTANT).is_some(),
        }
    }

    /// The value of a simple constant that is not negative.
    fn length(&self, expr: &ir::Expr, depth: usize) -> Option<i32> {
        let length = |expr| self.length(expr, depth.checked_sub(1)?);
        let value = match &expr.kind {
            Source::Const(Const::Int(value)) => Some(*value),
            Source::Read(ir::Place::Static(variable))
                if self.program.statics[*variable].is_final =>
            {
                length(self.initial_value(*variable)?)
            }
            Source::Binary(BinaryOp::Add, left, right) => length(left)?.checked_add(length(right)?),
            Source::Binary(BinaryOp::Mul, left, right) => length(left)?.checked_mul(length(right)?),
            Source::Binary(BinaryOp::Shl, left, right) => {
                length(left)?.checked_shl(length(right)? as u32)
            }
            _ => None,
        };
        value.filter(|&value| value >= 0)
    }

    /// The object that holds a static variable, with the variable initialised, and its cell.
    pub(super) fn static_cell(&mut self, variable: StaticId, span: Span) -> (Expr, CellId) {
        let (cell, ready) = match self.statics.get(&variable) {
            Some(&known) => known,
            None => self.new_static(variable),
        };
        let op = ready.map_or(Op::Globals, Op::Call);
        (Expr::op(op, Vec::new(), Ty::Object(Some(self.globals)), span), cell)
    }

    fn new_static(&mut self, variable: StaticId) -> (CellId, Option<FnId>) {
        let ir::Static { origin, ty, is_final, init } = &self.program.statics[variable];
        let cell = self.new_cell(self.globals, origin.name, erase(ty), Access::Plain);
        self.cells[cell].owner = origin.owner;
        let is_zero = matches!(
            self.initial_value(variable).map(|value| &value.kind),
            Some(Source::Const(
                Const::Default | Const::Int(0) | Const::Long(0) | Const::Boolean(false)
            ))
        );
        let ready = init.filter(|_| !is_zero).map(|init| {
            let is_quiet = self.initial_value(variable).is_some_and(|value| self.is_quiet(value));
            // A quiet initialiser cannot read its own variable too early.
            if *is_final && !is_quiet {
                make_final(&mut self.cells, cell);
            }
            self.lazily(
                origin,
                cell,
                init,
                if is_quiet { Role::QuietStatic } else { Role::Ordinary },
            )
        });
        self.statics.insert(variable, (cell, ready));
        (cell, ready)
    }

    /// A function that gives the globals, after running `init` into the cell if it has not begun.
    fn lazily(
        &mut self,
        origin: &ir::Origin,
        cell: CellId,
        init: ir::FunctionId,
        role: Role,
    ) -> FnId {
        let (owner, name, span) = place(origin);
        let named = |suffix| Symbol::new(&format!("{name}_{suffix}"));
        let globals = Expr::op(Op::Globals, Vec::new(), Ty::Object(Some(self.globals)), span);
        let begun = self.new_cell(self.globals, named("begun"), Ty::Boolean, Access::Plain);
        self.cells[begun].owner = owner;
        let value = self.cells[cell].ty.clone();
        let value = Expr::op(Op::Call(self.function(init)), Vec::new(), value, span);

        let begin = self.declare(
            (owner, named("begin"), span),
            Role::Initialiser(begun),
            false,
            [],
            Ty::Void,
        );
        let mut body = Body::of_made_up(self, begin);
        let mut out = Vec::new();
        let yes = Expr::new(ExprKind::Const(Const::Boolean(true)), Ty::Boolean);
        out.push(body.set_cell(globals.clone(), begun, yes, span));
        let value = body.hold("value", value, &mut out);
        out.push(body.set_cell(globals.clone(), cell, value, span));
        body.finish(out);

        let result = globals.ty.clone();
        let ready = self.declare((owner, named("ready"), span), role, false, [], result);
        let mut body = Body::of_made_up(self, ready);
        let has_begun = body.get_cell(globals.clone(), begun, span);
        let begin = Stmt::Expr(Expr::op(Op::Call(begin), Vec::new(), Ty::Void, span));
        let is_first = Expr::op(Op::Not, vec![has_begun], Ty::Boolean, span);
        body.finish(vec![Stmt::when(is_first, vec![begin]), Stmt::give(globals)]);
        ready
    }
}
