//! Makes a grammar from a seed.

use fastrand::Rng;
use fuzzy_runtime::Algebra;

use super::{Alternative, Edits, Grammar, Item, Rule};
use crate::flat::ALPHABET;

/// What a random grammar may have. Each grammar has only some of it.
#[derive(Clone, Copy, Debug)]
pub struct Features {
    /// A rule may start with any rule; otherwise it reads a symbol before it names one.
    pub left_recursion: bool,
    /// `()`.
    pub empty_rules: bool,
    /// With left recursion, an alternative need not read a symbol of its own.
    pub cycles: bool,
    /// `!x`, `&x` and `eof`.
    pub look_ahead: bool,
    /// `?`, `*`, `+` and counts.
    pub repetition: bool,
    /// `where`.
    pub local_rules: bool,
    /// A rule with a parameter.
    pub parameters: bool,
    /// Rewritten terminals.
    pub rewriting: bool,
    /// `#[edits]`.
    pub edits: bool,
    /// `and` and `except`.
    pub filters: bool,
    /// `fix`, with labels.
    pub fixes: bool,
}

impl Features {
    /// The whole language.
    pub const ALL: Self = Self::all(true);
    /// Only terminals, weights, groups, and recursion after a symbol.
    pub const NONE: Self = Self::all(false);

    const fn all(on: bool) -> Self {
        Self {
            left_recursion: on,
            empty_rules: on,
            cycles: on,
            look_ahead: on,
            repetition: on,
            local_rules: on,
            parameters: on,
            rewriting: on,
            edits: on,
            filters: on,
            fixes: on,
        }
    }
}

/// The grammar for `seed`, whose remainder by 4 picks the algebra.
pub fn random(seed: u64, features: Features) -> Grammar {
    let algebras = [Algebra::Product, Algebra::Godel, Algebra::Lukasiewicz, Algebra::Boolean];
    let algebra = algebras[seed as usize % 4];
    let (rng, weighted) = (Rng::with_seed(seed), algebra != Algebra::Boolean);
    let mut maker = Maker { rng, features, weighted, rules: Vec::new(), filters: 0 };
    maker.declare();
    maker.filters = if features.filters { maker.rng.usize(0..3) } else { 0 };
    for rule in 0..maker.rules.len() {
        let scope = Scope { rule, depth: 0, rules: true, weights: weighted, in_argument: false };
        let count = maker.rng.usize(1..=3);
        // One alternative names no rule, so that every rule can finish.
        let alternative =
            |index| maker.alternative(Scope { rules: rule == 0 || index + 1 < count, ..scope });
        let body = (0..count).map(alternative).collect();
        maker.rules[rule].body = body;
    }
    Grammar { algebra, rules: maker.rules }
}

#[derive(Clone, Copy)]
struct Scope {
    rule: usize,
    depth: usize,
    /// Whether rules and parameters may be named.
    rules: bool,
    weights: bool,
    in_argument: bool,
}

struct Maker {
    rng: Rng,
    features: Features,
    weighted: bool,
    rules: Vec<Rule>,
    /// How many more `and` and `except` there may be.
    filters: usize,
}

impl Maker {
    fn chance(&mut self, allowed: bool, one_in: u32) -> bool {
        allowed && self.rng.u32(0..one_in) == 0
    }

    fn letter(&mut self) -> char {
        ALPHABET[self.rng.usize(0..5) / 2]
    }

    fn declare(&mut self) {
        let Features { local_rules, parameters, rewriting, edits, .. } = self.features;
        for index in 0..self.rng.usize(1..=5) {
            let name = if index == 0 { "s".into() } else { format!("r{index}") };
            let mut rule = Rule { name, ..Rule::default() };
            rule.generic = self.chance(parameters && index > 0, 4);
            rule.parent =
                self.chance(local_rules && index > 0, 4).then(|| self.rng.usize(0..index));
            if self.chance(edits && self.weighted, 6) {
                let kinds = self.rng.u8(1..16);
                let tenths = [0, 1, 2, 3].map(|kind| (kinds >> kind & 1) * self.rng.u8(5..=9));
                rule.edits = Some(Edits {
                    general: tenths.map(|weight| u16::from(weight) * 100),
                    ..Edits::default()
                });
            }
            self.rules.push(rule);
        }
        for letter in ALPHABET {
            if self.chance(rewriting, 8) {
                let name = format!("'{letter}'");
                self.rules.push(Rule { name, rewrites: Some(letter), ..Rule::default() });
            }
        }
    }

    fn alternative(&mut self, scope: Scope) -> Alternative {
        let mut items = self.sequence(scope);
        let reads = items.iter().any(|item| matches!(item, Item::Literal(_)));
        if scope.rules && !self.features.left_recursion {
            items.insert(0, self.terminal());
        } else if scope.rules && !self.features.cycles && !reads {
            items.push(self.terminal());
        }
        let mut filters = Vec::new();
        while self.chance(self.filters > 0, 3) {
            self.filters -= 1;
            filters.push(self.filter(scope));
        }
        let weights = [0.9, 0.9, 0.8, 0.7, 0.5, 0.25];
        let weight = self.chance(scope.weights, 3).then(|| weights[self.rng.usize(0..6)]);
        let fix = self.chance(self.features.fixes && !matches!(items[0], Item::Ahead { .. }), 8);
        Alternative { items, filters, weight, is_fallback: false, fix }
    }

