//! Reads a whole program: the entry, then each file that it imports, once.

use std::collections::VecDeque;
use std::io;
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashSet;

use super::ast::{Ident, Import, Program, RustPath};
use super::lex::{RustToken, TokenList, lex_rust_tokens, lex_text};
use super::{codes, limits, parse};
use crate::diagnostics::Diagnostic;
use crate::source::{
    Content, Encoding, FileId, Loader, Position, SourceFile, SourceMap, Span, Text, Undecodable,
    decode,
};

/// Where a program starts.
pub enum Entry {
    /// The bytes of a file. The path is the name in messages and the base of imports;
    /// the file need not exist.
    File { path: PathBuf, bytes: Vec<u8> },
    /// A macro call in the Rust file `name`, whose imports are relative to `directory`.
    Macro { name: String, directory: PathBuf, tokens: Vec<RustToken> },
}

/// The `#![..]` lines at the top of the entry.
#[derive(Debug, Default)]
pub struct Settings {
    /// `#![mod(name)]`
    pub module: Option<Ident>,
    /// `#![runtime(path)]`
    pub runtime: Option<RustPath>,
}

#[derive(Debug, Default)]
pub struct Loaded {
    pub program: Program,
    pub settings: Settings,
    pub sources: SourceMap,
    pub diagnostics: Vec<Diagnostic>,
    /// A file was cut short or its braces were guessed, so errors found in the tree would mislead.
    pub is_garbled: bool,
}

pub fn load(entry: Entry, loader: &dyn Loader) -> Loaded {
    let mut reader = Reader {
        loader,
        loaded: Loaded::default(),
        base: PathBuf::new(),
        seen: FxHashSet::default(),
        pending: VecDeque::new(),
        token_budget: limits::TOKENS,
        has_given_up: false,
    };
    match entry {
        Entry::File { path, bytes } => {
            let identity = loader.identify(&path).ok();
            reader.seen.extend(identity.clone());
            reader.add_file(&path, identity, None, &bytes);
        }
        Entry::Macro { name, directory, tokens } => {
            reader.base = directory;
            let positions = tokens.iter().map(|at| Position { line: at.line, column: at.column });
            let content = Content::Tokens(positions.collect());
            let file = SourceFile { name, path: None, imported_at: None, content };
            let id = reader.loaded.sources.files.push(file);
            reader.parse(id, lex_rust_tokens(&tokens, id, limits::TOKENS), Path::new(""));
        }
    }
    while let Some((path, span)) = reader.pending.pop_front() {
        if reader.has_given_up || reader.loaded.diagnostics.len() >= limits::SYNTAX_ERRORS {
            reader.loaded.is_garbled = true;
            break;
        }
        if let Err(error) = reader.import(&path, span) {
            reader.loaded.program.is_partial = true;
            reader.loaded.diagnostics.push(reader.unreadable(&path, span, &error));
        }
    }
    reader.loaded
}

struct Reader<'a> {
    loader: &'a dyn Loader,
    loaded: Loaded,
    /// What paths are relative to. It is no part of their names, which end up in generated code.
    base: PathBuf,
    seen: FxHashSet<PathBuf>,
    pending: VecDeque<(PathBuf, Span)>,
    token_budget: usize,
    has_given_up: bool,
}

impl Reader<'_> {
    fn import(&mut self, path: &Path, span: Span) -> io::Result<()> {
        let identity = self.loader.identify(&self.base.join(path))?;
        if self.seen.insert(identity.clone()) {
            let bytes = self.loader.read(&identity)?;
            self.add_file(path, Some(identity), Some(span), &bytes);
        }
        Ok(())
    }

    fn add_file(
        &mut self,
        path: &Path,
        identity: Option<PathBuf>,
        imported_at: Option<Span>,
        bytes: &[u8],
    ) {
        let id = self.loaded.sources.files.next_id();
        let name = if id == FileId(0) { path.into() } else { tidy(path) }.display().to_string();
        let text = match text_of(bytes, id) {
            Ok((text, _)) => {
                let tokens = lex_text(&text, id, self.token_budget);
                self.parse(id, tokens, path.parent().unwrap_or(Path::new("")));
                text
            }
            Err((text, error)) => {
                self.loaded.diagnostics.push(*error);
                self.loaded.is_garbled = true;
                text
            }
        };
        let content = Content::Text(Text::new(text));
        self.loaded.sources.files.push(SourceFile { name, path: identity, imported_at, content });
    }

    fn parse(&mut self, id: FileId, mut tokens: TokenList, directory: &Path) {
        self.token_budget = self.token_budget.saturating_sub(tokens.tokens.len() - 1);
        self.loaded.diagnostics.append(&mut tokens.diagnostics);
        let parsed = parse::parse_file(id, &tokens);
        self.has_given_up |= tokens.is_abandoned || parsed.is_abandoned;
        self.loaded.is_garbled |= self.has_given_up || tokens.is_unbalanced;
        self.loaded.program.is_partial |= parsed.has_lost_import;
        self.loaded.diagnostics.extend(parsed.diagnostics);
        if id == FileId(0) {
            self.loaded.settings = parsed.settings;
        }
        let imports = parsed.file.imports.iter();
        self.pending.extend(imports.map(|Import { path, span }| (directory.join(path), *span)));
        self.loaded.program.files.push(parsed.file);
    }

    fn unreadable(&self, path: &Path, span: Span, error: &io::Error) -> Diagnostic {
        let is_missing = error.kind() == io::ErrorKind::NotFound;
        let cause = if is_missing { "there is no such file".into() } else { error.to_string() };
        let message = format!("cannot import `{}`: {cause}", tidy(path).display());
        let error = Diagnostic::error(codes::UNREADABLE_IMPORT, span, message);
        if !is_missing {
            error
        } else if self.loader.identify(&self.base.join(path).with_extension("tribe")).is_ok() {
            error.help("write the whole file name, with `.tribe`")
        } else if self.loaded.sources.files[span.file].text().is_none() {
            error.help("in a macro, the path is relative to the folder of `Cargo.toml`")
        } else {
            error.help("the path is relative to the folder of the importing file")
        }
    }
}

/// The text of a file and how it was saved, or the error with as much text as shows its place.
pub fn text_of(
    bytes: &[u8],
    file: FileId,
) -> Result<(String, Encoding), (String, Box<Diagnostic>)> {
    if bytes.len() > limits::FILE_BYTES {
        let message = format!("the file is larger than {} MiB", limits::FILE_BYTES >> 20);
        let error = Diagnostic::error(codes::TOO_LARGE, Span { file, start: 0, end: 0 }, message)
            .help("split it, and join the parts with `import`");
        return Err((String::new(), Box::new(error)));
    }
    decode(bytes).map_err(|Undecodable { text, offset, byte }| {
        let end = offset + char::REPLACEMENT_CHARACTER.len_utf8();
        let message = match byte {
            Some(byte) => format!(
                "the file is not UTF-8: byte 0x{byte:02X} suggests a legacy code page such as \
                 Windows-1252"
            ),
            None => "the file starts as UTF-16 or UTF-32, but is damaged here".into(),
        };
        let span = Span { file, start: offset as u32, end: end as u32 };
        let error = Diagnostic::error(codes::NOT_UNICODE, span, message);
        (text, Box::new(error.help("save the file with the encoding UTF-8")))
    })
}

/// The path without `.` and `folder/..`, for showing only: a link can make it another file.
fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if tidy.file_name().is_some() => drop(tidy.pop()),
            _ => tidy.push(part),
        }
    }
    tidy
}
