//! `tribe run`: compiles a program with rustc against the cached runtime, and becomes it.

use std::ffi::OsString;
use std::io;
use std::process::{Command, ExitCode, ExitStatus};

use clap::Args;

use super::cache::Cache;
use super::input::Input;
use super::rustc::{BuildError, Rustc};
use super::{Failure, Outcome, console};
use crate::diagnostics::{Diagnostic, Report};
use crate::driver::Goal;
use crate::driver::lines::Lines;
use crate::emit::Tokens;
use crate::source::SourceMap;
use crate::syntax::codes;

#[derive(Args)]
#[command(after_help = "\
Examples:
  tribe run shapes.tribe
  tribe run sort.tribe --release -- 1000000

The exit status is the program's, and 101 after a run-time error.
RUSTC names the compiler, and TRIBE_CACHE_DIR the folder for what it builds.")]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Optimise fully: slower to compile, faster to run
    #[arg(long)]
    release: bool,
    /// The arguments of the program's main
    #[arg(last = true)]
    args: Vec<OsString>,
}

pub(super) fn run(Arguments { input, release, args }: &Arguments) -> Outcome<ExitCode> {
    let compiled = input.compile(Goal::Run, Tokens::default())?;
    let lines = Lines::new(compiled.rust.ok_or(Failure::Program)?.tokens);
    let rustc = Rustc::find()?;
    let cache = Cache::open()?;
    let program = rustc.program(&cache, &lines.text, *release).map_err(|error| match error {
        BuildError::Io(error) => cache.failure(&error),
        BuildError::Runtime(messages) => Failure::Other(rustc.cannot_build_runtime(&messages)),
        BuildError::Program(messages) => refused(&messages, &lines, &compiled.sources, input),
    })?;
    start(Command::new(program).args(args), &cache).map_err(|error| {
        Failure::Other(format!("cannot start the compiled program: {}", console::cause(&error)))
    })
}

fn start(program: &mut Command, cache: &Cache) -> io::Result<ExitCode> {
    // With no process in between, signals and the exit status need no relaying.
    #[cfg(unix)]
    if !cache.is_temporary() {
        return Err(std::os::unix::process::CommandExt::exec(program));
    }
    program.status().map(exit_code)
}

fn exit_code(status: ExitStatus) -> ExitCode {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return ExitCode::from(128 + signal as u8);
    }
    ExitCode::from(status.code().unwrap_or(1) as u8)
}

/// Shows rustc's errors at the `extern` declarations that caused them. Any other is not the
/// program's fault.
fn refused(messages: &str, lines: &Lines, sources: &SourceMap, input: &Input) -> Failure {
    let wrong_extern = |message: &str| {
        let (line, rest) = message.strip_prefix("main.rs:")?.split_once(':')?;
        let (_, complaint) = rest.split_once(": error")?.1.split_once(": ")?;
        let span = lines.origin(line.parse().ok()?)?;
        let error = Diagnostic::error(
            codes::WRONG_EXTERN,
            span,
            format!("rustc refuses this `extern`: {complaint}"),
        );
        Some(error.note("`tribe run` links only `std`; other Rust code needs a crate of your own"))
    };
    let errors: Vec<_> = messages.lines().filter_map(wrong_extern).collect();
    if let Err(failure) = console::report(&Report::new(errors), sources, input.format) {
        return failure;
    }
    let cause = match messages.contains("main.rs:") {
        true => "rustc refuses the generated code, which is a bug in Tribe",
        false => "rustc cannot build the program",
    };
    let shown: String = messages
        .lines()
        .take(10)
        .flat_map(|line| ["\n", &line[..line.floor_char_boundary(500)]])
        .collect();
    Failure::Other(format!("{cause}:{shown}"))
}
