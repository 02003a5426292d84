//! The Rust names that a macro call with errors would have declared. The macro stands in for them,
//! so that rustc does not go on to report each of their uses.

use std::collections::BTreeSet;

use crate::check::rust_spelling::{capitalised, type_name, value_name};
use crate::syntax::Settings;
use crate::syntax::ast::{Class, Enum, Ident, Interface, MemberKind, Program};

pub struct StandIns {
    /// The name in `#![mod(..)]`.
    pub module: Option<String>,
    /// Top-level names only: rustc asks nothing further of a path that starts with one.
    pub names: BTreeSet<String>,
}

impl StandIns {
    pub(super) fn new(program: &Program, settings: &Settings) -> Self {
        let mut names = BTreeSet::from(["prelude".to_owned()]);
        for member in program.files.iter().flat_map(|file| &file.members) {
            match &member.kind {
                MemberKind::Class(Class { name, .. })
                | MemberKind::Interface(Interface { name, .. })
                | MemberKind::Enum(Enum { name, .. })
                | MemberKind::ExternType { name, .. }
                | MemberKind::Invalid(Some(name)) => {
                    let text = name.name.as_str();
                    names.extend([
                        type_name(text),
                        format!("Is{}", capitalised(text)),
                        value_name(text),
                    ]);
                }
                MemberKind::Method(method) => names.extend([value_name(method.name.name.as_str())]),
                MemberKind::Fields(fields) => {
                    names.extend(fields.declarators.iter().flat_map(|it| accessors(it.name)));
                }
                _ => {}
            }
        }
        Self { module: settings.module.map(|module| module.name.to_string()), names }
    }
}

fn accessors(field: Ident) -> [String; 2] {
    [value_name(field.name.as_str()), value_name(&format!("set_{}", field.name))]
}
