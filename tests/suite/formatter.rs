//! `tribe fmt`.

use std::fs;

use tribe_tests::{files, repository};
use tribe_transpile::for_tests::{format, parse, with_large_stack};

use crate::sandbox::{Sandbox, finish};

const MESSY: &str = include_str!("data/messy.tribe");
const TIDY: &str = include_str!("data/tidy.tribe");

#[test]
fn messy_code_gets_the_standard_layout() {
    assert_eq!(format(MESSY).unwrap(), TIDY);
}

/// The tree of a text, without its spans.
fn tree(source: &str) -> String {
    let debug = format!("{:?}", parse("absent/test.tribe", source).program.files[0]);
    debug.split("Span {").map(|part| part.split_once('}').map_or(part, |(_, rest)| rest)).collect()
}

#[test]
fn every_program_keeps_its_tree_and_its_comments_and_formats_once() {
    let visible = |text: &str| text.split_whitespace().collect::<String>();
    let mut formatted_count = 0;
    for path in files(&repository().join("tests"), "tribe") {
        let Ok(source) = fs::read_to_string(&path) else { continue };
        let Ok(formatted) = format(&source) else { continue };
        let name = path.display();
        with_large_stack(|| assert!(tree(&formatted) == tree(&source), "{name}"));
        assert_eq!(visible(&formatted), visible(&source), "{name}");
        assert_eq!(format(&formatted).unwrap(), formatted, "{name}");
        formatted_count += 1;
    }
    assert!(formatted_count > 5);
}

#[test]
fn the_examples_are_formatted() {
    let examples = repository().join("examples");
    finish(&mut Sandbox::new().command(&["fmt", "--check", examples.to_str().unwrap()]), "")
        .prints("");
}

#[test]
fn check_lists_and_fmt_rewrites_but_a_broken_file_is_untouched() {
    let sandbox = Sandbox::with(MESSY);
    sandbox.write("sub/tidy.tribe", TIDY);
    let check = sandbox.tribe("fmt --check");
    assert_eq!((check.status, check.out.as_str()), (1, "./main.tribe\n"));
    assert_eq!(sandbox.read("main.tribe"), MESSY);

    sandbox.write("broken.tribe", "class  A { int }");
    sandbox.tribe("fmt").says(1, "error[T0020]");
    assert_eq!(sandbox.read("broken.tribe"), "class  A { int }");
    assert_eq!(sandbox.read("main.tribe"), TIDY);
    sandbox.tribe("fmt --check main.tribe sub").prints("");
    finish(&mut sandbox.command(&["fmt", "-"]), MESSY).prints(TIDY);
}

#[test]
fn the_encoding_and_the_line_breaks_are_kept() {
    let sandbox = Sandbox::with("\u{FEFF}int  a;\r\nint b ;");
    sandbox.tribe("fmt main.tribe").prints("");
    assert_eq!(sandbox.read("main.tribe"), "\u{FEFF}int a;\r\nint b;\r\n");
}
