//! The files of one program, and the line and column of each span.
//! A span counts bytes in a text file and tokens in a macro call.

use std::ops::Range;
use std::path::PathBuf;

use super::{FileId, Span};
use crate::index::IndexVec;

/// A line and a column, both from 1. The column counts Unicode scalars, as rustc's does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// Decoded text whose lines all end in `\n`.
#[derive(Debug)]
pub struct Text {
    text: String,
    line_starts: Vec<u32>,
}

impl Text {
    pub fn new(text: String) -> Self {
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        Self { line_starts: std::iter::once(0).chain(breaks).collect(), text }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The line, from 1, that holds a byte.
    pub fn line_of(&self, offset: u32) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32
    }

    /// The bytes of a line, without its break. Empty past the last line.
    pub fn line_range(&self, line: u32) -> Range<usize> {
        let start_of = |line: u32| self.line_starts.get(line as usize).map(|&at| at as usize);
        let start = start_of(line.saturating_sub(1)).unwrap_or(self.text.len());
        start..start_of(line).map_or(self.text.len(), |next| next.saturating_sub(1))
    }

    pub fn position(&self, offset: u32) -> Position {
        let line = self.line_of(offset);
        let end = self.text.floor_char_boundary(offset as usize);
        let column = self.text[self.line_range(line).start..end].chars().count() as u32 + 1;
        Position { line, column }
    }
}

#[derive(Debug)]
pub enum Content {
    Text(Text),
    /// Where each token of a macro call starts in its Rust file.
    Tokens(Vec<Position>),
}

#[derive(Debug)]
pub struct SourceFile {
    /// The name that messages show.
    pub name: String,
    /// What the loader calls the file. Standard input and macro calls have no such path.
    pub path: Option<PathBuf>,
    /// The import that first named the file.
    pub imported_at: Option<Span>,
    pub content: Content,
}

impl SourceFile {
    pub fn text(&self) -> Option<&Text> {
        match &self.content {
            Content::Text(text) => Some(text),
            Content::Tokens(_) => None,
        }
    }

    pub fn position(&self, offset: u32) -> Position {
        match &self.content {
            Content::Text(text) => text.position(offset),
            Content::Tokens(positions) => {
                let token = positions.get(offset as usize).or(positions.last());
                token.copied().unwrap_or(Position { line: 1, column: 1 })
            }
        }
    }
}

#[derive(Debug, Default)]
pub struct SourceMap {
    pub files: IndexVec<FileId, SourceFile>,
}

impl SourceMap {
    pub fn name(&self, span: Span) -> &str {
        &self.files[span.file].name
    }

    /// The line where a span starts. Unlike `position`, it does not read the line.
    pub fn line(&self, span: Span) -> u32 {
        let file = &self.files[span.file];
        file.text().map_or_else(|| file.position(span.start).line, |text| text.line_of(span.start))
    }

    pub fn position(&self, span: Span) -> Position {
        self.files[span.file].position(span.start)
    }
}
