//! `extern` functions, methods and types, and what Rust may do inside them.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use tribe_rt::{ErrorKind, collect};

use super::fails;

tribe_macro::tribe! {
    extern type Words = std::collections::BTreeSet<String>;
    extern type Probe = Probe;
    extern Words split(String text) = split;
    extern boolean has(Words words, String word) = self::contains;
    extern int size(Words? words) = super::externs::count;
    extern List<Probe> probes(int count) = probes;
    extern double sqrt(double x) = f64::sqrt;
    extern double cubeRoot(double x) = f64::cbrt;
    extern int twice((int) -> int f, int x) = twice;
    extern (int) -> int adder(int n) = adder;
    extern Map<String, int> lengths(List<String> words) = lengths;

    class Tree {
        List<Probe> held;
        class Leaf {
            int age;
            extern void visit() = visit;
            extern Leaf sibling() = sibling;
            extern Leaf? stray() = stray;
            int grow(int years) { Leaf young = new Leaf(); young.age = years; visit(); return young.age; }
        }
        class Bud extends Leaf {}
        void hold(int count) { held = probes(count); }
    }
    boolean mentions(String text, String word) { return has(split(text), word); }
    int sizes(String text) { return size(split(text)) * 10 + size(null); }
    int functions() { return twice(adder(3), 1); }
    int longest() { List<String> all = new List<>(); all.add("four"); return lengths(all).get("four"); }
}

thread_local! {
    static VISITED: RefCell<Vec<tree::Leaf>> = const { RefCell::new(Vec::new()) };
    static DROPPED: Cell<usize> = const { Cell::new(0) };
}

struct Probe;

impl Drop for Probe {
    fn drop(&mut self) {
        DROPPED.set(DROPPED.get() + 1);
    }
}

fn split(text: &str) -> BTreeSet<String> {
    text.split(' ').map(String::from).collect()
}

fn contains(words: &BTreeSet<String>, word: &str) -> bool {
    words.contains(word)
}

fn count(words: Option<&BTreeSet<String>>) -> i32 {
    words.map_or(0, |words| words.len() as i32)
}

fn probes(count: i32) -> Vec<Probe> {
    (0..count).map(|_| Probe).collect()
}

fn twice(f: impl Fn(i32) -> i32, x: i32) -> i32 {
    f(f(x))
}

fn adder(n: i32) -> impl Fn(i32) -> i32 {
    move |x| x + n
}

fn lengths(words: &[String]) -> Vec<(String, i32)> {
    words.iter().map(|word| (word.clone(), word.len() as i32)).collect()
}

/// Calls back into Tribe, collects, and keeps the handle.
fn visit(leaf: &tree::Leaf) {
    assert!(leaf.age() >= 0, "no such age");
    if leaf.age() < 3 {
        leaf.set_age(leaf.age() + 1);
        leaf.grow(0);
    }
    collect();
    VISITED.with_borrow_mut(|visited| visited.push(leaf.clone()));
}

fn sibling(leaf: &impl tree::IsLeaf<Out = Tree>) -> tree::Bud {
    leaf.out().new_bud()
}

fn stray(leaf: &tree::Leaf) -> Option<tree::Leaf> {
    (leaf.age() > 0).then(|| Tree::new().new_leaf())
}

#[test]
fn values_cross_both_ways() {
    assert!(mentions("a b", "b") && !mentions("a b", "c"));
    assert_eq!(sqrt(9.0), 3.0);
    assert_eq!((sizes("a b a"), functions(), longest(), cube_root(27.0)), (20, 7, 4, 3.0));
}

#[test]
fn an_extern_value_goes_in_bare_or_as_a_handle() {
    let words = Words::from(split("x y"));
    assert!(has(split("x"), "x") && has(&words, "y"));
    assert_eq!((words.len(), size(Some(&words))), (2, 2));
}

#[test]
fn an_extern_value_is_dropped_when_it_is_collected() {
    let tree = Tree::new();
    tree.hold(3);
    let first = tree.held().swap_remove(0);
    drop(tree);
    collect();
    assert_eq!(DROPPED.get(), 2);
    drop(first);
    collect();
    assert_eq!(DROPPED.get(), 3);
}

#[test]
fn rust_calls_back_collects_and_keeps_handles() {
    assert_eq!(Tree::new().new_leaf().grow(42), 42);
    collect();
    assert_eq!(VISITED.with_borrow(|it| it.iter().map(|leaf| leaf.age()).sum::<i32>()), 12);
}

#[test]
fn a_panic_passes_through_tribe() {
    let leaf = Tree::new().new_leaf();
    leaf.set_age(-1);
    assert!(std::panic::catch_unwind(|| leaf.grow(1)).is_err());
    collect();
    leaf.set_age(3);
    assert_eq!(leaf.grow(5), 5);
}

#[test]
fn the_family_of_a_result_is_checked() {
    let leaf = Tree::new().new_leaf();
    assert_eq!((leaf.sibling().out(), leaf.stray()), (leaf.out(), None));
    leaf.set_age(1);
    fails(ErrorKind::WrongFamily, "Tree.Leaf.stray", || leaf.stray());
}
