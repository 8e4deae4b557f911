//! The LL(1) table, which is built from FIRST and FOLLOW, and the steps of its predictive parser.

use fuzzy_compiler::lowered::Lowered;
use fuzzy_ir::{Alternative, Class, Flat, FlatRule, Item, MarkId, RuleId};
use fuzzy_runtime::{END, IdVec, Weight};

use super::driver::{Machine, Move, Parser};
use super::row::{Row, sample};
use super::sets::{ProductionId, Sets};
use crate::pass::{Output, Place};
use crate::useful::START;
use crate::{Grid, Refusal};

/// The LL(1) parser, which finds the leftmost derivation from the top down.
pub type Ll1 = Parser<Predictions>;

/// For each rule and next symbol, the production to use.
#[derive(Clone, Debug)]
pub struct Predictions {
    sets: Sets,
    rows: IdVec<RuleId, Row<ProductionId>>,
}

/// An entry of the parser's stack, which is something that remains to be done.
#[derive(Clone, Copy, Debug)]
pub enum Frame {
    /// Derives the start rule.
    Start,
    /// Matches the item at this position of a production.
    Item(ProductionId, usize),
    /// Ends the span of a mark that started at this place.
    Close(MarkId, Place),
}

impl Predictions {
    fn expand(
        &self,
        rule: RuleId,
        symbol: u32,
        stack: &mut Vec<Frame>,
        output: &Output,
    ) -> Move<'_> {
        let Some(index) = self.rows[rule].get(symbol) else { return Move::Reject };
        let production = &self.sets.productions[index];
        let mark = production.mark.filter(|_| output.is_wanted());
        stack.extend(mark.map(|mark| Frame::Close(mark, output.place())));
        stack.extend((0..production.items.len()).rev().map(|place| Frame::Item(index, place)));
        Move::Apply(index)
    }
}

impl Machine for Predictions {
    type Frame = Frame;
    const VERBS: [&str; 2] = ["match", "expand"];

    fn new(grammar: &Lowered, start: RuleId) -> Result<Self, Refusal> {
        let sets = Sets::new(grammar, start, remove_left_recursion);
        let mut rows = IdVec::new();
        for (rule, follow) in sets.follow().entries() {
            let productions: Vec<_> = sets.productions_of(rule).collect();
            let predict =
                |&id: &ProductionId| sets.first_of(&sets.productions[id].items).before(follow);
            let predicted: Vec<_> = productions.iter().map(predict).collect();
            let mut entries = Vec::new();
            for (symbols, choices) in Class::partition(&predicted) {
                if let [one, other, ..] = choices[..] {
                    return Err(Refusal(format!(
                        "`{}` is not LL(1): before {}, both `{}` and `{}` apply{}",
                        sets.flat[START].name,
                        sets.notation.example(&symbols),
                        sets.production(productions[one]),
                        sets.production(productions[other]),
                        sets.origin(rule),
                    )));
                }
                entries.push((symbols, productions[choices[0]]));
            }
            rows.push(Row::new(&entries));
        }
        Ok(Self { sets, rows })
    }

    fn sets(&self) -> &Sets {
        &self.sets
    }

    fn cells(&self) -> usize {
        self.rows.len().saturating_mul(self.sets.columns.len())
    }

    fn table(&self) -> Grid {
        let mut grid = Grid::new(["rule".into()].into_iter().chain(self.sets.headings()));
        for (name, row) in self.sets.names.iter().zip(&self.rows) {
            let entries = self.sets.columns.iter().map(|column| row.get(sample(column)));
            let cells =
                entries.map(|entry| entry.map_or(String::new(), |id| id.number().to_string()));
            grid.rows.push([name.clone()].into_iter().chain(cells).collect());
        }
        grid
    }

    fn bottom(&self) -> Frame {
        Frame::Start
    }

    fn step(&self, stack: &mut Vec<Frame>, symbol: u32, output: &mut Output) -> Move<'_> {
        let item = loop {
            match stack.pop() {
                None => return if symbol == END { Move::Accept } else { Move::Reject },
                Some(Frame::Start) => break &Item::Rule(START),
                Some(Frame::Item(index, place)) => {
                    break &self.sets.productions[index].items[place];
                }
                Some(Frame::Close(mark, from)) => output.close(mark, from),
            }
        };
        match item {
            Item::Rule(rule) => self.expand(*rule, symbol, stack, output),
            Item::Symbol(class, _) | Item::Ahead(class)
                if !self.sets.flat[*class].contains(symbol) =>
            {
                Move::Reject
            }
            Item::Symbol(_, label) => Move::Read(std::slice::from_ref(label)),
            Item::Ahead(_) => Move::Look,
        }
    }

    fn show(&self, frame: &Frame) -> String {
        match *frame {
            Frame::Start => self.sets.names[START].clone(),
            Frame::Item(index, place) => {
                self.sets.items(&self.sets.productions[index].items[place..=place])
            }
            Frame::Close(..) => String::new(),
        }
    }
}

/// Removes the left recursion of repetitions. Each `r = a | r b` becomes `r = a t` with
/// `t = () | b t`, or just `t` if `a` is empty.
///
/// The alternatives of a repetition have no marks, so derivations stay as they were.
fn remove_left_recursion(flat: &mut Flat) {
    let plain = |items| Alternative::new(Weight::ONE, None, items);
    for id in flat.rules.ids() {
        let (own, fresh) = (Item::Rule(id), Item::Rule(flat.rules.next_id()));
        let rule = &mut flat.rules[id];
        let bodies = rule.alternatives.iter().map(|alternative| &alternative.items[..]);
        let (again, once): (Vec<_>, Vec<_>) = bodies.partition(|items| items.first() == Some(&own));
        let is_plain = |a: &Alternative| a.mark.is_none() && a.weight == Weight::ONE;
        if !rule.helper || again.is_empty() || !rule.alternatives.iter().all(is_plain) {
            continue;
        }
        let tail = if once == [[]] { own } else { fresh };
        let then_tail = |items: &[Item]| plain([items, &[tail]].concat());
        let repeats = again.iter().map(|items| then_tail(&items[1..]));
        let alternatives = [plain(Vec::new())].into_iter().chain(repeats).collect();
        if tail == own {
            rule.alternatives = alternatives;
        } else {
            rule.alternatives = once.into_iter().map(then_tail).collect();
            let name = rule.name.clone();
            flat.rules.push(FlatRule { name, helper: true, alternatives });
        }
    }
}
