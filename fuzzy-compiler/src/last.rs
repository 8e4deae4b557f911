//! Computes LAST, the mirror image of FIRST: the symbols in which a correct input can end.

use fuzzy_ir::{Alternative, Class, Flat, Item, RuleId};
use fuzzy_runtime::{IdVec, Weight};

/// The symbols that can come last in what `start` derives with weight 1.
///
/// Look-ahead is ignored, so the result may be a superset.
pub fn last(flat: &Flat, start: RuleId) -> Class {
    let is_correct = |alternative: &Alternative| alternative.weight == Weight::ONE;
    let nullable = flat.productive(|alternative| is_correct(alternative) && !alternative.reads());
    let mut reached = IdVec::filled(flat.rules.len(), false);
    let mut can_end = IdVec::filled(flat.classes.len(), false);
    let mut pending = vec![start];
    while let Some(rule) = pending.pop() {
        if std::mem::replace(&mut reached[rule], true) {
            continue;
        }
        for alternative in flat[rule].alternatives.iter().filter(|a| is_correct(a)) {
            for &item in alternative.items.iter().rev() {
                match item {
                    Item::Ahead(_) => {}
                    Item::Symbol(class, _) => {
                        can_end[class] = true;
                        break;
                    }
                    Item::Rule(inner) => {
                        pending.push(inner);
                        if !nullable[inner] {
                            break;
                        }
                    }
                }
            }
        }
    }
    let classes = flat.classes.ids().filter(|&class| can_end[class]);
    Class::union(classes.map(|class| &flat[class]))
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
