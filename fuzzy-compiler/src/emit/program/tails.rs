//! Writes a call once where many states make the same one, which compilers know as tail merging.
//!
//! After each prefix of a keyword, a `-` may be an operator or start a comment. All those states
//! look ahead in the same way, call the same two functions and resume in the same states. Each now
//! jumps, without reading, to a *tail* that does this.

use fuzzy_runtime::{Action, Penalty, StateId};

use super::graph::{Arm, Choice, CodeState, Graph, Role, Way};
use crate::alphabet::SetId;
use crate::hash::Interner;

/// A tail costs a jump, so it must serve at least so many arms.
const LEAST_USES: usize = 3;

pub(super) fn merge(graph: &mut Graph) {
    let (mut choices, mut uses) = (Interner::<Choice, usize>::default(), Vec::<Vec<_>>::new());
    for state in graph.reachable(&[StateId::START], true).into_values() {
        for (index, Arm { choice, .. }) in graph.states[state].arms.iter().enumerate() {
            let calls = choice.ways.iter().any(|way| matches!(way.action, Action::Call(..)));
            let is_free = choice.ways.iter().all(|way| way.penalty == Penalty::NONE);
            if is_free && (calls || choice.prediction.is_some()) {
                let number = choices.intern(choice.clone());
                uses.resize(uses.len().max(number + 1), Vec::new());
                uses[number].push((state, index));
            }
        }
    }
    let effects = graph.effects.intern(Vec::new());
    for (choice, uses) in choices.into_values().into_iter().zip(uses) {
        if uses.len() < LEAST_USES {
            continue;
        }
        let (action, mut class) = (Action::Jump(graph.states.next_id()), SetId::EMPTY);
        for &(state, index) in &uses {
            let arm = &mut graph.states[state].arms[index];
            arm.choice = Choice::only(Way { penalty: Penalty::NONE, action, effects, rank: 0 });
            class = graph.alphabet.or(class, arm.class);
        }
        let original = graph.states[uses[0].0].original;
        graph.states.push(CodeState::new(original, Role::Tail, vec![Arm { class, choice }]));
    }
}
