//! The `tribe!` macro.
