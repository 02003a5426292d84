//! The Rust tests of the whole product. They are one binary, because linking each takes seconds.

mod ui;
