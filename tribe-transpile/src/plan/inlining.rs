//! Tells rustc what to inline. Left alone, LLVM folds a recursive method's bodies into their
//! dispatcher, so that even a leaf of a tree costs a call and an indirect jump. Half the calls of a
//! recursion end it, so those cases are split off and go in the callers. If a dispatcher has many
//! other targets, they stay functions of their own, which each caller reaches through a table.

use super::IdRanges;
use super::code::{self, Expr, ExprKind, FnId, Function, Inline, Node, Op, Pattern, Role, Stmt};
use crate::index::IndexVec;
use crate::ir::Ty;

/// A dispatcher with this many targets at most is a few comparisons, and goes in each caller.
const FEW_TARGETS: usize = 3;
/// Of more targets, this many leaves are tested for in each caller.
const PEELED_LEAVES: usize = 2;
/// With this many targets left, a table beats one function that holds them all.
const MANY_TARGETS: usize = 6;
/// A table may have this many entries for each range of ids in it.
const ENTRIES_PER_RANGE: usize = 64;
/// The most operations in a function that counts as small.
const SMALL: usize = 24;

pub fn advise(functions: &mut IndexVec<FnId, Function>, reachable: &mut Vec<FnId>) {
    let mut sizes: IndexVec<FnId, usize> = functions.ids().map(|_| 0).collect();
    for &id in reachable.iter() {
        let function = &mut functions[id];
        code::walk(&mut function.body, &mut |expr| {
            sizes[id] += usize::from(matches!(expr.kind, ExprKind::Op(..)));
        });
        // Checks make a small function look large to LLVM, though their failures are out of line.
        if function.role == Role::Dispatcher || sizes[id] <= SMALL && !function.is_recursive {
            function.inline = Inline::Gladly;
        }
    }
    for id in reachable.clone() {
        reachable.extend(match functions[id] {
            Function { is_recursive: false, .. } => None,
            Function { role: Role::Dispatcher, .. } => split_dispatcher(id, functions, &sizes),
            Function { role: Role::Ordinary, .. } => peel_base_case(id, functions),
            _ => None,
        });
    }
}

fn target(arm: &[Stmt]) -> Option<FnId> {
    code::only_call(arm).map(|(callee, _)| callee)
}

type Arms = Vec<(Vec<Pattern>, Vec<Stmt>)>;

/// Leaves a dispatcher its first few leaves, and returns a new function that has its other arms.
fn split_dispatcher(
    id: FnId,
    functions: &mut IndexVec<FnId, Function>,
    sizes: &IndexVec<FnId, usize>,
) -> Option<FnId> {
    let mut rest = functions[id].clone();
    rest.body.truncate(1);
    let Some(Stmt::Match(subject, arms, _)) = rest.body.first_mut() else { return None };
    if arms.len() < FEW_TARGETS {
        functions[id].inline = Inline::Always;
        return None;
    }
    let (leaves, subject) = (take_leaves(arms, functions, sizes), subject.clone());
    let has_table = rest.has_receiver && arms.len() + 1 >= MANY_TARGETS && is_dense(arms);
    if has_table {
        rest.role = Role::Jump;
    } else if leaves.is_empty() {
        return None;
    }
    rest.inline = Inline::Never;
    if leaves.is_empty() && functions[id].body.len() == 1 {
        functions[id] = rest;
        return None;
    }
    let otherwise = forward(&rest, functions.next_id());
    functions[id].body[0] = test_first(subject, leaves, otherwise);
    functions[id].inline = Inline::Always;
    Some(functions.push(rest))
}

fn take_leaves(
    arms: &mut Arms,
    functions: &IndexVec<FnId, Function>,
    sizes: &IndexVec<FnId, usize>,
) -> Arms {
    let mut leaves: Vec<_> = (arms.iter())
        .filter_map(|(patterns, arm)| target(arm).filter(|_| patterns.len() == 1))
        .filter(|&leaf| !functions[leaf].is_recursive && sizes[leaf] <= SMALL)
        .collect();
    // Where most arms are leaves, no two of them are likely.
    if leaves.len() > arms.len().div_ceil(2).max(2 * PEELED_LEAVES) {
        return Vec::new();
    }
    leaves.sort_by_key(|&leaf| functions[leaf].span);
    leaves.truncate(PEELED_LEAVES);
    arms.extract_if(.., |(_, arm)| target(arm).is_some_and(|it| leaves.contains(&it))).collect()
}

