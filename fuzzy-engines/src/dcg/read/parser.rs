//! Parses the tokens of one clause into a term.
//!
//! The parser alternates between an operand and what follows one. Open brackets are on a stack of
//! its own, so terms may nest to any depth.

use fuzzy_compiler::diagnostic::{Diagnostic, Place};

use super::lexer::{Token, TokenKind};
use super::number::Numeral;
use super::operators::{Fixity, LOOSEST, Operator};
use super::precedence::{Application, Operand, OperatorStack};
use super::tree::{Root, TermId, Terms, Unsupported};
use super::{SHAPE, Syntax, TextKind};
use crate::dcg::names::{CONS, Name};

/// The term of `tokens`, which must end in a full stop.
pub(super) fn clause(
    tokens: &[Token],
    syntax: &Syntax,
    terms: &mut Terms,
) -> Result<TermId, Diagnostic> {
    let ending = "an operator, or `.` to end the clause";
    TermParser::new(tokens, syntax, terms).parse(&TokenKind::Stop, ending)
}

/// The term of `tokens`, which end without a full stop.
pub(super) fn goal(
    tokens: &[Token],
    syntax: &Syntax,
    terms: &mut Terms,
) -> Result<TermId, Diagnostic> {
    TermParser::new(tokens, syntax, terms).parse(&TokenKind::End, "the end of the goal")
}

/// What an opening bracket has begun.
enum BracketKind {
    Parentheses,
    /// `{}`/1, or a dict.
    Braces(Root),
    Arguments(Root),
    List,
    /// A list, after its `|`.
    Tail,
}

struct Bracket<'a> {
    kind: BracketKind,
    start: Place,
    /// The arguments or members so far.
    parts: Vec<TermId>,
    /// The operators that wait outside it.
    outer: OperatorStack<'a>,
}

struct TermParser<'a> {
    /// The last is a `Stop` or an `End`, which is never taken.
    tokens: &'a [Token],
    at: usize,
    syntax: &'a Syntax,
    terms: &'a mut Terms,
    brackets: Vec<Bracket<'a>>,
    waiting: OperatorStack<'a>,
}

impl<'a> TermParser<'a> {
    fn new(tokens: &'a [Token], syntax: &'a Syntax, terms: &'a mut Terms) -> Self {
        let (brackets, waiting) = Default::default();
        Self { tokens, at: 0, syntax, terms, brackets, waiting }
    }

    fn parse(mut self, last: &TokenKind, ending: &str) -> Result<TermId, Diagnostic> {
        let mut found = None;
        loop {
            found = match (found, self.operator_at(self.at)) {
                (None, _) => self.operand()?,
                (Some(left), Some((name, operator))) => self.apply(left, name, operator)?,
                (Some(operand), None) => match self.brackets.pop() {
                    Some(bracket) => self.end_part(operand, bracket)?,
                    None if self.peek().kind == *last => {
                        return Ok(self.waiting.reduce(operand, LOOSEST, self.terms)?.term);
                    }
                    None => return Err(self.unexpected(ending)),
                },
            };
        }
    }

