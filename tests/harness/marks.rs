//! What a case expects, as its comments say.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Error,
    /// At least one of the lines with this mark has an error.
    SomeError,
    Warning,
}

pub struct Mark {
    pub line: u32,
    pub kind: Kind,
    pub codes: Vec<String>,
}

#[derive(Default)]
pub struct Marks {
    pub diagnostics: Vec<Mark>,
    pub input: String,
    pub output: Vec<String>,
    /// The line of the run-time error, and a part of its message.
    pub failure: Option<(u32, String)>,
    pub status: Option<i32>,
    /// Marks that mean nothing, and so would test nothing.
    pub unknown: Vec<u32>,
}

impl Marks {
    pub fn read(source: &str) -> Self {
        let mut marks = Self::default();
        for (line, text) in (1..).zip(source.lines()) {
            let after =
                |sign| text.split_once(sign).map(|(_, it)| it.strip_prefix(' ').unwrap_or(it));
            marks.output.extend(after("//>").map(String::from));
            marks.input.extend(after("//<").into_iter().flat_map(|typed| [typed, "\n"]));
            let Some(mark) = after("//~").map(str::trim) else { continue };
            let (word, rest) = mark.split_once(' ').unwrap_or((mark, ""));
            let codes = rest.split_whitespace().map(String::from).collect();
            match word {
                "error" => marks.diagnostics.push(Mark { line, kind: Kind::Error, codes }),
                "error?" => marks.diagnostics.push(Mark { line, kind: Kind::SomeError, codes }),
                "warning" => marks.diagnostics.push(Mark { line, kind: Kind::Warning, codes }),
                "fails" => marks.failure = Some((line, rest.into())),
                "exits" if let Ok(status) = rest.parse() => marks.status = Some(status),
                _ => marks.unknown.push(line),
            }
        }
        marks
    }

    pub fn runs(&self) -> bool {
        !self.output.is_empty() || self.failure.is_some() || self.status.is_some()
    }
}
