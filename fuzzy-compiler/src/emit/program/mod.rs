//! The Rust for a grammar's programs: functions for the nonterminals, and the data beside them.

mod body;
mod data;
mod direct;
mod flow;
mod general;
mod names;
mod states;
mod valued;

use fuzzy_runtime::__private::{InputKind, Second};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use crate::lowered::Lowered;
use crate::plan::{Path, Plan};
use direct::Functions;
use names::Names;
use states::Graph;

/// The items of a private module that define `PROGRAM_0`, `SHORTCUT_0` and `SETTLES_0` for the
/// first entry, and so on; and `READS_0` and `read0` if it is `typed`.
///
/// `krate` is a path to the `fuzzy-grammar` crate that holds in that module. The module must allow
/// the lints that generated code cannot heed, and import nothing.
pub fn programs(grammar: &Lowered, typed: &[bool], krate: &TokenStream) -> TokenStream {
    let mut names = Names::new(grammar);
    let mut items = TokenStream::new();
    for (index, entry) in grammar.entries.iter().enumerate() {
        let plan = Plan::new(grammar, entry.rule);
        items.extend(shortcut(grammar, &plan, index, &mut names));
        items.extend(program(grammar, &plan, index, &mut names));
        items.extend(typed[index].then(|| reader(grammar, &plan, index, &mut names)));
    }
    let (constants, shared) = (names.constants(), data::shared(grammar));
    quote! {
        use #krate::__private::generated::*;
        #constants
        #items
        #shared
    }
}

/// The direct path, if the entry has one.
fn shortcut(grammar: &Lowered, plan: &Plan, index: usize, names: &mut Names<'_>) -> TokenStream {
    let [shortcut, direct, settles] =
        ["SHORTCUT", "DIRECT", "SETTLES"].map(|name| format_ident!("{name}_{index}"));
    let machine =
        plan.machines().0.map(|first| &first.machine).filter(|machine| machine.deterministic);
    let functions = machine.and_then(|machine| {
        direct::functions(machine, grammar.input, &Graph::plain(machine), false, names)
    });
    let functions = functions.and_then(|found| Some((found.machine.tables(grammar)?, found)));
    let whole = functions.is_some() && plan.path() == Path::Direct && is_spelled(grammar);
    let algebra = format_ident!("{}", format!("{:?}", grammar.flat.algebra));
    let items = functions.map(|(form, Functions { start, items, .. })| {
        let form = data::form(&form);
        quote! {
            #items
            static #direct: Shortcut = Shortcut { start: #start, algebra: Algebra::#algebra, form: #form };
        }
    });
    let value = optional(items.as_ref().map(|_| quote!(&#direct)));
    quote! {
        #items
        pub(super) const #shortcut: Option<&Shortcut> = #value;
        pub(super) const #settles: bool = #whole;
    }
}

/// Whether the engines read the input as it is, and not a copy with a symbol for each word.
fn is_spelled(grammar: &Lowered) -> bool {
    matches!(grammar.input, InputKind::Str | InputKind::Bytes)
}

fn program(grammar: &Lowered, plan: &Plan, index: usize, names: &mut Names<'_>) -> TokenStream {
    let program = plan.program(grammar);
    let mut functions = TokenStream::new();
    let second = match (&program.second, plan.machines().1) {
        (Second::General(form, _), Some(second)) => {
            let (steps, items) = general::functions(&second.machine, names);
            functions.extend(items);
            let form = data::form(form);
            quote!(Second::General(#form, &[#(#steps),*]))
        }
        (Second::Engine(_), _) => quote!(Second::Engine(earley)),
        _ => quote!(Second::Nothing),
    };
    let chart = plan.chart.as_deref().map(Literal::byte_string);
    let chart = optional(
        chart.map(|bytes| quote!(DenseChart { bytes: Cow::Borrowed(#bytes), make: dense_chart })),
    );
    let first = optional(program.first.as_ref().map(data::form));
    let (name, start, rewrites) =
        (format_ident!("PROGRAM_{index}"), plan.start.0, program.rewrites);
    let [algebra, input] = [format!("{:?}", program.algebra), format!("{:?}", program.input)]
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
            first: #first,
            second: #second,
            chart: #chart,
        };
    }
}

/// The functions that run a typed rule's blocks while they read a correct input, if it has them.
fn reader(grammar: &Lowered, plan: &Plan, index: usize, names: &mut Names<'_>) -> TokenStream {
    let (has, read) = (format_ident!("READS_{index}"), format_ident!("read{index}"));
    let machine = plan
        .machines()
        .0
        .map(|first| &first.machine)
        .filter(|machine| machine.deterministic && is_spelled(grammar));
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

/// A pattern for these sorted numbers, with runs as ranges.
fn pattern(numbers: &[u32]) -> TokenStream {
    let runs = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| {
        let (first, last) =
            (Literal::u32_unsuffixed(run[0]), Literal::u32_unsuffixed(run[run.len() - 1]));
        if run.len() == 1 { quote!(#first) } else { quote!(#first..=#last) }
    });
    quote!(#(#runs)|*)
}
