//! Tokens, skipped text and the edits of whole units, as the manual defines them.

use std::rc::Rc;

use super::degree::{Context, Definer};
use super::edits::{EXTRA, MISSING, WRONG, thousandths};
use super::equations::{Id, Term};
use super::{Edits, Grammar, Item, Token};
use crate::flat::{ALPHABET, combine};

/// The literals and the tokens that the start rule reaches outside tokens.
#[derive(Clone, Default)]
pub(super) struct Lexicon<'a> {
    literals: Vec<Vec<char>>,
    tokens: Vec<usize>,
    /// Each keyword, with its token.
    keywords: Vec<(Vec<char>, usize)>,
    grammar: Option<&'a Grammar>,
}

impl<'a> Lexicon<'a> {
    pub fn new(grammar: &'a Grammar, units: Vec<&Item>) -> Self {
        let mut lexicon = Self { grammar: Some(grammar), ..Self::default() };
        for unit in units {
            match unit {
                Item::Literal(text) => lexicon.literals.push(text.chars().collect()),
                Item::Rule(rule, ..) => lexicon.tokens.push(*rule),
                _ => {}
            }
        }
        lexicon.tokens.sort_unstable();
        lexicon.tokens.dedup();
        for token in 0..grammar.rules.len() {
            let has_keywords =
                matches!(grammar.rules[token].token, Some(Token::Keywords | Token::SoftKeywords));
            // One letter is written as a character, which is never a keyword.
            let own = lexicon
                .literals
                .iter()
                .filter(|text| has_keywords && text.len() > 1 && grammar.is_text_of(token, text));
            lexicon.keywords.extend(own.map(|text| (text.clone(), token)));
        }
        lexicon
    }

    /// Whether `literal` is a keyword that cannot end before `next`.
    fn goes_on(&self, literal: &[char], next: Option<&char>) -> bool {
        let mut own = self.keywords.iter().filter(|keyword| keyword.0 == literal);
        self.grammar.zip(next).is_some_and(|(grammar, next)| {
            own.any(|keyword| grammar.is_text_of(keyword.1, &[literal, &[*next]].concat()))
        })
    }

    /// Whether the token `rule` cannot have the span from `i` to `j`, whatever its rule says.
    fn bars(&self, grammar: &Grammar, rule: usize, text: &[char], i: usize, j: usize) -> bool {
        let kind = grammar.rules[rule].token;
        let is_short = kind != Some(Token::Recursive)
            && j < text.len()
            && grammar.is_text_with(self.clone(), rule, &text[i..=j]);
        is_short
            || kind == Some(Token::Keywords) && self.keywords.contains(&(text[i..j].to_vec(), rule))
    }

    fn has_token(&self, grammar: &Grammar, rule: usize, text: &[char], i: usize, j: usize) -> bool {
        i < j
            && grammar.is_text_with(self.clone(), rule, &text[i..j])
            && !self.bars(grammar, rule, text, i, j)
    }

    fn has_literal(&self, text: &[char], i: usize, j: usize) -> bool {
        self.literals.iter().any(|literal| *literal == text[i..j])
            && !self.goes_on(&text[i..j], text.get(j))
    }

    /// The best `weight` with which the span is found: that of its letter, unless it is a token or longer.
    fn found(
        &self,
        grammar: &Grammar,
        text: &[char],
        (i, j): (usize, usize),
        weight: impl Fn(Option<char>) -> f64,
    ) -> f64 {
        let is_regular = |&rule: &usize| match grammar.rules[rule].token {
            Some(Token::Skipped) => true,
            kind => kind != Some(Token::Recursive) && self.tokens.contains(&rule),
        };
        let starts = |end| {
            self.has_literal(text, i, end)
                || (0..grammar.rules.len())
                    .filter(is_regular)
                    .any(|rule| self.has_token(grammar, rule, text, i, end))
        };
        let letter = (j == i + 1).then(|| text[i]);
        let is_literal =
            self.has_literal(text, i, j) || letter.is_some() && !(j..=text.len()).any(starts);
        let is_token = self.tokens.iter().any(|&rule| self.has_token(grammar, rule, text, i, j));
        (f64::from(is_literal) * weight(letter)).max(f64::from(is_token) * weight(None))
    }
}

impl<'a> Definer<'a> {
    /// Defines skipped text, which has these `edits`.
    pub fn define_gap(&mut self, edits: Edits) {
        let (rules, mut context) = (&self.grammar.rules, Context::default());
        context.edits = edits;
        let skipped = (0..rules.len()).filter(|&rule| rules[rule].token == Some(Token::Skipped));
        let tokens = Vec::from_iter(skipped.map(|rule| self.rule(rule, context)));
        self.gap =
            tokens.into_iter().reduce(|a, b| self.all.or(a, b)).map(|one| self.all.star(one));
    }

