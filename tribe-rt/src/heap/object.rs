//! Objects: creation, class tests and fields. A conversion between static classes is free where
//! constant evaluation proves it, and is checked otherwise.

use std::marker::PhantomData;
use std::ptr::{self, NonNull};
use std::thread::LocalKey;

use super::cell::{Header, Kind, Ptr, SET_TO_NULL, WIDE_SIZE_WORD, WORD};
use super::context::Cx;
use super::layout::{
    Class, Field, GlobalsCell, Once, Program, Shape, are_apart, covers, has_class,
};
use super::pointer::{Loose, Obj, Ref, Stored, Traced, check_epoch};
use super::thread::{heap, note_store};
use crate::error::{ErrorKind, Site, broken, fail};

/// The one shape of the classes `first..=last`, which must all be in `K`.
const fn common_shape<K: Class>(first: u32, last: u32) -> Shape {
    assert!(covers(K::RANGES, &[(first, last)]), "the new object is not of its static class");
    let shapes = K::Program::SHAPES;
    let shape = shapes[first as usize];
    let mut id = first as usize;
    while id <= last as usize {
        assert!(shapes[id].size() == shape.size() && shapes[id].map == shape.map, "shapes differ");
        id += 1;
    }
    shape
}

#[inline]
fn allocate(id: u32, size: usize, kind: Kind, map: u16) -> Ptr {
    let cell = heap().allocate_zeroed(size, Header::young(id, kind, map), 0);
    if matches!(kind, Kind::Wide) {
        // SAFETY: a wide object is longer than this, and has no field in this word (S4).
        unsafe { cell.at::<usize>(WIDE_SIZE_WORD * WORD).write(size / WORD) };
    }
    cell
}

#[cold]
#[inline(never)]
fn create_globals(key: &'static LocalKey<GlobalsCell>, shape: Shape) -> Ptr {
    let cell = allocate(0, shape.size(), shape.kind(), shape.map);
    key.with(|globals| globals.set(cell));
    heap().register(key);
    cell
}

#[cold]
#[inline(never)]
fn wrong_class() -> ! {
    broken("an object is not of the class that the checker found for it")
}

#[cold]
#[inline(never)]
fn final_not_set(name: &str, site: Site) -> ! {
    let message = format_args!("the final field `{name}` is read before it is set");
    fail(ErrorKind::FinalNotSet, message, site)
}

#[cold]
#[inline(never)]
fn final_set_twice(name: &str, site: Site) -> ! {
    fail(ErrorKind::FinalSetTwice, format_args!("the final field `{name}` is set twice"), site)
}

impl Cx {
    /// An object of class `ID`, with every field zero.
    #[inline]
    pub fn create<K: Class, const ID: u32>(&self) -> Obj<'_, K> {
        self.create_among::<K, ID, ID>(ID)
    }

    /// An object of class `id`, one of the classes `FIRST..=LAST`, which have one shape.
    #[inline]
    pub fn create_among<K: Class, const FIRST: u32, const LAST: u32>(&self, id: u32) -> Obj<'_, K> {
        let (size, kind, map) = const {
            let shape = common_shape::<K>(FIRST, LAST);
            (shape.size(), shape.kind(), shape.map)
        };
        if id < FIRST || id > LAST {
            wrong_class();
        }
        // SAFETY: the cell has its class's shape, and nothing collects while `self` is borrowed.
        unsafe { Obj::new(allocate(id, size, kind, map)) }
    }

    /// An object of class `ID` that is the same, in tests of identity, as its first field.
    #[inline]
    pub fn create_view<K: Class, const ID: u32>(&self) -> Obj<'_, K> {
        let shape = const {
            let shape = common_shape::<K>(ID, ID);
            assert!(shape.can_be_view && matches!(shape.kind(), Kind::Plain));
            shape
        };
        // SAFETY: as in `create_among`; a view is traced as a plain object is.
        unsafe { Obj::new(allocate(ID, shape.size(), Kind::View, shape.map)) }
    }

    /// This thread's object of class 0, whose fields are the program's static variables.
    #[inline]
    pub fn globals<K: Class>(&self) -> Obj<'_, K> {
        let key = K::Program::globals();
        let cell = match key.with(GlobalsCell::get) {
            Some(cell) => cell,
            None => create_globals(key, const { common_shape::<K>(0, 0) }),
        };
        // SAFETY: the cell has class 0 of this program, and is rooted while any context exists.
        unsafe { Obj::new(cell) }
    }
}

