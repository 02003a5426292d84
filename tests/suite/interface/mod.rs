//! The Rust interface, used as a program would use it.
#![forbid(unsafe_code)]

mod class_families;
mod entry_checks;
mod externs;
mod families;
mod generated;
mod members;
mod names;
mod structural;
mod values;

use tribe_rt::{ErrorKind, catch};

/// Runs `action`, which must stop with this kind of error and a message that holds `words`.
#[track_caller]
fn fails<T>(kind: ErrorKind, words: &str, action: impl FnOnce() -> T) {
    let Err(error) = catch(action) else { panic!("no run-time error") };
    assert_eq!(error.kind, kind, "{error}");
    assert!(error.message.contains(words), "{error}");
}
