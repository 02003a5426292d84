//! The program that a subcommand is given: a file, or `-` for standard input.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::console::{self, Format};
use super::{Failure, Outcome};
use crate::driver::{self, Compiled, Goal};
use crate::emit::Sink;
use crate::source::{Disk, read_bounded};
use crate::syntax::Entry;

#[derive(Args)]
pub(super) struct Input {
    /// The program's first file, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// How errors and warnings are written to standard error
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

impl Input {
    /// Compiles the program and shows its diagnostics.
    pub fn compile<S: Sink>(&self, goal: Goal, sink: S) -> Outcome<Compiled<S>> {
        let compiled = driver::compile(entry(&self.file)?, &Disk, goal, sink);
        console::report(&compiled.report, &compiled.sources, self.format)?;
        Ok(compiled)
    }
}

pub(super) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The name of a file in messages.
pub(super) fn name(path: &Path) -> &Path {
    if is_standard_stream(path) { Path::new("<stdin>") } else { path }
}

pub(super) fn read(path: &Path) -> Outcome<Vec<u8>> {
    let bytes = match is_standard_stream(path) {
        true => read_bounded(io::stdin()),
        false => File::open(path).and_then(read_bounded),
    };
    bytes.map_err(|error| {
        let mut message =
            format!("cannot read `{}`: {}", name(path).display(), console::cause(&error));
        let complete = path.with_extension("tribe");
        if error.kind() == io::ErrorKind::NotFound && complete.is_file() {
            message += &format!("; did you mean `{}`?", complete.display());
        }
        Failure::Other(message)
    })
}

pub(super) fn entry(path: &Path) -> Outcome<Entry> {
    Ok(Entry::File { bytes: read(path)?, path: name(path).into() })
}
