//! The conflicts that keep a rule off the direct path, in the user's terms.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use fuzzy_ir::{Backpointer, Class, Event, Events, MarkId, RuleId};
use fuzzy_runtime::{Action, InputKind, Weight};

use super::runs::RunGraph;
use super::{Machine, Subset, Transition};
use crate::alphabet::{Alphabet, SetId};
use crate::hash::{Map, Set};
use crate::lowered::Lowered;

/// A place where the next symbol leaves several ways open.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    /// The symbols of a shortest input that leads there.
    pub prefix: Vec<u32>,
    /// A next symbol that shows it; `END` for the end of the input.
    pub symbol: u32,
    /// All the next symbols that show it.
    pub symbols: Class,
    /// The ways, of which there are at least two. Ways that read alike are listed once, and of very
    /// many only the best.
    pub choices: Vec<Choice>,
    /// How the ways read the next symbols, if those are all white space.
    pub white_space: Option<WhiteSpace>,
}

/// How the ways of a conflict read white space.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum WhiteSpace {
    /// Two or more read a run of any length.
    Runs,
    /// At most one does. These are the ways to read the symbol after a rule that ends before it.
    Bounded(Vec<Choice>),
}

/// One way to go on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Choice {
    /// The flat rule that reads the symbol, or that ends.
    pub rule: RuleId,
    /// The label of the terminal that reads it; `None` if the rule ends before it.
    pub reads: Option<String>,
    /// The flat rule whose call reading it starts, if any.
    pub calls: Option<RuleId>,
    /// The mistakes that this way makes, and not every other.
    pub mistakes: Vec<MarkId>,
}

impl Machine {
    /// The distinct conflicts, those that the shortest inputs show first; at most `most`.
    pub fn conflicts(&self, grammar: &Lowered, most: usize) -> Vec<Conflict> {
        let mut alphabet = self.form.alphabet.clone();
        let (mut conflicts, mut seen) = (Vec::new(), Set::default());
        let (paths, mut graphs) = (Paths::new(self), Map::default());
        for &state in &paths.order {
            let subset = &self.states[state as usize];
            for (class, indices) in alphabet
                .regions(subset.moves.iter().map(|t| if t.skips { SetId::EMPTY } else { t.class }))
            {
                if conflicts.len() == most {
                    return conflicts;
                }
                if indices.len() < 2 {
                    continue;
                }
                let choices = self.choices(grammar, subset, &indices);
                let name = |choice: &Choice| {
                    (
                        grammar.flat[choice.rule].name.clone(),
                        choice.reads.is_some(),
                        choice.mistakes.clone(),
                    )
                };
                if seen.insert(choices.iter().map(name).collect::<Vec<_>>()) {
                    let prefix = paths
                        .prefix(state)
                        .into_iter()
                        .map(|set| example(&alphabet, set))
                        .collect();
                    let (symbol, symbols) = (example(&alphabet, class), alphabet.class(class));
                    let white_space = is_white_space(grammar, &symbols).then(|| {
                        let atom = alphabet.atoms(class)[0];
                        let graph = graphs.entry(atom).or_insert_with(|| RunGraph::new(self, atom));
                        self.white_space(grammar, graph, state, &indices)
                    });
                    conflicts.push(Conflict { prefix, symbol, symbols, choices, white_space });
                }
            }
        }
        conflicts
    }

    fn white_space(
        &self,
        grammar: &Lowered,
        graph: &RunGraph,
        state: u32,
        moves: &[usize],
    ) -> WhiteSpace {
        /// More would hide the other ways.
        const MOST: usize = 3;
        let moves = moves.iter().map(|&index| &self.states[state as usize].moves[index]);
        if moves.clone().filter(|transition| graph.reads_run(state, transition)).count() > 1 {
            return WhiteSpace::Runs;
        }
        let ends = moves.clone().any(|transition| transition.action == Action::End);
        let followers = if ends { graph.followers(state) } else { Vec::new() };
        let choices = followers.into_iter().map(|(state, transition)| {
            self.choice(grammar, &self.states[state as usize], transition)
        });
        let mut seen = Set::default();
        WhiteSpace::Bounded(
            choices.filter(|choice| seen.insert(choice.clone())).take(MOST).collect(),
        )
    }

    /// The distinct choices of some moves. A mistake that all of them make is no part of it.
    fn choices(&self, grammar: &Lowered, subset: &Subset, moves: &[usize]) -> Vec<Choice> {
        /// Nobody reads more, and each takes a search of the grammar.
        const MOST: usize = 64;
        let mut choices: Vec<_> = moves
            .iter()
            .take(MOST)
            .map(|&index| self.choice(grammar, subset, &subset.moves[index]))
            .collect();
        let mut shared = choices[0].mistakes.clone();
        shared.retain(|mark| choices.iter().all(|choice| choice.mistakes.contains(mark)));
        let mut seen = Set::default();
        choices.retain_mut(|choice| {
            choice.mistakes.retain(|mark| !shared.contains(mark));
            seen.insert(choice.clone())
        });
        choices
    }

    fn choice(&self, grammar: &Lowered, subset: &Subset, transition: &Transition) -> Choice {
        let Backpointer { member, before, after } = transition.backs[0];
        let nonterminal = &self.form.nonterminals[subset.members[member as usize].0 as usize];
        let atom = self.form.alphabet.atoms(transition.class)[0];
        let fits = |rule: &&crate::greibach::Rule| {
            (rule.before, rule.after) == (before, after)
                && self.form.alphabet.holds(rule.class, atom)
        };
        let rule = nonterminal.rules.iter().find(fits).filter(|_| transition.action != Action::End);
        Choice {
            rule: rule.map_or(nonterminal.goal, |rule| rule.origin),
            reads: rule.map(|rule| grammar.labels[rule.label.0 as usize].text.to_string()),
            calls: rule
                .and_then(|rule| rule.callee)
                .map(|callee| self.form.nonterminals[callee as usize].goal),
            mistakes: self.mistakes(grammar, [after, before]),
        }
    }

