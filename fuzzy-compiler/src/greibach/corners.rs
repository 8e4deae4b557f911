//! The left-corner construction, and the removal of empty edges, which leave Greibach rules.
//!
//! A call of a goal reads the first symbol of one of the goal's left corners, and runs in a copy of
//! that corner's automaton. When a corner ends, the copy climbs into any procedure that starts by
//! calling it. So a nonterminal is a pair: the goal, and a state of one of its left corners.

use fuzzy_ir::{Audience, Event, Events, LabelId, RuleId};
use fuzzy_runtime::Penalty;

use super::dominance::{Effect, prune};
use super::network::Network;
use super::{End, Greibach, MOST_NODES, MOST_RULES, Nonterminal, Rule, TooLarge};
use crate::alphabet::SetId;
use crate::automaton::{Edge, NodeId, Reach, Step};
use crate::hash::{Interner, Map};

/// A way to read one symbol.
#[derive(Clone, Copy)]
struct Read {
    class: SetId,
    penalty: Penalty,
    before: Events,
    after: Events,
    label: LabelId,
    origin: RuleId,
    to: NodeId,
    /// Whether it only looks at the symbol.
    skips: bool,
}

impl Read {
    fn skip(class: SetId, penalty: Penalty, [before, after]: [Events; 2], to: NodeId) -> Self {
        Self {
            class,
            penalty,
            before,
            after,
            label: LabelId(0),
            origin: RuleId(0),
            to,
            skips: true,
        }
    }

    fn effect(self, resume: Option<NodeId>) -> Effect {
        let Self { class, penalty, to, .. } = self;
        Effect { class, penalty, callee: resume.map(|_| to), next: resume.unwrap_or(to) }
    }
}

/// A way to a call.
#[derive(Clone, Copy)]
struct Call {
    way: Reach,
    callee: u32,
    to: NodeId,
}

/// What can be done from a state, after any empty edges.
#[derive(Clone, Default)]
struct Moves {
    reads: Vec<Read>,
    calls: Vec<Call>,
    ends: Vec<End>,
}

struct Builder {
    network: Network,
    /// What each procedure starts with.
    starts: Vec<Moves>,
    /// For each goal that was called, the first reads of a call, which lead into copies.
    openings: Map<u32, Vec<Read>>,
    /// The states in which a goal, or the start, is done.
    finals: Map<NodeId, RuleId>,
    /// The state of each nonterminal.
    nodes: Interner<NodeId>,
    origins: Vec<RuleId>,
    /// Whether empty edges that cost something become rules.
    skips: bool,
    /// If so, states that stand for the first reads of a goal that cost something.
    doors: Map<NodeId, Vec<Read>>,
}

pub(super) fn greibach(network: Network, skips: bool) -> Result<Greibach, TooLarge> {
    let root = &network.procedures[0];
    let (start, entry) = (root.rule, root.entry());
    let finals = Map::from_iter([(root.exit(), start)]);
    let mut builder = Builder {
        network,
        starts: vec![Moves::default()],
        openings: Map::default(),
        finals,
        nodes: Interner::new(),
        origins: Vec::new(),
        skips: false,
        doors: Map::default(),
    };
    for index in 1..builder.network.procedures.len() {
        let moves = builder.moves(builder.network.procedures[index].entry())?.0;
        builder.starts.push(moves);
    }
    builder.skips = skips;
    builder.nonterminal(entry, start);
    let (mut nonterminals, mut size) = (Vec::new(), 0);
    while let Some(&node) = builder.nodes.values().get(nonterminals.len()) {
        let origin = builder.origins[nonterminals.len()];
        let (moves, goal) = builder.moves(node)?;
        let rules = builder.rules(&moves, origin)?;
        size += rules.len();
        if size > MOST_RULES {
            return Err(TooLarge);
        }
        nonterminals.push(Nonterminal {
            origin,
            goal: goal.unwrap_or(origin),
            rules,
            ends: moves.ends,
        });
    }
    if skips {
        builder.add_ends(&mut nonterminals);
    }
    Ok(Greibach {
        alphabet: builder.network.alphabet,
        events: builder.network.events,
        nonterminals,
    })
}

impl Builder {
    /// The number of the nonterminal for `node`.
    fn nonterminal(&mut self, node: NodeId, origin: RuleId) -> u32 {
        let number = self.nodes.intern(node);
        if number as usize == self.origins.len() {
            self.origins.push(origin);
        }
        number
    }

