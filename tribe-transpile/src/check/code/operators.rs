//! Unary and binary operators, with Java's promotions, and conditions with their pattern variables.

use super::*;
use crate::syntax::ast::{BinaryOp, ExprKind as Written, UnaryOp};

/// A `boolean`, with the pattern variables that each outcome brings into scope.
pub struct Condition {
    pub ir: ir::Expr,
    pub if_true: Vec<(Symbol, VarId)>,
    pub if_false: Vec<(Symbol, VarId)>,
}

fn spelling(op: BinaryOp) -> &'static str {
    use BinaryOp::*;
    match op {
        Add => "+",
        Sub => "-",
        Mul => "*",
        Div => "/",
        Rem => "%",
        Shl => "<<",
        Shr => ">>",
        UnsignedShr => ">>>",
        BitAnd => "&",
        BitOr => "|",
        BitXor => "^",
        And => "&&",
        Or => "||",
        Eq => "==",
        Ne => "!=",
        Lt => "<",
        Le => "<=",
        Gt => ">",
        Ge => ">=",
    }
}

/// The type in which Java computes with some numbers.
pub(super) fn promoted(operands: &[Ty]) -> Option<Ty> {
    operands.iter().try_fold(Ty::INT, |widest, &it| {
        Some(if it.rank()? > widest.rank()? { it } else { widest })
    })
}

