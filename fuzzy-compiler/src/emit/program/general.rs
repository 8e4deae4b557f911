//! The functions of the general path: one for each nonterminal, which makes its rules' moves.

use fuzzy_runtime::Action;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::names::Names;
use super::pattern;
use crate::plan::{Machine, Tabled, Transition};

/// How many moves the functions of `machine` would make, counted once for each arm that has them.
pub(super) fn size(machine: &Machine, most: usize) -> usize {
    let (mut alphabet, mut size) = (machine.form.alphabet.clone(), 0);
    for subset in &machine.states {
        let reads = subset.moves.iter().filter(|transition| transition.action != Action::End);
        let regions = alphabet.regions(reads.map(|transition| transition.class));
        size += regions.iter().map(|region| region.1.len()).sum::<usize>();
        if size > most {
            break;
        }
    }
    size
}

/// The function of each nonterminal, and their list `STEPS`.
pub(super) fn functions(
    Tabled { machine, indices, .. }: &Tabled,
    names: &mut Names<'_>,
) -> TokenStream {
    let mut alphabet = machine.form.alphabet.clone();
    let (mut functions, mut items) = (Vec::new(), TokenStream::new());
    for (state, subset) in machine.states.entries() {
        let moves = indices[state].iter().copied().zip(&subset.moves);
        let reads: Vec<_> =
            moves.filter(|(_, transition)| transition.action != Action::End).collect();
        let regions = alphabet.regions(reads.iter().map(|(_, transition)| transition.class));
        let arms = regions.into_iter().map(|(class, indices)| {
            let classes = pattern(&alphabet.atoms(class));
            let moves = indices
                .iter()
                .enumerate()
                .map(|(place, &index)| take(reads[index], place == 0, names));
            quote!(#classes => #(#moves)&&*,)
        });
        let arms: TokenStream = arms.collect();
        let name = format_ident!("{}_{}", names.stem(machine.origin(state)), state.0);
        items.extend(quote! {
            fn #name(search: &mut Search, class: u32) -> bool {
                match class { #arms _ => false }
            }
        });
        functions.push(name);
    }
    quote!(pub(super) const STEPS: &[fn(&mut Search, u32) -> bool] = &[#(#functions),*]; #items)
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
