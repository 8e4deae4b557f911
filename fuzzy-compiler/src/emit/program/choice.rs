//! Decides which parts of a rule get generated functions, and says why the others do not.

use fuzzy_ir::{Alternative, RuleId};
use fuzzy_runtime::{InputKind, Weight};

use super::direct::Layout;
use super::graph::{Graph, NoFunctions};
use super::{ends, general, valued};
use crate::lowered::Lowered;
use crate::plan::{Path, Plan, Tabled};

/// The direct path takes too long to compile with more arms than this.
const MOST_ARMS: usize = 12_000;
/// The same for the functions that run blocks, each arm of which may have blocks inlined into it.
const MOST_ARMS_WITH_BLOCKS: usize = 500;
/// With more moves than this, the general path's functions cost a build more than they gain.
const MOST_MOVES: usize = 1500;

/// What the macros generate for a rule. Each field is `None` if the rule does not take that path.
#[derive(Clone, Debug)]
pub struct Generated {
    /// The rules after which the functions of the direct path are named.
    pub direct: Option<Result<Vec<RuleId>, NoFunctions>>,
    /// Whether blocks run while the direct path reads a correct input, and not from its derivation.
    pub blocks: Option<Result<(), NoFunctions>>,
    /// Whether the general path has a function for each state.
    pub general: Option<Result<(), NoFunctions>>,
}

impl Generated {
    /// What a rule with this plan gets.
    pub fn new(grammar: &Lowered, plan: &Plan) -> Self {
        let typed = grammar.entries.iter().any(|entry| entry.rule == plan.start && entry.is_typed);
        let rules = |form: &Tabled| Ok(direct(grammar, form)?.rules(&form.machine).collect());
        Self {
            direct: plan.direct().map(rules),
            blocks: plan.direct().filter(|_| typed).map(|form| blocks(grammar, form).map(drop)),
            general: general_form(plan).map(general),
        }
    }
}

pub(super) fn direct(
    grammar: &Lowered,
    Tabled { machine, .. }: &Tabled,
) -> Result<Layout, NoFunctions> {
    let mut graph = Graph::logging(machine);
    ends::widen(&mut graph, machine);
    within(Layout::new(graph, machine, grammar.input), MOST_ARMS)
}

pub(super) fn blocks(
    grammar: &Lowered,
    Tabled { machine, .. }: &Tabled,
) -> Result<Layout, NoFunctions> {
    if !reads_input_itself(grammar) {
        return Err(NoFunctions::NotText);
    }
    if grammar.skips() && has_empty_text(grammar) {
        return Err(NoFunctions::InDoubt);
    }
    let mut graph = valued::graph(machine, grammar, MOST_ARMS_WITH_BLOCKS)?;
    valued::forget_starts(&mut graph, &grammar.texts);
    within(Layout::new(graph, machine, grammar.input), MOST_ARMS_WITH_BLOCKS)
}

/// Whether a block may read a text that is empty. Only a derivation shows where such a text stands.
fn has_empty_text(grammar: &Lowered) -> bool {
    let may_vanish = |found: &Alternative| found.weight == Weight::ONE && !found.reads();
    let nullable = grammar.flat.productive(may_vanish);
    let alternatives = grammar.flat.rules.iter().flat_map(|rule| &rule.alternatives);
    let mut texts =
        alternatives.filter(|found| found.mark.is_some_and(|mark| grammar.texts.contains(&mark)));
    texts.any(|found| may_vanish(found) && found.rules().all(|rule| nullable[rule]))
}

fn within(layout: Layout, most: usize) -> Result<Layout, NoFunctions> {
    if layout.arms <= most { Ok(layout) } else { Err(NoFunctions::TooLarge(most)) }
}

/// The form on which the general path judges input, and does not only explain failures.
pub(super) fn general_form(plan: &Plan) -> Option<&Tabled> {
    plan.narrow_whole().filter(|_| plan.path() != Path::Direct)
}

pub(super) fn general(form: &Tabled) -> Result<(), NoFunctions> {
    let fits = general::size(&form.machine, MOST_MOVES) <= MOST_MOVES;
    if fits { Ok(()) } else { Err(NoFunctions::TooLarge(MOST_MOVES)) }
}

/// Whether the engines read the input as it is, and not a copy with a symbol for each word.
pub(super) fn reads_input_itself(grammar: &Lowered) -> bool {
    matches!(grammar.input, InputKind::Str | InputKind::Bytes)
}
