//! The part that CYK and recursive descent on Chomsky normal form share.
//!
//! Both fill a table with the best derivation of each nonterminal and span, and differ only in the
//! order. This module runs the passes over that table and reads the derivation from its
//! backpointers.

use fuzzy_compiler::chomsky::{Choice, Chomsky};
use fuzzy_compiler::lowered::Lowered;
use fuzzy_ir::{
    ChomskyForm, Derivation, Engine, Failure, Found, NonterminalId, Query, RuleId, best_derivation,
};
use fuzzy_runtime::{ErrorKind, Meter, Penalty, narrow};

use crate::Refusal;
use crate::pass::Pass;

/// The Chomsky normal form of `start`, if it fits in some hundreds of megabytes.
pub(crate) fn normal_form(grammar: &Lowered, start: RuleId) -> Result<Chomsky, Refusal> {
    const BUDGET: usize = 4_000_000;
    Chomsky::new(&grammar.flat, start, BUDGET)
        .ok_or_else(|| Refusal::too_large("Chomsky normal form", &grammar.flat[start].name))
}

/// The best way in which a nonterminal derives a span.
#[derive(Clone, Copy, Debug)]
pub struct Best {
    pub penalty: Penalty,
    pub choice: Choice,
}

impl Best {
    /// Puts a use of `rule` in `slot`, if `pass` admits it and it is better than what is there.
    #[inline]
    pub(crate) fn offer(
        slot: &mut Option<Self>,
        pass: Pass,
        penalty: Penalty,
        rule: usize,
        middle: usize,
    ) {
        if let Some(penalty) = pass.admit(penalty)
            && slot.is_none_or(|best| penalty < best.penalty)
        {
            let choice = Choice { rule: narrow(rule), middle: narrow(middle) };
            *slot = Some(Self { penalty, choice });
        }
    }
}

/// A way to find the best derivations of spans. Positions count symbols.
pub trait Spans: Send {
    /// An empty table for `form`.
    fn new(form: &ChomskyForm) -> Self;

    /// Fills in what is needed to derive `symbols` from the start. There is at least one symbol.
    fn fill(
        &mut self,
        form: &ChomskyForm,
        symbols: &[u32],
        pass: Pass,
        meter: &mut Meter,
    ) -> Result<(), ErrorKind>;

    /// The best derivation of a span from `nonterminal`, if one was filled in.
    fn get(&self, nonterminal: NonterminalId, start: usize, end: usize) -> Option<Best>;
}

/// An engine on Chomsky normal form that fills a table `S`.
///
/// It does not read from left to right, so all that a failure names is the first symbol that no
/// rule reads, or else the end of the input.
#[derive(Clone, Debug)]
pub struct OnChomsky<S> {
    chomsky: Chomsky,
    table: S,
}

impl<S: Spans> OnChomsky<S> {
    /// The engine for `start`, unless the normal form is too large.
    pub fn new(grammar: &Lowered, start: RuleId) -> Result<Self, Refusal> {
        let chomsky = normal_form(grammar, start)?;
        Ok(Self { table: S::new(&chomsky.form), chomsky })
    }

    fn run(&mut self, query: &mut Query<'_>, pass: Pass) -> Result<Penalty, Failure> {
        let (form, stop) = (&self.chomsky.form, |kind| Failure::at(0, kind));
        let mut symbols = Vec::new();
        for (offset, symbol) in query.symbols.iter() {
            query.meter.spend(1 + form.leaves.len() as u64).map_err(stop)?;
            if form.reading(symbol).next().is_none() {
                return Err(Failure::at(offset, ErrorKind::NoMatch));
            }
            symbols.push(symbol);
        }
        let best = if symbols.is_empty() {
            form.empty.and_then(|penalty| pass.admit(penalty))
        } else {
            u32::try_from(symbols.len()).map_err(|_| stop(ErrorKind::Memory))?;
            self.table.fill(form, &symbols, pass, &mut query.meter).map_err(stop)?;
            self.table.get(NonterminalId::START, 0, symbols.len()).map(|best| best.penalty)
        };
        best.ok_or(Failure::at(query.symbols.end(), ErrorKind::NoMatch))
    }
}

impl<S: Spans> Engine for OnChomsky<S> {
    fn score(&mut self, query: &mut Query<'_>) -> Result<Found<()>, Failure> {
        Ok(Found::exact(self.run(query, Pass::by_level(query.bound))?, ()))
    }

    fn derive(&mut self, query: &mut Query<'_>) -> Result<Found<Derivation>, Failure> {
        let (algebra, bound) = (self.chomsky.form.algebra, query.bound);
        let Found { penalty, .. } = best_derivation(
            &mut (&mut *self, &mut *query),
            algebra,
            bound,
            |(this, query)| Ok(Found::exact(this.run(query, Pass::by_level(bound))?, Some(()))),
            |(this, query), bound| Ok(Found::exact(this.run(query, Pass::by_sum(bound))?, ())),
        )?;
        let end = query.symbols.end();
        let offsets: Vec<_> = query.symbols.iter().map(|(offset, _)| offset).chain([end]).collect();
        let derivation = self.chomsky.replay(&offsets, &mut query.meter, |head, start, end| {
            self.table.get(head, start, end).expect("the halves of a span are filled").choice
        });
        Ok(Found::exact(penalty, derivation.map_err(|kind| Failure::at(end, kind))?))
    }
}
