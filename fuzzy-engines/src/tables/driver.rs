//! The driver that runs an LL(1) or an LR table. It computes penalties, derivations, traces and the
//! symbols that an error expected.

use fuzzy_compiler::lowered::Lowered;
use fuzzy_ir::{Derivation, Engine, Expected, Failure, Found, LabelId, Query, RuleId};
use fuzzy_runtime::{END, ErrorKind, Meter, Penalty, Symbols};

use super::row::sample;
use super::sets::{ProductionId, Sets};
use crate::pass::Output;
use crate::useful::START;
use crate::{Grid, Refusal};

/// What a parser does in one step.
#[derive(Clone, Copy, Debug)]
pub enum Move<'a> {
    /// Reads the next symbol, as the terminals with these labels.
    Read(&'a [LabelId]),
    /// Expands or reduces by a production.
    Apply(ProductionId),
    /// Finds that a look-ahead holds.
    Look,
    Accept,
    Reject,
}

/// A deterministic pushdown automaton, which decides by the top of its stack and the next symbol.
pub trait Machine: Send + Sized {
    /// An entry of the stack.
    type Frame: Clone;
    /// What a trace calls [`Move::Read`] and [`Move::Apply`].
    const VERBS: [&str; 2];

    fn new(grammar: &Lowered, start: RuleId) -> Result<Self, Refusal>;
    fn sets(&self) -> &Sets;
    /// The number of cells in the table.
    fn cells(&self) -> usize;
    fn table(&self) -> Grid;
    /// The entry with which the stack starts.
    fn bottom(&self) -> Self::Frame;
    /// Makes one move, with `symbol` as the next symbol.
    fn step(&self, stack: &mut Vec<Self::Frame>, symbol: u32, output: &mut Output) -> Move<'_>;
    /// How a trace shows an entry of the stack.
    fn show(&self, frame: &Self::Frame) -> String;
}

/// An engine that runs a table in linear time.
#[derive(Clone, Debug)]
pub struct Parser<M>(M);

/// The configuration of a parser between two steps.
struct Run<M: Machine> {
    stack: Vec<M::Frame>,
    penalty: Penalty,
    output: Output,
}

impl<M: Machine> Parser<M> {
    /// The parser for `start`, or a conflict that rules it out.
    pub fn new(grammar: &Lowered, start: RuleId) -> Result<Self, Refusal> {
        M::new(grammar, start).map(Self)
    }

    /// The table, with a column for each set of symbols that the grammar tells apart,
    /// unless it is too large to write out.
    pub fn table(&self) -> Result<Grid, Refusal> {
        const MOST_CELLS: usize = 4_000_000;
        if self.0.cells() > MOST_CELLS {
            return Err(Refusal::too_large("printed table", &self.0.sets().names[START]));
        }
        Ok(self.0.table())
    }

    /// The productions, with the numbers by which the table names them.
    pub fn productions(&self) -> Grid {
        let (sets, mut grid) = (self.0.sets(), Grid::new(["number", "production", "weight"]));
        for (index, production) in sets.productions.entries() {
            let weight = sets.flat.algebra.degree(production.penalty);
            grid.rows.push(vec![
                index.number().to_string(),
                sets.production(index),
                weight.to_string(),
            ]);
        }
        grid
    }

    /// Each step on an input: the stack from its top, the input left, and what the parser does.
    ///
    /// The last step is `accept` or `reject`. Only a limit makes it fail.
    pub fn trace(&self, query: &mut Query<'_>) -> Result<Grid, Failure> {
        let (mut run, mut grid) =
            (self.start(Output::default()), Grid::new(["stack", "input", "action"]));
        let mut bytes = 0;
        loop {
            let (offset, [read, apply]) = (run.output.offset, M::VERBS);
            let stop = |kind| Failure::at(offset, kind);
            let stack = shortened(run.stack.iter().rev().map(|frame| self.0.show(frame)));
            let input = self.rest(query.symbols, offset);
            let step = self.advance(&mut run, query).map_err(stop)?;
            let action = match step {
                Move::Read(_) => read.into(),
                Move::Apply(index) => format!("{apply} {}", self.0.sets().production(index)),
                Move::Look => "look ahead".into(),
                Move::Accept => "accept".into(),
                Move::Reject => "reject".into(),
            };
            let row = vec![stack, input, action];
            bytes += row.iter().map(|cell| size_of::<String>() + cell.len()).sum::<usize>();
            query.meter.hold(bytes).map_err(stop)?;
            grid.rows.push(row);
            if matches!(step, Move::Accept | Move::Reject) {
                return Ok(grid);
            }
        }
    }

