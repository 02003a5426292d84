//! Errors and warnings as plain data. Each stage lists its own codes in its `codes.rs`.

mod diagnostic;

pub use diagnostic::{Code, Diagnostic, Label, Severity};
