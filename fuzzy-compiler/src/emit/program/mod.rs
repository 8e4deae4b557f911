//! Emits the program of each `pub` rule: functions for the states of its plan, and its tables.
//!
//! [`programs`] makes each plan. For the direct path, `states` minimizes the machine and groups its
//! states into functions, `flow` turns their jumps into loops, and `body` writes them, all under
//! `direct`. `valued` prepares a second set of such functions, which also run the user's blocks.
//! `general` writes the functions of the general path, and `data` writes the tables.

mod body;
mod data;
mod direct;
mod flow;
mod general;
mod names;
mod states;
mod valued;

use fuzzy_runtime::InputKind;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use crate::alphabet::AtomId;
use crate::lowered::Lowered;
use crate::plan::{Path, Plan, Tabled};
use direct::Functions;
use names::Names;
use states::Graph;

/// The items of a private module. They define `PROGRAM_0`, `DIRECT_0` and `DIRECT_IS_WHOLE_0` for
/// the first entry, and so on. An entry that is `typed` also gets `RUNS_BLOCKS_0` and
/// `run_blocks_0`.
///
/// `krate` is a path to the `fuzzy-grammar` crate that holds in that module. The module must allow
/// the lints that generated code cannot heed, and import nothing.
pub fn programs(grammar: &Lowered, typed: &[bool], krate: &TokenStream) -> TokenStream {
    let mut names = Names::new(grammar);
    let mut items = TokenStream::new();
    for (index, entry) in grammar.entries.iter().enumerate() {
        let plan = Plan::new(grammar, entry.rule);
        items.extend(direct_path(grammar, &plan, index, &mut names));
        items.extend(program(grammar, &plan, index, &mut names));
        items.extend(typed[index].then(|| run_blocks(grammar, &plan, index, &mut names)));
    }
    let (constants, shared) = (names.constants(), data::shared(grammar));
    quote! {
        use #krate::__private::program::*;
        #constants
        #items
        #shared
    }
}

/// The functions of the entry's direct path, if it has one, and the constants that name it.
fn direct_path(grammar: &Lowered, plan: &Plan, index: usize, names: &mut Names<'_>) -> TokenStream {
    let [option, direct, is_whole] =
        ["DIRECT", "DIRECT_PATH", "DIRECT_IS_WHOLE"].map(|name| format_ident!("{name}_{index}"));
    let machine =
        plan.machines().0.map(|first| &first.machine).filter(|machine| machine.deterministic);
    let functions = machine.and_then(|machine| {
        direct::functions(machine, grammar.input, &Graph::plain(machine), false, names)
    });
    let functions = functions.and_then(|found| Some((found.machine.tables(grammar)?, found)));
    let whole = functions.is_some() && plan.path() == Path::Direct && reads_input_itself(grammar);
    let algebra = format_ident!("{}", format!("{:?}", grammar.flat.algebra));
    let items = functions.map(|(form, Functions { start, items, .. })| {
        let form = data::move_tables(&form);
        quote! {
            #items
            static #direct: DirectPath = DirectPath { start: #start, algebra: Algebra::#algebra, tables: #form };
        }
    });
    let value = optional(items.as_ref().map(|_| quote!(&#direct)));
    quote! {
        #items
        pub(super) const #option: Option<&DirectPath> = #value;
        pub(super) const #is_whole: bool = #whole;
    }
}

/// Whether the engines read the input as it is, and not a copy with a symbol for each word.
fn reads_input_itself(grammar: &Lowered) -> bool {
    matches!(grammar.input, InputKind::Str | InputKind::Bytes)
}

fn program(grammar: &Lowered, plan: &Plan, index: usize, names: &mut Names<'_>) -> TokenStream {
    let tables = |form: &Tabled| data::greibach_tables(&form.tables);
    let (correct, mut functions) =
        (optional(plan.correct.as_ref().map(tables)), TokenStream::new());
    let mut steps = |form: Option<&Tabled>| {
        let form = form.filter(|form| !form.machine.deterministic);
        let (steps, items) =
            form.map(|form| general::functions(&form.machine, names)).unwrap_or_default();
        functions.extend(items);
        quote!(&[#(#steps),*])
    };
    let chart = plan.chart.as_deref().map(Literal::byte_string);
    let chart =
        chart.map(|bytes| quote!(DenseChart { bytes: Cow::Borrowed(#bytes), make: dense_chart }));
    let chart = optional(chart);
    let paths = match &plan.whole {
        Some(form) if form.machine.deterministic => {
            let whole = tables(form);
            quote!(Paths::Direct(#whole))
        }
        Some(form) => {
            let (whole, steps) = (tables(form), steps(Some(form)));
            quote!(Paths::General { correct: #correct, whole: #whole, steps: #steps, fallback: Fallback::new(#chart) })
        }
        None => {
            let steps = steps(plan.correct.as_ref());
            quote!(Paths::Search { correct: #correct, steps: #steps, fallback: Fallback::new(#chart) })
        }
    };
    let (name, start, rewrites) =
        (format_ident!("PROGRAM_{index}"), plan.start.0, grammar.has_free_fixes());
    let [algebra, input] = [format!("{:?}", grammar.flat.algebra), format!("{:?}", grammar.input)]
        .map(|name| format_ident!("{name}"));
    quote! {
        #functions
        pub(super) static #name: Program = Program {
            algebra: Algebra::#algebra,
            input: InputKind::#input,
            marks: Cow::Borrowed(MARKS),
            labels: Cow::Borrowed(LABELS),
            vocabulary: Cow::Borrowed(VOCABULARY),
            flat: Cow::Borrowed(FLAT),
            start: RuleId(#start),
            rewrites: #rewrites,
            paths: #paths,
        };
    }
}

/// The functions that run a typed rule's blocks while they read a correct input, if it has them.
fn run_blocks(grammar: &Lowered, plan: &Plan, index: usize, names: &mut Names<'_>) -> TokenStream {
    let (has, read) = (format_ident!("RUNS_BLOCKS_{index}"), format_ident!("run_blocks_{index}"));
    let machine = plan
        .machines()
        .0
        .map(|first| &first.machine)
        .filter(|machine| machine.deterministic && reads_input_itself(grammar));
    let written = machine.and_then(|machine| {
        direct::functions(
            machine,
            grammar.input,
            &valued::graph(machine, &grammar.marks)?,
            true,
            names,
        )
    });
    let (call, items) = written
        .map(|Functions { start, items, .. }| (quote!(#start(run, input, 0);), items))
        .unzip();
    let exists = call.is_some();
    quote! {
        #items
        pub(super) const #has: bool = #exists;
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub(super) fn #read<F: FnMut(Step)>(run: &mut Blocks<'_, F>, input: &[u8]) { #call }
    }
}

fn optional(value: Option<impl quote::ToTokens>) -> TokenStream {
    value.map_or_else(|| quote!(None), |value| quote!(Some(#value)))
}

/// A pattern for the numbers of these sorted atoms, with runs as ranges.
fn pattern(atoms: &[AtomId]) -> TokenStream {
    let runs = atoms.chunk_by(|a, b| a.0 + 1 == b.0).map(|run| {
        let (first, last) =
            (Literal::u32_unsuffixed(run[0].0), Literal::u32_unsuffixed(run[run.len() - 1].0));
        if run.len() == 1 { quote!(#first) } else { quote!(#first..=#last) }
    });
    quote!(#(#runs)|*)
}
