//! Weighted determinization: rules that read the same symbol become one, and pay their common part.
//!
//! What each owes beyond that stays with its member of the target, until the input decides.

use fuzzy_ir::{Backpointer, Events};
use fuzzy_runtime::{Action, Penalty};

use super::{Subset, Transition};
use crate::alphabet::SetId;
use crate::greibach::{Greibach, Rule};
use crate::hash::Interner;

/// Which rules are merged.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Merging {
    /// All. Some weighted languages have no such form, and others only a huge one.
    All,
    /// Those that cost nothing.
    Free,
    /// None.
    Nothing,
}

/// Members, in order, with what each owes.
type Members = Vec<(u32, Penalty)>;

/// A rule of a member, with what that member owes added in.
#[derive(Clone, Copy)]
struct Offer {
    member: u32,
    rule: Rule,
}

struct Builder<'a> {
    form: &'a mut Greibach,
    bound: Penalty,
    /// The subsets that are known, by number.
    sets: Interner<Members>,
    work: usize,
}

/// The subsets of `form`, merged as far as they stay few.
pub(super) fn determinize(form: &mut Greibach, bound: Penalty) -> Vec<Subset> {
    /// Weights that keep a larger form from merging are far likelier than ones that allow it.
    const MOST_WEIGHED: usize = 20_000;
    let (size, count) = (form.size(), form.nonterminals.len());
    let weighted = form
        .nonterminals
        .iter()
        .flat_map(|nonterminal| &nonterminal.rules)
        .any(|rule| rule.penalty.sum > 0);
    let skips =
        form.nonterminals.iter().flat_map(|nonterminal| &nonterminal.rules).any(|rule| rule.skips);
    let tries = [
        (
            Merging::All,
            weighted && !skips && size <= MOST_WEIGHED,
            3 * count + 500,
            4 * size + 20_000,
        ),
        (Merging::Free, true, 3 * count + 1000, 6 * size + 50_000),
        (Merging::Nothing, true, usize::MAX, usize::MAX),
    ];
    let mut attempt = |(merging, _, states, work)| {
        Builder { form, bound, sets: Interner::new(), work: 0 }.run(merging, states, work)
    };
    tries.into_iter().filter(|attempt| attempt.1).find_map(&mut attempt).unwrap_or_default()
}

impl Offer {
    fn back(&self) -> Backpointer {
        Backpointer { member: self.member, before: self.rule.before, after: self.rule.after }
    }
}

