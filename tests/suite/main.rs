//! The Rust tests of the whole product. They are one binary, because linking each takes seconds.

mod benches;
mod command;
mod editors;
mod explain;
mod formatter;
mod graph;
mod interface;
mod library;
mod limits;
mod lsp;
mod macro_calls;
mod memory;
mod run;
mod sandbox;
mod tutorial;
mod ui;
