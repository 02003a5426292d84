//! Statements, and the rooting of variables.

use std::collections::BTreeSet;

use proc_macro2::{Literal, Punct, Spacing, TokenStream};
use quote::{format_ident, quote};

use super::value::{Form, Life, Loan, Value, unbraced};
use super::{Emitter, Variable};
use crate::emit::tables::range;
use crate::index::Id;
use crate::ir::Ty;
use crate::plan::code::{
    Expr, ExprKind, Label, Node, Op, Pattern, Stmt, VarId, diverges, is_traced, visit,
};

/// rustc makes a jump table of single ids but a chain of comparisons of ranges, so a match with
/// many arms spells out its ranges, up to this many ids for each arm on average.
const MAX_SPELLED_IDS: u32 = 16;
const MAX_COMPARED_RANGES: usize = 3;

fn label(label: Label) -> TokenStream {
    let (tick, name) = (Punct::new('\'', Spacing::Joint), format_ident!("l{}", label.index()));
    quote!(#tick #name)
}

/// What follows a list of statements.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    /// The end of the function, so a `return` can be a value.
    Tail,
    Inside,
}

impl Emitter<'_> {
    pub(super) fn function_body(&mut self) -> TokenStream {
        let body = &self.function.body;
        if self.function.result == Ty::Void || diverges(body) {
            return self.block(body, Position::Tail);
        }
        let (body, unreachable) =
            (self.block(body, Position::Inside), self.rt(quote!(unreachable)));
        quote!(#body #unreachable())
    }

    /// Statements in a scope of their own.
    fn block(&mut self, stmts: &[Stmt], position: Position) -> TokenStream {
        let (names, slots) = (self.declared.len(), self.slots_in_use);
        let mut tokens = self.stmts_at(stmts, position);
        self.release_slots(slots, position == Position::Inside && !diverges(stmts), &mut tokens);
        self.release_names(names);
        tokens
    }

    pub(super) fn release_names(&mut self, keep: usize) {
        self.declared.drain(keep..).for_each(|name| self.names.release(&name));
    }

    /// Takes slots back. What they hold would stay alive until they are next used, so they are
    /// cleared, except in the straight code of a recursive function, which is soon done.
    fn release_slots(&mut self, keep: usize, goes_on: bool, tokens: &mut TokenStream) {
        if goes_on && (self.loop_depth > 0 || !self.function.is_recursive) {
            let slots = &self.slots[keep..self.slots_in_use];
            tokens.extend(quote!(#(#slots.clear();)*));
        }
        self.slots_in_use = keep;
    }

    /// Statements whose variables stay in scope.
    pub(super) fn stmts(&mut self, stmts: &[Stmt]) -> TokenStream {
        self.stmts_at(stmts, Position::Inside)
    }

    fn stmts_at(&mut self, stmts: &[Stmt], position: Position) -> TokenStream {
        let mut tokens = TokenStream::new();
        for (at, stmt) in stmts.iter().enumerate() {
            let position = if at + 1 == stmts.len() { position } else { Position::Inside };
            let mut keep = self.slots_in_use;
            tokens.extend(self.stmt(stmt, position, &mut keep));
            self.release_slots(keep, position == Position::Inside && !stmt.diverges(), &mut tokens);
        }
        tokens
    }

    /// `keep` is the number of slots that stay in use afterwards.
    fn stmt(&mut self, stmt: &Stmt, position: Position, keep: &mut usize) -> TokenStream {
        match stmt {
            Stmt::Expr(expr) => {
                let value = unbraced(self.expr(expr).tokens);
                quote!(#value;)
            }
            Stmt::Let(var, value) => self.declare(*var, value, keep),
            Stmt::Assign(var, value) => {
                let value = self.expr(value);
                let mut value = self.coerce(value, &self.function.vars[*var].ty);
                let Variable { value: name, slot } = &self.variables[var];
                // The new value must not borrow the slot that it is about to go in.
                if value.life.loan == Loan::Brief || value.life.loan != Loan::None && slot.is_none()
                {
                    value = value.renewed();
                }
                if let Some(slot) = slot {
                    value = value.kept(slot, Loan::Brief);
                }
                quote!(#name = #value;)
            }
            // No variable hides another that is in scope, so the braces can go.
            Stmt::Block(None, body) => self.block(body, position),
            Stmt::Block(Some(name), body) => {
                let (name, body) = (label(*name), self.block(body, Position::Inside));
                quote!(#name: { #body })
            }
            Stmt::If(branches, otherwise) => {
                let position = self.position_of_arms(stmt, position);
                let mut tokens = TokenStream::new();
                for (at, (condition, body)) in branches.iter().enumerate() {
                    let (condition, body) = (self.condition(condition), self.block(body, position));
                    let join = (at > 0).then(|| quote!(else));
                    tokens.extend(quote!(#join if #condition { #body }));
                }
                if !otherwise.is_empty() {
                    let body = self.block(otherwise, position);
                    tokens.extend(quote!(else { #body }));
                }
                tokens
            }
            Stmt::Loop(name, condition, body) => {
                let (arrays, measures) = self.measure_arrays(stmt);
                self.loop_depth += 1;
                let condition = condition.as_ref().map(|condition| self.condition(condition));
                let head = condition.map_or(quote!(loop), |condition| quote!(while #condition));
                let name = is_named(body, *name).then(|| label(*name)).map(|name| quote!(#name:));
                let body = self.block(body, Position::Inside);
                self.loop_depth -= 1;
                arrays.iter().for_each(|array| drop(self.measured.remove(array)));
                quote!(#measures #name #head { #body })
            }
            Stmt::Match(subject, arms, otherwise) => {
                let position = self.position_of_arms(stmt, position);
                let subject = self.condition(subject);
                let spell = spells_out_ranges(arms);
                let mut tokens = TokenStream::new();
                for (patterns, body) in arms {
                    let patterns: Vec<_> =
                        patterns.iter().map(|it| self.pattern(it, spell)).collect();
                    let body = self.arm(body, position);
                    tokens.extend(quote!(#(#patterns)|* => #body));
                }
                let otherwise = self.arm(otherwise, position);
                quote!(match #subject { #tokens _ => #otherwise })
            }
            Stmt::Break(name) => {
                let name = label(*name);
                quote!(break #name;)
            }
            Stmt::Continue(name) => {
                let name = label(*name);
                quote!(continue #name;)
            }
            Stmt::Return { value: None, polls } => {
                let poll = polls.then(|| quote!(cx.poll();));
                let leave = (position == Position::Inside).then(|| quote!(return;));
                quote!(#poll #leave)
            }
            Stmt::Return { value: Some(value), polls } => {
                let value = self.result(value, *polls);
                if position == Position::Tail { value } else { quote!(return #value;) }
            }
            Stmt::Poll => quote!(cx.poll();),
        }
    }

    /// Reads the lengths of a loop's arrays before it, since LLVM would after each store.
    fn measure_arrays(&mut self, whole: &Stmt) -> (BTreeSet<VarId>, TokenStream) {
        let (mut arrays, mut changing) = (BTreeSet::new(), BTreeSet::new());
        visit(std::slice::from_ref(whole), &mut |node| match node {
            Node::Stmt(Stmt::Let(var, _) | Stmt::Assign(var, _)) => _ = changing.insert(*var),
            Node::Expr(Expr {
                kind: ExprKind::Op(Op::GetElement | Op::SetElement, operands, _),
                ..
            }) if let Some((var, _)) = operands[0].checked_var() => {
                arrays.insert(var);
            }
            _ => {}
        });
        arrays.retain(|array| !changing.contains(array) && !self.measured.contains_key(array));
        let mut lets = TokenStream::new();
        for &array in &arrays {
            let name = self.new_name(&format!("{}_items", self.function.vars[array].name));
            let value = &self.variables[&array].value;
            lets.extend(quote!(let #name = #value.measured();));
            self.measured.insert(array, name);
        }
        (arrays, lets)
    }

    fn position_of_arms(&self, stmt: &Stmt, position: Position) -> Position {
        if self.function.result == Ty::Void || stmt.diverges() {
            position
        } else {
            Position::Inside
        }
    }

    fn arm(&mut self, body: &[Stmt], position: Position) -> TokenStream {
        let is_value = matches!(
            body,
            [Stmt::Return { value: Some(_), .. }]
                | [Stmt::Expr(Expr { kind: ExprKind::Op(Op::Call(_), ..), ty: Ty::Void, .. })]
        );
        if is_value && position == Position::Tail {
            let value = self.lone_call(body);
            return quote!(#value,);
        }
        let body = self.block(body, position);
        quote!({ #body })
    }

    /// An expression for a function's last statement, which is a call or a `return`.
    pub(super) fn lone_call(&mut self, body: &[Stmt]) -> TokenStream {
        match body {
            [Stmt::Expr(call)] => self.condition(call),
            _ => self.block(body, Position::Tail),
        }
    }

    /// A value that is used up at once, so its slots are free again.
    fn condition(&mut self, condition: &Expr) -> TokenStream {
        let slots = self.slots_in_use;
        let value = self.expr(condition);
        self.slots_in_use = slots;
        value.tokens
    }

    fn pattern(&self, pattern: &Pattern, spell: bool) -> TokenStream {
        match *pattern {
            Pattern::Const(ref constant) => self.constant_pattern(constant),
            Pattern::Ids(first, last) if spell || first == last => {
                let ids = (first..=last).map(Literal::u32_unsuffixed);
                quote!(#(#ids)|*)
            }
            Pattern::Ids(first, last) => range(&(first, last)),
        }
    }

    fn declare(&mut self, id: VarId, value: &Expr, keep: &mut usize) -> TokenStream {
        let var = &self.function.vars[id];
        let slot = var.is_rooted.then(|| self.new_slot());
        let value = self.expr(value);
        let mut value = match var.is_assigned {
            true => self.coerce(value, &var.ty),
            false => self.convert(value.bound(), &var.ty),
        };
        let is_alias =
            !var.is_assigned && !value.life.is_transient && value.life.loan < Loan::Brief;
        let slot = slot.filter(|_| !is_alias);
        let mut life = value.life;
        if let Some(slot) = &slot {
            *keep += 1;
            life = Life::rooted(if var.is_assigned { Loan::Brief } else { Loan::Scoped });
            if value.life != Life::default() {
                value = value.kept(slot, life.loan);
            }
        } else if is_traced(&var.ty) && !is_alias {
            life = Life::TRANSIENT;
            if value.life.loan != Loan::None {
                value = value.renewed();
            }
        }
        let name = self.new_name(var.name.as_str());
        let form = if value.form == Form::NonNull { Form::NonNull } else { Form::Plain };
        let read = Value::new(quote!(#name), &var.ty).form(form).life(life);
        self.variables.insert(id, Variable { value: read, slot });
        let mutable = var.is_assigned.then(|| quote!(mut));
        quote!(let #mutable #name = #value;)
    }

    fn result(&mut self, value: &Expr, polls: bool) -> TokenStream {
        let (value, result) = (self.expr(value), &self.function.result);
        if !is_traced(result) {
            let polled = self.rt(quote!(polled));
            return if polls { quote!(#polled(#value, cx)) } else { value.tokens };
        }
        if !self.function.collects {
            return self.coerce(value, result).tokens;
        }
        let value = match value.form {
            Form::Loose => self.convert(value, result),
            _ => self.coerce(value, result).through(quote!(loose())),
        };
        if polls { value.dot(quote!(polled(cx))) } else { value.tokens }
    }
}

fn spells_out_ranges(arms: &[(Vec<Pattern>, Vec<Stmt>)]) -> bool {
    let lengths = arms.iter().flat_map(|arm| &arm.0).map(|pattern| match pattern {
        Pattern::Ids(first, last) => last - first + 1,
        Pattern::Const(_) => 1,
    });
    let (ranges, ids) = lengths.fold((0, 0), |(ranges, ids), length| (ranges + 1, ids + length));
    ranges > MAX_COMPARED_RANGES && ids <= MAX_SPELLED_IDS * ranges as u32
}

/// Whether a jump names the label. No jump leaves an expression.
fn is_named(stmts: &[Stmt], label: Label) -> bool {
    stmts.iter().any(|stmt| match stmt {
        Stmt::Break(target) | Stmt::Continue(target) => *target == label,
        Stmt::Block(_, body) | Stmt::Loop(_, _, body) => is_named(body, label),
        Stmt::If(arms, last) => {
            is_named(last, label) || arms.iter().any(|it| is_named(&it.1, label))
        }
        Stmt::Match(_, arms, last) => {
            is_named(last, label) || arms.iter().any(|it| is_named(&it.1, label))
        }
        _ => false,
    })
}
