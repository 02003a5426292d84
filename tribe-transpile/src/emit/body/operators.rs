//! Java's operators and numeric casts: integers wrap, and shift counts are masked.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::Emitter;
use super::value::{Binding, Form, Value};
use crate::ir::{BinaryOp, Const, Ty};
use crate::plan::code::{Expr, ExprKind, Op, is_traced};
use crate::source::Span;

fn prefixed(sign: TokenStream, operand: Value, ty: &Ty) -> Value {
    let operand = operand.at_least(Binding::Postfix);
    Value::new(quote!(#sign #operand), ty).binding(Binding::Prefix)
}

fn infix(left: Value, sign: TokenStream, right: Value, binding: Binding, ty: &Ty) -> Value {
    let tighter =
        if binding == Binding::Comparison { Binding::Arithmetic } else { Binding::Prefix };
    let mut tokens = left.at_least(tighter);
    tokens.extend(sign.into_iter().chain(right.at_least(tighter)));
    Value::new(tokens, ty).binding(binding)
}

fn cast(value: Value, to: TokenStream, ty: &Ty) -> Value {
    let value = value.at_least(Binding::Prefix);
    Value::new(quote!(#value as #to), ty).binding(Binding::Loose)
}

impl Emitter<'_> {
    pub(super) fn operator(&mut self, op: &Op, operands: &[Expr], ty: &Ty, span: Span) -> Value {
        let mut values = self.operands(operands, false);
        let first = values.remove(0);
        match op {
            Op::Negate if *ty == Ty::Double => prefixed(quote!(-), first, ty),
            Op::Negate => Value::new(first.dot(quote!(wrapping_neg())), ty),
            Op::Not => prefixed(quote!(!), first, ty),
            Op::IsNull => Value::new(first.nullable().dot(quote!(is_null())), ty),
            Op::Convert => self.numeric_cast(first, ty, span),
            Op::Choose(labels, default) => {
                let subject = match first.ty {
                    Ty::String => prefixed(quote!(&*), first.through(quote!(to_str())), ty),
                    _ => first,
                };
                let patterns = labels.iter().map(|(label, _)| self.constant_pattern(label));
                let numbers = labels.iter().map(|&(_, number)| Literal::i32_unsuffixed(number));
                let choice = quote!(match #subject { #(#patterns => #numbers,)* _ => #default });
                Value::new(choice, ty).binding(Binding::Loose)
            }
            Op::Binary(op) if is_traced(&first.ty) => identity(*op, first, values.remove(0)),
            Op::Binary(op) => {
                let constant = match operands[1].kind {
                    ExprKind::Const(Const::Int(value)) => Some(i64::from(value)),
                    ExprKind::Const(Const::Long(value)) => Some(value),
                    _ => None,
                };
                self.binary(*op, first, values.remove(0), constant, ty, span)
            }
            _ => unreachable!("not an operator"),
        }
    }

    fn binary(
        &self,
        op: BinaryOp,
        left: Value,
        right: Value,
        constant: Option<i64>,
        ty: &Ty,
        span: Span,
    ) -> Value {
        use BinaryOp::*;
        let method = |left: Value, call| Value::new(left.dot(call), ty);
        let count = |right| match constant {
            Some(count) => Literal::i64_unsuffixed(count & 63).into_token_stream(),
            None => cast(right, quote!(u32), ty).tokens,
        };
        let is_integer = matches!(ty, Ty::Int | Ty::Long);
        let (sign, binding) = match op {
            Add if is_integer => return method(left, quote!(wrapping_add(#right))),
            Sub if is_integer => return method(left, quote!(wrapping_sub(#right))),
            Mul if is_integer => return method(left, quote!(wrapping_mul(#right))),
            Div | Rem if is_integer && constant.is_none_or(|divisor| divisor <= 0) => {
                let function = match (op, ty) {
                    (Div, Ty::Int) => quote!(div_int),
                    (Div, _) => quote!(div_long),
                    (_, Ty::Int) => quote!(rem_int),
                    _ => quote!(rem_long),
                };
                let site = self.core.site(span);
                return Value::new(self.rt(quote!(#function(#left, #right, #site))), ty);
            }
            Shl | Shr | UnsignedShr => {
                let count = count(right);
                return match op {
                    Shl => method(left, quote!(wrapping_shl(#count))),
                    Shr => method(left, quote!(wrapping_shr(#count))),
                    _ => method(left, quote!(cast_unsigned().wrapping_shr(#count).cast_signed())),
                };
            }
            Add => (quote!(+), Binding::Arithmetic),
            Sub => (quote!(-), Binding::Arithmetic),
            Mul => (quote!(*), Binding::Arithmetic),
            Div => (quote!(/), Binding::Arithmetic),
            Rem => (quote!(%), Binding::Arithmetic),
            BitAnd => (quote!(&), Binding::Arithmetic),
            BitOr => (quote!(|), Binding::Arithmetic),
            BitXor => (quote!(^), Binding::Arithmetic),
            Eq => (quote!(==), Binding::Comparison),
            Ne => (quote!(!=), Binding::Comparison),
            Lt => (quote!(<), Binding::Comparison),
            Le => (quote!(<=), Binding::Comparison),
            Gt => (quote!(>), Binding::Comparison),
            Ge => (quote!(>=), Binding::Comparison),
            And | Or => unreachable!("these do not evaluate both sides"),
        };
        infix(left, sign, right, binding, ty)
    }

    fn numeric_cast(&self, mut value: Value, ty: &Ty, span: Span) -> Value {
        match (&value.ty, ty) {
            (from, to) if from == to => return value,
            (Ty::Enum(_), Ty::Int) => return Value { ty: Ty::Int, ..value },
            (Ty::Char, Ty::Double) => value = cast(value, quote!(u32), ty),
            (_, Ty::Char) => {
                let (code, site) = (cast(value, quote!(i64), ty), self.core.site(span));
                return Value::new(self.rt(quote!(to_char(#code, #site))), ty);
            }
            _ => {}
        }
        cast(value, self.namer.kind(ty), ty)
    }
}

/// `==` or `!=` on strings or references.
fn identity(op: BinaryOp, left: Value, right: Value) -> Value {
    let test = match (left.nullable(), right.nullable()) {
        (value, null) | (null, value) if null.form == Form::Null => value.dot(quote!(is_null())),
        (left, right) if left.ty == Ty::String => left.dot(quote!(equals(#right))),
        (left, right) => left.dot(quote!(same(#right))),
    };
    let test = Value::new(test, &Ty::Boolean);
    if op == BinaryOp::Ne { prefixed(quote!(!), test, &Ty::Boolean) } else { test }
}
