//! Standard input and output, and the clocks. Output is buffered while Tribe code runs, and is
//! flushed whenever Rust code, an error or a read could show the order.

use std::cell::{Cell, RefCell};
use std::io::{self, BufRead, IsTerminal, Write};
use std::mem::ManuallyDrop;
use std::sync::LazyLock;
use std::time::{Instant, SystemTime};

use crate::heap::{Cx, Part, Ref, Text};

const BUFFER_LIMIT: usize = 16 << 10;

thread_local! {
    /// It has no destructor, so printing works during thread exit. Flushing frees it.
    static BUFFER: RefCell<ManuallyDrop<String>> = const { RefCell::new(ManuallyDrop::new(String::new())) };
    static PENDING: Cell<bool> = const { Cell::new(false) };
    /// Whether this thread runs a Tribe program's `main`, and not a call from Rust.
    static OWNED: Cell<bool> = const { Cell::new(false) };
}

static IS_TERMINAL: LazyLock<bool> = LazyLock::new(|| io::stdout().is_terminal());

pub fn own_standard_output() {
    OWNED.set(true);
}

pub fn print(parts: &[Part<'_>]) {
    append(parts, "");
}

pub fn println(parts: &[Part<'_>]) {
    append(parts, "\n");
}

fn append(parts: &[Part<'_>], end: &str) {
    let length = BUFFER.with_borrow_mut(|buffer| {
        parts.iter().for_each(|part| part.write(buffer));
        buffer.push_str(end);
        buffer.len()
    });
    PENDING.set(true);
    if length >= BUFFER_LIMIT || *IS_TERMINAL {
        flush();
    }
}

pub fn print_error(parts: &[Part<'_>]) {
    flush();
    let mut text = String::new();
    parts.iter().for_each(|part| part.write(&mut text));
    // There is nowhere to report that standard error is closed.
    let _ = io::stderr().write_all(text.as_bytes());
}

#[inline]
pub fn flush() {
    if PENDING.with(Cell::get) {
        write_pending();
    }
}

#[cold]
fn write_pending() {
    PENDING.set(false);
    let text = BUFFER.with_borrow_mut(|buffer| std::mem::take(&mut **buffer));
    if !OWNED.get() && !std::thread::panicking() {
        // Called from Rust, output behaves as the caller's own does, and tests can capture it.
        print!("{text}");
        let _ = io::stdout().flush();
        return;
    }
    let mut output = io::stdout().lock();
    let outcome = output.write_all(text.as_bytes()).and_then(|()| output.flush());
    drop(output);
    match outcome {
        Err(error) if OWNED.get() && error.kind() == io::ErrorKind::BrokenPipe => {
            std::process::exit(0)
        }
        Err(error) if OWNED.get() => {
            let _ = writeln!(io::stderr(), "run-time error: cannot write the output: {error}");
            std::process::exit(101)
        }
        _ => {}
    }
}

/// The next line without its end, or `""` when there is none. Bytes that are not UTF-8 are U+FFFD.
pub fn read_line(cx: &Cx) -> Ref<'_, Text> {
    flush();
    let mut line = Vec::new();
    // Input that cannot be read has ended.
    let _ = io::stdin().lock().read_until(b'\n', &mut line);
    let line = line.strip_suffix(b"\n").unwrap_or(&line);
    Text::new(&String::from_utf8_lossy(line.strip_suffix(b"\r").unwrap_or(line)), cx)
}

pub fn has_line() -> bool {
    flush();
    io::stdin().lock().fill_buf().is_ok_and(|bytes| !bytes.is_empty())
}

pub fn exit(status: i32) {
    flush();
    std::process::exit(status)
}

pub fn nano_time() -> i64 {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed().as_nanos() as i64
}

pub fn current_time_millis() -> i64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_millis() as i64)
}
