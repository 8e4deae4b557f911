//! Typed rules, labels and blocks, for every kind of input.

use std::cell::RefCell;
use std::num::ParseIntError;

use fuzzy_grammar::{Text, fuzzy_grammar};

fuzzy_grammar! {
    grammar arithmetic: Product {
        pub sum -> i64 = a:sum '-' b:term => { a - b } | term;
        term -> i64 = number | '(' sum (')' | eof @ 0.5 "never closed" fix ")");
        number -> i64 = digits:['0'..='9']+ => { digits.parse().unwrap() };
        '0' = 'O' @ 0.8;
    }
}

#[test]
fn left_recursion_associates_to_the_left() {
    assert_eq!(arithmetic::sum().parse("10-3-2").unwrap().value(), 5);
    assert_eq!(arithmetic::sum().parse("10-(3-2").unwrap().value(), 9);
}

#[test]
fn a_label_sees_the_repaired_text() {
    assert_eq!(arithmetic::sum().parse("1O-1").unwrap().value(), 9);
}

#[test]
fn a_deep_tree_is_evaluated_on_a_small_stack() {
    let run = || {
        let nested = format!("{}7{}", "(1-".repeat(200_000), ")".repeat(200_000));
        arithmetic::sum().parse(&nested).unwrap().value()
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap();
    assert_eq!(thread.join().unwrap(), 7);
}

fuzzy_grammar! {
    grammar shapes {
        use std::collections::BTreeMap;

        pub table -> BTreeMap<&'input str, Vec<u8>> = rows:list<(k:key '=' v:list<digit, ','> => { (k, v) }), ';'>
            => { rows.into_iter().map(|(key, values)| (key, values.clone())).collect() };
        pub texts -> Vec<Text<'input>> = pair<['a'..='z']>;
        pub counted -> (Option<u8>, Vec<u8>, Vec<u8>) = a:digit? ':' b:digit{2,3} ':' c:(digit '.')* => { (a, b, c) };
        pub signed -> i32 = sign:('-' => { -1_i32 } | () => { 1 }) n:digit => { sign.signum() * i32::from(n) };
        pub nested -> usize = all:(inner:(c:any => { c.len() })+ ';' => { inner.iter().sum::<usize>().pow(2) }){1} => { all[0] };
        pub mixed -> u8 = (digit | key) '!' last:digit => { last };
        pub checked -> Result<u8, ParseIntError> = text:any* => {
            if text.is_empty() {
                return Ok(0);
            }
            Ok(text.parse::<u8>()? / 2)
        };
        list<item, separator> -> Vec<item> = first:item rest:(separator item)* => { rest.insert(0, first); rest };
        pair<item> -> Vec<item> = a:item b:item => { vec![a, b] };
        key -> &'input str = name:['a'..='z']+ => { name.raw() };
        digit -> u8 = d:['0'..='9'] => { d.as_bytes()[0] - b'0' };
    }
}

#[test]
fn parameters_carry_their_arguments_types() {
    let table = shapes::table().parse("a=1,2;bc=3").unwrap().value();
    assert_eq!(Vec::from_iter(table), [("a", vec![1, 2]), ("bc", vec![3])]);
    let texts = shapes::texts().parse("xy").unwrap().value();
    assert_eq!((&*texts[0], texts[1].span()), ("x", 1..2));
}

#[test]
fn repetition_gives_options_and_vectors() {
    let counted = |text| shapes::counted().parse(text).unwrap().value();
    assert_eq!(counted(":12:"), (None, vec![1, 2], vec![]));
    let long = "9:123:0.1.2.3.4.5.6.7.8.9.";
    assert_eq!(counted(long), (Some(9), vec![1, 2, 3], (0..10).collect()));
}

#[test]
fn the_type_of_a_group_is_inferred() {
    assert_eq!(shapes::signed().parse("-4").unwrap().value(), -4);
    assert_eq!(shapes::nested().parse("aé;").unwrap().value(), 9);
}

#[test]
fn values_that_nothing_wants_may_differ_in_type() {
    assert_eq!(["1!2", "ab!3"].map(|text| shapes::mixed().parse(text).unwrap().value()), [2, 3]);
}

#[test]
fn a_block_may_return_early() {
    let checked = |text| shapes::checked().parse(text).unwrap().value();
    assert_eq!((checked(""), checked("8")), (Ok(0), Ok(4)));
    assert!(checked("x").is_err());
}

thread_local!(static LOG: RefCell<String> = RefCell::default());

fn log(text: &str) {
    LOG.with_borrow_mut(|log| log.push_str(text));
}

fuzzy_grammar! {
    grammar effects {
        pub all -> () = letter untyped ('!' => { log("!") })? letter 'x' => { log("x") }
            | letter letter letter 'y' => { log("y") };
        untyped = letter*;
        letter -> () = c:['a'..='f'] => { log(&c) };
    }
}

#[test]
fn each_block_runs_once_from_left_to_right_and_only_in_value() {
    let parse = effects::all().parse("abc!dx").unwrap();
    assert_eq!(LOG.take(), "");
    parse.value();
    assert_eq!(LOG.take(), "abc!dx");
}

fuzzy_grammar! {
    grammar tolerant: Product {
        #[edits(missing = 0.7, extra = 0.6, wrong = 0.5, swapped = 0.8)]
        pub month -> (u8, String) = name:"march" => { (3, name.into()) } | name:"june" => { (6, name.into()) };
        pub name -> String = text:['a'..='z']+ except "if" fix "<" text ">" => { text.to_uppercase() };
        pub even -> Vec<u8> = bit* and (any any)* (any @ 0.5 "odd one out")?;
        bit -> u8 = '0' => { 0 } | '1' => { 1 };
    }
}

#[test]
fn values_pass_through_edits_and_filters() {
    for typed in ["mrach", "mach", "mmarch", "morch", "marchx"] {
        let parse = tolerant::month().parse(typed).unwrap();
        assert_eq!((parse.value(), &*parse.repaired()), ((3, "march".into()), "march"));
    }
    let name = tolerant::name().parse("iff").unwrap();
    assert_eq!((&*name.value(), &*name.repaired()), ("IFF", "<iff>"));
    let odd = tolerant::even().parse("101").unwrap();
    assert_eq!((odd.value(), odd.mistakes()[0].span()), (vec![1, 0, 1], 2..3));
}

#[derive(Debug, PartialEq)]
enum Token<'a> {
    Name(&'a str),
    Number { value: u32 },
    Equals,
    Other,
}

#[derive(Debug, PartialEq)]
struct Setting<'a>(&'a str, u32);

