//! LAST: the symbols in which a correct input can end.

use fuzzy_ir::{Alternative, Class, Flat, Item, RuleId};
use fuzzy_runtime::Weight;

use crate::trim::finishing_by;

/// The symbols that can come last in what `start` derives with weight 1.
///
/// It ignores look-ahead, so it may hold more.
pub fn last(flat: &Flat, start: RuleId) -> Class {
    let is_correct = |alternative: &Alternative| alternative.weight == Weight::ONE;
    let nullable = finishing_by(flat, |alternative| {
        is_correct(alternative)
            && !alternative.items.iter().any(|item| matches!(item, Item::Symbol(..)))
    });
    let (mut reached, mut ends) = (vec![false; flat.rules.len()], vec![false; flat.classes.len()]);
    let mut pending = vec![start];
    while let Some(rule) = pending.pop() {
        if std::mem::replace(&mut reached[rule.0 as usize], true) {
            continue;
        }
        for alternative in flat[rule].alternatives.iter().filter(|a| is_correct(a)) {
            for &item in alternative.items.iter().rev() {
                match item {
                    Item::Ahead(_) => {}
                    Item::Symbol(class, _) => {
                        ends[class.0 as usize] = true;
                        break;
                    }
                    Item::Rule(inner) => {
                        pending.push(inner);
                        if !nullable[inner.0 as usize] {
                            break;
                        }
                    }
                }
            }
        }
    }
    let classes = flat.classes.iter().zip(ends).filter(|&(_, ends)| ends);
    Class::new(classes.flat_map(|(class, _)| class.ranges().iter().copied()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn last_looks_past_empty_rules_and_not_at_mistakes() {
        let text = "grammar g { pub s = 'a' t 'c'? eof | 'x' @ 0.5; t = t 'b' | 'a' 'd' 'e'*; }";
        let lowered = &crate::load(text, &crate::Options::default()).0[0];
        let last = last(&lowered.flat, lowered.entries[0].rule);
        assert_eq!(last, Class::new([('b'.into(), 'e'.into())]));
    }
}
