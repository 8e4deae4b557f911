//! Writes one function of the direct path: the loops and labelled blocks that
//! [`flow`](super::flow) has arranged, and within them each [`state`].

mod state;

use fuzzy_runtime::StateId;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};

use super::comments;
use super::direct::Purpose;
use super::flow::{Arrivals, Flow, Jump, Unit};
use super::graph::Graph;
use super::names::Names;
use crate::hash::Map;
use crate::plan::Machine;

/// How deep labelled blocks may nest. A function that needs more is written with one switch.
const DEEPEST: usize = 100;

/// How to call an entry.
#[derive(Clone, Copy)]
pub(super) struct Callee<'a> {
    pub name: &'a Ident,
    /// Which entry it is, if its function has several.
    pub case: Option<usize>,
    /// How deep calls nest below it, if that is little. Otherwise it watches the depth of the stack.
    pub height: Option<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub machine: &'a Machine,
    pub graph: &'a Graph,
    pub purpose: Purpose,
    /// Whether there is so much code that its size matters more than a nanosecond in a scan.
    pub is_large: bool,
    pub callees: &'a Map<StateId, Callee<'a>>,
}

/// Writes one function.
pub(super) struct Writer<'a, 'names> {
    context: Context<'a>,
    names: &'a mut Names<'names>,
    /// The state of each node of the flow. The next node is the function's entry.
    nodes: Vec<StateId>,
    flow: Flow,
    /// The units that only one jump leads to, which are written in its place.
    inlined: Map<usize, Unit>,
    /// For a unit, those that it dominates and that several jumps lead to. They follow it in order,
    /// each after a block that those jumps break out of.
    followers: Map<usize, Vec<Unit>>,
    /// The headers of the loops that are being written.
    loops: Vec<usize>,
    depth: usize,
    too_deep: bool,
}

impl<'a, 'names> Writer<'a, 'names> {
    pub fn new(context: Context<'a>, names: &'a mut Names<'names>, entries: &[StateId]) -> Self {
        let mut nodes = context.graph.reachable(entries, false);
        let mut jumps: Vec<Vec<Jump>> = Vec::new();
        for state in nodes.values().to_vec() {
            let nexts = context.graph.states[state].nexts();
            jumps.push(nexts.map(|(next, rare)| Jump::new(nodes.intern(next), rare)).collect());
        }
        jumps.push((0..entries.len()).map(|to| Jump::new(to, false)).collect());
        let nodes = nodes.into_values();
        let sizes = nodes.iter().map(|&state| 1 + context.graph.states[state].arms.len());
        let flow = Flow::new(jumps, sizes.collect());
        Self {
            context,
            names,
            nodes,
            flow,
            inlined: Map::default(),
            followers: Map::default(),
            loops: Vec::new(),
            depth: 0,
            too_deep: false,
        }
    }

