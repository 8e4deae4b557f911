//! Writes one function of the direct path. Each state becomes a scan over its loop and a `match` on
//! the next symbol, within the loops and labelled blocks that [`flow`](super::flow) has arranged.

use fuzzy_ir::MarkId;
use fuzzy_runtime::{Action, IdVec, InputKind, Penalty, StateId};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};

use super::flow::{Flow, Jump, Unit};
use super::names::Names;
use super::pattern;
use super::states::{ADVANCE, Arm, CodeState, Effect, EffectsId, reachable};
use crate::alphabet::{Alphabet, SetId};
use crate::hash::{Interner, Map};
use crate::plan::Machine;

/// How deep labelled blocks may nest. A function that needs more is written with one switch.
const DEEPEST: usize = 100;

#[derive(Clone, Copy)]
pub(super) struct Callees<'a> {
    pub functions: &'a [Ident],
    /// The function of each callee and, if that function has several entries, which one it is.
    pub entries: &'a Map<StateId, (usize, Option<usize>)>,
}

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub input: InputKind,
    pub machine: &'a Machine,
    pub alphabet: &'a Alphabet,
    pub states: &'a IdVec<StateId, CodeState>,
    pub effects: &'a Interner<Vec<Effect>, EffectsId>,
    pub valued: bool,
    pub callees: Callees<'a>,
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
    /// The headers of the loops that are being written.
    loops: Vec<usize>,
    depth: usize,
    too_deep: bool,
}

impl<'a, 'names> Writer<'a, 'names> {
    pub fn new(context: Context<'a>, names: &'a mut Names<'names>, entries: &[StateId]) -> Self {
        let mut nodes = reachable(context.states, entries);
        let mut jumps: Vec<Vec<Jump>> = Vec::new();
        for state in nodes.values().to_vec() {
            let arms = context.states[state].arms.iter();
            let nexts = arms.filter_map(|arm| {
                Some((arm.action.targets().next_back()?, arm.penalty != Penalty::NONE))
            });
            jumps.push(nexts.map(|(next, rare)| Jump::new(nodes.intern(next), rare)).collect());
        }
        jumps.push((0..entries.len()).map(|to| Jump::new(to, false)).collect());
        let (nodes, flow) = (nodes.into_values(), Flow { jumps });
        Self {
            context,
            names,
            nodes,
            flow,
            inlined: Map::default(),
            loops: Vec::new(),
            depth: 0,
            too_deep: false,
        }
    }

