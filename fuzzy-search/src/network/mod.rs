//! A rule as a weighted recursive transition network, which is what the search runs on.
//!
//! The network is made from the flat grammar when the first input needs it, in time and space that
//! are linear in the grammar. It has a *procedure* for each rule that is not inlined. A mistake is
//! an edge with a penalty, and comes first in its alternative, so a candidate pays for a mistake
//! when it commits to it.
//!
//! | Module | Job |
//! |---|---|
//! | `inlining` | Decides which uses of a rule are calls. |
//! | `build` | Makes the edges. |
//! | `costs` | Moves each cost to the edge at which it becomes certain. |
//! | `alphabet` | Cuts the symbols into intervals, and sums up a class as a bit mask. |
//! | `lookahead` | Finds the symbols on which each node can go on, and its cost at the end. |
//! | `reach` | Finds the symbols that each node can never read without a mistake. |

mod alphabet;
mod build;
mod costs;
mod inlining;
mod lookahead;
mod reach;

use alloc::vec::Vec;

use fuzzy_ir::{ClassId, Detail, Flat, LabelId, Lexicon, Mark, MarkId, RuleId};
use fuzzy_runtime::{Algebra, Cost, IdVec, InputKind, Penalty, TIES, id, out_of_range};

pub(crate) use self::alphabet::{Alphabet, Interval, IntervalId, Mask};
pub(crate) use self::costs::by_way_of;
use self::lookahead::Lookahead;
pub(crate) use self::reach::Reach;
use crate::lexis::Holds;

id! {
    /// A node of a [`Network`].
    pub(crate) struct NodeId;
    /// A procedure of a [`Network`].
    pub(crate) struct ProcedureId;
    /// One of the distinct penalties of a [`Network`], which are numbered from the lowest.
    pub(crate) struct PenaltyId;
}

/// Costs stop rising here, so that adding two never overflows. It takes billions of mistakes.
pub(crate) const TOO_COSTLY: Cost = 1 << 126;

impl PenaltyId {
    /// No penalty.
    pub const FREE: Self = Self(0);
}

/// An edge from a node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub kind: EdgeKind,
    pub target: NodeId,
    /// A call never has one.
    pub penalty: PenaltyId,
    /// The mistake that starts here. Its cost may have been pushed to an earlier edge.
    pub mistake: Option<MarkId>,
    /// What happens to the derivation once the edge is taken. A call never has one.
    pub event: Option<Event>,
}

impl Edge {
    /// An edge that reads nothing, and starts no mistake.
    pub fn empty(target: NodeId, penalty: PenaltyId, event: Option<Event>) -> Self {
        Self { kind: EdgeKind::Empty, target, penalty, mistake: None, event }
    }
}

/// What it takes to follow an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EdgeKind {
    Empty,
    /// The next symbol must be in the class, and is not read.
    Guard(ClassId),
    Read(ClassId, LabelId),
    Call(ProcedureId),
}

/// A step in building a derivation from left to right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Event {
    pub kind: EventKind,
    /// The least detail of a derivation that needs it.
    pub detail: Detail,
}

/// What an [`Event`] does. A *region* is the inlined rules that start at one node, with their left
/// corners.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum EventKind {
    /// A region starts.
    Open,
    /// A marked alternative ends, which started with the innermost region.
    Close(MarkId),
    /// The innermost region ends.
    Leave,
    /// A marked alternative ends, which is this many symbols and names no rule.
    Leaf(MarkId, u32),
    /// A rule ends that can derive itself alone. It started with the innermost region.
    Cyclic(RuleId),
    /// A symbol is read. This kind and those below stand on no edge; moves add them.
    Advance,
    /// A call starts.
    Enter,
    /// A tail call puts off a `Close`, or without a mark a `Leave`, until the call around it ends.
    Defer(Option<MarkId>),
    /// A call ends.
    Exit,
}

/// A rule that is called.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Procedure {
    pub start: NodeId,
    /// The node at which a call returns. It has no edges.
    pub end: NodeId,
    /// Equal for procedures that call each other.
    pub component: u32,
    /// What an error says in place of its first symbols. Only a network for errors has this.
    pub name: Option<LabelId>,
    /// Whether it is a unit or lies within one, in such a network.
    pub is_inner: bool,
}

