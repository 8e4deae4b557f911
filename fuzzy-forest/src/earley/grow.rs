//! Grows the shared forest from the record of a pass, from the root down.
//!
//! The prefixes with one state and origin are numbered by their ends, and the completions with one
//! rule and end by their origins. A node's edges are where two such lists meet.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use core::borrow::Borrow;
use core::ops::Range;

use fuzzy_ir::{Failure, Item, Query};
use fuzzy_runtime::{ErrorKind, Symbols};

use super::index::{Index, shared};
use super::record::{Ended, Record};
use super::tables::{EarleyTables, Step};
use super::{Earley, Goal, Join, NEVER, NONE, Search, charge};
use crate::forest::graph::{Edge, ForestGraph, Node, Run, Used, sorted};

/// A method that finds all derivations.
pub trait ForestEngine: Send {
    /// The shared forest, whatever the bound and the beam. It fails as `Engine::derive` does.
    fn build_forest(&mut self, query: &mut Query<'_>) -> Result<ForestGraph, Failure>;

    /// As `Engine::read_words`.
    fn read_words(&mut self, _text: &str) {}
}

impl<T: Borrow<EarleyTables> + Send> ForestEngine for Earley<T> {
    fn build_forest(&mut self, query: &mut Query<'_>) -> Result<ForestGraph, Failure> {
        let (tables, search) = (self.tables.borrow(), &mut self.search);
        let mut record = Record::new(tables);
        search.price(tables, Join::Sum, u64::MAX);
        search.run(tables, query, NEVER, Goal::Forest(&mut record))?;
        search.chart.shed();
        let graph = Grower::new(tables, search, record, query.symbols).finish(query);
        graph.map_err(|kind| Failure::at(query.symbols.end(), kind))
    }
}

struct Grower<'a> {
    tables: &'a EarleyTables,
    search: &'a mut Search,
    symbols: Symbols<'a>,
    graph: ForestGraph,
    /// The first nodes are the prefixes; these are their states.
    states: Vec<u32>,
    prefixes: Index,
    /// The next nodes are the completions; these are their parts of `ended`.
    groups: Vec<Range<usize>>,
    completions: Index,
    ended: Vec<Ended>,
    endings: Vec<u32>,
    /// The nodes of empty rules, by rule and column.
    empties: BTreeMap<(u32, u32), u32>,
    /// Those of them that have no edges yet.
    open_empties: Vec<(u32, u32)>,
    /// The place of each ending among the used alternatives.
    places: Vec<u32>,
    /// Whether each prefix and completion is in use.
    seen: Vec<bool>,
    open: Vec<u32>,
    steps: usize,
}

impl<'a> Grower<'a> {
    fn new(
        tables: &'a EarleyTables,
        search: &'a mut Search,
        record: Record,
        symbols: Symbols<'a>,
    ) -> Self {
        let Record { prefixes, mut ended, endings, .. } = record;
        let offsets = search.chart.offsets.clone();
        let columns = offsets.len();
        let prefixes = sorted(prefixes, tables.states.len(), |prefix| prefix[1]);
        let prefixes = sorted(prefixes, columns, |prefix| prefix[0]);
        let mut nodes: Vec<_> = prefixes.iter().map(|p| Node::new(p[0], p[2])).collect();
        for column in ended.chunk_by_mut(|a, b| a.key[0] == b.key[0]) {
            column.sort_unstable_by_key(|ended| (ended.key, ended.link));
        }
        let mut groups: Vec<Range<usize>> = Vec::new();
        for same in ended.chunk_by(|a, b| a.key == b.key) {
            let first = groups.last().map_or(0, |last| last.end);
            groups.push(first..first + same.len());
            nodes.push(Node::new(same[0].key[2], same[0].key[0]));
        }
        Self {
            tables,
            search,
            symbols,
            states: prefixes.iter().map(|prefix| prefix[1]).collect(),
            prefixes: Index::new(columns, prefixes.into_iter()),
            completions: Index::new(columns, groups.iter().map(|group| ended[group.start].key)),
            groups,
            ended,
            endings,
            empties: BTreeMap::new(),
            open_empties: Vec::new(),
            places: vec![NONE; tables.endings.len()],
            seen: vec![false; nodes.len()],
            open: Vec::new(),
            steps: 0,
            graph: ForestGraph {
                algebra: tables.flat.algebra,
                offsets,
                nodes,
                ..ForestGraph::default()
            },
        }
    }

