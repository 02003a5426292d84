//! Any bytes give messages or Rust: no panic, no hang. What parses also formats, stably and
//! without a change to anything but white space.
#![no_main]

use tribe_transpile::for_tests::{Goal, compile, format};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // An import would read this machine's files.
    let letters: Vec<u8> = bytes.iter().copied().filter(|&byte| byte != 0).collect();
    if letters.windows(6).any(|word| word == b"import") {
        return;
    }
    let outcome = compile("fuzz.tribe", bytes, Goal::Module);
    let messages = outcome.rendered();
    assert!(outcome.rust.is_some() || messages.contains("error["), "neither Rust nor an error");

    let text = outcome.sources.files.iter().next().and_then(|file| file.text()).unwrap().as_str();
    if let Ok(formatted) = format(text) {
        let visible = |text: &str| text.chars().filter(char::is_ascii_graphic).collect::<String>();
        assert_eq!(visible(text), visible(&formatted));
        assert_eq!(format(&formatted).ok(), Some(formatted));
    }
});
