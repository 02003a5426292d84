//! The `sprig` command. The compiler is the Tribe code in `tribe/`; Rust reads the arguments and
//! the file, picks a family, and shows what comes back.

#![forbid(unsafe_code)]

mod report;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::{self, ExitCode};
use std::{fs, panic, thread};

use clap::{Parser, ValueEnum};

use compiler::prelude::*;
use report::SourceFile;

tribe_macro::tribe! {
    #![mod(compiler)]
    import "tribe/full.tribe";
}

/// Enough for the 10,000 open calls that Sprig allows. Only the pages in use take memory.
const STACK_BYTES: usize = 512 << 20;

/// Compiles and runs a Sprig program.
#[derive(Parser)]
struct Arguments {
    /// The program
    file: PathBuf,
    /// The base language, the base with one extension, or all of them
    #[arg(long, value_enum, default_value_t = Language::Full)]
    language: Language,
    /// Print the compiled program instead of running it
    #[arg(long)]
    show: bool,
    /// Skip the optimiser
    #[arg(long)]
    no_optimise: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Language {
    Base,
    Functions,
    Strings,
    Arrays,
    Loops,
    Full,
}

#[derive(Clone, Copy)]
enum Status {
    Success = 0,
    Rejected = 1,
    BadFile = 2,
    Halted = 3,
}

fn main() -> io::Result<ExitCode> {
    let arguments = Arguments::parse();
    let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || start(&arguments))?;
    let status = worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload));
    Ok(ExitCode::from(status as u8))
}

fn start(arguments: &Arguments) -> Status {
    let name = arguments.file.display().to_string();
    let file = match fs::read_to_string(&arguments.file) {
        Ok(text) => SourceFile::new(name, &text),
        Err(error) => {
            eprintln!("error: cannot read {name}: {error}");
            return Status::BadFile;
        }
    };
    match arguments.language {
        Language::Base => drive(&compiler::Base::new(), &file, arguments),
        Language::Functions => drive(&compiler::Functions::new(), &file, arguments),
        Language::Strings => drive(&compiler::Strings::new(), &file, arguments),
        Language::Arrays => drive(&compiler::Arrays::new(), &file, arguments),
        Language::Loops => drive(&compiler::Loops::new(), &file, arguments),
        Language::Full => drive(&compiler::Full::new(), &file, arguments),
    }
}

/// Written once, against the base family. `C::Program` is the program of whichever language `C` is.
fn drive<C: compiler::IsBase>(compiler: &C, file: &SourceFile, arguments: &Arguments) -> Status {
    let program: Option<C::Program> = compiler.compile(file.text());
    file.show_problems(compiler);
    let Some(program) = program else { return Status::Rejected };
    if !arguments.no_optimise {
        program.optimise();
    }
    if arguments.show {
        program.to_string().lines().for_each(write_line);
        return Status::Success;
    }
    let Err(error) = tribe_rt::catch(|| program.run(write_line)) else {
        return Status::Success;
    };
    if compiler.has_errors() {
        file.show_problems(compiler);
    } else {
        // The interpreter itself was stopped, as it is when the stack or the memory runs out.
        eprintln!("error: {}", error.message());
    }
    Status::Halted
}

fn write_line(line: &str) {
    match writeln!(io::stdout(), "{line}") {
        Ok(()) => {}
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => process::exit(0),
        Err(error) => {
            eprintln!("error: cannot write the output: {error}");
            process::exit(Status::BadFile as i32);
        }
    }
}
