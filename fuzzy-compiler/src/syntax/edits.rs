//! Parses the arguments of `#[edits]`.

use fuzzy_runtime::{InputKind, Weight};

use super::cursor::{Parsed, Parser};
use super::token::Kind;
use super::{EditKind, Edits, EditsId, Exception};
use crate::diagnostic::Place;

const EDITS: &str =
    "write any of `#[edits(missing = 0.5, extra = 0.5, wrong = 0.5, swapped = 0.5)]`";
const EXCEPTION: &str = "list symbols or units, as in `missing(')' | \"end\") = 0.4`";

impl Parser<'_> {
    /// Parses the attribute at `place`, from its parenthesis on. Equal attributes get one id.
    pub fn edits(&mut self, place: Place) -> Parsed<EditsId> {
        self.expect("(", EDITS)?;
        let (mut edits, mut given) = (Edits::default(), Vec::<(&str, Place)>::new());
        while given.is_empty() && edits.exceptions.is_empty() || !self.eat(")") {
            let (name, exceptions) = (self.peek(), edits.exceptions.len());
            self.edit(&mut edits)?;
            if edits.exceptions.len() == exceptions {
                if given.iter().any(|known| known.0 == name.text) {
                    self.report(
                        name.place,
                        format!("`{}` is given twice", name.text),
                        "remove one",
                    );
                }
                given.push((&name.text, name.place));
            }
            if !self.is(")") {
                self.expect(",", EDITS)?;
            }
        }
        self.check_edits(&edits, &given, place);
        let known =
            self.grammar.edits.entries().find(|known| *known.1 == edits).map(|known| known.0);
        Ok(known.unwrap_or_else(|| self.grammar.edits.push(edits)))
    }

    /// Parses one argument.
    fn edit(&mut self, edits: &mut Edits) -> Parsed<()> {
        let (slot, kind) = match &*self.peek().text {
            "missing" => (&mut edits.missing, Some(EditKind::Missing)),
            "extra" => (&mut edits.extra, Some(EditKind::Extra)),
            "wrong" => (&mut edits.wrong, Some(EditKind::Wrong)),
            "swapped" => (&mut edits.swapped, None),
            "spelling" => (&mut edits.spelling, None),
            "none" => return self.expect("none", EDITS),
            "by" => {
                edits.by_token = true;
                let hint = "write `by = token`; without it, edits apply to single symbols";
                return ["by", "=", "token"].iter().try_for_each(|text| self.expect(text, hint));
            }
            _ => return Err(self.unexpected("a kind of edit", EDITS)),
        };
        let name = self.bump();
        if !self.eat("(") {
            *slot = self.edit_weight()?;
            return Ok(());
        }
        let Some(kind) = kind else {
            let hint = "only `missing`, `extra` and `wrong` have weights for single symbols";
            return Err(self.fail(
                name.place,
                format!("`{}` has one weight for all", name.text),
                hint,
            ));
        };
        let mut primaries = Vec::new();
        while primaries.is_empty() || self.eat("|") {
            if !(self.at_literal() || self.at_name() || self.is("[")) {
                return Err(self.unexpected("a literal, a class or a token", EXCEPTION));
            }
            primaries.push(self.primary()?);
        }
        self.expect(")", EXCEPTION)?;
        let weight = self.edit_weight()?;
        edits.exceptions.extend(primaries.into_iter().map(|primary| Exception {
            kind,
            primary,
            weight,
        }));
        Ok(())
    }

    /// Parses `=` and a weight, which may be 0.
    fn edit_weight(&mut self) -> Parsed<Option<Weight>> {
        self.expect("=", EDITS)?;
        let text = &self.peek().text;
        let is_zero =
            self.peek().kind == Kind::Literal && text.chars().all(|digit| "0._".contains(digit));
        if is_zero {
            self.bump();
        }
        Ok(if is_zero { None } else { Some(self.weight()?.0) })
    }

    /// Reports the arguments that do not go together, or with the kind of input.
    fn check_edits(&mut self, edits: &Edits, given: &[(&str, Place)], whole: Place) {
        let input = self.grammar.input_kind();
        let is_text = matches!(input, InputKind::Str | InputKind::Bytes);
        for &(name, place) in given {
            let (message, hint) = match name {
                "none" if given.len() + edits.exceptions.len() > 1 => {
                    ("`none` stands alone", "to turn one kind of edit off, give it the weight 0")
                }
                "by" if !is_text => (
                    "`by = token` needs a grammar of text or bytes",
                    "remove it: each symbol of this grammar is a word or a token already",
                ),
                "swapped" if edits.by_token && edits.swapped.is_some() => (
                    "`swapped` edits the inside of a unit, which `by = token` never does",
                    "`spelling` forgives swapped letters in a keyword",
                ),
                "spelling" if !edits.by_token && input != InputKind::Words => (
                    "`spelling` needs whole words",
                    "use it with `by = token`, or in a grammar `for words`",
                ),
                _ => continue,
            };
            self.report(place, message, hint);
        }
        if matches!(given, [("by", _)]) && edits.exceptions.is_empty() {
            let hint = "add weights, as in `#[edits(by = token, missing = 0.5, extra = 0.5)]`";
            self.report(whole, "this allows no edit", hint);
        }
    }
}
