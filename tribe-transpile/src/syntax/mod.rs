//! From text or Rust tokens to the untyped tree.

pub mod ast;
