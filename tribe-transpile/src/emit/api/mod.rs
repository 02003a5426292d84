//! Emits the Rust interface: handles, traits and modules, as a thin layer over the core.
//! Calls inside Tribe never go through it.

mod calls;
mod classes;
mod docs;
mod enums;
mod externs;
mod hierarchy;
mod interfaces;
mod members;
mod paths;
mod types;
mod values;

use proc_macro2::TokenStream;
use quote::quote;
use rustc_hash::{FxHashMap, FxHashSet};

use self::hierarchy::Hierarchy;
use self::paths::Scope;
use super::Sink;
use super::core::Core;
use crate::ir::surface::{Enum, Interface, Names};
use crate::ir::{ClassId, EnumId, InterfaceId, Program};

pub struct Api<'a> {
    program: &'a Program,
    core: &'a Core<'a>,
    mark_spans: bool,
    hierarchy: Hierarchy,
    enums: FxHashMap<EnumId, &'a Enum>,
    enums_in: FxHashMap<ClassId, Vec<&'a Enum>>,
    interfaces: FxHashMap<InterfaceId, &'a Interface>,
    /// The interfaces whose handles are in the module of each class.
    views_in: FxHashMap<ClassId, Vec<&'a Interface>>,
    /// The types, traits and modules in the module of each class.
    names: FxHashSet<(ClassId, &'a str)>,
    /// The same names, which a generic parameter must not shadow.
    type_names: FxHashSet<&'a str>,
}

/// The items of the module around the core.
pub fn emit<'a>(core: &'a Core<'a>, mark_spans: bool, sink: &mut dyn Sink) {
    let (program, surface) = (core.program, &core.program.surface);
    if surface.order.is_empty() {
        return;
    }
    let mut views_in: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for interface in &surface.interfaces {
        views_in.entry(interface.owner).or_default().push(interface);
    }
    let mut enums_in: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for public in &surface.enums {
        enums_in.entry(public.owner).or_default().push(public);
    }
    let mut names = FxHashSet::default();
    for (id, class) in surface.classes.entries() {
        let Names { handle, class_trait, maker_trait, module, .. } = &class.names;
        let owner = program.classes[id].origin.owner;
        names.extend([handle, class_trait, maker_trait, module].map(|it| (owner, it.as_str())));
        names.extend(class.types.iter().map(|(name, _)| (id, name.as_str())));
    }
    names.extend(surface.interfaces.iter().map(|it| (it.owner, it.handle.as_str())));
    names.extend(surface.enums.iter().map(|it| (it.owner, it.name.as_str())));
    let api = Api {
        program,
        core,
        hierarchy: Hierarchy::plan(program),
        interfaces: surface.interfaces.iter().map(|it| (it.id, it)).collect(),
        views_in,
        enums: surface.enums.iter().map(|it| (it.id, it)).collect(),
        enums_in,
        mark_spans,
        type_names: names.iter().map(|it| it.1).chain(["Self"]).collect(),
        names,
    };
    let root = Scope::new(&api, ClassId::ROOT);
    root.contents(sink);
    root.prelude(sink);
    sink.items(root.foundation());
    sink.items(root.externs());
}

impl Scope<'_> {
    fn prelude(&self, sink: &mut dyn Sink) {
        let top_level =
            self.class(ClassId::ROOT).nested.iter().map(|it| self.class_trait(Some(it.class)));
        sink.items(quote! {
            /// The traits of this program, which have the methods of its handles.
            pub mod prelude {
                pub use super::{__methods::*, #(#top_level),*};
            }
        });
        sink.open(quote!(#[doc(hidden)] pub mod __methods));
        sink.items(quote!(
            pub use super::__tribe::{Handle as _, Inner as _};
        ));
        self.trait_imports(ClassId::ROOT, sink);
        sink.close();
        sink.items(quote!(
            pub use self::__methods::*;
        ));
    }

    /// What all handles rest on.
    fn foundation(&self) -> TokenStream {
        let (object, is_object) = (self.handle(None), self.class_trait(None));
        let (objects, files) = (self.core().class_set(None), self.core().files());
        let (ids, out) = (self.class_ids(None), self.core().out(quote!(inner)));
        let order = &self.api.program.surface.order[1..];
        let deep = order.iter().any(|&it| self.api.hierarchy[it].base.is_some()).then(|| {
            quote! {
                /// A handle deep in a chain of extensions, which has the traits of its base.
                #[doc(hidden)]
                pub trait __Deep: #is_object { type __Base; }
            }
        });
        quote! {
            /// Any object of this program.
            pub struct #object(__Root);
            /// Every handle of an object of this program.
            pub trait #is_object: __tribe::Handle<__Objects = __Objects> {}
            __impls!(#object = 0, #ids, #object, #is_object[]:);
            #deep
            use self::#is_object as __IsObject;
            use __tribe::{__private as __rt, __private::bridge as __bridge, Inner as __Inner};
            use __bridge::short::*;
            type __Objects = #objects;
            type __Root = __rt::Root<__Objects>;
            impl __bridge::Objects for __Objects {
                #[inline]
                fn out(inner: __rt::Obj<'_, Self>) -> __rt::Obj<'_, Self> { #out }
            }
            #[inline]
            fn __any(object: __rt::Ref<'_, __Objects>) -> __rt::Ref<'_, __Objects> { object }
            #[inline]
            fn __enter<T>(action: impl ::core::ops::FnOnce(&mut __rt::Cx) -> T) -> T {
                __rt::enter(#files, action)
            }
        }
    }
}
