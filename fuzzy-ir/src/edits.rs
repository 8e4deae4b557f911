//! The edits of a strict grammar, and their expansion into error productions after Aho and
//! Peterson.
//!
//! A program holds only the strict grammar and a few bytes for each edited letter. The productions
//! are made at run time, when the first input with a mistake needs them.
//!
//! A terminal is built from left to right out of helper rules that depend only on a prefix, so a
//! list of words becomes a trie. Between two symbols that are read as written, the extra and wrong
//! ones come before the missing ones. That loses nothing where any other order costs the same. Only
//! a letter whose weights differ from those of the one before may be wrong after a missing one.
//!
//! With all four edits, the prefix `ab` gets these two rules:
//!
//! ```text
//! read(ab)  = whole(a) 'b' | read(a) wrong(b) | whole() swapped(a, b) | read(ab) extra
//! whole(ab) = read(ab) | whole(a) missing(b)
//! ```

use alloc::vec::Vec;

use fuzzy_runtime::{IdVec, Weight, id};

use crate::flat::{Alternative, Flat, FlatRule, Item, RuleId};

id! {
    /// An index into [`Edits::letters`].
    pub struct EditedLetterId;
    /// An index into [`Edits::prefixes`].
    pub struct PrefixId;
}

/// The ways to match one letter of a terminal. Each edit is a rule that carries its mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct EditedLetter {
    /// The letter as it is written.
    pub exact: Item,
    /// Nothing in its place.
    pub missing: Option<RuleId>,
    /// Any symbol in its place.
    pub wrong: Option<RuleId>,
    /// This letter, and then the one before it.
    pub swapped: Option<RuleId>,
    /// One extra symbol.
    pub extra: Option<RuleId>,
    /// Any number of those.
    pub extras: Option<RuleId>,
    /// Whether it is missing or wrong at another weight than the letter before it.
    pub is_uneven: bool,
}

/// The start of a terminal, or all of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Prefix {
    /// The prefix without its last letter, unless that is empty. It comes earlier in the list.
    pub shorter: Option<PrefixId>,
    /// Its last letter.
    pub last: EditedLetterId,
}

/// Where a strict grammar allows edits.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Edits {
    /// The distinct letters.
    pub letters: IdVec<EditedLetterId, EditedLetter>,
    /// The distinct prefixes.
    pub prefixes: IdVec<PrefixId, Prefix>,
    /// Each edited terminal, with the rule that stands for it. In the strict grammar, that rule
    /// matches the terminal as it is written.
    pub terminals: Vec<(RuleId, PrefixId)>,
    /// How many rules the strict grammar has. The expansion adds its own after them.
    pub strict_rules: usize,
}

/// A grammar to which an expansion can add.
pub trait Productions {
    /// Adds a helper rule that is named as `like` is.
    fn add_helper(&mut self, like: RuleId) -> RuleId;

    /// Replaces the alternatives of `rule` by these, which have no weights.
    fn define(&mut self, rule: RuleId, alternatives: Vec<Alternative>);
}

impl Productions for Flat {
    fn add_helper(&mut self, like: RuleId) -> RuleId {
        let name = self[like].name.clone();
        self.rules.push(FlatRule { name, helper: true, alternatives: Vec::new() })
    }

    fn define(&mut self, rule: RuleId, alternatives: Vec<Alternative>) {
        self.rules[rule].alternatives = alternatives;
    }
}

/// The rules that match a prefix and the extra symbols after it. The empty prefix has none if extra
/// symbols are not allowed.
#[derive(Clone, Copy)]
struct Expanded {
    /// Matches the prefix in those ways in which its last symbol is not missing.
    read: Option<RuleId>,
    /// Matches the prefix in every way.
    whole: Option<RuleId>,
    /// The `whole` of the prefix without its last letter.
    shorter: Option<RuleId>,
}

/// `prefix item`, if there is such an item.
#[inline(never)]
fn after(prefix: Option<RuleId>, item: Option<Item>) -> Option<Alternative> {
    let items = prefix.map(Item::Rule).into_iter().chain([item?]).collect();
    Some(Alternative::new(Weight::ONE, None, items))
}

impl Edits {
    /// The prefixes of `prefix`, from itself to the shortest.
    pub fn prefixes_of(&self, prefix: PrefixId) -> impl Iterator<Item = PrefixId> + '_ {
        core::iter::successors(Some(prefix), |&prefix| self.prefixes[prefix].shorter)
    }

    /// The one alternative of a terminal's rule in the strict grammar.
    pub fn as_written(&self, terminal: PrefixId) -> Alternative {
        let exact = |prefix: PrefixId| self.letters[self.prefixes[prefix].last].exact;
        let mut items = Vec::from_iter(self.prefixes_of(terminal).map(exact));
        items.reverse();
        Alternative::new(Weight::ONE, None, items)
    }

    /// Gives the rules of `terminals` their edits. Extra symbols may come before each symbol of a
    /// terminal, but not after the last.
    pub fn expand(&self, terminals: &[(RuleId, PrefixId)], grammar: &mut impl Productions) {
        let mut expanded = IdVec::<PrefixId, Option<Expanded>>::filled(self.prefixes.len(), None);
        for &(rule, terminal) in terminals {
            let is_new = |&prefix: &PrefixId| prefix == terminal || expanded[prefix].is_none();
            for prefix in
                Vec::from_iter(self.prefixes_of(terminal).take_while(is_new)).into_iter().rev()
            {
                let Prefix { shorter, last } = self.prefixes[prefix];
                let EditedLetter { exact, missing, wrong, swapped, extra, extras, is_uneven } =
                    self.letters[last];
                let empty = Expanded { read: extras, whole: extras, shorter: None };
                let before = shorter.and_then(|shorter| expanded[shorter]).unwrap_or(empty);
                let [missing, wrong, swapped, extra] =
                    [missing, wrong, swapped, extra].map(|edit| edit.map(Item::Rule));
                let reads = [
                    after(before.whole, Some(exact)),
                    after(if is_uneven { before.whole } else { before.read }, wrong),
                    after(before.shorter, swapped),
                ];
                let (reads, missing) = (reads.into_iter().flatten(), after(before.whole, missing));
                if prefix == terminal {
                    grammar.define(rule, reads.chain(missing).collect());
                    continue;
                }
                let read = grammar.add_helper(rule);
                grammar.define(read, reads.chain(after(Some(read), extra)).collect());
                let whole = missing.map_or(read, |missing| {
                    let whole = grammar.add_helper(rule);
                    grammar.define(
                        whole,
                        after(None, Some(Item::Rule(read))).into_iter().chain([missing]).collect(),
                    );
                    whole
                });
                expanded[prefix] =
                    Some(Expanded { read: Some(read), whole: Some(whole), shorter: before.whole });
            }
        }
    }

    /// The strict grammar from which `flat` was expanded.
    pub fn undo(&self, flat: &Flat) -> Flat {
        let count = if self.terminals.is_empty() { flat.rules.len() } else { self.strict_rules };
        let rules = flat.rules.iter().take(count).cloned().collect();
        let mut strict = Flat { algebra: flat.algebra, rules, classes: flat.classes.clone() };
        for &(rule, terminal) in &self.terminals {
            strict.define(rule, alloc::vec![self.as_written(terminal)]);
        }
        strict
    }
}
