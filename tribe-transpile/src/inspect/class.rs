//! `tribe explain FILE CLASS`: the bodies of a class in order, and where each member comes from.

use super::members::{self, body_name, heading, is_implicit};
use crate::source::{SourceMap, Span};
use crate::table::{BodyId, ClassId, DeclId, DeclKind, Group, Namespace, Nesting, Table};
use crate::types::Types;

/// A longer cell does not push the next column aside in the other rows.
const WIDEST_CELL: usize = 56;
/// How many classes a message offers.
const OFFERS: usize = 8;

/// The classes of an absolute name, or a message. Privacy can give two classes one name.
pub fn find(table: &Table, written: &str) -> Result<Vec<ClassId>, String> {
    let steps = written.trim().trim_start_matches('*').split(['.', '@']);
    let steps: Vec<&str> = steps.filter(|it| !it.is_empty()).collect();
    let mut found = vec![ClassId::ROOT];
    for step in &steps {
        let nested = found.iter().flat_map(|&it| &table.classes[it].nested).copied();
        found = nested.filter(|&it| table.classes[it].key.name.as_str() == *step).collect();
    }
    if found.is_empty() { Err(missing(table, &steps)) } else { Ok(found) }
}

fn missing(table: &Table, steps: &[&str]) -> String {
    let written = steps.join(".");
    let names = || table.classes.ids().skip(1).map(|it| table.class_name(it));
    let suffix = format!(".{written}");
    let mut near: Vec<String> = names().filter(|it| it.ends_with(&suffix)).collect();
    if near.is_empty() {
        let (lower, most) = (written.to_lowercase(), (written.len() / 4).clamp(1, 3));
        let close = names().filter(|it| it.len().abs_diff(lower.len()) <= most);
        let close = close.map(|it| (strsim::osa_distance(&lower, &it.to_lowercase()), it));
        near.extend(close.filter(|it| it.0 <= most).min().map(|it| it.1));
    }
    let list = |names: &[String]| {
        let shown: Vec<String> = names.iter().take(OFFERS).map(|it| format!("`{it}`")).collect();
        shown.join(", ") + if names.len() > OFFERS { ", ..." } else { "" }
    };
    let top_level = table.classes[ClassId::ROOT].nested.iter().map(|&it| table.class_name(it));
    let top_level: Vec<String> = top_level.collect();
    let hint = match near.len() {
        0 if top_level.is_empty() => "it declares none".to_owned(),
        0 => format!("its top-level classes are {}", list(&top_level)),
        1 => format!("did you mean {}?", list(&near)),
        _ => format!("name its family too: {}", list(&near)),
    };
    format!("the program has no class `{written}`; {hint}")
}

pub fn explain(types: &mut Types, sources: &SourceMap, class: ClassId) -> String {
    let table = types.table;
    let mut text = summary(table, class);
    let place = |span: Span| format!("{}:{}", sources.name(span), sources.line(span));
    let bodies = table.classes[class].mixins.iter().rev().filter(|it| it.body != BodyId::ROOT);
    let bodies =
        bodies.map(|it| vec![body_name(table, it.body), place(table.bodies[it.body].name.span)]);
    text += &section("Bodies, most specific first", bodies.collect());
    text += &section("Members, each with the body that it comes from", member_rows(types, class));
    let nested = table.classes[class].nested.iter().map(|&it| {
        let bindings = table.classes[it].bindings.iter().rev().map(|&it| body_name(table, it));
        let implicit = if is_implicit(table, it) { " (implicit)" } else { "" };
        vec![heading(table, it) + implicit, bindings.collect::<Vec<_>>().join(", ")]
    });
    text + &section("Classes, each with its bindings", nested.collect())
}

