//! The degree of a text: each form of the language, defined as an equation between sets of spans.

use std::rc::Rc;

use fuzzy_runtime::Algebra;

use super::edits::{EXTRA, MISSING, SWAPPED, WRONG};
use super::equations::{Equations, Id, Term};
use super::units::Lexicon;
use super::{Alternative, Edits, Grammar, Item, Ties};

/// What the meaning of an item depends on.
#[derive(Clone, Copy, Default)]
pub(super) struct Context<'a> {
    /// What `x` stands for.
    argument: Option<&'a Item>,
    pub edits: Edits,
    /// To the right of `and` or `except`.
    raw: bool,
    pub in_token: bool,
}

pub(super) struct Definer<'a> {
    pub grammar: &'a Grammar,
    /// Whether `#[edits]` counts.
    edits: bool,
    pub all: Equations<'a>,
    pub lexicon: Rc<Lexicon<'a>>,
    /// The units that have been met.
    pub units: Vec<&'a Item>,
    /// The term for skipped text.
    pub gap: Option<Id>,
    /// The term for what is extra under some edits, within a token or not.
    pub extras: Vec<((Edits, bool), Id)>,
    /// The term of each rule in each context.
    known: Vec<(usize, Context<'a>, Id)>,
}

impl Grammar {
    /// The degree of `text` for rule `s`.
    pub fn degree(&self, text: &str) -> f64 {
        self.equations(true).degree(self.algebra, &Vec::from_iter(text.chars()))
    }

    /// What breaks ties in the derivation of `text` that wins. A written `fix` drops nothing here.
    pub fn ties(&self, text: &str) -> Ties {
        let (all, letters) = (self.equations(true), Vec::from_iter(text.chars()));
        match self.algebra {
            Algebra::Godel => all.score(Algebra::Product, self.degree(text), &letters).ties,
            algebra => all.score(algebra, 0.0, &letters).ties,
        }
    }

    /// The equations of rule `s`, with or without its edits.
    pub(super) fn equations(&self, edits: bool) -> Equations<'_> {
        let mut scout = Definer::new(self, false, Rc::default());
        scout.rule(0, Context::default());
        let lexicon = Rc::new(Lexicon::new(self, scout.units));
        Definer::new(self, edits, lexicon).equations(|definer| {
            let outer = self.rules[0].edits.filter(|_| edits).unwrap_or_default();
            definer.define_gap(outer);
            let whole = definer.rule(0, Context::default());
            definer.gap.map_or(whole, |gap| definer.all.then(whole, gap))
        })
    }

    /// Whether `text` is a correct text of the token `rule`, wherever that may end.
    pub(super) fn is_text_of(&self, rule: usize, text: &[char]) -> bool {
        self.is_text_with(Lexicon::default(), rule, text)
    }

    /// The same, where the tokens within it do not match the keywords of `lexicon`.
    pub(super) fn is_text_with<'a>(
        &'a self,
        lexicon: Lexicon<'a>,
        rule: usize,
        text: &[char],
    ) -> bool {
        let raw = Context { raw: true, in_token: true, ..Context::default() };
        let body = Definer::new(self, false, Rc::new(lexicon))
            .equations(|own| own.choice(&self.rules[rule].body, raw));
        body.degree(self.algebra, text) == 1.0
    }
}

impl<'a> Definer<'a> {
    fn new(grammar: &'a Grammar, edits: bool, lexicon: Rc<Lexicon<'a>>) -> Self {
        let (all, units, extras, known) = Default::default();
        Self { grammar, edits, all, lexicon, units, gap: None, extras, known }
    }

