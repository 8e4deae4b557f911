//! The functions of the direct path: plain recursive descent over bytes.
//!
//! In `A → a B C`, only `B` needs the stack. So there is a function for each rule that is called,
//! and within it a nonterminal is a `match` on the next byte.

use fuzzy_ir::RuleId;
use fuzzy_runtime::{InputKind, StateId};
use proc_macro2::{Ident, TokenStream};

use super::body::{Context, Writer};
use super::graph::Graph;
use super::names::{Names, Scope};
use super::{calls, defaults, literals, tails};
use crate::hash::Map;
use crate::plan::Machine;

/// The functions of a layout with more arms than this call their scans, and do not inline them.
const LARGE: usize = 600;

/// What a set of functions is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// They judge any input, and tell a log of their way.
    Recognition,
    /// They read input that is known to be correct, and report its steps to blocks.
    Blocks,
}

/// The functions of one machine, before they are written.
pub(super) struct Layout {
    graph: Graph,
    /// The entries of each function. The first function is that of the start.
    functions: Vec<Vec<StateId>>,
    /// How many `match` arms and literals they have.
    pub arms: usize,
}

impl Layout {
    pub fn new(mut graph: Graph, machine: &Machine, input: InputKind) -> Self {
        literals::join(&mut graph, input);
        let functions = calls::functions(&mut graph, machine);
        defaults::share(&mut graph);
        tails::merge(&mut graph);
        let states =
            functions.iter().flat_map(|entries| graph.reachable(entries, false).into_values());
        let arms = states.map(|state| graph.states[state].arms.len().max(1)).sum();
        Self { graph, functions, arms }
    }

    /// The rule that each function is named after.
    pub fn rules(&self, machine: &Machine) -> impl Iterator<Item = RuleId> {
        self.functions.iter().map(|entries| machine.goal(self.graph.states[entries[0]].original))
    }

    /// For each function, how deep calls can nest below it, if that is little.
    fn heights(&self) -> Vec<Option<usize>> {
        const MOST: usize = 2;
        let callees = |entries: &Vec<StateId>| {
            let states = self.graph.reachable(entries, false).into_values();
            Vec::from_iter(states.into_iter().flat_map(|state| self.graph.states[state].callees()))
        };
        let callees = Vec::from_iter(self.functions.iter().map(callees));
        let mut heights = Map::<StateId, usize>::default();
        for height in 0..=MOST {
            for (entries, callees) in self.functions.iter().zip(&callees).skip(1) {
                if callees.iter().all(|callee| heights.get(callee).is_some_and(|&own| own < height))
                {
                    entries.iter().for_each(|&entry| _ = heights.entry(entry).or_insert(height));
                }
            }
        }
        self.functions.iter().map(|entries| heights.get(&entries[0]).copied()).collect()
    }

    /// Whether the functions may go on on tables: for deep nesting, or for a second guess.
    pub fn walks_tables(&self, machine: &Machine) -> bool {
        machine.lookahead.as_ref().is_some_and(|lookahead| lookahead.guesses)
            || self.heights()[1..].contains(&None)
    }

    /// The name of the start's function, and all the functions.
    pub fn write(
        &self,
        machine: &Machine,
        purpose: Purpose,
        names: &mut Names<'_>,
    ) -> (Ident, TokenStream) {
        let mut scope = Scope::default();
        let mut stems: Vec<_> = self.rules(machine).map(|rule| names.stem(rule)).collect();
        // The start's function reads the whole input. A rule that is also called keeps its name.
        if stems[1..].contains(&stems[0]) {
            stems[0].insert_str(0, "whole_");
        }
        let functions: Vec<_> = stems.iter().map(|stem| scope.name(stem)).collect();
        let mut callees = Map::default();
        for ((name, entries), height) in
            functions.iter().zip(&self.functions).zip(self.heights()).skip(1)
        {
            for (case, &entry) in entries.iter().enumerate() {
                let case = (entries.len() > 1).then_some(case);
                callees.insert(entry, super::body::Callee { name, case, height });
            }
        }
        let is_large = self.arms > LARGE;
        let context = Context { machine, graph: &self.graph, purpose, is_large, callees: &callees };
        let write = |(name, entries): (_, &Vec<StateId>)| {
            Writer::new(context, names, entries).function(name, entries)
        };
        (functions[0].clone(), functions.iter().zip(&self.functions).map(write).collect())
    }
}
