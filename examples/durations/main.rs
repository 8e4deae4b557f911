//! Reads durations as people type them: `1h30`, `two and a hlaf hours`, `3 days, 4 hrs`.
//!
//! ```text
//! cargo run --example durations -- 'three quarters of an huor'
//! ```

#[cfg(test)]
mod accuracy;

use std::error::Error;
use std::time::Duration;

use fuzzy_grammar::fuzzy_grammar;

const MINUTE: f64 = 60.0;
const HOUR: f64 = 60.0 * MINUTE;
const DAY: f64 = 24.0 * HOUR;

fuzzy_grammar! {
    grammar durations: Product {
        /// In seconds. A month has 30 days, and a year 365.
        pub duration -> f64 = _ (typo<"about" | "around" | "roughly"> gap | '~' _)? total '.'? _;
        total -> f64 = clock
            | parts:(part joint)* last:(part | short) => { parts.iter().sum::<f64>() + last };
        joint = _ ([',' | '+'] _)? ("and" gap)?;
        part -> f64 = n:amount unit:unit => { n * unit }
            | n:amount unit:unit gap "and" gap more:fraction => { (n + more) * unit }
            // Not before an abbreviation, or `tend` would be ten days.
            | n:count (() @ 0.7 "missing space" fix " ") unit:(unit and any{4,}) => { n * unit };
        // In `1h30` and `5m30`, the last number has the next smaller unit.
        short -> f64 = n:amount hour _ m:sixty => { n * HOUR + m * MINUTE }
            | n:amount minute _ s:sixty => { n * MINUTE + s };
        clock -> f64 = h:digits ':' m:sixty s:(':' sixty)?
            => { h * HOUR + m * MINUTE + s.unwrap_or(0.0) };

        unit -> f64 = ("ms" | "msec" 's'? | word<"millisecond">) => { 0.001 }
            | ('s' | "sec" 's'? | word<"second">) => { 1.0 }
            | minute => { MINUTE }
            | hour => { HOUR }
            | ('d' | word<"day">) => { DAY }
            | ('w' | "wk" 's'? | word<"week">) => { 7.0 * DAY }
            | word<"fortnight"> => { 14.0 * DAY }
            | (("mo" | "mth") 's'? | word<"month">) => { 30.0 * DAY }
            | ('y' | "yr" 's'? | word<"year">) => { 365.0 * DAY }
            | word<"decade"> => { 3650.0 * DAY };
        minute = 'm' | "min" 's'? | word<"minute">;
        hour = 'h' | "hr" 's'? | word<"hour">;

        amount -> f64 = decimal (_ | '-') | count gap
            | fraction gap ("of" gap)? (article gap)?
            | n:(digits | count) gap ("and" gap)? part:fraction gap => { n + part }
            | n:digits? _ '½' _ => { n.unwrap_or(0.0) + 0.5 };
        fraction -> f64 = a:digits '/' b:digits => { a / b }
            | (("a" | "one") gap)? (typo<"half"> => { 0.5 } | typo<"quarter"> => { 0.25 })
            | typo<"three"> gap typo<"quarters"> => { 0.75 };
        count -> f64 = below_100
            | (article | "another" | "all" | ((article | "the") gap)? ("whole" | "full")) => { 1.0 }
            | ("a" gap)? typo<"couple"> (gap "of")? => { 2.0 }
            | n:(ones | 'a' => { 1.0 }) gap typo<"hundred"> rest:(gap ("and" gap)? below_100)?
                => { 100.0 * n + rest.unwrap_or(0.0) };
        article = "a" | "an";
        below_100 -> f64 = ones | teens | a:tens b:(gap ones)? => { a + b.unwrap_or(0.0) };
        ones -> f64 = typo<"one"> => { 1.0 } | typo<"two"> => { 2.0 } | typo<"three"> => { 3.0 }
            | typo<"four"> => { 4.0 } | typo<"five"> => { 5.0 } | typo<"six"> => { 6.0 }
            | typo<"seven"> => { 7.0 } | typo<"eight"> => { 8.0 } | typo<"nine"> => { 9.0 };
        teens -> f64 = typo<"ten"> => { 10.0 } | typo<"eleven"> => { 11.0 }
            | typo<"twelve"> => { 12.0 } | typo<"thirteen"> => { 13.0 }
            | typo<"fourteen"> => { 14.0 } | typo<"fifteen"> => { 15.0 }
            | typo<"sixteen"> => { 16.0 } | typo<"seventeen"> => { 17.0 }
            | typo<"eighteen"> => { 18.0 } | typo<"nineteen"> => { 19.0 };
        tens -> f64 = typo<"twenty"> => { 20.0 } | typo<"thirty"> => { 30.0 }
            | typo<"forty"> => { 40.0 } | typo<"fifty"> => { 50.0 } | typo<"sixty"> => { 60.0 }
            | typo<"seventy"> => { 70.0 } | typo<"eighty"> => { 80.0 } | typo<"ninety"> => { 90.0 };

        // `1,000` has a separator of thousands, and `1,5` a decimal comma.
        decimal -> f64 =
            text:(digit+ (',' digit{3})* | digit* '.' digit+ | digit+ (',' fix ".") digit{1,2})
            => { text.replace(',', "").parse().unwrap() };
        digits -> f64 = text:digit+ => { text.parse().unwrap() };
        sixty -> f64 = text:(['0'..='5']? digit) => { text.parse().unwrap() };
        digit = ['0'..='9'];
        '0' = 'o' @ 0.6 "letter O for zero";

        // Only whole words may have typos: one slip would turn `h` into any other unit.
        word<singular> = typo<singular 's'?>;
        #[edits(missing = 0.5, extra = 0.4, wrong = 0.3, swapped = 0.6)]
        typo<text> = text;
        gap = [White_Space]+ | '-';
        _ = [White_Space]*;
    }
}

