//! The LR table, and the steps of its shift-reduce parser.

use fuzzy_compiler::lowered::Lowered;
use fuzzy_ir::{Item, LabelId, RuleId};
use fuzzy_runtime::IdVec;

use super::driver::{Machine, Move, Parser};
use super::items::{Action, Dotted, GOAL, ItemSet, LrStateId, Obstacle, item_sets};
use super::row::{Row, sample};
use super::sets::{ProductionId, Sets};
use crate::pass::{Output, Place};
use crate::useful::START;
use crate::{Grid, Refusal};

/// The LR(1) parser, which finds the rightmost derivation from the bottom up.
///
/// Its table is the LALR(1) one, or the larger canonical one if only that has no conflict. In the
/// table, `s4` shifts and goes to state 4, `l4` goes there over a look-ahead, `r2` reduces by
/// production 2, and a number under a rule is the state to go to after reducing to it.
pub type Lr = Parser<Actions>;

/// The ACTION and GOTO tables.
#[derive(Clone, Debug)]
pub struct Actions {
    sets: Sets,
    states: IdVec<LrStateId, Entries>,
}

/// The entries of both tables for one state.
#[derive(Clone, Debug)]
struct Entries {
    actions: Row<Action>,
    /// The state after each rule, sorted by rule.
    gotos: Vec<(RuleId, LrStateId)>,
    /// The grammar symbol over which the state is entered. The first state has none.
    entry: Option<Item>,
    /// The labels of all the terminals over which the state is entered.
    labels: Vec<LabelId>,
}

impl Entries {
    fn new(sets: &Sets, state: ItemSet) -> Self {
        let passed = |item: &Dotted| item.passed(sets).last().copied();
        let label = |item| if let Item::Symbol(_, label) = item { Some(label) } else { None };
        Self {
            actions: Row::new(&state.actions),
            gotos: state.gotos,
            entry: passed(&state.kernel[0]),
            labels: state.kernel.iter().filter_map(passed).filter_map(label).collect(),
        }
    }

    fn goto(&self, rule: RuleId) -> Option<LrStateId> {
        self.gotos.binary_search_by_key(&rule, |goto| goto.0).ok().map(|at| self.gotos[at].1)
    }
}

/// An entry of the parser's stack.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    state: LrStateId,
    /// Where the text of the grammar symbol that led to the state starts.
    from: Place,
}

impl Actions {
    fn reduce(&self, index: ProductionId, stack: &mut Vec<Frame>, output: &mut Output) {
        let production = &self.sets.productions[index];
        let kept = stack.len() - production.items.len();
        let from = stack.get(kept).map_or(output.place(), |frame| frame.from);
        stack.truncate(kept);
        if let Some(mark) = production.mark {
            output.close(mark, from);
        }
        let target = self.states[stack[kept - 1].state].goto(production.head);
        let state = target.expect("the state in which a rule starts has a goto for it");
        stack.push(Frame { state, from });
    }
}

impl Machine for Actions {
    type Frame = Frame;
    const VERBS: [&str; 2] = ["shift", "reduce"];

    fn new(grammar: &Lowered, start: RuleId) -> Result<Self, Refusal> {
        let sets = Sets::new(grammar, start, |_| ());
        let shifts = |item: Dotted| matches!(item.rest(&sets), [Item::Symbol(..), ..]);
        let found = match item_sets(&sets, true) {
            // Merging states never causes a conflict with a shift, so only other conflicts may
            // vanish in the canonical table.
            Err(Obstacle::Conflict(_, items)) if !items.into_iter().any(shifts) => {
                item_sets(&sets, false)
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
                Some(Action::Shift(target)) => format!("s{}", target.index()),
                Some(Action::Look(target)) => format!("l{}", target.index()),
                Some(Action::Reduce(production)) => format!("r{}", production.number()),
                Some(Action::Accept) => "accept".into(),
                None => String::new(),
            });
            let targets = names.ids().map(|rule| state.goto(rule));
            let gotos =
                targets.map(|target| target.map_or(String::new(), |t| t.index().to_string()));
            grid.rows.push([number.to_string()].into_iter().chain(actions).chain(gotos).collect());
        }
        grid
    }

    fn bottom(&self) -> Frame {
        Frame { state: LrStateId(0), from: Place::default() }
    }

    fn step(&self, stack: &mut Vec<Frame>, symbol: u32, output: &mut Output) -> Move<'_> {
        match stack.last().and_then(|top| self.states[top.state].actions.get(symbol)) {
            Some(Action::Shift(target)) => {
                stack.push(Frame { state: target, from: output.place() });
                Move::Read(&self.states[target].labels)
            }
            Some(Action::Look(target)) => {
                stack.push(Frame { state: target, from: output.place() });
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

    fn show(&self, &Frame { state, .. }: &Frame) -> String {
        match self.states[state].entry {
            Some(item) => format!("{} {}", state.index(), self.sets.items(&[item])),
            None => state.index().to_string(),
        }
    }
}

fn refusal(sets: &Sets, obstacle: Obstacle) -> Refusal {
    let start = &sets.flat[START].name;
    let Obstacle::Conflict(symbols, items) = obstacle else {
        return Refusal::too_large("LR table", start);
    };
    let [one, other] = items.map(|item| {
        if item.production == GOAL {
            return "accept".into();
        }
        let production = sets.production(item.production);
        let origin = sets.origin(sets.productions[item.production].head);
        match item.rest(sets) {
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
