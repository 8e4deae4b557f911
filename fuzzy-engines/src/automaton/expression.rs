//! A regular rule as an automaton with empty edges, in which every terminal has one position.
//!
//! This is Thompson's construction, extended to left-linear and right-linear recursion.
//! The paper makes each weight a letter that stands before its alternative. Here it is an empty
//! edge in that place.

use std::rc::Rc;

use fuzzy_compiler::alphabet::{Alphabet, SetId};
use fuzzy_compiler::automaton::{Automaton, Edge, EventPool, NodeId, Step};
use fuzzy_compiler::hash::{Interner, Map, Set};
use fuzzy_compiler::lowered::Lowered;
use fuzzy_ir::{Alternative, Audience, Event, Events, Flat, Item, LabelId, RuleId, components};
use fuzzy_runtime::{IdVec, Penalty, Weight, id};

use crate::Refusal;
use crate::useful::useful;
use crate::write::Notation;

pub(super) const ENTRY: NodeId = NodeId(0);
pub(super) const EXIT: NodeId = NodeId(1);

/// The start rule, which [`useful`] puts first.
const START: RuleId = RuleId(0);

id! {
    /// A state of the position automaton, or of one of its factors.
    pub(super) struct VertexId;
}

impl VertexId {
    pub const INITIAL: Self = Self(0);
}

/// An equivalence on states, as the state of the factor that each belongs to.
pub(super) type Blocks = IdVec<VertexId, VertexId>;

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
struct Component {
    members: Vec<RuleId>,
    is_right_linear: bool,
}

/// An item of the rule `origin` that is to join two nodes.
struct PendingItem {
    item: Item,
    origin: RuleId,
    from: NodeId,
    to: NodeId,
}

struct ExpressionBuilder<'a> {
    flat: &'a Flat,
    /// The component of each rule.
    rule_components: IdVec<RuleId, Option<Rc<Component>>>,
    penalties: Map<Weight, Penalty>,
    /// The items whose edges are still to be added. The leftmost is last.
    pending: Vec<PendingItem>,
    built: Expression,
}

