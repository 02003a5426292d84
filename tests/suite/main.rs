//! The Rust tests of the whole product. They are one binary, because linking each takes seconds.

mod command;
mod formatter;
mod interface;
mod library;
mod limits;
mod run;
mod sandbox;
mod ui;