    fn peek(&self) -> &'a Token {
        &self.tokens[self.at]
    }

    fn take(&mut self) -> Place {
        self.at += 1;
        self.tokens[self.at - 1].place
    }

    fn eat(&mut self, mark: char) -> bool {
        let found = self.peek().kind == TokenKind::Punctuation(mark);
        self.at += usize::from(found);
        found
    }

    /// Whether `mark` follows the token at `at` with no space between them.
    fn touches(&self, at: usize, mark: char) -> bool {
        self.tokens.get(at + 1).is_some_and(|next| {
            next.kind == TokenKind::Punctuation(mark)
                && next.place.start == self.tokens[at].place.end
        })
    }

    fn starts_term(&self, at: usize) -> bool {
        !matches!(
            self.tokens[at].kind,
            TokenKind::Stop | TokenKind::End | TokenKind::Punctuation(')' | ']' | '}' | ',' | '|')
        )
    }

    /// The error at a token that cannot follow an operand.
    fn unexpected(&self, what: &str) -> Diagnostic {
        let hint = match self.peek().bare_atom() {
            Some(name) if !name.starts_with(char::is_alphanumeric) && name != "!" => {
                format!(
                    "`{name}` is no infix operator; `:- op(700, xfx, {name}).` would declare it"
                )
            }
            _ => SHAPE.into(),
        };
        Diagnostic::error(self.peek().place, format!("expected {what}"), hint)
    }

    /// The infix or postfix operator that the token at `at` would be after an operand.
    fn operator_at(&self, at: usize) -> Option<(&'a str, Operator)> {
        let within = self.brackets.last().map(|bracket| &bracket.kind);
        let name = match (&self.tokens[at].kind, within) {
            (TokenKind::Atom(name), _) => name,
            (TokenKind::Punctuation(_), Some(BracketKind::List | BracketKind::Tail)) => {
                return None;
            }
            (TokenKind::Punctuation(','), Some(BracketKind::Arguments(_))) => return None,
            (TokenKind::Punctuation(','), _) => ",",
            (TokenKind::Punctuation('|'), _) => "|",
            _ => return None,
        };
        Some((name, self.syntax.operators.following(name)?))
    }

    /// Whether the operator just taken has no operand after it. Another operator may stand there as
    /// an atom, unless it can take this one on its left or has an operand of its own.
    fn lacks_operand(&self, operator: Operator) -> bool {
        let Some((name, next)) = self.operator_at(self.at).filter(|_| self.starts_term(self.at))
        else {
            return !self.starts_term(self.at);
        };
        let is_prefix = self.syntax.operators.get(name, Fixity::Prefix).is_some();
        let has_operand = self.starts_term(self.at + 1) && self.operator_at(self.at + 1).is_none();
        !is_prefix && !self.touches(self.at, '(') && (next.left > operator.right || has_operand)
    }

    /// Takes the operator after `left`. It gives an operand if it is a postfix.
    fn apply(
        &mut self,
        left: Operand,
        name: &'a str,
        operator: Operator,
    ) -> Result<Option<Operand>, Diagnostic> {
        let place = self.take();
        let postfix = self.syntax.operators.get(name, Fixity::Postfix);
        let operator = postfix.filter(|_| self.lacks_operand(operator)).unwrap_or(operator);
        let left = Some(self.waiting.reduce(left, operator.left, self.terms)?);
        let application = Application { name, operator, place, left };
        if operator.fixity == Fixity::Postfix {
            return application.build(None, self.terms).map(Some);
        }
        self.waiting.0.push(application);
        Ok(None)
    }

    /// Takes an operand, or else a prefix operator or an opening bracket that begins one.
    fn operand(&mut self) -> Result<Option<Operand>, Diagnostic> {
        let token = self.peek();
        if !self.starts_term(self.at) {
            return Err(Diagnostic::error(token.place, "expected a term", SHAPE));
        }
        let start = self.take();
        let root = match &token.kind {
            TokenKind::Punctuation('[') if self.eat(']') => Root::Name(Name::Nil),
            TokenKind::Punctuation('[') => return Ok(self.open(BracketKind::List, start)),
            TokenKind::Punctuation('{') if self.eat('}') => Root::atom("{}"),
            TokenKind::Punctuation('{') if self.touches(self.at - 1, '|') => {
                let hint = "write a string";
                return Err(Diagnostic::error(start, "quasi quotations are not supported", hint));
            }
            TokenKind::Punctuation('{') => {
                return Ok(self.open(BracketKind::Braces(Root::atom("{}")), start));
            }
            TokenKind::Atom(name) => match self.signed_number(name, start) {
                Some(number) => number,
                None if self.wait_as_prefix(name, start) => return Ok(None),
                None => Root::atom(name),
            },
            TokenKind::Quoted(quote, text) => self.quoted(*quote, text.clone()),
            TokenKind::Number(numeral) => number(numeral.clone()),
            TokenKind::Variable(name) => Root::Variable(name.clone()),
            _ => return Ok(self.open(BracketKind::Parentheses, start)),
        };
        Ok(self.named(root, start))
    }

    /// The operand that starts with `root`, unless a bracket that touches it begins its arguments.
    fn named(&mut self, mut root: Root, start: Place) -> Option<Operand> {
        let is_functor = matches!(root, Root::Name(Name::Atom(_) | Name::Nil));
        let is_tag = matches!(root, Root::Name(Name::Atom(_)) | Root::Variable(_));
        if is_functor && self.touches(self.at - 1, '(') {
            self.take();
            if !self.eat(')') {
                return self.open(BracketKind::Arguments(root), start);
            }
            root = Root::Unsupported(Unsupported::NoArguments);
        } else if is_tag && self.touches(self.at - 1, '{') {
            self.take();
            root = Root::Unsupported(Unsupported::Dict);
            if !self.eat('}') {
                return self.open(BracketKind::Braces(root), start);
            }
        }
        let place = start.to(self.tokens[self.at - 1].place);
        Some(Operand::primary(self.terms.add(root, Vec::new(), place), place))
    }

    /// Takes the number after the atom just taken, if that is a minus sign that touches it.
    fn signed_number(&mut self, name: &str, sign: Place) -> Option<Root> {
        let TokenKind::Number(numeral) = &self.peek().kind else { return None };
        (name == "-" && self.peek().place.start == sign.end).then(|| {
            self.take();
            number(numeral.clone().negated())
        })
    }

    /// Lets the atom just taken wait for an operand, if it is a prefix operator here.
    fn wait_as_prefix(&mut self, name: &'a str, place: Place) -> bool {
        let prefix = self.syntax.operators.get(name, Fixity::Prefix);
        let prefix =
            prefix.filter(|&it| !self.touches(self.at - 1, '(') && !self.lacks_operand(it));
        self.waiting.0.extend(prefix.map(|operator| Application {
            name,
            operator,
            place,
            left: None,
        }));
        prefix.is_some()
    }

    fn quoted(&self, quote: char, text: String) -> Root {
        let kind = match quote {
            '"' => self.syntax.double_quotes,
            '`' => self.syntax.back_quotes,
            _ => TextKind::Atom,
        };
        match kind {
            TextKind::Atom => Root::Name(Name::Atom(text)),
            TextKind::String => Root::Name(Name::String(text)),
            TextKind::Codes | TextKind::Chars => Root::List(kind, text),
        }
    }

    fn open(&mut self, kind: BracketKind, start: Place) -> Option<Operand> {
        let outer = std::mem::take(&mut self.waiting);
        self.brackets.push(Bracket { kind, start, parts: Vec::new(), outer });
        None
    }

    /// Ends a part of `bracket` with `operand`. It gives the whole if the bracket closes here.
    fn end_part(
        &mut self,
        operand: Operand,
        mut bracket: Bracket<'a>,
    ) -> Result<Option<Operand>, Diagnostic> {
        let (closing, expected) = match bracket.kind {
            BracketKind::Parentheses | BracketKind::Arguments(_) => (')', "`,` or `)`"),
            BracketKind::Braces(_) => ('}', "`,` or `}`"),
            BracketKind::List => (']', "`,` or `]`"),
            BracketKind::Tail => (']', "`]`"),
        };
        let goes_on = match bracket.kind {
            BracketKind::List if self.eat('|') => {
                bracket.kind = BracketKind::Tail;
                true
            }
            BracketKind::List | BracketKind::Arguments(_) => self.eat(','),
            _ => false,
        };
        if !goes_on && !self.eat(closing) {
            return Err(self.unexpected(expected));
        }
        let last = self.waiting.reduce(operand, LOOSEST, self.terms)?.term;
        if goes_on {
            bracket.parts.push(last);
            self.brackets.push(bracket);
            return Ok(None);
        }
        let Bracket { kind, start, mut parts, outer } = bracket;
        let place = start.to(self.tokens[self.at - 1].place);
        let term = match kind {
            BracketKind::Parentheses => last,
            BracketKind::Tail => self.list(&parts, last, place),
            BracketKind::List => {
                parts.push(last);
                let nil = self.terms.add(Root::Name(Name::Nil), Vec::new(), place);
                self.list(&parts, nil, place)
            }
            BracketKind::Arguments(root) | BracketKind::Braces(root) => {
                parts.push(last);
                self.terms.add(root, parts, place)
            }
        };
        self.waiting = outer;
        Ok(Some(Operand::primary(term, place)))
    }

    fn list(&mut self, members: &[TermId], tail: TermId, place: Place) -> TermId {
        let join = |tail, &member| self.terms.add(Root::atom(CONS), vec![member, tail], place);
        members.iter().rev().fold(tail, join)
    }
}

fn number(numeral: Numeral) -> Root {
    match numeral {
        Numeral::Plain(digits) => Root::Name(Name::Number(digits)),
        Numeral::Code(letter) => Root::Code(letter),
        Numeral::Unsupported(unsupported) => Root::Unsupported(unsupported),
    }
}
