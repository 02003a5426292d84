//! The protocol's names for places: URIs for paths, and lines with UTF-16 columns for offsets.

use std::fs;
use std::path::{Component, Path, PathBuf};

use lsp_types::{Position, Range, Uri};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

use crate::source::{Span, Text};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~').remove(b':');

/// The one path of a file, which need not exist yet.
pub fn identity(path: &Path) -> PathBuf {
    let on_disk = path.ancestors().find_map(|it| Some((fs::canonicalize(it).ok()?, it)));
    let Some((mut identity, existing)) = on_disk else { return path.into() };
    for part in path.components().skip(existing.components().count()) {
        match part {
            Component::ParentDir => drop(identity.pop()),
            _ => identity.push(part),
        }
    }
    identity
}

/// A buffer that is no file, such as `untitled:1`, gets a relative path.
pub fn path_of(uri: &Uri) -> PathBuf {
    let Some(rest) = uri.as_str().strip_prefix("file:") else { return uri.as_str().into() };
    let rest = rest.strip_prefix("//localhost").or(rest.strip_prefix("//")).unwrap_or(rest);
    let path = percent_decode_str(rest).decode_utf8_lossy();
    let has_drive = cfg!(windows) && path.as_bytes().get(2) == Some(&b':');
    identity(Path::new(if has_drive { path.trim_start_matches('/') } else { &path }))
}

pub fn uri_of(path: &Path) -> Option<Uri> {
    let mut path = path.to_str()?.to_owned();
    if cfg!(windows) {
        path = format!("/{}", path.trim_start_matches(r"\\?\").replace('\\', "/"));
    }
    format!("file://{}", percent_encode(path.as_bytes(), ESCAPED)).parse().ok()
}

/// A position past the end of its line, or of the text, means that end.
pub fn offset(text: &Text, position: Position) -> usize {
    let line = text.line_range(position.line.saturating_add(1));
    let mut units = 0;
    let found = text.as_str()[line.clone()].char_indices().find(|(_, next)| {
        units += next.len_utf16();
        units > position.character as usize
    });
    found.map_or(line.end, |(at, _)| line.start + at)
}

pub fn position(text: &Text, offset: usize) -> Position {
    let offset = text.as_str().floor_char_boundary(offset);
    let line = text.line_of(offset as u32);
    let before = &text.as_str()[text.line_range(line).start..offset];
    Position { line: line - 1, character: before.encode_utf16().count() as u32 }
}

pub fn range(text: &Text, span: Span) -> Range {
    Range { start: position(text, span.start as usize), end: position(text, span.end as usize) }
}
