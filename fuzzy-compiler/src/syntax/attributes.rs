//! Parses the attributes and doc comments that stand before a grammar or a rule.

use fuzzy_runtime::Weight;

use super::cursor::{Parsed, Parser};
use super::habits::Site;
use super::token::Kind;
use super::{Attributes, Edits};
use crate::diagnostic::Place;

const EDITS: &str =
    "write any of `#[edits(missing = 0.5, extra = 0.5, wrong = 0.5, swapped = 0.5)]`";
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
            ("edits", true) => all.edits = Some(self.edits()?),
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
                    true => ("rule", "a rule takes `#[edits(…)]`, `#[allow(…)]` and doc comments"),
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

    fn edits(&mut self) -> Parsed<Edits> {
        self.expect("(", EDITS)?;
        let mut edits = Edits::default();
        while edits == Edits::default() || !self.eat(")") {
            let name = self.peek();
            let slot: &mut Option<Weight> = match &*name.text {
                "missing" => &mut edits.missing,
                "extra" => &mut edits.extra,
                "wrong" => &mut edits.wrong,
                "swapped" => &mut edits.swapped,
                _ => return Err(self.unexpected("a kind of edit", EDITS)),
            };
            self.bump();
            self.expect("=", EDITS)?;
            if slot.replace(self.weight()?.0).is_some() {
                self.report(name.place, format!("`{}` is given twice", name.text), "remove one");
            }
            if !self.is(")") {
                self.expect(",", EDITS)?;
            }
        }
        Ok(edits)
    }
}
