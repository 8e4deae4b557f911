//! Turns a graph of jumps into loops and labelled blocks, since Rust has no `goto`.
//!
//! This is control-flow structuring, as compilers to WebAssembly do it. Each strongly connected
//! component becomes a loop, and is structured in turn without the jumps back to its header.
//!
//! A `match` on a state variable would cost an indirect branch for each symbol. Here only an
//! irreducible loop, which has several entries, gets a variable. Its header is then a *switch* on
//! that variable. If the ways from the other entries to the main one are short, they are copied
//! out of the loop instead, which is node splitting.

use fuzzy_ir::components;

use crate::hash::{Map, Set};

/// A jump.
#[derive(Clone, Debug)]
pub(super) struct Jump {
    pub to: usize,
    /// Whether it makes a mistake, and so is seldom taken.
    pub rare: bool,
    /// The switches that it sets on its way, each with its case.
    pub sets: Vec<(usize, usize)>,
}

impl Jump {
    pub fn new(to: usize, rare: bool) -> Self {
        Self { to, rare, sets: Vec::new() }
    }
}

/// Code that is entered at one place.
#[derive(Debug)]
pub(super) enum Unit {
    Node(usize),
    /// Its first unit is the header, which the jumps back lead to.
    Loop(Vec<Unit>),
}

impl Unit {
    pub fn head(&self) -> usize {
        match self {
            Self::Node(node) => *node,
            Self::Loop(units) => units[0].head(),
        }
    }

    pub fn nodes(&self) -> Vec<usize> {
        match self {
            Self::Node(node) => vec![*node],
            Self::Loop(units) => units.iter().flat_map(Self::nodes).collect(),
        }
    }
}

/// The jumps to a unit from those before it.
#[derive(Clone, Copy, Default)]
pub(super) struct Arrivals {
    pub count: usize,
    /// The position of the latest unit that all ways to it pass through.
    pub dominator: usize,
}

/// The control-flow graph of one function, as the jumps of each node. Arranging it appends a node
/// for each switch, whose jumps are its cases, and for each copy.
#[derive(Clone)]
pub(super) struct Flow {
    pub jumps: Vec<Vec<Jump>>,
    /// How much code each of the given nodes has.
    sizes: Vec<usize>,
    /// The given node that each copy stands for.
    originals: Map<usize, usize>,
    /// How much more code the copies may have.
    room: usize,
}

/// The most code that is copied to save one switch.
const MOST_COPIED: usize = 150;

/// How deep loops may nest. The nodes that would lie deeper share one loop with a switch.
const DEEPEST: usize = 12;

impl Flow {
    pub fn new(jumps: Vec<Vec<Jump>>, sizes: Vec<usize>) -> Self {
        let room = MOST_COPIED + sizes.iter().sum::<usize>() / 32;
        Self { jumps, sizes, originals: Map::default(), room }
    }

    /// The node that `node` is a copy of, or else itself.
    pub fn original(&self, node: usize) -> usize {
        self.originals.get(&node).copied().unwrap_or(node)
    }

    /// Orders the nodes that `entry` reaches, so that every jump goes forward or to a header.
    ///
    /// If `flat`, all jumps go through one switch, so that nothing nests.
    pub fn arrange(&mut self, entry: usize, flat: bool) -> Vec<Unit> {
        let nodes: Vec<usize> = (0..self.jumps.len()).collect();
        let depth = if flat { DEEPEST } else { 0 };
        self.units(&nodes, entry, depth)
    }

    /// The arrivals at each of `units`, which are in topological order.
    pub fn dominators(&self, units: &[Unit]) -> Vec<Arrivals> {
        let positions = Map::from_iter(units.iter().map(Unit::head).zip(0_usize..));
        let mut arrivals = vec![Arrivals::default(); units.len()];
        for (from, unit) in units.iter().enumerate() {
            let jumps = unit.nodes().into_iter().flat_map(|node| &self.jumps[node]);
            for &to in jumps.filter_map(|jump| positions.get(&jump.to)).filter(|&&to| to > from) {
                let Arrivals { count, dominator } = arrivals[to];
                let (mut a, mut b) = (from, if count == 0 { from } else { dominator });
                while a != b {
                    (a, b) = (a.min(b), arrivals[a.max(b)].dominator);
                }
                arrivals[to] = Arrivals { count: count + 1, dominator: a };
            }
        }
        arrivals
    }

    /// The strongly connected components of `nodes`, in topological order. The jumps to `header`
    /// are ignored, and so are the rare ones unless `rare` is set.
    fn parts(
        &self,
        nodes: &[usize],
        roots: &[usize],
        header: usize,
        rare: bool,
    ) -> Vec<Vec<usize>> {
        let mut inside = vec![false; self.jumps.len()];
        nodes.iter().for_each(|&node| inside[node] = node != header);
        let onward = |node: usize| {
            self.jumps[node]
                .iter()
                .rev()
                .filter(move |jump| rare || !jump.rare)
                .map(|jump| jump.to)
                .filter(|&to| inside[to])
        };
        let mut parts = components(self.jumps.len(), roots.iter().copied(), onward);
        parts.reverse();
        parts
    }

