//! The compiler on one text, for this project's own tests and fuzzer. No promise covers it.
//! Everything runs on the caller's thread: wrap the whole test in [`with_large_stack`].

use std::path::Path;

pub use crate::diagnostics::{Code, Diagnostic, Label, Severity};
use crate::driver::lines::Lines;
use crate::driver::{Compiled, compile as compile_entry, text};
pub use crate::driver::{Goal, with_large_stack};
use crate::emit::Tokens;
pub use crate::format::format;
use crate::source::Disk;
pub use crate::source::{FileId, Position, SourceMap, Span};
pub use crate::symbol::Symbol;
use crate::syntax::Entry;
pub use crate::syntax::{Loaded, ast, limits};

/// The whole of `tribe-rt` as one file.
pub const RUNTIME: &str = text::RUNTIME;

fn entry(path: &Path, source: &[u8]) -> Entry {
    Entry::File { path: path.into(), bytes: source.into() }
}

/// The tree of a text. `path` is its name and the base of its imports.
pub fn parse(path: impl AsRef<Path>, source: impl AsRef<[u8]>) -> Loaded {
    crate::syntax::load(entry(path.as_ref(), source.as_ref()), &Disk)
}

pub struct Outcome {
    pub sources: SourceMap,
    /// In source order.
    pub diagnostics: Vec<Diagnostic>,
    /// Items that name the runtime `::tribe_rt`, as the command writes them. Absent after errors.
    pub rust: Option<String>,
}

impl Outcome {
    /// The diagnostics in the `human` format.
    pub fn rendered(&self) -> String {
        let renderer = annotate_snippets::Renderer::plain();
        let render =
            |it| crate::diagnostics::human::diagnostic(it, &self.sources, &renderer) + "\n\n";
        self.diagnostics.iter().map(render).collect()
    }
}

pub fn compile(path: impl AsRef<Path>, source: impl AsRef<[u8]>, goal: Goal) -> Outcome {
    let entry = entry(path.as_ref(), source.as_ref());
    match goal {
        Goal::Module | Goal::Standalone => {
            outcome(compile_entry(entry, &Disk, goal, text::Printer::default()), |it| it.text)
        }
        Goal::Check | Goal::Run | Goal::Macro => {
            let compiled = compile_entry(entry, &Disk, goal, Tokens::default());
            outcome(compiled, |it| Lines::new(it.tokens).text)
        }
    }
}

fn outcome<S>(compiled: Compiled<S>, text: impl FnOnce(S) -> String) -> Outcome {
    let rust = compiled.rust.map(text);
    Outcome { sources: compiled.sources, diagnostics: compiled.report.shown, rust }
}