/// The duration, and how the text was read if it had mistakes.
fn read(text: &str) -> Result<(Duration, Option<String>), Box<dyn Error>> {
    let text = text.to_lowercase();
    // Any one typo passes, or two likely ones.
    let parse = durations::duration().at_least(0.3).parse(&text)?;
    let reading = (parse.degree() < 1.0).then(|| parse.repaired().into_owned());
    Ok((Duration::try_from_secs_f64(parse.value())?, reading))
}

fn main() {
    let mut texts: Vec<String> = std::env::args().skip(1).collect();
    if texts.is_empty() {
        texts.extend(
            ["1h30", "two and a hlaf hours", "3 days, 4 hrs", "1O mintues"].map(String::from),
        );
    }
    for text in texts {
        match read(&text) {
            Ok((duration, None)) => println!("{text}: {duration:?}"),
            Ok((duration, Some(reading))) => println!("{text}: {duration:?}, read as {reading:?}"),
            Err(error) => println!("{text}: {error}"),
        }
    }
}

#[test]
fn correct_phrases_need_no_repair() {
    let cases = [
        ("1h30", 5400),
        ("1H 30M 15S", 5415),
        ("5m30", 330),
        ("1:30", 5400),
        ("0:01:05", 65),
        ("1,5 h", 5400),
        ("1,000 s", 1000),
        ("1 1/2 hours", 5400),
        ("1½ hrs", 5400),
        ("an hour and a half", 5400),
        ("half an hour", 1800),
        ("the whole day", 86_400),
        ("three quarters of an hour", 2700),
        ("about twenty-five minutes.", 1500),
        ("a hundred and ten seconds", 110),
        ("2 days, 3 hours and 1 second", 183_601),
        ("a couple of weeks", 1_209_600),
    ];
    for (text, seconds) in cases {
        assert_eq!(read(text).unwrap(), (Duration::from_secs(seconds), None), "{text}");
    }
}

#[test]
fn typos_are_repaired() {
    let cases = [
        ("two and a hlaf hours", 9000, "two and a half hours"),
        ("1O mintues", 600, "10 minutes"),
        ("fourty seconds", 40, "forty seconds"),
        ("twohours", 7200, "two hours"),
    ];
    for (text, seconds, reading) in cases {
        assert_eq!(read(text).unwrap(), (Duration::from_secs(seconds), Some(reading.into())));
    }
}

#[test]
fn other_text_is_refused() {
    for text in [
        "",
        "90",
        "5 km",
        "tend",
        "am",
        "twenty",
        "-5 minutes",
        "a few days",
        "1/0 h",
        "1:75",
        "999999999999999 years",
    ] {
        assert!(read(text).is_err(), "{text}: {:?}", read(text));
    }
}