    fn units(&mut self, nodes: &[usize], header: usize, depth: usize) -> Vec<Unit> {
        let (mut parts, mut nodes) = (self.parts(nodes, &[header], header, true), nodes.to_vec());
        let known = nodes.len();
        for part in parts.iter().filter(|part| part.len() > 1 && depth < DEEPEST) {
            self.split(&mut nodes, part);
        }
        if nodes.len() > known {
            parts = self.parts(&nodes, &[header], header, true);
        }
        let nodes = &nodes[..];
        if depth >= DEEPEST && parts.len() > 1 {
            let rest = parts.split_off(1).concat();
            let switch = self.switch(nodes, &rest, &rest, &rest);
            let cases = std::iter::once(switch).chain(rest).map(Unit::Node);
            return vec![Unit::Node(header), Unit::Loop(cases.collect())];
        }
        let (mut units, mut around) = (Vec::new(), nodes.to_vec());
        for mut part in parts {
            if part.len() == 1
                && (part[0] == header || self.jumps[part[0]].iter().all(|jump| jump.to != part[0]))
            {
                units.push(Unit::Node(part[0]));
                continue;
            }
            part.sort_unstable();
            let within = |node: &usize| part.binary_search(node).is_ok();
            let mut entries = self.entries(&around, &part);
            let mut head = entries[0];
            if entries.len() > 1 {
                // Mistakes tangle a loop the most, so their jumps all go through its switch.
                let inner = part.iter().flat_map(|&node| &self.jumps[node]);
                entries.extend(inner.filter(|jump| jump.rare).map(|jump| jump.to).filter(within));
                entries.sort_unstable();
                entries.dedup();
                let pivot = self.pivot(&part);
                entries.retain(|&entry| entry != pivot);
                entries.insert(0, pivot);
                head = self.switch(&around, &part, &entries, &[pivot]);
                part.push(head);
                around.push(head);
            }
            let known = self.jumps.len();
            units.push(Unit::Loop(self.units(&part, head, depth + 1)));
            // The copies that were made within the loop may jump out of it, to a later one.
            around.extend(known..self.jumps.len());
        }
        units
    }

    /// The nodes of `part` that the other `nodes` jump to, in order.
    fn entries(&self, nodes: &[usize], part: &[usize]) -> Vec<usize> {
        let inside = Set::from_iter(part);
        let outside = nodes.iter().filter(|node| !inside.contains(node));
        let targets = outside.flat_map(|&node| &self.jumps[node]).map(|jump| jump.to);
        let mut entries: Vec<usize> = targets.filter(|to| inside.contains(to)).collect();
        entries.sort_unstable();
        entries.dedup();
        entries
    }

    /// Leaves the loop `part` with one entry, if that takes few copies. Those are added to `nodes`.
    fn split(&mut self, nodes: &mut Vec<usize>, part: &[usize]) {
        let entries = self.entries(nodes, part);
        if entries.len() < 2 {
            return;
        }
        let size = |node: &usize| self.sizes[self.original(*node)];
        let copied = |&main: &usize| {
            let others = Vec::from_iter(entries.iter().copied().filter(|&entry| entry != main));
            let copied = self.parts(part, &others, main, true).concat();
            (copied.iter().map(size).sum::<usize>(), copied)
        };
        let mains = entries.iter().copied().take(6).chain([self.pivot(part)]);
        let best = Vec::from_iter(mains).iter().map(copied).min();
        let Some((size, copied)) = best.filter(|best| best.0 <= MOST_COPIED.min(self.room)) else {
            return;
        };
        self.room -= size;
        let copy_of = Map::from_iter(copied.iter().copied().zip(self.jumps.len()..));
        for &node in &copied {
            nodes.push(self.jumps.len());
            self.originals.insert(self.jumps.len(), self.original(node));
            self.jumps.push(self.jumps[node].clone());
        }
        let inside = Set::from_iter(part);
        for &node in nodes.iter().filter(|node| !inside.contains(node)) {
            for jump in &mut self.jumps[node] {
                jump.to = copy_of.get(&jump.to).copied().unwrap_or(jump.to);
            }
        }
    }

    /// Chooses the main entry of a loop. Of the nodes that most jumps lead to, it is the one whose
    /// removal leaves the fewest nodes on cycles.
    fn pivot(&self, part: &[usize]) -> usize {
        let mut arrivals = vec![0; self.jumps.len()];
        part.iter()
            .flat_map(|&node| &self.jumps[node])
            .filter(|jump| !jump.rare)
            .for_each(|jump| arrivals[jump.to] += 1);
        let mut candidates = part.to_vec();
        candidates.sort_by_key(|&node| std::cmp::Reverse(arrivals[node]));
        let looping = |&node: &usize| {
            self.parts(part, part, node, false).iter().map(|part| part.len() - 1).sum::<usize>()
        };
        candidates.into_iter().take(6).min_by_key(looping).unwrap_or(part[0])
    }

    /// Adds a switch over `cases`. The jumps of `nodes` into `part` go through it: all those from
    /// outside the part, and from inside those that are rare or lead to one of `returning`.
    fn switch(
        &mut self,
        nodes: &[usize],
        part: &[usize],
        cases: &[usize],
        returning: &[usize],
    ) -> usize {
        let switch = self.jumps.len();
        let (mut case_of, mut inside, mut returns) =
            (vec![None; switch], vec![false; switch], vec![false; switch]);
        cases.iter().enumerate().for_each(|(case, &node)| case_of[node] = Some(case));
        part.iter().for_each(|&node| inside[node] = true);
        returning.iter().for_each(|&node| returns[node] = true);
        for &node in nodes {
            for jump in &mut self.jumps[node] {
                if let Some(case) =
                    case_of[jump.to].filter(|_| !inside[node] || returns[jump.to] || jump.rare)
                {
                    jump.sets.push((switch, case));
                    jump.to = switch;
                }
            }
        }
        self.jumps.push(cases.iter().map(|&to| Jump::new(to, false)).collect());
        switch
    }
}
