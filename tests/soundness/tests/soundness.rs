//! The quick, seeded slice of `docs/guarantees.md`, and the interpreter's own tests.

use std::fs;
use std::path::{Path, PathBuf};

use tribe_soundness::campaign::{self, Plan};
use tribe_soundness::compiler::{self, with_large_stack};
use tribe_soundness::figure8;
use tribe_soundness::interpreter::{self, Stop};
use tribe_soundness::listing::line_at;

fn campaign(plan: Plan) -> campaign::Report {
    let report = with_large_stack(|| campaign::run(&plan, &mut |finding| println!("{finding}\n")));
    assert!(report.findings.is_empty(), "{report}");
    report
}

#[test]
fn accepted_programs_never_go_wrong() {
    let report = campaign(Plan { seeds: 0..150, mutants: 12, compiled: 0, max_findings: 1 });
    // A checker that refused everything, or a generator that asked for nothing, would pass above.
    assert!(report.programs.percent() > 90.0, "{report}");
    assert!((70.0..99.0).contains(&report.lines.percent()), "{report}");
    assert!((15.0..70.0).contains(&report.mutants().percent()), "{report}");
}

#[test]
fn compiled_programs_agree_with_the_interpreter() {
    let report = campaign(Plan { seeds: 1000..1030, mutants: 4, compiled: 24, max_findings: 1 });
    assert_eq!((report.compiled, report.interfaces), (24, 3));
}

#[test]
fn subtyping_is_figure_8() {
    let report = with_large_stack(|| figure8::run(0..10));
    assert!(report.findings.is_empty(), "{}", report.findings[0]);
    assert!((5.0..70.0).contains(&report.derived.percent()), "{report}");
}

fn cases(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = paths.flat_map(|path| if path.is_dir() { cases(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|it| it == "tribe")).collect()
}

#[test]
fn the_interpreter_does_what_the_cases_expect() {
    let (mut agreed, mut faults) = (0, Vec::new());
    for path in cases(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../cases")) {
        let Ok(text) = fs::read_to_string(&path) else { continue };
        let marks = text.lines().filter_map(|line| line.split_once("//>"));
        let expected: Vec<&str> =
            marks.map(|(_, mark)| mark.strip_prefix(' ').unwrap_or(mark)).collect();
        let fails = text.lines().position(|line| line.contains("//~ fails"));
        if expected.is_empty() && fails.is_none() {
            continue;
        }
        let Some(outcome) = with_large_stack(|| Some(interpreter::run(&compiler::parse(&text)?)))
        else {
            continue;
        };
        let ending = match outcome.stop {
            Some(Stop::Unsupported(_) | Stop::Unspecified | Stop::Exhausted) => continue,
            Some(Stop::WentWrong(_)) => Some(usize::MAX),
            // The interpreter names only the start of a statement, which may have several lines.
            Some(Stop::Failed(_)) => {
                let length = text[outcome.offset as usize..].find(';').unwrap_or(0) as u32;
                let lines =
                    line_at(&text, outcome.offset)..=line_at(&text, outcome.offset + length);
                fails.filter(|line| lines.contains(line)).or(Some(*lines.start()))
            }
            None => None,
        };
        if ending == fails && outcome.output.lines().eq(expected) {
            agreed += 1;
        } else {
            faults.push(format!("{}: {outcome:?}", path.display()));
        }
    }
    println!("{agreed} cases agree");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(agreed >= 20, "only {agreed} cases ran");
}

#[test]
fn the_interpreter_sees_each_kind_of_mix_up() {
    let classes = "
        class Farm {
            class Cow { Cow friend; }
            class Calf extends Cow {}
            static class Tool {}
            final Cow leader = new Cow();
            List<Cow> herd = new List<Cow>();
        }
        class Dairy extends Farm { int churn() { return 1; } }
        class Shed { private int key; }
        void feed(Farm farm, farm.Cow cow) {}
        farm.Cow stray(Farm farm) { return new Farm().leader; }";
    let run = |code: &str| {
        let text =
            format!("{classes} void main() {{ Farm a = new Farm(); Farm b = new Farm(); {code} }}");
        interpreter::run(&compiler::parse(&text).unwrap()).stop
    };
    assert_eq!(run("feed(a, a.leader); Farm.leader x = b.leader; a.herd.add(new a.Calf());"), None);
    for code in [
        "a.Cow x = b.leader;",
        "a.leader.friend = b.leader;",
        "feed(a, b.leader);",
        "stray(a);",
        "Farm.leader x = new a.Cow();",
        "a@Cow x = new a.Calf();",
        "@Farm.Tool x = new Dairy.Tool();",
        "a.class x = new Dairy();",
        "List<Farm.Cow> wide = a.herd; wide.add(b.leader);",
        "() -> a.Cow f = () -> b.leader; f();",
        "a.churn();",
        "println(new Shed().key);",
    ] {
        assert!(matches!(run(code), Some(Stop::WentWrong(_))), "{code}");
    }
}
