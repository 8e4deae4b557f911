//! The signature of each function, constant and variant outside `dynamic`. It only has to compile.
//!
//! A function that returns an `impl Trait` cannot be named as a pointer, so it is called.
#![allow(dead_code, clippy::extra_unused_lifetimes, clippy::type_complexity)]

use std::borrow::Cow;
use std::ops::Range;

use fuzzy_grammar::semiring::{self, Alternative, CycleError};
use fuzzy_grammar::{Accepts, Algebra, Child, Choice, Count, Degree, Error, ErrorKind, Evaluate};
use fuzzy_grammar::{Forest, Limits, Magnitude, Mistake, Node, Parse, Piece, Recognizer, Rule};
use fuzzy_grammar::{Semiring, SharedNode, Text, Tree, Verdict};

const _: [Algebra; 4] = [Algebra::Godel, Algebra::Product, Algebra::Lukasiewicz, Algebra::Boolean];

const _: [Degree; 2] = [Degree::ZERO, Degree::ONE];
const _: fn(Degree) -> f64 = Degree::get;
const _: fn(Degree) -> f64 = Degree::ln;
const _: fn(Degree) -> bool = Degree::is_member;
const _: fn(Degree, f64, f64) -> Verdict = Degree::verdict;

const _: [Verdict; 3] = [Verdict::Correct, Verdict::TinyMistake, Verdict::Mistake];
const _: [Verdict; 2] = [Verdict::CapitalBlunder, Verdict::Rejected];

const _: fn(&Error) -> ErrorKind = Error::kind;
const _: fn(&Error) -> bool = Error::is_limit;
const _: [fn(&Error) -> usize; 3] = [Error::offset, Error::line, Error::column];
const _: fn(&Error) -> &[String] = Error::expected;
const _: [ErrorKind; 4] =
    [ErrorKind::NoMatch, ErrorKind::Steps, ErrorKind::Memory, ErrorKind::Beam];

const _: [Limits; 2] = [Limits::new().steps(1).memory(1), Limits::unlimited()];
const _: fn(Limits, u64) -> Limits = Limits::steps;
const _: fn(Limits, usize) -> Limits = Limits::memory;

const _: Count = Count::INFINITE;
const _: fn(&Count) -> bool = Count::is_infinite;
const _: fn(&Count) -> Option<u64> = Count::to_u64;

const _: [fn(Magnitude) -> f64; 2] = [Magnitude::get, Magnitude::ln];
const _: fn(Magnitude) -> bool = Magnitude::is_infinite;

const _: fn(&CycleError) -> &str = CycleError::rule;
const _: fn(&CycleError) -> Range<usize> = CycleError::span;

const _: fn(usize) -> Child = Child::Node;
const _: fn(Range<usize>) -> Child = Child::Terminal;

