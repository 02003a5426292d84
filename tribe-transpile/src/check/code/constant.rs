//! Java's constant expressions, for `case` labels, `char` values and endless loops.

use super::*;
use crate::ir::{BinaryOp, Const};

impl Code<'_, '_> {
    pub(super) fn constant(&self, expr: &ir::Expr) -> Option<Const> {
        match &expr.kind {
            ExprKind::Const(Const::Default | Const::Class(_)) => None,
            ExprKind::Const(constant) => Some(constant.clone()),
            ExprKind::Convert(operand) => match (self.constant(operand)?, &expr.ty) {
                (Const::Double(it), ir::Ty::Int) => Some(Const::Int(it as i32)),
                (Const::Double(it), ir::Ty::Long) => Some(Const::Long(it as i64)),
                (operand, ty) => number(whole(&operand)?, ty),
            },
            ExprKind::Negate(operand) => match self.constant(operand)? {
                Const::Double(it) => Some(Const::Double(-it)),
                operand => number(whole(&operand)?.wrapping_neg(), &expr.ty),
            },
            ExprKind::Not(operand) => match self.constant(operand)? {
                Const::Boolean(it) => Some(Const::Boolean(!it)),
                operand => number(!whole(&operand)?, &expr.ty),
            },
            ExprKind::Binary(op, left, right) => {
                // A chain grows to the left, so the right side is the quick one to fail.
                let right = self.constant(right)?;
                binary(*op, self.constant(left)?, right, &expr.ty)
            }
            ExprKind::Concat(parts) => {
                let text = |part| match self.constant(part)? {
                    Const::String(it) if it.len() < 256 => Some(it),
                    _ => None,
                };
                parts.iter().map(text).collect::<Option<String>>().map(Const::String)
            }
            _ => None,
        }
    }
}

fn whole(constant: &Const) -> Option<i64> {
    match *constant {
        Const::Int(it) => Some(it.into()),
        Const::Long(it) => Some(it),
        Const::Char(it) => Some(u32::from(it).into()),
        _ => None,
    }
}

fn number(value: i64, ty: &ir::Ty) -> Option<Const> {
    match ty {
        ir::Ty::Int => Some(Const::Int(value as i32)),
        ir::Ty::Long => Some(Const::Long(value)),
        ir::Ty::Double => Some(Const::Double(value as f64)),
        ir::Ty::Char => char::from_u32(u32::try_from(value).ok()?).map(Const::Char),
        _ => None,
    }
}

fn binary(op: BinaryOp, left: Const, right: Const, ty: &ir::Ty) -> Option<Const> {
    use BinaryOp::*;
    if let (Const::Double(a), Const::Double(b)) = (&left, &right) {
        let value = match op {
            Add => a + b,
            Sub => a - b,
            Mul => a * b,
            Div => a / b,
            _ => return None,
        };
        return Some(Const::Double(value));
    }
    let (a, b) = (whole(&left)?, whole(&right)?);
    let is_int = *ty == ir::Ty::Int;
    let count = b as u32 & if is_int { 31 } else { 63 };
    let value = match op {
        Add => a.wrapping_add(b),
        Sub => a.wrapping_sub(b),
        Mul => a.wrapping_mul(b),
        Div if b != 0 => a.wrapping_div(b),
        Rem if b != 0 => a.wrapping_rem(b),
        Shl => a << count,
        Shr => a >> count,
        UnsignedShr if is_int => (a as u32 >> count).into(),
        UnsignedShr => (a as u64 >> count) as i64,
        BitAnd => a & b,
        BitOr => a | b,
        BitXor => a ^ b,
        _ => return None,
    };
    number(value, ty)
}
