//! The LR table, and the steps of its parser.

use fuzzy_compiler::lowered::Lowered;
use fuzzy_ir::{Item, LabelId, RuleId};

use super::driver::{Machine, Move, Parser};
use super::items::{Action, Dotted, GOAL, Obstacle, State, body, states};
use super::row::{Row, sample};
use super::sets::Sets;
use crate::pass::{Output, Place};
use crate::{Grid, Refusal};

/// The LR(1) parser, which finds the rightmost derivation from the bottom up.
///
/// Its table is the LALR(1) one, or the larger canonical one if only that has no conflict. In the
/// table, `s4` shifts and goes to state 4, `l4` goes there over a look-ahead, `r2` reduces by
/// production 2, and a number under a rule is the state to go to after reducing to it.
pub type Lr = Parser<Actions>;

/// The paper's ACTION and GOTO.
#[derive(Clone, Debug)]
pub struct Actions {
    sets: Sets,
    states: Vec<Entries>,
}

#[derive(Clone, Debug)]
struct Entries {
    actions: Row<Action>,
    gotos: Vec<(usize, usize)>,
    /// The item over which the state is entered, and the labels of all such terminals.
    entry: Option<Item>,
    labels: Vec<LabelId>,
}

impl Entries {
    fn new(sets: &Sets, state: State) -> Self {
        let passed = |&(production, dot): &Dotted| body(sets, production)[..dot].last().copied();
        let label = |item| if let Item::Symbol(_, label) = item { Some(label) } else { None };
        Self {
            actions: Row::new(&state.actions),
            gotos: state.gotos,
            entry: passed(&state.kernel[0]),
            labels: state.kernel.iter().filter_map(passed).filter_map(label).collect(),
        }
    }

    fn goto(&self, rule: usize) -> Option<usize> {
        self.gotos.binary_search_by_key(&rule, |goto| goto.0).ok().map(|at| self.gotos[at].1)
    }
}

/// A state, and where the text of the item that led to it starts.
type Frame = (usize, Place);

impl Actions {
    fn reduce(&self, index: usize, stack: &mut Vec<Frame>, output: &mut Output) {
        let production = &self.sets.productions[index];
        let kept = stack.len() - production.items.len();
        let from = stack.get(kept).map_or(output.place(), |frame| frame.1);
        stack.truncate(kept);
        if let Some(mark) = production.mark {
            output.close(mark, from);
        }
        let target = self.states[stack[kept - 1].0].goto(production.head);
        stack.push((target.expect("the state in which a rule starts has a goto for it"), from));
    }
}

impl Machine for Actions {
    type Frame = Frame;
    const VERBS: [&str; 2] = ["shift", "reduce"];

    fn new(grammar: &Lowered, start: RuleId) -> Result<Self, Refusal> {
        let sets = Sets::new(grammar, start, |_| ());
        let shifts = |(production, dot): Dotted| {
            matches!(body(&sets, production).get(dot), Some(Item::Symbol(..)))
        };
        let found = match states(&sets, true) {
            // Merging states never causes a conflict with a shift.
            Err(Obstacle::Conflict(_, items)) if !items.into_iter().any(shifts) => {
                states(&sets, false)
            }
            found => found,
        };
        let found = found.map_err(|obstacle| refusal(&sets, obstacle))?;
        Ok(Self {
            states: found.into_iter().map(|state| Entries::new(&sets, state)).collect(),
            sets,
        })
    }

    fn sets(&self) -> &Sets {
        &self.sets
    }

    fn cells(&self) -> usize {
        self.states.len().saturating_mul(self.sets.columns.len() + self.sets.names.len())
    }

    fn table(&self) -> Grid {
        let Sets { columns, names, .. } = &self.sets;
        let headings = ["state".into()].into_iter().chain(self.sets.headings());
        let mut grid = Grid::new(headings.chain(names.iter().cloned()));
        for (number, state) in self.states.iter().enumerate() {
            let actions = columns.iter().map(|column| match state.actions.get(sample(column)) {
                Some(Action::Shift(target)) => format!("s{target}"),
                Some(Action::Look(target)) => format!("l{target}"),
                Some(Action::Reduce(index)) => format!("r{}", index + 1),
                Some(Action::Accept) => "accept".into(),
                None => String::new(),
            });
            let gotos = (0..names.len())
                .map(|rule| state.goto(rule).map_or(String::new(), |t| t.to_string()));
            grid.rows.push([number.to_string()].into_iter().chain(actions).chain(gotos).collect());
        }
        grid
    }

    fn bottom(&self) -> Frame {
        (0, Place::default())
    }

    fn step(&self, stack: &mut Vec<Frame>, symbol: u32, output: &mut Output) -> Move<'_> {
        match stack.last().and_then(|top| self.states[top.0].actions.get(symbol)) {
            Some(Action::Shift(target)) => {
                stack.push((target, output.place()));
                Move::Read(&self.states[target].labels)
            }
            Some(Action::Look(target)) => {
                stack.push((target, output.place()));
                Move::Look
            }
            Some(Action::Reduce(index)) => {
                self.reduce(index, stack, output);
                Move::Apply(index)
            }
            Some(Action::Accept) => Move::Accept,
            None => Move::Reject,
        }
    }

    fn show(&self, &(state, _): &Frame) -> String {
        match self.states[state].entry {
            Some(item) => format!("{state} {}", self.sets.items(&[item])),
            None => state.to_string(),
        }
    }
}

fn refusal(sets: &Sets, obstacle: Obstacle) -> Refusal {
    let start = &sets.flat.rules[0].name;
    let Obstacle::Conflict(symbols, items) = obstacle else {
        return Refusal::too_large("LR table", start);
    };
    let [one, other] = items.map(|(index, dot)| {
        if index == GOAL {
            return "accept".into();
        }
        let (production, origin) =
            (sets.production(index), sets.origin(sets.productions[index].head));
        match &body(sets, index)[dot..] {
            [] => format!("reduce `{production}`{origin}"),
            [next, ..] => {
                let verb = if matches!(next, Item::Ahead(_)) { "pass" } else { "shift" };
                format!("{verb} {} in `{production}`{origin}", sets.items(&[*next]))
            }
        }
    });
    let symbols = sets.notation.example(&symbols);
    Refusal(format!("`{start}` is not LR(1): before {symbols}, the parser could {one} or {other}"))
}
