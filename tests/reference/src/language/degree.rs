//! The degree of a text: the least fixed point of the rules, each a matrix over the text's spans.

use super::{Alternative, Edits, Grammar, Item};
use crate::flat::combine;

/// The degree of each span, by its start and end.
type Spans = Vec<Vec<f64>>;

/// What the meaning of an item depends on.
#[derive(Clone, Copy, Default)]
struct Context<'a> {
    /// What `x` stands for.
    argument: Option<&'a Item>,
    edits: Edits,
    /// To the right of `and` or `except`.
    raw: bool,
}

struct Solver<'a> {
    grammar: &'a Grammar,
    text: Vec<char>,
    /// What is known so far of each rule in each context.
    known: Vec<(usize, Context<'a>, Spans)>,
}

impl Grammar {
    /// The degree of `text` for rule `s`.
    pub fn degree(&self, text: &str) -> f64 {
        let mut solver = Solver { grammar: self, text: text.chars().collect(), known: Vec::new() };
        solver.rule(0, Context::default());
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for index in (0..solver.known.len()).rev() {
                let (count, (rule, context, _)) = (solver.known.len(), &solver.known[index]);
                let spans = solver.body(*rule, *context);
                changed |= spans != solver.known[index].2 || count < solver.known.len();
                solver.known[index].2 = spans;
            }
        }
        solver.known[0].2[0][solver.text.len()]
    }
}

impl<'a> Solver<'a> {
    fn spans(&self, degree: impl Fn(usize, usize) -> f64) -> Spans {
        let all = || 0..=self.text.len();
        all().map(|i| all().map(|j| if i <= j { degree(i, j) } else { 0.0 }).collect()).collect()
    }

    /// Each span of `length` symbols has this degree.
    fn any(&self, length: usize, degree: f64) -> Spans {
        self.spans(|i, j| if j == i + length { degree } else { 0.0 })
    }

    fn both(&self, a: f64, b: f64) -> f64 {
        if a == 0.0 || b == 0.0 { 0.0 } else { combine(self.grammar.algebra, a, b) }
    }

    fn or(&self, a: &Spans, b: &Spans) -> Spans {
        self.spans(|i, j| a[i][j].max(b[i][j]))
    }

    fn then(&self, a: &Spans, b: &Spans) -> Spans {
        self.spans(|i, j| (i..=j).map(|k| self.both(a[i][k], b[k][j])).fold(0.0, f64::max))
    }

    fn star(&self, a: &Spans) -> Spans {
        self.text.iter().fold(self.any(0, 1.0), |all, _| self.or(&all, &self.then(&all, a)))
    }

    fn rule(&mut self, rule: usize, mut context: Context<'a>) -> Spans {
        context.edits = self.grammar.rules[rule].edits.unwrap_or(context.edits);
        let key = |rule: usize, c: &Context| {
            (rule, c.argument.map(std::ptr::from_ref).map(<*const _>::addr), c.edits)
        };
        if let Some(known) =
            self.known.iter().find(|known| key(known.0, &known.1) == key(rule, &context))
        {
            return known.2.clone();
        }
        self.known.push((rule, context, self.any(0, 0.0)));
        self.any(0, 0.0)
    }

    fn body(&mut self, rule: usize, context: Context<'a>) -> Spans {
        let rule = &self.grammar.rules[rule];
        let body = self.choice(&rule.body, context);
        rule.edits.map_or(body.clone(), |edits| {
            self.then(&body, &self.star(&self.any(1, tenths(edits[1]))))
        })
    }

    fn choice(&mut self, alternatives: &'a [Alternative], context: Context<'a>) -> Spans {
        let mut best = self.any(0, 0.0);
        for alternative in alternatives {
            let mut left = self.sequence(&alternative.items, context);
            for (except, right) in &alternative.filters {
                let right = self.sequence(right, Context { raw: true, edits: [0; 4], ..context });
                let allowed = |degree: f64| if *except { f64::from(degree == 0.0) } else { degree };
                left = self.spans(|i, j| self.both(left[i][j], allowed(right[i][j])));
            }
            let weight = alternative.weight.unwrap_or(1.0);
            best = self.spans(|i, j| best[i][j].max(self.both(weight, left[i][j])));
        }
        best
    }

