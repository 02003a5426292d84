//! A graph in the language of Graphviz. A family is a cluster, and its own class is the heading
//! in it, because an arrow needs a node to start from.

use super::{ArrowKind, Graph, Node};

const START: &str = r##"digraph families {
  graph [rankdir=BT, newrank=true, nodesep=0.3, ranksep=0.5, fontname="Helvetica", fontsize=11];
  node [shape=box, fontname="Helvetica", fontsize=12, height=0.32, fillcolor=white];
  edge [arrowsize=0.8];
"##;

const EXTENDS: &str = "arrowhead=empty";
const FURTHER_BINDS: &str = r##"arrowhead=vee, penwidth=0.8, color="#2b6cb0""##;

const LEGEND: &str = r##"  label=<&#9655; extends &#160; <font color="#2b6cb0">&#8594; further binds</font> &#160; dashed: implicit>;
  labelloc=t;
"##;

pub fn write(graph: &Graph) -> String {
    let mut text = START.to_owned();
    graph.classes.iter().for_each(|it| node(&mut text, it, 1));
    for arrow in &graph.arrows {
        let style = if arrow.kind == ArrowKind::Extends { EXTENDS } else { FURTHER_BINDS };
        text += &format!(
            "  c{} -> c{} [{style}, minlen={}];\n",
            arrow.heir.0, arrow.parent.0, arrow.rows
        );
    }
    text + LEGEND + "}\n"
}

/// Names hold nothing that DOT would need escaped.
fn node(text: &mut String, it: &Node, depth: usize) {
    let (indent, id) = ("  ".repeat(depth), it.id.0);
    let dashed = if it.is_implicit { ",dashed" } else { "" };
    let remark = it.remark.map(|it| format!("<br/><font point-size=\"9\">{it}</font>"));
    let (name, remark, tooltip) = (it.name, remark.unwrap_or_default(), &it.full_name);
    if it.members.is_empty() {
        let style = format!("style=\"filled{dashed}\"");
        *text +=
            &format!("{indent}c{id} [label=<{name}{remark}>, {style}, tooltip=\"{tooltip}\"];\n");
        return;
    }
    let fill = if depth % 2 == 1 { "#f1f3f5" } else { "#dfe3e8" };
    *text += &format!(
        "{indent}subgraph cluster_{id} {{\n\
         {indent}  graph [style=\"rounded,filled{dashed}\", fillcolor=\"{fill}\", tooltip=\"{tooltip}\"];\n\
         {indent}  c{id} [label=<<b>{name}</b>{remark}>, shape=plaintext, tooltip=\"{tooltip}\"];\n"
    );
    it.members.iter().for_each(|member| node(text, member, depth + 1));
    *text += &format!("{indent}}}\n");
}
