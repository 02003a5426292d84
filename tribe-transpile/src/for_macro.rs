//! What `tribe-macro` calls. No promise covers it: that crate pins this one exactly.
//! Only plain data crosses, because rustc's tokens cannot leave rustc's thread.

use std::ops::Range;
use std::path::PathBuf;

use crate::diagnostics::{Severity, plain};
pub use crate::driver::StandIns;
use crate::driver::{Compiled, Goal, compile, with_large_stack};
use crate::emit::Tokens;
use crate::source::{Disk, SourceMap, Span};
use crate::syntax::Entry;
pub use crate::syntax::lex::{RustToken, RustTokenKind};

pub struct Expansion {
    /// The items, or after errors the names that they would have had.
    pub rust: Option<String>,
    pub stand_ins: Option<StandIns>,
    pub remarks: Vec<Remark>,
    /// The imported files, whose changes must cause a rebuild.
    pub imports: Vec<PathBuf>,
    /// For each file but the call itself, the tokens of the `import` that leads to it.
    pub import_tokens: Vec<Range<usize>>,
}

/// An error or a warning on some tokens of the call.
pub struct Remark {
    pub is_error: bool,
    pub text: String,
    pub tokens: Range<usize>,
}

/// Compiles the tokens of a call in the Rust file `name`, in the crate at `directory`.
pub fn expand(name: String, directory: PathBuf, tokens: Vec<RustToken>) -> Expansion {
    // proc-macro2 finds no compiler on this thread, and uses its own tokens from then on.
    with_large_stack(|| {
        let entry = Entry::Macro { name, directory, tokens };
        let Compiled { sources, report, rust, stand_ins, .. } =
            compile(entry, &Disk, Goal::Macro, Tokens::default());
        let remarks = report.shown.iter().map(|diagnostic| Remark {
            is_error: diagnostic.severity == Severity::Error,
            text: plain::for_rustc(diagnostic, &sources),
            tokens: in_call(diagnostic.primary.span, &sources),
        });
        let imports = sources.files.iter().filter_map(|file| file.imported_at);
        Expansion {
            rust: rust.map(|rust| rust.tokens.to_string()),
            stand_ins,
            remarks: remarks.collect(),
            imports: sources.files.iter().filter_map(|file| file.path.clone()).collect(),
            import_tokens: imports.map(|import| in_call(import, &sources)).collect(),
        }
    })
}

/// The tokens of a span, or of the `import` through which its file came.
fn in_call(mut span: Span, sources: &SourceMap) -> Range<usize> {
    while let Some(import) = sources.files[span.file].imported_at {
        span = import;
    }
    span.start as usize..span.end as usize
}
