//! A collection, and the policy of when and how much to collect. Marks are sticky: a minor one
//! treats every marked cell as live and traces only from the roots and the remembered set.

use super::blocks::Blocks;
use super::cell::{COLOURS, Ptr, QUEUED, WATCHED};
use super::external::Owned;
use super::large::{self, Large};
use super::marker::{Amount, Marker};
use super::nursery::{self, Nursery};

/// How much a small heap's old cells may grow before a full collection.
const MIN_OLD_GROWTH: usize = 4 << 20;
/// Old garbage is looked for after this much allocation too, even if the old cells have not grown.
const ALLOCATION_PER_OLD_BYTE: usize = 128;
const MIN_ALLOCATION: usize = 64 << 20;
/// What an extern value counts for, young and old, since the memory and files it owns are unseen.
const YOUNG_EXTERN: usize = 4 << 10;
const OLD_EXTERN: usize = 1 << 10;

/// Everything about a thread's heap that the inlined paths do not touch.
pub struct Space {
    pub blocks: Blocks,
    large: large::Allocator,
    young_large: Vec<Large>,
    old_large: Vec<Large>,
    young_externs: Vec<Owned>,
    old_externs: Vec<Owned>,
    /// Extern values whose cells are gone and whose destructors have yet to run.
    pub doomed: Vec<Owned>,
    /// Old cells that may point at young ones.
    dirty: Vec<Ptr>,
    /// Young cells stored into large old arrays that are not in `dirty`.
    queued: Vec<Ptr>,
    marker: Marker,
    /// Handed out since the last collection.
    pub young: Amount,
    nursery: Nursery,
    old_limit: usize,
    /// The most that recent full collections have left, fading by an eighth with each.
    recent_peak: usize,
    minors_since_full: usize,
    allocated_since_full: usize,
}

impl Space {
    pub fn new(stress: bool) -> Self {
        Self {
            blocks: Blocks::default(),
            large: large::Allocator::new(stress),
            young_large: Vec::new(),
            old_large: Vec::new(),
            young_externs: Vec::new(),
            old_externs: Vec::new(),
            doomed: Vec::new(),
            dirty: Vec::new(),
            queued: Vec::new(),
            marker: Marker::new(stress),
            young: Amount::default(),
            nursery: Nursery::new(),
            old_limit: MIN_OLD_GROWTH,
            recent_peak: 0,
            minors_since_full: 0,
            allocated_since_full: 0,
        }
    }

    pub fn stress(&self) -> bool {
        self.marker.stress
    }

    pub fn old(&self) -> Amount {
        self.marker.old
    }

    pub fn wants_collection(&self) -> bool {
        self.stress()
            || self.young.bytes + self.young_externs.len() * YOUNG_EXTERN > self.nursery.size()
    }

    pub fn wants_full_collection(&self) -> bool {
        if self.stress() {
            // Minor collections test the write barrier and full ones test the roots. Spacing the
            // full ones by the heap's size keeps a stressed run linear.
            return self.minors_since_full > self.marker.old.cells / 64;
        }
        let patience =
            self.marker.old.bytes.saturating_mul(ALLOCATION_PER_OLD_BYTE).max(MIN_ALLOCATION);
        self.old_weight() > self.old_limit || self.allocated_since_full > patience
    }

    fn old_weight(&self) -> usize {
        self.marker.old.bytes + self.old_externs.len() * OLD_EXTERN
    }

    /// A cell outside any block, unless memory has run out.
    pub fn allocate_large(&mut self, bytes: usize, zeroed: bool) -> Option<Ptr> {
        let large = self.large.allocate(bytes, zeroed)?;
        self.young.cells += 1;
        self.young.bytes += large.size();
        Some(self.young_large.push_mut(large).cell)
    }

    pub fn adopt(&mut self, owned: Owned) {
        self.young_externs.push(owned);
    }

