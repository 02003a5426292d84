//! `tribe fmt`: lays out files in place. One with syntax errors is left as it is.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

use clap::{Args, ValueHint};

use super::console::{self, Format};
use super::input::{self, is_standard_stream};
use super::{Failure, Outcome};
use crate::diagnostics::{Diagnostic, Report};
use crate::driver::output;
use crate::format::format;
use crate::source::{Content, FileId, SourceFile, SourceMap, Text};
use crate::syntax::text_of;

#[derive(Args)]
#[command(after_help = "\
Examples:
  tribe fmt shapes.tribe
  tribe fmt --check src examples
  tribe fmt - < shapes.tribe")]
pub(super) struct Arguments {
    /// Files, folders to search for .tribe files, or - for standard input and output
    #[arg(default_value = ".", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// Change nothing; list the files that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
    /// How syntax errors are written to standard error
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub(super) fn run(arguments: &Arguments) -> Outcome<ExitCode> {
    let mut files = Vec::new();
    for path in &arguments.paths {
        if path.is_dir() && !is_standard_stream(path) {
            search(path, &mut files).map_err(|error| cannot("search", path, &error))?;
        } else {
            files.push(path.clone());
        }
    }
    if files.is_empty() {
        console::warning("there is no .tribe file to format");
    }
    let statuses = files.iter().map(|file| match format_file(file, arguments) {
        Ok(()) => 0,
        Err(failure) => failure.show(),
    });
    Ok(statuses.max().unwrap_or(0).into())
}

fn cannot(action: &str, path: &Path, error: &io::Error) -> Failure {
    Failure::Other(format!("cannot {action} `{}`: {}", path.display(), console::cause(error)))
}

/// Links, hidden folders and cargo's `target` are not followed.
fn search(folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    let mut entries = fs::read_dir(folder)?.collect::<Result<Vec<_>, _>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let (name, kind) = (entry.file_name(), entry.file_type()?);
        if kind.is_dir() && name != "target" && !name.to_string_lossy().starts_with('.') {
            search(&entry.path(), files)?;
        } else if kind.is_file() && entry.path().extension().is_some_and(|it| it == "tribe") {
            files.push(entry.path());
        }
    }
    Ok(())
}

fn format_file(path: &Path, arguments: &Arguments) -> Outcome {
    let name = input::name(path).display().to_string();
    let refuse = |text: String, errors: Vec<Diagnostic>| {
        let mut sources = SourceMap::default();
        let content = Content::Text(Text::new(text));
        sources.files.push(SourceFile {
            name: name.clone(),
            path: None,
            imported_at: None,
            content,
        });
        console::report(&Report::new(errors), &sources, arguments.format)
    };
    let old = input::read(path)?;
    let new = match text_of(&old, FileId(0)) {
        Ok((text, encoding)) => match format(&text) {
            Ok(formatted) => encoding.encode(&formatted),
            Err(errors) => return refuse(text, errors),
        },
        Err((text, error)) => return refuse(text, vec![*error]),
    };
    match (arguments.check, is_standard_stream(path)) {
        (false, true) => console::output(&new),
        _ if new == old => Ok(()),
        (true, _) => console::output(format!("{name}\n").as_bytes()).and(Err(Failure::Program)),
        (false, false) => {
            output::replace(path, &new).map_err(|error| cannot("write", path, &error))
        }
    }
}
