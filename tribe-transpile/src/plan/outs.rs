//! Leaves the `out` pointer out of the classes whose `out` no reachable code reads.

use super::classes::{Classes, IdRanges};
use super::code::CellId;
use super::code::{self, Expr, ExprKind, FnId, Function, Node, Op, Stmt};
use super::fields::Cell;
use crate::index::IndexVec;
use crate::ir::Ty;

pub fn drop_unread(
    functions: &mut IndexVec<FnId, Function>,
    id: CellId,
    out: &mut Cell,
    classes: &Classes,
) {
    let mut readers = Vec::new();
    for function in functions.iter() {
        code::visit(&function.body, &mut |node| {
            if let Node::Expr(Expr { kind: ExprKind::Op(Op::Get(cell), object, _), .. }) = node
                && *cell == id
            {
                readers.push(if let Ty::Object(class) = object[0].ty { class } else { None });
            }
        });
    }
    readers.sort_unstable();
    readers.dedup();
    let ranges = readers.into_iter().flat_map(|class| classes.objects(class).0.iter().copied());
    let read = IdRanges::union(ranges.collect());
    let is_read =
        |class| classes.object_id(class).is_some_and(|id| read.covers(&IdRanges::of([id])));
    out.holders.retain(|&class| is_read(class));

    let is_dead = |stmt: &Stmt| match stmt {
        Stmt::Expr(Expr { kind: ExprKind::Op(Op::Set(cell), operands, _), .. }) if *cell == id => {
            matches!(operands[0].ty, Ty::Object(Some(class)) if !is_read(class))
        }
        _ => false,
    };
    for function in functions.ids() {
        code::walk(&mut functions[function].body, &mut |expr| {
            if let ExprKind::Block(stmts, _) = &mut expr.kind {
                stmts.retain(|stmt| !is_dead(stmt));
            }
        });
    }
}
