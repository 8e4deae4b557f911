//! Gives a random grammar tokens, skipped text, and edits that are steered.

use fastrand::Rng;
use fuzzy_runtime::Algebra;

use super::{Alternative, Edits, Features, Grammar, Item, Rule, Token, random};
use crate::flat::ALPHABET;

/// The grammar with tokens for `seed`, whose remainder by 4 picks the algebra.
pub fn random_with_tokens(seed: u64) -> Grammar {
    let rng = &mut Rng::with_seed(!seed);
    // The definition of a filter here does not take skipped text off its ends.
    let (gaps, fixes) = ([0, 0, 1, 1, 1, 2][rng.usize(..6)], rng.u8(..3) == 0);
    let filters = gaps == 0 && rng.bool();
    let mut grammar =
        random(seed, Features { edits: false, filters, rewriting: false, fixes, ..Features::ALL });
    let (is_weighted, outer) = (grammar.algebra != Algebra::Boolean, grammar.rules.len());
    let tokens = tokens(rng, outer, is_weighted);
    for (index, rule) in grammar.rules.iter_mut().enumerate() {
        name_tokens(rng, &mut rule.body, outer, &tokens);
        rule.looks = ["", "    #[expected(\"it\")]", "    #[silent]"]
            [rng.usize(..if index == 0 { 2 } else { 3 })];
    }
    let has_keywords = tokens
        .iter()
        .any(|token| matches!(token.token, Some(Token::Keywords | Token::SoftKeywords)));
    grammar.rules.extend(tokens);
    for index in 0..gaps {
        let first = if index == 0 {
            Item::Literal(' '.into())
        } else {
            Item::Literal(format!("{}{}", letter(rng), letter(rng)))
        };
        let items = match rng.u8(..3) {
            0 => vec![first],
            1 => vec![Item::Repeat(Box::new(first), 1, None)],
            _ => vec![first, Item::Repeat(Box::new(Item::Literal(letter(rng).into())), 0, None)],
        };
        grammar.rules.push(token(format!("gap{index}"), Token::Skipped, vec![items]));
    }
    match rng.u8(..5) {
        _ if !is_weighted => {}
        0 => {}
        1 => grammar.rules[0].edits = Some(edits(rng, false, false)),
        _ => {
            grammar.rules[0].edits = Some(edits(rng, true, has_keywords));
            for rule in &mut grammar.rules[1..] {
                // A token with its own edits ends as they allow, which a recursion would repeat.
                if rng.u8(..6) == 0 && rule.token != Some(Token::Recursive) {
                    let own = edits(rng, rule.token.is_none(), has_keywords);
                    rule.edits = Some(if rng.bool() { own } else { Edits::default() });
                }
            }
        }
    }
    grammar
}

fn letter(rng: &mut Rng) -> char {
    ALPHABET[rng.usize(..ALPHABET.len())]
}

fn token(name: String, kind: Token, body: Vec<Vec<Item>>) -> Rule {
    let body =
        body.into_iter().map(|items| Alternative { items, ..Alternative::default() }).collect();
    Rule { name, token: Some(kind), body, ..Rule::default() }
}

/// One or two tokens, the first of which gets the index `first`.
fn tokens(rng: &mut Rng, first: usize, is_weighted: bool) -> Vec<Rule> {
    let class = |rng: &mut Rng| Item::Class {
        negated: false,
        members: vec![ALPHABET[0], letter(rng), letter(rng)],
    };
    let single = |rng: &mut Rng| Item::Literal(letter(rng).into());
    let kind =
        [Token::Regular, Token::Keywords, Token::Keywords, Token::SoftKeywords][rng.usize(..4)];
    let word = vec![class(rng), Item::Repeat(Box::new(class(rng)), 0, None)];
    let mut tokens = vec![token("t0".into(), kind, vec![word])];
    tokens[0].sample = rng.bool().then_some("aaaaaa");
    if rng.u8(..4) == 0 {
        tokens[0].body[0].filters.push((true, vec![Item::Literal("aba".into())]));
    }
    let named = |index: usize| Item::Rule(first + index, format!("t{index}"), None);
    let (kind, last) = match rng.u8(..5) {
        0 => return tokens,
        1 => (Token::Recursive, vec![single(rng), named(1), single(rng)]),
        2 => (Token::Regular, vec![named(0), Item::Literal('z'.into())]),
        3 => (Token::Regular, vec![Item::Repeat(Box::new(class(rng)), 2, Some(3))]),
        _ => (
            Token::Regular,
            vec![single(rng), Item::Repeat(Box::new(Item::Literal("ab".into())), 1, None)],
        ),
    };
    tokens.push(token("t1".into(), kind, vec![vec![single(rng)], last]));
    tokens[1].body[1].weight = (is_weighted && rng.u8(..4) == 0).then_some(0.8);
    tokens
}

/// Puts tokens and longer literals in place of some terminals, and `@ else` on some alternatives.
fn name_tokens(rng: &mut Rng, body: &mut [Alternative], first: usize, tokens: &[Rule]) {
    for alternative in body {
        alternative.is_fallback =
            alternative.weight.is_none() && alternative.filters.is_empty() && rng.u8(..5) == 0;
        let mut pending = Vec::from_iter(&mut alternative.items);
        while let Some(item) = pending.pop() {
            match item {
                Item::Group(inner) => name_tokens(rng, inner, first, tokens),
                Item::Repeat(inner, ..) => pending.push(inner),
                Item::Literal(text) if rng.u8(..4) == 0 => {
                    *text =
                        (0..[2, 2, 5][rng.usize(..3)]).map(|_| ALPHABET[rng.usize(..2)]).collect();
                }
                Item::Literal(_) | Item::Any if rng.u8(..3) == 0 => {
                    let index = rng.usize(..tokens.len());
                    *item = Item::Rule(first + index, tokens[index].name.clone(), None);
                }
                _ => {}
            }
        }
    }
}

fn edits(rng: &mut Rng, by_token: bool, has_keywords: bool) -> Edits {
    let kinds = if rng.bool() { rng.u8(1..8) } else { 3 | rng.u8(..16) };
    let mut general = [0, 1, 2, 3].map(|kind| u16::from(kinds >> kind & 1) * rng.u16(5..=9) * 100);
    general[3] *= u16::from(!by_token);
    let exception =
        rng.bool().then(|| (rng.usize(..3), letter(rng), [0, 400, 950][rng.usize(..3)]));
    Edits {
        general,
        exception,
        by_token,
        spelling: if by_token && has_keywords && rng.bool() { 970 } else { 0 },
    }
}
