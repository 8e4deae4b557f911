//! What could have come at the column where a pass got stuck.

use alloc::vec::Vec;

use fuzzy_ir::{Expected, Item};
use fuzzy_runtime::{Cost, END, ErrorKind};

use super::column::Column;
use super::tables::Step;

impl Column<'_, '_> {
    /// What would go on from the best arrival with no further mistake; failing that, all that
    /// would go on. It fills the column again, without regard to the next symbol.
    pub(super) fn expected(&mut self) -> Result<Vec<Expected>, ErrorKind> {
        self.survey = Some(Vec::new());
        self.fill()?;
        let (tables, costs) = (self.pass.tables, self.costs);
        let mut found: Vec<(Cost, Expected)> = Vec::new();
        found.extend(self.whole.map(|(cost, _)| (cost, Expected::End)));
        let mut items = self.survey.take().unwrap_or_default();
        items.sort_unstable();
        items.dedup_by_key(|item| item.0);
        for (state, reached) in items {
            let state = tables.state(state);
            let children = state.children(Step::Symbol, Step::Ahead);
            for ending in children.flat_map(|child| tables.state(child).all_endings()) {
                let expected = match tables.alternative(ending).items[state.depth as usize] {
                    Item::Symbol(_, label) => Expected::Label(label),
                    Item::Ahead(class) if tables.flat[class].ranges() == [(END, END)] => {
                        Expected::End
                    }
                    _ => continue,
                };
                found.push((costs.join.of(reached, costs.endings[ending as usize]), expected));
            }
        }
        found.retain(|&(cost, expected)| {
            cost <= self.pass.bound && (expected != Expected::End || self.symbol != END)
        });
        let best = self.pass.work.arrivals.iter().map(|scan| scan.promise).min().unwrap_or(0);
        if found.iter().any(|&(cost, _)| cost <= best) {
            found.retain(|&(cost, _)| cost <= best);
        }
        let mut expected: Vec<_> = found.into_iter().map(|(_, expected)| expected).collect();
        expected.sort_unstable();
        expected.dedup();
        Ok(expected)
    }
}
