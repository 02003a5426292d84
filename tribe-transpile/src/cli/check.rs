//! `tribe check`: every diagnostic that `tribe build` would give, and no output.

use clap::Args;

use super::Outcome;
use super::input::Input;
use crate::driver::Goal;
use crate::emit::Tokens;

#[derive(Args)]
#[command(after_help = "\
Examples:
  tribe check shapes.tribe
  tribe check - --format json < shapes.tribe")]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    arguments.input.compile(Goal::Check, Tokens::default()).map(drop)
}