    fn rest(&self, symbols: Symbols<'_>, offset: usize) -> String {
        let next = |&(symbol, next): &(u32, usize)| (symbol != END).then(|| symbols.at(next));
        let rest = std::iter::successors(Some(symbols.at(offset)), next);
        shortened(rest.map(|(symbol, _)| self.0.sets().notation.symbol(symbol)))
    }

    fn start(&self, output: Output) -> Run<M> {
        Run { stack: vec![self.0.bottom()], penalty: Penalty::NONE, output }
    }

    /// Makes one step with `symbol` as the next symbol, and leaves the position in the input alone.
    fn step(
        &self,
        run: &mut Run<M>,
        symbol: u32,
        bound: Penalty,
        meter: &mut Meter,
    ) -> Result<Move<'_>, ErrorKind> {
        meter.spend(2)?;
        meter.hold(size_of_val(&run.stack[..]) + run.output.bytes())?;
        let step = self.0.step(&mut run.stack, symbol, &mut run.output);
        if let Move::Apply(index) = step {
            run.penalty = run.penalty.and(self.0.sets().productions[index].penalty);
        }
        Ok(if run.penalty.within(bound) { step } else { Move::Reject })
    }

    /// Makes one step on the input, and moves past the next symbol if the step reads it.
    fn advance(&self, run: &mut Run<M>, query: &mut Query<'_>) -> Result<Move<'_>, ErrorKind> {
        let (symbol, next) = query.symbols.at(run.output.offset);
        let step = self.step(run, symbol, query.bound, &mut query.meter)?;
        if let Move::Read(_) = step {
            run.output.offset = next;
            query.meter.reach(next);
        }
        Ok(step)
    }

    fn finish(&self, mut run: Run<M>, query: &mut Query<'_>) -> Result<Run<M>, Failure> {
        loop {
            match self.advance(&mut run, query) {
                Ok(Move::Accept) => return Ok(run),
                Ok(Move::Reject) => {
                    let failure = Failure::at(run.output.offset, ErrorKind::NoMatch);
                    return Err(Failure {
                        over_bound: !run.penalty.within(query.bound),
                        ..failure
                    });
                }
                Ok(_) => {}
                Err(kind) => return Err(Failure::at(run.output.offset, kind)),
            }
        }
    }

    /// Fills in what `failure` expected. The parser may have made steps on the wrong symbol that
    /// ruled some symbols out, so this runs again up to the last symbol read and tries each column.
    fn explain(&self, failure: &mut Failure, query: &mut Query<'_>) -> Result<(), ErrorKind> {
        let mut run = self.start(Output::default());
        while run.output.offset < failure.offset {
            self.advance(&mut run, query)?;
        }
        for symbol in self.0.sets().columns.iter().map(sample) {
            query.meter.spend(run.stack.len() as u64)?;
            let mut trial =
                Run { stack: run.stack.clone(), penalty: run.penalty, output: Output::default() };
            loop {
                match self.step(&mut trial, symbol, query.bound, &mut query.meter)? {
                    Move::Apply(_) | Move::Look => continue,
                    Move::Read(labels) => {
                        failure.expected.extend(labels.iter().map(|&l| Expected::Label(l)))
                    }
                    Move::Accept => failure.expected.push(Expected::End),
                    Move::Reject => {}
                }
                break;
            }
        }
        Ok(())
    }
}

impl<M: Machine> Engine for Parser<M> {
    fn score(&mut self, query: &mut Query<'_>) -> Result<Found<()>, Failure> {
        Ok(Found::exact(self.finish(self.start(Output::default()), query)?.penalty, ()))
    }

    fn derive(&mut self, query: &mut Query<'_>) -> Result<Found<Derivation>, Failure> {
        let run = self.finish(self.start(Output::wanted()), query).map_err(|mut failure| {
            // It is known that nothing matches, so a limit reached now only costs the details.
            if failure.kind == ErrorKind::NoMatch && self.explain(&mut failure, query).is_err() {
                failure.expected.clear();
            }
            failure.expected.sort_unstable();
            failure.expected.dedup();
            failure
        })?;
        Ok(Found::exact(run.penalty, run.output.finish()))
    }
}

/// The first few `parts`, so that a trace grows with the input and not with its square.
fn shortened(mut parts: impl Iterator<Item = String>) -> String {
    const SHOWN: usize = 12;
    let mut shown: Vec<_> = parts.by_ref().take(SHOWN).collect();
    shown.extend(parts.next().map(|_| "…".into()));
    shown.join(" ")
}
