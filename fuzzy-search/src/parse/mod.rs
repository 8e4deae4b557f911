//! The best derivation of an input, and what is read off it.

mod case;
mod mistake;
mod repair;
mod tree;

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

pub use case::follow_case;
pub use mistake::Mistake;
pub(crate) use repair::Repairer;
pub use tree::{Node, Piece, Tree};

use fuzzy_ir::{Derivation, Detail, Failure, Found};
use fuzzy_runtime::{Degree, Limits, Meter, Penalty, Start};

use crate::input::{Input, Repairable, Spelling};
use crate::replay::{Guide, MoveLog, Recording, replay};
use crate::rule::{self, Held, Rule, TextOf};

/// The best derivation of an input. It borrows the input, not the recognizer.
///
/// Its tree, value and repaired text are built when you ask for them.
pub struct Parse<'input, R: Rule> {
    pub(crate) rule: R,
    pub(crate) held: Held<'input, R>,
    /// Whether the direct path found the input correct without nesting deep.
    pub(crate) shallow: bool,
    /// Absent if the direct path found the input correct.
    details: Option<Box<Details<TextOf<R>>>>,
}

/// What a search found out about an input.
pub(crate) struct Details<T: Spelling + ?Sized> {
    degree: Degree,
    penalty: Penalty,
    optimal: bool,
    recording: Recording,
    /// The derivation at [`Detail::Repair`].
    repairs: Derivation,
    mistakes: Vec<Mistake<T>>,
}

impl<'input, R: Rule> Parse<'input, R> {
    /// The parse of an input that the direct path found correct.
    #[inline]
    pub(crate) fn correct(rule: R, held: Held<'input, R>, shallow: bool) -> Self {
        Self { rule, held, shallow, details: None }
    }

    /// The parse of any other input.
    #[inline]
    pub(crate) fn with(rule: R, held: Held<'input, R>, details: Box<Details<TextOf<R>>>) -> Self {
        Self { rule, held, shallow: false, details: Some(details) }
    }

    /// Reads the mistakes off what a path has `found`.
    pub(crate) fn details(
        rule: R,
        held: Held<'input, R>,
        found: Found<Recording>,
        meter: &mut Meter,
    ) -> Result<Box<Details<TextOf<R>>>, Failure> {
        let parse = Self::correct(rule, held, false);
        let program = parse.rule.program();
        let repairs = match found.penalty == Penalty::NONE && !program.rewrites {
            true => Derivation::default(),
            false => parse.follow(
                &found.derivation,
                None::<Start<MoveLog<false>>>,
                Detail::Repair,
                meter,
            )?,
        };
        let mistakes = mistake::gather(&parse.repairer(&repairs), meter)?;
        let degree = program.algebra.degree(found.penalty);
        let details = Details {
            degree,
            penalty: found.penalty,
            optimal: found.optimal,
            recording: found.derivation,
            repairs,
            mistakes,
        };
        Ok(Box::new(details))
    }

    /// The degree of this derivation.
    #[inline]
    pub fn degree(&self) -> Degree {
        self.details.as_ref().map_or(Degree::ONE, |details| details.degree)
    }

    /// Its penalty, and whether that is optimal.
    pub(crate) fn found(&self) -> Found<()> {
        let penalty = self.details.as_ref().map_or(Penalty::NONE, |details| details.penalty);
        Found { penalty, optimal: self.is_optimal(), derivation: () }
    }

    /// Whether no derivation is better. False only once a beam has dropped something that might
    /// have won.
    pub fn is_optimal(&self) -> bool {
        self.details.as_ref().is_none_or(|details| details.optimal)
    }

    /// The mistakes, in the order of their starts; one that holds another comes first.
    #[inline]
    pub fn mistakes(&self) -> &[Mistake<TextOf<R>>] {
        self.details.as_ref().map_or(&[], |details| &details.mistakes)
    }

    /// The input with every `fix`, edit and rewritten terminal repaired: a `Cow<str>`, or a
    /// `Cow<[u8]>` for bytes. Text that needs no change is borrowed.
    pub fn repaired(&self) -> Cow<'input, TextOf<R>>
    where
        R::Input: Repairable,
    {
        self.repaired_text()
    }

