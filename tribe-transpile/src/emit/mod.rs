//! Writes a planned program as Rust: one private module, which holds the core that runs the
//! program and the Rust interface over it.

mod body;
mod core;
mod names;
mod tables;

use proc_macro2::TokenStream;
use quote::quote;

use self::core::Core;
use crate::source::SourceMap;
use crate::{ir, plan};

pub struct Options {
    /// The path of the runtime crate, as the generated modules can name it.
    pub runtime: TokenStream,
    /// Whether to add a Rust `main` that runs the program's own and exits.
    pub main: bool,
}

pub fn emit(program: &ir::Program, sources: &SourceMap, options: &Options) -> TokenStream {
    let plan = plan::plan(program);
    let core = Core::new(program, &plan, sources);
    let main = options.main.then(|| core.at(quote!(__core::)).main()).flatten();
    let export = main.as_ref().map(|_| {
        quote!(
            pub use self::__tribe_program::main;
        )
    });
    let main = main.map(|body| quote!(pub fn main() { #body }));
    let core = core.finish(&options.runtime);
    quote! {
        mod __tribe_program { #main #core }
        #export
    }
}
