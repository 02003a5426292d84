//! A graph as a Mermaid flowchart, which Markdown viewers draw. A family is a subgraph.

use super::{ArrowKind, Graph, Node};

pub fn write(graph: &Graph) -> String {
    let mut text = "flowchart BT\n".to_owned();
    text += "  %% `-->` extends, `-.->` further binds; a dashed box is an implicit class\n";
    graph.classes.iter().for_each(|it| node(&mut text, it, 1));
    for arrow in &graph.arrows {
        let line = if arrow.kind == ArrowKind::Extends { "-->" } else { "-.->" };
        text += &format!("  c{} {line} c{}\n", arrow.heir.0, arrow.parent.0);
    }
    text
}

/// Ids are numbers, since a class may be called `end` or `style`.
fn node(text: &mut String, it: &Node, depth: usize) {
    let (indent, id) = ("  ".repeat(depth), it.id.0);
    let label = it.remark.map_or(it.name.to_owned(), |remark| format!("{remark} {}", it.name));
    if it.members.is_empty() {
        *text += &format!("{indent}c{id}[\"{label}\"]\n");
    } else {
        *text += &format!("{indent}subgraph c{id} [\"{label}\"]\n");
        it.members.iter().for_each(|member| node(text, member, depth + 1));
        *text += &format!("{indent}end\n");
    }
    if it.is_implicit {
        *text += &format!("{indent}style c{id} stroke-dasharray: 5 4\n");
    }
}
