//! A graph in the language of Graphviz.

use super::{Graph, Kind, RED, Shape};

impl Graph {
    pub fn dot(&self) -> String {
        let mut text = String::from(match self.kind {
            Kind::Trees => "digraph tree {\n  ordering=out;\n  edge [arrowhead=none];\n",
            Kind::Forest => "digraph forest {\n  ordering=out;\n",
            Kind::Automaton => "digraph automaton {\n  rankdir=LR;\n  edge [fontname=monospace];\n",
        });
        text += "  node [fontname=monospace, shape=box, style=filled, height=0.3, width=0.3];\n";
        let colour = |mistaken| match mistaken {
            true => format!(", color=\"{RED}\", fontcolor=\"{RED}\""),
            false => String::new(),
        };
        for (index, vertex) in self.vertices.iter().enumerate() {
            let shape = match vertex.shape {
                Shape::Rule => ", style=\"filled,rounded\"",
                Shape::Part => ", style=\"filled,rounded,dashed\"",
                Shape::Leaf => "",
                Shape::Caption => ", shape=plaintext",
                Shape::Point => ", shape=point, height=0.1, width=0.1",
                Shape::State => ", shape=circle",
                Shape::FinalState => ", shape=doublecircle",
            };
            let (label, fill, colour) =
                (string(&vertex.lines), vertex.fill(), colour(vertex.mistaken));
            text += &format!("  n{index} [label={label}, fillcolor=\"{fill}\"{shape}{colour}];\n");
        }
        for edge in &self.edges {
            text += &format!("  n{} -> n{}", edge.from, edge.to);
            if self.vertices[edge.from].shape == Shape::Caption {
                text += " [style=invis]";
            } else if !edge.lines.is_empty() {
                text += &format!(" [label={}{}]", string(&edge.lines), colour(edge.mistaken));
            }
            text += ";\n";
        }
        text + "}\n"
    }
}

/// Lines as one string. Graphviz reads entities in it, besides escapes.
fn string(lines: &[String]) -> String {
    let escape =
        |line: &String| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", lines.iter().map(escape).collect::<Vec<_>>().join("\\n"))
}
