//! Each thread has a heap of its own, which ends with the thread, whatever still refers to it.

use std::cell::RefCell;
use std::sync::{Arc, Barrier, mpsc};
use std::thread;

use tribe_rt::{__private as rt, collect};

use super::program::prelude::*;
use super::program::{Chain, descend, set_shared, shared};
use super::{Hook, chain_with, on_new_thread, watched_chain};

thread_local! {
    static AT_EXIT: RefCell<Option<Hook>> = const { RefCell::new(None) };
}

/// Thread-locals are destroyed in the order of their first use or in its reverse, so using
/// `AT_EXIT` before the heap and after it puts `action` on each side of the heap's own exit.
fn at_exit_in_both_orders<A: FnOnce() + 'static>(
    prepare: impl Fn() -> A + Clone + Send + 'static,
    check: impl Fn(),
) {
    for before_the_heap in [true, false] {
        let prepare = prepare.clone();
        on_new_thread(move || {
            if before_the_heap {
                AT_EXIT.set(None);
            }
            let action = prepare();
            AT_EXIT.set(Some(Hook(Some(Box::new(action)))));
        });
        check();
    }
}

#[test]
fn a_handle_in_a_thread_local_can_be_used_while_the_thread_ends() {
    let (witness, (sender, lengths)) = (Arc::new(()), mpsc::channel());
    let watcher = Arc::downgrade(&witness);
    let prepare = move || {
        let (chain, sender) = (watched_chain(&watcher.upgrade().unwrap()), sender.clone());
        move || {
            chain.grow(2);
            collect();
            sender.send(chain.length()).unwrap();
        }
    };
    at_exit_in_both_orders(prepare, || {
        assert_eq!(lengths.try_recv(), Ok(5));
        assert_eq!(Arc::strong_count(&witness), 1);
    });
}

#[test]
fn the_heap_can_be_used_again_after_it_has_gone() {
    let witness = Arc::new(());
    let watcher = Arc::downgrade(&witness);
    let prepare = move || {
        set_shared(Some(&Chain::new()));
        let witness = watcher.upgrade().unwrap();
        move || set_shared(Some(&watched_chain(&witness)))
    };
    at_exit_in_both_orders(prepare, || assert_eq!(Arc::strong_count(&witness), 1));
}

#[test]
fn destructors_may_allocate_and_panic_while_the_thread_ends() {
    let witness = Arc::new(());
    let moved = witness.clone();
    on_new_thread(move || {
        set_shared(Some(&chain_with(move || {
            let _fresh = watched_chain(&moved);
            panic!("a destructor fails at thread exit");
        })));
    });
    assert_eq!(Arc::strong_count(&witness), 1);
}

#[test]
fn a_forgotten_handle_keeps_its_own_objects_and_no_others() {
    let (kept, freed) = (Arc::new(()), Arc::new(()));
    let moved = (kept.clone(), freed.clone());
    on_new_thread(move || {
        std::mem::forget(watched_chain(&moved.0));
        watched_chain(&moved.1);
    });
    assert_eq!((Arc::strong_count(&kept), Arc::strong_count(&freed)), (2, 1));
}

#[test]
fn a_thread_that_dies_of_a_panic_frees_its_heap() {
    let witness = Arc::new(());
    let moved = witness.clone();
    let thread = thread::spawn(move || {
        set_shared(Some(&watched_chain(&moved)));
        descend(5);
    });
    assert!(thread.join().is_err());
    assert_eq!(Arc::strong_count(&witness), 1);
}

#[test]
fn many_threads_at_once_have_their_own_heaps_and_static_variables() {
    const THREADS: i32 = 32;
    let (witness, barrier) = (Arc::new(()), Arc::new(Barrier::new(THREADS as usize)));
    let spawn = |number| {
        let (witness, barrier) = (witness.clone(), barrier.clone());
        thread::spawn(move || {
            let started_empty = shared().is_none();
            set_shared(Some(&watched_chain(&witness)));
            barrier.wait();
            for _ in 0..5 {
                shared().unwrap().grow(number);
                collect();
                thread::yield_now();
            }
            assert!(started_empty);
            assert_eq!(shared().unwrap().length(), 3 + 5 * number);
        })
    };
    let threads: Vec<_> = (0..THREADS).map(spawn).collect();
    threads.into_iter().for_each(|thread| thread.join().unwrap());
    assert_eq!(Arc::strong_count(&witness), 1);
}

/// Fails to compile for a type that is `Send` or `Sync`, because then two impls apply.
macro_rules! stays_on_its_thread {
    ($($type:ty),*) => {
        trait Ambiguous<Marker> {
            const CHECKED: () = ();
        }
        impl<T> Ambiguous<()> for T {}
        impl<T: Send> Ambiguous<u8> for T {}
        impl<T: Sync> Ambiguous<u16> for T {}
        $(const _: () = <$type as Ambiguous<_>>::CHECKED;)*
    };
}

stays_on_its_thread!(
    Chain,
    tribe_rt::Extern<()>,
    tribe_rt::Branded<'static, Chain>,
    tribe_rt::Function<dyn Fn()>,
    rt::Cx,
    rt::Frame<1>,
    rt::Slot<'static>,
    rt::Obj<'static, rt::Text>,
    rt::Ref<'static, rt::Text>,
    rt::Loose<rt::Text>,
    rt::Root<rt::Text>,
    rt::Held<rt::Text>
);
