//! Parses the smallest parts of a right-hand side: literals, classes, weights and counts.

use fuzzy_runtime::Weight;
use syn::Lit;

use super::cursor::{Parsed, Parser};
use super::habits::Site;
use super::token::Kind;
use super::{Literal, Member, Operator, PrimaryKind, Value};
use crate::diagnostic::Place;
use crate::limits::COUNT;

const CLASS: &str = "a class is written `['a'..='z' | '_']`, `[^'\"']` or `[Alphabetic]`";
const WEIGHT: &str = "a weight is a decimal above 0 and at most 1, such as `0.9`";
const BOUNDS: &str = "repetition is written `x{3}`, `x{3,}` or `x{3,5}`; a block follows `=>`";
const BRACES: &str = "`x{3,5}` counts, `(x y)*` repeats a group, and a block follows `=>`";

impl Parser<'_> {
    pub fn at_literal(&self) -> bool {
        self.peek().kind == Kind::Literal || self.at_path()
    }

    fn at_path(&self) -> bool {
        let colons = self.at + usize::from(self.peek().kind == Kind::Name);
        self.is_at(colons, "::") && self.token(colons + 2).kind == Kind::Name
    }

    pub fn literal(&mut self) -> Parsed<Literal> {
        if self.at_path() {
            return Ok(self.path());
        }
        if self.peek().kind != Kind::Literal {
            return Err(self.unexpected("a literal", CLASS));
        }
        let token = self.bump();
        let (text, place) = (token.text.clone(), token.place);
        let literal = text.parse().ok().map(Lit::new);
        let value = match &literal {
            Some(Lit::Char(letter)) => Value::Char(letter.value()),
            Some(Lit::Str(string)) => Value::Str(string.value()),
            Some(Lit::Byte(byte)) => Value::Bytes(vec![byte.value()]),
            Some(Lit::ByteStr(bytes)) => Value::Bytes(bytes.value()),
            _ => {
                let hint = match text.as_bytes() {
                    [b'0'..=b'9', .., b'a'..=b'z' | b'A'..=b'Z'] if !text.starts_with("0x") => {
                        "a count follows its item, as in `x{4}`; put digits in quotes to match them"
                    }
                    [b'0', b'x', ..] => {
                        "a character with this code is written `'\\u{41}'`, and a byte `b'\\x41'`"
                    }
                    [b'0'..=b'9', ..] => "put digits in quotes to match them; a weight follows `@`",
                    b"''" => "the empty string is written `()`",
                    _ if ["\\d", "\\s", "\\w", "\\p", "\\."]
                        .iter()
                        .any(|class| text.contains(class)) =>
                    {
                        "a literal is no regular expression: `\\d+` is written `['0'..='9']+`, and a backslash `\\\\`"
                    }
                    [b'\'', first, ..] if *first != b'\\' => {
                        "single quotes hold one character; a string is written `\"abc\"`"
                    }
                    _ => "literals have Rust's escapes, such as `\\n`, `\\\\` and `\\u{e9}`",
                };
                let hint = self.hint_at(self.at - 1, hint);
                return Err(self.fail(place, format!("`{text}` is no character or string"), hint));
            }
        };
        let suffix = literal.as_ref().map_or("", Lit::suffix);
        if !matches!(suffix, "" | "i") {
            let hint = "the only suffix is `i`, to ignore case; put a space before a rule's name";
            return Err(self.fail(place, format!("unknown suffix `{suffix}`"), hint));
        }
        Ok(Literal { value, ignores_case: suffix == "i", text, place })
    }

    fn path(&mut self) -> Literal {
        let start = self.at;
        self.at += usize::from(self.peek().kind == Kind::Name);
        // A second `::` with no name before it would start another path.
        while self.is("::") && self.token(self.at + 2).kind == Kind::Name {
            self.at += 3;
        }
        let text = (start..self.at).map(|index| &*self.token(index).text).collect();
        let variant = self.token(self.at - 1).text.trim_start_matches("r#").into();
        let place = self.since(start);
        Literal { value: Value::Variant(variant), ignores_case: false, text, place }
    }

    pub fn class(&mut self) -> Parsed<PrimaryKind> {
        self.bump();
        self.site = Site::Class;
        let negated = self.eat("^");
        let mut members = Vec::new();
        while !self.eat("]") {
            if !members.is_empty() && !self.eat("|") {
                let hint = "members are separated by `|`, as in `['a'..='z' | '_']`";
                if self.is(",") {
                    return Err(self.fail(self.peek().place, "expected `|`, found `,`", hint));
                }
                return Err(self.unexpected("`|` or `]`", hint));
            }
            members.push(if self.peek().kind == Kind::Name && !self.at_path() {
                Member::Property(self.name("a property", CLASS)?)
            } else {
                let low = self.literal()?;
                if self.eat("..=") { Member::Range(low, self.literal()?) } else { Member::One(low) }
            });
        }
        self.site = Site::Body;
        Ok(PrimaryKind::Class { negated, members })
    }

    /// Parses a weight. A number outside (0, 1] is reported, and parsing goes on with 1 instead.
    pub fn weight(&mut self) -> Parsed<(Weight, Place)> {
        let start = self.at;
        let negative = self.eat("-");
        let text = self.peek().text.replace('_', "");
        let number = text.parse::<f64>().ok().filter(|_| self.peek().kind == Kind::Literal);
        let Some(number) = number else {
            let place = self.peek().place;
            return Err(match self.is(".") {
                true => self.fail(place, "a weight starts with a digit", WEIGHT),
                false => self.unexpected("a weight", WEIGHT),
            });
        };
        self.bump();
        let place = self.since(start);
        let digits = text.split(['e', 'E']).next().unwrap_or_default().replace('.', "");
        let weight = Weight::new(number).filter(|_| !negative);
        if weight.is_none() {
            self.report(place, "this weight is outside (0, 1]", WEIGHT);
        } else if digits.trim_matches('0').len() > 15 {
            self.report(place, "this weight has more than 15 significant digits", "round it");
        }
        Ok((weight.unwrap_or(Weight::ONE), place))
    }

    /// Parses the bounds `{n}`, `{n,}` or `{n,m}` of a repetition.
    pub fn bounds(&mut self) -> Parsed<Operator> {
        let start = self.at;
        if !self.is_number(start + 1)
            && ![",", "-", "}"].iter().any(|text| self.is_at(start + 1, text))
        {
            let place = self.peek().place.to(self.token(self.tokens.after(start) - 1).place);
            return Err(self.fail(
                place,
                "these braces hold no count",
                self.hint_at(start, BRACES),
            ));
        }
        self.bump();
        self.site = Site::Bounds;
        let least = self.count()?;
        let most = match self.eat(",") {
            true if self.is("}") => None,
            true => Some(self.count()?),
            false => Some(least),
        };
        self.expect("}", BOUNDS)?;
        self.site = Site::Body;
        if let Some(most) = most.filter(|&most| most < least) {
            let hint = format!("the lower bound comes first: `{{{most},{least}}}`");
            self.report(self.since(start), "these bounds are reversed", hint);
            return Ok(Operator::Repeat { least: most, most: Some(least) });
        }
        Ok(Operator::Repeat { least, most })
    }

    fn count(&mut self) -> Parsed<u32> {
        let digits = self.peek().text.replace('_', "");
        if self.peek().kind != Kind::Literal || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(match self.is(",") {
                true => self.fail(self.peek().place, "the lower bound is missing", BOUNDS),
                false => self.unexpected("a count", BOUNDS),
            });
        }
        let place = self.bump().place;
        digits.parse().ok().filter(|&count| count <= COUNT).ok_or_else(|| {
            let hint = "repeat with `*` or `+`, and check the length afterwards";
            self.fail(place, format!("this count is above the limit of {COUNT}"), hint)
        })
    }
}
