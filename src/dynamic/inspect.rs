//! Normal forms, automata, tables, traces and answers: what the methods make of a rule.

use std::format;
use std::prelude::rust_2024::*;

use fuzzy_compiler::Options;
use fuzzy_engines::automaton::construct;
use fuzzy_engines::tables::{self, Ll1, Lr};
use fuzzy_engines::write;
use fuzzy_ir::{Class, Query};
use fuzzy_runtime::Meter;
use fuzzy_search::Source;

use super::{Answer, Construction, FuzzyAutomaton, Grid};
use super::{Engine, Error, Grammar, InputKind, Notation, Rule};
use crate::Limits;

/// A shape of grammar into which a rule can be brought, keeping every degree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// Plain rules: no groups, repetition, parameters, edits or rewritten terminals.
    Flat,
    /// Rules `A = a` and `A = B C`.
    Chomsky,
    /// Rules `A = a`, `A = a B` and `A = a B C`.
    Greibach,
}

/// A table of a deterministic parser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Table {
    /// FIRST and FOLLOW of each rule. Any grammar has them.
    FirstFollow,
    /// The numbered productions, and the production for each rule and next symbol.
    Ll1,
    /// The numbered productions, and the actions of each state.
    Lr,
}

impl Rule {
    /// The text of a grammar in this form, which loads again and gives the same degrees.
    ///
    /// ```
    /// use fuzzy_grammar::dynamic::{Form, Grammar};
    ///
    /// let grammar = Grammar::new("grammar g { pub list = list 'a' | 'b' @ 0.5; }")?;
    /// let greibach = Grammar::new(&grammar.start().form(Form::Greibach)?)?;
    /// assert_eq!(greibach.recognizer("list")?.degree("baa")?, 0.5);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the form is too large, or cannot be written; the message says why.
    pub fn form(&self, form: Form) -> Result<String, Error> {
        let write = match form {
            Form::Flat => write::flat,
            Form::Chomsky => write::chomsky,
            Form::Greibach => write::greibach,
        };
        write(self.context_free()?, self.id()).map_err(Error::refused)
    }

    /// Its fuzzy automaton, by one of the constructions of Stamenković and Ćirić.
    ///
    /// # Errors
    ///
    /// If the rule is not regular, or the automaton is too large.
    pub fn automaton(&self, construction: Construction) -> Result<FuzzyAutomaton, Error> {
        construct(self.context_free()?, self.id(), construction).map_err(Error::refused)
    }

    /// The parts of a table, in the order in which [`Table`] names them.
    ///
    /// # Errors
    ///
    /// If the grammar has a conflict, which the message names, or the table is too large.
    pub fn table(&self, table: Table) -> Result<Vec<Grid>, Error> {
        Ok(match table {
            Table::FirstFollow => [tables::first_follow(self.context_free()?, self.id())].into(),
            Table::Ll1 => {
                [self.ll1()?.productions(), self.ll1()?.table().map_err(Error::refused)?].into()
            }
            Table::Lr => {
                [self.lr()?.productions(), self.lr()?.table().map_err(Error::refused)?].into()
            }
        })
    }

    /// Each step of the LL(1) or LR parser on `input`: the stack, the input left, and the action.
    /// The last action is `accept` or `reject`.
    ///
    /// [`Engine::Auto`] stands for LL(1) if that applies, and else for LR.
    ///
    /// # Errors
    ///
    /// If the engine is another, the grammar has a conflict or a limit is reached; or if `input`
    /// is not UTF-8 and the grammar reads text.
    pub fn trace(&self, input: impl AsRef<[u8]>, limits: Limits) -> Result<Grid, Error> {
        let source = match (self.grammar.input(), str::from_utf8(input.as_ref())) {
            (InputKind::Bytes, _) => Source::Bytes(input.as_ref()),
            (_, Ok(text)) => Source::Text(text),
            (_, Err(error)) => return Err(Error::unsupported(format!("the input has {error}"))),
        };
        let mut words = String::new();
        let (symbols, bound) =
            (source.symbols(self.bare(), &mut words), self.grammar.algebra().bound(0.0));
        let mut query =
            Query { symbols, bound, beam: None, stop: None, words: "", meter: Meter::new(limits) };
        let traced = match self.engine {
            Engine::Auto if self.ll1().is_ok() => self.ll1()?.trace(&mut query),
            Engine::Ll1 => self.ll1()?.trace(&mut query),
            Engine::Auto | Engine::Lr => self.lr()?.trace(&mut query),
            other => {
                let why = format!("only the engines `ll1` and `lr` have a trace, not `{other}`");
                return Err(Error::unsupported(why));
            }
        };
        traced.map_err(|failure| Error::limit(failure.kind))
    }

    /// For a definite clause grammar, the distinct ways to bind the variables of the goal; none
    /// for a non-member. A goal that is only a name has the variables `A`, `B` and so on.
    ///
    /// ```
    /// use fuzzy_grammar::Limits;
    /// use fuzzy_grammar::dynamic::{Loader, Notation};
    ///
    /// let grammar = Loader::new().notation(Notation::Dcg).parse(
    ///     "s(N) --> noun(N), verb(N).
    ///      noun(one) --> [man].   noun(many) --> [men].
    ///      verb(one) --> [eats].  verb(many) --> [eat].",
    /// )?;
    /// let goal = grammar.rule("s(Number)")?;
    /// assert_eq!(goal.answers("men eat", Limits::new())?[0].to_string(), "Number = many");
    /// assert!(goal.answers("men eats", Limits::new())?.is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the grammar is in another notation, or a limit is reached.
    pub fn answers(&self, input: &str, limits: Limits) -> Result<Vec<Answer>, Error> {
        self.solver()?.answers(input, limits).map_err(Error::limit)
    }

    /// The symbols in which a correct input may end.
    #[doc(hidden)]
    pub fn last_symbols(&self) -> Class {
        fuzzy_compiler::last::last(&self.grammar.lowered().flat, self.id())
    }

    fn ll1(&self) -> Result<&Ll1, Error> {
        let lowered = self.context_free()?;
        let parser = self.prepared().ll1.get_or_init(|| Ll1::new(lowered, self.id()));
        parser.as_ref().map_err(|refusal| Error::refused(refusal.clone()))
    }

    fn lr(&self) -> Result<&Lr, Error> {
        let lowered = self.context_free()?;
        let parser = self.prepared().lr.get_or_init(|| Lr::new(lowered, self.id()));
        parser.as_ref().map_err(|refusal| Error::refused(refusal.clone()))
    }
}

impl Grammar {
    /// The code that the macros generate for it, formatted.
    ///
    /// # Errors
    ///
    /// If it is in another notation than this crate's, or a type or block in it is not Rust.
    pub fn rust(&self) -> Result<String, Error> {
        if self.notation() != Notation::Fuzzy {
            let why =
                "the macros read only `.fuzzy` grammars; write this one in its flat form first";
            return Err(Error::unsupported(why));
        }
        let options = Options { algebra: Some(self.algebra()) };
        fuzzy_compiler::rust(self.source(), self.name(), &options).map_err(Error::unsupported)
    }
}
