//! Merges the functions that make one class in neighbouring families. The families and their
//! classes are numbered in step, so the new object's class id is its family's plus a constant, and
//! inherited code creates objects with no dispatch. Where they are not in step, a short table
//! gives the id.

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
    calls: Vec<(FnId, Vec<VarId>)>,
}

/// A table from families to classes has at most this many entries.
const LONGEST_TABLE: u32 = 24;

/// A run of a dispatcher, and if it is one family's creating function, what that does and makes.
struct Creator {
    run: Run,
    recipe: Option<Recipe>,
    class: u32,
}

impl Creator {
    fn is_like(&self, other: &Self) -> bool {
        self.recipe.is_some() && self.recipe == other.recipe
    }

    fn is_in_step(&self, next: &Self) -> bool {
        self.is_like(next) && (self.run.last + 1, self.class + 1) == (next.run.first, next.class)
    }
}

fn recipe(
    run: &Run,
    function: &Function,
    classes: &Classes,
    shapes: &[Shape],
) -> Option<(Recipe, u32)> {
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
    let calls = calls.iter().map(call).collect::<Option<_>>()?;
    Some((Recipe { shape: shapes[id as usize], calls }, id))
}

/// Gives the runs of a dispatcher that follow one recipe one target.
pub fn merge(
    dispatcher: FnId,
    runs: Vec<Run>,
    functions: &mut IndexVec<FnId, Function>,
    classes: &Classes,
    shapes: &[Shape],
) -> Vec<Run> {
    let Ty::Object(result) = functions[dispatcher].result else { return runs };
    let creator = |run: Run| {
        let (recipe, class) = recipe(&run, &functions[run.target], classes, shapes).unzip();
        Creator { run, recipe, class: class.unwrap_or(0) }
    };
    let creators: Vec<_> = runs.into_iter().map(creator).collect();
    let is_one_table = matches!(&creators[..], [first, .., last] if last.run.last - first.run.first < LONGEST_TABLE)
        && creators.iter().all(|it| it.is_like(&creators[0]))
        && IdRanges::of(creators.iter().map(|it| it.class)).0.len() == 1;
    let mut merged = Vec::new();
    for group in creators.chunk_by(|one, next| is_one_table || one.is_in_step(next)) {
        let ids = IdRanges::of(group.iter().map(|it| it.class));
        let [first, .., last] = group else {
            merged.push(group[0].run.clone());
            continue;
        };
        if !classes.objects(result).covers(&ids) {
            merged.extend(group.iter().map(|it| it.run.clone()));
            continue;
        }
        let (first_family, mut table) = (first.run.first, Vec::new());
        if !group.is_sorted_by(Creator::is_in_step) {
            table.resize((last.run.last - first_family + 1) as usize, 0);
            group.iter().for_each(|it| table[(it.run.first - first_family) as usize] = it.class);
        }
        let op = Op::CreateAmong { first: ids.0[0].0, last: ids.0[0].1, first_family, table };
        let function = generalise(&functions[first.run.target], &functions[dispatcher], &op);
        merged.push(Run {
            first: first_family,
            last: last.run.last,
            target: functions.push(function),
        });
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
