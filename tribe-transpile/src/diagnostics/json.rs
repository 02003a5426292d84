//! Diagnostics for tools: one JSON object a line. `docs/command.md` lists the fields.

use serde_json::{Value, json};

use super::{Diagnostic, Label};
use crate::source::SourceMap;

pub fn diagnostic(diagnostic: &Diagnostic, sources: &SourceMap) -> String {
    let Diagnostic { severity, code, message, primary, related, notes, help } = diagnostic;
    let mut object = place(primary, sources);
    object["severity"] = json!(severity.to_string());
    object["code"] = json!(code.to_string());
    object["message"] = json!(message);
    object["related"] = related.iter().map(|label| place(label, sources)).collect();
    object["notes"] = json!(notes);
    object["help"] = json!(help);
    object.to_string()
}

fn place(Label { span, text }: &Label, sources: &SourceMap) -> Value {
    let file = &sources.files[span.file];
    let (start, end) = (file.position(span.start), file.position(span.end));
    json!({
        "file": file.name,
        "line": start.line,
        "column": start.column,
        "end_line": end.line,
        "end_column": end.column,
        "label": text,
    })
}
