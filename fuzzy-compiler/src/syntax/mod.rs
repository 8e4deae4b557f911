//! The syntax tree, and the recursive-descent parser that makes it from text or a macro's tokens.
//!
//! A rule's body is a choice between alternatives. An alternative is a sequence of items, and an
//! item is a primary with an optional label and operator. In `list = first:x (',' x)*;` the body
//! has one alternative of two items, whose primaries are the reference `x` and the group `(',' x)`.
//!
//! Rules, choices and primaries are stored in arenas and refer to each other by id. So later passes
//! can be loops, and dropping the tree needs no recursion.

mod attributes;
mod choice;
mod cursor;
mod edits;
mod habits;
mod lex;
mod literal;
mod rules;
mod token;

use fuzzy_runtime::{IdVec, InputKind, Weight, id};

pub use self::habits::hint_for_name;
pub use self::rules::parse;
pub use self::token::Tokens;
use crate::diagnostic::Place;

id! {
    /// A rule as the user wrote it: an index into [`Grammar::rules`].
    pub struct SyntaxRuleId;
    /// An index into [`Grammar::choices`].
    pub struct ChoiceId;
    /// An index into [`Grammar::primaries`].
    pub struct PrimaryId;
    /// An index into [`Grammar::edits`].
    pub struct EditsId;
}

/// One grammar, as written. Rust code in it is known only by its place.
#[derive(Debug, Default)]
pub struct Grammar {
    pub attributes: Attributes,
    pub visibility: Option<Place>,
    pub name: Name,
    pub algebra: Option<Name>,
    /// The kind of input, and the place that names it. For tokens, that is the place of their type.
    pub input: Option<(InputKind, Place)>,
    /// The `use` items.
    pub uses: Vec<Place>,
    /// Each rule comes before the rules of its `where`.
    pub rules: IdVec<SyntaxRuleId, Rule>,
    /// Each choice comes after the choices that are nested in it.
    pub choices: IdVec<ChoiceId, Choice>,
    pub primaries: IdVec<PrimaryId, Primary>,
    /// The distinct `#[edits]` attributes.
    pub edits: IdVec<EditsId, Edits>,
    /// Whether the grammar has a syntax error.
    pub has_errors: bool,
    /// Whether the parser skipped parts of the grammar to recover from a syntax error.
    pub is_incomplete: bool,
}

impl Grammar {
    pub fn input_kind(&self) -> InputKind {
        self.input.map_or(InputKind::Str, |(kind, _)| kind)
    }

    /// The primary of `choice`, if it has just one, with no label, operator, filter or annotation.
    pub fn only_primary(&self, choice: ChoiceId) -> Option<PrimaryId> {
        let [only] = &self.choices[choice].alternatives[..] else { return None };
        let [Item { label: None, primary, operator: Operator::Once }] = only.items[..] else {
            return None;
        };
        let bare =
            only.weight.is_none() && !only.is_else && only.fix.is_none() && only.block.is_none();
        (bare && only.filters.is_empty()).then_some(primary)
    }

