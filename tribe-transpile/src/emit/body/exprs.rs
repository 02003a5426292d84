//! Expressions: constants, conversions between static classes, and the rooting of operands.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Emitter;
use super::value::{Binding, Form, Life, Loan, Value};
use crate::ir::{BinaryOp, Const, Ty};
use crate::plan::code::{Effects, Expr, ExprKind, Op, is_traced};
use crate::source::Span;

impl Emitter<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) -> Value {
        let ty = &expr.ty;
        match &expr.kind {
            ExprKind::Const(constant) => self.constant(constant, ty),
            ExprKind::Var(var) => self.variables[var].value.clone(),
            ExprKind::Block(stmts, value) if stmts.is_empty() => self.expr(value),
            ExprKind::Block(stmts, value) if let Some(object) = self.new_object(stmts, value) => {
                object
            }
            ExprKind::Block(stmts, value) => {
                let (names, slots) = (self.declared.len(), self.slots_in_use);
                let stmts = self.stmts(stmts);
                let has_own_slots = self.slots_in_use > slots;
                let mut value = self.expr(value);
                self.release_names(names);
                if has_own_slots && value.life.loan == Loan::Scoped {
                    value.life.loan = Loan::Brief;
                }
                if value.form == Form::Null {
                    value.form = Form::Plain;
                }
                Value { tokens: quote!({ #stmts #value }), binding: Binding::Loose, ..value }
            }
            ExprKind::Conditional(_) => self.conditional(expr),
            ExprKind::Logical(op, sides) => {
                let (binding, sign) = match op {
                    BinaryOp::And => (Binding::And, quote!(&&)),
                    _ => (Binding::Or, quote!(||)),
                };
                let [mut left, right] =
                    sides.each_ref().map(|side| self.expr(side).at_least(binding));
                left.extend(sign.into_iter().chain(right));
                Value::new(left, ty).binding(binding)
            }
            ExprKind::Op(op, operands, span) => self.operation(op, operands, ty, *span),
        }
    }

    /// A chain of `?:` as one `else if` chain, which rustc parses with less stack.
    fn conditional(&mut self, whole: &Expr) -> Value {
        let (mut conditions, mut branches, mut rest) = (Vec::new(), Vec::new(), whole);
        while let ExprKind::Conditional(parts) = &rest.kind {
            conditions.push(self.expr(&parts[0]));
            branches.push(self.expr(&parts[1]));
            rest = &parts[2];
        }
        branches.push(self.expr(rest));
        let is_there = branches.iter().all(|branch| branch.form == Form::NonNull);
        let convert = if is_there { Self::convert } else { Self::coerce };
        let mut branches: Vec<_> =
            branches.into_iter().map(|it| convert(self, it, &whole.ty)).collect();
        let life = branches.iter().map(|branch| branch.life).fold(Life::default(), Life::shorter);
        let last = branches.pop();
        Value::new(quote!(#(if #conditions { #branches } else)* { #last }), &whole.ty)
            .binding(Binding::Loose)
            .form(if is_there { Form::NonNull } else { Form::Plain })
            .life(life)
    }

    fn operation(&mut self, op: &Op, operands: &[Expr], ty: &Ty, span: Span) -> Value {
        match op {
            Op::Call(_)
            | Op::Create(_)
            | Op::CreateView(_)
            | Op::CreateAmong { .. }
            | Op::Globals
            | Op::Get(_)
            | Op::Set(_)
            | Op::Has(_)
            | Op::Among(_)
            | Op::IsAmong(_)
            | Op::Check(_)
            | Op::ClassOf
            | Op::MapClass(_)
            | Op::InSet(_) => self.object_operation(op, operands, ty, span),
            Op::Negate | Op::Not | Op::Binary(_) | Op::IsNull | Op::Convert | Op::Choose(..) => {
                self.operator(op, operands, ty, span)
            }
            Op::Concat | Op::Print(_) | Op::Fail(_) => self.text_operation(op, operands, ty, span),
            Op::NewArray
            | Op::ArrayOf
            | Op::GetElement
            | Op::SetElement
            | Op::RowOrNull
            | Op::SortBy(_) => self.container_operation(op, operands, ty, span),
            Op::Intrinsic(intrinsic) => self.intrinsic(*intrinsic, operands, ty, span),
        }
    }

    /// Emits operands, rooting each pointer that a later one, or else the operation, could free.
    pub(super) fn operands(&mut self, operands: &[Expr], collects: bool) -> Vec<Value> {
        let mut later = vec![Effects { collects, ..Effects::default() }; operands.len()];
        for at in (1..operands.len()).rev() {
            later[at - 1] = later[at];
            later[at - 1] |= operands[at].effects;
        }
        let emit = |(operand, later): (&Expr, Effects)| {
            let value = self.expr(operand).bound();
            let may_be_overwritten = later.assigns && value.life.loan == Loan::Brief;
            if !is_traced(&value.ty) {
                value
            } else if later.collects && (value.life.is_transient || may_be_overwritten) {
                value.kept(&self.new_slot(), Loan::Brief)
            } else if may_be_overwritten {
                value.renewed()
            } else {
                value
            }
        };
        operands.iter().zip(later).map(emit).collect()
    }

    /// A value at the static class of `ty`. The runtime checks this unless it can prove it.
    pub(super) fn convert(&self, value: Value, ty: &Ty) -> Value {
        if value.form == Form::Null {
            return self.constant(&Const::Default, ty);
        }
        if self.core.is_same(&value.ty, ty) {
            return value;
        }
        let kind = self.namer.kind(ty);
        Value { ty: ty.clone(), ..value.through(quote!(to::<#kind>())) }
    }

    /// A value as a variable, parameter or field of type `ty` takes it.
    pub(super) fn coerce(&self, value: Value, ty: &Ty) -> Value {
        self.convert(value.bound(), ty).nullable()
    }

    pub(super) fn constant_pattern(&self, constant: &Const) -> TokenStream {
        let literal = match constant {
            Const::Int(value) => Literal::i32_unsuffixed(*value),
            Const::Long(value) => Literal::i64_unsuffixed(*value),
            Const::Char(value) => Literal::character(*value),
            Const::String(text) => Literal::string(text),
            Const::Enum(_, position) => Literal::usize_unsuffixed(*position),
            Const::Boolean(value) => return quote!(#value),
            Const::Double(_) | Const::Class(_) | Const::Default => unreachable!("not a case label"),
        };
        quote!(#literal)
    }

    fn constant(&self, constant: &Const, ty: &Ty) -> Value {
        let number = |literal: Literal, is_negative: bool| match is_negative {
            true => Value::new(quote!(#literal), ty).binding(Binding::Prefix),
            false => Value::new(quote!(#literal), ty),
        };
        let tokens = match (constant, ty) {
            (&Const::Int(value), _) => return number(Literal::i32_suffixed(value), value < 0),
            (&Const::Long(value), _) => return number(Literal::i64_suffixed(value), value < 0),
            (&Const::Double(value), _) if value.is_nan() => quote!(f64::NAN),
            (&Const::Double(f64::INFINITY), _) => quote!(f64::INFINITY),
            (&Const::Double(f64::NEG_INFINITY), _) => quote!(f64::NEG_INFINITY),
            (&Const::Double(value), _) => {
                // Unlike `Literal`'s own, this form has an exponent where that is shorter.
                let text = format!("{value:?}f64").parse();
                let literal = text.unwrap_or_else(|_| Literal::f64_suffixed(value));
                return number(literal, value.is_sign_negative());
            }
            (&Const::Enum(_, position), _) => {
                return number(Literal::i32_suffixed(position as i32), false);
            }
            (&Const::Class(class), _) => return number(self.core.class_id(class), false),
            (Const::String(text), _) if !text.is_empty() => self.rt(quote!(text!(#text))),
            (Const::Boolean(_) | Const::Char(_), _) => self.constant_pattern(constant),
            (_, Ty::Void) => quote!(()),
            (_, Ty::Int | Ty::Enum(_)) => quote!(0i32),
            (_, Ty::Long) => quote!(0i64),
            (_, Ty::Double) => quote!(0.0f64),
            (_, Ty::Boolean) => quote!(false),
            (_, Ty::Char) => quote!('\0'),
            (_, Ty::Class) => quote!(0u32),
            _ => {
                let kind = self.namer.kind(ty);
                return Value::new(self.namer.path(quote!(Ref::<#kind>::NULL)), ty)
                    .form(Form::Null);
            }
        };
        Value::new(tokens, ty)
    }

    /// The result of an operation that loads or allocates it.
    pub(super) fn loaded(tokens: TokenStream, ty: &Ty) -> Value {
        let life = if is_traced(ty) { Life::TRANSIENT } else { Life::default() };
        Value::new(tokens, ty).life(life)
    }
}
