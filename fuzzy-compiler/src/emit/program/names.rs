//! The names in generated code: functions after their rules, and constants after their weights.

use fuzzy_ir::RuleId;
use fuzzy_runtime::{InputKind, Penalty, Scan, word_index};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::byte_range;
use super::weights::Weights;
use crate::hash::{Interner, Set};
use crate::lowered::Lowered;

/// Rust's keywords, and the names that the generated functions use for other things.
const TAKEN: &str = "abstract as async await become box break const continue crate do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return self static struct super trait true try type typeof unsafe unsized use virtual where \
    while yield at caller class depth entry failed guess input next past run search start state";

/// The names of one module.
#[derive(Default)]
pub(super) struct Scope(Set<String>);

impl Scope {
    /// `stem` if that is free, and else `stem` with a suffix.
    pub fn name(&mut self, stem: &str) -> Ident {
        let is_numbered =
            |prefix| stem.strip_prefix(prefix).is_some_and(|rest| rest.parse::<u32>().is_ok());
        let is_taken = is_numbered("way")
            || is_numbered("skip_run_")
            || TAKEN.split_whitespace().any(|taken| taken == stem);
        let mut name = if is_taken { format!("{stem}_") } else { stem.to_owned() };
        let mut count = 1;
        while !self.0.insert(name.clone()) {
            count += 1;
            name = format!("{stem}_v{count}");
        }
        format_ident!("{name}")
    }
}

pub(super) struct Names<'a> {
    grammar: &'a Lowered,
    weights: Weights,
    /// The penalties that have a constant, and the name of each.
    penalties: Interner<Penalty, usize>,
    constants: Vec<Ident>,
    scope: Scope,
    scans: Interner<Vec<(u8, u8)>>,
    /// The numbers of the scans that have a function.
    called_scans: Set<u32>,
}

impl<'a> Names<'a> {
    pub fn new(grammar: &'a Lowered) -> Self {
        let (penalties, constants, scope, scans, called_scans) = Default::default();
        Self {
            grammar,
            weights: Weights::new(grammar),
            penalties,
            constants,
            scope,
            scans,
            called_scans,
        }
    }

    pub fn input(&self) -> InputKind {
        self.grammar.input
    }

    /// The word or the token that `symbol` stands for.
    pub fn word(&self, symbol: u32) -> Option<&str> {
        Some(self.grammar.vocabulary.get(word_index(symbol)?)?.trim_start())
    }

    /// A rule's name, fit to start an identifier or a label.
    pub fn stem(&self, rule: RuleId) -> String {
        let name = self.grammar.flat[rule].name.chars().take_while(|&c| c != '<');
        let stem: String = name.filter(|c| c.is_ascii_alphanumeric() || *c == '_').collect();
        match stem.trim_start_matches(|c: char| c.is_ascii_digit()) {
            "" => "rule".to_owned(),
            "_" => "underscore".to_owned(),
            stem => stem.to_ascii_lowercase(),
        }
    }

    /// `penalty` in the weights that the user wrote.
    pub fn weight(&self, penalty: Penalty) -> String {
        self.weights.text(penalty)
    }

    /// The constant for `penalty`.
    pub fn penalty(&mut self, penalty: Penalty) -> Ident {
        let index = self.penalties.intern(penalty);
        if index == self.constants.len() {
            let text = self.weight(penalty).replace(" * ", "_AND_").replace(" / ", "_AFTER_");
            let text = text.replace(['.', '-'], "_").to_uppercase();
            self.constants.push(self.scope.name(&format!("WEIGHT_{text}")));
        }
        self.constants[index].clone()
    }

    /// The constant for a scan over these bytes.
    pub fn scan(&mut self, bytes: Vec<(u8, u8)>) -> Ident {
        format_ident!("RUN_{}", self.scans.intern(bytes))
    }

    /// The function that skips these bytes, for code that is too large to inline that.
    pub fn scan_function(&mut self, bytes: Vec<(u8, u8)>) -> Ident {
        let number = self.scans.intern(bytes);
        self.called_scans.insert(number);
        format_ident!("skip_run_{number}")
    }

    /// The definitions of the constants that were named.
    pub fn constants(mut self) -> TokenStream {
        let mut items = TokenStream::new();
        for (name, &penalty) in self.constants.iter().zip(self.penalties.values()) {
            let value = self.weights.expression(penalty);
            items.extend(quote!(const #name: Penalty = #value;));
        }
        for bytes in self.scans.values().to_vec() {
            let parts = Literal::byte_string(&Scan::new(&bytes).to_bytes());
            let about = Vec::from_iter(bytes.iter().map(|&range| byte_range(range).to_string()));
            let about = format!(" `{}`", about.join(" | ").replace(" ..= ", "..="));
            let name = self.scan(bytes.clone());
            if self.called_scans.contains(&self.scans.intern(bytes.clone())) {
                let function = self.scan_function(bytes);
                items.extend(quote!(#[inline(never)] fn #function(input: &[u8], at: usize) -> usize { #name.skip(input, at) }));
            }
            items.extend(quote!(#[doc = #about] const #name: Scan = Scan::from_bytes(#parts);));
        }
        items
    }
}
