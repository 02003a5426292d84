//! Finds the effects of each expression, and the variables that are live where the collector may
//! run. This liveness must include rustc's own, which then checks the result.

use rustc_hash::FxHashMap;

use super::code::{
    CellId, Effects, Expr, ExprKind, FnId, Function, Label, Op, Stmt, Var, VarId, is_traced,
};
use super::fields::Cell;
use crate::index::{Id, IndexVec};
use crate::ir::{BinaryOp, Ty};

pub fn find(
    functions: &mut IndexVec<FnId, Function>,
    reachable: &[FnId],
    cells: &IndexVec<CellId, Cell>,
) {
    let collects: IndexVec<FnId, bool> =
        functions.iter().map(|function| function.collects).collect();
    for &id in reachable {
        let Function { body, vars, has_receiver, .. } = &mut functions[id];
        Annotate { collects: &collects, cells, vars, has_receiver: *has_receiver }.stmts(body);
        if !collects[id] {
            continue;
        }
        let none = Vars(vec![0; vars.len().div_ceil(64)]);
        let mut liveness = Liveness {
            collects: &collects,
            live: none.clone(),
            rooted: none,
            after: FxHashMap::default(),
            heads: FxHashMap::default(),
            has_changed: true,
        };
        while std::mem::take(&mut liveness.has_changed) {
            liveness.live.clear();
            liveness.stmts(body);
        }
        for var in vars.ids() {
            vars[var].is_rooted = liveness.rooted.contains(var) && is_traced(&vars[var].ty);
        }
    }
}

struct Annotate<'a> {
    collects: &'a IndexVec<FnId, bool>,
    cells: &'a IndexVec<CellId, Cell>,
    vars: &'a IndexVec<VarId, Var>,
    has_receiver: bool,
}

impl Annotate<'_> {
    fn stmts(&self, stmts: &mut [Stmt]) -> Effects {
        let mut effects = Effects { is_observable: true, ..Effects::default() };
        for stmt in stmts {
            match stmt {
                Stmt::Expr(expr) | Stmt::Let(_, expr) => effects |= self.expr(expr),
                Stmt::Assign(var, expr) => {
                    effects |= self.expr(expr);
                    effects.assigns |= is_traced(&self.vars[*var].ty);
                }
                Stmt::Block(_, body) => effects |= self.stmts(body),
                Stmt::If(branches, otherwise) => {
                    for (condition, body) in branches {
                        effects |= self.expr(condition);
                        effects |= self.stmts(body);
                    }
                    effects |= self.stmts(otherwise);
                }
                Stmt::Loop(_, condition, body) => {
                    condition.iter_mut().for_each(|condition| effects |= self.expr(condition));
                    effects |= self.stmts(body);
                }
                Stmt::Match(subject, arms, otherwise) => {
                    effects |= self.expr(subject);
                    arms.iter_mut().for_each(|(_, body)| effects |= self.stmts(body));
                    effects |= self.stmts(otherwise);
                }
                Stmt::Return { value, .. } => {
                    value.iter_mut().for_each(|it| effects |= self.expr(it))
                }
                Stmt::Poll => effects.collects = true,
                Stmt::Break(_) | Stmt::Continue(_) => {}
            }
        }
        effects
    }

    fn expr(&self, expr: &mut Expr) -> Effects {
        let mut effects = Effects::default();
        let parts: &mut [Expr] = match &mut expr.kind {
            ExprKind::Const(_) | ExprKind::Var(_) => &mut [],
            ExprKind::Block(stmts, value) => {
                effects = self.stmts(stmts);
                std::slice::from_mut(value)
            }
            ExprKind::Conditional(parts) => &mut parts[..],
            ExprKind::Logical(_, parts) => &mut parts[..],
            ExprKind::Op(op, operands, _) => {
                effects.collects = op.callee().is_some_and(|callee| self.collects[callee]);
                effects.is_observable = self.is_observable(op, operands, &expr.ty);
                operands
            }
        };
        parts.iter_mut().for_each(|part| effects |= self.expr(part));
        expr.effects = effects;
        effects
    }

    fn is_observable(&self, op: &Op, operands: &[Expr], ty: &Ty) -> bool {
        match op {
            Op::Binary(BinaryOp::Div | BinaryOp::Rem) => *ty != Ty::Double,
            Op::Convert => *ty == Ty::Char,
            Op::Get(cell) => {
                let is_there = match operands[0].kind {
                    ExprKind::Var(var) => self.has_receiver && var == VarId(0),
                    ExprKind::Op(Op::Globals, ..) => true,
                    _ => false,
                };
                !is_there || self.cells[*cell].read_can_fail()
            }
            Op::Binary(_) | Op::Negate | Op::Not | Op::IsNull | Op::Concat | Op::Globals => false,
            _ => true,
        }
    }
}

