//! The files that the editor has open. To the compiler they stand in for those on disk.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use lsp_types::{TextDocumentContentChangeEvent, Uri};

use super::places;
use crate::source::{Disk, Loader, Text};
use crate::syntax::Entry;

pub struct Buffer {
    /// As the client spells it.
    pub uri: Uri,
    pub version: i32,
    pub text: Text,
    pub has_crlf: bool,
}

impl Buffer {
    pub fn new(uri: Uri, version: i32, text: &str) -> Self {
        let unified = text.replace("\r\n", "\n").replace('\r', "\n");
        Self { uri, version, text: Text::new(unified), has_crlf: text.contains("\r\n") }
    }

    pub fn changed(&self, version: i32, change: &TextDocumentContentChangeEvent) -> Self {
        let Some(range) = change.range else {
            return Self::new(self.uri.clone(), version, &change.text);
        };
        let [start, end] = [range.start, range.end].map(|it| places::offset(&self.text, it));
        let mut text = self.text.as_str().to_owned();
        text.replace_range(start..end.max(start), &change.text);
        Self { has_crlf: self.has_crlf, ..Self::new(self.uri.clone(), version, &text) }
    }
}

#[derive(Clone, Default)]
pub struct Buffers {
    pub open: BTreeMap<PathBuf, Rc<Buffer>>,
}

impl Buffers {
    pub fn entry(&self, path: &Path) -> Entry {
        Entry::File { path: path.into(), bytes: self.read(path).unwrap_or_default() }
    }

    pub fn uri(&self, path: &Path) -> Option<Uri> {
        self.open.get(path).map(|it| it.uri.clone()).or_else(|| places::uri_of(path))
    }
}

impl Loader for Buffers {
    fn identify(&self, path: &Path) -> io::Result<PathBuf> {
        let unsaved = || Some(places::identity(path)).filter(|it| self.open.contains_key(it));
        Disk.identify(path).or_else(|error| unsaved().ok_or(error))
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let Some(buffer) = self.open.get(path) else { return Disk.read(path) };
        // The client counts a byte-order mark as a column, so it stays, as a space to the lexer.
        let mark = if buffer.text.as_str().starts_with('\u{FEFF}') { "\u{FEFF}" } else { "" };
        Ok([mark, buffer.text.as_str()].concat().into())
    }
}
