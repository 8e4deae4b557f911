//! The tree of a derivation, in the rules that the user wrote.

use alloc::borrow::Cow;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;
use core::iter;
use core::ops::Range;

use fuzzy_ir::{Derivation, Mark, MarkId, Quoted, Role, Span};
use fuzzy_runtime::{IdVec, InputKind, Penalty, Weight, narrow};

use crate::input::Spelling;
use crate::program::Program;

/// A derivation as a tree, with a node for each use of one of your rules.
///
/// It is one vector with 24 bytes for a node, so no depth overflows the stack.
/// `Display` prints a line for each node
/// and leaf. `T` is `[u8]` for a grammar over bytes.
pub struct Tree<'input, T: ?Sized = str> {
    /// The nodes in preorder. The mark of each is an index into `names`.
    nodes: Vec<Span>,
    names: Vec<Cow<'static, str>>,
    /// The nodes whose weights are below 1, in order, with those weights.
    weights: Vec<(usize, f64)>,
    input: &'input T,
    kind: InputKind,
    /// Whether the input may have skipped text around the root's span.
    skips: bool,
}

const _: () = assert!(size_of::<Span>() <= 24);

/// One use of a rule.
pub struct Node<'tree, 'input, T: ?Sized = str> {
    tree: &'tree Tree<'input, T>,
    index: usize,
}

/// A part of a node: a child, or input that the node's own terminals read.
#[derive(Debug)]
#[non_exhaustive]
pub enum Piece<'tree, 'input, T: Spelling + ?Sized = str> {
    /// A child.
    Node(Node<'tree, 'input, T>),
    /// The span of a run of symbols.
    Leaf(Range<usize>),
}

impl<'input, T: Spelling + ?Sized> Tree<'input, T> {
    /// The tree takes over the vector of `derivation`, and drops the spans that are no nodes.
    pub(super) fn new(
        program: &Program,
        derivation: Derivation,
        is_correct: bool,
        input: &'input T,
    ) -> Self {
        let mut nodes = derivation.0;
        let is_part = |mark: &Mark| {
            !matches!(mark.role, Role::Node | Role::Skipped) && mark.weight == Weight::ONE
        };
        let has_only_nodes = is_correct && !program.marks.iter().any(is_part);
        let weights = if has_only_nodes { Vec::new() } else { fold(program, &mut nodes) };
        let names = names(&program.marks, &mut nodes);
        Self { nodes, names, weights, input, kind: program.input, skips: program.skips() }
    }

    /// The node of the start rule.
    pub fn root(&self) -> Node<'_, 'input, T> {
        Node { tree: self, index: 0 }
    }

    /// Every node, each before its children, from left to right.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Node<'_, 'input, T>> {
        (0..self.nodes.len()).map(|index| Node { tree: self, index })
    }

    /// Every node and leaf with its depth, each node before its pieces. The root has depth 0.
    pub fn walk(&self) -> impl Iterator<Item = (usize, Piece<'_, 'input, T>)> {
        let mut path = vec![self.root().pieces()];
        let below = iter::from_fn(move || {
            loop {
                let depth = path.len();
                let Some(piece) = path.last_mut()?.next() else {
                    path.pop();
                    continue;
                };
                if let Piece::Node(node) = &piece {
                    path.push(node.pieces());
                }
                return Some((depth, piece));
            }
        });
        iter::once((0, Piece::Node(self.root()))).chain(below)
    }

    /// The spans of the leaves, in order. Together they spell the input, but for the white space
    /// between words.
    pub fn leaves(&self) -> impl Iterator<Item = Range<usize>> {
        self.walk().filter_map(|(_, piece)| match piece {
            Piece::Leaf(span) => Some(span),
            Piece::Node(_) => None,
        })
    }

    /// The leaf in a gap between nodes, if it holds a symbol.
    fn leaf(&self, mut gap: Range<usize>) -> Option<Range<usize>> {
        if self.kind == InputKind::Words && !gap.is_empty() {
            let text = self.input[gap.clone()].as_str()?;
            gap = gap.end - text.trim_start().len()..gap.start + text.trim_end().len();
        }
        (!gap.is_empty()).then_some(gap)
    }
}

/// The names that the marks of `nodes` index. A small tree gets only its own, and new indices.
fn names(marks: &[Mark], nodes: &mut [Span]) -> Vec<Cow<'static, str>> {
    if nodes.len() / 8 > marks.len() {
        return marks.iter().map(|mark| mark.rule.clone()).collect();
    }
    let (mut names, mut known) = (Vec::new(), IdVec::<MarkId, _>::filled(marks.len(), None));
    for node in nodes {
        node.mark = *known[node.mark].get_or_insert_with(|| {
            names.push(marks[node.mark].rule.clone());
            MarkId::new(names.len() - 1)
        });
    }
    names
}

