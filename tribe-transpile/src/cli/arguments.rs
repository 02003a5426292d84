//! The list of subcommands, and the help that introduces them.

use clap::{Parser, Subcommand};

use super::{build, check, explain, fmt, graph, lsp, run};

const AFTER_HELP: &str = "\
Examples:
  tribe run shapes.tribe             Compile a program and run it
  tribe check shapes.tribe           Only look for errors
  tribe build shapes.tribe           Write shapes.rs
  tribe explain T0301                Explain an error code
  tribe help run                     Show the options of one command

Exit status: 0 success, 1 errors in the program, 2 bad usage or I/O.";

/// Compiles Tribe, a language of class families, to Rust
#[derive(Parser)]
#[command(name = "tribe", bin_name = "tribe", version, propagate_version = true, after_help = AFTER_HELP)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Report a program's errors and warnings
    Check(check::Arguments),
    /// Translate a program to a Rust file
    Build(build::Arguments),
    /// Compile a program with rustc and run it
    Run(run::Arguments),
    /// Lay out source files in the standard way
    Fmt(fmt::Arguments),
    /// Show the bodies and members of a class, or explain an error code
    Explain(explain::Arguments),
    /// Draw a program's families, for Graphviz or Mermaid
    Graph(graph::Arguments),
    /// Serve an editor over standard input and output
    Lsp(lsp::Arguments),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(tribe completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}
