//! Moves reads of fields, and of the rows of arrays of arrays, out of loops that cannot change
//! them. LLVM cannot, because it must assume that any store to the heap may change any field.

use rustc_hash::{FxHashMap, FxHashSet};

use super::classes::Classes;
use super::code::{self, CellId, Expr, ExprKind, FnId, Function, Op, Role, Stmt, Var, VarId};
use super::fields::{Access, Cell};
use crate::index::{Id, IndexVec};
use crate::ir::Ty;
use crate::symbol::Symbol;

/// More values than this would not fit in registers.
const MAX_HOISTED: usize = 12;

/// Stands, among the cells written, for the rows of all arrays of arrays.
const ROWS: CellId = CellId(u32::MAX);

/// The cells that some code may write. Cells share bits, which errs towards yes.
#[derive(Clone, Copy, Default)]
struct Writes([u64; 8]);

impl Writes {
    const ALL: Self = Self([u64::MAX; _]);

    fn add(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(word, more)| *word |= more);
    }

    fn insert(&mut self, cell: CellId) {
        self.0[cell.index() / 64 % 8] |= 1 << (cell.index() % 64);
    }

    fn may_contain(&self, cell: CellId) -> bool {
        self.0[cell.index() / 64 % 8] >> (cell.index() % 64) & 1 != 0
    }
}

/// What a call of a function may do.
#[derive(Clone, Copy, Default)]
struct Summary {
    writes: Writes,
    is_recursive: bool,
    can_run_early: bool,
}

/// `cycles` lists the functions that can run, callees first.
pub fn hoist_reads(
    functions: &mut IndexVec<FnId, Function>,
    cycles: &[Vec<FnId>],
    cells: &IndexVec<CellId, Cell>,
    classes: &Classes,
) {
    let mut summaries: IndexVec<FnId, _> = functions.ids().map(|_| Summary::default()).collect();
    for cycle in cycles {
        let mut writes = Writes::default();
        for &id in cycle {
            let Function { body, role, .. } = &mut functions[id];
            code::walk(body, &mut |expr| match &expr.kind {
                // No read of a static variable is moved above its initialiser.
                ExprKind::Op(Op::Set(_), ..) if matches!(role, Role::Initialiser(_)) => {}
                ExprKind::Op(Op::Set(cell), ..) => writes.insert(*cell),
                ExprKind::Op(Op::SetElement, operands, _) if has_rows(&operands[0]) => {
                    writes.insert(ROWS)
                }
                ExprKind::Op(op, ..) if let Some(callee) = op.callee() => {
                    writes.add(summaries[callee].writes);
                }
                _ => {}
            });
            if let Role::Extern(_) = role {
                writes = Writes::ALL;
            }
        }
        for &id in cycle {
            let Function { role, is_recursive, .. } = functions[id];
            summaries[id] =
                Summary { writes, is_recursive, can_run_early: role == Role::QuietStatic };
        }
    }
    for &id in cycles.iter().flatten() {
        let Function { body, vars, has_receiver, .. } = &mut functions[id];
        let non_null = has_receiver.then_some(VarId(0)).into_iter().collect();
        Hoister { summaries: &summaries, cells, classes, vars, non_null }.stmts(body);
    }
}

fn has_rows(array: &Expr) -> bool {
    matches!(&array.ty, Ty::Array(element) if matches!(**element, Ty::Array(_)))
}

struct Hoister<'a> {
    summaries: &'a IndexVec<FnId, Summary>,
    cells: &'a IndexVec<CellId, Cell>,
    classes: &'a Classes,
    vars: &'a mut IndexVec<VarId, Var>,
    non_null: FxHashSet<VarId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Read {
    /// The object that holds the static variables, through this function if there is one.
    Globals(Option<FnId>),
    Cell(VarId, CellId),
    /// Of an array, at an index.
    Row(VarId, VarId),
}

/// One loop, and what has been moved before it.
#[derive(Default)]
struct Loop {
    writes: Writes,
    changing: FxHashSet<VarId>,
    hoisted: FxHashMap<Read, VarId>,
    lets: Vec<Stmt>,
}

