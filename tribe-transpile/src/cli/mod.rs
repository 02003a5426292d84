//! The `tribe` command. Each subcommand is a file with its arguments and a `run` function.

mod arguments;
mod build;
mod cache;
mod check;
mod console;
mod explain;
mod fmt;
mod graph;
mod input;
mod lsp;
mod run;
mod rustc;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command};

/// Why a subcommand did not succeed.
#[derive(Debug)]
enum Failure {
    /// The program has errors, which have been shown.
    Program,
    /// Bad usage, or a fault of files or tools.
    Other(String),
}

impl Failure {
    /// Shows what has not been shown yet, and gives the exit status.
    fn show(self) -> u8 {
        match self {
            Self::Program => 1,
            Self::Other(message) => {
                console::error(&message);
                2
            }
        }
    }
}

type Outcome<T = ()> = Result<T, Failure>;

pub fn main() -> ExitCode {
    let command = Arguments::parse().command;
    crate::driver::with_large_stack(|| dispatch(command)).unwrap_or_else(|it| it.show().into())
}

fn dispatch(command: Command) -> Outcome<ExitCode> {
    match command {
        Command::Run(arguments) => return run::run(&arguments),
        Command::Fmt(arguments) => return fmt::run(&arguments),
        Command::Check(arguments) => check::run(&arguments)?,
        Command::Build(arguments) => build::run(&arguments)?,
        Command::Explain(arguments) => explain::run(&arguments)?,
        Command::Graph(arguments) => graph::run(&arguments)?,
        Command::Lsp(arguments) => lsp::run(&arguments)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "tribe", &mut script);
            console::output(&script)?;
        }
    }
    Ok(ExitCode::SUCCESS)
}
