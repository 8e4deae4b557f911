//! Finds the least solution of the equations of a cycle, in any semiring that has a star.
//!
//! Under `A = A @ 0.5 | "a"`, the node of `A` has the equation `x = 0.5·x + 1`, whose solution is
//! `star(0.5)·1`. Such linear systems are solved by Gaussian elimination. An empty rule that
//! derives itself twice gives a quadratic system, which Newton's method reduces to a series of
//! linear ones.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use super::semiring::{Obstacle, Semiring};

/// A term of an equation: a factor times one unknown, or times two.
pub(super) struct Term<V> {
    /// The unknown on the left side of the equation.
    pub equation: usize,
    pub factor: V,
    pub first: usize,
    pub second: Option<usize>,
}

/// The factors of the unknowns in one linear equation.
type Row<V> = BTreeMap<usize, V>;

/// Solves `x = constants + terms` by Newton's method, in the form that needs no subtraction
/// (Esparza, Kiefer and Luttenberger, *Newtonian program analysis*). A linear system takes one
/// step.
pub(super) fn solve<S: Semiring + ?Sized>(
    semiring: &S,
    terms: &[Term<S::Value>],
    constants: Vec<S::Value>,
) -> Result<Vec<S::Value>, Obstacle> {
    let (count, zero) = (constants.len(), semiring.zero());
    // The residue of an equation is by how much its right side still exceeds its left.
    let mut residues = constants;
    let mut values = vec![zero.clone(); count];
    // An exact semiring needs at most a step for each unknown, and floats one for each bit.
    for _ in 0..count + 200 {
        // The rows are the Jacobian matrix at the present values.
        let (mut rows, one) = (vec![Row::new(); count], semiring.one());
        for Term { equation, factor, first, second } in terms {
            let other = second.map_or(&one, |second| &values[second]);
            add_to(semiring, &mut rows[*equation], *first, factor, other);
            if let Some(second) = *second {
                add_to(semiring, &mut rows[*equation], second, factor, &values[*first]);
            }
        }
        let steps = solve_linear(semiring, rows, residues)?;
        residues = vec![zero.clone(); count];
        for Term { equation, factor, first, second } in terms {
            if let Some(second) = *second {
                let square = semiring.mul(&steps[*first], &steps[second]);
                semiring.add_product(&mut residues[*equation], factor, &square);
            }
        }
        let mut converged = true;
        for (value, step) in values.iter_mut().zip(&steps) {
            let before = core::mem::replace(value, semiring.add(value, step));
            converged &= semiring.converged(&before, value);
        }
        if converged || residues.iter().all(|residue| *residue == zero) {
            return Ok(values);
        }
    }
    Err(Obstacle::Diverges)
}

/// Adds `a` times `b` to the factor of `unknown` in `row`.
fn add_to<S: Semiring + ?Sized>(
    semiring: &S,
    row: &mut Row<S::Value>,
    unknown: usize,
    a: &S::Value,
    b: &S::Value,
) {
    semiring.add_product(row.entry(unknown).or_insert_with(|| semiring.zero()), a, b);
}

/// Solves `x = rows · x + values` by Gaussian elimination and back substitution. Factors stay to
/// the left of their unknowns, so the product need not commute.
fn solve_linear<S: Semiring + ?Sized>(
    semiring: &S,
    mut rows: Vec<Row<S::Value>>,
    mut values: Vec<S::Value>,
) -> Result<Vec<S::Value>, Obstacle> {
    for at in 0..rows.len() {
        let (mut row, mut value) = (core::mem::take(&mut rows[at]), values[at].clone());
        while let Some(entry) = row.first_entry().filter(|entry| *entry.key() < at) {
            let (earlier, factor) = entry.remove_entry();
            semiring.add_product(&mut value, &factor, &values[earlier]);
            for (&later, other) in &rows[earlier] {
                add_to(semiring, &mut row, later, &factor, other);
            }
        }
        if let Some(own) = row.remove(&at).filter(|own| *own != semiring.zero()) {
            let star = semiring.star(&own).ok_or(Obstacle::NoStar)?;
            row.values_mut().chain([&mut value]).for_each(|v| *v = semiring.mul(&star, v));
        }
        (rows[at], values[at]) = (row, value);
    }
    for (at, row) in rows.iter().enumerate().rev() {
        let (head, later) = values.split_at_mut(at + 1);
        for (unknown, factor) in row {
            semiring.add_product(&mut head[at], factor, &later[unknown - at - 1]);
        }
    }
    Ok(values)
}
