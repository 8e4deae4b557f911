//! Lays a forest out in the user's rules, to be walked, printed or drawn.
//!
//! This undoes the binarization where it can. The node of a prefix or of a helper rule is inlined
//! into its parents, unless it is ambiguous, has a weight, or is both shared and long.

use alloc::vec;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use fuzzy_runtime::IdVec;

use super::decorate::ForestView;
use super::graph::{Edge, NodeId};
use super::semiring::Alternative;

/// A rule, or a part of one, over a span, with all the ways in which it derives that span.
#[derive(Clone, Debug, PartialEq)]
pub struct SharedNode<'a> {
    rule: &'a str,
    is_part: bool,
    span: Range<usize>,
    choices: Vec<Choice<'a>>,
}

/// One way in which a [`SharedNode`] derives its span.
#[derive(Clone, Debug, PartialEq)]
pub struct Choice<'a> {
    alternative: Option<Alternative<'a>>,
    children: Vec<Child>,
}

/// One of the things that a [`Choice`] is made of.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Child {
    /// The node with this index in `Forest::nodes`.
    Node(usize),
    /// The symbol with this span in the input.
    Terminal(Range<usize>),
}

impl<'a> SharedNode<'a> {
    /// The rule that it is, or is a part of.
    pub fn rule(&self) -> &'a str {
        self.rule
    }

    /// Whether it is only a stretch of a right-hand side: one that is ambiguous, shared, or has a
    /// weight. In a tree, its children would be those of the node above it.
    pub fn is_part(&self) -> bool {
        self.is_part
    }

    /// The part of the input that it derives, in bytes, or in indices for tokens.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The ways to derive it. There is at least one.
    pub fn choices(&self) -> &[Choice<'a>] {
        &self.choices
    }
}

impl<'a> Choice<'a> {
    /// The alternative that it uses, if that is one of a rule's own or has a weight below 1.
    pub fn alternative(&self) -> Option<&Alternative<'a>> {
        self.alternative.as_ref()
    }

    /// What it is made of, from left to right.
    pub fn children(&self) -> &[Child] {
        &self.children
    }
}

impl<'a> ForestView<'a, '_> {
    /// The nodes that are not inlined, breadth first from the root.
    pub fn outline(self) -> Vec<SharedNode<'a>> {
        const UNSEEN: usize = usize::MAX;
        let graph = self.graph;
        let inlined = self.inlined();
        // The position of a node in the queue is also its position in the result.
        let mut positions = IdVec::<NodeId, _>::filled(graph.nodes.len(), UNSEEN);
        positions[graph.root] = 0;
        let (mut queue, mut nodes) = (vec![(graph.root, "")], Vec::new());
        while let Some(&(node, enclosing_rule)) = queue.get(nodes.len()) {
            let span = self.span(node);
            let mut edges: Vec<_> = graph.edges(node).collect();
            edges.sort_by_key(|&edge| graph.used(edge).map(|used| used.position));
            let mut alternatives = edges.iter().filter_map(|&edge| self.alternative(edge, &span));
            let own = alternatives.find(|alternative| alternative.index.is_some());
            let is_part = own.is_none();
            let rule = own.map_or(enclosing_rule, |alternative| alternative.rule);
            let mut choice = |edge: Edge| {
                let mut children = Vec::new();
                let mut stack = vec![(edge.right, node), (edge.left, node)];
                while let Some((child, parent)) = stack.pop() {
                    match child {
                        NodeId::NONE => {}
                        NodeId::TERMINAL => {
                            children.push(Child::Terminal(self.last_symbol(parent)))
                        }
                        _ if inlined[child] => {
                            let only = graph.runs_of(child)[0].first;
                            stack.extend([(only.right, child), (only.left, child)]);
                        }
                        _ => {
                            if positions[child] == UNSEEN {
                                positions[child] = queue.len();
                                queue.push((child, rule));
                            }
                            children.push(Child::Node(positions[child]));
                        }
                    }
                }
                Choice { alternative: self.alternative(edge, &span), children }
            };
            let choices = edges.iter().map(|&edge| choice(edge)).collect();
            nodes.push(SharedNode { rule, is_part, span, choices });
        }
        nodes
    }

    /// Which nodes are inlined. Such a node has just one edge, whose alternative users are not
    /// shown. It must also be used once or be short, so that the outline stays linear in size.
    fn inlined(self) -> IdVec<NodeId, bool> {
        const SHORT: u32 = 16;
        let (graph, uses) = (self.graph, self.graph.in_degrees());
        let mut inlined = IdVec::filled(graph.nodes.len(), false);
        // The size of a node counts itself and all that is inlined into it.
        let mut sizes = IdVec::<NodeId, u32>::filled(graph.nodes.len(), 1);
        for (nodes, is_cycle) in graph.components() {
            for &node in nodes {
                let [run] = graph.runs_of(node) else { continue };
                let size =
                    run.first.children().map(|child| sizes[child]).fold(1, u32::saturating_add);
                let is_cheap = uses[node] == 1 || size <= SHORT && !is_cycle;
                if run.length == 1 && is_cheap && self.alternative(run.first, &(0..0)).is_none() {
                    inlined[node] = true;
                    sizes[node] = size;
                }
            }
        }
        inlined
    }
}

/// Writes nodes as the rules of a grammar, with `terminal` writing each symbol.
pub fn write_outline(
    f: &mut fmt::Formatter<'_>,
    nodes: &[SharedNode<'_>],
    terminal: impl Fn(&mut fmt::Formatter<'_>, Range<usize>) -> fmt::Result,
) -> fmt::Result {
    let name = |f: &mut fmt::Formatter<'_>, index: usize| {
        let SharedNode { rule, is_part, span, .. } = &nodes[index];
        if *is_part { write!(f, "{rule}#{index}[{span:?}]") } else { write!(f, "{rule}[{span:?}]") }
    };
    for (index, node) in nodes.iter().enumerate() {
        name(f, index)?;
        for (place, choice) in node.choices.iter().enumerate() {
            f.write_str(if place == 0 { " =" } else { "\n    |" })?;
            for child in &choice.children {
                f.write_str(" ")?;
                match child {
                    Child::Node(child) => name(f, *child)?,
                    Child::Terminal(span) => terminal(f, span.clone())?,
                }
            }
            if choice.children.is_empty() {
                f.write_str(" ()")?;
            }
            if let Some(weight) = choice.alternative.as_ref().map(|a| a.weight).filter(|&w| w < 1.0)
            {
                write!(f, " @ {weight}")?;
            }
        }
        f.write_str("\n")?;
    }
    Ok(())
}
