//! The direct path with the events that blocks need, so that a correct input gives its value
//! without a derivation.
//!
//! This makes the machine a sequential transducer, by delaying its output. All the rules that a
//! move stands for must agree on the events before its symbol. They may differ in those after it,
//! as when `"h"` has ended and `"hours"` has not. Such events wait for the next move.

use fuzzy_ir::{Audience, Backpointer, Detail, Event, Events, MarkId, Role as MarkRole};
use fuzzy_runtime::{Action, IdVec, Penalty, StateId};

use super::graph::{Arm, Choice, CodeState, Effect, Graph, NoFunctions, Role, Way};
use crate::hash::Interner;
use crate::lowered::Lowered;
use crate::plan::{Machine, Transition};

/// The most effects of one rule.
const MOST_EFFECTS: usize = 64;

/// A state of the machine, and for each of its members the effects that are waiting.
type Waiting = (StateId, Vec<Vec<Effect>>);

struct GraphBuilder<'a> {
    machine: &'a Machine,
    grammar: &'a Lowered,
    states: Interner<Waiting, StateId>,
    graph: Graph,
}

/// The free moves of the direct path with their effects, unless those are ever in doubt,
/// or the states clearly have more than `most_arms`.
pub(super) fn graph(
    machine: &Machine,
    grammar: &Lowered,
    most_arms: usize,
) -> Result<Graph, NoFunctions> {
    let mut builder =
        GraphBuilder { machine, grammar, states: Interner::default(), graph: Graph::new(machine) };
    builder.state(StateId::START, Vec::new());
    while let Some((original, waiting)) =
        builder.states.values().get(builder.graph.states.len()).cloned()
    {
        let mut arms = Vec::new();
        for (class, prediction, moves) in builder.graph.cells(machine, original) {
            let free =
                moves.into_iter().filter(|(_, transition)| transition.penalty == Penalty::NONE);
            let ways = free.map(|(rank, transition)| builder.way(transition, rank, &waiting));
            arms.push(Arm {
                class,
                choice: Choice {
                    ways: ways.collect::<Option<_>>().ok_or(NoFunctions::InDoubt)?,
                    prediction,
                },
            });
        }
        arms.retain(|arm| !arm.choice.ways.is_empty());
        builder.graph.states.push(CodeState::new(original, Role::Nonterminal, arms));
        if builder.graph.states.len() > 2 * most_arms {
            return Err(NoFunctions::TooLarge(most_arms));
        }
    }
    builder.graph.minimize();
    Ok(builder.graph)
}

/// Saves the stack of starts, if each of `texts` starts at the latest start of any rule. Those are
/// the marks whose text a block reads, and most of them lie around a token.
pub(super) fn forget_starts(graph: &mut Graph, texts: &[MarkId]) {
    // For each state, whether a rule may have closed since the latest start.
    let mut is_stale = IdVec::<StateId, bool>::filled(graph.states.len(), false);
    let mut pending = Vec::from_iter(graph.states.ids());
    while let Some(state) = pending.pop() {
        for way in graph.states[state].ways() {
            let mut stale = is_stale[state];
            for effect in &graph.effects[way.effects] {
                match effect {
                    Effect::Reduce(mark) if stale && texts.contains(mark) => return,
                    Effect::ReduceTrimmed(_) | Effect::Skip if stale => return,
                    Effect::Tail(Some(_)) | Effect::Last(_) => return,
                    Effect::Open | Effect::Tail(None) => stale = false,
                    Effect::Close => stale = true,
                    _ => {}
                }
            }
            for (target, is_after_call) in way.action.targets().zip([false, true]) {
                if (stale || is_after_call) && !std::mem::replace(&mut is_stale[target], true) {
                    pending.push(target);
                }
            }
        }
    }
    let flat = |&effect: &Effect| match effect {
        Effect::Open => Effect::OpenFlat,
        Effect::Close => Effect::CloseFlat,
        other => other,
    };
    for effects in std::mem::take(&mut graph.effects).values() {
        graph.effects.intern(effects.iter().map(flat).collect());
    }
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

    fn way(&mut self, transition: &Transition, rank: u32, waiting: &[Vec<Effect>]) -> Option<Way> {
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
        Some(Way { action, penalty: Penalty::NONE, effects, rank })
    }

    /// What blocks need of `events`, unless it cannot be done on the way.
    fn effects(&self, events: Events) -> Option<Vec<Effect>> {
        let (mut effects, mut pending) = (Vec::new(), vec![events]);
        let mark = |id: MarkId| &self.grammar.marks[id];
        let is_trimmed = |id| self.grammar.skips() && self.grammar.texts.contains(&id);
        while let Some(events) = pending.pop() {
            if !events.shows(Audience::Value) {
                continue;
            }
            match self.machine.form.events.event(events) {
                Event::Both(first, second) => pending.extend([second, first]),
                // A fix that costs nothing changes the text that labels see.
                Event::Reduce(id) | Event::Tail(Some(id)) | Event::Last(Some(id))
                    if mark(id).fix.is_some() =>
                {
                    return None;
                }
                // The functions trim only the texts that end by themselves.
                Event::Tail(Some(id)) | Event::Last(Some(id))
                    if is_trimmed(id) || mark(id).role == MarkRole::Skipped =>
                {
                    return None;
                }
                Event::Reduce(id) if mark(id).role == MarkRole::Skipped => {
                    effects.push(Effect::Skip)
                }
                Event::Reduce(id) if is_trimmed(id) => effects.push(Effect::ReduceTrimmed(id)),
                Event::Open => effects.push(Effect::Open),
                Event::Reduce(id) => effects.push(Effect::Reduce(id)),
                Event::Tail(id) => {
                    effects.push(Effect::Tail(id.filter(|&id| mark(id).detail != Detail::Tree)))
                }
                Event::Last(id) => effects.push(
                    id.filter(|&id| mark(id).detail != Detail::Tree)
                        .map_or(Effect::Open, Effect::Last),
                ),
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
