//! Errors and warnings as plain data. Each stage lists its own codes in its `codes.rs`.

mod diagnostic;
#[cfg(feature = "build")]
pub mod human;
#[cfg(feature = "cli")]
pub mod json;
pub mod plain;
mod report;

pub use diagnostic::{Code, Diagnostic, Label, Severity};
pub use report::Report;
