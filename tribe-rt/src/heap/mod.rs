//! The collected heap and every kind of value on it. All `unsafe` code of the runtime is here.
//! `SAFETY` comments cite the numbered invariants of `docs/runtime.md` as S1, S2 and so on.

mod array;
mod blocks;
mod cell;
mod collector;
mod context;
mod external;
mod jump;
mod large;
mod layout;
mod list;
mod map;
mod marker;
mod nursery;
mod object;
mod pages;
mod pointer;
mod roots;
mod stack;
mod text;
mod thread;

pub use array::Array;
pub use context::{Cx, Frame, Slot, enter, polled};
pub use external::Extern;
pub use jump::{Jumps, PassOn, jump};
pub use layout::{
    Class, Field, GlobalsCell, Once, Program, Shape, id_table, is_in, layout, shapes,
};
pub use list::List;
pub use map::Map;
pub use object::Attempt;
pub use pointer::{Loose, Obj, Ref, Stored, Traced};
pub use roots::{Held, Root};
pub use text::{Chars, Literal, Part, Text, literal_size, text};
pub use thread::{Stats, collect, stats};
