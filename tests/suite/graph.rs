//! `tribe graph`, and the picture in the documentation.

use std::fs;

use tribe_tests::repository;

use crate::sandbox::Sandbox;

const PROGRAM: &str = "class A { class N {} class end extends N {} }
    class B extends A { class N {} }
    package P {}";

#[test]
fn mermaid_has_boxes_two_kinds_of_arrow_and_dashed_implicit_classes() {
    let done = Sandbox::with(PROGRAM).tribe("graph main.tribe --format mermaid");
    let lines: Vec<&str> = done.out.lines().filter(|it| !it.contains("%%")).collect();
    let wanted = r#"flowchart BT
  subgraph c1 ["A"]
    c4["N"]
    c5["end"]
  end
  subgraph c2 ["B"]
    c6["N"]
    c7["end"]
    style c7 stroke-dasharray: 5 4
  end
  c3["package P"]
  c2 --> c1
  c5 --> c4
  c6 -.-> c4
  c7 -.-> c5
  c7 --> c6"#;
    assert_eq!(lines.join("\n"), wanted);
}

#[test]
fn dot_has_the_same_parts() {
    let text = Sandbox::with(PROGRAM).tribe("graph main.tribe").out;
    let count = |part| text.matches(part).count();
    assert_eq!(
        [count("subgraph cluster"), count("arrowhead=empty"), count("arrowhead=vee")],
        [2, 3, 2]
    );
    let dashed: Vec<&str> = text.lines().filter(|it| it.contains(",dashed")).collect();
    assert!(matches!(dashed[..], [only] if only.contains("\"B.end\"")), "{text}");
}

#[test]
fn only_keeps_the_named_classes_and_the_arrows_between_them() {
    let sandbox = Sandbox::with(PROGRAM);
    let text = sandbox.tribe("graph main.tribe --format mermaid --only A.N,B").out;
    assert!(text.ends_with("  c2 --> c1\n  c6 -.-> c4\n  c7 --> c6\n"), "{text}");
    assert!(!text.contains("c5") && !text.contains("package"), "{text}");
    sandbox.tribe("graph main.tribe --only Z.Z").says(2, "no class `Z.Z`");
}

#[test]
fn a_program_whose_braces_are_guessed_is_not_drawn() {
    let done = Sandbox::with("class A { class B {}").tribe("graph main.tribe");
    done.says(1, "T0015");
    assert_eq!(done.out, "");
}

#[test]
fn the_picture_is_current() {
    let read = |name: &str| fs::read_to_string(repository().join("docs").join(name)).unwrap();
    let done = Sandbox::with(read("families.tribe")).tribe("graph main.tribe --format dot");
    assert_eq!((done.status, done.err.as_str()), (0, ""));
    let ending = format!("</svg>\n<!--\n{}-->\n", done.out);
    assert!(read("families.svg").ends_with(&ending), "run scripts/draw-families");
}
