//! `Map`: entries in insertion order, and an open-addressed index of them. The table works on
//! words and is compiled once; the typed layer only converts.

use std::marker::PhantomData;

use super::array;
use super::cell::{Header, Kind, Ptr, WORD};
use super::context::Cx;
use super::list::List;
use super::pointer::{Equality, Ref, Stored, Traced, cell_of};
use super::text::{Part, Text};
use super::thread::{heap, note_element, note_store};
use crate::error::Site;
use crate::library::missing_key;

const NULL: &str = "a null map";

pub struct Map<K, V>(PhantomData<fn(&mut K, &mut V)>);

// SAFETY: only this file makes cells of this kind, each a `Table`.
unsafe impl<K: Stored, V: Stored> Traced for Map<K, V> {}

/// What follows a map's header, whose tag is the number of live entries.
#[repr(C)]
struct Table {
    /// `capacity` pairs of key and value words. A removed pair is zero.
    entries: Word<Option<Ptr>>,
    /// `2 * capacity` slots, then the hash of each entry, which is zero once it is removed.
    index: Word<Option<Ptr>>,
    /// Entries written so far, removed ones too. It bounds the slots that are not empty.
    used: u32,
    /// Zero, with no arrays, or a power of two.
    capacity: u32,
}

#[derive(Clone, Copy)]
#[repr(C, align(8))]
struct Word<T>(T);

/// A slot is this, `REMOVED`, or one more than the position of an entry.
const EMPTY: u32 = 0;
const REMOVED: u32 = u32::MAX;

/// Whether two words are equal as values of one type.
///
/// # Safety
///
/// They must be live values of a type with this equality.
#[inline(always)]
pub unsafe fn equal(equality: Equality, left: u64, right: u64) -> bool {
    // SAFETY: the caller's promise.
    left == right
        || unsafe {
            match equality {
                Equality::Bits => false,
                Equality::Text => Text::from_word(left).equals(Text::from_word(right)),
                Equality::Identity => identity(left) == identity(right),
            }
        }
}

#[inline(always)]
unsafe fn identity(word: u64) -> u64 {
    // SAFETY: the word is null or a live cell, as `equal` and `hash` require.
    cell_of(word).and_then(|cell| unsafe { cell.identity() }).map_or(0, |cell| cell.0.addr().get())
        as u64
}

#[inline(always)]
fn mix(left: u64, right: u64) -> u64 {
    let product =
        u128::from(left ^ 0x243F_6A88_85A3_08D3) * u128::from(right ^ 0x9E37_79B9_7F4A_7C15);
    product as u64 ^ (product >> 64) as u64
}

#[inline(always)]
fn hash_bytes(mut bytes: &[u8]) -> u64 {
    let mut hash = bytes.len() as u64;
    while let Some((word, rest)) = bytes.split_first_chunk() {
        hash = mix(hash ^ u64::from_le_bytes(*word), 0);
        bytes = rest;
    }
    let tail = match (bytes.first_chunk(), bytes.last_chunk(), bytes) {
        (Some(&low), Some(&high), _) => {
            u64::from(u32::from_le_bytes(low)) << 32 | u64::from(u32::from_le_bytes(high))
        }
        (_, _, []) => 0,
        _ => {
            let [first, middle, last] = [0, bytes.len() / 2, bytes.len() - 1].map(|at| bytes[at]);
            u64::from(u32::from_le_bytes([0, first, middle, last]))
        }
    };
    hash ^ tail
}

/// Never zero. The key must be as `equal` requires.
#[inline(always)]
unsafe fn hash(equality: Equality, key: u64) -> u32 {
    // SAFETY: the caller's promise.
    let word = unsafe {
        match equality {
            Equality::Bits => key,
            Equality::Text => hash_bytes(Text::from_word(key).bytes()),
            Equality::Identity => identity(key),
        }
    };
    let mixed = mix(word, 0);
    (mixed ^ mixed >> 32) as u32 | 1 << 31
}

