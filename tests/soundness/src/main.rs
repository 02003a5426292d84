//! The long runs of `docs/guarantees.md`, and the tools to look into a finding.

use std::path::PathBuf;
use std::process::ExitCode;
use std::{fs, io};

use clap::Parser;
use tribe_soundness::campaign::{self, Plan};
use tribe_soundness::listing::{Listing, line_at};
use tribe_soundness::{compiler, figure8, generator, interpreter};

/// Tests the Tribe compiler against independent oracles. The status is 1 after a finding.
#[derive(Parser)]
enum Command {
    /// Checks, interprets and compiles random programs and their mutants
    Random {
        #[arg(long, default_value_t = 0)]
        first: u64,
        #[arg(long, default_value_t = 4400)]
        seeds: u64,
        /// Mutants to try for each seed
        #[arg(long, default_value_t = 24)]
        mutants: usize,
        /// Programs to compile with rustc
        #[arg(long, default_value_t = 2000)]
        compiled: usize,
        #[arg(long, default_value_t = 10)]
        max_findings: usize,
    },
    /// Compares subtyping with Figure 8 of the Tribe paper
    Figure8 {
        #[arg(long, default_value_t = 0)]
        first: u64,
        #[arg(long, default_value_t = 1000)]
        seeds: u64,
    },
    /// Prints the program of a seed
    Show { seed: u64 },
    /// Prints the checker's errors for a file, and interprets it whatever they are
    Interpret { file: PathBuf },
    /// Shrinks a generated program that rustc refuses or that runs differently
    Shrink { file: PathBuf },
}

fn main() -> io::Result<ExitCode> {
    let command = Command::parse();
    let is_clean = compiler::with_large_stack(|| run(command))?;
    Ok(if is_clean { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn run(command: Command) -> io::Result<bool> {
    Ok(match command {
        Command::Random { first, seeds, mutants, compiled, max_findings } => {
            let plan = Plan { seeds: first..first + seeds, mutants, compiled, max_findings };
            let report = campaign::run(&plan, &mut |finding| println!("{finding}\n"));
            println!("{report}");
            report.findings.is_empty()
        }
        Command::Figure8 { first, seeds } => {
            let report = figure8::run(first..first + seeds);
            report.findings.iter().for_each(|finding| println!("{finding}\n"));
            println!("{report}");
            report.findings.is_empty()
        }
        Command::Show { seed } => {
            generator::generate(seed).inspect(|it| print!("{}", it.listing)).is_some()
        }
        Command::Interpret { file } => {
            let text = fs::read_to_string(file)?;
            for error in compiler::check(&text) {
                eprintln!("line {}: {}", error.line + 1, error.message);
            }
            let Some(program) = compiler::parse(&text) else { return Ok(false) };
            let outcome = interpreter::run(&program);
            print!("{}", outcome.output);
            let line = line_at(&text, outcome.offset) + 1;
            outcome.stop.inspect(|stop| eprintln!("line {line}: {stop:?}")).is_none()
        }
        Command::Shrink { file } => {
            let finding = campaign::shrink_compiled(Listing::parse(&fs::read_to_string(file)?));
            finding.inspect(|finding| println!("{finding}")).is_none()
        }
    })
}
