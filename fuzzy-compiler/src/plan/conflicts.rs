//! The conflicts that keep a rule off the direct path, in the user's terms.
//!
//! A conflict is a state with several moves on one symbol, as in an LL(1) table. Those that
//! look-ahead settles are left out. Backpointers lead from the moves to the user's rules, terminals and mistakes.

use fuzzy_ir::{Backpointer, Class, Event, Events, Label, Mark, MarkId, RuleId};
use fuzzy_runtime::{Action, InputKind, StateId, Weight};

use super::lookahead::settle;
use super::runs::RunGraph;
use super::witness::Witnesses;
use super::{Machine, Predicted, Subset, Transition};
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
    /// Two or more ways read a run of any length.
    Runs,
    /// At most one way reads such a run. If another ends a rule before the symbol, these are the
    /// ways to read the symbol after that rule.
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
    /// The mistakes that this way makes, except those that all ways of the conflict make.
    pub mistakes: Vec<MarkId>,
}

impl Machine {
    /// Up to `most` distinct conflicts. Those that the shortest inputs show come first.
    pub fn conflicts(&self, grammar: &Lowered, most: usize) -> Vec<Conflict> {
        let mut alphabet = self.form.alphabet.clone();
        let guessed = self.lookahead.is_none().then(|| settle(self, &mut alphabet, true)).flatten();
        let lookahead = self.lookahead.as_ref().or(guessed.as_ref());
        let (mut conflicts, mut seen) = (Vec::new(), Set::default());
        let (witnesses, mut graphs) = (Witnesses::new(self), Map::default());
        for &state in &witnesses.order {
            let subset = &self.states[state];
            let classes = subset.moves.iter().map(|transition| transition.class);
            for (class, indices) in alphabet.regions(classes) {
                if conflicts.len() == most {
                    return conflicts;
                }
                let is_settled = |cell: &&Predicted| !cell.prediction.guesses;
                let settled = lookahead
                    .and_then(|found| found.cells.get(&state))
                    .into_iter()
                    .flatten()
                    .filter(is_settled);
                let class = settled.fold(class, |class, cell| alphabet.minus(class, cell.class));
                if indices.len() < 2 || class == SetId::EMPTY {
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
                    let prefix = witnesses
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

    /// How the `moves` of `state` read the white space that `graph` was made for.
    fn white_space(
        &self,
        grammar: &Lowered,
        graph: &RunGraph,
        state: StateId,
        moves: &[usize],
    ) -> WhiteSpace {
        /// A longer list of followers would hide the other ways of the conflict.
        const MOST: usize = 3;
        let moves = moves.iter().map(|&index| &self.states[state].moves[index]);
        if moves.clone().filter(|transition| graph.reads_run(state, transition)).count() > 1 {
            return WhiteSpace::Runs;
        }
        let ends = moves.clone().any(|transition| transition.action == Action::End);
        let followers = if ends { graph.followers(state) } else { Vec::new() };
        let choices = followers
            .into_iter()
            .map(|(state, transition)| self.choice(grammar, &self.states[state], transition));
        let mut seen = Set::default();
        WhiteSpace::Bounded(
            choices.filter(|choice| seen.insert(choice.clone())).take(MOST).collect(),
        )
    }

    /// The distinct choices of some moves. A mistake that all of them make is left out.
    fn choices(&self, grammar: &Lowered, subset: &Subset, moves: &[usize]) -> Vec<Choice> {
        /// Nobody reads more choices than this, and each takes a search of the grammar to locate.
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

    /// Describes a move by the first rule or end of the form that it stands for.
    fn choice(&self, grammar: &Lowered, subset: &Subset, transition: &Transition) -> Choice {
        let Backpointer { member, before, after } = transition.backpointers[0];
        let nonterminal = &self.form.nonterminals[subset.members[member as usize].state];
        let atom = self.form.alphabet.atoms(transition.class)[0];
        let fits = |rule: &&crate::greibach::Rule| {
            (rule.before, rule.after) == (before, after)
                && self.form.alphabet.holds(rule.class, atom)
        };
        let rule = nonterminal.rules.iter().find(fits).filter(|_| transition.action != Action::End);
        let labels: &[Label] = &grammar.labels;
        Choice {
            rule: rule.map_or(nonterminal.goal, |rule| rule.origin),
            reads: rule.map(|rule| labels[rule.label].text.to_string()),
            calls: rule
                .and_then(|rule| rule.callee)
                .map(|callee| self.form.nonterminals[callee].goal),
            mistakes: self.mistakes(grammar, [after, before]),
        }
    }

    /// The distinct mistakes among `events`, which are given from the last to the first.
    fn mistakes(&self, grammar: &Lowered, events: [Events; 2]) -> Vec<MarkId> {
        let all_marks: &[Mark] = &grammar.marks;
        let (mut marks, mut pending, mut seen) = (Vec::new(), events.to_vec(), Set::default());
        while let Some(events) = pending.pop() {
            if events == Events::NONE || !seen.insert(events) {
                continue;
            }
            match self.form.events.event(events) {
                Event::Both(first, second) => pending.extend([second, first]),
                Event::Defer(events) => pending.push(events),
                Event::Reduce(mark) | Event::Tail(Some(mark)) | Event::Last(Some(mark))
                    if all_marks[mark].weight != Weight::ONE =>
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
