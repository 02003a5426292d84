//! `tribe explain`: what a class is made of, or what an error code means.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::console::{self, Format};
use super::{Failure, Outcome, input};
use crate::inspect::{analyse, class, codes};
use crate::source::{Disk, SourceMap};
use crate::types::Types;

#[derive(Args)]
#[command(
    override_usage = "tribe explain FILE CLASS\n       tribe explain CODE\n       tribe explain --list",
    after_help = "\
Examples:
  tribe explain shapes.tribe Full.Circle   The bodies and members of a class
  tribe explain T0301                      An error, with a wrong and a right program"
)]
pub(super) struct Arguments {
    /// The program's first file (- for standard input), or an error code
    #[arg(value_name = "FILE|CODE", value_hint = ValueHint::FilePath, required_unless_present = "list")]
    subject: Option<PathBuf>,
    /// A class or package by its full name, such as Full.Circle; it may be implicit
    class: Option<String>,
    /// List all error codes
    #[arg(long, conflicts_with = "subject")]
    list: bool,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    match (&arguments.subject, &arguments.class) {
        (None, _) => console::output(codes::list().as_bytes()),
        (Some(code), None) => explain_code(&code.to_string_lossy()),
        (Some(file), Some(name)) => describe(file, |types, sources| {
            let classes = class::find(types.table, name)?.into_iter();
            Ok(classes.map(|it| class::explain(types, sources, it)).collect::<Vec<_>>().join("\n"))
        }),
    }
}

fn explain_code(word: &str) -> Outcome {
    let message = match codes::number(word).map(codes::explain) {
        Some(Some(text)) => return console::output(text.as_bytes()),
        Some(None) => format!("there is no error code `{word}`; `tribe explain --list` lists them"),
        None => format!(
            "`{word}` is not an error code such as `T0301`; if it is a file, name a class after it"
        ),
    };
    Err(Failure::Other(message))
}

/// Prints a text about a program. It does so after errors too, which the text may help to mend.
pub(super) fn describe(
    file: &Path,
    text: impl FnOnce(&mut Types, &SourceMap) -> Result<String, String>,
) -> Outcome {
    analyse(input::entry(file)?, &Disk, |analysis| {
        let verdict = console::report(&analysis.report, analysis.sources, Format::Human);
        let Some(types) = analysis.types.filter(|_| !analysis.is_garbled) else { return verdict };
        match text(types, analysis.sources) {
            Ok(text) => console::output(text.as_bytes())?,
            Err(message) if verdict.is_err() => console::error(&message),
            Err(message) => return Err(Failure::Other(message)),
        }
        verdict
    })
}
