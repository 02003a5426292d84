//! Diagnostics as text that needs no library: the `short` format, and the macro's messages.

use super::{Diagnostic, Label};
use crate::source::{SourceMap, Span};

/// Text for one line of a terminal: control characters become escapes.
pub fn one_line(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for next in text.chars() {
        if next.is_control() { line.extend(next.escape_default()) } else { line.push(next) }
    }
    line
}

fn place(span: Span, sources: &SourceMap) -> String {
    let position = sources.position(span);
    format!("{}:{}:{}", one_line(sources.name(span)), position.line, position.column)
}

/// `FILE:LINE:COLUMN: error[T0123]: message`
pub fn short(diagnostic: &Diagnostic, sources: &SourceMap) -> String {
    let Diagnostic { severity, code, message, primary, .. } = diagnostic;
    format!("{}: {severity}[{code}]: {}", place(primary.span, sources), one_line(message))
}

/// The text for `compile_error!`. rustc shows one place, so the others are written out.
pub fn for_rustc(diagnostic: &Diagnostic, sources: &SourceMap) -> String {
    let Diagnostic { code, message, primary, related, notes, help, .. } = diagnostic;
    let mut lines = vec![format!("[{code}] {message}")];
    match excerpt(primary, sources) {
        Some(excerpt) => lines.push(excerpt),
        None if primary.text.is_empty() => {}
        None => lines.push(primary.text.clone()),
    }
    lines.extend(related.iter().map(|label| {
        excerpt(label, sources)
            .unwrap_or_else(|| format!("{}: {}", place(label.span, sources), label.text))
    }));
    lines.extend(notes.iter().map(|note| format!("note: {note}")));
    lines.extend(help.iter().map(|help| format!("help: {help}")));
    lines.join("\n")
}

/// The line of an imported file, underlined.
fn excerpt(Label { span, text }: &Label, sources: &SourceMap) -> Option<String> {
    let source = sources.files[span.file].text()?;
    let number = source.line_of(span.start);
    let range = source.line_range(number);
    let header = format!(" --> {}", place(*span, sources));
    if range.len() > 300 {
        return Some(format!("{header}: {text}"));
    }
    let width = |from: usize, to: usize| {
        source.as_str().get(from..to).map_or(0, |part| part.chars().count())
    };
    let margin = " ".repeat(number.to_string().len());
    let before = " ".repeat(width(range.start, span.start as usize));
    let carets = "^".repeat(width(span.start as usize, range.end.min(span.end as usize)).max(1));
    let line = source.as_str()[range].replace(char::is_control, " ");
    let underline = format!("{margin} | {before}{carets} {text}");
    Some(format!("{header}\n{number} | {line}\n{}", underline.trim_end()))
}