#[derive(Clone, PartialEq)]
struct Vars(Vec<u64>);

impl Vars {
    fn contains(&self, var: VarId) -> bool {
        self.0[var.index() / 64] >> (var.index() % 64) & 1 != 0
    }

    fn set(&mut self, var: VarId, is_in: bool) {
        let (word, bit) = (&mut self.0[var.index() / 64], var.index() % 64);
        *word = *word & !(1 << bit) | u64::from(is_in) << bit;
    }

    fn add(&mut self, other: &Vars) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, more)| *word |= more);
    }

    fn clear(&mut self) {
        self.0.fill(0);
    }
}

/// Walks a body backwards, again and again until the sets at the heads of its loops settle.
struct Liveness<'a> {
    collects: &'a IndexVec<FnId, bool>,
    live: Vars,
    rooted: Vars,
    after: FxHashMap<Label, Vars>,
    heads: FxHashMap<Label, Vars>,
    has_changed: bool,
}

impl Liveness<'_> {
    fn stmts(&mut self, stmts: &[Stmt]) {
        stmts.iter().rev().for_each(|stmt| self.stmt(stmt));
    }

    /// Adds what is live before a list that `after` follows.
    fn branch(&mut self, body: &[Stmt], after: &Vars) {
        let others = std::mem::replace(&mut self.live, after.clone());
        self.stmts(body);
        self.live.add(&others);
    }

    fn go_to_head(&mut self, label: Label) {
        match self.heads.get(&label) {
            Some(head) => self.live.clone_from(head),
            None => self.live.clear(),
        }
    }

    fn stmt(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::Expr(expr) => {
                if stmt.diverges() {
                    self.live.clear();
                }
                self.expr(expr);
            }
            Stmt::Let(var, value) | Stmt::Assign(var, value) => {
                self.live.set(*var, false);
                self.expr(value);
            }
            Stmt::Block(label, body) => {
                self.after.extend(label.map(|label| (label, self.live.clone())));
                self.stmts(body);
            }
            Stmt::If(branches, otherwise) => {
                let after = self.live.clone();
                self.stmts(otherwise);
                for (condition, body) in branches.iter().rev() {
                    self.branch(body, &after);
                    self.expr(condition);
                }
            }
            Stmt::Match(subject, arms, otherwise) => {
                let after = self.live.clone();
                self.stmts(otherwise);
                arms.iter().for_each(|(_, body)| self.branch(body, &after));
                self.expr(subject);
            }
            Stmt::Loop(label, condition, body) => {
                self.after.insert(*label, self.live.clone());
                self.go_to_head(*label);
                self.stmts(body);
                if let Some(condition) = condition {
                    self.live.add(&self.after[label]);
                    self.expr(condition);
                }
                let old = self.heads.insert(*label, self.live.clone());
                self.has_changed |= old.as_ref() != Some(&self.live);
            }
            Stmt::Break(label) => self.live.clone_from(&self.after[label]),
            Stmt::Continue(label) => self.go_to_head(*label),
            Stmt::Return { value, .. } => {
                self.live.clear();
                value.iter().for_each(|value| self.expr(value));
            }
            Stmt::Poll => self.rooted.add(&self.live),
        }
    }

    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Const(_) => {}
            ExprKind::Var(var) => self.live.set(*var, true),
            ExprKind::Block(stmts, value) => {
                self.expr(value);
                self.stmts(stmts);
            }
            ExprKind::Conditional(parts) => {
                let [condition, then, otherwise] = &**parts;
                let after = self.live.clone();
                self.expr(otherwise);
                let others = std::mem::replace(&mut self.live, after);
                self.expr(then);
                self.live.add(&others);
                self.expr(condition);
            }
            ExprKind::Logical(_, parts) => {
                let after = self.live.clone();
                self.expr(&parts[1]);
                self.live.add(&after);
                self.expr(&parts[0]);
            }
            ExprKind::Op(op, operands, _) => {
                if op.callee().is_some_and(|callee| self.collects[callee]) {
                    self.rooted.add(&self.live);
                }
                operands.iter().rev().for_each(|operand| self.expr(operand));
            }
        }
    }
}
