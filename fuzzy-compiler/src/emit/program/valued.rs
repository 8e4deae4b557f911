//! The direct path with the events that blocks need, so that a correct input gives its value
//! without a derivation.
//!
//! This makes the machine a sequential transducer, by delaying its output. All the rules that a
//! move stands for must agree on the events before its symbol. They may differ in those after it,
//! as when `"h"` has ended and `"hours"` has not. Such events wait for the next move.

use fuzzy_ir::{Audience, Backpointer, Detail, Event, Events, Mark};
use fuzzy_runtime::{Action, Penalty, StateId};

use super::states::{Arm, CodeState, Effect, Graph};
use crate::alphabet::SetId;
use crate::hash::Interner;
use crate::plan::{Machine, Transition};

/// The most states, and the most effects of one rule.
const MOST_STATES: usize = 600;
const MOST_EFFECTS: usize = 64;

/// A state of the machine, and for each of its members the effects that are waiting.
type Waiting = (StateId, Vec<Vec<Effect>>);

struct GraphBuilder<'a> {
    machine: &'a Machine,
    marks: &'a [Mark],
    states: Interner<Waiting, StateId>,
    graph: Graph,
}

/// The free moves of a deterministic machine with their effects, unless those are ever in doubt.
pub(super) fn graph(machine: &Machine, marks: &[Mark]) -> Option<Graph> {
    let mut builder =
        GraphBuilder { machine, marks, states: Interner::default(), graph: Graph::new() };
    builder.state(StateId::START, Vec::new());
    while let Some((original, waiting)) =
        builder.states.values().get(builder.graph.states.len()).cloned()
    {
        let free = machine.states[original].moves.iter().filter(|t| t.penalty == Penalty::NONE);
        let arms =
            free.map(|transition| builder.arm(transition, &waiting)).collect::<Option<_>>()?;
        builder.graph.states.push(CodeState { original, run: SetId::EMPTY, arms });
        if builder.graph.states.len() > MOST_STATES {
            return None;
        }
    }
    Some(builder.graph)
}

impl GraphBuilder<'_> {
    fn state(&mut self, original: StateId, waiting: Vec<Vec<Effect>>) -> StateId {
        self.states.intern((original, waiting))
    }

    /// For each member of `state`, whether a correct input can be there.
    fn live(&self, state: StateId) -> Vec<bool> {
        self.machine.states[state]
            .members
            .iter()
            .map(|member| member.residual == Penalty::NONE)
            .collect()
    }

    fn arm(&mut self, transition: &Transition, waiting: &[Vec<Effect>]) -> Option<Arm> {
        let (entered, resumed) = match transition.action {
            Action::End => (vec![true], vec![true]),
            Action::Jump(next) => (self.live(next), vec![true]),
            Action::Call(callee, next) => (self.live(callee), self.live(next)),
        };
        let (mut before, mut afters) = (None, vec![None; entered.len()]);
        for (index, &Backpointer { member, before: own, after }) in
            transition.backpointers.iter().enumerate()
        {
            let (target, resume) = (index / resumed.len(), index % resumed.len());
            if entered[target] && resumed[resume] {
                let mut effects = waiting.get(member as usize).cloned().unwrap_or_default();
                effects.extend(self.effects(own)?);
                agree(&mut before, without_idle_rules(effects))?;
                agree(&mut afters[target], without_idle_rules(self.effects(after)?))?;
            }
        }
        let mut effects = before.unwrap_or_default();
        let first = afters.iter().flatten().next().cloned().unwrap_or_default();
        let agreed = afters.iter().flatten().all(|after| *after == first);
        if transition.action != Action::End {
            effects.push(Effect::Advance);
        }
        let waiting = if agreed {
            Vec::new()
        } else {
            afters.into_iter().map(Option::unwrap_or_default).collect()
        };
        effects.extend(first.into_iter().filter(|_| agreed));
        let action = match transition.action {
            Action::End => Action::End,
            Action::Jump(next) => Action::Jump(self.state(next, waiting)),
            Action::Call(callee, next) => {
                Action::Call(self.state(callee, waiting), self.state(next, Vec::new()))
            }
        };
        let effects = self.graph.effects.intern(without_idle_rules(effects));
        Some(Arm { action, penalty: Penalty::NONE, class: transition.class, effects })
    }

    /// What blocks need of `events`, unless it cannot be done on the way.
    fn effects(&self, events: Events) -> Option<Vec<Effect>> {
        let (mut effects, mut pending) = (Vec::new(), vec![events]);
        let mark = |id: fuzzy_ir::MarkId| &self.marks[id];
        while let Some(events) = pending.pop() {
            if !events.shows(Audience::Value) {
                continue;
            }
            match self.machine.form.events.event(events) {
                Event::Both(first, second) => pending.extend([second, first]),
                // A fix that costs nothing changes the text that labels see.
                Event::Reduce(id) | Event::Tail(Some(id)) if mark(id).fix.is_some() => return None,
                Event::Open => effects.push(Effect::Open),
                Event::Reduce(id) => effects.push(Effect::Reduce(id)),
                Event::Tail(id) => {
                    effects.push(Effect::Tail(id.filter(|&id| mark(id).detail != Detail::Tree)))
                }
                Event::Close => effects.push(Effect::Close),
                Event::Begin | Event::Defer(_) | Event::Finish => return None,
            }
            if effects.len() > MOST_EFFECTS {
                return None;
            }
        }
        Some(effects)
    }
}

/// Stores `effects` in `known` if that is empty, and fails if it holds different ones.
fn agree(known: &mut Option<Vec<Effect>>, effects: Vec<Effect>) -> Option<()> {
    (*known.get_or_insert_with(|| effects.clone()) == effects).then_some(())
}

/// `effects` without the rules that start and end in them, and mark nothing.
fn without_idle_rules(effects: Vec<Effect>) -> Vec<Effect> {
    let mut kept = Vec::new();
    for effect in effects {
        let idle = |effect: &Effect| matches!(effect, Effect::Advance | Effect::Tail(None));
        match kept.iter().rposition(|effect| !idle(effect)) {
            Some(open) if effect == Effect::Close && kept[open] == Effect::Open => {
                let advances = kept.split_off(open).contains(&Effect::Advance);
                kept.extend(advances.then_some(Effect::Advance));
            }
            _ => kept.push(effect),
        }
    }
    kept
}
