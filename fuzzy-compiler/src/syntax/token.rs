//! The tokens that the parser reads, and the mapping from a place back to Rust tokens and spans.

use proc_macro2::{Delimiter, Spacing, Span, TokenStream, TokenTree};

use crate::diagnostic::{Diagnostic, Place};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Literal,
    /// One character of punctuation. It is `joint` if another follows without a space.
    Punct {
        joint: bool,
    },
    /// An opening bracket, with the index of the bracket that closes it.
    Open {
        close: usize,
    },
    /// A closing bracket, or the end of the source if its text is empty.
    Close,
    /// A doc comment in a text.
    Doc,
    /// Text that is no token, which the lexer has reported.
    Bad,
}

#[derive(Debug)]
pub struct Token {
    pub kind: Kind,
    pub text: String,
    pub place: Place,
}

/// A source as a flat list of tokens. Brackets are balanced, and a `Close` ends the list.
#[derive(Debug)]
pub struct Tokens {
    pub(super) list: Vec<Token>,
    pub(super) origin: Origin,
    /// The lexer's errors.
    pub(super) errors: Vec<Diagnostic>,
    /// Whether a bracket, quote or comment is unbalanced. The lexer has then guessed where it ends,
    /// so the parser's errors are not to be trusted.
    pub(super) is_unbalanced: bool,
}

#[derive(Debug)]
pub(super) enum Origin {
    Text(String),
    /// The span of each token, and its token tree unless it closes a group.
    Macro(Vec<(Span, Option<TokenTree>)>),
}

impl Tokens {
    /// The tokens of a macro's input. The invisible groups of `macro_rules!` are dissolved.
    pub fn from_stream(stream: TokenStream) -> Self {
        let (mut list, mut trees) = (Vec::<Token>::new(), Vec::new());
        let mut open = vec![(stream.into_iter(), None)];
        while let Some((rest, closer)) = open.last_mut() {
            let index = list.len();
            let tree = rest.next();
            let mut span = tree.as_ref().map_or_else(Span::call_site, TokenTree::span);
            let (kind, text) = match &tree {
                Some(TokenTree::Ident(name)) => (Kind::Name, name.to_string()),
                Some(TokenTree::Literal(literal)) => (Kind::Literal, literal.to_string()),
                Some(TokenTree::Punct(punct)) => {
                    (Kind::Punct { joint: punct.spacing() == Spacing::Joint }, punct.to_string())
                }
                Some(TokenTree::Group(group)) => {
                    let brackets = match group.delimiter() {
                        Delimiter::Parenthesis => Some(("(", ")")),
                        Delimiter::Bracket => Some(("[", "]")),
                        Delimiter::Brace => Some(("{", "}")),
                        Delimiter::None => None,
                    };
                    let closer = brackets.map(|(_, text)| (index, text, group.span_close()));
                    open.push((group.stream().into_iter(), closer));
                    let Some((text, _)) = brackets else { continue };
                    span = group.span_open();
                    (Kind::Open { close: 0 }, text.into())
                }
                None => {
                    let closer = closer.take();
                    open.pop();
                    let Some((opener, text, closing)) = closer else { continue };
                    list[opener].kind = Kind::Open { close: index };
                    span = closing;
                    (Kind::Close, text.into())
                }
            };
            list.push(Token { kind, text, place: (index..index + 1).into() });
            trees.push((span, tree));
        }
        let end = list.len();
        list.push(Token { kind: Kind::Close, text: String::new(), place: (end..end).into() });
        Self { list, origin: Origin::Macro(trees), errors: Vec::new(), is_unbalanced: false }
    }

    /// The Rust code at `place`, unless it is text that Rust cannot split into tokens.
    pub fn rust(&self, place: Place) -> Option<TokenStream> {
        let trees = match &self.origin {
            Origin::Text(text) => return text[place.range()].parse().ok(),
            Origin::Macro(trees) => trees,
        };
        let mut code = TokenStream::new();
        let mut index = place.start;
        while index < place.end {
            code.extend(trees[index].1.clone());
            index = self.after(index);
        }
        Some(code)
    }

    /// The spans of the first and the last token at `place`. A text has none.
    pub fn spans(&self, place: Place) -> Option<(Span, Span)> {
        let Origin::Macro(trees) = &self.origin else { return None };
        let span = |index: usize| trees.get(index).or(trees.last()).map(|tree| tree.0);
        span(place.start).zip(span(place.end.saturating_sub(1).max(place.start)))
    }

    /// The index after the token at `index` and, if it opens a group, after the group.
    pub(super) fn after(&self, index: usize) -> usize {
        match self.list[index].kind {
            Kind::Open { close } => close + 1,
            _ => index + 1,
        }
    }
}
