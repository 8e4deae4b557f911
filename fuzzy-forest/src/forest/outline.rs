//! A forest laid out in the user's rules, to be walked, printed or drawn.

use alloc::vec;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::decorate::ForestView;
use super::graph::Edge;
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

/// A member of a [`Choice`].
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

    /// What it derives: bytes, or indices for tokens.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The ways to derive it; at least one.
    pub fn choices(&self) -> &[Choice<'a>] {
        &self.choices
    }
}

impl<'a> Choice<'a> {
    /// The alternative, if it is a rule's or has a weight below 1.
    pub fn alternative(&self) -> Option<&Alternative<'a>> {
        self.alternative.as_ref()
    }

    /// What it is made of, from left to right.
    pub fn children(&self) -> &[Child] {
        &self.children
    }
}

impl<'a> ForestView<'a, '_> {
    /// The nodes, breadth first from the root. A helper with no choice to make is spliced in.
    pub fn outline(self) -> Vec<SharedNode<'a>> {
        let graph = self.graph;
        let spliced = self.spliced();
        let mut indices = vec![usize::MAX; graph.nodes.len()];
        indices[graph.root as usize] = 0;
        let (mut queue, mut nodes) = (vec![(graph.root, "")], Vec::new());
        while let Some(&(node, around)) = queue.get(nodes.len()) {
            let span = self.span(graph.symbols(node));
            let mut edges: Vec<_> = graph.edges(node).collect();
            edges.sort_by_key(|&edge| graph.used(edge).map(|used| used.index));
            let mut own = edges.iter().filter_map(|&edge| self.alternative(edge, &span));
            let rule = own.find(|alternative| alternative.index.is_some()).map(|a| a.rule);
            let (is_part, rule) = (rule.is_none(), rule.unwrap_or(around));
            let mut choose = |edge: Edge| {
                let mut children = Vec::new();
                let mut open = vec![(edge.right, node), (edge.left, node)];
                while let Some((child, parent)) = open.pop() {
                    match child {
                        Edge::NONE => {}
                        Edge::TERMINAL => children.push(Child::Terminal(self.last_symbol(parent))),
                        _ if spliced[child as usize] => {
                            let only = graph.runs_of(child)[0].first;
                            open.extend([(only.right, child), (only.left, child)]);
                        }
                        _ => {
                            if indices[child as usize] == usize::MAX {
                                indices[child as usize] = queue.len();
                                queue.push((child, rule));
                            }
                            children.push(Child::Node(indices[child as usize]));
                        }
                    }
                }
                Choice { alternative: self.alternative(edge, &span), children }
            };
            let choices = edges.iter().map(|&edge| choose(edge)).collect();
            nodes.push(SharedNode { rule, is_part, span, choices });
        }
        nodes
    }

    /// Whether each node has one way that says nothing, and is used once or is short.
    fn spliced(self) -> Vec<bool> {
        const SHORT: u32 = 16;
        let (graph, uses) = (self.graph, self.graph.uses());
        let mut spliced = vec![false; graph.nodes.len()];
        let mut sizes = vec![1_u32; graph.nodes.len()];
        for (nodes, is_cycle) in graph.parts() {
            for &node in nodes {
                let [run] = graph.runs_of(node) else { continue };
                let children = run.first.children().map(|child| sizes[child as usize]);
                let size = children.fold(1, u32::saturating_add);
                let is_cheap = uses[node as usize] == 1 || size <= SHORT && !is_cycle;
                if run.length == 1 && is_cheap && self.alternative(run.first, &(0..0)).is_none() {
                    (spliced[node as usize], sizes[node as usize]) = (true, size);
                }
            }
        }
        spliced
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
