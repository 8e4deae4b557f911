//! Earley's three operations on one column.
//!
//! The items of a column that share an origin are a cell. Cells are closed from the latest origin
//! to the earliest, so each is whole when its turn comes and needs only an array indexed by state.
//! Rules are never completed over an empty span: items step over them at a cost known beforehand.

use alloc::vec::Vec;

use fuzzy_runtime::{Cost, END, ErrorKind, Meter, cache_weighted};

use super::beam::Beam;
use super::chart::{Back, Chart, Completion, Group, Waiter, Wanted};
use super::costs::{Costs, Empties};
use super::record::Record;
use super::sight::Sight;
use super::tables::{EarleyTables, Step};
use super::work::{Scan, Slot, Task, Work};
use super::{NEVER, NONE, charge};
use crate::cost::Join;

/// What holds for all columns of a pass.
pub(super) struct Pass<'a> {
    pub tables: &'a EarleyTables,
    pub start: u32,
    pub bound: Cost,
    pub beam: Option<Beam>,
    /// Whether the chart must keep the ways back.
    pub unwinds: bool,
    pub chart: &'a mut Chart,
    pub work: &'a mut Work,
    pub record: Option<&'a mut Record>,
    pub meter: &'a mut Meter,
}

pub(super) struct Column<'a, 'p> {
    pub pass: &'a mut Pass<'p>,
    pub costs: &'a Costs,
    pub empties: &'a Empties,
    pub sight: &'a Sight,
    pub index: u32,
    /// The symbol after the column.
    pub symbol: u32,
    /// If present, nothing is filtered by `symbol`, and each item's state is listed here with the
    /// cost of getting to it.
    pub survey: Option<Vec<(u32, Cost)>>,
    /// The cost and completion of the start rule over all the input so far.
    pub whole: Option<(Cost, u32)>,
    /// Whether the bound has refused a way to go on.
    pub over_bound: bool,
    /// Steps that the meter has yet to hear of.
    pub steps: usize,
}

impl Column<'_, '_> {
    /// Derives all items from the arrivals.
    pub fn fill(&mut self) -> Result<(), ErrorKind> {
        let work = &mut *self.pass.work;
        work.open(self.index);
        for (index, scan) in (0..).zip(&work.arrivals) {
            work.tasks.add(scan.origin, Task { cost: 0, waiters: 0..0, source: index });
        }
        if self.index == 0 {
            work.predicted.offer(self.pass.start, Slot::new(0, Back::NONE));
            let cost = self.empties[self.pass.start as usize].0;
            self.whole = (cost != NEVER && cost <= self.pass.bound).then_some((cost, NONE));
            self.over_bound |= self.symbol == END && cost != NEVER && self.whole.is_none();
        }
        while let Some((origin, list)) = self.pass.work.tasks.take() {
            self.gather(list);
            let mut completed = 0;
            if self.beam_admits(origin) {
                completed = self.complete(origin);
                self.extend_all(origin, None);
            }
            self.pass.work.states.clear();
            self.settle(completed)?;
        }
        while let Some((rule, slot)) = self.pass.work.predicted.take() {
            self.pass.work.states.improve(rule, Slot::new(0, Back::NONE));
            self.spread(rule, false);
            self.extend_all(self.index, Some(slot.cost));
            self.pass.work.states.clear();
            self.steps += 4;
        }
        self.settle(self.pass.work.predicted.best.used.len())
    }

    /// Puts the steps on the meter that went into completing or predicting so many rules.
    fn settle(&mut self, rules: usize) -> Result<(), ErrorKind> {
        let Pass { chart, work, record, meter, .. } = &mut *self.pass;
        let recorded = record.as_ref().map_or(0, |record| record.bytes());
        let bytes = chart.bytes() + recorded + work.tasks.bytes();
        // A task touches far less memory than a rule.
        let candidates = rules.max(work.tasks.count / 128);
        let steps = cache_weighted(core::mem::take(&mut self.steps) as u64 + 4, candidates);
        charge(meter, steps as usize, bytes)
    }

