//! A regular rule as an automaton with empty edges, in which every terminal has one position.
//!
//! The paper makes each weight a letter that stands before its alternative. Here it is an empty
//! edge in that place.

use std::rc::Rc;

use fuzzy_compiler::alphabet::{Alphabet, SetId};
use fuzzy_compiler::automaton::{Automaton, Edge, EventPool, NodeId, Step};
use fuzzy_compiler::hash::{Interner, Map, Set};
use fuzzy_compiler::lowered::Lowered;
use fuzzy_compiler::trim::uses;
use fuzzy_ir::{Alternative, Audience, Event, Events, Flat, Item, LabelId, RuleId, components};
use fuzzy_runtime::{Penalty, Weight};

use crate::Refusal;
use crate::useful::useful;
use crate::write::Notation;

pub(super) const ENTRY: NodeId = 0;
pub(super) const EXIT: NodeId = 1;

/// The most states that copying rules into their users may make.
const MOST_NODES: usize = 2_000_000;

pub(super) struct Expression {
    pub automaton: Automaton,
    pub alphabet: Alphabet,
    pub events: EventPool,
    /// The state after each terminal, from left to right, with its label.
    pub positions: Vec<(NodeId, LabelId)>,
}

/// Rules that use each other, all at their left ends or all at their right ends.
struct Family {
    members: Vec<usize>,
    is_right_linear: bool,
}

struct Builder<'a> {
    flat: &'a Flat,
    /// By rule.
    families: Vec<Option<Rc<Family>>>,
    penalties: Map<Weight, Penalty>,
    /// Items that are still to join two states, each with its rule. The leftmost is last.
    pending: Vec<(Item, RuleId, NodeId, NodeId)>,
    built: Expression,
}

impl Expression {
    pub fn new(grammar: &Lowered, start: RuleId) -> Result<Self, Refusal> {
        let too_large = || Refusal::too_large("automaton", &grammar.flat[start].name);
        let flat = &useful(&grammar.flat, start, &Notation::new(grammar).alphabet());
        let families = families(flat)?;
        let built = Self {
            automaton: Automaton { edges: vec![Vec::new(); 2] },
            alphabet: Alphabet::new(flat, grammar.input).ok_or_else(too_large)?,
            events: EventPool::default(),
            positions: Vec::new(),
        };
        let pending = vec![(Item::Rule(RuleId(0)), RuleId(0), ENTRY, EXIT)];
        let mut builder = Builder { flat, families, penalties: Map::default(), pending, built };
        while let Some((item, origin, from, to)) = builder.pending.pop() {
            let Self { automaton, alphabet, positions, .. } = &mut builder.built;
            match item {
                _ if automaton.edges.len() > MOST_NODES => return Err(too_large()),
                Item::Symbol(class, label) => {
                    automaton
                        .add(from, Edge::new(Step::Read(alphabet.of(class), label, origin), to));
                    positions.push((to, label));
                }
                Item::Ahead(class) => {
                    automaton.add(from, Edge::new(Step::Empty(alphabet.of(class)), to))
                }
                Item::Rule(rule) => builder.copy(rule.0 as usize, from, to),
            }
        }
        Ok(builder.built)
    }

    /// The follow equivalence on the entry and the positions: the same terminals, weights and
    /// look-aheads come next, and the exit does after both or neither.
    pub fn follow_blocks(&self) -> Vec<u32> {
        let mut follows = Interner::new();
        let block = |state: NodeId| {
            let (mut seen, mut open, mut next) = (Set::from_iter([state]), vec![state], Vec::new());
            while let Some(node) = open.pop() {
                next.extend((node == EXIT).then_some(EXIT));
                for edge in &self.automaton.edges[node as usize] {
                    if edge.step != Step::Empty(SetId::ALL) || edge.penalty != Penalty::NONE {
                        next.push(edge.to);
                    } else if seen.insert(edge.to) {
                        open.push(edge.to);
                    }
                }
            }
            next.sort_unstable();
            follows.intern(next)
        };
        self.states().into_iter().map(block).collect()
    }

    /// The states of the position automaton.
    pub fn states(&self) -> Vec<NodeId> {
        [ENTRY].into_iter().chain(self.positions.iter().map(|position| position.0)).collect()
    }
}

