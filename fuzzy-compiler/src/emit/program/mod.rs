//! Emits the program of each `pub` rule: functions for the states of its plan, and its tables.
//!
//! | Module | Job |
//! |---|---|
//! | `choice` | Decides which paths get functions. |
//! | `graph`, `valued` | Make the states of the direct path: with notes for a log, or with what blocks need. |
//! | `ends`, `literals`, `calls`, `defaults`, `tails` | Shorten those states, and group them into functions. |
//! | `direct`, `flow`, `body`, `comments` | Turn their jumps into loops, and write them. |
//! | `general` | Writes the functions of the general path. |
//! | `tables`, `compact`, `pack` | Write the tables, and make them small. |
//! | `data`, `names`, `weights` | Write the other data, and the constants. |

mod body;
mod calls;
mod choice;
mod comments;
mod compact;
mod data;
mod defaults;
mod direct;
mod ends;
mod flow;
mod general;
mod graph;
mod literals;
mod names;
mod pack;
mod tables;
mod tails;
mod valued;
mod weights;

use fuzzy_ir::FixPart;
use fuzzy_runtime::{InputKind, Penalty};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

pub use self::choice::Generated;
use self::direct::{Layout, Purpose};
pub use self::graph::NoFunctions;
use self::names::{Names, Scope};
use crate::alphabet::AtomId;
use crate::flatten::values::Values;
use crate::lowered::Lowered;
use crate::plan::{Path, Plan, Tabled};