fn summary(table: &Table, class: ClassId) -> String {
    let it = &table.classes[class];
    let implicit = if is_implicit(table, class) { " (implicit)" } else { "" };
    let mut text = format!("{}{implicit}\n", heading(table, class));
    for (verb, is_edge) in [("further binds", false), ("extends", true)] {
        let parents = it.parents.iter().filter(|it| it.edge.is_some() == is_edge).map(|it| {
            let is_private = it.edge.is_some_and(|edge| table.edges[edge].is_private);
            format!("{}{}", if is_private { "private " } else { "" }, table.class_name(it.class))
        });
        let parents: Vec<String> = parents.collect();
        if !parents.is_empty() {
            text += &format!("  {verb} {}\n", parents.join(", "));
        }
    }
    let container = table.class_name(it.container);
    match it.nesting {
        Nesting::Inner => text + &format!("  `out` has the type {container}\n"),
        Nesting::Static => text + &format!("  `^This` is a class that inherits {container}\n"),
        Nesting::Root | Nesting::TopLevel => text,
    }
}

fn member_rows(types: &mut Types, class: ClassId) -> Vec<Vec<String>> {
    let table = types.table;
    let this = types.this(class);
    let groups = |namespace| {
        let names = table.member_names(class, namespace).into_iter();
        names.flat_map(move |name| table.fresh_groups(class, namespace, name))
    };
    let chosen = |group: Group| {
        let decl = match table.decls[group.last()].kind {
            DeclKind::Method(_) => table.implementation(class, group.last(), None),
            _ => None,
        };
        (decl, group)
    };
    let makers = table.member_names(class, Namespace::Maker).into_iter();
    let makers = makers.filter_map(|name| table.bound_constructors(class, Some(name)).next());
    let constructors = table.constructor(class).into_iter().chain(makers).map(|decl| {
        let bound = table.bound_constructors(class, table.maker_name(decl));
        let mut decls: Vec<DeclId> = bound.filter(|&it| it != decl).collect();
        decls.reverse();
        decls.push(decl);
        (Some(decl), Group { decls, is_hidden: false })
    });
    let all = groups(Namespace::Value).map(chosen).chain(constructors);
    let all = all.chain(groups(Namespace::Method).map(chosen));
    all.map(|(decl, group)| {
        let decl = decl.unwrap_or_else(|| match table.decls[group.last()].kind {
            DeclKind::Method(_) => types.narrowest(class, group.last()),
            _ => group.last(),
        });
        let shown = members::member(types, decl, Some(this));
        vec![shown, body_name(table, table.decls[decl].body), remarks(table, decl, &group)]
    })
    .collect()
}

/// What else a member is made of, most specific first.
fn remarks(table: &Table, chosen: DeclId, group: &Group) -> String {
    let is_field = matches!(table.decls[chosen].kind, DeclKind::Field { .. });
    let others = |is_abstract: bool| {
        let others = group.decls.iter().rev().filter(|&&it| it != chosen);
        let others =
            others.map(|&it| &table.decls[it]).filter(|it| it.is_abstract() == is_abstract);
        others.map(|it| body_name(table, it.body)).collect::<Vec<_>>().join(", ")
    };
    let verb = if is_field { "merges with" } else { "overrides" };
    let remarks = [(verb, others(false)), ("abstract in", others(true))].into_iter();
    let remarks = remarks.filter(|it| !it.1.is_empty()).map(|(verb, it)| format!("{verb} {it}"));
    let hidden = group.is_hidden.then(|| "hidden".to_owned());
    hidden.into_iter().chain(remarks).collect::<Vec<_>>().join("; ")
}

fn section(title: &str, rows: Vec<Vec<String>>) -> String {
    let Some(first) = rows.first() else { return String::new() };
    let width = |column: usize| {
        let widths = rows.iter().map(|row| row[column].chars().count());
        widths.filter(|&it| it <= WIDEST_CELL).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..first.len()).map(width).collect();
    let lines = rows.iter().map(|row| {
        let cells = row.iter().zip(&widths).map(|(cell, &width)| format!("  {cell:width$}"));
        cells.collect::<String>().trim_end().to_owned() + "\n"
    });
    format!("\n{title}:\n{}", lines.collect::<String>())
}
