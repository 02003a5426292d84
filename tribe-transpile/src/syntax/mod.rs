//! From text or Rust tokens to the untyped tree. [`load`] reads a whole program.

pub mod ast;
pub mod codes;
pub mod lex;
pub mod limits;
mod load;
mod parse;
#[cfg(test)]
mod tests;

pub use load::{Entry, Loaded, Settings, load};
