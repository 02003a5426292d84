//! From text or Rust tokens to the untyped tree. [`load`] reads a whole program.

pub mod ast;
pub mod codes;
pub mod lex;
pub mod limits;
mod load;
mod parse;
pub mod roles;
#[cfg(test)]
mod tests;

pub use load::{Entry, Loaded, Settings, load, text_of};
pub use parse::token_roles;
