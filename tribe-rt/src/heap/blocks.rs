//! Memory for small cells: aligned blocks of one size class each, and their mark bits.
//! Allocation bumps through the runs of unmarked cells, so sweeping never touches a dead cell.

use std::ptr::NonNull;

use super::cell::{Ptr, WORD};
use super::pages::{self, CHUNK};

const BLOCK: usize = 32 << 10;
/// The first block's room holds the headers of the others. At the starts of their blocks they would
/// all compete for a few sets of the cache.
const BLOCKS_PER_CHUNK: usize = CHUNK / BLOCK - 1;
const _: () = assert!(BLOCKS_PER_CHUNK * size_of::<BlockHeader>() <= BLOCK);
/// A heap that stays within its first chunk touches only the small pages that it uses.
const SMALL_HEAP_CHUNKS: usize = 1;
const BITMAP_WORDS: usize = BLOCK / WORD / 64;

pub const MAX_SMALL: usize = 4096;
pub const SIZE_CLASSES: usize = size_class(MAX_SMALL) + 1;

/// Sizes go up by a word to 128 bytes, and then by four steps to each doubling.
#[inline(always)]
pub const fn size_class(bytes: usize) -> usize {
    if bytes <= 16 {
        0
    } else if bytes <= 128 {
        bytes.div_ceil(WORD) - 2
    } else {
        let step = (bytes - 1).ilog2() as usize - 2;
        15 + (step - 5) * 4 + ((bytes - 1) >> step) - 4
    }
}

#[inline(always)]
pub const fn cell_size(class: usize) -> usize {
    if class < 15 { (class + 2) * WORD } else { ((class - 15) % 4 + 5) << ((class - 15) / 4 + 5) }
}

struct BlockHeader {
    /// One bit for each word of the block, set where a marked cell starts.
    marks: [u64; BITMAP_WORDS],
    cell_size: u32,
    marked: u32,
}

/// A block of a chunk that has not been given back (S7).
#[derive(Clone, Copy)]
struct Block(NonNull<u8>);

/// The header of the block that an address is in.
///
/// # Safety
///
/// The address must be in a block.
#[inline(always)]
unsafe fn header_of(address: NonNull<u8>) -> NonNull<BlockHeader> {
    let offset = address.addr().get() % CHUNK;
    // SAFETY: chunks are aligned to their size, and start with a header for each block.
    unsafe { address.sub(offset).cast::<BlockHeader>().add(offset / BLOCK - 1) }
}

impl Block {
    fn header(&mut self) -> &mut BlockHeader {
        // SAFETY: the block is allocated (S7) and initialised by `Blocks::empty_block`, and
        // nothing else refers to its header during the short borrows of this file.
        unsafe { header_of(self.0).as_mut() }
    }

    /// The next run of unmarked cells at or after the cell at offset `from`, as offsets.
    fn free_run(mut self, class: usize, from: usize) -> Option<(usize, usize)> {
        let marks = &self.header().marks;
        let start = first_bit(from, |index| CELL_STARTS[class][index] & !marks[index])?;
        let end = first_bit(start, |index| marks[index]);
        Some((start, end.unwrap_or_else(|| end_of_cells(class))))
    }

    fn addresses(self, start: usize, end: usize) -> (*mut u8, *mut u8) {
        (self.0.as_ptr().wrapping_add(start), self.0.as_ptr().wrapping_add(end))
    }
}

fn end_of_cells(class: usize) -> usize {
    BLOCK - BLOCK % cell_size(class)
}

/// The first offset, from `from` on, whose bit is set in a bitmap.
#[inline(always)]
fn first_bit(from: usize, bitmap: impl Fn(usize) -> u64) -> Option<usize> {
    let mut mask = u64::MAX << (from / WORD % 64);
    (from / WORD / 64..BITMAP_WORDS).find_map(|index| {
        let bits = bitmap(index) & std::mem::replace(&mut mask, u64::MAX);
        (bits != 0).then(|| (index * 64 + bits.trailing_zeros() as usize) * WORD)
    })
}

/// For each size class, the marks of a block in which every cell is live.
static CELL_STARTS: [[u64; BITMAP_WORDS]; SIZE_CLASSES] = {
    let mut starts = [[0; _]; _];
    let mut class = 0;
    while class < SIZE_CLASSES {
        let (mut offset, size) = (0, cell_size(class));
        while offset + size <= BLOCK {
            starts[class][offset / WORD / 64] |= 1 << (offset / WORD % 64);
            offset += size;
        }
        class += 1;
    }
    starts
};

/// Records that a cell is live, and returns its size.
///
/// # Safety
///
/// The cell must be in a block.
#[inline(always)]
pub unsafe fn mark(cell: Ptr) -> usize {
    let offset = cell.0.addr().get() % BLOCK;
    // SAFETY: the caller's promise.
    let header = unsafe { header_of(cell.0.cast()).as_mut() };
    header.marks[offset / WORD / 64] |= 1 << (offset / WORD % 64);
    header.marked += 1;
    header.cell_size as usize
}

