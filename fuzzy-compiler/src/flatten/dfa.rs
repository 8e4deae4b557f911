//! The deterministic automata of tokens: how they end, what they exclude, and their rules.

use std::collections::VecDeque;

use fuzzy_ir::{Class, Dfa, Item, LabelId, MarkId, RuleId};
use fuzzy_runtime::IdVec;

use super::automaton::{Automaton, Edge, FilterStateId, NoAutomaton, automaton};
use super::determinize::{determinize, minimize};
use super::draft::Draft;
use super::verify::with_end;
use crate::check::Terminals;
use crate::hash::{Interner, Map};
use crate::syntax::SyntaxRuleId;

const START: FilterStateId = FilterStateId(0);

/// A minimal deterministic automaton without weights.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TokenDfa(Automaton);

impl TokenDfa {
    /// The automaton of the correct texts of `rule`, which has no filters.
    pub fn new(draft: &mut Draft, rule: RuleId) -> Result<Self, NoAutomaton> {
        let (given, everything) =
            (automaton(draft, rule, true)?, with_end(&draft.checked.terminals.alphabet));
        Ok(Self::tidy(determinize(&given, &everything, false).ok_or(NoAutomaton::TooLarge)?))
    }

    /// Drops the edges to states that never accept, and minimizes.
    fn tidy(mut automaton: Automaton) -> Self {
        let edges = automaton
            .entries()
            .flat_map(|(state, edges)| edges.iter().map(move |edge| (state, edge.to)));
        let is_alive = fuzzy_ir::productive(automaton.len(), edges);
        for edges in &mut automaton {
            edges.retain(|edge| edge.to.is_none_or(|to| is_alive[to.index()]));
        }
        Self(minimize(&automaton))
    }

    /// The next symbols before which `state` accepts.
    fn accepts(&self, state: FilterStateId) -> Class {
        Class::union(self.0[state].iter().filter(|edge| edge.to.is_none()).map(|edge| &edge.class))
    }

    fn is_final(&self, state: FilterStateId) -> bool {
        self.0[state].iter().any(|edge| edge.to.is_none())
    }

    fn reads(&self, state: FilterStateId) -> impl Iterator<Item = (&Class, FilterStateId)> {
        self.0[state].iter().filter_map(|edge| Some((&edge.class, edge.to?)))
    }

    /// The symbols that make a longer text of it, from `state` on.
    fn longer(&self, state: FilterStateId) -> Class {
        Class::union(self.reads(state).filter(|&(_, to)| self.is_final(to)).map(|(class, _)| class))
    }

    /// The next symbols before which it ends after every spelling of `letters`, if it does not end
    /// where it could be longer. Gives nothing if a spelling is no text of it.
    pub fn ends_after(&self, letters: &[Class], everything: &Class) -> Option<Class> {
        let mut states = vec![START];
        for letter in letters {
            let meets = |class: &Class| !class.and(letter).ranges().is_empty();
            let reads = states.iter().flat_map(|&state| self.reads(state));
            states = reads.filter(|(class, _)| meets(class)).map(|(_, to)| to).collect();
            states.sort_unstable();
            states.dedup();
        }
        states.retain(|&state| self.is_final(state));
        let ends = states.iter().map(|&state| self.accepts(state).minus(&self.longer(state)));
        ends.reduce(|a, b| a.and(&b)).map(|ends| ends.and(everything))
    }

    /// The symbols that make any of its texts longer, if those are the same for all.
    pub fn uniform_longer(&self) -> Option<Class> {
        let mut classes =
            self.0.ids().filter(|&state| self.is_final(state)).map(|state| self.longer(state));
        let first = classes.next().unwrap_or_default();
        classes.all(|class| class == first).then_some(first)
    }

    /// Its texts that are none of `excluded`, each where the next symbol would not make it longer.
    ///
    /// Given `everything`, the result also accepts all that is no text of it. It is then the filter
    /// for a token that may have mistakes.
    pub fn munching(&self, excluded: Option<&Self>, everything: Option<&Class>) -> Self {
        let mut states = Interner::<_, FilterStateId>::default();
        states.intern((Some(START), excluded.map(|_| START)));
        let symbols = everything.map(|all| all.minus(&with_end(&Class::default())));
        let mut result = Automaton::new();
        while let Some(&(own, other)) = states.values().get(result.len()) {
            let own_reads = Vec::from_iter(own.iter().flat_map(|&state| self.reads(state)));
            let other_reads = Vec::from_iter(
                excluded.zip(other).into_iter().flat_map(|(dfa, state)| dfa.reads(state)),
            );
            let reads = [&own_reads[..], &other_reads].concat();
            let mut edges = Vec::new();
            for (class, holders) in
                Class::partition(reads.iter().map(|read| read.0).chain(&symbols))
            {
                let target = |range: std::ops::Range<usize>| {
                    holders.iter().find(|at| range.contains(at)).map(|&at| reads[at].1)
                };
                let to = (target(0..own_reads.len()), target(own_reads.len()..reads.len()));
                if to.0.is_some() || everything.is_some() {
                    edges.push(Edge::free(Some(states.intern(to)), class));
                }
            }
            let is_excluded = excluded.zip(other).is_some_and(|(dfa, state)| dfa.is_final(state));
            let accepts =
                everything.cloned().or(own.map(|state| self.accepts(state))).unwrap_or_default();
            let accepts = own.map_or(accepts.clone(), |state| accepts.minus(&self.longer(state)));
            edges.extend(
                (!is_excluded && !accepts.ranges().is_empty()).then(|| Edge::free(None, accepts)),
            );
            result.push(edges);
        }
        Self::tidy(result)
    }

