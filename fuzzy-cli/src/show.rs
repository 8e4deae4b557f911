//! `fuzzy show`: normal forms, automata, tables and generated code.

use fuzzy_grammar::dynamic::{Construction, Form, Grid, Table};

use crate::args::{Format, Show, Shown};
use crate::draw::Graph;
use crate::json::{self, Object};
use crate::outcome::Fault;
use crate::report;
use crate::terminal::{self, Terminal, escaped};
use crate::terms::Terms;

pub fn text(show: &Show, terminal: Terminal) -> Result<String, Fault> {
    let is_automaton = matches!(show.form, Shown::Position | Shown::Follow | Shown::Reduced);
    if show.format != Format::Text && !is_automaton {
        return Err(Fault::Call("only the forms position, follow and reduced can be drawn"));
    }
    let rule = show.subject.start()?;
    terminal::warn(&report::warnings(rule.grammar().warnings(), terminal.stderr));
    let has_mistakes = Terms::of(rule.grammar()).has_mistakes();
    let plain = |text| (text, Vec::new());
    let automaton = |construction| {
        rule.automaton(construction).map(|automaton| match show.format {
            Format::Text => plain(automaton.to_string()),
            Format::Dot => plain(Graph::of_automaton(&automaton, has_mistakes).dot()),
            Format::Svg => plain(Graph::of_automaton(&automaton, has_mistakes).svg()),
        })
    };
    let table = |table| {
        rule.table(table).map(|grids| {
            let text = grids.iter().map(Grid::to_string).collect::<Vec<_>>().join("\n");
            (escaped(text.as_bytes(), "\n"), grids)
        })
    };
    let (text, grids) = match show.form {
        Shown::Flat => rule.form(Form::Flat).map(plain),
        Shown::Chomsky => rule.form(Form::Chomsky).map(plain),
        Shown::Greibach => rule.form(Form::Greibach).map(plain),
        Shown::Position => automaton(Construction::Position),
        Shown::Follow => automaton(Construction::Follow),
        Shown::Reduced => automaton(Construction::Reduced),
        Shown::FirstFollow => table(Table::FirstFollow),
        Shown::Ll1 => table(Table::Ll1),
        Shown::Lr => table(Table::Lr),
        Shown::Rust => rule.grammar().rust().map(plain),
    }?;
    Ok(match show.subject.json {
        true => {
            Object::new().with("text", text).with_all("tables", grids.iter().map(json::grid)).line()
        }
        false if terminal.is_watched => escaped(text.as_bytes(), "\n\t"),
        false => text,
    })
}
