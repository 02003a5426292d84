//! The benchmark's programs, which nothing else in the suite compiles.

use tribe_tests::{files, repository};

#[test]
fn the_benchmark_programs_check_without_warnings() {
    let programs = files(&repository().join("benches/tribe"), "tribe");
    assert!(programs.len() >= 11, "{programs:?}");
    for path in programs {
        let warnings = tribe_transpile::check(&path).unwrap_or_else(|error| panic!("{error}"));
        let texts: Vec<_> = warnings.iter().map(|warning| warning.text()).collect();
        assert!(texts.is_empty(), "{}: {texts:?}", path.display());
    }
}
