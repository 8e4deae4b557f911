//! Drops the rules that can never finish, and merges nonterminals that are alike.

use fuzzy_ir::RuleId;
use fuzzy_runtime::Penalty;

use super::{Greibach, Nonterminal, Rule};
use crate::hash::Interner;
use crate::reduce::right_invariant;

/// In a larger form, merging takes more time than it saves.
const MOST_MERGED: usize = 80_000;

pub(super) fn reduce(mut form: Greibach) -> Greibach {
    drop_dead_rules(&mut form.nonterminals);
    let count = form.nonterminals.len();
    let blocks = if form.size() <= MOST_MERGED {
        alike(&form.nonterminals)
    } else {
        (0..count as u32).collect()
    };

    let mut firsts = Vec::new();
    for (nonterminal, &block) in form.nonterminals.into_iter().zip(&blocks) {
        if block as usize == firsts.len() {
            firsts.push(Some(nonterminal));
        }
    }
    let (mut numbers, mut nonterminals) = (Interner::new(), Vec::new());
    numbers.intern(0);
    while let Some(mut nonterminal) = numbers
        .values()
        .get(nonterminals.len())
        .and_then(|&block: &u32| firsts[block as usize].take())
    {
        for rule in &mut nonterminal.rules {
            *rule = renamed(rule, |target| numbers.intern(blocks[target as usize]));
        }
        nonterminals.push(nonterminal);
    }
    Greibach { nonterminals, ..form }
}

fn targets(rule: &Rule) -> impl Iterator<Item = u32> + use<> {
    rule.callee.into_iter().chain([rule.next])
}

fn renamed(rule: &Rule, mut name: impl FnMut(u32) -> u32) -> Rule {
    Rule { callee: rule.callee.map(&mut name), next: name(rule.next), ..*rule }
}

/// Which nonterminals can finish by rules and ends whose penalties are `allowed`.
pub(super) fn finishing(
    nonterminals: &[Nonterminal],
    allowed: impl Fn(Penalty) -> bool,
) -> Vec<bool> {
    // For each nonterminal, the rules that name it: their owner and their other target.
    let mut users = vec![Vec::new(); nonterminals.len()];
    for (owner, nonterminal) in nonterminals.iter().enumerate() {
        for rule in nonterminal.rules.iter().filter(|rule| allowed(rule.penalty)) {
            let callee = rule.callee.unwrap_or(rule.next);
            users[rule.next as usize].push((owner, callee));
            if callee != rule.next {
                users[callee as usize].push((owner, rule.next));
            }
        }
    }
    let mut finishes: Vec<bool> = nonterminals
        .iter()
        .map(|nonterminal| nonterminal.ends.iter().any(|end| allowed(end.penalty)))
        .collect();
    let mut pending: Vec<usize> = (0..finishes.len()).filter(|&index| finishes[index]).collect();
    while let Some(index) = pending.pop() {
        for &(owner, other) in &users[index] {
            if finishes[other as usize] && !std::mem::replace(&mut finishes[owner], true) {
                pending.push(owner);
            }
        }
    }
    finishes
}

fn drop_dead_rules(nonterminals: &mut [Nonterminal]) {
    let finishes = finishing(nonterminals, |_| true);
    if finishes.contains(&false) {
        for nonterminal in nonterminals {
            nonterminal.rules.retain(|rule| targets(rule).all(|target| finishes[target as usize]));
        }
    }
}

fn alike(nonterminals: &[Nonterminal]) -> Vec<u32> {
    // All that a rule says but for its targets, as one number.
    let mut sayings = Interner::new();
    let mut say = |rule: &Rule| sayings.intern(Rule { origin: RuleId(0), ..renamed(rule, |_| 0) });
    let said: Vec<Vec<u32>> =
        nonterminals.iter().map(|n| n.rules.iter().map(&mut say).collect()).collect();
    let mut endings = Interner::new();
    let ends: Vec<u32> =
        nonterminals.iter().map(|nonterminal| endings.intern(&nonterminal.ends)).collect();
    let successors: Vec<_> =
        nonterminals.iter().map(|n| n.rules.iter().flat_map(targets).collect()).collect();
    right_invariant(&successors, |index, blocks| {
        let describe = |(rule, &said): (&Rule, &u32)| {
            [
                said,
                rule.callee.map_or(0, |callee| blocks[callee as usize]),
                blocks[rule.next as usize],
            ]
        };
        let mut rules: Vec<_> =
            nonterminals[index].rules.iter().zip(&said[index]).map(describe).collect();
        rules.sort_unstable();
        rules.dedup();
        (ends[index], rules.into_flattened())
    })
}