    /// Whether it accepts every text, whatever follows.
    pub fn is_universal(&self, everything: &Class) -> bool {
        self.0.len() == 1 && self.accepts(START) == *everything
    }

    /// Its texts that are not empty.
    pub fn nonempty(&self) -> Self {
        let shift =
            |edge: &Edge| Edge { to: edge.to.map(|to| FilterStateId(to.0 + 1)), ..edge.clone() };
        let first = self.0[START].iter().filter(|edge| edge.to.is_some()).map(shift).collect();
        Self::tidy(
            [first]
                .into_iter()
                .chain(self.0.iter().map(|edges| edges.iter().map(shift).collect()))
                .collect(),
        )
    }

    /// Its texts that are not empty, each where it can read no further.
    pub fn whole_words(&self) -> Self {
        let mut words = self.nonempty();
        for edges in &mut words.0 {
            let read =
                Class::union(edges.iter().filter(|edge| edge.to.is_some()).map(|edge| &edge.class));
            edges
                .iter_mut()
                .filter(|edge| edge.to.is_none())
                .for_each(|edge| edge.class = edge.class.minus(&read));
            edges.retain(|edge| !edge.class.ranges().is_empty());
        }
        words
    }

    /// The symbols that it can start with, each with the automaton for what follows them.
    pub fn after_first(&self) -> impl Iterator<Item = (&Class, Self)> {
        self.reads(START).map(|(class, first)| {
            let swap = |state| {
                if state == first {
                    START
                } else if state == START {
                    first
                } else {
                    state
                }
            };
            let renamed = |edge: &Edge| Edge { to: edge.to.map(swap), ..edge.clone() };
            (
                class,
                Self(
                    self.0
                        .ids()
                        .map(|state| self.0[swap(state)].iter().map(renamed).collect())
                        .collect(),
                ),
            )
        })
    }

    /// A shortest text, with the plainest symbols.
    pub fn shortest(&self, terminals: &Terminals) -> Option<Vec<u32>> {
        let (mut pending, mut seen) =
            (VecDeque::from([(START, Vec::new())]), IdVec::filled(self.0.len(), false));
        while let Some((state, text)) = pending.pop_front() {
            if self.is_final(state) {
                return Some(text);
            }
            let plainest = |class| terminals.symbols(&terminals.sample(class))[0];
            let first = plainest(&Class::union(self.reads(state).map(|(class, _)| class)));
            let mut reads = Vec::from_iter(self.reads(state));
            reads.sort_by_key(|(class, _)| !class.contains(first));
            for (class, to) in reads {
                if !std::mem::replace(&mut seen[to], true) {
                    pending.push_back((
                        to,
                        [&text[..], &terminals.symbols(&terminals.sample(class))].concat(),
                    ));
                }
            }
        }
        None
    }

    /// Whether `text` is one of its texts.
    pub fn matches(&self, text: &[u32]) -> bool {
        let step = |state, &symbol: &u32| {
            self.reads(state).find(|(class, _)| class.contains(symbol)).map(|(_, to)| to)
        };
        text.iter().try_fold(START, step).is_some_and(|state| self.is_final(state))
    }

    /// Pairs of the last symbols of its texts, and of the next symbols before which those would not
    /// end, or would go on as a text of `all`.
    pub fn seams(&self, all: &Self, alphabet: &Class) -> Vec<[Class; 2]> {
        let (mut states, mut done, mut seams) = (Interner::<_, usize>::default(), 0, Vec::new());
        states.intern((START, START));
        while let Some(&(own, other)) = states.values().get(done) {
            done += 1;
            for ((first, own), (second, other)) in
                self.reads(own).flat_map(|a| all.reads(other).map(move |b| (a, b)))
            {
                let last = first.and(second);
                if !last.ranges().is_empty() {
                    states.intern((own, other));
                    let barred = alphabet.minus(&self.accepts(own));
                    let next =
                        Class::union(all.reads(other).map(|(class, _)| class).chain([&barred]));
                    seams.extend(self.is_final(own).then_some([last, next]));
                }
            }
        }
        seams
    }

    /// A left-linear rule for it, in which each symbol has `label` and `mark`.
    pub fn rule(
        &self,
        draft: &mut Draft,
        owner: SyntaxRuleId,
        label: LabelId,
        mark: Option<MarkId>,
    ) -> RuleId {
        // The rule of a state derives the texts that lead to it, other than the empty one.
        let mut rules = Map::<FilterStateId, RuleId>::default();
        for to in self.0.iter().flatten().filter_map(|edge| edge.to) {
            rules.entry(to).or_insert_with(|| draft.add(owner, true));
        }
        let whole = draft.add(owner, true);
        for (state, edges) in self.0.entries() {
            let prefixes = rules.get(&state).map(|&rule| Some(Item::Rule(rule))).into_iter();
            for prefix in (state == START).then_some(None).into_iter().chain(prefixes) {
                for Edge { to, class, .. } in edges {
                    let (rule, mark, last) = match to {
                        Some(to) => (
                            rules[to],
                            mark,
                            Some(Item::Symbol(draft.intern(class.clone()), label)),
                        ),
                        None => (whole, None, draft.ahead(class.clone())),
                    };
                    draft.push(rule, mark, prefix.into_iter().chain(last).collect());
                }
            }
        }
        whole
    }

    /// The form that a program holds.
    pub fn encoded(&self) -> Dfa {
        let edge = |edge: &Edge| (edge.class.clone(), edge.to.map(|to| to.0));
        self.0.iter().map(|edges| edges.iter().map(edge).collect()).collect()
    }
}
