//! Run-time errors: how they are raised, located in the Tribe source, and caught.

use std::cell::Cell;
use std::fmt;
use std::panic::{self, AssertUnwindSafe};

use crate::library::flush;

/// Why a Tribe program stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A member of `null` was used, or `null` was given to Rust where the type has no `?`.
    NullDereference,
    /// A cast met a value of another class or family.
    FailedCast,
    /// An index or a length was out of range.
    IndexOutOfRange,
    /// An `int` or `long` was divided by zero.
    DivisionByZero,
    /// An `assert` did not hold.
    FailedAssert,
    /// The program called `error`.
    Explicit,
    /// A final field was read before it was set.
    FinalNotSet,
    /// A final field was set twice.
    FinalSetTwice,
    /// `Map.get` missed, and the map's value type has no `null`.
    MissingKey,
    /// A library function got a value that it cannot use, such as text that is not a number.
    InvalidArgument,
    /// Rust passed or returned an object of another family than the one declared.
    WrongFamily,
    /// Calls nested too deeply.
    StackOverflow,
    /// The system refused the memory for an object.
    OutOfMemory,
}

/// A run-time error of a Tribe program, as [`catch`] returns it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// The cause, for programs.
    pub kind: ErrorKind,
    /// The cause, for people.
    pub message: String,
    /// The source file, or `""` if the error has no place.
    pub file: &'static str,
    /// The line in `file`, from 1, or 0 if the error has no place.
    pub line: u32,
}

impl Error {
    /// The cause, for programs.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause, for people.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The source file, or `""` if the error has no place.
    pub fn file(&self) -> &str {
        self.file
    }

    /// The line in the source file, from 1, or 0 if the error has no place.
    pub fn line(&self) -> u32 {
        self.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.line != 0 {
            write!(f, "{}:{}: ", self.file, self.line)?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// A place in the running program: its line, plus ten million times its index in [`Files`].
/// Zero is no place.
pub type Site = u64;

/// The names of a program's source files.
pub type Files = &'static [&'static str];

const SITES_PER_FILE: Site = 10_000_000;

/// Who will receive a run-time error on this thread.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Receiver {
    /// Rust's panic machinery.
    Panic,
    /// A call of [`catch`].
    Catch,
    /// The entry point of a program, which will report it and exit.
    Main,
}

thread_local! {
    static RECEIVER: Cell<Receiver> = const { Cell::new(Receiver::Panic) };
    static FILES: Cell<Files> = const { Cell::new(&[]) };
}

/// Makes sites refer to `files`, and returns the table that they referred to.
#[inline]
pub(super) fn swap_files(files: Files) -> Files {
    FILES.with(|current| current.replace(files))
}

/// Runs `action`, and returns the Tribe run-time error that stops it, if one does.
///
/// Nothing is printed. Any other panic passes through. Objects keep the changes made before the
/// error, and the heap stays usable.
///
/// ```
/// assert_eq!(tribe_rt::catch(|| 6 * 7), Ok(42));
/// ```
pub fn catch<T>(action: impl FnOnce() -> T) -> Result<T, Error> {
    receive(Receiver::Catch, action)
}

pub(super) fn receive<T>(receiver: Receiver, action: impl FnOnce() -> T) -> Result<T, Error> {
    let outer = RECEIVER.replace(receiver);
    let outcome = panic::catch_unwind(AssertUnwindSafe(action));
    RECEIVER.set(outer);
    outcome.map_err(|payload| match payload.downcast::<Error>() {
        Ok(error) => *error,
        Err(other) => panic::resume_unwind(other),
    })
}

/// Stops with a run-time error at a site of the running program.
#[cold]
#[inline(never)]
pub fn fail(kind: ErrorKind, message: fmt::Arguments<'_>, site: Site) -> ! {
    let file = FILES.get().get((site / SITES_PER_FILE) as usize).filter(|_| site != 0);
    fail_at(kind, message, file.unwrap_or(&""), (site % SITES_PER_FILE) as u32)
}

/// Stops with a run-time error at a file and line.
#[cold]
#[inline(never)]
pub fn fail_at(kind: ErrorKind, message: fmt::Arguments<'_>, file: &'static str, line: u32) -> ! {
    let error = Error { kind, message: message.to_string(), file, line };
    flush();
    let unwinds = cfg!(panic = "unwind");
    match RECEIVER.get() {
        // Unwinding millions of frames takes seconds, and nothing is left to run.
        Receiver::Main if kind == ErrorKind::StackOverflow || !unwinds => {
            crate::program::exit_with(&error)
        }
        Receiver::Main | Receiver::Catch if unwinds => panic::resume_unwind(Box::new(error)),
        _ => panic!("{error}"),
    }
}

/// `member` is a name, or a phrase such as "a null list".
#[cold]
#[inline(never)]
pub(super) fn null_dereference(member: &str, site: Site) -> ! {
    if member.contains(' ') {
        fail(ErrorKind::NullDereference, format_args!("null dereference: {member} is used"), site)
    }
    fail(ErrorKind::NullDereference, format_args!("null dereference: `{member}` of null"), site)
}

#[cold]
#[inline(never)]
pub(super) fn out_of_range(index: i32, length: u32, site: Site) -> ! {
    let message = format_args!("index out of range: index {index}, length {length}");
    fail(ErrorKind::IndexOutOfRange, message, site)
}

#[cold]
#[inline(never)]
pub(super) fn out_of_memory(bytes: u64, site: Site) -> ! {
    fail(ErrorKind::OutOfMemory, format_args!("out of memory: no room for {bytes} bytes"), site)
}

/// Where the checker has proved that control never comes.
#[cold]
#[inline(never)]
pub fn unreachable() -> ! {
    broken("control reached code that cannot be reached")
}

/// Stops because generated code broke a rule of the runtime. No Tribe program is at fault.
#[cold]
#[inline(never)]
pub(super) fn broken(rule: &str) -> ! {
    flush();
    panic!("internal error in code generated by Tribe, please report it: {rule}")
}