/// Keeps only the nodes among `spans`. Gives each whose weight is below 1 with that weight, to which
/// the other spans directly in it contribute.
fn fold(program: &Program, spans: &mut Vec<Span>) -> Vec<(usize, f64)> {
    let (mut weights, mut count) = (Vec::new(), 0);
    let marks: &[Mark] = &program.marks;
    let mut penalties = IdVec::<MarkId, _>::filled(marks.len(), None);
    // For each node around the current span: its new index, the old index at which its spans end,
    // and its penalty so far.
    let mut open: Vec<(usize, usize, Penalty)> = Vec::new();
    // What is wrong in the skipped text before the root counts for the root.
    let mut leading = Penalty::NONE;
    for index in 0..=spans.len() {
        while let Some((node, _, penalty)) = open.pop_if(|node| node.1 <= index) {
            spans[node].descendants = narrow(count - node - 1);
            if penalty != Penalty::NONE {
                weights.push((node, program.algebra.degree(penalty).get()));
            }
        }
        let Some(&span) = spans.get(index) else { break };
        let mark = &marks[span.mark];
        if mark.role == Role::Node {
            open.push((
                count,
                index + 1 + span.descendants as usize,
                core::mem::take(&mut leading),
            ));
            (spans[count], count) = (span, count + 1);
        }
        if mark.weight != Weight::ONE && mark.role != Role::Starts {
            let total = open.last_mut().map_or(&mut leading, |node| &mut node.2);
            let penalty = || program.algebra.penalty(mark.weight);
            *total = total.and(*penalties[span.mark].get_or_insert_with(penalty));
        }
    }
    spans.truncate(count);
    fuzzy_ir::sort_by_key(&mut weights, |&(node, _)| node);
    weights
}

impl<'tree, 'input, T: Spelling + ?Sized> Node<'tree, 'input, T> {
    fn entry(self) -> &'tree Span {
        &self.tree.nodes[self.index]
    }

    /// The index that follows its last descendant.
    fn after(self) -> usize {
        self.index + 1 + self.entry().descendants as usize
    }

    /// The rule's name.
    pub fn rule(self) -> &'tree str {
        &self.tree.names[self.entry().mark.index()]
    }

    /// What it derives: in bytes, or in indices for tokens.
    pub fn span(self) -> Range<usize> {
        self.entry().start..self.entry().end
    }

    /// The input in its span, unrepaired. Empty for tokens.
    pub fn text(self) -> &'input T {
        &self.tree.input[if self.tree.kind == InputKind::Tokens { 0..0 } else { self.span() }]
    }

    /// The combined weights of its alternative and of the groups and edits in it, its children
    /// aside. The weights of all nodes combine to the degree.
    pub fn weight(self) -> f64 {
        let weights = &self.tree.weights;
        weights.binary_search_by_key(&self.index, |&(node, _)| node).map_or(1.0, |at| weights[at].1)
    }

    /// The uses of rules directly in this one, from left to right.
    pub fn children(self) -> impl Iterator<Item = Self> {
        let child = move |index| (index < self.after()).then_some(Self { index, ..self });
        iter::successors(child(self.index + 1), move |previous| child(previous.after()))
    }

    /// Its children and the leaves between them, from left to right. Those of the root include the
    /// skipped text before and after its span.
    pub fn pieces(self) -> impl Iterator<Item = Piece<'tree, 'input, T>> {
        let mut children = self.children().peekable();
        let is_whole = self.index == 0 && self.tree.skips;
        let Range { start: mut offset, end } =
            if is_whole { 0..self.tree.input.as_ref().len() } else { self.span() };
        iter::from_fn(move || {
            let until = children.peek().map_or(end, |child| child.span().start);
            if let Some(leaf) = self.tree.leaf(core::mem::replace(&mut offset, until)..until) {
                return Some(Piece::Leaf(leaf));
            }
            let child = children.next()?;
            offset = child.span().end;
            Some(Piece::Node(child))
        })
    }
}

impl<T: ?Sized> Clone for Tree<'_, T> {
    fn clone(&self) -> Self {
        let (nodes, names, weights) =
            (self.nodes.clone(), self.names.clone(), self.weights.clone());
        Self { nodes, names, weights, ..*self }
    }
}

impl<T: ?Sized> Clone for Node<'_, '_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for Node<'_, '_, T> {}

/// Prints the rule, the span, and the weight if it is below 1.
impl<T: Spelling + ?Sized> fmt::Debug for Node<'_, '_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?}", self.rule(), self.span())?;
        if self.weight() < 1.0 { write!(f, " @ {}", self.weight()) } else { Ok(()) }
    }
}

impl<T: Spelling + ?Sized> fmt::Display for Tree<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// Beyond this, a number stands for the indentation, so that the output stays linear.
        const DEEPEST: usize = 64;
        for (depth, piece) in self.walk() {
            write!(f, "{:1$}", "", 2 * depth.min(DEEPEST))?;
            if depth > DEEPEST {
                write!(f, "[{depth}] ")?;
            }
            match piece {
                Piece::Node(node) => writeln!(f, "{node:?}")?,
                Piece::Leaf(span) => match self.kind {
                    InputKind::Tokens => writeln!(f, "{span:?}")?,
                    InputKind::Bytes => {
                        writeln!(f, "b\"{}\"", self.input.as_ref()[span].escape_ascii())?
                    }
                    InputKind::Str | InputKind::Words => {
                        writeln!(f, "{}", Quoted(self.input[span].as_str().unwrap_or_default()))?;
                    }
                },
            }
        }
        Ok(())
    }
}

impl<T: Spelling + ?Sized> fmt::Debug for Tree<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
