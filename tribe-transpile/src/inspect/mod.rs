//! Shows what a program leaves unwritten: implicit classes, the order of bodies, and which body wins.
//! It also holds the explanations of the error codes.

mod analysis;
pub mod class;
pub mod codes;
pub mod graph;
pub mod members;

pub use analysis::{Analysis, analyse};
