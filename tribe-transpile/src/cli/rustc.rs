//! Calls rustc for `tribe run`: once for the runtime, then once for each new program.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io};

use super::cache::{Cache, Key};
use super::{Failure, Outcome, console};
use crate::driver::text::RUNTIME;

const COMMON: [&str; 4] =
    ["--edition=2024", "--cap-lints=allow", "--error-format=short", "-Cdebug-assertions=off"];
const LIBRARY: [&str; 3] = ["--crate-type=rlib", "--crate-name=tribe_rt", "-Copt-level=3"];
/// The runtime is mostly generic, so with no inlining at all a program runs ten times slower.
const QUICK: [&str; 2] = ["-Copt-level=1", "-Cstrip=debuginfo"];
const UNOPTIMISED: [&str; 2] = ["-Copt-level=0", "-Cstrip=debuginfo"];
const RELEASE: [&str; 2] = ["-Copt-level=3", "-Cstrip=debuginfo"];

/// Inlining into one function takes quadratic time: a minute for three thousand statements.
fn has_huge_function(rust: &str) -> bool {
    const MAX_STATEMENTS: usize = 700;
    rust.split(" fn ")
        .any(|body| body.lines().filter(|line| line.contains("cx")).count() > MAX_STATEMENTS)
}

pub(super) struct Rustc {
    command: PathBuf,
    version: String,
}

pub(super) enum BuildError {
    Io(io::Error),
    /// rustc's messages about the runtime.
    Runtime(String),
    /// rustc's messages about the program, which is `main.rs` in them.
    Program(String),
}

impl From<io::Error> for BuildError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl Rustc {
    pub fn find() -> Outcome<Self> {
        let name = env::var_os("RUSTC").filter(|name| !name.is_empty());
        let command = PathBuf::from(name.unwrap_or_else(|| "rustc".into()));
        let cause = match Command::new(&command).arg("-vV").stdin(Stdio::null()).output() {
            Ok(done) if done.status.success() => {
                return Ok(Self { command, version: String::from_utf8_lossy(&done.stdout).into() });
            }
            Ok(done) => format!("{}\n{}", done.status, String::from_utf8_lossy(&done.stderr)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => "it is not found".into(),
            Err(error) => console::cause(&error),
        };
        Err(Failure::Other(format!(
            "`tribe run` needs rustc, and cannot start `{}`: {}\n\
             install Rust from https://rustup.rs, or set RUSTC to the compiler's path",
            command.display(),
            cause.trim_end()
        )))
    }

    /// The executable for generated code, built now unless the cache has it.
    pub fn program(&self, cache: &Cache, rust: &str, release: bool) -> Result<PathBuf, BuildError> {
        let flags = match release {
            true => RELEASE,
            false if has_huge_function(rust) => UNOPTIMISED,
            false => QUICK,
        };
        let runtime = Key::of("runtime", (&self.version, RUNTIME, COMMON, LIBRARY));
        let program = Key::of("program", (&runtime, rust, flags));
        cache.get(&program, &format!("main{}", env::consts::EXE_SUFFIX), |target| {
            let library = cache.get(&runtime, "libtribe_rt.rlib", |target| {
                self.compile("runtime.rs", RUNTIME, LIBRARY.map(Into::into), target)?
                    .map_err(BuildError::Runtime)
            })?;
            let mut link = OsString::from("--extern=tribe_rt=");
            link.push(library);
            let flags = flags.map(Into::into).into_iter().chain([link]);
            self.compile("main.rs", rust, flags, target)?.map_err(BuildError::Program)
        })
    }

    /// Compiles a text beside its target. The inner error is what rustc said.
    fn compile(
        &self,
        name: &str,
        rust: &str,
        flags: impl IntoIterator<Item = OsString>,
        target: &Path,
    ) -> io::Result<Result<(), String>> {
        let source = target.with_file_name(name);
        fs::write(&source, rust)?;
        // The working folder stays the user's, since rustup picks the toolchain by it.
        let mut remap = OsString::from("--remap-path-prefix=");
        remap.extend([target.parent().unwrap_or(target).as_os_str(), "=".as_ref()]);
        let mut rustc = Command::new(&self.command);
        rustc.args(COMMON).args(flags).arg(remap).arg(source).arg("-o").arg(target);
        // Parts of rustc recurse on the code with no check of their stack.
        rustc.env("RUST_MIN_STACK", (64 << 20).to_string());
        let done = rustc.stdin(Stdio::null()).output()?;
        let messages = || format!("{}{}", String::from_utf8_lossy(&done.stderr), done.status);
        Ok(done.status.success().then_some(()).ok_or_else(messages))
    }

    pub fn cannot_build_runtime(&self, messages: &str) -> String {
        let version = self.version.lines().next().unwrap_or("rustc");
        let needed = env!("CARGO_PKG_RUST_VERSION");
        let first = messages.lines().next().unwrap_or_default();
        format!("{version} cannot build the runtime, which needs Rust {needed} or later:\n{first}")
    }
}