impl<'a> Code<'_, 'a> {
    pub(super) fn condition(&mut self, expr: &'a ast::Expr) -> Condition {
        let at = At(expr.span);
        match &expr.kind {
            Written::Paren(inner) => self.condition(inner),
            Written::Unary(UnaryOp::Not, operand) => {
                let Condition { ir, if_true, if_false } = self.condition(operand);
                Condition { ir: at.not(ir), if_true: if_false, if_false: if_true }
            }
            Written::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right) => {
                let is_and = *op == BinaryOp::And;
                let left = self.condition(left);
                let mut known = if is_and { left.if_true } else { left.if_false };
                let right = self.scoped(|code| {
                    code.scope.locals.extend(&known);
                    code.condition(right)
                });
                known.extend(if is_and { right.if_true } else { right.if_false });
                let (if_true, if_false) =
                    if is_and { (known, Vec::new()) } else { (Vec::new(), known) };
                Condition { ir: at.compare(*op, left.ir, right.ir), if_true, if_false }
            }
            Written::InstanceOf { value, ty, binding } => self.instance_of(value, ty, *binding, at),
            _ => Condition {
                ir: self.check(expr, Ty::BOOLEAN).ir,
                if_true: Vec::new(),
                if_false: Vec::new(),
            },
        }
    }

    pub(super) fn unary(&mut self, op: UnaryOp, operand: &'a ast::Expr, span: Span) -> Value {
        let operand = self.expr(operand, None);
        let Some(ty) =
            promoted(&[operand.ty]).filter(|&it| op != UnaryOp::Complement || it != Ty::DOUBLE)
        else {
            if operand.is_error() {
                return operand;
            }
            let needed =
                if op == UnaryOp::Complement { "an `int` or a `long`" } else { "a number" };
            let message = format!("this operator needs {needed}, not `{}`", self.show(operand.ty));
            return self.fail(Diagnostic::error(codes::BAD_OPERANDS, span, message));
        };
        let operand = self.coerce(operand, ty);
        match op {
            UnaryOp::Plus => operand,
            UnaryOp::Negate => self.value(ExprKind::Negate(operand.ir.into()), ty, span),
            UnaryOp::Not | UnaryOp::Complement => {
                self.value(ExprKind::Not(operand.ir.into()), ty, span)
            }
        }
    }

    pub(super) fn binary(
        &mut self,
        op: BinaryOp,
        mut left: Value,
        mut right: Value,
        span: Span,
    ) -> Value {
        use BinaryOp::*;
        let is_test = matches!(op, Eq | Ne | Lt | Le | Gt | Ge);
        if op == Add && (left.ty == Ty::STRING || right.ty == Ty::STRING) {
            let parts =
                [left, right].map(|it| self.text(it)).into_iter().flat_map(|it| match it.kind {
                    ExprKind::Concat(parts) => parts,
                    _ => vec![it],
                });
            return self.value(ExprKind::Concat(parts.collect()), Ty::STRING, span);
        }
        if left.is_error() || right.is_error() {
            return Value::error(span);
        }
        // `error(..)` has any type, so it has that of the other side.
        if left.ty == Ty::NEVER || right.ty == Ty::NEVER {
            let ty = [left.ty, right.ty, Ty::INT]
                .into_iter()
                .find(|&it| it != Ty::NEVER && it != Ty::NULL)
                .unwrap_or(Ty::INT);
            (left, right) = (self.coerce(left, ty), self.coerce(right, ty));
        }
        let number = promoted(&[left.ty, right.ty]);
        let whole = number.filter(|&it| it != Ty::DOUBLE);
        let ty = match op {
            _ if is_test && left.ty == Ty::CHAR && right.ty == Ty::CHAR => Some(Ty::CHAR),
            Eq | Ne if number.is_none() => return self.equality(op, left, right, span),
            BitAnd | BitOr | BitXor | And | Or
                if left.ty == Ty::BOOLEAN && right.ty == Ty::BOOLEAN =>
            {
                Some(Ty::BOOLEAN)
            }
            BitAnd | BitOr | BitXor => whole,
            Shl | Shr | UnsignedShr => whole.and(promoted(&[left.ty])),
            And | Or => None,
            _ => number,
        };
        let Some(ty) = ty else { return self.bad_operands(op, &left, &right, span) };
        let left = self.convert_number(left.ir, ty);
        let right = self.convert_number(
            right.ir,
            if matches!(op, Shl | Shr | UnsignedShr) { Ty::INT } else { ty },
        );
        self.value(
            ExprKind::Binary(op, left.into(), right.into()),
            if is_test { Ty::BOOLEAN } else { ty },
            span,
        )
    }

    fn bad_operands(&mut self, op: BinaryOp, left: &Value, right: &Value, span: Span) -> Value {
        let (a, b) = (self.show(left.ty), self.show(right.ty));
        let error = Diagnostic::error(
            codes::BAD_OPERANDS,
            span,
            format!("`{}` does not apply to `{a}` and `{b}`", spelling(op)),
        );
        self.fail(match (left.ty, right.ty) {
            (Ty::STRING, Ty::NULL) | (Ty::NULL, Ty::STRING) => {
                error.help("a `String` is never null; use `isEmpty()`")
            }
            (Ty::STRING, Ty::STRING) if spelling(op).starts_with(['<', '>']) => {
                error.help("`a.compareTo(b)` orders strings")
            }
            _ => error,
        })
    }

    /// The object behind a view; any other value as it is.
    pub(super) fn unview(&mut self, value: Value) -> Value {
        if matches!(self.kind(value.ty), Kind::Interface(..)) {
            self.coerce(value, Ty::OBJECT)
        } else {
            value
        }
    }

    fn equality(&mut self, op: BinaryOp, left: Value, right: Value, span: Span) -> Value {
        let at = At(span);
        let is_literal = |it: &Value| it.ty == Ty::NULL && matches!(it.ir.kind, ExprKind::Const(_));
        if left.ir.ty.is_nullable() && is_literal(&right)
            || right.ir.ty.is_nullable() && is_literal(&left)
        {
            let test = at.is_null(if is_literal(&right) { left.ir } else { right.ir });
            return Value {
                ir: if op == BinaryOp::Eq { test } else { at.not(test) },
                ty: Ty::BOOLEAN,
            };
        }
        let (left, right) = (self.unview(left), self.unview(right));
        if left.ty == Ty::VOID || !link::is_alike(&left.ir.ty, &right.ir.ty) {
            return self.bad_operands(op, &left, &right, span);
        }
        Value { ir: at.compare(op, left.ir, right.ir), ty: Ty::BOOLEAN }
    }
}
