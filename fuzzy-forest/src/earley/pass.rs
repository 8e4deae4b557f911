//! One pass of Earley's algorithm: the loop that fills a column for each symbol of the input.

use fuzzy_ir::{Failure, Judge, Query, RuleId};
use fuzzy_runtime::{Cost, END, ErrorKind, Penalty};

use super::chart::{CompletionId, EarleyChart};
use super::column::{Column, Pass};
use super::costs::Costs;
use super::filter::FilterCache;
use super::record::ForestRecord;
use super::scratch::Scratch;
use super::tables::EarleyTables;
use crate::cost::Objective;

/// What a pass is for, which decides how much it has to keep.
pub(super) enum Goal<'a> {
    /// Only the best penalty is wanted.
    Score,
    /// The best derivation is wanted, so the chart keeps backpointers.
    Derivation,
    /// All derivations are wanted, so the pass fills this record.
    Forest(&'a mut ForestRecord),
}

/// The result of a pass that derived the whole input.
#[derive(Clone, Copy)]
pub(super) struct Accepted {
    /// The best penalty. Only the part that the pass minimized is set.
    pub penalty: Penalty,
    /// The completion of the start rule, or `NONE` if the input is empty.
    pub completion: CompletionId,
}

/// The caches and buffers that an engine keeps between calls.
#[derive(Debug)]
pub(super) struct Parser {
    pub start: RuleId,
    pub costs: Costs,
    /// The costs that were selected before `costs`. `Godel` alternates between two sets of them.
    previous_costs: Option<Costs>,
    pub filters: FilterCache,
    pub chart: EarleyChart,
    scratch: Scratch,
}

impl Parser {
    pub fn new(tables: &EarleyTables, start: RuleId) -> Self {
        Self {
            start,
            costs: Costs::new(tables, Objective::Sum, u64::MAX),
            previous_costs: None,
            filters: FilterCache::default(),
            chart: EarleyChart::default(),
            scratch: Scratch::new(tables),
        }
    }

    /// Makes the next pass minimize `objective`, over the alternatives within `max_level`.
    pub fn select_costs(&mut self, tables: &EarleyTables, objective: Objective, max_level: u64) {
        let fits = |costs: &Costs| costs.objective == objective && costs.max_level == max_level;
        if !fits(&self.costs) {
            let costs = self.previous_costs.take().filter(fits);
            let costs = costs.unwrap_or_else(|| Costs::new(tables, objective, max_level));
            self.previous_costs = Some(core::mem::replace(&mut self.costs, costs));
        }
    }

    /// Reads the input once, and drops each item whose forward cost is above `bound`.
    pub fn run_pass(
        &mut self,
        tables: &EarleyTables,
        query: &mut Query<'_>,
        bound: Cost,
        goal: Goal<'_>,
    ) -> Result<Accepted, Failure> {
        let Self { start, costs, filters, chart, scratch, .. } = self;
        chart.reset();
        scratch.incoming.clear();
        let explains_failure = !matches!(goal, Goal::Score);
        let keeps_backpointers = matches!(goal, Goal::Derivation);
        let record = match goal {
            Goal::Forest(record) => Some(record),
            _ => None,
        };
        let pass = &mut Pass {
            tables,
            start: *start,
            bound,
            keeps_backpointers,
            chart,
            scratch,
            record,
            judge: Judge::new(&tables.lexicon, query.symbols, query.words),
            meter: &mut query.meter,
        };
        let mut offset = 0;
        loop {
            let (symbol, next) = query.symbols.at(offset);
            let id = pass.chart.offsets.push(offset);
            pass.meter.reach(offset);
            let filter = filters.get(tables, symbol);
            costs.prepare_empties(tables, filter.lookahead, symbol);
            let mut column = Column {
                pass,
                costs,
                empties: &costs.empties[filter.lookahead],
                filter,
                id,
                symbol,
                unfiltered_items: None,
                accepted: None,
                over_bound: false,
                steps: 0,
            };
            column.fill().map_err(|kind| Failure::at(offset, kind))?;
            if column.pass.scratch.outgoing.is_empty() || query.stop == Some(offset) {
                return conclude(&mut column, offset, explains_failure);
            }
            column.store();
            if !keeps_backpointers {
                pass.chart.completions.as_mut_vec().clear();
            }
            offset = next;
        }
    }
}

/// The result of a pass that reads nothing after `column`, which is at `offset`.
fn conclude(
    column: &mut Column<'_, '_>,
    offset: usize,
    explains_failure: bool,
) -> Result<Accepted, Failure> {
    let fail = |kind| Failure::at(offset, kind);
    match column.accepted.filter(|_| column.symbol == END) {
        Some((cost, completion)) => {
            Ok(Accepted { penalty: column.costs.objective.penalty(cost), completion })
        }
        None if !explains_failure => Err(fail(ErrorKind::NoMatch)),
        None => {
            // Finding what was expected fills the column again, which may change this flag.
            let over_bound = column.over_bound;
            let expected = column.expected().map_err(fail)?;
            Err(Failure { expected, over_bound, ..fail(ErrorKind::NoMatch) })
        }
    }
}
