//! `tribe check` and `tribe build`: formats, statuses, and the care taken with files.

use std::fs;
use std::process::{Command, Stdio};
use std::time::SystemTime;

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, finish};

const HELLO: &str = "void main() { println(\"hello\"); }\n";

#[test]
fn short_and_json_count_columns_in_characters() {
    let sandbox = Sandbox::with("class A {\n\t/* 日本😀 */ static static int n;\n}\n");
    let short = sandbox.tribe("check main.tribe --format short");
    assert_eq!(short.err, "main.tribe:2:19: error[T0021]: `static` is written twice\n");
    assert_eq!((short.status, short.out.as_str()), (1, ""));

    let found: Value =
        serde_json::from_str(&sandbox.tribe("check main.tribe --format json").err).unwrap();
    let first = json!({
        "file": "main.tribe", "line": 2, "column": 12, "end_line": 2, "end_column": 18,
        "label": "first written here",
    });
    let expected = json!({
        "severity": "error", "code": "T0021", "message": "`static` is written twice",
        "file": "main.tribe", "line": 2, "column": 19, "end_line": 2, "end_column": 25,
        "label": "", "related": [first], "notes": [], "help": null,
    });
    assert_eq!(found, expected);
}

#[test]
fn bad_usage_and_unreadable_files_give_status_2() {
    let sandbox = Sandbox::with(HELLO);
    sandbox.tribe("check absent.tribe").says(2, "cannot read `absent.tribe`: no such file");
    sandbox.tribe("check main").says(2, "did you mean `main.tribe`?");
    sandbox.tribe("check .").says(2, "cannot read `.`");
    sandbox.tribe("check main.tribe --format xml").says(2, "xml");
    sandbox.tribe("chek main.tribe").says(2, "check");
    sandbox.tribe("build main.tribe -o absent/out.rs").says(2, "cannot write `absent/out.rs`");
}

#[test]
fn an_empty_program_and_a_missing_main_are_named() {
    let sandbox = Sandbox::with("");
    sandbox.tribe("check main.tribe").says(0, "warning[T0004]: the program is empty");
    sandbox.tribe("run main.tribe").says(1, "error[T0003]: the program is empty");
    sandbox.write("main.tribe", "class A { void main() {} }");
    sandbox.tribe("check main.tribe").prints("");
    sandbox.tribe("run main.tribe").says(1, "error[T0003]: the program has no `main`");
}

#[test]
fn help_version_and_completions() {
    let sandbox = Sandbox::new();
    for subcommand in ["--help", "check --help", "build --help", "run --help", "fmt --help"] {
        assert!(sandbox.tribe(subcommand).out.contains("Examples:\n  tribe "), "{subcommand}");
    }
    sandbox.tribe("--version").prints(concat!("tribe ", env!("CARGO_PKG_VERSION"), "\n"));
    for shell in ["bash", "zsh", "fish"] {
        assert!(sandbox.tribe(&format!("completions {shell}")).out.contains("standalone"));
    }
}

#[test]
fn colour_needs_a_terminal_or_force_and_yields_to_no_color() {
    let sandbox = Sandbox::with("class");
    let is_coloured = |variables: &[&str]| {
        let mut command = sandbox.command(&["check", "main.tribe"]);
        finish(command.envs(variables.iter().map(|name| (name, "1"))), "").err.contains('\x1b')
    };
    assert!(!is_coloured(&[]));
    assert!(is_coloured(&["CLICOLOR_FORCE"]));
    assert!(!is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn a_dash_is_standard_input_and_output() {
    let sandbox = Sandbox::with(HELLO);
    let check = &mut sandbox.command(&["check", "-", "--format", "short"]);
    finish(check, "int n").says(1, "<stdin>:1:5: error[T0020]");
    finish(check, "import \"main.tribe\";").prints("");
    assert!(finish(&mut sandbox.command(&["build", "-"]), HELLO).out.starts_with("// @generated"));
    assert!(sandbox.tribe("build main.tribe -o -").out.contains("hello"));
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 1);
}

#[test]
fn build_replaces_only_its_own_output_and_only_when_it_must() {
    let sandbox = Sandbox::with(HELLO);
    sandbox.tribe("build main.tribe").prints("");
    let first = sandbox.read("main.rs");
    let output = || fs::File::open(sandbox.path("main.rs")).unwrap();
    output().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    sandbox.tribe("build main.tribe").prints("");
    assert_eq!(output().metadata().unwrap().modified().unwrap(), SystemTime::UNIX_EPOCH);

    sandbox.write("main.tribe", "void main() { println(nothing); }");
    sandbox.tribe("build main.tribe").says(1, "nothing");
    assert_eq!(sandbox.read("main.rs"), first);

    sandbox.write("main.tribe", HELLO.replace("hello", "again"));
    sandbox.tribe("build main.tribe").prints("");
    assert!(sandbox.read("main.rs").contains("again"));

    sandbox.write("mine.rs", "fn mine() {}");
    sandbox.tribe("build main.tribe -o mine.rs").says(2, "Tribe did not generate it");
    sandbox.tribe("build main.tribe -o main.tribe").says(2, "Tribe did not generate it");
    assert_eq!(sandbox.read("mine.rs"), "fn mine() {}");
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 3);
}

