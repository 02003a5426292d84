//! The functions and constants of the library, bare or under `Math`, `Integer` and the like.

use super::*;
use crate::check::code::operators::promoted;
use crate::ir::Intrinsic::*;
use crate::ir::{BinaryOp, Const};
use crate::types::Builtin;

/// The functions that need no prefix.
pub const GLOBALS: &[&str] = &[
    "print",
    "println",
    "error",
    "readLine",
    "hasLine",
    "parseInt",
    "parseLong",
    "parseDouble",
    "nanoTime",
    "currentTimeMillis",
];

/// The functions under a name.
pub fn names_in(builtin: Builtin) -> &'static [&'static str] {
    match builtin {
        Builtin::Math => &[
            "abs", "min", "max", "floorDiv", "floorMod", "round", "sqrt", "cbrt", "pow", "exp",
            "log", "log10", "sin", "cos", "tan", "asin", "acos", "atan", "atan2", "hypot", "floor",
            "ceil", "signum", "random",
        ],
        Builtin::Integer => &["parseInt", "toString", "compare", "min", "max"],
        Builtin::Long => &["parseLong", "toString", "compare", "min", "max"],
        Builtin::Double => &["parseDouble", "toString", "compare", "min", "max", "isNaN"],
        Builtin::Character => &[
            "isDigit",
            "isLetter",
            "isLetterOrDigit",
            "isWhitespace",
            "isUpperCase",
            "isLowerCase",
            "toUpperCase",
            "toLowerCase",
            "toString",
            "compare",
        ],
        Builtin::Boolean => &["toString"],
        Builtin::String => &["valueOf", "join"],
        Builtin::System => &["nanoTime", "currentTimeMillis", "exit"],
        Builtin::Output | Builtin::Errors => &["print", "println"],
        Builtin::Object | Builtin::List | Builtin::Map => &[],
    }
}

/// The constants under a name.
pub fn constants_in(builtin: Builtin) -> &'static [&'static str] {
    match builtin {
        Builtin::Math => &["PI", "E"],
        Builtin::Integer | Builtin::Long => &["MAX_VALUE", "MIN_VALUE"],
        Builtin::Double => {
            &["MAX_VALUE", "MIN_VALUE", "POSITIVE_INFINITY", "NEGATIVE_INFINITY", "NaN"]
        }
        _ => &[],
    }
}

pub fn constant(builtin: Builtin, name: Ident, at: At) -> Option<Value> {
    let (constant, ty) = match (builtin, name.name.as_str()) {
        (Builtin::Integer, "MAX_VALUE") => (Const::Int(i32::MAX), Ty::INT),
        (Builtin::Integer, "MIN_VALUE") => (Const::Int(i32::MIN), Ty::INT),
        (Builtin::Long, "MAX_VALUE") => (Const::Long(i64::MAX), Ty::LONG),
        (Builtin::Long, "MIN_VALUE") => (Const::Long(i64::MIN), Ty::LONG),
        (builtin, name) => {
            let value = match (builtin, name) {
                (Builtin::Math, "PI") => std::f64::consts::PI,
                (Builtin::Math, "E") => std::f64::consts::E,
                (Builtin::Double, "MAX_VALUE") => f64::MAX,
                (Builtin::Double, "MIN_VALUE") => f64::from_bits(1),
                (Builtin::Double, "POSITIVE_INFINITY") => f64::INFINITY,
                (Builtin::Double, "NEGATIVE_INFINITY") => f64::NEG_INFINITY,
                (Builtin::Double, "NaN") => f64::NAN,
                _ => return None,
            };
            (Const::Double(value), Ty::DOUBLE)
        }
    };
    Some(Value { ir: at.constant(constant), ty })
}

