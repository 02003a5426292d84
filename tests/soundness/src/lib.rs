//! Evidence that the checker is sound and the emitter faithful: a reference interpreter, random
//! programs and their near misses, and a search over Tribe's subtyping rules.
//! `docs/guarantees.md` describes the method.

pub mod campaign;
pub mod compiler;
pub mod figure8;
pub mod generator;
pub mod interpreter;
pub mod listing;
mod model;
mod mutator;
mod native;
