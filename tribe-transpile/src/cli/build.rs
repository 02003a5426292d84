//! `tribe build`: the program as a Rust file.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::input::{self, Input, is_standard_stream};
use super::{Failure, Outcome, console};
use crate::driver::{Goal, output, text};

#[derive(Args)]
#[command(after_help = "\
Examples:
  tribe build shapes.tribe -o src/shapes.rs
  tribe build shapes.tribe --standalone && rustc --edition 2024 -O shapes.rs")]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The file to write, or - for standard output [default: FILE with the extension .rs]
    #[arg(short, long, value_name = "OUT.rs", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Include the runtime, so that rustc alone compiles the file
    #[arg(long)]
    standalone: bool,
}

pub(super) fn run(Arguments { input, output, standalone }: &Arguments) -> Outcome {
    let compiled = match standalone {
        true => input.compile(Goal::Standalone, text::standalone_printer())?,
        false => input.compile(Goal::Module, text::Printer::default())?,
    };
    let program = compiled.rust.ok_or(Failure::Program)?;
    let name = input::name(&input.file).to_string_lossy();
    let rust = match standalone {
        true => text::standalone(program, &name, compiled.has_main),
        false => text::module(program, &name),
    };
    let target = match output {
        Some(output) => output.clone(),
        None if is_standard_stream(&input.file) => input.file.clone(),
        None => input.file.with_extension("rs"),
    };
    if is_standard_stream(&target) {
        return console::output(rust.as_bytes());
    }
    output::write_generated(&target, &rust).map_err(|error| {
        Failure::Other(format!("cannot write `{}`: {}", target.display(), console::cause(&error)))
    })
}