    fn sequence(&mut self, items: &'a [Item], context: Context<'a>) -> Spans {
        let all: Vec<_> = items.iter().map(|item| self.item(item, context)).collect();
        all[1..].iter().fold(all[0].clone(), |before, next| self.then(&before, next))
    }

    fn item(&mut self, item: &'a Item, context: Context<'a>) -> Spans {
        match item {
            Item::Literal(_) | Item::Class { .. } | Item::Any => self.terminal(item, context),
            Item::Eof => self.spans(|i, _| f64::from(i == self.text.len())),
            Item::Empty => self.any(0, 1.0),
            Item::Ahead { negated, item } => {
                let holds = |i| self.text.get(i).is_some_and(|&next| fits(item, 0, next));
                self.spans(|i, j| f64::from(i == j && holds(i) != *negated))
            }
            Item::Rule(rule, _, argument) => match argument.as_deref() {
                None | Some(Item::Parameter) => self.rule(*rule, context),
                argument => self.rule(*rule, Context { argument, ..context }),
            },
            Item::Parameter => self.item(context.argument.expect("a bound parameter"), context),
            Item::Group(alternatives) => self.choice(alternatives, context),
            Item::Repeat(item, least, most) => {
                let once = self.item(item, context);
                let fewest = (0..*least).fold(self.any(0, 1.0), |all, _| self.then(&all, &once));
                match *most {
                    None => self.then(&fewest, &self.star(&once)),
                    Some(most) => {
                        (*least..most).fold(fewest, |all, _| self.or(&all, &self.then(&all, &once)))
                    }
                }
            }
        }
    }

    /// One position of a terminal, or what is rewritten from a symbol that fits there.
    fn symbol(&mut self, item: &Item, position: usize, context: Context<'a>) -> Spans {
        let mut best =
            self.spans(|i, j| f64::from(j == i + 1 && fits(item, position, self.text[i])));
        for (index, rule) in self.grammar.rules.iter().enumerate() {
            if !context.raw && rule.rewrites.is_some_and(|letter| fits(item, position, letter)) {
                let rewritten = self.rule(index, Context::default());
                best = self.or(&best, &rewritten);
            }
        }
        best
    }

    fn terminal(&mut self, item: &Item, context: Context<'a>) -> Spans {
        let length = if let Item::Literal(text) = item { text.chars().count() } else { 1 };
        let symbols: Vec<_> =
            (0..length).map(|position| self.symbol(item, position, context)).collect();
        if context.edits == [0; 4] {
            return symbols[1..]
                .iter()
                .fold(symbols[0].clone(), |before, next| self.then(&before, next));
        }
        let [missing, extra, wrong, swapped] = context.edits.map(tenths);
        let extras = self.star(&self.any(1, extra));
        let instead = self.or(&self.any(0, missing), &self.any(1, wrong));
        let mut prefixes = vec![self.any(0, 1.0)];
        for (position, symbol) in symbols.iter().enumerate() {
            let mut best =
                self.then(&self.then(&prefixes[position], &extras), &self.or(symbol, &instead));
            if position > 0 {
                let parts = [&extras, &self.any(0, swapped), symbol, &symbols[position - 1]];
                let pair =
                    parts.iter().fold(prefixes[position - 1].clone(), |a, b| self.then(&a, b));
                best = self.or(&best, &pair);
            }
            prefixes.push(best);
        }
        prefixes.swap_remove(length)
    }
}

fn tenths(weight: u8) -> f64 {
    f64::from(weight) / 10.0
}

/// Whether `letter` is what a terminal has at `position`.
fn fits(item: &Item, position: usize, letter: char) -> bool {
    match item {
        Item::Literal(text) => text.chars().nth(position) == Some(letter),
        Item::Class { negated, members } => members.contains(&letter) != *negated,
        _ => true,
    }
}
