//! Makes a call direct where its receiver's static class leaves one target, and gives each
//! dispatcher its body: a match on the class id.

use rustc_hash::FxHashMap;

use super::builder::Tables;
use super::classes::{Classes, IdRanges};
use super::code::{self, CellId, Expr, ExprKind, FnId, Function, Op, Pattern, Stmt};
use super::creation;
use super::fields::Cell;
use super::finals::new_object;
use super::supers::Supers;
use crate::index::IndexVec;
use crate::ir::Ty;

/// Neighbouring class ids with one target.
#[derive(Clone)]
pub struct Run {
    pub first: u32,
    pub last: u32,
    pub target: FnId,
}

fn runs(table: &[(crate::ir::ClassId, FnId)], classes: &Classes) -> Vec<Run> {
    let run = |&(class, target)| classes.id(class).map(|id| Run { first: id, last: id, target });
    let mut runs: Vec<_> = table.iter().filter_map(run).collect();
    runs.sort_unstable_by_key(|run| run.first);
    runs.dedup_by(|next, kept| {
        let joins = next.target == kept.target && next.first <= kept.last + 1;
        if joins {
            kept.last = next.last;
        }
        joins
    });
    runs
}

/// The target of all the classes in `ranges`, if they have just one.
fn only_target(runs: &[Run], ranges: &[(u32, u32)]) -> Option<FnId> {
    let mut targets = ranges.iter().flat_map(|&(first, last)| {
        let from = runs.partition_point(|run| run.last < first);
        runs[from..].iter().take_while(move |run| run.first <= last).map(|run| run.target)
    });
    let first = targets.next()?;
    targets.all(|target| target == first).then_some(first)
}

pub fn resolve(
    functions: &mut IndexVec<FnId, Function>,
    tables: &Tables,
    classes: &Classes,
    cells: &IndexVec<CellId, Cell>,
) {
    let shapes = creation::shapes(cells, classes);
    let dispatchers = functions.ids().filter_map(|id| Some((id, runs(tables.get(&id)?, classes))));
    let tables: FxHashMap<_, _> = dispatchers
        .map(|(id, runs)| (id, creation::merge(id, runs, functions, classes, &shapes)))
        .collect();
    for id in functions.ids() {
        for run in tables.get(&id).into_iter().flatten() {
            widen_result(run.target, id, functions, classes);
        }
    }
    let checks_null: IndexVec<FnId, _> = functions.iter().map(|f| f.has_receiver).collect();
    for id in functions.ids() {
        let function = &mut functions[id];
        code::walk(&mut function.body, &mut |expr| {
            let ExprKind::Op(Op::Call(callee), operands, _) = &mut expr.kind else { return };
            let Some(runs) = tables.get(callee) else { return };
            let target = match (&operands[0].ty, &operands[0].kind) {
                (&Ty::Object(class), _) => only_target(runs, &classes.objects(class).0),
                (_, ExprKind::Op(Op::ClassOf, object, _))
                    if let Ty::Object(class) = object[0].ty =>
                {
                    only_target(runs, &classes.objects(class).0)
                }
                (_, &ExprKind::Const(crate::ir::Const::Class(class))) => {
                    classes.id(class).and_then(|id| only_target(runs, &[(id, id)]))
                }
                _ => only_target(runs, &[(0, u32::MAX)]),
            };
            if let Some(target) = target.filter(|&it| checks_null[it] == checks_null[*callee]) {
                *callee = target;
            }
        });
    }
    let mut supers = Supers::find(functions, &tables);
    for id in functions.ids() {
        if let Some(runs) = tables.get(&id) {
            let arms = arms(&functions[id], runs, functions, &mut supers);
            functions[id].body = dispatcher_body(&functions[id], arms);
        }
    }
}

/// Gives a method its dispatcher's result type. Otherwise each extension in a chain of `super`
/// calls would test a result for its own family, only for the next to forget that.
fn widen_result(
    target: FnId,
    dispatcher: FnId,
    functions: &mut IndexVec<FnId, Function>,
    classes: &Classes,
) {
    if let (&Ty::Object(wide), &Ty::Object(narrow)) =
        (&functions[dispatcher].result, &functions[target].result)
        && new_object(&functions[target]).is_none()
        && classes.objects(wide).covers(classes.objects(narrow))
    {
        functions[target].result = Ty::Object(wide);
    }
}

struct Arm {
    ids: Vec<(u32, u32)>,
    target: FnId,
    /// Whether to tell the target which classes these are.
    narrows: bool,
}

/// An arm for each target, and for a generic one, for each order of its `super` calls.
fn arms(
    dispatcher: &Function,
    runs: &[Run],
    functions: &IndexVec<FnId, Function>,
    supers: &mut Supers,
) -> Vec<Arm> {
    let mut arms: Vec<Arm> = Vec::new();
    let mut positions = FxHashMap::default();
    for &Run { first, last, target } in runs {
        let narrows = functions[target].is_generic && !dispatcher.is_generic;
        let mut add = |order, ids| {
            let at = *positions.entry((target, order)).or_insert(arms.len());
            if at == arms.len() {
                arms.push(Arm { ids: Vec::new(), target, narrows });
            }
            arms[at].ids.push(ids);
        };
        if narrows {
            (first..=last).for_each(|id| add(Some(supers.order(target, id)), (id, id)));
        } else {
            add(None, (first, last));
        }
    }
    arms
}

fn dispatcher_body(function: &Function, arms: Vec<Arm>) -> Vec<Stmt> {
    let mut arms: Vec<_> =
        arms.into_iter().map(|arm| Arm { ids: IdRanges::union(arm.ids).0, ..arm }).collect();
    let arguments: Vec<_> =
        function.params().map(|(id, var)| Expr::new(ExprKind::Var(id), var.ty.clone())).collect();
    let call = |arm: &Arm| {
        let mut arguments = arguments.clone();
        if arm.narrows {
            let (among, ty) = (Op::Among(IdRanges(arm.ids.clone())), arguments[0].ty.clone());
            arguments[0] = Expr::op(among, vec![arguments[0].clone()], ty, function.span);
        }
        let result = function.result.clone();
        let call = Expr::op(Op::Call(arm.target), arguments, result, function.span);
        vec![if call.ty == Ty::Void { Stmt::Expr(call) } else { Stmt::give(call) }]
    };
    // The target with the most runs needs none of them written. Among equals it is the last, as
    // leaves tend to be declared first.
    let Some(widest) = (0..arms.len()).max_by_key(|&at| arms[at].ids.len()) else {
        return Vec::new();
    };
    let otherwise = call(&arms.remove(widest));
    if arms.is_empty() {
        return otherwise;
    }
    let mut subject = arguments[0].clone();
    if function.has_receiver {
        subject = Expr::op(Op::ClassOf, vec![subject], Ty::Class, function.span);
    }
    if function.is_generic {
        let test = |arm: &Arm| {
            let is_among = Op::IsAmong(IdRanges(arm.ids.clone()));
            Expr::op(is_among, vec![arguments[0].clone()], Ty::Boolean, function.span)
        };
        return vec![Stmt::If(arms.iter().map(|arm| (test(arm), call(arm))).collect(), otherwise)];
    }
    let patterns =
        |arm: &Arm| arm.ids.iter().map(|&(first, last)| Pattern::Ids(first, last)).collect();
    let arms = arms.iter().map(|arm| (patterns(arm), call(arm))).collect();
    vec![Stmt::Match(subject, arms, otherwise)]
}
