//! Writes a planned program as Rust: one module, which holds the core that runs the program and
//! the Rust interface over it.

mod api;
mod body;
mod core;
mod names;
mod sink;
mod tables;

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};

use self::core::Core;
pub use self::sink::{Sink, Tokens};
use crate::source::{SourceMap, Span};
use crate::{ir, plan};

#[derive(Default)]
pub struct Options {
    /// The path of the runtime crate beside the output, if it is not `::tribe_rt`.
    pub runtime: Option<TokenStream>,
    /// The public module to put the items in.
    pub module: Option<TokenStream>,
    /// Whether to add a Rust `main` that runs the program's own and exits.
    pub main: bool,
    /// Whether to wrap what an `extern` becomes as `__tribe_at(FILE START END tokens)`.
    pub mark_spans: bool,
}

pub fn emit(program: &ir::Program, sources: &SourceMap, options: &Options, sink: &mut dyn Sink) {
    let plan = plan::plan(program);
    let core = Core::new(program, &plan, sources);
    let name = options
        .module
        .clone()
        .unwrap_or_else(|| private_name(program, sources, options).into_token_stream());
    let (visibility, exports) = match options.module {
        _ if program.surface.order.is_empty() => (quote!(), quote!()),
        Some(_) => (
            quote!(pub),
            quote!(#[allow(unused_imports, clippy::wildcard_imports)] use #name::__methods::*;),
        ),
        None => {
            let lints = quote!(unused_imports, unreachable_pub, ambiguous_glob_reexports);
            (quote!(), quote!(#[allow(#lints)] pub use #name::*;))
        }
    };
    sink.open(quote! {
        #[allow(unused, nonstandard_style, missing_docs, missing_debug_implementations)]
        #[allow(unreachable_pub, private_interfaces, unnameable_types, single_use_lifetimes)]
        #[allow(unused_qualifications, unused_results, unused_comparisons, rustdoc::all)]
        #[allow(unconditional_recursion, invalid_nan_comparisons, long_running_const_eval)]
        #[allow(trivial_numeric_casts, clippy::all, clippy::pedantic, clippy::nursery)]
        #[allow(clippy::restriction)]
        #visibility mod #name
    });
    api::emit(&core, options.mark_spans, sink);
    let main = options.main.then(|| core.at(quote!(__core::)).main()).flatten();
    sink.items(main.iter().map(|body| quote!(#[doc(hidden)] pub fn __main() { #body })).collect());
    sink.items(runtime(options));
    core.finish(&quote!(super::__tribe), sink);
    sink.close();
    sink.items(exports);
    sink.items(main.iter().map(|_| quote!(pub use #name::__main as main;)).collect());
}

/// Brings the runtime into the generated module as `__tribe`.
fn runtime(options: &Options) -> TokenStream {
    let Some(path) = &options.runtime else {
        return quote!(
            use ::tribe_rt as __tribe;
        );
    };
    match path.clone().into_iter().next() {
        Some(TokenTree::Ident(first)) if first == "self" || first == "super" => {
            let path = path.clone().into_iter().skip(if first == "self" { 3 } else { 0 });
            quote!(use super::#(#path)* as __tribe;)
        }
        // It may be a crate, or an item beside the output.
        Some(TokenTree::Ident(first)) if first != "crate" => {
            quote!(use super::*; use #path as __tribe;)
        }
        _ => quote!(use #path as __tribe;),
    }
}

/// A name that differs from that of any other program in the same Rust module. In a file it stays
/// the same for as long as the top-level names do.
fn private_name(program: &ir::Program, sources: &SourceMap, options: &Options) -> Ident {
    let Some(root) = program.surface.classes.get(ir::ClassId::ROOT) else {
        return format_ident!("__tribe_program");
    };
    let classes = root.nested.iter().map(|it| &program.classes[it.class].origin);
    let classes = classes.map(|origin| (origin.name.as_str(), origin.span));
    let members = root.members.iter().map(|it| (it.name.as_str(), it.signature.span));
    let types = root.types.iter().map(|(name, _)| (name.as_str(), Span::START));
    // FNV-1a, since the standard hasher may change and FxHash differs with the word size.
    let mut hash = 0x811c_9dc5_u32;
    for (name, span) in classes.chain(members).chain(types) {
        let line = if options.mark_spans { sources.line(span) } else { 0 };
        for byte in name.bytes().chain(line.to_le_bytes()) {
            hash = (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        }
    }
    format_ident!("__tribe_{}", format!("{hash:08x}"))
}