fuzzy_grammar! {
    pub grammar settings: Product for [Token<'input>] {
        pub setting -> Setting<'input> = name:Token::Name (Token::Equals | [^Token::Number] @ 0.5) number:Token::Number => {
            let ([Token::Name(name)], [Token::Number { value }]) = (name, number) else { unreachable!() };
            Setting(name, *value)
        };
    }

    grammar packets for [u8] {
        pub payload -> Vec<u8> = b'\xff' "v"i body:[^b'\0']* b"\0" => { body.to_vec() };
    }

    grammar speech: Product for words {
        pub city -> String = "go to"i place:("new york" | "big apple" @ 0.5 fix "new york" | any @ 0.1) => { place.into() };
    }
}

#[test]
fn labels_bind_slices_of_tokens() {
    for (middle, degree) in [(Token::Equals, 1.0), (Token::Other, 0.5)] {
        let tokens = vec![Token::Name("width"), middle, Token::Number { value: 80 }];
        let parse = settings::setting().parse(&tokens).unwrap();
        assert_eq!((parse.value(), parse.degree().get()), (Setting("width", 80), degree));
    }
}

#[test]
fn labels_bind_bytes_and_words() {
    assert_eq!(packets::payload().parse(b"\xffV\x80a\0").unwrap().value(), b"\x80a");
    let city = |text| speech::city().parse(text).unwrap().value();
    assert_eq!([city("Go  TO big apple"), city("go to Oslo ")], ["new york", "Oslo"]);
}
