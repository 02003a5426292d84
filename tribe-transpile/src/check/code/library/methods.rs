//! The methods of strings, lists, maps and enums.

use super::*;
use crate::ir::BinaryOp;
use crate::ir::Intrinsic::*;

/// Every value has these, unless its class has its own.
pub fn is_universal(name: Ident) -> bool {
    matches!(name.name.as_str(), "toString" | "equals")
}

pub fn methods_of(kind: Kind) -> &'static [&'static str] {
    match kind {
        Kind::String => &[
            "length",
            "isEmpty",
            "isBlank",
            "charAt",
            "substring",
            "indexOf",
            "lastIndexOf",
            "contains",
            "startsWith",
            "endsWith",
            "equals",
            "equalsIgnoreCase",
            "compareTo",
            "hashCode",
            "toUpperCase",
            "toLowerCase",
            "trim",
            "strip",
            "replace",
            "repeat",
            "concat",
            "split",
            "toCharArray",
        ],
        Kind::List(_) => &[
            "add", "addAll", "get", "set", "size", "isEmpty", "removeAt", "contains", "indexOf",
            "clear", "sort",
        ],
        Kind::Map(..) => &[
            "put",
            "get",
            "getOrDefault",
            "containsKey",
            "remove",
            "size",
            "isEmpty",
            "clear",
            "keys",
            "values",
        ],
        Kind::Enum(_) => &["ordinal", "name", "compareTo"],
        _ => &[],
    }
}

fn test(op: BinaryOp, number: Value, bound: i32) -> Value {
    let at = number.at();
    Value { ir: at.compare(op, number.ir, at.int(bound)), ty: Ty::BOOLEAN }
}

