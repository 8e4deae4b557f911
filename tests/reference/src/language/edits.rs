//! The weights of one `#[edits]`.

use std::fmt::{self, Display};

use super::{Item, join};
use crate::flat::ALPHABET;

pub(super) const MISSING: usize = 0;
pub(super) const EXTRA: usize = 1;
pub(super) const WRONG: usize = 2;
pub(super) const SWAPPED: usize = 3;
const KINDS: [&str; 4] = ["missing", "extra", "wrong", "swapped"];

/// Weights are in thousandths, and 0 where an edit is not allowed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Edits {
    /// The weight of each kind.
    pub general: [u16; 4],
    /// A kind, and a letter that has a weight of its own for it.
    pub exception: Option<(usize, char, u16)>,
    pub by_token: bool,
    pub spelling: u16,
}

pub(super) fn thousandths(weight: u16) -> f64 {
    f64::from(weight) / 1000.0
}

impl Edits {
    /// The weight of one kind for a single letter, or else for anything longer.
    pub fn weight(self, kind: usize, letter: Option<char>) -> f64 {
        let own = self.exception.filter(|own| own.0 == kind && Some(own.1) == letter);
        thousandths(own.map_or(self.general[kind], |own| own.2))
    }

    /// The best weight of one kind among the letters that fit a position of a terminal.
    pub fn best(self, kind: usize, item: &Item, position: usize) -> f64 {
        let named = match item {
            Item::Literal(text) => text.chars().collect(),
            Item::Class { members, .. } => members.clone(),
            _ => Vec::new(),
        };
        let letters = ALPHABET
            .into_iter()
            .chain(named)
            .chain(['z'])
            .filter(|&letter| item.fits(position, letter));
        letters.map(|letter| self.weight(kind, Some(letter))).fold(0.0, f64::max)
    }
}

impl Display for Edits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let general = KINDS.into_iter().zip(self.general).chain([("spelling", self.spelling)]);
        let general = general
            .filter(|kind| kind.1 > 0)
            .map(|(kind, weight)| format!("{kind} = {}", thousandths(weight)));
        let own = self.exception.map(|(kind, letter, weight)| {
            format!("{}('{letter}') = {}", KINDS[kind], thousandths(weight))
        });
        let all = join(
            self.by_token.then(|| "by = token".into()).into_iter().chain(general).chain(own),
            ", ",
        );
        f.write_str(if all.is_empty() { "none" } else { &all })
    }
}