    fn equations(mut self, start: impl FnOnce(&mut Self) -> Id) -> Equations<'a> {
        let (first, start) = (self.all.declare(), start(&mut self));
        self.all.define(first, start);
        self.all
    }

    pub fn rule(&mut self, index: usize, mut context: Context<'a>) -> Id {
        let rule = &self.grammar.rules[index];
        let edits = rule.edits.filter(|_| self.edits);
        context.edits = edits.unwrap_or(context.edits);
        context.in_token |= rule.token.is_some();
        if context.in_token && context.edits.by_token {
            context.edits = Edits::default();
        }
        let key = |rule: usize, c: &Context| {
            (rule, c.argument.map(std::ptr::from_ref).map(<*const _>::addr), c.edits, c.in_token)
        };
        if let Some(known) =
            self.known.iter().find(|known| key(known.0, &known.1) == key(index, &context))
        {
            return known.2;
        }
        let id = self.all.declare();
        self.known.push((index, context, id));
        let mut body = self.choice(&rule.body, context);
        if edits.is_some() {
            let extras = self.extras(context);
            body = self.all.then(body, extras);
        }
        self.all.define(id, self.ended(index, body));
        id
    }

    fn choice(&mut self, alternatives: &'a [Alternative], context: Context<'a>) -> Id {
        let mut best = self.all.any(0, 0.0);
        for alternative in alternatives {
            let mut left = self.sequence(&alternative.items, context);
            for (except, right) in &alternative.filters {
                let raw = Context { raw: true, edits: Edits::default(), ..context };
                let right =
                    Self::new(self.grammar, false, Rc::clone(&self.lexicon)).equations(|own| {
                        let right = own.sequence(right, raw);
                        self.units.append(&mut own.units);
                        right
                    });
                left = self.all.add(Term::Filter { left, except: *except, right });
            }
            let all = &self.all;
            if alternative.is_fallback {
                left =
                    all.then(all.add(Term::Count(Ties { fallbacks: 1, ..Ties::default() })), left);
            }
            let weighted = alternative.weight.map(|weight| all.then(all.any(0, weight), left));
            best = all.or(best, weighted.unwrap_or(left));
        }
        best
    }

    fn sequence(&mut self, items: &'a [Item], context: Context<'a>) -> Id {
        let parts: Vec<_> = items.iter().map(|item| self.item(item, context)).collect();
        self.in_a_row(&parts)
    }

    fn in_a_row(&self, parts: &[Id]) -> Id {
        parts[1..].iter().fold(parts[0], |before, &next| self.all.then(before, next))
    }

    fn item(&mut self, item: &'a Item, context: Context<'a>) -> Id {
        let is_unit = match item {
            Item::Rule(rule, ..) => self.grammar.rules[*rule].token.is_some(),
            _ => matches!(item, Item::Literal(_) | Item::Class { .. } | Item::Any | Item::Eof),
        };
        let has_tokens = self.grammar.rules.iter().any(|rule| rule.token.is_some());
        if is_unit && has_tokens && !context.in_token {
            return self.unit(item, context);
        }
        self.as_written(item, context)
    }

    /// An item, with nothing skipped before it.
    pub fn as_written(&mut self, item: &'a Item, context: Context<'a>) -> Id {
        match item {
            Item::Literal(_) | Item::Class { .. } | Item::Any => self.terminal(item, context),
            Item::Eof => self.all.add(Term::Eof),
            Item::Empty => self.all.any(0, 1.0),
            Item::Ahead { negated, item } => self.all.add(Term::Ahead { negated: *negated, item }),
            Item::Rule(rule, _, argument) => match argument.as_deref() {
                None | Some(Item::Parameter) => self.rule(*rule, context),
                argument => self.rule(*rule, Context { argument, ..context }),
            },
            Item::Parameter => self.item(context.argument.expect("a bound parameter"), context),
            Item::Group(alternatives) => self.choice(alternatives, context),
            Item::Repeat(item, least, most) => {
                let (once, all) = (self.item(item, context), &self.all);
                let fewest = (0..*least).fold(all.any(0, 1.0), |before, _| all.then(before, once));
                match *most {
                    None => all.then(fewest, all.star(once)),
                    Some(most) => {
                        (*least..most).fold(fewest, |less, _| all.or(less, all.then(less, once)))
                    }
                }
            }
        }
    }

    /// One position of a terminal, or what is rewritten from a symbol that fits there.
    fn symbol(&mut self, item: &'a Item, position: usize, context: Context<'a>) -> Id {
        let mut best = self.all.add(Term::Symbol(item, position));
        for (index, rule) in self.grammar.rules.iter().enumerate() {
            if !context.raw && rule.rewrites.is_some_and(|letter| item.fits(position, letter)) {
                let rewritten = self.rule(index, Context::default());
                best = self.all.or(best, rewritten);
            }
        }
        best
    }

    pub fn extra_symbol(&self, edits: Edits) -> Id {
        self.all.given(
            move |text, i, j| if j == i + 1 { edits.weight(EXTRA, Some(text[i])) } else { 0.0 },
        )
    }

    fn terminal(&mut self, item: &'a Item, context: Context<'a>) -> Id {
        let length = if let Item::Literal(text) = item { text.chars().count() } else { 1 };
        let symbols: Vec<_> =
            (0..length).map(|position| self.symbol(item, position, context)).collect();
        let (edits, all) = (context.edits, &self.all);
        if edits == Edits::default() {
            return self.in_a_row(&symbols);
        }
        let (extras, swapped) = (all.star(self.extra_symbol(edits)), edits.weight(SWAPPED, None));
        let mut prefixes = vec![all.any(0, 1.0)];
        for (position, &symbol) in symbols.iter().enumerate() {
            let [missing, wrong] = [MISSING, WRONG].map(|kind| edits.best(kind, item, position));
            let instead = all.or(all.any(0, missing), all.any(1, wrong));
            let mut best = self.in_a_row(&[prefixes[position], extras, all.or(symbol, instead)]);
            if let Some(before) = position.checked_sub(1) {
                let both = all.add(Term::Count(Ties { dropped: 2, ..Ties::default() }));
                let pair =
                    [prefixes[before], extras, all.any(0, swapped), both, symbol, symbols[before]];
                best = all.or(best, self.in_a_row(&pair));
            }
            prefixes.push(best);
        }
        prefixes[length]
    }
}
