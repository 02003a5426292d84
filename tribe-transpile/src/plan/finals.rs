//! Finds the final fields that are always set exactly once before anything can read them, and so
//! need no flag and no check. It follows each new object through its constructors, until the object escapes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::Tables;
use super::code::{self, CellId, Expr, ExprKind, FnId, Function, Op, Stmt, VarId};
use super::fields::{Access, Cell};
use crate::index::IndexVec;
use crate::ir::{ClassId, Ty};

/// Constructors that call each other more deeply than this are not followed.
const MAX_DEPTH: usize = 64;
/// Nor are more calls than this for one object.
const MAX_CALLS: usize = 4096;

pub fn settle(
    functions: &mut IndexVec<FnId, Function>,
    tables: &Tables,
    globals: ClassId,
    cells: &mut IndexVec<CellId, Cell>,
) {
    let finals: Vec<_> = (cells.entries())
        .filter(|(_, cell)| {
            cell.is_used
                && !cell.is_settled
                && matches!(cell.access, Access::Flagged(_) | Access::Once)
        })
        .map(|(id, _)| id)
        .collect();
    if finals.is_empty() {
        return;
    }
    let mut of_class = FxHashMap::<_, Vec<_>>::default();
    for &id in &finals {
        cells[id].holders.iter().for_each(|&class| of_class.entry(class).or_default().push(id));
    }
    let is_final: FxHashSet<_> = finals.iter().copied().collect();
    let Some((setters, creators)) = survey(functions, tables, &is_final) else { return };

    let targets = tables.iter().flat_map(|(&dispatcher, table)| {
        table.iter().map(move |&(class, target)| ((dispatcher, class), target))
    });
    let targets = targets.filter(|((dispatcher, _), _)| setters.contains(dispatcher)).collect();
    // A static variable's initialiser may read it.
    let mut doubtful: FxHashSet<_> =
        of_class.get(&globals).into_iter().flatten().copied().collect();
    let mut followed = FxHashSet::default();
    for (creator, class) in creators {
        let Some(own) = of_class.get(&class) else { continue };
        let function = &functions[creator];
        let Some(object) =
            new_object(function).filter(|it| it.1 == class && followed.insert(creator))
        else {
            doubtful.extend(own);
            continue;
        };
        let mut run = Run {
            functions,
            targets: &targets,
            setters: &setters,
            class,
            cells: own.iter().map(|&cell| (cell, Progress::Unset)).collect(),
            doubtful: &mut doubtful,
            has_escaped: false,
            depth: 0,
            calls: 0,
        };
        run.stmts(&function.body[1..], object.0, true);
        run.escape();
    }
    for id in finals.into_iter().filter(|id| !doubtful.contains(id)) {
        cells[id].is_settled = true;
        if let Access::Flagged(flag) = cells[id].access {
            cells[id].access = Access::Plain;
            cells[flag].is_used = false;
        }
    }
}

/// The variable and class of the object that a function makes in its first statement.
pub fn new_object(function: &Function) -> Option<(VarId, ClassId)> {
    let Some(Stmt::Let(var, value)) = function.body.first() else { return None };
    let created = match &value.kind {
        ExprKind::Block(stmts, _) => stmts.iter().rev().find_map(|stmt| match stmt {
            Stmt::Let(_, created) => Some(created),
            _ => None,
        })?,
        _ => value,
    };
    match created.kind {
        ExprKind::Op(Op::Create(class), ..) if !function.vars[*var].is_assigned => {
            Some((*var, class))
        }
        _ => None,
    }
}

type Creators = Vec<(FnId, ClassId)>;

/// The functions that may set a final cell of their receiver, and where objects are made.
/// `None` if such a function is ever called on an object that is not under construction.
fn survey(
    functions: &mut IndexVec<FnId, Function>,
    tables: &Tables,
    finals: &FxHashSet<CellId>,
) -> Option<(FxHashSet<FnId>, Creators)> {
    let (mut found, mut creators) = (Vec::new(), Vec::new());
    let mut callers_on_this = FxHashMap::<FnId, Vec<FnId>>::default();
    let mut called_on_others = FxHashSet::default();
    let mut is_set_elsewhere = false;
    for id in functions.ids() {
        let this = functions[id].has_receiver.then_some(VarId(0));
        let new = new_object(&functions[id]);
        code::walk(&mut functions[id].body, &mut |expr| {
            let ExprKind::Op(op, operands, _) = &expr.kind else { return };
            let is_on = |var| matches!(operands.first(), Some(it) if var_of(it).is_some() && var_of(it) == var);
            match *op {
                Op::Create(class) => creators.push((id, class)),
                Op::Set(cell) if finals.contains(&cell) && is_on(this) => found.push(id),
                Op::Set(cell) if finals.contains(&cell) => {
                    let is_static = matches!(operands[0].kind, ExprKind::Op(Op::Globals, ..));
                    is_set_elsewhere |= !is_static && !is_on(new.map(|it| it.0));
                }
                Op::Call(callee) if is_on(this) => {
                    callers_on_this.entry(callee).or_default().push(id)
                }
                Op::Call(callee) if !is_on(new.map(|it| it.0)) => {
                    _ = called_on_others.insert(callee)
                }
                _ => {}
            }
        });
    }
    for (&dispatcher, table) in tables {
        table
            .iter()
            .for_each(|&(_, target)| callers_on_this.entry(target).or_default().push(dispatcher));
    }
    let mut setters = FxHashSet::default();
    while let Some(id) = found.pop() {
        if setters.insert(id) {
            found.extend(callers_on_this.get(&id).into_iter().flatten());
        }
    }
    (!is_set_elsewhere && setters.is_disjoint(&called_on_others)).then_some((setters, creators))
}

