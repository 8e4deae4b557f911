//! The dense chart, which finds the degree of an input in which most spans match some nonterminal.
//!
//! It fills the table of the Cocke-Younger-Kasami (CYK) algorithm one row at a time, where row `i`
//! has the spans that start at `i`. Once `B` is known to derive `i..k`, a rule `A → B C` adds all
//! that `C` derives from `k` on to row `i` at once. A span that is not derived thus costs nothing,
//! and the rest of the work suits vector instructions.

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

/// The CYK table, in the form that suits the algebra.
#[derive(Clone, Debug)]
enum Table {
    Bits(bits::BitTable),
    Sums(sums::SumTable),
}

impl Chart {
    /// The chart for `form`, which must have a [`float_unit`](ChomskyForm::float_unit).
    pub fn new(mut form: ChomskyForm) -> Self {
        fuzzy_ir::sort_by_key(&mut form.branches, |branch| (branch.right, branch.left));
        let table = match form.algebra {
            Algebra::Godel | Algebra::Boolean => Table::Bits(bits::BitTable::new(&form)),
            _ => Table::Sums(sums::SumTable::new(&form)),
        };
        Self { form, table }
    }

    /// Roughly the most steps and bytes that scoring so many symbols can take. That is the case in
    /// which every nonterminal derives every span.
    #[expect(clippy::cast_possible_truncation, reason = "an estimate may round and saturate")]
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
