//! Writes one state: a scan over its loop, and a `match` on the next symbol.

use fuzzy_ir::MarkId;
use fuzzy_runtime::{Action, END, InputKind, Penalty};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::super::direct::Purpose;
use super::super::flow::Jump;
use super::super::graph::{ADVANCE, Arm, CodeState, Effect, Role, Way};
use super::super::{byte_range, pattern};
use super::{Callee, Writer};
use crate::alphabet::SetId;

/// The jumps of a state that are still to be written, and the one that follows its `match`.
struct Jumps {
    rest: std::vec::IntoIter<Jump>,
    onward: Option<Jump>,
}

impl Writer<'_, '_> {
    /// The code of a state. Its first jump is left to follow that code.
    pub(super) fn state(&mut self, node: usize) -> (TokenStream, Option<Jump>) {
        let (state, alphabet) = (
            &self.context.graph.states[self.nodes[self.flow.original(node)]],
            &self.context.graph.alphabet,
        );
        let mut rest = self.flow.jumps[node].clone().into_iter();
        let mut jumps = Jumps { onward: state.default.and_then(|_| rest.next()), rest };
        // A class that has only some of the characters beyond ASCII is not told by one byte.
        let by_class = state.arms.iter().any(|arm| self.is_partly_wide(arm.class));
        let mut arms = Vec::new();
        for arm in &state.arms {
            let symbols = match by_class {
                true => pattern(&alphabet.atoms(arm.class)),
                false => {
                    byte_pattern(&self.bytes(arm.class), alphabet.holds(arm.class, alphabet.end()))
                }
            };
            arms.push((symbols, self.arm(arm, by_class, &mut jumps)));
        }
        let is_known_to_fit = matches!(state.role, Role::Entry | Role::Tail)
            || self.context.purpose == Purpose::Blocks;
        let rest = match state.default {
            Some(_) => self.literal(&state.literal),
            None if is_known_to_fit && !arms.is_empty() => arms.remove(0).1,
            None => match self.widest_arm(state) {
                Some(index) => arms.remove(index).1,
                None => self.failure(),
            },
        };
        let head = self.head(state);
        let class = by_class.then(|| quote!(let (class, next) = run.class(at);));
        let next = if by_class { quote!(class) } else { quote!(input.get(at)) };
        let (symbols, codes): (Vec<_>, Vec<_>) = arms.into_iter().unzip();
        let code = match symbols.is_empty() {
            true => quote!(#head #class #rest),
            false => quote!(#head #class match #next { #(#symbols => { #codes })* _ => { #rest } }),
        };
        (code, jumps.onward)
    }

    /// The arm with the most ranges, if the arms leave no symbol to fail on.
    fn widest_arm(&self, state: &CodeState) -> Option<usize> {
        let alphabet = &self.context.graph.alphabet;
        let classes = || state.arms.iter().map(|arm| arm.class);
        let covered: usize =
            classes().chain([state.run]).map(|class| alphabet.atoms(class).len()).sum();
        let widths = classes().map(|class| alphabet.class(class).ranges().len()).enumerate();
        widths
            .max_by_key(|&(_, ranges)| ranges)
            .filter(|_| covered == alphabet.count())
            .map(|arm| arm.0)
    }

    /// The scan of a state, and its note.
    fn head(&mut self, state: &CodeState) -> TokenStream {
        let number = Literal::u32_unsuffixed(state.original.0);
        let enter = quote!(state = run.enter(#number, at););
        let (keep, enter) = match state.role {
            _ if self.context.purpose == Purpose::Blocks => (None, None),
            Role::Nonterminal => {
                (state.keeps_run.then(|| quote!(run.keep_loop(#number, at);)), Some(enter))
            }
            // The state that has fallen through stays the current one, unless there is a run.
            Role::Shared if state.run != SetId::EMPTY => {
                (Some(quote!(let start = at;)), Some(quote!(if at != start { #enter })))
            }
            Role::Shared | Role::Entry | Role::Tail => (None, None),
        };
        let bytes = self.bytes(state.run);
        // Runs of a large class, such as the text of a string or a name, vary in length.
        let long = bytes.iter().map(|range| usize::from(range.1 - range.0) + 1).sum::<usize>() > 40;
        let scan = (!bytes.is_empty()).then(|| {
            let function = self.context.is_large.then(|| self.names.scan_function(bytes.clone()));
            let scan = self.names.scan(bytes);
            match (function, long) {
                (None, true) => quote!(at = #scan.skip(input, at);),
                (None, false) => quote!(at = #scan.skip_few(input, at);),
                (Some(function), true) => quote!(at = #function(input, at);),
                (Some(function), false) => quote!(at = #scan.skip_few_or(input, at, #function);),
            }
        });
        if !self.is_partly_wide(state.run) {
            return quote!(#keep #scan #enter);
        }
        let run = pattern(&self.context.graph.alphabet.atoms(state.run));
        quote!(#keep loop { #scan match run.class(at) { (#run, next) => at = next, _ => break } } #enter)
    }

    fn literal(&self, bytes: &[u8]) -> TokenStream {
        let (literal, length) =
            (Literal::byte_string(bytes), Literal::usize_unsuffixed(bytes.len()));
        let (locate, fail) =
            (self.may_retry().then(|| quote!(at = run.mismatch(#literal, at);)), self.failure());
        match self.context.purpose {
            _ if bytes.is_empty() => quote!(),
            Purpose::Blocks => quote!(at += #length;),
            Purpose::Recognition => {
                quote!(if !input[at..].starts_with(#literal) { #locate #fail } at += #length;)
            }
        }
    }

    fn failure(&self) -> TokenStream {
        match self.context.purpose == Purpose::Recognition && self.may_retry() {
            true => quote!(break 'failed;),
            false => quote!(return failed();),
        }
    }

    fn arm(&mut self, arm: &Arm, by_class: bool, jumps: &mut Jumps) -> TokenStream {
        let mut ways = Vec::new();
        for way in &arm.choice.ways {
            let advance = match by_class {
                true => quote!(at = next;),
                false if self.is_wide(arm.class) && !self.scans_on(way) => {
                    quote!(at = past(input, at);)
                }
                false => quote!(at += 1;),
            };
            let mut code = self.perform(way, &advance);
            match (way.action != Action::End).then(|| jumps.rest.next()).flatten() {
                Some(jump) if jumps.onward.is_none() => jumps.onward = Some(jump),
                Some(jump) => code.extend(self.jump(&jump)),
                None => {}
            }
            ways.push((Literal::u32_unsuffixed(way.rank), code));
        }
        let Some((_, last)) = ways.pop() else { return self.failure() };
        let Some(prediction) = arm.choice.prediction else { return last };
        let start = Literal::u32_unsuffixed(prediction.start);
        let rank = match self.context.purpose {
            Purpose::Blocks if ways.is_empty() => return last,
            Purpose::Blocks => quote!(run.predict(#start, at)),
            _ if prediction.guesses => quote!(run.guess(&mut guess, &mut state, #start, at)),
            _ => quote!(run.predict(&mut state, #start, at)),
        };
        let (ranks, codes): (Vec<_>, Vec<_>) = ways.into_iter().unzip();
        match ranks.is_empty() {
            true => quote!(#rank; #last),
            false => quote!(match #rank { #(#ranks => { #codes })* _ => { #last } }),
        }
    }

    /// All that a rule does before its jump.
    fn perform(&mut self, way: &Way, advance: &TokenStream) -> TokenStream {
        let (graph, fail) = (self.context.graph, self.failure());
        let weight = (way.penalty != Penalty::NONE).then(|| self.names.penalty(way.penalty));
        let pay = weight.map(|weight| quote!(if run.refuses(&#weight) { #fail }));
        let has_tails = || {
            let mut all = graph.effects.values().iter().flatten();
            all.any(|effect| matches!(effect, Effect::Tail(Some(_)) | Effect::Last(_)))
        };
        let effects = graph.effects[way.effects].iter().map(|effect| match effect {
            Effect::Advance => advance.clone(),
            Effect::Keep => quote!(run.keep(state, at);),
            Effect::Call => quote!(run.call(state, at);),
            Effect::OpenFlat => quote!(run.begin(at);),
            Effect::CloseFlat => quote!(run.finish();),
            Effect::Open => quote!(run.open(at);),
            Effect::Reduce(MarkId(mark)) => quote!(run.reduce(#mark, at);),
            Effect::ReduceTrimmed(MarkId(mark)) => quote!(run.reduce(#mark, run.trimmed(at));),
            Effect::Skip => quote!(run.skip(at);),
            Effect::Tail(Some(MarkId(mark))) => quote!(run.tail(#mark, at);),
            Effect::Tail(None) => quote!(run.restart(at);),
            Effect::Last(MarkId(mark)) => quote!(run.last(#mark, at);),
            Effect::Close if has_tails() => quote!(run.close_tails(at);),
            Effect::Close => quote!(run.close();),
        });
        let steps = quote!(#pay #(#effects)*);
        let (callee, next) = match way.action {
            Action::End => return quote!(#steps return at;),
            Action::Jump(_) => return steps,
            Action::Call(callee, next) => (callee, next),
        };
        let Callee { name, case, height } = self.context.callees[&callee];
        let case = case.map(Literal::usize_unsuffixed).map(|case| quote!(, #case));
        if self.context.purpose == Purpose::Blocks {
            return quote!(#steps at = #name(run, input, at #case););
        }
        let (nesting, next) =
            (height.is_none().then(|| quote!(, depth + 1, state)), Literal::u32_unsuffixed(next.0));
        quote! {
            #steps
            at = #name(run, input, at #nesting #case);
            if at == FAILED { #fail }
            run.resume(#next, at);
        }
    }

    /// Whether `way` leads to a scan that takes every byte beyond ASCII, and so the rest of a character.
    fn scans_on(&self, way: &Way) -> bool {
        let Action::Jump(next) = way.action else { return false };
        let next = &self.context.graph.states[next];
        way.effects == ADVANCE
            && !next.keeps_run
            && self.bytes(next.run).last().is_some_and(|range| range.1 == 255)
    }

    fn bytes(&self, class: SetId) -> Vec<(u8, u8)> {
        let alphabet = &self.context.graph.alphabet;
        self.context.machine.bytes(self.names.input(), |atom| alphabet.holds(class, atom))
    }

    /// Whether `class` has a character beyond ASCII.
    fn is_wide(&self, class: SetId) -> bool {
        let alphabet = &self.context.graph.alphabet;
        let mut wide = alphabet.ranges().iter().rev().take_while(|range| range.first >= 128);
        self.names.input() != InputKind::Bytes
            && wide.any(|range| range.first < END && alphabet.holds(class, range.atom))
    }

    /// Whether it has some of those, but not all.
    fn is_partly_wide(&self, class: SetId) -> bool {
        self.is_wide(class) && self.bytes(class).last().is_none_or(|range| range.1 < 128)
    }
}

/// A pattern for the next byte, if there is one.
fn byte_pattern(bytes: &[(u8, u8)], end: bool) -> TokenStream {
    let ranges = bytes.iter().copied().map(byte_range);
    let some = (!bytes.is_empty()).then(|| quote!(Some(#(#ranges)|*)));
    let options = some.into_iter().chain(end.then(|| quote!(None)));
    quote!(#(#options)|*)
}
