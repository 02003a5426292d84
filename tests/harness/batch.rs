//! Compiles the generated Rust of all the cases in two calls of rustc, side by side: one links
//! those that run into one executable, and one checks every accepted case's Rust interface.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::{fs, thread};

use tempfile::TempDir;
use tribe_tests::{rustc, scratch};
use tribe_transpile::for_tests::Goal;

use crate::case::Case;

/// The environment variable that tells the executable which case to be.
pub const SELECTOR: &str = "TRIBE_TEST_CASE";

/// What rustc said against each case that it refused.
type Refusals = BTreeMap<usize, String>;

pub struct Batches {
    folder: TempDir,
    refusals: Refusals,
}

pub struct Built {
    pub executable: PathBuf,
    pub number: usize,
}

impl Batches {
    pub fn build(cases: &[Case]) -> Self {
        let mut folder = TempDir::new_in(scratch("cases")).unwrap();
        let batch = |goal| compile(cases, goal, folder.path());
        let refusals: Refusals = thread::scope(|scope| {
            let interfaces = scope.spawn(|| batch(Goal::Module));
            let programs = batch(Goal::Run);
            interfaces.join().unwrap().into_iter().chain(programs).collect()
        });
        // Messages point into these files.
        folder.disable_cleanup(!refusals.is_empty());
        Self { folder, refusals }
    }

    pub fn get(&self, number: usize) -> Result<Built, String> {
        match self.refusals.get(&number) {
            Some(refusal) => Err(refusal.clone()),
            None => Ok(Built { executable: self.folder.path().join("Run/batch"), number }),
        }
    }
}

fn compile(cases: &[Case], goal: Goal, folder: &Path) -> Refusals {
    let folder = folder.join(format!("{goal:?}"));
    fs::create_dir(&folder).unwrap();
    let mut refusals = Refusals::new();
    let mut members = Vec::new();
    let wanted = cases.iter().enumerate().filter(|(_, case)| match goal {
        Goal::Run => case.marks.runs(),
        // Nothing here defines what such an `extern` names.
        _ => !case.source.contains("extern ") || case.marks.runs(),
    });
    for (number, case) in wanted {
        match catch_unwind(AssertUnwindSafe(|| case.compile(goal).rust)) {
            Ok(Some(rust)) => {
                fs::write(folder.join(format!("case{number}.rs")), rust).unwrap();
                members.push(number);
            }
            Ok(None) if goal != Goal::Run => {}
            _ => drop(refusals.insert(number, format!("no Rust was generated for {goal:?}"))),
        }
    }
    while !members.is_empty() {
        let Err(messages) = call_rustc(&members, goal, &folder) else { break };
        let about = |number: &usize| {
            let file = format!("case{number}.rs:");
            let lines = messages.lines().filter(|line| line.contains(&file)).take(8);
            Some(lines.collect::<Vec<_>>().join("\n")).filter(|it| it.contains("error"))
        };
        // An error that names no case counts against all.
        let is_shared = members.iter().all(|number| about(number).is_none());
        members.retain(|number| {
            let refusal = if is_shared { Some(messages.clone()) } else { about(number) };
            refusal.map(|it| refusals.insert(*number, format!("rustc refuses it:\n{it}"))).is_none()
        });
    }
    refusals
}

fn call_rustc(members: &[usize], goal: Goal, folder: &Path) -> Result<(), String> {
    let mut root = String::from("#![forbid(unsafe_code)]\n");
    let mut arms = String::new();
    for number in members {
        let start = "pub fn __start() -> ::std::process::ExitCode { ::std::process::Termination::report(main()) }";
        let start = if goal == Goal::Run { start } else { "" };
        writeln!(root, "pub mod case{number} {{ include!(\"case{number}.rs\"); {start} }}")
            .unwrap();
        writeln!(arms, "\"{number}\" => case{number}::__start(),").unwrap();
    }
    let mut rustc = rustc();
    if goal == Goal::Run {
        let choice =
            format!("match &*std::env::var({SELECTOR:?}).unwrap() {{ {arms} _ => panic!() }}");
        writeln!(root, "fn main() -> std::process::ExitCode {{ {choice} }}").unwrap();
        rustc.arg("--cap-lints=allow");
    } else {
        rustc.args(["--crate-type=lib", "--emit=metadata", "-Dwarnings"]);
    }
    fs::write(folder.join("batch.rs"), root).unwrap();
    rustc.arg("--error-format=short").arg(folder.join("batch.rs")).arg("--out-dir").arg(folder);
    let done = rustc.output().unwrap();
    if done.status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&done.stderr).into()) }
}
