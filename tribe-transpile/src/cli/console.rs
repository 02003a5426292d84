//! Standard output and standard error. Colour is for terminals only, and a reader that has gone
//! away is no error.

use std::io::{self, Write};

use annotate_snippets::{Group, Level, Renderer};
use anstream::{AutoStream, ColorChoice};
use clap::ValueEnum;

use super::{Failure, Outcome};
use crate::diagnostics::{Report, human, json, plain};
use crate::source::SourceMap;

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    /// With source lines
    #[default]
    Human,
    /// One line each: FILE:LINE:COLUMN: error[T0123]: message
    Short,
    /// One JSON object a line
    Json,
}

pub(super) fn output(bytes: &[u8]) -> Outcome {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Other(format!("cannot write to standard output: {}", cause(&error))))
        }
        _ => Ok(()),
    }
}

/// An I/O error without its number, and without the path of a temporary file.
pub(super) fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    let Some((words, _)) = text.split_once(" (os error") else { return text };
    words.to_lowercase()
}

fn renderer() -> Renderer {
    let is_plain = AutoStream::choice(&io::stderr()) == ColorChoice::Never;
    if is_plain { Renderer::plain() } else { Renderer::styled() }
}

fn say(text: &str) {
    // There is nowhere left to report that standard error is closed.
    let _ = anstream::stderr().write_all(text.as_bytes());
}

fn titled(level: Level, message: &str) {
    say(&(renderer().render(&[Group::with_title(level.primary_title(message))]) + "\n"));
}

pub(super) fn error(message: &str) {
    titled(Level::ERROR, message);
}

pub(super) fn warning(message: &str) {
    titled(Level::WARNING, message);
}

/// Shows diagnostics, and fails if there is an error among them.
pub(super) fn report(report: &Report, sources: &SourceMap, format: Format) -> Outcome {
    let shown = report.shown.iter();
    say(&match format {
        Format::Human => human::report(report, sources, &renderer()),
        Format::Short => shown.map(|it| plain::short(it, sources) + "\n").collect(),
        Format::Json => shown.map(|it| json::diagnostic(it, sources) + "\n").collect(),
    });
    if format == Format::Human && report.hidden() > 0 {
        titled(Level::NOTE, &format!("{} more are not shown", report.hidden()));
    }
    if let (Format::Human, Some(first)) = (format, report.shown.first()) {
        say(&format!("For an explanation with examples, run `tribe explain {}`.\n", first.code));
    }
    if report.has_errors() { Err(Failure::Program) } else { Ok(()) }
}