#[derive(Default)]
struct SizeClass {
    /// The block being filled, and the offset from which to look for its next run.
    current: Option<(Block, usize)>,
    /// Blocks that have had cells allocated since the last collection.
    used: Vec<Block>,
    /// Blocks with marked cells and room for more.
    partial: Vec<Block>,
    /// Blocks too full to be worth searching before the next full collection.
    full: Vec<Block>,
}

#[derive(Default)]
pub struct Blocks {
    classes: Vec<SizeClass>,
    /// Blocks with no live cell. The last was freed most recently, so it is likeliest in cache.
    empty: Vec<Block>,
    /// Blocks whose memory has never been touched.
    untouched: Vec<Block>,
    chunks: Vec<NonNull<u8>>,
}

impl Blocks {
    /// The start and end of a run of free cells of a size class, unless memory has run out.
    pub fn next_run(&mut self, class: usize) -> Option<(*mut u8, *mut u8)> {
        if self.classes.is_empty() {
            self.classes.resize_with(SIZE_CLASSES, SizeClass::default);
        }
        loop {
            if let Some((block, from)) = self.classes[class].current
                && let Some((start, end)) = block.free_run(class, from)
            {
                self.classes[class].current = Some((block, end));
                return Some(block.addresses(start, end));
            }
            let block = match self.classes[class].partial.pop() {
                Some(block) => block,
                None => {
                    let block = self.empty_block(cell_size(class))?;
                    self.classes[class].used.push(block);
                    self.classes[class].current = None;
                    return Some(block.addresses(0, end_of_cells(class)));
                }
            };
            self.classes[class].used.push(block);
            self.classes[class].current = Some((block, 0));
        }
    }

    fn empty_block(&mut self, cell_size: usize) -> Option<Block> {
        let cell_size = cell_size as u32;
        if let Some(mut block) = self.empty.pop() {
            block.header().cell_size = cell_size;
            return Some(block);
        }
        loop {
            if let Some(block) = self.untouched.pop() {
                // SAFETY: the block is allocated and unused.
                unsafe {
                    header_of(block.0).write(BlockHeader { marks: [0; _], cell_size, marked: 0 })
                };
                return Some(block);
            }
            let chunk = pages::allocate_chunk()?;
            if self.chunks.len() >= SMALL_HEAP_CHUNKS {
                pages::prefer_huge(chunk, CHUNK);
            }
            self.chunks.push(chunk);
            // SAFETY: each offset is inside the chunk.
            let block = |index: usize| Block(unsafe { chunk.add(index * BLOCK) });
            self.untouched.extend((1..=BLOCKS_PER_CHUNK).rev().map(block));
        }
    }

    /// Unmarks every cell, before a full collection.
    pub fn clear_marks(&mut self) {
        for class in &mut self.classes {
            class.used.append(&mut class.partial);
            class.used.append(&mut class.full);
            for block in &mut class.used {
                let header = block.header();
                header.marks = [0; _];
                header.marked = 0;
            }
        }
    }

    /// Offers the unmarked cells for allocation again, after marking.
    pub fn sort_by_marks(&mut self) {
        for class in &mut self.classes {
            class.current = None;
            for mut block in class.used.drain(..).rev() {
                let header = block.header();
                match header.marked as usize * header.cell_size as usize {
                    0 => self.empty.push(block),
                    live if live > BLOCK / 8 * 7 => class.full.push(block),
                    _ => class.partial.push(block),
                }
            }
        }
    }

    /// Gives chunks with no live cell back to the system, until about `spare` free bytes are left.
    pub fn release(&mut self, spare: usize) {
        let mut excess = (self.empty.len() + self.untouched.len()).saturating_sub(spare / BLOCK);
        if excess < BLOCKS_PER_CHUNK {
            return;
        }
        self.chunks.sort_unstable();
        let chunks = std::mem::take(&mut self.chunks);
        let chunk_of = |block: &Block| chunks.partition_point(|&start| start <= block.0) - 1;
        let mut free_blocks = vec![0; chunks.len()];
        for block in self.empty.iter().chain(&self.untouched) {
            free_blocks[chunk_of(block)] += 1;
        }
        let mut released = vec![false; chunks.len()];
        for (index, &chunk) in chunks.iter().enumerate().rev() {
            if free_blocks[index] == BLOCKS_PER_CHUNK && excess >= BLOCKS_PER_CHUNK {
                excess -= BLOCKS_PER_CHUNK;
                released[index] = true;
                // SAFETY: no cell of the chunk is live, and its blocks are forgotten below.
                unsafe { pages::release_chunk(chunk) };
            } else {
                self.chunks.push(chunk);
            }
        }
        self.empty.retain(|block| !released[chunk_of(block)]);
        self.untouched.retain(|block| !released[chunk_of(block)]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_size_gets_the_smallest_class_that_holds_it() {
        for bytes in 1..=MAX_SMALL {
            let class = size_class(bytes);
            assert!(cell_size(class) >= bytes && cell_size(class).is_multiple_of(WORD));
            assert!(class == 0 || cell_size(class - 1) < bytes, "{bytes}");
        }
    }
}
