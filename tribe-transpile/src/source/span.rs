//! Places in source files.

crate::index::ids! {
    /// A source file, or the tokens of a macro call.
    FileId;
}

/// A range in one file. Only the source map knows what the offsets count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The start of the first file, for what is written nowhere, such as the root class.
    pub const START: Self = Self { file: FileId(0), start: 0, end: 0 };

    pub fn contains(self, other: Self) -> bool {
        self.file == other.file && self.start <= other.start && other.end <= self.end
    }

    /// From the start of this span to the end of a later one in the same file.
    pub fn to(self, last: Self) -> Self {
        Self { end: last.end.max(self.end), ..self }
    }
}
