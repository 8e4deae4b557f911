//! The equivalence classes of a grammar's symbols, as in a lexer generator, and sets of those.
//!
//! An *atom* is a largest set of symbols that no class of the grammar tells apart. The classes
//! `[a-z]` and `'e'` give the atoms `e`, the other letters, all other symbols, and the end of the
//! input. A set of atoms is an interned bit set, and each operation on two sets is computed once.

use fuzzy_ir::{Class, ClassId, Flat, Item, Part, refine};
pub use fuzzy_runtime::AtomId;
use fuzzy_runtime::{AsIndex, END, IdVec, InputKind, id};

use crate::hash::{Interner, Map};

id! {
    /// A set of atoms of one [`Alphabet`]. Equal sets have equal ids.
    pub struct SetId;
}

impl SetId {
    /// No atom.
    pub const EMPTY: Self = Self(0);
    /// Every atom, the end of the input too.
    pub const ALL: Self = Self(1);
    /// Only the end of the input.
    pub const END: Self = Self(2);
}

/// Consecutive symbols that belong to one atom.
#[derive(Clone, Copy, Debug)]
pub struct AtomRange {
    /// The first symbol.
    pub first: u32,
    /// The last symbol.
    pub last: u32,
    /// The atom.
    pub atom: AtomId,
}

/// The atoms of a grammar, and the sets of them that passes have made.
#[derive(Clone, Debug)]
pub struct Alphabet {
    ranges: Vec<AtomRange>,
    /// The last atom, which is the end of the input.
    end: AtomId,
    sets: Interner<Vec<u64>, SetId>,
    /// The set of each class of the grammar. It is empty if no rule uses the class.
    classes: IdVec<ClassId, SetId>,
    /// The results of operations, by the operation and its two operands packed into one word.
    results: Map<u64, SetId>,
}

#[derive(Clone, Copy)]
enum Operation {
    And,
    Or,
    Minus,
}

/// A set has a bit for each atom, so with more atoms than this the sets take too much time.
const MOST_ATOMS: usize = 4096;

/// The ranges of the symbols that `input` can have. ASCII is a range of its own, and so are the
/// other values of one byte.
fn symbol_ranges(input: InputKind) -> &'static [(u32, u32)] {
    match input {
        InputKind::Bytes => &[(0, 127), (128, 255)],
        _ => &[(0, 127), (128, 255), (256, 0xd7ff), (0xe000, END - 1)],
    }
}

/// The classes that the rules of `flat` name, in order.
fn used_classes(flat: &Flat) -> Vec<ClassId> {
    let mut used = IdVec::<ClassId, bool>::filled(flat.classes.len(), false);
    for item in flat.rules.iter().flat_map(|rule| &rule.alternatives).flat_map(|a| &a.items) {
        if let Item::Symbol(class, _) | Item::Ahead(class) = *item {
            used[class] = true;
        }
    }
    used.ids().filter(|&class| used[class]).collect()
}

impl Alphabet {
    /// The atoms of the classes that the rules of `flat` use, unless there are too many.
    pub fn new(flat: &Flat, input: InputKind) -> Option<Self> {
        let used = used_classes(flat);
        let symbols = Class::new(symbol_ranges(input).iter().copied());
        let classes = used.iter().map(|&class| &flat[class]).chain([&symbols]);
        // Each part lists the classes that hold it, so too many parts are not even made. A few of
        // them may prove to be no atoms.
        let mut atoms = Class::try_partition(classes, 2 * MOST_ATOMS, |_| Some(()))?;
        // A part is an atom if its last holder is `symbols`. The other parts cannot be in an input.
        atoms.retain_mut(|(_, holders)| holders.pop() == Some(used.len()));
        if atoms.len() > MOST_ATOMS {
            return None;
        }
        let atoms = IdVec::<AtomId, _>::from(atoms);
        let end = atoms.next_id();

        let mut ranges = vec![AtomRange { first: END, last: END, atom: end }];
        let mut atoms_of = IdVec::<ClassId, Vec<AtomId>>::filled(flat.classes.len(), Vec::new());
        for (atom, (class, holders)) in atoms.entries() {
            holders.iter().for_each(|&holder| atoms_of[used[holder]].push(atom));
            for &(first, last) in class.ranges() {
                for &(low, high) in symbol_ranges(input) {
                    if first <= high && low <= last {
                        ranges.push(AtomRange {
                            first: first.max(low),
                            last: last.min(high),
                            atom,
                        });
                    }
                }
            }
        }
        ranges.sort_unstable_by_key(|range| range.first);
        for class in used.into_iter().filter(|&class| flat[class].contains(END)) {
            atoms_of[class].push(end);
        }

        let (sets, classes, results) = Default::default();
        let mut alphabet = Self { ranges, end, sets, classes, results };
        let all = Vec::from_iter(atoms.ids().chain([end]));
        let constants = [&[][..], &all, &[end]].map(|atoms| alphabet.set(atoms));
        debug_assert_eq!(constants, [SetId::EMPTY, SetId::ALL, SetId::END]);
        alphabet.classes = atoms_of.iter().map(|atoms| alphabet.set(atoms)).collect();
        Some(alphabet)
    }

