//! Decides how a checked program runs: what is reachable, class ids, field offsets, which calls
//! are direct, where the collector may run, and which variables it must be told about.

mod builder;
mod classes;
pub mod code;
mod creation;
mod dispatch;
mod fields;
mod finals;
mod hoist;
mod initialisers;
mod inlining;
mod lower;
mod outs;
mod polls;
mod roots;
mod supers;
mod views;

use rustc_hash::FxHashMap;

pub use classes::{Classes, IdRanges};
pub use fields::{Access, Cell};

use crate::index::IndexVec;
use crate::ir::{self, surface::Target};
use code::{CellId, FnId, Function};

pub struct Plan {
    pub functions: IndexVec<FnId, Function>,
    /// The functions that can run, in the order of the source.
    pub reachable: Vec<FnId>,
    pub classes: Classes,
    pub cells: IndexVec<CellId, Cell>,
    /// The `out` pointer of inner objects.
    pub out: CellId,
    /// For each thing that Rust can reach, a function whose body is one `Return`.
    pub entries: FxHashMap<Target, FnId>,
    pub main: Option<FnId>,
}

pub fn plan(program: &ir::Program) -> Plan {
    let mut builder = builder::Builder::new(program);
    let mut roots = Vec::new();
    let mut entries = FxHashMap::default();
    for &class in &program.surface.order {
        builder.use_class(class);
    }
    for target in program.surface.targets() {
        roots.push(*entries.entry(target).or_insert_with(|| builder.entry(target)));
    }
    let main = program.main.map(|main| builder.function(main));
    roots.extend(main);
    builder.lower_pending();

    let builder::Builder { mut functions, tables, classes, mut cells, out, globals, .. } = builder;
    let classes = Classes::number(program, classes, globals);
    // The Rust interface may ask any object for its `out`.
    if program.surface.order.is_empty() {
        outs::drop_unread(&mut functions, out, &mut cells[out], &classes);
    }
    finals::settle(&mut functions, &tables, globals, &mut cells);
    initialisers::share(&mut functions);
    fields::assign_offsets(&mut cells, &classes);
    dispatch::resolve(&mut functions, &tables, &classes, &cells);
    let cycles = polls::place(&mut functions, &roots);
    hoist::hoist_reads(&mut functions, &cycles, &cells, &classes);
    let mut reachable = cycles.concat();
    inlining::advise(&mut functions, &mut reachable);
    roots::find(&mut functions, &reachable, &cells);
    reachable.sort_by_key(|&id| (functions[id].span, id));
    Plan { functions, reachable, classes, cells, out, entries, main }
}