/// The functions that are one intrinsic with one signature.
fn plain(name: &str) -> Option<(Intrinsic, &'static [Ty], Ty)> {
    const DOUBLE: Ty = Ty::DOUBLE;
    let of_double = |intrinsic| (intrinsic, &[DOUBLE][..], DOUBLE);
    let of_doubles = |intrinsic| (intrinsic, &[DOUBLE, DOUBLE][..], DOUBLE);
    let of_char = |intrinsic, result| (intrinsic, &[Ty::CHAR][..], result);
    Some(match name {
        "readLine" => (ReadLine, &[], Ty::STRING),
        "hasLine" => (HasLine, &[], Ty::BOOLEAN),
        "nanoTime" => (NanoTime, &[], Ty::LONG),
        "currentTimeMillis" => (CurrentTimeMillis, &[], Ty::LONG),
        "exit" => (Exit, &[Ty::INT], Ty::VOID),
        "parseInt" => (ParseInt, &[Ty::STRING], Ty::INT),
        "parseLong" => (ParseLong, &[Ty::STRING], Ty::LONG),
        "parseDouble" => (ParseDouble, &[Ty::STRING], DOUBLE),
        "round" => (Round, &[DOUBLE], Ty::LONG),
        "random" => (Random, &[], DOUBLE),
        "sqrt" => of_double(Sqrt),
        "cbrt" => of_double(Cbrt),
        "exp" => of_double(Exp),
        "log" => of_double(Log),
        "log10" => of_double(Log10),
        "sin" => of_double(Sin),
        "cos" => of_double(Cos),
        "tan" => of_double(Tan),
        "asin" => of_double(Asin),
        "acos" => of_double(Acos),
        "atan" => of_double(Atan),
        "floor" => of_double(Floor),
        "ceil" => of_double(Ceil),
        "signum" => of_double(Signum),
        "pow" => of_doubles(Pow),
        "atan2" => of_doubles(Atan2),
        "hypot" => of_doubles(Hypot),
        "isDigit" => of_char(CharIsDigit, Ty::BOOLEAN),
        "isLetter" => of_char(CharIsLetter, Ty::BOOLEAN),
        "isWhitespace" => of_char(CharIsWhitespace, Ty::BOOLEAN),
        "isUpperCase" => of_char(CharIsUpperCase, Ty::BOOLEAN),
        "isLowerCase" => of_char(CharIsLowerCase, Ty::BOOLEAN),
        "toUpperCase" => of_char(CharToUpperCase, Ty::CHAR),
        "toLowerCase" => of_char(CharToLowerCase, Ty::CHAR),
        _ => return None,
    })
}

