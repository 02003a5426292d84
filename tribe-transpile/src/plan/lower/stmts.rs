//! Statements: Java's loops and `switch` become the forms that Rust has.

use super::{Body, Jumps};
use crate::ir::{self, BinaryOp, Const, Intrinsic, LabelId, LocalId, Ty};
use crate::plan::code::{Expr, Label, Op, Pattern, Stmt, diverges, erase};
use crate::source::Span;
use crate::symbol::Symbol;

/// A longer `else if` chain becomes a flat list, because rustc recurses on each `else`.
const MAX_CHAIN: usize = 64;

/// The cases of a `switch` that share a body.
struct Arm {
    labels: Vec<Const>,
    is_default: bool,
    body: Vec<Stmt>,
    falls_through: bool,
}

impl Body<'_, '_> {
    pub(super) fn stmts(&mut self, stmts: &[ir::Stmt]) -> Vec<Stmt> {
        let mut out = Vec::with_capacity(stmts.len());
        stmts.iter().for_each(|stmt| self.stmt(stmt, &mut out));
        out
    }

    pub(super) fn stmt(&mut self, stmt: &ir::Stmt, out: &mut Vec<Stmt>) {
        let lowered = match stmt {
            ir::Stmt::Expr(expr) => return self.effect(expr, out),
            ir::Stmt::Let(local, value) => {
                let value = self.expr(value);
                self.declare(*local, value)
            }
            ir::Stmt::Block(label, body) => {
                let exit = label.map(|label| self.open(label, false));
                let body = self.stmts(body);
                return self.push_block(exit, body, out);
            }
            ir::Stmt::If { branches, otherwise } => self.branches(branches, otherwise),
            ir::Stmt::Loop { label, condition, tests_first, body, update } => {
                let exit = self.open(*label, !update.is_empty() || !tests_first);
                let is_true =
                    |it: &&ir::Expr| matches!(it.kind, ir::ExprKind::Const(Const::Boolean(true)));
                let condition = condition.as_ref().filter(|it| !is_true(it));
                let first = condition.filter(|_| *tests_first).map(|it| self.expr(it));
                let mut body = self.stmts(body);
                if let Some(round) = self.jumps[label].round.filter(|&round| self.labels[round]) {
                    body = vec![Stmt::Block(Some(round), body)];
                }
                update.iter().for_each(|stmt| self.stmt(stmt, &mut body));
                if let Some(last) = condition.filter(|_| !tests_first) {
                    let stop = Expr::op(Op::Not, vec![self.expr(last)], Ty::Boolean, last.span);
                    body.push(Stmt::when(stop, vec![Stmt::Break(exit)]));
                }
                Stmt::Loop(exit, first, body)
            }
            ir::Stmt::ForEach { label, item, items, body } => {
                return self.for_each(*label, *item, items, body, out);
            }
            ir::Stmt::Switch { label, subject, cases } => {
                return self.switch(*label, subject, cases, out);
            }
            ir::Stmt::Break(label) => self.leave(self.jumps[label].exit),
            ir::Stmt::Continue(label) => match self.jumps[label] {
                Jumps { round: Some(round), .. } => self.leave(round),
                Jumps { exit, .. } => Stmt::Continue(exit),
            },
            ir::Stmt::Return(Some(value)) if matches!(value.kind, ir::ExprKind::Fail(..)) => {
                return self.effect(value, out);
            }
            ir::Stmt::Return(Some(value)) if self.builder.functions[self.id].result != Ty::Void => {
                Stmt::give(self.expr(value))
            }
            ir::Stmt::Return(value) => {
                value.iter().for_each(|value| self.effect(value, out));
                Stmt::Return { value: None, polls: false }
            }
        };
        out.push(lowered);
    }

    fn open(&mut self, label: LabelId, has_round: bool) -> Label {
        let exit = self.labels.push(false);
        let round = has_round.then(|| self.labels.push(false));
        self.jumps.insert(label, Jumps { exit, round });
        exit
    }

    fn leave(&mut self, label: Label) -> Stmt {
        self.labels[label] = true;
        Stmt::Break(label)
    }

    pub(super) fn push_block(&self, label: Option<Label>, body: Vec<Stmt>, out: &mut Vec<Stmt>) {
        let label = label.filter(|&label| self.labels[label]);
        if label.is_some() || body.iter().any(|stmt| matches!(stmt, Stmt::Let(..))) {
            out.push(Stmt::Block(label, body));
        } else {
            out.extend(body);
        }
    }

    fn branches(&mut self, branches: &[(ir::Expr, Vec<ir::Stmt>)], otherwise: &[ir::Stmt]) -> Stmt {
        let branches: Vec<_> = branches
            .iter()
            .map(|(condition, body)| (self.expr(condition), self.stmts(body)))
            .collect();
        let otherwise = self.stmts(otherwise);
        if branches.len() <= MAX_CHAIN {
            return Stmt::If(branches, otherwise);
        }
        let exit = self.labels.push(true);
        let tests = branches.into_iter().map(|(condition, mut body)| {
            body.push(Stmt::Break(exit));
            Stmt::when(condition, body)
        });
        Stmt::Block(Some(exit), tests.chain(otherwise).collect())
    }

