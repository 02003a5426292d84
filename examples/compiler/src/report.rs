//! Shows a compiler's problems under the lines that they are about.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::compiler::prelude::*;
use crate::compiler::reporting::IsProblem;
use crate::compiler::{IsReporting, Place, Severity};

/// The rest are only counted: a file that is not Sprig at all has thousands.
const MAX_SHOWN: usize = 20;

pub struct SourceFile {
    name: String,
    text: String,
}

impl SourceFile {
    pub fn new(name: String, text: &str) -> Self {
        Self { name, text: text.trim_start_matches('\u{feff}').to_owned() }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Needs only the first stage of a compiler, so it asks for no more than that.
    pub fn show_problems(&self, compiler: &impl IsReporting) {
        let problems = compiler.take_problems();
        for problem in problems.iter().take(MAX_SHOWN) {
            eprintln!("{}\n", self.render(problem));
        }
        if problems.len() > MAX_SHOWN {
            eprintln!("and {} more", problems.len() - MAX_SHOWN);
        }
    }

    fn render(&self, problem: &impl IsProblem) -> String {
        let level = match problem.severity() {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let notes = problem.notes().into_iter();
        let snippet = Snippet::source(&self.text)
            .path(&self.name)
            .annotation(AnnotationKind::Primary.span(self.bytes(&problem.place())))
            .annotations(notes.map(|note| {
                AnnotationKind::Context.span(self.bytes(&note.place())).label(note.text())
            }));
        let help = Some(problem.help()).filter(|help| !help.is_empty());
        let group = Group::with_title(level.primary_title(problem.message()))
            .element(snippet)
            .elements(help.map(|help| Level::HELP.message(help)));
        Renderer::plain().render(&[group])
    }

    /// Tribe counts characters, and Rust bytes.
    fn bytes(&self, place: &Place) -> Range<usize> {
        let offset = |characters: i32| {
            let found = self.text.char_indices().nth(characters as usize);
            found.map_or(self.text.len(), |(offset, _)| offset)
        };
        offset(place.start())..offset(place.end())
    }
}
