//! A Rust expression that has been emitted, with what its user must know: how tightly it binds,
//! whether it may be null, and what its lifetime borrows.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use crate::ir::Ty;

/// How tightly an expression binds, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    /// A block, `if`, `match` or cast.
    Loose,
    Or,
    And,
    Comparison,
    Arithmetic,
    Prefix,
    Postfix,
}

/// Which slot of the frame a pointer's lifetime borrows.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Loan {
    #[default]
    None,
    /// That of a variable which is never assigned.
    Scoped,
    /// One that the next statement, or an assignment in this one, may overwrite.
    Brief,
}

/// What limits the life of a pointer. The default is nothing within this function.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Life {
    /// It borrows the context, and so ends at the next collection.
    pub is_transient: bool,
    pub loan: Loan,
}

impl Life {
    pub const TRANSIENT: Self = Self { is_transient: true, loan: Loan::None };

    pub fn rooted(loan: Loan) -> Self {
        Self { is_transient: false, loan }
    }

    pub fn shorter(self, other: Self) -> Self {
        Self {
            is_transient: self.is_transient || other.is_transient,
            loan: self.loan.max(other.loan),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// A primitive or a `Ref`.
    Plain,
    /// An `Obj`.
    NonNull,
    /// The constant null, which is of any kind.
    Null,
    /// A `Loose`, straight from a call that may collect.
    Loose,
}

#[derive(Clone)]
pub struct Value {
    pub tokens: TokenStream,
    pub ty: Ty,
    pub binding: Binding,
    pub form: Form,
    pub life: Life,
}

impl Value {
    /// A call or a name.
    pub fn new(tokens: TokenStream, ty: &Ty) -> Self {
        let ty = ty.clone();
        Self { tokens, ty, binding: Binding::Postfix, form: Form::Plain, life: Life::default() }
    }

    pub fn binding(self, binding: Binding) -> Self {
        Self { binding, ..self }
    }

    pub fn form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    pub fn life(self, life: Life) -> Self {
        Self { life, ..self }
    }

    /// The tokens, in parentheses unless they bind at least this tightly.
    pub fn at_least(self, binding: Binding) -> TokenStream {
        let tokens = self.tokens;
        if self.binding >= binding { tokens } else { quote!((#tokens)) }
    }

    /// The tokens of a method call on this value.
    pub fn dot(self, call: TokenStream) -> TokenStream {
        let mut tokens = self.at_least(Binding::Postfix);
        tokens.extend(quote!(.#call));
        tokens
    }

    /// The same pointer, through a method that gives it back.
    pub fn through(self, call: TokenStream) -> Self {
        let (ty, form, life) = (self.ty.clone(), self.form, self.life);
        Self { tokens: self.dot(call), ty, binding: Binding::Postfix, form, life }
    }

    /// As a `Ref` or an `Obj`, which can be used.
    pub fn bound(self) -> Self {
        match self.form {
            Form::Loose => self.through(quote!(get(cx))).form(Form::Plain).life(Life::TRANSIENT),
            _ => self,
        }
    }

    pub fn nullable(self) -> Self {
        match self.form {
            Form::NonNull => self.through(quote!(some())).form(Form::Plain),
            _ => self.bound(),
        }
    }

    pub fn renewed(self) -> Self {
        self.through(quote!(renew(cx))).life(Life::TRANSIENT)
    }

    pub fn kept(self, slot: &Ident, loan: Loan) -> Self {
        self.through(quote!(keep(&mut #slot))).life(Life::rooted(loan))
    }
}

impl ToTokens for Value {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
    }
}

/// The inside of a block, or any other expression as it is.
pub fn unbraced(tokens: TokenStream) -> TokenStream {
    let mut trees = tokens.into_iter().peekable();
    match (trees.next(), trees.peek()) {
        (Some(TokenTree::Group(block)), None) if block.delimiter() == Delimiter::Brace => {
            block.stream()
        }
        (first, _) => first.into_iter().chain(trees).collect(),
    }
}
