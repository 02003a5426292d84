//! The destructor of an extern value is arbitrary Rust code that the collector runs.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use tribe_rt::collect;

use super::program::prelude::*;
use super::program::{Chain, litter};
use super::{chain_with, live_objects, panics, watched_chain};

#[test]
fn a_destructor_may_allocate_collect_and_store_into_an_old_object() {
    let old = Chain::new();
    collect();
    let held = old.clone();
    drop(chain_with(move || {
        held.grow(5);
        collect();
        held.grow(5);
    }));
    collect();
    assert_eq!((old.length(), old.first().name()), (10, "link 4".into()));
}

#[test]
fn a_handle_that_a_destructor_gives_away_is_still_good() {
    let rescued = Rc::new(RefCell::new(None));
    let (inner, shelf) = (Chain::new(), rescued.clone());
    inner.grow(4);
    drop(chain_with(move || *shelf.borrow_mut() = Some(inner)));
    collect();
    collect();
    assert_eq!(rescued.take().unwrap().length(), 4);
}

#[test]
fn values_that_hold_each_other_in_a_row_are_all_dropped() {
    let (witness, before) = (Arc::new(()), live_objects());
    let last = watched_chain(&witness);
    drop((0..10).fold(last, |inner, _| chain_with(move || assert_eq!(inner.length(), 3))));
    assert_eq!(live_objects(), before);
    assert_eq!(Arc::strong_count(&witness), 1);
}

#[test]
fn a_destructor_may_make_more_extern_values() {
    let witness = Arc::new(());
    let passed_on = witness.clone();
    drop(chain_with(move || drop(watched_chain(&passed_on))));
    collect();
    collect();
    assert_eq!(Arc::strong_count(&witness), 1);
}

#[test]
fn when_destructors_panic_in_the_middle_of_a_call_the_others_still_run() {
    let (witness, survivor) = (Arc::new(()), Chain::new());
    survivor.grow(2);
    let holder = Rc::new(RefCell::new(vec![
        chain_with(|| panic!("the first destructor fails")),
        watched_chain(&witness),
        chain_with(|| panic!("the last destructor fails")),
    ]));
    assert!(panics(|| survivor.around(move || {
        holder.take();
        collect();
    })));
    assert_eq!(Arc::strong_count(&witness), 1);
    assert_eq!(survivor.length(), 2);
}

#[test]
fn a_destructor_may_panic_in_a_collection_that_nobody_asked_for() {
    let survivor = Chain::new();
    survivor.grow(2);
    assert!(panics(|| {
        drop(chain_with(|| panic!("a destructor fails")));
        litter(1_000_000);
    }));
    assert_eq!(survivor.around(collect), "n0,n1,n2");
    assert_eq!(survivor.length(), 2);
}

#[test]
fn a_destructor_that_panics_during_another_panic_does_not_abort() {
    struct CollectOnDrop(Option<Chain>);
    impl Drop for CollectOnDrop {
        fn drop(&mut self) {
            self.0 = None;
            collect();
        }
    }
    let before = live_objects();
    assert!(panics(|| {
        let _cleanup = CollectOnDrop(Some(chain_with(|| panic!("the second panic"))));
        panic!("the first panic");
    }));
    assert_eq!(live_objects(), before);
}
