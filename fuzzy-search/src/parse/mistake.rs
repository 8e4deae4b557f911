//! Lists the mistakes of a derivation, each with the text that its fix writes.

use alloc::borrow::Cow;
#[cfg(not(target_has_atomic = "ptr"))]
use alloc::rc::Rc as Shared;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc as Shared;
use alloc::vec;
use alloc::vec::Vec;
use core::borrow::Borrow;
use core::fmt;
use core::ops::Range;

use fuzzy_ir::{Failure, Role};
use fuzzy_runtime::{Meter, Weight};

use super::repair::{Output, Repairer};
use crate::input::Spelling;

/// One use of an alternative whose weight is below 1. `T` is `[u8]` for a grammar over bytes.
pub struct Mistake<T: Spelling + ?Sized = str> {
    span: Range<usize>,
    weight: f64,
    rule: Cow<'static, str>,
    message: Cow<'static, str>,
    /// Nested mistakes share their text, which would otherwise be quadratic in the depth.
    replacement: Option<(Shared<T::Owned>, Range<usize>)>,
}

impl<T: Spelling + ?Sized> Mistake<T> {
    /// Where it is: in bytes, or in indices for tokens. Empty where something is missing.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The grammar's message, or an automatic one.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The alternative's weight.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// The name of the rule that tolerated it.
    pub fn rule(&self) -> &str {
        &self.rule
    }

    /// What its `fix` puts in place of the span, or `None` if it has no fix. In a grammar that skips
    /// text, this includes any space that keeps two units apart.
    pub fn replacement(&self) -> Option<&T> {
        let (text, range) = self.replacement.as_ref()?;
        Some(&Borrow::<T>::borrow(&**text)[range.clone()])
    }
}

/// The mistakes of the repairer's derivation, in order.
///
/// Nested fixes that name a label twice double their text, so writing it counts on `meter`.
pub(super) fn gather<T: Spelling + ?Sized>(
    repairer: &Repairer<'_, '_, T>,
    meter: &mut Meter,
) -> Result<Vec<Mistake<T>>, Failure> {
    const STEPS_PER_FIX: u64 = 32;
    let spans = &repairer.derivation.0;
    if spans.is_empty() {
        return Ok(Vec::new());
    }
    let is_mistake = |index: usize| repairer.mark(index).weight != Weight::ONE;
    let mut output = Output::new(repairer.program);
    let mut ranges = vec![None; spans.len()];
    // Whether an edit of a unit needs a separator depends on all that is around it.
    let is_spaced = repairer.fixes().iter().any(|&index| repairer.is_spaced(index));
    let whole = is_spaced.then_some((None, 0..repairer.input.as_ref().len(), 0..spans.len()));
    let fixes = repairer.fixes().iter().filter(|&&index| is_mistake(index));
    let each = fixes.map(|&index| {
        (Some(index), spans[index].start..spans[index].end, index..repairer.derivation.after(index))
    });
    for (index, text, within) in whole.into_iter().chain(each) {
        if index.is_none_or(|index| ranges[index].is_none()) {
            let written = repairer.write(text, within, &mut output, |fix, range| {
                meter.hold(range.end)?;
                // The search has counted each fix once, so only a repeated one counts here.
                meter.spend(ranges[fix].replace(range).map_or(0, |_| STEPS_PER_FIX))
            });
            written.map_err(|kind| Failure::at(0, kind))?;
        }
    }
    let text = Shared::new(output.text);

    let mut mistakes = Vec::new();
    let mut started = Vec::new();
    for (index, (span, range)) in spans.iter().zip(ranges).enumerate() {
        let mark = repairer.mark(index);
        let start = match mark.role {
            Role::Starts => {
                started.push((span.mark, index));
                continue;
            }
            _ if !is_mistake(index) => continue,
            Role::Ends(starts) => started
                .iter()
                .rposition(|open| open.0 == starts)
                .map_or(index, |open| started.remove(open).1),
            _ => index,
        };
        let mistake = Mistake {
            span: spans[start].start..span.end,
            weight: mark.weight.get(),
            rule: mark.rule.clone(),
            message: mark.message.clone(),
            replacement: range.map(|range| (text.clone(), range)),
        };
        // Only a mistake to the right of `and` is met after one that starts later.
        let place = mistakes
            .iter()
            .rposition(|earlier: &(usize, _)| earlier.0 < start)
            .map_or(0, |at| at + 1);
        mistakes.insert(place, (start, mistake));
    }
    Ok(mistakes.into_iter().map(|(_, mistake)| mistake).collect())
}

impl<T: Spelling + ?Sized> Clone for Mistake<T> {
    fn clone(&self) -> Self {
        Self {
            span: self.span(),
            weight: self.weight,
            rule: self.rule.clone(),
            message: self.message.clone(),
            replacement: self.replacement.clone(),
        }
    }
}

impl<T: Spelling + ?Sized> PartialEq for Mistake<T> {
    fn eq(&self, other: &Self) -> bool {
        (self.span(), self.weight, self.rule(), self.message(), self.replacement())
            == (other.span(), other.weight, other.rule(), other.message(), other.replacement())
    }
}

impl<T: Spelling + ?Sized> fmt::Debug for Mistake<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mistake")
            .field("span", &self.span)
            .field("message", &self.message)
            .field("weight", &self.weight)
            .field("rule", &self.rule)
            .field("replacement", &self.replacement())
            .finish()
    }
}

/// Prints the span and the message, as in `3..4: wrong closing bracket`.
impl<T: Spelling + ?Sized> fmt::Display for Mistake<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {}", self.span, self.message)
    }
}
