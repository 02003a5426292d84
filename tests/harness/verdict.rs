//! Compares what a case does with its marks.

use std::fs::{self, File};
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, thread};

use tribe_transpile::for_tests::{Diagnostic, Goal, Outcome, Severity};

use crate::batch::{Built, SELECTOR};
use crate::case::Case;
use crate::marks::{Kind, Mark, Marks};

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub fn judge(case: &Case, built: impl FnOnce() -> Result<Built, String>) -> Result<(), String> {
    if let Some(line) = case.marks.unknown.first() {
        return Err(format!("unknown mark on line {line}"));
    }
    let outcome = case.compile(Goal::Check);
    diagnostics(&outcome).map_err(|fault| format!("{fault}\n{}", outcome.rendered()))?;
    if outcome.diagnostics.iter().any(|it| it.severity == Severity::Error) {
        return if case.marks.runs() {
            Err("a case with errors cannot run".into())
        } else {
            Ok(())
        };
    }
    let built = built()?;
    if case.marks.runs() {
        run(case, &built, false)?;
        run(case, &built, true).map_err(|fault| format!("with TRIBE_GC_STRESS=1: {fault}"))?;
    }
    Ok(())
}

/// The marks of imported files count too.
fn diagnostics(Outcome { sources, diagnostics, .. }: &Outcome) -> Result<(), String> {
    let mut faults = Vec::new();
    for (id, file) in sources.files.entries() {
        let marks = Marks::read(file.text().unwrap().as_str()).diagnostics;
        let found: Vec<_> = diagnostics.iter().filter(|it| it.primary.span.file == id).collect();
        let meets = |it: &Diagnostic, mark: &Mark| {
            sources.line(it.primary.span) == mark.line
                && (it.severity == Severity::Warning) == (mark.kind == Kind::Warning)
        };
        let is_met = |mark: &Mark| {
            let here = found.iter().filter(|it| meets(it, mark));
            let codes: Vec<_> = here.map(|it| it.code.to_string()).collect();
            !codes.is_empty() && mark.codes.iter().all(|code| codes.contains(code))
        };
        let some_is_met = marks.iter().any(|mark| mark.kind == Kind::SomeError && is_met(mark));
        for mark in &marks {
            if !(is_met(mark) || mark.kind == Kind::SomeError && some_is_met) {
                faults.push(format!("{}:{}: the mark is not met", file.name, mark.line));
            }
        }
        for error in found.iter().filter(|it| it.severity == Severity::Error) {
            if !marks.iter().any(|mark| meets(error, mark)) {
                let line = sources.line(error.primary.span);
                faults.push(format!("{}:{line}: an error has no mark", file.name));
            }
        }
    }
    if faults.is_empty() { Ok(()) } else { Err(faults.join("\n")) }
}

fn run(case: &Case, built: &Built, is_stressed: bool) -> Result<(), String> {
    let file = |stream| built.executable.with_file_name(format!("case{}.{stream}", built.number));
    fs::write(file("in"), &case.marks.input).unwrap();
    let runner = env::var_os("TRIBE_TEST_RUNNER").filter(|_| is_stressed);
    let patience = if runner.is_some() { 10 * PATIENCE } else { PATIENCE };
    let mut program = Command::new(runner.as_deref().unwrap_or(built.executable.as_ref()));
    program.args(runner.map(|_| &built.executable));
    program.env(SELECTOR, built.number.to_string()).env_remove("RUST_BACKTRACE");
    program.env_remove("TRIBE_GC_STRESS").envs(is_stressed.then_some(("TRIBE_GC_STRESS", "1")));
    program.stdin(File::open(file("in")).unwrap());
    program.stdout(File::create(file("out")).unwrap()).stderr(File::create(file("err")).unwrap());
    let (mut child, started) = (program.spawn().unwrap(), Instant::now());
    while child.try_wait().unwrap().is_none() && started.elapsed() < patience {
        thread::sleep(Duration::from_millis(2));
    }
    child.kill().unwrap();
    let status = child.wait().unwrap();
    let read = |stream| String::from_utf8_lossy(&fs::read(file(stream)).unwrap()).into_owned();
    let (output, errors) = (read("out"), read("err"));

    let marks = &case.marks;
    if status.code() != Some(marks.status.unwrap_or(if marks.failure.is_some() { 101 } else { 0 }))
    {
        return Err(format!("it ends with {status}\n{output}{errors}"));
    }
    let found: Vec<_> = output.lines().collect();
    if found != marks.output {
        let at = found.iter().zip(&marks.output).take_while(|(a, b)| a == b).count();
        let (found, expected) = (found.get(at), marks.output.get(at));
        return Err(format!(
            "line {} of the output\nexpected {expected:?}\n   found {found:?}",
            at + 1
        ));
    }
    if let Some((line, message)) = &marks.failure {
        let place = format!("{}:{line}", case.path.display());
        let ends_number = |rest: &str| !rest.starts_with(|next: char| next.is_ascii_digit());
        if !errors.split(&place).skip(1).any(ends_number) || !errors.contains(message) {
            return Err(format!("the error does not name {place} {message}\n{errors}"));
        }
    }
    Ok(())
}