    /// Runs the tasks of a cell.
    fn gather(&mut self, list: u32) {
        let Work { tasks, states, arrivals, .. } = &mut *self.pass.work;
        for &Task { cost, ref waiters, source } in tasks.list(list).iter().rev() {
            let waiters = &self.pass.chart.waiters[waiters.start as usize..waiters.end as usize];
            // Each join gets a loop of its own, for this is where cubic time is spent.
            match self.costs.join {
                _ if waiters.is_empty() => {
                    let scan = arrivals[source as usize];
                    states.improve(scan.state, scan.slot);
                }
                Join::Sum => states.advance(waiters, source, |a| Join::Sum.of(a, cost)),
                Join::Level => states.advance(waiters, source, |a| Join::Level.of(a, cost)),
            }
            self.steps += 3 + waiters.len() / 2;
        }
    }

    /// Takes all empty steps from `state`, and offers the rules that end on the way if `ends`.
    #[inline(always)]
    fn spread(&mut self, state: u32, ends: bool) {
        let (tables, work, join) = (self.pass.tables, &mut *self.pass.work, self.costs.join);
        let mut next = Some(state);
        while let Some(index) = next {
            let (state, Slot { cost, back, .. }) = (tables.state(index), work.states.get(index));
            if ends {
                for ending in state.endings() {
                    let cost = join.of(cost, self.costs.endings[ending as usize]);
                    work.completed.offer(state.rule, Slot { cost, back, ending });
                }
            }
            let children = state.children(Step::Ahead, Step::Nullable);
            self.steps += state.endings().len() + children.len();
            for child in children {
                let added = match tables.state(child).step {
                    Step::Ahead if tables.admits(child, self.symbol) => 0,
                    Step::Ahead => continue,
                    _ => self.empties[tables.key(child) as usize].0,
                };
                if work.states.improve(child, Slot::new(join.of(cost, added), back)) {
                    work.open.push(child);
                }
            }
            next = work.open.pop();
        }
    }

    /// Completes the rules of a cell, the cheapest first, and gives their number.
    fn complete(&mut self, origin: u32) -> usize {
        self.pass.work.states.tidy();
        for index in 0..self.pass.work.states.used.len() {
            self.spread(self.pass.work.states.used[index], true);
        }
        let join = self.costs.join;
        while let Some((rule, Slot { cost, back, ending })) = self.pass.work.completed.take() {
            self.steps += 6;
            let chart = &mut *self.pass.chart;
            let wanted = chart.find(origin, rule);
            if join.of(chart.wanted[wanted as usize].context, cost) > self.pass.bound {
                self.over_bound = true;
                continue;
            }
            let below = chart.add_completion(Completion::Plain { ending, origin, back });
            if origin == 0 && rule == self.pass.start {
                self.whole = Some((cost, below));
            }
            let link = chart.link(self.pass.tables, self.costs, wanted, origin);
            match chart.links.get(link as usize).copied().filter(|link| link.up != NONE) {
                Some(found) => {
                    let leap = chart.add_completion(Completion::Leap { link, below });
                    let top = chart.links[found.top as usize].wanted;
                    self.deliver(origin, top, join.of(cost, found.cost), leap);
                }
                None => self.deliver(origin, wanted, cost, below),
            }
        }
        let Pass { tables, chart, work, record, .. } = &mut *self.pass;
        if let Some(record) = record {
            record.add_cell(tables, chart, work, origin, self.index);
        }
        let count = work.completed.best.used.len();
        work.completed.clear();
        count
    }

    /// Gives a completion to the waiters of `wanted`: at once if they are of the cell in hand.
    fn deliver(&mut self, cell: u32, wanted: u32, cost: Cost, completion: u32) {
        for group in self.pass.chart.groups_of(wanted) {
            let origin = self.pass.chart.groups[group as usize].origin;
            let waiters = self.pass.chart.waiters_of(group);
            if origin != cell {
                self.pass.work.tasks.add(origin, Task { cost, waiters, source: completion });
                continue;
            }
            for waiter in waiters {
                let Waiter { cost: own, target, item } = self.pass.chart.waiters[waiter as usize];
                let cost = self.costs.join.of(own, cost);
                let slot = Slot::new(cost, Back { via: target, item, completion });
                self.steps += 1;
                if self.pass.work.states.improve(target, slot) {
                    self.spread(target, true);
                }
            }
        }
    }