    /// The same for any kind of input.
    pub(crate) fn repaired_text(&self) -> Cow<'input, TextOf<R>> {
        match &self.details {
            Some(details) => self.repairer(&details.repairs).whole(),
            None if self.rule.program().rewrites => {
                self.repairer(&self.rebuild(R::DIRECT_FOR_REPAIRS, Detail::Repair)).whole()
            }
            None => Cow::Borrowed(R::Input::text(self.held)),
        }
    }

    /// Builds the tree, which has a node for each use of one of your rules.
    pub fn tree(&self) -> Tree<'input, TextOf<R>> {
        let (derivation, is_correct) =
            (self.full_derivation(Detail::Tree), self.mistakes().is_empty());
        Tree::new(self.rule.program(), derivation, is_correct, R::Input::text(self.held))
    }

    /// The derivation at offsets in the input, with at least the marks of `detail`.
    #[doc(hidden)]
    pub fn derivation(&self, detail: Detail) -> Derivation {
        match detail {
            Detail::Repair => self.rebuild(R::DIRECT_FOR_REPAIRS, detail),
            _ => self.full_derivation(detail),
        }
    }

    /// The same for a detail beyond repairs.
    pub(crate) fn full_derivation(&self, detail: Detail) -> Derivation {
        self.rebuild(R::DIRECT_FOR_TREES, detail)
    }

    fn rebuild<const ALL: bool>(
        &self,
        start: Option<Start<MoveLog<ALL>>>,
        detail: Detail,
    ) -> Derivation {
        let recording = self.details.as_ref().map_or(&Recording::Correct, |known| &known.recording);
        let derivation =
            self.follow(recording, start, detail, &mut Meter::new(Limits::unlimited()));
        // `expect` would link the code that prints a failure.
        derivation
            .unwrap_or_else(|_| panic!("the path was found on this input, and there is no limit"))
    }

    /// Rebuilds the derivation that `recording` stands for, at offsets in the input.
    fn follow<const ALL: bool>(
        &self,
        recording: &Recording,
        start: Option<Start<MoveLog<ALL>>>,
        detail: Detail,
        meter: &mut Meter,
    ) -> Result<Derivation, Failure> {
        let (program, source) = (self.rule.program(), R::Input::source(&self.held));
        let mut buffer = String::new();
        let symbols = rule::symbols(&self.rule, source, &mut buffer);
        let mut follow = |tables: Option<_>, guide| {
            let tables = tables.expect("a recording is made on a form of its own program");
            replay(tables, symbols, guide, detail, meter).map(|replayed| replayed.1)
        };
        let own = if ALL { R::TABLES_FOR_TREES } else { None };
        let direct = || own.map(|tables| &**tables).or_else(|| program.paths.direct());
        let general = || program.paths.whole().map(|whole| &*whole.tables);
        let mut derivation = match recording {
            Recording::Correct | Recording::Decisions(_) if !ALL && !R::REPLAYS_REPAIRS => {
                Derivation::default()
            }
            Recording::Correct => follow(direct(), Guide::Direct(start, Penalty::NONE))?,
            Recording::Repairs(_) if ALL => {
                follow(direct(), Guide::Direct(start, Penalty::UNBOUNDED))?
            }
            Recording::Decisions(decisions) => follow(general(), Guide::Decisions(decisions))?,
            Recording::Path(path) => (path.derivation(symbols, &program.marks, detail, meter))
                .map_err(|kind| Failure::at(symbols.end(), kind))?,
            Recording::Repairs(known) | Recording::Derivation(known) => known.clone(),
        };
        if !R::READS_PLAINLY {
            source.layout(program).apply(&mut derivation);
        }
        if let Some(lexis) = program.lexis.as_ref().filter(|_| program.skips()) {
            (lexis.trim)(&mut derivation, &program.marks, symbols.bytes);
        }
        Ok(derivation)
    }

    pub(crate) fn repairer<'a>(
        &'a self,
        derivation: &'a Derivation,
    ) -> Repairer<'a, 'input, TextOf<R>> {
        Repairer::new(self.rule.program(), derivation, R::Input::text(self.held))
    }
}

impl<R: Rule> Clone for Parse<'_, R> {
    fn clone(&self) -> Self {
        let details = self.details.as_deref().map(|details| {
            let (recording, repairs, mistakes) =
                (details.recording.clone(), details.repairs.clone(), details.mistakes.clone());
            Box::new(Details { recording, repairs, mistakes, ..*details })
        });
        Self { rule: self.rule.clone(), held: self.held, shallow: self.shallow, details }
    }
}

impl<R: Rule> fmt::Debug for Parse<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Parse");
        fields.field("degree", &self.degree()).field("mistakes", &self.mistakes());
        fields.finish_non_exhaustive()
    }
}
