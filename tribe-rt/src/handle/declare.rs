//! The macros that give a generated handle its impls, so that each takes a line of output.

/// Identity and `Debug`, for a struct whose one field is a root.
#[doc(hidden)]
#[macro_export]
macro_rules! __tribe_identity {
    ($name:ident) => {
        impl ::core::clone::Clone for $name {
            #[inline]
            fn clone(&self) -> Self {
                Self(::core::clone::Clone::clone(&self.0))
            }
        }
        impl ::core::cmp::PartialEq for $name {
            #[inline]
            fn eq(&self, other: &Self) -> ::core::primitive::bool {
                self.0 == other.0
            }
        }
        impl ::core::cmp::Eq for $name {}
        impl ::core::hash::Hash for $name {
            #[inline]
            fn hash<__H: ::core::hash::Hasher>(&self, state: &mut __H) {
                ::core::hash::Hash::hash(&self.0, state)
            }
        }
        impl ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::__private::describe(::core::stringify!($name), &self.0, f)
            }
        }
    };
}

/// `handle!(Town = 3, [(3, 5)], Out, IsTown[Street]: Inner, IsPlace)`: the handle, its class id, the
/// ids that it holds, its `Out`, its trait with the associated types that it declares, and the other
/// traits without any that it implements. `__Objects` and `__IsObject` must be in scope.
#[doc(hidden)]
#[macro_export]
macro_rules! __tribe_handle {
    ($name:ident = $id:literal, $classes:expr, $out:ty, $own:ident: $($implements:path),*) => {
        $crate::__private::handle!($name = $id, $classes, $out, $own[]: $own $(, $implements)*);
    };
    (
        $name:ident = $id:literal, $classes:expr, $out:ty,
        $own:ident [$($member:ident),*]: $($implements:path),*
    ) => {
        $crate::__private::identity!($name);
        impl $crate::AsHandle for $name {
            type __Handle = Self;
            #[inline]
            fn __handle(this: &Self) -> &Self {
                this
            }
        }
        impl $crate::Handle for $name {
            type Out = $out;
            type __Objects = __Objects;
            const __CLASS: ::core::primitive::u32 = $id;
            const __CLASSES: &'static [(::core::primitive::u32, ::core::primitive::u32)] = &$classes;
            #[inline]
            fn __root(handle: &Self) -> &$crate::__private::Root<__Objects> {
                &handle.0
            }
            #[inline]
            fn __wrap(root: $crate::__private::Root<__Objects>) -> Self {
                Self(root)
            }
        }
        impl<__H: $own> $crate::Supertype<__H> for $name {}
        impl<'id, __H: $own> $own for $crate::Branded<'id, __H> {
            $(type $member = $crate::Branded<'id, <__H as $own>::$member>;)*
        }
        impl __IsObject for $name {}
        $(impl $implements for $name {})*
    };
}

/// The same as `handle!`, with the struct. `__Root` must be in scope.
#[doc(hidden)]
#[macro_export]
macro_rules! __tribe_class {
    ($name:ident $($rest:tt)*) => {
        pub struct $name(__Root);
        $crate::__private::handle!($name $($rest)*);
    };
}

/// `family!(Wan in wan, IsNet: Host, Link = Wire)`: a trait whose associated types are the handles
/// in a module, of the same names unless others are given.
#[doc(hidden)]
#[macro_export]
macro_rules! __tribe_family {
    ($name:ident in $module:ident, $family:path: $($member:ident $(= $handle:ident)?),*) => {
        impl $family for $name {
            $(type $member = $crate::__private::family!($module $($handle)? $member);)*
        }
    };
    ($module:ident $handle:ident $($member:ident)?) => { $module::$handle };
}

/// `deep!(Host from net32::Host)` gives a handle the traits of a base.
/// `deep!(IsHost with IsNode)` passes a trait on to each such handle that has those others.
/// `__Deep` must be in scope.
#[doc(hidden)]
#[macro_export]
macro_rules! __tribe_deep {
    ($name:ident from $base:ty) => {
        impl __Deep for $name {
            type __Base = $base;
        }
    };
    ($own:ident with $($needed:path),*) => {
        #[diagnostic::do_not_recommend]
        impl<__H: __Deep<__Base: $own> $(+ $needed)*> $own for __H {}
    };
}

/// `view!(Chain, Views, Object)`: the handle of an interface, given `From<&Chain> for Object`.
#[doc(hidden)]
#[macro_export]
macro_rules! __tribe_view {
    ($name:ident, $kind:ty, $object:ty) => {
        $crate::__private::identity!($name);
        impl $name {
            #[doc(hidden)]
            #[inline]
            pub fn __wrap(view: $crate::__private::Obj<'_, $kind>) -> Self {
                Self($crate::__private::Root::new(view))
            }
            #[doc(hidden)]
            #[inline]
            pub fn __root(view: &Self) -> &$crate::__private::Root<$kind> {
                &view.0
            }
            #[doc(hidden)]
            pub fn __pointer<'c, __T: ::core::clone::Clone + ::core::convert::Into<Self>>(
                value: &__T,
                cx: &'c $crate::__private::Cx,
            ) -> $crate::__private::Ref<'c, $kind> {
                let view: Self = ::core::convert::Into::into(::core::clone::Clone::clone(value));
                view.0.get().some().renew(cx)
            }
            /// The object behind this view, as an `Object`.
            #[must_use]
            pub fn upcast<__T: $crate::Supertype<$object>>(&self) -> __T {
                $crate::Handle::upcast(&<$object as ::core::convert::From<&Self>>::from(self))
            }
            /// The object behind this view, if it is of this class.
            #[must_use]
            pub fn downcast<__T: $crate::Handle>(&self) -> ::core::option::Option<__T> {
                $crate::Handle::downcast(&<$object as ::core::convert::From<&Self>>::from(self))
            }
        }
        impl<__H: ::core::clone::Clone + ::core::convert::Into<$name>>
            ::core::convert::From<$crate::Branded<'_, __H>> for $name
        {
            fn from(handle: $crate::Branded<'_, __H>) -> Self {
                ::core::convert::Into::into(<__H as ::core::clone::Clone>::clone(&handle))
            }
        }
    };
}

/// `convert!(Ones, Count => Chain, |value| ..)`: `From` each type, by value and by reference.
#[doc(hidden)]
#[macro_export]
macro_rules! __tribe_convert {
    ($($from:ty),* => $to:ty, |$value:ident| $body:expr) => {$(
        impl ::core::convert::From<&$from> for $to {
            #[inline]
            fn from($value: &$from) -> Self {
                $body
            }
        }
        impl ::core::convert::From<$from> for $to {
            #[inline]
            fn from(value: $from) -> Self {
                ::core::convert::From::from(&value)
            }
        }
    )*};
}

pub use {
    __tribe_class as class, __tribe_convert as convert, __tribe_deep as deep,
    __tribe_family as family, __tribe_handle as handle, __tribe_identity as identity,
    __tribe_view as view,
};
