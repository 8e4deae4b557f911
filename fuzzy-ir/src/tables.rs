//! The tables of a Greibach form, with all that a search and a replay need beyond its moves.
//!
//! The form is determinized as far as it stays small, so a state is a set of places in the grammar,
//! its *members*, which the input so far cannot tell apart. Only the end of a path shows which
//! member was meant. Backpointers then lead from there to the start, as in the Viterbi algorithm.
//! The first member of a state is one of its cheapest.

use fuzzy_runtime::{MoveTables, Table, record};

use crate::event::{Audience, Event, Events};

/// The moves of a Greibach form, and what they stand for. It derefs to the moves.
#[derive(Clone, Debug)]
pub struct GreibachTables {
    /// The states and their moves.
    pub automaton: MoveTables,
    /// Whether the direct path can run on it: each cell with several moves has a prediction.
    pub direct: bool,
    /// The most moves in one cell, where a move that skips counts as nine.
    pub breadth: u32,
    /// A record for each state.
    pub details: Table<StateDetails>,
    /// The backpointers of all moves. An end has one. A jump `a C` has one for each member of `C`,
    /// and a call `a B C` has such a row for each member of `B`.
    pub backpointers: Table<Backpointer>,
    /// The events that backpointers name.
    pub events: Table<Event>,
}

impl GreibachTables {
    /// Whether a cell has too many moves to try all the mistakes among them at once.
    pub fn is_broad(&self) -> bool {
        self.breadth > 6
    }
}

impl core::ops::Deref for GreibachTables {
    type Target = MoveTables;

    #[inline(always)]
    fn deref(&self) -> &MoveTables {
        &self.automaton
    }
}

/// What a replay and an error need to know of a state.
#[derive(Clone, Copy, Debug)]
pub struct StateDetails {
    /// How many members it has.
    pub members: u32,
    /// The first audience for anything that happens in its loop.
    pub loop_audience: Audience,
    /// Whether each turn of its loop closes all that it opens, and nothing else.
    pub loop_is_balanced: bool,
    /// A place in the lists, which holds three numbers and then the labels that the state expects.
    /// The first number is 2 if it may end at no cost, 1 if it may end at some, and else 0. The
    /// second counts the labels of correct moves, and the third those of the others.
    pub expects: u32,
}

/// How a move got to one member of its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Backpointer {
    /// The member that it came from.
    pub member: u32,
    /// What happened before the symbol.
    pub before: Events,
    /// What happened after it.
    pub after: Events,
}

record!(
    StateDetails,
    3,
    |word| Self {
        members: word(0),
        loop_audience: Events(word(1)).audience(),
        loop_is_balanced: word(1) >> 3 != 0,
        expects: word(2),
    },
    |state| {
        let looping = u32::from(state.loop_is_balanced) << 3 | state.loop_audience as u32;
        [state.members, looping, state.expects]
    }
);
record!(
    Backpointer,
    3,
    |word| Self { member: word(0), before: Events(word(1)), after: Events(word(2)) },
    |back| [back.member, back.before.0, back.after.0]
);
