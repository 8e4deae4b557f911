//! A machine as the runtime's tables.

use fuzzy_ir::{Audience, Backpointer, GreibachTables, StateDetails};
use fuzzy_runtime::{
    Action, Cell, InputKind, Move, MoveTables, Penalty, Scan, StateId, StateRow, Weight,
};

use super::{Machine, Subset, Transition};
use crate::alphabet::SetId;
use crate::hash::{Interner, Map};
use crate::lowered::Lowered;

/// Lists of numbers, each stored once.
#[derive(Default)]
struct Lists {
    words: Vec<u32>,
    places: Map<Vec<u32>, u32>,
}

impl Lists {
    /// Where `list` starts, unless the lists have outgrown their table.
    fn place(&mut self, list: Vec<u32>) -> Option<u32> {
        let place = *self.places.entry(list).or_insert_with_key(|list| {
            self.words.extend_from_slice(list);
            (self.words.len() - list.len()) as u32
        });
        (self.words.len() < MoveTables::MOST_ENTRIES).then_some(place)
    }
}

struct Builder<'a> {
    machine: &'a Machine,
    input: InputKind,
    lists: Lists,
    cells: Vec<Cell>,
    atoms: Map<SetId, Vec<u32>>,
    /// The bytes of each scan, and the scan for each set of atoms.
    scans: Interner<Vec<(u8, u8)>>,
    scan_of: Map<Vec<u32>, u32>,
    breadth: usize,
    /// Which nonterminals of the form can finish without a mistake.
    faultless: Vec<bool>,
}

impl Machine {
    /// The tables, unless one would have more entries than the runtime can name. Moves are
    /// numbered through all states, in order.
    pub fn tables(&self, grammar: &Lowered) -> Option<GreibachTables> {
        let mut builder = Builder {
            machine: self,
            input: grammar.input,
            lists: Lists::default(),
            cells: Vec::new(),
            atoms: Map::default(),
            scans: Interner::new(),
            scan_of: Map::default(),
            breadth: 0,
            faultless: self.form.faultless(),
        };
        let transitions = || self.states.iter().flat_map(|subset| &subset.moves);
        let backs = transitions().map(|transition| transition.backs.len()).sum();
        let sizes = [self.states.len(), transitions().count(), backs, self.form.events.all().len()];
        if sizes.into_iter().any(|size| size >= MoveTables::MOST_ENTRIES) {
            return None;
        }
        let mut penalties = Interner::new();
        penalties.intern(Penalty::NONE);
        let (mut states, mut moves, mut backs) =
            (Vec::new(), Vec::new(), Vec::<Backpointer>::new());
        let mut details = Vec::new();
        for (number, subset) in (0..).zip(&self.states) {
            let (row, detail) = builder.state(number, subset, moves.len() as u32)?;
            states.push(row);
            details.push(detail);
            for transition in &subset.moves {
                let penalty = penalties.intern(transition.penalty);
                moves.push(Move {
                    action: transition.action.map(StateId),
                    skips: transition.skips,
                    plain: transition.is_plain(),
                    penalty,
                    backpointers: backs.len() as u32,
                });
                backs.extend_from_slice(&transition.backs);
            }
        }

        let ranges = self.form.alphabet.ranges();
        let narrow = ranges
            .iter()
            .flat_map(|&(first, last, atom)| (first..=last.min(255)).map(move |_| atom));
        let mut wide: Vec<_> =
            ranges.iter().filter(|range| range.1 >= 128).map(|range| (range.0, range.2)).collect();
        wide.dedup_by_key(|range| range.1);
        let mut weights: Vec<_> = grammar.marks.iter().map(|mark| mark.weight).collect();
        weights.sort_unstable();
        weights.dedup();
        weights.pop_if(|weight| *weight == Weight::ONE);
        let cost = |weight: Option<&Weight>| {
            weight.map_or(0, |&weight| grammar.flat.algebra.penalty(weight).sum)
        };
        let skips = moves.iter().filter(|rule| rule.skips);
        let least_skip = skips.map(|rule| penalties[rule.penalty].sum).min().unwrap_or(0);
        let automaton = MoveTables {
            classes: self.form.alphabet.count(),
            narrow: narrow.collect::<Vec<_>>()[..].into(),
            wide: wide[..].into(),
            states: states[..].into(),
            cells: builder.cells[..].into(),
            lists: builder.lists.words[..].into(),
            moves: moves[..].into(),
            penalties: penalties.values().into(),
            scans: builder.scans.values().iter().map(|ranges| Scan::new(ranges)).collect(),
        };
        Some(GreibachTables {
            automaton,
            deterministic: self.deterministic,
            breadth: builder.breadth as u32,
            least_skip,
            max_cost: cost(weights.first()),
            median_cost: cost(weights.get(weights.len().saturating_sub(1) / 2)),
            details: details[..].into(),
            backpointers: backs[..].into(),
            events: self.form.events.all().into(),
        })
    }

    /// The bytes that are whole symbols of these atoms. Bytes beyond ASCII count if every such
    /// character does, since a run of them then ends between characters.
    pub fn bytes(&self, input: InputKind, holds: impl Fn(u32) -> bool) -> Vec<(u8, u8)> {
        let ranges = self.form.alphabet.ranges();
        let (narrow, wide) = ranges[..ranges.len() - 1].split_at(match input {
            InputKind::Bytes => ranges.len() - 1,
            _ => ranges.partition_point(|range| range.0 < 128),
        });
        let mut bytes: Vec<_> = narrow
            .iter()
            .filter(|range| holds(range.2))
            .map(|range| (range.0 as u8, range.1 as u8))
            .collect();
        if !wide.is_empty() && wide.iter().all(|range| holds(range.2)) {
            bytes.push((128, 255));
        }
        bytes.dedup_by(|next, kept| {
            let touches = next.0 - 1 == kept.1;
            kept.1 = if touches { next.1 } else { kept.1 };
            touches
        });
        bytes
    }
}

