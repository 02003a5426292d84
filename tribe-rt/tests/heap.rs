//! The heap, driven as generated code drives it.
#![forbid(unsafe_code)]

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use tribe_rt::__private as rt;
use tribe_rt::__private::{Array, Cx, Extern, Frame, Held, List, Map, Part, Ref, Root, Text};
use tribe_rt::{ErrorKind, catch, collect, stats};

rt::layout! {
    Program: 6;
    { Object = [0..=5]; Globals = [0..=0]; Node = [1..=1, 3..=3, 5..=5]; Wide = [3..=3]; }
    {
        KEPT: Globals, 8, Node;
        NEXT: Node, 8, Node;
        VALUE: Node, 16, i32;
        NAME: Node, 24, rt::Once<Text>;
        FAR: Wide, 160, Node;
        FAR_NUMBER: Wide, 168, i64;
    }
}

fn enter<T>(action: impl FnOnce(&mut Cx) -> T) -> T {
    rt::enter(&["one.tribe", "two.tribe"], action)
}

fn node<'c>(value: i32, next: Ref<'_, Node>, cx: &'c Cx) -> Ref<'c, Node> {
    let node = cx.create::<Node, 1>();
    node.set(VALUE, value);
    node.set(NEXT, next);
    node.some()
}

/// Allocates enough for several minor collections, overwriting whatever was freed.
fn churn(cx: &mut Cx) {
    for _ in 0..100_000 {
        node(-1, Ref::NULL, cx);
        cx.poll();
    }
}

#[test]
fn a_long_list_survives_collections_and_is_then_freed() {
    enter(|cx| {
        let mut frame = Frame::new();
        let (cx, [mut slot]) = cx.push(&mut frame);
        let mut head = Ref::NULL;
        for value in 0..500_000 {
            cx.poll();
            head = node(value, head, cx).renew(cx).keep(&mut slot);
        }
        cx.leave(collect);
        assert_eq!(stats().live_objects, 500_000);
        let (mut at, mut expected) = (head.renew(cx), 500_000);
        while let Some(node) = at.non_null() {
            expected -= 1;
            assert_eq!(node.get(VALUE, cx), expected);
            at = node.get(NEXT, cx);
        }
        assert_eq!(expected, 0);
    });
    collect();
    assert_eq!((stats().live_objects, stats().heap_bytes), (0, 0));
}

#[test]
fn cycles_are_freed_in_the_middle_of_a_call() {
    enter(|cx| {
        for _ in 0..300_000 {
            let first = node(0, Ref::NULL, cx);
            first.sure().set(NEXT, node(1, first, cx));
            cx.poll();
        }
        assert!(stats().heap_bytes < 4 << 20, "{:?}", stats());
    });
}

#[test]
fn young_objects_stored_in_old_ones_survive_minor_collections() {
    let (wide, array, map) = enter(|cx| {
        cx.globals::<Globals>();
        let map = Map::<Text, Node>::new(cx);
        map.put(rt::text!("first"), Ref::NULL, 0, cx);
        let array = Array::<Node>::new(5000, 0, cx);
        (Root::new(cx.create::<Wide, 3>()), Held::new(array), Held::new(map))
    });
    collect();
    enter(|cx| {
        cx.globals::<Globals>().set(KEPT, node(1, Ref::NULL, cx));
        wide.get().set(FAR, node(2, Ref::NULL, cx));
        wide.get().set(FAR_NUMBER, 0x1234_5678);
        array.get().set(4321, node(3, Ref::NULL, cx), 0);
        map.get().put(Text::new("second", cx), node(4, Ref::NULL, cx), 0, cx);
        churn(cx);
        let kept = [
            cx.globals::<Globals>().get(KEPT, cx),
            wide.get().get(FAR, cx),
            array.get().get(4321, 0, cx),
            map.get().get(rt::text!("second"), 0, cx),
        ];
        assert_eq!(kept.map(|node| node.sure().get(VALUE, cx)), [1, 2, 3, 4]);
    });
}

#[test]
fn a_map_agrees_with_a_list_of_pairs() {
    enter(|cx| {
        let (map, mut model) = (Map::<i32, i64>::new(cx), Vec::<(i32, i64)>::new());
        let mut seed = 7u32;
        for step in 0..5000 {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let key = (seed >> 24) as i32 % 100 - 50;
            let at = model.iter().position(|pair| pair.0 == key);
            assert_eq!(map.find(key, 0, cx), at.map(|at| model[at].1));
            if seed >> 8 & 3 == 0 {
                assert_eq!(map.remove(key, 0, cx), at.map(|at| model.remove(at).1));
                continue;
            }
            map.put(key, step, 0, cx);
            match at {
                Some(at) => model[at].1 = step,
                None => model.push((key, step)),
            }
        }
        assert_eq!(map.to_vec(0, cx), model);
    });
}

