//! Encodes a machine as the runtime's transition tables, with a cell for each state and atom.

use std::hash::Hash;

use fuzzy_ir::{Audience, Backpointer, GreibachTables, StateDetails};
use fuzzy_runtime::{
    Action, Cell, IdVec, InputKind, Move, MoveTables, Penalty, Prediction, Scan, Site, StateId,
    StateRow, TIES, narrow,
};

use super::{Machine, Subset, Transition};
use crate::alphabet::{AtomId, SetId};
use crate::greibach::NonterminalId;
use crate::hash::{Interner, Map};
use crate::lowered::Lowered;
use crate::subset_construction::Member;

/// Lists, each stored once.
struct Lists<T> {
    items: Vec<T>,
    places: Map<Vec<T>, u32>,
}

impl<T: Copy + Eq + Hash> Lists<T> {
    fn new() -> Self {
        Self { items: Vec::new(), places: Map::default() }
    }

    /// Where `list` starts, unless the lists have outgrown their table.
    fn place(&mut self, list: &[T]) -> Option<u32> {
        if let Some(&place) = self.places.get(list) {
            return Some(place);
        }
        let place = narrow(self.items.len());
        self.places.insert(list.to_vec(), place);
        self.items.extend_from_slice(list);
        (self.items.len() < MoveTables::MOST_ENTRIES).then_some(place)
    }
}

struct TableBuilder<'a> {
    machine: &'a Machine,
    input: InputKind,
    lists: Lists<u32>,
    cells: Vec<Cell>,
    atoms: Map<SetId, Vec<AtomId>>,
    /// The bytes of each scan, and the scan for each set of atoms.
    scans: Interner<Vec<(u8, u8)>>,
    scan_of: Map<Vec<AtomId>, u32>,
    breadth: usize,
    /// Which nonterminals of the form can finish without a mistake.
    finishes_correctly: IdVec<NonterminalId, bool>,
}

impl Machine {
    /// The tables and the index of each move in them, unless one would have more entries than the
    /// runtime can name. Moves that are alike have one entry.
    pub(super) fn tables(
        &self,
        grammar: &Lowered,
    ) -> Option<(GreibachTables, IdVec<StateId, Vec<u32>>)> {
        let mut builder = TableBuilder {
            machine: self,
            input: grammar.input,
            lists: Lists::new(),
            cells: Vec::new(),
            atoms: Map::default(),
            scans: Interner::new(),
            scan_of: Map::default(),
            breadth: 0,
            finishes_correctly: self.form.productive(|penalty| penalty.sum <= TIES),
        };
        let moves = self.states.iter().map(|subset| subset.moves.len()).sum::<usize>();
        if self.states.len() >= Site::MOST_STATES as usize
            || moves.max(self.form.events.all().len()) >= MoveTables::MOST_ENTRIES
        {
            return None;
        }
        let (mut penalties, mut moves) = (Interner::new(), Interner::new());
        penalties.intern(Penalty::NONE);
        let (mut states, mut details, mut indices) = (Vec::new(), Vec::new(), IdVec::new());
        let mut backpointers = Lists::new();
        for (number, subset) in self.states.entries() {
            let index = |transition: &Transition| {
                Some(moves.intern(Move {
                    action: transition.action,
                    plain: transition.is_plain(),
                    penalty: penalties.intern(transition.penalty),
                    backpointers: backpointers.place(&transition.backpointers)?,
                }))
            };
            let own: Vec<u32> = subset.moves.iter().map(index).collect::<Option<_>>()?;
            let (row, detail) = builder.state(number, subset, &own)?;
            states.push(row);
            details.push(detail);
            indices.push(own);
        }

        let ranges = self.form.alphabet.ranges();
        let atoms_of_bytes = ranges
            .iter()
            .flat_map(|range| (range.first..=range.last.min(255)).map(move |_| range.atom));
        let beyond_ascii = ranges.iter().filter(|range| range.last >= 128);
        let mut wide: Vec<_> = beyond_ascii.map(|range| (range.first, range.atom)).collect();
        wide.dedup_by_key(|&mut (_, atom)| atom);
        let ahead = self.lookahead.iter().flat_map(|lookahead| &lookahead.rows);
        let automaton = MoveTables {
            classes: narrow(self.form.alphabet.count()),
            narrow: atoms_of_bytes.collect::<Vec<_>>()[..].into(),
            wide: wide[..].into(),
            states: states[..].into(),
            cells: builder.cells[..].into(),
            blocks: Vec::new().into(),
            lists: builder.lists.items[..].into(),
            moves: moves.values().into(),
            penalties: penalties.values().into(),
            scans: builder.scans.values().iter().map(|ranges| Scan::new(ranges)).collect(),
            ahead: ahead.flatten().flat_map(|state| state.to_le_bytes()).collect(),
        };
        let tables = GreibachTables {
            automaton,
            direct: self.lookahead.is_some(),
            breadth: narrow(builder.breadth),
            details: details[..].into(),
            backpointers: backpointers.items[..].into(),
            events: self.form.events.all().into(),
        };
        Some((tables, indices))
    }