    fn filter(&mut self, scope: Scope) -> (bool, Vec<Item>) {
        // Nothing names `s`, so its weighted right sides never apply to themselves.
        let except = self.chance(true, 3);
        let rewrites = self.rules.iter().any(|rule| rule.rewrites.is_some());
        if scope.rule > 0 && (scope.rules || rewrites) {
            // It may apply to itself, which is only practical with few states.
            let (one, rest) = (self.symbol(), Item::Repeat(Box::new(Item::Any), 0, None));
            return (except, if self.rng.bool() { vec![one, rest] } else { vec![rest, one] });
        }
        let weights = scope.weights && !except && scope.rule == 0;
        let scope = Scope { depth: 0, rules: false, weights, ..scope };
        let mut right = self.sequence(scope);
        if self.rng.bool() {
            let mut choice = vec![self.alternative(scope), self.alternative(scope)];
            choice.push(Alternative {
                items: vec![Item::Any],
                weight: weights.then_some(0.6),
                ..Alternative::default()
            });
            right =
                vec![Item::Repeat(Box::new(Item::Group(choice)), 0, self.rng.bool().then_some(2))];
        } else if self.rng.bool() {
            right.push(Item::Repeat(Box::new(Item::Any), 0, None));
        }
        (except, right)
    }

    fn sequence(&mut self, scope: Scope) -> Vec<Item> {
        (0..[1, 1, 1, 2, 2, 3][self.rng.usize(0..6)]).map(|_| self.item(scope)).collect()
    }

    fn item(&mut self, scope: Scope) -> Item {
        if self.chance(self.features.look_ahead, 14) {
            let item = Box::new(self.symbol());
            return if self.chance(true, 4) {
                Item::Eof
            } else {
                Item::Ahead { negated: self.rng.bool(), item }
            };
        }
        let atom = self.atom(scope);
        if !self.chance(self.features.repetition, 4) {
            return atom;
        }
        let bounds = [
            (0, Some(1)),
            (0, None),
            (0, None),
            (1, None),
            (2, None),
            (2, Some(2)),
            (0, Some(2)),
            (1, Some(3)),
        ];
        let (least, most) = bounds[self.rng.usize(0..bounds.len())];
        Item::Repeat(Box::new(atom), least, most)
    }

    fn atom(&mut self, scope: Scope) -> Item {
        let inner = Scope { depth: scope.depth + 1, ..scope };
        match self.rng.u32(0..12) {
            0 if self.features.empty_rules => Item::Empty,
            1 | 2 if scope.depth < 2 => {
                Item::Group((0..self.rng.usize(1..=2)).map(|_| self.alternative(inner)).collect())
            }
            3..=7 if scope.rules => self.reference(inner).unwrap_or_else(|| self.terminal()),
            _ => self.terminal(),
        }
    }

    fn reference(&mut self, scope: Scope) -> Option<Item> {
        let scopes: Vec<_> =
            std::iter::successors(Some(scope.rule), |&rule| self.rules[rule].parent).collect();
        let has_parameter = scopes.iter().any(|&rule| self.rules[rule].generic);
        if self.chance(has_parameter && !scope.in_argument, 2) {
            return Some(Item::Parameter);
        }
        // An argument is `x` or depends on no parameter, so that arguments do not grow.
        let closed = !(scope.in_argument && has_parameter);
        let visible = |rule: &Rule| {
            let in_scope = rule.parent.is_none_or(|parent| closed && scopes.contains(&parent));
            in_scope && rule.rewrites.is_none() && !(rule.generic && scope.in_argument)
        };
        let candidates: Vec<_> =
            (1..self.rules.len()).filter(|&rule| visible(&self.rules[rule])).collect();
        let rule = self.rng.choice(candidates)?;
        let argument = self.rules[rule].generic.then(|| match self.chance(has_parameter, 2) {
            true => Item::Parameter,
            false => self.atom(Scope { in_argument: true, ..scope }),
        });
        Some(Item::Rule(rule, self.rules[rule].name.clone(), argument.map(Box::new)))
    }

    fn terminal(&mut self) -> Item {
        if !self.chance(true, 5) {
            return self.symbol();
        }
        Item::Literal((0..self.rng.usize(2..=3)).map(|_| self.letter()).collect())
    }

    fn symbol(&mut self) -> Item {
        match self.rng.u32(0..10) {
            0 => Item::Any,
            1 => Item::Class { negated: true, members: vec![self.letter()] },
            2 => Item::Class { negated: false, members: vec![self.letter(), self.letter()] },
            _ => Item::Literal(self.letter().into()),
        }
    }
}
