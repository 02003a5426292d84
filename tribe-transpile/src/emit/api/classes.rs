//! The handle, the traits and the module of a class.

use proc_macro2::TokenStream;
use quote::quote;
use rustc_hash::FxHashMap;

use super::docs::rustdoc;
use super::paths::{Scope, ident};
use crate::emit::Sink;
use crate::ir::ClassId;
use crate::ir::surface::{Kind, NamedType, Nested};

impl Scope<'_> {
    /// What the module of this scope holds.
    pub fn contents(&self, sink: &mut dyn Sink) {
        sink.items(self.functions_and_types());
        self.nested_classes(sink);
    }

    fn nested_classes(&self, sink: &mut dyn Sink) {
        for nested in &self.class(self.module).nested {
            sink.items(self.class_items(nested.class));
            self.class_module(nested.class, sink);
        }
    }

    fn functions_and_types(&self) -> TokenStream {
        let class = self.class(self.module);
        let functions = match class.kind {
            Kind::Root => class.members.iter().map(|it| self.public(it)).collect(),
            Kind::Package => {
                let scope = Scope { package: Some(self.module), ..*self };
                class.functions.iter().map(|it| scope.public(it)).collect()
            }
            Kind::Static | Kind::Inner => Vec::new(),
        };
        let enums = self.api.enums_in.get(&self.module).into_iter().flatten();
        let enums = enums.map(|public| self.enum_items(public));
        let views = self.api.views_in.get(&self.module).into_iter().flatten();
        let views = views.map(|interface| self.interface(interface));
        let types = class.types.iter().map(|(name, ty)| self.named_type(name, *ty));
        quote!(#(#functions)* #(#types)* #(#enums)* #(#views)*)
    }

    fn named_type(&self, name: &str, ty: NamedType) -> TokenStream {
        let name = ident(name);
        let export = |owner: ClassId, item: &str| {
            let (module, item) = (self.module_path(owner), ident(item));
            if owner == self.module { quote!() } else { quote!(pub use #module #item as #name;) }
        };
        match ty {
            NamedType::Enum(id) => export(self.api.enums[&id].owner, &self.api.enums[&id].name),
            NamedType::Interface(id) => {
                export(self.api.interfaces[&id].owner, &self.api.interfaces[&id].handle)
            }
            NamedType::Extern(id) => {
                let docs = rustdoc(&self.api.program.extern_types[id].origin.docs);
                let rust = self.extern_type(id);
                quote!(#docs pub type #name = __tribe::Extern<#rust>;)
            }
        }
    }

    fn class_items(&self, id: ClassId) -> TokenStream {
        let class = self.class(id);
        let name = ident(&class.names.handle);
        let docs = rustdoc(&self.api.program.classes[id].origin.docs);
        let (impls, class_trait) = (self.impls(id, &docs), self.trait_of(id));
        let inherent = (!class.inherent.is_empty()).then(|| {
            let members = class.inherent.iter().map(|it| self.public(it));
            quote!(impl #name { #(#members)* })
        });
        let display = class.display.map(|target| self.display(&quote!(#name), target, None));
        let makers = (!class.makers.is_empty()).then(|| {
            let (own, base) = (self.maker_trait(id), self.class_trait(Some(id)));
            let docs = format!(" Creates [`{name}`], or its counterpart in another family.");
            let scope = Scope { receiver: Some(id), ..*self };
            let members = class.makers.iter().map(|it| scope.provided(it));
            quote! {
                #[doc = #docs]
                pub trait #own: #base { #(#members)* }
                impl<__H: #own> #own for __tribe::Branded<'_, __H> {}
            }
        });
        let parts = [Some(impls), inherent, display, Some(class_trait), makers];
        parts.into_iter().flatten().collect()
    }

    fn class_module(&self, id: ClassId, sink: &mut dyn Sink) {
        let (class, inside) = (self.class(id), Scope::new(self.api, id));
        let (is_package, items) = (class.kind == Kind::Package, inside.functions_and_types());
        if !is_package && items.is_empty() && class.nested.is_empty() {
            return;
        }
        let mut docs = rustdoc(&self.api.program.classes[id].origin.docs);
        if !is_package || docs.is_empty() {
            let about = format!(" What is nested in `{}`.", self.title(id));
            docs = quote!(#[doc = #about]);
        }
        let module = ident(&class.names.module);
        sink.open(quote!(#docs pub mod #module));
        sink.items(quote!(use super::*; #items));
        inside.nested_classes(sink);
        sink.close();
    }

    fn trait_of(&self, id: ClassId) -> TokenStream {
        let class = self.class(id);
        let types = self.declared(id).map(|nested| {
            let name = ident(&self.class(nested).names.associated);
            let bound = self.class_trait(Some(nested));
            let makers = self.own_maker_trait(nested).into_iter();
            quote!(type #name: #bound<Out = Self> #(+ #makers)*;)
        });
        let scope = Scope { receiver: Some(id), ..*self };
        let members = class.members.iter().map(|it| scope.provided(it));
        let (name, supertraits) = (self.class_trait(Some(id)), self.supertraits(id));
        let docs = format!(" [`{}`] and all that inherit it.", class.names.handle);
        let docs = (!class.members.is_empty()).then(|| quote!(#[doc = #docs]));
        quote!(#docs pub trait #name: #(#supertraits)+* { #(#types)* #(#members)* })
    }

    fn declared(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        self.api.hierarchy[class].declared.iter().copied()
    }

    fn own_maker_trait(&self, class: ClassId) -> Option<TokenStream> {
        (!self.class(class).makers.is_empty()).then(|| self.maker_trait(class))
    }

    fn supertraits(&self, id: ClassId) -> Vec<TokenStream> {
        let (class, position) = (self.class(id), &self.api.hierarchy[id]);
        // An associated type is narrowed on the trait that declares it, where its name is unique.
        let mut bounds: Vec<_> = class.parents.iter().map(|&it| (it, Vec::new())).collect();
        for &(first, member) in &position.narrowed {
            let owner = self.owner(first);
            let at = bounds.iter().position(|(it, _)| *it == owner).unwrap_or_else(|| {
                bounds.push((owner, Vec::new()));
                bounds.len() - 1
            });
            let name = ident(&self.class(first).names.associated);
            let bound = self.class_trait(Some(member));
            let makers = self.own_maker_trait(member).into_iter();
            bounds[at].1.push(quote!(#name: #bound #(+ #makers)*));
        }
        let bounds = bounds.into_iter().map(|(parent, narrowed)| {
            let parent = self.class_trait(Some(parent));
            if narrowed.is_empty() { parent } else { quote!(#parent<#(#narrowed),*>) }
        });
        let mut supertraits: Vec<_> = bounds.collect();

        let parents = || class.parents.iter().map(|&it| self.class(it));
        if class.parents.is_empty() {
            supertraits.push(self.class_trait(None));
        }
        let base =
            if class.kind == Kind::Inner { quote!(__Inner) } else { quote!(__tribe::Handle) };
        if position.family.is_some() {
            let family = self.class_trait(position.family);
            supertraits.push(quote!(#base<Out: #family>));
        } else if class.kind == Kind::Inner && parents().all(|it| it.kind != Kind::Inner) {
            supertraits.push(quote!(__Inner));
        }
        if class.display.is_some() && parents().all(|it| it.display.is_none()) {
            supertraits.push(quote!(::core::fmt::Display));
        }
        supertraits
    }

    /// The handle and its traits.
    fn impls(&self, id: ClassId, docs: &TokenStream) -> TokenStream {
        let (class, position) = (self.class(id), &self.api.hierarchy[id]);
        let name = ident(&class.names.handle);
        let mut empty = Vec::from_iter((class.kind == Kind::Inner).then(|| quote!(__Inner)));
        empty.extend(class.made_like.iter().map(|&it| self.maker_trait(it)));
        let mut families = Vec::new();
        let bindings: FxHashMap<ClassId, ClassId> = (class.nested.iter())
            .flat_map(|nested| nested.first.iter().map(|&first| (first, nested.class)))
            .collect();
        for &ancestor in &position.implements {
            let implemented = self.class_trait(Some(ancestor));
            let members = self.declared(ancestor).map(|first| {
                let member = &self.class(first).names.associated;
                let handle = &self.class(bindings[&first]).names.handle;
                let (other, member) =
                    ((member != handle).then(|| ident(handle)).into_iter(), ident(member));
                quote!(#member #(= #other)*)
            });
            let members: Vec<_> = members.collect();
            if members.is_empty() {
                empty.extend((ancestor != id).then_some(implemented));
            } else {
                let module = ident(&class.names.module);
                families.push(quote!(__family!(#name in #module, #implemented: #(#members),*);));
            }
        }
        let own = self.class_trait(Some(id));
        let members: Vec<_> =
            self.declared(id).map(|it| ident(&self.class(it).names.associated)).collect();
        let members = (!members.is_empty()).then(|| quote!([#(#members),*]));
        let (number, classes) = (self.class_id(id), self.class_ids(Some(id)));
        let out = self.handle(Some(self.owner(id)));
        let base = position.base.map(|base| {
            let base = self.handle(Some(base));
            quote!(__deep!(#name from #base);)
        });
        let passed_on = position.passed_on_with.as_ref().map(|needed| {
            let needed = needed.iter().map(|&it| self.class_trait(Some(it)));
            let inner = (class.kind == Kind::Inner).then(|| quote!(__Inner));
            let display = class.display.is_some().then(|| quote!(::core::fmt::Display));
            let needed = needed.chain(inner).chain(display);
            quote!(__deep!(#own with #(#needed),*);)
        });
        let parts = quote!(#name = #number, #classes, #out, #own #members: #(#empty),*);
        let handle = match docs.is_empty() {
            true => quote!(__class!(#parts);),
            false => quote!(#docs pub struct #name(__Root); __impls!(#parts);),
        };
        quote!(#handle #(#families)* #base #passed_on)
    }

    /// `use` items for the traits of the classes nested in `class`, at any depth.
    pub fn trait_imports(&self, class: ClassId, sink: &mut dyn Sink) {
        let mut names = Vec::new();
        for &Nested { class: id, .. } in &self.class(class).nested {
            let nested = self.class(id);
            if !nested.members.is_empty() {
                let name = ident(&nested.names.class_trait);
                names.push(quote!(#name as _));
            }
            if !nested.makers.is_empty() {
                let name = ident(&nested.names.maker_trait);
                names.push(quote!(#name as _));
            }
            self.trait_imports(id, sink);
        }
        if !names.is_empty() {
            let module = self.module_path(class);
            sink.items(quote!(pub use super::#module{#(#names),*};));
        }
    }
}