    /// The bytes that are whole symbols of these atoms. Bytes beyond ASCII count if every such
    /// character does, since a run of them then ends between characters.
    pub fn bytes(&self, input: InputKind, holds: impl Fn(AtomId) -> bool) -> Vec<(u8, u8)> {
        let ranges = self.form.alphabet.ranges();
        let (narrow, wide) = ranges[..ranges.len() - 1].split_at(match input {
            InputKind::Bytes => ranges.len() - 1,
            _ => ranges.partition_point(|range| range.first < 128),
        });
        let byte = |symbol| u8::try_from(symbol).expect("these symbols are one byte each");
        let mut bytes: Vec<_> = narrow
            .iter()
            .filter(|range| holds(range.atom))
            .map(|range| (byte(range.first), byte(range.last)))
            .collect();
        if !wide.is_empty() && wide.iter().all(|range| holds(range.atom)) {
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
    /// Whether it leads from first member to first member, and has no part in a mistake or a fix.
    pub fn is_plain(&self) -> bool {
        let Backpointer { member, before, after } = self.backpointers[0];
        member == 0 && before.audience().min(after.audience()) > Audience::Always
    }
}

impl TableBuilder<'_> {
    /// Adds the cells of a state whose moves have these `indices`.
    fn state(
        &mut self,
        number: StateId,
        subset: &Subset,
        indices: &[u32],
    ) -> Option<(StateRow, StateDetails)> {
        let alphabet = &self.machine.form.alphabet;
        // For each atom, the positions of its moves, the ends first, and their prediction.
        let mut rows = vec![(Vec::new(), None); alphabet.count()];
        for ends in [true, false] {
            for (position, &Transition { class, action, .. }) in subset.moves.iter().enumerate() {
                if (action == Action::End) == ends {
                    let atoms = self.atoms.entry(class).or_insert_with(|| alphabet.atoms(class));
                    atoms.iter().for_each(|atom| rows[atom.index()].0.push(position));
                }
            }
        }
        for cell in self.machine.predicted(number) {
            let atoms = alphabet.atoms(cell.class).into_iter();
            atoms.for_each(|atom| rows[atom.index()].1 = Some(cell.prediction));
        }
        let (mut loops, mut lone_loops, mut turns) = (Vec::new(), Vec::new(), Vec::new());
        // Neighbouring atoms often have the same row, and then share its cell.
        let (mut last_row, mut cell) = (&(Vec::new(), None), Cell(0));
        for (atom, row) in (0..).map(AtomId).zip(&rows) {
            if row != last_row {
                let moves = row.0.iter().map(|&at| (indices[at], &subset.moves[at]));
                (last_row, cell) = (row, self.cell(number, &Vec::from_iter(moves), row.1)?);
                let first_read = row.0.iter().find(|&&at| subset.moves[at].action != Action::End);
                turns.extend(first_read.filter(|at| cell.is(Cell::LOOPS) && !turns.contains(at)));
            }
            self.cells.push(cell);
            if cell.is(Cell::LOOPS) {
                loops.push(atom);
                lone_loops.extend(cell.is(Cell::LONE).then_some(atom));
            }
        }
        let turns: Vec<_> = turns.into_iter().map(|&at| &subset.moves[at]).collect();
        let (loop_audience, loop_is_balanced) = self.describe_loop(&turns);
        let (scan, lone_scan) = (self.scan(loops), self.scan(lone_loops));
        let (members, expects) = (narrow(subset.members.len()), self.expects(subset)?);
        Some((
            StateRow { scan, lone_scan, plain: turns.iter().all(|turn| turn.is_plain()) },
            StateDetails { members, loop_audience, loop_is_balanced, expects },
        ))
    }

    /// The first audience for a loop with these moves, and whether it is balanced.
    fn describe_loop(&self, turns: &[&Transition]) -> (Audience, bool) {
        let (pool, mut audience, mut is_balanced) =
            (&self.machine.form.events, Audience::Never, true);
        for (member, back) in turns.iter().flat_map(|turn| (0..).zip(&turn.backpointers)) {
            let (events, stays) = ([back.before, back.after], back.member == member);
            audience =
                if stays { audience.min(pool.audience_of_all(events)) } else { Audience::Always };
            is_balanced &= stays && pool.is_balanced(events, Audience::Tree, true);
        }
        (audience, is_balanced)
    }

    /// The cell of `state` that has these moves, each with its index.
    fn cell(
        &mut self,
        state: StateId,
        moves: &[(u32, &Transition)],
        prediction: Option<Prediction>,
    ) -> Option<Cell> {
        self.breadth = self.breadth.max(moves.len());
        let ends = moves.partition_point(|(_, transition)| transition.action == Action::End);
        let flag = |holds: bool, flag: u32| if holds { flag } else { 0 };
        let mut flags = flag(ends > 0, Cell::ENDS) | flag(ends < moves.len(), Cell::READS);
        let mut free = moves.iter().map(|found| found.1).filter(|found| found.penalty.sum == 0);
        match (free.next(), free.next()) {
            (Some(end), _) if end.action == Action::End => flags |= Cell::ENDS_FREELY,
            (Some(only), None) if only.penalty.level == 0 => {
                flags |=
                    Cell::ONE_FREE_READ | flag(only.action == Action::Jump(state), Cell::LOOPS);
            }
            _ => {}
        }
        Some(match moves {
            [] => Cell(0),
            [(only, _)] => Cell(only << Cell::FLAGS | flags | Cell::LONE),
            _ => {
                let mut list = vec![narrow(ends), narrow(moves.len() - ends)];
                list.extend(moves.iter().map(|found| found.0));
                list.extend(prediction.map(|found| found.start << 1 | u32::from(found.guesses)));
                Cell(self.lists.place(&list)? << Cell::FLAGS | flags)
            }
        })
    }

    fn scan(&mut self, atoms: Vec<AtomId>) -> u32 {
        *self.scan_of.entry(atoms).or_insert_with_key(|atoms| {
            self.scans
                .intern(self.machine.bytes(self.input, |atom| atoms.binary_search(&atom).is_ok()))
        })
    }

    /// Stores the list for [`StateDetails::expects`], and gives its place.
    fn expects(&mut self, subset: &Subset) -> Option<u32> {
        let (mut ends, mut correct, mut others) = (0, Vec::new(), Vec::new());
        for &Member { state, residual } in &subset.members {
            let nonterminal = &self.machine.form.nonterminals[state];
            for rule in &nonterminal.rules {
                let clean = rule.targets().all(|target| self.finishes_correctly[target]);
                if residual.and(rule.penalty).sum <= TIES && clean {
                    &mut correct
                } else {
                    &mut others
                }
                .push(rule.label.0);
            }
            for end in &nonterminal.ends {
                ends = ends.max(if residual.and(end.penalty).sum <= TIES { 2 } else { 1 });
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
            &[&[ends, narrow(correct.len()), narrow(others.len())], &correct[..], &others].concat(),
        )
    }
}
