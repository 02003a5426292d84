//! Places the polls at which the collector may run. Allocation itself never collects, so a
//! function that allocates a bounded amount needs no poll and roots nothing. Loops and recursion
//! that allocate, and long straight runs of allocation, get one.

use super::code::{self, Expr, ExprKind, FnId, Function, Op, Role, Stmt, diverges};
use crate::index::{Id, IndexVec};
use crate::ir::{Intrinsic, Ty};

/// A bound on the allocations since the last poll.
type Debt = u32;

const MAX_DEBT: Debt = 64;
/// An array may be of any size, so fewer of them may go by unpolled.
const ARRAY_DEBT: Debt = 22;

/// Sets `collects` and `is_recursive`, adds the polls, and returns the functions that can run,
/// in groups that call each other, callees first.
pub fn place(functions: &mut IndexVec<FnId, Function>, roots: &[FnId]) -> Vec<Vec<FnId>> {
    let callees: IndexVec<FnId, Vec<FnId>> = functions
        .ids()
        .map(|id| {
            let mut callees = Vec::new();
            code::walk(&mut functions[id].body, &mut |expr| {
                if let ExprKind::Op(op, ..) = &expr.kind {
                    callees.extend(op.callee());
                }
            });
            callees
        })
        .collect();
    // `None` until a function's cycle is done, so within it, it marks a recursive call.
    let mut debts: IndexVec<FnId, Option<Debt>> = functions.ids().map(|_| None).collect();
    let mut reachable = Vec::new();
    for cycle in cycles(&callees, roots) {
        let is_recursive = cycle.len() > 1 || callees[cycle[0]].contains(&cycle[0]);
        let mut collects =
            cycle.iter().flat_map(|&id| &callees[id]).any(|&callee| functions[callee].collects);
        let mut left = Vec::new();
        for &id in &cycle {
            let function = &mut functions[id];
            function.is_recursive = is_recursive;
            let walk = Walk::through(function, &debts);
            collects |= walk.has_polled;
            left.push(walk.debt_left);
        }
        for (&id, debt) in cycle.iter().zip(left) {
            functions[id].collects = collects;
            debts[id] = Some(debt);
        }
        reachable.push(cycle);
    }
    reachable
}

/// The strongly connected components that the roots reach, callees first, by Tarjan's method.
fn cycles(callees: &IndexVec<FnId, Vec<FnId>>, roots: &[FnId]) -> Vec<Vec<FnId>> {
    const UNSEEN: usize = 0;
    const DONE: usize = usize::MAX;
    // For an open function, the lowest position in `open`, from 1, that it is known to reach.
    let mut low = vec![UNSEEN; callees.len()];
    let (mut open, mut path, mut cycles) = (Vec::new(), Vec::new(), Vec::new());
    for &root in roots {
        let mut next = Some(root);
        loop {
            if let Some(id) = next.filter(|id| low[id.index()] == UNSEEN) {
                open.push(id);
                low[id.index()] = open.len();
                path.push((id, open.len(), callees[id].iter()));
            }
            let Some((id, position, rest)) = path.last_mut() else { break };
            if let Some(seen) = next {
                low[id.index()] = low[id.index()].min(low[seen.index()]);
            }
            next = rest.next().copied();
            if next.is_none() {
                next = Some(*id);
                if low[id.index()] == *position {
                    let cycle = open.split_off(*position - 1);
                    cycle.iter().for_each(|member| low[member.index()] = DONE);
                    cycles.push(cycle);
                }
                path.pop();
            }
        }
    }
    cycles
}

struct Walk<'a> {
    debts: &'a IndexVec<FnId, Option<Debt>>,
    /// The most debt with which the function may return.
    limit: Debt,
    debt: Debt,
    /// The most debt at any `break` or `continue` so far.
    debt_at_jumps: Debt,
    debt_left: Debt,
    /// How many operations that allocate have been seen.
    allocations: usize,
    allocates_before_recursion: bool,
    has_polled: bool,
}

impl<'a> Walk<'a> {
    fn through(function: &mut Function, debts: &'a IndexVec<FnId, Option<Debt>>) -> Self {
        let limit = match function.role {
            // Entering from Rust polls.
            Role::Entry => Debt::MAX,
            // Its caller repeats it without seeing its debt.
            _ if function.is_recursive || function.role == Role::Comparator => 0,
            _ => MAX_DEBT,
        };
        let is_extern = matches!(function.role, Role::Extern(_));
        let mut walk = Self {
            debts,
            limit,
            debt: 0,
            debt_at_jumps: 0,
            debt_left: Debt::from(is_extern),
            allocations: 0,
            allocates_before_recursion: false,
            has_polled: is_extern,
        };
        walk.stmts(&mut function.body);
        if function.result == Ty::Void && !diverges(&function.body) && walk.polls_on_return() {
            function.body.push(Stmt::Poll);
        }
        if walk.allocates_before_recursion {
            function.body.insert(0, Stmt::Poll);
            walk.has_polled = true;
        }
        // An initialiser runs once, so its callers owe nothing for it each time.
        if let Role::Initialiser(_) = function.role {
            walk.debt_left = 0;
        }
        walk
    }

