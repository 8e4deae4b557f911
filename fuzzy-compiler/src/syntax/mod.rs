//! The syntax tree, and the parser that makes it from text or from a macro's tokens.
//!
//! The tree lies in arenas, so that later passes are loops and dropping it needs no stack.

mod choice;
mod cursor;
mod habits;
mod lex;
mod literal;
mod rules;
mod token;

use fuzzy_runtime::{InputKind, Weight};

pub use self::habits::hint_for_name;
pub use self::rules::parse;
pub use self::token::Tokens;
use crate::diagnostic::Place;

/// An index into [`Grammar::rules`].
pub type RuleIndex = usize;
/// An index into [`Grammar::choices`].
pub type ChoiceIndex = usize;
/// An index into [`Grammar::atoms`].
pub type AtomIndex = usize;

/// One grammar, as written. Rust code in it is known only by its place.
#[derive(Debug, Default)]
pub struct Grammar {
    pub attributes: Attributes,
    pub visibility: Option<Place>,
    pub name: Name,
    pub algebra: Option<Name>,
    /// The kind of input and where it is named; for tokens, their type.
    pub input: Option<(InputKind, Place)>,
    pub uses: Vec<Place>,
    /// Each comes before the rules of its `where`.
    pub rules: Vec<Rule>,
    /// Each comes after those within it.
    pub choices: Vec<Choice>,
    pub atoms: Vec<Atom>,
    /// Whether it has a syntax error.
    pub faulty: bool,
    /// Whether parts of it are missing because of one.
    pub broken: bool,
}

impl Grammar {
    pub fn input_kind(&self) -> InputKind {
        self.input.map_or(InputKind::Str, |(kind, _)| kind)
    }

    /// The atom that is all there is to `choice`.
    pub fn only_atom(&self, choice: ChoiceIndex) -> Option<AtomIndex> {
        let [only] = &self.choices[choice].alternatives[..] else { return None };
        let [Item { label: None, atom, operator: Operator::Once }] = only.items[..] else {
            return None;
        };
        let bare = only.weight.is_none() && only.fix.is_none() && only.block.is_none();
        (bare && only.filters.is_empty()).then_some(atom)
    }

    /// The literals that stand alone or as single members of a class.
    pub fn literals(&self) -> Vec<&Literal> {
        let mut literals = Vec::new();
        for atom in &self.atoms {
            match &atom.kind {
                AtomKind::Literal(literal) => literals.push(literal),
                AtomKind::Class { members, .. } => {
                    literals.extend(members.iter().filter_map(|member| match member {
                        Member::One(literal) => Some(literal),
                        _ => None,
                    }));
                }
                _ => {}
            }
        }
        literals
    }

    /// `rule`, and then each rule in whose `where` it stands.
    pub fn scopes(&self, rule: Option<RuleIndex>) -> impl Iterator<Item = RuleIndex> {
        std::iter::successors(rule, |&rule| self.rules[rule].parent)
    }
}

/// An identifier, without `r#`.
#[derive(Clone, Debug, Default)]
pub struct Name {
    pub text: String,
    pub place: Place,
}

#[derive(Debug, Default)]
pub struct Attributes {
    pub docs: Vec<Place>,
    pub cfgs: Vec<Place>,
    pub allows: Vec<Place>,
    /// Whether an `allow` covers unused rules.
    pub allows_unused: bool,
    pub crate_path: Option<Place>,
    pub edits: Option<Edits>,
}

/// The weights of `#[edits]`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Edits {
    pub missing: Option<Weight>,
    pub extra: Option<Weight>,
    pub wrong: Option<Weight>,
    pub swapped: Option<Weight>,
}

#[derive(Debug, Default)]
pub struct Rule {
    pub attributes: Attributes,
    pub public: Option<Place>,
    /// For a rewritten terminal, its text.
    pub name: Name,
    /// The terminal that it rewrites.
    pub rewrites: Option<AtomIndex>,
    pub parameters: Vec<Name>,
    pub value_type: Option<Type>,
    /// Nothing after a syntax error.
    pub body: Option<ChoiceIndex>,
    /// The rule in whose `where` it stands.
    pub parent: Option<RuleIndex>,
}

impl Rule {
    /// Whether recognition can start here.
    pub fn is_entry(&self) -> bool {
        let plain = self.parent.is_none() && self.rewrites.is_none() && self.parameters.is_empty();
        plain && self.public.is_some()
    }
}

/// A Rust type.
#[derive(Debug)]
pub struct Type {
    pub place: Place,
    /// The text of each token.
    pub tokens: Vec<String>,
}

#[derive(Debug)]
pub struct Choice {
    /// The rule that it is written in.
    pub owner: RuleIndex,
    pub alternatives: Vec<Alternative>,
}

#[derive(Debug, Default)]
pub struct Alternative {
    pub place: Place,
    pub items: Vec<Item>,
    pub filters: Vec<Filter>,
    pub weight: Option<(Weight, Place)>,
    pub message: Option<String>,
    pub fix: Option<(Vec<FixPart>, Place)>,
    pub block: Option<Place>,
}

/// `and r`, or `except r`.
#[derive(Clone, Copy, Debug)]
pub struct Filter {
    pub except: bool,
    pub right: ChoiceIndex,
    pub place: Place,
}

#[derive(Debug)]
pub enum FixPart {
    Literal(Literal),
    Label(Name),
}

#[derive(Debug)]
pub struct Item {
    pub label: Option<Name>,
    pub atom: AtomIndex,
    pub operator: Operator,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Once,
    Optional,
    Repeat { least: u32, most: Option<u32> },
    Ahead { negated: bool },
}

#[derive(Debug)]
pub struct Atom {
    pub kind: AtomKind,
    pub place: Place,
    /// The rule that it is written in.
    pub owner: RuleIndex,
}

#[derive(Debug)]
pub enum AtomKind {
    Literal(Literal),
    Class { negated: bool, members: Vec<Member> },
    Reference { name: Name, arguments: Vec<ChoiceIndex> },
    Group(ChoiceIndex),
    Empty,
    Any,
    Eof,
}

/// A member of a class.
#[derive(Debug)]
pub enum Member {
    One(Literal),
    Range(Literal, Literal),
    Property(Name),
}

#[derive(Debug)]
pub struct Literal {
    pub value: Value,
    pub ignores_case: bool,
    /// As written.
    pub text: String,
    pub place: Place,
}

#[derive(Debug)]
pub enum Value {
    Char(char),
    Str(String),
    /// A byte or a byte string.
    Bytes(Vec<u8>),
    /// The last segment of a path.
    Variant(String),
}
