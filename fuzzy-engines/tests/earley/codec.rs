//! A flat grammar survives being embedded as bytes.

use fuzzy_ir::{Flat, RuleId};

#[test]
fn decoding_undoes_encoding() {
    for seed in 0..500 {
        let (mut flat, _) = fuzzy_reference::flat::random(seed);
        flat.rules[RuleId(0)].name.push('é');
        flat.rules[RuleId(0)].helper = seed % 2 == 0;
        flat.rules[RuleId(0)].alternatives[0].mark = None;
        assert_eq!(Flat::decode(&flat.encode()), flat);
    }
}
