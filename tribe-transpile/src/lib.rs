//! The Tribe compiler: virtual classes and family polymorphism for Rust.
#![forbid(unsafe_code)]

mod diagnostics;
mod index;
mod ir;
mod source;
mod symbol;
mod syntax;
