//! `tribe graph`: a drawing of a program's families, as text for Graphviz or Mermaid.

use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};

use super::{Outcome, explain};
use crate::inspect::class;
use crate::inspect::graph::{Graph, dot, mermaid};
use crate::table::ClassId;

#[derive(Args)]
#[command(after_help = "\
Examples:
  tribe graph shapes.tribe | dot -Tsvg > shapes.svg
  tribe graph shapes.tribe --format mermaid --only Base,Full")]
pub(super) struct Arguments {
    /// The program's first file, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// The language of the drawing
    #[arg(long, value_enum, default_value_t)]
    format: Language,
    /// Draw only these classes, with what is in them
    #[arg(long, value_name = "CLASS", value_delimiter = ',')]
    only: Vec<String>,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Language {
    /// For Graphviz
    #[default]
    Dot,
    /// For a `mermaid` block in Markdown
    Mermaid,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    explain::describe(&arguments.file, |types, _| {
        let mut chosen = Vec::from_iter(arguments.only.is_empty().then_some(ClassId::ROOT));
        for name in &arguments.only {
            chosen.extend(class::find(types.table, name)?);
        }
        let graph = Graph::of(types.table, &chosen);
        Ok(match arguments.format {
            Language::Dot => dot::write(&graph),
            Language::Mermaid => mermaid::write(&graph),
        })
    })
}
