//! The degree of a text: each form of the language, defined as an equation between sets of spans.

use super::equations::{Equations, Id, Term};
use super::{Alternative, Edits, Grammar, Item, thousandths};

/// What the meaning of an item depends on.
#[derive(Clone, Copy, Default)]
struct Context<'a> {
    /// What `x` stands for.
    argument: Option<&'a Item>,
    edits: Edits,
    /// To the right of `and` or `except`.
    raw: bool,
}

struct Definer<'a> {
    grammar: &'a Grammar,
    /// Whether `#[edits]` counts.
    edits: bool,
    all: Equations<'a>,
    /// The term of each rule in each context.
    known: Vec<(usize, Context<'a>, Id)>,
}

impl Grammar {
    /// The degree of `text` for rule `s`.
    pub fn degree(&self, text: &str) -> f64 {
        self.equations(true).degree(self.algebra, &Vec::from_iter(text.chars()))
    }

    /// The equations of rule `s`, with or without its edits.
    pub(super) fn equations(&self, edits: bool) -> Equations<'_> {
        Definer::equations(self, edits, |definer| definer.rule(0, Context::default()))
    }
}

impl<'a> Definer<'a> {
    fn equations(
        grammar: &'a Grammar,
        edits: bool,
        start: impl FnOnce(&mut Self) -> Id,
    ) -> Equations<'a> {
        let mut definer = Self { grammar, edits, all: Equations::default(), known: Vec::new() };
        let (first, start) = (definer.all.declare(), start(&mut definer));
        definer.all.define(first, start);
        definer.all
    }

    fn rule(&mut self, index: usize, mut context: Context<'a>) -> Id {
        let rule = &self.grammar.rules[index];
        let edits = rule.edits.filter(|_| self.edits);
        context.edits = edits.unwrap_or(context.edits);
        let key = |rule: usize, c: &Context| {
            (rule, c.argument.map(std::ptr::from_ref).map(<*const _>::addr), c.edits)
        };
        if let Some(known) =
            self.known.iter().find(|known| key(known.0, &known.1) == key(index, &context))
        {
            return known.2;
        }
        let id = self.all.declare();
        self.known.push((index, context, id));
        let (body, all) = (self.choice(&rule.body, context), &self.all);
        let extras = edits.map(|edits| all.star(all.any(1, thousandths(edits[1]))));
        all.define(id, extras.map_or(body, |extras| all.then(body, extras)));
        id
    }

    fn choice(&mut self, alternatives: &'a [Alternative], context: Context<'a>) -> Id {
        let mut best = self.all.any(0, 0.0);
        for alternative in alternatives {
            let mut left = self.sequence(&alternative.items, context);
            for (except, right) in &alternative.filters {
                let raw = Context { raw: true, edits: [0; 4], ..context };
                let right = Self::equations(self.grammar, false, |own| own.sequence(right, raw));
                left = self.all.add(Term::Filter { left, except: *except, right });
            }
            let all = &self.all;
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

    fn terminal(&mut self, item: &'a Item, context: Context<'a>) -> Id {
        let length = if let Item::Literal(text) = item { text.chars().count() } else { 1 };
        let symbols: Vec<_> =
            (0..length).map(|position| self.symbol(item, position, context)).collect();
        if context.edits == [0; 4] {
            return self.in_a_row(&symbols);
        }
        let ([missing, extra, wrong, swapped], all) = (context.edits.map(thousandths), &self.all);
        let extras = all.star(all.any(1, extra));
        let instead = all.or(all.any(0, missing), all.any(1, wrong));
        let mut prefixes = vec![all.any(0, 1.0)];
        for (position, &symbol) in symbols.iter().enumerate() {
            let mut best = self.in_a_row(&[prefixes[position], extras, all.or(symbol, instead)]);
            if let Some(before) = position.checked_sub(1) {
                let pair = [prefixes[before], extras, all.any(0, swapped), symbol, symbols[before]];
                best = all.or(best, self.in_a_row(&pair));
            }
            prefixes.push(best);
        }
        prefixes[length]
    }
}
