//! Turns a graph of jumps into loops and labelled blocks, since Rust has no `goto`.
//!
//! This is control-flow structuring, as compilers to WebAssembly do it. Each strongly connected
//! component becomes a loop, and is structured in turn without the jumps back to its header.
//!
//! A `match` on a state variable would cost an indirect branch for each symbol. Here only an
//! irreducible loop, which has several entries, gets a variable. Its header is then a *switch* on
//! that variable.

use fuzzy_ir::components;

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

/// The control-flow graph of one function, as the jumps of each node. Arranging it appends a node
/// for each switch, whose jumps are its cases.
pub(super) struct Flow {
    pub jumps: Vec<Vec<Jump>>,
}

/// How deep loops may nest. The nodes that would lie deeper share one loop with a switch.
const DEEPEST: usize = 12;

impl Flow {
    /// Orders the nodes that `entry` reaches, so that every jump goes forward or to a header.
    ///
    /// If `flat`, all jumps go through one switch, so that nothing nests.
    pub fn arrange(&mut self, entry: usize, flat: bool) -> Vec<Unit> {
        let nodes: Vec<usize> = (0..self.jumps.len()).collect();
        let depth = if flat { DEEPEST } else { 0 };
        self.units(&nodes, entry, depth)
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
        let mut parts = self.parts(nodes, &[header], header, true);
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
            let outside = around.iter().filter(|node| !within(node));
            let mut entries: Vec<usize> = outside
                .flat_map(|&node| &self.jumps[node])
                .map(|jump| jump.to)
                .filter(within)
                .collect();
            entries.sort_unstable();
            entries.dedup();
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
            units.push(Unit::Loop(self.units(&part, head, depth + 1)));
        }
        units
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
