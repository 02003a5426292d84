//! Marking: from the roots to all that they lead to. The stack is explicit, so a long list needs
//! no deep recursion.

use super::blocks;
use super::cell::{
    Kind, MAPPED_WORDS, Ptr, SET_TO_NULL, UNMAPPED, WATCHED, WIDE_SIZE_WORD, WORD, prefetch,
};

/// How many cells are being fetched into the cache while one is marked.
const PREFETCHED: usize = 16;

/// A number of cells and their size.
#[derive(Clone, Copy, Default)]
pub struct Amount {
    pub cells: usize,
    pub bytes: usize,
}

pub struct Marker {
    /// Cells that are live and may be unmarked.
    pub stack: Vec<Ptr>,
    pub colour: u8,
    /// `TRIBE_GC_STRESS`: no cell is in a block, though its header does not say so.
    pub stress: bool,
    /// Marked since the last full collection began.
    pub old: Amount,
    pub roots_seen: usize,
}

impl Marker {
    pub fn new(stress: bool) -> Self {
        Self { stack: Vec::new(), colour: 1, stress, old: Amount::default(), roots_seen: 0 }
    }

    /// # Safety
    ///
    /// The cell must be live.
    #[inline]
    pub unsafe fn root(&mut self, cell: Option<Ptr>) {
        self.roots_seen += 1;
        // SAFETY: the caller's promise. Most roots of a deep stack are old, and stop here.
        self.stack.extend(cell.filter(|cell| unsafe { cell.state() } & self.colour == 0));
    }

    /// Takes what an old cell refers to as roots.
    ///
    /// # Safety
    ///
    /// The cell must be live.
    pub unsafe fn rescan(&mut self, holder: Ptr) {
        // SAFETY: the caller's promise.
        unsafe { trace(holder, &mut self.stack, None) };
        if self.stack.len() > 4096 {
            self.drain();
        }
    }

    /// Marks the cells on the stack and all that they lead to. Each waits a while in a short
    /// queue after it is prefetched, so that several cache misses overlap.
    pub fn drain(&mut self) {
        let mut stack = std::mem::take(&mut self.stack);
        let mut queue: [Option<Ptr>; PREFETCHED] = [None; _];
        let (mut entered, mut left) = (0, 0);
        let (colour, mut old) = (self.colour, self.old);
        let unmapped = if self.stress { u8::MAX } else { UNMAPPED };
        // Neighbours tend to share a cell, such as their `out`.
        let mut shared = None;
        loop {
            // With nothing else to overlap, as along a list, a cell need not wait.
            let next = if entered == left && stack.len() <= 1 {
                stack.pop()
            } else {
                while entered - left < PREFETCHED
                    && let Some(cell) = stack.pop()
                {
                    prefetch(cell.0.as_ptr().cast());
                    prefetch(cell.0.as_ptr().wrapping_add(3).cast());
                    queue[entered % PREFETCHED] = Some(cell);
                    entered += 1;
                }
                left += 1;
                queue[(left - 1) % PREFETCHED]
            };
            let Some(cell) = next else { break };
            // SAFETY: roots and the references of live cells are live (S1), and a cell that is
            // neither unmapped nor stressed is in a block.
            unsafe {
                let state = cell.state();
                if state & colour != 0 {
                    shared = Some(cell);
                    continue;
                }
                let state = state & UNMAPPED | colour | WATCHED;
                trace(cell, &mut stack, shared);
                cell.set_state(state);
                if state & unmapped == 0 {
                    old.cells += 1;
                    old.bytes += blocks::mark(cell);
                }
            }
        }
        (self.stack, self.old) = (stack, old);
    }
}

/// Pushes the references of a cell, apart from those to `marked`.
///
/// # Safety
///
/// The cell must be live.
#[inline(always)]
unsafe fn trace(cell: Ptr, stack: &mut Vec<Ptr>, marked: Option<Ptr>) {
    // SAFETY: the caller's promise, and a header says where the references are (S4).
    unsafe {
        let header = cell.0.read();
        let mut map = header.map;
        if header.kind >= Kind::Wide {
            *stack = trace_rows(cell, std::mem::take(stack));
            if header.kind != Kind::Wide {
                return;
            }
        }
        if stack.capacity() - stack.len() < MAPPED_WORDS {
            *stack = enlarged(std::mem::take(stack));
        }
        // Whether a field is null cannot be predicted, so each is written and then kept or not.
        let (items, mut length) = (stack.as_mut_ptr().cast::<Option<Ptr>>(), stack.len());
        while map != 0 {
            let target = *cell.at((map.trailing_zeros() as usize + 1) * WORD);
            items.add(length).write(target);
            let address = target.map_or(0, |it: Ptr| it.0.addr().get());
            length += usize::from((address > SET_TO_NULL) & (target != marked));
            map &= map - 1;
        }
        stack.set_len(length);
    }
}

/// The stack goes in and out by value, so that the marking loop can keep it in registers.
#[cold]
#[inline(never)]
fn enlarged(mut stack: Vec<Ptr>) -> Vec<Ptr> {
    stack.reserve(MAPPED_WORDS);
    stack
}

/// Pushes the references that the map in a cell's header does not cover.
///
/// # Safety
///
/// The cell must be live, and be an array of references or a wide object.
#[inline(always)]
unsafe fn trace_rows(cell: Ptr, mut stack: Vec<Ptr>) -> Vec<Ptr> {
    // SAFETY: the caller's promise, and a header says where the references are (S4).
    unsafe {
        let length = cell.tag() as usize;
        let (first, last, step) = match cell.kind() {
            Kind::References => (1, length, 1),
            Kind::EvenReferences => (1, length, 2),
            Kind::OddReferences => (2, length, 2),
            _ => (WIDE_SIZE_WORD + 1, *cell.at::<usize>(WIDE_SIZE_WORD * WORD) - 1, 2),
        };
        for word in (first..last + 1).step_by(step) {
            if let Some(target) = *cell.at::<Option<Ptr>>(word * WORD)
                && target.0.addr().get() != SET_TO_NULL
            {
                if stack.len() == stack.capacity() {
                    stack = enlarged(stack);
                }
                stack.as_mut_ptr().add(stack.len()).write(target);
                stack.set_len(stack.len() + 1);
            }
        }
    }
    stack
}
