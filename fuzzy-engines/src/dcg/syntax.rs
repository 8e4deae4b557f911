//! Reads Prolog terms, with the standard operators, into one flat arena.

use fuzzy_compiler::diagnostic::{Diagnostic, Place};

use super::term::Name;
use super::tokens::{Token, tokens};

pub(super) const SHAPE: &str = "a rule is written `np(N) --> [the], noun(N).`";

/// Brackets and prefix operators nest this deep at most. Lists and infix chains have any length.
const DEEPEST: usize = 32;

#[derive(Clone, Debug)]
pub(super) enum Head {
    Variable(String),
    Name(Name),
}

/// A term as written. Its arguments are indices into the arena.
#[derive(Clone, Debug)]
pub(super) struct Written {
    pub head: Head,
    pub arguments: Vec<usize>,
    pub span: Place,
}

impl Written {
    /// Its name and arguments, if it is an atom or a compound.
    pub fn call(&self) -> Option<(&str, &[usize])> {
        match &self.head {
            Head::Name(Name::Atom(name)) => Some((name, &self.arguments)),
            _ => None,
        }
    }
}

/// An infix operator's priority, and the highest that its left and right sides may have.
pub(super) fn infix(name: &str) -> Option<[u32; 3]> {
    Some(match name {
        "-->" | ":-" => [1200, 1199, 1199],
        ";" => [1100, 1099, 1100],
        "->" | "*->" => [1050, 1049, 1050],
        "," => [1000, 999, 1000],
        "=" | "\\=" | "==" | "\\==" | "=.." | "is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\="
        | "@<" | "@>" | "@=<" | "@>=" => [700, 699, 699],
        "+" | "-" | "/\\" | "\\/" => [500, 500, 499],
        "*" | "/" | "//" | "mod" | "rem" | "<<" | ">>" => [400, 400, 399],
        "**" => [200, 199, 199],
        "^" | ":" => [200, 199, 200],
        _ => return None,
    })
}

/// The highest priority that the operand of a prefix operator may have.
fn prefix(name: &str) -> Option<u32> {
    match name {
        ":-" | "?-" => Some(1199),
        "table" | "dynamic" | "discontiguous" => Some(1149),
        "\\+" => Some(900),
        "-" | "+" | "\\" => Some(200),
        _ => None,
    }
}

pub(super) struct Parser {
    tokens: Vec<(Token, Place)>,
    at: usize,
    pub terms: Vec<Written>,
}

impl Parser {
    pub fn new(text: &str) -> Result<Self, Diagnostic> {
        Ok(Self { tokens: tokens(text)?, at: 0, terms: Vec::new() })
    }

    /// The next clause. After an error it goes on behind the next full stop.
    pub fn clause(&mut self) -> Option<Result<usize, Diagnostic>> {
        if *self.peek() == Token::End {
            return None;
        }
        let clause = self.term(1200, 0).and_then(|term| match self.peek() {
            Token::Stop => Ok(term),
            _ => Err(self.expected("an operator, or `.` to end the clause")),
        });
        while *self.peek() != Token::End && self.next().0 != Token::Stop {}
        Some(clause)
    }

    /// The one term that is all the text, with or without a full stop.
    pub fn only_term(&mut self) -> Result<usize, Diagnostic> {
        let term = self.term(999, 0)?;
        self.at += usize::from(*self.peek() == Token::Stop);
        if *self.peek() == Token::End {
            Ok(term)
        } else {
            Err(self.expected("the end of the goal"))
        }
    }

    fn peek(&self) -> &Token {
        &self.tokens[self.at].0
    }

    fn next(&mut self) -> (Token, Place) {
        self.at += 1;
        self.tokens[self.at - 1].clone()
    }

    fn eat(&mut self, mark: char) -> bool {
        let found = *self.peek() == Token::Mark(mark);
        self.at += usize::from(found);
        found
    }

    fn expected(&self, what: &str) -> Diagnostic {
        Diagnostic::error(self.tokens[self.at].1, format!("expected {what}"), SHAPE)
    }

