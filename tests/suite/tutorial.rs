//! The tutorial's Rust program, which imports one of its Tribe programs. The harness of the cases
//! runs the Tribe blocks.

include!("data/tutorial.rs");

#[test]
fn the_rust_program_runs() {
    main();
}

#[test]
fn the_page_shows_the_tested_files() {
    let page = include_str!("../../docs/tutorial.md");
    for file in [include_str!("data/tutorial.rs"), include_str!("../src/calc.tribe")] {
        assert!(page.contains(&format!("\n{file}```\n")), "the tutorial no longer has:\n{file}");
    }
}