impl<'a> Code<'_, 'a> {
    pub(in crate::check::code) fn library_method(
        &mut self,
        receiver: Value,
        call: Call<'a>,
    ) -> Value {
        let (kind, span, name) = (self.kind(receiver.ty), call.span, call.name);
        let is_known = methods_of(kind).contains(&name.name.as_str())
            || is_universal(name) && receiver.ty != Ty::VOID;
        if !is_known {
            let shown = self.show(receiver.ty);
            self.no_library_member(shown, name, methods_of(kind));
            return self.abandon(call.args, span);
        }
        let value = match (name.name.as_str(), kind) {
            ("toString", _) | ("name", Kind::Enum(_)) => {
                self.library_args(call, &[&[]]).map(|_| {
                    let text = self.non_null(receiver, name);
                    Value { ir: At(span).concat(vec![self.text(text)]), ty: Ty::STRING }
                })
            }
            ("equals", _) => self.any_args(call, 1).and_then(|mut it| it.pop()).map(|other| {
                let receiver = self.non_null(receiver, name);
                self.binary(BinaryOp::Eq, receiver, other, span)
            }),
            (_, Kind::String) => self.string_method(receiver, call),
            (_, Kind::List(element)) => self.list_method(receiver, element, call),
            (_, Kind::Map(key, value)) => self.map_method(receiver, key, value, call),
            _ => self.enum_method(receiver, call),
        };
        value.unwrap_or_else(|| Value::error(span))
    }

    fn non_null(&mut self, value: Value, method: Ident) -> Value {
        if !value.ir.ty.is_nullable() {
            return value;
        }
        let (at, mut stmts) = (At(method.span), Vec::new());
        let message = format!("cannot call `{}` on null", method.name);
        let kept = self.draft.keep_non_null(value.ir, at, message, &mut stmts);
        Value { ir: at.after(stmts, kept), ty: value.ty }
    }

    /// An intrinsic that takes the receiver and then the arguments as they are.
    fn method(
        &mut self,
        intrinsic: Intrinsic,
        receiver: Value,
        call: Call<'a>,
        params: &[Ty],
        result: Ty,
    ) -> Option<Value> {
        let at = At(call.span);
        let args = self.library_args(call, &[params])?;
        Some(self.intrinsic(intrinsic, [vec![receiver.ir], args].concat(), result, at))
    }

    fn enum_method(&mut self, receiver: Value, call: Call<'a>) -> Option<Value> {
        let at = At(call.span);
        let params: &[Ty] = if call.name.name.as_str() == "ordinal" { &[] } else { &[receiver.ty] };
        let other = self.library_args(call, &[params])?.pop();
        let ordinal = Value { ir: at.convert(receiver.ir, ir::Ty::Int), ty: Ty::INT };
        Some(match other {
            Some(other) => self.binary(
                BinaryOp::Sub,
                ordinal,
                Value { ir: at.convert(other, ir::Ty::Int), ty: Ty::INT },
                at.0,
            ),
            None => ordinal,
        })
    }

    fn list_method(&mut self, list: Value, element: Ty, call: Call<'a>) -> Option<Value> {
        match call.name.name.as_str() {
            "add" if call.args.len() == 2 => {
                self.method(ListInsert, list, call, &[Ty::INT, element], Ty::VOID)
            }
            "add" => self.method(ListAdd, list, call, &[element], Ty::VOID),
            "addAll" => self.add_all(list, element, call),
            "get" => self.method(ListGet, list, call, &[Ty::INT], element),
            "set" => self.method(ListSet, list, call, &[Ty::INT, element], Ty::VOID),
            "size" => self.method(ListSize, list, call, &[], Ty::INT),
            "isEmpty" => {
                Some(test(BinaryOp::Eq, self.method(ListSize, list, call, &[], Ty::INT)?, 0))
            }
            "removeAt" => self.method(ListRemoveAt, list, call, &[Ty::INT], element),
            "contains" => Some(test(
                BinaryOp::Ge,
                self.method(ListIndexOf, list, call, &[element], Ty::INT)?,
                0,
            )),
            "indexOf" => self.method(ListIndexOf, list, call, &[element], Ty::INT),
            "clear" => self.method(ListClear, list, call, &[], Ty::VOID),
            _ if !call.args.is_empty() => {
                let comparator = self.cx.types.function(&[element, element], Ty::INT);
                self.method(ListSortBy, list, call, &[comparator], Ty::VOID)
            }
            _ if self.cx.types.is_nullable(element) => {
                let message = format!("`{}` has no order of its own", self.cx.types.show(element));
                let error = Diagnostic::error(codes::ARGUMENT_COUNT, call.name.span, message);
                Some(self.fail(error.help("pass a comparator: `sort((a, b) -> a.size - b.size)`")))
            }
            _ => self.method(ListSort, list, call, &[], Ty::VOID),
        }
    }

    /// Adds the elements that the other list has at the start, so a list may be added to itself.
    fn add_all(&mut self, list: Value, element: Ty, call: Call<'a>) -> Option<Value> {
        let (at, mut stmts) = (At(call.span), Vec::new());
        let other = self.any_args(call, 1)?.pop()?;
        let other = if matches!(self.kind(other.ty), Kind::List(_)) {
            other
        } else {
            self.coerce(other, list.ty)
        };
        let Kind::List(theirs) = self.kind(other.ty) else { return None };
        let (list, other) =
            (self.draft.keep(list.ir, &mut stmts), self.draft.keep(other.ir, &mut stmts));
        let size =
            self.draft.keep(at.intrinsic(ListSize, vec![other.clone()], ir::Ty::Int), &mut stmts);
        let index = self.draft.local(None, ir::Ty::Int);
        self.draft.locals[index].is_assigned = true;
        let step = ExprKind::Update {
            place: ir::Place::Local(index),
            op: BinaryOp::Add,
            value: at.int(1).into(),
            gives_old: true,
        };
        let item = self.intrinsic(ListGet, vec![other, at.expr(step, ir::Ty::Int)], theirs, at);
        let body = vec![Stmt::Expr(at.intrinsic(
            ListAdd,
            vec![list, self.coerce(item, element).ir],
            ir::Ty::Void,
        ))];
        let condition = Some(at.compare(BinaryOp::Lt, self.draft.read(index, at), size));
        stmts.push(Stmt::Let(index, at.int(0)));
        stmts.push(Stmt::Loop {
            label: self.draft.label(),
            condition,
            tests_first: true,
            body,
            update: Vec::new(),
        });
        Some(Value { ir: at.after(stmts, at.default(ir::Ty::Void)), ty: Ty::VOID })
    }

    fn map_method(&mut self, map: Value, key: Ty, value: Ty, call: Call<'a>) -> Option<Value> {
        let (keys, values) =
            (self.cx.types.make(Kind::List(key)), self.cx.types.make(Kind::List(value)));
        match call.name.name.as_str() {
            "put" => self.method(MapPut, map, call, &[key, value], Ty::VOID),
            "get" => self.method(MapGet, map, call, &[key], value),
            "getOrDefault" => self.method(MapGetOrDefault, map, call, &[key, value], value),
            "containsKey" => self.method(MapContainsKey, map, call, &[key], Ty::BOOLEAN),
            "remove" => self.method(MapRemove, map, call, &[key], Ty::BOOLEAN),
            "size" => self.method(MapSize, map, call, &[], Ty::INT),
            "isEmpty" => {
                Some(test(BinaryOp::Eq, self.method(MapSize, map, call, &[], Ty::INT)?, 0))
            }
            "clear" => self.method(MapClear, map, call, &[], Ty::VOID),
            "keys" => self.method(MapKeys, map, call, &[], keys),
            _ => self.method(MapValues, map, call, &[], values),
        }
    }

    /// Lets a `char` stand for a string in the first `count` arguments.
    fn chars_as_strings(&mut self, call: &mut Call<'a>, count: usize) {
        let args = std::mem::take(&mut call.args).into_iter().enumerate();
        call.args.extend(args.map(|(index, arg)| match self.arg(arg, None) {
            value if index < count && value.ty == Ty::CHAR => {
                Arg::Ready(Value { ir: value.at().concat(vec![value.ir]), ty: Ty::STRING }, None)
            }
            value => Arg::Ready(value, None),
        }));
    }

    fn string_method(&mut self, text: Value, mut call: Call<'a>) -> Option<Value> {
        const INT: Ty = Ty::INT;
        const STRING: Ty = Ty::STRING;
        let (at, name) = (At(call.span), call.name.name.as_str());
        match name {
            "indexOf" | "lastIndexOf" | "contains" | "split" => self.chars_as_strings(&mut call, 1),
            "replace" => self.chars_as_strings(&mut call, 2),
            _ => {}
        }
        match name {
            "length" => self.method(StringLength, text, call, &[], INT),
            "isEmpty" => {
                Some(test(BinaryOp::Eq, self.method(StringLength, text, call, &[], INT)?, 0))
            }
            "isBlank" => {
                let trimmed = self.method(StringTrim, text, call, &[], STRING)?;
                Some(test(BinaryOp::Eq, self.intrinsic(StringLength, vec![trimmed.ir], INT, at), 0))
            }
            "charAt" => self.method(StringCharAt, text, call, &[INT], Ty::CHAR),
            "substring" if call.args.len() == 1 => {
                let mut stmts = Vec::new();
                let text = self.draft.keep(text.ir, &mut stmts);
                let end = at.intrinsic(StringLength, vec![text.clone()], ir::Ty::Int);
                let args = [vec![text], self.library_args(call, &[&[INT]])?, vec![end]].concat();
                Some(Value {
                    ir: at.after(stmts, at.intrinsic(StringSubstring, args, ir::Ty::String)),
                    ty: STRING,
                })
            }
            "substring" => self.method(StringSubstring, text, call, &[INT, INT], STRING),
            "indexOf" | "contains" => {
                let forms: &[&[Ty]] =
                    if name == "indexOf" { &[&[STRING], &[STRING, INT]] } else { &[&[STRING]] };
                let mut args = [vec![text.ir], self.library_args(call, forms)?].concat();
                args.resize(3, at.int(0));
                let index = self.intrinsic(StringIndexOf, args, INT, at);
                Some(if name == "contains" { test(BinaryOp::Ge, index, 0) } else { index })
            }
            "lastIndexOf" => self.method(StringLastIndexOf, text, call, &[STRING], INT),
            "startsWith" => self.method(StringStartsWith, text, call, &[STRING], Ty::BOOLEAN),
            "endsWith" => self.method(StringEndsWith, text, call, &[STRING], Ty::BOOLEAN),
            "equalsIgnoreCase" => {
                let other = self.library_args(call, &[&[STRING]])?.pop()?;
                let [a, b] = [text.ir, other]
                    .map(|it| self.intrinsic(StringToLowerCase, vec![it], STRING, at));
                Some(self.binary(BinaryOp::Eq, a, b, at.0))
            }
            "compareTo" => self.method(StringCompareTo, text, call, &[STRING], INT),
            "hashCode" => self.method(StringHashCode, text, call, &[], INT),
            "toUpperCase" => self.method(StringToUpperCase, text, call, &[], STRING),
            "toLowerCase" => self.method(StringToLowerCase, text, call, &[], STRING),
            "trim" | "strip" => self.method(StringTrim, text, call, &[], STRING),
            "replace" => self.method(StringReplace, text, call, &[STRING, STRING], STRING),
            "repeat" => self.method(StringRepeat, text, call, &[INT], STRING),
            "concat" => Some(Value {
                ir: at.concat([vec![text.ir], self.library_args(call, &[&[STRING]])?].concat()),
                ty: STRING,
            }),
            "split" => {
                let strings = self.cx.types.make(Kind::Array(STRING));
                self.method(StringSplit, text, call, &[STRING], strings)
            }
            _ => {
                let chars = self.cx.types.make(Kind::Array(Ty::CHAR));
                self.method(StringToCharArray, text, call, &[], chars)
            }
        }
    }
}