/// The network of one `pub` rule. The first procedure is that rule.
#[derive(Clone, Debug)]
pub(crate) struct Network {
    pub algebra: Algebra,
    pub alphabet: Alphabet,
    pub graph: Graph,
    /// The penalties of the edges, whose costs may have been pushed.
    pub penalties: IdVec<PenaltyId, Penalty>,
    /// The cost that has been pushed before the start, unless pushing has changed nothing.
    pub up_front: Option<Cost>,
    /// The penalties of the mistakes as they were written, from the lowest.
    mistakes: Vec<Penalty>,
    /// The highest penalty of each level.
    levels: Vec<PenaltyId>,
    /// The cost of an ordinary mistake: nine tenths of the edges with a penalty cost at least this.
    /// If there is no mistake, it is infinite.
    pub ordinary: Cost,
    /// The least cost of a mistake that is over half of that. A cheaper one is *mild*.
    pub quantum: Cost,
    pub lookahead: Lookahead,
    /// What each node must still pay before its call returns. Only a network for errors has this.
    pub least_to_end: IdVec<NodeId, Cost>,
    pub reach: Option<Reach>,
    pub lexicon: Lexicon,
    /// Decides the conditions of the lexicon, if there can be any.
    pub holds: Option<Holds>,
}

/// The nodes and edges of a [`Network`].
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    /// The edges, by their source.
    edges: Adjacency<Edge>,
    /// The procedure that each node belongs to.
    pub owners: IdVec<NodeId, ProcedureId>,
    pub procedures: IdVec<ProcedureId, Procedure>,
}

impl Graph {
    /// The edges from `node`.
    #[inline]
    pub fn edges(&self, node: NodeId) -> &[Edge] {
        self.edges.of(node)
    }

    /// Each edge with its source.
    pub fn all_edges(&self) -> impl Iterator<Item = (NodeId, &Edge)> + Clone {
        let (mut node, Adjacency { values, starts }) = (NodeId(0), &self.edges);
        // This compiles to a fraction of the code of nested iterators.
        values.iter().zip(0..).map(move |(edge, index)| {
            while starts.get(node.index() + 1).is_some_and(|&start| start <= index) {
                node.0 += 1;
            }
            (node, edge)
        })
    }

    /// For each node, the edges that `allowed` admits and that lead to it or call it, with their
    /// sources.
    #[inline(never)]
    fn incoming(&self, allowed: &dyn Fn(&Edge) -> bool) -> Adjacency<(NodeId, &Edge)> {
        let mut pairs = Vec::new();
        for (node, edge) in self.all_edges().filter(|(_, edge)| allowed(edge)) {
            if let EdgeKind::Call(callee) = edge.kind {
                pairs.push((self.procedures[callee].start, (node, edge)));
            }
            pairs.push((edge.target, (node, edge)));
        }
        Adjacency::new(self.owners.len(), &pairs)
    }

    pub fn edge_count(&self) -> usize {
        self.edges.values.len()
    }

    /// The node at which recognition starts.
    pub fn start(&self) -> NodeId {
        self.procedures[ProcedureId(0)].start
    }

    /// Whether a call returns at `node`.
    #[inline]
    pub fn is_end(&self, node: NodeId) -> bool {
        self.procedures[self.owners[node]].end == node
    }
}

/// A list for each node, all in one vector.
#[derive(Clone, Debug)]
pub(crate) struct Adjacency<T> {
    values: Vec<T>,
    starts: Vec<u32>,
}

