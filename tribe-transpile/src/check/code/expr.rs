//! Expressions: the dispatch on their form, and the simplest forms.

use super::call::{Arg, Call};
use super::*;
use crate::ir::Const;
use crate::syntax::ast::{BinaryOp, ExprKind as Written, Literal, UnaryOp};

impl<'a> Code<'_, 'a> {
    /// Checks an expression against a type, and converts it.
    pub(super) fn check(&mut self, expr: &'a ast::Expr, expected: Ty) -> Value {
        let value = self.expr(expr, Some(expected));
        self.coerce(value, expected)
    }

    /// The hint is what the place expects. It guides closures and other forms with no type of
    /// their own, and is not enforced.
    pub(super) fn expr(&mut self, expr: &'a ast::Expr, hint: Option<Ty>) -> Value {
        let span = expr.span;
        self.cx.types.here = span;
        let call = |name: Ident, type_args, args: &'a [ast::Expr]| Call {
            name,
            type_args,
            args: Arg::all(args),
            hint,
            span,
        };
        let value = match &expr.kind {
            Written::Invalid => Value::error(span),
            Written::Literal(literal) => literal_value(literal, At(span)),
            Written::Paren(inner) => self.expr(inner, hint),
            Written::Name(_)
            | Written::This
            | Written::Root
            | Written::Out(_)
            | Written::Dot(..)
            | Written::Type(_) => {
                let operand = self.operand(expr, hint);
                self.as_value(operand, span)
            }
            Written::Call { receiver, name, type_args, args } => {
                let call = Call { span: name.span.to(span), ..call(*name, type_args, args) };
                let mut value = self.call(receiver.as_deref(), call);
                value.ir.start = span.start;
                value
            }
            Written::Apply { function, args } => {
                let function = self.expr(function, None);
                self.apply(function, Arg::all(args), span)
            }
            Written::SuperCall { name, type_args, args } => {
                self.super_call(call(*name, type_args, args))
            }
            Written::SuperConstructor { maker, args } => self.super_constructor(*maker, args, span),
            Written::QualifiedCall { receiver, class, name, args } => {
                self.qualified_call(receiver, class, call(*name, &[], args))
            }
            Written::New { class, maker, args } => self.create(class, *maker, args, hint, span),
            Written::NewIn { family, class, maker, args } => {
                self.create_in(family, *class, *maker, args, span)
            }
            Written::NewArray { ty, lengths } => {
                let ty = self.value_type(ty);
                let lengths = lengths.iter().map(|it| self.check(it, Ty::INT).ir).collect();
                self.value(ExprKind::NewArray(lengths), ty, span)
            }
            Written::ArrayLiteral { ty, items } => {
                let ty = ty.as_ref().map(|it| self.value_type(it)).or(hint);
                self.array_literal(ty, items, span)
            }
            Written::Index(array, index) => match self.element(array, index) {
                Some((place, ty)) => self.value(ExprKind::Read(place), ty, span),
                None => Value::error(span),
            },
            Written::Unary(UnaryOp::Not, _)
            | Written::Binary(BinaryOp::And | BinaryOp::Or, ..)
            | Written::InstanceOf { .. } => Value { ir: self.condition(expr).ir, ty: Ty::BOOLEAN },
            Written::Unary(op, operand) => self.unary(*op, operand, span),
            Written::Binary(op, left, right) => {
                let (left, right) = (self.expr(left, None), self.expr(right, None));
                self.binary(*op, left, right, span)
            }
            Written::Assign { target, op: None, value } => self.assign(target, value, span),
            Written::Assign { target, op: Some(op), value } => {
                self.update(target, *op, Some(value), false, span)
            }
            Written::Step { target, op, is_prefix } => {
                self.update(target, *op, None, !is_prefix, span)
            }
            Written::Conditional { condition, then, otherwise } => {
                self.conditional(condition, [then, otherwise], hint, span)
            }
            Written::Switch(switch) => self.switch_value(switch, hint, span),
            Written::Cast(ty, value) => self.cast(ty, value, span),
            Written::Closure { params, body } => self.closure(params, body, hint, span),
        };
        self.cx.types.here = span;
        value
    }

    fn array_literal(&mut self, ty: Option<Ty>, items: &'a [ast::Expr], span: Span) -> Value {
        let (ty, element) = match ty.map(|it| (it, self.kind(it))) {
            Some((ty, Kind::Array(element))) => (ty, element),
            Some((_, Kind::Error)) => (Ty::ERROR, Ty::ERROR),
            _ => {
                let error = Diagnostic::error(
                    codes::CANNOT_INFER,
                    span,
                    "`{ .. }` makes an array, and none is expected here",
                );
                (self.cx.types.fail(error.help("write the type: `new int[] { .. }`")), Ty::ERROR)
            }
        };
        let items = items.iter().map(|it| self.check(it, element).ir).collect();
        self.value(ExprKind::ArrayOf(items), ty, span)
    }

    pub(super) fn element(
        &mut self,
        array: &'a ast::Expr,
        index: &'a ast::Expr,
    ) -> Option<(ir::Place, Ty)> {
        let array = self.expr(array, None);
        let kind = self.kind(array.ty);
        let index =
            self.check(index, if matches!(kind, Kind::Array(_)) { Ty::INT } else { Ty::ERROR });
        let help = match kind {
            Kind::Array(element) => {
                return Some((ir::Place::Element(array.ir.into(), index.ir.into()), element));
            }
            Kind::Error => return None,
            Kind::List(_) => "use `.get(i)` and `.set(i, x)`",
            Kind::Map(..) => "use `.get(key)` and `.put(key, value)`",
            Kind::String => "use `.charAt(i)`",
            _ => "only an array has `[..]`",
        };
        let message = format!("cannot index `{}`", self.show(array.ty));
        self.report(Diagnostic::error(codes::BAD_OPERANDS, array.span(), message).help(help));
        None
    }

    fn conditional(
        &mut self,
        condition: &'a ast::Expr,
        branches: [&'a ast::Expr; 2],
        hint: Option<Ty>,
        span: Span,
    ) -> Value {
        let condition = self.condition(condition);
        let mut values = [(branches[0], condition.if_true), (branches[1], condition.if_false)].map(
            |(branch, bindings)| {
                self.scoped(|code| {
                    code.scope.locals.extend(bindings);
                    code.expr(branch, hint)
                })
            },
        );
        let ty = self.unify(&mut values, hint, None);
        let [then, otherwise] = values;
        self.value(
            ExprKind::Conditional(condition.ir.into(), then.ir.into(), otherwise.ir.into()),
            ty,
            span,
        )
    }
}

fn literal_value(literal: &Literal, at: At) -> Value {
    let (constant, ty) = match literal {
        Literal::Int(it) => (Const::Int(*it), Ty::INT),
        Literal::Long(it) => (Const::Long(*it), Ty::LONG),
        Literal::Double(it) => (Const::Double(*it), Ty::DOUBLE),
        Literal::Boolean(it) => (Const::Boolean(*it), Ty::BOOLEAN),
        Literal::Char(it) => (Const::Char(*it), Ty::CHAR),
        Literal::String(it) => (Const::String(it.clone()), Ty::STRING),
        Literal::Null => (Const::Default, Ty::NULL),
    };
    Value { ir: at.constant(constant), ty }
}
