//! The [`tribe!`] macro: virtual classes inside a Rust crate.
//!
//! It only carries tokens between rustc and the compiler in `tribe-transpile`.
#![forbid(unsafe_code)]

mod input;
mod output;

use std::env;

use proc_macro::{Span, TokenStream};

/// Compiles the Tribe program between its braces to Rust items.
///
/// The crate also depends on `tribe-rt`, of the same version. `import "file.tribe";` adds a file,
/// relative to the folder of `Cargo.toml`. A first line `#![mod(name)]` puts the items in a module,
/// and `#![runtime(path)]` names the runtime crate if it is renamed.
#[proc_macro]
pub fn tribe(input: TokenStream) -> TokenStream {
    let (tokens, places) = input::flatten(input);
    let directory = env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default().into();
    let expansion = tribe_transpile::for_macro::expand(Span::call_site().file(), directory, tokens);
    output::items(&expansion, &places)
}
