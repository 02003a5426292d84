//! Making an object runs the field initialisers of all its bodies. Along a chain of extensions
//! these lists grow in step with the chain, so they share their beginnings, and the code for the
//! chain stays linear.

use rustc_hash::FxHashMap;

use super::code::{Expr, ExprKind, FnId, Function, Op, Role, Stmt, VarId};
use super::finals::new_object;
use crate::index::IndexVec;
use crate::ir::Ty;
use crate::symbol::Symbol;

/// How many calls a shared function adds to the one before it.
const STEP: usize = 8;

fn call(callee: FnId, object: VarId, function: &Function) -> Stmt {
    let object = Expr::new(ExprKind::Var(object), function.vars[object].ty.clone());
    Stmt::Expr(Expr::op(Op::Call(callee), vec![object], Ty::Void, function.span))
}

pub fn share(functions: &mut IndexVec<FnId, Function>) {
    let mut shared = FxHashMap::<Vec<FnId>, FnId>::default();
    for id in functions.ids() {
        let Some((object, _)) = new_object(&functions[id]) else { continue };
        let calls = functions[id].body[1..].iter().map_while(|stmt| match stmt {
            Stmt::Expr(Expr {
                kind: ExprKind::Op(Op::Call(callee), arguments, _),
                ty: Ty::Void,
                ..
            }) if let [Expr { kind: ExprKind::Var(var), .. }] = arguments[..] => {
                (var == object && functions[*callee].has_receiver).then_some(*callee)
            }
            _ => None,
        });
        let calls: Vec<_> = calls.collect();
        if calls.len() < 2 * STEP {
            continue;
        }
        let mut beginning = None;
        for step in calls.chunks_exact(STEP) {
            let callees = beginning.iter().chain(step).copied().collect();
            beginning = Some(*shared.entry(callees).or_insert_with_key(|callees| {
                let last = &functions[step[STEP - 1]];
                let vars = last.vars.iter().take(1).cloned().collect();
                let name = Symbol::new("fields_so_far");
                let mut function = Function {
                    name,
                    vars,
                    role: Role::Ordinary,
                    result: Ty::Void,
                    body: Vec::new(),
                    ..*last
                };
                function.body =
                    callees.iter().map(|&callee| call(callee, VarId(0), &function)).collect();
                functions.push(function)
            }));
        }
        let replacement = beginning.map(|callee| call(callee, object, &functions[id]));
        functions[id].body.splice(1..=calls.len() / STEP * STEP, replacement);
    }
}
