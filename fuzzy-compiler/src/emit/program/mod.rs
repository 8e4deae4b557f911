//! The Rust for a grammar's programs: functions for the nonterminals, and the data beside them.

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
use crate::plan::Plan;
use names::Names;
use states::Graph;

/// The items of a private module that define `PROGRAM_0`, `PROGRAM_1`…, one for each entry,
/// and `READS_0` and `read0`… for those that are `typed`.
///
/// `krate` is a path to the `fuzzy-grammar` crate that holds in that module. The module must allow
/// the lints that generated code cannot heed, and import nothing.
pub fn programs(grammar: &Lowered, typed: &[bool], krate: &TokenStream) -> TokenStream {
    let mut names = Names::new(grammar);
    let mut items = TokenStream::new();
    for (index, entry) in grammar.entries.iter().enumerate() {
        let plan = Plan::new(grammar, entry.rule);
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

fn program(grammar: &Lowered, plan: &Plan, index: usize, names: &mut Names<'_>) -> TokenStream {
    let program = plan.program(grammar);
    let (first, second) = plan.machines();
    let mut functions = TokenStream::new();
    let direct = first
        .filter(|machine| machine.deterministic)
        .and_then(|machine| {
            direct::functions(machine, grammar.input, &Graph::plain(machine), false, names)
        })
        .map(|(start, items)| {
            functions.extend(items);
            start
        });
    let second = match (&program.second, second) {
        (Second::General(form, _), Some(machine)) => {
            let (steps, items) = general::functions(machine, names);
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
    let (first, direct) = (optional(program.first.as_ref().map(data::form)), optional(direct));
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
            direct: #direct,
            second: #second,
            chart: #chart,
        };
    }
}

/// The functions that run a typed rule's blocks while they read a correct input, if it has them.
fn reader(grammar: &Lowered, plan: &Plan, index: usize, names: &mut Names<'_>) -> TokenStream {
    let (has, read) = (format_ident!("READS_{index}"), format_ident!("read{index}"));
    let spelled = matches!(grammar.input, InputKind::Str | InputKind::Bytes);
    let machine = plan.machines().0.filter(|machine| machine.deterministic && spelled);
    let written = machine.and_then(|machine| {
        direct::functions(
            machine,
            grammar.input,
            &valued::graph(machine, &grammar.marks)?,
            true,
            names,
        )
    });
    let (call, items) =
        written.map(|(start, items)| (quote!(#start(run, input, 0);), items)).unzip();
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
