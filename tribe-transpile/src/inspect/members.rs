//! A member in the user's spelling, with its type as some receiver sees it.

use crate::table::{Access, BodyId, ClassId, DeclId, DeclKind, Table};
use crate::types::{Ty, Types};

/// Such as `private final north.Town home`. Without a receiver, the type is the declared one.
pub fn member(types: &mut Types, decl: DeclId, receiver: Option<Ty>) -> String {
    let it = &types.table.decls[decl];
    let receiver = receiver.filter(|&ty| !it.is_static && types.class_of(ty).is_some());
    let Some(receiver) = receiver.map(|ty| types.some(ty)) else {
        return modifiers(types.table, decl) + &types.show_decl(decl);
    };
    let name = it.name.name;
    let shown = match it.kind {
        DeclKind::Field { .. } => {
            let ty = types.field_type_for(decl, receiver);
            return field(types, decl, ty);
        }
        DeclKind::Method(_) | DeclKind::Constructor(_) => {
            let declared = types.signature(decl);
            let seen = types.seen_from(&declared, receiver);
            match it.kind {
                DeclKind::Constructor(it) if it.is_maker => {
                    format!("maker {name}{}", types.show_params(&seen))
                }
                DeclKind::Constructor(_) => format!("{name}{}", types.show_params(&seen)),
                _ => types.show_signature(name, &seen),
            }
        }
        _ => types.show_decl(decl),
    };
    modifiers(types.table, decl) + &shown
}

/// A field whose type has been worked out for the place where it is used.
pub fn field(types: &Types, decl: DeclId, ty: Ty) -> String {
    let it = &types.table.decls[decl];
    let is_static = it.is_static && it.body != BodyId::ROOT;
    let marks = [word(is_static, "static "), word(it.is_final, "final ")].concat();
    format!("{}{marks}{} {}", modifiers(types.table, decl), types.show(ty), it.name.name)
}

/// Such as `abstract static class Graph.Node`.
pub fn heading(table: &Table, class: ClassId) -> String {
    let it = &table.classes[class];
    let is_static = it.nesting == crate::table::Nesting::Static && !it.is_package;
    format!(
        "{}{}{}{}{} {}",
        access(table.bodies[it.anchor()].access),
        word(it.is_abstract, "abstract "),
        word(it.is_final, "final "),
        word(is_static, "static "),
        it.noun(),
        table.class_name(class)
    )
}

/// Whether no body is written for exactly this class.
pub fn is_implicit(table: &Table, class: ClassId) -> bool {
    table.own_bodies(class).next().is_none()
}

/// The name of a body, which tells an adopted copy from the adopter's own binding.
pub fn body_name(table: &Table, body: BodyId) -> String {
    match table.bodies[body].adoption {
        Some(adoption) => {
            format!("*.{} as {}", table.body_name(adoption.original), table.body_name(body))
        }
        None => table.body_name(body),
    }
}

fn modifiers(table: &Table, decl: DeclId) -> String {
    let it = &table.decls[decl];
    access(it.access) + word(it.is_abstract(), "abstract ")
}

fn access(access: Access) -> String {
    if access == Access::Public { String::new() } else { format!("{} ", access.word()) }
}

fn word(is_so: bool, word: &str) -> &str {
    if is_so { word } else { "" }
}