/// A live map whose keys have the equality that its methods are given, with live keys and values.
/// Every method is unsafe to call otherwise.
#[derive(Clone, Copy)]
struct Raw(Ptr);

impl Raw {
    #[inline(always)]
    unsafe fn table<'a>(self) -> &'a mut Table {
        // SAFETY: the cell is a live map, and callers keep the reference for one expression.
        unsafe { &mut *self.0.at(WORD) }
    }

    /// The entries, slots and hashes of a map with a capacity.
    #[inline(always)]
    unsafe fn parts(self) -> (*mut [u64; 2], *mut u32, *mut u32) {
        // SAFETY: both arrays exist, with the lengths that `Table` states.
        unsafe {
            let Table { entries, index, capacity, .. } = *self.table();
            let slots = index.0.unwrap_unchecked().at::<u32>(WORD);
            (entries.0.unwrap_unchecked().at(WORD), slots, slots.add(2 * capacity as usize))
        }
    }

    /// The slot that has the key, or else the empty one where it would go.
    #[inline(always)]
    unsafe fn probe(self, equality: Equality, key: u64, hash: u32) -> *mut u32 {
        // SAFETY: the map has a capacity. At most half of the slots are in use, so the loop ends.
        unsafe {
            let (entries, slots, hashes) = self.parts();
            let mask = 2 * self.table().capacity as usize - 1;
            let mut at = hash as usize & mask;
            loop {
                let slot = *slots.add(at);
                if slot == EMPTY {
                    return slots.add(at);
                }
                let entry = slot as usize - 1;
                if slot != REMOVED
                    && (equality == Equality::Bits || *hashes.add(entry) == hash)
                    && equal(equality, (*entries.add(entry))[0], key)
                {
                    return slots.add(at);
                }
                at = (at + 1) & mask;
            }
        }
    }

    /// The slot that has the key.
    #[inline(always)]
    unsafe fn slot_of(self, equality: Equality, key: u64) -> Option<*mut u32> {
        // SAFETY: a map with an entry has a capacity.
        unsafe {
            if self.0.tag() == 0 {
                return None;
            }
            Some(self.probe(equality, key, hash(equality, key))).filter(|&slot| *slot != EMPTY)
        }
    }

    #[inline(always)]
    unsafe fn find_with(self, equality: Equality, key: u64) -> Option<u64> {
        // SAFETY: a slot with a key names an entry.
        unsafe {
            let slot = *self.slot_of(equality, key)?;
            Some((*self.parts().0.add(slot as usize - 1))[1])
        }
    }

    #[inline(never)]
    unsafe fn find(self, equality: Equality, key: u64) -> Option<u64> {
        // SAFETY: the type's promise. Each arm is specialised to its equality.
        unsafe {
            match equality {
                Equality::Bits => self.find_with(Equality::Bits, key),
                Equality::Text => self.find_with(Equality::Text, key),
                Equality::Identity => self.find_with(Equality::Identity, key),
            }
        }
    }

    #[inline(never)]
    unsafe fn put(self, equality: Equality, kind: Kind, key: u64, value: u64, site: Site) {
        // SAFETY: after `rebuild` there is room for an entry. `kind` says which words are traced.
        unsafe {
            if self.table().used == self.table().capacity {
                self.rebuild(kind, site);
            }
            let hash = hash(equality, key);
            let slot = match equality {
                Equality::Bits => self.probe(Equality::Bits, key, hash),
                _ => self.probe(equality, key, hash),
            };
            let (entries, _, hashes) = self.parts();
            let array = self.table().entries.0.unwrap_unchecked();
            if *slot == EMPTY {
                let entry = self.table().used as usize;
                self.table().used += 1;
                self.0.set_tag(self.0.tag() + 1);
                *slot = entry as u32 + 1;
                *hashes.add(entry) = hash;
                (*entries.add(entry))[0] = key;
                if matches!(kind, Kind::References | Kind::EvenReferences) {
                    note_element(array, cell_of(key));
                }
            }
            (*entries.add(*slot as usize - 1))[1] = value;
            if matches!(kind, Kind::References | Kind::OddReferences) {
                note_element(array, cell_of(value));
            }
        }
    }

