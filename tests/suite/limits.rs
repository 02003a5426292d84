//! Programs at each limit work, and those past one get one short refusal.

use tribe_transpile::for_tests::limits::{
    CHAIN, CLASS_NESTING, FILE_BYTES, NAME_LENGTH, NESTING, PATH_STEPS, TYPE_NESTING,
};

use crate::sandbox::Sandbox;

/// A way to grow: its name, the largest size that is accepted, the code past that size, and a
/// function `int NAME(int n)` of a given size that returns 1 for 1.
type Shape = (&'static str, u32, &'static str, fn(usize) -> String);

fn wrap(open: &str, middle: &str, close: &str, count: usize) -> String {
    format!("{}{middle}{}", open.repeat(count), close.repeat(count))
}

/// The function, its statement and its expression are three levels.
const ROOM: u32 = NESTING - 3;

const SHAPES: [Shape; 13] = [
    ("parentheses", ROOM, "T0061", |size| format!("return {};", wrap("(", "n", ")", size))),
    ("calls", ROOM, "T0061", |size| format!("return {};", wrap("same(", "n", ")", size))),
    ("signs", ROOM, "T0061", |size| format!("return {};", wrap("+ ", "n", "", size))),
    ("blocks", ROOM, "T0061", |size| wrap("{", "return n;", "}", size)),
    ("branches", ROOM, "T0061", |size| wrap("if (n > 0) {", "return n;", "}", size) + "return 0;"),
    ("loops", ROOM, "T0061", |size| wrap("while (n > 0) {", "return n;", "}", size) + "return 0;"),
    ("sum", CHAIN, "T0062", |size| format!("return {};", wrap("", "n", " * n", size))),
    ("logic", CHAIN - 2, "T0062", |size| {
        format!("return {} ? 1 : 0;", wrap("", "n > 0", " && n > 0", size))
    }),
    ("text", CHAIN - 1, "T0062", |size| {
        format!("String s = {}; return n;", wrap("", "\"\" + n", " + n", size))
    }),
    ("choices", CHAIN - 1, "T0062", |size| {
        format!("return {};", wrap("n < 0 ? 0 : ", "n", "", size))
    }),
    ("ladder", CHAIN, "T0062", |size| wrap("if (n < 0) return 0; else ", "return n;", "", size)),
    ("path", PATH_STEPS - 1, "T0062", |size| {
        format!("return new Link(){}.one;", ".next".repeat(size))
    }),
    ("cascade", PATH_STEPS - 1, "T0062", |size| {
        format!("return new Link(){}.one;", ".me()".repeat(size))
    }),
];

const SUPPORT: &str = "
    int same(int n) { return n; }
    class Link { final Link next = this; int one = 1; Link me() { return this; } }
";

fn function((name, _, _, body): &Shape, size: u32) -> String {
    format!("int {name}(int n) {{ {} }}\n", body(size as usize))
}

fn deep_types(size: u32) -> [String; 4] {
    let ways = [
        ("arrays", "", "[]"),
        ("lists", "List<", ">"),
        ("maps", "Map<int, ", ">"),
        ("closures", "() -> ", ""),
    ];
    ways.map(|(name, open, close)| {
        let ty = wrap(open, "int", close, size as usize);
        format!("{ty} {name}({ty} value) {{ return value; }}\n")
    })
}

/// Only the outermost is public, which keeps rustc's time on their traits out of the tests.
fn deep_classes(size: u32) -> String {
    let inner: String = (1..size).map(|level| format!("private class C{level} {{ ")).collect();
    format!("class C0 {{ {inner}{}\n", "}".repeat(size as usize))
}

/// Every shape at its largest. `total()` is their number.
pub fn largest_program() -> String {
    let functions: String = SHAPES.iter().map(|shape| function(shape, shape.1)).collect();
    let total = SHAPES.map(|(name, ..)| format!("{name}(1)")).join(" + ");
    let declarations = deep_types(TYPE_NESTING).concat() + &deep_classes(CLASS_NESTING);
    format!("{SUPPORT}{declarations}{functions}int total() {{ return {total}; }}\n")
}

#[track_caller]
fn assert_refused(program: &str, code: &str) {
    let done = Sandbox::with(program).tribe("check main.tribe");
    done.says(1, &format!("error[{code}]"));
    assert!(done.err.matches("error[").count() == 1 && done.err.len() < 2000, "{}", done.err);
}

#[test]
fn one_step_past_a_limit_is_refused_and_so_is_far_past_it() {
    for program in deep_types(TYPE_NESTING + 1).into_iter().chain([deep_classes(CLASS_NESTING + 1)])
    {
        assert_refused(&program, "T0061");
    }
    for shape in &SHAPES {
        for size in [shape.1 + 1, 10_000] {
            assert_refused(&format!("{SUPPORT}{}", function(shape, size)), shape.2);
        }
    }
}

#[test]
fn every_other_way_to_nest_is_bounded() {
    let deep = |open, middle, close| wrap(open, middle, close, 10_000);
    for program in [
        deep("class A {", "", "}"),
        format!("{} x;", deep("List<", "int", ">")),
        format!("{} x;", deep("() -> ", "int", "")),
        format!("{} x;", deep("^", "This", "")),
        format!("{} x;", deep("A[", "B", "]")),
        format!("int[] x = {};", deep("{", "", "}")),
        format!("int x = {};", deep("x -> ", "1", "")),
        format!("int x = {};", deep("(int) ", "1", "")),
        format!("int x = {};", deep("x = ", "1", "")),
        format!("void f() {{ {} }}", deep("a: ", ";", "")),
        format!("void f() {{ {} }}", deep("switch (1) { default -> ", ";", "}")),
    ] {
        assert_refused(&program, "T0061");
    }
    assert_refused(&format!("{} x;", deep("", "int", "[]")), "T0062");
    let chains = wrap("(", "1", &format!("{})", " + 1".repeat(900)), 20);
    assert_refused(&format!("int x = {chains};"), "T0062");
    assert_refused(&format!("extern type X = {};", deep("&", "u8", "")), "T0024");
}

#[test]
fn sizes_are_bounded() {
    assert_refused(&" ".repeat(FILE_BYTES + 1), "T0060");
    assert_refused(&format!("int {};", "n".repeat(NAME_LENGTH + 1)), "T0060");
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    for line in ["int = ;\n", "§\n", "void f() { g(); }\n"] {
        let done = Sandbox::with(line.repeat(5000)).tribe("check main.tribe");
        assert_eq!((done.status, done.err.matches("error[").count()), (1, 100), "{line}");
    }
}

#[test]
fn the_largest_program_runs() {
    let sandbox = Sandbox::with(largest_program() + "void main() { println(total()); }");
    sandbox.tribe("run main.tribe").prints(&format!("{}\n", SHAPES.len()));
    assert!(sandbox.tribe("build main.tribe -o -").out.contains("fn total"));
}
