//! The context that generated code passes along, and the frames in which it roots pointers.
//! Collecting takes `&mut Cx` and loading a pointer borrows `&Cx`, so rustc checks the rooting.

use std::cell::{Cell, UnsafeCell};
use std::marker::{PhantomData, PhantomPinned};
use std::mem::MaybeUninit;
use std::ptr::{self, NonNull};

use super::cell::Ptr;
use super::marker::Marker;
use super::stack;
use super::thread::{Life, heap};
use crate::error::{Files, Site, swap_files};
use crate::library::flush;

/// The right to use the current thread's heap.
///
/// It has no size, so safe code cannot swap or move anything through a reference to it. Its
/// address is that of the innermost frame's [`Link`] (S3).
pub struct Cx {
    _opaque: UnsafeCell<PhantomPinned>,
    this_thread: PhantomData<*mut ()>,
}

#[repr(C)]
struct Link {
    outer: *const Link,
    slots: usize,
}

/// Room on the native stack for `N` pointers that must survive a collection.
#[repr(C)]
pub struct Frame<const N: usize> {
    link: Link,
    slots: [Cell<Option<Ptr>>; N],
}

/// A place in a frame. What it holds stays alive for as long as it is borrowed.
pub struct Slot<'f>(&'f Cell<Option<Ptr>>);

impl Slot<'_> {
    #[inline(always)]
    pub(super) fn hold(&mut self, cell: Option<Ptr>) {
        self.0.set(cell);
    }

    /// Lets go of the pointer, so that its object can be freed before the function returns.
    #[inline(always)]
    pub fn clear(&mut self) {
        self.0.set(None);
    }
}

impl<const N: usize> Frame<N> {
    #[inline(always)]
    #[allow(clippy::new_without_default)]
    pub fn new() -> Self {
        // SAFETY: a null link and empty slots are all zero.
        unsafe { MaybeUninit::zeroed().assume_init() }
    }
}

/// The frames of a call that has left for Rust code.
pub struct Parked {
    frames: *const Link,
    outer: *const Parked,
}

impl Cx {
    /// # Safety
    ///
    /// The link, its slots and its outer links must stay valid for `'a`.
    #[inline(always)]
    unsafe fn at<'a>(link: *mut Link) -> &'a mut Cx {
        link.expose_provenance();
        // SAFETY: any address that is not null is valid for a type with no size.
        unsafe { NonNull::new_unchecked(link).cast().as_mut() }
    }

    #[inline(always)]
    fn link(&mut self) -> *const Link {
        ptr::from_mut(self).cast()
    }

    /// Adds a frame. It is gone when the returned context and slots are, with nothing to undo.
    #[inline]
    pub fn push<'f, const N: usize>(
        &'f mut self,
        frame: &'f mut Frame<N>,
    ) -> (&'f mut Cx, [Slot<'f>; N]) {
        // A frame that is used again may hold stale pointers, so all of it is written.
        *frame = Frame::new();
        frame.link = Link { outer: self.link(), slots: N };
        let frame: &'f Frame<N> = frame;
        let mut slots = MaybeUninit::<[Slot<'f>; N]>::uninit();
        let mut index = 0;
        // SAFETY: the loop writes each element, and costs an unoptimised build less than
        // `array::map` does. The frame and this context are both borrowed for `'f`.
        unsafe {
            while index < N {
                slots.as_mut_ptr().cast::<Slot<'f>>().add(index).write(Slot(&frame.slots[index]));
                index += 1;
            }
            (Cx::at(ptr::from_ref(frame).cast_mut().cast()), slots.assume_init())
        }
    }

    /// Collects, if enough has been allocated.
    #[inline(always)]
    pub fn poll(&mut self) {
        if heap().wanted.get() {
            heap().collect(false, self);
        }
    }

    /// Fails if the stack is nearly used up. Every recursive function starts with this.
    #[inline(always)]
    pub fn descend(&self, site: Site) {
        // Exposing a local also stops LLVM from turning endless recursion into an endless loop.
        let local = MaybeUninit::<u8>::uninit();
        let address = local.as_ptr().expose_provenance();
        let limit = &heap().stack_limit;
        if address < limit.get() {
            std::hint::cold_path();
            // SAFETY: the pointer is from a reference. A plain read would let LLVM move the
            // second test onto the common path.
            let limit = unsafe { limit.as_ptr().read_volatile() };
            // An address far under the limit is on another stack, such as one that `stacker` grew.
            if limit - address < stack::RESERVE {
                stack::overflow(site);
            }
        }
    }

    /// Runs Rust code that may call back into Tribe, print, or collect.
    #[inline]
    pub fn leave<T>(&mut self, action: impl FnOnce() -> T) -> T {
        struct Return(*const Parked);
        impl Drop for Return {
            #[inline]
            fn drop(&mut self) {
                heap().parked.set(self.0);
                heap().active.set(heap().active.get() + 1);
            }
        }
        flush();
        let parked = Parked { frames: self.link(), outer: heap().parked.get() };
        let _return = Return(parked.outer);
        heap().parked.set(&parked);
        heap().active.set(heap().active.get() - 1);
        action()
    }

    /// Reports the slots of this context and of the parked ones.
    ///
    /// # Safety
    ///
    /// `parked` must be the heap's list.
    pub(super) unsafe fn mark_frames(&mut self, mut parked: *const Parked, marker: &mut Marker) {
        let mut link = self.link();
        // SAFETY: a context keeps its frames borrowed, and `leave` keeps a parked one borrowed
        // while it is listed (S3). The slots follow the link, and hold live cells.
        unsafe {
            loop {
                while !link.is_null() {
                    let frame = ptr::with_exposed_provenance::<Link>(link.addr());
                    let slots = frame.add(1).cast::<Option<Ptr>>();
                    for index in 0..(*frame).slots {
                        marker.root(*slots.add(index));
                    }
                    link = (*frame).outer;
                }
                let Some(next) = parked.as_ref() else { return };
                (link, parked) = (next.frames, next.outer);
            }
        }
    }
}

/// A primitive result, after a collection if one is due.
#[inline(always)]
pub fn polled<T>(value: T, cx: &mut Cx) -> T {
    cx.poll();
    value
}

/// Runs Tribe code from Rust. `files` names the sites of its program.
///
/// Collects first if that is due, and flushes standard output at the end. While another context
/// on this thread is active, that is, not inside [`Cx::leave`], nothing is collected.
#[inline]
pub fn enter<T>(files: Files, action: impl FnOnce(&mut Cx) -> T) -> T {
    let _entry = Entry::new(files);
    let mut link = Link { outer: ptr::null(), slots: 0 };
    // SAFETY: the link outlives `action`, which cannot keep the reference.
    let cx = unsafe { Cx::at(&mut link) };
    cx.poll();
    action(cx)
}

struct Entry {
    outer_files: Files,
}

impl Entry {
    #[inline]
    fn new(files: Files) -> Self {
        let heap = heap();
        if heap.life.get() == Life::Unstarted {
            heap.start();
        }
        heap.active.set(heap.active.get() + 1);
        Self { outer_files: swap_files(files) }
    }
}

impl Drop for Entry {
    #[inline]
    fn drop(&mut self) {
        let heap = heap();
        heap.active.set(heap.active.get() - 1);
        swap_files(self.outer_files);
        if heap.life.get() == Life::Exiting && heap.roots.is_empty() {
            heap.dismantle();
        }
        flush();
    }
}
