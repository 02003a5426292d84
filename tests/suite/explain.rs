//! `tribe explain`, for classes and for error codes.

use std::collections::BTreeSet;
use std::fs;

use tribe_tests::{files, repository};

use crate::sandbox::Sandbox;

fn listed_codes() -> Vec<String> {
    let list = Sandbox::new().tribe("explain --list").out;
    list.lines().map(|line| line.split(':').next().unwrap().to_owned()).collect()
}

#[test]
fn the_explanations_are_those_of_the_codes_in_the_source() {
    let mut declared = Vec::new();
    for path in files(&repository().join("tribe-transpile/src"), "rs") {
        for rest in fs::read_to_string(path).unwrap().split(": Code = Code(").skip(1) {
            let number: u16 = rest.split(')').next().unwrap().parse().unwrap();
            declared.push(format!("T{number:04}"));
        }
    }
    declared.sort();
    let listed = listed_codes();
    let lacking: Vec<_> = declared.iter().filter(|it| !listed.contains(it)).collect();
    assert!(lacking.is_empty(), "explain {lacking:?} in tribe-transpile/src/inspect/codes");
    assert_eq!(listed, declared);
}

/// Writes out each `«text × count»`.
fn expand(code: &str) -> String {
    let Some((before, rest)) = code.split_once('«') else { return code.to_owned() };
    let (inside, after) = rest.split_once('»').unwrap();
    let (text, count) = inside.rsplit_once(" × ").unwrap();
    format!("{before}{}{}", text.repeat(count.parse().unwrap()), expand(after))
}

/// The status and the messages for the program under a caption, in the setting that it names.
fn outcome(explanation: &str, caption: &str) -> (i32, String) {
    let (_, rest) = explanation.split_once(&format!("\n\n{caption}")).unwrap();
    let (setting, rest) = rest.split_once("```tribe\n").unwrap();
    let code = expand(rest.split_once("```").unwrap().0);
    let sandbox = match setting.contains("Windows-1252") {
        true => Sandbox::with(code.chars().map(|it| u8::try_from(it).unwrap()).collect::<Vec<_>>()),
        false => Sandbox::with(code),
    };
    if setting.contains("`shapes.tribe`") {
        sandbox.write("shapes.tribe", "class Circle {}");
    }
    let command = if explanation.contains("for `tribe run`") { "run" } else { "check" };
    let done = sandbox.tribe(&format!("{command} main.tribe --format short"));
    (done.status, done.err)
}

