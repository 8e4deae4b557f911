//! Works out what the tokens of a grammar are: how each ends, its keywords, and its sample.
//!
//! This runs before any rule is specialized, from the innermost token outward. It reads each token
//! as it is written, and makes the deterministic automaton of its correct texts if it is regular.

use fuzzy_ir::{Class, Detail, Item, RuleId, components};
use fuzzy_runtime::{IdVec, Weight};

use super::automaton::NoAutomaton;
use super::dfa::TokenDfa;
use super::plain::{PlainRuleId, Term};
use super::product::intersect;
use super::sample::{self, SampleDerivation};
use super::specialize::{Level, Matching, Mode, Specializer};
use super::verify::with_end;
use crate::check::TerminalId;
use crate::diagnostic::Diagnostic;
use crate::hash::{Interner, Map};
use crate::syntax::{Keywords, SyntaxRuleId};

/// Something that is edited as a whole under `by = token`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unit {
    Terminal(TerminalId),
    Token(PlainRuleId),
}

/// What is known of one token.
#[derive(Clone)]
pub struct Token {
    /// Its rule as it is written, without what makes it a token.
    pub body: RuleId,
    pub regular: Option<Regular>,
    /// What a repair writes for it. A token whose texts all have mistakes has none.
    pub sample: Option<Vec<u32>>,
    /// Whether nothing within it has a mark but its node, or edits of its own.
    pub is_plain: bool,
    /// Whether nothing within it has a weight, or edits of its own.
    pub is_crisp: bool,
}

/// The automata of a regular token.
#[derive(Clone)]
pub struct Regular {
    /// Its correct texts, wherever they end.
    pub texts: TokenDfa,
    /// The keywords that it never matches.
    pub excluded: Option<TokenDfa>,
    /// Its correct texts as a token.
    pub whole: TokenDfa,
}

/// The tokens and the keywords of a grammar.
#[derive(Default)]
pub struct Tokens {
    pub known: Map<PlainRuleId, Token>,
    /// The units that rules outside tokens name, in the order in which the entries reach them.
    pub units: Vec<Unit>,
    pub skipped: Vec<PlainRuleId>,
    /// For each keyword, the next symbols before which it may end, and its first token.
    pub keywords: Map<TerminalId, (Class, PlainRuleId)>,
    /// The rules outside tokens.
    pub outer: Vec<PlainRuleId>,
    /// Equal for rules that use each other.
    pub component: IdVec<PlainRuleId, usize>,
}

