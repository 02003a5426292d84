//! Closures, and methods that are named without a call.

use super::call::{Arg, Call, counted};
use super::names::Operand;
use super::stmt::fill_deferred;
use super::*;
use crate::syntax::ast::ClosureBody;
use crate::table::Found;
use crate::types::{Meaning, Signature};

impl<'a> Code<'_, 'a> {
    fn function_parts(&self, ty: Option<Ty>) -> Option<(std::rc::Rc<[Ty]>, Ty)> {
        let Kind::Function(params, result) = self.kind(ty?) else { return None };
        Some((self.cx.types.list(params), result))
    }

    /// Runs `work` as the body of a closure. It gives the parameters and the statements.
    fn in_closure(
        &mut self,
        result: Outcome,
        work: impl FnOnce(&mut Self) -> (Vec<LocalId>, Vec<Stmt>),
    ) -> (ir::Closure, Outcome, bool) {
        let first_local = self.draft.locals.next_id();
        self.frames.push(Frame { first_local, captures: Vec::new(), result, targets: Vec::new() });
        let is_reachable = std::mem::replace(&mut self.is_reachable, true);
        let (params, body) = self.scoped(work);
        let completes = std::mem::replace(&mut self.is_reachable, is_reachable);
        let frame = self.frames.pop().expect("frames are pushed and popped in pairs");
        (ir::Closure { params, captures: frame.captures, body }, frame.result, completes)
    }

    pub(super) fn closure(
        &mut self,
        params: &'a [ast::ClosureParam],
        body: &'a ClosureBody,
        hint: Option<Ty>,
        span: Span,
    ) -> Value {
        let place =
            Span { end: params.last().map_or(span.start + 1, |it| it.name.span.end), ..span };
        let mut expected = self.function_parts(hint);
        let mut is_lost = hint == Some(Ty::ERROR);
        if let Some((wanted, _)) = expected.take_if(|it| it.0.len() != params.len()) {
            let message = format!(
                "this closure needs {}, not {}",
                counted(wanted.len(), "parameter"),
                params.len()
            );
            self.report(Diagnostic::error(codes::ARGUMENT_COUNT, place, message));
            is_lost = true;
        }
        let outcome = match &expected {
            Some((_, result)) => Outcome::Declared(*result),
            None if is_lost => Outcome::Declared(Ty::ERROR),
            None => Outcome::Inferred { hint: None, values: Vec::new() },
        };
        // Function types are not dependent, so no parameter is in scope in the type of another.
        let mut param_types = Vec::new();
        for (index, param) in params.iter().enumerate() {
            param_types.push(match (&param.ty, &expected) {
                (Some(written), _) => self.value_type(written),
                (None, Some((wanted, _))) => wanted[index],
                (None, None) if is_lost => Ty::ERROR,
                (None, None) => {
                    is_lost = true;
                    let error = Diagnostic::error(
                        codes::CANNOT_INFER,
                        param.name.span,
                        format!("cannot infer the type of `{}`", param.name.name),
                    );
                    self.cx
                        .types
                        .fail(error.help(format!("write it: `(int {}) -> ..`", param.name.name)))
                }
            });
        }
        let first = self.cx.types.vars.next_id();
        let (mut closure, outcome, completes) = self.in_closure(outcome, |code| {
            let locals = params
                .iter()
                .zip(&param_types)
                .map(|(param, &ty)| code.declare(param.name, ty).1)
                .collect();
            (locals, code.closure_body(body, place))
        });
        let result = match outcome {
            Outcome::Declared(result) => result,
            Outcome::Inferred { mut values, .. } => {
                let result = if values.is_empty() {
                    Ty::VOID
                } else {
                    self.unify(&mut values, None, Some(first))
                };
                fill_deferred(&mut closure.body, &values, &|stmt| {
                    if let Stmt::Return(value) = stmt { value.as_mut() } else { None }
                });
                self.inferred_result(result, completes, place)
            }
        };
        let ty = self.cx.types.function(&param_types, result);
        self.value(ExprKind::Closure(closure.into()), ty, span)
    }

    fn inferred_result(&mut self, result: Ty, completes: bool, place: Span) -> Ty {
        let error = match result {
            Ty::VOID | Ty::ERROR => return result,
            Ty::NULL => Diagnostic::error(
                codes::CANNOT_INFER,
                place,
                "cannot infer the result of this closure from `null`",
            )
            .help("give the variable a function type"),
            _ if completes => self.missing_result(result, place),
            _ => return result,
        };
        self.cx.types.fail(error)
    }

    fn closure_body(&mut self, body: &'a ClosureBody, place: Span) -> Vec<Stmt> {
        let expr = match body {
            ClosureBody::Block(block) => return self.function_body(block, place),
            ClosureBody::Expr(expr) => expr,
        };
        let declared = self.declared_result();
        if declared == Some(Ty::VOID) {
            return vec![self.effect(expr)];
        }
        let value = self.expr(expr, declared);
        self.is_reachable = false;
        let gives_nothing = declared.is_none() && matches!(value.ty, Ty::VOID | Ty::NEVER);
        vec![if gives_nothing { Stmt::Expr(value.ir) } else { self.return_value(value) }]
    }

    /// Whether a bare name that is no variable is a function.
    pub(super) fn names_function(&mut self, name: Ident, hint: Option<Ty>) -> bool {
        let is_library =
            library::GLOBALS.contains(&name.name.as_str()) && self.function_parts(hint).is_some();
        is_library
            || matches!(
                self.cx.types.lookup(&self.scope, Namespace::Method, name.name),
                Found::Visible(_)
            )
    }

    /// Whether `base.name` is a method and no field.
    pub(super) fn selects_function(
        &mut self,
        base: &Operand,
        name: Ident,
        hint: Option<Ty>,
    ) -> bool {
        let ty = base.ty();
        if let Kind::Interface(shape, _) = self.kind(ty) {
            return self.cx.types.operations(shape).iter().any(|it| it.name.name == name.name);
        }
        if self.cx.types.class_of(ty).is_none() {
            return (ty != Ty::ERROR || matches!(base, Operand::Builtin(_)))
                && self.function_parts(hint).is_some();
        }
        let find = |namespace| self.cx.types.find_in(ty, namespace, name.name, self.scope.site);
        match (find(Namespace::Value), find(Namespace::Method)) {
            (Found::Missing, Found::Denied(_)) => true,
            // A field may share the name of a method; a function is then wanted or not.
            (Found::Visible(Meaning::Member { decl, .. }), Found::Visible(_))
                if self.function_parts(hint).is_some() =>
            {
                let ty = self.cx.types.field_type(decl);
                !matches!(self.kind(ty), Kind::Function(..))
            }
            (field, method) => {
                !matches!(field, Found::Visible(_)) && matches!(method, Found::Visible(_))
            }
        }
    }

    /// `bag.add`: a closure that calls the method on the receiver as it is now.
    pub(super) fn bind_method(
        &mut self,
        base: Option<Operand<'a>>,
        name: Ident,
        hint: Option<Ty>,
        span: Span,
    ) -> Value {
        let (at, mut before) = (At(span), Vec::new());
        let base = base.map(|base| match base {
            Operand::Value(mut value, written) => {
                self.name(&mut value, written);
                let message = format!("cannot bind `{}` of null", name.name);
                let kept = self.draft.keep_non_null(value.ir, at, message, &mut before);
                Operand::Value(Value { ir: kept, ty: value.ty }, None)
            }
            base => base,
        });
        let Some(params) = self.bound_params(base.as_ref(), name, hint) else {
            return Value::error(span);
        };
        let wanted = self.function_parts(hint).map(|it| it.1);
        let mut result = Ty::VOID;
        let (closure, ..) = self.in_closure(Outcome::Declared(Ty::VOID), |code| {
            if let Some(local) = base.as_ref().and_then(Operand::local) {
                code.touch(local);
            }
            let erased: Vec<ir::Ty> = params.iter().map(|&it| code.cx.erase(it)).collect();
            let locals: Vec<LocalId> =
                erased.into_iter().map(|it| code.draft.local(None, it)).collect();
            let args = locals.iter().zip(&params).map(|(&local, &ty)| {
                Arg::Ready(Value { ir: code.draft.read(local, at), ty }, None)
            });
            let call = Call { name, type_args: &[], args: args.collect(), hint: None, span };
            let value = code.call_on(base, call);
            // A function that is wanted for its effect drops its result.
            result =
                if wanted == Some(Ty::VOID) || value.ty == Ty::NEVER { Ty::VOID } else { value.ty };
            (
                locals,
                vec![if result == Ty::VOID { Stmt::Expr(value.ir) } else { at.give(value.ir) }],
            )
        });
        let ty = self.cx.types.function(&params, result);
        let closure = self.value(ExprKind::Closure(closure.into()), ty, span);
        Value { ir: at.after(before, closure.ir), ty }
    }

    fn bound_params(
        &mut self,
        base: Option<&Operand>,
        name: Ident,
        hint: Option<Ty>,
    ) -> Option<Vec<Ty>> {
        let types = &mut self.cx.types;
        let found = match base {
            None => types.lookup(&self.scope, Namespace::Method, name.name),
            Some(base) => types.find_in(base.ty(), Namespace::Method, name.name, self.scope.site),
        };
        let signature: Signature = match (found, base.map(|it| (it.ty(), types.kind(it.ty())))) {
            (_, Some((view, Kind::Interface(..)))) => {
                (*types.bound_method(view, name)?.signature).clone()
            }
            (Found::Missing, _) => return self.function_parts(hint).map(|it| it.0.to_vec()),
            _ => {
                let Meaning::Member { owner, decl } = types.require(found, name, |_| {})? else {
                    return None;
                };
                let owner = if types.is_path(owner) { owner } else { types.exactly(owner) };
                let (signature, receiver) = (types.signature(decl), types.some(owner));
                types.seen_from(&signature, receiver)
            }
        };
        if let Some(&(_, mention)) = signature.mentions.first().or(signature
            .type_params
            .first()
            .map(|it| (it.var, it.name.span))
            .as_ref())
        {
            let message = format!(
                "`{}` has no function type: its signature depends on its own parameters",
                name.name
            );
            let error =
                Diagnostic::error(codes::NOT_A_VALUE, name.span, message).also(mention, "here");
            self.report(error.help("write a closure that calls it"));
            return None;
        }
        Some(signature.params.iter().map(|it| it.ty).collect())
    }
}
