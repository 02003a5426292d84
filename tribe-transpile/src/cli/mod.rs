//! The `tribe` command. Each subcommand is a file with its arguments and a `run` function.

mod arguments;
mod build;
mod cache;
mod check;
mod console;
mod input;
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

type Outcome<T = ()> = Result<T, Failure>;

pub fn main() -> ExitCode {
    let command = Arguments::parse().command;
    match crate::driver::with_large_stack(|| dispatch(command)) {
        Ok(status) => status,
        Err(Failure::Program) => ExitCode::from(1),
        Err(Failure::Other(message)) => {
            console::error(&message);
            ExitCode::from(2)
        }
    }
}

fn dispatch(command: Command) -> Outcome<ExitCode> {
    match command {
        Command::Run(arguments) => return run::run(&arguments),
        Command::Check(arguments) => check::run(&arguments)?,
        Command::Build(arguments) => build::run(&arguments)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "tribe", &mut script);
            console::output(&script)?;
        }
    }
    Ok(ExitCode::SUCCESS)
}
