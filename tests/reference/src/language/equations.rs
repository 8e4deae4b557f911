//! A grammar as equations between fuzzy sets of spans, and their least solution for one text.
//!
//! Spans are solved from the last start to the first, and from the shortest to the longest, so all
//! proper parts of a span are known before it. What a span owes to itself, through empty rules and
//! cycles, is iterated until nothing changes. That takes cubic time, which allows texts of hundreds
//! of symbols.

use std::cell::RefCell;

use fuzzy_runtime::Algebra;

use super::Item;
use super::score::{Score, Ties};

/// The index of a term.
pub(super) type Id = usize;

/// For each start, the ends that have a degree above 0, in order, with their scores.
type Spans = Vec<Vec<(usize, Score)>>;

/// The degree of a span, from a text and two offsets in it.
type SpanDegree<'a> = dyn Fn(&[char], usize, usize) -> f64 + 'a;

/// A fuzzy set of spans.
pub(super) enum Term<'a> {
    /// Each span of this length has this degree.
    Any(usize, f64),
    /// The empty span, which counts this toward ties.
    Count(Ties),
    /// One symbol that fits this position of a terminal.
    Symbol(&'a Item, usize),
    /// The empty span at the end of the text.
    Eof,
    /// An empty span before a symbol that fits the item, or, if negated, before none.
    Ahead { negated: bool, item: &'a Item },
    /// The better of the two.
    Or(Id, Id),
    /// The one, and then the other.
    Then(Id, Id),
    /// Each span has the degree that this function gives it. As a mistake it drops so many symbols,
    /// or else all of its own.
    Given(Box<SpanDegree<'a>>, Option<usize>),
    /// `and` or `except`. The right side is solved first, since `except` is not monotone in it.
    Filter { left: Id, except: bool, right: Equations<'a> },
}

/// Terms that may name each other in cycles. The first is the one that is asked for.
#[derive(Default)]
pub(super) struct Equations<'a> {
    pub terms: RefCell<Vec<Term<'a>>>,
}

impl<'a> Equations<'a> {
    pub fn add(&self, term: Term<'a>) -> Id {
        let mut terms = self.terms.borrow_mut();
        terms.push(term);
        terms.len() - 1
    }

    /// A term that can be named before it is [defined](Self::define).
    pub fn declare(&self) -> Id {
        self.any(0, 0.0)
    }

    pub fn define(&self, declared: Id, value: Id) {
        self.terms.borrow_mut()[declared] = Term::Or(value, value);
    }

    pub fn any(&self, length: usize, degree: f64) -> Id {
        self.add(Term::Any(length, degree))
    }

    pub fn given(&self, degree: impl Fn(&[char], usize, usize) -> f64 + 'a) -> Id {
        self.add(Term::Given(Box::new(degree), None))
    }

    /// The spans of `left` that are not `barred`.
    pub fn unless(&self, left: Id, barred: impl Fn(&[char], usize, usize) -> bool + 'a) -> Id {
        let right = Self::default();
        right.given(move |text, start, end| barred(text, start, end).into());
        self.add(Term::Filter { left, except: true, right })
    }

    pub fn or(&self, a: Id, b: Id) -> Id {
        self.add(Term::Or(a, b))
    }

    pub fn then(&self, a: Id, b: Id) -> Id {
        self.add(Term::Then(a, b))
    }

    pub fn star(&self, a: Id) -> Id {
        let star = self.declare();
        self.define(star, self.or(self.any(0, 1.0), self.then(star, a)));
        star
    }

    /// The degree of the whole of `text`.
    pub fn degree(&self, algebra: Algebra, text: &[char]) -> f64 {
        self.score(algebra, 0.0, text).degree
    }

    /// The best score of the whole of `text`, by the weights that are at least `least`.
    pub fn score(&self, algebra: Algebra, least: f64, text: &[char]) -> Score {
        score_of(&self.solve(algebra, least, text), 0, text.len())
    }

    fn solve(&self, algebra: Algebra, least: f64, text: &[char]) -> Spans {
        let (terms, n) = (self.terms.borrow(), text.len());
        let both = |a: Score, b: Score| a.and(b, algebra);
        let weighted = |weight: f64, dropped, start: usize| {
            Score::of(if weight < least { 0.0 } else { weight }, dropped, &text[start..])
        };
        let right_side = |term: &Term| match term {
            Term::Filter { right, .. } => right.solve(algebra, least, text),
            Term::Given(degree, dropped) => {
                let span = |i, j| (j, weighted(degree(text, i, j), dropped.unwrap_or(j - i), i));
                (0..=n).map(|i| (i..=n).map(|j| span(i, j)).collect()).collect()
            }
            _ => Spans::new(),
        };
        let right_sides: Vec<_> = terms.iter().map(right_side).collect();
        let mut solved = vec![vec![Vec::new(); n + 1]; terms.len()];
        for i in (0..=n).rev() {
            // The score of each term from `i` on, by the end.
            let mut row = vec![vec![Score::default(); terms.len()]; n + 1];
            for j in i..=n {
                let mut changed = true;
                while std::mem::take(&mut changed) {
                    for (id, term) in terms.iter().enumerate() {
                        let score = match *term {
                            Term::Any(length, weight) if j == i + length => {
                                weighted(weight, length, i)
                            }
                            Term::Count(ties) if i == j => Score { degree: 1.0, ties },
                            Term::Any(..) | Term::Count(_) => continue,
                            Term::Symbol(item, at) => {
                                Score::crisp(j == i + 1 && item.fits(at, text[i]))
                            }
                            Term::Given(..) => score_of(&right_sides[id], i, j),
                            Term::Eof => Score::crisp(i == n),
                            Term::Ahead { negated, item } => {
                                let holds = text.get(i).is_some_and(|&next| item.fits(0, next));
                                Score::crisp(i == j && holds != negated)
                            }
                            Term::Or(a, b) => row[j][a].or(row[j][b]),
                            // One of the two is empty. The other splits are in the row already.
                            Term::Then(a, b) => both(row[i][a], row[j][b])
                                .or(both(row[j][a], score_of(&solved[b], j, j))),
                            Term::Filter { left, except, .. } => {
                                let right = score_of(&right_sides[id], i, j);
                                both(
                                    row[j][left],
                                    if except { Score::crisp(right.degree == 0.0) } else { right },
                                )
                            }
                        };
                        changed |= row[j][id].raise(score);
                    }
                }
                for (id, term) in terms.iter().enumerate().filter(|_| j > i) {
                    let &Term::Then(a, b) = term else { continue };
                    let first = row[j][a];
                    for &(end, second) in solved[b][j].iter().take_while(|_| first.degree > 0.0) {
                        row[end][id].raise(both(first, second));
                    }
                }
            }
            for (id, spans) in solved.iter_mut().enumerate() {
                let all = (i..=n).map(|j| (j, row[j][id]));
                spans[i] = all.filter(|span| span.1.degree > 0.0).collect();
            }
        }
        solved.swap_remove(0)
    }
}

fn score_of(spans: &Spans, start: usize, end: usize) -> Score {
    let found = spans[start].iter().find(|span| span.0 >= end);
    found.filter(|span| span.0 == end).map(|span| span.1).unwrap_or_default()
}
