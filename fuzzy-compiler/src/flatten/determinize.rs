//! Leaves an automaton one path for each text, so that a forest counts a right side once.
//!
//! This is the [weighted subset construction](crate::subset_construction). Without weights, each
//! subset is a state of the result. With weights, a merged edge could not say which mistake it
//! makes. So a state is a subset together with one of its members, and only the best edge into each
//! member is kept, with its own penalty and events. The result is unambiguous rather than
//! deterministic, and still marks each mistake where it starts and ends.

use std::collections::BTreeMap;

use fuzzy_ir::Class;
use fuzzy_runtime::{END, IdVec, Penalty, id};

use super::automaton::{Automaton, Edge, FilterStateId};
use crate::budget::Budget;
use crate::hash::Interner;
use crate::limits::AUTOMATON_STEPS;
use crate::reduce::{representatives, right_invariant};
use crate::subset_construction::{Candidate, Determinizer, Member, Split, Subsets, construct};

id! {
    /// A subset of the states of the given automaton.
    struct SubsetId;
}

/// The best edge to each target. The target `None` stands for accepting.
type BestEdges<'a> = BTreeMap<Option<FilterStateId>, Candidate<&'a Edge>>;

/// Makes the unambiguous automaton for a given one.
struct Disambiguator<'a> {
    given: &'a Automaton,
    /// Every symbol, and the end of the input.
    everything: &'a Class,
    /// Whether the result accepts the texts that the given automaton does not.
    complement: bool,
    /// Whether the given automaton has no weights.
    crisp: bool,
    /// Each state of the result, as a subset and the position of a member. The position is always
    /// 0 if there are no weights.
    states: Interner<(SubsetId, usize), FilterStateId>,
    result: Automaton,
}

/// Whether no edge of `automaton` marks a mistake.
pub fn is_crisp(automaton: &Automaton) -> bool {
    automaton.iter().flatten().all(|edge| edge.events.is_empty())
}

/// An automaton with the same degrees and one path for each text. With `complement`, it accepts
/// the texts that have no path in `given`.
///
/// `everything` is every symbol and the end. Gives nothing if the result is too large, or if the
/// best path depends on mistakes elsewhere, as it can under `Godel`.
pub fn determinize(given: &Automaton, everything: &Class, complement: bool) -> Option<Automaton> {
    let most_subsets = if complement { usize::MAX } else { 4 * given.len() + 256 };
    let mut states = Interner::default();
    let start = states.intern((SubsetId(0), 0));
    let (crisp, result) = (is_crisp(given), Automaton::filled(1, Vec::new()));
    let mut disambiguator = Disambiguator { given, everything, complement, crisp, states, result };
    construct(&mut disambiguator, start, most_subsets, Budget::new(AUTOMATON_STEPS))?;
    Some(disambiguator.result)
}

impl<'a> Determinizer for Disambiguator<'a> {
    type StateId = FilterStateId;
    type SubsetId = SubsetId;
    type Edge = &'a Edge;
    type Symbols = Class;

    const PAYS_LEVEL: bool = false;

    fn edges(&self, state: FilterStateId) -> impl Iterator<Item = (&'a Edge, Penalty)> {
        self.given[state].iter().map(|edge| (edge, edge.penalty))
    }

    /// The symbols on which no candidate applies get a part too, since a complement reads them.
    fn split(
        &mut self,
        candidates: &[Candidate<&'a Edge>],
        budget: &mut Budget,
    ) -> Option<Split<Class>> {
        budget.spend(self.everything.ranges().len())?;
        let classes = candidates.iter().map(|found| &found.edge.class).chain([self.everything]);
        let mut parts = Class::try_partition(classes, usize::MAX, |steps| budget.spend(steps))?;
        for (_, holders) in &mut parts {
            // The last holder of every part is `everything`, which is not a candidate.
            holders.pop();
        }
        parts.sort_unstable_by(|(_, a), (_, b)| a.cmp(b));
        Some(parts)
    }

    fn merge(
        &mut self,
        from: SubsetId,
        class: Class,
        candidates: Vec<Candidate<&'a Edge>>,
        subsets: &mut Subsets<Self>,
    ) -> Option<()> {
        let mut best = best_edges(&candidates)?;
        let symbols = class.minus(&Class::new([(END, END)]));
        match best.remove(&None) {
            Some(Candidate { member, edge, .. }) if !self.complement => {
                self.add_edge(from, member, Edge { class, ..edge.clone() });
            }
            None if self.complement => self.add_edge(from, 0, Edge::free(None, class)),
            _ => {}
        }
        if symbols.ranges().is_empty() || (best.is_empty() && !self.complement) {
            return Some(());
        }
        let members = best
            .values()
            .filter_map(|found| Some(Member { state: found.edge.to?, residual: found.penalty }));
        let (next, _) = subsets.target(members.collect());
        if self.crisp {
            let to = Some(self.state(next, 0));
            self.add_edge(from, 0, Edge::free(to, symbols));
        } else {
            for (target, &Candidate { member, edge, .. }) in best.values().enumerate() {
                let to = Some(self.state(next, target));
                self.add_edge(from, member, Edge { to, class: symbols.clone(), ..edge.clone() });
            }
        }
        Some(())
    }
}

impl Disambiguator<'_> {
    /// The state of the result for a member of `subset`, which is added if it is new.
    fn state(&mut self, subset: SubsetId, member: usize) -> FilterStateId {
        let state = self.states.intern((subset, if self.crisp { 0 } else { member }));
        if state == self.result.next_id() {
            self.result.push(Vec::new());
        }
        state
    }

    fn add_edge(&mut self, subset: SubsetId, member: usize, edge: Edge) {
        let from = self.state(subset, member);
        self.result[from].push(edge);
    }
}

/// The best of the `candidates` for each target. Gives nothing if one has the lower level and
/// another the lower cost, since the rest of the derivation then decides between them.
fn best_edges<'a>(candidates: &[Candidate<&'a Edge>]) -> Option<BestEdges<'a>> {
    let mut best = BestEdges::new();
    for &candidate in candidates {
        let known = best.entry(candidate.edge.to).or_insert(candidate);
        if candidate.penalty < known.penalty {
            *known = candidate;
        }
    }
    let is_settled = |other: &Candidate<&Edge>| best[&other.edge.to].penalty.within(other.penalty);
    candidates.iter().all(is_settled).then_some(best)
}

/// Merges the states that behave alike, and the edges that differ only in their classes.
pub fn minimize(automaton: &Automaton) -> Automaton {
    let merged = |state: FilterStateId, blocks: &IdVec<FilterStateId, FilterStateId>| {
        let renamed = |edge: &Edge| Edge { to: edge.to.map(|to| blocks[to]), ..edge.clone() };
        let mut edges: Vec<_> = automaton[state].iter().map(renamed).collect();
        edges.sort_unstable();
        let alike = edges.chunk_by(|a, b| (a.to, &a.events) == (b.to, &b.events));
        let join = |alike: &[Edge]| {
            let class = Class::union(alike.iter().map(|edge| &edge.class));
            Edge { class, ..alike[0].clone() }
        };
        alike.map(join).collect::<Vec<_>>()
    };
    let targets = |edges: &Vec<Edge>| edges.iter().filter_map(|edge| edge.to).collect();
    let blocks = right_invariant(&automaton.iter().map(targets).collect(), merged);
    representatives(&blocks).into_iter().map(|state| merged(state, &blocks)).collect()
}
