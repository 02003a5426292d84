//! Emits one function. Pointers that must outlive a collection are kept in the slots of its frame,
//! which are handed out and taken back in stack order.

mod entry;
mod exprs;
mod intrinsics;
mod jump;
mod objects;
mod operators;
mod stmts;
mod value;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use rustc_hash::FxHashMap;

pub use self::entry::Argument;
use self::value::{Form, Life, Loan, Value};
use super::core::{Core, Namer};
use super::names::Names;
use crate::index::Id;
use crate::ir::Ty;
use crate::plan::code::{FnId, Function, Inline, Role, VarId, is_traced};

/// A variable in scope.
struct Variable {
    /// What reading it gives.
    value: Value,
    /// Where each new value of it is rooted.
    slot: Option<Ident>,
}

struct Emitter<'a> {
    namer: &'a Namer<'a>,
    core: &'a Core<'a>,
    function: &'a Function,
    names: Names,
    /// The names to give back as their blocks end.
    declared: Vec<Ident>,
    variables: FxHashMap<VarId, Variable>,
    /// For an array that the enclosing loop does not replace, a copy of it with its length.
    measured: FxHashMap<VarId, Ident>,
    /// In a generic function, the receiver at the classes that the caller knows it to have.
    own: Option<Ident>,
    slots: Vec<Ident>,
    slots_in_use: usize,
    loop_depth: usize,
}

impl<'a> Emitter<'a> {
    fn new(namer: &'a Namer<'a>, id: FnId) -> Self {
        Self {
            namer,
            core: namer.core,
            function: &namer.core.plan.functions[id],
            names: Names::default(),
            declared: Vec::new(),
            variables: FxHashMap::default(),
            measured: FxHashMap::default(),
            own: None,
            slots: Vec::new(),
            slots_in_use: 0,
            loop_depth: 0,
        }
    }

    fn new_name(&mut self, wanted: &str) -> Ident {
        let name = self.names.take(wanted, Some(&self.core.value_names));
        self.declared.push(name.clone());
        name
    }

    fn new_slot(&mut self) -> Ident {
        if self.slots_in_use == self.slots.len() {
            let name = format!("slot{}", self.slots.len());
            self.slots.push(self.names.take(&name, Some(&self.core.value_names)));
        }
        self.slots_in_use += 1;
        self.slots[self.slots_in_use - 1].clone()
    }

    fn rt(&self, item: TokenStream) -> TokenStream {
        self.namer.path(quote!(rt::#item))
    }

    /// The parameter list, and the statements that let assigned parameters take shorter lives.
    fn params(&mut self, lifetime: &TokenStream) -> (Vec<TokenStream>, TokenStream) {
        let (mut params, mut prologue) = (Vec::new(), TokenStream::new());
        let function = self.function;
        for (id, var) in function.params() {
            let name = self.new_name(var.name.as_str());
            let mut variable = Variable { value: Value::new(quote!(#name), &var.ty), slot: None };
            let mut ty = self.namer.value_type(&var.ty, lifetime);
            if function.has_receiver && id.index() == 0 {
                let kind = self.namer.kind(&var.ty);
                (ty, variable.value.form) = (quote!(Obj<#lifetime, #kind>), Form::NonNull);
            }
            if function.is_generic && id.index() == 0 {
                let (own, kind) = (self.new_name("own"), self.namer.kind(&var.ty));
                params.push(quote!(#own: Obj<#lifetime, Own>));
                prologue.extend(quote!(let #name = #own.to::<#kind>();));
                self.own = Some(own);
                self.variables.insert(id, variable);
                continue;
            }
            if var.is_assigned && is_traced(&var.ty) {
                let value = variable.value.clone().nullable();
                prologue.extend(quote!(let mut #name = #value;));
                variable.slot = var.is_rooted.then(|| self.new_slot());
                let life = if var.is_rooted { Life::rooted(Loan::Brief) } else { Life::TRANSIENT };
                variable.value = variable.value.form(Form::Plain).life(life);
            }
            let mutable = (var.is_assigned && !is_traced(&var.ty)).then(|| quote!(mut));
            params.push(quote!(#mutable #name: #ty));
            self.variables.insert(id, variable);
        }
        (params, prologue)
    }

    fn extern_call(&mut self, source: crate::ir::FunctionId) -> TokenStream {
        let name = format_ident!("__extern{}", source.index());
        let arguments =
            self.function.params().map(|(id, _)| self.variables[&id].value.clone().nullable());
        quote!(super::#name(#(#arguments,)* cx))
    }
}

pub fn function(namer: &Namer, id: FnId) -> TokenStream {
    let mut emitter = Emitter::new(namer, id);
    let function = emitter.function;
    let borrows = is_traced(&function.result) && !function.collects;
    let lifetime = if borrows { quote!('a) } else { quote!('_) };
    let (params, prologue) = emitter.params(&lifetime);
    let context = match (function.collects, borrows) {
        (true, _) => quote!(&mut Cx),
        (false, true) => quote!(&'a Cx),
        (false, false) => quote!(&Cx),
    };
    let own = function.is_generic.then(|| quote!(Own: rt::Class<Program = Program>));
    let generics: Vec<_> = borrows.then(|| quote!('a)).into_iter().chain(own).collect();
    let generics = (!generics.is_empty()).then(|| quote!(<#(#generics),*>));
    let result = match &function.result {
        Ty::Void => None,
        ty if is_traced(ty) && function.collects => {
            let kind = namer.kind(ty);
            Some(quote!(-> Loose<#kind>))
        }
        ty => {
            let ty = namer.value_type(ty, &lifetime);
            Some(quote!(-> #ty))
        }
    };

    let name = namer.function(id);
    if function.role == Role::Jump {
        let jumps = emitter.jumps();
        return quote!(rt::jump! { pub fn #name(#(#params),*; cx: #context) #result; #jumps });
    }

    // Rust code may call back in, so an extern may be part of a recursion that the plan cannot see.
    let (may_recurse, body) = match function.role {
        Role::Extern(source) => (true, emitter.extern_call(source)),
        Role::Initialiser(begun) => {
            let (attempt, begun) = (emitter.new_name("attempt"), namer.cell(begun));
            let body = emitter.function_body();
            (
                function.is_recursive,
                quote!(let #attempt = rt::Attempt::new(#begun); #body #attempt.succeed();),
            )
        }
        Role::Dispatcher | Role::BaseCase => (false, emitter.function_body()),
        _ => (function.is_recursive, emitter.function_body()),
    };
    let descend = may_recurse.then(|| {
        let site = namer.core.site(function.span);
        quote!(cx.descend(#site);)
    });
    let slots = &emitter.slots;
    let frame = (!slots.is_empty()).then(|| {
        quote! {
            let mut frame = rt::Frame::new();
            let (cx, [#(mut #slots),*]) = cx.push(&mut frame);
        }
    });
    let attribute = match function.inline {
        _ if matches!(function.role, Role::Initialiser(_)) => quote!(#[cold] #[inline(never)]),
        Inline::Never => quote!(#[inline(never)]),
        Inline::Unadvised => quote!(),
        Inline::Gladly => quote!(#[inline]),
        Inline::Always => quote!(#[inline(always)]),
    };
    quote! {
        #attribute
        pub fn #name #generics(#(#params,)* cx: #context) #result { #descend #frame #prologue #body }
    }
}
