//! From an entry to diagnostics and Rust. Call it on a large stack.

use rustc_hash::FxHashSet;

use super::StandIns;
use crate::diagnostics::{Diagnostic, Report, Severity};
use crate::emit::{self, Sink};
use crate::source::{Loader, SourceMap, Span};
use crate::syntax::ast::{MemberKind, Program};
use crate::syntax::{self, Entry, Loaded, Settings, codes};
use crate::{check, ir, table};

/// What the Rust code is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// None is wanted, only the diagnostics that `Module` would give.
    Check,
    /// A program for `tribe run`: a `main`, and no Rust interface.
    Run,
    /// Items for a crate that depends on `tribe-rt`.
    Module,
    /// Items that share a file with the runtime, with a `main` if the program has one.
    Standalone,
    /// The expansion of `tribe!`.
    Macro,
}

pub struct Compiled<S> {
    pub sources: SourceMap,
    pub report: Report,
    /// Absent after errors, and for `Goal::Check`.
    pub rust: Option<S>,
    pub has_main: bool,
    /// Present for `Goal::Macro` after errors.
    pub stand_ins: Option<StandIns>,
}

pub fn compile<S: Sink>(entry: Entry, loader: &dyn Loader, goal: Goal, mut sink: S) -> Compiled<S> {
    let mut loaded = syntax::load(entry, loader);
    let has_main = has_main(&loaded.program);
    let mut later = Vec::new();
    let program = if loaded.is_garbled { None } else { lower(&loaded, goal, &mut later) };
    if loaded.diagnostics.is_empty() {
        later.extend(whole_program(&loaded.program, goal, has_main));
    }
    merge_diagnostics(&mut loaded.diagnostics, later, &loaded.sources);
    let report = Report::new(loaded.diagnostics);
    let rust = program.filter(|_| !report.has_errors()).map(|program| {
        emit::emit(
            &program,
            &loaded.sources,
            &options(&loaded.settings, goal, has_main),
            &mut sink,
        );
        sink
    });
    let stand_ins = (goal == Goal::Macro && rust.is_none())
        .then(|| StandIns::new(&loaded.program, &loaded.settings));
    Compiled { sources: loaded.sources, report, rust, has_main, stand_ins }
}

fn lower(loaded: &Loaded, goal: Goal, diagnostics: &mut Vec<Diagnostic>) -> Option<ir::Program> {
    let (table, errors) = table::build(&loaded.program);
    diagnostics.extend(errors);
    let table = table?;
    let mut checked = check::check(&table);
    diagnostics.append(&mut checked.diagnostics);
    if goal != Goal::Run {
        check::check_rust_names(&loaded.program, diagnostics);
    }
    let mut all = loaded.diagnostics.iter().chain(&*diagnostics);
    if goal == Goal::Check || all.any(|it| it.severity == Severity::Error) {
        return None;
    }
    Some(checked.lower(goal != Goal::Run))
}

fn options(Settings { module, runtime }: &Settings, goal: Goal, has_main: bool) -> emit::Options {
    let main = has_main && matches!(goal, Goal::Run | Goal::Standalone);
    // These two bring their own runtime.
    let runtime = runtime.as_ref().filter(|_| !matches!(goal, Goal::Run | Goal::Standalone));
    emit::Options {
        runtime: runtime.and_then(|path| path.text.parse().ok()),
        module: module.and_then(|name| name.name.as_str().parse().ok()),
        main,
        mark_spans: matches!(goal, Goal::Run | Goal::Macro),
    }
}

/// Adds the diagnostics of later stages to the parser's. What they say of a line that did not
/// parse is about the parser's guess, and is dropped.
pub fn merge_diagnostics(
    syntax: &mut Vec<Diagnostic>,
    later: Vec<Diagnostic>,
    sources: &SourceMap,
) {
    let line = |it: &Diagnostic| (it.primary.span.file, sources.line(it.primary.span));
    let broken: FxHashSet<_> = syntax.iter().map(line).collect();
    // A warning may be about a use that was lost with the broken code.
    let stands = |it: &Diagnostic| it.severity == Severity::Error && !broken.contains(&line(it));
    syntax.extend(later.into_iter().filter(|it| broken.is_empty() || stands(it)));
}

fn has_main(program: &Program) -> bool {
    program.files.iter().flat_map(|file| &file.members).any(|member| {
        matches!(&member.kind, MemberKind::Method(method) if method.name.name.as_str() == "main")
    })
}

fn whole_program(program: &Program, goal: Goal, has_main: bool) -> Option<Diagnostic> {
    let is_empty = program.files.iter().all(|file| file.members.is_empty());
    match goal {
        Goal::Run if !has_main => {
            let message = match is_empty {
                true => "the program is empty, so there is no `main` to run",
                false => "the program has no `main` to run",
            };
            let help = "add `void main() { .. }` at the top level, outside any class";
            Some(Diagnostic::error(codes::NO_MAIN, Span::START, message).help(help))
        }
        Goal::Check | Goal::Module | Goal::Standalone if is_empty => {
            let message = "the program is empty: it declares nothing";
            Some(Diagnostic::warning(codes::EMPTY_PROGRAM, Span::START, message))
        }
        _ => None,
    }
}
