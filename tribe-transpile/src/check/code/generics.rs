//! Exact type variables: given at a call, or inferred from its arguments.

use super::call::{Arg, Call, counted};
use super::*;
use crate::types::{Param, Signature, Subst};

/// The arguments, and the type for each variable with its place.
type Instance<'a> = (Vec<Arg<'a>>, Vec<(Ty, Span)>);

impl<'a> Code<'_, 'a> {
    /// Adds the type variables to the substitution. Inference checks some of the arguments.
    pub(super) fn instantiate(
        &mut self,
        signature: &Signature,
        subst: &mut Subst,
        call: Call<'a>,
    ) -> Option<Instance<'a>> {
        let Call { name, type_args, mut args, hint, span } = call;
        let (takes, given) = (signature.type_params.len(), type_args.len());
        if given != 0 && given != takes {
            let message =
                format!("`{}` takes {}, not {given}", name.name, counted(takes, "type argument"));
            self.report(Diagnostic::error(codes::BAD_TYPE_ARGUMENT, name.span, message));
            self.abandon(args, span);
            return None;
        }
        if given < takes {
            args = args.into_iter().map(|arg| self.ready(arg)).collect();
        }
        let mut classes = Vec::new();
        for (index, param) in signature.type_params.iter().enumerate() {
            let (class, place) = match type_args.get(index) {
                Some(written) => (self.resolve(written), written.span),
                None => (self.infer(param, signature, &args, hint, name), name.span),
            };
            let bound = self.cx.types.subst(param.ty, subst);
            let Some(class) = self.check_type_argument(class, param, bound, place) else {
                self.abandon(args, span);
                return None;
            };
            subst.push((param.var, self.cx.types.some(class)));
            classes.push((class, place));
        }
        Some((args, classes))
    }

    /// Checks an argument now, unless it needs to know its type.
    fn ready(&mut self, arg: Arg<'a>) -> Arg<'a> {
        use ast::ExprKind::{Closure, New};
        let waits = |expr: &ast::Expr| match &expr.kind {
            Closure { params, .. } => params.is_empty() || params.iter().any(|it| it.ty.is_none()),
            New { class, .. } => {
                matches!(&class.kind, ast::TypeKind::Generic(_, args) if args.is_empty())
            }
            _ => false,
        };
        match arg {
            Arg::Written(expr) if !waits(expr) => {
                let mut value = self.expr(expr, None);
                self.name(&mut value, Some(expr));
                Arg::Ready(value, Some(expr))
            }
            arg => arg,
        }
    }

    fn infer(
        &mut self,
        param: &Param,
        signature: &Signature,
        args: &[Arg<'a>],
        hint: Option<Ty>,
        name: Ident,
    ) -> Ty {
        let given = signature.params.iter().zip(args).filter_map(|(param, arg)| match arg {
            Arg::Ready(value, _) => Some((param.ty, value.ty)),
            Arg::Written(_) => None,
        });
        let mut candidates = Vec::new();
        for (pattern, ty) in given.chain(hint.map(|it| (signature.result, it))) {
            self.match_type(pattern, ty, param.var, &mut candidates);
        }
        // A bound that is itself exact leaves one choice.
        candidates.extend(
            Some(param.ty)
                .filter(|&it| self.cx.types.is_absolute(it) && self.cx.types.is_exact(it)),
        );
        let exact = candidates.iter().find(|&&it| self.cx.types.is_exact(it));
        exact.or(candidates.first()).copied().unwrap_or_else(|| {
            let (variable, bound) = (param.name.name, self.cx.types.exactly(param.ty));
            let error = Diagnostic::error(
                codes::CANNOT_INFER,
                name.span,
                format!("cannot infer `{variable}` for `{}`", name.name),
            )
            .also(param.name.span, "no argument fixes it")
            .help(format!(
                "give it after a dot, as in `x.<{}>{}(..)`",
                self.cx.types.show(bound),
                name.name
            ));
            self.cx.types.fail(error)
        })
    }

    /// Collects what the variable would be if a value of `ty` were to fit `pattern`.
    fn match_type(&mut self, pattern: Ty, ty: Ty, var: VarId, found: &mut Vec<Ty>) {
        let types = &mut self.cx.types;
        if !types.mentions(pattern, var) {
            return;
        }
        let (theirs, ours) = (types.kind(pattern), types.kind(ty));
        match theirs {
            _ if ty == Ty::ERROR => found.push(ty),
            _ if pattern == types.type_variable(var) => {
                found.extend(types.class_of(ty).map(|_| types.class_type(ty)))
            }

            Kind::Open(class) => self.match_type(class, ty, var, found),
            Kind::Member { outer, class, .. }
                if types.class_of(ty).is_some_and(|it| self.table.inherits(it, class)) =>
            {
                let family = types.family(ty, class);
                self.match_type(outer, family, var, found);
            }
            _ if !types.is_object(pattern)
                && std::mem::discriminant(&theirs) == std::mem::discriminant(&ours) =>
            {
                let pairs: Vec<(Ty, Ty)> = types.parts(theirs).zip(types.parts(ours)).collect();
                pairs
                    .into_iter()
                    .for_each(|(pattern, ty)| self.match_type(pattern, ty, var, found));
            }
            _ => {}
        }
    }

    fn check_type_argument(
        &mut self,
        class: Ty,
        param: &Param,
        bound: Ty,
        span: Span,
    ) -> Option<Ty> {
        let types = &mut self.cx.types;
        let (variable, shown) = (param.name.name, types.show(class));

        let error = if class == Ty::ERROR || bound == Ty::ERROR {
            return None;
        } else if !types.is_exact(class) {
            types.inexact(class, span, &format!("`{variable}`"))
        } else if !types.is_subtype(class, bound) {
            let message = format!(
                "`{shown}` is not within the bound of `{variable}`, `{}`",
                types.show(bound)
            );
            Diagnostic::error(codes::BAD_TYPE_ARGUMENT, span, message)
        } else if !types.is_closed(class) {
            Diagnostic::error(
                codes::BAD_TYPE_ARGUMENT,
                span,
                format!("`{shown}` does not say which family object it is in"),
            )
            .help("name the object, as in `g@Node`, or use `p.class`")
        } else {
            return Some(class);
        };
        self.report(error.also(param.name.span, "the type variable"));
        None
    }
}
