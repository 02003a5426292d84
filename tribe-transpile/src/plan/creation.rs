//! Merges the functions that make one class in neighbouring families. The families and their
//! classes are numbered in step, so the new object's class id is its family's plus a constant, and
//! inherited code creates objects with no dispatch.

use super::classes::{Classes, IdRanges};
use super::code::{self, CellId, Expr, ExprKind, FnId, Function, Op, Stmt, VarId, is_traced};
use super::dispatch::Run;
use super::fields::{Access, Cell};
use super::finals::new_object;
use crate::index::IndexVec;
use crate::ir::Ty;

/// The size of an object in words, and which of its first words are pointers.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Shape {
    words: usize,
    pointers: u64,
    has_out: bool,
}

/// The shape of each instantiated class.
pub fn shapes(cells: &IndexVec<CellId, Cell>, classes: &Classes) -> Vec<Shape> {
    let mut shapes = vec![Shape::default(); classes.instantiated as usize];
    for cell in cells.iter() {
        let word = cell.offset / 8;
        for id in cell.ids.ids() {
            let shape = &mut shapes[id as usize];
            shape.words = shape.words.max(word + 1);
            shape.has_out |= cell.access == Access::Out;
            shape.pointers |= u64::from(is_traced(&cell.ty)).unbounded_shl(word as u32);
        }
    }
    shapes
}

/// All that a creating function does, but for its choice of class.
#[derive(PartialEq)]
struct Recipe {
    shape: Shape,
    /// From the family's id to the class's.
    distance: i64,
    calls: Vec<(FnId, Vec<VarId>)>,
}

fn recipe(run: &Run, function: &Function, classes: &Classes, shapes: &[Shape]) -> Option<Recipe> {
    let (object, class) = new_object(function).filter(|_| run.first == run.last)?;
    let [_, calls @ .., Stmt::Return { value: Some(result), .. }] = &function.body[..] else {
        return None;
    };
    let var = |expr: &Expr| if let ExprKind::Var(var) = expr.kind { Some(var) } else { None };
    var(result).filter(|&var| var == object)?;
    let call = |stmt: &Stmt| match stmt {
        Stmt::Expr(Expr { kind: ExprKind::Op(Op::Call(callee), arguments, _), .. }) => {
            Some((*callee, arguments.iter().map(var).collect::<Option<_>>()?))
        }
        _ => None,
    };
    let id = classes.object_id(class)?;
    Some(Recipe {
        shape: shapes[id as usize],
        distance: i64::from(id) - i64::from(run.first),
        calls: calls.iter().map(call).collect::<Option<_>>()?,
    })
}

/// Replaces neighbouring runs of a dispatcher that follow one recipe by one run.
pub fn merge(
    dispatcher: FnId,
    runs: Vec<Run>,
    functions: &mut IndexVec<FnId, Function>,
    classes: &Classes,
    shapes: &[Shape],
) -> Vec<Run> {
    let recipe = |run: Run| (recipe(&run, &functions[run.target], classes, shapes), run);
    let runs: Vec<_> = runs.into_iter().map(recipe).collect();
    let groups = runs.chunk_by(|(recipe, run), (next_recipe, next)| {
        recipe.is_some() && recipe == next_recipe && run.last + 1 == next.first
    });
    let mut merged = Vec::new();
    for group in groups {
        if let [(Some(recipe), first), .., (_, last)] = group
            && let Ty::Object(result) = functions[dispatcher].result
            && let ids = [first, last].map(|run| (i64::from(run.first) + recipe.distance) as u32)
            && classes.objects(result).covers(&IdRanges(vec![ids.into()]))
        {
            let op = Op::CreateAmong { first: ids[0], last: ids[1], first_family: first.first };
            let function = generalise(&functions[first.target], &functions[dispatcher], &op);
            merged.push(Run {
                first: first.first,
                last: last.last,
                target: functions.push(function),
            });
        } else {
            merged.extend(group.iter().map(|(_, run)| run.clone()));
        }
    }
    merged
}

/// A copy of a creating function, with the dispatcher's signature and `create` for its allocation.
fn generalise(creator: &Function, dispatcher: &Function, create: &Op) -> Function {
    let mut function = Function { result: dispatcher.result.clone(), ..creator.clone() };
    for id in function.vars.ids() {
        let param = dispatcher.params().nth(id.0 as usize);
        function.vars[id].ty = param.map_or(&dispatcher.result, |(_, param)| &param.ty).clone();
    }
    let mut family = Expr::new(ExprKind::Var(VarId(0)), function.vars[VarId(0)].ty.clone());
    if family.ty != Ty::Class {
        family = Expr::op(Op::ClassOf, vec![family], Ty::Class, function.span);
    }
    let vars = &function.vars;
    code::walk(&mut function.body, &mut |expr| match expr.kind {
        ExprKind::Op(Op::Create(_), _, span) => {
            *expr = Expr::op(create.clone(), vec![family.clone()], dispatcher.result.clone(), span);
        }
        // The first class no longer says which functions the calls run.
        ExprKind::Var(var) => expr.ty = vars[var].ty.clone(),
        _ => {}
    });
    function
}
