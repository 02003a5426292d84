//! The heap of one thread: allocation, write barriers, running a collection, and thread exit.
//! The state has no destructor, so it stays usable from the destructors of other thread-locals.

use std::cell::{Cell, RefCell, RefMut};
use std::mem::ManuallyDrop;
use std::panic::{self, AssertUnwindSafe};
use std::ptr::{self, NonNull};
use std::thread::LocalKey;

use super::blocks::{MAX_SMALL, SIZE_CLASSES, cell_size, size_class};
use super::cell::{Header, Ptr, UNMAPPED, WATCHED, WORD, prefetch};
use super::collector::Space;
use super::context::{Cx, Parked, enter};
use super::layout::GlobalsCell;
use super::roots::Roots;
use super::stack;
use crate::error::{Site, out_of_memory};

/// How far ahead of the cell being allocated memory is fetched into the cache.
const PREFETCH_DISTANCE: usize = 1024;

/// Free cells of one size class, next to each other.
struct Run {
    next: Cell<*mut u8>,
    end: Cell<*mut u8>,
}

pub struct Heap {
    /// Set when enough has been allocated that the next poll should collect.
    pub wanted: Cell<bool>,
    /// The number of collections so far.
    pub epoch: Cell<u64>,
    /// A recursive call below this stack address is refused.
    pub stack_limit: Cell<usize>,
    runs: [Run; SIZE_CLASSES],
    /// How many calls of `enter` are under way, not counting those that are inside `Cx::leave`.
    pub active: Cell<usize>,
    /// The frames of the calls that are inside `Cx::leave`.
    pub parked: Cell<*const Parked>,
    pub life: Cell<Life>,
    pub roots: Roots,
    space: RefCell<ManuallyDrop<Option<Space>>>,
    globals: RefCell<ManuallyDrop<Vec<&'static LocalKey<GlobalsCell>>>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Life {
    Unstarted,
    Running,
    /// The thread is ending, and the heap goes as soon as nothing refers to it.
    Exiting,
    Dismantling,
}

struct ExitHook;

impl Drop for ExitHook {
    fn drop(&mut self) {
        heap().life.set(Life::Exiting);
        heap().dismantle();
    }
}

thread_local! {
    static HEAP: Heap = const {
        Heap {
            wanted: Cell::new(false),
            epoch: Cell::new(0),
            stack_limit: Cell::new(0),
            runs: [const { Run { next: Cell::new(ptr::null_mut()), end: Cell::new(ptr::null_mut()) } }; _],
            active: Cell::new(0),
            parked: Cell::new(ptr::null()),
            life: Cell::new(Life::Unstarted),
            roots: Roots::new(),
            space: RefCell::new(ManuallyDrop::new(None)),
            globals: RefCell::new(ManuallyDrop::new(Vec::new())),
        }
    };
    static EXIT_HOOK: ExitHook = const { ExitHook };
}

#[inline]
pub fn heap() -> &'static Heap {
    // SAFETY: the value has no destructor, so it lasts as long as its thread, and a reference to
    // it cannot leave the thread, because it is not `Sync`.
    unsafe { &*HEAP.with(ptr::from_ref) }
}

impl Heap {
    #[cold]
    pub fn start(&self) {
        self.stack_limit.set(stack::limit());
        let hooked = EXIT_HOOK.try_with(|_| ()).is_ok();
        self.life.set(if hooked { Life::Running } else { Life::Exiting });
    }

