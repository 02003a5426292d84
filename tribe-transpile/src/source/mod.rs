//! Source files and places in them: how bytes become text, and where a span is.

mod decode;
mod loader;
mod map;
mod span;

pub use decode::{Encoding, Undecodable, decode};
pub use loader::{Disk, Loader, read_bounded};
pub use map::{Content, Position, SourceFile, SourceMap, Text};
pub use span::{FileId, Span};
