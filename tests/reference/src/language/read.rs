//! Reads a grammar back from its text, so that one that is stored needs no seed.
//!
//! It knows the forms that [`random`](super::random()) makes, and every rule must have a name of its own. The
//! symbols of all kinds of input become letters: the byte `b'\xe9'`, the word `"é"` and the token
//! `Token::É` are all `é`.

use fuzzy_runtime::Algebra;

use super::{Alternative, Edits, Grammar, Item, Rule};

struct Reader<'a> {
    rest: &'a str,
    rules: Vec<Rule>,
}

impl Grammar {
    /// The grammar that `text` spells, which starts at its rule `s`.
    ///
    /// # Panics
    ///
    /// If it has a form that the reference does not know.
    pub fn read(text: &str) -> Self {
        let (header, rest) = text.split_once('{').expect("a grammar's body");
        let algebra = [Algebra::Product, Algebra::Lukasiewicz, Algebra::Boolean]
            .into_iter()
            .find(|algebra| header.contains(&format!(": {algebra:?}")));
        let mut reader = Reader { rest, rules: Vec::new() };
        reader.index("s");
        reader.rules(None);
        assert!(reader.rules.iter().all(|rule| !rule.body.is_empty()), "a rule is missing: {text}");
        Self { algebra: algebra.unwrap_or(Algebra::Godel), rules: reader.rules }
    }
}

impl<'a> Reader<'a> {
    fn is(&mut self, text: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.starts_with(text)
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.is(text);
        self.rest = &self.rest[if found { text.len() } else { 0 }..];
        found
    }

    fn expect(&mut self, text: &str) {
        assert!(self.eat(text), "expected `{text}` at: {}", self.rest);
    }

    /// A name or a number.
    fn word(&mut self) -> &'a str {
        let rest = self.rest.trim_start();
        let end = rest.find(|c: char| !c.is_alphanumeric() && c != '.').unwrap_or(rest.len());
        assert!(end > 0, "expected a name or a number at: {rest}");
        self.rest = &rest[end..];
        &rest[..end]
    }

    fn number<T: std::str::FromStr>(&mut self) -> T {
        self.word().parse().unwrap_or_else(|_| panic!("expected a number before: {}", self.rest))
    }

    /// The index of the rule with this name, which need not be defined yet.
    fn index(&mut self, name: &str) -> usize {
        self.rules.iter().position(|rule| rule.name == name).unwrap_or_else(|| {
            self.rules.push(Rule { name: name.into(), ..Rule::default() });
            self.rules.len() - 1
        })
    }

    fn rules(&mut self, parent: Option<usize>) {
        while !self.eat("}") {
            let edits = self.eat("#[edits(").then(|| self.edits());
            self.eat("pub ");
            let rewrites = self.literal().and_then(|text| text.chars().next());
            let name = rewrites.map_or_else(|| self.word().into(), |letter| format!("'{letter}'"));
            let (index, generic) = (self.index(&name), self.eat("<x>"));
            self.expect("=");
            let body = self.choice();
            self.rules[index] =
                Rule { name, generic, rewrites, parent, edits, body, ..Rule::default() };
            if self.eat("where {") {
                self.rules(Some(index));
            }
            self.expect(";");
        }
    }

    fn edits(&mut self) -> Edits {
        let mut edits = Edits::default();
        for (kind, weight) in
            ["missing", "extra", "wrong", "swapped"].iter().zip(&mut edits.general)
        {
            if self.eat(kind) {
                self.expect("=");
                *weight = (self.number::<f64>() * 1000.0).round() as u16;
                self.eat(",");
            }
        }
        self.expect(")]");
        edits
    }

    fn choice(&mut self) -> Vec<Alternative> {
        let mut alternatives = vec![self.alternative()];
        while self.eat("|") {
            alternatives.push(self.alternative());
        }
        alternatives
    }

    fn alternative(&mut self) -> Alternative {
        self.eat("first:");
        let (items, mut filters) = (self.sequence(), Vec::new());
        while self.is("and ") || self.is("except ") {
            filters.push((self.word() == "except", self.sequence()));
        }
        let weight = self.eat("@").then(|| self.number());
        Alternative {
            items,
            filters,
            weight,
            is_fallback: false,
            fix: self.eat("fix \"<\" first \">\""),
        }
    }

    fn sequence(&mut self) -> Vec<Item> {
        let mut items = Vec::new();
        let ends = ["|", ")", ";", "@", "and ", "except ", "fix ", "where "];
        while !ends.iter().any(|end| self.is(end)) {
            items.push(self.item());
        }
        items
    }

    fn item(&mut self) -> Item {
        let negated = self.eat("!");
        if negated || self.eat("&") {
            return Item::Ahead { negated, item: Box::new(self.atom()) };
        }
        let atom = self.atom();
        let operators = [("?", (0, Some(1))), ("*", (0, None)), ("+", (1, None))];
        let operator = operators.into_iter().find(|operator| self.eat(operator.0));
        match operator.map(|operator| operator.1).or_else(|| self.eat("{").then(|| self.bounds())) {
            Some((least, most)) => Item::Repeat(Box::new(atom), least, most),
            None => atom,
        }
    }

    fn bounds(&mut self) -> (usize, Option<usize>) {
        let least = self.number();
        let most = if self.eat(",") { (!self.is("}")).then(|| self.number()) } else { Some(least) };
        self.expect("}");
        (least, most)
    }

    fn atom(&mut self) -> Item {
        if let Some(text) = self.literal() {
            return Item::Literal(text);
        }
        if self.eat("()") {
            return Item::Empty;
        }
        if self.eat("(") {
            let alternatives = self.choice();
            self.expect(")");
            return Item::Group(alternatives);
        }
        if self.eat("[") {
            let (negated, mut members) = (self.eat("^"), Vec::new());
            while !self.eat("]") {
                members.extend(self.literal().expect("a member of a class").chars());
                self.eat("|");
            }
            return Item::Class { negated, members };
        }
        match self.word() {
            "any" => Item::Any,
            "eof" => Item::Eof,
            "x" => Item::Parameter,
            name => {
                let argument = self.eat("<").then(|| Box::new(self.atom()));
                argument.iter().for_each(|_| self.expect(">"));
                Item::Rule(self.index(name), name.into(), argument)
            }
        }
    }

    /// The letters of the literal that stands here, if one does.
    fn literal(&mut self) -> Option<String> {
        if self.eat("Token::") {
            return Some(self.word().to_lowercase());
        }
        let opening = ["'", "\"", "b'", "b\""].into_iter().find(|opening| self.eat(opening))?;
        let (text, rest) = self.rest.split_once(opening.trim_start_matches('b'))?;
        self.rest = rest;
        Some(text.replace("\\xe9", "é").replace(' ', ""))
    }
}
