//! Real programs, typed in and damaged: the server answers every request, and never fails inside.

use std::fs;

use serde_json::json;
use tribe_tests::{files, repository};
use tribe_transpile::for_tests::{Goal, compile, with_large_stack};

use super::client::{Client, cursor};

const METHODS: [&str; 8] = [
    "completion",
    "hover",
    "definition",
    "declaration",
    "implementation",
    "typeDefinition",
    "references",
    "documentSymbol",
];

/// The client fails the test on an error in place of an answer.
fn ask_everything(client: &mut Client, marked: &str) {
    let (text, position) = cursor(marked);
    client.set("a.tribe", &text);
    for method in METHODS {
        client.ask_at(method, "a.tribe", &position);
    }
}

#[test]
fn a_program_can_be_typed_in_a_word_at_a_time() {
    let text = fs::read_to_string(repository().join("docs/families.tribe")).unwrap();
    let mut client = Client::with(&[]);
    for (at, _) in text.match_indices(|it: char| it.is_ascii_punctuation() || it.is_uppercase()) {
        ask_everything(&mut client, &format!("{}$", &text[..=at]));
    }
    client.edit("a.tribe", &text);
    assert!(client.codes("a.tribe").is_empty());
}

/// `TRIBE_LSP_ROUNDS` asks for a longer run.
#[test]
fn the_language_cases_can_be_cut_anywhere() {
    let rounds = std::env::var("TRIBE_LSP_ROUNDS").map_or(150, |it| it.parse().unwrap());
    let cases = files(&repository().join("tests/cases"), "tribe");
    let mut client = Client::with(&[]);
    let mut seed = 1u64;
    let mut below = |limit: usize| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize % limit
    };
    for _ in 0..rounds {
        let bytes = fs::read(&cases[below(cases.len())]).unwrap();
        let text = String::from_utf8_lossy(&bytes).replace('$', "");
        let (before, after) = text.split_at(text.floor_char_boundary(below(text.len() + 1)));
        let typed = ["", "", ".", ".", "@", "::", "(", "{", "\"", ".out.", " ^^This."][below(11)];
        let rest = match below(4) {
            0 => "",
            1 => after.find('\n').map_or("", |at| &after[at..]),
            _ => after,
        };
        ask_everything(&mut client, &format!("{before}{typed}${rest}"));
    }
    let far = json!({ "line": u32::MAX, "character": u32::MAX });
    client.set("a.tribe", "int last");
    assert_eq!(client.ask_at("references", "a.tribe", &far).as_array().map(Vec::len), Some(1));
}

#[test]
fn the_server_reports_what_the_command_does() {
    let cases = files(&repository().join("tests/cases"), "tribe");
    let texts = cases.iter().filter_map(|it| fs::read_to_string(it).ok());
    let texts = texts.filter(|it| it.contains("//~ error") && !it.contains("import"));
    let same_in_rust = "class A { int aB; int a_b; }".to_owned();
    let mut client = Client::with(&[]);
    for text in texts.step_by(3).chain([same_in_rust]) {
        client.edit("a.tribe", &text);
        let outcome = with_large_stack(|| compile("a.tribe", &text, Goal::Check));
        let codes: Vec<String> = outcome.diagnostics.iter().map(|it| it.code.to_string()).collect();
        assert_eq!(client.codes("a.tribe"), codes, "{text}");
    }
}