impl<T: Copy> Adjacency<T> {
    /// Groups the values by their nodes, which are below `count`, by a stable counting sort.
    pub fn new(count: usize, pairs: &[(NodeId, T)]) -> Self {
        let mut starts = alloc::vec![0_u32; count + 2];
        pairs.iter().for_each(|(node, _)| starts[node.index() + 2] += 1);
        (2..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        let mut values = Vec::from_iter(pairs.iter().map(|pair| pair.1));
        for &(node, value) in pairs {
            values[starts[node.index() + 1] as usize] = value;
            starts[node.index() + 1] += 1;
        }
        starts.pop();
        Self { values, starts }
    }

    #[inline]
    pub fn of(&self, node: NodeId) -> &[T] {
        let Some(&[start, end, ..]) = self.starts.get(node.index()..) else { out_of_range() };
        self.values.get(start as usize..end as usize).unwrap_or_else(|| out_of_range())
    }
}

impl Network {
    /// The network of the rule `start`. One that is `for_errors` keeps its costs where the mistakes
    /// are, and calls each rule that has a face.
    pub fn new(
        mut flat: Flat,
        (lexicon, holds): (Lexicon, Option<Holds>),
        start: RuleId,
        marks: &[Mark],
        input: InputKind,
        for_errors: bool,
    ) -> Self {
        let faces = if for_errors { &lexicon.faces[..] } else { &[] };
        let (mut graph, mut penalties) = build::build(&mut flat, start, marks, faces);
        let mut uses = IdVec::<PenaltyId, usize>::filled(penalties.len(), 0);
        graph.all_edges().for_each(|(_, edge)| uses[edge.penalty] += 1);
        let correct = penalties.partition_point(|penalty| penalty.sum <= TIES);
        let mut mild = (*uses)[correct..].iter().sum::<usize>() / 10;
        let ordinary = uses.entries().skip(correct).find(|&(_, &count)| {
            let is_past = count > mild;
            mild = mild.saturating_sub(count);
            is_past
        });
        let ordinary =
            ordinary.map_or(Cost::MAX, |(penalty, _)| penalties[penalty].without_ties().sum);
        let mut mistakes = (*penalties)[correct..].to_vec();
        mistakes.iter_mut().for_each(|penalty| *penalty = penalty.without_ties());
        mistakes.dedup();
        let sums = mistakes.iter().map(|penalty| penalty.sum);
        let quantum = sums.filter(|&sum| sum > ordinary / 2).min().unwrap_or(Cost::MAX);
        let pushes = !for_errors && flat.algebra != Algebra::Godel;
        let up_front = pushes.then(|| costs::push(&mut graph, &mut penalties)).flatten();
        let alphabet = Alphabet::new(flat.classes, &graph, input);
        let lookahead = Lookahead::new(&graph, &alphabet, &penalties, quantum);
        let mut levels = Vec::new();
        for (id, penalty) in penalties.entries() {
            levels.pop_if(|last| penalties[*last].level == penalty.level);
            levels.push(id);
        }
        Self {
            levels,
            least_to_end: if for_errors {
                costs::least_to_end(&graph, &penalties, &|_| true)
            } else {
                IdVec::new()
            },
            algebra: flat.algebra,
            reach: Reach::new(&graph, &alphabet, &penalties),
            alphabet,
            graph,
            penalties,
            up_front,
            mistakes,
            ordinary,
            quantum,
            lookahead,
            lexicon,
            holds,
        }
    }

    /// The highest penalty whose level is at most `level`.
    pub fn highest_within(&self, level: u64) -> PenaltyId {
        PenaltyId::new(self.penalties.partition_point(|penalty| penalty.level <= level) - 1)
    }

    /// The highest penalty of each level, up to `highest`.
    pub fn levels(&self, highest: PenaltyId) -> &[PenaltyId] {
        &self.levels[..self.levels.partition_point(|&id| id <= highest)]
    }

    /// The penalties of the mistakes that a search may use, if its edges may have up to `highest`.
    pub fn mistakes(&self, highest: PenaltyId) -> &[Penalty] {
        let level = self.penalties[highest].level;
        &self.mistakes[..self.mistakes.partition_point(|penalty| penalty.level <= level)]
    }

    /// Whether `node` can drop any symbol as extra, and stay where it is.
    pub fn absorbs(&self, node: NodeId) -> bool {
        self.graph.edges(node).iter().any(|edge| match edge.kind {
            EdgeKind::Read(class, _) if edge.target == node && edge.penalty != PenaltyId::FREE => {
                self.alphabet.classes[class].contains(0)
            }
            _ => false,
        })
    }
}
