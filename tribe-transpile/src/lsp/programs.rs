//! Which programs a file is part of. A file need not import what it uses, if another file imports
//! both, so it is checked from the outermost file that leads to it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::buffers::Buffers;
use super::places::identity;
use crate::source::{FileId, Loader, decode};
use crate::syntax::lex::{Kind, Value, lex_text};
use crate::syntax::limits;

/// How many folder entries one search reads, so that a home folder as the workspace stays quick.
const ENTRIES: usize = 20_000;
/// How many programs one file is looked up in.
const PROGRAMS: usize = 16;

struct Imports {
    /// When the file was saved; `None` for a buffer.
    saved: Option<SystemTime>,
    files: Vec<PathBuf>,
}

pub struct Programs {
    workspace: Vec<PathBuf>,
    imports: BTreeMap<PathBuf, Imports>,
}

impl Programs {
    pub fn new(workspace: Vec<PathBuf>) -> Self {
        Self { workspace, imports: BTreeMap::new() }
    }

    /// Finds the Tribe files in the workspace, beside each buffer and in the folder above it.
    pub fn search(&mut self, buffers: &Buffers) {
        let near = buffers.open.keys().flat_map(|it| it.ancestors().skip(1).take(2));
        let near: BTreeSet<&Path> = near.filter(|it| it.is_absolute()).collect();
        let mut folders: VecDeque<(PathBuf, bool)> =
            near.into_iter().map(|it| (it.into(), false)).collect();
        folders.extend(self.workspace.iter().map(|it| (it.clone(), true)));
        let mut found: BTreeSet<PathBuf> = buffers.open.keys().cloned().collect();
        let mut room = ENTRIES;
        while let Some((folder, is_deep)) = folders.pop_front() {
            for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(room) {
                room -= 1;
                let (path, name) = (entry.path(), entry.file_name());
                let is_source = !name.as_encoded_bytes().starts_with(b".")
                    && name != "target"
                    && name != "node_modules";
                if path.extension().is_some_and(|it| it == "tribe") {
                    found.insert(identity(&path));
                } else if is_deep && is_source && entry.file_type().is_ok_and(|it| it.is_dir()) {
                    folders.push_back((path, true));
                }
            }
        }
        self.imports.retain(|path, _| found.contains(path));
        found.iter().for_each(|path| self.update(path, buffers));
    }

    /// Reads the imports of a file that may have changed.
    pub fn update(&mut self, path: &Path, buffers: &Buffers) {
        let is_open = buffers.open.contains_key(path);
        let saved = fs::metadata(path).and_then(|it| it.modified()).ok().filter(|_| !is_open);
        if saved.is_none() || self.imports.get(path).is_none_or(|it| it.saved != saved) {
            let files = imports(path, &buffers.read(path).unwrap_or_default());
            self.imports.insert(path.into(), Imports { saved, files });
        }
    }

    /// The first files of the programs that hold a file; never none. The one to check it in comes
    /// first: one that is open, or else the one with the most files.
    pub fn roots(&self, file: &Path, buffers: &Buffers) -> Vec<PathBuf> {
        let mut importers: BTreeMap<&Path, Vec<&Path>> = BTreeMap::new();
        for (importer, imports) in &self.imports {
            imports.files.iter().for_each(|it| importers.entry(it).or_default().push(importer));
        }
        let above = reachable(file, |it| importers.get(it).cloned().unwrap_or_default());
        let imported = |path: &Path| {
            let files = self.imports.get(path).into_iter().flat_map(|it| &it.files);
            files.map(PathBuf::as_path).collect()
        };
        let mut programs: Vec<_> =
            above.into_iter().map(|it| (it, reachable(it, imported))).collect();
        programs.sort_by_key(|(root, files)| (Reverse(files.len()), *root));
        // What a larger program imports is no program of its own.
        let mut covered = BTreeSet::new();
        programs.retain(|(root, files)| {
            let is_outermost = !covered.contains(root);
            covered.extend(files.iter().copied());
            is_outermost
        });
        programs.sort_by_key(|(root, _)| !buffers.open.contains_key(*root));
        programs.into_iter().take(PROGRAMS).map(|(root, _)| root.into()).collect()
    }
}

fn reachable<'a>(start: &'a Path, next: impl Fn(&Path) -> Vec<&'a Path>) -> BTreeSet<&'a Path> {
    let (mut found, mut pending) = (BTreeSet::from([start]), vec![start]);
    while let Some(path) = pending.pop() {
        pending.extend(next(path).into_iter().filter(|it| found.insert(it)));
    }
    found
}

fn imports(path: &Path, bytes: &[u8]) -> Vec<PathBuf> {
    let text = decode(bytes).map(|it| it.0).unwrap_or_default();
    if !text.contains("import") {
        return Vec::new();
    }
    let list = lex_text(&text, FileId(0), limits::TOKENS);
    let folder = path.parent().unwrap_or(path);
    let named = list.tokens.windows(2).filter_map(|pair| match pair[1].kind {
        Kind::Literal(id) if pair[0].kind.is("import") => match &list.literals[id] {
            Value::String(name) => Some(identity(&folder.join(name))),
            _ => None,
        },
        _ => None,
    });
    named.collect()
}