    /// Moves the live entries to new arrays with room for at least half as many again.
    #[cold]
    unsafe fn rebuild(self, kind: Kind, site: Site) {
        // SAFETY: the new arrays are young and large enough; nothing collects in between.
        unsafe {
            let live = self.0.tag() as usize;
            let capacity = (live + live / 2 + 1).next_power_of_two().max(4);
            let new_entries = array::allocate(2 * capacity, WORD, kind, site);
            let new_index = array::allocate(3 * capacity, size_of::<u32>(), Kind::Leaf, site);
            let old = self.live_entries();
            *self.table() = Table {
                entries: Word(Some(new_entries)),
                index: Word(Some(new_index)),
                used: live as u32,
                capacity: capacity as u32,
            };
            note_store(self.0, false);
            let (entries, slots, hashes) = self.parts();
            let mask = 2 * capacity - 1;
            for (entry, (pair, hash)) in old.enumerate() {
                *entries.add(entry) = pair;
                *hashes.add(entry) = hash;
                let mut at = hash as usize & mask;
                while *slots.add(at) != EMPTY {
                    at = (at + 1) & mask;
                }
                *slots.add(at) = entry as u32 + 1;
            }
        }
    }

    /// The live pairs in order, with their hashes. It must be used up before any collection.
    unsafe fn live_entries(self) -> impl Iterator<Item = ([u64; 2], u32)> {
        // SAFETY: a map with used entries has a capacity, and each position is below `used`.
        unsafe {
            let used = self.table().used as usize;
            let (entries, _, hashes) = if used > 0 { self.parts() } else { Default::default() };
            (0..used).map(move |at| (*entries.add(at), *hashes.add(at))).filter(|pair| pair.1 != 0)
        }
    }

    #[inline(never)]
    unsafe fn remove(self, equality: Equality, key: u64) -> Option<u64> {
        // SAFETY: a slot with a key names an entry.
        unsafe {
            let entry = self.slot_of(equality, key)?.replace(REMOVED) as usize - 1;
            let (entries, _, hashes) = self.parts();
            *hashes.add(entry) = 0;
            self.0.set_tag(self.0.tag() - 1);
            Some(entries.add(entry).replace([0, 0])[1])
        }
    }
}

impl<K: Stored, V: Stored> Map<K, V> {
    const ENTRIES: Kind = match (K::TRACED, V::TRACED) {
        (false, false) => Kind::Leaf,
        (true, false) => Kind::EvenReferences,
        (false, true) => Kind::OddReferences,
        (true, true) => Kind::References,
    };

    #[inline]
    #[allow(clippy::new_ret_no_self)]
    pub fn new(_: &Cx) -> Ref<'_, Self> {
        let header = Header::young(0, Kind::Plain, 0b11);
        let map = heap().allocate_zeroed(WORD + size_of::<Table>(), header, 0);
        // SAFETY: a zero table is empty, and nothing collects while `Cx` is borrowed.
        unsafe { Ref::new(Some(map)) }
    }
}

