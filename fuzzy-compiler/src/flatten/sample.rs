//! The derivation of a token's sample, which gives a missing or wrong token its node and its value.
//!
//! A sample is a few symbols long, so this is a plain chart, filled until nothing changes.

use fuzzy_ir::{FixPart, Item, MarkId, Role, RuleId};

use super::automaton::{alternatives, reached_components};
use super::draft::Draft;
use super::marks::MarkSpec;
use crate::hash::Map;

/// A rule, with where its text starts and ends in the sample.
type Use = (RuleId, usize, usize);

/// One correct derivation of a text.
pub struct SampleDerivation {
    root: Use,
    /// For each use, the mark and the items of its alternative, and where each item ends.
    chart: Map<Use, Choice>,
}

type Choice = (Option<MarkId>, Vec<(Item, usize)>);

/// A shortest correct text of `root`, if it has one. Look-ahead is not heeded.
pub fn shortest(draft: &Draft, root: RuleId) -> Option<Vec<u32>> {
    const LONGEST: usize = 1 << 12;
    let (terminals, mut best) = (&draft.checked.terminals, Map::<RuleId, Vec<u32>>::default());
    for component in reached_components(draft, root, true) {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &rule in &component {
                for alternative in alternatives(draft, rule, true) {
                    let parts = alternative.items.iter().map(|item| match *item {
                        Item::Symbol(class, _) => {
                            Some(terminals.symbols(&terminals.sample(&draft[class])))
                        }
                        Item::Ahead(_) => Some(Vec::new()),
                        Item::Rule(used) => best.get(&used).cloned(),
                    });
                    let text = parts.collect::<Option<Vec<_>>>().map(|parts| parts.concat());
                    if let Some(text) =
                        text.filter(|text| text.len() < best.get(&rule).map_or(LONGEST, Vec::len))
                    {
                        (_, has_changed) = (best.insert(rule, text), true);
                    }
                }
            }
        }
    }
    best.remove(&root)
}

impl SampleDerivation {
    /// A derivation of `text` from `root`, which has no filters. Any look-ahead holds at its end.
    pub fn new(draft: &Draft, root: RuleId, text: &[u32]) -> Option<Self> {
        let mut chart = Map::default();
        for component in reached_components(draft, root, true) {
            let mut known = usize::MAX;
            while std::mem::replace(&mut known, chart.len()) != chart.len() {
                for (&rule, start) in
                    component.iter().flat_map(|rule| (0..=text.len()).map(move |at| (rule, at)))
                {
                    for alternative in alternatives(draft, rule, true) {
                        // One way to each offset after the items so far.
                        let mut ways = vec![(start, Vec::new())];
                        for &item in &alternative.items {
                            let fits = |from: usize, to: usize| match item {
                                Item::Symbol(class, _) => {
                                    to == from + 1 && draft[class].contains(text[from])
                                }
                                Item::Ahead(class) => {
                                    to == from
                                        && text
                                            .get(to)
                                            .is_none_or(|&next| draft[class].contains(next))
                                }
                                Item::Rule(used) => chart.contains_key(&(used, from, to)),
                            };
                            let extend = |to| {
                                let (_, items) =
                                    ways.iter().find(|&&(from, _)| from <= to && fits(from, to))?;
                                Some((to, [&items[..], &[(item, to)]].concat()))
                            };
                            ways = (start..=text.len()).filter_map(extend).collect();
                        }
                        for (end, items) in ways {
                            chart.entry((rule, start, end)).or_insert((alternative.mark, items));
                        }
                    }
                }
            }
        }
        let root = (root, 0, text.len());
        chart.contains_key(&root).then_some(Self { root, chart })
    }

    /// A rule that reads `first`, and has the marks of this derivation of `text`. Each symbol is an
    /// empty alternative whose fix writes it, so that labels and blocks see the sample.
    pub fn rule(&self, draft: &mut Draft, text: &[u32], first: &[Item]) -> RuleId {
        let owner = draft[self.root.0].owner;
        let whole = draft.add(owner, true);
        let (mut pending, mut first) = (vec![(self.root, whole)], first.to_vec());
        let mut made = Map::default();
        while let Some((used, rule)) = pending.pop() {
            let ((mark, parts), mut start) = (&self.chart[&used], used.1);
            let mut items = std::mem::take(&mut first);
            for &(item, end) in parts {
                match item {
                    Item::Symbol(..) => {
                        let fix = Some(vec![FixPart::Text(
                            draft.checked.terminals.text(&text[start..end]).into(),
                        )]);
                        let mark = draft.marks.add(MarkSpec {
                            role: Role::Sample,
                            fix,
                            ..MarkSpec::part(draft.name(owner))
                        });
                        let symbol = draft.add(owner, true);
                        draft.push(symbol, mark, Vec::new());
                        items.push(Item::Rule(symbol));
                    }
                    Item::Rule(inner) => items.push(Item::Rule(
                        *made.entry((inner, start, end)).or_insert_with(|| {
                            pending.push(((inner, start, end), draft.add(owner, true)));
                            pending[pending.len() - 1].1
                        }),
                    )),
                    Item::Ahead(_) => {}
                }
                start = end;
            }
            draft.push(rule, *mark, items);
        }
        whole
    }
}