    /// How many atoms there are, with the end of the input.
    pub fn count(&self) -> usize {
        self.end.index() + 1
    }

    /// The atom of the end of the input, which is the last.
    pub fn end(&self) -> AtomId {
        self.end
    }

    /// Ranges that cover all symbols in order, and then the end of the input. One starts at 128,
    /// and none reaches across 256.
    pub fn ranges(&self) -> &[AtomRange] {
        &self.ranges
    }

    /// The atom that holds `symbol`.
    pub fn atom(&self, symbol: u32) -> AtomId {
        self.ranges[self.ranges.partition_point(|range| range.last < symbol)].atom
    }

    /// The set of a class that the grammar uses.
    pub fn of(&self, class: ClassId) -> SetId {
        self.classes[class]
    }

    /// The set of these atoms.
    pub fn set<A: AsIndex>(&mut self, atoms: &[A]) -> SetId {
        let mut bits = vec![0; self.count().div_ceil(64)];
        for atom in atoms {
            bits[atom.index() / 64] |= 1 << (atom.index() % 64);
        }
        self.sets.intern(bits)
    }

    /// The atoms of `set`, in order.
    pub fn atoms(&self, set: SetId) -> Vec<AtomId> {
        set_bits(&self.sets[set])
    }

    /// Whether `set` has `atom`.
    pub fn holds(&self, set: SetId, atom: AtomId) -> bool {
        self.sets[set][atom.index() / 64] >> (atom.index() % 64) & 1 == 1
    }

    /// The symbols of `set`.
    pub fn class(&self, set: SetId) -> Class {
        let held = self.ranges.iter().filter(|range| self.holds(set, range.atom));
        Class::new(held.map(|range| (range.first, range.last)))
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

    /// Splits the union of `sets` into the fewest regions of which each set is a union. Each region
    /// comes with the positions of the sets that hold it, and they are in the order of [`refine`].
    pub fn regions(&mut self, sets: impl IntoIterator<Item = SetId>) -> Vec<(SetId, Vec<usize>)> {
        let sets = sets.into_iter().map(|set| set_bits(&self.sets[set]));
        let parts = refine(self.count(), sets, usize::MAX).unwrap_or_default();
        parts.into_iter().map(|Part { elements, holders }| (self.set(&elements), holders)).collect()
    }

    fn combine(&mut self, operation: Operation, a: SetId, b: SetId) -> SetId {
        let key = (operation as u64) << 62 | u64::from(a.0) << 31 | u64::from(b.0);
        let sets = &mut self.sets;
        *self.results.entry(key).or_insert_with(|| {
            let words = sets[a].iter().zip(&sets[b]).map(|(a, b)| match operation {
                Operation::And => a & b,
                Operation::Or => a | b,
                Operation::Minus => a & !b,
            });
            sets.intern(words.collect())
        })
    }
}

/// The positions of the bits that are set in `words`, in order.
fn set_bits<A: AsIndex>(words: &[u64]) -> Vec<A> {
    let mut positions = Vec::new();
    for (index, &word) in words.iter().enumerate() {
        let mut word = word;
        while word != 0 {
            positions.push(A::new(index * 64 + word.trailing_zeros() as usize));
            word &= word - 1;
        }
    }
    positions
}
