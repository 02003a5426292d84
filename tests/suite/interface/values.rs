//! Each kind of value, in both directions.

use std::cell::Cell;
use std::rc::Rc;

use tribe_rt::{ErrorKind, collect, stats};

use super::fails;

tribe_macro::tribe! {
    enum Mode { ON, OFF }
    class Item { int n; Item? next; List<int>? extra; Item(int n) { this.n = n; } }

    String all(int i, long l, double d, boolean b, char c, String s, Mode m) { return "" + i + l + d + b + c + s + m; }
    int[] doubled(int[] xs) { for (int i = 0; i < xs.length; i++) xs[i] *= 2; return xs; }
    List<String> words(List<String> words) { words.add("é"); return words; }
    Map<String, List<Mode>> modes(Map<String, List<Mode>> modes) { return modes; }
    List<Item?> holes(List<Item?> items) { return items; }
    List<List<Item>> grid(List<List<Item>> items) { return items; }
    Object same(Object it) { return it; }
    int ratio(int a, int b) { return a / b; }

    String apply((String, Item) -> String f) { return f("a", new Item(1)); }
    int sum(int[] xs, (int) -> int f) { int total = 0; for (int x : xs) total += f(x); return total; }
    int churn(String text, (int) -> void f) { for (int i = 0; i < 3; i++) f(i); return text.length(); }
    () -> int counter() { Item item = new Item(0); return () -> ++item.n; }
    (String, int[]) -> List<String> shower() { return (s, xs) -> s.length() == 0 ? null : words(new List<String>()); }
    int chain(List<(int) -> int> steps) { int x = 1; for (var step : steps) x = step(x); return x; }
    class Button { (int) -> void onClick; void click() { onClick(1); } }
}

#[test]
fn scalars_and_strings() {
    assert_eq!(all(1, 2, 3.0, true, '🦀', "s", Mode::OFF), "123.0true🦀sOFF");
}

#[test]
fn containers_are_copied() {
    let numbers = vec![1, 2];
    assert_eq!((doubled(&numbers), numbers), (vec![2, 4], vec![1, 2]));
    assert!(doubled(&[]).is_empty());
    assert_eq!(words(&words(&["a", ""])), ["a", "", "é", "é"]);
    let table = vec![("b".to_owned(), vec![Mode::OFF]), ("a".to_owned(), vec![])];
    assert_eq!(modes(&table), table);
    let item = Item::new(1);
    assert_eq!(holes(&[None, Some(item.clone())]), [None, Some(item.clone())]);
    assert_eq!(grid(&[vec![item.clone()]]), [[item]]);
}

#[test]
fn a_question_mark_is_an_option() {
    let (first, second) = (Item::new(1), Item::new(2));
    assert_eq!((first.next(), first.extra()), (None, None));
    first.set_next(Some(&second));
    first.set_extra(Some(&[4]));
    assert_eq!((first.next(), first.extra()), (Some(second), Some(vec![4])));
    assert_eq!(same(&first).downcast(), Some(first));
}

#[test]
fn a_run_time_error_is_a_panic_with_a_message() {
    fails(ErrorKind::DivisionByZero, "zero", || ratio(1, 0));
    let panic = std::panic::catch_unwind(|| ratio(1, 0)).unwrap_err();
    assert!(panic.downcast_ref::<String>().unwrap().contains("values.rs:21"));
}

#[test]
fn closures_go_in() {
    assert_eq!(apply(|text, item| format!("{text}{}", item.n())), "a1");
    assert_eq!(sum(&[1, 2], |x| sum(&[x, x], |y| y * 10)), 60);
    assert_eq!(chain(&[|x| x + 1, |x| x * 5]), 10);
    assert_eq!(churn(&"long text ".repeat(9), |_| collect()), 90);
}

#[test]
fn closures_come_out() {
    let next = counter();
    collect();
    assert_eq!((next(), next.clone()(), counter()()), (1, 2, 1));
    assert!(next == next.clone() && next != counter());
    assert_eq!(size_of_val(&next), size_of::<usize>());
    assert_eq!(shower()("x", &[1]), ["é"]);
    fails(ErrorKind::NullDereference, "`shower`", || shower()("", &[]));
}

#[test]
fn a_closure_lives_as_long_as_tribe_holds_it() {
    let (button, clicks) = (Button::new(), Rc::new(Cell::new(0)));
    let seen = clicks.clone();
    button.set_on_click(move |n| seen.set(seen.get() + n));
    collect();
    button.click();
    button.on_click()(2);
    assert_eq!(clicks.get(), 3);
    drop(button);
    collect();
    assert_eq!(Rc::strong_count(&clicks), 1);
}

#[test]
fn a_handle_keeps_its_object_alive() {
    collect();
    let before = stats().live_objects;
    let item = Item::new(1);
    item.set_next(Some(&Item::new(2)));
    item.next().unwrap().set_next(Some(&item));
    collect();
    assert_eq!((item.next().unwrap().n(), stats().live_objects), (2, before + 2));
    drop(item);
    collect();
    assert_eq!(stats().live_objects, before);
}
