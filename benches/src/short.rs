//! Correct inputs of 10 to 40 bytes against the same grammars in `peg`.

use std::fmt::Debug;
use std::hint::black_box;

use fastrand::Rng;
use fuzzy_grammar::{Degree, fuzzy_grammar};

use crate::report::{Report, race};

fuzzy_grammar! {
    grammar ours: Product {
        pub stamp -> [u32; 6] = y:number dash m:number dash d:number ('T' | ' ' @ 0.9) h:number ':' n:number ':' s:number
            => { [y, m, d, h, n, s] };
        dash = '-' | '/' @ 0.8;
        number -> u32 = digits:['0'..='9']+ => { digits.parse().unwrap_or(0) };

        pub sum -> u32 = a:sum '+' _ b:product => { a.wrapping_add(b) } | a:sum '-' _ b:product => { a.wrapping_sub(b) } | product;
        product -> u32 = a:product '*' _ b:factor => { a.wrapping_mul(b) } | factor;
        factor -> u32 = number _ | '(' _ sum (')' _ | eof @ 0.5);
        _ = ' '*;

        pub span -> u32 = parts:part+ => { parts.into_iter().sum() };
        part -> u32 = n:number _ u:unit _ => { n * u };
        unit -> u32 = ("hours" | "h") => { 3600 } | ("minutes" | "min" | "mins" @ 0.9) => { 60 } | ("seconds" | "s") => { 1 };
    }
}

peg::parser! {
    grammar values() for str {
        pub rule stamp() -> [u32; 6] = y:number() "-" m:number() "-" d:number() "T" h:number() ":" n:number() ":" s:number()
            { [y, m, d, h, n, s] }
        rule number() -> u32 = digits:$(['0'..='9']+) { digits.parse().unwrap_or(0) }

        pub rule sum() -> u32 = precedence! {
            a:(@) "+" _ b:@ { a.wrapping_add(b) }
            a:(@) "-" _ b:@ { a.wrapping_sub(b) }
            --
            a:(@) "*" _ b:@ { a.wrapping_mul(b) }
            --
            n:number() _ { n }
            "(" _ n:sum() ")" _ { n }
        }
        rule _ = " "*

        pub rule span() -> u32 = parts:part()+ { parts.into_iter().sum() }
        rule part() -> u32 = n:number() _ u:unit() _ { n * u }
        rule unit() -> u32 = ("hours" / "h") { 3600 } / ("minutes" / "min") { 60 } / ("seconds" / "s") { 1 }
    }
}

peg::parser! {
    grammar plain() for str {
        pub rule stamp() = number() "-" number() "-" number() "T" number() ":" number() ":" number()
        rule number() = ['0'..='9']+

        pub rule sum() = product() (['+' | '-'] _ product())*
        rule product() = factor() ("*" _ factor())*
        rule factor() = number() _ / "(" _ sum() ")" _
        rule _ = " "*

        pub rule span() = (number() _ ("hours" / "h" / "minutes" / "min" / "seconds" / "s") _)+
    }
}

fn stamp(rng: &mut Rng) -> String {
    let [m, d, h, n, s] = [12, 28, 23, 59, 59].map(|most| rng.u8(1..=most));
    format!("{}-{m:02}-{d:02}T{h:02}:{n:02}:{s:02}", rng.u32(1900..2100))
}

fn sum(rng: &mut Rng) -> String {
    let operand = |rng: &mut Rng| {
        if rng.u8(..6) == 0 { format!("({})", sum(rng)) } else { rng.u32(..500).to_string() }
    };
    let first = operand(rng);
    (0..rng.usize(1..4))
        .fold(first, |text, _| text + [" + ", " - ", " * ", "*"][rng.usize(..4)] + &operand(rng))
}

fn span(rng: &mut Rng) -> String {
    let units = [["h", " hours"], ["min", " minutes"], ["s", " seconds"]];
    units.map(|unit| format!("{}{}", rng.u8(1..60), unit[rng.usize(..2)])).join(" ")
}

fn compare<T: PartialEq + Debug>(
    inputs: &[String],
    mut ours: impl FnMut(&str) -> T,
    theirs: impl Fn(&str) -> T,
) -> (f64, f64) {
    inputs.iter().for_each(|input| assert_eq!(ours(input), theirs(input)));
    let ours = || inputs.iter().for_each(|input| _ = black_box(ours(black_box(input))));
    let (ours, theirs) =
        race(ours, || inputs.iter().for_each(|input| _ = black_box(theirs(black_box(input)))));
    (ours / inputs.len() as f64, theirs / inputs.len() as f64)
}

pub fn run(report: &mut Report) {
    let mut rng = Rng::with_seed(0);
    macro_rules! rows {
        ($rule:ident, $name:literal) => {
            let inputs = std::iter::repeat_with(|| $rule(&mut rng))
                .filter(|text| (10..=40).contains(&text.len()));
            let (inputs, mut ours) = (inputs.take(1000).collect::<Vec<_>>(), ours::$rule());
            let times = compare(
                &inputs,
                |text| ours.degree(text) == Ok(Degree::ONE),
                |text| plain::$rule(text).is_ok(),
            );
            report.row(concat!("`degree`, ", $name), "`peg`", Some(1.0), times);
            let times = compare(
                &inputs,
                |text| ours.parse(text).unwrap().value(),
                |text| values::$rule(text).unwrap(),
            );
            report.row(concat!("`value`, ", $name), "`peg`", Some(1.3), times);
        };
    }
    rows!(stamp, "a time stamp");
    rows!(sum, "a short sum");
    rows!(span, "a duration");
}