impl Hoister<'_> {
    fn stmts(&mut self, stmts: &mut Vec<Stmt>) {
        for mut stmt in std::mem::replace(stmts, Vec::with_capacity(stmts.len())) {
            if let Stmt::Loop(..) = stmt {
                stmts.extend(self.hoist(std::slice::from_mut(&mut stmt)));
            }
            match &mut stmt {
                Stmt::Block(_, body) | Stmt::Loop(_, _, body) => self.stmts(body),
                Stmt::If(arms, last) => {
                    arms.iter_mut()
                        .map(|arm| &mut arm.1)
                        .chain([last])
                        .for_each(|it| self.stmts(it));
                }
                Stmt::Match(_, arms, last) => {
                    arms.iter_mut()
                        .map(|arm| &mut arm.1)
                        .chain([last])
                        .for_each(|it| self.stmts(it));
                }
                _ => {}
            }
            stmts.push(stmt);
        }
    }

    /// Rewrites a loop, and returns the declarations to put before it.
    fn hoist(&mut self, whole: &mut [Stmt]) -> Vec<Stmt> {
        let (mut state, mut recurses) = (Loop::default(), false);
        code::walk(whole, &mut |expr| match &expr.kind {
            ExprKind::Op(Op::Set(cell), ..) => state.writes.insert(*cell),
            ExprKind::Op(Op::SetElement, operands, _) if has_rows(&operands[0]) => {
                state.writes.insert(ROWS)
            }
            ExprKind::Op(op, ..) if let Some(callee) = op.callee() => {
                state.writes.add(self.summaries[callee].writes);
                recurses |= self.summaries[callee].is_recursive;
            }
            _ => {}
        });
        // Around such calls, a value would only be saved and loaded again.
        if recurses {
            return Vec::new();
        }
        code::visit(whole, &mut |node| {
            if let code::Node::Stmt(Stmt::Let(var, _) | Stmt::Assign(var, _)) = node {
                state.changing.insert(*var);
            }
        });
        code::walk(whole, &mut |expr| self.replace(expr, &mut state));
        // A compound assignment holds its array in a variable, which would hide that it is fixed.
        let mut copies = FxHashMap::default();
        code::visit(whole, &mut |node| {
            if let code::Node::Stmt(Stmt::Let(copy, value)) = node
                && let Some((var, _)) = value.checked_var()
                && matches!(value.ty, Ty::Array(_))
                && !self.vars[*copy].is_assigned
                && !state.changing.contains(&var)
            {
                copies.insert(*copy, var);
            }
        });
        code::walk(whole, &mut |expr| {
            if let ExprKind::Var(var) = &mut expr.kind {
                *var = copies.get(var).copied().unwrap_or(*var);
            }
        });
        state.lets
    }

    fn is_fixed(&self, object: VarId, id: CellId, state: &Loop) -> bool {
        let (cell, Ty::Object(class)) = (&self.cells[id], &self.vars[object].ty) else {
            return false;
        };
        let cannot_change =
            cell.is_settled || cell.access == Access::Out || !state.writes.may_contain(id);
        !cell.read_can_fail()
            && cannot_change
            && !state.changing.contains(&object)
            && cell.ids.covers(self.classes.objects(*class))
    }

    fn replace(&mut self, expr: &mut Expr, state: &mut Loop) {
        let ExprKind::Op(op, operands, span) = &expr.kind else { return };
        let mut checks = Vec::new();
        let (read, name, ty) = match *op {
            Op::Globals => (Read::Globals(None), Symbol::new("globals"), &expr.ty),
            Op::Call(ready) if self.summaries[ready].can_run_early => {
                (Read::Globals(Some(ready)), Symbol::new("globals"), &expr.ty)
            }
            Op::Get(cell)
                if let Some((object, earlier)) = operands[0].checked_var()
                    && self.is_fixed(object, cell, state) =>
            {
                checks.extend_from_slice(earlier);
                (Read::Cell(object, cell), self.cells[cell].name, &self.cells[cell].ty)
            }
            Op::GetElement
                if has_rows(&operands[0])
                    && !state.writes.may_contain(ROWS)
                    && let Some((array, earlier)) = operands[0].checked_var()
                    && let ExprKind::Var(index) = operands[1].kind
                    && !state.changing.contains(&array)
                    && !state.changing.contains(&index) =>
            {
                checks.extend_from_slice(earlier);
                (Read::Row(array, index), Symbol::new("row"), &expr.ty)
            }
            _ => return,
        };
        let is_new = !state.hoisted.contains_key(&read);
        if is_new && state.lets.len() >= MAX_HOISTED {
            return;
        }
        let var = *state.hoisted.entry(read).or_insert_with(|| {
            self.vars.push(Var { name, ty: ty.clone(), is_assigned: false, is_rooted: false })
        });
        let mut value = Expr::op(op.clone(), Vec::new(), ty.clone(), *span);
        if let Read::Cell(object, cell) = read {
            let holder = Expr::new(ExprKind::Var(object), self.vars[object].ty.clone());
            let on_holder = |op, ty| Expr::op(op, vec![holder.clone()], ty, *span);
            value = on_holder(op.clone(), ty.clone());
            // Null stays an error where the read was, and not before.
            if !self.non_null.contains(&object) {
                checks.push(Stmt::Expr(on_holder(Op::Check(cell), Ty::Void)));
                let is_null = on_holder(Op::IsNull, Ty::Boolean);
                value = Expr::conditional(is_null, Expr::default_of(ty.clone()), value, ty.clone());
            } else if self.cells[cell].access == Access::Out {
                self.non_null.insert(var);
            }
        } else if let Read::Row(array, index) = read {
            let read = |var: VarId| Expr::new(ExprKind::Var(var), self.vars[var].ty.clone());
            let of_array = |op| Expr::op(op, vec![read(array), read(index)], ty.clone(), *span);
            value = of_array(Op::RowOrNull);
            // The row is null if reading it would fail, and then it is read in order to fail.
            let is_null = Expr::op(Op::IsNull, vec![read(var)], Ty::Boolean, *span);
            checks.push(Stmt::when(is_null, vec![Stmt::Expr(of_array(Op::GetElement))]));
        } else {
            self.non_null.insert(var);
        }
        if is_new {
            state.lets.push(Stmt::Let(var, value));
        }
        *expr = Expr::new(ExprKind::Var(var), expr.ty.clone()).after(checks);
    }
}
