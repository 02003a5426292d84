//! The public interface: whole files in, Rust text and messages out.

use std::path::{Path, PathBuf};
use std::{env, fmt, io};

use annotate_snippets::Renderer;

use crate::diagnostics::{Diagnostic, Severity, human, plain};
use crate::driver::{Compiled, Goal, compile, output, text, with_large_stack};
use crate::source::{Disk, Loader, SourceMap};
use crate::syntax::Entry;

/// Compiles a Tribe program from a build script, and returns the path of the Rust file.
///
/// `src/shapes.tribe` becomes `shapes.rs` in `OUT_DIR`. Cargo is told of the program's warnings,
/// and runs the script again when the file or one that it imports changes.
///
/// ```no_run
/// // build.rs
/// fn main() -> Result<(), tribe_transpile::Error> {
///     tribe_transpile::build("src/shapes.tribe")?;
///     Ok(())
/// }
/// ```
///
/// The crate depends on `tribe-rt`, and takes in the result with
/// `include!(concat!(env!("OUT_DIR"), "/shapes.rs"));`.
///
/// # Errors
///
/// If the program has errors, a file cannot be read or written, or `OUT_DIR` is not set.
pub fn build(path: impl AsRef<Path>) -> Result<PathBuf, Error> {
    let path = path.as_ref();
    let Some(directory) = env::var_os("OUT_DIR") else {
        let cause =
            io::Error::other("`OUT_DIR` is not set; outside a build script, call `transpile`");
        return Err(Error::io("build", path, cause));
    };
    let output = transpile(path)?;
    for file in output.files() {
        println!("cargo::rerun-if-changed={}", plain::one_line(&file.to_string_lossy()));
    }
    for warning in output.warnings() {
        println!("cargo::warning={}", warning.short);
    }
    let name = Path::new(path.file_name().unwrap_or_default()).with_extension("rs");
    let target = Path::new(&directory).join(name);
    output::write_generated(&target, output.rust())
        .map_err(|it| Error::io("write", &target, it))?;
    Ok(target)
}

/// Compiles a Tribe program to the text that `tribe build` writes.
///
/// # Errors
///
/// If the program has errors, or the file cannot be read.
pub fn transpile(path: impl AsRef<Path>) -> Result<Output, Error> {
    run(path.as_ref(), Goal::Module)
}

/// Checks a Tribe program, as `tribe check` does, and returns its warnings.
///
/// # Errors
///
/// If the program has errors, or the file cannot be read.
pub fn check(path: impl AsRef<Path>) -> Result<Vec<Message>, Error> {
    run(path.as_ref(), Goal::Check).map(|output| output.warnings)
}

fn run(path: &Path, goal: Goal) -> Result<Output, Error> {
    let bytes = Disk.read(path).map_err(|cause| Error::io("read", path, cause))?;
    with_large_stack(|| {
        let entry = Entry::File { path: path.into(), bytes };
        let Compiled { sources, report, rust, .. } =
            compile(entry, &Disk, goal, text::Printer::default());
        let messages = report.shown.iter().map(|it| Message::new(it, &sources)).collect();
        if report.has_errors() {
            let text = human::report(&report, &sources, &Renderer::plain());
            let text = format!("`{}` has errors\n\n{}", path.display(), text.trim_end());
            return Err(Error { text, messages, cause: None });
        }
        let rust = rust.map(|rust| text::module(rust, &path.to_string_lossy())).unwrap_or_default();
        let files = sources.files.iter().filter_map(|file| file.path.clone()).collect();
        Ok(Output { rust, files, warnings: messages })
    })
}

/// A compiled program.
#[derive(Clone, Debug)]
pub struct Output {
    rust: String,
    files: Vec<PathBuf>,
    warnings: Vec<Message>,
}

impl Output {
    /// The generated items, for a crate that depends on `tribe-rt`.
    pub fn rust(&self) -> &str {
        &self.rust
    }

    /// Every file that was read, the given one first.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// The warnings, in source order.
    pub fn warnings(&self) -> &[Message] {
        &self.warnings
    }
}

/// An error or a warning at a place in a program. It displays with its source lines.
#[derive(Clone, Debug)]
pub struct Message {
    is_error: bool,
    code: String,
    text: String,
    file: PathBuf,
    line: u32,
    column: u32,
    short: String,
    human: String,
}

impl Message {
    fn new(diagnostic: &Diagnostic, sources: &SourceMap) -> Self {
        let position = sources.position(diagnostic.primary.span);
        Self {
            is_error: diagnostic.severity == Severity::Error,
            code: diagnostic.code.to_string(),
            text: diagnostic.message.clone(),
            file: sources.name(diagnostic.primary.span).into(),
            line: position.line,
            column: position.column,
            short: plain::short(diagnostic, sources),
            human: human::diagnostic(diagnostic, sources, &Renderer::plain()),
        }
    }

    /// Whether this is an error, and not a warning.
    pub fn is_error(&self) -> bool {
        self.is_error
    }

    /// The stable code, such as `T0020`.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// The first line, without its code and place.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The file that it is about.
    pub fn file(&self) -> &Path {
        &self.file
    }

    /// The line, from 1.
    pub fn line(&self) -> u32 {
        self.line
    }

    /// The column, from 1, in Unicode scalars.
    pub fn column(&self) -> u32 {
        self.column
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.human)
    }
}

/// Why a program was not compiled. `Debug` shows the same text as `Display`, so that it reads
/// well when `main` returns it.
pub struct Error {
    text: String,
    messages: Vec<Message>,
    cause: Option<io::Error>,
}

impl Error {
    fn io(action: &str, path: &Path, cause: io::Error) -> Self {
        let text = format!("cannot {action} `{}`: {cause}", path.display());
        Self { text, messages: Vec::new(), cause: Some(cause) }
    }

    /// The program's errors and warnings in source order. Empty if the fault is one of I/O.
    pub fn messages(&self) -> &[Message] {
        &self.messages
    }

    /// The fault, if it is one of I/O.
    pub fn io_error(&self) -> Option<&io::Error> {
        self.cause.as_ref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl std::error::Error for Error {}