#[test]
fn a_comparator_may_clear_the_list_and_collect() {
    enter(|cx| {
        let list = Held::new(List::<Node>::new(cx));
        for value in [3, 1, 2] {
            list.get().insert(0, node(value, Ref::NULL, cx), 0, cx);
        }
        let compare = |left: Ref<'_, Node>, right: Ref<'_, Node>, cx: &mut Cx| {
            list.get().clear(0);
            churn(cx);
            left.sure().get(VALUE, cx) - right.sure().get(VALUE, cx)
        };
        list.get().sort_collecting(compare, 0, cx);
        let values = [0, 1, 2].map(|at| list.get().get(at, 0, cx).sure().get(VALUE, cx));
        assert_eq!(values, [1, 2, 3]);
    });
}

#[test]
fn strings_are_indexed_by_char_and_equal_by_content() {
    enter(|cx| {
        let parts = [Part::Text(rt::text!("é€😀")), Part::Int(-12), Part::Double(2.0)];
        let text = Text::concat(&parts, cx);
        assert_eq!((text.length(), text.char_at(2, 0)), (9, '😀'));
        assert!(text.substring(3, 6, 0, cx).equals(rt::text!("-12")));
        assert!(text.substring(0, 3, 0, cx).equals(rt::text!("é€😀")));
        assert_eq!(text.index_of(rt::text!("2"), 6), 6);
        let pieces = rt::text!(",a,,b,,").split(rt::text!(","), cx).to_vec(0, cx);
        assert_eq!(rt::text!("|").join(pieces, cx).to_str(), "|a||b");
        assert!(rt::text!(" \t").trim(cx).equals(rt::text!("")));
    });
}

#[test]
fn integers_of_every_length_are_joined_exactly() {
    let powers = (0..19).map(|power| 10i64.pow(power));
    for value in powers.flat_map(|n| [n, n - 1, -n, 1 - n]).chain([i64::MIN, i64::MAX, 1 << 32]) {
        let parts = [Part::Long(value), Part::Char('|'), Part::Int(value as i32)];
        let text = enter(|cx| Text::concat(&parts, cx).to_str().into_owned());
        assert_eq!(text, format!("{value}|{}", value as i32));
    }
}

#[test]
fn texts_of_every_length_are_joined_exactly() {
    for (length, last) in (0..260).flat_map(|length| [(length, '.'), (length, 'é')]) {
        let middle = "m".repeat(length);
        let text = enter(|cx| {
            let middle = Part::Text(Text::new(&middle, cx));
            let parts = [Part::Bool(true), middle, Part::Int(-105), middle, Part::Char(last)];
            Text::concat(&parts, cx).to_str().into_owned()
        });
        assert_eq!(text, format!("true{middle}-105{middle}{last}"));
    }
}

#[test]
fn errors_name_their_cause_and_place() {
    let failure = |action: fn(&mut Cx)| catch(|| enter(action)).unwrap_err();
    let early = failure(|cx| _ = cx.create::<Node, 1>().get_final(NAME, "name", 10_000_007));
    assert_eq!((early.kind, early.file, early.line), (ErrorKind::FinalNotSet, "two.tribe", 7));
    let twice = failure(|cx| {
        let node = cx.create::<Node, 1>();
        node.set_final(NAME, Ref::NULL, "name", 1);
        assert!(node.get_final(NAME, "name", 2).is_null());
        node.set_final(NAME, Ref::NULL, "name", 3);
    });
    assert_eq!(twice.to_string(), "one.tribe:3: the final field `name` is set twice");
    let index = failure(|cx| Array::<bool>::new(2, 0, cx).set(-1, true, 4));
    assert_eq!(index.message, "index out of range: index -1, length 2");
}

#[test]
#[should_panic(expected = "internal error")]
fn a_wrong_narrowing_panics() {
    enter(|cx| cx.create::<Object, 2>().get(VALUE, cx));
}

#[test]
#[should_panic(expected = "without a root")]
fn a_loose_pointer_is_refused_after_a_collection() {
    let loose = enter(|cx| node(1, Ref::NULL, cx).loose());
    collect();
    enter(|cx| loose.get(cx).is_null());
}

#[test]
fn nothing_is_collected_under_a_context_that_has_not_left() {
    enter(|cx| {
        let unrooted = node(5, Ref::NULL, cx);
        collect();
        enter(churn);
        assert_eq!(unrooted.sure().get(VALUE, cx), 5);
    });
}

#[test]
#[cfg(target_os = "linux")]
fn endless_recursion_is_an_error() {
    fn recurse(depth: u64, cx: &Cx) -> u64 {
        cx.descend(9);
        if depth == u64::MAX { 0 } else { recurse(depth + 1, cx) + 1 }
    }
    assert_eq!(catch(|| enter(|cx| recurse(0, cx))).unwrap_err().kind, ErrorKind::StackOverflow);
}