impl Transition {
    fn is_plain(&self) -> bool {
        let silent = |back: &Backpointer| {
            back.before.audience().min(back.after.audience()) > Audience::Always
        };
        matches!((self.action, &self.backs[..]), (Action::Jump(_), [back]) if back.member == 0 && silent(back))
    }
}

impl Builder<'_> {
    /// Adds the cells of a state whose first move has the number `first`.
    fn state(
        &mut self,
        number: u32,
        subset: &Subset,
        first: u32,
    ) -> Option<(StateRow, StateDetails)> {
        let alphabet = &self.machine.form.alphabet;
        // For each atom: the numbers of ends, of reads and of skips, and then those.
        let mut rows: Vec<Vec<u32>> = vec![Vec::new(); alphabet.count() as usize];
        let kind = |t: &Transition| if t.skips { 2 } else { usize::from(t.action != Action::End) };
        for wanted in 0..3 {
            for (rule, transition) in
                (first..).zip(&subset.moves).filter(|(_, t)| kind(t) == wanted)
            {
                let class = transition.class;
                for &atom in &*self.atoms.entry(class).or_insert_with(|| alphabet.atoms(class)) {
                    let row = &mut rows[atom as usize];
                    if row.is_empty() {
                        row.extend_from_slice(&[0; 3]);
                    }
                    row[wanted] += 1;
                    row.push(rule);
                }
            }
        }
        let (mut loops, mut lone_loops, mut need) = (Vec::new(), Vec::new(), Audience::Never);
        let mut last = (Vec::new(), Cell(0));
        for (atom, row) in (0..).zip(rows) {
            if row != last.0 {
                last = (
                    row.clone(),
                    self.cell(
                        number,
                        row,
                        |rule| &subset.moves[(rule - first) as usize],
                        &mut need,
                    )?,
                );
            }
            self.cells.push(last.1);
            if last.1.0 & Cell::LOOPS != 0 {
                loops.push(atom);
                lone_loops.extend((last.1.0 & Cell::LONE != 0).then_some(atom));
            }
        }
        let (scan, lone_scan) = (self.scan(loops), self.scan(lone_loops));
        let (members, expects) = (subset.members.len() as u32, self.expects(subset)?);
        Some((
            StateRow { scan, lone_scan, plain: need > Audience::Always },
            StateDetails { members, loop_audience: need, expects },
        ))
    }

    /// The cell for `row`. If it loops, lowers `need` to the first for what happens there.
    fn cell<'t>(
        &mut self,
        state: u32,
        row: Vec<u32>,
        rule: impl Fn(u32) -> &'t Transition,
        need: &mut Audience,
    ) -> Option<Cell> {
        let [ends, reads, skips, ref rules @ ..] = row[..] else { return Some(Cell(0)) };
        self.breadth = self.breadth.max(rules.len() + 8 * skips as usize);
        let flag = |holds: bool, flag: u32| if holds { flag } else { 0 };
        let mut flags = flag(ends > 0, Cell::ENDS)
            | flag(reads > 0, Cell::READS)
            | flag(skips > 0, Cell::SKIPS);
        let mut free = rules.iter().map(|&number| rule(number)).filter(|t| t.penalty.sum == 0);
        match (free.next(), free.next()) {
            (Some(end), _) if end.action == Action::End => flags |= Cell::ENDS_FREELY,
            (Some(sure), None) if sure.penalty.level == 0 => {
                flags |= Cell::SURE | flag(sure.action == Action::Jump(state), Cell::LOOPS);
                for (member, back) in (0..).zip(&sure.backs).filter(|_| flags & Cell::LOOPS != 0) {
                    let own = self.machine.form.events.need_of_all([back.before, back.after]);
                    *need = if back.member == member { own.min(*need) } else { Audience::Always };
                }
            }
            _ => {}
        }
        Some(match rules {
            [only] if skips == 0 => Cell(only << Cell::FLAGS | flags | Cell::LONE),
            _ => Cell(self.lists.place(row)? << Cell::FLAGS | flags),
        })
    }

    fn scan(&mut self, atoms: Vec<u32>) -> u32 {
        *self.scan_of.entry(atoms).or_insert_with_key(|atoms| {
            self.scans
                .intern(self.machine.bytes(self.input, |atom| atoms.binary_search(&atom).is_ok()))
        })
    }

    fn expects(&mut self, subset: &Subset) -> Option<u32> {
        let (mut ends, mut correct, mut others) = (0, Vec::new(), Vec::new());
        for &(member, owes) in &subset.members {
            let nonterminal = &self.machine.form.nonterminals[member as usize];
            for rule in nonterminal.rules.iter().filter(|rule| !rule.skips) {
                let clean = rule
                    .callee
                    .into_iter()
                    .chain([rule.next])
                    .all(|target| self.faultless[target as usize]);
                if owes.sum == 0 && rule.penalty.sum == 0 && clean {
                    &mut correct
                } else {
                    &mut others
                }
                .push(rule.label.0);
            }
            for end in &nonterminal.ends {
                ends = ends.max(if owes.sum == 0 && end.penalty.sum == 0 { 2 } else { 1 });
            }
        }
        // The others are named only where nothing correct is expected.
        if !correct.is_empty() {
            others.clear();
        }
        for labels in [&mut correct, &mut others] {
            labels.sort_unstable();
            labels.dedup();
        }
        self.lists.place(
            [&[ends, correct.len() as u32, others.len() as u32], &correct[..], &others].concat(),
        )
    }
}
