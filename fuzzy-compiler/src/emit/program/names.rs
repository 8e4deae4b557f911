//! The names in generated code: functions after their rules, and constants after their weights.

use fuzzy_ir::RuleId;
use fuzzy_runtime::Penalty;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use crate::hash::{Interner, Map};
use crate::lowered::Lowered;

pub(super) struct Names<'a> {
    grammar: &'a Lowered,
    /// How many functions each rule has given its name to.
    functions: Map<String, usize>,
    penalties: Interner<Penalty>,
    scans: Interner<Vec<(u8, u8)>>,
}

impl<'a> Names<'a> {
    pub fn new(grammar: &'a Lowered) -> Self {
        Self {
            grammar,
            functions: Map::default(),
            penalties: Interner::default(),
            scans: Interner::default(),
        }
    }

    /// A rule's name, fit to start an identifier or a label.
    pub fn stem(&self, rule: RuleId) -> String {
        let name = self.grammar.flat[rule].name.chars().take_while(|&c| c != '<');
        let stem: String = name.filter(|c| c.is_ascii_alphanumeric() || *c == '_').collect();
        match stem.trim_start_matches(|c: char| c.is_ascii_digit()) {
            "" | "_" => "rule".to_owned(),
            stem => stem.to_ascii_lowercase(),
        }
    }

    /// A new name for a function of `rule`.
    pub fn function(&mut self, rule: RuleId) -> Ident {
        let stem = self.stem(rule);
        let count = self.functions.entry(stem.clone()).or_default();
        *count += 1;
        format_ident!("{stem}_{count}")
    }

    /// The constant for `penalty`.
    pub fn penalty(&mut self, penalty: Penalty) -> Ident {
        let index = self.penalties.intern(penalty);
        let degree = self.grammar.flat.algebra.degree(penalty).to_string();
        format_ident!("WEIGHT{index}_{}", degree.replace(['.', '-'], "_").to_uppercase())
    }

    /// The constant for a scan over these bytes.
    pub fn scan(&mut self, bytes: Vec<(u8, u8)>) -> Ident {
        format_ident!("RUN{}", self.scans.intern(bytes))
    }

    /// The definitions of the constants that were named.
    pub fn constants(mut self) -> TokenStream {
        let mut items = TokenStream::new();
        for penalty in self.penalties.values().to_vec() {
            let (name, Penalty { level, sum }) = (self.penalty(penalty), penalty);
            items.extend(quote!(const #name: Penalty = Penalty { level: #level, sum: #sum };));
        }
        for bytes in self.scans.values().to_vec() {
            let parts = Literal::byte_string(&fuzzy_runtime::Scan::new(&bytes).to_bytes());
            let (about, name) = (
                bytes
                    .iter()
                    .map(|&range| super::body::byte_range(range).to_string())
                    .collect::<Vec<_>>()
                    .join(" | "),
                self.scan(bytes),
            );
            let about = format!(" `{}`", about.replace(" ..= ", "..="));
            items.extend(quote!(#[doc = #about] const #name: Scan = Scan::from_bytes(#parts);));
        }
        items
    }
}