impl<'a> Code<'_, 'a> {
    pub(in crate::check::code) fn library_function(
        &mut self,
        builtin: Option<Builtin>,
        call: Call<'a>,
    ) -> Value {
        let (at, name) = (At(call.span), call.name.name.as_str());
        if let Some(builtin) = builtin.filter(|&it| !names_in(it).contains(&name)) {
            self.no_library_member(builtin.name().to_owned(), call.name, names_in(builtin));
            return self.abandon(call.args, at.0);
        }
        let value = match name {
            _ if let Some((intrinsic, params, result)) = plain(name) => self
                .library_args(call, &[params])
                .map(|args| self.intrinsic(intrinsic, args, result, at)),
            "print" | "println" => self.print(call, builtin == Some(Builtin::Errors)),
            "error" => self.text_arg(call).map(|it| {
                self.value(ExprKind::Fail(ir::Failure::Error, it.into()), Ty::NEVER, at.0)
            }),
            "toString" | "valueOf" => {
                self.any_args(call, 1).and_then(|mut it| it.pop()).map(|it| {
                    match self.kind(it.ty) {
                        Kind::Array(Ty::CHAR) => {
                            self.intrinsic(StringFromChars, vec![it.ir], Ty::STRING, at)
                        }
                        _ => Value { ir: at.concat(vec![self.text(it)]), ty: Ty::STRING },
                    }
                })
            }
            "join" => self.join(call),
            "isNaN" => self.twice(call, Ty::DOUBLE, |it| at.compare(BinaryOp::Ne, it.clone(), it)),
            "isLetterOrDigit" => self.twice(call, Ty::CHAR, |it| {
                let [letter, digit] = [CharIsLetter, CharIsDigit]
                    .map(|test| at.intrinsic(test, vec![it.clone()], ir::Ty::Boolean));
                at.compare(BinaryOp::Or, letter, digit)
            }),
            "compare" => self.compare(builtin, call),
            "abs" => self.numeric(Abs, call, 1),
            "min" => self.numeric(Min, call, 2),
            "max" => self.numeric(Max, call, 2),
            "floorDiv" => self.numeric(FloorDiv, call, 2),
            _ => self.numeric(FloorMod, call, 2),
        };
        value.unwrap_or_else(|| Value::error(at.0))
    }

    fn text_arg(&mut self, call: Call<'a>) -> Option<ir::Expr> {
        let value = self.any_args(call, 1)?.pop()?;
        Some(value.at().concat(vec![self.text(value)]))
    }

    fn print(&mut self, call: Call<'a>, is_error: bool) -> Option<Value> {
        let (at, ends_line) = (At(call.span), call.name.name.as_str() == "println");
        let text =
            if ends_line && call.args.is_empty() { at.string("") } else { self.text_arg(call)? };
        let (intrinsic, text) = match (is_error, ends_line) {
            (false, false) => (Print, text),
            (false, true) => (PrintLine, text),
            (true, false) => (PrintError, text),
            (true, true) => (PrintError, at.concat(vec![text, at.string("\n")])),
        };
        Some(self.intrinsic(intrinsic, vec![text], Ty::VOID, at))
    }

    fn join(&mut self, mut call: Call<'a>) -> Option<Value> {
        let at = At(call.span);
        let mut parts = self.cx.types.make(Kind::List(Ty::STRING));
        call.args = std::mem::take(&mut call.args)
            .into_iter()
            .map(|arg| Arg::Ready(self.arg(arg, None), None))
            .collect();
        if let Some(Arg::Ready(value, _)) = call.args.get(1)
            && self.kind(value.ty) == Kind::Array(Ty::STRING)
        {
            parts = value.ty;
        }
        let args = self.library_args(call, &[&[Ty::STRING, parts]])?;
        Some(self.intrinsic(StringJoin, args, Ty::STRING, at))
    }

    /// A test that reads its one argument twice.
    fn twice(
        &mut self,
        call: Call<'a>,
        param: Ty,
        test: impl FnOnce(ir::Expr) -> ir::Expr,
    ) -> Option<Value> {
        let (at, mut stmts) = (At(call.span), Vec::new());
        let arg = self.library_args(call, &[&[param]])?.pop()?;
        let kept = self.draft.keep(arg, &mut stmts);
        Some(Value { ir: at.after(stmts, test(kept)), ty: Ty::BOOLEAN })
    }

    /// -1, 0 or 1. As in Java, NaN is the greatest `double`, and -0.0 is less than 0.0.
    fn compare(&mut self, builtin: Option<Builtin>, call: Call<'a>) -> Option<Value> {
        let (at, mut stmts) = (At(call.span), Vec::new());
        let ty = match builtin {
            Some(Builtin::Long) => Ty::LONG,
            Some(Builtin::Double) => Ty::DOUBLE,
            _ => Ty::INT,
        };
        let args = self.library_args(call, &[&[ty, ty]])?;
        let [a, b]: [ir::Expr; 2] = args
            .into_iter()
            .map(|it| self.draft.keep(it, &mut stmts))
            .collect::<Vec<_>>()
            .try_into()
            .ok()?;
        let order = |a: &ir::Expr, b: &ir::Expr, otherwise| {
            let above = at.choose(
                at.compare(BinaryOp::Gt, a.clone(), b.clone()),
                at.int(1),
                otherwise,
                ir::Ty::Int,
            );
            at.choose(
                at.compare(BinaryOp::Lt, a.clone(), b.clone()),
                at.int(-1),
                above,
                ir::Ty::Int,
            )
        };
        let mut tie = at.int(0);
        if ty == Ty::DOUBLE {
            let one = || Box::new(at.constant(Const::Double(1.0)));
            let inverse = |it: &ir::Expr| {
                at.expr(ExprKind::Binary(BinaryOp::Div, one(), it.clone().into()), ir::Ty::Double)
            };
            let nan = |it: &ir::Expr| {
                at.choose(
                    at.compare(BinaryOp::Ne, it.clone(), it.clone()),
                    at.int(1),
                    at.int(0),
                    ir::Ty::Int,
                )
            };
            tie = order(&nan(&a), &nan(&b), order(&inverse(&a), &inverse(&b), tie));
        }
        Some(Value { ir: at.after(stmts, order(&a, &b, tie)), ty: Ty::INT })
    }

    /// A function that computes in the widest type among its arguments.
    fn numeric(&mut self, intrinsic: Intrinsic, call: Call<'a>, count: usize) -> Option<Value> {
        let at = At(call.span);
        let args = self.any_args(call, count)?;
        let widest = if matches!(intrinsic, FloorDiv | FloorMod) { Ty::LONG } else { Ty::DOUBLE };
        let ty = promoted(&args.iter().map(|it| it.ty).collect::<Vec<_>>())
            .filter(|it| it.rank() <= widest.rank());
        let args = args.into_iter().map(|it| self.coerce(it, ty.unwrap_or(widest)).ir).collect();
        Some(self.intrinsic(intrinsic, args, ty?, at))
    }
}