fn recognizer<'input, R: Rule<Input: Accepts<'input, I>>, I: ?Sized + 'input>() {
    let _: fn(Recognizer<R>, f64) -> Recognizer<R> = Recognizer::at_least;
    let _: fn(Recognizer<R>, Limits) -> Recognizer<R> = Recognizer::limits;
    let _: fn(Recognizer<R>, usize) -> Recognizer<R> = Recognizer::beam;
    let _: fn(&mut Recognizer<R>, &'input I) -> Result<Degree, Error> = Recognizer::degree::<I>;
    let _: fn(&mut Recognizer<R>, &'input I) -> Result<Parse<'input, R>, Error> =
        Recognizer::parse::<I>;
    let _: fn(&mut Recognizer<R>, &'input I) -> Result<Forest<'input, R>, Error> =
        Recognizer::forest::<I>;
}

fn parse<'input, R: Rule>(parse: &Parse<'input, R>) -> (usize, usize) {
    let _: fn(&Parse<'input, R>) -> Degree = Parse::degree;
    let _: fn(&Parse<'input, R>) -> bool = Parse::is_optimal;
    // Mistakes and trees need no more bounds than these, though their type has no name here.
    (parse.mistakes()[0].message().len(), parse.tree().root().rule().len())
}

fn value<'input, R: Evaluate<'input, T>, T>() -> fn(&Parse<'input, R>) -> T {
    Parse::value::<T>
}

/// A rule is `Clone`, and `Evaluate` implies `Rule`.
fn supertraits<'input, R: Evaluate<'input, ()>>(rule: &R, _: &<R as Rule>::Input) -> R {
    rule.clone()
}

/// What is generic over `str` and `[u8]`, by a bound that has no public name.
macro_rules! spelled {
    ($module:ident, $text:ty) => {
        mod $module {
            use super::*;

            const _: fn(&Mistake<$text>) -> Range<usize> = Mistake::span;
            const _: [fn(&Mistake<$text>) -> &str; 2] = [Mistake::message, Mistake::rule];
            const _: fn(&Mistake<$text>) -> f64 = Mistake::weight;
            const _: fn(&Mistake<$text>) -> Option<&$text> = Mistake::replacement;

            fn parse<'input, R: Rule<Input = $text>>() {
                let _: for<'a> fn(&'a Parse<'input, R>) -> &'a [Mistake<$text>] = Parse::mistakes;
                let _: fn(&Parse<'input, R>) -> Cow<'input, $text> = Parse::repaired;
                let _: fn(&Parse<'input, R>) -> Tree<'input, $text> = Parse::tree;
            }

            fn text<'input>() {
                let _: fn(&Text<'input, $text>) -> &'input $text = Text::raw;
                let _: fn(&Text<'input, $text>) -> Range<usize> = Text::span;
                let _: fn(Text<'input, $text>) -> Cow<'input, $text> = Text::into_cow;
            }

            fn tree<'tree, 'input>(tree: &'tree Tree<'input, $text>) {
                let _: Node<'tree, 'input, $text> = Tree::root(tree);
                let _: &dyn ExactSizeIterator<Item = Node<'tree, 'input, $text>> =
                    &Tree::nodes(tree);
                let _: &dyn Iterator<Item = (usize, Piece<'tree, 'input, $text>)> =
                    &Tree::walk(tree);
                let _: &dyn Iterator<Item = Range<usize>> = &Tree::leaves(tree);
            }

            fn node<'tree, 'input>(node: Node<'tree, 'input, $text>) {
                let _: &'tree str = Node::rule(node);
                let _: Range<usize> = Node::span(node);
                let _: &'input $text = Node::text(node);
                let _: f64 = Node::weight(node);
                let _: &dyn Iterator<Item = Node<'tree, 'input, $text>> = &Node::children(node);
                let _: &dyn Iterator<Item = Piece<'tree, 'input, $text>> = &Node::pieces(node);
                let _: [Piece<'tree, 'input, $text>; 2] =
                    [Piece::Node(node), Piece::Leaf(0..1_usize)];
            }
        }
    };
}

spelled!(of_str, str);
spelled!(of_bytes, [u8]);

/// The parameter of each is `str` by default.
fn defaults<'a>(
    all: (Mistake, Text<'a>, Tree<'a>, Node<'a, 'a>, Piece<'a, 'a>),
) -> (Mistake<str>, Text<'a, str>, Tree<'a, str>, Node<'a, 'a, str>, Piece<'a, 'a, str>) {
    all
}

fn forest<'input, R: Rule, S: Semiring + ?Sized>(forest: &Forest<'input, R>) {
    let _: fn(&Forest<'input, R>) -> Count = Forest::count;
    let _: fn(&Forest<'input, R>) -> Magnitude = Forest::inside;
    let _: fn(&Forest<'input, R>, &S) -> Result<S::Value, CycleError> = Forest::decorate::<S>;
    let _: for<'a> fn(&'a Forest<'input, R>) -> Vec<SharedNode<'a>> = Forest::nodes;
    let _: &dyn Iterator<Item = Parse<'input, R>> = &Forest::best(forest, 1_usize);
}

fn shared<'a>() {
    let _: fn(&SharedNode<'a>) -> &'a str = SharedNode::rule;
    let _: fn(&SharedNode<'a>) -> bool = SharedNode::is_part;
    let _: fn(&SharedNode<'a>) -> Range<usize> = SharedNode::span;
    let _: for<'b> fn(&'b SharedNode<'a>) -> &'b [Choice<'a>] = SharedNode::choices;
    let _: for<'b> fn(&'b Choice<'a>) -> Option<&'b Alternative<'a>> = Choice::alternative;
    let _: for<'b> fn(&'b Choice<'a>) -> &'b [Child] = Choice::children;
    let _: [fn(&Alternative<'a>) -> &'a str; 2] = [Alternative::rule, Alternative::message];
    let _: fn(&Alternative<'a>) -> Option<usize> = Alternative::index;
    let _: fn(&Alternative<'a>) -> f64 = Alternative::weight;
    let _: fn(&Alternative<'a>) -> Range<usize> = Alternative::span;
}

/// The trait has two paths, its values are `Clone` and `PartialEq`, and it makes an object.
fn semiring<S: semiring::Semiring<Value = V>, V: Clone + PartialEq>(semiring: &S) {
    let _: &dyn Semiring<Value = V> = semiring;
    let _: [fn(&S) -> V; 2] = [Semiring::zero, Semiring::one];
    let _: [fn(&S, &V, &V) -> V; 2] = [Semiring::add, Semiring::mul];
    let _: fn(&S, &Alternative<'_>) -> V = Semiring::weight;
    let _: fn(&S, Range<usize>) -> V = Semiring::terminal;
    let _: fn(&S, &V) -> Option<V> = Semiring::star;
    let _: fn(&S) -> bool = Semiring::commutes;
    let _: fn(&S, &V, &V) -> bool = Semiring::converged;
    let _: fn(&S, &mut V, &V, &V) = Semiring::add_product;
}

fn semiring_value<S: Semiring>(value: &S::Value) -> Option<S::Value> {
    Some(value.clone()).filter(|clone| clone == value)
}
