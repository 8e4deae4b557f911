//! The lengths of shortest texts, which say how much input a written `fix` drops.

use fuzzy_runtime::IdVec;

use super::draft::Draft;
use super::plain::{self, PlainRuleId, Term};

/// A `fix` counts as dropping at most so many symbols.
const MOST_DROPPED: u32 = 64;

/// The length of the shortest text of each rule, by rounds of relaxation.
pub fn shortest_lengths(
    rules: &IdVec<PlainRuleId, plain::Rule>,
    draft: &Draft,
) -> IdVec<PlainRuleId, u32> {
    let mut lengths = IdVec::filled(rules.len(), MOST_DROPPED);
    for component in fuzzy_ir::components(rules.len(), rules.ids(), |rule| rules[rule].uses()) {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &rule in component.iter().rev() {
                let each = rules[rule]
                    .alternatives
                    .iter()
                    .map(|found| length(&found.terms, &lengths, draft));
                let least = each.fold(MOST_DROPPED, Ord::min);
                has_changed |= std::mem::replace(&mut lengths[rule], least) != least;
            }
        }
    }
    lengths
}

/// The length of the shortest text of `terms`, given that of each rule.
pub fn length(terms: &[Term], lengths: &IdVec<PlainRuleId, u32>, draft: &Draft) -> u32 {
    let each = terms.iter().map(|term| match *term {
        Term::Terminal(terminal) => {
            fuzzy_runtime::narrow(draft.checked.terminals.all[terminal].letters.len())
        }
        Term::Rule(rule) => lengths[rule],
        _ => 0,
    });
    each.fold(0, u32::saturating_add).min(MOST_DROPPED)
}