    fn polls_on_return(&mut self) -> bool {
        let debt = std::mem::take(&mut self.debt);
        if debt > self.limit {
            self.has_polled = true;
            return true;
        }
        self.debt_left = self.debt_left.max(debt);
        false
    }

    fn stmts(&mut self, stmts: &mut Vec<Stmt>) {
        for mut stmt in std::mem::replace(stmts, Vec::with_capacity(stmts.len())) {
            if self.debt > MAX_DEBT {
                stmts.push(Stmt::Poll);
                (self.debt, self.has_polled) = (0, true);
            }
            self.stmt(&mut stmt);
            stmts.push(stmt);
        }
    }

    /// Walks a list that may or may not run, and returns the debt after it.
    fn branch(&mut self, body: &mut Vec<Stmt>) -> Debt {
        let before = self.debt;
        self.stmts(body);
        std::mem::replace(&mut self.debt, before)
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        match stmt {
            Stmt::Expr(expr) | Stmt::Let(_, expr) | Stmt::Assign(_, expr) => {
                self.expr(expr);
                if stmt.diverges() {
                    self.debt = 0;
                }
            }
            Stmt::Block(label, body) => {
                self.stmts(body);
                if label.is_some() {
                    self.debt = self.debt.max(self.debt_at_jumps);
                }
            }
            Stmt::If(branches, otherwise) => {
                let mut most = 0;
                for (condition, body) in branches {
                    self.expr(condition);
                    most = most.max(self.branch(body));
                }
                self.debt = most.max(self.branch(otherwise));
            }
            Stmt::Match(subject, arms, otherwise) => {
                self.expr(subject);
                let most = arms.iter_mut().map(|(_, body)| self.branch(body)).max();
                self.debt = most.unwrap_or(0).max(self.branch(otherwise));
            }
            Stmt::Loop(_, condition, body) => {
                let allocations = self.allocations;
                condition.iter_mut().for_each(|condition| self.expr(condition));
                let after = self.branch(body);
                self.debt = self.debt.max(after).max(self.debt_at_jumps);
                if self.allocations > allocations {
                    body.insert(0, Stmt::Poll);
                    self.has_polled = true;
                }
            }
            Stmt::Break(_) | Stmt::Continue(_) => {
                self.debt_at_jumps = self.debt_at_jumps.max(std::mem::take(&mut self.debt));
            }
            Stmt::Return { value, polls } => {
                value.iter_mut().for_each(|value| self.expr(value));
                *polls = self.polls_on_return();
            }
            Stmt::Poll => self.debt = 0,
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        match &mut expr.kind {
            ExprKind::Const(_) | ExprKind::Var(_) => {}
            ExprKind::Block(stmts, value) => {
                let before = self.debt;
                self.stmts(stmts);
                // What a failure allocates for its message is never paid for.
                if diverges(stmts) {
                    self.debt = before;
                }
                self.expr(value);
            }
            ExprKind::Conditional(parts) => parts.iter_mut().for_each(|part| self.expr(part)),
            ExprKind::Logical(_, parts) => parts.iter_mut().for_each(|part| self.expr(part)),
            ExprKind::Op(op, operands, _) => {
                let before = self.allocations;
                operands.iter_mut().for_each(|operand| self.expr(operand));
                if let Op::Fail(_) = op {
                    self.allocations = before;
                }
                let debt = match op.callee().map(|callee| self.debts[callee]) {
                    Some(Some(debt)) => debt,
                    Some(None) => {
                        self.allocates_before_recursion |= self.debt > 0;
                        0
                    }
                    None => own_debt(op),
                };
                self.debt = self.debt.saturating_add(debt);
                self.allocations += usize::from(debt > 0);
            }
        }
    }
}

fn own_debt(op: &Op) -> Debt {
    use Intrinsic::*;
    match op {
        Op::NewArray | Op::Intrinsic(StringRepeat | StringSplit | MapKeys | MapValues) => {
            ARRAY_DEBT
        }
        Op::Create(_) | Op::CreateView(_) | Op::CreateAmong { .. } | Op::ArrayOf | Op::Concat => 1,
        // A list that grows leaves no more garbage than its own size, so `add` owes nothing.
        // A map whose keys come and go does leave more.
        Op::Intrinsic(
            ReadLine | ClassName | ListNew | MapNew | MapPut | StringSubstring | StringToUpperCase
            | StringToLowerCase | StringTrim | StringReplace | StringToCharArray | StringFromChars
            | StringJoin,
        ) => 1,
        _ => 0,
    }
}
