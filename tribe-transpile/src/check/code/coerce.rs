//! EXPR-SUBSUMPTION, and the conversions that need no cast: wider numbers, and views.

use super::*;
use crate::ir::Const;

impl<'a> Code<'_, 'a> {
    /// Makes a value fit a type. An object keeps its own, more precise type.
    pub(super) fn coerce(&mut self, value: Value, target: Ty) -> Value {
        let span = value.span();
        self.try_coerce(value, target).unwrap_or_else(|(found, misfit)| {
            let error = mismatch(&mut self.cx.types, span, found, target, misfit);
            self.fail(error)
        })
    }

    pub(super) fn try_coerce(
        &mut self,
        mut value: Value,
        target: Ty,
    ) -> Result<Value, (Ty, types::Misfit)> {
        let at = value.at();
        if value.is_error() || target == Ty::ERROR {
            return Ok(Value::error(at.0));
        }
        if let (Some(from), Some(to)) = (value.ty.rank(), target.rank()) {
            let is_narrowed = target == Ty::CHAR && self.is_char_constant(&value);
            if from <= to || is_narrowed {
                return Ok(Value { ir: self.convert_number(value.ir, target), ty: target });
            }
        }
        if let Err(misfit) = self.cx.types.converts(value.ty, target) {
            // The superclass that is missing may be the one that was not found.
            let classes = self.cx.types.class_of(value.ty).zip(self.cx.types.class_of(target));
            let is_lost = classes.is_some_and(|(own, wanted)| {
                self.table.classes[own].is_damaged && !self.table.inherits(own, wanted)
            });
            return if is_lost { Ok(Value::error(at.0)) } else { Err((value.ty, misfit)) };
        }
        if value.ty == Ty::NULL || value.ty == Ty::NEVER {
            retype(&mut value.ir, &self.cx.erase(target));
            return Ok(Value { ty: target, ..value });
        }
        let is_view = |ty| matches!(self.kind(ty), Kind::Interface(..));
        if is_view(value.ty) || is_view(target) {
            return Ok(Value { ir: self.cx.convert(value.ir, value.ty, target), ty: target });
        }
        Ok(value)
    }

    fn is_char_constant(&self, value: &Value) -> bool {
        matches!(self.constant(&value.ir), Some(Const::Int(it)) if char::from_u32(it as u32).is_some())
    }

    /// A literal becomes a literal of the new type.
    pub(super) fn convert_number(&mut self, number: ir::Expr, target: Ty) -> ir::Expr {
        let (at, is_literal) = (At(number.span), matches!(number.kind, ExprKind::Const(_)));
        let converted = at.convert(number, self.cx.erase(target));
        is_literal
            .then(|| self.constant(&converted))
            .flatten()
            .map_or(converted, |it| at.constant(it))
    }

    /// Brings the branches of a choice to one type, which mentions no variable from `first` on.
    pub(super) fn unify(
        &mut self,
        values: &mut [Value],
        hint: Option<Ty>,
        first: Option<VarId>,
    ) -> Ty {
        let has_char = values.iter().any(|it| it.ty == Ty::CHAR);
        let mut joined = Ok(Ty::NEVER);
        for value in values.iter() {
            let ty = if has_char && self.is_char_constant(value) { Ty::CHAR } else { value.ty };
            joined =
                joined.and_then(|so_far| self.cx.types.join(so_far, ty).ok_or((so_far, value)));
        }
        // Statics and `this` get their variables when first named, and never leave scope.
        let is_gone = |types: &Types, var: VarId| {
            first.is_some_and(|first| var >= first)
                && !matches!(types.vars[var].kind, VarKind::Static(_) | VarKind::This)
        };
        let widened = joined.map(|ty| (ty, self.cx.types.avoid(ty, &is_gone)));
        // Each branch is converted to a view on its own, so that it binds the methods that it sees.
        let hint = hint.filter(|&it| it != Ty::VOID);
        let mut fits = |ty: Ty, hint: Ty| {
            let is_number = ty.rank().is_some() && hint.rank().is_some();
            is_number || !matches!(ty, Ty::NULL | Ty::NEVER) && self.cx.types.is_subtype(ty, hint)
        };
        let ty = match (widened, hint) {
            (Ok((_, Ok(ty))), None) => ty,
            (Ok((_, Ok(ty))), Some(hint)) if fits(ty, hint) => ty,
            (_, Some(hint)) => hint,
            (Ok((ty, Err(var))), None) => {
                let error = self.escapes(ty, var, values[0].span());
                self.cx.types.fail(error)
            }
            (Err((so_far, value)), None) => {
                let (one, other) = (self.show(so_far), self.show(value.ty));
                let error = Diagnostic::error(
                    types::codes::MISMATCH,
                    value.span(),
                    "the branches have no type in common",
                )
                .label(format!("this is `{other}`"))
                .also(values[0].span(), format!("this is `{one}`"));
                self.cx.types.fail(error)
            }
        };
        for value in values {
            *value = self.coerce(std::mem::replace(value, Value::error(value.span())), ty);
        }
        ty
    }

    /// An operand of `Concat`.
    pub(super) fn text(&mut self, value: Value) -> ir::Expr {
        let at = value.at();
        match value.ty {
            Ty::NULL => return at.after(vec![Stmt::Expr(value.ir)], at.string("null")),
            Ty::NEVER | Ty::ERROR | Ty::VOID => return self.coerce(value, Ty::STRING).ir,
            _ => {}
        }
        let method = self.cx.types.class_of(value.ty).and_then(|class| {
            match self.table.find_member(
                class,
                Namespace::Method,
                Symbol::new("toString"),
                self.scope.site,
            ) {
                table::Found::Visible(decl) if self.cx.gives_text(decl) => {
                    Some(self.table.root_decl(class, decl))
                }
                _ => None,
            }
        });
        self.cx.text(value.ir, method)
    }

    pub(super) fn text_of(&mut self, expr: &'a ast::Expr) -> ir::Expr {
        let value = self.expr(expr, None);
        At(expr.span).concat(vec![self.text(value)])
    }
}

/// Gives `null` or `error(..)` the type that its place needs.
fn retype(expr: &mut ir::Expr, ty: &ir::Ty) {
    match &mut expr.kind {
        ExprKind::Conditional(_, then, otherwise) => {
            [then, otherwise].into_iter().for_each(|it| retype(it, ty))
        }
        ExprKind::Block(_, value) => retype(value, ty),
        _ => {}
    }
    expr.ty = ty.clone();
}
