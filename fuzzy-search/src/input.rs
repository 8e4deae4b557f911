//! The kinds of input that a rule can read: text, bytes and tokens.

use alloc::borrow::ToOwned;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Debug;
use core::ops::{Index, Range};

use crate::source::Source;

/// A kind of input: `str`, `[u8]`, or a type generated for a grammar over tokens.
///
/// That type wraps the slice in a private field, so that the token type may be private.
pub trait Input {
    /// The input as a parse keeps it.
    type Held<'input>: Copy;
    /// What its text is made of; `str` for tokens.
    type Text: Spelling + ?Sized;

    /// The input, for the engines.
    fn source<'a>(held: &'a Self::Held<'_>) -> Source<'a>;

    /// The input's text; empty for tokens.
    fn text<'input>(held: Self::Held<'input>) -> &'input Self::Text;
}

/// Holds for a [`Rule::Input`](crate::Rule::Input) that can be given as a `&'input I`.
///
/// `I` is anything that is `AsRef` of `str`, of `[u8]` or of a slice of the grammar's tokens. The
/// trait serves only as a bound: you cannot implement it.
#[diagnostic::on_unimplemented(
    message = "this grammar does not read `{I}`",
    note = "a function that is generic over rules needs a bound such as `R: Rule<Input = str>`"
)]
pub trait Accepts<'input, I: ?Sized>: Input {
    #[doc(hidden)]
    fn hold(input: &'input I) -> Self::Held<'input>;
}

/// A kind of input that has a repaired text.
#[diagnostic::on_unimplemented(
    message = "tokens have no repaired text, since a payload cannot be invented"
)]
pub trait Repairable: Input {}

macro_rules! spelled_input {
    ($text:ty, $source:ident) => {
        impl Input for $text {
            type Held<'input> = &'input $text;
            type Text = $text;

            #[inline]
            fn source<'a>(held: &'a Self::Held<'_>) -> Source<'a> {
                Source::$source(held)
            }

            #[inline]
            fn text<'input>(held: Self::Held<'input>) -> &'input $text {
                held
            }
        }

        impl<'input, I: AsRef<$text> + ?Sized> Accepts<'input, I> for $text {
            #[inline]
            fn hold(input: &'input I) -> &'input $text {
                input.as_ref()
            }
        }

        #[diagnostic::do_not_recommend]
        impl Repairable for $text {}
    };
}

spelled_input!(str, Text);
spelled_input!([u8], Bytes);

/// What an input and its repaired text are made of: `str` or `[u8]`.
pub trait Spelling:
    ToOwned<Owned: Clone + Debug + Default + Send + Sync>
    + AsRef<[u8]>
    + Index<Range<usize>, Output = Self>
    + Debug
    + PartialEq
    + 'static
{
    /// Appends `piece`.
    fn push(text: &mut Self::Owned, piece: &Self);

    /// Appends a literal of the grammar.
    fn push_literal(text: &mut Self::Owned, literal: &[u8]);

    /// Makes room for so many more bytes.
    fn reserve(text: &mut Self::Owned, bytes: usize);

    /// The text, if it is made of characters.
    fn as_str(&self) -> Option<&str>;
}

impl Spelling for str {
    fn push(text: &mut String, piece: &str) {
        text.push_str(piece);
    }

    fn push_literal(text: &mut String, literal: &[u8]) {
        text.push_str(str::from_utf8(literal).unwrap_or_default());
    }

    fn reserve(text: &mut String, bytes: usize) {
        text.reserve(bytes);
    }

    fn as_str(&self) -> Option<&str> {
        Some(self)
    }
}

impl Spelling for [u8] {
    fn push(text: &mut Vec<u8>, piece: &[u8]) {
        text.extend_from_slice(piece);
    }

    fn push_literal(text: &mut Vec<u8>, literal: &[u8]) {
        text.extend_from_slice(literal);
    }

    fn reserve(text: &mut Vec<u8>, bytes: usize) {
        text.reserve(bytes);
    }

    fn as_str(&self) -> Option<&str> {
        None
    }
}
