//! Runs the `sprig` command on the sample programs, and on programs that it must refuse.
//! `TRYBUILD=overwrite` saves the current messages, as it does for the other snapshots.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const LANGUAGES: [&str; 6] = ["base", "functions", "strings", "arrays", "loops", "full"];

/// Each sample, the smallest language that has all it uses, and its output.
const SAMPLES: [(&str, &str, &str); 6] = [
    ("collatz", "base", "871 178\n"),
    ("gcd", "functions", "21 6\ntrue false\n"),
    (
        "greeting",
        "strings",
        "Hello, ZOË! Your name has 10 letters.\n\"zoë\" sorts before \"zoo\": false\n",
    ),
    ("sort", "arrays", "[2, 4, 6, 9, 15, 31] true\n"),
    ("primes", "loops", "3\n5\n7\n11\n13\n17\n19\n"),
    (
        "queens",
        "full",
        "6 queens: [1, 3, 5, 0, 2, 4]\n.Q....\n...Q..\n.....Q\nQ.....\n..Q...\n....Q.\n",
    ),
];

struct Outcome {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sprig"));
    command.args(arguments).current_dir(env!("CARGO_MANIFEST_DIR"));
    command
}

fn finish(command: &mut Command) -> Outcome {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome {
        status: output.status.code(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

fn sprig(arguments: &[&str]) -> Outcome {
    finish(&mut command(arguments))
}

fn scratch_file(name: &str, text: &str) -> String {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.sprig"));
    fs::write(&path, text).unwrap();
    path.to_str().unwrap().to_owned()
}

#[test]
fn a_sample_runs_in_just_the_languages_that_have_its_features() {
    for (name, needed, expected) in SAMPLES {
        for language in LANGUAGES {
            let outcome = sprig(&[&format!("programs/{name}.sprig"), "--language", language]);
            if needed == "base" || language == needed || language == "full" {
                assert_eq!((&*outcome.stdout, &*outcome.stderr), (expected, ""), "{language}");
                assert_eq!(outcome.status, Some(0));
            } else {
                assert_eq!(outcome.status, Some(1), "{name} in {language}");
            }
        }
    }
}

#[test]
fn the_optimiser_and_the_printer_keep_the_meaning() {
    for (name, _, expected) in SAMPLES {
        let file = format!("programs/{name}.sprig");
        assert_eq!(sprig(&[&file, "--no-optimise"]).stdout, expected);
        let shown = scratch_file(name, &sprig(&[&file, "--show"]).stdout);
        assert_eq!(sprig(&[&shown]).stdout, expected);
    }
}

#[test]
fn the_compiler_survives_a_collection_at_every_opportunity() {
    let (name, _, expected) = SAMPLES[5];
    let file = format!("programs/{name}.sprig");
    assert_eq!(finish(command(&[&file]).env("TRIBE_GC_STRESS", "1")).stdout, expected);
}

/// A transcript is the exit status, the output, the messages, and the optimised program.
#[test]
fn transcripts() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/transcripts");
    let mut programs: Vec<PathBuf> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    programs.retain(|path| path.extension().is_some_and(|extension| extension == "sprig"));
    assert!(!programs.is_empty());
    for program in programs {
        let file = format!("tests/transcripts/{}", program.file_name().unwrap().display());
        let Outcome { status, stdout, stderr } = sprig(&[&file]);
        let plain = sprig(&[&file, "--no-optimise"]);
        assert_eq!((status, &stdout, &stderr), (plain.status, &plain.stdout, &plain.stderr));

        let mut transcript = format!("status {}\n{stdout}{stderr}", status.unwrap());
        if status == Some(0) {
            transcript += &format!("optimised:\n{}", sprig(&[&file, "--show"]).stdout);
        }
        let saved = program.with_extension("txt");
        if env::var("TRYBUILD").is_ok_and(|mode| mode == "overwrite") {
            fs::write(&saved, &transcript).unwrap();
        }
        assert_eq!(transcript, fs::read_to_string(saved).unwrap(), "{file}");
    }
}

#[test]
fn deep_nesting_is_one_error() {
    for (start, step) in [
        ("print ", "("),
        ("print ", "-"),
        ("print 1", " + 1"),
        ("print a", "[0]"),
        ("print ", "\"{"),
        ("let a: ", "["),
        ("", "{"),
        ("", "if true {} else "),
    ] {
        let outcome = sprig(&[&scratch_file("deep", &(start.to_owned() + &step.repeat(5000)))]);
        assert_eq!(outcome.status, Some(1));
        assert!(outcome.stderr.starts_with("error: the program nests more than"), "{step}");
        assert_eq!(outcome.stderr.matches("error:").count(), 1, "{step}");
    }
}

#[test]
fn a_program_cut_off_anywhere_is_run_or_refused() {
    let text = include_str!("transcripts/glue.sprig");
    for (end, _) in text.char_indices().step_by(5) {
        let outcome = sprig(&[&scratch_file("cut", &text[..end])]);
        assert!(matches!(outcome.status, Some(0 | 1)), "{}\n{}", &text[..end], outcome.stderr);
    }
}

#[test]
fn a_missing_file_is_named() {
    let outcome = sprig(&["nowhere.sprig"]);
    assert_eq!(outcome.status, Some(2));
    assert!(outcome.stderr.starts_with("error: cannot read nowhere.sprig"));
}
