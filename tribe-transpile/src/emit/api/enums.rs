//! The Rust enum of a Tribe enum. The core knows a constant by its position.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::rustdoc;
use super::paths::{Scope, ident};
use crate::ir::EnumId;
use crate::ir::surface::Enum;

impl Scope<'_> {
    pub fn enum_items(&self, public: &Enum) -> TokenStream {
        let written = &self.api.program.enums[public.id];
        let (name, docs) = (ident(&public.name), rustdoc(&written.origin.docs));
        let constants: Vec<_> = public.constants.iter().map(|it| ident(it)).collect();
        let constant_docs = written.constants.iter().map(|it| rustdoc(&it.docs));
        quote! {
            #docs
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
            pub enum #name { #(#constant_docs #constants),* }
            impl #name {
                #[doc(hidden)]
                pub const __ALL: &'static [Self] = &[#(Self::#constants),*];
            }
        }
    }

    pub fn enum_type(&self, id: EnumId) -> TokenStream {
        let public = self.api.enums[&id];
        self.item(public.owner, &public.name)
    }
}
