//! Assembles the core module: its functions, and then the types and tables that they used.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::core::{Core, Namer};
use super::{Sink, body};
use crate::index::Id;
use crate::ir::ClassMapId;
use crate::plan::Access;
use crate::plan::code::Role;

/// A class test compares with this many ranges at most, and otherwise looks the id up: in the bits
/// of a constant if the set spans few ids, or else in a table.
const MAX_COMPARED_RANGES: usize = 2;
const MAX_BITS: u32 = u64::BITS;

fn number(value: u32) -> Literal {
    Literal::u32_unsuffixed(value)
}

pub(super) fn range(&(first, last): &(u32, u32)) -> TokenStream {
    let [first, last] = [first, last].map(number);
    quote!(#first..=#last)
}

impl Core<'_> {
    /// The module `__core`. Call it after all else that names the core has been emitted.
    pub fn finish(&self, runtime: &TokenStream, sink: &mut dyn Sink) {
        let (namer, version) = (self.at(TokenStream::new()), env!("CARGO_PKG_VERSION"));
        sink.open(quote!(mod __core));
        sink.items(quote! {
            pub use #runtime::__private::{
                self as rt, Array, Cx, List, Loose, Map, Obj, Once, Part, Ref, Text,
            };
            const _: () = rt::require_version(#version);
        });
        for &id in &self.plan.reachable {
            if self.plan.functions[id].role != Role::Entry {
                sink.items(body::function(&namer, id));
            }
        }
        sink.items(self.layout(&namer));
        sink.items(self.tables());
        sink.close();
    }

    fn layout(&self, namer: &Namer) -> TokenStream {
        let mut cells: Vec<_> =
            self.plan.cells.entries().filter(|(_, cell)| cell.is_used).collect();
        cells.sort_by_key(|(_, cell)| cell.offset);
        let fields: TokenStream = (cells.into_iter())
            .map(|(id, cell)| {
                let (name, holders) = (namer.cell(id), namer.set(self.holders(id)));
                let (offset, kind) = (Literal::usize_unsuffixed(cell.offset), namer.kind(&cell.ty));
                match cell.access {
                    Access::Once | Access::Out => quote!(#name: #holders, #offset, Once<#kind>;),
                    Access::Plain | Access::Flagged(_) => quote!(#name: #holders, #offset, #kind;),
                }
            })
            .collect();
        let used = self.used.borrow();
        let sets = used.sets.iter().map(|(ids, name)| {
            let ranges = ids.0.iter().map(range);
            let has_table = ids.span() > MAX_BITS && ids.0.len() > MAX_COMPARED_RANGES;
            let span = has_table.then(|| number(ids.span()));
            quote!(#name = [#(#ranges),*] #span;)
        });
        let aliases = used.classes.values().filter_map(|(set, alias)| {
            let name = &used.sets[*set].1;
            (name != alias).then(|| quote!(pub type #alias = #name;))
        });
        let classes = number(self.plan.classes.instantiated);
        quote! {
            rt::layout! { Program: #classes; { #(#sets)* } { #fields } }
            #(#aliases)*
        }
    }

    fn tables(&self) -> TokenStream {
        let used = self.used.borrow();
        let externs = used.externs.iter().map(|(&id, name)| {
            if self.program.extern_types[id].rust.text.is_empty() {
                return quote!(pub type #name = rt::Extern<rt::Callback>;);
            }
            let rust = format_ident!("__Type{}", id.index());
            quote!(pub type #name = rt::Extern<super::__host::#rust>;)
        });
        let enums = used.enums.iter().map(|(&id, name)| {
            let constants = self.program.enums[id].constants.iter().map(|it| it.name.as_str());
            quote!(pub const #name: &[&str] = &[#(#constants),*];)
        });
        let maps = used.maps.iter().map(|(&id, name)| {
            let body = self.class_map(id);
            quote!(#[inline] pub fn #name(class: u32) -> u32 { #body })
        });
        let class_names = used.class_names.then(|| {
            let classes = &self.plan.classes;
            let names = classes.numbered.iter().map(|&class| match &classes.path(class)[..] {
                [] => "*".to_owned(),
                path => path.iter().map(|name| name.as_str()).collect::<Vec<_>>().join("."),
            });
            quote!(pub const CLASS_NAMES: &[&str] = &[#(#names),*];)
        });
        let files = &used.files;
        quote! {
            pub const FILES: rt::Files = &[#(#files),*];
            #(#externs)* #(#enums)* #class_names #(#maps)*
        }
    }

    /// A match with an arm for each run of ids that go to one id, or that move by one distance.
    fn class_map(&self, map: ClassMapId) -> TokenStream {
        let id = |class| self.plan.classes.id(class);
        let pairs = self.program.class_maps[map].iter();
        let mut pairs: Vec<_> = pairs.filter_map(|&(from, to)| id(from).zip(id(to))).collect();
        pairs.sort_unstable();
        let (mut arms, mut rest) = (Vec::new(), &pairs[..]);
        while let Some(&(first, to)) = rest.first() {
            let constant = rest.iter().take_while(|pair| pair.1 == to).count();
            let shifted = rest.iter().take_while(|pair| pair.1 + first == to + pair.0).count();
            let (run, after) = rest.split_at(constant.max(shifted));
            rest = after;
            let (from, last, target) = (number(first), number(run[run.len() - 1].0), number(to));
            let value =
                if shifted > constant { quote!(class - #from + #target) } else { quote!(#target) };
            if arms.is_empty() && rest.is_empty() {
                return value;
            }
            arms.push(match (rest.len(), run.len()) {
                (0, _) => quote!(_ => #value,),
                (_, 1) => quote!(#from => #value,),
                _ => quote!(#from..=#last => #value,),
            });
        }
        if arms.is_empty() { quote!(rt::unreachable()) } else { quote!(match class { #(#arms)* }) }
    }
}
