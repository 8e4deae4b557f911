//! The names of constants and compounds, numbered so that terms compare without their text.

use std::ops::Index;
use std::sync::Arc;

use fuzzy_compiler::hash::Map;
use fuzzy_runtime::id;

/// The functor of a list that has a member.
pub(super) const CONS: &str = "[|]";

/// What a constant or a compound is called.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Name {
    Atom(String),
    /// In its shortest spelling.
    Number(String),
    String(String),
    /// The empty list, which differs from the atom `'[]'`.
    Nil,
}

impl Name {
    /// The atom of one character.
    pub fn character(letter: char) -> Self {
        Self::Atom(letter.into())
    }

    /// The code of a character.
    pub fn code(letter: char) -> Self {
        Self::Number(u32::from(letter).to_string())
    }
}

id! {
    /// An index into [`Names`].
    pub(super) struct NameId;
}

#[derive(Clone, Debug, Default)]
struct NameTable {
    names: Vec<Name>,
    ids: Map<Name, NameId>,
}

/// The names of a grammar, which its clones share, and those that a goal or an input has added.
#[derive(Clone, Debug, Default)]
pub(super) struct Names {
    shared: Arc<NameTable>,
    added: NameTable,
}

impl Names {
    /// The id of `name`, which gets one if it is new.
    ///
    /// Ids fit in 32 bits: a grammar, a goal and an input each have at most `MOST_BYTES`, and bring
    /// no more names than that, but for the atoms and codes of all characters.
    pub fn intern(&mut self, name: Name) -> NameId {
        if let Some(&id) = self.shared.ids.get(&name) {
            return id;
        }
        *self.added.ids.entry(name).or_insert_with_key(|name| {
            self.added.names.push(name.clone());
            NameId::new(self.shared.names.len() + self.added.names.len() - 1)
        })
    }

    /// The same names, now cheap to clone however large the lexicon is.
    pub fn share(self) -> Self {
        debug_assert!(self.shared.names.is_empty());
        Self { shared: Arc::new(self.added), added: NameTable::default() }
    }
}

impl Index<NameId> for Names {
    type Output = Name;

    fn index(&self, id: NameId) -> &Name {
        let (shared, index) = (&self.shared.names, id.index());
        shared.get(index).unwrap_or_else(|| &self.added.names[index - shared.len()])
    }
}
