//! Events, which say what a move of the Greibach form stands for in the user's grammar.
//!
//! The form is a transducer, and events are its output: "a rule starts", "this marked alternative
//! ends". A replay turns the events along a path back into a derivation.

use fuzzy_runtime::record;

use crate::mark::{Detail, MarkId};

/// Who needs an event. Each audience needs the events of those before it, too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
// A replay keeps two side by side, and a wide load after the store of a byte would stall it.
#[repr(u32)]
pub enum Audience {
    /// Every reader, since the event may belong to a mistake or a fix.
    Always,
    /// A reader of repairs while it is inside a mistake or a fix, to find where that starts.
    Nesting,
    /// A reader of values.
    Value,
    /// A reader of trees.
    Tree,
    /// Nobody.
    Never,
}

impl From<Detail> for Audience {
    fn from(detail: Detail) -> Self {
        match detail {
            Detail::Repair => Self::Always,
            Detail::Value => Self::Value,
            Detail::Tree => Self::Tree,
        }
    }
}

/// A sequence of events. The high bits are an index into the table of events, and the low three
/// are the first [`Audience`] that needs any of the sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Events(pub(crate) u32);

impl Events {
    /// The empty sequence.
    pub const NONE: Self = Self(Audience::Never as u32);

    /// The event at `index`.
    ///
    /// # Panics
    ///
    /// If the index takes more than 28 bits, which is far beyond the compiler's budget of work.
    pub fn new(index: u32, audience: Audience) -> Self {
        assert!(index < 1 << 28, "the index of an event must leave room for its audience");
        Self(index << 3 | audience as u32)
    }

    /// Its index.
    #[inline(always)]
    pub fn index(self) -> u32 {
        self.0 >> 3
    }

    /// The first audience that needs any of it.
    #[inline]
    pub fn audience(self) -> Audience {
        [Audience::Always, Audience::Nesting, Audience::Value, Audience::Tree, Audience::Never]
            [self.0 as usize & 7]
    }

    /// Whether this audience needs any of it.
    #[inline(always)]
    pub fn shows(self, audience: Audience) -> bool {
        self.0 & 7 <= audience as u32
    }
}

/// Something that happens in the user's grammar between two symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Event {
    /// One sequence, then another.
    Both(Events, Events),
    /// A rule starts, and so do the rules that stand first in it: its left corners.
    Open,
    /// An alternative ends that started at the latest `Open` or `Tail`.
    Reduce(MarkId),
    /// The last item of an alternative starts. The alternative ends at the next `Close`.
    Tail(Option<MarkId>),
    /// As `Open`, for the last item of an alternative. The alternative ends with it.
    Last(Option<MarkId>),
    /// The rule of the latest `Open` or `Last` ends.
    Close,
    /// A call starts whose left corners are decided later.
    Begin,
    /// These events are now known to have happened at the latest `Begin`, before all others there.
    Defer(Events),
    /// The call of the latest `Begin` ends.
    Finish,
}

const NONE: u32 = u32::MAX;

record!(
    Event,
    2,
    |word| match (NONE - word(0), word(1)) {
        (0, _) => Self::Open,
        (1, mark) => Self::Reduce(MarkId(mark)),
        (2, mark) => Self::Tail((mark != NONE).then_some(MarkId(mark))),
        (3, _) => Self::Close,
        (4, _) => Self::Begin,
        (5, events) => Self::Defer(Events(events)),
        (6, _) => Self::Finish,
        (7, mark) => Self::Last((mark != NONE).then_some(MarkId(mark))),
        (_, second) => Self::Both(Events(word(0)), Events(second)),
    },
    |event| match *event {
        Self::Open => [NONE, 0],
        Self::Reduce(mark) => [NONE - 1, mark.0],
        Self::Tail(mark) => [NONE - 2, mark.map_or(NONE, |mark| mark.0)],
        Self::Close => [NONE - 3, 0],
        Self::Begin => [NONE - 4, 0],
        Self::Defer(events) => [NONE - 5, events.0],
        Self::Finish => [NONE - 6, 0],
        Self::Last(mark) => [NONE - 7, mark.map_or(NONE, |mark| mark.0)],
        Self::Both(first, second) => [first.0, second.0],
    }
);
