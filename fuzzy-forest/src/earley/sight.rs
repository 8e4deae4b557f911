//! What the next symbol allows: the rules that can begin with it, and the look-ahead that holds.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use fuzzy_ir::Flat;

use super::tables::{EarleyTables, Spelled, Step};

/// The left corners of a grammar's rules.
#[derive(Clone, Debug, Default)]
pub(crate) struct Corners {
    /// Sorted pairs of a symbol and a rule that begins with it.
    symbols: Vec<(u32, u32)>,
    /// Pairs of a class and a rule that begins with it.
    classes: Vec<(u32, u32)>,
    /// Sorted pairs of a rule and a rule that begins with it.
    rules: Vec<(u32, u32)>,
    /// The classes that look-ahead names.
    aheads: Vec<u32>,
    /// The symbols at which some class starts or stops. Between two, all symbols behave alike.
    cuts: Vec<u32>,
}

impl Corners {
    pub(super) fn new(flat: &Flat, spelled: &[Spelled]) -> Self {
        let mut found = Self::default();
        for (rule, steps, _) in spelled {
            found.aheads.extend(steps.iter().filter(|s| s.0 == Step::Ahead).map(|s| s.1));
            for &(step, key) in steps {
                match step {
                    Step::Symbol => found.symbols.push((key, *rule)),
                    Step::Class => found.classes.push((key, *rule)),
                    Step::Nullable | Step::Rule => found.rules.push((key, *rule)),
                    Step::Ahead => {}
                }
                if !matches!(step, Step::Ahead | Step::Nullable) {
                    break;
                }
            }
        }
        let ranges = flat.classes.iter().flat_map(|class| class.ranges());
        found.cuts.extend(ranges.flat_map(|&(low, high)| [low, high + 1]));
        [&mut found.symbols, &mut found.classes, &mut found.rules].into_iter().for_each(distinct);
        [&mut found.aheads, &mut found.cuts].into_iter().for_each(distinct);
        found
    }
}

fn distinct<T: Ord>(values: &mut Vec<T>) {
    values.sort_unstable();
    values.dedup();
}

fn paired_with(pairs: &[(u32, u32)], key: u32) -> impl Iterator<Item = u32> {
    let first = pairs.partition_point(|pair| pair.0 < key);
    pairs[first..].iter().take_while(move |pair| pair.0 == key).map(|pair| pair.1)
}

/// What one symbol allows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sight {
    /// A bit for each rule that can begin with the symbol.
    begins: Vec<u64>,
    /// The same number for all symbols before which the same look-ahead holds.
    pub ahead: usize,
}

impl Sight {
    #[inline]
    pub fn begins(&self, rule: u32) -> bool {
        self.begins[rule as usize / 64] >> (rule % 64) & 1 == 1
    }
}

/// The sights of the symbols met so far.
#[derive(Debug, Default)]
pub(crate) struct Sights {
    by_cut: Vec<Sight>,
    aheads: BTreeMap<Vec<bool>, usize>,
    words: usize,
}

impl Sights {
    /// Past this many words of bits, all sights are forgotten.
    const WORDS: usize = 4 << 20;

    pub fn of(&mut self, tables: &EarleyTables, symbol: u32) -> &Sight {
        let cuts = &tables.corners.cuts;
        if self.by_cut.is_empty() || self.words > Self::WORDS {
            (self.by_cut, self.words) = (vec![Sight::default(); cuts.len() + 1], 0);
        }
        let cut = cuts.partition_point(|&cut| cut <= symbol);
        if self.by_cut[cut].begins.is_empty() {
            self.by_cut[cut] = self.look(tables, symbol);
        }
        &self.by_cut[cut]
    }

    fn look(&mut self, tables: &EarleyTables, symbol: u32) -> Sight {
        let corners = &tables.corners;
        let holds = |class: u32| tables.flat.classes[class as usize].contains(symbol);
        let mut begins = vec![0_u64; tables.flat.rules.len() / 64 + 1];
        let mut open: Vec<_> = paired_with(&corners.symbols, symbol).collect();
        open.extend(corners.classes.iter().filter(|pair| holds(pair.0)).map(|pair| pair.1));
        while let Some(rule) = open.pop() {
            let (word, bit) = (&mut begins[rule as usize / 64], 1 << (rule % 64));
            if *word & bit == 0 {
                *word |= bit;
                open.extend(paired_with(&corners.rules, rule));
            }
        }
        self.words += begins.len();
        let fresh = self.aheads.len();
        let holding = corners.aheads.iter().map(|&class| holds(class)).collect();
        Sight { begins, ahead: *self.aheads.entry(holding).or_insert(fresh) }
    }
}
