//! Every way to judge an input by one rule, held to one degree.

use fuzzy_grammar::dynamic::{Engine, Rule, TextRule};
use fuzzy_grammar::{Algebra, Degree, ErrorKind, Limits, Parse, Recognizer};

/// The options of a [`Panel`].
#[derive(Clone, Copy, Debug)]
pub struct Terms {
    /// The threshold of the searches that are cut.
    pub at_least: f64,
    /// The width of the beams.
    pub width: usize,
    /// The steps that one call may take. A call that reaches a limit has no say.
    pub steps: u64,
}

/// The recognizers of every engine that takes a rule. They are kept from input to input.
pub struct Panel {
    algebra: Algebra,
    terms: Terms,
    judges: Vec<Judge>,
}

struct Judge {
    engine: Engine,
    exact: Recognizer<TextRule>,
    cut: Recognizer<TextRule>,
    beam: Recognizer<TextRule>,
}

impl Panel {
    /// The panel of all the engines that take `rule`.
    pub fn new(rule: &Rule, terms: Terms) -> Self {
        Self::of(rule, terms, Engine::ALL)
    }

    /// The panel of those of `engines` that take `rule`.
    pub fn of(rule: &Rule, terms: Terms, engines: &[Engine]) -> Self {
        let limits = Limits::new().steps(terms.steps).memory(64 << 20);
        let judge = |&engine: &Engine| {
            let make = || Some(rule.clone().engine(engine).recognizer().ok()?.limits(limits));
            let (cut, beam) = (make()?.at_least(terms.at_least), make()?.beam(terms.width));
            Some(Judge { engine, exact: make()?, cut, beam })
        };
        let judges = engines.iter().filter_map(judge).collect();
        Self { algebra: rule.grammar().algebra(), terms, judges }
    }

    /// Checks every answer on `input` against `reference`, or else against the first answer.
    pub fn judge(&mut self, input: &str, reference: Option<f64>) {
        let first = || self.judges.iter_mut().find_map(|judge| judge.exact.degree(input).ok());
        let Some(ln) = reference.map(f64::ln).or_else(|| { first }().map(Degree::ln)) else {
            return;
        };
        let case = Case { algebra: self.algebra, input, ln };
        for judge in &mut self.judges {
            let engine = judge.engine;
            case.exact(&mut judge.exact, &format!("{engine}"));
            let above = ln >= self.terms.at_least.ln() - 1e-9;
            let cut = Case { ln: if above { ln } else { f64::NEG_INFINITY }, ..case };
            cut.exact(&mut judge.cut, &format!("{engine}, at least {}", self.terms.at_least));
            case.beam(&mut judge.beam, &format!("{engine}, beam {}", self.terms.width));
        }
        case.forest(&mut self.judges[0].exact);
    }
}

/// An input, and the logarithm of its degree.
#[derive(Clone, Copy)]
struct Case<'a> {
    algebra: Algebra,
    input: &'a str,
    ln: f64,
}

fn close(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= 1e-9 * a.abs().min(b.abs()).max(1.0)
}

impl Case<'_> {
    fn expect(self, ln: f64, who: &str) {
        assert!(close(ln, self.ln), "{who} on {:?}: e^{ln}, not e^{}", self.input, self.ln);
    }

    fn at_most(self, ln: f64, who: &str) {
        self.expect(ln.max(self.ln), who);
    }

    fn exact(self, recognizer: &mut Recognizer<TextRule>, who: &str) {
        if let Ok(degree) = recognizer.degree(self.input) {
            self.expect(degree.ln(), who);
        }
        if let Some(parse) = self.parse(recognizer, who) {
            assert!(parse.is_optimal(), "{who} on {:?}", self.input);
        }
    }

    /// A beam may fall short, but never overstates, and never calls a member rejected.
    fn beam(self, recognizer: &mut Recognizer<TextRule>, who: &str) {
        match recognizer.degree(self.input) {
            Ok(degree) if degree.is_member() => self.at_most(degree.ln(), who),
            Ok(degree) => self.expect(degree.ln(), who),
            Err(error) => assert!(error.is_limit()),
        }
        self.parse(recognizer, who);
    }

    fn parse<'input>(
        self,
        recognizer: &mut Recognizer<TextRule>,
        who: &str,
    ) -> Option<Parse<'input, TextRule>>
    where
        Self: 'input,
    {
        let parse = recognizer.parse(self.input).inspect_err(|error| {
            assert!(self.input.is_char_boundary(error.offset()) && !error.to_string().is_empty());
            if error.kind() == ErrorKind::NoMatch {
                self.expect(f64::NEG_INFINITY, who);
            }
        });
        let parse = parse.ok()?;
        match parse.is_optimal() {
            true => self.expect(parse.degree().ln(), who),
            false => self.at_most(parse.degree().ln(), who),
        }
        Self { ln: parse.degree().ln(), ..self }.derivation(&parse, who);
        Some(parse)
    }

    /// The mistakes come in order and make up the degree, and the tree lies within the input.
    fn derivation(self, parse: &Parse<'_, TextRule>, who: &str) {
        let mistakes = parse.mistakes();
        assert!(mistakes.is_sorted_by_key(|mistake| mistake.span().start), "{who}");
        assert!(mistakes.iter().all(|mistake| self.input.get(mistake.span()).is_some()), "{who}");
        let weights = mistakes.iter().map(|mistake| mistake.weight());
        match self.algebra {
            Algebra::Product => self.expect(weights.map(f64::ln).sum(), who),
            Algebra::Lukasiewicz => {
                let degree = 1.0 - weights.map(|weight| 1.0 - weight).sum::<f64>();
                assert!((degree - self.ln.exp()).abs() < 1e-9, "{who} on {:?}", self.input);
            }
            _ => self.expect(weights.fold(1.0, f64::min).ln(), who),
        }
        let (tree, _repaired) = (parse.tree(), parse.repaired());
        assert!(tree.nodes().all(|node| self.input.get(node.span()) == Some(node.text())), "{who}");
    }

    /// A forest ignores the algebra, so under `Lukasiewicz` a non-member may have one.
    fn forest(self, recognizer: &mut Recognizer<TextRule>) {
        let forest = match recognizer.forest(self.input) {
            Ok(forest) => forest,
            Err(error) if error.is_limit() => return,
            Err(_) => return self.expect(f64::NEG_INFINITY, "the forest"),
        };
        let (count, best) = (forest.count().to_u64(), forest.best(3).collect::<Vec<_>>());
        assert_eq!(best.len() as u64, count.unwrap_or(3).min(3), "{:?}", self.input);
        best.iter().for_each(|parse| self.at_most(parse.degree().ln(), "the forest"));
        if self.algebra == Algebra::Product {
            self.expect(best[0].degree().ln(), "the forest");
            let inside = forest.inside().ln();
            assert!(inside > self.ln || close(inside, self.ln), "{:?}", self.input);
        }
    }
}
