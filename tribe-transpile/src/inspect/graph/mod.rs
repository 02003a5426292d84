//! `tribe graph`: the classes of a program as boxes in boxes, with an arrow to each parent.
//! This file chooses what is drawn; `dot` and `mermaid` spell it.

pub mod dot;
pub mod mermaid;

use rustc_hash::FxHashSet;

use super::members::is_implicit;
use crate::index::IndexVec;
use crate::table::{ClassId, Table};

pub struct Graph {
    classes: Vec<Node>,
    arrows: Vec<Arrow>,
}

struct Node {
    id: ClassId,
    name: &'static str,
    full_name: String,
    /// `package`, `abstract` and the like.
    remark: Option<&'static str>,
    is_implicit: bool,
    /// A class with members is a family.
    members: Vec<Node>,
}

struct Arrow {
    heir: ClassId,
    parent: ClassId,
    kind: ArrowKind,
    /// How many rows it should span, so that a family stands wholly below those that it inherits.
    rows: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ArrowKind {
    Extends,
    FurtherBinds,
}

impl Graph {
    /// The given classes, with all that is in them and the families around them.
    pub fn of(table: &Table, chosen: &[ClassId]) -> Self {
        let chosen: FxHashSet<ClassId> = chosen.iter().copied().collect();
        let mut drawn: FxHashSet<ClassId> =
            chosen.iter().flat_map(|&it| table.containers(it)).collect();
        drawn.extend(table.classes.ids().filter(|&class| {
            let mut outward = [class, ClassId::ROOT].into_iter().chain(table.containers(class));
            outward.any(|it| chosen.contains(&it))
        }));
        let heights = heights(table);
        let heights = &heights;
        let arrows = table.classes.entries().flat_map(|(heir, it)| {
            it.parents.iter().map(move |parent| Arrow {
                heir,
                parent: parent.class,
                rows: match parent.edge {
                    Some(_) => heights[parent.class],
                    None => heights[table.classes[parent.class].container],
                },
                kind: parent.edge.map_or(ArrowKind::FurtherBinds, |_| ArrowKind::Extends),
            })
        });
        let arrows = arrows.filter(|it| drawn.contains(&it.heir) && drawn.contains(&it.parent));
        Self { arrows: arrows.collect(), classes: members(table, ClassId::ROOT, &drawn) }
    }
}

/// The rows of each class's box: the longest chain of its members that extend one another.
fn heights(table: &Table) -> IndexVec<ClassId, usize> {
    let mut heights: IndexVec<ClassId, usize> = table.classes.iter().map(|_| 1).collect();
    let mut rows = heights.clone();
    for &class in &table.order {
        let it = &table.classes[class];
        let siblings = it.parents.iter().map(|parent| parent.class);
        let siblings = siblings.filter(|&parent| table.classes[parent].container == it.container);
        rows[class] = 1 + siblings.map(|parent| rows[parent]).max().unwrap_or(0);
        heights[it.container] = heights[it.container].max(rows[class]);
    }
    heights
}

fn members(table: &Table, family: ClassId, drawn: &FxHashSet<ClassId>) -> Vec<Node> {
    let node = |&id: &ClassId| {
        let class = &table.classes[id];
        Node {
            id,
            name: class.key.name.as_str(),
            full_name: table.class_name(id),
            remark: match (class.is_package, class.is_abstract) {
                (true, true) => Some("abstract package"),
                (true, false) => Some("package"),
                (false, true) => Some("abstract"),
                (false, false) => None,
            },
            is_implicit: is_implicit(table, id),
            members: members(table, id, drawn),
        }
    };
    table.classes[family].nested.iter().filter(|it| drawn.contains(it)).map(node).collect()
}