fn ranges(arms: &Arms) -> IdRanges {
    IdRanges::union(arms.iter().flat_map(|arm| Pattern::ranges(&arm.0).0).collect())
}

fn is_dense(arms: &Arms) -> bool {
    let count: usize = arms.iter().map(|arm| arm.0.len()).sum();
    ranges(arms).span() as usize <= ENTRIES_PER_RANGE * count
}

/// Tries the leaves, with one test for them all where their ids are neighbours.
fn test_first(subject: Expr, mut leaves: Arms, otherwise: Stmt) -> Stmt {
    if let [(first, last)] = ranges(&leaves).0[..]
        && leaves.len() > 1
        && let Some((_, leaf)) = leaves.pop()
    {
        let choice = Stmt::Match(subject.clone(), leaves, leaf);
        leaves = vec![(vec![Pattern::Ids(first, last)], vec![choice])];
    }
    if leaves.is_empty() { otherwise } else { Stmt::Match(subject, leaves, vec![otherwise]) }
}

/// Passes the parameters of a function on to `callee`, and returns its result.
fn forward(function: &Function, callee: FnId) -> Stmt {
    let arguments = function.params().map(|(id, var)| Expr::new(ExprKind::Var(id), var.ty.clone()));
    let call =
        Expr::op(Op::Call(callee), arguments.collect(), function.result.clone(), function.span);
    if call.ty == Ty::Void { Stmt::Expr(call) } else { Stmt::give(call) }
}

/// A first statement as a test that returns early, and the statements that follow otherwise.
fn early_return(first: Stmt) -> Option<(Stmt, Vec<Stmt>)> {
    match first {
        Stmt::If(mut branches, otherwise) if code::diverges(&branches[0].1) => {
            let others = branches.split_off(1);
            let rest =
                if others.is_empty() { otherwise } else { vec![Stmt::If(others, otherwise)] };
            Some((Stmt::If(branches, Vec::new()), rest))
        }
        Stmt::Return { value: Some(Expr { kind: ExprKind::Conditional(parts), .. }), polls } => {
            let [condition, then, otherwise] = *parts;
            let [then, otherwise] =
                [then, otherwise].map(|it| Stmt::Return { value: Some(it), polls });
            Some((Stmt::when(condition, vec![then]), vec![otherwise]))
        }
        _ => None,
    }
}

/// Leaves a recursive function the small early return that it starts with, and returns a new
/// function that has the rest.
fn peel_base_case(id: FnId, functions: &mut IndexVec<FnId, Function>) -> Option<FnId> {
    let body = &functions[id].body;
    let at = body.iter().position(|stmt| !matches!(stmt, Stmt::Poll))?;
    let (base_case, following) = early_return(body[at].clone())?;
    let (mut size, mut is_simple) = (0, true);
    code::visit(std::slice::from_ref(&base_case), &mut |node| match node {
        Node::Stmt(Stmt::Assign(..) | Stmt::Loop(..)) => is_simple = false,
        Node::Expr(Expr { kind: ExprKind::Op(op, ..), .. }) => {
            size += 1;
            let may_grow =
                |callee: FnId| functions[callee].is_recursive || functions[callee].collects;
            is_simple &= !op.callee().is_some_and(may_grow);
        }
        _ => {}
    });
    if !is_simple || size > SMALL / 2 {
        return None;
    }
    let mut rest = functions[id].clone();
    rest.body.splice(at..=at, following);
    rest.inline = Inline::Never;
    let call = forward(&rest, functions.next_id());
    let front = &mut functions[id];
    (front.body, front.inline, front.role) =
        (vec![base_case, call], Inline::Always, Role::BaseCase);
    Some(functions.push(rest))
}
