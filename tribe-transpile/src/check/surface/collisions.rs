//! Finds the public names of one body that become the same in Rust. Names that Tribe derives, such
//! as setters and traits, give way instead, so only two written names of one kind can collide.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::codes;
use super::spelling::{escape, type_name, value_name};
use crate::diagnostics::Diagnostic;
use crate::syntax::ast::{self, Ident, MemberKind, Modifier};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Type,
    Module,
    Method,
    Field,
    /// A static or top-level variable in capitals, which often sits beside its lower-case twin.
    Constant,
    Maker,
}

pub fn check_names(program: &ast::Program, diagnostics: &mut Vec<Diagnostic>) {
    check_body(program.files.iter().flat_map(|file| &file.members), true, diagnostics);
}

fn check_body<'a>(
    members: impl Iterator<Item = &'a ast::Member>,
    all_static: bool,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut names = Names::default();
    for member in members.filter(|member| is_public(member)) {
        match &member.kind {
            MemberKind::Class(class) => {
                let name = class.name.name.as_str();
                let has_module = class.is_package
                    || class.members.iter().any(|it| matches!(it.kind, MemberKind::Class(_)));
                if names.add(Kind::Type, class.name, type_name(name), diagnostics) && has_module {
                    names.add(Kind::Module, class.name, value_name(name), diagnostics);
                }
                check_body(class.members.iter(), class.is_package, diagnostics);
            }
            MemberKind::Interface(ast::Interface { name, members, .. }) => {
                names.add(Kind::Type, *name, type_name(name.name.as_str()), diagnostics);
                check_body(members.iter(), false, diagnostics);
            }
            MemberKind::Enum(ast::Enum { name, constants }) => {
                names.add(Kind::Type, *name, type_name(name.name.as_str()), diagnostics);
                let mut taken = Names::default();
                for ast::Constant { name, .. } in constants {
                    taken.add(Kind::Constant, *name, escape(name.name.to_string()), diagnostics);
                }
            }
            MemberKind::ExternType { name, .. } => {
                names.add(Kind::Type, *name, type_name(name.name.as_str()), diagnostics);
            }
            MemberKind::Fields(fields) => {
                let is_static = all_static || member.modifiers.has(Modifier::Static);
                for ast::Declarator { name, .. } in &fields.declarators {
                    let text = name.name.as_str();
                    let is_constant = is_static && is_in_capitals(text);
                    let kind = if is_constant { Kind::Constant } else { Kind::Field };
                    names.add(kind, *name, value_name(text), diagnostics);
                }
            }
            MemberKind::Method(ast::Method { name, owner: None, .. })
                if name.name.as_str() != "toString" =>
            {
                names.add(Kind::Method, *name, value_name(name.name.as_str()), diagnostics);
            }
            MemberKind::Constructor(ast::Constructor { name, is_maker: true, .. }) => {
                names.add(Kind::Maker, *name, value_name(name.name.as_str()), diagnostics);
            }
            _ => {}
        }
    }
}

pub(super) fn is_in_capitals(name: &str) -> bool {
    name.chars().any(char::is_uppercase) && !name.chars().any(char::is_lowercase)
}

fn is_public(member: &ast::Member) -> bool {
    let hidden = [Modifier::Private, Modifier::Protected, Modifier::Internal];
    !hidden.into_iter().any(|modifier| member.modifiers.has(modifier))
}

#[derive(Default)]
struct Names(FxHashMap<(Kind, String), Ident>);

impl Names {
    /// Whether the name was free. The same name twice is left to the class table.
    fn add(&mut self, kind: Kind, name: Ident, rust: String, out: &mut Vec<Diagnostic>) -> bool {
        let entry = match self.0.entry((kind, rust)) {
            Entry::Vacant(entry) => {
                entry.insert(name);
                return true;
            }
            Entry::Occupied(entry) => entry,
        };
        let (first, rust) = (entry.get(), &entry.key().1);
        if first.name != name.name {
            let message = format!("`{}` and `{}` are both `{rust}` in Rust", first.name, name.name);
            out.push(
                Diagnostic::error(codes::SAME_RUST_NAME, name.span, message)
                    .label(format!("this becomes `{rust}`"))
                    .also(first.span, "and so does this")
                    .help("rename one of them, or keep it from Rust with `internal` or `private`"),
            );
        }
        false
    }
}
