//! Decides whether a grammar reads words or characters, and matches those with its terms.
//!
//! Prolog leaves that to whoever calls `phrase/2`. Here the grammar's own terminals tell.

use std::borrow::Cow;

use fuzzy_compiler::diagnostic::Diagnostic;
use fuzzy_runtime::InputKind;

use super::names::{CONS, Name, Names};
use super::program::Program;
use super::read::TextKind;
use super::read::number::is_canonical;
use super::read::tree::{Root, Term};
use super::term::Cell;
use crate::backbone::is_word;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Alphabet {
    Words,
    /// Characters, which answers show as atoms.
    Chars,
    /// Characters, which answers show as codes.
    Codes,
}

/// The kinds of terminals that a grammar's bodies have.
#[derive(Default)]
struct TerminalKinds {
    strings: bool,
    codes: bool,
    numbers: bool,
    atoms: bool,
    variables: bool,
}

impl TerminalKinds {
    fn of(program: &Program) -> Self {
        let (mut kinds, terms) = (Self::default(), &program.terms);
        let parts = program.rules.iter().flat_map(|it| terms.operands(it.body, &[",", ";", "|"]));
        for part in parts {
            let (members, tail) = terms.members(program.unqualified(part));
            kinds.strings |= tail.text().is_some_and(|text| !text.is_empty());
            for member in members {
                match terms[member].root {
                    Root::Code(_) => kinds.codes = true,
                    Root::Name(Name::Number(_)) => kinds.numbers = true,
                    Root::Variable(_) => kinds.variables = true,
                    _ => kinds.atoms = true,
                }
            }
        }
        kinds
    }
}

/// Whether `0'a` or a quoted list of codes stands in a rule, or in a fact that braces name.
fn writes_codes(program: &Program) -> bool {
    let terms = &program.terms;
    let in_rules = || {
        let sides = program.rules.iter().flat_map(|rule| [rule.head, rule.body]);
        sides.flat_map(|side| terms.preorder(side))
    };
    let braces = in_rules().filter(|term| matches!(term.call(), Some(("{}", [_]))));
    let mut called: Vec<_> = braces
        .flat_map(|braces| terms.operands(braces.arguments[0], &[",", ";", "|"]))
        .filter_map(|goal| terms[program.unqualified(goal)].call())
        .map(|(name, arguments)| (name, arguments.len()))
        .collect();
    called.sort_unstable();
    called.dedup();
    let definitions = called.iter().filter_map(|&(name, arity)| program.definition(name, arity));
    let in_facts = definitions.flat_map(|it| &it.facts).flat_map(|&fact| terms.preorder(fact));
    let is_code = |term: &Term| matches!(term.root, Root::Code(_) | Root::List(TextKind::Codes, _));
    in_rules().chain(in_facts).any(is_code)
}

impl Alphabet {
    pub fn of(program: &Program) -> Self {
        let (kinds, writes_codes) = (TerminalKinds::of(program), writes_codes(program));
        // Beside words, a code that is no terminal is just a number: `letter(0'a) --> [alpha]`.
        let reads_codes = writes_codes && kinds.variables && !kinds.atoms;
        if !(kinds.strings || kinds.codes || reads_codes) {
            Self::Words
        } else if program.declarations.syntax.double_quotes == TextKind::Chars {
            Self::Chars
        } else if writes_codes || kinds.numbers {
            Self::Codes
        } else {
            Self::Chars
        }
    }

    pub fn input(self) -> InputKind {
        if self == Self::Words { InputKind::Words } else { InputKind::Str }
    }

    /// What one symbol is called in messages.
    pub fn noun(self) -> &'static str {
        if self == Self::Words { "word" } else { "character" }
    }

    /// The term of a character of the input.
    pub fn character_term(self, letter: char, names: &mut Names) -> Cell {
        let [atom, code] = [Name::character(letter), Name::code(letter)].map(|it| names.intern(it));
        Cell::Character(if self == Self::Codes { [code, atom] } else { [atom, code] })
    }

    /// The word or character whose term unifies with the constant `name`, if there is one.
    pub fn symbol(self, name: &Name) -> Option<String> {
        match (self, name) {
            (Self::Words, Name::Atom(text) | Name::Number(text)) => {
                (is_word(text) && word_name(text) == *name).then(|| text.clone())
            }
            (_, Name::Atom(text)) => (text.chars().count() == 1).then(|| text.clone()),
            (_, Name::Number(code)) => character(code).map(String::from),
            _ => None,
        }
    }

    /// The word or character that a member of a list of terminals reads. It is not a variable.
    pub fn terminal(self, member: &Term) -> Result<Cow<'_, str>, Diagnostic> {
        let text = match &member.root {
            Root::Code(letter) => return Ok(letter.to_string().into()),
            Root::Name(Name::Number(code)) if self != Self::Words => {
                let hint = "where a grammar reads characters, write the digit 7 as \"7\" or `0'7`";
                let fault = || member.error("this number is not a character code", hint);
                return Ok(character(code).ok_or_else(fault)?.to_string().into());
            }
            Root::Name(Name::Atom(text) | Name::Number(text) | Name::String(text))
            | Root::List(_, text)
                if member.arguments.is_empty() =>
            {
                text
            }
            _ => {
                let hint = match member.call() {
                    Some((CONS, _)) => "lists of terminals do not nest",
                    _ => "a terminal is an atom, a number or a variable",
                };
                let message = format!("no {} can match this terminal", self.noun());
                return Err(member.error(message, hint));
            }
        };
        match self {
            Self::Words if !is_word(text) => Err(member.error(
                "this terminal is not one word",
                "input is split at white space, so list each word by itself",
            )),
            Self::Chars | Self::Codes if text.chars().count() != 1 => Err(member.error(
                "this terminal is not one character",
                "a string or a `0'a` among the terminals makes the input characters; \
                 write all terminals as strings, or none",
            )),
            _ => Ok(text.into()),
        }
    }
}

fn character(code: &str) -> Option<char> {
    code.parse().ok().and_then(char::from_u32)
}

/// A word is a number if Prolog would write one so, and otherwise an atom.
fn word_name(word: &str) -> Name {
    if is_canonical(word) { Name::Number(word.into()) } else { Name::Atom(word.into()) }
}

/// The term of a word of the input.
pub(super) fn word_term(word: &str, names: &mut Names) -> Cell {
    Cell::Functor(names.intern(word_name(word)), 0)
}
