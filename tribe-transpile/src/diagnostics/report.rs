//! The diagnostics of one run as they are shown: in source order, each once, and of bounded size.

use super::{Diagnostic, Severity};

/// How many diagnostics are shown.
const SHOWN: usize = 100;
/// How many other places and notes one diagnostic shows.
const PARTS: usize = 8;
/// How many bytes of one text are shown.
const TEXT_LENGTH: usize = 600;

#[derive(Clone, Debug, Default)]
pub struct Report {
    pub shown: Vec<Diagnostic>,
    /// How many there are in all, shown or not.
    pub errors: usize,
    pub warnings: usize,
}

impl Report {
    pub fn new(mut all: Vec<Diagnostic>) -> Self {
        fn key(it: &Diagnostic) -> impl Ord {
            (it.primary.span, it.code, &it.message)
        }
        all.sort_by(|a, b| key(a).cmp(&key(b)));
        all.dedup_by(|a, b| a.primary.span == b.primary.span && a.message == b.message);
        let errors = all.iter().filter(|it| it.severity == Severity::Error).count();
        let warnings = all.len() - errors;
        // Warnings never crowd out errors.
        let mut room = [SHOWN, SHOWN.saturating_sub(errors)];
        all.retain(|it| {
            let room = &mut room[usize::from(it.severity == Severity::Warning)];
            room.checked_sub(1).inspect(|&less| *room = less).is_some()
        });
        all.iter_mut().for_each(shorten);
        Self { shown: all, errors, warnings }
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    pub fn hidden(&self) -> usize {
        self.errors + self.warnings - self.shown.len()
    }
}

fn shorten(diagnostic: &mut Diagnostic) {
    let Diagnostic { message, primary, related, notes, help, .. } = diagnostic;
    related.truncate(PARTS);
    notes.truncate(PARTS);
    let labels = related.iter_mut().chain([primary]).map(|label| &mut label.text);
    for text in labels.chain(notes).chain(help).chain([message]) {
        if text.len() > TEXT_LENGTH {
            let head = text.floor_char_boundary(TEXT_LENGTH / 2);
            let tail = text.ceil_char_boundary(text.len() - TEXT_LENGTH / 2);
            text.replace_range(head..tail, " ... ");
        }
    }
}
