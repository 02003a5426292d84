//! A table of contents. The families are in their own files, and one of them calls Rust.
#![forbid(unsafe_code)]

use std::cell::RefCell;
use std::rc::Rc;

tribe_macro::tribe! { import "src/linked.tribe"; }

fn slug(title: &str) -> String {
    title.to_lowercase().replace(' ', "-")
}

fn contents(outline: &impl IsOutline) -> Vec<String> {
    let manual = outline.new_section("Manual");
    manual.add("First steps").add("Installing");

    let lines = Rc::new(RefCell::new(Vec::new()));
    let sink = Rc::clone(&lines);
    manual.walk(0, move |depth, heading| {
        sink.borrow_mut().push(format!("{}- {heading}", "  ".repeat(depth as usize)));
    });
    lines.take()
}

fn main() {
    println!("{}", contents(&Linked::new()).join("\n"));
}

#[test]
fn the_extension_changes_every_heading() {
    assert_eq!(contents(&Outline::new())[2], "    - Installing");
    assert_eq!(contents(&Linked::new())[1], "  - [First steps](#first-steps)");
}
