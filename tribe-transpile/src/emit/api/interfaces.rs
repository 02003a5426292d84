//! The handle of an interface, with its methods and its conversions.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::rustdoc;
use super::paths::{Scope, ident};
use crate::emit::body::Argument;
use crate::ir::FunctionId;
use crate::ir::surface::{Interface, Target, Value};

impl Scope<'_> {
    pub fn interface(&self, interface: &Interface) -> TokenStream {
        let (name, object) = (ident(&interface.handle), self.handle(None));
        let docs = rustdoc(&interface.docs);
        let stored = self.stored(&Value::View(interface.id));
        let members = interface.members.iter().map(|it| self.of_view(it, interface.id));
        let display =
            interface.display.map(|it| self.display(&quote!(#name), it, Some(interface.id)));

        let run = |function: FunctionId, arg| {
            self.run(Target::Function(function), vec![Argument::Stored(arg)])
        };
        let unview = run(interface.unview, quote!(value.0.get().some()));
        let view = |view: TokenStream| quote!(__enter(|cx| #name::__wrap(#view.sure())));
        let of_classes = interface.views.iter().map(|(function, classes)| {
            let handles = classes.iter().map(|&it| self.handle(Some(it)));
            let view = view(run(*function, quote!(__object(value).some())));
            quote!(__rt::convert!(#(#handles),* => #name, |value| #view);)
        });
        let of_views = interface.conversions.iter().map(|&(other, function)| {
            let other = self.view(other);
            let view = view(run(function, quote!(#other::__root(value).get().some())));
            quote!(__rt::convert!(#other => #name, |value| #view);)
        });
        quote! {
            #docs
            pub struct #name(__rt::Root<#stored>);
            __rt::view!(#name, #stored, #object);
            __rt::convert!(#name => #object, |value| __enter(|cx| __made(#unview)));
            #(#of_classes)*
            #(#of_views)*
            impl #name { #(#members)* }
            #display
        }
    }
}