impl Expression {
    pub fn new(grammar: &Lowered, start: RuleId) -> Result<Self, Refusal> {
        let too_large = || Refusal::too_large("automaton", &grammar.flat[start].name);
        let flat = &useful(&grammar.flat, start, &Notation::new(grammar).alphabet());
        let rule_components = rule_components(flat)?;
        let built = Self {
            automaton: Automaton { edges: IdVec::filled(2, Vec::new()) },
            alphabet: Alphabet::new(flat, grammar.input).ok_or_else(too_large)?,
            events: EventPool::default(),
            positions: Vec::new(),
        };
        let pending =
            vec![PendingItem { item: Item::Rule(START), origin: START, from: ENTRY, to: EXIT }];
        let mut builder =
            ExpressionBuilder { flat, rule_components, penalties: Map::default(), pending, built };
        while let Some(PendingItem { item, origin, from, to }) = builder.pending.pop() {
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
                Item::Rule(rule) => builder.copy(rule, from, to),
            }
        }
        Ok(builder.built)
    }

    /// The follow equivalence of Ilie and Yu. Two states are equivalent if the same terminals,
    /// weights and look-aheads can come next, and the exit can after both or after neither.
    pub fn follow_blocks(&self) -> Blocks {
        let mut follows = Interner::<_, VertexId>::default();
        let block = |state: NodeId| {
            let (mut seen, mut open, mut next) = (Set::from_iter([state]), vec![state], Vec::new());
            while let Some(node) = open.pop() {
                next.extend((node == EXIT).then_some(EXIT));
                for edge in &self.automaton.edges[node] {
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

    /// The node of each state of the position automaton.
    pub fn states(&self) -> IdVec<VertexId, NodeId> {
        [ENTRY].into_iter().chain(self.positions.iter().map(|position| position.0)).collect()
    }
}

impl ExpressionBuilder<'_> {
    /// Joins two nodes by an empty edge.
    fn link(&mut self, from: NodeId, event: Option<Event>, to: NodeId) {
        let events =
            event.map_or(Events::NONE, |event| self.built.events.one(event, Audience::Always));
        self.built.automaton.add(from, Edge::empty(Penalty::NONE, events, to));
    }

    /// Joins two states by a new copy of the component of `rule`.
    ///
    /// In a left-linear component all members start in one state, and each ends in its own. In a
    /// right-linear one it is the other way round.
    fn copy(&mut self, rule: RuleId, from: NodeId, to: NodeId) {
        let component = self.rule_components[rule].clone().expect("every rule is reachable");
        let shared = self.built.automaton.add_node();
        let nodes =
            Vec::from_iter(component.members.iter().map(|_| self.built.automaton.add_node()));
        let own = |rule: RuleId| component.members.binary_search(&rule).ok().map(|at| nodes[at]);
        let ends = |rule| match own(rule).unwrap_or(shared) {
            own if component.is_right_linear => (own, shared),
            own => (shared, own),
        };
        self.link(from, Some(Event::Open), ends(rule).0);
        self.link(ends(rule).1, Some(Event::Close), to);
        let member = |item: &Item| if let Item::Rule(rule) = item { own(*rule) } else { None };
        let first = self.pending.len();
        for &head in &component.members {
            for alternative in &self.flat.rules[head].alternatives {
                let (mut from, mut to) = ends(head);
                let (mut items, mut event) =
                    (&alternative.items[..], alternative.mark.map(Event::Reduce));
                if component.is_right_linear
                    && let Some(next) = items.last().and_then(member)
                {
                    (items, event, to) =
                        (&items[..items.len() - 1], Some(Event::Tail(alternative.mark)), next);
                } else if let Some(corner) = items.first().and_then(member) {
                    (items, from) = (&items[1..], corner);
                }
                let end = self.sequence(from, alternative, items, head);
                self.link(end, event, to);
            }
        }
        self.pending[first..].reverse();
    }

    /// Adds a path for the weight of `alternative` and then `items`, and gives its end.
    fn sequence(
        &mut self,
        from: NodeId,
        alternative: &Alternative,
        items: &[Item],
        origin: RuleId,
    ) -> NodeId {
        let weight = alternative.weight;
        let penalty =
            *self.penalties.entry(weight).or_insert_with(|| self.flat.algebra.penalty(weight));
        let automaton = &mut self.built.automaton;
        let mut node = automaton.add_node();
        automaton
            .add(from, Edge::empty(penalty.with_ties(alternative.ties.into()), Events::NONE, node));
        for &item in items {
            let next = automaton.add_node();
            self.pending.push(PendingItem { item, origin, from: node, to: next });
            node = next;
        }
        node
    }
}

/// The strongly connected component of each rule, unless one is neither left- nor right-linear.
fn rule_components(flat: &Flat) -> Result<IdVec<RuleId, Option<Rc<Component>>>, Refusal> {
    let alternatives = |rule: RuleId| &flat.rules[rule].alternatives;
    let mut rule_components = IdVec::filled(flat.rules.len(), None);
    for mut members in components(rule_components.len(), [START], |rule| {
        alternatives(rule).iter().flat_map(Alternative::rules)
    }) {
        members.sort_unstable();
        let is_member =
            |item: &Item| matches!(item, Item::Rule(r) if members.binary_search(r).is_ok());
        let all = || members.iter().flat_map(|&rule| alternatives(rule));
        let is_left = |a: &Alternative| !a.items.iter().skip(1).any(is_member);
        let is_right = |a: &Alternative| !a.items.iter().rev().skip(1).any(is_member);
        let is_right_linear = !all().all(is_left);
        if is_right_linear && !all().all(is_right) {
            let culprit =
                members.iter().min_by_key(|&&rule| flat.rules[rule].helper).unwrap_or(&START);
            return Err(Refusal(format!(
                "`{}` is not a regular rule: `{}` is recursive, and neither always at its start nor always at its end",
                flat.rules[START].name, flat.rules[*culprit].name
            )));
        }
        let component = Rc::new(Component { members, is_right_linear });
        component.members.iter().for_each(|&rule| rule_components[rule] = Some(component.clone()));
    }
    Ok(rule_components)
}
