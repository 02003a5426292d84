//! Generated code as a product: its lints, its size, its docs, and what makes it stale.

use std::fmt::Write;
use std::process::Command;
use std::{fs, thread};

use tribe_tests::{files, repository, runtime, rustc};
use tribe_transpile::for_tests::{Goal, compile, with_large_stack};

use crate::sandbox::{Done, Sandbox, finish};

fn generate(program: &str) -> String {
    with_large_stack(|| compile("main.tribe", program, Goal::Module).rust).unwrap()
}

/// Has rustc check a library.
fn check(rust: &str) -> Done {
    let sandbox = Sandbox::new();
    sandbox.write("lib.rs", rust);
    let flags = ["--crate-type=lib", "--emit=metadata", "-Dwarnings", "lib.rs"];
    finish(rustc().args(flags).current_dir(sandbox.path("")), "")
}

/// A base family, and `length` extensions that each add a method to it.
fn chain(length: usize) -> String {
    let mut program = String::from(
        "class E0 {
            abstract class Node {
                abstract int eval();
                String toString() {
                    return \"node\";
                }
            }
            class Leaf extends Node {
                int eval() {
                    return 0;
                }
            }
        }\n",
    );
    for step in 1..=length {
        let base = step - 1;
        writeln!(
            program,
            "class E{step} extends E{base} {{
                abstract class Node {{
                    int plus{step}(Node other) {{
                        return eval() + other.eval() + {step};
                    }}
                }}
                class Leaf {{
                    int eval() {{
                        return super.eval() + 1;
                    }}
                }}
            }}"
        )
        .unwrap();
    }
    program
}

#[test]
fn the_output_grows_in_step_with_the_source() {
    let lines = |length| (chain(length).lines().count(), generate(&chain(length)).lines().count());
    let ((source, short), (_, long)) = (lines(20), lines(200));
    assert!(short <= 8 * source, "{short} lines from {source}");
    assert!(long <= 13 * short, "{long} lines against {short}");
}

#[test]
fn a_deep_extension_has_the_traits_of_all_before_it() {
    let uses = "
        fn leaf<F: IsE1>(family: &F) -> F::Leaf { family.new_leaf() }
        pub fn sum(family: &E40) -> i32 {
            let leaf: e40::Leaf = leaf(family);
            let _: (e7::Node, e35::Leaf, E33) = (leaf.upcast(), leaf.upcast(), family.upcast());
            let branded = tribe_rt::brand(&leaf, |leaf| leaf.plus34(&leaf));
            leaf.plus1(&leaf) + leaf.plus32(&leaf) + leaf.plus40(&leaf) + branded
        }";
    assert_eq!(check(&(generate(&chain(40)) + uses)).err, "");
}

#[test]
fn the_output_is_the_same_in_every_run() {
    let program = fs::read(repository().join("tests/cases/interface/signatures.tribe")).unwrap();
    let sandbox = Sandbox::with(program);
    let first = sandbox.tribe("build main.tribe -o -");
    assert!(first.out.contains("pub trait IsPool"), "{}", first.err);
    assert_eq!(sandbox.tribe("build main.tribe -o -"), first);
}

#[test]
fn comments_become_docs_and_never_doctests() {
    let rust = generate(
        "/// Holds [towns].
         /// ```
         /// new Atlas();
         /// ```
         class Atlas {
             /// Indented:
             ///
             ///     int x = 1;
             ///
             /// > ~~~
             /// > quoted();
             int size;
             /// ````rust
             /// ```
             /// never closed
             enum Side { /// The left one.
                 LEFT }
         }",
    );
    let sandbox = Sandbox::new();
    sandbox.write("lib.rs", rust);
    let rustdoc = |flag| {
        let mut rustdoc = Command::new("rustdoc");
        rustdoc
            .args(["--edition=2024", "-Dwarnings", flag, "lib.rs"])
            .current_dir(sandbox.path(""));
        finish(rustdoc.arg(format!("--extern=tribe_rt={}", runtime().display())), "")
    };
    let tests = rustdoc("--test");
    assert!(tests.out.contains("running 0 tests"), "{tests:?}");
    assert_eq!(rustdoc("--out-dir=doc").err, "");
    assert!(sandbox.read("doc/lib/struct.Atlas.html").contains("new Atlas();"));
    assert!(sandbox.read("doc/lib/trait.IsAtlas.html").contains("Indented:"));
    assert!(sandbox.read("doc/lib/atlas/enum.Side.html").contains("The left one."));
}

/// Tokens that pass through another macro lose their places, as they do in an editor.
#[test]
fn the_syntax_does_not_depend_on_where_tokens_stand() {
    macro_rules! forward {
        ($name:ident $($rest:tt)*) => {
            tribe_macro::tribe! { int $name(List<List<int> > rows) { $($rest)* } }
        };
    }
    forward!(shifted return rows.get(0).get(0) >> 1;);
    assert_eq!(shifted(&[[8]]), 4);
}

#[test]
#[ignore = "slow: `.ci/run` runs it"]
fn every_case_passes_clippy_on_both_editions() {
    let sandbox = Sandbox::new();
    let mut root = String::from("#![forbid(unsafe_code)]\n");
    for (number, path) in files(&repository().join("tests/cases"), "tribe").iter().enumerate() {
        let Ok(source) = fs::read_to_string(path) else { continue };
        // Nothing here defines what an `extern` names, unless the case runs.
        if source.contains("extern ") && !source.contains("//>") {
            continue;
        }
        if let Some(rust) = with_large_stack(|| compile(path, &source, Goal::Module).rust) {
            let name = format!("{}_{number}.rs", path.file_stem().unwrap().display());
            sandbox.write(&name, rust);
            writeln!(root, "#[path = {name:?}] pub mod case{number};").unwrap();
        }
    }
    assert!(root.lines().count() > 30, "the cases are missing");
    sandbox.write("lib.rs", root);
    let lint = |edition: &str| {
        let mut clippy = Command::new("clippy-driver");
        clippy.args(["--edition", edition, "--out-dir", edition, "--crate-type=lib"]);
        clippy.args(["--emit=metadata", "-Dwarnings", "--error-format=short", "lib.rs"]);
        clippy.arg(format!("--extern=tribe_rt={}", runtime().display()));
        let done = finish(clippy.current_dir(sandbox.path("")), "");
        assert!(done.status == 0, "edition {edition}:\n{}", done.err);
    };
    thread::scope(|scope| {
        scope.spawn(|| lint("2021"));
        lint("2024");
    });
}

/// If each member's trait named its family, the bounds would multiply with each generation, and
/// rustc would not finish.
#[test]
fn families_that_each_add_classes_stay_within_reach_of_rustc() {
    let mut program = String::from("class E0 { class Node { Node next; } }\n");
    for step in 1..=8 {
        let classes = (0..4).map(|at| format!("class N{step}x{at} {{ Node node; }}"));
        let (base, classes) = (step - 1, classes.collect::<String>());
        writeln!(program, "class E{step} extends E{base} {{ {classes} }}").unwrap();
    }
    let uses = "
        fn narrow(_: &impl e8::IsNode) {}
        pub fn generic<F: IsE8>(family: &F) { narrow(&family.new_n5x0().node()) }";
    assert_eq!(check(&(generate(&program) + uses)).err, "");
}
