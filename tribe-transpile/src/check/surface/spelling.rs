//! How a Tribe name is spelled in Rust.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

/// The keywords of every edition, then the methods that every handle has.
const RESERVED: &str = "_ Self abstract as async await become box break const continue crate do \
    dyn else enum extern false final fn for gen if impl in let loop macro match mod move mut \
    override priv pub ref return self static struct super trait true try type typeof unsafe \
    unsized use virtual where while yield \
    clone clone_from clone_into downcast eq fmt hash into ne out to_owned to_string try_into upcast";

/// Adds `_` to a name that Rust or the generated code needs for itself.
pub fn escape(mut name: String) -> String {
    static WORDS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| RESERVED.split(' ').collect());
    if name.starts_with("__") || WORDS.contains(name.as_str()) {
        name.push('_');
    }
    name
}

/// `linkTo` is `link_to`, `HTTPServer` is `http_server`, and `Map2d` is `map2d`.
pub fn snake_case(name: &str) -> String {
    let letters: Vec<char> = name.chars().collect();
    let mut snake = String::with_capacity(name.len() + 2);
    // The case of the word so far: digits continue it, and `_` ends it.
    let mut was_upper = None;
    for (at, &letter) in letters.iter().enumerate() {
        if letter.is_uppercase() {
            let starts_word = letters.get(at + 1).is_some_and(|next| next.is_lowercase());
            if was_upper.is_some_and(|was_upper: bool| !was_upper || starts_word) {
                snake.push('_');
            }
            was_upper = Some(true);
        } else if letter.is_lowercase() {
            was_upper = Some(false);
        } else if letter == '_' {
            was_upper = None;
        }
        snake.extend(letter.to_lowercase());
    }
    snake
}

/// With a capital first letter, which keeps it apart from the module of the same name.
pub fn capitalised(name: &str) -> String {
    let mut letters = name.chars();
    let Some(first) = letters.next() else { return String::new() };
    // Some letters have no single capital, and the sequence need not be in normal form.
    let mut capital = first.to_uppercase();
    let first = if capital.len() == 1 { capital.next().unwrap_or(first) } else { first };
    std::iter::once(first).chain(letters).collect()
}

/// The name of a method, a function, a getter, a parameter or a module.
pub fn value_name(name: &str) -> String {
    escape(snake_case(name))
}

pub fn type_name(name: &str) -> String {
    escape(capitalised(name))
}

/// The names that are taken in one Rust namespace.
#[derive(Default)]
pub struct Namespace(FxHashSet<String>);

impl Namespace {
    pub fn has(&self, name: &str) -> bool {
        self.0.contains(name)
    }

    pub fn add(&mut self, name: &str) {
        self.0.insert(name.to_owned());
    }

    /// Takes `name`, with as many `_` after it as make it free.
    pub fn claim(&mut self, mut name: String) -> String {
        while !self.0.insert(name.clone()) {
            name.push('_');
        }
        name
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_split_where_the_case_changes() {
        let names =
            ["linkTo", "HTTPServer", "Map2d", "toUTF8Text", "MAX_SIZE", "_x", "Größe", "町"];
        let snake =
            ["link_to", "http_server", "map2d", "to_utf8_text", "max_size", "_x", "größe", "町"];
        assert_eq!(names.map(value_name), snake);
    }

    #[test]
    fn reserved_names_are_escaped() {
        let names = ["Self", "crate", "gen", "clone", "upCast", "upcast", "drop", "from"];
        let escaped = ["self_", "crate_", "gen_", "clone_", "up_cast", "upcast_", "drop", "from"];
        assert_eq!(names.map(value_name), escaped);
        assert_eq!(type_name("self"), "Self_");
    }
}
