//! A panic unwinds through Tribe frames, and leaves a heap that can be used and collected.

use std::cell::Cell;

use tribe_rt::{ErrorKind, catch, collect};

use super::program::prelude::*;
use super::program::{Chain, descend};
use super::{live_objects, panics};

pub fn fail(chain: &Chain) {
    collect();
    panic!("an extern fails beside {} link", chain.length());
}

#[test]
fn a_half_built_object_can_be_traced_and_its_unset_field_is_an_error() {
    let chain = Chain::new();
    chain.grow(2);
    assert!(panics(|| chain.new_link(7, || panic!("a constructor fails"))));
    collect();
    assert_eq!(chain.length(), 3);
    assert_eq!(catch(|| chain.first().name()).unwrap_err().kind(), ErrorKind::FinalNotSet);
    assert_eq!(chain.first().next().name(), "link 1");
}

#[test]
fn unwound_frames_no_longer_root_anything() {
    let before = live_objects();
    assert!(panics(|| descend(20)));
    assert_eq!(live_objects(), before);
}

#[test]
fn frames_below_a_caught_panic_still_root_their_objects() {
    let names = Chain::new().around(|| {
        assert!(panics(|| descend(5)));
        collect();
    });
    assert_eq!(names, "n0,n1,n2");
}

#[test]
fn a_comparator_may_collect_and_then_panic() {
    let before = live_objects();
    let calls = Cell::new(0);
    let names = ["d", "a", "c", "b"].map(String::from);
    let order = move |left: &str, right: &str| {
        collect();
        assert!(calls.replace(calls.get() + 1) < 3, "a comparator fails");
        left.cmp(right) as i32
    };
    assert!(panics(|| Chain::new().sort_names(&names, order)));
    assert_eq!(live_objects(), before);
}

#[test]
fn tribe_can_be_called_while_a_panic_unwinds() {
    struct Cleanup<'a>(&'a Chain);
    impl Drop for Cleanup<'_> {
        fn drop(&mut self) {
            self.0.grow(4);
            collect();
        }
    }
    let chain = Chain::new();
    assert!(panics(|| {
        let _cleanup = Cleanup(&chain);
        descend(3)
    }));
    assert_eq!(chain.length(), 4);
}
