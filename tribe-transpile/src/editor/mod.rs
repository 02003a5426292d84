//! An editor's questions about one checked program, asked and answered in spans.
//! Nothing here knows the protocol, and everything works on programs with errors.

mod completion;
mod hover;
mod names;
mod navigation;
mod outline;
mod receiver;
mod surroundings;

pub use completion::Completion;
pub use outline::{Item, ItemKind, outline};

use names::Name;

use crate::source::{SourceMap, Span};
use crate::table::Table;
use crate::types::{Target, Types};

pub struct Editor<'s, 'a> {
    types: &'s mut Types<'a>,
    table: &'a Table<'a>,
    sources: &'a SourceMap,
    /// Every name that has a meaning, in source order, each once.
    names: Vec<Name>,
    /// Each name after a dot, with what stands before the dot.
    selections: Vec<(Span, receiver::Receiver)>,
}

impl<'s, 'a> Editor<'s, 'a> {
    pub fn new(types: &'s mut Types<'a>, sources: &'a SourceMap) -> Self {
        let table = types.table;
        let mut uses = types.uses.take().unwrap_or_default();
        // Adopted code is checked again for each adopter; an editor shows it as it is written.
        uses.retain(|it| table.bodies[it.site.body].adoption.is_none());
        let selections = uses.iter().filter_map(|it| match it.target {
            Target::After { is_value } => Some((it.span, receiver::Receiver::Of(it.ty, is_value))),
            _ => None,
        });
        let selections = selections.collect();
        Self { names: names::collect(table, &uses), selections, types, table, sources }
    }

    fn text(&self, span: Span) -> &'a str {
        let text = self.sources.files[span.file].text().map_or("", |it| it.as_str());
        text.get(span.start as usize..span.end as usize).unwrap_or("")
    }
}
