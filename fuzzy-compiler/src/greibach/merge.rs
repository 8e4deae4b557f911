//! Reduces the form: it drops the rules that can never finish, merges the nonterminals that behave
//! alike, and keeps only those that the start reaches, numbered in breadth-first order.

use fuzzy_ir::RuleId;
use fuzzy_runtime::IdVec;

use super::{Greibach, Nonterminal, NonterminalId, Rule};
use crate::hash::Interner;
use crate::reduce::{representatives, right_invariant};

/// In a larger form than this, merging takes more time than it saves.
const MOST_MERGED: usize = 80_000;

pub(super) fn reduce(mut form: Greibach) -> Greibach {
    drop_unproductive_rules(&mut form);
    let block_of = if form.size() <= MOST_MERGED {
        equivalent(&form.nonterminals)
    } else {
        form.nonterminals.ids().collect()
    };
    let firsts = representatives(&block_of);

    let mut reached = Interner::<NonterminalId, NonterminalId>::default();
    reached.intern(block_of[NonterminalId::START]);
    let mut nonterminals = IdVec::new();
    while let Some(&block) = reached.values().get(nonterminals.len()) {
        let first = &mut form.nonterminals[firsts[block]];
        let (mut rules, ends) = (std::mem::take(&mut first.rules), std::mem::take(&mut first.ends));
        for rule in &mut rules {
            *rule = renamed(rule, |target| reached.intern(block_of[target]));
        }
        nonterminals.push(Nonterminal { rules, ends, ..*first });
    }
    Greibach { nonterminals, ..form }
}

fn renamed(rule: &Rule, mut rename: impl FnMut(NonterminalId) -> NonterminalId) -> Rule {
    Rule { callee: rule.callee.map(&mut rename), next: rename(rule.next), ..*rule }
}

fn drop_unproductive_rules(form: &mut Greibach) {
    let productive = form.productive(|_| true);
    if productive.contains(&false) {
        for nonterminal in &mut form.nonterminals {
            nonterminal.rules.retain(|rule| rule.targets().all(|target| productive[target]));
        }
    }
}

/// The block of each nonterminal, where those of one block have the same ends and the same rules.
fn equivalent(
    nonterminals: &IdVec<NonterminalId, Nonterminal>,
) -> IdVec<NonterminalId, NonterminalId> {
    // Only the targets of a rule change between rounds. The rest of it, its shape, is interned
    // once, so that a signature is a short list of numbers. Its origin makes no difference to a
    // parse.
    let mut distinct_shapes = Interner::new();
    let mut shape = |rule: &Rule| {
        distinct_shapes
            .intern(Rule { origin: RuleId(0), ..renamed(rule, |_| NonterminalId::START) })
    };
    let shapes: IdVec<NonterminalId, Vec<u32>> =
        nonterminals.iter().map(|n| n.rules.iter().map(&mut shape).collect()).collect();
    let mut distinct_ends = Interner::new();
    let ends: IdVec<NonterminalId, u32> =
        nonterminals.iter().map(|nonterminal| distinct_ends.intern(&nonterminal.ends)).collect();
    let successors =
        nonterminals.iter().map(|n| n.rules.iter().flat_map(Rule::targets).collect()).collect();
    right_invariant(&successors, |id: NonterminalId, block_of| {
        // Plain numbers are hashed as one slice, which is much quicker in an unoptimized macro.
        let describe = |(rule, &shape): (&Rule, &u32)| {
            [shape, rule.callee.map_or(0, |callee| block_of[callee].0), block_of[rule.next].0]
        };
        let mut rules: Vec<_> =
            nonterminals[id].rules.iter().zip(&shapes[id]).map(describe).collect();
        rules.sort_unstable();
        rules.dedup();
        (ends[id], rules.into_flattened())
    })
}
