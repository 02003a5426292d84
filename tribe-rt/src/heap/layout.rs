//! What a program claims about its classes and fields, and the constant evaluation that proves the
//! claims (S4). The `layout!` macro is the only safe way to make them.

use std::cell::Cell;
use std::marker::PhantomData;
use std::thread::LocalKey;

use super::cell::{Kind, MAPPED_WORDS, Ptr, WIDE_SIZE_WORD, WORD};
use super::pointer::{Stored, Traced};

/// Whether a class id is in a set: a comparison for each of up to two ranges, or else a bit of a
/// constant, or else a lookup.
#[inline(always)]
pub fn is_in<K: Class>(id: u32) -> bool {
    let (first, last) = K::BOUNDS[0];
    if const { K::RANGES.len() > 2 && K::TABLE.is_empty() } {
        let index = id.wrapping_sub(first);
        index < u64::BITS && const { id_bits(K::RANGES, K::BOUNDS[0].0) } >> index & 1 != 0
    } else if const { K::RANGES.len() > 2 } {
        let index = id.wrapping_sub(first) as usize;
        index < K::TABLE.len() && K::TABLE[index]
    } else if const { K::RANGES.len() == 2 } {
        first <= id && id <= last || K::BOUNDS[1].0 <= id && id <= K::BOUNDS[1].1
    } else {
        first <= id && id <= last
    }
}

/// Like [`is_in`], for the class of an object. In a small program that is one test of a bit.
#[inline(always)]
pub fn has_class<K: Class>(id: u32) -> bool {
    if const { K::RANGES.len() > 1 && K::Program::SHAPES.len() <= u64::BITS as usize } {
        u64::wrapping_shr(const { id_bits(K::RANGES, 0) }, id) & 1 != 0
    } else {
        is_in::<K>(id)
    }
}

/// A bit for each of the 64 ids from `base` that is in the ranges.
const fn id_bits(ranges: &[(u32, u32)], base: u32) -> u64 {
    let (mut bits, mut index) = (0, 0);
    while index < ranges.len() {
        let (first, last) = ranges[index];
        if base <= first && first <= last {
            bits |=
                u64::MAX.unbounded_shl(first - base) & !(u64::MAX << 1).unbounded_shl(last - base);
        }
        index += 1;
    }
    bits
}

/// Whether `inner` is within `outer`. It errs towards `false` if the ranges are out of order.
pub const fn covers(outer: &[(u32, u32)], inner: &[(u32, u32)]) -> bool {
    let (mut at_outer, mut at_inner) = (0, 0);
    while at_inner < inner.len() {
        if at_outer == outer.len() {
            return false;
        }
        if outer[at_outer].0 <= inner[at_inner].0 && inner[at_inner].1 <= outer[at_outer].1 {
            at_inner += 1;
        } else {
            at_outer += 1;
        }
    }
    true
}

/// Whether no id is in both sets.
pub const fn are_apart(one: &[(u32, u32)], two: &[(u32, u32)]) -> bool {
    let (mut at_one, mut at_two) = (0, 0);
    while at_one < one.len() && at_two < two.len() {
        if one[at_one].1 < two[at_two].0 {
            at_one += 1;
        } else if two[at_two].1 < one[at_one].0 {
            at_two += 1;
        } else {
            return false;
        }
    }
    true
}

/// The [`Class::TABLE`] of `ranges`.
pub const fn id_table<const N: usize>(ranges: &[(u32, u32)]) -> [bool; N] {
    let mut table = [false; N];
    let mut index = 0;
    while index < ranges.len() {
        let (mut id, last) = ranges[index];
        while id <= last {
            table[(id - ranges[0].0) as usize] = true;
            id += 1;
        }
        index += 1;
    }
    table
}

/// One program's classes. Class ids mean nothing across programs.
///
/// # Safety
///
/// `SHAPES` must come from [`shapes`] of every [`Field`] of the program, and `globals` must be
/// used by no other program.
pub unsafe trait Program: 'static {
    const SHAPES: &'static [Shape];

    /// This thread's object of class 0, whose fields are the static variables.
    fn globals() -> &'static LocalKey<GlobalsCell>;
}

/// A static class, as the set of run-time classes that its objects may have.
///
/// # Safety
///
/// `TABLE` must name no id outside `RANGES`, and `BOUNDS` must keep its default.
pub unsafe trait Class: Traced {
    type Program: Program;
    /// Ascending and inclusive.
    const RANGES: &'static [(u32, u32)];
    /// A flag for each id from the first, where there are too many ranges to compare with, and
    /// they span more than 64 ids.
    const TABLE: &'static [bool] = &[];
    /// The first two ranges, with empty ones for those that are missing.
    const BOUNDS: [(u32, u32); 2] = match *Self::RANGES {
        [] => [(1, 0); 2],
        [only] => [only, (1, 0)],
        [one, two, ..] => [one, two],
    };
}

pub struct GlobalsCell(Cell<Option<Ptr>>);

impl GlobalsCell {
    pub const fn empty() -> Self {
        Self(Cell::new(None))
    }

    #[inline(always)]
    pub(super) fn get(&self) -> Option<Ptr> {
        self.0.get()
    }

    pub(super) fn set(&self, cell: Ptr) {
        self.0.set(Some(cell));
    }

    pub(super) fn clear(&self) {
        self.0.set(None);
    }
}

/// The type of a reference field that is set at most once, so that what it holds lives as long as
/// its object does.
pub struct Once<K>(PhantomData<fn(K) -> K>);

/// A field of type `T` that every object of `O` has at one offset.
pub struct Field<O, T> {
    pub(super) offset: usize,
    types: PhantomData<fn(&mut O, &mut T)>,
}

