//! Leaves an automaton one path for each text, so that a forest counts a right side once.
//!
//! Without weights this is the subset construction. With weights a subset also holds how far each
//! member is behind the best, and a state is a subset with one of its members; only the best edge
//! into each member is kept. So each mistake is still marked where it starts and ends.

use std::collections::BTreeMap;

use fuzzy_ir::Class;
use fuzzy_runtime::{END, Penalty};

use super::automaton::{Automaton, Budget, Edge};
use crate::hash::Interner;
use crate::reduce::right_invariant;

/// States, each with what the best path to it has lost.
type Subset = Vec<(u32, Penalty)>;

/// For each target, the best way to it: its penalty, and the member and edge that it takes.
type Best<'a> = BTreeMap<Option<u32>, (Penalty, usize, &'a Edge)>;

/// Whether no edge of `automaton` marks a mistake.
pub fn is_crisp(automaton: &Automaton) -> bool {
    automaton.iter().flatten().all(|edge| edge.events.is_empty())
}

/// The same degrees with one path a text, or with `complement` the texts that have no path.
///
/// `everything` is every symbol and the end. Gives nothing if the result is too large, or if the
/// best path depends on mistakes elsewhere, as it can under `Godel`.
pub fn determinize(
    automaton: &Automaton,
    everything: &Class,
    complement: bool,
) -> Option<Automaton> {
    let crisp = is_crisp(automaton);
    let most = if complement { usize::MAX } else { 4 * automaton.len() + 256 };
    let (mut subsets, mut states) = (Interner::<Subset>::default(), Interner::new());
    states.intern((subsets.intern(vec![(0, Penalty::NONE)]), 0));
    let (mut result, mut budget) = (Automaton::new(), Budget::new());
    let end = Class::new([(END, END)]);
    for index in 0.. {
        let Some(subset) = subsets.values().get(index as usize).cloned() else { break };
        if subsets.values().len() > most {
            return None;
        }
        let members = subset.iter().enumerate();
        let edges: Vec<_> = members
            .flat_map(|(member, &(state, _))| {
                automaton[state as usize].iter().map(move |edge| (member, edge))
            })
            .collect();
        for (class, fitting) in split(&edges, everything, &mut budget)? {
            let mut best = best_ways(&subset, fitting.iter().map(|&edge| edges[edge]))?;
            let (accepts, symbols) = (best.remove(&None), class.minus(&end));
            let mut added = Vec::new();
            let bare = |to, class| Edge { to, events: Vec::new(), penalty: Penalty::NONE, class };
            match accepts {
                Some((_, member, edge)) if !complement => {
                    added.push((member, Edge { class, ..edge.clone() }))
                }
                None if complement => added.push((0, bare(None, class))),
                _ => {}
            }
            if !symbols.ranges().is_empty() && (complement || !best.is_empty()) {
                let next = subsets.intern(behind(&best));
                if crisp {
                    added.push((0, bare(Some(states.intern((next, 0))), symbols.clone())));
                }
                for (target, &(_, member, edge)) in best.values().enumerate().filter(|_| !crisp) {
                    let to = Some(states.intern((next, target)));
                    added.push((member, Edge { to, class: symbols.clone(), ..edge.clone() }));
                }
            }
            result.resize(states.values().len(), Vec::new());
            for (member, edge) in added {
                result[states.intern((index, if crisp { 0 } else { member })) as usize].push(edge);
            }
        }
    }
    Some(result)
}

/// Splits `everything` into the classes that the same edges fit, each with those edges.
fn split(
    edges: &[(usize, &Edge)],
    everything: &Class,
    budget: &mut Budget,
) -> Option<Vec<(Class, Vec<usize>)>> {
    let classes = edges.iter().map(|(_, edge)| &edge.class).chain([everything]);
    let mut cuts: Vec<u32> =
        classes.flat_map(Class::ranges).flat_map(|&(low, high)| [low, high + 1]).collect();
    cuts.sort_unstable();
    cuts.dedup();
    let mut fitting = vec![Vec::new(); cuts.len()];
    for (index, (_, edge)) in edges.iter().enumerate() {
        for &(low, high) in edge.class.ranges() {
            let covered =
                cuts.partition_point(|&cut| cut < low)..cuts.partition_point(|&cut| cut <= high);
            budget.spend(covered.len())?;
            fitting[covered].iter_mut().for_each(|edges| edges.push(index));
        }
    }
    budget.spend(cuts.len())?;
    let mut ranges = BTreeMap::<_, Vec<_>>::new();
    for (pair, edges) in
        cuts.windows(2).zip(fitting).filter(|(pair, _)| everything.contains(pair[0]))
    {
        ranges.entry(edges).or_default().push((pair[0], pair[1] - 1));
    }
    Some(ranges.into_iter().map(|(edges, ranges)| (Class::new(ranges), edges)).collect())
}

/// The best way to each target, unless one has none that is best whatever joins it.
fn best_ways<'a>(
    subset: &Subset,
    edges: impl Iterator<Item = (usize, &'a Edge)> + Clone,
) -> Option<Best<'a>> {
    let mut ways = edges.map(|(member, edge)| (subset[member].1.and(edge.penalty), member, edge));
    let mut best = Best::new();
    for way in ways.clone() {
        let known = best.entry(way.2.to).or_insert(way);
        if way.0 < known.0 {
            *known = way;
        }
    }
    ways.all(|(penalty, _, edge)| best[&edge.to].0.within(penalty)).then_some(best)
}

/// The targets, with what they all have lost taken off.
fn behind(best: &Best) -> Subset {
    let least = best.values().map(|way| way.0.sum).min().unwrap_or(0);
    let member = |(&to, way): (&Option<u32>, &(Penalty, _, _))| {
        Some((to?, Penalty { sum: way.0.sum - least, ..way.0 }))
    };
    best.iter().filter_map(member).collect()
}

/// Merges the states that behave alike, and the edges that differ only in their classes.
pub fn minimize(automaton: &Automaton) -> Automaton {
    let merged = |state: usize, blocks: &[u32]| {
        let renamed =
            |edge: &Edge| Edge { to: edge.to.map(|to| blocks[to as usize]), ..edge.clone() };
        let mut edges: Vec<_> = automaton[state].iter().map(renamed).collect();
        edges.sort_unstable();
        let alike = edges.chunk_by(|a, b| (a.to, &a.events) == (b.to, &b.events));
        let join = |alike: &[Edge]| {
            let class = Class::new(alike.iter().flat_map(|edge| edge.class.ranges()).copied());
            Edge { class, ..alike[0].clone() }
        };
        alike.map(join).collect::<Vec<_>>()
    };
    let targets = |edges: &Vec<Edge>| edges.iter().filter_map(|edge| edge.to).collect();
    let blocks = right_invariant(&automaton.iter().map(targets).collect::<Vec<_>>(), merged);
    let mut result = Vec::new();
    for (state, &block) in blocks.iter().enumerate() {
        if block as usize == result.len() {
            result.push(merged(state, &blocks));
        }
    }
    result
}
