//! Determinizes the Greibach form by the [subset construction](crate::subset_construction).
//!
//! Rules that read the same symbol become one move. That always works for rules `a C`. Two rules
//! `a B C` become one only if they have the same `B`, or if what follows their `B` is the same,
//! since the stack does not record which member of the callee has ended. The rest stay as
//! conflicts.
//!
//! Each move keeps a backpointer for every rule that it stands for, so that a path through the
//! result can be traced back to a path through the form.

use fuzzy_ir::{Backpointer, Events};
use fuzzy_runtime::{Action, IdVec, Penalty, StateId, TIES, narrow};

use super::{Subset, Transition};
use crate::alphabet::{Alphabet, SetId};
use crate::budget::Budget;
use crate::greibach::{Greibach, Nonterminal, NonterminalId, Rule};
use crate::subset_construction::{Candidate, Determinizer, Member, Split, Subsets, construct};

/// Which rules are merged.
#[derive(Clone, Copy)]
enum Merging {
    /// All of them. Some weighted languages have no such form, and others only a huge one.
    All,
    /// Those that make no mistake.
    Free,
    /// None of them.
    Nothing,
}

/// Makes the moves of the subsets of one form.
struct RuleMerger<'a> {
    nonterminals: &'a IdVec<NonterminalId, Nonterminal>,
    alphabet: &'a mut Alphabet,
    merging: Merging,
    /// Rules and ends whose penalty is not within this are left out.
    bound: Penalty,
    /// The moves of each subset so far, without its ends.
    moves: IdVec<StateId, Vec<Transition>>,
}

/// The calls on one set of symbols that return to the same subset, and so become one move.
struct MergedCall {
    next: StateId,
    /// Each with a backpointer for each member of `next`.
    callees: Vec<(Member<NonterminalId>, Vec<Backpointer>)>,
}

/// The subsets of `form`. It merges as many rules as it can while the subsets stay few.
pub(super) fn determinize(form: &mut Greibach, bound: Penalty) -> IdVec<StateId, Subset> {
    /// The weights of a form that is larger than this almost never let all its rules merge.
    const LARGEST_WEIGHTED: usize = 20_000;
    let (size, count) = (form.size(), form.nonterminals.len());
    let rules = || form.nonterminals.iter().flat_map(|nonterminal| &nonterminal.rules);
    let may_merge_all = size <= LARGEST_WEIGHTED && rules().any(|rule| rule.penalty.sum > TIES);
    let mut attempt = |merging, most_subsets, steps| {
        let Greibach { nonterminals, alphabet, .. } = &mut *form;
        let merger = RuleMerger { nonterminals, alphabet, merging, bound, moves: IdVec::new() };
        merger.run(most_subsets, Budget::new(steps))
    };
    if may_merge_all && let Some(states) = attempt(Merging::All, 3 * count + 500, 4 * size + 20_000)
    {
        return states;
    }
    attempt(Merging::Free, 3 * count + 1000, 6 * size + 50_000)
        .or_else(|| attempt(Merging::Nothing, usize::MAX, usize::MAX))
        .unwrap_or_default()
}

fn backpointer(&Candidate { member, edge: rule, .. }: &Candidate<&Rule>) -> Backpointer {
    Backpointer { member: narrow(member), before: rule.before, after: rule.after }
}

impl<'a> Determinizer for RuleMerger<'a> {
    type StateId = NonterminalId;
    type SubsetId = StateId;
    type Edge = &'a Rule;
    type Symbols = SetId;

    const PAYS_LEVEL: bool = true;

    fn edges(&self, state: NonterminalId) -> impl Iterator<Item = (&'a Rule, Penalty)> {
        self.nonterminals[state].rules.iter().map(|rule| (rule, rule.penalty))
    }

