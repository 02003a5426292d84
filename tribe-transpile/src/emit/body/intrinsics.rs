//! The library: text, containers and arithmetic, as calls of the runtime.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::Emitter;
use super::value::{Binding, Value};
use crate::ir::{Const, Failure, Intrinsic, Ty};
use crate::plan::code::{ANY_OBJECT, Expr, ExprKind, Op, stored};
use crate::source::Span;

/// What a runtime function takes after the operands.
#[derive(Clone, Copy)]
enum Extra {
    Nothing,
    Site,
    Context,
    Both,
}

enum Callee {
    /// A method of the first operand.
    Method(&'static str),
    Function(&'static str),
}

fn element_type(container: &Ty) -> &Ty {
    match container {
        Ty::Array(element) | Ty::List(element) | Ty::Map(_, element) => element,
        _ => unreachable!("not a container"),
    }
}

/// The intrinsics that are one call.
fn simple(intrinsic: Intrinsic, ty: &Ty) -> Option<(Callee, Extra)> {
    use self::{Callee::*, Extra::*, Intrinsic::*};
    Some(match (intrinsic, ty) {
        (ReadLine, _) => (Function("read_line"), Context),
        (HasLine, _) => (Function("has_line"), Nothing),
        (NanoTime, _) => (Function("nano_time"), Nothing),
        (CurrentTimeMillis, _) => (Function("current_time_millis"), Nothing),
        (Exit, _) => (Function("exit"), Nothing),
        (ArrayLength, _) => (Method("length"), Site),
        (ListAdd, _) => (Method("add"), Both),
        (ListInsert, _) => (Method("insert"), Both),
        (ListGet | MapGet, _) => (Method("get"), Both),
        (ListSet, _) => (Method("set"), Site),
        (ListSize | MapSize, _) => (Method("size"), Site),
        (ListRemoveAt, _) => (Method("remove_at"), Both),
        (ListIndexOf, _) => (Method("index_of"), Site),
        (ListClear | MapClear, _) => (Method("clear"), Site),
        (MapPut, _) => (Method("put"), Both),
        (MapGetOrDefault, _) => (Method("get_or_default"), Both),
        (MapContainsKey, _) => (Method("contains_key"), Site),
        (MapKeys, _) => (Method("keys"), Both),
        (MapValues, _) => (Method("values"), Both),
        (StringLength, _) => (Method("length"), Nothing),
        (StringCharAt, _) => (Method("char_at"), Site),
        (StringSubstring, _) => (Method("substring"), Both),
        (StringIndexOf, _) => (Method("index_of"), Nothing),
        (StringLastIndexOf, _) => (Method("last_index_of"), Nothing),
        (StringStartsWith, _) => (Method("starts_with"), Nothing),
        (StringEndsWith, _) => (Method("ends_with"), Nothing),
        (StringCompareTo, _) => (Method("compare_to"), Nothing),
        (StringHashCode, _) => (Method("hash_code"), Nothing),
        (StringToUpperCase, _) => (Method("to_upper_case"), Context),
        (StringToLowerCase, _) => (Method("to_lower_case"), Context),
        (StringTrim, _) => (Method("trim"), Context),
        (StringReplace, _) => (Method("replace"), Context),
        (StringRepeat, _) => (Method("repeat"), Both),
        (StringSplit, _) => (Method("split"), Context),
        (StringToCharArray, _) => (Method("to_char_array"), Context),
        (StringFromChars, _) => (Function("from_char_array"), Both),
        (ParseInt, _) => (Function("parse_int"), Site),
        (ParseLong, _) => (Function("parse_long"), Site),
        (ParseDouble, _) => (Function("parse_double"), Site),
        (CharIsDigit, _) => (Function("is_digit"), Nothing),
        (CharIsLetter, _) => (Function("is_letter"), Nothing),
        (CharIsWhitespace, _) => (Function("is_whitespace"), Nothing),
        (CharIsUpperCase, _) => (Method("is_uppercase"), Nothing),
        (CharIsLowerCase, _) => (Method("is_lowercase"), Nothing),
        (CharToUpperCase, _) => (Function("to_upper_case"), Nothing),
        (CharToLowerCase, _) => (Function("to_lower_case"), Nothing),
        (Abs, Ty::Double) => (Method("abs"), Nothing),
        (Abs, _) => (Method("wrapping_abs"), Nothing),
        (Min, Ty::Double) => (Function("min_double"), Nothing),
        (Min, _) => (Method("min"), Nothing),
        (Max, Ty::Double) => (Function("max_double"), Nothing),
        (Max, _) => (Method("max"), Nothing),
        (FloorDiv, Ty::Int) => (Function("floor_div_int"), Site),
        (FloorDiv, _) => (Function("floor_div_long"), Site),
        (FloorMod, Ty::Int) => (Function("floor_mod_int"), Site),
        (FloorMod, _) => (Function("floor_mod_long"), Site),
        (Round, _) => (Function("round"), Nothing),
        (Sqrt, _) => (Method("sqrt"), Nothing),
        (Cbrt, _) => (Method("cbrt"), Nothing),
        (Pow, _) => (Function("pow"), Nothing),
        (Exp, _) => (Method("exp"), Nothing),
        (Log, _) => (Method("ln"), Nothing),
        (Log10, _) => (Method("log10"), Nothing),
        (Sin, _) => (Method("sin"), Nothing),
        (Cos, _) => (Method("cos"), Nothing),
        (Tan, _) => (Method("tan"), Nothing),
        (Asin, _) => (Method("asin"), Nothing),
        (Acos, _) => (Method("acos"), Nothing),
        (Atan, _) => (Method("atan"), Nothing),
        (Atan2, _) => (Method("atan2"), Nothing),
        (Hypot, _) => (Method("hypot"), Nothing),
        (Floor, _) => (Method("floor"), Nothing),
        (Ceil, _) => (Method("ceil"), Nothing),
        (Signum, _) => (Function("signum"), Nothing),
        (Random, _) => (Function("random"), Nothing),
        (
            Print | PrintLine | PrintError | ClassName | ListNew | ListSort | ListSortBy | MapNew
            | MapRemove | StringJoin,
            _,
        ) => return None,
    })
}

impl Emitter<'_> {
    /// The operands as the runtime takes them, with objects at the class that containers hold.
    fn stored_operands(&mut self, operands: &[Expr], collects: bool) -> Vec<Value> {
        let values = self.operands(operands, collects);
        let store = |value: Value| match value.ty {
            Ty::Object(_) => self.coerce(value, &ANY_OBJECT),
            _ => value,
        };
        values.into_iter().map(store).collect()
    }

    fn runtime_call(
        &mut self,
        callee: Callee,
        extra: Extra,
        operands: &[Expr],
        span: Span,
    ) -> TokenStream {
        let mut values = self.stored_operands(operands, false);
        if let Callee::Method("get" | "set" | "length") = callee
            && let Some((array, checks)) = operands[0].checked_var()
            && let Some(measured) = self.measured.get(&array).cloned()
            // Rooting for a later operand would have given the array another life.
            && values[0].life == self.variables[&array].value.life
        {
            let checks = self.stmts(checks);
            values[0].tokens =
                if checks.is_empty() { quote!(#measured) } else { quote!({ #checks #measured }) };
        }
        let mut values = values.into_iter();
        let site = || self.core.site(span);
        let extra = match extra {
            Extra::Nothing => Vec::new(),
            Extra::Site => vec![site().into_token_stream()],
            Extra::Context => vec![quote!(cx)],
            Extra::Both => vec![site().into_token_stream(), quote!(cx)],
        };
        let (Callee::Method(name) | Callee::Function(name)) = callee;
        let receiver = if let Callee::Method(_) = callee { values.next() } else { None };
        let (name, arguments) = (format_ident!("{name}"), values.map(|it| it.tokens).chain(extra));
        let call = quote!(#name(#(#arguments),*));
        match receiver {
            Some(receiver) => receiver.dot(call),
            None => self.rt(call),
        }
    }

    pub(super) fn intrinsic(
        &mut self,
        intrinsic: Intrinsic,
        operands: &[Expr],
        ty: &Ty,
        span: Span,
    ) -> Value {
        let ty = &stored(ty);
        let tokens = match intrinsic {
            Intrinsic::MapGet if !ty.is_nullable() => {
                let mut values = self.stored_operands(operands, false);
                let (key, site) = (values.remove(1), self.core.site(span));
                let name = self.new_name("key");
                let shown = self.part(Value::new(quote!(#name), &key.ty), None);
                values.remove(0).dot(quote!(get_present(#key, |#name| #shown, #site, cx)))
            }
            _ if let Some((callee, extra)) = simple(intrinsic, ty) => {
                self.runtime_call(callee, extra, operands, span)
            }
            Intrinsic::MapRemove => {
                let removed =
                    self.runtime_call(Callee::Method("remove"), Extra::Both, operands, span);
                quote!(#removed.is_some())
            }
            Intrinsic::ListNew | Intrinsic::MapNew => {
                let kind = self.namer.kind(ty);
                quote!(<#kind>::new(cx))
            }
            Intrinsic::ClassName => {
                self.core.used.borrow_mut().class_names = true;
                let (class, names) =
                    (self.expr(&operands[0]), self.namer.path(quote!(CLASS_NAMES)));
                let class = class.at_least(Binding::Prefix);
                self.namer.path(quote!(Text::new(#names[#class as usize], cx)))
            }
            Intrinsic::ListSort => {
                let compare = match element_type(&operands[0].ty) {
                    Ty::Double => self.rt(quote!(compare_doubles)),
                    Ty::String => quote!(|left, right| left.compare_to(right)),
                    _ => self.rt(quote!(compare)),
                };
                let site = self.core.site(span);
                self.expr(&operands[0]).bound().dot(quote!(sort(#compare, #site, cx)))
            }
            Intrinsic::StringJoin => {
                let (mut values, site) = (self.operands(operands, false), self.core.site(span));
                let pieces = values.remove(1).dot(quote!(to_vec(#site, cx)));
                values.remove(0).dot(quote!(join(#pieces, cx)))
            }
            _ => unreachable!("the plan has its own operation for {intrinsic:?}"),
        };
        Self::loaded(tokens, ty)
    }

    pub(super) fn container_operation(
        &mut self,
        op: &Op,
        operands: &[Expr],
        ty: &Ty,
        span: Span,
    ) -> Value {
        let (ty, site) = (&stored(ty), self.core.site(span));
        let tokens = match *op {
            Op::GetElement => self.runtime_call(Callee::Method("get"), Extra::Both, operands, span),
            Op::SetElement => self.runtime_call(Callee::Method("set"), Extra::Site, operands, span),
            Op::RowOrNull => {
                self.runtime_call(Callee::Method("get_or_zero"), Extra::Context, operands, span)
            }
            Op::NewArray => {
                let (kind, length) = (self.namer.kind(ty), self.expr(&operands[0]));
                quote!(<#kind>::new(#length, #site, cx))
            }
            Op::ArrayOf => {
                let (kind, values) = (self.namer.kind(ty), self.stored_operands(operands, false));
                quote!(<#kind>::of(&[#(#values),*], cx))
            }
            Op::SortBy(compare) => {
                let collects = self.core.plan.functions[compare].collects;
                let values = self.stored_operands(operands, collects);
                let [list, closure, left, right] =
                    ["list", "comparator", "left", "right"].map(|name| self.new_name(name));
                let compare = self.namer.function(compare);
                let call = quote!(#compare(#closure, #left, #right, cx));
                let sort = match collects {
                    true => quote!(sort_collecting(|#left, #right, cx| #call, #site, cx)),
                    false => quote!(sort(|#left, #right| #call, #site, cx)),
                };
                let block = quote!({ let (#list, #closure) = (#(#values),*); #list.#sort });
                return Value::new(block, ty).binding(Binding::Loose);
            }
            _ => unreachable!("not an operation on containers"),
        };
        Self::loaded(tokens, ty)
    }

    pub(super) fn text_operation(
        &mut self,
        op: &Op,
        operands: &[Expr],
        ty: &Ty,
        span: Span,
    ) -> Value {
        let values = self.operands(operands, false);
        let parts = values
            .into_iter()
            .zip(operands)
            .map(|(value, operand)| self.part(value, Some(&operand.kind)));
        let parts = quote!(&[#(#parts),*]);
        let tokens = match op {
            Op::Concat => self.namer.path(quote!(Text::concat(#parts, cx))),
            Op::Print(Intrinsic::Print) => self.rt(quote!(print(#parts))),
            Op::Print(Intrinsic::PrintLine) => self.rt(quote!(println(#parts))),
            Op::Print(_) => self.rt(quote!(print_error(#parts))),
            Op::Fail(failure) => {
                let kind = match failure {
                    Failure::Error => quote!(Explicit),
                    Failure::Assert => quote!(FailedAssert),
                    Failure::Cast => quote!(FailedCast),
                    Failure::Null => quote!(NullDereference),
                    Failure::Family => quote!(WrongFamily),
                };
                let (kind, site) = (self.rt(quote!(ErrorKind::#kind)), self.core.site(span));
                self.rt(quote!(stop(#kind, #parts, #site)))
            }
            _ => unreachable!("not an operation on text"),
        };
        Self::loaded(tokens, ty)
    }

    fn part(&self, value: Value, source: Option<&ExprKind>) -> TokenStream {
        let part = match (source, value.ty.clone()) {
            (Some(ExprKind::Const(Const::String(text))), _) => quote!(Str(#text)),
            (_, Ty::Enum(id)) => {
                let (names, position) =
                    (self.namer.enum_names(id), value.at_least(Binding::Prefix));
                quote!(Str(#names[#position as usize]))
            }
            (_, Ty::Int) => quote!(Int(#value)),
            (_, Ty::Long) => quote!(Long(#value)),
            (_, Ty::Double) => quote!(Double(#value)),
            (_, Ty::Boolean) => quote!(Bool(#value)),
            (_, Ty::Char) => quote!(Char(#value)),
            (_, Ty::String) => quote!(Text(#value)),
            _ => quote!(Str("the object given")),
        };
        self.namer.path(quote!(Part::#part))
    }
}
