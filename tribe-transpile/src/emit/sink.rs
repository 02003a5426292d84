//! Where generated items go. They are handed over one by one, since the tokens of a whole program
//! take many times the memory of its text.

use proc_macro2::TokenStream;
use quote::quote;

pub trait Sink {
    /// Takes whole items.
    fn items(&mut self, items: TokenStream);
    /// Starts a module. `head` is all that stands before its brace.
    fn open(&mut self, head: TokenStream);
    fn close(&mut self);
}

/// Keeps everything as tokens.
#[derive(Default)]
pub struct Tokens {
    /// For each open module, what stands before its brace.
    outer: Vec<TokenStream>,
    pub tokens: TokenStream,
}

impl Sink for Tokens {
    fn items(&mut self, items: TokenStream) {
        self.tokens.extend(items);
    }

    fn open(&mut self, head: TokenStream) {
        self.tokens.extend(head);
        self.outer.push(std::mem::take(&mut self.tokens));
    }

    fn close(&mut self) {
        let inside = std::mem::replace(&mut self.tokens, self.outer.pop().unwrap_or_default());
        self.tokens.extend(quote!({ #inside }));
    }
}