#[test]
fn standalone_output_needs_only_rustc_and_keeps_odd_file_names_as_text() {
    let sandbox = Sandbox::new();
    let name = "café \"*/ {}\nfn x(.tribe";
    sandbox
        .write(name, "int main(String[] args) { println(args[0]); return 3 / (args.length - 2); }");
    finish(&mut sandbox.command(&["build", name, "--standalone", "-o", "out.rs"]), "").prints("");
    let mut rustc = Command::new("rustc");
    rustc.args(["--edition", "2024", "out.rs"]).current_dir(sandbox.path(""));
    finish(&mut rustc, "").prints("");
    let run = |args: &[&str]| finish(Command::new(sandbox.path("out")).args(args), "");
    let done = run(&["a", "b", "c"]);
    assert_eq!((done.status, done.out.as_str()), (3, "a\n"));
    run(&["a", "b"]).says(101, name);
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let sandbox = Sandbox::with(HELLO);
    sandbox.write("bad.tribe", "class");
    let closed = || Stdio::from(std::io::pipe().unwrap().1);
    for arguments in
        [&["build", "main.tribe", "-o", "-"][..], &["completions", "bash"], &["--help"]]
    {
        let done = sandbox.command(arguments).stdout(closed()).output().unwrap();
        assert_eq!((done.status.code(), done.stderr), (Some(0), Vec::new()), "{arguments:?}");
    }
    let status = sandbox.command(&["check", "bad.tribe"]).stderr(closed()).status();
    assert_eq!(status.unwrap().code(), Some(1));
}

#[test]
fn files_as_editors_save_them_give_the_same_output() {
    let clean =
        "/// Größe\nvoid main() {\n    // é\n    println(\"né\");\n    error(\"stop\");\n}\n";
    let utf16 = |write: fn(u16) -> [u8; 2]| {
        format!("\u{FEFF}{clean}").encode_utf16().flat_map(write).collect::<Vec<u8>>()
    };
    let expected = Sandbox::with(clean).tribe("build main.tribe -o -");
    assert_eq!(expected.status, 0);
    for saved in [
        format!("\u{FEFF}{clean}").into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.replace("    ", "\t").into(),
        clean.replace("    ", "\u{A0}\u{202F}").into(),
        clean.trim_end().into(),
    ] {
        assert_eq!(Sandbox::with(saved).tribe("build main.tribe -o -"), expected);
    }
}

#[cfg(unix)]
#[test]
fn a_file_that_is_imported_through_a_link_counts_once() {
    let sandbox = Sandbox::with("import \"a b/é.tribe\"; import \"link/é.tribe\";");
    sandbox.write("a b/é.tribe", "import \"../main.tribe\"; class Once {}");
    std::os::unix::fs::symlink("a b", sandbox.path("link")).unwrap();
    sandbox.tribe("check main.tribe").prints("");
    sandbox.write("a b/é.tribe", "\nclass");
    sandbox.tribe("check main.tribe --format short").says(1, "a b/é.tribe:2:1: error");
}

#[test]
fn a_standalone_library_has_its_items_at_the_root() {
    let sandbox = Sandbox::with("class Leaf {} class Error {} class Heap { class Cell {} }");
    sandbox.tribe("build main.tribe --standalone -o shapes.rs").prints("");
    sandbox.write("user.rs", "pub use shapes::{Leaf, generated::{Error, heap::Cell}};");
    for arguments in ["shapes.rs", "user.rs --crate-type=lib --extern=shapes=libshapes.rmeta"] {
        let mut rustc = Command::new("rustc");
        rustc.args(["--edition=2024", "--emit=metadata"]).args(arguments.split(' '));
        finish(rustc.current_dir(sandbox.path("")), "").prints("");
    }
}