#[test]
fn each_wrong_program_gets_just_its_code_and_each_right_one_nothing() {
    let mut faults = String::new();
    for code in listed_codes() {
        let explanation = Sandbox::new().tribe(&format!("explain {code}")).out;
        let is_warning = explanation.lines().next().unwrap().ends_with("(warning)");
        let (status, messages) = outcome(&explanation, "Wrong");
        let found: BTreeSet<_> = messages.lines().filter_map(|it| it.split(": ").nth(1)).collect();
        let wanted = format!("{}[{code}]", if is_warning { "warning" } else { "error" });
        if status != i32::from(!is_warning) || found != BTreeSet::from([wanted.as_str()]) {
            faults += &format!("the wrong program of {code} gives {status}:\n{messages}");
        }
        let (status, messages) = outcome(&explanation, "Right");
        if status != 0 || !messages.is_empty() {
            faults += &format!("the right program of {code} gives {status}:\n{messages}");
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn a_code_has_several_spellings_and_an_unknown_one_is_refused() {
    let sandbox = Sandbox::with("class A {}");
    let text = sandbox.tribe("explain T0301").out;
    assert!(text.starts_with("T0301: an object belongs to another family\n"));
    sandbox.tribe("explain t301").prints(&text);
    sandbox.tribe("explain 0301").prints(&text);
    sandbox.tribe("explain T9999").says(2, "there is no error code `T9999`");
    sandbox.tribe("explain main.tribe").says(2, "name a class after it");
    sandbox.tribe("explain").says(2, "Usage");
}

#[test]
fn the_manual_shows_what_the_command_prints() {
    let sandbox = Sandbox::new();
    let read = |name: &str| fs::read_to_string(repository().join("docs").join(name)).unwrap();
    sandbox.write("families.tribe", read("families.tribe"));
    let manual = read("tools.md");
    let (_, shown) = manual.split_once("$ tribe explain families.tribe Full.Lit\n").unwrap();
    sandbox.tribe("explain families.tribe Full.Lit").prints(shown.split("```").next().unwrap());
}

/// The output with single spaces between its columns.
fn rows(program: &str, class: &str) -> Vec<String> {
    let done = Sandbox::with(program).tribe(&format!("explain main.tribe {class}"));
    assert_eq!((done.status, done.err.as_str()), (0, ""));
    done.out.lines().map(|it| it.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[track_caller]
fn assert_rows(rows: &[String], wanted: &[&str]) {
    assert!(rows.windows(wanted.len()).any(|it| it == wanted), "{}", rows.join("\n"));
}

#[test]
fn the_rightmost_family_wins_and_an_abstract_method_displaces_nothing() {
    let program = "class A { class N { int f() { 1 ; } } }
        class B extends A { class N { int f() { 2; } } }
        class C extends A { class N { int f() { 3; } } }
        abstract class D extends A { class N { abstract int f(); } }
        class E extends B, C, D {}";
    let rows = rows(program, "E.N");
    assert_rows(&rows, &["class E.N (implicit)", "further binds B.N, C.N, D.N"]);
    let bodies = ["D.N main.tribe:4", "C.N main.tribe:3", "B.N main.tribe:2", "A.N main.tribe:1"];
    assert_rows(&rows, &bodies);
    assert_rows(&rows, &["int f() C.N overrides B.N, A.N; abstract in D.N"]);
}

#[test]
fn hidden_private_and_adopted_members_are_told_apart() {
    let program = "class Pen { private int ink; void draw() {} Pen(int ink) {} }
        class Deck extends Pen { hide draw; String ink; int draw() { 7; } maker full() { super(1); } }
        class Game { adopt *.Pen; class Pen { void draw() {} } }";
    let deck = rows(program, "Deck");
    assert_rows(&deck, &["private int ink Pen", "String ink Deck", "Pen(int ink) Pen"]);
    assert_rows(&deck, &["maker full() Deck", "void draw() Pen hidden", "int draw() Deck"]);
    assert_rows(
        &rows(program, "*.Game.Pen"),
        &["void draw() Game.Pen overrides *.Pen as Game.Pen"],
    );
}

#[test]
fn packages_and_static_classes_are_explained() {
    let program = "package P { class N { N next; } N make() { new N(); } } package Q extends P {}";
    assert_rows(&rows(program, "Q"), &["This.N make() P"]);
    assert_rows(&rows(program, "Q"), &["static class Q.N (implicit) P.N"]);
    assert_rows(&rows(program, "Q@N"), &["^This.N next P.N"]);
}

#[test]
fn an_unknown_class_gets_an_offer() {
    let sandbox = Sandbox::with("class Atlas { class Town {} } class Census extends Atlas {}");
    sandbox.tribe("explain main.tribe Town").says(2, "`Atlas.Town`, `Census.Town`");
    sandbox.tribe("explain main.tribe Census.Twon").says(2, "did you mean `Census.Town`?");
    sandbox.tribe("explain main.tribe Zebra").says(2, "classes are `Atlas`, `Census`");
    sandbox.tribe("explain none.tribe Atlas").says(2, "cannot read `none.tribe`");
}

#[test]
fn a_class_with_errors_is_still_explained() {
    let program = "abstract class A { abstract int f(); } class B extends A {}";
    let done = Sandbox::with(program).tribe("explain main.tribe B");
    done.says(1, "T0221");
    assert!(done.out.contains("abstract int f()  A\n"), "{}", done.out);
}
