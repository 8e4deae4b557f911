//! The functions of the general path: one for each nonterminal, which makes its rules' moves.

use fuzzy_runtime::{Action, narrow};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::names::Names;
use super::pattern;
use crate::plan::{Machine, Transition};

/// Beyond this many moves, functions cost a build more than they gain, and the tables serve.
const MOST_MOVES: usize = 1500;

/// The name of each nonterminal's function, and their definitions.
pub(super) fn functions(machine: &Machine, names: &mut Names<'_>) -> (Vec<Ident>, TokenStream) {
    let mut alphabet = machine.form.alphabet.clone();
    let (mut functions, mut items) = (Vec::new(), TokenStream::new());
    let (mut first, mut size) = (0, 0);
    let mut bodies = Vec::new();
    for subset in &machine.states {
        let reads: Vec<_> = (first..)
            .zip(&subset.moves)
            .filter(|(_, transition)| transition.action != Action::End)
            .collect();
        first += narrow(subset.moves.len());
        let regions = alphabet.regions(reads.iter().map(|(_, transition)| transition.class));
        size += regions.iter().map(|region| region.1.len()).sum::<usize>();
        if size > MOST_MOVES {
            return (functions, items);
        }
        bodies.push((reads, regions));
    }
    for (state, (reads, regions)) in machine.states.ids().zip(bodies) {
        let arms = regions.into_iter().map(|(class, indices)| {
            let classes = pattern(&alphabet.atoms(class));
            let moves = indices
                .iter()
                .enumerate()
                .map(|(place, &index)| take(reads[index], place == 0, names));
            quote!(#classes => #(#moves)&&*,)
        });
        let arms: TokenStream = arms.collect();
        let name = names.function(machine.origin(state));
        items.extend(quote! {
            fn #name(search: &mut Search, class: u32) -> bool {
                match class { #arms _ => false }
            }
        });
        functions.push(name);
    }
    (functions, items)
}

fn take(
    (number, transition): (u32, &Transition),
    usual: bool,
    names: &mut Names<'_>,
) -> TokenStream {
    let number = Literal::u32_unsuffixed(number);
    let rule = if usual { quote!(USUAL) } else { quote!(#number) };
    let targets = transition.action.targets().map(|target| Literal::u32_unsuffixed(target.0));
    let method =
        if matches!(transition.action, Action::Call(..)) { quote!(call) } else { quote!(jump) };
    let weight = names.penalty(transition.penalty);
    quote!(search.#method(#rule, #(#targets,)* &#weight))
}
