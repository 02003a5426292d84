//! Cells: which fields share one, and the one offset that each has in all classes that hold it.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::classes::{Classes, IdRanges};
use super::code::{ANY_OBJECT, CellId, erase, is_traced};
use crate::index::{Id, IndexVec};
use crate::ir::{self, ClassId, FieldId, Ty};
use crate::symbol::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Plain,
    /// A final pointer, which itself shows whether it is set.
    Once,
    /// A final primitive, with the cell that says whether it is set.
    Flagged(CellId),
    /// Set as its object is made, and never null.
    Out,
}

#[derive(Debug)]
pub struct Cell {
    pub owner: ClassId,
    pub name: Symbol,
    pub ty: Ty,
    pub access: Access,
    pub holders: Vec<ClassId>,
    pub is_used: bool,
    /// It is final, and is always set before anything reads it.
    pub is_settled: bool,
    /// The instantiated holders.
    pub ids: IdRanges,
    pub offset: usize,
}

impl Cell {
    pub fn new(owner: ClassId, name: Symbol, ty: Ty, access: Access) -> Self {
        let ids = IdRanges::default();
        Self {
            owner,
            name,
            ty,
            access,
            holders: Vec::new(),
            is_used: false,
            is_settled: false,
            ids,
            offset: 0,
        }
    }

    pub fn read_can_fail(&self) -> bool {
        !self.is_settled && matches!(self.access, Access::Once | Access::Flagged(_))
    }
}

/// Makes a cell final, with a flag beside it if its type needs one.
pub fn make_final(cells: &mut IndexVec<CellId, Cell>, id: CellId) {
    let cell = &cells[id];
    cells[id].access = if is_traced(&cell.ty) {
        Access::Once
    } else {
        let name = Symbol::new(&format!("{}_is_set", cell.name));
        let mut flag = Cell::new(cell.owner, name, Ty::Boolean, Access::Plain);
        flag.holders = cell.holders.clone();
        Access::Flagged(cells.push(flag))
    };
}

/// For each field, the representative of all that it merges with in any class.
fn merge_groups(program: &ir::Program) -> Vec<usize> {
    fn find(groups: &mut [usize], mut field: usize) -> usize {
        while groups[field] != field {
            groups[field] = groups[groups[field]];
            field = groups[field];
        }
        field
    }
    let mut groups: Vec<_> = (0..program.fields.len()).collect();
    let cells = program.classes.iter().flat_map(|class| &class.cells);
    for pair in cells.flat_map(|cell| cell.fields().windows(2)) {
        let [one, two] = [0, 1].map(|at| find(&mut groups, pair[at].index()));
        groups[one.max(two)] = one.min(two);
    }
    (0..groups.len()).map(|field| find(&mut groups, field)).collect()
}

/// A group of fields gets one cell, unless some class keeps two of them apart. Then each way in
/// which they merge gets its own.
pub fn cells(program: &ir::Program) -> (IndexVec<CellId, Cell>, IndexVec<FieldId, Vec<CellId>>) {
    let groups = merge_groups(program);
    let mut last_holder = vec![None; groups.len()];
    let mut split = FxHashSet::default();
    for (id, class) in program.classes.entries() {
        for group in class.cells.iter().map(|cell| groups[cell.fields()[0].index()]) {
            if last_holder[group].replace(id) == Some(id) {
                split.insert(group);
            }
        }
    }

    let mut cells = IndexVec::<CellId, Cell>::default();
    let mut field_cells: IndexVec<FieldId, _> = program.fields.ids().map(|_| Vec::new()).collect();
    let mut known = FxHashMap::<(usize, &[FieldId]), CellId>::default();
    let mut finals = Vec::new();
    let mut new_cell = |cells: &mut IndexVec<_, _>, field: &ir::Field| {
        let ir::Origin { owner, name, .. } = field.origin;
        let id = cells.push(Cell::new(owner, name, erase(&field.ty), Access::Plain));
        finals.extend(field.is_final.then_some(id));
        id
    };
    for (class, fields) in program
        .classes
        .entries()
        .flat_map(|(id, class)| class.cells.iter().map(move |cell| (id, cell.fields())))
    {
        let group = groups[fields[0].index()];
        let key = (group, if split.contains(&group) { fields } else { &[] });
        let id =
            *known.entry(key).or_insert_with(|| new_cell(&mut cells, &program.fields[fields[0]]));
        cells[id].holders.push(class);
        for &field in fields {
            if !field_cells[field].contains(&id) {
                field_cells[field].push(id);
                if erase(&program.fields[field].ty) != cells[id].ty {
                    cells[id].ty = ANY_OBJECT;
                }
            }
        }
    }
    // Code may name a field that no instantiable class has, though it never runs.
    for (id, field) in program.fields.entries() {
        if field_cells[id].is_empty() {
            field_cells[id].push(new_cell(&mut cells, field));
        }
    }
    finals.into_iter().for_each(|id| make_final(&mut cells, id));
    (cells, field_cells)
}