fn var_of(expr: &Expr) -> Option<VarId> {
    if let ExprKind::Var(var) = expr.kind { Some(var) } else { None }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Unset,
    Set,
}

/// The construction of an object of one class.
struct Run<'a> {
    functions: &'a IndexVec<FnId, Function>,
    targets: &'a FxHashMap<(FnId, ClassId), FnId>,
    setters: &'a FxHashSet<FnId>,
    class: ClassId,
    cells: FxHashMap<CellId, Progress>,
    doubtful: &'a mut FxHashSet<CellId>,
    has_escaped: bool,
    depth: usize,
    calls: usize,
}

impl Run<'_> {
    /// From here on, other code may read the object.
    fn escape(&mut self) {
        if !std::mem::replace(&mut self.has_escaped, true) {
            self.doubtful
                .extend(self.cells.iter().filter(|it| *it.1 == Progress::Unset).map(|it| it.0));
        }
    }

    /// `once` says that the statements run exactly once, unless something fails. Returns whether
    /// that still holds for what follows them.
    fn stmts(&mut self, stmts: &[Stmt], this: VarId, mut once: bool) -> bool {
        for stmt in stmts {
            let mut branches: Vec<&[Stmt]> = Vec::new();
            match stmt {
                Stmt::Expr(expr) | Stmt::Let(_, expr) | Stmt::Assign(_, expr) => {
                    self.expr(expr, this, once)
                }
                Stmt::Block(_, body) => once = self.stmts(body, this, once),
                Stmt::If(arms, last) => {
                    arms.iter().for_each(|arm| self.expr(&arm.0, this, false));
                    branches.extend(arms.iter().map(|arm| &arm.1[..]).chain([&last[..]]));
                }
                Stmt::Match(subject, arms, last) => {
                    self.expr(subject, this, once);
                    branches.extend(arms.iter().map(|arm| &arm.1[..]).chain([&last[..]]));
                }
                Stmt::Loop(_, condition, body) => {
                    condition.iter().for_each(|condition| self.expr(condition, this, false));
                    branches.push(body);
                }
                Stmt::Return { value, .. } => {
                    value.iter().for_each(|value| self.expr(value, this, once));
                    once = false;
                }
                Stmt::Break(_) | Stmt::Continue(_) => once = false,
                Stmt::Poll => {}
            }
            for body in branches {
                self.stmts(body, this, false);
                once &= !may_jump(body);
            }
        }
        once
    }

    fn expr(&mut self, expr: &Expr, this: VarId, once: bool) {
        let (op, operands) = match &expr.kind {
            ExprKind::Var(var) if *var == this => return self.escape(),
            ExprKind::Const(_) | ExprKind::Var(_) => return,
            ExprKind::Block(stmts, value) => {
                self.stmts(stmts, this, once);
                return self.expr(value, this, once);
            }
            ExprKind::Conditional(parts) => {
                return parts.iter().for_each(|it| self.expr(it, this, false));
            }
            ExprKind::Logical(_, parts) => {
                return parts.iter().for_each(|it| self.expr(it, this, false));
            }
            ExprKind::Op(op, operands, _) => (op, operands),
        };
        let is_on_this = operands.first().and_then(var_of) == Some(this);
        operands[usize::from(is_on_this)..]
            .iter()
            .for_each(|operand| self.expr(operand, this, once));
        match *op {
            _ if !is_on_this => {}
            Op::Get(cell) if self.cells.get(&cell) == Some(&Progress::Unset) => {
                _ = self.doubtful.insert(cell)
            }
            Op::Set(cell) if let Some(progress) = self.cells.get_mut(&cell) => {
                if std::mem::replace(progress, Progress::Set) == Progress::Set || !once {
                    self.doubtful.insert(cell);
                }
            }
            Op::Get(_) | Op::Set(_) | Op::Has(_) | Op::ClassOf => {}
            Op::Call(callee) => self.call(callee, once),
            _ => self.escape(),
        }
    }

    fn call(&mut self, callee: FnId, once: bool) {
        if self.cells.is_empty() {
            return;
        }
        let sets = self.setters.contains(&callee);
        let function = &self.functions[*self.targets.get(&(callee, self.class)).unwrap_or(&callee)];
        // An initialiser that sets nothing final is followed too, as long as that is cheap.
        let is_small = self.depth < 3 && function.result == Ty::Void && function.body.len() <= 32;
        let is_plain =
            function.role == code::Role::Ordinary && !function.vars[VarId(0)].is_assigned;
        self.calls += 1;
        if is_plain
            && self.depth < MAX_DEPTH
            && self.calls < MAX_CALLS
            && (sets || is_small && !self.has_escaped)
        {
            self.depth += 1;
            self.stmts(&function.body, VarId(0), once);
            self.depth -= 1;
        } else if sets {
            self.doubtful.extend(self.cells.keys());
            self.cells.clear();
        } else {
            self.escape();
        }
    }
}

fn may_jump(stmts: &[Stmt]) -> bool {
    stmts.iter().any(|stmt| match stmt {
        Stmt::Return { .. } | Stmt::Break(_) | Stmt::Continue(_) => true,
        Stmt::Block(_, body) | Stmt::Loop(_, _, body) => may_jump(body),
        Stmt::If(arms, last) => may_jump(last) || arms.iter().any(|arm| may_jump(&arm.1)),
        Stmt::Match(_, arms, last) => may_jump(last) || arms.iter().any(|arm| may_jump(&arm.1)),
        _ => false,
    })
}