impl Builder<'_> {
    fn run(
        mut self,
        merging: Merging,
        most_states: usize,
        most_work: usize,
    ) -> Option<Vec<Subset>> {
        self.sets.intern(vec![(0, Penalty::NONE)]);
        let mut states = Vec::new();
        while let Some(members) = self.sets.values().get(states.len()).cloned() {
            let mut moves = self.reads(&members, merging);
            self.ends(&members, &mut moves);
            moves.sort_by_key(|transition| transition.penalty.sum);
            states.push(Subset { members, moves });
            if self.sets.values().len() > most_states || self.work > most_work {
                return None;
            }
        }
        Some(states)
    }

    fn reads(&mut self, members: &Members, merging: Merging) -> Vec<Transition> {
        let (mut moves, mut merged) = (Vec::new(), Vec::new());
        for (member, &(nonterminal, owes)) in (0..).zip(members) {
            for index in 0..self.form.nonterminals[nonterminal as usize].rules.len() {
                let mut rule = self.form.nonterminals[nonterminal as usize].rules[index];
                rule.penalty = rule.penalty.and(owes);
                self.work += 1;
                match merging {
                    _ if !rule.penalty.within(self.bound) => {}
                    Merging::All if !rule.skips => merged.push(Offer { member, rule }),
                    Merging::Free if rule.penalty.sum == 0 => merged.push(Offer { member, rule }),
                    _ => moves.push(self.alone(Offer { member, rule })),
                }
            }
        }
        for (class, indices) in
            self.form.alphabet.regions(merged.iter().map(|offer| offer.rule.class))
        {
            self.work += indices.len();
            self.merge(class, indices.into_iter().map(|index| merged[index]).collect(), &mut moves);
        }
        moves
    }

    fn alone(&mut self, offer: Offer) -> Transition {
        let mut single = |nonterminal| self.sets.intern(vec![(nonterminal, Penalty::NONE)]);
        let Rule { callee, next, skips, class, penalty, .. } = offer.rule;
        let action = match callee {
            Some(callee) => Action::Call(single(callee), single(next)),
            None => Action::Jump(single(next)),
        };
        Transition { class, skips, penalty, action, backs: vec![offer.back()] }
    }

    /// Adds the fewest moves that do all that `offers` do on `class`.
    ///
    /// Jumps always merge. Calls of one callee merge, and then those that go on alike.
    fn merge(&mut self, class: SetId, mut offers: Vec<Offer>, moves: &mut Vec<Transition>) {
        offers.sort_by_key(|Offer { rule, .. }| {
            (rule.callee, rule.next, rule.penalty.sum, rule.penalty.level)
        });
        offers.dedup_by(|Offer { rule, .. }, Offer { rule: kept, .. }| {
            (rule.callee, rule.next) == (kept.callee, kept.next)
                && kept.penalty.within(rule.penalty)
        });
        // For each continuation, its callees with their penalties and backs.
        let mut calls: Vec<(u32, Members, Vec<Backpointer>)> = Vec::new();
        for group in offers.chunk_by(|a, b| a.rule.callee == b.rule.callee) {
            let (next, penalty) = self
                .subset(group.iter().map(|offer| (offer.rule.next, offer.rule.penalty)).collect());
            let backs = group.iter().map(Offer::back);
            match (group[0].rule.callee, calls.iter_mut().find(|call| call.0 == next)) {
                (None, _) => moves.push(Transition {
                    class,
                    skips: false,
                    penalty,
                    action: Action::Jump(next),
                    backs: backs.collect(),
                }),
                (Some(callee), None) => {
                    calls.push((next, vec![(callee, penalty)], backs.collect()))
                }
                (Some(callee), Some(call)) => {
                    call.1.push((callee, penalty));
                    call.2.extend(backs);
                }
            }
        }
        for (next, callees, backs) in calls {
            let (callee, penalty) = self.subset(callees);
            moves.push(Transition {
                class,
                skips: false,
                penalty,
                action: Action::Call(callee, next),
                backs,
            });
        }
    }

    /// The number of the subset for `members`, and what they pay on the way in.
    fn subset(&mut self, mut members: Members) -> (u32, Penalty) {
        let paid = Penalty::common(members.iter().map(|member| member.1));
        members.iter_mut().for_each(|member| member.1 = member.1.after(paid));
        (self.sets.intern(members), paid)
    }

    /// Adds the ends of `members`, each on the symbols for which none is at least as good.
    fn ends(&mut self, members: &Members, moves: &mut Vec<Transition>) {
        let mut ends = Vec::new();
        for (member, &(nonterminal, owes)) in (0..).zip(members) {
            for end in &self.form.nonterminals[nonterminal as usize].ends {
                let backs = vec![Backpointer { member, before: end.events, after: Events::NONE }];
                ends.push(Transition {
                    class: end.guard,
                    skips: false,
                    penalty: end.penalty.and(owes),
                    action: Action::End,
                    backs,
                });
            }
        }
        ends.sort_by_key(|end| (end.penalty.sum, end.penalty.level));
        let first = moves.len();
        for mut end in ends.into_iter().filter(|end| end.penalty.within(self.bound)) {
            for better in moves[first..].iter().filter(|better| better.penalty.within(end.penalty))
            {
                end.class = self.form.alphabet.minus(end.class, better.class);
            }
            if end.class != SetId::EMPTY {
                moves.push(end);
            }
        }
    }
}
