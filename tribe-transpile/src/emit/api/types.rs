//! The Rust types of a signature, with the generic parameters and `where` clauses that they need.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use rustc_hash::{FxHashMap, FxHashSet};

use super::paths::{Scope, ident};
use crate::ir::ClassId;
use crate::ir::surface::{Accepts, Function, Object, Shape, Signature, Value};

pub struct Types<'a> {
    pub scope: Scope<'a>,
    type_params: Vec<(Ident, Option<ClassId>)>,
    /// The parameters whose types the rest of the signature mentions.
    params: FxHashMap<usize, (Ident, Option<ClassId>)>,
    taken: FxHashSet<String>,
    generics: Vec<TokenStream>,
    clauses: Vec<TokenStream>,
    said: FxHashSet<String>,
}

impl<'a> Types<'a> {
    pub fn new(scope: Scope<'a>) -> Self {
        Self {
            scope,
            type_params: Vec::new(),
            params: FxHashMap::default(),
            taken: FxHashSet::default(),
            generics: Vec::new(),
            clauses: Vec::new(),
            said: FxHashSet::default(),
        }
    }

    /// The types of the parameters as Rust passes them to Tribe.
    pub fn declare(&mut self, signature: &Signature) -> Vec<TokenStream> {
        for (name, bound) in &signature.type_params {
            let name = self.generic(name, self.scope.class_trait(*bound));
            self.type_params.push((name, *bound));
        }
        let mut mentioned: FxHashSet<usize> = FxHashSet::default();
        for value in signature.params.iter().map(|(_, it)| it).chain([&signature.result]) {
            objects(value, &mut |object| {
                mentioned.extend(head_param(&object.handle));
                if let Accepts::MembersOf(family) = &object.accepts {
                    mentioned.extend(head_param(family));
                }
            });
        }
        let params = signature.params.iter().enumerate();
        let types = params.map(|(at, (name, value))| match value {
            Value::Object(object) if mentioned.contains(&at) => {
                let bound = self.bound(object);
                let name = self.generic(name, bound);
                self.params.insert(at, (name.clone(), object.class));
                quote!(&#name)
            }
            _ => self.argument(name, value),
        });
        types.collect()
    }

    pub fn generics(&self) -> TokenStream {
        let generics = &self.generics;
        if generics.is_empty() { quote!() } else { quote!(<#(#generics),*>) }
    }

    pub fn where_clause(&self) -> TokenStream {
        let clauses = &self.clauses;
        if clauses.is_empty() { quote!() } else { quote!(where #(#clauses),*) }
    }

    /// A generic parameter named after `hint`, which shadows no generated type.
    fn generic(&mut self, hint: &str, bound: TokenStream) -> Ident {
        let mut letters = hint.chars().filter(char::is_ascii_alphanumeric);
        let first = letters.next().filter(char::is_ascii_alphabetic).unwrap_or('T');
        let mut name: String = [first.to_ascii_uppercase()].into_iter().chain(letters).collect();
        while self.scope.api.type_names.contains(&*name) || !self.taken.insert(name.clone()) {
            name.push('T');
        }
        let name = ident(&name);
        self.generics.push(quote!(#name: #bound));
        name
    }

    /// Takes as many Rust types as can be inferred at a call.
    fn argument(&mut self, name: &str, value: &Value) -> TokenStream {
        match value {
            Value::Object(object) if object.accepts != Accepts::Same => {
                let bound = self.bound(object);
                quote!(&impl #bound)
            }
            Value::View(id) => {
                let view = self.scope.view(*id);
                quote!(&(impl ::core::clone::Clone + ::core::convert::Into<#view>))
            }
            Value::Extern(_) => {
                let handle = self.owned(value);
                quote!(impl ::core::convert::Into<#handle>)
            }
            Value::Function(function) => {
                let call = self.call(function);
                quote!(impl #call + 'static)
            }
            Value::Array(_) | Value::List(_) | Value::Map(..) => {
                let item = self.item(value, |types, it| types.element(name, it));
                quote!(&[#item])
            }
            _ => self.lent(value),
        }
    }

    fn element(&mut self, name: &str, value: &Value) -> TokenStream {
        let bound = match value {
            Value::String => quote!(::core::convert::AsRef<str>),
            Value::Object(object @ Object { accepts: Accepts::Same, .. }) => {
                let handle = self.shape(&object.handle);
                quote!(__tribe::AsHandle<__Handle = #handle>)
            }
            Value::Object(object) => {
                let bound = self.bound(object);
                quote!(__tribe::AsHandle<__Handle: #bound>)
            }
            Value::View(id) => {
                let view = self.scope.view(*id);
                quote!(::core::clone::Clone + ::core::convert::Into<#view>)
            }
            Value::Function(function) => {
                let call = self.call(function);
                quote!(#call + ::core::clone::Clone + 'static)
            }
            Value::Array(_) | Value::List(_) | Value::Map(..) => {
                let item = self.item(value, |types, it| types.element(name, it));
                quote!(::core::convert::AsRef<[#item]>)
            }
            _ => return self.owned(value),
        };
        let generic = self.generic(name, bound);
        quote!(#generic)
    }

    /// The element of an array or a list, or the pair of a map.
    fn item(
        &mut self,
        container: &Value,
        mut of: impl FnMut(&mut Self, &Value) -> TokenStream,
    ) -> TokenStream {
        match container {
            Value::Map(key, value) => {
                let (key, value) = (of(self, key), of(self, value));
                quote!((#key, #value))
            }
            Value::Array(element) | Value::List(element) => of(self, element),
            _ => unreachable!("only a container has items"),
        }
    }

    fn bound(&mut self, object: &Object) -> TokenStream {
        let class = self.scope.class_trait(object.class);
        match &object.accepts {
            Accepts::MembersOf(family) => {
                let family = self.shape(family);
                quote!(#class<Out = #family>)
            }
            _ => class,
        }
    }

    /// The type of a parameter that is not generic.
    pub fn lent(&mut self, value: &Value) -> TokenStream {
        match value {
            Value::String => quote!(&str),
            Value::Array(_) | Value::List(_) | Value::Map(..) => {
                let item = self.item(value, Self::owned);
                quote!(&[#item])
            }
            Value::Function(function) => {
                let call = self.call(function);
                quote!(::std::boxed::Box<dyn #call>)
            }
            Value::Nullable(value) => {
                let value = self.lent(value);
                quote!(::core::option::Option<#value>)
            }
            _ if value.is_scalar() => self.owned(value),
            _ => {
                let handle = self.owned(value);
                quote!(&#handle)
            }
        }
    }

    /// The type of a result.
    pub fn owned(&mut self, value: &Value) -> TokenStream {
        match value {
            Value::Void => quote!(()),
            Value::Int => quote!(i32),
            Value::Long => quote!(i64),
            Value::Double => quote!(f64),
            Value::Boolean => quote!(bool),
            Value::Char => quote!(char),
            Value::String => quote!(::std::string::String),
            Value::Enum(id) => self.scope.enum_type(*id),
            Value::Object(object) => self.shape(&object.handle),
            Value::View(id) => self.scope.view(*id),
            Value::Extern(id) => {
                let rust = self.scope.extern_type(*id);
                quote!(__tribe::Extern<#rust>)
            }
            Value::Array(_) | Value::List(_) | Value::Map(..) => {
                let item = self.item(value, Self::owned);
                quote!(::std::vec::Vec<#item>)
            }
            Value::Function(function) => {
                let call = self.call(function);
                quote!(__tribe::Function<dyn #call>)
            }
            Value::Nullable(value) => {
                let value = self.owned(value);
                quote!(::core::option::Option<#value>)
            }
        }
    }

    /// `-> T`, or nothing.
    pub fn result(&mut self, value: &Value) -> TokenStream {
        let owned = self.owned(value);
        if *value == Value::Void { quote!() } else { quote!(-> #owned) }
    }

    pub fn call(&mut self, function: &Function) -> TokenStream {
        let params: Vec<_> = function.params.iter().map(|it| self.lent(it)).collect();
        let result = self.result(&function.result);
        quote!(::core::ops::Fn(#(#params),*) #result)
    }

    pub fn shape(&mut self, shape: &Shape) -> TokenStream {
        match shape {
            Shape::Plain(class) => self.scope.handle(*class),
            Shape::Receiver if self.scope.package.is_some() => {
                self.scope.handle(self.scope.package)
            }
            Shape::Receiver => quote!(Self),
            Shape::Param(at) => {
                let name = &self.params[at].0;
                quote!(#name)
            }
            Shape::TypeParam(at) => {
                let name = &self.type_params[*at].0;
                quote!(#name)
            }
            Shape::Out(member) => {
                let (name, class) = (self.shape(member), self.declared_class(member));
                // The short form needs a generic type, which `Self` is only in a trait.
                match class.is_some() {
                    true => quote!(#name::Out),
                    false => quote!(<#name as __tribe::Handle>::Out),
                }
            }
            Shape::Member(family, first) => {
                let owner = self.scope.owner(*first);
                let (name, bound) = (self.shape(family), self.scope.class_trait(Some(owner)));
                if !self.is_known_family(family, owner) {
                    self.require(quote!(#name: #bound));
                }
                let member = ident(&self.scope.class(*first).names.associated);
                quote!(<#name as #bound>::#member)
            }
        }
    }

    /// The heap keeps a `dyn Fn` only if no handle in its signature has a brand.
    pub fn require_static(&mut self, function: &Function) {
        for value in function.params.iter().chain([&function.result]) {
            objects(value, &mut |object| {
                if !self.is_concrete(&object.handle) {
                    let handle = self.shape(&object.handle);
                    self.require(quote!(#handle: 'static));
                }
            });
        }
    }

    fn require(&mut self, clause: TokenStream) {
        if self.said.insert(clause.to_string()) {
            self.clauses.push(clause);
        }
    }

    /// The class whose trait bounds a generic type.
    fn declared_class(&self, shape: &Shape) -> Option<ClassId> {
        match shape {
            Shape::Receiver => self.scope.receiver,
            Shape::Param(at) => self.params[at].1,
            Shape::TypeParam(at) => self.type_params[*at].1,
            _ => None,
        }
    }

    /// Whether rustc can tell without a `where` clause that `family` has the trait of `owner`.
    fn is_known_family(&self, family: &Shape, owner: ClassId) -> bool {
        match family {
            _ if self.is_concrete(family) => true,
            Shape::Out(member) => self.declared_class(member).is_some_and(|class| {
                self.scope.api.hierarchy[class].known_families.contains(&owner)
            }),
            Shape::Member(..) => false,
            _ => true,
        }
    }

    fn is_concrete(&self, shape: &Shape) -> bool {
        match shape {
            Shape::Plain(_) => true,
            Shape::Receiver => self.scope.receiver.is_none(),
            Shape::Param(_) | Shape::TypeParam(_) => false,
            Shape::Out(shape) | Shape::Member(shape, _) => self.is_concrete(shape),
        }
    }
}

/// Visits each object type in a type.
fn objects<'v>(value: &'v Value, visit: &mut impl FnMut(&'v Object)) {
    match value {
        Value::Object(object) => visit(object),
        Value::Array(value) | Value::List(value) | Value::Nullable(value) => objects(value, visit),
        Value::Map(key, value) => [key, value].into_iter().for_each(|it| objects(it, visit)),
        Value::Function(function) => {
            function.params.iter().chain([&function.result]).for_each(|it| objects(it, visit));
        }
        _ => {}
    }
}

fn head_param(shape: &Shape) -> Option<usize> {
    match shape {
        Shape::Param(at) => Some(*at),
        Shape::Out(shape) | Shape::Member(shape, _) => head_param(shape),
        _ => None,
    }
}
