//! Calls from Tribe to Rust. Each `extern` has a shim with a plain Rust signature, in a module that
//! sees the names beside the macro call, so that rustc explains a wrong one in the user's terms.

use proc_macro2::{Group, Ident, Literal, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::paths::Scope;
use super::types::Types;
use super::values::{Values, numbered};
use crate::index::Id;
use crate::ir::surface::{Extern, Signature, Value};
use crate::ir::{ExternTypeId, FunctionBody, FunctionId};
use crate::source::Span;
use crate::syntax::ast::RustPath;

/// The function beside the core that runs an `extern`. It takes rooted pointers and the context.
fn extern_name(function: FunctionId) -> Ident {
    format_ident!("__extern{}", function.index())
}

/// The alias, in `__host`, for the Rust type of an `extern type`. The core uses it too.
fn extern_type_name(ty: ExternTypeId) -> Ident {
    format_ident!("__Type{}", ty.index())
}

impl Scope<'_> {
    pub fn extern_type(&self, ty: ExternTypeId) -> TokenStream {
        let name = extern_type_name(ty);
        if self.is_host { quote!(#name) } else { quote!(__host::#name) }
    }

    /// The `dyn Fn` type at which the heap holds a Rust closure.
    pub fn callback_type(&self, params: &[Value], result: &Value) -> TokenStream {
        let (params, result) = (params.iter().map(|it| self.rooted(it)), self.loose(result));
        quote!(dyn ::core::ops::Fn(#(#params,)* &mut __rt::Cx) #result)
    }

    fn rooted(&self, value: &Value) -> TokenStream {
        let stored = self.stored(value);
        if value.is_scalar() { stored } else { quote!(__rt::Ref<'_, #stored>) }
    }

    fn loose(&self, value: &Value) -> TokenStream {
        if *value == Value::Void {
            return quote!();
        }
        let stored = self.stored(value);
        if value.is_scalar() { quote!(-> #stored) } else { quote!(-> __rt::Loose<#stored>) }
    }

    pub fn externs(&self) -> TokenStream {
        let program = self.api.program;
        let host = Scope { is_host: true, ..*self };
        let (mut calls, mut shims) = (Vec::new(), Vec::new());
        for (id, ty) in program.extern_types.entries().filter(|(_, it)| !it.rust.text.is_empty()) {
            let (name, rust) = (extern_type_name(id), host.rust_path(&ty.rust));
            shims.push(self.marked(ty.rust.span, quote!(pub type #name = #rust;)));
        }
        for (id, function) in program.functions.entries() {
            let FunctionBody::Extern(path) = &function.body else { continue };
            let name = extern_name(id);
            let (params, result, closure, body) = match &program.surface.externs[&id] {
                Extern::Named(signature) => {
                    shims.push(host.shim(&name, signature, path));
                    let params: Vec<_> = signature.params.iter().map(|it| it.1.clone()).collect();
                    let types = &mut Types::new(*self);
                    let mut values = Values::new(types, self.source(signature));
                    let body = values.leave(quote!(__host::#name), &params, &signature.result);
                    (params, &signature.result, None, body)
                }
                Extern::Closure(params, result) => {
                    let (call, args) = (self.callback_type(params, result), numbered(params.len()));
                    let closure = quote!(closure: __rt::Ref<'_, __rt::Extern<__rt::Callback>>,);
                    let body = quote!(__rt::Callback::load::<#call>(closure)(#(#args,)* cx));
                    (params.clone(), result, Some(closure), body)
                }
            };
            let (names, result) = (numbered(params.len()), self.loose(result));
            let types = params.iter().map(|it| self.rooted(it));
            calls.push(quote! {
                #[inline]
                fn #name(#closure #(#names: #types,)* cx: &mut __rt::Cx) #result { #body }
            });
        }
        let host = (!shims.is_empty())
            .then(|| quote!(mod __host { use super::super::*; use super::__tribe; #(#shims)* }));
        quote!(#(#calls)* #host)
    }

    fn shim(&self, name: &Ident, signature: &Signature, path: &RustPath) -> TokenStream {
        let mut types = Types::new(*self);
        let names: Vec<_> = (0..signature.params.len()).map(|at| format_ident!("__{at}")).collect();
        let values = || signature.params.iter().map(|(_, value)| value);
        let params: Vec<_> = values().map(|it| types.lent(it)).collect();
        let args = values().zip(&names).map(|(value, name)| match value {
            Value::Extern(_) => quote!(&**#name),
            Value::Nullable(value) if matches!(**value, Value::Extern(_)) => {
                quote!(#name.map(|__it| &**__it))
            }
            _ => quote!(#name),
        });
        let (result, rust) = (types.result(&signature.result), self.rust_path(path));
        let call = quote!(#rust(#(#args),*));
        let body = widen(&mut types, &signature.result, call.clone()).unwrap_or(call);
        let shim = quote!(#[inline] pub fn #name(#(#names: #params),*) #result { #body });
        self.marked(path.span, shim)
    }

    fn marked(&self, span: Span, tokens: TokenStream) -> TokenStream {
        let place = [span.file.0, span.start, span.end].map(Literal::u32_unsuffixed);
        if self.api.mark_spans { quote!(__tribe_at(#(#place)* #tokens)) } else { tokens }
    }

    fn rust_path(&self, path: &RustPath) -> TokenStream {
        from_host(path.text.parse().unwrap_or_default())
    }
}

/// Converts what an extern function may return into the type of a result, where the two differ:
/// any handle that fits, a bare Rust value, and any closure.
fn widen(types: &mut Types, value: &Value, rust: TokenStream) -> Option<TokenStream> {
    let it = quote!(__it);
    Some(match value {
        Value::Object(_) => quote!(__tribe::Handle::upcast(&#rust)),
        Value::Extern(_) | Value::View(_) => {
            let handle = types.owned(value);
            quote!(<#handle as ::core::convert::From<_>>::from(#rust))
        }
        Value::Function(function) => {
            let names = (0..function.params.len()).map(|at| format_ident!("__argument{at}"));
            let (names, call): (Vec<_>, _) = (names.collect(), types.call(function));
            let closure = quote!(move |#(#names),*| __function(#(#names),*));
            quote!({
                let __function = #rust;
                __tribe::Function::<dyn #call>::new(::std::boxed::Box::new(#closure))
            })
        }
        Value::Nullable(value) => {
            let widened = widen(types, value, it)?;
            quote!(::core::option::Option::map(#rust, |__it| #widened))
        }
        Value::Array(element) | Value::List(element) => {
            let widened = widen(types, element, it)?;
            quote!(super::__bridge::each(#rust, |__it| #widened))
        }
        Value::Map(key, value) => {
            let (key, value) = (widen(types, key, quote!(__key)), widen(types, value, it.clone()));
            key.as_ref().or(value.as_ref())?;
            let (key, value) = (key.unwrap_or(quote!(__key)), value.unwrap_or(it));
            quote!(super::__bridge::each(#rust, |(__key, __it)| (#key, #value)))
        }
        _ => return None,
    })
}

/// Makes the paths that start with `super` mean from `__host` what they mean where it was written.
fn from_host(tokens: TokenStream) -> TokenStream {
    let mut moved = TokenStream::new();
    let mut follows_colon = false;
    for token in tokens {
        match &token {
            TokenTree::Ident(name) if name == "super" && !follows_colon => {
                moved.extend(quote!(super::super::super));
            }
            TokenTree::Group(group) => {
                let group = Group::new(group.delimiter(), from_host(group.stream()));
                moved.extend([TokenTree::from(group)]);
            }
            _ => moved.extend([token.clone()]),
        }
        follows_colon = matches!(&token, TokenTree::Punct(it) if it.as_char() == ':');
    }
    moved
}