    /// A loop over `0..length`, whose body `round` builds from the index.
    pub(super) fn counted(
        &mut self,
        label: Label,
        length: Expr,
        span: Span,
        round: impl FnOnce(&mut Self, Expr) -> (Stmt, Vec<Stmt>),
        out: &mut Vec<Stmt>,
    ) {
        let index = self.new_var(Symbol::new("index"), Ty::Int, true);
        let at = self.read(index);
        let binary = |op, right, ty| Expr::op(Op::Binary(op), vec![at.clone(), right], ty, span);
        let (first, rest) = round(self, at.clone());
        let step = Stmt::Assign(index, binary(BinaryOp::Add, Expr::int(1), Ty::Int));
        let body = [first, step].into_iter().chain(rest).collect();
        out.push(Stmt::Let(index, Expr::int(0)));
        out.push(Stmt::Loop(label, Some(binary(BinaryOp::Lt, length, Ty::Boolean)), body));
    }

    fn for_each(
        &mut self,
        label: LabelId,
        item: LocalId,
        items: &ir::Expr,
        body: &[ir::Stmt],
        out: &mut Vec<Stmt>,
    ) {
        let (length, get, element) = match &items.ty {
            Ty::Array(element) => (Intrinsic::ArrayLength, Op::GetElement, element),
            Ty::List(element) => (Intrinsic::ListSize, Op::Intrinsic(Intrinsic::ListGet), element),
            _ => unreachable!("only arrays and lists are iterated"),
        };
        let (span, mut block) = (items.span, Vec::new());
        let items = self.expr(items);
        let items = self.hold("items", items, &mut block);
        let length = Expr::op(Op::Intrinsic(length), vec![items.clone()], Ty::Int, span);
        let exit = self.open(label, false);
        let round = |this: &mut Self, index| {
            let value = Expr::op(get, vec![items, index], erase(element), span);
            (this.declare(item, value), this.stmts(body))
        };
        self.counted(exit, length, span, round, &mut block);
        out.push(Stmt::Block(None, block));
    }

    fn arms(&mut self, label: LabelId, cases: &[ir::Case]) -> Vec<Arm> {
        let mut arms = Vec::new();
        let (mut labels, mut is_default) = (Vec::new(), false);
        for (at, case) in cases.iter().enumerate() {
            labels.extend(case.labels.iter().cloned());
            is_default |= case.is_default;
            let mut falls_through = case.falls_through && at + 1 < cases.len();
            let mut body = &case.body[..];
            if let [before @ .., ir::Stmt::Break(target)] = body
                && *target == label
            {
                (body, falls_through) = (before, false);
            }
            if !(body.is_empty() && falls_through) {
                let body = self.stmts(body);
                arms.push(Arm {
                    labels: std::mem::take(&mut labels),
                    is_default: std::mem::take(&mut is_default),
                    falls_through: falls_through && !diverges(&body),
                    body,
                });
            }
        }
        arms
    }

    fn switch(
        &mut self,
        label: LabelId,
        subject: &ir::Expr,
        cases: &[ir::Case],
        out: &mut Vec<Stmt>,
    ) {
        let (span, subject) = (subject.span, self.expr(subject));
        let exit = self.open(label, false);
        let arms = self.arms(label, cases);
        let (mut block, mut matched, mut otherwise) = (Vec::new(), Vec::new(), Vec::new());
        if subject.ty != Ty::String && arms.iter().all(|arm| !arm.falls_through) {
            for arm in arms {
                if arm.is_default {
                    otherwise = arm.body;
                } else {
                    matched.push((arm.labels.into_iter().map(Pattern::Const).collect(), arm.body));
                }
            }
            return self.push_block(
                Some(exit),
                vec![Stmt::Match(subject, matched, otherwise)],
                out,
            );
        }

        // Finds the number of the first arm, and then runs the arms that fall through from it.
        let numbered = (0..)
            .zip(&arms)
            .flat_map(|(at, arm)| arm.labels.iter().map(move |label| (label.clone(), at)));
        let default = arms.iter().position(|arm| arm.is_default).map_or(-1, |at| at as i32);
        let choice =
            Expr::op(Op::Choose(numbered.collect(), default), vec![subject], Ty::Int, span);
        let case = self.hold("case", choice, &mut block);
        let (mut patterns, mut body) = (Vec::new(), Vec::new());
        for (at, arm) in (0..).zip(arms) {
            patterns.push(Pattern::Const(Const::Int(at)));
            if arm.falls_through {
                let operands = vec![case.clone(), Expr::int(at)];
                let reached = Expr::op(Op::Binary(BinaryOp::Le), operands, Ty::Boolean, span);
                body.push(Stmt::when(reached, arm.body));
            } else {
                body.extend(arm.body);
                matched.push((std::mem::take(&mut patterns), std::mem::take(&mut body)));
            }
        }
        block.push(Stmt::Match(case, matched, otherwise));
        self.push_block(Some(exit), block, out);
    }
}
