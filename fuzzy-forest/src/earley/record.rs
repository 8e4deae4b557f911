//! What a pass notes for a forest: every item and completion, but not the ways to them.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::NONE;
use super::chart::Chart;
use super::tables::EarleyTables;
use super::work::Work;

/// A rule completed over a span that is not empty.
#[derive(Clone, Debug)]
pub(crate) struct Ended {
    /// The end, the rule and the origin; after a leap, those of the completion that it stands for.
    pub key: [u32; 3],
    /// The link that it leapt from, or `NONE`.
    pub link: u32,
    /// Its alternatives, in [`Record::endings`].
    pub endings: Range<u32>,
}

#[derive(Debug)]
pub(crate) struct Record {
    /// The origin, state and end of each item that has taken a step and may take another.
    pub prefixes: Vec<[u32; 3]>,
    pub ended: Vec<Ended>,
    pub endings: Vec<u32>,
    by_rule: Vec<Vec<u32>>,
}

impl Record {
    pub fn new(tables: &EarleyTables) -> Self {
        let by_rule = vec![Vec::new(); tables.flat.rules.len()];
        Self { prefixes: Vec::new(), ended: Vec::new(), endings: Vec::new(), by_rule }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.prefixes[..]) + size_of_val(&self.ended[..]) + self.endings.len() * 4
    }

    /// Notes the completions of the cell in hand.
    pub fn add_cell(
        &mut self,
        tables: &EarleyTables,
        chart: &Chart,
        work: &Work,
        origin: u32,
        end: u32,
    ) {
        for state in work.states.used.iter().map(|&state| tables.state(state)) {
            self.by_rule[state.rule as usize].extend(state.endings());
        }
        for &rule in &work.completed.best.used {
            let first = self.endings.len() as u32;
            self.endings.append(&mut self.by_rule[rule as usize]);
            let link = chart.wanted[chart.find(origin, rule) as usize].link;
            let (key, link) = match chart.links.get(link as usize) {
                Some(found) if found.up != NONE => {
                    let top = chart.links[found.top as usize];
                    ([end, chart.wanted[top.wanted as usize].rule, top.column], link)
                }
                _ => ([end, rule, origin], NONE),
            };
            self.ended.push(Ended { key, link, endings: first..self.endings.len() as u32 });
        }
    }
}