impl Specializer<'_> {
    /// Fills in [`Specializer::tokens`].
    pub fn analyse_tokens(&mut self, entries: &[PlainRuleId]) -> Result<(), Diagnostic> {
        let grammar = self.draft.checked.syntax;
        self.find_units(entries);
        self.check_selections()?;
        let rules = &self.rules;
        let is_skipped = |&rule: &PlainRuleId| {
            !rules[rule].helper && grammar.rules[rules[rule].owner].attributes.skip.is_some()
        };
        self.tokens.skipped = rules.ids().filter(is_skipped).collect();
        let order = components(rules.len(), rules.ids(), |rule| rules[rule].uses());
        self.tokens.component = IdVec::filled(rules.len(), 0);
        // For each rule, whether something within it has a mark that is no node, and a weight.
        let mut within = IdVec::filled(rules.len(), (false, false));
        for (number, component) in order.iter().enumerate() {
            let found = component.iter().map(|&rule| self.marks_of(rule, &within));
            let found = found.fold((false, false), |a, b| (a.0 || b.0, a.1 || b.1));
            for &rule in component {
                (self.tokens.component[rule], within[rule]) = (number, found);
            }
        }
        for rule in order.concat() {
            if self.rules[rule].is_token(grammar) {
                let (is_plain, is_crisp) = (!within[rule].0, !within[rule].1);
                let token = self.analyse(rule, is_plain, is_crisp)?;
                self.tokens.known.insert(rule, token);
            }
        }
        Ok(())
    }

    /// Whether `rule` has a mark that is no node, and whether it has a weight. `within` says the same
    /// of the rules that it uses.
    fn marks_of(
        &self,
        rule: PlainRuleId,
        within: &IdVec<PlainRuleId, (bool, bool)>,
    ) -> (bool, bool) {
        let (rule, marks) = (&self.rules[rule], &self.draft.marks);
        let has_edits = rule
            .edits
            .is_some_and(|edits| self.draft.checked.syntax.edits[edits].weights().next().is_some());
        let mut own = rule.alternatives.iter().filter_map(|alternative| alternative.mark);
        let has_mark = own.any(|mark| marks[mark].detail != Detail::Tree || marks.ties(mark) > 0);
        let has_weight =
            rule.alternatives.iter().any(|alternative| alternative.weight != Weight::ONE);
        rule.uses().fold((has_edits || has_mark, has_edits || has_weight), |all, used| {
            (all.0 || within[used].0, all.1 || within[used].1)
        })
    }

    fn find_units(&mut self, entries: &[PlainRuleId]) {
        let grammar = self.draft.checked.syntax;
        let (mut reached, mut units, mut done) =
            (Interner::<_, usize>::default(), Interner::<_, usize>::default(), 0);
        entries.iter().for_each(|&entry| _ = reached.intern(entry));
        while let Some(&id) = reached.values().get(done) {
            done += 1;
            let rule = &self.rules[id];
            if rule.is_token(grammar) {
                units.intern(Unit::Token(id));
                continue;
            }
            self.tokens.outer.push(id);
            for &term in rule.alternatives.iter().flat_map(|alternative| &alternative.terms) {
                if let Term::Terminal(terminal) = term {
                    units.intern(Unit::Terminal(terminal));
                }
            }
            rule.uses().for_each(|used| _ = reached.intern(used));
        }
        self.tokens.units = units.into_values();
    }

    fn analyse(
        &mut self,
        rule: PlainRuleId,
        is_plain: bool,
        is_crisp: bool,
    ) -> Result<Token, Diagnostic> {
        let owner = self.rules[rule].owner;
        let written = &self.draft.checked.syntax.rules[owner];
        let error = |fault: &str, hint| {
            Diagnostic::error(
                written.name.place,
                format!("token `{}` {fault}", written.name.text),
                hint,
            )
        };
        let level = Level::Token {
            label: Some(self.token_label(rule)),
            innermost: Some(rule),
            is_root: true,
        };
        let body = self.copy(rule, Mode { matching: Matching::Raw, level });
        self.fill_pending()?;
        intersect(&mut self.draft)?;
        let regular = match (TokenDfa::new(&mut self.draft, body), written.attributes.keywords()) {
            (Ok(texts), keywords) => Some(self.regular(rule, texts, keywords)?),
            (Err(NoAutomaton::NotRegular), None) => None,
            (Err(NoAutomaton::NotRegular), Some(_)) => {
                return Err(error(
                    "has keywords, but is not regular",
                    "use `*` or `+` in place of its recursion",
                ));
            }
            (Err(NoAutomaton::TooLarge), _) => return Err(too_large(written.name.place)),
        };
        let terminals = &self.draft.checked.terminals;
        let is_text = |text: &[u32]| match &regular {
            Some(regular) => regular.whole.matches(text),
            None => SampleDerivation::new(&self.draft, body, text).is_some(),
        };
        if written.attributes.skip.is_some() && is_text(&[]) {
            return Err(error(
                "is skipped, and may be empty",
                "any run of it is skipped anyway; write `+` in place of `*`",
            ));
        }
        let sample = match (written.attributes.sample(), &regular) {
            (Some(literal), _) => {
                let text = terminals.symbols(&terminals.fix_text(literal)?);
                if !is_text(&text) {
                    let message = format!("this is no text of token `{}`", written.name.text);
                    let hint = "a repair writes the sample, so it must be correct, and no keyword";
                    return Err(Diagnostic::error(literal.place, message, hint));
                }
                Some(text)
            }
            (None, Some(regular)) => regular.whole.shortest(terminals),
            (None, None) => sample::shortest(&self.draft, body).filter(|text| is_text(text)),
        };
        Ok(Token { body, regular, sample, is_plain, is_crisp })
    }

    /// The automata of the token `rule`, which has these `texts`. This also finds its keywords.
    fn regular(
        &mut self,
        rule: PlainRuleId,
        texts: TokenDfa,
        keywords: Option<Keywords>,
    ) -> Result<Regular, Diagnostic> {
        let terminals = &self.draft.checked.terminals;
        let (everything, mut own) = (with_end(&terminals.alphabet), Vec::new());
        for &unit in self.tokens.units.iter().filter(|_| keywords.is_some()) {
            if let Unit::Terminal(terminal) = unit
                && terminals.all[terminal].is_string
                && let Some(ends) = texts.ends_after(&terminals.classes_of(terminal), &everything)
            {
                let known =
                    self.tokens.keywords.entry(terminal).or_insert((everything.clone(), rule));
                known.0 = known.0.and(&ends);
                own.push(terminal);
            }
        }
        let excluded = match keywords {
            Some(Keywords::Hard) if !own.is_empty() => {
                let spellings =
                    Vec::from_iter(own.into_iter().map(|terminal| self.as_written(terminal)));
                Some(self.union(self.rules[rule].owner, spellings)?)
            }
            _ => None,
        };
        Ok(Regular { whole: texts.munching(excluded.as_ref(), None), texts, excluded })
    }

    /// The symbols of `terminal`, without any rewriting.
    pub fn as_written(&self, terminal: TerminalId) -> Vec<Item> {
        let terminals = &self.draft.checked.terminals;
        let letters =
            terminals.all[terminal].letters.iter().map(|&letter| &terminals.letters[letter]);
        letters.map(|letter| Item::Symbol(letter.class, letter.label)).collect()
    }

    /// The items for the correct texts of `unit`, unless it is a token that is not regular.
    pub fn regular_items(&mut self, unit: Unit) -> Option<Vec<Item>> {
        match unit {
            Unit::Terminal(terminal) => Some(
                self.as_written(terminal).into_iter().chain(self.keyword_end(terminal)).collect(),
            ),
            Unit::Token(rule) => {
                let (whole, label) = (
                    self.tokens.known[&rule].regular.as_ref()?.whole.clone(),
                    self.draft.name_label(""),
                );
                Some(vec![Item::Rule(whole.rule(
                    &mut self.draft,
                    self.rules[rule].owner,
                    label,
                    None,
                ))])
            }
        }
    }

    /// The look-ahead with which `terminal` ends, if it is a keyword.
    pub fn keyword_end(&mut self, terminal: TerminalId) -> Option<Item> {
        self.draft.ahead(self.tokens.keywords.get(&terminal)?.0.clone())
    }

    /// The automaton of a choice among regular `alternatives`. An error stands on the rule `owner`.
    pub fn union(
        &mut self,
        owner: SyntaxRuleId,
        alternatives: Vec<Vec<Item>>,
    ) -> Result<TokenDfa, Diagnostic> {
        let rule = self.draft.choice(owner, alternatives);
        TokenDfa::new(&mut self.draft, rule)
            .map_err(|_| too_large(self.draft.checked.syntax.rules[owner].name.place))
    }

    /// The automaton of the correct texts of the regular ones among `units`, but for the empty one.
    pub fn units_dfa(
        &mut self,
        owner: SyntaxRuleId,
        units: &[Unit],
    ) -> Result<TokenDfa, Diagnostic> {
        let alternatives = units.iter().filter_map(|&unit| self.regular_items(unit)).collect();
        Ok(self.union(owner, alternatives)?.nonempty())
    }
}

fn too_large(place: crate::diagnostic::Place) -> Diagnostic {
    let hint = "lower its counts, or split it into several tokens";
    Diagnostic::error(place, "the automaton for these tokens has too many states", hint)
}
