//! The thread that the compiler runs on. Its stages recurse on the tree, which `syntax::limits`
//! bounds, but not to what fits the stack of an arbitrary caller.

use std::sync::Mutex;
use std::{panic, thread};

/// Address space only: pages that are never touched cost nothing. The smaller sizes are for
/// processes whose address space is capped.
const SIZES: [usize; 3] = [512 << 20, 128 << 20, 16 << 20];

pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let work = Mutex::new(Some(work));
    let run = || {
        let work = work.lock().ok().and_then(|mut work| work.take());
        work.expect("only one attempt starts")()
    };
    thread::scope(|scope| {
        let spawn = |size| {
            let builder = thread::Builder::new().name("tribe".into()).stack_size(size);
            builder.spawn_scoped(scope, run).ok()
        };
        match SIZES.into_iter().find_map(spawn) {
            Some(worker) => worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload)),
            None => run(),
        }
    })
}
