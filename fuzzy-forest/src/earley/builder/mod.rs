//! Builds the binarized shared packed parse forest from the record of a pass, from the root down.
//!
//! Each recorded item is a node for a prefix, and each recorded completion is a node for a rule. A
//! node gets its edges only once the root is known to reach it.
//!
//! The prefix `X Y` derives `i..k` once for each column `j` at which `X` derives `i..j` and `Y`
//! derives `j..k`. The items with one origin and state are numbered in the order of their ends, and
//! the completions with one end and rule in the order of their origins. So those columns are the
//! intersection of two sorted lists, and a stretch of that intersection is one [`EdgeRun`].

mod chains;
mod empty;
mod spans;

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_ir::RuleId;
use fuzzy_runtime::{ErrorKind, IdVec, Meter, Symbols};

use self::spans::SpanIndex;
use super::pass::Parser;
use super::record::{ForestRecord, RecordedCompletion, RuleSpan};
use super::tables::EarleyTables;
use super::trie::{Ending, EndingId, StepKind, TrieState, TrieStateId};
use crate::cost::charge;
use crate::forest::graph::{Edge, EdgeRun, ForestGraph, Node, NodeId, UsedAlternative, UsedId};
use crate::ids::{ColumnId, IdRange};
use crate::sort::counting_sort;

/// A forest under construction. The nodes of the recorded items come first, then those of the
/// recorded completions, and then those that the pass skipped, which are added when needed.
pub(super) struct ForestBuilder<'a> {
    tables: &'a EarleyTables,
    parser: &'a mut Parser,
    symbols: Symbols<'a>,
    graph: ForestGraph,
    /// The state of each node of an item.
    item_states: IdVec<NodeId, TrieStateId>,
    /// Finds the node of an item by its origin, its state and its end.
    item_nodes: SpanIndex<TrieStateId>,
    /// For each node of a completion, in order, the positions of its entries in `completions`.
    completion_groups: Vec<Range<usize>>,
    /// Finds the node of a completion by its end, its rule and its origin.
    completion_nodes: SpanIndex<RuleId>,
    completions: Vec<RecordedCompletion>,
    /// The alternatives that `completions` refer to.
    endings: Vec<EndingId>,
    /// The nodes of the rules that are empty in a column.
    empty_nodes: BTreeMap<(ColumnId, RuleId), NodeId>,
    /// The keys of the `empty_nodes` that have no edges yet.
    pending_empties: Vec<(ColumnId, RuleId)>,
    /// The id in the forest of each alternative, or `NONE` until an edge uses it.
    used_ids: IdVec<EndingId, UsedId>,
    /// Whether the root is known to reach each node of a recorded item or completion.
    reached: IdVec<NodeId, bool>,
    /// The reached nodes that have no edges yet.
    pending: Vec<NodeId>,
    /// The steps that have not been charged to the meter yet.
    steps: u64,
}

impl<'a> ForestBuilder<'a> {
    /// Numbers and indexes the nodes of `record`, which the last pass of `parser` has filled.
    pub fn new(
        tables: &'a EarleyTables,
        parser: &'a mut Parser,
        record: ForestRecord,
        symbols: Symbols<'a>,
    ) -> Self {
        let ForestRecord { items, mut completions, endings, .. } = record;
        let mut graph = ForestGraph::new(tables.flat.algebra, parser.chart.offsets.clone());
        let columns = graph.offsets.len();

        // The items were recorded in the order of their ends, which these stable sorts keep.
        let items = counting_sort(items, tables.states.len(), |item| item.state);
        let items = counting_sort(items, columns, |item| item.origin);
        graph.nodes = items.iter().map(|item| Node::new(item.origin, item.end)).collect();
        let item_states = items.iter().map(|item| item.state).collect();
        let spans = items.into_iter().map(|item| (item.origin, item.state, item.end));
        let item_nodes = SpanIndex::new(NodeId(0), columns, spans);

        for column in completions.chunk_by_mut(|a, b| a.span.end == b.span.end) {
            column.sort_unstable_by_key(|completion| (completion.span, completion.transitive));
        }
        let first_completion = graph.nodes.next_id();
        let mut completion_groups: Vec<Range<usize>> = Vec::new();
        for same in completions.chunk_by(|a, b| a.span == b.span) {
            let first = completion_groups.last().map_or(0, |last| last.end);
            completion_groups.push(first..first + same.len());
            graph.nodes.push(Node::new(same[0].span.origin, same[0].span.end));
        }
        let spans = completion_groups.iter().map(|group| {
            let RuleSpan { end, rule, origin } = completions[group.start].span;
            (end, rule, origin)
        });
        let completion_nodes = SpanIndex::new(first_completion, columns, spans);

        Self {
            tables,
            parser,
            symbols,
            item_states,
            item_nodes,
            completion_groups,
            completion_nodes,
            completions,
            endings,
            empty_nodes: BTreeMap::new(),
            pending_empties: Vec::new(),
            used_ids: IdVec::filled(tables.endings.len(), UsedId::NONE),
            reached: IdVec::filled(graph.nodes.len(), false),
            pending: Vec::new(),
            steps: 0,
            graph,
        }
    }

