//! How much is allocated between minor collections. A small nursery stays in cache, so it grows
//! only while that makes a clearly smaller share of it survive.

const SMALLEST: usize = 768 << 10;
/// The most for a small heap.
pub const LARGEST: usize = 6 << 20;
/// A size is judged over this many collections.
const WINDOW: u32 = 6;
/// After a larger size did not help, this many windows pass before it is tried again.
const PATIENCE: u32 = 24;
/// What is allocated for each root that a collection has to look at, at least.
const BYTES_PER_ROOT: usize = 64;

pub struct Nursery {
    size: usize,
    /// What a deep stack or many handles add to it.
    for_roots: usize,
    collections: u32,
    allocated: usize,
    survived: usize,
    /// The share that survived before the size was doubled on trial.
    share_to_beat: Option<f64>,
    windows_to_wait: u32,
}

impl Nursery {
    pub fn new() -> Self {
        Self {
            size: SMALLEST,
            for_roots: 0,
            collections: 0,
            allocated: 0,
            survived: 0,
            share_to_beat: None,
            windows_to_wait: 0,
        }
    }

    pub fn size(&self) -> usize {
        self.size + self.for_roots
    }

    /// Learns from a minor collection that left `old` bytes in the heap.
    pub fn record(&mut self, allocated: usize, survived: usize, roots: usize, old: usize) {
        self.for_roots = roots * BYTES_PER_ROOT;
        self.allocated += allocated;
        self.survived += survived;
        self.collections += 1;
        if self.collections < WINDOW {
            return;
        }
        let share = self.survived as f64 / self.allocated.max(1) as f64;
        (self.collections, self.allocated, self.survived) = (0, 0, 0);
        let largest = LARGEST + old / 8;
        if self.share_to_beat.take().is_some_and(|before| share > 0.75 * before) {
            self.size /= 2;
            self.windows_to_wait = PATIENCE;
        } else if share < 1.0 / 200.0 || self.size > largest {
            self.size = SMALLEST.max(self.size / 2);
        } else if self.windows_to_wait > 0 {
            self.windows_to_wait -= 1;
        } else if share > 1.0 / 32.0 && 2 * self.size <= largest {
            self.size *= 2;
            self.share_to_beat = Some(share);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sizes(survivors: impl Fn(usize) -> usize) -> Vec<usize> {
        let mut nursery = Nursery::new();
        let mut step = |_| {
            nursery.record(nursery.size(), survivors(nursery.size()), 0, 0);
            nursery.size()
        };
        (0..1000).map(&mut step).collect()
    }

    #[test]
    fn it_grows_only_where_that_lets_more_die() {
        assert_eq!(sizes(|_| 500 << 10).last(), Some(&LARGEST));
        let fixed_share = sizes(|size| size / 8);
        assert!(fixed_share.iter().filter(|&&size| size == SMALLEST).count() > 900);
    }
}
