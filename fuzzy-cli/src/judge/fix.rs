//! The command `fix`: the repaired text, or a list of the best ones.

use std::num::NonZeroUsize;

use annotate_snippets::Level;
use fuzzy_grammar::{Error, Parse};
use fuzzy_ir::Quoted;

use super::{Judge, Reads, Trouble, scored};
use crate::input::Origin;
use crate::outcome::Status;
use crate::{json, report};

impl<'a, R: Reads> Judge<'a, R> {
    pub(super) fn fix(&mut self, best: Option<NonZeroUsize>) -> Result<bool, Trouble> {
        let parse = self.search(R::parse)?;
        let repaired = parse.as_ref().ok().map(|parse| self.repaired(parse));
        let listed = match best {
            Some(count) if parse.is_ok() => {
                R::repairs(self.searcher.recognizer(), self.bytes, count.get())
            }
            _ => Vec::new(),
        };
        let listed = Vec::from_iter(
            listed
                .into_iter()
                .filter_map(|repair| repair.map_err(|limit| self.cut_short(&limit)).ok()),
        );
        if self.setting.json {
            let mut object =
                self.outcome(&parse).with("repaired", repaired.as_deref().map(json::text));
            if best.is_some() {
                let each = |parse: &Parse<'a, R>| {
                    scored(parse.degree()).with("repaired", json::text(&self.repaired(parse)))
                };
                object = object.with_all("repairs", listed.iter().map(each));
            }
            self.print_json(object, None);
            return Ok(parse.is_ok());
        }
        if let Err(error) = &parse {
            self.output.stderr += &self.rejection(error, self.setting.terminal.stderr);
        }
        match repaired {
            _ if best.is_some() => self.print_repairs(&listed),
            Some(repaired) => self.print_text(&repaired),
            None if self.input.origin == Origin::Line => self.print_text(self.bytes),
            None => {}
        }
        Ok(parse.is_ok())
    }

    /// Reports the limit that has ended a list of repairs. Those before it still count.
    fn cut_short(&mut self, limit: &Error) {
        let message = format!("{}: {}", self.quoter().position(limit.offset()), self.reason(limit));
        self.output.stderr += &report::line(Level::ERROR, &message, self.setting.terminal.stderr);
        self.output.status = self.output.status.max(Status::Trouble);
    }

    /// Prints a line for each repair. Its text is quoted, since it may have lines of its own.
    fn print_repairs(&mut self, repairs: &[Parse<'a, R>]) {
        for (rank, parse) in (1..).zip(repairs) {
            let text = self.repaired(parse);
            let quoted = match str::from_utf8(&text) {
                Ok(text) => Quoted(text).to_string(),
                Err(_) => format!("b\"{}\"", text.escape_ascii()),
            };
            self.print_row(&format!("{rank}\t{}\t{quoted}", parse.degree()));
        }
    }

    /// The repaired text, with the line end that the search did not see, unless the repair has
    /// supplied one in its place.
    pub(super) fn repaired(&self, parse: &Parse<'a, R>) -> Vec<u8> {
        let mut text = R::repaired(parse);
        let ends_line = |text: &[u8]| matches!(text.last(), Some(b'\n' | b'\r'));
        if ends_line(self.bytes) || !ends_line(&text) {
            text.extend(self.line_end);
        }
        text
    }
}
