//! Where extensions compose, what `super` means depends on the object's class. Such a body is
//! emitted once, generic in its receiver's classes, and a dispatcher passes it a set of classes
//! that agree on every `super`. rustc then makes the calls direct, and can inline the whole chain.

use rustc_hash::FxHashMap;

use super::code::{self, Expr, ExprKind, FnId, Function, Node, Op, Role, VarId};
use super::dispatch::Run;
use crate::index::IndexVec;

const MAX_RUNS: usize = 256;

/// Two classes with the same order run the same bodies for a call.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Order(usize);

pub struct Supers<'a> {
    tables: &'a FxHashMap<FnId, Vec<Run>>,
    /// For each generic body, the generic functions that it calls on `this`.
    next: FxHashMap<FnId, Vec<FnId>>,
    known: FxHashMap<(FnId, u32), Order>,
    orders: FxHashMap<(FnId, Vec<Order>), Order>,
}

fn is_super(function: &Function) -> bool {
    function.role == Role::Dispatcher
        && function.has_receiver
        && function.name.as_str().starts_with("super")
}

impl<'a> Supers<'a> {
    /// Sets `is_generic` on the dispatchers of `super` calls, and on the bodies that lead to them.
    pub fn find(
        functions: &mut IndexVec<FnId, Function>,
        tables: &'a FxHashMap<FnId, Vec<Run>>,
    ) -> Self {
        // Its tests are a chain, so a dispatcher of very many runs is better off with its match.
        let is_super =
            |id: FnId, function: &Function| is_super(function) && tables[&id].len() <= MAX_RUNS;
        let mut callers = FxHashMap::<FnId, Vec<FnId>>::default();
        for (id, function) in functions.entries() {
            if function.role != Role::Ordinary
                || !function.has_receiver
                || function.vars[VarId(0)].is_assigned
            {
                continue;
            }
            code::visit(&function.body, &mut |node| {
                if let Node::Expr(Expr {
                    kind: ExprKind::Op(Op::Call(callee), operands, _), ..
                }) = node
                    && let Some(ExprKind::Var(VarId(0))) = operands.first().map(|it| &it.kind)
                    && (is_super(*callee, &functions[*callee])
                        || functions[*callee].name == function.name)
                    && *callee != id
                    && functions[*callee].has_receiver
                {
                    callers.entry(*callee).or_default().push(id);
                }
            });
        }
        let mut next = FxHashMap::<FnId, Vec<FnId>>::default();
        let mut found: Vec<_> =
            functions.ids().filter(|&id| is_super(id, &functions[id])).collect();
        while let Some(id) = found.pop() {
            if !std::mem::replace(&mut functions[id].is_generic, true) {
                for &caller in callers.get(&id).into_iter().flatten() {
                    next.entry(caller).or_default().push(id);
                    found.push(caller);
                }
            }
        }
        Self { tables, next, known: FxHashMap::default(), orders: FxHashMap::default() }
    }

    /// The order of the bodies that a call of a function runs for a class.
    pub fn order(&mut self, function: FnId, class: u32) -> Order {
        // The entry stands until the answer is known, so that a cycle of calls ends.
        if let Some(&known) = self.known.get(&(function, class)) {
            return known;
        }
        self.known.insert((function, class), Order(usize::MAX));
        let next = match self.tables.get(&function) {
            Some(runs) => {
                let run = runs.get(runs.partition_point(|run| run.last < class));
                run.map(|run| run.target).into_iter().collect()
            }
            None => self.next.get(&function).cloned().unwrap_or_default(),
        };
        let next = next.into_iter().map(|next| self.order(next, class)).collect();
        let fresh = Order(self.orders.len());
        let order = *self.orders.entry((function, next)).or_insert(fresh);
        self.known.insert((function, class), order);
        order
    }
}
