//! Runs a fuzzy automaton: this is the Viterbi algorithm, which keeps the best path to each state
//! through the symbols read so far.

use fuzzy_compiler::alphabet::{Alphabet, SetId};
use fuzzy_compiler::automaton::EventPool;
use fuzzy_compiler::lowered::Lowered;
use fuzzy_ir::{
    Derivation, Engine, Event, Events, Expected, Failure, Found, LabelId, Query, RuleId,
    best_derivation,
};
use fuzzy_runtime::{Algebra, END, ErrorKind, IdVec, Penalty};

use super::expression::{Expression, VertexId};
use super::graph::Graph;
use crate::Refusal;
use crate::pass::{Output, Pass};

/// The engine for a regular rule, in linear time.
///
/// It scores on the reduced automaton, and derives on the position automaton, whose states each
/// stand for one terminal of the grammar.
#[derive(Clone, Debug)]
pub struct AutomatonEngine {
    algebra: Algebra,
    position: Graph,
    reduced: Graph,
    alphabet: Alphabet,
    events: EventPool,
    /// The label of each state of `position` but the first.
    labels: Vec<LabelId>,
    run: Run,
}

/// The best path to a state.
#[derive(Clone, Copy, Debug)]
struct BestPath {
    state: VertexId,
    penalty: Penalty,
    last: LastStep,
}

/// The backpointer of a path.
#[derive(Clone, Copy, Debug)]
struct LastStep {
    /// The index in the history of the path without this step.
    previous: usize,
    events: Events,
}

/// The buffers of one run over an input.
#[derive(Clone, Debug, Default)]
struct Run {
    /// The paths through the symbols so far.
    live: Vec<BestPath>,
    /// The paths through one more symbol.
    next: Vec<BestPath>,
    /// For each state, its position in `next`. As in a sparse set, an entry counts only if the path
    /// at that position has this state.
    places: IdVec<VertexId, usize>,
    /// The backpointer of every path that has been live, if a derivation is wanted.
    history: Vec<LastStep>,
}

impl Run {
    /// The best path through all the input. After a failure, `live` has the paths that got there.
    fn all(
        &mut self,
        graph: &Graph,
        alphabet: &Alphabet,
        query: &mut Query<'_>,
        pass: Pass,
        keep_history: bool,
    ) -> Result<BestPath, Failure> {
        self.places.as_mut_vec().resize(graph.vertices.len(), 0);
        self.history.clear();
        self.live.clear();
        let last = LastStep { previous: 0, events: Events::NONE };
        self.live.push(BestPath { state: VertexId::INITIAL, penalty: Penalty::NONE, last });
        for (offset, symbol) in query.symbols.iter() {
            if query.stop == Some(offset) {
                return Err(Failure::at(offset, ErrorKind::NoMatch));
            }
            let atom = alphabet.atom(symbol);
            let steps = self.read(graph, pass, |symbols| alphabet.holds(symbols, atom));
            query.meter.reach(offset);
            let charged =
                query.meter.spend(steps).and(query.meter.hold(size_of_val(&self.history[..])));
            charged.map_err(|kind| Failure::at(offset, kind))?;
            if self.next.is_empty() {
                return Err(Failure::at(offset, ErrorKind::NoMatch));
            }
            if keep_history {
                self.history.extend(self.live.iter().map(|path| path.last));
            }
            std::mem::swap(&mut self.live, &mut self.next);
        }
        let best = self.ends(graph, pass).min_by_key(|path| path.penalty);
        self.history.extend(self.live.iter().map(|path| path.last));
        best.ok_or(Failure::at(query.symbols.end(), ErrorKind::NoMatch))
    }

    /// Fills `next` by the transitions whose symbols `holds` admits, and gives the steps taken.
    fn read(&mut self, graph: &Graph, pass: Pass, holds: impl Fn(SetId) -> bool) -> u64 {
        self.next.clear();
        let mut steps = 1;
        for (index, path) in (self.history.len()..).zip(&self.live) {
            let transitions = &graph.vertices[path.state].transitions;
            steps += transitions.len() as u64;
            for edge in transitions.iter().filter(|edge| holds(edge.symbols)) {
                let Some(penalty) = pass.admit(path.penalty.and(edge.penalty)) else { continue };
                let last = LastStep { previous: index, events: edge.events };
                let found = BestPath { state: edge.to, penalty, last };
                let place = &mut self.places[edge.to];
                match self.next.get_mut(*place).filter(|known| known.state == edge.to) {
                    Some(known) if penalty < known.penalty => *known = found,
                    Some(_) => {}
                    None => {
                        *place = self.next.len();
                        self.next.push(found);
                    }
                }
            }
        }
        steps
    }

