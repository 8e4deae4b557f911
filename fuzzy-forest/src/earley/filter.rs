//! The prediction filter: a rule is predicted only if it can begin with the next symbol.
//!
//! This is left-corner filtering. A large grammar has too many symbols for a table of all FIRST
//! sets, so the filter of a symbol is computed when the input first has that symbol, and cached.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use fuzzy_ir::{ClassId, Flat, RuleId};
use fuzzy_runtime::id;

use super::tables::EarleyTables;
use super::trie::{Path, Step};

id! {
    /// A set of symbols that pass and fail the same look-ahead tests. The same rules can be empty
    /// before all of them.
    #[derive(Default)]
    pub(crate) struct LookaheadId;
}

/// The left-corner relation: what the alternatives of each rule can begin with.
#[derive(Clone, Debug, Default)]
pub(crate) struct LeftCorners {
    /// Sorted pairs of a symbol and a rule that begins with it.
    symbols: Vec<(u32, RuleId)>,
    /// Sorted pairs of a class and a rule that begins with it.
    classes: Vec<(ClassId, RuleId)>,
    /// Sorted pairs of a rule and a rule that begins with it.
    rules: Vec<(RuleId, RuleId)>,
    /// The classes that some look-ahead tests for.
    lookahead_classes: Vec<ClassId>,
    /// The symbols at which some class starts or stops. All symbols between two share a filter.
    boundaries: Vec<u32>,
}

impl LeftCorners {
    pub(super) fn new(flat: &Flat, paths: &[Path]) -> Self {
        let mut corners = Self::default();
        for Path { rule, steps, .. } in paths {
            for &step in steps {
                if let Step::Ahead(class) = step {
                    corners.lookahead_classes.push(class);
                }
            }
            for &step in steps {
                match step {
                    Step::Symbol(symbol) => corners.symbols.push((symbol, *rule)),
                    Step::Class(class) => corners.classes.push((class, *rule)),
                    Step::Nullable(first) | Step::Rule(first) => corners.rules.push((first, *rule)),
                    Step::Ahead(_) => {}
                }
                if !step.may_be_empty() {
                    break;
                }
            }
        }
        let ranges = flat.classes.iter().flat_map(|class| class.ranges());
        corners.boundaries.extend(ranges.flat_map(|&(low, high)| [low, high + 1]));
        sort_and_dedup(&mut corners.symbols);
        sort_and_dedup(&mut corners.classes);
        sort_and_dedup(&mut corners.rules);
        sort_and_dedup(&mut corners.lookahead_classes);
        sort_and_dedup(&mut corners.boundaries);
        corners
    }
}

fn sort_and_dedup<T: Ord>(values: &mut Vec<T>) {
    values.sort_unstable();
    values.dedup();
}

/// The rules that the sorted `pairs` have for `corner`.
fn rules_with<C: Copy + Ord>(pairs: &[(C, RuleId)], corner: C) -> impl Iterator<Item = RuleId> {
    let first = pairs.partition_point(|pair| pair.0 < corner);
    pairs[first..].iter().take_while(move |pair| pair.0 == corner).map(|pair| pair.1)
}

/// What a column needs to know about the symbol that follows it.
#[derive(Clone, Debug, Default)]
pub(crate) struct PredictionFilter {
    /// A bit for each rule, which is set if the rule can begin with the symbol.
    bits: Vec<u64>,
    pub lookahead: LookaheadId,
}

impl PredictionFilter {
    /// Whether `rule` can begin with the symbol.
    #[inline]
    pub fn allows(&self, rule: RuleId) -> bool {
        self.bits[rule.index() / 64] >> (rule.index() % 64) & 1 == 1
    }
}

/// The filters of the symbols met so far.
#[derive(Debug, Default)]
pub(crate) struct FilterCache {
    /// The filter of each interval between boundaries. One without bits is not computed yet.
    filters: Vec<PredictionFilter>,
    /// The id for each list of the results of all look-ahead tests.
    lookaheads: BTreeMap<Vec<bool>, LookaheadId>,
    /// How many words of bits the filters hold.
    words: usize,
}

impl FilterCache {
    /// The filters are all dropped once they hold more words than this.
    const MOST_WORDS: usize = 4 << 20;

    /// The filter for `symbol`.
    pub fn get(&mut self, tables: &EarleyTables, symbol: u32) -> &PredictionFilter {
        let boundaries = &tables.left_corners.boundaries;
        if self.filters.is_empty() || self.words > Self::MOST_WORDS {
            self.filters = vec![PredictionFilter::default(); boundaries.len() + 1];
            self.words = 0;
        }
        let interval = boundaries.partition_point(|&boundary| boundary <= symbol);
        if self.filters[interval].bits.is_empty() {
            self.filters[interval] = self.compute(tables, symbol);
        }
        &self.filters[interval]
    }

    /// Follows the left-corner relation from `symbol` to all the rules that it reaches.
    fn compute(&mut self, tables: &EarleyTables, symbol: u32) -> PredictionFilter {
        let corners = &tables.left_corners;
        let holds = |class: ClassId| tables.flat[class].contains(symbol);
        let mut bits = vec![0_u64; tables.flat.rules.len() / 64 + 1];
        let mut stack: Vec<_> = rules_with(&corners.symbols, symbol).collect();
        stack.extend(corners.classes.iter().filter(|pair| holds(pair.0)).map(|pair| pair.1));
        while let Some(rule) = stack.pop() {
            let (word, bit) = (&mut bits[rule.index() / 64], 1 << (rule.index() % 64));
            if *word & bit == 0 {
                *word |= bit;
                stack.extend(rules_with(&corners.rules, rule));
            }
        }
        self.words += bits.len();
        let fresh = LookaheadId::new(self.lookaheads.len());
        let results = corners.lookahead_classes.iter().map(|&class| holds(class)).collect();
        PredictionFilter { bits, lookahead: *self.lookaheads.entry(results).or_insert(fresh) }
    }
}
