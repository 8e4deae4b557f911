//! The table of operators, which both the parser and the printer follow.

use fuzzy_compiler::hash::Map;

/// How loosely a term binds: from 0, for one without an operator at its root, to [`LOOSEST`].
pub(in crate::dcg) type Priority = u16;

pub(in crate::dcg) const LOOSEST: Priority = 1200;

/// The operators of SWI-Prolog 9, as `current_op/3` lists them.
const STANDARD: [(Priority, &str, &str); 19] = [
    (1200, "xfx", "--> :- =>"),
    (1200, "fx", ":- ?-"),
    (1150, "fx", "discontiguous dynamic initialization meta_predicate module_transparent"),
    (1150, "fx", "multifile public table thread_initialization thread_local volatile"),
    (1105, "xfy", "|"),
    (1100, "xfy", ";"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (900, "fy", r"\+"),
    (800, "xfx", ":="),
    (700, "xfx", r"< = =.. =:= =< == =@= =\= > >= @< @=< @> @>= \= \== \=@= :< >:< as is"),
    (600, "xfy", ":"),
    (500, "yfx", r"+ - /\ \/"),
    (400, "yfx", "* / // << >> div mod rdiv rem xor"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
    (200, "fy", r"+ - \"),
    (100, "yfx", "."),
    (1, "fx", "$"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::dcg) enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::dcg) struct Operator {
    pub fixity: Fixity,
    pub priority: Priority,
    /// The highest priority that a left operand may have.
    pub left: Priority,
    /// The highest priority that a right operand may have.
    pub right: Priority,
}

impl Operator {
    /// The operator that `op(priority, specifier, _)` declares, if `specifier` is one such as
    /// `xfy`.
    pub fn new(priority: Priority, specifier: &str) -> Option<Self> {
        let fixity = match specifier {
            "fx" | "fy" => Fixity::Prefix,
            "xfx" | "xfy" | "yfx" => Fixity::Infix,
            "xf" | "yf" => Fixity::Postfix,
            _ => return None,
        };
        let side = |is_y: bool| if is_y { priority } else { priority.saturating_sub(1) };
        let (left, right) = (side(specifier.starts_with('y')), side(specifier.ends_with('y')));
        (priority <= LOOSEST).then_some(Self { fixity, priority, left, right })
    }
}

/// For each name, its operator of each fixity.
#[derive(Clone, Debug)]
pub(in crate::dcg) struct Operators(Map<String, [Option<Operator>; 3]>);

impl Operators {
    pub fn standard() -> Self {
        let mut table = Self(Map::default());
        for (priority, specifier, names) in STANDARD {
            if let Some(operator) = Operator::new(priority, specifier) {
                names.split(' ').for_each(|name| table.declare(name, operator));
            }
        }
        table
    }

    /// Replaces the operator of this name and fixity. A priority of 0 removes it.
    pub fn declare(&mut self, name: &str, operator: Operator) {
        let slots = self.0.entry(name.into()).or_default();
        slots[operator.fixity as usize] = (operator.priority > 0).then_some(operator);
    }

    pub fn get(&self, name: &str, fixity: Fixity) -> Option<Operator> {
        self.0.get(name)?[fixity as usize]
    }

    /// The infix or else the postfix operator of this name: one that can follow an operand.
    pub fn following(&self, name: &str) -> Option<Operator> {
        self.get(name, Fixity::Infix).or_else(|| self.get(name, Fixity::Postfix))
    }

    pub fn contains(&self, name: &str) -> bool {
        self.0.get(name).is_some_and(|slots| slots.iter().any(Option::is_some))
    }
}
