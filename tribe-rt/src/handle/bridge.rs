//! The conversions between Rust values and heap pointers that generated code calls.

use std::any::Any;
use std::fmt;

use super::object::Handle;
use super::values::{Extern, Function};
use crate::error::{ErrorKind, Site, broken, fail};
use crate::heap::{self, Class, Cx, Map, Obj, Part, Ref, Root, Stored, Text, Traced};

/// The set of all objects of one program.
pub trait Objects: Class + Sized {
    fn out(inner: &Root<Self>) -> Root<Self>;
}

/// The member that a value comes from, and its place.
pub type Source = (&'static str, Site);

/// The pointer in a handle, at the class that the callee takes.
#[inline]
pub fn pointer<K, H>(handle: &H) -> Ref<'_, K>
where
    H: Handle,
    K: Class<Program = <H::__Objects as Class>::Program>,
{
    H::__root(handle).get().to().some()
}

#[inline]
pub fn handle<H, K>(object: Ref<'_, K>, source: Source) -> H
where
    H: Handle,
    K: Class<Program = <H::__Objects as Class>::Program>,
{
    H::__wrap(Root::new(present(object, source).to()))
}

/// What Rust is about to get, where the type has no `?`.
#[inline]
pub fn present<K>(value: Ref<'_, K>, source: Source) -> Obj<'_, K> {
    #[cold]
    #[inline(never)]
    fn null((member, site): Source) -> ! {
        let message = format_args!("`{member}` gave null to Rust, but its type has no `?`");
        fail(ErrorKind::NullDereference, message, site)
    }
    value.non_null().unwrap_or_else(|| null(source))
}

/// The conversion of each item.
#[inline]
pub fn each<I: IntoIterator, T>(items: I, convert: impl FnMut(I::Item) -> T) -> Vec<T> {
    items.into_iter().map(convert).collect()
}

pub fn map<'c, K: Stored, V: Stored>(
    entries: Vec<(K::Value<'_>, V::Value<'_>)>,
    cx: &'c Cx,
) -> Ref<'c, Map<K, V>> {
    let map = Map::new(cx);
    entries.into_iter().for_each(|(key, value)| map.put(key, value, 0, cx));
    map
}

pub fn string(text: Ref<'_, Text>) -> String {
    let mut string = String::new();
    Part::Text(text).write(&mut string);
    string
}

pub fn external<R>(value: Obj<'_, heap::Extern<R>>) -> Extern<R> {
    Extern(Root::new(value))
}

pub fn external_pointer<'c, R>(handle: &Extern<R>, cx: &'c Cx) -> Ref<'c, heap::Extern<R>> {
    handle.0.get().some().renew(cx)
}

/// The handle of a Tribe function. `call` gets the root to call it by.
pub fn function<K: Traced, F: ?Sized>(
    function: Obj<'_, K>,
    call: impl FnOnce(Root<K>) -> Box<F>,
) -> Function<F> {
    Function::at(K::to_word(function.some()) as usize, call(Root::new(function)))
}

/// A Rust closure on the heap, behind the `dyn Fn` type that the program calls it at.
pub struct Callback(Box<dyn Any>);

impl Callback {
    pub fn store<F: ?Sized + 'static>(call: Box<F>, cx: &Cx) -> Ref<'_, heap::Extern<Self>> {
        heap::Extern::new(Self(Box::new(call)), cx).some()
    }

    pub fn load<F: ?Sized + 'static>(stored: Ref<'_, heap::Extern<Self>>) -> &F {
        match stored.sure().value().0.downcast_ref::<Box<F>>() {
            Some(call) => call,
            None => broken("a Rust closure is called at another type"),
        }
    }
}

/// The `Debug` form of a handle.
pub fn describe(name: &str, root: &dyn fmt::Pointer, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    write!(f, "{name}@")?;
    root.fmt(f)
}
