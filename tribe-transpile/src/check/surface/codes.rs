//! The codes of errors in the Rust interface: T0700 to T0799.

use crate::diagnostics::Code;

/// Two public names of one body are the same in Rust.
pub const SAME_RUST_NAME: Code = Code(700);
/// Rust supplies a value to an `extern` whose type makes a claim that cannot be tested.
pub const UNTESTABLE_EXTERN: Code = Code(701);
