//! Made-up slips of the keyboard.

use fastrand::Rng;

/// `text` with one character dropped, added, replaced, or swapped with the next.
pub fn with_typo(text: &str, rng: &mut Rng) -> String {
    loop {
        let mut typed: Vec<_> = text.chars().collect();
        let (at, last) = (rng.usize(..typed.len()), typed.len() - 1);
        match rng.u8(..4) {
            0 => _ = typed.remove(at),
            1 => typed.insert(at, rng.lowercase()),
            2 => typed[at] = rng.lowercase(),
            _ => typed.swap(at, last.min(at + 1)),
        }
        if !text.chars().eq(typed.iter().copied()) {
            return typed.into_iter().collect();
        }
    }
}
