//! Runs a program's `main`: on a large stack, with run-time errors turned into exit status 101.

use std::io::Write;
use std::{panic, process, thread};

use crate::error::{self, Error, Files, Receiver};
use crate::heap::{Array, Cx, Frame, Ref, Text, enter};
use crate::library::own_standard_output;

/// A program's entry point, which takes the command's arguments and returns the exit status.
type Main = fn(Ref<'_, Array<Text>>, &mut Cx) -> i32;

/// Enough for 100,000 unoptimised frames of 10 KiB.
const STACK_BYTES: usize = 1 << 30;

/// Runs `main` with the process's arguments, and exits with its status.
///
/// Only the pages of the stack that are touched use memory. If the system refuses the full size,
/// the stack is the largest half, quarter and so on that it grants.
pub fn run_main(files: Files, main: Main) -> ! {
    let mut stack_bytes = STACK_BYTES;
    let run = move || {
        own_standard_output();
        error::receive(Receiver::Main, || enter(files, |cx| with_arguments(main, cx)))
    };
    let outcome = loop {
        match thread::Builder::new().name("main".into()).stack_size(stack_bytes).spawn(run) {
            Ok(thread) => break thread.join().unwrap_or_else(|panic| panic::resume_unwind(panic)),
            Err(_) if stack_bytes > 16 << 20 => stack_bytes /= 2,
            Err(_) => break run(),
        }
    };
    match outcome {
        Ok(status) => process::exit(status),
        Err(error) => exit_with(&error),
    }
}

fn with_arguments(main: Main, cx: &mut Cx) -> i32 {
    let mut frame = Frame::new();
    let (cx, [mut slot]) = cx.push(&mut frame);
    let arguments: Vec<_> =
        std::env::args_os().skip(1).map(|text| Text::new(&text.to_string_lossy(), cx)).collect();
    main(Array::of(&arguments, cx).keep(&mut slot), cx)
}

pub(super) fn exit_with(error: &Error) -> ! {
    let mut report = format!("run-time error: {}\n", error.message);
    if error.line != 0 {
        report += &format!("  --> {}:{}\n", error.file, error.line);
    }
    // With standard error closed, the status is all that is left to say.
    let _ = std::io::stderr().write_all(report.as_bytes());
    process::exit(101)
}