    fn close(&mut self, mark: char) -> Result<(), Diagnostic> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&format!("`,` or `{mark}`"))) }
    }

    /// Adds a term that runs from `start` to the last token taken.
    fn add(&mut self, head: Head, arguments: Vec<usize>, start: usize) -> usize {
        self.terms.push(Written {
            head,
            arguments,
            span: Place { start, end: self.tokens[self.at - 1].1.end },
        });
        self.terms.len() - 1
    }

    fn operator(&self) -> Option<(&str, [u32; 3])> {
        let name = match self.peek() {
            Token::Mark(',') => ",",
            Token::Mark('|') => ";",
            Token::Name(Name::Atom(name), false) => name,
            _ => return None,
        };
        Some((name, infix(name)?))
    }

    /// A term whose priority is at most `highest`.
    fn term(&mut self, highest: u32, depth: usize) -> Result<usize, Diagnostic> {
        if depth > DEEPEST {
            return Err(self.expected(&format!("terms that nest at most {DEEPEST} deep")));
        }
        // Left sides, with the operators that wait for their right sides.
        let mut waiting: Vec<(usize, String, [u32; 3])> = Vec::new();
        loop {
            let mut term = self.primary(depth)?;
            let operator = self.operator().filter(|operator| operator.1[0] <= highest);
            let operator = operator.map(|(name, priorities)| (name.to_owned(), priorities));
            let priority = operator.as_ref().map_or(u32::MAX, |operator| operator.1[0]);
            while let Some((left, name, [own, ..])) = waiting.pop_if(|last| last.2[2] < priority) {
                if operator.as_ref().is_some_and(|operator| own > operator.1[1]) {
                    return Err(self.expected("parentheses, or `.` to end the clause before"));
                }
                let start = self.terms[left].span.start;
                term = self.add(Head::Name(Name::Atom(name)), vec![left, term], start);
            }
            let Some((name, priorities)) = operator else { return Ok(term) };
            waiting.push((term, name, priorities));
            self.at += 1;
        }
    }

    fn primary(&mut self, depth: usize) -> Result<usize, Diagnostic> {
        if !self.starts_term() {
            return Err(self.expected("a term"));
        }
        match self.next() {
            (Token::Variable(name), span) => Ok(self.add(Head::Variable(name), vec![], span.start)),
            (Token::Name(name, is_quoted), span) => self.named(name, is_quoted, span, depth),
            (Token::Mark('['), span) => self.list(span.start, depth),
            (Token::Mark('{'), span) => {
                let inside = self.term(1200, depth + 1)?;
                self.close('}')?;
                Ok(self.add(Head::Name(Name::Atom("{}".into())), vec![inside], span.start))
            }
            _ => self.term(1200, depth + 1).and_then(|term| self.close(')').map(|()| term)),
        }
    }

    fn starts_term(&self) -> bool {
        matches!(self.peek(), Token::Variable(_) | Token::Name(..) | Token::Mark('(' | '[' | '{'))
    }

    fn named(
        &mut self,
        name: Name,
        is_quoted: bool,
        span: Place,
        depth: usize,
    ) -> Result<usize, Diagnostic> {
        let mut arguments = Vec::new();
        if let Name::Atom(atom) = &name {
            let touches = self.tokens[self.at].1.start == span.end;
            if touches && self.eat('(') {
                arguments = self.arguments(depth)?;
                self.close(')')?;
            } else if let Token::Name(Name::Number(digits), _) = self.peek()
                && touches
                && atom == "-"
            {
                let negative = Name::Number(format!("-{digits}"));
                self.at += 1;
                return Ok(self.add(Head::Name(negative), arguments, span.start));
            } else if let Some(highest) = prefix(atom).filter(|_| !is_quoted)
                && self.starts_term()
                && self.operator().is_none()
            {
                arguments.push(self.term(highest, depth + 1)?);
            }
        }
        Ok(self.add(Head::Name(name), arguments, span.start))
    }

    fn arguments(&mut self, depth: usize) -> Result<Vec<usize>, Diagnostic> {
        let mut arguments = vec![self.term(999, depth + 1)?];
        while self.eat(',') {
            arguments.push(self.term(999, depth + 1)?);
        }
        Ok(arguments)
    }

    fn list(&mut self, start: usize, depth: usize) -> Result<usize, Diagnostic> {
        let is_empty = *self.peek() == Token::Mark(']');
        let members = if is_empty { Vec::new() } else { self.arguments(depth)? };
        let tail = if self.eat('|') { Some(self.term(999, depth + 1)?) } else { None };
        self.close(']')?;
        let tail = tail.unwrap_or_else(|| self.add(Head::Name(Name::Nil), vec![], start));
        let join = |tail, &member| self.add(Head::Name(Name::Cons), vec![member, tail], start);
        Ok(members.iter().rev().fold(tail, join))
    }
}
