//! Runs every Tribe program in `tests/cases`, `tests/diagnostics` and the documentation.
//! `tests/README.md` describes the marks. Only the cases that the filter selects are compiled.

mod batch;
mod case;
mod marks;
mod verdict;

use std::sync::{Arc, LazyLock};
use std::{env, fs};

use libtest_mimic::{Arguments, Failed, Trial};
use tribe_tests::{files, repository};
use tribe_transpile::for_tests::{Goal, compile, with_large_stack};

use batch::Batches;
use case::Case;

fn main() {
    env::set_current_dir(repository()).unwrap();
    let arguments = Arguments::from_args();
    let is_selected = |case: &Case| !arguments.is_filtered_out(&Trial::test(&case.name, || Ok(())));
    let cases: Arc<[Case]> = case::all().into_iter().filter(is_selected).collect();
    let for_batches = cases.clone();
    let batches = Arc::new(LazyLock::new(move || Batches::build(&for_batches)));
    let trials = (0..cases.len()).map(|at| {
        let (cases, batches) = (cases.clone(), batches.clone());
        Trial::test(cases[at].name.clone(), move || {
            Ok(verdict::judge(&cases[at], || batches.get(at))?)
        })
    });
    let snapshots = files("tests/diagnostics".as_ref(), "tribe")
        .into_iter()
        .map(|path| Trial::test(path.display().to_string(), move || snapshot(&path)));
    let conclusion = libtest_mimic::run(&arguments, trials.chain(snapshots).collect());
    drop(batches);
    conclusion.exit()
}

/// Compares the messages for a program with the `.stderr` file beside it.
fn snapshot(path: &std::path::Path) -> Result<(), Failed> {
    let source = fs::read(path)?;
    let found = with_large_stack(|| compile(path, source, Goal::Check).rendered());
    let (found, saved) = (found.trim_end().to_owned() + "\n", path.with_extension("stderr"));
    if env::var_os("TRYBUILD").is_some_and(|mode| mode == "overwrite") {
        fs::write(saved, found)?;
    } else if fs::read_to_string(&saved).ok().as_ref() != Some(&found) {
        let name = saved.display();
        return Err(format!("{found}\nThis is not {name}. TRYBUILD=overwrite saves it.").into());
    }
    Ok(())
}