    /// `body` as the rule `rule` may have it, which matters if that is a token.
    pub fn ended(&self, rule: usize, body: Id) -> Id {
        let (grammar, lexicon) = (self.grammar, Rc::clone(&self.lexicon));
        match grammar.rules[rule].token {
            None => body,
            Some(_) => {
                self.all.unless(body, move |text, i, j| lexicon.bars(grammar, rule, text, i, j))
            }
        }
    }

    fn after_gap(&self, term: Id, context: Context<'a>) -> Id {
        self.gap.filter(|_| !context.in_token).map_or(term, |gap| self.all.then(gap, term))
    }

    fn found(&self, weight: impl Fn(Option<char>) -> f64 + 'a) -> Id {
        let (grammar, lexicon) = (self.grammar, Rc::clone(&self.lexicon));
        self.all.given(move |text, i, j| lexicon.found(grammar, text, (i, j), &weight))
    }

    /// Any number of extra symbols or units.
    pub fn extras(&mut self, context: Context<'a>) -> Id {
        let edits = context.edits;
        if let Some(known) = self.extras.iter().find(|known| known.0 == (edits, context.in_token)) {
            return known.1;
        }
        let one = match edits.by_token {
            true => self.found(move |letter| edits.weight(EXTRA, letter)),
            false => self.extra_symbol(edits),
        };
        let extras = self.all.star(self.after_gap(one, context));
        self.extras.push(((edits, context.in_token), extras));
        extras
    }

    /// A unit, with what is skipped before it and with its edits.
    pub fn unit(&mut self, item: &'a Item, context: Context<'a>) -> Id {
        self.units.push(item);
        let (edits, mut inner) = (context.edits, context);
        inner.edits = if edits.by_token { Edits::default() } else { edits };
        let mut best = self.as_written(item, inner);
        let literal =
            if let Item::Literal(text) = item { Vec::from_iter(text.chars()) } else { Vec::new() };
        if self.lexicon.keywords.iter().any(|keyword| keyword.0 == literal) {
            let (lexicon, keyword) = (Rc::clone(&self.lexicon), literal.clone());
            best =
                self.all.unless(best, move |text, _, end| lexicon.goes_on(&keyword, text.get(end)));
        }
        if !edits.by_token {
            return self.after_gap(best, context);
        }
        let [missing, wrong] = [MISSING, WRONG].map(|kind| match item {
            Item::Eof => 0.0,
            Item::Rule(..) => edits.weight(kind, None),
            _ if literal.len() > 1 => edits.weight(kind, None),
            _ => edits.best(kind, item, 0),
        });
        let (extras, all) = (self.extras(context), &self.all);
        let instead =
            [all.any(0, missing), self.found(move |_| wrong), self.misspelt(literal, edits)];
        all.then(
            extras,
            self.after_gap(instead.into_iter().fold(best, |a, b| all.or(a, b)), context),
        )
    }

    /// The words that stand for `literal`, if that is a keyword.
    fn misspelt(&self, literal: Vec<char>, edits: Edits) -> Id {
        let (grammar, weight) = (self.grammar, thousandths(edits.spelling));
        let Some(&(_, token)) = self.lexicon.keywords.iter().find(|keyword| keyword.0 == literal)
        else {
            return self.all.any(0, 0.0);
        };
        let twice = if literal.len() > 4 { combine(grammar.algebra, weight, weight) } else { 0.0 };
        let [once, twice] = [(1, weight), (2, twice)].map(|(count, weight)| {
            let literal = literal.clone();
            let degree = move |text: &[char], i, j| {
                let is_word = |end: usize, more: &[char]| {
                    end <= text.len() && grammar.is_text_of(token, &[&text[i..end], more].concat())
                };
                // In a random token, one more letter completes any start of a text.
                let goes_on =
                    || is_word(j + 1, &[]) || ALPHABET.iter().any(|&more| is_word(j + 1, &[more]));
                let fits =
                    i < j && slips(&text[i..j], &literal) == count && is_word(j, &[]) && !goes_on();
                f64::from(fits) * weight
            };
            self.all.add(Term::Given(Box::new(degree), Some(count)))
        });
        self.all.or(once, twice)
    }
}

/// The fewest missing, extra, wrong and swapped letters between two words, if that is below 3.
fn slips(a: &[char], b: &[char]) -> usize {
    fn within(a: &[char], b: &[char], most: usize) -> bool {
        let (Some(x), Some(y)) = (a.first(), b.first()) else { return a.len() + b.len() <= most };
        let is_swapped = a.get(1) == Some(y) && b.get(1) == Some(x);
        let cuts = [(1, 0), (0, 1), (1, 1)].into_iter().chain(is_swapped.then_some((2, 2)));
        x == y && within(&a[1..], &b[1..], most)
            || most > 0 && cuts.into_iter().any(|(i, j)| within(&a[i..], &b[j..], most - 1))
    }
    (0..3).find(|&most| within(a, b, most)).unwrap_or(3)
}
