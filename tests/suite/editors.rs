//! The files under `editors/` keep up with the language.

use std::fs;

use serde_json::Value;
use tribe_tests::repository;

fn read(name: &str) -> String {
    fs::read_to_string(repository().join(name)).unwrap()
}

/// The values of a key, at any depth.
fn values<'a>(json: &'a Value, key: &str) -> Vec<&'a str> {
    let inner = json.as_array().into_iter().flatten();
    let inner = inner.chain(json.as_object().into_iter().flat_map(|it| it.values()));
    json[key].as_str().into_iter().chain(inner.flat_map(|it| values(it, key))).collect()
}

#[test]
fn the_extension_has_a_grammar_that_knows_every_reserved_word() {
    let json = |name: &str| -> Value {
        serde_json::from_str(&read(&format!("editors/vscode/{name}"))).unwrap()
    };
    let parts = &json("package.json")["contributes"];
    assert!(json(parts["languages"][0]["configuration"].as_str().unwrap()).is_object());
    let grammar = json(parts["grammars"][0]["path"].as_str().unwrap());
    assert_eq!(grammar["scopeName"], parts["grammars"][0]["scopeName"]);
    for name in values(&grammar, "include") {
        assert!(grammar["repository"][&name[1..]].is_object(), "no rule {name}");
    }
    let patterns = values(&grammar, "match").join(" ");
    let known: Vec<&str> = patterns.split(|it: char| !it.is_alphabetic()).collect();
    let lexer = read("tribe-transpile/src/syntax/lex/token.rs");
    let (_, list) = lexer.rsplit_once("words {").unwrap();
    let reserved: Vec<&str> =
        list.split('}').next().unwrap().split('"').skip(1).step_by(2).collect();
    assert!(reserved.contains(&"out"));
    for word in reserved {
        assert!(known.contains(&word), "the grammar lacks `{word}`");
    }
}
