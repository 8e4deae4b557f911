//! The peer `lrpar`: an LR parser for Lua that recovers by the algorithm CPCT+.
//!
//! Its tables are built at run time, before any clock starts. It reads the tokens of our own lexer,
//! since `lrlex` tries every regular expression at every token and would take most of the time.
//! It gives up after half a second and orders equally good repairs by chance, so its figures vary.

use std::collections::HashMap;

use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use cfgrammar::{NewlineCache, TIdx};
use lrlex::{DefaultLexeme, DefaultLexerTypes, LRNonStreamingLexer};
use lrpar::{Lexeme, RTParserBuilder, RecoveryKind};
use lrtable::{Minimiser, StateTable};

use super::lexer::{self, Token};

pub struct Parser {
    grammar: YaccGrammar,
    table: StateTable<u32>,
    ids: HashMap<String, u32>,
}

enum Tree {
    Leaf(DefaultLexeme),
    Node(Vec<Tree>),
}

impl Parser {
    pub fn new() -> Self {
        let kind = YaccKind::Original(YaccOriginalActionKind::NoAction);
        let grammar = YaccGrammar::new(kind, include_str!("lua.y")).unwrap();
        let (_, table) = lrtable::from_yacc(&grammar, Minimiser::Pager).unwrap();
        let ids = grammar.tokens_map().iter().map(|(&kind, id)| (kind.to_owned(), id.0)).collect();
        Self { grammar, table, ids }
    }

    /// Whether `text` is correct as it stands.
    pub fn accepts(&self, text: &str) -> bool {
        self.parse(text, RecoveryKind::None).is_some()
    }

    /// The text of each token, after the first repair that CPCT+ offers for each error.
    pub fn repair<'a>(&'a self, text: &'a str) -> Option<Vec<&'a str>> {
        let (mut stack, mut tokens) = (vec![self.parse(text, RecoveryKind::CPCTPlus)?], Vec::new());
        while let Some(tree) = stack.pop() {
            match tree {
                Tree::Node(children) => stack.extend(children.into_iter().rev()),
                Tree::Leaf(inserted) if inserted.faulty() => {
                    tokens.push(self.grammar.token_name(TIdx(inserted.tok_id()))?);
                }
                Tree::Leaf(read) => tokens.push(&text[read.span().start()..read.span().end()]),
            }
        }
        Some(tokens)
    }

    fn parse(&self, text: &str, recovery: RecoveryKind) -> Option<Tree> {
        let lexeme =
            |Token { kind, span }| Ok(DefaultLexeme::new(self.ids[kind], span.start, span.len()));
        let lexemes = lexer::tokens(text)?.into_iter().map(lexeme).collect();
        // Only messages need the line ends, and none is printed.
        let lexer =
            LRNonStreamingLexer::<DefaultLexerTypes>::new(text, lexemes, NewlineCache::new());
        let parser = RTParserBuilder::new(&self.grammar, &self.table).recoverer(recovery);
        parser.parse_map(&lexer, &Tree::Leaf, &|_, children| Tree::Node(children)).0
    }
}