    /// The context of `rule`, which was predicted in the earlier column `origin`.
    #[inline]
    pub fn context(&self, origin: u32, rule: u32) -> Cost {
        self.pass.chart.wanted[self.pass.chart.find(origin, rule) as usize].context
    }

    fn extend_all(&mut self, origin: u32, context: Option<Cost>) {
        let mut known = (NONE, 0);
        for index in 0..self.pass.work.states.used.len() {
            let index = self.pass.work.states.used[index];
            let state = self.pass.tables.state(index);
            if !state.is_leaf() {
                if known.0 != state.rule {
                    known =
                        (state.rule, context.unwrap_or_else(|| self.context(origin, state.rule)));
                }
                self.extend(index, origin, known.1);
            }
        }
    }

    /// Scans and predicts from an item, as far as the next symbol and the bound allow.
    fn extend(&mut self, index: u32, origin: u32, context: Cost) {
        let Pass { tables, chart, work, record, bound, unwinds, .. } = &mut *self.pass;
        let (state, slot, join) = (tables.state(index), work.states.get(index), self.costs.join);
        let reached = join.of(context, slot.cost);
        let mut promise = |child: u32| {
            let promise = join.of(reached, self.costs.least[child as usize]);
            self.over_bound |= promise > *bound;
            (promise <= *bound && promise != NEVER).then_some(promise)
        };
        let scanned = work.scans.len();
        for child in tables.readers(state, self.symbol) {
            work.scans.extend(promise(child).map(|promise| Scan {
                slot,
                promise,
                state: child,
                origin,
            }));
        }
        let calls = state.children(Step::Nullable, Step::Rule);
        self.steps += 2 + calls.len() + state.children(Step::Class, Step::Class).len();
        let mut item = NONE;
        for target in calls {
            let rule = tables.key(target);
            if (self.sight.begins(rule) || self.survey.is_some())
                && let Some(promise) = promise(target)
            {
                if item == NONE {
                    let plain = !*unwinds || slot.back.via == NONE;
                    item = if plain { 0 } else { chart.add_item(slot.back) };
                }
                work.waiting[rule as usize]
                    .push((origin, Waiter { cost: slot.cost, target, item }));
                work.predicted.offer(rule, Slot::new(promise, Back::NONE));
            }
        }
        if let Some(survey) = &mut self.survey {
            survey.push((index, reached));
        }
        if let Some(record) = record {
            let steps_over = !state.children(Step::Ahead, Step::Nullable).is_empty();
            if state.depth > 0 && (item != NONE || work.scans.len() > scanned || steps_over) {
                record.prefixes.push([origin, index, self.index]);
            }
        }
    }

    /// Files the column's waiters in the chart, and makes its scans the next arrivals.
    pub fn close(&mut self) {
        self.beam_prune();
        let Pass { tables, chart, work, start, .. } = &mut *self.pass;
        chart.columns.push(chart.wanted.len() as u32);
        work.predicted.best.used.sort_unstable();
        for &rule in &work.predicted.best.used {
            let waiting = &work.waiting[rule as usize];
            let is_root = self.index == 0 && rule == *start;
            chart.wanted.push(Wanted {
                context: work.predicted.best.get(rule).cost,
                rule,
                groups: chart.groups.len() as u32,
                link: NONE,
                chained: !is_root && matches!(waiting[..], [(_, w)] if tables.state(w.target).tail),
            });
            for run in waiting.chunk_by(|a, b| a.0 == b.0) {
                chart.groups.push(Group { origin: run[0].0, waiters: chart.waiters.len() as u32 });
                chart.waiters.extend(run.iter().map(|&(_, waiter)| waiter));
            }
        }
        core::mem::swap(&mut work.arrivals, &mut work.scans);
    }
}
