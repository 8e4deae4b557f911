//! Encodes a machine as the runtime's transition tables, with a cell for each state and atom.

use fuzzy_ir::{Audience, Backpointer, GreibachTables, StateDetails};
use fuzzy_runtime::{
    Action, Cell, IdVec, InputKind, Move, MoveTables, Penalty, Scan, StateId, StateRow, narrow,
};

use super::{Machine, Subset, Transition};
use crate::alphabet::{AtomId, SetId};
use crate::greibach::NonterminalId;
use crate::hash::{Interner, Map};
use crate::lowered::Lowered;
use crate::subset_construction::Member;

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
            narrow(self.words.len() - list.len())
        });
        (self.words.len() < MoveTables::MOST_ENTRIES).then_some(place)
    }
}

struct TableBuilder<'a> {
    machine: &'a Machine,
    input: InputKind,
    lists: Lists,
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
    /// The tables, unless one would have more entries than the runtime can name. Moves are
    /// numbered through all states, in order.
    pub fn tables(&self, grammar: &Lowered) -> Option<GreibachTables> {
        let mut builder = TableBuilder {
            machine: self,
            input: grammar.input,
            lists: Lists::default(),
            cells: Vec::new(),
            atoms: Map::default(),
            scans: Interner::new(),
            scan_of: Map::default(),
            breadth: 0,
            finishes_correctly: self.form.productive(|penalty| penalty == Penalty::NONE),
        };
        let transitions = || self.states.iter().flat_map(|subset| &subset.moves);
        let backpointers = transitions().map(|transition| transition.backpointers.len()).sum();
        let sizes =
            [self.states.len(), transitions().count(), backpointers, self.form.events.all().len()];
        if sizes.into_iter().any(|size| size >= MoveTables::MOST_ENTRIES) {
            return None;
        }
        let mut penalties = Interner::new();
        penalties.intern(Penalty::NONE);
        let (mut states, mut moves, mut backpointers) =
            (Vec::new(), Vec::new(), Vec::<Backpointer>::new());
        let mut details = Vec::new();
        for (number, subset) in self.states.entries() {
            let (row, detail) = builder.state(number, subset, narrow(moves.len()))?;
            states.push(row);
            details.push(detail);
            for transition in &subset.moves {
                let penalty = penalties.intern(transition.penalty);
                moves.push(Move {
                    action: transition.action,
                    plain: transition.is_plain(),
                    penalty,
                    backpointers: narrow(backpointers.len()),
                });
                backpointers.extend_from_slice(&transition.backpointers);
            }
        }

        let ranges = self.form.alphabet.ranges();
        let atoms_of_bytes = ranges
            .iter()
            .flat_map(|range| (range.first..=range.last.min(255)).map(move |_| range.atom));
        let beyond_ascii = ranges.iter().filter(|range| range.last >= 128);
        let mut wide: Vec<_> = beyond_ascii.map(|range| (range.first, range.atom)).collect();
        wide.dedup_by_key(|&mut (_, atom)| atom);
        let automaton = MoveTables {
            classes: narrow(self.form.alphabet.count()),
            narrow: atoms_of_bytes.collect::<Vec<_>>()[..].into(),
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
            breadth: narrow(builder.breadth),
            details: details[..].into(),
            backpointers: backpointers[..].into(),
            events: self.form.events.all().into(),
        })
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
    fn is_plain(&self) -> bool {
        let silent = |backpointer: &Backpointer| {
            backpointer.before.audience().min(backpointer.after.audience()) > Audience::Always
        };
        match (self.action, &self.backpointers[..]) {
            (Action::Jump(_), [only]) => only.member == 0 && silent(only),
            _ => false,
        }
    }
}