    /// Gives edges to all the nodes that the root reaches.
    pub fn build(mut self, meter: &mut Meter) -> Result<ForestGraph, ErrorKind> {
        let root = match self.parser.chart.last_column() {
            ColumnId::FIRST => self.empty_node(self.parser.start, ColumnId::FIRST),
            last => self.completion_node(self.parser.start, ColumnId::FIRST, last),
        };
        self.graph.root = root.expect("the pass derived the input");
        self.reach(self.graph.root, 1);
        // The builder's own tables take about 9 bytes for each recorded node.
        let fixed_bytes =
            self.parser.chart.bytes() + self.reached.len() * 9 + size_of_val(&*self.endings);
        loop {
            if let Some(node) = self.pending.pop() {
                match self.item_states.get(node) {
                    Some(&state) => {
                        self.define(node, |this| this.add_edges(UsedId::NONE, state, node));
                    }
                    None => self.define_completion(node),
                }
            } else if let Some((column, rule)) = self.pending_empties.pop() {
                self.define_empty(rule, column);
            } else {
                break;
            }
            let bytes = size_of_val(&*self.graph.nodes) + size_of_val(&*self.graph.runs);
            charge(meter, core::mem::take(&mut self.steps), fixed_bytes + bytes)?;
        }
        // The builder's memory is freed before sorting takes more.
        let mut graph = core::mem::take(&mut self.graph);
        drop(self);
        graph.sort_topologically();
        Ok(graph)
    }

    /// Gives `node` the edges that `add_edges` adds, and reaches their children.
    fn define(&mut self, node: NodeId, add_edges: impl FnOnce(&mut Self)) {
        let first = self.graph.runs.next_id();
        add_edges(self);
        let runs = first..self.graph.runs.next_id();
        self.graph.nodes[node].runs = runs.clone();
        for run in runs.ids() {
            let EdgeRun { first, length } = self.graph.runs[run];
            self.reach(first.left, length);
            self.reach(first.right, length);
            self.steps += 4;
        }
    }

    /// Queues those of the `count` nodes from `first` on that are reached for the first time.
    /// Sentinels are ignored, and so are unrecorded nodes, which get their edges in other ways.
    #[inline]
    fn reach(&mut self, first: NodeId, count: u32) {
        let reached: &mut [bool] = &mut self.reached;
        let Some(rest) = reached.get_mut(first.index()..) else { return };
        let Some(reached) = rest.get_mut(..count as usize) else { return };
        // In a dense forest nearly all are reached already, and this test is the quicker loop.
        if reached.contains(&false) {
            for (offset, reached) in reached.iter_mut().enumerate() {
                if !core::mem::replace(reached, true) {
                    self.pending.push(NodeId::new(first.index() + offset));
                }
            }
        }
    }

    fn add_edge(&mut self, used: UsedId, left: NodeId, right: NodeId) {
        self.graph.runs.push(EdgeRun::single(Edge { used, left, right }));
    }

    /// The id in the forest of an alternative, which is added if it is new there.
    fn used_id(&mut self, ending: EndingId) -> UsedId {
        let id = &mut self.used_ids[ending];
        if *id == UsedId::NONE {
            let Ending { rule, position, penalty, .. } = self.tables.endings[ending];
            let written = self.tables.alternative(ending);
            let (mark, weight) = (written.mark, written.weight);
            *id = self.graph.used.push(UsedAlternative { rule, position, mark, weight, penalty });
        }
        *id
    }

    /// The node of `rule`, if it was completed over this span.
    fn completion_node(&self, rule: RuleId, start: ColumnId, end: ColumnId) -> Option<NodeId> {
        self.completion_nodes.list(end, rule).find(start)
    }

    /// The node of the prefix `state`, if it derives this span. The empty prefix needs no node, and
    /// gives `NodeId::NONE`.
    fn prefix_node(&self, state: TrieStateId, start: ColumnId, end: ColumnId) -> Option<NodeId> {
        if self.tables.states[state].is_root() {
            (start == end).then_some(NodeId::NONE)
        } else {
            self.item_nodes.list(start, state).find(end)
        }
    }

    /// Adds an edge for each way in which the prefix `state` derives the span of `node`.
    fn add_edges(&mut self, used: UsedId, state: TrieStateId, node: NodeId) {
        let Node { start, end, .. } = self.graph.nodes[node];
        let TrieState { kind, parent, .. } = self.tables.states[state];
        match kind {
            StepKind::Symbol | StepKind::Class => {
                if let Some(left) = self.prefix_node(parent, start, end.previous()) {
                    self.add_edge(used, left, NodeId::TERMINAL);
                }
            }
            StepKind::Ahead => {
                if let Some(left) = self.prefix_node(parent, start, end) {
                    self.add_edge(used, left, NodeId::NONE);
                }
            }
            StepKind::Nullable | StepKind::Rule => {
                let rule = self.tables.callee(state);
                self.add_splits(used, parent, rule, start..end);
                if kind == StepKind::Nullable
                    && let Some(left) = self.prefix_node(parent, start, end)
                    && let Some(right) = self.empty_node(rule, end)
                {
                    self.add_edge(used, left, right);
                }
            }
        }
    }

    /// Adds an edge for each way to split `span` into `prefix` and a completion of `rule`.
    fn add_splits(
        &mut self,
        used: UsedId,
        prefix: TrieStateId,
        rule: RuleId,
        span: Range<ColumnId>,
    ) {
        if self.tables.states[prefix].is_root() {
            if let Some(right) = self.completion_node(rule, span.start, span.end) {
                self.add_edge(used, NodeId::NONE, right);
            }
            return;
        }
        let lefts = self.item_nodes.list(span.start, prefix);
        let rights = self.completion_nodes.list(span.end, rule);
        lefts.intersect(rights, |left, right, length| {
            self.graph.runs.push(EdgeRun { first: Edge { used, left, right }, length });
        });
    }
}