    pub fn function(mut self, name: &Ident, entries: &[StateId]) -> TokenStream {
        let entry = self.nodes.len();
        let plain = self.flow.clone();
        let units = self.flow.arrange(entry, false);
        let mut body = self.sequence(units);
        if std::mem::take(&mut self.too_deep) {
            (self.flow, self.inlined, self.followers) = (plain, Map::default(), Map::default());
            let units = self.flow.arrange(entry, true);
            body = self.sequence(units);
        }
        let switches =
            (entry + 1..self.flow.jumps.len()).filter(|&node| self.flow.original(node) == node);
        let switches = switches.map(|switch| self.variable(switch));
        let body = quote!(#(let mut #switches = 0_usize;)* #body);
        let Context { graph, callees, .. } = self.context;
        let docs = comments::rules(self.context, self.names, &self.nodes);
        let case = (entries.len() > 1).then(|| quote!(, entry: usize));
        let is_start = !callees.contains_key(&entries[0]);
        let visibility = is_start.then(|| quote!(pub(super)));
        if self.context.purpose == Purpose::Blocks {
            // The value stacks can stay in registers only if this is inlined into their owner.
            let is_leaf = callees.get(&entries[0]).is_some_and(|callee| callee.height == Some(0));
            let inline = (is_start || is_leaf)
                .then(|| quote!(#[cfg_attr(not(debug_assertions), inline(always))]));
            return quote! {
                #docs
                #inline
                #visibility fn #name<F: FnMut(Step)>(run: &mut Blocks<'_, F>, input: &[u8], mut at: usize #case) -> usize {
                    #body
                }
            };
        }
        let (nesting, guard) = match callees.get(&entries[0]) {
            None => (None, Some(quote!(let depth = 0;))),
            Some(Callee { height: Some(_), .. }) => (None, None),
            Some(_) => (
                Some(quote!(, depth: u32, caller: Site)),
                Some(quote!(if run.is_deep(depth) {
                    return run.on_heap(caller, at);
                })),
            ),
        };
        let mut arms = self.nodes.iter().flat_map(|&state| &graph.states[state].arms);
        let guesses = arms.any(|arm| arm.choice.prediction.is_some_and(|found| found.guesses));
        let body = match self.may_retry() {
            true if guesses => {
                quote!(let mut guess = None; 'failed: { #body } run.retry(guess, at))
            }
            true => quote!('failed: { #body } run.retry(None, at)),
            false => body,
        };
        let inline = (nesting.is_none() && !self.context.is_large).then(|| quote!(#[inline]));
        quote! {
            #docs
            #inline
            #visibility fn #name(run: &mut Direct<'_, impl Log>, input: &[u8], mut at: usize #nesting #case) -> usize {
                #guard
                let mut state = Site(0);
                #body
            }
        }
    }

    /// Whether a failure may lead back to a guess, in this function or in a caller.
    fn may_retry(&self) -> bool {
        self.context.machine.lookahead.as_ref().is_some_and(|lookahead| lookahead.guesses)
    }

    fn variable(&self, switch: usize) -> Ident {
        if switch == self.nodes.len() {
            format_ident!("entry")
        } else {
            format_ident!("way{}", switch - self.nodes.len())
        }
    }

    fn label(&self, node: usize, suffix: &str) -> TokenStream {
        let original = self.flow.original(node);
        let mut stem = match self.nodes.get(original) {
            Some(&state) => comments::state_name(self.context, self.names, state),
            None => format!("way{}", node - self.nodes.len()),
        };
        if original != node {
            stem += &format!("_copy{}", node - self.nodes.len());
        }
        let tick = proc_macro2::Punct::new('\'', proc_macro2::Spacing::Joint);
        let name = Ident::new(&format!("{stem}{suffix}"), Span::call_site());
        quote!(#tick #name)
    }

    /// Units that only jump forward. Each is written within the scope of its dominator, which
    /// keeps the nesting shallow.
    fn sequence(&mut self, units: Vec<Unit>) -> TokenStream {
        let heads = Vec::from_iter(units.iter().map(Unit::head));
        let dominators = self.flow.dominators(&units);
        let mut units = units.into_iter().zip(dominators);
        let Some((first, _)) = units.next() else { return TokenStream::new() };
        for (unit, Arrivals { count, dominator }) in units {
            match count {
                1 => _ = self.inlined.insert(unit.head(), unit),
                _ => self.followers.entry(heads[dominator]).or_default().push(unit),
            }
        }
        self.unit(first)
    }

    /// A unit, and all that it dominates.
    fn unit(&mut self, mut unit: Unit) -> TokenStream {
        self.too_deep |= self.depth > DEEPEST;
        let mut code = TokenStream::new();
        while !self.too_deep {
            let head = unit.head();
            if let Some(followers) = self.followers.remove(&head) {
                let mut blocks = TokenStream::new();
                self.depth += followers.len();
                for follower in followers {
                    let label = self.label(follower.head(), "");
                    let inner = self.unit(std::mem::replace(&mut unit, follower));
                    blocks = quote!(#label: { #blocks #inner });
                    self.depth -= 1;
                }
                code.extend(blocks);
                continue;
            }
            let (text, onward) = match unit {
                Unit::Node(node) if self.flow.original(node) < self.nodes.len() => self.state(node),
                Unit::Node(switch) => self.switch(switch),
                Unit::Loop(units) => {
                    self.loops.push(head);
                    let (label, body) = (self.label(head, "_again"), self.sequence(units));
                    self.loops.pop();
                    (quote!(#label: loop { #body }), None)
                }
            };
            code.extend(text);
            match onward.and_then(|jump| self.leave(&jump, &mut code)) {
                Some(next) => unit = next,
                None => break,
            }
        }
        code
    }

    /// Writes a jump, unless its target is to be written in its place; then it gives that.
    fn leave(&mut self, jump: &Jump, code: &mut TokenStream) -> Option<Unit> {
        for &(switch, case) in &jump.sets {
            let (variable, case) = (self.variable(switch), Literal::usize_unsuffixed(case));
            code.extend(quote!(#variable = #case;));
        }
        let inlined = self.inlined.remove(&jump.to);
        if inlined.is_none() {
            let again = self.loops.contains(&jump.to);
            let label = self.label(jump.to, if again { "_again" } else { "" });
            code.extend(if again { quote!(continue #label;) } else { quote!(break #label;) });
        }
        inlined
    }

    /// A jump within an arm.
    fn jump(&mut self, jump: &Jump) -> TokenStream {
        let mut code = TokenStream::new();
        if let Some(unit) = self.leave(jump, &mut code) {
            self.depth += 2;
            code.extend(self.unit(unit));
            self.depth -= 2;
        }
        code
    }

    fn switch(&mut self, switch: usize) -> (TokenStream, Option<Jump>) {
        let (jumps, variable) = (self.flow.jumps[switch].clone(), self.variable(switch));
        if let [only] = &jumps[..] {
            return (TokenStream::new(), Some(only.clone()));
        }
        let cases = jumps.iter().enumerate().skip(1).map(|(case, jump)| {
            let (case, code) = (Literal::usize_unsuffixed(case), self.jump(jump));
            quote!(#case => { #code })
        });
        (quote!(match #variable { #(#cases)* _ => {} }), Some(jumps[0].clone()))
    }
}
