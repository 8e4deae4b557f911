//! Trees, forests and automata as graphs, to be written as DOT or laid out as SVG.

mod dot;
mod layers;
mod layout;
mod outline;
mod svg;

use std::collections::{BTreeMap, HashMap};

use fuzzy_grammar::dynamic::FuzzyAutomaton;
use fuzzy_grammar::{Child, SharedNode};
pub use outline::Outline;

use crate::terminal::{quoted, shortened, visible};

/// What a picture shows. The first vertex is where it starts.
pub struct Graph {
    kind: Kind,
    vertices: Vec<Vertex>,
    edges: Vec<Edge>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// Each vertex comes before its children, and each edge is added with the vertex it leads to.
    Trees,
    Forest,
    Automaton,
}

struct Vertex {
    /// Text that is safe to show, and short.
    lines: Vec<String>,
    shape: Shape,
    mistaken: bool,
    /// In a forest, what orders it from left to right.
    rank: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Rule,
    /// A stretch of a rule's right-hand side.
    Part,
    Leaf,
    Caption,
    /// One of several ways to derive a span, or where the arrow to the initial state starts.
    Point,
    State,
    FinalState,
}

struct Edge {
    from: usize,
    to: usize,
    lines: Vec<String>,
    mistaken: bool,
}

/// The widest line of a label, and the most lines.
const COLUMNS: usize = 40;
const LINES: usize = 6;

fn label(lines: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<_> =
        lines.into_iter().map(|line| shortened(&visible(line), COLUMNS)).collect();
    if lines.len() > LINES {
        let rest = lines.drain(LINES - 1..).len();
        lines.push(format!("and {rest} more"));
    }
    lines
}

impl Graph {
    fn new(kind: Kind) -> Self {
        Self { kind, vertices: Vec::new(), edges: Vec::new() }
    }

    fn add(
        &mut self,
        shape: Shape,
        lines: impl IntoIterator<Item = String>,
        mistaken: bool,
    ) -> usize {
        self.vertices.push(Vertex { lines: label(lines), shape, mistaken, rank: 0.0 });
        self.vertices.len() - 1
    }

    fn join(&mut self, from: usize, to: usize) {
        self.edges.push(Edge { from, to, lines: Vec::new(), mistaken: false });
    }

    /// Trees, each under its caption.
    pub fn of_trees<'a>(trees: impl Iterator<Item = (String, Outline<'a>)>) -> Self {
        let mut graph = Self::new(Kind::Trees);
        for (caption, tree) in trees {
            let mut path = vec![graph.add(Shape::Caption, [caption], false)];
            for row in tree.rows {
                let vertex = match row.rule {
                    Some(rule) => {
                        let weight =
                            if row.weight < 1.0 { format!(" @ {}", row.weight) } else { "".into() };
                        let name = shortened(&rule, COLUMNS / 2) + &weight;
                        graph.add(Shape::Rule, [name].into_iter().chain(row.messages), row.mistaken)
                    }
                    None => graph.add(Shape::Leaf, [quoted(&tree.input[row.span])], row.mistaken),
                };
                path.truncate(row.depth + 1);
                graph.join(path[row.depth], vertex);
                path.push(vertex);
            }
        }
        graph
    }

    /// A forest. A choice has a vertex of its own if it is one of several, or has a weight.
    pub fn of_forest(nodes: &[SharedNode<'_>], input: &[u8], has_mistakes: bool) -> Self {
        let mut graph = Self::new(Kind::Forest);
        let middle = |span: std::ops::Range<usize>| (span.start + span.end) as f64;
        for node in nodes {
            let (shape, lead) =
                if node.is_part() { (Shape::Part, "in ") } else { (Shape::Rule, "") };
            let vertex = graph.add(
                shape,
                [format!("{lead}{}", node.rule()), format!("{:?}", node.span())],
                false,
            );
            graph.vertices[vertex].rank = middle(node.span());
        }
        let mut leaves = HashMap::new();
        for (index, node) in nodes.iter().enumerate() {
            for choice in node.choices() {
                let parent = match choice.alternative().filter(|used| used.weight() < 1.0) {
                    Some(used) => {
                        let message = has_mistakes.then(|| used.message().into());
                        let lines = [format!("@ {}", used.weight())].into_iter().chain(message);
                        graph.add(Shape::Rule, lines, has_mistakes)
                    }
                    None if node.choices().len() > 1 => graph.add(Shape::Point, [], false),
                    None => index,
                };
                if parent != index {
                    graph.vertices[parent].rank = middle(node.span());
                    graph.join(index, parent);
                }
                for child in choice.children() {
                    let child = match child {
                        Child::Node(child) => *child,
                        Child::Terminal(span) => *leaves.entry(span.start).or_insert_with(|| {
                            let leaf =
                                graph.add(Shape::Leaf, [quoted(&input[span.clone()])], false);
                            graph.vertices[leaf].rank = middle(span.clone());
                            leaf
                        }),
                        _ => continue,
                    };
                    graph.join(parent, child);
                }
            }
        }
        graph
    }

    /// An automaton, with one arrow for all transitions between two states.
    pub fn of_automaton(automaton: &FuzzyAutomaton, has_mistakes: bool) -> Self {
        let mut graph = Self::new(Kind::Automaton);
        let start = graph.add(Shape::Point, [], false);
        graph.join(start, 1);
        for (number, state) in automaton.states.iter().enumerate() {
            let weighted = state.end.is_member() && state.end < 1.0;
            let shape = if state.end.is_member() { Shape::FinalState } else { Shape::State };
            let lines = [number.to_string()]
                .into_iter()
                .chain(weighted.then(|| format!("@ {}", state.end)));
            let from = graph.add(shape, lines, weighted && has_mistakes);
            let mut arrows = BTreeMap::<_, (Vec<_>, bool)>::new();
            for edge in &state.edges {
                let (lines, mistaken) =
                    arrows.entry(edge.to + 1).or_insert((Vec::new(), has_mistakes));
                let weight =
                    if edge.weight < 1.0 { format!(" @ {}", edge.weight) } else { "".into() };
                lines.push(
                    shortened(&edge.symbols, COLUMNS.saturating_sub(weight.len() + 1)) + &weight,
                );
                *mistaken &= edge.weight < 1.0;
            }
            let edge = |(to, (lines, mistaken))| Edge { from, to, lines: label(lines), mistaken };
            graph.edges.extend(arrows.into_iter().map(edge));
        }
        graph
    }
}

/// The colour of mistakes, and of what they fill.
const RED: &str = "#c62828";
const PINK: &str = "#ffebee";

impl Vertex {
    fn fill(&self) -> &'static str {
        match self.shape {
            _ if self.mistaken => PINK,
            Shape::Rule | Shape::State | Shape::FinalState => "#e8f0fe",
            Shape::Leaf => "#fff8e1",
            Shape::Point => "#555555",
            Shape::Part | Shape::Caption => "#ffffff",
        }
    }
}