#[test]
fn destructors_may_allocate_and_panic() {
    struct Noisy(Rc<Cell<u32>>);
    impl Drop for Noisy {
        fn drop(&mut self) {
            enter(churn);
            assert_ne!(self.0.replace(self.0.get() + 1), 0, "the first destructor panics");
        }
    }
    let drops = Rc::new(Cell::new(0));
    enter(|cx| (0..3).for_each(|_| _ = Extern::new(Noisy(drops.clone()), cx)));
    assert!(std::panic::catch_unwind(collect).is_err());
    assert_eq!(drops.get(), 3);
}

#[test]
fn a_handle_in_a_thread_local_outlives_the_exit_hook() {
    thread_local! {
        static KEPT_LAST: RefCell<Option<Root<Extern<Arc<()>>>>> = const { RefCell::new(None) };
    }
    let witness = Arc::new(());
    let value = witness.clone();
    let thread = std::thread::spawn(move || {
        KEPT_LAST.set(None);
        KEPT_LAST.set(Some(enter(|cx| Root::new(Extern::new(value, cx)))));
    });
    thread.join().unwrap();
    assert_eq!(Arc::strong_count(&witness), 1);
}

#[test]
fn the_version_is_the_package_s() {
    assert_eq!(rt::VERSION, env!("CARGO_PKG_VERSION"));
}

#[test]
fn lists_keep_young_elements_in_and_beyond_their_own_cell() {
    for size in 0..12 {
        let list = enter(|cx| Held::new(List::<Node>::new(cx)));
        collect();
        enter(|cx| {
            for value in 0..size {
                list.get().add(node(value, Ref::NULL, cx), 0, cx);
                churn(cx);
            }
            cx.leave(collect);
            let nodes = list.get().to_vec(0, cx);
            assert!(nodes.iter().map(|it| it.sure().get(VALUE, cx)).eq(0..size));
        });
        assert_eq!(stats().live_objects as i32, 1 + size + i32::from(size > 5));
    }
}

rt::jump! {
    pub fn describe(this: Obj<'_, Object>, add: i32; cx: &Cx) -> i32;
    ids 1..=3;
    [1..=1, 3..=3] as Node => |node, add, cx| node.get(VALUE, cx) + add;
    _ => |other, _, _| -(other.class() as i32);
}

#[test]
fn a_table_sends_the_ids_in_its_gaps_and_beyond_its_ends_to_the_last_arm() {
    enter(|cx| {
        let objects = [
            cx.create::<Object, 0>(),
            node(7, Ref::NULL, cx).sure().to(),
            cx.create::<Object, 2>(),
            cx.create::<Object, 3>(),
            cx.create::<Object, 5>(),
        ];
        assert_eq!(objects.map(|it| describe(it, 10, cx)), [0, 17, -2, 10, -5]);
    });
}

#[test]
fn case_and_pieces_agree_with_the_standard_library() {
    for text in ["", "a", ",", "Ab,,c1 Z,", ",x", "Straße,İ", &"Long text, ".repeat(9)] {
        enter(|cx| {
            let made = Text::new(text, cx);
            assert_eq!(made.to_upper_case(cx).to_str(), text.to_uppercase());
            assert_eq!(made.to_lower_case(cx).to_str(), text.to_lowercase());
            assert_eq!(made.to_str(), text);
            let comma = text.chars().position(|it| it == ',').map_or(-1, |at| at as i32);
            assert_eq!(made.index_of(rt::text!(","), 0), comma);
            let pieces = made.split(rt::text!(","), cx).to_vec(0, cx);
            assert_eq!(rt::text!(",").join(pieces, cx).to_str(), text.trim_end_matches(','));
        });
    }
}

mod large {
    tribe_rt::__private::layout! {
        Program: 300;
        {
            Two = [3..=4, 200..=210];
            Bits = [100..=102, 130..=130, 162..=163];
            Table = [100..=102, 130..=130, 162..=164] 65;
        }
        {}
    }
}

#[test]
fn each_kind_of_class_test_holds_for_exactly_its_ranges() {
    fn check<K: rt::Class>() {
        for id in (0..400).chain([u32::MAX]) {
            let is_in = K::RANGES.iter().any(|&(first, last)| (first..=last).contains(&id));
            assert_eq!(rt::is_in::<K>(id), is_in, "{id} in {:?}", K::RANGES);
        }
    }
    check::<Wide>();
    check::<Node>();
    check::<large::Two>();
    check::<large::Bits>();
    check::<large::Table>();
    enter(|cx| {
        let objects =
            [cx.create::<Object, 1>(), cx.create::<Object, 4>(), cx.create::<Object, 5>()];
        assert_eq!(objects.map(|it| it.is::<Node>()), [true, false, true]);
    });
}