    /// The literals that stand alone or as single members of a class.
    pub fn literals(&self) -> Vec<&Literal> {
        let mut literals = Vec::new();
        for primary in &self.primaries {
            match &primary.kind {
                PrimaryKind::Literal(literal) => literals.push(literal),
                PrimaryKind::Class { members, .. } => {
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

    /// Whether any rule is a token.
    pub fn has_tokens(&self) -> bool {
        self.rules.iter().any(|rule| rule.attributes.is_token())
    }

    /// The scopes around `rule` from the inside out: itself, then each rule whose `where` holds it.
    pub fn scopes(&self, rule: Option<SyntaxRuleId>) -> impl Iterator<Item = SyntaxRuleId> {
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
    pub edits: Option<(EditsId, Place)>,
    pub token: Option<(TokenAttribute, Place)>,
    pub skip: Option<Place>,
    pub silent: Option<Place>,
    pub expected: Option<(String, Place)>,
}

impl Attributes {
    /// Whether they make a rule a token, as `#[skip]` does too.
    pub fn is_token(&self) -> bool {
        self.token.is_some() || self.skip.is_some()
    }

    pub fn keywords(&self) -> Option<Keywords> {
        self.token.as_ref()?.0.keywords
    }

    pub fn sample(&self) -> Option<&Literal> {
        self.token.as_ref()?.0.sample.as_ref()
    }
}

/// The arguments of `#[token]`.
#[derive(Debug, Default)]
pub struct TokenAttribute {
    pub keywords: Option<Keywords>,
    pub sample: Option<Literal>,
}

/// Whether a token that has keywords may still match one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keywords {
    Hard,
    Soft,
}

/// The arguments of `#[edits]`. An edit without a weight is not allowed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Edits {
    pub by_token: bool,
    pub missing: Option<Weight>,
    pub extra: Option<Weight>,
    pub wrong: Option<Weight>,
    pub swapped: Option<Weight>,
    pub spelling: Option<Weight>,
    /// The weights for single symbols or units, in the order written.
    pub exceptions: Vec<Exception>,
}

impl Edits {
    /// The general weight of a kind of edit.
    pub fn general(&self, kind: EditKind) -> Option<Weight> {
        match kind {
            EditKind::Missing => self.missing,
            EditKind::Extra => self.extra,
            EditKind::Wrong => self.wrong,
        }
    }

    /// Every weight that it has.
    pub fn weights(&self) -> impl Iterator<Item = Weight> {
        let general = [self.missing, self.extra, self.wrong, self.swapped, self.spelling];
        general
            .into_iter()
            .chain(self.exceptions.iter().map(|exception| exception.weight))
            .flatten()
    }

    /// Whether anything may be extra.
    pub fn has_extras(&self) -> bool {
        let is_extra = |found: &Exception| found.kind == EditKind::Extra && found.weight.is_some();
        self.extra.is_some() || self.exceptions.iter().any(is_extra)
    }
}

/// The edits that may have weights for single symbols or units.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EditKind {
    Missing,
    Extra,
    Wrong,
}

/// One symbol or unit in `missing(')' | "end") = 0.4`, with that weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exception {
    pub kind: EditKind,
    pub primary: PrimaryId,
    pub weight: Option<Weight>,
}

#[derive(Debug, Default)]
pub struct Rule {
    pub attributes: Attributes,
    /// The place of `pub`.
    pub public: Option<Place>,
    /// The rule's name, or the text of the terminal that it rewrites.
    pub name: Name,
    /// The terminal that it rewrites.
    pub rewrites: Option<PrimaryId>,
    pub parameters: Vec<Name>,
    pub value_type: Option<Type>,
    /// The right-hand side, which is missing after a syntax error in the rule.
    pub body: Option<ChoiceId>,
    /// The rule in whose `where` it stands.
    pub parent: Option<SyntaxRuleId>,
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

/// Alternatives separated by `|`: the body of a rule, a group, an argument or a filter's right
/// side.
#[derive(Debug)]
pub struct Choice {
    /// The rule that it is written in.
    pub owner: SyntaxRuleId,
    pub alternatives: Vec<Alternative>,
}

#[derive(Debug, Default)]
pub struct Alternative {
    pub place: Place,
    pub items: Vec<Item>,
    pub filters: Vec<Filter>,
    pub weight: Option<(Weight, Place)>,
    pub message: Option<String>,
    /// Whether it has `@ else`.
    pub is_else: bool,
    pub fix: Option<(Vec<FixPart>, Place)>,
    pub block: Option<Place>,
}

/// A condition `and r` or `except r` on the text of an alternative.
#[derive(Clone, Copy, Debug)]
pub struct Filter {
    pub except: bool,
    pub right: ChoiceId,
    pub place: Place,
}

#[derive(Debug)]
pub enum FixPart {
    Literal(Literal),
    Label(Name),
}

/// A member of a sequence, such as `digits:digit+`.
#[derive(Debug)]
pub struct Item {
    pub label: Option<Name>,
    pub primary: PrimaryId,
    pub operator: Operator,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Once,
    Optional,
    Repeat { least: u32, most: Option<u32> },
    Ahead { negated: bool },
}

/// An expression that an operator can apply to: a terminal, a reference or a group.
#[derive(Debug)]
pub struct Primary {
    pub kind: PrimaryKind,
    pub place: Place,
    /// The rule that it is written in.
    pub owner: SyntaxRuleId,
}

#[derive(Debug)]
pub enum PrimaryKind {
    Literal(Literal),
    Class { negated: bool, members: Vec<Member> },
    Reference { name: Name, arguments: Vec<ChoiceId> },
    Group(ChoiceId),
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
    /// The literal as the user wrote it, with its quotes.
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
