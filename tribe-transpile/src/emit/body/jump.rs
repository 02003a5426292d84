//! A dispatcher as a table of functions, which the runtime's `jump!` builds and proves.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use crate::emit::tables::range;
use crate::ir::Ty;
use crate::plan::IdRanges;
use crate::plan::code::{ExprKind, Function, Op, Pattern, Stmt, VarId, only_call};

const THIS: VarId = VarId(0);

impl Emitter<'_> {
    /// What follows the signature.
    pub(super) fn jumps(&mut self) -> TokenStream {
        let function = self.function;
        let [Stmt::Match(_, arms, otherwise)] = &function.body[..] else {
            unreachable!("a jump is one `Match`")
        };
        let (receiver, classes) = (&function.vars[THIS].ty, &self.core.plan.classes);
        let (mut tokens, mut all) = (TokenStream::new(), Vec::new());
        for (patterns, arm) in arms {
            let ids = Pattern::ranges(patterns);
            let (class, target) = self.narrowed_target(arm, &ids);
            let ranges = ids.0.iter().map(range);
            tokens.extend(quote!([#(#ranges),*] as #class => #target;));
            all.extend(ids.0);
        }
        let all = IdRanges::union(all);
        // A table that spans the receiver's classes needs no test of the index.
        let whole = if let Ty::Object(class) = receiver { classes.objects(*class) } else { &all };
        let spanned = if whole.span() <= 64 + 2 * all.span() { whole } else { &all };
        let ids = IdRanges::union([&spanned.0[..], &all.0].concat()).bounds().map(|it| range(&it));
        let otherwise = self.closure(otherwise, receiver);
        quote!(ids #ids; #tokens _ => #otherwise;)
    }

    /// The class at which an arm takes the receiver, and a function for the arm.
    fn narrowed_target(&mut self, arm: &[Stmt], ids: &IdRanges) -> (TokenStream, TokenStream) {
        let (plan, receiver) = (self.core.plan, &self.function.vars[THIS].ty);
        let Some((id, arguments)) = only_call(arm) else {
            return (self.namer.kind(receiver), self.closure(arm, receiver));
        };
        let (callee, name) = (&plan.functions[id], self.namer.function(id));
        let is_direct =
            self.has_signature(callee) && !matches!(arm, [Stmt::Return { polls: true, .. }]);
        let (class, name, ty) = match (&arguments[0].kind, &callee.vars[THIS].ty) {
            (ExprKind::Op(Op::Among(among), ..), _) => {
                let set = self.among(among);
                (set.clone(), quote!(#name::<#set>), receiver)
            }
            (_, ty @ &Ty::Object(class)) if plan.classes.objects(class).covers(ids) => {
                (self.namer.kind(ty), name, ty)
            }
            _ => return (self.namer.kind(receiver), self.closure(arm, receiver)),
        };
        (class, if is_direct { name } else { self.closure(arm, ty) })
    }

    /// Whether a function has the Rust signature of this one, apart from its receiver's class.
    fn has_signature(&self, other: &Function) -> bool {
        let function = self.function;
        let mut params = function.params().zip(other.params()).skip(1);
        let is_same = |one: &Ty, two: &Ty| {
            one == two
                || matches!((one, two), (Ty::Object(_), Ty::Object(_)))
                    && self.core.is_same(one, two)
        };
        other.has_receiver
            && other.collects == function.collects
            && is_same(&other.result, &function.result)
            && params.all(|((_, one), (_, two))| is_same(&one.ty, &two.ty))
    }

    fn closure(&mut self, arm: &[Stmt], receiver: &Ty) -> TokenStream {
        if let Some(this) = self.variables.get_mut(&THIS) {
            this.value.ty = receiver.clone();
        }
        let body = self.lone_call(arm);
        let params = self.function.params().map(|(id, _)| &self.variables[&id].value);
        quote!(|#(#params,)* cx| #body)
    }
}
