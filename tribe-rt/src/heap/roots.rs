//! Owned pointers for Rust code. Each is a counted node that the collector knows about, so an
//! object's header needs no count and a minor collection looks only at nodes made since the last.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ptr::NonNull;

use super::cell::Ptr;
use super::marker::Marker;
use super::pointer::{Obj, Ref, Traced};
use super::thread::{Life, heap};

struct Node {
    /// `None` while the node is free.
    cell: Cell<Option<Ptr>>,
    count: Cell<usize>,
    next_free: Cell<Option<NonNull<Node>>>,
    /// Whether it is in `Roots::recent`.
    recent: Cell<bool>,
}

/// The nodes of one thread. A node is deallocated only while it is free, by [`Roots::shrink`].
pub struct Roots {
    all: RefCell<ManuallyDrop<Vec<NonNull<Node>>>>,
    /// Nodes that have been given a cell since the last collection.
    recent: RefCell<ManuallyDrop<Vec<NonNull<Node>>>>,
    free: Cell<Option<NonNull<Node>>>,
    acquired: Cell<u64>,
    released: Cell<u64>,
}

impl Roots {
    pub const fn new() -> Self {
        Self {
            all: RefCell::new(ManuallyDrop::new(Vec::new())),
            recent: RefCell::new(ManuallyDrop::new(Vec::new())),
            free: Cell::new(None),
            acquired: Cell::new(0),
            released: Cell::new(0),
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.acquired.get() == self.released.get()
    }

    /// How many nodes have been let go so far.
    pub fn released(&self) -> u64 {
        self.released.get()
    }

    #[inline]
    fn acquire(&self, cell: Ptr) -> NonNull<Node> {
        let pointer = self.free.get().unwrap_or_else(|| self.new_node());
        // SAFETY: a free node is allocated.
        let node = unsafe { pointer.as_ref() };
        self.free.set(node.next_free.get());
        node.cell.set(Some(cell));
        node.count.set(1);
        if !node.recent.replace(true) {
            self.note_recent(pointer);
        }
        self.acquired.set(self.acquired.get() + 1);
        pointer
    }

    #[cold]
    fn new_node(&self) -> NonNull<Node> {
        let node = NonNull::from(Box::leak(Box::new(Node {
            cell: Cell::new(None),
            count: Cell::new(0),
            next_free: Cell::new(None),
            recent: Cell::new(false),
        })));
        self.all.borrow_mut().push(node);
        node
    }

    #[cold]
    fn note_recent(&self, node: NonNull<Node>) {
        self.recent.borrow_mut().push(node);
    }

    /// Reports every rooted cell, or only those that may be young.
    pub fn mark(&self, full: bool, marker: &mut Marker) {
        // SAFETY: listed nodes are allocated, and the cell of one that is in use is live (S2).
        unsafe {
            for node in self.recent.borrow_mut().drain(..) {
                node.as_ref().recent.set(false);
                marker.root(node.as_ref().cell.get());
            }
            if full {
                self.shrink();
                self.all.borrow().iter().for_each(|node| marker.root(node.as_ref().cell.get()));
            }
        }
    }

    /// Deallocates the free nodes.
    pub fn shrink(&self) {
        self.free.set(None);
        // SAFETY: listed nodes are allocated.
        let in_use = |node: &NonNull<Node>| unsafe { node.as_ref() }.cell.get().is_some();
        let (mut all, mut recent) = (self.all.borrow_mut(), self.recent.borrow_mut());
        recent.retain(in_use);
        recent.shrink_to_fit();
        for node in all.extract_if(.., |node| !in_use(node)) {
            // SAFETY: the node came from a box, and no root or list refers to it now.
            drop(unsafe { Box::from_raw(node.as_ptr()) });
        }
        all.shrink_to_fit();
    }
}

/// A pointer that keeps its object alive. It is one word, and cannot leave its thread.
pub struct Root<K> {
    node: NonNull<Node>,
    kind: PhantomData<fn(K) -> K>,
}

impl<K: Traced> Root<K> {
    #[inline]
    pub fn new(object: Obj<'_, K>) -> Self {
        Self { node: heap().roots.acquire(object.cell), kind: PhantomData }
    }

    #[inline]
    pub fn get(&self) -> Obj<'_, K> {
        // SAFETY: the node is in use for as long as `self` is borrowed, so its cell is live.
        unsafe { Obj::new(self.node().cell.get().unwrap_unchecked()) }
    }
}

/// A root that may be null.
pub struct Held<K>(Option<Root<K>>);

impl<K: Traced> Held<K> {
    #[inline]
    pub fn new(pointer: Ref<'_, K>) -> Self {
        Self(pointer.non_null().map(Root::new))
    }

    #[inline]
    pub fn get(&self) -> Ref<'_, K> {
        self.0.as_ref().map_or(Ref::NULL, |root| root.get().some())
    }
}

impl<K> Root<K> {
    #[inline]
    fn node(&self) -> &Node {
        // SAFETY: this root is counted in the node, so the node is allocated.
        unsafe { self.node.as_ref() }
    }

    #[inline]
    fn identity(&self) -> Option<Ptr> {
        // SAFETY: a rooted cell is live.
        self.node().cell.get().and_then(|cell| unsafe { cell.identity() })
    }
}

impl<K> Clone for Root<K> {
    #[inline]
    fn clone(&self) -> Self {
        let count = &self.node().count;
        count.set(count.get().checked_add(1).expect("too many clones of one handle"));
        Self { node: self.node, kind: PhantomData }
    }
}

impl<K> Drop for Root<K> {
    #[inline]
    fn drop(&mut self) {
        let node = self.node();
        node.count.set(node.count.get() - 1);
        if node.count.get() == 0 {
            let heap = heap();
            node.cell.set(None);
            node.next_free.set(heap.roots.free.replace(Some(self.node)));
            heap.roots.released.set(heap.roots.released.get() + 1);
            if heap.life.get() == Life::Exiting && heap.roots.is_empty() {
                heap.dismantle();
            }
        }
    }
}

impl<K, L> PartialEq<Root<L>> for Root<K> {
    #[inline]
    fn eq(&self, other: &Root<L>) -> bool {
        self.identity() == other.identity()
    }
}

impl<K> Eq for Root<K> {}

impl<K> Hash for Root<K> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl<K> fmt::Pointer for Root<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Pointer::fmt(&self.identity().map_or(std::ptr::null_mut(), |cell| cell.0.as_ptr()), f)
    }
}