    fn finish(mut self, query: &mut Query<'_>) -> Result<ForestGraph, ErrorKind> {
        let (start, last) = (self.search.start, self.graph.offsets.len() as u32 - 1);
        let root = if last == 0 { self.empty(start, 0) } else { self.completion(start, 0, last) };
        self.graph.root = root.expect("the pass derived the input");
        self.mark(self.graph.root, 1);
        let fixed = self.search.chart.bytes() + self.seen.len() * 9 + self.endings.len() * 4;
        loop {
            if let Some(node) = self.open.pop() {
                match self.states.get(node as usize) {
                    Some(&state) => self.define(node, |this| this.add_edges(NONE, state, node)),
                    None => self.define_completion(node),
                }
            } else if let Some((rule, column)) = self.open_empties.pop() {
                self.define_empty(rule, column);
            } else {
                break;
            }
            let bytes = size_of_val(&self.graph.nodes[..]) + size_of_val(&self.graph.runs[..]);
            charge(&mut query.meter, core::mem::take(&mut self.steps), fixed + bytes)?;
        }
        let mut graph = core::mem::take(&mut self.graph);
        drop(self);
        graph.sort();
        Ok(graph)
    }

    fn add_node(&mut self, start: u32, end: u32) -> u32 {
        self.graph.nodes.push(Node::new(start, end));
        self.graph.nodes.len() as u32 - 1
    }

    /// Gives `node` the runs that `add` adds.
    fn define(&mut self, node: u32, add: impl FnOnce(&mut Self)) {
        let first = self.graph.runs.len();
        add(self);
        self.graph.nodes[node as usize].runs = first as u32..self.graph.runs.len() as u32;
        for index in first..self.graph.runs.len() {
            let Run { first, length } = self.graph.runs[index];
            self.mark(first.left, length);
            self.mark(first.right, length);
            self.steps += 4;
        }
    }

    /// Notes that so many nodes from `first` on are in use.
    #[inline]
    fn mark(&mut self, first: u32, length: u32) {
        let nodes = self.seen.get_mut(first as usize..).and_then(|s| s.get_mut(..length as usize));
        let unseen = nodes.filter(|nodes| nodes.contains(&false));
        for (offset, seen) in unseen.into_iter().flatten().enumerate() {
            if !core::mem::replace(seen, true) {
                self.open.push(first + offset as u32);
            }
        }
    }

    fn add_edge(&mut self, used: u32, left: u32, right: u32) {
        self.graph.runs.push(Run { first: Edge { used, left, right }, length: 1 });
    }

    fn used(&mut self, ending: u32) -> u32 {
        let place = &mut self.places[ending as usize];
        if *place == NONE {
            *place = self.graph.used.len() as u32;
            let (found, written) =
                (self.tables.endings[ending as usize], self.tables.alternative(ending));
            let (rule, index, penalty) = (found.rule, found.index, found.penalty);
            self.graph.used.push(Used {
                rule,
                index,
                mark: written.mark,
                weight: written.weight,
                penalty,
            });
        }
        *place
    }

    fn completion(&self, rule: u32, start: u32, end: u32) -> Option<u32> {
        let found = self.completions.find(self.completions.list(end, rule), start);
        found.map(|number| number + self.states.len() as u32)
    }

    /// The node of a prefix, if it derives the span; `NONE` if it has no items.
    fn prefix(&self, state: u32, start: u32, end: u32) -> Option<u32> {
        match self.tables.state(state).depth {
            0 => (start == end).then_some(NONE),
            _ => self.prefixes.find(self.prefixes.list(start, state), end),
        }
    }

    /// Adds the ways in which `state` derives the span of `node`.
    fn add_edges(&mut self, used: u32, state: u32, node: u32) {
        let Node { start, end, .. } = self.graph.nodes[node as usize];
        let (step, parent) = (self.tables.state(state).step, self.tables.state(state).parent);
        let key = self.tables.key(state);
        let (stop, right) = match step {
            Step::Symbol | Step::Class => (end - 1, Edge::TERMINAL),
            _ => (end, NONE),
        };
        if step >= Step::Nullable {
            self.add_splits(used, parent, key, start..end);
        }
        if step != Step::Rule
            && let Some(left) = self.prefix(parent, start, stop)
            && let Some(right) =
                if step == Step::Nullable { self.empty(key, end) } else { Some(right) }
        {
            self.add_edge(used, left, right);
        }
    }