    pub fn function(mut self, name: &Ident, entries: &[StateId]) -> TokenStream {
        let entry = self.nodes.len();
        let plain = self.flow.jumps.clone();
        let units = self.flow.arrange(entry, false);
        let mut body = self.sequence(units);
        if std::mem::take(&mut self.too_deep) {
            (self.flow.jumps, self.inlined) = (plain, Map::default());
            let units = self.flow.arrange(entry, true);
            body = self.sequence(units);
        }
        let switches = (entry + 1..self.flow.jumps.len()).map(|switch| self.variable(switch));
        let numbers = entries.iter().map(|entry| Literal::u32_unsuffixed(entry.0));
        let (parameter, state) = match entries {
            [_] => (quote!(), quote!(#(#numbers)*)),
            _ => (quote!(, entry: usize), quote!([#(#numbers),*][entry])),
        };
        let calls = self
            .nodes
            .iter()
            .flat_map(|&state| &self.context.states[state].arms)
            .any(|arm| matches!(arm.action, Action::Call(..)));
        let (start, counts) = (*name == self.context.callees.functions[0], !self.context.valued);
        let guard = (counts && calls && !start)
            .then(|| quote!(if run.is_deep(depth) { return run.on_heap(#state, at); }));
        let depth = (counts && !start).then(|| quote!(, depth: u32));
        let first = (counts && start && calls).then(|| quote!(let depth = 0;));
        let (generics, run) = match self.context.valued {
            true => (quote!(<F: FnMut(Step)>), quote!(Blocks<'_, F>)),
            false => (quote!(), quote!(Direct<'_>)),
        };
        let inline = match start {
            // The value stacks can stay in registers only if this is inlined into their owner.
            true if self.context.valued => {
                quote!(#[cfg_attr(not(debug_assertions), inline(always))])
            }
            false if calls => quote!(),
            _ => quote!(#[inline]),
        };
        quote! {
            #inline
            fn #name #generics(run: &mut #run, input: &[u8], mut at: usize #depth #parameter) -> usize {
                #first
                #guard
                #(let mut #switches = 0_usize;)*
                #body
            }
        }
    }

    fn variable(&self, switch: usize) -> Ident {
        if switch == self.nodes.len() {
            format_ident!("entry")
        } else {
            format_ident!("way{}", switch - self.nodes.len())
        }
    }

    fn label(&self, node: usize, suffix: &str) -> TokenStream {
        let stem = self.nodes.get(node).map_or("way".to_owned(), |&state| {
            self.names.stem(self.context.machine.origin(self.context.states[state].original))
        });
        let tick = proc_macro2::Punct::new('\'', proc_macro2::Spacing::Joint);
        let name = Ident::new(&format!("{stem}_{node}{suffix}"), Span::call_site());
        quote!(#tick #name)
    }

    /// Units in order, each after a block that the jumps to it break out of.
    fn sequence(&mut self, units: Vec<Unit>) -> TokenStream {
        let mut arrivals: Map<usize, usize> = Map::default();
        for unit in &units {
            for jump in unit
                .nodes()
                .into_iter()
                .flat_map(|node| &self.flow.jumps[node])
                .filter(|jump| jump.to != unit.head())
            {
                *arrivals.entry(jump.to).or_default() += 1;
            }
        }
        let mut placed = Vec::new();
        for unit in units {
            match arrivals.get(&unit.head()) {
                Some(1) if !placed.is_empty() => _ = self.inlined.insert(unit.head(), unit),
                _ => placed.push(unit),
            }
        }
        self.depth += placed.len();
        let mut code = TokenStream::new();
        for unit in placed {
            let label = self.label(unit.head(), "");
            let next = self.unit(unit);
            code = if code.is_empty() { next } else { quote!(#label: { #code } #next) };
            self.depth -= 1;
        }
        code
    }

    /// A unit, and those that can only follow it, which then need no nesting.
    fn unit(&mut self, mut unit: Unit) -> TokenStream {
        self.too_deep |= self.depth > DEEPEST;
        let mut code = TokenStream::new();
        while !self.too_deep {
            let head = unit.head();
            let (text, onward) = match unit {
                Unit::Node(node) if node < self.nodes.len() => self.state(node),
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

    /// A nonterminal. The jump of its first rule is left to follow the `match`.
    fn state(&mut self, node: usize) -> (TokenStream, Option<Jump>) {
        let Context { input, machine, alphabet, states, .. } = self.context;
        let state = &states[self.nodes[node]];
        let bytes = |class: SetId| machine.bytes(input, |atom| alphabet.holds(class, atom));
        let beyond_ascii = |class: SetId| {
            input != InputKind::Bytes
                && alphabet
                    .class(class)
                    .ranges()
                    .iter()
                    .any(|range| range.1 >= 128 && range.0 < 0x11_0000)
        };
        // A class that has only some of the characters beyond ASCII is not told by one byte.
        let partly = |class: SetId| {
            beyond_ascii(class) && bytes(class).last().is_none_or(|range| range.1 < 128)
        };
        let by_class = partly(state.run) || state.arms.iter().any(|arm| partly(arm.class));

        // A scan that takes every byte beyond ASCII also takes the rest of a character.
        let scans_on = |arm: &Arm| {
            let run = arm.action.targets().next().map(|next| bytes(states[next].run));
            arm.effects == ADVANCE
                && matches!(arm.action, Action::Jump(_))
                && run.is_some_and(|run| run.last().is_some_and(|range| range.1 == 255))
        };

        let mut jumps = self.flow.jumps[node].clone().into_iter();
        let (mut arms, mut onward) = (Vec::new(), None);
        for arm in &state.arms {
            let mut code = self.perform(
                arm,
                if by_class {
                    quote!(at = next;)
                } else if beyond_ascii(arm.class) && !scans_on(arm) {
                    quote!(at = Direct::past(input, at);)
                } else {
                    quote!(at += 1;)
                },
            );
            match (arm.action != Action::End).then(|| jumps.next()).flatten() {
                Some(jump) if onward.is_none() => onward = Some(jump),
                Some(jump) => code.extend(self.jump(&jump)),
                None => {}
            }
            let symbols = if by_class {
                pattern(&alphabet.atoms(arm.class))
            } else {
                byte_pattern(&bytes(arm.class), alphabet.holds(arm.class, alphabet.end()))
            };
            arms.push((symbols, code));
        }
        // Input that is known to be correct fits one rule, so the first needs no test.
        let rest = match self.context.valued && !arms.is_empty() {
            true => arms.remove(0).1,
            false => quote!(return FAILED),
        };
        let arms = arms.into_iter().map(|(symbols, code)| quote!(#symbols => { #code }));
        let arms = quote!(#(#arms)* _ => { #rest });
        let scan = self.scan(bytes(state.run));
        let code = if !by_class {
            quote!(#scan match input.get(at) { #arms })
        } else if partly(state.run) {
            let run = pattern(&alphabet.atoms(state.run));
            quote! {
                let (class, next) = loop {
                    #scan
                    match run.class(at) { (#run, next) => at = next, other => break other }
                };
                match class { #arms }
            }
        } else {
            quote!(#scan let (class, next) = run.class(at); match class { #arms })
        };
        (code, onward)
    }

    fn scan(&mut self, bytes: Vec<(u8, u8)>) -> Option<TokenStream> {
        // Runs of a large class, such as the text of a string, tend to be long.
        let long =
            bytes.iter().map(|range| usize::from(range.1 - range.0) + 1).sum::<usize>() > 100;
        let method = if long { quote!(skip) } else { quote!(skip_few) };
        let scan = (!bytes.is_empty()).then(|| self.names.scan(bytes))?;
        Some(quote!(at = #scan.#method(input, at);))
    }

    /// All that a rule does before its jump.
    fn perform(&mut self, arm: &Arm, advance: TokenStream) -> TokenStream {
        let pay = (arm.penalty != Penalty::NONE)
            .then(|| self.names.penalty(arm.penalty))
            .map(|weight| quote!(if run.exceeds_bound_with(&#weight) { return FAILED; }));
        let all = self.context.effects;
        let tails =
            all.values().iter().flatten().any(|effect| matches!(effect, Effect::Tail(Some(_))));
        let effects = all[arm.effects].iter().map(|effect| match effect {
            Effect::Advance => advance.clone(),
            Effect::Open => quote!(run.open(at);),
            Effect::Reduce(MarkId(mark)) => quote!(run.reduce(#mark, at);),
            Effect::Tail(Some(MarkId(mark))) => quote!(run.tail(#mark, at);),
            Effect::Tail(None) => quote!(run.restart(at);),
            Effect::Close if tails => quote!(run.close_tails(at);),
            Effect::Close => quote!(run.close();),
        });
        let steps = quote!(#pay #(#effects)*);
        match arm.action {
            Action::End => quote!(#steps return at;),
            Action::Jump(_) => steps,
            Action::Call(callee, _) => {
                let (function, case) = self.context.callees.entries[&callee];
                let (function, case) = (
                    &self.context.callees.functions[function],
                    case.map(Literal::usize_unsuffixed).into_iter(),
                );
                let depth = (!self.context.valued).then(|| quote!(, depth + 1));
                quote!(#steps at = #function(run, input, at #depth #(, #case)*); if at == FAILED { return FAILED; })
            }
        }
    }
}

pub(super) fn byte_range((first, last): (u8, u8)) -> TokenStream {
    let (low, high) = (Literal::byte_character(first), Literal::byte_character(last));
    if first == last { quote!(#low) } else { quote!(#low..=#high) }
}

/// A pattern for the next byte, if there is one.
fn byte_pattern(bytes: &[(u8, u8)], end: bool) -> TokenStream {
    let ranges = bytes.iter().copied().map(byte_range);
    let some = (!bytes.is_empty()).then(|| quote!(Some(#(#ranges)|*)));
    let options = some.into_iter().chain(end.then(|| quote!(None)));
    quote!(#(#options)|*)
}
