//! What the interface asks of the core: its types, its class ids, and running a target.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::paths::Scope;
use crate::emit::body::Argument;
use crate::emit::core::Namer;
use crate::ir::ClassId;
use crate::ir::surface::{Target, Value};

impl<'a> Scope<'a> {
    /// Every module of the interface has `__core` in scope.
    pub fn core(&self) -> Namer<'a> {
        self.api.core.at(quote!(__core::))
    }

    /// The type with which the heap holds a value.
    pub fn stored(&self, value: &Value) -> TokenStream {
        self.core().stored(&value.erased())
    }

    /// The arguments are scalars and rooted pointers, and so is the result until the next collection.
    pub fn run(&self, target: Target, args: Vec<Argument>) -> TokenStream {
        self.core().invoke(target, args)
    }

    pub fn class_id(&self, class: ClassId) -> Literal {
        Literal::u32_unsuffixed(self.api.core.plan.classes.id(class).unwrap_or(u32::MAX))
    }

    /// The ranges of the ids of the classes that inherit this one.
    pub fn class_ids(&self, class: Option<ClassId>) -> TokenStream {
        let ranges = self.api.core.plan.classes.objects(class).0.iter().map(|&(first, last)| {
            let (first, last) = (Literal::u32_unsuffixed(first), Literal::u32_unsuffixed(last));
            quote!((#first, #last))
        });
        quote!([#(#ranges),*])
    }
}