    /// No user code runs while this is borrowed (S6).
    pub fn space(&self) -> RefMut<'_, Space> {
        RefMut::map(self.space.borrow_mut(), |space| {
            space.get_or_insert_with(|| {
                let stress = std::env::var_os("TRIBE_GC_STRESS");
                Space::new(stress.is_some_and(|value| !value.is_empty() && value != "0"))
            })
        })
    }

    /// A young cell of at least `bytes` bytes, with nothing after its header written yet.
    /// Allocation never collects: it only asks the next poll to.
    #[inline(always)]
    pub fn allocate(&self, bytes: usize, header: Header, site: Site) -> Ptr {
        self.take_cell(bytes, header, false, site)
    }

    #[inline(always)]
    fn take_cell(&self, bytes: usize, mut header: Header, zero_if_large: bool, site: Site) -> Ptr {
        let cell = if bytes > MAX_SMALL {
            header.state = UNMAPPED;
            self.allocate_large(bytes, zero_if_large, site)
        } else {
            let class = size_class(bytes);
            let run = &self.runs[class];
            let next = run.next.get();
            if next == run.end.get() {
                self.refill(class)
            } else {
                // SAFETY: a run is a whole number of cells in a block, and this one is not empty.
                unsafe {
                    prefetch(next.wrapping_add(PREFETCH_DISTANCE));
                    run.next.set(next.add(cell_size(class)));
                    Ptr(NonNull::new_unchecked(next.cast()))
                }
            }
        };
        // SAFETY: the cell is free, aligned, and at least a header long. The header has no
        // padding, and as a number it is one store.
        unsafe { cell.0.cast().write(std::mem::transmute::<Header, u64>(header)) };
        cell
    }

    /// Like [`Heap::allocate`], with the rest of the `bytes` zeroed.
    #[inline(always)]
    pub fn allocate_zeroed(&self, bytes: usize, header: Header, site: Site) -> Ptr {
        let cell = self.take_cell(bytes, header, true, site);
        // A large cell is zero already, and its pages stay untouched until they are used.
        if bytes <= MAX_SMALL {
            // SAFETY: the cell is this long.
            unsafe { cell.at::<u8>(WORD).write_bytes(0, bytes - WORD) };
        }
        cell
    }

    #[cold]
    #[inline(never)]
    fn refill(&self, class: usize) -> Ptr {
        let size = cell_size(class);
        let mut space = self.space();
        if space.stress() {
            drop(space);
            return self.allocate_large(size, false, 0);
        }
        let Some((start, end)) = space.blocks.next_run(class) else {
            // Failing runs the panic hook, which may use the heap (S6).
            drop(space);
            out_of_memory(size as u64, 0);
        };
        let bytes = end.addr() - start.addr();
        space.young.bytes += bytes;
        space.young.cells += (bytes as u32 / size as u32) as usize;
        self.wanted.set(space.wants_collection());
        self.runs[class].next.set(start.wrapping_add(size));
        self.runs[class].end.set(end);
        // SAFETY: a run is in a block, and holds at least one cell.
        Ptr(unsafe { NonNull::new_unchecked(start.cast()) })
    }

    #[inline(never)]
    fn allocate_large(&self, bytes: usize, zeroed: bool, site: Site) -> Ptr {
        let mut space = self.space();
        let cell = space.allocate_large(bytes, zeroed);
        self.wanted.set(space.wants_collection());
        drop(space);
        cell.unwrap_or_else(|| out_of_memory(bytes as u64, site))
    }

    /// Keeps the static variables of a program alive until the thread ends.
    pub fn register(&self, globals: &'static LocalKey<GlobalsCell>) {
        self.globals.borrow_mut().push(globals);
    }

    /// Collects, unless another context on this thread may hold unrooted pointers.
    #[cold]
    #[inline(never)]
    pub fn collect(&self, full: bool, cx: &mut Cx) {
        if self.active.get() != 1 {
            return;
        }
        self.wanted.set(false);
        self.epoch.set(self.epoch.get() + 1);
        for run in &self.runs {
            run.next.set(ptr::null_mut());
            run.end.set(ptr::null_mut());
        }
        let mut space = self.space();
        let full = full || space.wants_full_collection();
        // SAFETY: `cx` is the only active context and is borrowed mutably, so every usable pointer
        // comes from a frame, a root or a program's statics (S2). The runs were reset above.
        unsafe {
            space.collect(full, |marker| {
                cx.mark_frames(self.parked.get(), marker);
                self.roots.mark(full, marker);
                for globals in self.globals.borrow().iter() {
                    marker.root(globals.with(GlobalsCell::get));
                }
            });
        }
        let any_doomed = !space.doomed.is_empty();
        drop(space);
        if any_doomed {
            cx.leave(|| self.run_destructors());
        }
    }

    /// Runs every pending destructor, and then passes on the first panic among them.
    fn run_destructors(&self) {
        let doomed = std::mem::take(&mut self.space().doomed);
        let mut first_panic = None;
        for owned in doomed {
            // SAFETY: the value's cell was unreachable, so nothing borrows the value.
            let outcome = panic::catch_unwind(AssertUnwindSafe(|| unsafe { owned.destroy() }));
            first_panic = first_panic.or(outcome.err());
        }
        // A second panic, or one at thread exit, would abort. The hook has reported it already.
        if let Some(payload) = first_panic
            && !std::thread::panicking()
            && self.life.get() == Life::Running
        {
            panic::resume_unwind(payload);
        }
    }

    /// Collects until destructors release no more handles. The bound is for destructors that make
    /// as much garbage as they release.
    fn collect_all(&self) {
        for _ in 0..64 {
            let released = self.roots.released();
            enter(&[], |cx| self.collect(true, cx));
            if self.roots.released() == released {
                break;
            }
        }
    }

    /// At thread exit, drops the garbage, and the whole heap once no handle or call refers to it.
    #[cold]
    pub fn dismantle(&self) {
        if self.life.get() != Life::Exiting || self.active.get() > 0 || !self.parked.get().is_null()
        {
            return;
        }
        self.life.set(Life::Dismantling);
        if !self.roots.is_empty() {
            self.collect_all();
        }
        if self.roots.is_empty() {
            for globals in std::mem::take(&mut **self.globals.borrow_mut()) {
                globals.with(GlobalsCell::clear);
            }
            self.collect_all();
            let mut space = self.space();
            if self.roots.is_empty() && space.old().cells + space.young.cells == 0 {
                space.blocks.release(0);
                drop(space);
                **self.space.borrow_mut() = None;
                self.roots.shrink();
            }
        }
        self.life.set(Life::Exiting);
    }
}