    /// The moves from `node`, and the goal that its ends finish.
    fn moves(&mut self, node: NodeId) -> Result<(Moves, Option<RuleId>), TooLarge> {
        let (mut moves, mut goal) = (Moves::default(), None);
        if let Some(reads) = self.doors.remove(&node) {
            return Ok((Moves { reads, ..moves }, goal));
        }
        self.network.closure.bound = if self.skips { Penalty::NONE } else { self.network.bound };
        let ways = self.network.reach(node)?;
        self.network.closure.bound = self.network.bound;
        for way in ways {
            let edges = &self.network.automaton.edges[way.node as usize];
            if let Some(&rule) = edges.is_empty().then(|| self.finals.get(&way.node)).flatten() {
                moves.ends.push(End { guard: way.guard, penalty: way.penalty, events: way.events });
                goal = Some(rule);
            }
            for edge in edges {
                match edge.step {
                    Step::Empty(guard) if self.skips && edge.penalty.sum > 0 => {
                        let guard = self.network.alphabet.and(guard, way.guard);
                        let class = self.network.alphabet.minus(guard, SetId::END);
                        moves.reads.push(Read::skip(
                            class,
                            edge.penalty,
                            [way.events, edge.events],
                            edge.to,
                        ));
                    }
                    Step::Empty(_) => {}
                    Step::Call(callee) => moves.calls.push(Call { way, callee, to: edge.to }),
                    Step::Read(class, label, origin) => {
                        let class = self.network.alphabet.and(class, way.guard);
                        let (penalty, before, after) = (way.penalty, way.events, Events::NONE);
                        moves.reads.push(Read {
                            class,
                            penalty,
                            before,
                            after,
                            label,
                            origin,
                            to: edge.to,
                            skips: false,
                        });
                    }
                }
            }
        }
        Ok((moves, goal))
    }

    /// Takes the edges that must follow a read, so that reads with the same future meet.
    ///
    /// From every state a path leads to the end of its goal, so such edges have no cycle.
    fn forward(&mut self, mut read: Read) -> Read {
        while let Some(edge) = self.network.automaton.sole_edge(read.to) {
            read.after = self.network.events.join(read.after, edge.events);
            (read.penalty, read.to) = (read.penalty.and(edge.penalty), edge.to);
            self.network.closure.work += 1;
        }
        read
    }

    fn rules(&mut self, moves: &Moves, origin: RuleId) -> Result<Vec<Rule>, TooLarge> {
        // Each read, and where its caller resumes if it starts a call.
        let mut reads = Vec::with_capacity(moves.reads.len());
        for &read in moves.reads.iter().filter(|read| read.class != SetId::EMPTY) {
            reads.push((self.forward(read), None));
        }
        for &Call { way, callee, mut to } in &moves.calls {
            let silent = |edge: &Edge| edge.events == Events::NONE && edge.penalty.sum == 0;
            while let Some(edge) = self.network.automaton.sole_edge(to).filter(silent) {
                to = edge.to;
            }
            for mut read in self.opening(callee)? {
                read.class = self.network.alphabet.and(read.class, way.guard);
                if read.class != SetId::EMPTY {
                    read.before = self.network.events.join(way.events, read.before);
                    read.penalty = way.penalty.and(read.penalty);
                    reads.push((read, Some(to)));
                }
            }
        }
        self.network.closure.work += reads.len();
        if !self.skips {
            reads = prune(reads, |&(read, resume)| read.effect(resume), &mut self.network)?;
        }
        Ok(reads.into_iter().filter_map(|(read, resume)| self.rule(read, resume, origin)).collect())
    }

    /// The rule for `read`, which starts a call if there is a state to `resume` in afterwards.
    fn rule(&mut self, read: Read, resume: Option<NodeId>, caller: RuleId) -> Option<Rule> {
        let Read { class, penalty, before, after, label, origin, to, skips } = read;
        let origin = if skips { caller } else { origin };
        penalty.within(self.network.bound).then(|| {
            let target = self.nonterminal(to, origin);
            let (callee, next) = match resume {
                Some(resume) => (Some(target), self.nonterminal(resume, caller)),
                None => (None, target),
            };
            Rule { callee, next, skips, class, penalty, before, after, label, origin }
        })
    }

    /// The first reads of a call of `goal`.
    fn opening(&mut self, goal: u32) -> Result<Vec<Read>, TooLarge> {
        if let Some(reads) = self.openings.get(&goal) {
            return Ok(reads.clone());
        }
        // Look-ahead before a corner is about the call's first symbol, which is long past when the
        // corner ends. So there is a copy for each kind of first symbol.
        let guards = self.corners(goal, SetId::ALL).1.into_iter().map(|climb| climb.2.way.guard);
        let mut reads = Vec::new();
        for (first, _) in self.network.alphabet.regions(guards.chain([SetId::ALL])) {
            let (corners, climbs) = self.corners(goal, first);
            self.copy(&corners, &climbs, first, &mut reads)?;
        }
        let mut reads = prune(reads, |read| read.effect(None), &mut self.network)?;
        if self.skips {
            self.share(&mut reads);
        }
        self.openings.insert(goal, reads.clone());
        Ok(reads)
    }

