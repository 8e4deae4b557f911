//! The traits that each public type implements, auto traits included. It only has to compile.
#![allow(dead_code)]

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Deref;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use fuzzy_grammar::{Accepts, Algebra, Child, Choice, Count, Degree, Error, ErrorKind, Forest};
use fuzzy_grammar::{Limits, Magnitude, Mistake, Node, Parse, Piece, Recognizer, Rule, Semiring};
use fuzzy_grammar::{SharedNode, Text, Tree, Verdict, dynamic, semiring};

use crate::brackets::TextRule as Generated;

/// Every auto trait.
trait Auto: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Auto for T {}

/// What a small value has. `Copy` brings `Clone`, and `Eq` brings `PartialEq`.
trait Plain: Auto + Copy + Debug + Eq {}

impl<T: Auto + Copy + Debug + Eq> Plain for T {}

macro_rules! implements {
    ($($type:ty => [$($bounds:tt)*])*) => {$(
        const _: fn() = || {
            fn holds<T: ?Sized + $($bounds)*>() {}
            holds::<$type>();
        };
    )*};
}

implements! {
    Algebra => [Plain + Hash + Default]
    Degree => [Plain + Ord + Display + PartialEq<f64> + PartialOrd<f64>]
    f64 => [PartialEq<Degree> + PartialOrd<Degree> + From<Degree>]
    Verdict => [Plain + Hash + Display]
    Error => [Auto + Clone + Debug + Eq + Display + StdError]
    ErrorKind => [Plain + Hash]
    Limits => [Plain + Hash + Default]

    Generated => [Auto + Copy + Debug + Rule<Input = str>]
    Recognizer<Generated> => [Send + Unpin + Debug]
    Recognizer<dynamic::TextRule> => [Send + Unpin + Debug]
    Recognizer<dynamic::BytesRule> => [Send + Unpin + Debug]
    str => [Accepts<'static, str> + Accepts<'static, String> + Accepts<'static, &'static str>]
    [u8] => [Accepts<'static, [u8]> + Accepts<'static, Vec<u8>> + Accepts<'static, [u8; 2]>]
    [u8] => [Accepts<'static, str>]

    Parse<'_, Generated> => [Auto + Clone + Debug]
    Parse<'_, dynamic::TextRule> => [Auto + Clone + Debug]
    Parse<'_, dynamic::BytesRule> => [Auto + Clone + Debug]
    Mistake => [Auto + Clone + Debug + PartialEq + Display]
    Mistake<[u8]> => [Auto + Clone + Debug + PartialEq + Display]
    Tree<'_> => [Auto + Clone + Debug + Display]
    Tree<'_, [u8]> => [Auto + Clone + Debug + Display]
    Node<'_, '_> => [Auto + Copy + Debug]
    Node<'_, '_, [u8]> => [Auto + Copy + Debug]
    Piece<'_, '_> => [Auto + Debug]
    Piece<'_, '_, [u8]> => [Auto + Debug]
    Text<'_> => [Auto + Clone + Debug + Eq + Display + Deref<Target = str> + AsRef<str>]
    Text<'_> => [for<'a> PartialEq<&'a str>]
    Text<'_, [u8]> => [Auto + Clone + Debug + Eq + Deref<Target = [u8]> + AsRef<[u8]>]
    Text<'_, [u8]> => [for<'a> PartialEq<&'a [u8]>]
    String => [for<'a> From<Text<'a>>]

    Forest<'_, Generated> => [Auto + Debug + Display]
    Forest<'_, dynamic::TextRule> => [Auto + Debug + Display]
    Forest<'_, dynamic::BytesRule> => [Auto + Debug + Display]
    SharedNode<'_> => [Auto + Clone + Debug + PartialEq]
    Choice<'_> => [Auto + Clone + Debug + PartialEq]
    Child => [Auto + Clone + Debug + Eq]
    Count => [Auto + Clone + Debug + Ord + Hash + Display + From<u64>]
    Count => [PartialEq<u64> + PartialOrd<u64>]
    Magnitude => [Plain + Ord + Display]

    semiring::Alternative<'_> => [Auto + Clone + Debug + PartialEq]
    semiring::CycleError => [Auto + Clone + Debug + Eq + Display + StdError]
    semiring::Boolean => [Plain + Default + Semiring<Value = bool>]
    semiring::Godel => [Plain + Default + Semiring<Value = f64>]
    semiring::Product => [Plain + Default + Semiring<Value = Magnitude>]
    semiring::Lukasiewicz => [Plain + Default + Semiring<Value = f64>]
    semiring::Tropical => [Plain + Default + Semiring<Value = f64>]
    semiring::Counting => [Plain + Default + Semiring<Value = Count>]
    semiring::Inside => [Plain + Default + Semiring<Value = Magnitude>]

    dynamic::Grammar => [Auto + Clone + Debug + FromStr<Err = dynamic::Error>]
    dynamic::Loader => [Auto + Clone + Debug + Default]
    dynamic::Rule => [Auto + Clone + Debug]
    dynamic::TextRule => [Auto + Clone + Debug + Rule<Input = str>]
    dynamic::BytesRule => [Auto + Clone + Debug + Rule<Input = [u8]>]
    dynamic::Error => [Auto + Clone + Debug + Display + StdError]
    dynamic::ErrorKind => [Plain + Hash]
    dynamic::Diagnostic => [Auto + Clone + Debug + Display]
    dynamic::Engine => [Plain + Hash + Default + Display + FromStr<Err = dynamic::Error>]
    dynamic::Notation => [Plain + Hash + Default]
    dynamic::InputKind => [Plain + Hash]
    dynamic::Form => [Plain + Hash]
    dynamic::Table => [Plain + Hash]
    dynamic::Construction => [Plain + Hash]
    dynamic::Path => [Plain + Hash + Display]
    dynamic::Conflict => [Auto + Clone + Debug + Eq]
    dynamic::Way => [Auto + Clone + Debug + Eq + Hash]
    dynamic::Grid => [Auto + Clone + Debug + Eq + Display]
    dynamic::FuzzyAutomaton => [Auto + Clone + Debug + Eq + Display]
    dynamic::State => [Auto + Clone + Debug + Eq]
    dynamic::Edge => [Auto + Clone + Debug + Eq]
    dynamic::Answer => [Auto + Clone + Debug + Display]
}

/// These hold for any rule, with no further bounds.
fn for_any_rule<'a, R: Rule + Send>(
    recognizer: &'a Recognizer<R>,
    parse: &'a Parse<'a, R>,
    forest: &'a Forest<'a, R>,
) {
    let _: [&dyn Debug; 3] = [recognizer, parse, forest];
    let _: (&dyn Send, Parse<'a, R>, &dyn Display) = (recognizer, parse.clone(), forest);
}
