//! Long texts that a grammar derives, and slips in them.

use fastrand::Rng;

use super::equations::{Id, Term};
use super::{Grammar, Item};
use crate::flat::ALPHABET;

/// How a term derives texts of some length, from worse to better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    Never,
    WithMistakes,
    Correctly,
}

/// Terms in a row, each with the length of its text.
type Parts = [(Id, usize); 2];

impl Grammar {
    /// A random text of `length` symbols or up to seven more, if the rules derive one.
    ///
    /// Each choice avoids mistakes where it can, except with the probability `slips`. Edits are
    /// not used, and look-ahead, `and` and `except` are not heeded, so the text may be no member.
    pub fn sample(&self, rng: &mut Rng, length: usize, slips: f64) -> Option<String> {
        let terms = self.equations(false).terms.into_inner();
        let reach = reaches(&terms, length + 8);
        let length = (length..length + 8).find(|&length| reach[0][length] != Reach::Never)?;
        let (mut text, mut pending) = (String::new(), vec![(0, length)]);
        while let Some((id, length)) = pending.pop() {
            match terms[id] {
                _ if length == 0 => {}
                Term::Symbol(item, position) => text.push(letter(rng, item, position)),
                ref term => {
                    let least =
                        if rng.f64() < slips { Reach::WithMistakes } else { reach[id][length] };
                    let mut ways = ways(term, length);
                    ways.retain(|&parts| reach_of(&reach, parts) >= least);
                    let [first, second] = rng.choice(ways)?;
                    pending.push(second);
                    if matches!(term, Term::Then(..)) {
                        pending.push(first);
                    }
                }
            }
        }
        Some(text)
    }
}

/// The ways in which a term is made of others. One that has a single part names it twice.
fn ways(term: &Term, length: usize) -> Vec<Parts> {
    match *term {
        Term::Or(a, b) => vec![[(a, length); 2], [(b, length); 2]],
        Term::Then(a, b) => (0..=length).map(|first| [(a, first), (b, length - first)]).collect(),
        Term::Filter { left, .. } => vec![[(left, length); 2]],
        _ => Vec::new(),
    }
}

fn reach_of(reach: &[Vec<Reach>], [first, second]: Parts) -> Reach {
    reach[first.0][first.1].min(reach[second.0][second.1])
}

/// The reach of each term, for each length below `lengths`.
fn reaches(terms: &[Term], lengths: usize) -> Vec<Vec<Reach>> {
    let mut reach = vec![vec![Reach::Never; lengths]; terms.len()];
    for length in 0..lengths {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (id, term) in terms.iter().enumerate() {
                let found = match *term {
                    Term::Any(0, 1.0) | Term::Count(_) | Term::Eof | Term::Ahead { .. }
                        if length == 0 =>
                    {
                        Reach::Correctly
                    }
                    Term::Any(0, degree) if length == 0 && degree > 0.0 => Reach::WithMistakes,
                    Term::Symbol(..) if length == 1 => Reach::Correctly,
                    _ => (ways(term, length).into_iter().map(|parts| reach_of(&reach, parts)))
                        .fold(Reach::Never, Reach::max),
                };
                changed |= found > reach[id][length];
                reach[id][length] = found;
            }
        }
    }
    reach
}

fn letter(rng: &mut Rng, item: &Item, position: usize) -> char {
    let mut letters = match item {
        Item::Literal(text) => text.chars().collect(),
        Item::Class { negated: false, members } => members.clone(),
        _ => ALPHABET.to_vec(),
    };
    letters.retain(|&letter| item.fits(position, letter));
    rng.choice(letters).unwrap_or('z')
}

/// `text` with `count` symbols dropped, added, replaced or swapped.
///
/// A new symbol is one of the text's own, or now and then `z`, which no random grammar names.
pub fn mutate(rng: &mut Rng, text: &str, count: usize) -> String {
    let mut letters: Vec<_> = text.chars().collect();
    for _ in 0..count {
        if letters.len() < 2 {
            break;
        }
        let at = rng.usize(..letters.len());
        let new = if rng.u8(..8) == 0 { 'z' } else { letters[rng.usize(..letters.len())] };
        match rng.u8(..4) {
            0 => drop(letters.remove(at)),
            1 => letters.insert(at, new),
            2 => letters[at] = new,
            _ => letters.swap(at, at.saturating_sub(1)),
        }
    }
    letters.into_iter().collect()
}
