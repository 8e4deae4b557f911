//! A grammar as equations between fuzzy sets of spans, and their least solution for one text.
//!
//! Spans are solved from the last start to the first, and from the shortest to the longest, so all
//! proper parts of a span are known before it. What a span owes to itself, through empty rules and
//! cycles, is iterated until nothing changes. That takes cubic time, which allows texts of hundreds
//! of symbols.

use std::cell::RefCell;

use fuzzy_runtime::Algebra;

use super::Item;
use crate::flat::combine;

/// The index of a term.
pub(super) type Id = usize;

/// For each start, the ends that have a degree above 0, in order, with that degree.
type Spans = Vec<Vec<(usize, f64)>>;

/// The degree of a span, from a text and two offsets in it.
type SpanDegree<'a> = dyn Fn(&[char], usize, usize) -> f64 + 'a;

/// A fuzzy set of spans.
pub(super) enum Term<'a> {
    /// Each span of this length has this degree.
    Any(usize, f64),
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
    /// Each span has the degree that this function gives it.
    Given(Box<SpanDegree<'a>>),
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
        self.add(Term::Given(Box::new(degree)))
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
        degree_of(&self.solve(algebra, text), 0, text.len())
    }

    fn solve(&self, algebra: Algebra, text: &[char]) -> Spans {
        let (terms, n) = (self.terms.borrow(), text.len());
        let both = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { combine(algebra, a, b) };
        let right_side = |term: &Term| match term {
            Term::Filter { right, .. } => right.solve(algebra, text),
            Term::Given(degree) => {
                (0..=n).map(|i| (i..=n).map(|j| (j, degree(text, i, j))).collect()).collect()
            }
            _ => Spans::new(),
        };
        let right_sides: Vec<_> = terms.iter().map(right_side).collect();
        let mut solved = vec![vec![Vec::new(); n + 1]; terms.len()];
        for i in (0..=n).rev() {
            // The degree of each term from `i` on, by the end.
            let mut row = vec![vec![0.0_f64; terms.len()]; n + 1];
            for j in i..=n {
                let mut changed = true;
                while std::mem::take(&mut changed) {
                    for (id, term) in terms.iter().enumerate() {
                        let degree = match *term {
                            Term::Any(length, degree) => f64::from(j == i + length) * degree,
                            Term::Symbol(item, at) => {
                                f64::from(j == i + 1 && item.fits(at, text[i]))
                            }
                            Term::Given(_) => degree_of(&right_sides[id], i, j),
                            Term::Eof => f64::from(i == n),
                            Term::Ahead { negated, item } => {
                                let holds = text.get(i).is_some_and(|&next| item.fits(0, next));
                                f64::from(i == j && holds != negated)
                            }
                            Term::Or(a, b) => row[j][a].max(row[j][b]),
                            // One of the two is empty. The other splits are in the row already.
                            Term::Then(a, b) => both(row[i][a], row[j][b])
                                .max(both(row[j][a], degree_of(&solved[b], j, j))),
                            Term::Filter { left, except, .. } => {
                                let right = degree_of(&right_sides[id], i, j);
                                both(
                                    row[j][left],
                                    if except { f64::from(right == 0.0) } else { right },
                                )
                            }
                        };
                        changed |= degree > row[j][id];
                        row[j][id] = row[j][id].max(degree);
                    }
                }
                for (id, term) in terms.iter().enumerate().filter(|_| j > i) {
                    let &Term::Then(a, b) = term else { continue };
                    let first = row[j][a];
                    for &(end, second) in solved[b][j].iter().take_while(|_| first > 0.0) {
                        row[end][id] = row[end][id].max(both(first, second));
                    }
                }
            }
            for (id, spans) in solved.iter_mut().enumerate() {
                spans[i] = (i..=n).map(|j| (j, row[j][id])).filter(|span| span.1 > 0.0).collect();
            }
        }
        solved.swap_remove(0)
    }
}

fn degree_of(spans: &Spans, start: usize, end: usize) -> f64 {
    let found = spans[start].iter().find(|span| span.0 >= end);
    found.filter(|span| span.0 == end).map_or(0.0, |span| span.1)
}
