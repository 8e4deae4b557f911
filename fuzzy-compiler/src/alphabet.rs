//! The symbols of a grammar, grouped into the fewest *atoms* that its classes are unions of.

use fuzzy_ir::{Class, ClassId, Flat, Item};
use fuzzy_runtime::{END, InputKind};

use crate::hash::{Interner, Map};

/// A set of atoms of one [`Alphabet`]. Equal sets have equal ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SetId(u32);

impl SetId {
    /// No atom.
    pub const EMPTY: Self = Self(0);
    /// Every atom, the end of the input too.
    pub const ALL: Self = Self(1);
    /// Only the end of the input.
    pub const END: Self = Self(2);
}

/// The atoms of a grammar, and the sets of them that passes have made.
#[derive(Clone, Debug)]
pub struct Alphabet {
    /// Ranges that cover all symbols: first, last and atom, in order.
    ranges: Vec<(u32, u32, u32)>,
    atoms: u32,
    sets: Interner<Vec<u64>>,
    /// The set of each class of the grammar.
    classes: Vec<SetId>,
    results: Map<u64, SetId>,
}

#[derive(Clone, Copy)]
enum Operation {
    And,
    Or,
    Minus,
}

/// Sets are dense, so more atoms than this do not pay.
const MOST_ATOMS: u32 = 4096;

impl Alphabet {
    /// The atoms of the classes that the rules of `flat` use, unless there are too many.
    pub fn new(flat: &Flat, input: InputKind) -> Option<Self> {
        let mut used = vec![false; flat.classes.len()];
        for item in flat.rules.iter().flat_map(|rule| &rule.alternatives).flat_map(|a| &a.items) {
            if let Item::Symbol(class, _) | Item::Ahead(class) = item {
                used[class.0 as usize] = true;
            }
        }
        let classes =
            || flat.classes.iter().zip(&used).filter(|(_, used)| **used).map(|(class, _)| class);
        let mut ranges = elementary(classes(), input);
        let mut fresh = 0;
        for class in classes() {
            let mut split = Map::default();
            for index in covered(&ranges, class).into_iter().flatten() {
                ranges[index].2 = *split.entry(ranges[index].2).or_insert_with(|| {
                    fresh += 1;
                    fresh
                });
            }
        }
        let mut numbers = Interner::new();
        ranges.iter_mut().for_each(|range| range.2 = numbers.intern(range.2));
        let end = numbers.values().len() as u32;
        if end > MOST_ATOMS {
            return None;
        }
        ranges.push((END, END, end));

        let mut alphabet = Self {
            ranges,
            atoms: end + 1,
            sets: Interner::new(),
            classes: Vec::new(),
            results: Map::default(),
        };
        for atoms in [0..0, 0..end + 1, end..end + 1] {
            alphabet.set(atoms);
        }
        for (class, used) in flat.classes.iter().zip(used) {
            let ranges = if used { covered(&alphabet.ranges, class) } else { Vec::new() };
            let atoms: Vec<_> =
                ranges.into_iter().flatten().map(|index| alphabet.ranges[index].2).collect();
            let set = alphabet.set(atoms);
            alphabet.classes.push(set);
        }
        Some(alphabet)
    }

    /// How many atoms there are. The last is the end of the input.
    pub fn count(&self) -> u32 {
        self.atoms
    }

    /// The first symbol, last symbol and atom of ranges that cover all symbols, in order.
    pub fn ranges(&self) -> &[(u32, u32, u32)] {
        &self.ranges
    }

    /// The atom that holds `symbol`.
    pub fn atom(&self, symbol: u32) -> u32 {
        self.ranges[self.ranges.partition_point(|range| range.1 < symbol)].2
    }

    /// The set of a class that the grammar uses.
    pub fn of(&self, class: ClassId) -> SetId {
        self.classes[class.0 as usize]
    }

    /// The set of these atoms.
    pub fn set(&mut self, atoms: impl IntoIterator<Item = u32>) -> SetId {
        let mut bits = vec![0; self.atoms.div_ceil(64) as usize];
        for atom in atoms {
            bits[atom as usize / 64] |= 1 << (atom % 64);
        }
        SetId(self.sets.intern(bits))
    }

    /// The atoms of `set`, in order.
    pub fn atoms(&self, set: SetId) -> Vec<u32> {
        let mut atoms = Vec::new();
        for (index, &word) in self.sets[set.0].iter().enumerate() {
            let mut word = word;
            while word != 0 {
                atoms.push(index as u32 * 64 + word.trailing_zeros());
                word &= word - 1;
            }
        }
        atoms
    }

