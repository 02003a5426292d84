//! Text and the tokens of a macro call both become one [`TokenList`].
//! Each side only splits its input; what a word or a literal means is decided once, for both.

mod brackets;
mod list;
mod literal;
mod rust_tokens;
pub mod scan;
mod text;
mod token;

pub use list::TokenList;
pub use literal::Value;
pub use rust_tokens::{RustToken, RustTokenKind, lex_rust_tokens};
pub use text::lex_text;
pub use token::{Kind, Token};
