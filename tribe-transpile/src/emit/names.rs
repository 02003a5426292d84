//! Rust names for the core. They keep the user's spelling, and get a number where that is taken.

use proc_macro2::{Ident, Span};
use rustc_hash::{FxHashMap, FxHashSet};

/// Keywords of any edition, and the names that the core uses unqualified.
const RESERVED: &str = "_ abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv \
    pub ref return self Self static struct super trait true try type typeof unsafe unsized use \
    virtual where while yield \
    bool char f64 i32 i64 str u32 u64 usize Err None Ok Some \
    cx frame rt Array Cx List Loose Map Obj Once Own Part Program Ref Text FILES CLASS_NAMES \
    __Class __JUMPS __Target";

/// A name in ASCII, since rustc's lints on other identifiers cannot be allowed in a module.
fn spell(name: &str) -> String {
    let mut spelled = String::with_capacity(name.len());
    for character in name.chars() {
        match character {
            '0'..='9' if spelled.is_empty() => spelled.extend(['_', character]),
            _ if character.is_ascii_alphanumeric() || character == '_' => spelled.push(character),
            _ if character.is_ascii() => spelled.push('_'),
            _ => spelled += &format!("u{:04x}", character as u32),
        }
    }
    if spelled.is_empty() { "unnamed".into() } else { spelled }
}

/// A set of names in use.
#[derive(Default)]
pub struct Names {
    taken: FxHashSet<String>,
    /// Where the search for a free number last stopped, which keeps many namesakes linear.
    numbers: FxHashMap<String, u32>,
}

impl Names {
    pub fn reserved() -> Self {
        Self { taken: RESERVED.split(' ').map(String::from).collect(), ..Self::default() }
    }

    /// Takes a name that is free here and in `outer`.
    pub fn take(&mut self, wanted: &str, outer: Option<&Names>) -> Ident {
        let mut name = spell(wanted);
        let is_taken = |taken: &FxHashSet<String>, name: &str| {
            taken.contains(name) || outer.is_some_and(|outer| outer.taken.contains(name))
        };
        if is_taken(&self.taken, &name) {
            let stem = name.clone();
            let number = self.numbers.entry(stem.clone()).or_insert(1);
            while is_taken(&self.taken, &name) {
                *number += 1;
                name = format!("{stem}_{number}");
            }
        }
        let ident = Ident::new(&name, Span::call_site());
        self.taken.insert(name);
        ident
    }

    pub fn release(&mut self, name: &Ident) {
        self.taken.remove(&name.to_string());
    }
}
