//! The dense chart: the degree of an input in which most spans match.
//!
//! It fills the table of the Cocke-Younger-Kasami algorithm a row at a time. Where a nonterminal
//! derives `i..k`, all that its right sibling derives from `k` on is added to row `i` at once. A
//! span that is not derived thus costs nothing, and the rest is work for vectors.

mod bits;
mod kernel;
mod sums;

use alloc::vec::Vec;

use fuzzy_ir::{ChomskyForm, Failure, Found, Query};
use fuzzy_runtime::{Algebra, ErrorKind, Penalty};

/// A grammar in Chomsky normal form, with the buffers in which it scores inputs.
#[derive(Clone, Debug)]
pub struct Chart {
    form: ChomskyForm,
    table: Table,
}

#[derive(Clone, Debug)]
enum Table {
    Bits(bits::Bits),
    Sums(sums::Sums),
}

impl Chart {
    /// The chart for `form`, which must have a [`float_unit`](ChomskyForm::float_unit).
    pub fn new(mut form: ChomskyForm) -> Self {
        form.branches.sort_by_key(|branch| (branch.right, branch.left));
        let table = match form.algebra {
            Algebra::Godel | Algebra::Boolean => Table::Bits(bits::Bits::new(&form)),
            _ => Table::Sums(sums::Sums::new(&form)),
        };
        Self { form, table }
    }

    /// About the most steps and bytes that scoring so many symbols takes: what it takes if every
    /// nonterminal derives every span.
    pub fn estimate(&self, symbols: usize) -> (u64, usize) {
        let length = symbols as f64;
        let (steps, bytes) = match &self.table {
            Table::Bits(bits) => bits.estimate(&self.form, length),
            Table::Sums(sums) => sums.estimate(&self.form, length),
        };
        (steps as u64, bytes as usize)
    }

    /// The best penalty. A failure says nothing of where the input went wrong.
    pub fn score(&mut self, query: &mut Query<'_>) -> Result<Found<()>, Failure> {
        let penalty = self.best(query).map_err(|kind| Failure::at(0, kind))?;
        Ok(Found { penalty, optimal: true, derivation: () })
    }

    fn best(&mut self, query: &mut Query<'_>) -> Result<Penalty, ErrorKind> {
        let Self { form, table } = self;
        query.meter.hold(query.symbols.end().saturating_mul(size_of::<u32>()))?;
        let symbols: Vec<u32> = query.symbols.iter().map(|(_, symbol)| symbol).collect();
        let best = match table {
            _ if symbols.is_empty() => form.empty,
            Table::Bits(bits) => bits.best(form, &symbols, query)?,
            Table::Sums(sums) => sums.best(form, &symbols, query)?,
        };
        best.filter(|penalty| penalty.within(query.bound)).ok_or(ErrorKind::NoMatch)
    }
}