// SAFETY, for each block below: the map is live and typed, so its words are values of `K` and `V`,
// and nothing collects while `Cx` is borrowed.
impl<K: Stored, V: Stored> Ref<'_, Map<K, V>> {
    #[inline]
    pub fn size(self, site: Site) -> i32 {
        // SAFETY: see above.
        unsafe { self.need(NULL, site).cell.tag() as i32 }
    }

    #[inline]
    pub fn find<'c>(self, key: K::Value<'_>, site: Site, _: &'c Cx) -> Option<V::Value<'c>> {
        let map = Raw(self.need(NULL, site).cell);
        // SAFETY: see above.
        unsafe { Some(V::from_word(map.find(K::EQUALITY, K::to_word(key))?)) }
    }

    /// The value of a key that must be there. `show` gives the key's text for the error.
    #[inline]
    pub fn get_present<'k, 'c>(
        self,
        key: K::Value<'k>,
        show: impl FnOnce(K::Value<'k>) -> Part<'k>,
        site: Site,
        cx: &'c Cx,
    ) -> V::Value<'c> {
        match self.find(key, site, cx) {
            Some(value) => value,
            None => missing_key(show(key), site),
        }
    }

    /// The value of a key, or null.
    #[inline]
    pub fn get<'c>(self, key: K::Value<'_>, site: Site, _: &'c Cx) -> V::Value<'c> {
        let map = Raw(self.need(NULL, site).cell);
        // SAFETY: see above.
        unsafe { V::from_word(map.find(K::EQUALITY, K::to_word(key)).unwrap_or(0)) }
    }

    #[inline]
    pub fn get_or_default<'c>(
        self,
        key: K::Value<'_>,
        default: V::Value<'_>,
        site: Site,
        _: &'c Cx,
    ) -> V::Value<'c> {
        let map = Raw(self.need(NULL, site).cell);
        // SAFETY: see above.
        unsafe {
            V::from_word(map.find(K::EQUALITY, K::to_word(key)).unwrap_or(V::to_word(default)))
        }
    }

    #[inline]
    pub fn contains_key(self, key: K::Value<'_>, site: Site) -> bool {
        let map = Raw(self.need(NULL, site).cell);
        // SAFETY: see above.
        unsafe { map.find(K::EQUALITY, K::to_word(key)).is_some() }
    }

    #[inline]
    pub fn put(self, key: K::Value<'_>, value: V::Value<'_>, site: Site, _: &Cx) {
        let map = Raw(self.need(NULL, site).cell);
        let kind = Map::<K, V>::ENTRIES;
        // SAFETY: see above.
        unsafe { map.put(K::EQUALITY, kind, K::to_word(key), V::to_word(value), site) }
    }

    /// Removes a key, and returns its value if it had one.
    #[inline]
    pub fn remove<'c>(self, key: K::Value<'_>, site: Site, _: &'c Cx) -> Option<V::Value<'c>> {
        let map = Raw(self.need(NULL, site).cell);
        // SAFETY: see above.
        unsafe { Some(V::from_word(map.remove(K::EQUALITY, K::to_word(key))?)) }
    }

    pub fn clear(self, site: Site) {
        let map = self.need(NULL, site).cell;
        // SAFETY: a zero table is empty.
        unsafe {
            map.at::<Table>(WORD).write_bytes(0, 1);
            map.set_tag(0);
        }
    }

    pub fn to_vec(self, site: Site, _: &Cx) -> Vec<(K::Value<'_>, V::Value<'_>)> {
        let map = Raw(self.need(NULL, site).cell);
        // SAFETY: see above.
        unsafe {
            map.live_entries().map(|([k, v], _)| (K::from_word(k), V::from_word(v))).collect()
        }
    }

    pub fn keys(self, site: Site, cx: &Cx) -> Ref<'_, List<K>> {
        // SAFETY: see above.
        unsafe { column(Raw(self.need(NULL, site).cell), 0, cx) }
    }

    pub fn values(self, site: Site, cx: &Cx) -> Ref<'_, List<V>> {
        // SAFETY: see above.
        unsafe { column(Raw(self.need(NULL, site).cell), 1, cx) }
    }
}

/// One word of each pair, which must be a value of `T`.
unsafe fn column<T: Stored>(map: Raw, word: usize, cx: &Cx) -> Ref<'_, List<T>> {
    let list = List::new(cx);
    // SAFETY: the caller's promise; nothing collects while `cx` is borrowed.
    unsafe {
        for (pair, _) in map.live_entries() {
            list.add(T::from_word(pair[word]), 0, cx);
        }
    }
    list
}
