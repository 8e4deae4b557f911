//! Makes the tables of the direct path small, for a run that keeps no log.
//!
//! Most moves differ only in their backpointers, which such a run never reads. Without those, rows
//! have much in common, so they are cut into blocks and each distinct block is stored once.

use fuzzy_runtime::{AtomId, Cell, Move, MoveTables, StateId, Table, narrow};

use crate::hash::{Interner, Map};

/// `tables` with only the classes and the look-ahead, for functions that never go on on tables.
pub(super) fn without_rows(tables: &MoveTables) -> MoveTables {
    MoveTables {
        states: Table::of(&[]),
        cells: Table::of(&[]),
        lists: Table::of(&[]),
        moves: Table::of(&[]),
        penalties: Table::of(&[]),
        scans: Vec::new().into(),
        ..tables.clone()
    }
}

/// Tables on which the direct path makes the same choices, unless they have too many blocks.
pub(super) fn without_backpointers(tables: &MoveTables) -> Option<MoveTables> {
    let (mut moves, mut lists, mut places) = (Interner::<Move>::new(), Vec::new(), Map::default());
    let mut renumber =
        |index: u32| moves.intern(Move { backpointers: 0, plain: true, ..tables.moves.get(index) });
    let mut rewrite = |cell: Cell| {
        let place = match cell {
            Cell(0) => 0,
            _ if cell.is(Cell::LONE) => renumber(cell.place()),
            _ => {
                let [ends, reads] = tables.choices(cell);
                let word = |at| match tables.lists.get(at) {
                    index if (ends.start..reads.end).contains(&at) => renumber(index),
                    other => other,
                };
                let list = Vec::from_iter((cell.place()..=reads.end).map(word));
                *places.entry(list).or_insert_with_key(|list| {
                    lists.extend(list);
                    narrow(lists.len() - list.len())
                })
            }
        };
        place << Cell::FLAGS | cell.0 & ((1 << Cell::FLAGS) - 1)
    };
    let (mut known, mut distinct, mut blocks) = (Map::default(), Interner::new(), Vec::new());
    for state in (0..tables.states.count()).map(StateId) {
        for first in (0..tables.classes).step_by(MoveTables::BLOCK as usize) {
            let atoms = (first..first + MoveTables::BLOCK).map(|atom| atom.min(tables.classes - 1));
            let cells = atoms.map(|atom| tables.cell(state, AtomId(atom)));
            let block = cells.map(|cell| *known.entry(cell.0).or_insert_with(|| rewrite(cell)));
            blocks
                .extend(u16::try_from(distinct.intern(Vec::from_iter(block))).ok()?.to_le_bytes());
        }
    }
    let cells = Vec::from_iter(distinct.values().iter().flatten().copied().map(Cell));
    Some(MoveTables {
        cells: cells[..].into(),
        blocks: blocks.into(),
        lists: lists[..].into(),
        moves: moves.values().into(),
        ..tables.clone()
    })
}
