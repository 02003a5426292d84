//! Runs the stages in order, for the command, the library and the macro alike.

#[cfg(feature = "cli")]
pub mod lines;
#[cfg(feature = "build")]
pub mod output;
#[cfg(feature = "build")]
mod print;
mod stack;
mod stages;
mod stand_ins;
#[cfg(feature = "build")]
pub mod text;

pub use stack::with_large_stack;
pub use stages::{Compiled, Goal, compile, merge_diagnostics};
pub use stand_ins::StandIns;
