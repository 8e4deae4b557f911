//! `fuzzy tree`: the best tree, the K best, the forest, or a parser's steps.

use fuzzy_grammar::{Child, Choice, Error, Forest, Parse, SharedNode};

use super::{Judge, Reads, Trouble, scored, sorted};
use crate::args::{Format, Trees};
use crate::draw::{Graph, Outline};
use crate::json::{self, Object};
use crate::terminal::escaped;

impl<'a, R: Reads> Judge<'a, R> {
    pub(super) fn tree(&mut self, trees: Trees) -> Result<bool, Trouble> {
        let (forest, parses) = match trees.forest || trees.best.is_some() {
            true => self.ranked(trees.best.map_or(1, usize::from))?,
            false => (None, self.search(R::parse)?.map(|best| vec![best])),
        };
        let rule = &self.setting.rule;
        let trace = trees.trace.then(|| rule.trace(self.bytes, self.setting.search.limits()));
        let trace = trace.transpose().map_err(Trouble::Other)?;
        let (forest, answers) = (forest.filter(|_| trees.forest), self.answers()?);
        let found = parses.as_deref().unwrap_or_default();
        if self.setting.json {
            let best = parses.as_ref().map(|parses| parses[0].clone()).map_err(Error::clone);
            let each = found.iter().map(|parse| {
                let head = self.with_mistakes(scored(parse.degree()), Some(parse));
                self.outline(parse).json(head)
            });
            let mut object = self.outcome(&best).with_all("trees", each);
            if let Some(forest) = &forest {
                object =
                    object.with_all("forest", forest.nodes().iter().map(|n| self.node_json(n)));
            }
            if let Some(trace) = &trace {
                object = object.with_written("trace", &json::grid(trace).to_string());
            }
            self.print_json(object, answers);
            return Ok(parses.is_ok());
        }
        if let Some(trace) = trace {
            self.output.print(&escaped(format!("{trace}\n").as_bytes(), "\n"));
        }
        let text = match (&parses, forest) {
            (Err(error), _) => {
                self.output.stderr += &self.rejection(error, self.setting.terminal.stderr);
                return Ok(false);
            }
            (_, Some(forest)) => self.forest_text(&forest, trees.format),
            (_, None) => self.trees_text(found, trees),
        };
        self.output.print(&text);
        if trees.format == Format::Text {
            self.print_answers(answers);
        }
        Ok(true)
    }

    /// The forest, and its `most` best derivations whose degree counts; at least one.
    fn ranked(&mut self, most: usize) -> Result<Ranked<'a, R>, Trouble> {
        let forest = match self.search(R::forest)? {
            Ok(forest) => forest,
            Err(error) => return Ok((None, Err(error))),
        };
        // With the allowance of `Recognizer::at_least`, which a forest ignores.
        let least = self.setting.search.at_least * (1.0 - 1e-9);
        let counts = |parse: &Parse<'a, R>| parse.degree().is_member() && parse.degree() >= least;
        let parses: Vec<_> = forest.best(most).take_while(counts).collect();
        if parses.is_empty() {
            // Only a search that heeds the degree can say where it falls short.
            let best = sorted(R::parse(self.searcher.recognizer(), self.bytes))?;
            return Ok((Some(forest), best.map(|best| vec![best])));
        }
        Ok((Some(forest), Ok(parses)))
    }

    fn outline(&self, parse: &Parse<'a, R>) -> Outline<'a> {
        let marks = self.setting.terms.has_mistakes().then(|| self.setting.rule.marks());
        Outline::new(parse, marks, self.bytes)
    }

    fn trees_text(&self, parses: &[Parse<'a, R>], trees: Trees) -> String {
        let degree = self.setting.terms.degree();
        let caption = |rank: usize, parse: &Parse<'a, R>| match trees.best {
            Some(_) => format!("tree {}, {degree} {}", rank + 1, parse.degree()),
            None => format!("{degree} {}", parse.degree()),
        };
        let each = parses.iter().enumerate().map(|(rank, p)| (caption(rank, p), self.outline(p)));
        let paint = self.setting.terminal.stdout;
        match trees.format {
            Format::Text => each
                .map(|(caption, tree)| paint.bold(&caption) + "\n" + &tree.text(paint))
                .collect(),
            Format::Dot => Graph::of_trees(each).dot(),
            Format::Svg => Graph::of_trees(each).svg(),
        }
    }

    fn forest_text(&self, forest: &Forest<'a, R>, format: Format) -> String {
        let graph =
            || Graph::of_forest(&forest.nodes(), self.bytes, self.setting.terms.has_mistakes());
        match format {
            Format::Text => escaped(forest.to_string().as_bytes(), "\n"),
            Format::Dot => graph().dot(),
            Format::Svg => graph().svg(),
        }
    }

    fn node_json(&self, node: &SharedNode<'_>) -> Object {
        let child = |child: &Child| match child {
            Child::Node(index) => Some(Object::new().with("node", *index)),
            Child::Terminal(span) => {
                let text = json::text(&self.bytes[span.clone()]);
                Some(Object::new().with("text", text).with_span(span.clone()))
            }
            _ => None,
        };
        let choice = |choice: &Choice<'_>| {
            let weight = choice.alternative().map_or(1.0, |alternative| alternative.weight());
            let children = choice.children().iter().filter_map(child);
            Object::new().with("weight", weight).with_all("children", children)
        };
        let object = Object::new().with("rule", node.rule()).with("part", node.is_part());
        object.with_span(node.span()).with_all("choices", node.choices().iter().map(choice))
    }
}

/// A forest, with the best of its derivations or the reason why none counts.
type Ranked<'a, R> = (Option<Forest<'a, R>>, Result<Vec<Parse<'a, R>>, Error>);
