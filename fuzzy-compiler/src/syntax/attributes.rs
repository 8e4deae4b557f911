//! Parses the attributes and doc comments that stand before a grammar or a rule.

use super::cursor::{Parsed, Parser};
use super::habits::Site;
use super::token::Kind;
use super::{Attributes, Keywords, TokenAttribute, Value};
use crate::diagnostic::Place;

const TOKEN: &str =
    "write `#[token]`, or give it `keywords` or `soft_keywords`, and `sample = \"x\"`";
const EXPECTED: &str = "write `#[expected(\"an expression\")]`";
const CRATE: &str = "write `#[grammar(crate = path::to::fuzzy_grammar)]`";

impl Parser<'_> {
    /// Parses the attributes of a rule if `on_rule` is set, and otherwise those of a grammar.
    pub fn attributes(&mut self, on_rule: bool) -> Attributes {
        let mut attributes = Attributes::default();
        self.site = Site::Attribute;
        loop {
            if self.peek().kind == Kind::Doc {
                attributes.docs.push(self.bump().place);
            } else if self.is("#") && self.is_at(self.at + 1, "[") {
                let end = self.tokens.after(self.at + 1);
                let place = self.peek().place.to(self.token(end - 1).place);
                self.at += 2;
                // An attribute's error is confined to its brackets.
                let _ = self.attribute(&mut attributes, place, on_rule, end);
                self.at = end;
            } else if self.is("#") && self.is_at(self.at + 1, "!") && self.is_at(self.at + 3, "doc")
            {
                self.at = self.tokens.after(self.at + 2);
            } else {
                return attributes;
            }
        }
    }

    fn attribute(
        &mut self,
        all: &mut Attributes,
        place: Place,
        on_rule: bool,
        end: usize,
    ) -> Parsed<()> {
        let name = self.bump();
        match (&*name.text, on_rule) {
            ("doc", _) => all.docs.push(place),
            ("cfg", false) => all.cfgs.push(place),
            ("allow", _) => {
                all.allows.push(place);
                let unused = |index| self.is_at(index, "unused") || self.is_at(index, "dead_code");
                all.allows_unused |= (self.at..end).any(unused);
            }
            ("edits", true) if all.edits.is_some() => {
                self.report(place, "this rule has `#[edits]` twice", "join them into one");
            }
            ("edits", true) => all.edits = Some((self.edits(place)?, place)),
            ("token" | "skip" | "silent" | "expected", true) => {
                let is_twice = match &*name.text {
                    "token" => all.token.replace((self.token_attribute()?, place)).is_some(),
                    "skip" => all.skip.replace(place).is_some(),
                    "silent" => all.silent.replace(place).is_some(),
                    _ => all.expected.replace((self.expected()?, place)).is_some(),
                };
                if self.at + 1 < end {
                    let hint = format!(
                        "write `#[{}]` by itself, and each other attribute in brackets of its own",
                        name.text
                    );
                    return Err(self.unexpected("`]`", &hint));
                } else if is_twice {
                    self.report(
                        place,
                        format!("this rule has `#[{}]` twice", name.text),
                        "remove one",
                    );
                }
            }
            ("grammar", false) => {
                ["(", "crate", "="].iter().try_for_each(|text| self.expect(text, CRATE))?;
                let start = self.at;
                while self.peek().kind == Kind::Name || self.is(":") {
                    self.bump();
                }
                if start == self.at || !self.is(")") || self.is_at(self.at - 1, ":") {
                    return Err(self.unexpected("a path", CRATE));
                }
                all.crate_path = Some(self.since(start));
            }
            (text, _) => {
                let (target, hint) = match on_rule {
                    true => (
                        "rule",
                        "a rule takes `#[edits(…)]`, `#[token]`, `#[skip]`, `#[silent]`, `#[expected(…)]`, `#[allow(…)]` and doc comments",
                    ),
                    false => (
                        "grammar",
                        "a grammar takes `#[grammar(crate = …)]`, `#[cfg(…)]`, `#[allow(…)]` and doc comments",
                    ),
                };
                self.report(name.place, format!("unknown attribute `{text}` on a {target}"), hint);
            }
        }
        Ok(())
    }

    fn token_attribute(&mut self) -> Parsed<TokenAttribute> {
        let mut token = TokenAttribute::default();
        if !self.eat("(") {
            return Ok(token);
        }
        while !self.eat(")") {
            let name = self.peek();
            let is_twice = match &*name.text {
                "keywords" | "soft_keywords" => {
                    let kind = if self.bump().text == "keywords" {
                        Keywords::Hard
                    } else {
                        Keywords::Soft
                    };
                    token.keywords.replace(kind).is_some()
                }
                "sample" => {
                    self.bump();
                    self.expect("=", TOKEN)?;
                    if !self.at_literal() {
                        return Err(self.unexpected("a literal", TOKEN));
                    }
                    token.sample.replace(self.literal()?).is_some()
                }
                _ => return Err(self.unexpected("`keywords`, `soft_keywords` or `sample`", TOKEN)),
            };
            if is_twice {
                let hint = "a token has one kind of keywords, and one sample";
                self.report(
                    name.place,
                    format!("`{}` repeats an earlier argument", name.text),
                    hint,
                );
            }
            if !self.is(")") {
                self.expect(",", TOKEN)?;
            }
        }
        Ok(token)
    }

    fn expected(&mut self) -> Parsed<String> {
        self.expect("(", EXPECTED)?;
        if !self.at_literal() {
            return Err(self.unexpected("a string", EXPECTED));
        }
        let literal = self.literal()?;
        match literal.value {
            Value::Str(text) if !text.is_empty() => self.expect(")", EXPECTED).map(|()| text),
            _ => Err(self.fail(
                literal.place,
                "`#[expected]` takes a string that is not empty",
                EXPECTED,
            )),
        }
    }
}