    /// The distinct mistakes among `events`, which are given from the last to the first.
    fn mistakes(&self, grammar: &Lowered, events: [Events; 2]) -> Vec<MarkId> {
        let (mut marks, mut pending, mut seen) = (Vec::new(), events.to_vec(), Set::default());
        while let Some(events) = pending.pop() {
            if events == Events::NONE || !seen.insert(events) {
                continue;
            }
            match self.form.events.all()[events.index() as usize] {
                Event::Both(first, second) => pending.extend([second, first]),
                Event::Defer(events) => pending.push(events),
                Event::Reduce(mark) | Event::Tail(Some(mark))
                    if grammar.marks[mark.0 as usize].weight != Weight::ONE =>
                {
                    marks.push(mark)
                }
                _ => {}
            }
        }
        marks
    }
}

fn is_white_space(grammar: &Lowered, symbols: &Class) -> bool {
    let mut members = symbols.ranges().iter().flat_map(|&(low, high)| low..=high);
    matches!(grammar.input, InputKind::Str | InputKind::Bytes)
        && members.all(|code| char::from_u32(code).is_some_and(char::is_whitespace))
}

/// A symbol of `set` that reads well: a letter or digit if there is one, else a visible one.
fn example(alphabet: &Alphabet, set: SetId) -> u32 {
    let class = alphabet.class(set);
    let plain = ('a'..='z').chain('0'..='9').chain('!'..='~').chain([' ']).map(u32::from);
    plain.into_iter().find(|&symbol| class.contains(symbol)).unwrap_or_else(|| class.ranges()[0].0)
}

/// Shortest inputs that reach each state. They ignore the look-ahead at the ends of calls.
struct Paths {
    /// The states that are reached, the nearest first.
    order: Vec<u32>,
    /// How each state is reached: from which, on what, and after which whole call.
    reached: Vec<Option<(u32, SetId, Option<u32>)>>,
    /// For each state, the length of its shortest text, and that text's first move.
    shortest: Vec<(usize, SetId, Action<u32>)>,
}

/// For each state, the length of its shortest text and that text's first move, by the method of
/// Knuth, *A generalization of Dijkstra's algorithm*.
fn shortest_texts(machine: &Machine) -> Vec<(usize, SetId, Action<u32>)> {
    let mut shortest = vec![(usize::MAX, SetId::EMPTY, Action::End); machine.states.len()];
    // For each state, the moves that name it, as their state and their place in it.
    let mut users = vec![Vec::new(); shortest.len()];
    let mut offers = BinaryHeap::new();
    for (state, subset) in machine.states.iter().enumerate() {
        for (index, transition) in subset.moves.iter().enumerate().filter(|(_, t)| !t.skips) {
            offers.extend((transition.action == Action::End).then_some(Reverse((0, state, index))));
            for target in super::targets(transition.action) {
                users[target as usize].push((state, index));
            }
        }
    }
    while let Some(Reverse((length, state, index))) = offers.pop() {
        if length < shortest[state].0 {
            let Transition { class, action, .. } = machine.states[state].moves[index];
            shortest[state] = (length, class, action);
            offers.extend(users[state].iter().map(|&(user, index)| {
                let targets = super::targets(machine.states[user].moves[index].action);
                let parts = targets.map(|target| shortest[target as usize].0);
                Reverse((parts.fold(1, usize::saturating_add), user, index))
            }));
        }
    }
    shortest
}

impl Paths {
    fn new(machine: &Machine) -> Self {
        let count = machine.states.len();
        let shortest = shortest_texts(machine);
        let (mut distance, mut reached) = (vec![usize::MAX; count], vec![None; count]);
        distance[0] = 0;
        let mut pending = VecDeque::from([0]);
        while let Some(state) = pending.pop_front() {
            for &Transition { class, action, .. } in
                machine.states[state as usize].moves.iter().filter(|t| !t.skips)
            {
                let (mut length, mut call) = (distance[state as usize].saturating_add(1), None);
                for target in super::targets(action) {
                    if length < distance[target as usize] {
                        (distance[target as usize], reached[target as usize]) =
                            (length, Some((state, class, call)));
                        pending.push_back(target);
                    }
                    (length, call) =
                        (length.saturating_add(shortest[target as usize].0), Some(target));
                }
            }
        }
        // A text may be exponentially long, and then shows nothing.
        let mut order: Vec<u32> =
            (0..count as u32).filter(|&state| distance[state as usize] < 100_000).collect();
        order.sort_by_key(|&state| distance[state as usize]);
        Self { order, reached, shortest }
    }

    fn prefix(&self, mut state: u32) -> Vec<SetId> {
        let mut steps = Vec::new();
        while let Some((from, class, call)) = self.reached[state as usize] {
            steps.push((class, call));
            state = from;
        }
        let mut text = Vec::new();
        for (class, call) in steps.into_iter().rev() {
            text.push(class);
            let mut pending = Vec::from_iter(call);
            while let Some(state) = pending.pop() {
                let (_, class, action) = self.shortest[state as usize];
                text.extend((action != Action::End).then_some(class));
                pending.extend(super::targets(action).collect::<Vec<_>>().into_iter().rev());
            }
        }
        text
    }
}
