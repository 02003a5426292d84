//! A checked program that stays open for questions, whatever errors it has.

use crate::diagnostics::Report;
use crate::driver::merge_diagnostics;
use crate::source::{Loader, SourceMap};
use crate::syntax::{self, Entry, ast};
use crate::types::Types;
use crate::{check, table};

pub struct Analysis<'s, 'a> {
    pub program: &'a ast::Program,
    pub sources: &'a SourceMap,
    /// What `tribe check` reports.
    pub report: Report,
    /// Absent if the program asks for more classes than the limit.
    pub types: Option<&'s mut Types<'a>>,
    /// Braces were guessed or a file was cut short, so the classes may not be those that were meant.
    pub is_garbled: bool,
}

/// Checks a program and lends it to `ask`. Each stage borrows from the one before it, so the results
/// live on this stack frame. Call it on a large stack.
pub fn analyse<T>(entry: Entry, loader: &dyn Loader, ask: impl FnOnce(Analysis) -> T) -> T {
    let syntax::Loaded { program, sources, mut diagnostics, is_garbled, .. } =
        syntax::load(entry, loader);
    let (table, mut later) = table::build(&program);
    let mut checked = table.as_ref().map(check::check_for_editor);
    if let Some(checked) = &mut checked {
        later.append(&mut checked.diagnostics);
        check::check_rust_names(&program, &mut later);
    }
    if !is_garbled {
        merge_diagnostics(&mut diagnostics, later, &sources);
    }
    ask(Analysis {
        program: &program,
        sources: &sources,
        report: Report::new(diagnostics),
        types: checked.as_mut().map(check::Checked::types),
        is_garbled,
    })
}
