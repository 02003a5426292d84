//! The grammar, as nom parsers over a token list. The next tokens pick each rule; only a type is
//! ever tried and given up, and types hold no expressions, so the time is linear.

mod classes;
mod expressions;
mod file;
mod foreign;
mod input;
mod members;
mod numbers;
mod postfix;
mod primary;
mod recovery;
mod statements;
mod switches;
mod terminals;
mod types;

pub use file::{parse_file, token_roles};
