//! The code that turns Rust values into heap values and back. It all has a context `cx` in scope,
//! and nothing in it collects, except for the calls.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::types::Types;
use crate::emit::body::Argument;
use crate::ir::surface::{Function, Target, Value};

/// How an expression gives a Rust value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passing {
    /// As a parameter has it.
    Argument,
    /// By reference, as an element of a slice.
    Element,
    Owned,
}

/// Converts the values of one member.
pub struct Values<'t, 'a> {
    types: &'t mut Types<'a>,
    /// The member's name and place, for an unexpected null.
    source: TokenStream,
    /// The Rust value at hand has a generic type, as most parameters of a member do.
    is_generic: bool,
}

pub fn numbered(count: usize) -> Vec<Ident> {
    (0..count).map(|at| format_ident!("a{at}")).collect()
}

impl<'t, 'a> Values<'t, 'a> {
    pub fn new(types: &'t mut Types<'a>, source: TokenStream) -> Self {
        Self { types, source, is_generic: true }
    }

    /// Passes a parameter on to `target`. `kin` is as in `Member`.
    pub fn argument(
        &mut self,
        target: Target,
        name: &Ident,
        value: &Value,
        kin: Option<usize>,
    ) -> Argument {
        let object = |handle: TokenStream| match kin {
            None => quote!(__ref(#handle)),
            Some(outs) => {
                let (outs, name, source) =
                    (Literal::usize_unsuffixed(outs), name.to_string(), &self.source);
                quote!(__kin(#handle, self, #outs, #name, #source))
            }
        };
        match value {
            Value::Object(_) => Argument::Object(object(quote!(#name))),
            Value::Nullable(value) if matches!(**value, Value::Object(_)) => {
                let object = object(quote!(__it));
                Argument::Object(quote!(#name.map_or(__rt::Ref::NULL, |__it| #object)))
            }
            _ => {
                let converted = self.inward(value, quote!(#name), Passing::Argument);
                Argument::Stored(
                    match !value.is_scalar() && self.types.scope.core().may_collect(target) {
                        true => quote!(__rt::Held::new(#converted).get()),
                        false => converted,
                    },
                )
            }
        }
    }

    /// Enters Tribe, runs `target`, and converts its result.
    pub fn enter(&mut self, target: Target, args: Vec<Argument>, result: &Value) -> TokenStream {
        let result = self.outward(result, self.types.scope.run(target, args));
        quote!(__enter(|cx| #result))
    }

    /// A pointer or a scalar for the Rust value `rust`.
    pub fn inward(&mut self, value: &Value, rust: TokenStream, passing: Passing) -> TokenStream {
        let scope = self.types.scope;
        let borrowed = if passing == Passing::Owned { quote!(&#rust) } else { rust.clone() };
        let copied = if passing == Passing::Element { quote!(*#rust) } else { rust.clone() };
        match value {
            Value::Enum(_) => quote!(#copied as i32),
            Value::String if passing == Passing::Element => {
                quote!(__text(::core::convert::AsRef::as_ref(#rust), cx))
            }
            Value::String => quote!(__text(#borrowed, cx)),
            Value::Object(_) => quote!(__any(__bridge::element(#borrowed, cx))),
            Value::View(id) => {
                let view = scope.view(*id);
                quote!(#view::__pointer(#borrowed, cx))
            }
            Value::Extern(_) => quote!(__bridge::external_pointer(#rust, cx)),
            Value::Array(element) | Value::List(element) => {
                let (kind, stored) = (container(value), scope.stored(element));
                let (items, each) = items(rust, passing);
                let item = self.inward(element, quote!(item), each);
                quote!(__rt::#kind::<#stored>::of(&__bridge::each(#items, |item| #item), cx))
            }
            Value::Map(key, value) => {
                let (keys, values) = (scope.stored(key), scope.stored(value));
                let (items, each) = items(rust, passing);
                let key = self.inward(key, quote!(key), each);
                let value = self.inward(value, quote!(value), each);
                let entries = quote!(__bridge::each(#items, |(key, value)| (#key, #value)));
                quote!(__bridge::map::<#keys, #values>(#entries, cx))
            }
            Value::Function(function) if passing == Passing::Element => {
                self.callback(function, quote!(::core::clone::Clone::clone(#rust)))
            }
            Value::Function(function) => self.callback(function, rust),
            Value::Nullable(value) => {
                let present = self.concretely(|it| it.inward(value, quote!(value), passing));
                quote!(match #rust {
                    ::core::option::Option::Some(value) => #present,
                    ::core::option::Option::None => __rt::Ref::NULL,
                })
            }
            _ => copied,
        }
    }

    /// The Rust value, in the type of a result, for the pointer or scalar `heap`.
    pub fn outward(&mut self, value: &Value, heap: TokenStream) -> TokenStream {
        let (scope, source) = (self.types.scope, self.source.clone());
        let present = quote!(__bridge::present(#heap, #source));
        match value {
            Value::Enum(id) => {
                let name = scope.enum_type(*id);
                quote!(#name::__ALL[(#heap) as usize])
            }
            Value::String => quote!(__string(#heap)),
            Value::Object(_) => quote!(__handle(#heap, #source)),
            Value::View(id) => {
                let view = scope.view(*id);
                quote!(#view::__wrap(#present))
            }
            Value::Extern(_) => quote!(__bridge::external(#present)),
            Value::Array(element) | Value::List(element) => {
                let item = self.outward(element, quote!(item));
                quote!(__bridge::each(#present.some().to_vec(0, cx), |item| #item))
            }
            Value::Map(key, value) => {
                let key = self.outward(key, quote!(key));
                let value = self.outward(value, quote!(value));
                quote!(__bridge::each(#present.some().to_vec(0, cx), |(key, value)| (#key, #value)))
            }
            Value::Function(function) => {
                let (call, closure) = (self.types.call(function), self.callable(function));
                quote!(__bridge::function::<_, dyn #call>(#present, |function| #closure))
            }
            Value::Nullable(value) => {
                let present = self.outward(value, quote!(value));
                quote!(__bridge::optional(#heap, |value| #present))
            }
            _ => heap,
        }
    }

    /// A boxed Rust closure that calls the Tribe function in the root `function`.
    fn callable(&mut self, function: &Function) -> TokenStream {
        let names = numbered(function.params.len());
        let types: Vec<_> = function.params.iter().map(|it| self.types.lent(it)).collect();
        let target = Target::Function(function.call);
        let mut args = vec![Argument::Stored(quote!(function.get().some()))];
        args.extend(
            names.iter().zip(&function.params).map(|(name, it)| {
                self.concretely(|values| values.argument(target, name, it, None))
            }),
        );
        let call = self.enter(target, args, &function.result);
        let result = self.types.result(&function.result);
        quote!(::std::boxed::Box::new(move |#(#names: #types),*| #result { #call }))
    }

    /// A Tribe function that calls the Rust closure `rust`.
    fn callback(&mut self, function: &Function, rust: TokenStream) -> TokenStream {
        let scope = self.types.scope;
        let names = numbered(function.params.len());
        if !self.is_generic {
            self.types.require_static(function);
        }
        let call = scope.callback_type(&function.params, &function.result);
        let body = self.leave(quote!(function), &function.params, &function.result);
        let target = Target::Function(function.wrap);
        let wrap = |stored| scope.run(target, vec![Argument::Stored(stored)]);
        let wrapped = if scope.core().may_collect(target) {
            // The other arguments are borrowed from this context, and an inner one never collects.
            let wrapped = wrap(quote!(__rt::Held::new(stored).get()));
            quote!(__enter(|cx| __rt::Held::new(#wrapped)).get().renew(cx))
        } else {
            wrap(quote!(stored))
        };
        quote!({
            let function = #rust;
            let stored = __rt::Callback::store::<#call>(
                ::std::boxed::Box::new(move |#(#names,)* cx| { #body }),
                cx,
            );
            #wrapped
        })
    }

    /// Statements that call Rust on the heap values `a0`, `a1` and so on, and give its result as
    /// a scalar or a loose pointer.
    pub fn leave(&mut self, callee: TokenStream, params: &[Value], result: &Value) -> TokenStream {
        let (mut copies, mut args) = (Vec::new(), Vec::new());
        for (name, value) in numbered(params.len()).into_iter().zip(params) {
            if let Some(boxed) = self.boxed(value, quote!(#name)) {
                let ty = self.types.lent(value);
                copies.push(quote!(let #name: #ty = #boxed;));
                args.push(quote!(#name));
                continue;
            }
            let (ty, copy) = (self.types.owned(value), self.outward(value, quote!(#name)));
            if !value.is_scalar() || matches!(value, Value::Enum(_)) {
                copies.push(quote!(let #name: #ty = #copy;));
            }
            args.push(lend(value, name));
        }
        let call = quote!(cx.leave(|| #callee(#(#args),*)));
        let converted = self.concretely(|it| it.inward(result, quote!(result), Passing::Owned));
        match result {
            Value::Void => quote!(#(#copies)* #call;),
            _ if result.is_scalar() => quote!(#(#copies)* let result = #call; #converted),
            _ => {
                let stored = self.types.scope.stored(result);
                quote!(#(#copies)* let result = #call; __rt::Ref::<#stored>::loose(#converted))
            }
        }
    }

    /// A function as a parameter has it.
    fn boxed(&mut self, value: &Value, heap: TokenStream) -> Option<TokenStream> {
        match value {
            Value::Function(function) => {
                let (source, closure) = (self.source.clone(), self.callable(function));
                Some(quote!({
                    let function = __rt::Root::new(__bridge::present(#heap, #source));
                    #closure
                }))
            }
            Value::Nullable(value) => {
                let (ty, boxed) = (self.types.lent(value), self.boxed(value, quote!(value))?);
                Some(quote!(__bridge::optional(#heap, |value| -> #ty #boxed)))
            }
            _ => None,
        }
    }

    /// Converts what stands where no type is generic.
    fn concretely<T>(&mut self, convert: impl FnOnce(&mut Self) -> T) -> T {
        let was_generic = std::mem::replace(&mut self.is_generic, false);
        let converted = convert(self);
        self.is_generic = was_generic;
        converted
    }
}

/// From the type of a result to that of a parameter.
fn lend(value: &Value, owned: Ident) -> TokenStream {
    match value {
        Value::Nullable(inner) => match **inner {
            Value::Array(_) | Value::List(_) | Value::Map(..) => quote!(#owned.as_deref()),
            _ => quote!(#owned.as_ref()),
        },
        _ if value.is_scalar() => quote!(#owned),
        _ => quote!(&#owned),
    }
}

fn container(value: &Value) -> TokenStream {
    if matches!(value, Value::List(_)) { quote!(List) } else { quote!(Array) }
}

/// Something to iterate over, and how that gives the items.
fn items(rust: TokenStream, passing: Passing) -> (TokenStream, Passing) {
    match passing {
        Passing::Argument => (rust, Passing::Element),
        Passing::Element => (quote!(::core::convert::AsRef::<[_]>::as_ref(#rust)), passing),
        Passing::Owned => (rust, passing),
    }
}