    /// Whether `set` has `atom`.
    pub fn holds(&self, set: SetId, atom: u32) -> bool {
        self.sets[set.0][atom as usize / 64] >> (atom % 64) & 1 == 1
    }

    /// The symbols of `set`.
    pub fn class(&self, set: SetId) -> Class {
        Class::new(
            self.ranges
                .iter()
                .filter(|range| self.holds(set, range.2))
                .map(|range| (range.0, range.1)),
        )
    }

    /// The intersection.
    pub fn and(&mut self, a: SetId, b: SetId) -> SetId {
        match (a, b) {
            (SetId::ALL, set) | (set, SetId::ALL) => set,
            (SetId::EMPTY, _) | (_, SetId::EMPTY) => SetId::EMPTY,
            _ => self.combine(Operation::And, a, b),
        }
    }

    /// The union.
    pub fn or(&mut self, a: SetId, b: SetId) -> SetId {
        match (a, b) {
            (SetId::EMPTY, set) | (set, SetId::EMPTY) => set,
            (SetId::ALL, _) | (_, SetId::ALL) => SetId::ALL,
            _ => self.combine(Operation::Or, a, b),
        }
    }

    /// The difference.
    pub fn minus(&mut self, a: SetId, b: SetId) -> SetId {
        match (a, b) {
            (set, SetId::EMPTY) => set,
            (SetId::EMPTY, _) | (_, SetId::ALL) => SetId::EMPTY,
            _ => self.combine(Operation::Minus, a, b),
        }
    }

    /// Splits the union of `sets` into regions, each with the indices of the sets that cover it.
    pub fn regions(&mut self, sets: impl IntoIterator<Item = SetId>) -> Vec<(SetId, Vec<usize>)> {
        let mut regions: Vec<(SetId, Vec<usize>)> = Vec::new();
        let mut seen = SetId::EMPTY;
        for (index, set) in sets.into_iter().enumerate() {
            let (mut shared, mut place) = (self.and(set, seen), 0);
            while shared != SetId::EMPTY {
                let inside = self.and(regions[place].0, shared);
                if inside != SetId::EMPTY {
                    let outside = self.minus(regions[place].0, inside);
                    if outside != SetId::EMPTY {
                        regions.push((outside, regions[place].1.clone()));
                    }
                    regions[place].0 = inside;
                    regions[place].1.push(index);
                    shared = self.minus(shared, inside);
                }
                place += 1;
            }
            let new = self.minus(set, seen);
            if new != SetId::EMPTY {
                regions.push((new, vec![index]));
                seen = self.or(seen, new);
            }
        }
        regions
    }

    fn combine(&mut self, operation: Operation, a: SetId, b: SetId) -> SetId {
        let key = (operation as u64) << 62 | u64::from(a.0) << 31 | u64::from(b.0);
        let sets = &mut self.sets;
        *self.results.entry(key).or_insert_with(|| {
            let words = sets[a.0].iter().zip(&sets[b.0]).map(|(a, b)| match operation {
                Operation::And => a & b,
                Operation::Or => a | b,
                Operation::Minus => a & !b,
            });
            SetId(sets.intern(words.collect()))
        })
    }
}

/// The symbols of `input`, cut wherever a class starts or stops.
fn elementary<'a>(
    classes: impl Iterator<Item = &'a Class>,
    input: InputKind,
) -> Vec<(u32, u32, u32)> {
    const SURROGATES: std::ops::Range<u32> = 0xd800..0xe000;
    let end = if input == InputKind::Bytes { 256 } else { END };
    let mut cuts = vec![0, 128, 256, SURROGATES.start, SURROGATES.end, END];
    cuts.extend(classes.flat_map(Class::ranges).flat_map(|range| [range.0, range.1 + 1]));
    cuts.sort_unstable();
    cuts.dedup();
    let exists = |pair: &&[u32]| pair[0] < end && !SURROGATES.contains(&pair[0]);
    cuts.windows(2).filter(exists).map(|pair| (pair[0], pair[1] - 1, 0)).collect()
}

/// The indices of the `ranges` that `class` covers.
fn covered(ranges: &[(u32, u32, u32)], class: &Class) -> Vec<std::ops::Range<usize>> {
    let from = |symbol: u32| ranges.partition_point(|range| range.0 < symbol);
    class.ranges().iter().map(|range| from(range.0)..from(range.1 + 1)).collect()
}
