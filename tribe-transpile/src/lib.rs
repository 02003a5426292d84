//! The Tribe compiler: virtual classes and family polymorphism for Rust.
//!
//! This crate is the `tribe` command, and a library for build scripts and tools. As a library it
//! needs only the feature `build`:
//!
//! ```toml
//! [build-dependencies]
//! tribe-transpile = { version = "0.1", default-features = false, features = ["build"] }
//! ```
//!
//! [`build`] is the one call for `build.rs`. [`transpile`] and [`check`] write nothing.
#![forbid(unsafe_code)]
// The macro uses a part of each stage; the full build finds what nothing uses.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod diagnostics;
mod driver;
#[cfg(feature = "cli")]
mod editor;
mod emit;
#[doc(hidden)]
pub mod for_macro;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod for_tests;
#[cfg(feature = "cli")]
mod format;
mod index;
#[cfg(feature = "cli")]
mod inspect;
mod ir;
#[cfg(feature = "build")]
mod library;
#[cfg(feature = "cli")]
mod lsp;
mod plan;
mod source;
mod symbol;
mod syntax;
mod table;
mod types;

#[cfg(feature = "build")]
pub use library::{Error, Message, Output, build, check, transpile};