    /// Puts the `reads` that cost something behind one skip, so that no call copies them all.
    fn share(&mut self, reads: &mut Vec<Read>) {
        let mut dear: Vec<_> = reads.extract_if(.., |read| read.penalty.sum > 0).collect();
        if !dear.is_empty() {
            let paid = Penalty::common(dear.iter().map(|read| read.penalty));
            dear.iter_mut().for_each(|read| read.penalty = read.penalty.after(paid));
            let class = dear
                .iter()
                .fold(SetId::EMPTY, |all, read| self.network.alphabet.or(all, read.class));
            let door = self.network.automaton.node();
            self.doors.insert(door, dear);
            reads.push(Read::skip(class, paid, [Events::NONE; 2], door));
        }
    }

    /// Gives each nonterminal all its ends, by one search backward from where each goal is done.
    fn add_ends(&mut self, nonterminals: &mut [Nonterminal]) {
        let Network { automaton, alphabet, events, closure, .. } = &mut self.network;
        let numbers: Map<NodeId, usize> = self.nodes.values().iter().copied().zip(0..).collect();
        let reversed = automaton.reversed();
        closure.backward = true;
        nonterminals.iter_mut().for_each(|nonterminal| nonterminal.ends.clear());
        for (done, goal) in std::collections::BTreeMap::from_iter(self.finals.drain()) {
            for Reach { node, guard, penalty, events } in
                closure.of(&reversed, done, alphabet, events)
            {
                if let Some(&number) = numbers.get(&node) {
                    nonterminals[number].goal = goal;
                    nonterminals[number].ends.push(End { guard, penalty, events });
                }
            }
        }
    }

    /// `goal` and its left corners before a symbol of `first`, and the climbs from one to another.
    fn corners(&mut self, goal: u32, first: SetId) -> (Vec<u32>, Vec<(usize, usize, Call)>) {
        let (mut corners, mut climbs, mut visited) = (Interner::new(), Vec::new(), 0);
        corners.intern(goal);
        while let Some(&parent) = corners.values().get(visited) {
            for call in &self.starts[parent as usize].calls {
                if self.network.alphabet.and(call.way.guard, first) != SetId::EMPTY {
                    climbs.push((corners.intern(call.callee) as usize, visited, *call));
                }
            }
            visited += 1;
        }
        (corners.into_values(), climbs)
    }

    /// Copies `corners`, the goal first, joined by `climbs` from one's exit into another. Adds to
    /// `reads` the ways into the copy on the symbols of `first`.
    fn copy(
        &mut self,
        corners: &[u32],
        climbs: &[(usize, usize, Call)],
        first: SetId,
        reads: &mut Vec<Read>,
    ) -> Result<(), TooLarge> {
        let Network { automaton, procedures, events, .. } = &mut self.network;
        let mut shifts = Vec::new();
        for &corner in corners {
            let nodes = procedures[corner as usize].nodes.clone();
            let shift = automaton.edges.len() as NodeId - nodes.start;
            for node in nodes {
                let edges = automaton.edges[node as usize]
                    .iter()
                    .map(|edge| Edge { to: edge.to + shift, ..*edge });
                automaton.edges.push(edges.collect());
            }
            shifts.push(shift);
            if automaton.edges.len() > MOST_NODES {
                return Err(TooLarge);
            }
        }
        let exit = |corner: usize| procedures[corners[corner] as usize].exit() + shifts[corner];
        let mut need = Audience::Never;
        for &(corner, parent, Call { way, to, .. }) in climbs {
            // Whether a reader is inside a repair at the call's start is not known at its end.
            let own = if way.events.audience() == Audience::Nesting {
                Audience::Always
            } else {
                way.events.audience()
            };
            need = need.min(own);
            let deferred = events.one(Event::Defer(way.events), own);
            automaton.add(exit(corner), Edge::empty(way.penalty, deferred, to + shifts[parent]));
        }
        let [begin, finish] = [Event::Begin, Event::Finish].map(|event| events.one(event, need));
        let done = automaton.node();
        automaton.add(exit(0), Edge::empty(Penalty::NONE, finish, done));
        self.finals.insert(done, procedures[corners[0] as usize].rule);

        for (&corner, shift) in corners.iter().zip(shifts) {
            for mut read in self.starts[corner as usize].reads.clone() {
                read.class = self.network.alphabet.and(read.class, first);
                if read.class != SetId::EMPTY {
                    read.before = self.network.events.join(begin, read.before);
                    reads.push(self.forward(Read { to: read.to + shift, ..read }));
                }
            }
        }
        Ok(())
    }
}