/// The items of a private module, and the name of the submodule of each entry. That defines
/// `PROGRAM` and the constants of the `Rule` trait, and `run_blocks` if the entry has a value.
///
/// `krate` is a path to the `fuzzy-grammar` crate that holds in the module. The module must allow
/// the lints that generated code cannot heed, and import nothing.
pub(super) fn programs(
    grammar: &Lowered,
    values: &Values,
    krate: &TokenStream,
) -> (TokenStream, Vec<Ident>) {
    let (mut names, mut scope) = (Names::new(grammar), Scope::default());
    let (mut items, mut modules) = (TokenStream::new(), Vec::new());
    for (entry, value) in grammar.entries.iter().zip(&values.of_entries) {
        let plan = Plan::new(grammar, entry.rule);
        let module = scope.name(&format!("{}_rule", names.stem(entry.rule)));
        let layout = plan.direct().and_then(|form| choice::direct(grammar, form).ok());
        let direct = direct_path(grammar, &plan, layout.as_ref(), &mut names);
        let blocks = value.map(|_| run_blocks(grammar, &plan, &mut names));
        let program = program(grammar, &plan, layout.is_some(), &mut names);
        items.extend(quote!(pub(super) mod #module { use super::*; #direct #blocks #program }));
        modules.push(module);
    }
    let (constants, shared) = (names.constants(), data::shared(grammar));
    (quote!(use #krate::__private::program::*; #items #constants #shared), modules)
}

/// The functions of the entry's direct path, if it has any, and the constants that name them.
fn direct_path(
    grammar: &Lowered,
    plan: &Plan,
    layout: Option<&Layout>,
    names: &mut Names<'_>,
) -> TokenStream {
    let layout = layout.zip(plan.direct());
    let written = layout
        .as_ref()
        .map(|(layout, form)| layout.write(&form.machine, Purpose::Recognition, names));
    let (start, functions) = written.map(|(start, items)| (quote!(direct::#start), items)).unzip();
    let algebra = format_ident!("{}", format!("{:?}", grammar.flat.algebra));
    let items = functions.zip(layout).map(|(functions, (layout, form))| {
        let own = match layout.walks_tables(&form.machine) {
            false => Some(compact::without_rows(&form.tables)),
            true => compact::without_backpointers(&form.tables),
        };
        let tables = tables::move_tables(own.as_ref().unwrap_or(&form.tables));
        quote! {
            mod direct { use super::*; #functions }
            static DIRECT_PATH: DirectPath = DirectPath { start: #start, algebra: Algebra::#algebra, tables: #tables };
        }
    });
    let direct = optional(items.as_ref().map(|_| quote!(&DIRECT_PATH)));
    let machine = layout.as_ref().map(|(_, form)| &form.machine);
    let mut moves =
        machine.iter().flat_map(|machine| &machine.states).flat_map(|state| &state.moves);
    let repairs = grammar.has_free_fixes() || moves.any(|found| found.penalty != Penalty::NONE);
    let (for_repairs, for_trees) =
        (optional(start.as_ref().filter(|_| repairs)), optional(start.as_ref()));
    let lookahead = machine.and_then(|machine| machine.lookahead.as_ref());
    let reads_plainly = choice::reads_input_itself(grammar);
    let is_whole = lookahead.is_some_and(|lookahead| !lookahead.is_unbounded)
        && plan.path() == Path::Direct
        && reads_plainly;
    quote! {
        #items
        pub const DIRECT: Option<&DirectPath> = #direct;
        pub const DIRECT_FOR_REPAIRS: Option<Start<MoveLog<false>>> = #for_repairs;
        pub const DIRECT_FOR_TREES: Option<Start<MoveLog<true>>> = #for_trees;
        pub const DIRECT_IS_WHOLE: bool = #is_whole;
        pub const READS_PLAINLY: bool = #reads_plainly;
    }
}

/// The functions that run a typed rule's blocks while they read a correct input, if it has them.
fn run_blocks(grammar: &Lowered, plan: &Plan, names: &mut Names<'_>) -> TokenStream {
    let written = plan.direct().and_then(|form| {
        Some(choice::blocks(grammar, form).ok()?.write(&form.machine, Purpose::Blocks, names))
    });
    let (call, items) = written
        .map(|(start, items)| {
            (quote!(blocks::#start(run, input, 0);), quote!(mod blocks { use super::*; #items }))
        })
        .unzip();
    let exists = call.is_some();
    quote! {
        #items
        pub const RUNS_BLOCKS: bool = #exists;
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn run_blocks<F: FnMut(Step)>(run: &mut Blocks<'_, F>, input: &[u8]) { #call }
    }
}

/// Whether nothing but a tree or a value needs a replay of the direct path.
fn only_trees_replay(grammar: &Lowered, plan: &Plan) -> bool {
    plan.narrow_whole().is_none() && !grammar.has_free_fixes()
}

/// `has_functions` says that the direct path has generated functions.
fn program(
    grammar: &Lowered,
    plan: &Plan,
    has_functions: bool,
    names: &mut Names<'_>,
) -> TokenStream {
    let tables = |form: &Tabled| tables::greibach_tables(&form.tables);
    let (mut correct, whole) = (plan.correct.as_ref().map(tables), plan.narrow_whole().map(tables));
    let (start, rewrites) = (plan.start.0, grammar.has_free_fixes());
    let for_trees = correct.take_if(|_| has_functions && only_trees_replay(grammar, plan));
    let (item, for_trees) = for_trees
        .map(|tables| (quote!(static TABLES: Stored<GreibachTables> = #tables;), quote!(&TABLES)))
        .unzip();
    let (correct, for_trees) = (optional(correct), optional(for_trees));
    let general = choice::general_form(plan).filter(|form| choice::general(form).is_ok());
    let functions = general.map(|form| general::functions(form, names));
    let steps = if functions.is_some() { quote!(general::STEPS) } else { quote!(&[]) };
    let functions = functions.map(|items| quote!(mod general { use super::*; #items }));
    let chart = plan.chart.as_deref().map(Literal::byte_string);
    let chart =
        chart.map(|bytes| quote!(DenseChart { bytes: Cow::Borrowed(#bytes), make: dense_chart }));
    let chart = optional(chart);
    let paths = match whole {
        Some(whole) if !plan.needs_search(grammar) => {
            quote!(Paths::Direct(WholeForm::new(#whole, &[])))
        }
        Some(whole) => {
            quote!(Paths::General { correct: #correct, whole: WholeForm::new(#whole, #steps), fallback: Fallback::new(#chart) })
        }
        None => quote!(Paths::Search { correct: #correct, fallback: Fallback::new(#chart) }),
    };
    let lookup = optional((grammar.input == InputKind::Words).then(|| quote!(vocabulary::symbol)));
    let mut parts = grammar.marks.iter().flat_map(|mark| mark.fix.as_deref().unwrap_or_default());
    let follow_case =
        optional(parts.any(|part| matches!(part, FixPart::Cased(..))).then(|| quote!(follow_case)));
    let (lexis, [marks, labels]) = (data::lexis(grammar), data::marks_and_labels(grammar));
    let decode =
        if grammar.edits.terminals.is_empty() { quote!(decode_strict) } else { quote!(decode) };
    let [algebra, input] = [format!("{:?}", grammar.flat.algebra), format!("{:?}", grammar.input)]
        .map(|name| format_ident!("{name}"));
    quote! {
        #functions
        #item
        pub const TABLES_FOR_TREES: Option<&Stored<GreibachTables>> = #for_trees;
        pub static PROGRAM: Program = Program {
            algebra: Algebra::#algebra,
            input: InputKind::#input,
            marks: #marks,
            labels: #labels,
            vocabulary: Cow::Borrowed(VOCABULARY),
            lookup: #lookup,
            follow_case: #follow_case,
            flat: Cow::Borrowed(FLAT),
            decode: Flat::#decode,
            lexis: #lexis,
            start: RuleId(#start),
            rewrites: #rewrites,
            paths: #paths,
        };
    }
}

fn byte_range((first, last): (u8, u8)) -> TokenStream {
    let (low, high) = (Literal::byte_character(first), Literal::byte_character(last));
    if first == last { quote!(#low) } else { quote!(#low..=#high) }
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