/// The write barrier, for a store of a reference into a field of `holder` (S5).
///
/// # Safety
///
/// The cell must be live.
#[inline(always)]
pub unsafe fn note_store(holder: Ptr, is_null: bool) {
    #[cold]
    #[inline(never)]
    unsafe fn remember(holder: Ptr) {
        // SAFETY: the caller's promise and test.
        unsafe { heap().space().remember(holder) }
    }
    // SAFETY: the caller's promise.
    unsafe {
        if holder.state() & WATCHED != 0 && !is_null {
            remember(holder);
        }
    }
}

/// The write barrier, for a store of `value` into an array of references (S5).
///
/// # Safety
///
/// Both cells must be live.
#[inline(always)]
pub unsafe fn note_element(array: Ptr, value: Option<Ptr>) {
    #[cold]
    #[inline(never)]
    unsafe fn remember(array: Ptr, value: Option<Ptr>) {
        // SAFETY: the caller's promise and test.
        unsafe { heap().space().remember_element(array, value) }
    }
    // SAFETY: the caller's promise.
    unsafe {
        if array.state() & WATCHED != 0 {
            remember(array, value);
        }
    }
}

/// The size of the current thread's heap, from [`stats`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Objects, strings and containers that have not been freed. Right after [`collect`], these
    /// are the reachable ones.
    pub live_objects: usize,
    /// The bytes that they take, without what extern values own.
    pub heap_bytes: usize,
    /// Collections so far, of young objects or of the whole heap.
    pub collections: usize,
}

/// Frees every unreachable object of the current thread, and drops the extern values among them.
///
/// Collection is automatic, so this is only for when the time matters.
///
/// ```
/// let before = tribe_rt::stats().collections;
/// tribe_rt::collect();
/// assert!(tribe_rt::stats().collections > before);
/// ```
///
/// # Panics
///
/// If the destructor of an extern value does. The other destructors still run.
pub fn collect() {
    heap().collect_all();
}

/// Measures the current thread's heap.
pub fn stats() -> Stats {
    let heap = heap();
    let mut stats =
        Stats { live_objects: 0, heap_bytes: 0, collections: heap.epoch.get() as usize };
    if let Some(space) = &**heap.space.borrow() {
        stats.live_objects = space.old().cells + space.young.cells;
        stats.heap_bytes = space.old().bytes + space.young.bytes;
        for (class, run) in heap.runs.iter().enumerate() {
            let unused = run.end.get().addr() - run.next.get().addr();
            stats.live_objects -= unused / cell_size(class);
            stats.heap_bytes -= unused;
        }
    }
    stats
}
