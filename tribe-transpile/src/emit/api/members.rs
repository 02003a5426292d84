//! One Rust function for one member: its signature, and a body that enters Tribe.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::rustdoc;
use super::paths::{Scope, ident};
use super::types::Types;
use super::values::Values;
use crate::emit::body::Argument;
use crate::ir::InterfaceId;
use crate::ir::surface::{Member, Receiver, Shape, Signature, Target, Value};

impl Scope<'_> {
    /// A provided method of a trait.
    pub fn provided(&self, member: &Member) -> TokenStream {
        self.function(member, quote!(), None)
    }

    /// A function of a module, or of the `impl` of a class.
    pub fn public(&self, member: &Member) -> TokenStream {
        self.function(member, quote!(#[inline] pub), None)
    }

    /// A method of the handle of an interface.
    pub fn of_view(&self, member: &Member, view: InterfaceId) -> TokenStream {
        self.function(member, quote!(#[inline] pub), Some(view))
    }

    fn function(
        &self,
        member: &Member,
        head: TokenStream,
        view: Option<InterfaceId>,
    ) -> TokenStream {
        let signature = &member.signature;
        let mut types = Types::new(*self);
        let param_types = types.declare(signature);
        let result = types.result(&signature.result);

        let mut class_of = |shape: Shape| {
            let handle = types.shape(&shape);
            Argument::Stored(quote!(#handle::__CLASS))
        };
        let mut args = Vec::from_iter(match member.receiver {
            Receiver::None => None,
            Receiver::Value => Some(receiver(view)),
            Receiver::Class => Some(class_of(Shape::Receiver)),
        });
        args.extend((0..signature.type_params.len()).map(|at| class_of(Shape::TypeParam(at))));

        let names: Vec<_> = signature.params.iter().map(|(name, _)| ident(name)).collect();
        let mut values = Values::new(&mut types, self.source(signature));
        for (at, (name, (_, value))) in names.iter().zip(&signature.params).enumerate() {
            args.push(values.argument(
                member.entry.target,
                name,
                value,
                member.entry.kin.get(at).copied().flatten(),
            ));
        }
        let body = if member.is_constructor {
            let object = self.run(member.entry.target, args);
            quote!(__enter(|cx| __made(#object)))
        } else {
            values.enter(member.entry.target, args, &signature.result)
        };

        let this = (member.receiver == Receiver::Value).then(|| quote!(&self));
        let params = names.iter().zip(param_types).map(|(name, ty)| quote!(#name: #ty));
        let params = this.into_iter().chain(params);
        let (docs, name) = (rustdoc(&member.docs), ident(&member.name));
        let (generics, clauses) = (types.generics(), types.where_clause());
        quote!(#docs #head fn #name #generics(#(#params),*) #result #clauses { #body })
    }

    pub fn source(&self, signature: &Signature) -> TokenStream {
        let (title, site) = (&signature.title, self.api.core.site(signature.span));
        quote!((#title, #site))
    }

    /// `Display`, by `toString`.
    pub fn display(
        &self,
        handle: &TokenStream,
        target: Target,
        view: Option<InterfaceId>,
    ) -> TokenStream {
        let mut types = Types::new(*self);
        let mut values = Values::new(&mut types, quote!());
        let text = values.enter(target, vec![receiver(view)], &Value::String);
        quote! {
            impl ::core::fmt::Display for #handle {
                #[inline]
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    f.pad(&#text)
                }
            }
        }
    }
}

fn receiver(view: Option<InterfaceId>) -> Argument {
    match view {
        Some(_) => Argument::Stored(quote!(self.0.get().some())),
        None => Argument::Receiver(quote!(self)),
    }
}
