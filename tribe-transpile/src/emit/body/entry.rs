//! Emits, in place, the expression by which the Rust interface reaches a member.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use super::value::{Binding, Form, Value};
use super::{Emitter, Variable};
use crate::emit::core::Namer;
use crate::ir::Ty;
use crate::ir::surface::Target;
use crate::plan::code::{Expr, ExprKind, Op, Stmt, VarId};

pub enum Argument {
    /// A reference to the handle that the member is called on.
    Receiver(TokenStream),
    /// A rooted `Ref` to an object, whose class rustc must infer.
    Object(TokenStream),
    /// A scalar, or a rooted `Ref` of a stored type.
    Stored(TokenStream),
}

impl Namer<'_> {
    fn entry(&self, target: Target) -> &Expr {
        match &self.core.plan.functions[self.core.plan.entries[&target]].body[..] {
            [Stmt::Return { value: Some(value), .. }] => value,
            _ => unreachable!("an entry is one `Return`"),
        }
    }

    pub fn may_collect(&self, target: Target) -> bool {
        self.entry(target).effects.collects
    }

    /// Runs a target where `cx: &mut Cx` is in scope. The result is a scalar, or a `Ref` that lasts
    /// until the next collection: of a stored type, or for an object of any class.
    pub fn invoke(&self, target: Target, arguments: Vec<Argument>) -> TokenStream {
        let (mut emitter, entry) =
            (Emitter::new(self, self.core.plan.entries[&target]), self.entry(target));
        let function = emitter.function;
        for (at, ((id, var), argument)) in function.params().zip(arguments).enumerate() {
            let wanted = self.operand_type(entry, at).filter(|_| is_passed_on(entry, at, id));
            let value = match (argument, wanted) {
                (Argument::Receiver(handle), Some(ty)) => {
                    Value::new(quote!(__this(#handle)), ty).form(Form::NonNull)
                }
                (Argument::Receiver(handle), None) => {
                    Value::new(quote!(__object(#handle)), &var.ty).form(Form::NonNull)
                }
                (Argument::Object(object), Some(ty)) => {
                    Value::new(object.clone(), ty).binding(binding(object))
                }
                (Argument::Object(object), None) => Value::new(quote!(__any(#object)), &var.ty),
                (Argument::Stored(value), _) => {
                    Value::new(value.clone(), &var.ty).binding(binding(value))
                }
            };
            emitter.variables.insert(id, Variable { value, slot: None });
        }
        emitter.expr(entry).nullable().at_least(Binding::Postfix)
    }

    /// The type that rustc expects of an operand.
    fn operand_type(&self, entry: &Expr, at: usize) -> Option<&Ty> {
        match entry.kind {
            ExprKind::Op(Op::Call(callee), ..) => {
                Some(&self.core.plan.functions[callee].params().nth(at)?.1.ty)
            }
            ExprKind::Op(Op::Set(cell), ..) if at == 1 => Some(&self.core.plan.cells[cell].ty),
            _ => None,
        }
    }
}

/// Whether all operands are variables, and the one at this position is `var`.
fn is_passed_on(entry: &Expr, at: usize, var: VarId) -> bool {
    let ExprKind::Op(_, operands, _) = &entry.kind else { return false };
    operands.iter().all(|it| matches!(it.kind, ExprKind::Var(_)))
        && operands.get(at).is_some_and(|it| matches!(it.kind, ExprKind::Var(it) if it == var))
}

fn binding(tokens: TokenStream) -> Binding {
    let is_simple = tokens.into_iter().all(|token| match token {
        TokenTree::Punct(mark) => matches!(mark.as_char(), '.' | ':'),
        TokenTree::Ident(name) => name != "as" && name != "match",
        _ => true,
    });
    if is_simple { Binding::Postfix } else { Binding::Loose }
}
