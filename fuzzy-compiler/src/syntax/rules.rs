//! Parses grammars and their rules by recursive descent.
//!
//! Error recovery is in panic mode: after an error, the parser skips to the next rule or grammar.

use fuzzy_runtime::InputKind;

use super::cursor::{Parsed, Parser, SyntaxError};
use super::habits::Site;
use super::token::{Kind, Tokens};
use super::{Grammar, Name, PrimaryKind, Rule, SyntaxRuleId, Type};
use crate::diagnostic::Diagnostic;

const GRAMMAR: &str = "a grammar is written `grammar name { pub rule = …; }`";
const RULE: &str = "a rule is written `name = …;`";
const INPUT: &str = "a grammar reads `str`, `[u8]`, `words` or a slice of tokens, `[Token]`";

/// Parses all of `tokens`. Gives each grammar that has at least a name, and the syntax errors.
pub fn parse(tokens: &Tokens) -> (Vec<Grammar>, Vec<Diagnostic>) {
    let mut parser = Parser {
        tokens,
        at: 0,
        depth: 0,
        site: Site::Header,
        grammar: Grammar::default(),
        owner: SyntaxRuleId(0),
        diagnostics: Vec::new(),
    };
    let mut grammars = Vec::new();
    loop {
        let (start, reported) = (parser.at, parser.diagnostics.len());
        if parser.grammar().is_err() {
            parser.at = start;
            parser.skip_to_grammar();
            parser.grammar.is_incomplete = true;
        }
        let mut grammar = std::mem::take(&mut parser.grammar);
        grammar.has_errors =
            grammar.is_incomplete || parser.diagnostics.len() > reported || tokens.is_unbalanced;
        if tokens.is_unbalanced {
            // Only the names of the `pub` rules are kept, so that their API can still be emitted.
            grammar.is_incomplete = true;
            grammar.choices.as_mut_vec().clear();
            grammar.primaries.as_mut_vec().clear();
            grammar
                .rules
                .as_mut_vec()
                .retain(|rule| rule.public.is_some() && rule.rewrites.is_none());
            grammar.rules.iter_mut().for_each(|rule| {
                (rule.body, rule.parent, rule.attributes.edits) = (None, None, None)
            });
        }
        grammars.extend((!grammar.name.text.is_empty()).then_some(grammar));
        if parser.at_close() {
            break;
        }
    }
    parser.diagnostics.retain(|_| !tokens.is_unbalanced);
    (grammars, [tokens.errors.clone(), parser.diagnostics].concat())
}

