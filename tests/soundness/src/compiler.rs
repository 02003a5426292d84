//! All that this crate uses of the compiler: its parser, its verdict and its output.

use tribe_transpile::for_tests::{self, Goal, Severity};
pub use tribe_transpile::for_tests::{RUNTIME, Symbol, ast, with_large_stack};

/// The name of every program, as run-time errors show it.
pub const FILE: &str = "random.tribe";

#[derive(Debug)]
pub struct Error {
    /// Counted from 0.
    pub line: usize,
    pub message: String,
}

pub fn parse(text: &str) -> Option<ast::Program> {
    let loaded = for_tests::parse(FILE, text);
    loaded.diagnostics.iter().all(|it| it.severity != Severity::Error).then_some(loaded.program)
}

pub fn check(text: &str) -> Vec<Error> {
    let outcome = for_tests::compile(FILE, text, Goal::Check);
    let errors = outcome.diagnostics.into_iter().filter(|it| it.severity == Severity::Error);
    errors
        .map(|error| Error {
            line: outcome.sources.line(error.primary.span) as usize - 1,
            message: format!("{}: {}", error.code, error.message),
        })
        .collect()
}

/// Rust items with a `main`.
pub fn executable(text: &str) -> Option<String> {
    for_tests::compile(FILE, text, Goal::Run).rust
}

/// Rust items with handles and traits.
pub fn interface(text: &str) -> Option<String> {
    for_tests::compile(FILE, text, Goal::Module).rust
}
