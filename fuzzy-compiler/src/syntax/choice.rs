//! Parses right-hand sides by recursive descent, with one method for each level of the notation:
//! choice, sequence, item and primary.

use super::cursor::{Parsed, Parser, SyntaxError};
use super::token::Kind;
use super::{Alternative, Choice, ChoiceId, Filter, FixPart, Primary, PrimaryId, PrimaryKind};
use super::{Item, Operator, Value};

const ORDER: &str = "an alternative is written `items @ 0.9 \"message\" fix \"text\" => { value }`";

impl Parser<'_> {
    pub fn choice(&mut self) -> Parsed<ChoiceId> {
        self.eat("|");
        let mut alternatives = Vec::new();
        loop {
            let mut alternative = self.sequence()?;
            self.filters(&mut alternative)?;
            self.annotations(&mut alternative)?;
            alternatives.push(*alternative);
            if !self.eat("|") {
                return Ok(self.add_choice(alternatives));
            }
        }
    }

    fn add_choice(&mut self, alternatives: Vec<Alternative>) -> ChoiceId {
        self.grammar.choices.push(Choice { owner: self.owner, alternatives })
    }

    pub fn add_primary(&mut self, kind: PrimaryKind, start: usize) -> PrimaryId {
        self.grammar.primaries.push(Primary { kind, place: self.since(start), owner: self.owner })
    }

    fn sequence(&mut self) -> Parsed<Box<Alternative>> {
        let start = self.at;
        let mut alternative = Box::<Alternative>::default();
        while alternative.items.is_empty() || self.at_item() {
            self.item(&mut alternative.items)?;
        }
        alternative.place = self.since(start);
        Ok(alternative)
    }

    fn filters(&mut self, alternative: &mut Alternative) -> Parsed<()> {
        while self.is("and") || self.is("except") {
            let except = self.bump().text == "except";
            let right = self.sequence()?;
            let place = right.place;
            alternative.filters.push(Filter {
                except,
                place,
                right: self.add_choice(vec![*right]),
            });
        }
        Ok(())
    }

    /// Parses what may follow the items: a weight, a message, a `fix` and a block.
    fn annotations(&mut self, alternative: &mut Alternative) -> Parsed<()> {
        if self.is("@") && self.is_at(self.at + 1, "else") {
            (self.at, alternative.is_else) = (self.at + 2, true);
            if self.peek().kind == Kind::Literal && !self.at_rule() {
                let hint =
                    "`@ else` is no mistake; for one with a message, write `@ 0.9 \"message\"`";
                return Err(self.fail(
                    self.peek().place,
                    "`@ else` has no message or weight",
                    hint,
                ));
            }
        } else if self.eat("@") {
            alternative.weight = Some(self.weight()?);
            if self.peek().kind == Kind::Literal && !self.at_rule() {
                let literal = self.literal()?;
                let Value::Str(message) = literal.value else {
                    return Err(self.fail(literal.place, "a message is a string", ORDER));
                };
                alternative.message = Some(message);
            }
        }
        let start = self.at;
        if self.eat("fix") {
            alternative.fix = Some((self.fix_parts()?, self.since(start)));
        }
        if self.eat("=>") {
            let start = self.at;
            if !self.is("{") {
                return Err(self.unexpected("a block", "a value is written `=> { … }`"));
            }
            self.skip();
            alternative.block = Some(self.since(start));
        }
        if self.at_item() || self.is("@") || self.is("fix") {
            let hint = format!("{ORDER}; put it in parentheses to make it part of a longer one");
            return Err(self.unexpected("the end of the alternative", &hint));
        }
        Ok(())
    }

    fn fix_parts(&mut self) -> Parsed<Vec<FixPart>> {
        let hint = "`fix` takes literals and labels; `fix \"\"` deletes the text";
        let mut parts = Vec::new();
        while (self.at_literal() || self.at_name()) && !self.at_rule() {
            parts.push(match self.at_literal() {
                true => FixPart::Literal(self.literal()?),
                false => FixPart::Label(self.name("a label", hint)?),
            });
        }
        if parts.is_empty() {
            Err(self.unexpected("a literal or a label", hint))
        } else {
            Ok(parts)
        }
    }

    fn at_item(&self) -> bool {
        let opens = ["(", "[", "!", "&", "any", "eof"].contains(&&*self.peek().text);
        (opens || self.at_name() || self.at_literal()) && !self.at_rule()
    }

    fn item(&mut self, items: &mut Vec<Item>) -> Parsed<()> {
        let mut label = None;
        if self.peek().kind == Kind::Name && self.is_at(self.at + 1, ":") && !self.at_literal() {
            label = Some(self.name("a label", "")?);
            self.bump();
        }
        let negated = self.is("!");
        let ahead = label.is_none() && (self.eat("!") || self.eat("&"));
        let primary = self.primary()?;
        let operator = if ahead { Operator::Ahead { negated } } else { self.repetition()? };
        items.push(Item { label, primary, operator });
        if ["?", "*", "+"].contains(&&*self.peek().text) {
            let hint = "use parentheses, as in `(x+)?`; no repetition is lazy or greedy";
            let is_doubled = self.is_at(self.at - 1, &self.peek().text);
            let hint = if is_doubled { self.hint_at(self.at, hint) } else { hint };
            return Err(self.fail(self.peek().place, "an item takes only one operator", hint));
        }
        Ok(())
    }

    fn repetition(&mut self) -> Parsed<Operator> {
        let operator = match &*self.peek().text {
            "?" => Operator::Optional,
            "*" => Operator::Repeat { least: 0, most: None },
            "+" => Operator::Repeat { least: 1, most: None },
            "{" => return self.bounds(),
            _ => return Ok(Operator::Once),
        };
        self.bump();
        Ok(operator)
    }

    pub fn primary(&mut self) -> Parsed<PrimaryId> {
        let start = self.at;
        if self.is("(") && !self.is_at(start + 1, ")") {
            self.descend()?;
            self.bump();
            let choice = self.choice()?;
            self.expect(")", "separate alternatives with `|`")?;
            self.depth -= 1;
            return Ok(self.add_primary(PrimaryKind::Group(choice), start));
        }
        if self.at_name() && !self.at_literal() { self.reference() } else { self.terminal() }
    }

    fn terminal(&mut self) -> Parsed<PrimaryId> {
        let start = self.at;
        let kind = match &*self.peek().text {
            "[" => self.class()?,
            _ if self.at_literal() => PrimaryKind::Literal(self.literal()?),
            text => {
                let kind = match text {
                    "(" => PrimaryKind::Empty,
                    "any" => PrimaryKind::Any,
                    "eof" => PrimaryKind::Eof,
                    _ => return Err(self.no_item()),
                };
                self.skip();
                kind
            }
        };
        Ok(self.add_primary(kind, start))
    }

    fn no_item(&mut self) -> SyntaxError {
        let hint = match &*self.peek().text {
            "{" => "a right-hand side has no braces around it; `x*` repeats `x`",
            "!" | "&" => "look-ahead takes a character, a class or a rule, and has no label",
            _ if self.peek().kind == Kind::Name => "this word is reserved; `r#` makes it a name",
            _ => "the empty string is written `()`",
        };
        self.unexpected("a literal, a class, a rule or a group", hint)
    }

    fn reference(&mut self) -> Parsed<PrimaryId> {
        let start = self.at;
        let name = self.name("a rule", "")?;
        let mut arguments = Vec::new();
        if self.is("<") {
            self.descend()?;
            self.bump();
            while !self.eat(">") {
                arguments.push(self.choice()?);
                if !self.is(">") {
                    self.expect(",", "arguments are written `list<item, ','>`")?;
                }
            }
            self.depth -= 1;
        }
        Ok(self.add_primary(PrimaryKind::Reference { name, arguments }, start))
    }
}
