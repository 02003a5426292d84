//! What Rust code holds: handles of objects, of functions and of extern values, and brands.
//! It is all safe code over the heap's roots.

mod brand;
pub mod bridge;
pub mod declare;
mod object;
mod values;

pub use brand::{Branded, brand};
pub use object::{AsHandle, Handle, Inner, Supertype};
pub use values::{Extern, Function};