impl Parser<'_> {
    fn grammar(&mut self) -> Parsed<()> {
        self.grammar.attributes = self.attributes(false);
        self.site = Site::Header;
        let start = self.at;
        if self.eat("pub") {
            if self.is("(") {
                self.skip();
            }
            self.grammar.visibility = Some(self.since(start));
        }
        self.expect("grammar", GRAMMAR)?;
        self.grammar.name = self.name("the grammar's name", GRAMMAR)?;
        let header = self.at;
        if self.header().is_err() {
            self.grammar.is_incomplete = true;
            self.at = header;
            while !self.is("{") && !self.at_close() {
                self.skip();
            }
        }
        if self.eat("{") {
            self.rules(None)
        } else {
            return Err(SyntaxError);
        }
        Ok(())
    }

    fn skip_to_grammar(&mut self) {
        while !self.at_close() {
            let body = self.is("{");
            self.skip();
            if body && ["#", "pub", "grammar"].iter().any(|word| self.is(word)) {
                break;
            }
        }
    }

    /// Parses the algebra and the kind of input that may follow the grammar's name.
    fn header(&mut self) -> Parsed<()> {
        if self.eat(":") {
            self.grammar.algebra = Some(self.name("an algebra", "write `grammar name: Product`")?);
        }
        if self.eat("for") {
            let start = self.at;
            let kind = match &*self.peek().text {
                "str" => InputKind::Str,
                "words" => InputKind::Words,
                "[" if self.is_at(start + 1, "u8") && self.is_at(start + 2, "]") => {
                    InputKind::Bytes
                }
                "[" if !self.is_at(start + 1, "]") => InputKind::Tokens,
                _ => return Err(self.unexpected("a kind of input", INPUT)),
            };
            self.skip();
            let place = match kind {
                InputKind::Tokens => self.token(start + 1).place.to(self.token(self.at - 2).place),
                _ => self.since(start),
            };
            self.grammar.input = Some((kind, place));
        }
        let hint = "the algebra comes before the input: `grammar name: Product for str { … }`";
        if self.is("{") { Ok(()) } else { Err(self.unexpected("`{`", hint)) }
    }

    /// Parses rules until the closing brace, and steps over that.
    fn rules(&mut self, parent: Option<SyntaxRuleId>) {
        let depth = self.depth;
        while !self.at_close() {
            let start = self.at;
            let read =
                if self.at_use() && parent.is_none() { self.import() } else { self.rule(parent) };
            if read.is_err() {
                (self.at, self.depth, self.grammar.is_incomplete) = (start, depth, true);
                self.skip_to_rule();
            }
        }
        self.bump();
    }

    /// Skips to after the next `;`, or after braces that end a rule as they do in pest.
    fn skip_to_rule(&mut self) {
        while !self.at_close() && !self.eat(";") {
            let braces = self.is("{");
            self.skip();
            if braces && self.at_rule() {
                break;
            }
        }
    }

    fn at_use(&self) -> bool {
        self.is("use") && !self.is_at(self.at + 1, "=")
    }

    fn import(&mut self) -> Parsed<()> {
        self.site = Site::Header;
        let start = self.at;
        while !self.at_close() && !self.is(";") && !self.is("=") {
            self.skip();
        }
        self.expect(";", "a `use` item ends with `;`")?;
        self.grammar.uses.push(self.since(start));
        Ok(())
    }

    /// Whether a rule starts at the next token. This is how a missing `;` is recognized.
    pub fn at_rule(&self) -> bool {
        let mut next = self.at + 1;
        match self.peek().kind {
            Kind::Doc => return true,
            _ if self.is("#") => return self.is_at(next, "[") || self.is_at(next, "!"),
            _ if self.is("pub") || self.is("use") => return true,
            Kind::Name | Kind::Literal => {}
            _ => return false,
        }
        if self.is_at(next, "<") {
            next += 1;
            while self.token(next).kind == Kind::Name || self.is_at(next, ",") {
                next += 1;
            }
            if !self.is_at(next, ">") {
                return false;
            }
            next += 1;
        }
        self.is_at(next, "=") && !self.is_at(next, "=>") || self.is_at(next, "->")
    }

    fn rule(&mut self, parent: Option<SyntaxRuleId>) -> Parsed<()> {
        let index = self.head(parent)?;
        self.site = Site::Body;
        let body = self.choice()?;
        self.grammar.rules[index].body = Some(body);
        if self.eat("where") {
            self.descend()?;
            self.expect("{", "local rules are written `where { name = …; }`")?;
            self.rules(Some(index));
            (self.depth, self.site) = (self.depth - 1, Site::Body);
        }
        if !self.eat(";") {
            if !self.at_close() && !self.at_rule() {
                self.grammar.rules[index].body = None;
                return Err(self.unexpected("`|` or `;`", "a rule ends with `;`"));
            }
            let message =
                format!("missing `;` after rule `{}`", self.grammar.rules[index].name.text);
            self.report(self.since(self.at - 1), message, "end each rule with `;`");
        }
        Ok(())
    }

    /// Parses a rule up to and including its `=`. A rule with a name is kept even after an error.
    fn head(&mut self, parent: Option<SyntaxRuleId>) -> Parsed<SyntaxRuleId> {
        let (index, written) = (self.grammar.rules.next_id(), self.grammar.primaries.len());
        let choices = self.grammar.choices.len();
        self.owner = index;
        let rule = Rule { attributes: self.attributes(true), parent, ..Rule::default() };
        let parsed = self.rest_of_head(rule);
        if self.grammar.rules.next_id() == index {
            // What the attributes have named belongs to no rule.
            self.grammar.primaries.as_mut_vec().truncate(written);
            self.grammar.choices.as_mut_vec().truncate(choices);
        }
        parsed.map(|()| index)
    }

    fn rest_of_head(&mut self, mut rule: Rule) -> Parsed<()> {
        let start = self.at;
        self.site = Site::Head;
        if !self.is_at(start + 1, "=") && self.eat("pub") {
            rule.public = Some(self.since(start));
            if self.is("(") {
                self.skip();
                let hint = "restrict the visibility of the grammar instead";
                self.report(self.since(start), "a rule is either `pub` or private", hint);
            }
        }
        if self.is("rule") && self.token(self.at + 1).kind == Kind::Name {
            let place = self.bump().place;
            self.report(place, "no keyword comes before a rule's name", RULE);
        }
        if self.at_literal() {
            let start = self.at;
            let literal = self.literal()?;
            rule.name = Name { text: literal.text.clone(), place: literal.place };
            rule.rewrites = Some(self.add_primary(PrimaryKind::Literal(literal), start));
        } else {
            rule.name = self.rule_name()?;
        }
        let signature = if rule.rewrites.is_none() { self.signature(&mut rule) } else { Ok(()) };
        self.grammar.rules.push(rule);
        signature?;
        self.expect("=", RULE)
    }

    /// Parses the name that a rule defines. Each hyphen in it is reported and read as `_`.
    fn rule_name(&mut self) -> Parsed<Name> {
        let start = self.at;
        let mut name = self.name("a rule", RULE)?;
        let is_part =
            |text: &str| !text.is_empty() && text.chars().all(unicode_ident::is_xid_continue);
        while self.is("-") && is_part(&self.token(self.at + 1).text) {
            self.bump();
            name.text.extend(["_", &self.bump().text]);
        }
        if self.at > start + 1 {
            name.place = self.since(start);
            self.report(
                name.place,
                "a name cannot have a hyphen",
                format!("write `{}`", name.text),
            );
        }
        Ok(name)
    }

    fn signature(&mut self, rule: &mut Rule) -> Parsed<()> {
        let hint = "parameters are written `list<item, separator> = …;`";
        if !self.is("<-") && self.eat("<") {
            while !self.eat(">") {
                rule.parameters.push(self.name("a parameter", hint)?);
                if !self.is(">") {
                    self.expect(",", hint)?;
                }
            }
        }
        let arrow = self.at;
        if self.eat("->") {
            let (start, mut angles) = (self.at, 0);
            while !(self.at_close() || self.is(";") || angles == 0 && self.is("=")) {
                if !self.eat("->") {
                    angles += i32::from(self.is("<")) - i32::from(self.is(">"));
                    self.skip();
                }
            }
            if start == self.at || !self.is("=") || self.is("=>") {
                self.at = arrow;
                return Err(self.unexpected("`=`", RULE));
            }
            let tokens = (start..self.at).map(|index| self.token(index).text.clone()).collect();
            rule.value_type = Some(Type { place: self.since(start), tokens });
        }
        Ok(())
    }
}
