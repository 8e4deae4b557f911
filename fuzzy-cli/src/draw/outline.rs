//! A tree with its mistakes, as a list of rows; and as text and JSON.

use std::ops::Range;

use fuzzy_grammar::{Parse, Piece, Rule};
use fuzzy_ir::{Detail, Mark, Quoted, Role};
use fuzzy_runtime::Weight;

use crate::json::{self, Object};
use crate::terminal::{Paint, quoted, visible};

/// The nodes and leaves of a tree, each node before its pieces.
pub struct Outline<'a> {
    pub rows: Vec<Row>,
    pub input: &'a [u8],
}

pub struct Row {
    pub depth: usize,
    /// Nothing for a leaf.
    pub rule: Option<String>,
    pub span: Range<usize>,
    pub weight: f64,
    /// What the node's own mistakes say.
    pub messages: Vec<String>,
    /// Whether it is a node with a mistake, or a leaf that a mistake of its node covers.
    pub mistaken: bool,
}

impl<'a> Outline<'a> {
    /// Without `marks`, nothing is shown as a mistake.
    pub fn new<R: Rule>(parse: &Parse<'_, R>, marks: Option<&[Mark]>, input: &'a [u8]) -> Self {
        let tree = parse.tree();
        let mut own = marks.into_iter().flat_map(|marks| own_mistakes(parse, marks));
        // For each node around the current row, the mistakes that later leaves may lie in.
        let mut open: Vec<Vec<Range<usize>>> = Vec::new();
        let mut rows = Vec::new();
        for (depth, piece) in tree.walk() {
            open.truncate(depth);
            let leaf = |span, mistaken| Row {
                depth,
                rule: None,
                span,
                weight: 1.0,
                messages: Vec::new(),
                mistaken,
            };
            match piece {
                Piece::Node(node) => {
                    let (spans, messages): (Vec<_>, Vec<_>) =
                        own.next().into_iter().flatten().unzip();
                    open.push(spans.into_iter().rev().filter(|span| !span.is_empty()).collect());
                    let (rule, weight) = (Some(node.rule().into()), node.weight());
                    let plain = leaf(node.span(), !messages.is_empty());
                    rows.push(Row { rule, weight, messages, ..plain });
                }
                Piece::Leaf(span) => {
                    let pending = &mut open[depth - 1];
                    while pending.pop_if(|mistake| mistake.end <= span.start).is_some() {}
                    let mistaken = pending.last().is_some_and(|mistake| mistake.start < span.end);
                    rows.push(leaf(span, mistaken));
                }
                _ => {}
            }
        }
        Self { rows, input }
    }

    /// A line for each row, indented by its depth.
    pub fn text(&self, paint: Paint) -> String {
        /// Beyond this, a number stands for the indentation, so that the output stays linear.
        const DEEPEST: usize = 40;
        let mut text = String::new();
        for Row { depth, rule, span, weight, messages, mistaken } in &self.rows {
            let mut line = match rule {
                Some(rule) => format!("{} {span:?}", visible(rule)),
                None => quoted(&self.input[span.clone()]),
            };
            if *weight < 1.0 {
                line += &format!(" @ {weight}");
                line.extend(messages.iter().map(|message| format!(" {}", Quoted(&**message))));
            }
            text += &"  ".repeat(DEEPEST.min(*depth));
            if *depth > DEEPEST {
                text += &format!("[{depth}] ");
            }
            text += &if *mistaken { paint.red(&line) } else { line };
            text += "\n";
        }
        text
    }

    /// Nested objects, of which the root has the keys of `head` too.
    pub fn json(&self, mut head: Object) -> String {
        let (mut text, mut open) = (String::new(), 0);
        for row in &self.rows {
            text += &"]}".repeat(open - row.depth);
            if !text.is_empty() && !text.ends_with('[') {
                text += ",";
            }
            let (object, span) = (std::mem::take(&mut head), row.span.clone());
            text += &match &row.rule {
                Some(rule) => {
                    let node = object.with("rule", &**rule).with_span(span);
                    node.with("weight", row.weight).opening("children")
                }
                None => {
                    let leaf = object.with("text", json::text(&self.input[span.clone()]));
                    leaf.with_span(span).to_string()
                }
            };
            open = row.depth + usize::from(row.rule.is_some());
        }
        text + &"]}".repeat(open)
    }
}

/// For each node in order, the span and message of each mistake that counts toward its weight.
fn own_mistakes<R: Rule>(parse: &Parse<'_, R>, marks: &[Mark]) -> Vec<Vec<(Range<usize>, String)>> {
    if parse.mistakes().is_empty() {
        return Vec::new();
    }
    let derivation = parse.derivation(Detail::Tree);
    let (mut nodes, mut open) = (Vec::<Vec<_>>::new(), Vec::<(usize, usize)>::new());
    for (index, span) in derivation.0.iter().enumerate() {
        while open.pop_if(|(_, after)| *after <= index).is_some() {}
        let mark = &marks[span.mark.0 as usize];
        if mark.role == Role::Node {
            open.push((nodes.len(), derivation.after(index)));
            nodes.push(Vec::new());
        }
        if let (Some(&(node, _)), true) = (open.last(), mark.weight != Weight::ONE) {
            nodes[node].push((span.start..span.end, mark.message.to_string()));
        }
    }
    nodes
}