impl<O, T> Field<O, T> {
    /// # Safety
    ///
    /// The field's [`Field::spec`] must be among those that its program's shapes are made from.
    pub const unsafe fn at(offset: usize) -> Self {
        Self { offset, types: PhantomData }
    }
}

/// How a field of some type is laid out.
pub trait FieldType {
    const SIZE: usize;
    const TRACED: bool;
    const ONCE: bool;
}

impl<T: Stored> FieldType for T {
    const SIZE: usize = T::SIZE;
    const TRACED: bool = T::TRACED;
    const ONCE: bool = false;
}

impl<K: Traced> FieldType for Once<K> {
    const SIZE: usize = WORD;
    const TRACED: bool = true;
    const ONCE: bool = true;
}

pub struct FieldSpec<P> {
    owners: &'static [(u32, u32)],
    offset: usize,
    size: usize,
    traced: bool,
    once: bool,
    program: PhantomData<P>,
}

impl<O: Class, T: FieldType> Field<O, T> {
    pub const fn spec(self) -> FieldSpec<O::Program> {
        FieldSpec {
            owners: O::RANGES,
            offset: self.offset,
            size: T::SIZE,
            traced: T::TRACED,
            once: T::ONCE,
            program: PhantomData,
        }
    }
}

/// The size of one class's objects, and where their references are.
#[derive(Clone, Copy)]
pub struct Shape {
    end: usize,
    pub(super) map: u16,
    /// Whether word 1 is a plain reference field.
    pub(super) can_be_view: bool,
}

impl Shape {
    pub(super) const fn size(self) -> usize {
        self.end.next_multiple_of(WORD)
    }

    pub(super) const fn kind(self) -> Kind {
        if self.end > WIDE_SIZE_WORD * WORD {
            Kind::Wide
        } else if self.map == 0 {
            Kind::Leaf
        } else {
            Kind::Plain
        }
    }
}

/// The shapes of `N` classes. It panics, and so fails the build, unless the fields of each class
/// are aligned, ascending and apart.
pub const fn shapes<P, const N: usize>(fields: &[FieldSpec<P>]) -> [Shape; N] {
    let mut shapes = [Shape { end: WORD, map: 0, can_be_view: false }; N];
    let mut index = 0;
    while index < fields.len() {
        let FieldSpec { owners, offset, size, traced, once, .. } = fields[index];
        let word = offset / WORD;
        assert!(offset >= WORD && offset < 1 << 30, "a field is outside its object");
        assert!(offset.is_multiple_of(size), "a field is not aligned");
        assert!(
            word <= MAPPED_WORDS || word > WIDE_SIZE_WORD && traced == word.is_multiple_of(2),
            "a field of a wide object is in a word of the wrong kind"
        );
        let bit = if traced && word <= MAPPED_WORDS { 1 << (word - 1) } else { 0 };
        let mut range = 0;
        while range < owners.len() {
            let mut id = owners[range].0 as usize;
            while id <= owners[range].1 as usize {
                let shape = &mut shapes[id];
                assert!(shape.end <= offset, "two fields overlap");
                shape.end = offset + size;
                shape.map |= bit;
                shape.can_be_view |= bit == 1 && !once;
                id += 1;
            }
            range += 1;
        }
        index += 1;
    }
    shapes
}

/// Declares a program's static classes and fields, and proves the layout at compile time.
///
/// ```text
/// layout! {
///     Program: 3;                       // the number of run-time classes
///     { Shape = [1..=2]; Disc = [2..=2]; }
///     { AREA: Shape, 8, f64; NEXT: Disc, 16, Shape; }
/// }
/// ```
///
/// A set of three ranges or more that spans over 64 ids is followed by that number. Fields are
/// listed by ascending offset.
#[doc(hidden)]
#[macro_export]
macro_rules! __tribe_layout {
    (
        $program:ident: $classes:literal;
        { $($class:ident = [$($first:literal..=$last:literal),*] $($span:literal)?;)* }
        { $($field:ident: $owner:ty, $offset:literal, $stored:ty;)* }
    ) => {
        pub enum $program {}
        $(
            pub enum $class {}
            // SAFETY: objects of a class are made only with the shape that its program gives it.
            unsafe impl $crate::__private::Traced for $class {}
            // SAFETY: the table is computed from the ranges.
            unsafe impl $crate::__private::Class for $class {
                type Program = $program;
                const RANGES: &'static [(::core::primitive::u32, ::core::primitive::u32)] =
                    &[$(($first, $last)),*];
                $(const TABLE: &'static [::core::primitive::bool] =
                    &$crate::__private::id_table::<$span>(<Self as $crate::__private::Class>::RANGES);)?
            }
        )*
        $(
            // SAFETY: the field is in the list below.
            pub const $field: $crate::__private::Field<$owner, $stored> =
                unsafe { $crate::__private::Field::at($offset) };
        )*
        // SAFETY: the list has every field, because a `FieldSpec` of another program would not
        // type-check in it, nor one of this program in another list.
        unsafe impl $crate::__private::Program for $program {
            const SHAPES: &'static [$crate::__private::Shape] =
                &$crate::__private::shapes::<$program, $classes>(&[$($crate::__private::Field::spec($field)),*]);

            #[inline]
            fn globals() -> &'static $crate::__private::LocalKey<$crate::__private::GlobalsCell> {
                $crate::__private::thread_local! {
                    static GLOBALS: $crate::__private::GlobalsCell =
                        const { $crate::__private::GlobalsCell::empty() };
                }
                &GLOBALS
            }
        }
        const _: &[$crate::__private::Shape] = <$program as $crate::__private::Program>::SHAPES;
    };
}
pub use __tribe_layout as layout;
