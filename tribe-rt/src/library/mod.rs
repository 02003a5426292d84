//! The language's library, in safe code over the heap: Java's arithmetic, strings, and the console.

mod console;
mod numbers;
mod sort;
mod strings;

pub use console::*;
pub use numbers::*;
pub use sort::merge_sort;
pub use strings::*;