    /// Each rule that is not to be merged becomes a move of its own.
    fn select(
        &mut self,
        candidates: Vec<Candidate<&'a Rule>>,
        subsets: &mut Subsets<Self>,
    ) -> Option<Vec<Candidate<&'a Rule>>> {
        subsets.budget.spend(candidates.len())?;
        let (mut moves, mut selected) = (Vec::new(), Vec::new());
        for candidate in &candidates {
            let Candidate { penalty, edge: &Rule { callee, next, class, .. }, .. } = *candidate;
            match self.merging {
                _ if !penalty.within(self.bound) => {}
                Merging::All => selected.push(*candidate),
                Merging::Free if penalty.sum <= TIES => selected.push(*candidate),
                _ => {
                    let action = match callee {
                        Some(callee) => {
                            Action::Call(subsets.singleton(callee), subsets.singleton(next))
                        }
                        None => Action::Jump(subsets.singleton(next)),
                    };
                    let backpointers = vec![backpointer(candidate)];
                    moves.push(Transition { class, penalty, action, backpointers });
                }
            }
        }
        self.moves.push(moves);
        Some(selected)
    }

    fn split(
        &mut self,
        candidates: &[Candidate<&'a Rule>],
        budget: &mut Budget,
    ) -> Option<Split<SetId>> {
        let regions = self.alphabet.regions(candidates.iter().map(|found| found.edge.class));
        budget.spend(regions.iter().map(|(_, positions)| positions.len()).sum())?;
        Some(regions)
    }

    /// The jumps become one move. The calls of one callee are merged first, and then the calls that
    /// return to the same subset. The members of each target are in the order of their costs.
    fn merge(
        &mut self,
        from: StateId,
        class: SetId,
        mut candidates: Vec<Candidate<&'a Rule>>,
        subsets: &mut Subsets<Self>,
    ) -> Option<()> {
        candidates.sort_by_key(|Candidate { edge: rule, penalty, .. }| {
            (rule.callee, rule.next, penalty.sum, penalty.level)
        });
        // Of two rules with the same targets, one is dropped if the other is at least as good.
        candidates.dedup_by(|later, kept| {
            (later.edge.callee, later.edge.next) == (kept.edge.callee, kept.edge.next)
                && kept.penalty.within(later.penalty)
        });
        let mut add_move = |penalty, action, backpointers| {
            self.moves[from].push(Transition { class, penalty, action, backpointers })
        };
        let mut calls: Vec<MergedCall> = Vec::new();
        for group in candidates.chunk_by_mut(|a, b| a.edge.callee == b.edge.callee) {
            group.sort_by_key(|found| found.penalty.sum);
            let members = group
                .iter()
                .map(|found| Member { state: found.edge.next, residual: found.penalty });
            let (next, penalty) = subsets.target(members.collect());
            let backpointers: Vec<_> = group.iter().map(backpointer).collect();
            let Some(callee) = group[0].edge.callee else {
                add_move(penalty, Action::Jump(next), backpointers);
                continue;
            };
            let callee = Member { state: callee, residual: penalty };
            match calls.iter_mut().find(|call| call.next == next) {
                Some(call) => call.callees.push((callee, backpointers)),
                None => calls.push(MergedCall { next, callees: vec![(callee, backpointers)] }),
            }
        }
        for MergedCall { next, mut callees } in calls {
            callees.sort_by_key(|(callee, _)| callee.residual.sum);
            let (callees, backpointers): (_, Vec<_>) = callees.into_iter().unzip();
            let (callee, penalty) = subsets.target(callees);
            add_move(penalty, Action::Call(callee, next), backpointers.concat());
        }
        Some(())
    }
}

impl RuleMerger<'_> {
    fn run(mut self, most_subsets: usize, budget: Budget) -> Option<IdVec<StateId, Subset>> {
        let subsets = construct(&mut self, NonterminalId::START, most_subsets, budget)?;
        let mut states = IdVec::new();
        for (members, mut moves) in subsets.into_iter().zip(std::mem::take(&mut self.moves)) {
            self.add_ends(&members, &mut moves);
            moves.sort_by_key(|transition| transition.penalty.sum);
            states.push(Subset { members, moves, follow: SetId::ALL });
        }
        Some(states)
    }

    /// Adds the ends of `members`, each on the symbols for which no other is at least as good.
    fn add_ends(&mut self, members: &[Member<NonterminalId>], moves: &mut Vec<Transition>) {
        let mut ends = Vec::new();
        for (member, &Member { state, residual }) in (0..).zip(members) {
            for end in &self.nonterminals[state].ends {
                let backpointer = Backpointer { member, before: end.events, after: Events::NONE };
                ends.push(Transition {
                    class: end.guard,
                    penalty: end.penalty.and(residual),
                    action: Action::End,
                    backpointers: vec![backpointer],
                });
            }
        }
        ends.sort_by_key(|end| (end.penalty.sum, end.penalty.level));
        let first_end = moves.len();
        for mut end in ends.into_iter().filter(|end| end.penalty.within(self.bound)) {
            for earlier in &moves[first_end..] {
                if earlier.penalty.within(end.penalty) {
                    end.class = self.alphabet.minus(end.class, earlier.class);
                }
            }
            if end.class != SetId::EMPTY {
                moves.push(end);
            }
        }
    }
}
