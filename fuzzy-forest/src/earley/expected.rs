//! Finds what could have come at the column where a pass failed, for the error message.
//!
//! The prediction filter has kept out of that column all that cannot begin with the offending
//! symbol. So the column is filled again without the filter, and its items tell what they can read.

use alloc::vec::Vec;

use fuzzy_ir::{Expected, Item};
use fuzzy_runtime::{AsIndex, Cost, END, ErrorKind};

use super::column::Column;
use super::trie::StepKind;
use crate::ids::IdRange;

impl Column<'_, '_> {
    /// What could follow the best incoming item without a further mistake. If nothing could, it is
    /// all that could follow within the bound.
    pub(super) fn expected(&mut self) -> Result<Vec<Expected>, ErrorKind> {
        self.unfiltered_items = Some(Vec::new());
        self.fill()?;
        let (tables, costs) = (self.pass.tables, self.costs);
        let mut found: Vec<(Cost, Expected)> = Vec::new();
        found.extend(self.accepted.map(|(cost, _)| (cost, Expected::End)));
        // Of the items in one state, only the cheapest matters.
        let mut items = self.unfiltered_items.take().unwrap_or_default();
        items.sort_unstable();
        items.dedup_by_key(|&mut (state, _)| state);
        for (state, so_far) in items {
            let state = &tables.states[state];
            let children = state.children(StepKind::Symbol, StepKind::Ahead).ids();
            for ending in children.flat_map(|child| tables.states[child].all_endings().ids()) {
                let expected = match tables.alternative(ending).items[state.depth.index()] {
                    Item::Symbol(_, label) if label.condition().is_none() => Expected::Label(label),
                    Item::Ahead(class) if tables.flat[class].ranges() == [(END, END)] => {
                        Expected::End
                    }
                    _ => continue,
                };
                found.push((costs.objective.combine(so_far, costs.endings[ending]), expected));
            }
        }
        found.retain(|&(cost, expected)| {
            cost <= self.pass.bound && (expected != Expected::End || self.symbol != END)
        });
        let best = self.pass.scratch.incoming.iter().map(|item| item.forward).min().unwrap_or(0);
        if found.iter().any(|&(cost, _)| cost <= best) {
            found.retain(|&(cost, _)| cost <= best);
        }
        let mut expected: Vec<_> = found.into_iter().map(|(_, expected)| expected).collect();
        expected.sort_unstable();
        expected.dedup();
        Ok(expected)
    }
}
