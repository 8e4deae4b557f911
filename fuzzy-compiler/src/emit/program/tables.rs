//! The tables of a program as expressions. They are byte strings, which compile at once.

use fuzzy_ir::GreibachTables;
use fuzzy_runtime::{MoveTables, Record, Table};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::pack::pack;

/// Tables of more bytes than this are stored packed.
const MOST_PLAIN: usize = 24 << 10;

/// How the bytes of tables are written.
#[derive(Clone, Copy)]
enum Form {
    Plain,
    Packed,
}

impl Form {
    fn table<T: Record>(self, table: &Table<T>) -> TokenStream {
        match self.bytes(table.bytes(), 4, T::WORDS) {
            (Self::Packed, bytes) => quote!(Table::owned(unpack(#bytes))),
            (Self::Plain, bytes) => quote!(Table::of(#bytes)),
        }
    }

    /// A table whose numbers have two bytes.
    fn pairs(self, table: &[u8]) -> TokenStream {
        match self.bytes(table, 2, 1) {
            (Self::Packed, bytes) => quote!(Cow::Owned(unpack(#bytes))),
            (Self::Plain, bytes) => quote!(Cow::Borrowed(#bytes)),
        }
    }

    /// The literal for a table, and its form, which is plain if the table is empty.
    fn bytes(self, table: &[u8], size: usize, columns: usize) -> (Self, Literal) {
        match self {
            Self::Packed if !table.is_empty() => {
                (self, Literal::byte_string(&pack(table, size, columns)))
            }
            _ => (Self::Plain, Literal::byte_string(table)),
        }
    }

    fn moves(self, tables: &MoveTables) -> TokenStream {
        let MoveTables {
            classes,
            narrow,
            wide,
            states,
            cells,
            blocks,
            lists,
            moves,
            penalties,
            scans,
            ahead,
        } = tables;
        let (narrow, wide, states) = (self.table(narrow), self.table(wide), self.table(states));
        let (cells, lists, moves) = (self.table(cells), self.table(lists), self.table(moves));
        let (blocks, penalties, ahead) =
            (self.pairs(blocks), self.table(penalties), self.pairs(ahead));
        let scans = scans.iter().map(|scan| Literal::byte_string(&scan.to_bytes()));
        quote!(MoveTables {
            classes: #classes,
            narrow: #narrow,
            wide: #wide,
            states: #states,
            cells: #cells,
            blocks: #blocks,
            lists: #lists,
            moves: #moves,
            penalties: #penalties,
            scans: Cow::Borrowed(const { &[#(Scan::from_bytes(#scans)),*] }),
            ahead: #ahead,
        })
    }

    fn greibach(self, tables: &GreibachTables) -> TokenStream {
        let GreibachTables { automaton, direct, breadth, details, backpointers, events } = tables;
        let automaton = self.moves(automaton);
        let (details, backpointers, events) =
            (self.table(details), self.table(backpointers), self.table(events));
        quote!(GreibachTables {
            automaton: #automaton,
            direct: #direct,
            breadth: #breadth,
            details: #details,
            backpointers: #backpointers,
            events: #events,
        })
    }
}

fn is_large(MoveTables { cells, blocks, lists, moves, ahead, .. }: &MoveTables) -> bool {
    cells.bytes().len() + blocks.len() + lists.bytes().len() + moves.bytes().len() + ahead.len()
        > MOST_PLAIN
}

/// An expression for the `Stored` of what `write` writes, whose type has this `name`.
fn stored(name: TokenStream, is_large: bool, write: impl Fn(Form) -> TokenStream) -> TokenStream {
    let plain = write(Form::Plain);
    match is_large.then(|| write(Form::Packed)) {
        Some(packed) => quote!(self::stored! { #name, packed: #packed, plain: #plain }),
        None => quote!(Stored::Plain(#plain)),
    }
}

/// The expression for these tables, as they are stored.
pub(super) fn move_tables(tables: &MoveTables) -> TokenStream {
    stored(quote!(MoveTables), is_large(tables), |form| form.moves(tables))
}

/// The same for a whole form.
pub(super) fn greibach_tables(tables: &GreibachTables) -> TokenStream {
    stored(quote!(GreibachTables), is_large(tables), |form| form.greibach(tables))
}
