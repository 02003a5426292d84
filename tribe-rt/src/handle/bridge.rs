//! The conversions between Rust values and heap pointers that generated code calls.

use std::any::Any;
use std::fmt;

use super::object::{AsHandle, Handle};
use super::values::{Extern, Function};
use crate::error::{ErrorKind, Site, broken, fail};
use crate::heap::{self, Class, Cx, Map, Obj, Part, Ref, Root, Stored, Text, Traced};

/// The set of all objects of one program.
pub trait Objects: Class + Sized {
    fn out(inner: Obj<'_, Self>) -> Obj<'_, Self>;
}

/// The member that a value comes from, and its place.
pub type Source = (&'static str, Site);

/// What generated code uses most, under names that no generated item has.
pub mod short {
    pub use super::{
        handle as __handle, kin as __kin, made as __made, object as __object, pointer as __ref,
        receiver as __this, string as __string, text as __text,
    };
    pub use crate::handle::declare::{
        class as __class, deep as __deep, family as __family, handle as __impls,
    };
}

#[inline]
pub fn object<H: Handle>(handle: &H) -> Obj<'_, H::__Objects> {
    H::__root(handle).get()
}

#[inline]
pub fn receiver<K, H>(handle: &H) -> Obj<'_, K>
where
    H: Handle,
    K: Class<Program = <H::__Objects as Class>::Program>,
{
    object(handle).to()
}

/// The pointer in `member`, which must belong to the object that is `outs` steps out from `this`.
#[inline]
pub fn kin<'h, K, H, T>(
    member: &'h H,
    this: &T,
    outs: usize,
    name: &str,
    source: Source,
) -> Ref<'h, K>
where
    H: Handle,
    T: Handle<__Objects = H::__Objects>,
    K: Class<Program = <H::__Objects as Class>::Program>,
{
    #[cold]
    #[inline(never)]
    fn stranger(name: &str, (member, site): Source) -> ! {
        let message = format_args!(
            "wrong family: parameter `{name}` of `{member}` belongs to another family object"
        );
        fail(ErrorKind::WrongFamily, message, site)
    }
    let family = (0..outs).fold(object(this), |inner, _| Objects::out(inner));
    if !Objects::out(object(member)).some().same(family.some()) {
        stranger(name, source);
    }
    pointer(member)
}

/// The handle of a new object.
#[inline]
pub fn made<H, K>(object: Ref<'_, K>) -> H
where
    H: Handle,
    K: Class<Program = <H::__Objects as Class>::Program>,
{
    H::__wrap(Root::new(object.sure().to()))
}

#[inline]
pub fn text<'c>(string: &str, cx: &'c Cx) -> Ref<'c, Text> {
    Text::new(string, cx)
}

/// The pointer in a handle, at the class that the callee takes.
#[inline]
pub fn pointer<K, H>(handle: &H) -> Ref<'_, K>
where
    H: Handle,
    K: Class<Program = <H::__Objects as Class>::Program>,
{
    receiver(handle).some()
}

/// The pointer in a handle that may be dropped before it is used.
#[inline]
pub fn element<'c, K, H>(handle: &H, cx: &'c Cx) -> Ref<'c, K>
where
    H: AsHandle,
    K: Class<Program = <<H::__Handle as Handle>::__Objects as Class>::Program>,
{
    pointer(H::__handle(handle)).renew(cx)
}

#[inline]
pub fn optional<'a, K, T>(value: Ref<'a, K>, convert: impl FnOnce(Ref<'a, K>) -> T) -> Option<T> {
    (!value.is_null()).then(|| convert(value))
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

pub fn external_pointer<R: 'static>(
    value: impl Into<Extern<R>>,
    cx: &Cx,
) -> Ref<'_, heap::Extern<R>> {
    value.into().0.get().some().renew(cx)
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