impl TableBuilder<'_> {
    /// Adds the cells of a state whose first move has the number `first`.
    fn state(
        &mut self,
        number: StateId,
        subset: &Subset,
        first: u32,
    ) -> Option<(StateRow, StateDetails)> {
        let alphabet = &self.machine.form.alphabet;
        // The row of an atom counts its ends and its reads, and then lists those moves.
        let mut rows: Vec<Vec<u32>> = vec![Vec::new(); alphabet.count()];
        let kind = |t: &Transition| usize::from(t.action != Action::End);
        for wanted in 0..2 {
            for (rule, transition) in
                (first..).zip(&subset.moves).filter(|(_, t)| kind(t) == wanted)
            {
                let class = transition.class;
                for &atom in &*self.atoms.entry(class).or_insert_with(|| alphabet.atoms(class)) {
                    let row = &mut rows[atom.index()];
                    if row.is_empty() {
                        row.extend_from_slice(&[0; 2]);
                    }
                    row[wanted] += 1;
                    row.push(rule);
                }
            }
        }
        let (mut loops, mut lone_loops, mut audience) = (Vec::new(), Vec::new(), Audience::Never);
        let transition = |number: u32| &subset.moves[(number - first) as usize];
        // Neighbouring atoms often have the same row, and then share its cell.
        let (mut last_row, mut cell) = (Vec::new(), Cell(0));
        for (atom, row) in (0..).map(AtomId).zip(rows) {
            if row != last_row {
                last_row.clone_from(&row);
                cell = self.cell(number, row, transition, &mut audience)?;
            }
            self.cells.push(cell);
            if cell.is(Cell::LOOPS) {
                loops.push(atom);
                lone_loops.extend(cell.is(Cell::LONE).then_some(atom));
            }
        }
        let (scan, lone_scan) = (self.scan(loops), self.scan(lone_loops));
        let (members, expects) = (narrow(subset.members.len()), self.expects(subset)?);
        Some((
            StateRow { scan, lone_scan, plain: audience > Audience::Always },
            StateDetails { members, loop_audience: audience, expects },
        ))
    }

    /// The cell for `row`. If it loops, `audience` is lowered to the first that needs its events.
    fn cell<'t>(
        &mut self,
        state: StateId,
        row: Vec<u32>,
        rule: impl Fn(u32) -> &'t Transition,
        audience: &mut Audience,
    ) -> Option<Cell> {
        let [ends, reads, ref rules @ ..] = row[..] else { return Some(Cell(0)) };
        self.breadth = self.breadth.max(rules.len());
        let flag = |holds: bool, flag: u32| if holds { flag } else { 0 };
        let mut flags = flag(ends > 0, Cell::ENDS) | flag(reads > 0, Cell::READS);
        let mut free = rules.iter().map(|&number| rule(number)).filter(|t| t.penalty.sum == 0);
        match (free.next(), free.next()) {
            (Some(end), _) if end.action == Action::End => flags |= Cell::ENDS_FREELY,
            (Some(only), None) if only.penalty.level == 0 => {
                flags |=
                    Cell::ONE_FREE_READ | flag(only.action == Action::Jump(state), Cell::LOOPS);
                for (member, backpointer) in
                    (0..).zip(&only.backpointers).filter(|_| flags & Cell::LOOPS != 0)
                {
                    let own = self
                        .machine
                        .form
                        .events
                        .audience_of_all([backpointer.before, backpointer.after]);
                    *audience = if backpointer.member == member {
                        own.min(*audience)
                    } else {
                        Audience::Always
                    };
                }
            }
            _ => {}
        }
        Some(match rules {
            [only] => Cell(only << Cell::FLAGS | flags | Cell::LONE),
            _ => Cell(self.lists.place(row)? << Cell::FLAGS | flags),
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
                if residual.sum == 0 && rule.penalty.sum == 0 && clean {
                    &mut correct
                } else {
                    &mut others
                }
                .push(rule.label.0);
            }
            for end in &nonterminal.ends {
                ends = ends.max(if residual.sum == 0 && end.penalty.sum == 0 { 2 } else { 1 });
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
            [&[ends, narrow(correct.len()), narrow(others.len())], &correct[..], &others].concat(),
        )
    }
}