    /// Adds the ways to split a span into the prefix `parent` and some symbols of `rule`.
    fn add_splits(&mut self, used: u32, parent: u32, rule: u32, Range { start, end }: Range<u32>) {
        if self.tables.state(parent).depth == 0 {
            if let Some(right) = self.completion(rule, start, end) {
                self.add_edge(used, NONE, right);
            }
            return;
        }
        let (lefts, rights) = (self.prefixes.list(start, parent), self.completions.list(end, rule));
        let (left, right) = (lefts.start, rights.start + self.states.len());
        let runs = &mut self.graph.runs;
        shared(&self.prefixes.positions[lefts], &self.completions.positions[rights], |x, y, n| {
            let first = Edge { used, left: (left + x) as u32, right: (right + y) as u32 };
            runs.push(Run { first, length: n as u32 });
        });
    }

    /// Defines a completion, and with it all those that leaps to it passed over.
    fn define_completion(&mut self, node: u32) {
        /// A completion on a chain: its record, and the links that lead to it from below.
        struct Stop(u32, Option<usize>, Vec<(u32, u32)>);
        let end = self.graph.nodes[node as usize].end;
        let mut stops = BTreeMap::from([(NONE, Stop(node, None, Vec::new()))]);
        for ended in self.groups[node as usize - self.states.len()].clone() {
            let (mut link, mut below) = (self.ended[ended].link, None);
            loop {
                let is_new = !stops.contains_key(&link);
                let stop = stops.entry(link).or_insert_with(|| {
                    let start = self.search.chart.links[link as usize].column;
                    Stop(self.add_node(start, end), None, Vec::new())
                });
                match below {
                    Some(below) => stop.2.push(below),
                    None => stop.1 = Some(ended),
                }
                if !is_new {
                    break;
                }
                let links = &self.search.chart.links;
                let up = links[link as usize].up;
                below = Some((link, stop.0));
                link = if links[up as usize].up == NONE { NONE } else { up };
            }
        }
        for Stop(node, ended, below) in stops.into_values() {
            self.define(node, |this| {
                for index in ended.map_or(0..0, |ended| this.ended[ended].endings.clone()) {
                    let ending = this.endings[index as usize];
                    let used = this.used(ending);
                    this.add_edges(used, this.tables.endings[ending as usize].state, node);
                }
                for (link, right) in below {
                    let link = this.search.chart.links[link as usize];
                    let state = this.tables.state(link.waiter.target);
                    let left = this.prefix(state.parent, link.origin, link.column);
                    let used = this.used(state.endings().start);
                    this.add_edge(used, left.expect("a waiter is recorded"), right);
                }
            });
        }
    }

    fn symbol(&self, column: u32) -> u32 {
        self.symbols.at(self.graph.offsets[column as usize]).0
    }

    fn can_be_empty(&mut self, rule: u32, column: u32) -> bool {
        let symbol = self.symbol(column);
        let ahead = self.search.sights.of(self.tables, symbol).ahead;
        self.search.costs.empties[ahead][rule as usize].0 != NEVER
    }

    /// The node of `rule` over no symbols, if it has one in `column`.
    fn empty(&mut self, rule: u32, column: u32) -> Option<u32> {
        if !self.empties.contains_key(&(column, rule)) && self.can_be_empty(rule, column) {
            let node = self.add_node(column, column);
            self.empties.insert((column, rule), node);
            self.open_empties.push((rule, column));
        }
        self.empties.get(&(column, rule)).copied()
    }

    fn define_empty(&mut self, rule: u32, column: u32) {
        let (tables, mut edges) = (self.tables, Vec::new());
        let all = tables.state(rule).all_endings();
        let first = tables.nullable.partition_point(|&ending| ending < all.start);
        for &ending in tables.nullable[first..].iter().take_while(|&ending| all.contains(ending)) {
            let items = &tables.alternative(ending).items;
            self.steps += 8 * items.len();
            let holds = items.iter().all(|item| match *item {
                Item::Rule(rule) => self.can_be_empty(rule.0, column),
                Item::Ahead(class) | Item::Symbol(class, _) => {
                    tables.flat[class].contains(self.symbol(column))
                }
            });
            if !holds {
                continue;
            }
            let (mut left, mut right) = (NONE, NONE);
            for item in items {
                let Item::Rule(rule) = item else { continue };
                if right != NONE {
                    let prefix = self.add_node(column, column);
                    self.define(prefix, |this| this.add_edge(NONE, left, right));
                    left = prefix;
                }
                right = self.empty(rule.0, column).unwrap_or(NONE);
            }
            edges.push(Run { first: Edge { used: self.used(ending), left, right }, length: 1 });
        }
        self.define(self.empties[&(column, rule)], |this| this.graph.runs.extend(edges));
    }
}
