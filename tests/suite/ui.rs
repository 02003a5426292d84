//! Rust files that must not compile, and what rustc says of them.

#[test]
fn rejected_by_rustc() {
    trybuild::TestCases::new().compile_fail("ui/**/*.rs");
}
