//! The diagnostics of each program in use, and which of them the client has been sent.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use lsp_types::{Diagnostic, PublishDiagnosticsParams, Uri};

use super::buffers::Buffers;
use super::convert::Files;
use crate::diagnostics::Report;

/// Every file of a program, with its diagnostics.
type Findings = BTreeMap<PathBuf, Vec<Diagnostic>>;

#[derive(Default)]
pub struct Publisher {
    /// By the first file of the program. Only those that are up to date.
    programs: BTreeMap<PathBuf, Findings>,
    sent: BTreeMap<PathBuf, PublishDiagnosticsParams>,
}

impl Publisher {
    pub fn knows(&self, root: &Path) -> bool {
        self.programs.contains_key(root)
    }

    pub fn record(&mut self, root: &Path, report: &Report, files: Files) {
        let paths = files.sources.files.ids().filter_map(|it| files.path(it));
        let mut findings: Findings = paths.map(|it| (it.into(), Vec::new())).collect();
        for it in &report.shown {
            let path = files.path(it.primary.span.file).unwrap_or(root);
            findings.entry(path.into()).or_default().push(files.diagnostic(it));
        }
        self.programs.insert(root.into(), findings);
    }

    /// Keeps a program that could not be checked from being tried again before the next change.
    pub fn give_up(&mut self, root: &Path, open: &Buffers) {
        let findings = open.open.keys().map(|it| (it.clone(), Vec::new()));
        self.programs.entry(root.into()).or_insert_with(|| findings.collect());
    }

    pub fn forget_programs_with(&mut self, file: &Path) {
        self.programs.retain(|_, findings| !findings.contains_key(file));
    }

    pub fn forget_all(&mut self) {
        self.programs.clear();
    }

    /// What the client does not have yet. Each version of a buffer gets an answer.
    pub fn news(
        &mut self,
        roots: &BTreeSet<PathBuf>,
        buffers: &Buffers,
    ) -> Vec<PublishDiagnosticsParams> {
        self.programs.retain(|root, _| roots.contains(root));
        let known = self.sent.keys().chain(buffers.open.keys());
        let mut now: Findings = known.map(|it| (it.clone(), Vec::new())).collect();
        for (path, diagnostics) in self.programs.values().flatten() {
            for it in diagnostics {
                let all = now.entry(path.clone()).or_default();
                if !all.contains(it) {
                    all.push(it.clone());
                }
            }
        }
        let mut news = Vec::new();
        for (path, diagnostics) in now {
            let (buffer, sent) = (buffers.open.get(&path), self.sent.remove(&path));
            let earlier: Option<Uri> = sent.as_ref().map(|it| it.uri.clone());
            let uri = buffer.map(|it| it.uri.clone()).or(earlier).or_else(|| buffers.uri(&path));
            let Some(uri) = uri else { continue };
            let params =
                PublishDiagnosticsParams { uri, diagnostics, version: buffer.map(|it| it.version) };
            if sent.as_ref() != Some(&params) {
                news.push(params.clone());
            }
            if buffer.is_some() || !params.diagnostics.is_empty() {
                self.sent.insert(path, params);
            }
        }
        news
    }
}
