//! Compiles many programs in one call of rustc, and compares what each does with what the
//! interpreter did.

use std::ffi::OsStr;
use std::fmt::Write;
use std::process::Command;
use std::{env, fs};

use tempfile::TempDir;

use crate::compiler::{FILE, RUNTIME};
use crate::interpreter::{Outcome, Stop};
use crate::listing::line_at;

const SELECTOR: &str = "TRIBE_RANDOM_PROGRAM";
const RUN_TIME_ERROR: i32 = 101;

/// A scratch folder with the runtime built in it.
pub struct Workshop {
    folder: TempDir,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Product {
    Executable,
    /// Checked under `-D warnings`, and not linked.
    Interface,
}

impl Workshop {
    pub fn new() -> Self {
        let workshop = Self { folder: TempDir::with_prefix("tribe-soundness-").unwrap() };
        let flags = ["--crate-type=rlib", "--cap-lints=allow"];
        workshop.rustc("tribe_rt.rs", RUNTIME, &flags).expect("the runtime compiles");
        workshop
    }

    fn rustc(&self, name: &str, source: &str, flags: &[&str]) -> Result<(), String> {
        let folder = self.folder.path();
        fs::write(folder.join(name), source).unwrap();
        let mut rustc =
            Command::new(env::var_os("RUSTC").as_deref().unwrap_or(OsStr::new("rustc")));
        rustc.args(["--edition=2024", "--error-format=short", "-Ccodegen-units=1"]).args(flags);
        let done = rustc.arg("-L").arg(folder).arg("--out-dir").arg(folder).arg(folder.join(name));
        let done = done.output().expect("rustc starts");
        done.status
            .success()
            .then_some(())
            .ok_or_else(|| String::from_utf8_lossy(&done.stderr).into())
    }

    /// Builds `modules` together, and gives what rustc said against each that it refuses.
    pub fn build(&self, modules: &[String], product: Product) -> Vec<Option<String>> {
        for (number, rust) in modules.iter().enumerate() {
            fs::write(self.folder.path().join(format!("p{number}.rs")), rust).unwrap();
        }
        let mut refusals = vec![None; modules.len()];
        loop {
            let left: Vec<usize> =
                (0..modules.len()).filter(|&it| refusals[it].is_none()).collect();
            let Err(messages) = self.build_some(&left, product) else { return refusals };
            for &number in &left {
                let is_about = |line: &&str| {
                    line.contains(&format!("p{number}.rs:")) && line.contains("error")
                };
                refusals[number] = messages.lines().find(is_about).map(String::from);
            }
            assert!(left.iter().any(|&it| refusals[it].is_some()), "rustc failed:\n{messages}");
        }
    }

    fn build_some(&self, numbers: &[usize], product: Product) -> Result<(), String> {
        let mut root = String::from("#![forbid(unsafe_code)]\n");
        let mut arms = String::new();
        for number in numbers {
            let start = match product {
                Product::Executable => {
                    "pub fn __start() -> ::std::process::ExitCode { ::std::process::Termination::report(main()) }"
                }
                Product::Interface => "",
            };
            writeln!(root, "pub mod p{number} {{ include!(\"p{number}.rs\"); {start} }}").unwrap();
            writeln!(arms, "\"{number}\" => p{number}::__start(),").unwrap();
        }
        if product == Product::Interface {
            let flags = ["--extern=tribe_rt", "--crate-type=lib", "--emit=metadata", "-Dwarnings"];
            return self.rustc("interfaces.rs", &root, &flags);
        }
        let choice =
            format!("match &*std::env::var({SELECTOR:?}).unwrap() {{ {arms} _ => panic!() }}");
        writeln!(root, "fn main() -> std::process::ExitCode {{ {choice} }}").unwrap();
        self.rustc(
            "batch.rs",
            &root,
            &["--extern=tribe_rt", "--cap-lints=allow", "-Cstrip=debuginfo"],
        )
    }

    /// Runs one program of the last executable, with and without the collector's stress mode, and
    /// says how it differs from `expected`.
    pub fn difference(&self, number: usize, text: &str, expected: &Outcome) -> Option<String> {
        ["0", "1"].into_iter().find_map(|stress| {
            let mut program = Command::new(self.folder.path().join("batch"));
            program.env(SELECTOR, number.to_string()).env("TRIBE_GC_STRESS", stress);
            let done = program.output().expect("the batch starts");
            let (output, errors) = (String::from_utf8_lossy(&done.stdout), String::from_utf8_lossy(&done.stderr));
            let place = format!("{FILE}:{}", line_at(text, expected.offset) + 1);
            let names_place = errors.split(&place).nth(1).is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()));
            let agrees = output == expected.output
                && match expected.stop {
                    Some(Stop::Failed(_)) => done.status.code() == Some(RUN_TIME_ERROR) && names_place,
                    _ => done.status.success(),
                };
            let (wanted, stop) = (&expected.output, &expected.stop);
            (!agrees).then(|| {
                format!(
                    "with TRIBE_GC_STRESS={stress}\nexpected {wanted:?}, then {stop:?} at {place}\n   found {output:?}, then {}: {}",
                    done.status,
                    errors.trim()
                )
            })
        })
    }
}