const WORD: usize = 8;
/// The runtime's header maps this many words. The next is reserved, and after it pointers go in
/// even words and all else in odd ones.
const MAPPED_WORDS: usize = 16;

/// What a cell needs, from the hardest to place to the easiest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    Pointer,
    Eight,
    Four,
    One,
}

impl Need {
    fn of(ty: &Ty) -> Self {
        match ty {
            Ty::Long | Ty::Double => Need::Eight,
            Ty::Boolean => Need::One,
            _ if is_traced(ty) => Need::Pointer,
            _ => Need::Four,
        }
    }

    fn size(self) -> usize {
        [WORD, WORD, 4, 1][self as usize]
    }

    /// The first byte of a place in a word whose `taken` bytes are in use.
    fn fit(self, word: usize, taken: u8) -> Option<usize> {
        let is_allowed = (1..=MAPPED_WORDS).contains(&word)
            || word > MAPPED_WORDS + 1 && word.is_multiple_of(2) == (self == Need::Pointer);
        (0..WORD).step_by(self.size()).find(|&byte| is_allowed && taken & self.mask(byte) == 0)
    }

    fn mask(self, byte: usize) -> u8 {
        (((1u16 << self.size()) - 1) << byte) as u8
    }
}

#[derive(Clone, Default)]
struct Occupancy {
    /// For each word, a bit for each byte in use.
    words: Vec<u8>,
    /// For each need, a word before which nothing fits.
    first_fit: [usize; 4],
}

impl Occupancy {
    fn taken(&self, word: usize) -> u8 {
        self.words.get(word).copied().unwrap_or(0)
    }

    fn first_fit(&mut self, need: Need) -> usize {
        let mut word = self.first_fit[need as usize];
        while need.fit(word, self.taken(word)).is_none() {
            word += 1;
        }
        self.first_fit[need as usize] = word;
        word
    }
}

/// Gives each used cell the lowest offset that is free in all its classes. The most widely held
/// go first, so that few holes are left.
pub fn assign_offsets(cells: &mut IndexVec<CellId, Cell>, classes: &Classes) {
    let mut used: Vec<_> = cells.ids().filter(|&id| cells[id].is_used).collect();
    for &id in &used {
        let cell = &mut cells[id];
        cell.ids = IdRanges::of(cell.holders.iter().filter_map(|&class| classes.object_id(class)));
    }
    used.sort_by_cached_key(|&id| (Reverse(cells[id].ids.count()), Need::of(&cells[id].ty)));
    let mut occupied = vec![Occupancy::default(); classes.instantiated as usize];
    for id in used {
        let cell = &mut cells[id];
        let need = Need::of(&cell.ty);
        let holders = || cell.ids.ids().map(|id| id as usize);
        let mut word = holders().map(|id| occupied[id].first_fit(need)).max().unwrap_or(1);
        let byte = loop {
            match need.fit(word, holders().fold(0, |taken, id| taken | occupied[id].taken(word))) {
                Some(byte) => break byte,
                None => word += 1,
            }
        };
        for id in holders() {
            let words = &mut occupied[id].words;
            words.resize(words.len().max(word + 1), 0);
            words[word] |= need.mask(byte);
        }
        cell.offset = word * WORD + byte;
    }
}