impl<'a, K: Class> Obj<'a, K> {
    /// The id of the run-time class.
    #[inline(always)]
    pub fn class(self) -> u32 {
        // SAFETY: the cell is live (S1).
        unsafe { self.cell.tag() }
    }

    #[inline]
    pub fn is<L: Class<Program = K::Program>>(self) -> bool {
        if const { covers(L::RANGES, K::RANGES) } {
            return true;
        }
        (const { !are_apart(L::RANGES, K::RANGES) }) && has_class::<L>(self.class())
    }

    /// The object at another static class, which the checker has found it to have.
    #[inline]
    pub fn to<L: Class<Program = K::Program>>(self) -> Obj<'a, L> {
        if const { !covers(L::RANGES, K::RANGES) } && !has_class::<L>(self.class()) {
            wrong_class();
        }
        // SAFETY: the class is in `L`, by the proof or the test above.
        unsafe { Obj::new(self.cell) }
    }

    #[inline]
    pub fn get<'c, O, T>(self, field: Field<O, T>, _: &'c Cx) -> T::Value<'c>
    where
        O: Class<Program = K::Program>,
        T: Stored,
    {
        // SAFETY: an object of `O` has the field (S4), and nothing collects during `'c`.
        unsafe { *self.to::<O>().cell.at(field.offset) }
    }

    #[inline]
    pub fn set<O, T>(self, field: Field<O, T>, value: T::Value<'_>)
    where
        O: Class<Program = K::Program>,
        T: Stored,
    {
        // SAFETY: an object of `O` has the field (S4), and the value is live.
        unsafe {
            *self.to::<O>().cell.at(field.offset) = value;
            if T::TRACED {
                note_store(self.cell, T::to_word(value) == 0);
            }
        }
    }

    /// Reads a final reference field. Its value lives as long as this object does.
    #[inline]
    pub fn get_final<O, L>(self, field: Field<O, Once<L>>, name: &str, site: Site) -> Ref<'a, L>
    where
        O: Class<Program = K::Program>,
        L: Traced,
    {
        // SAFETY: an object of `O` has the field (S4), which never changes once it is set.
        unsafe {
            let raw: *mut Header = *self.to::<O>().cell.at(field.offset);
            if raw.addr() > SET_TO_NULL {
                return Ref::new(Some(Ptr(NonNull::new_unchecked(raw))));
            }
            if raw.is_null() {
                final_not_set(name, site);
            }
            Ref::NULL
        }
    }

    /// Reads a final reference field that is set before anything can read it.
    #[inline]
    pub fn get_settled<O, L>(self, field: Field<O, Once<L>>) -> Ref<'a, L>
    where
        O: Class<Program = K::Program>,
        L: Traced,
    {
        // SAFETY: as in `get_final`.
        unsafe {
            let raw: *mut Header = *self.to::<O>().cell.at(field.offset);
            if raw.addr() > SET_TO_NULL {
                Ref::new(Some(Ptr(NonNull::new_unchecked(raw))))
            } else {
                Ref::NULL
            }
        }
    }

    /// Writes a final reference field that is set only once. It can stay unset in place of null.
    #[inline]
    pub fn settle<O, L>(self, field: Field<O, Once<L>>, value: Ref<'_, L>)
    where
        O: Class<Program = K::Program>,
        L: Traced,
    {
        // SAFETY: an object of `O` has the field (S4), and the value is live.
        unsafe {
            let place = self.to::<O>().cell.at::<Option<Ptr>>(field.offset);
            if (*place).is_some() {
                wrong_class();
            }
            *place = value.cell;
            note_store(self.cell, value.is_null());
        }
    }

    /// This object, after [`Obj::set`].
    #[inline]
    pub fn with<O, T>(self, field: Field<O, T>, value: T::Value<'_>) -> Self
    where
        O: Class<Program = K::Program>,
        T: Stored,
    {
        self.set(field, value);
        self
    }

    /// This object, after [`Obj::settle`].
    #[inline]
    pub fn with_final<O, L>(self, field: Field<O, Once<L>>, value: Ref<'_, L>) -> Self
    where
        O: Class<Program = K::Program>,
        L: Traced,
    {
        self.settle(field, value);
        self
    }

    /// Reads a final reference field that is set, and not to null, before anything can read it.
    #[inline]
    pub fn get_sure<O, L>(self, field: Field<O, Once<L>>) -> Obj<'a, L>
    where
        O: Class<Program = K::Program>,
        L: Traced,
    {
        // SAFETY: as in `get_final`.
        unsafe {
            let raw: *mut Header = *self.to::<O>().cell.at(field.offset);
            if raw.addr() <= SET_TO_NULL {
                wrong_class();
            }
            Obj::new(Ptr(NonNull::new_unchecked(raw)))
        }
    }

    #[inline]
    pub fn set_final<O, L>(
        self,
        field: Field<O, Once<L>>,
        value: Ref<'_, L>,
        name: &str,
        site: Site,
    ) where
        O: Class<Program = K::Program>,
        L: Traced,
    {
        // SAFETY: an object of `O` has the field (S4), and the value is live.
        unsafe {
            let place = self.to::<O>().cell.at::<*mut Header>(field.offset);
            if !(*place).is_null() {
                final_set_twice(name, site);
            }
            *place = match value.cell {
                Some(cell) => cell.0.as_ptr(),
                None => ptr::without_provenance_mut(SET_TO_NULL),
            };
            note_store(self.cell, value.is_null());
        }
    }

    /// Checks the flag of a final primitive field before the field is read.
    #[inline]
    pub fn if_set<O>(self, flag: Field<O, bool>, name: &str, site: Site) -> Self
    where
        O: Class<Program = K::Program>,
    {
        // SAFETY: an object of `O` has the field (S4).
        if unsafe { !*self.to::<O>().cell.at::<bool>(flag.offset) } {
            final_not_set(name, site);
        }
        self
    }

    /// Writes a final primitive field, and the flag that says so.
    #[inline]
    pub fn set_flagged<O, T>(
        self,
        (field, flag): (Field<O, T>, Field<O, bool>),
        value: T::Value<'_>,
        name: &str,
        site: Site,
    ) where
        O: Class<Program = K::Program>,
        T: Stored,
    {
        // SAFETY: an object of `O` has the field (S4).
        if unsafe { self.to::<O>().cell.at::<bool>(flag.offset).replace(true) } {
            final_set_twice(name, site);
        }
        self.set(field, value);
    }
}

impl<'a, K: Class> Ref<'a, K> {
    /// Whether this is an object of `L`. Null is not.
    #[inline]
    pub fn is<L: Class<Program = K::Program>>(self) -> bool {
        match self.non_null() {
            Some(object) => object.is::<L>(),
            None => false,
        }
    }

    /// The pointer at another static class, which the checker has found it to have.
    #[inline]
    pub fn to<L: Class<Program = K::Program>>(self) -> Ref<'a, L> {
        // SAFETY: the cell is live, and is null or of a class in `L` after the test.
        unsafe {
            if const { !covers(L::RANGES, K::RANGES) }
                && let Some(cell) = self.cell
                && !has_class::<L>(cell.tag())
            {
                wrong_class();
            }
            Ref::new(self.cell)
        }
    }
}

impl<K: Class> Loose<K> {
    /// The pointer at another static class, which the checker has found it to have.
    #[inline]
    pub fn to<L: Class<Program = K::Program>>(self) -> Loose<L> {
        if const { !covers(L::RANGES, K::RANGES) } {
            check_epoch(self.epoch);
            // SAFETY: nothing has been collected since the cell was live.
            unsafe { Ref::<K>::new(self.cell) }.to::<L>();
        }
        Loose { cell: self.cell, epoch: self.epoch, kind: PhantomData }
    }
}

/// A running initialiser of a static variable. If it fails, this clears the flag that says it has
/// begun, so that the next use tries again and does not see a default.
pub struct Attempt<O: Class>(usize, PhantomData<O>);

impl<O: Class> Attempt<O> {
    pub fn new(begun: Field<O, bool>) -> Self {
        const { assert!(covers(O::RANGES, &[(0, 0)]), "the flag is not a static variable") };
        Self(begun.offset, PhantomData)
    }

    pub fn succeed(self) {
        std::mem::forget(self);
    }
}

impl<O: Class> Drop for Attempt<O> {
    fn drop(&mut self) {
        if let Some(globals) = O::Program::globals().with(GlobalsCell::get) {
            // SAFETY: the globals are live while they are registered, and have the field (S4).
            unsafe { *globals.at(self.0) = false };
        }
    }
}
