//! Tells rustc what to inline. Left alone, LLVM folds a recursive method's bodies into their
//! dispatcher, so that even a leaf of a tree costs a call and an indirect jump.

use super::code::{self, Expr, ExprKind, FnId, Function, Inline, Op, Role, Stmt};
use crate::index::IndexVec;
use crate::ir::Ty;

/// A dispatcher with this many targets at most is a few comparisons, and goes in each caller.
const FEW_TARGETS: usize = 3;
/// Of more targets, this many leaves are tested for in each caller.
const PEELED_LEAVES: usize = 2;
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
        if functions[id].role == Role::Dispatcher && functions[id].is_recursive {
            reachable.extend(peel_leaves(id, functions, &sizes));
        }
    }
}

fn target(arm: &[Stmt]) -> Option<FnId> {
    match arm.first()? {
        Stmt::Expr(call) | Stmt::Return { value: Some(call), .. } => match &call.kind {
            ExprKind::Op(op, ..) => op.callee(),
            _ => None,
        },
        _ => None,
    }
}

/// Leaves a dispatcher its first few leaves, and returns a new function that has its other arms.
fn peel_leaves(
    id: FnId,
    functions: &mut IndexVec<FnId, Function>,
    sizes: &IndexVec<FnId, usize>,
) -> Option<FnId> {
    let mut rest = functions[id].clone();
    let Some(Stmt::Match(subject, arms, _)) = rest.body.first_mut() else { return None };
    if arms.len() < FEW_TARGETS {
        functions[id].inline = Inline::Always;
        return None;
    }
    let mut leaves: Vec<_> = (arms.iter())
        .filter_map(|(patterns, arm)| target(arm).filter(|_| patterns.len() == 1))
        .filter(|&leaf| !functions[leaf].is_recursive && sizes[leaf] <= SMALL)
        .collect();
    // Where most arms are leaves, no two of them are likely.
    if leaves.is_empty() || leaves.len() > arms.len().div_ceil(2).max(2 * PEELED_LEAVES) {
        return None;
    }
    leaves.sort_by_key(|&leaf| functions[leaf].span);
    leaves.truncate(PEELED_LEAVES);
    let is_peeled = |arm: &[Stmt]| target(arm).is_some_and(|it| leaves.contains(&it));
    let peeled = arms.extract_if(.., |(_, arm)| is_peeled(arm)).collect();
    let subject = subject.clone();

    rest.inline = Inline::Never;
    let arguments = rest.params().map(|(id, var)| Expr::new(ExprKind::Var(id), var.ty.clone()));
    let call = Expr::op(
        Op::Call(functions.next_id()),
        arguments.collect(),
        rest.result.clone(),
        rest.span,
    );
    let otherwise = if call.ty == Ty::Void { Stmt::Expr(call) } else { Stmt::give(call) };
    functions[id].body[0] = Stmt::Match(subject, peeled, vec![otherwise]);
    functions[id].inline = Inline::Always;
    Some(functions.push(rest))
}
