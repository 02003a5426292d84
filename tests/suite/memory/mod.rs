//! The heap under panics, destructors and threads, through the public interface alone.
//! `scripts/check-memory` runs these under valgrind too.

mod bounds;
mod destructors;
mod panics;
mod statics;
mod threads;
mod views;

use std::panic::{self, AssertUnwindSafe};
use std::process::Command;
use std::sync::Arc;
use std::{env, thread};

tribe_macro::tribe! {
    #![mod(program)]

    extern type Destructor = crate::memory::Hook;

    class Chain {
        Link first;
        Destructor hook;
        class Link {
            final String name;
            Link next;
            /// Joins the chain before `midway` can fail, so a half-built link stays reachable.
            Link(int number, () -> void midway) {
                next = first;
                first = this;
                midway();
                name = "link " + number;
            }
        }

        void grow(int count) {
            for (int i = 0; i < count; i++) new Link(i, () -> { litter(2); });
        }

        int length() {
            int length = 0;
            for (Link link = first; link != null; link = link.next) length++;
            return length;
        }

        /// Holds young objects in locals while `action` runs.
        String around(() -> void action) {
            var names = new List<String>();
            for (int i = 0; i < 3; i++) names.add("n" + i);
            action();
            litter(3);
            return String.join(",", names);
        }

        void sortNames(List<String> names, (String, String) -> int order) { names.sort(order); }
    }

    Chain? shared;

    void litter(int count) {
        for (int i = 0; i < count; i++) new Chain().first = null;
    }

    extern void fail(Chain chain) = crate::memory::panics::fail;

    /// Fails below `depth` frames that each root an object.
    int descend(int depth) {
        var chain = new Chain();
        chain.grow(1);
        if (depth == 0) fail(chain);
        return descend(depth - 1) + chain.length();
    }
}

use program::Chain;

/// A Rust value on the Tribe heap, whose destructor is any closure.
pub struct Hook(Option<Box<dyn FnOnce()>>);

impl Drop for Hook {
    fn drop(&mut self) {
        self.0.take().unwrap()();
    }
}

/// A chain of three links, which runs `on_drop` when it is collected.
fn chain_with(on_drop: impl FnOnce() + 'static) -> Chain {
    let chain = Chain::new();
    chain.grow(3);
    chain.set_hook(Hook(Some(Box::new(on_drop))));
    chain
}

/// A chain that holds a count of `witness` until it is collected.
fn watched_chain(witness: &Arc<()>) -> Chain {
    let witness = witness.clone();
    chain_with(move || drop(witness))
}

fn panics<T>(action: impl FnOnce() -> T) -> bool {
    panic::catch_unwind(AssertUnwindSafe(action)).is_err()
}

fn live_objects() -> usize {
    tribe_rt::collect();
    tribe_rt::stats().live_objects
}

fn on_new_thread(action: impl FnOnce() + Send + 'static) {
    thread::spawn(action).join().unwrap();
}

/// The mode is read from the environment, so it needs a process of its own.
#[test]
fn these_and_the_interface_tests_pass_under_stress() {
    let mut tests = Command::new(env::current_exe().unwrap());
    tests
        .args(["memory::", "interface::", "--skip", "under_stress", "--skip", "bounds"])
        .env("TRIBE_GC_STRESS", "1");
    let output = tests.output().unwrap();
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && report.contains("memory::threads"), "{report}");
}