    /// The live paths that can end, each with its end as the last step.
    fn ends(&self, graph: &Graph, pass: Pass) -> impl Iterator<Item = BestPath> {
        (self.history.len()..).zip(&self.live).flat_map(move |(index, path)| {
            graph.vertices[path.state].ends.iter().filter_map(move |&(penalty, events)| {
                Some(BestPath {
                    penalty: pass.admit(path.penalty.and(penalty))?,
                    last: LastStep { previous: index, events },
                    ..*path
                })
            })
        })
    }
}

impl AutomatonEngine {
    /// The engine for `start`, if that rule is regular.
    pub fn new(grammar: &Lowered, start: RuleId) -> Result<Self, Refusal> {
        let (Expression { mut alphabet, events, positions, .. }, position) =
            super::position(grammar, start)?;
        let reduced = position.factor(&position.greatest_blocks(&mut alphabet), &mut alphabet);
        let labels = positions.into_iter().map(|position| position.1).collect();
        Ok(Self {
            algebra: grammar.flat.algebra,
            position,
            reduced,
            alphabet,
            events,
            labels,
            run: Run::default(),
        })
    }

    /// Runs the position automaton and keeps the history. A failure says what was expected.
    fn trace(&mut self, query: &mut Query<'_>, pass: Pass) -> Result<BestPath, Failure> {
        self.run.all(&self.position, &self.alphabet, query, pass, true).map_err(|mut failure| {
            if failure.kind == ErrorKind::NoMatch {
                let (symbol, free) =
                    (query.symbols.at(failure.offset).0, Pass::by_level(Penalty::UNBOUNDED));
                let atom = self.alphabet.atom(symbol);
                self.run.read(&self.position, free, |symbols| self.alphabet.holds(symbols, atom));
                failure.over_bound = !self.run.next.is_empty()
                    || symbol == END && self.run.ends(&self.position, free).next().is_some();
                self.run.read(&self.position, pass, |_| true);
                let labels = self.run.next.iter().map(|path| self.labels[path.state.index() - 1]);
                let end = self.run.ends(&self.position, pass).next().map(|_| Expected::End);
                failure.expected.extend(labels.map(Expected::Label).chain(end));
            }
            failure
        })
    }

    /// The derivation along the path `best`.
    fn replay(&self, best: BestPath, query: &mut Query<'_>) -> Result<Derivation, ErrorKind> {
        let earlier =
            |step: &LastStep| (step.previous > 0).then(|| self.run.history[step.previous]);
        let steps: Vec<_> = std::iter::successors(Some(best.last), earlier).collect();
        let mut output = Output::wanted();
        // Where the current alternative of each open rule starts, and how many tails came before.
        let (mut open, mut tails, mut pending) = (Vec::new(), Vec::new(), Vec::new());
        for &LastStep { events, .. } in steps.iter().rev() {
            pending.extend(Some(events).filter(|&events| events != Events::NONE));
            while let Some(events) = pending.pop() {
                query.meter.spend(1)?;
                query.meter.hold(output.bytes())?;
                match (self.events.event(events), open.last_mut()) {
                    (Event::Both(first, second), _) => pending.extend([second, first]),
                    (Event::Open, _) => open.push((output.place(), tails.len())),
                    (Event::Reduce(mark), Some((from, _))) => output.close(mark, *from),
                    (Event::Tail(mark), Some((from, _))) => {
                        tails.extend(mark.map(|mark| (mark, *from)));
                        *from = output.place();
                    }
                    (Event::Close, Some(&mut (_, outer))) => {
                        tails
                            .drain(outer..)
                            .rev()
                            .for_each(|(mark, from)| output.close(mark, from));
                        open.pop();
                    }
                    _ => unreachable!("a regular rule has no calls, and is opened first"),
                }
            }
            output.offset = query.symbols.at(output.offset).1;
        }
        Ok(output.finish())
    }
}

impl Engine for AutomatonEngine {
    fn score(&mut self, query: &mut Query<'_>) -> Result<Found<()>, Failure> {
        let pass = Pass::by_level(query.bound);
        Ok(Found::exact(
            self.run.all(&self.reduced, &self.alphabet, query, pass, false)?.penalty,
            (),
        ))
    }

    fn derive(&mut self, query: &mut Query<'_>) -> Result<Found<Derivation>, Failure> {
        let (algebra, bound) = (self.algebra, query.bound);
        let found = |last: BestPath| Found::exact(last.penalty, last);
        let Found { penalty, derivation: last, .. } = best_derivation(
            &mut (&mut *self, &mut *query),
            algebra,
            bound,
            |(this, query)| Ok(found(this.trace(query, Pass::by_level(bound))?).map(Some)),
            |(this, query), bound| this.trace(query, Pass::by_sum(bound)).map(found),
        )?;
        let derivation = self.replay(last, query);
        Ok(Found::exact(
            penalty,
            derivation.map_err(|kind| Failure::at(query.symbols.end(), kind))?,
        ))
    }
}
