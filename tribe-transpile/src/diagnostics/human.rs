//! Diagnostics with their source lines, in rustc's look.

use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Renderer, Snippet};

use super::plain::one_line;
use super::{Diagnostic, Label, Report, Severity};
use crate::source::SourceMap;

/// Places share an excerpt up to this many bytes apart, and a longer line is not shown.
/// That bounds the renderer's work on a large file.
const REACH: u32 = 8000;

/// Every diagnostic, each followed by an empty line.
pub fn report(report: &Report, sources: &SourceMap, renderer: &Renderer) -> String {
    report.shown.iter().map(|it| diagnostic(it, sources, renderer) + "\n\n").collect()
}

pub fn diagnostic(diagnostic: &Diagnostic, sources: &SourceMap, renderer: &Renderer) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let title = level.primary_title(&diagnostic.message).id(diagnostic.code.to_string());
    let mut excerpts = vec![vec![(AnnotationKind::Primary, &diagnostic.primary)]];
    for label in &diagnostic.related {
        let is_near = |first: &Label| {
            first.span.file == label.span.file
                && first.span.start.abs_diff(label.span.start) < REACH
        };
        match excerpts.iter_mut().find(|labels| is_near(labels[0].1)) {
            Some(labels) => labels.push((AnnotationKind::Context, label)),
            None => excerpts.push(vec![(AnnotationKind::Context, label)]),
        }
    }
    let group = Group::with_title(title)
        .elements(excerpts.iter().flat_map(|labels| excerpt(labels, sources)))
        .elements(diagnostic.notes.iter().map(|note| Level::NOTE.message(note)))
        .elements(diagnostic.help.iter().map(|help| Level::HELP.message(help)));
    renderer.render(&[group])
}

fn excerpt<'a>(labels: &[(AnnotationKind, &'a Label)], sources: &'a SourceMap) -> Vec<Element<'a>> {
    let file = &sources.files[labels[0].1.span.file];
    let lines = labels.iter().map(|(_, label)| sources.line(label.span));
    let (first, last) = (lines.clone().min().unwrap_or(1), lines.max().unwrap_or(1));
    let shown =
        file.text().map(|text| (text, text.line_range(first).start..text.line_range(last).end));
    let Some((text, range)) = shown.filter(|(_, range)| range.len() < 3 * REACH as usize) else {
        return labels.iter().flat_map(|(_, label)| place_only(label, sources)).collect();
    };
    let annotations = labels.iter().map(|(kind, Label { span, text: remark })| {
        // A place of many lines, such as a class, is shown by its first.
        let line = text.line_range(text.line_of(span.start));
        let start = line.end.min(span.start as usize);
        let end = (span.end as usize).clamp(start, line.end);
        let remark = Some(remark.as_str()).filter(|remark| !remark.is_empty());
        kind.span(start - range.start..end - range.start).label(remark)
    });
    let snippet = Snippet::source(&text.as_str()[range.clone()]).line_start(first as usize);
    vec![snippet.path(one_line(&file.name)).annotations(annotations).into()]
}

fn place_only<'a>(label: &'a Label, sources: &SourceMap) -> Vec<Element<'a>> {
    let position = sources.position(label.span);
    let origin = Origin::path(one_line(sources.name(label.span)))
        .line(position.line as usize)
        .char_column(position.column as usize);
    let remark = (!label.text.is_empty()).then(|| Level::NOTE.message(&label.text).into());
    std::iter::once(origin.into()).chain(remark).collect()
}
