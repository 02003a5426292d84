//! The declarations of one file as a tree. It needs no more than the parser.

use crate::source::Span;
use crate::syntax::ast::{Ident, Member, MemberKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Package,
    Class,
    Interface,
    Enum,
    Constant,
    Field,
    Variable,
    Constructor,
    Method,
    Function,
    Keyword,
}

pub struct Item {
    pub name: Ident,
    pub kind: ItemKind,
    /// A type, a signature or the superclasses, as they are written.
    pub detail: String,
    pub extent: Span,
    pub children: Vec<Item>,
}

pub fn outline(members: &[Member], source: &str) -> Vec<Item> {
    items(members, source, false)
}

fn items(members: &[Member], source: &str, in_class: bool) -> Vec<Item> {
    members.iter().flat_map(|member| items_of(member, source, in_class)).collect()
}

fn items_of(member: &Member, source: &str, in_class: bool) -> Vec<Item> {
    let text = |span: Span| {
        let written = source.get(span.start as usize..span.end as usize).unwrap_or("");
        written.split_whitespace().collect::<Vec<_>>().join(" ")
    };
    let list = |spans: Vec<Span>| spans.into_iter().map(text).collect::<Vec<_>>().join(", ");
    let extends = |spans: Vec<Span>| match spans.is_empty() {
        true => String::new(),
        false => format!("extends {}", list(spans)),
    };
    let item =
        |name, kind, detail| Item { name, kind, detail, extent: member.span, children: vec![] };
    vec![match &member.kind {
        MemberKind::Class(it) => {
            let kind = if it.is_package { ItemKind::Package } else { ItemKind::Class };
            let detail = extends(it.extends.iter().map(|it| it.ty.span).collect());
            Item {
                children: items(&it.members, source, !it.is_package),
                ..item(it.name, kind, detail)
            }
        }
        MemberKind::Interface(it) => Item {
            children: items(&it.members, source, true),
            ..item(
                it.name,
                ItemKind::Interface,
                extends(it.extends.iter().map(|it| it.span).collect()),
            )
        },
        MemberKind::Enum(it) => {
            let constants = it.constants.iter().map(|it| Item {
                extent: it.name.span,
                ..item(it.name, ItemKind::Constant, String::new())
            });
            Item { children: constants.collect(), ..item(it.name, ItemKind::Enum, String::new()) }
        }
        MemberKind::Fields(it) => {
            let kind = if in_class { ItemKind::Field } else { ItemKind::Variable };
            let names = it.declarators.iter().map(|it| it.name);
            return names.map(|name| item(name, kind, text(it.ty.span))).collect();
        }
        MemberKind::Method(it) => {
            let kind = if in_class { ItemKind::Method } else { ItemKind::Function };
            let params = list(it.params.iter().map(|it| it.ty.span).collect());
            item(it.name, kind, format!("({params}) -> {}", text(it.result.span)))
        }
        MemberKind::Constructor(it) => {
            let params = list(it.params.iter().map(|it| it.ty.span).collect());
            item(it.name, ItemKind::Constructor, format!("({params})"))
        }
        MemberKind::Adopt(name) => item(*name, ItemKind::Class, "adopted".to_owned()),
        MemberKind::ExternType { name, rust } => item(*name, ItemKind::Class, rust.text.clone()),
        MemberKind::Hide { .. } | MemberKind::Invalid(_) => return Vec::new(),
    }]
}
