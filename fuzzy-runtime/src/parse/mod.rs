//! The best derivation of an input, and what is read off it.

mod mistake;
mod repair;
mod tree;

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

pub use mistake::Mistake;
pub(crate) use repair::Repairer;
pub use tree::{Node, Piece, Tree};

use crate::algebra::Penalty;
use crate::derivation::Derivation;
use crate::engine::Found;
use crate::error::Failure;
use crate::limits::Meter;
use crate::mark::Detail;
use crate::route::Route;
use crate::rule::{Held, Input, Repairable, Rule, Spelling, TextOf};
use crate::{Degree, Limits};

/// The best derivation of an input. It borrows the input, not the recognizer.
///
/// Its tree, value and repaired text are built when you ask for them.
pub struct Parse<'input, R: Rule> {
    pub(crate) rule: R,
    pub(crate) held: Held<'input, R>,
    /// Whether the direct path found the input correct without nesting deep.
    pub(crate) shallow: bool,
    /// Absent if the direct path found the input correct.
    record: Option<Box<Record<TextOf<R>>>>,
}

struct Record<T: Spelling + ?Sized> {
    degree: Degree,
    optimal: bool,
    route: Route,
    /// The derivation at [`Detail::Repair`].
    repairs: Derivation,
    mistakes: Vec<Mistake<T>>,
}

impl<'input, R: Rule> Parse<'input, R> {
    /// The parse of an input that the direct path found correct.
    #[inline]
    pub(crate) fn correct(rule: R, held: Held<'input, R>, shallow: bool) -> Self {
        Self { rule, held, shallow, record: None }
    }

    pub(crate) fn new(
        rule: R,
        held: Held<'input, R>,
        found: Found<Route>,
        meter: &mut Meter,
    ) -> Result<Self, Failure> {
        let mut parse = Self::correct(rule, held, false);
        let program = parse.rule.program();
        let repairs = match found.penalty == Penalty::NONE && !program.rewrites {
            true => Derivation::default(),
            false => parse.follow(&found.derivation, Detail::Repair, meter)?,
        };
        let mistakes = mistake::gather(&parse.repairer(&repairs), meter)?;
        let degree = program.algebra.degree(found.penalty);
        let record =
            Record { degree, optimal: found.optimal, route: found.derivation, repairs, mistakes };
        parse.record = Some(Box::new(record));
        Ok(parse)
    }

    /// The parse of a derivation that has all its marks, at offsets in the symbols.
    pub(crate) fn from_derivation(
        rule: R,
        held: Held<'input, R>,
        found: Found<Derivation>,
        meter: &mut Meter,
    ) -> Result<Self, Failure> {
        let Found { penalty, optimal, derivation } = found;
        Self::new(
            rule,
            held,
            Found { penalty, optimal, derivation: Route::Whole(derivation) },
            meter,
        )
    }

    /// The degree of this derivation.
    #[inline]
    pub fn degree(&self) -> Degree {
        self.record.as_ref().map_or(Degree::ONE, |record| record.degree)
    }

    /// Whether no derivation is better. False only once a beam has dropped something that might
    /// have won.
    pub fn is_optimal(&self) -> bool {
        self.record.as_ref().is_none_or(|record| record.optimal)
    }

    /// The mistakes, in the order of their starts; one that holds another comes first.
    #[inline]
    pub fn mistakes(&self) -> &[Mistake<TextOf<R>>] {
        self.record.as_ref().map_or(&[], |record| &record.mistakes)
    }

    /// The input with every `fix`, edit and rewritten terminal repaired: a `Cow<str>`, or a
    /// `Cow<[u8]>` for bytes. Text that needs no change is borrowed.
    pub fn repaired(&self) -> Cow<'input, TextOf<R>>
    where
        R::Input: Repairable,
    {
        match &self.record {
            Some(record) => self.repairer(&record.repairs).whole(),
            None if self.rule.program().rewrites => {
                self.repairer(&self.derivation(Detail::Repair)).whole()
            }
            None => Cow::Borrowed(R::Input::text(self.held)),
        }
    }

    /// Builds the tree, which has a node for each use of one of your rules.
    pub fn tree(&self) -> Tree<'input, TextOf<R>> {
        Tree::new(self.rule.program(), &self.derivation(Detail::Tree), R::Input::text(self.held))
    }

    /// The derivation at offsets in the input, with at least the marks of `detail`.
    #[doc(hidden)]
    pub fn derivation(&self, detail: Detail) -> Derivation {
        let direct = Route::First(Vec::new());
        let route = self.record.as_ref().map_or(&direct, |record| &record.route);
        let derivation = self.follow(route, detail, &mut Meter::new(Limits::unlimited()));
        derivation.expect("the route was found on this input, and there is no limit")
    }

    fn follow(
        &self,
        route: &Route,
        detail: Detail,
        meter: &mut Meter,
    ) -> Result<Derivation, Failure> {
        let (program, source) = (self.rule.program(), R::Input::source(&self.held));
        let mut buffer = String::new();
        let mut derivation =
            route.derivation(program, source.symbols(program, &mut buffer), detail, meter)?;
        source.layout(program).apply(&mut derivation);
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
        let record = self.record.as_deref().map(|record| {
            let (route, repairs, mistakes) =
                (record.route.clone(), record.repairs.clone(), record.mistakes.clone());
            Box::new(Record { route, repairs, mistakes, ..*record })
        });
        Self { rule: self.rule.clone(), held: self.held, shallow: self.shallow, record }
    }
}

impl<R: Rule> fmt::Debug for Parse<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Parse");
        fields.field("degree", &self.degree()).field("mistakes", &self.mistakes());
        fields.finish_non_exhaustive()
    }
}
