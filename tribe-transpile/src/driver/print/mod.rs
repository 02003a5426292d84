//! Lays generated tokens out for people to read. prettyplease gets one item at a time, so that no
//! syntax tree of the whole program is ever built.

mod macros;
mod rejoin;

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;

use crate::emit::Sink;

const WIDTH: usize = 140;
const INDENT: &str = "    ";

#[derive(Default)]
pub struct Printer {
    pub text: String,
    /// How many modules are open.
    depth: usize,
}

fn is_sign(token: Option<&TokenTree>, sign: char) -> bool {
    matches!(token, Some(TokenTree::Punct(it)) if it.as_char() == sign)
}

/// What a group holds. With the group gone, the stream has one owner and is not copied.
pub(super) fn contents(group: Group) -> TokenStream {
    group.stream()
}

impl Sink for Printer {
    fn items(&mut self, items: TokenStream) {
        let (mut tokens, mut item) = (items.into_iter().peekable(), Vec::new());
        while let Some(token) = tokens.next() {
            let is_last = match &token {
                TokenTree::Group(it) => {
                    it.delimiter() == Delimiter::Brace && !is_sign(tokens.peek(), ';')
                }
                other => is_sign(Some(other), ';'),
            };
            item.push(token);
            if is_last || tokens.peek().is_none() {
                self.item(std::mem::take(&mut item));
            }
        }
    }

    fn open(&mut self, head: TokenStream) {
        let empty = self.pretty(quote!(#head {}));
        self.indent(empty.trim_end().trim_end_matches('}'));
        self.depth += 1;
    }

    fn close(&mut self) {
        self.depth -= 1;
        self.indent("}");
    }
}

impl Printer {
    fn width(&self) -> usize {
        WIDTH.saturating_sub(self.depth * INDENT.len())
    }

    fn item(&mut self, item: Vec<TokenTree>) {
        // prettyplease spaces out the tokens of a macro that it does not know.
        let lines = match macros::is_call(&item) {
            true => macros::call(item, self.width()),
            false => self.pretty(item.into_iter().collect()),
        };
        self.indent(&lines);
    }

    fn pretty(&self, tokens: TokenStream) -> String {
        match syn::parse2(tokens.clone()) {
            Ok(file) => rejoin::rejoin(&prettyplease::unparse(&file), self.width()),
            // That is a fault of ours, and rustc describes it better than syn.
            Err(_) => tokens.to_string(),
        }
    }

    /// No literal has a line break of its own, so indenting changes none.
    fn indent(&mut self, lines: &str) {
        for line in lines.lines() {
            let depth = if line.is_empty() { 0 } else { self.depth };
            self.text.extend(std::iter::repeat_n(INDENT, depth).chain([line, "\n"]));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn modules_nest_and_keep_their_attributes() {
        let mut printer = Printer::default();
        printer.open(quote!(#[doc = " Outer."] pub mod a));
        printer.items(quote! { use b::{C, D}; mod empty {} fn f() { g!(1); } m!(X = 1); });
        printer.close();
        printer.items(quote! { const E: F = F { g: 1 }; });
        let lines = [
            "/// Outer.",
            "pub mod a {",
            "    use b::{C, D};",
            "    mod empty {}",
            "    fn f() {",
            "        g!(1);",
            "    }",
            "    m!(X = 1);",
            "}",
            "const E: F = F { g: 1 };",
        ];
        assert_eq!(printer.text.lines().collect::<Vec<_>>(), lines);
    }
}