    /// # Safety
    ///
    /// The cell must be live and watched.
    pub unsafe fn remember(&mut self, holder: Ptr) {
        // SAFETY: the caller's promise.
        unsafe { holder.set_state(holder.state() & !WATCHED) };
        self.dirty.push(holder);
    }

    /// Remembers the value alone until the array has seen enough stores to pay for scanning it.
    ///
    /// # Safety
    ///
    /// Both cells must be live, and `array` must be a watched array of references.
    pub unsafe fn remember_element(&mut self, array: Ptr, value: Option<Ptr>) {
        // SAFETY: the caller's promise. A literal has colours, so it is not written to.
        unsafe {
            let header = array.0.as_ptr();
            (*header).map = (*header).map.wrapping_add(1);
            if u32::from((*header).map) * 16 >= (*header).tag {
                (*header).map = 0;
                self.remember(array);
            } else if let Some(value) = value
                && value.state() & (COLOURS | QUEUED) == 0
            {
                value.set_state(value.state() | QUEUED);
                self.queued.push(value);
            }
        }
    }

    /// Frees what `roots` does not lead to: all of it if `full`, else the young part.
    ///
    /// # Safety
    ///
    /// `roots` must report every cell that a pointer outside the heap will be used to reach (S2),
    /// and no run of free cells handed out earlier may be used afterwards.
    pub unsafe fn collect(&mut self, full: bool, roots: impl FnOnce(&mut Marker)) {
        let marker = &mut self.marker;
        if full {
            self.blocks.clear_marks();
            self.young_large.append(&mut self.old_large);
            self.young_externs.append(&mut self.old_externs);
            self.dirty.clear();
            self.queued.clear();
            marker.colour ^= COLOURS;
            marker.old = Amount::default();
        }
        let old_before = marker.old.bytes;
        marker.roots_seen = 0;
        // SAFETY: nothing has been freed since these cells were listed.
        unsafe {
            for holder in self.dirty.drain(..) {
                holder.set_state(holder.state() | WATCHED);
                marker.rescan(holder);
            }
        }
        marker.stack.append(&mut self.queued);
        roots(marker);
        marker.drain();
        self.sweep();
        self.plan_next(full, self.marker.old.bytes - old_before);
    }

    fn sweep(&mut self) {
        let marker = &mut self.marker;
        for owned in self.young_externs.drain(..) {
            // SAFETY: the cell is not freed before the loop below.
            let live = unsafe { owned.cell.state() } & marker.colour != 0;
            if live { &mut self.old_externs } else { &mut self.doomed }.push(owned);
        }
        self.large.release();
        for large in self.young_large.drain(..) {
            // SAFETY: the cell has not been freed, and is unreachable if it is unmarked.
            unsafe {
                if large.cell.state() & marker.colour == 0 {
                    self.large.free(large, 2 * self.nursery.size());
                    continue;
                }
            }
            marker.old.cells += 1;
            marker.old.bytes += large.size();
            self.old_large.push(large);
        }
        self.blocks.sort_by_marks();
    }

    /// The old cells may grow by nine sixteenths between full collections. Headers and `out`
    /// pointers can nearly double small objects, and the heap must still fit in three times
    /// their data.
    fn plan_next(&mut self, full: bool, survived: usize) {
        let old = self.old_weight();
        if full {
            // A heap that swells and shrinks may use the room that it needed a moment ago.
            let peak = old.max(self.recent_peak / 8 * 7);
            (self.recent_peak, self.old_limit) = (peak, peak + (peak / 16 * 9).max(MIN_OLD_GROWTH));
            (self.minors_since_full, self.allocated_since_full) = (0, 0);
            self.blocks.release(self.old_limit - old + nursery::LARGEST);
        } else {
            self.minors_since_full += 1;
            self.allocated_since_full = self.allocated_since_full.saturating_add(self.young.bytes);
            self.nursery.record(self.young.bytes, survived, self.marker.roots_seen, old);
        }
        self.marker.stack.shrink_to(1 << 14);
        self.young = Amount::default();
    }
}
