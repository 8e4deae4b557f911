//! Spoken or typed commands with slots. Each intent is a rule, and their degrees rank them.
//!
//! ```text
//! cargo run --example commands -- 'um turn of the kitchen lights please'
//! ```

use std::cmp::Reverse;

use fuzzy_grammar::{Degree, fuzzy_grammar};

#[derive(Debug, PartialEq)]
enum Command {
    Lights { room: String, on: bool },
    Timer { minutes: u32 },
    Play { title: String, room: Option<String> },
}

fuzzy_grammar! {
    // Under `for words` a symbol is a word, so these edits drop a stray word or supply a lost one.
    grammar speech: Product for words {
        pub lights -> Command = polite<(
              say<verb> on:state room:lamps => { Command::Lights { room, on } }
            | say<verb> room:lamps on:state => { Command::Lights { room, on } }
        )>;
        pub timer -> Command = polite<(
              say<("set" | "start") "a"? "timer" "for"> minutes:minutes
                  => { Command::Timer { minutes } }
        )>;
        pub play -> Command = polite<(
              ("play" | "put on") title:title room:place? => { Command::Play { title, room } }
        )>;

        verb = "turn" | "switch" | "put" @ 0.9 "unusual verb";
        lamps -> String = "the"? room say<"light" | "lights">
            | say<"the"? ("light" | "lights")> place;
        place -> String = "in" "the"? room;

        // Slots have no edits: a value must be heard, and is never made up.
        state -> bool = "on" => { true } | "off" => { false };
        room -> String = name:("kitchen" | "bedroom" | "living room" | "lounge" fix "living room")
            => { name.into() };
        minutes -> u32 = count ("minute" | "minutes") | "half an hour" => { 30 };
        count -> u32 = ("1" | "one") => { 1 } | ("2" | "two") => { 2 } | ("3" | "three") => { 3 }
            | ("4" | "four") => { 4 } | ("5" | "five") => { 5 } | ("10" | "ten") => { 10 };
        // Free text costs a little for each word, so that it leaves to others what they can read.
        title -> String = words:(any @ 0.9 "free text")+ => { words.raw().into() };

        polite<command> -> Command = filler* command filler*;
        filler = "please" | "could you" | "can you" | "um" | "uh";
        #[edits(missing = 0.4, extra = 0.3)]
        say<phrase> = phrase;

        // What a speech recognizer mishears.
        "off" = "of" @ 0.8;
        "for" = "four" @ 0.8;
        "four" = "for" @ 0.8;
        "two" = ("to" | "too") @ 0.8;
    }
}

/// What `heard` may mean, the likeliest first.
fn rank(heard: &str) -> Vec<(Degree, Command)> {
    const FLOOR: f64 = 0.05;
    let heard = heard.to_lowercase().replace([',', '.', '!', '?'], " ");
    let readings = [
        speech::lights().at_least(FLOOR).parse(&heard).map(|parse| (parse.degree(), parse.value())),
        speech::timer().at_least(FLOOR).parse(&heard).map(|parse| (parse.degree(), parse.value())),
        speech::play().at_least(FLOOR).parse(&heard).map(|parse| (parse.degree(), parse.value())),
    ];
    let mut readings: Vec<_> = readings.into_iter().flatten().collect();
    readings.sort_by_key(|&(degree, _)| Reverse(degree));
    readings
}

fn main() {
    let mut texts: Vec<String> = std::env::args().skip(1).collect();
    if texts.is_empty() {
        let samples =
            ["Um, turn of the lounge lights", "timer four to minutes", "put on the kitchen light"];
        texts.extend(samples.map(String::from));
    }
    for text in texts {
        let readings = rank(&text);
        println!("{text}{}", if readings.is_empty() { "\n  not understood" } else { "" });
        for (degree, command) in readings {
            println!("  {degree:.2} {command:?}");
        }
    }
}

#[test]
fn slots_are_filled_through_noise() {
    let best = |heard| rank(heard).remove(0).1;
    let lights = |room: &str, on| Command::Lights { room: room.into(), on };
    assert_eq!(best("Um, turn of the lounge lights!"), lights("living room", false));
    assert_eq!(best("just switch the light in the bedroom on please"), lights("bedroom", true));
    assert_eq!(best("timer four to minutes"), Command::Timer { minutes: 2 });
    let play = Command::Play { title: "rain in spain".into(), room: Some("kitchen".into()) };
    assert_eq!(best("play rain in spain in the kitchen please"), play);
}

#[test]
fn rival_readings_are_ranked() {
    let readings = rank("put on the kitchen light");
    assert!(matches!(readings[..], [(_, Command::Lights { .. }), (_, Command::Play { .. })]));
    assert_eq!((readings[0].0.get(), readings[1].0.get()), (0.9, 0.729));
}

#[test]
fn a_slot_is_never_made_up() {
    assert_eq!(rank("turn the kitchen lights"), []);
    assert_eq!(rank("set a timer"), []);
}
