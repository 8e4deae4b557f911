//! Repairs a command by itself when the second repair is far behind, and otherwise asks.
//!
//! `cargo run --example ask -- 'strat the sever'`

use std::error::Error;
use std::io::{self, Write};

fuzzy_grammar::fuzzy_grammar! {
    grammar commands: Product {
        #[edits(missing = 0.5, swapped = 0.5, extra = 0.3, wrong = 0.2)]
        pub command = ("start" | "stop" | "restart" | "show") " the " ("server" | "service" | "log");
    }
}

/// A repair whose degree is below this share of the best is no rival.
const FAR_BEHIND: f64 = 0.3;
const MOST_CHOICES: usize = 4;

/// The best repair of `text`, and its close rivals.
fn choices(text: &str) -> Result<Vec<String>, fuzzy_grammar::Error> {
    let (mut command, mut close, mut least) =
        (commands::command().at_least(0.001), Vec::new(), 0.0);
    for parse in command.repairs(text).take(MOST_CHOICES) {
        let parse = parse?;
        if parse.degree() < least {
            break;
        }
        least = f64::max(least, FAR_BEHIND * parse.degree().get());
        close.push(parse.repaired().into_owned());
    }
    Ok(close)
}

fn main() -> Result<(), Box<dyn Error>> {
    let text = std::env::args().nth(1).unwrap_or("strat the sever".into());
    let choices = choices(&text).map_err(|error| error.to_string())?;
    let mut chosen = choices.first();
    if choices.len() > 1 {
        (1..).zip(&choices).for_each(|(number, choice)| println!("{number}. {choice}"));
        print!("Which did you mean? ");
        io::stdout().flush()?;
        let answer = io::stdin().lines().next().transpose()?.unwrap_or_default();
        chosen = answer
            .trim()
            .parse()
            .ok()
            .and_then(|number: usize| choices.get(number.checked_sub(1)?));
    }
    println!("Running `{}`.", chosen.ok_or("nothing was chosen")?);
    Ok(())
}

#[test]
fn it_asks_only_where_repairs_are_close() {
    assert_eq!(choices("show the lgo").unwrap(), ["show the log"]);
    assert_eq!(choices("stop the serve").unwrap(), ["stop the server", "stop the service"]);
}