impl Builder<'_> {
    fn link(&mut self, from: NodeId, event: Option<Event>, to: NodeId) {
        let events =
            event.map_or(Events::NONE, |event| self.built.events.one(event, Audience::Always));
        self.built.automaton.add(from, Edge::empty(Penalty::NONE, events, to));
    }

    /// Joins two states by a new copy of the family of `rule`.
    ///
    /// In a left-linear family all members start in one state, and each ends in its own. In a
    /// right-linear one it is the other way round.
    fn copy(&mut self, rule: usize, from: NodeId, to: NodeId) {
        let family = self.families[rule].clone().expect("every rule is reachable");
        let shared = self.built.automaton.node();
        (0..family.members.len()).for_each(|_| _ = self.built.automaton.node());
        let own = |rule: usize| {
            family.members.binary_search(&rule).ok().map(|at| shared + 1 + at as NodeId)
        };
        let ends = |rule| match own(rule).unwrap_or(shared) {
            own if family.is_right_linear => (own, shared),
            own => (shared, own),
        };
        self.link(from, Some(Event::Open), ends(rule).0);
        self.link(ends(rule).1, Some(Event::Close), to);
        let member =
            |item: &Item| if let Item::Rule(rule) = item { own(rule.0 as usize) } else { None };
        let first = self.pending.len();
        for &head in &family.members {
            for alternative in &self.flat.rules[head].alternatives {
                let (mut from, mut to) = ends(head);
                let (mut items, mut event) =
                    (&alternative.items[..], alternative.mark.map(Event::Reduce));
                if family.is_right_linear
                    && let Some(next) = items.last().and_then(member)
                {
                    (items, event, to) =
                        (&items[..items.len() - 1], Some(Event::Tail(alternative.mark)), next);
                } else if let Some(corner) = items.first().and_then(member) {
                    (items, from) = (&items[1..], corner);
                }
                let end = self.sequence(from, alternative.weight, items, RuleId(head as u32));
                self.link(end, event, to);
            }
        }
        self.pending[first..].reverse();
    }

    /// Adds a path for `weight` and then `items`, and gives its end.
    fn sequence(&mut self, from: NodeId, weight: Weight, items: &[Item], origin: RuleId) -> NodeId {
        let penalty =
            *self.penalties.entry(weight).or_insert_with(|| self.flat.algebra.penalty(weight));
        let automaton = &mut self.built.automaton;
        let mut node = automaton.node();
        automaton.add(from, Edge::empty(penalty, Events::NONE, node));
        for &item in items {
            let next = automaton.node();
            self.pending.push((item, origin, node, next));
            node = next;
        }
        node
    }
}

/// The family of each rule, unless some recursion is more than a loop.
fn families(flat: &Flat) -> Result<Vec<Option<Rc<Family>>>, Refusal> {
    let alternatives = |rule: usize| &flat.rules[rule].alternatives;
    let mut families = vec![None; flat.rules.len()];
    for mut members in
        components(families.len(), [0], |rule| alternatives(rule).iter().flat_map(uses))
    {
        members.sort_unstable();
        let is_member = |item: &Item| matches!(item, Item::Rule(r) if members.binary_search(&(r.0 as usize)).is_ok());
        let all = || members.iter().flat_map(|&rule| alternatives(rule));
        let is_left = |a: &Alternative| !a.items.iter().skip(1).any(is_member);
        let is_right = |a: &Alternative| !a.items.iter().rev().skip(1).any(is_member);
        let is_right_linear = !all().all(is_left);
        if is_right_linear && !all().all(is_right) {
            let culprit = members.iter().min_by_key(|&&rule| flat.rules[rule].helper).unwrap_or(&0);
            return Err(Refusal(format!(
                "`{}` is not a regular rule: `{}` is recursive, and neither always at its start nor always at its end",
                flat.rules[0].name, flat.rules[*culprit].name
            )));
        }
        let family = Rc::new(Family { members, is_right_linear });
        family.members.iter().for_each(|&rule| families[rule] = Some(family.clone()));
    }
    Ok(families)
}
