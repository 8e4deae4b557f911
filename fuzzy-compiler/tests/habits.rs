//! What other notations have gets a hint that says what to write here.

use fuzzy_compiler::{Options, expand, load};

/// Rules as another notation has them, and a part of the hint.
const HABITS: &[(&str, &str)] = &[
    // These are from pest.
    (r#"s = _{ "a" ~ "b" }"#, "no modifier and no braces"),
    (r#"s = @{ "a" }"#, "no modifier and no braces"),
    (r#"s = ${ "a" }"#, "no modifier and no braces"),
    (r#"s = !{ "a" }"#, "no modifier and no braces"),
    (r#"s = ^"a";"#, "ignores case"),
    ("s = SOI x;", "leave it out"),
    ("s = ASCII_DIGIT+;", "ASCII_DIGIT = ["),
    ("s = PUSH(x);", "no stack"),
    ("s = #tag = x;", "`name:x`"),
    // These are from peg.
    ("s = x ** ',';", "a separated list"),
    ("s = x ++ ',';", "a separated list"),
    ("s = x*<2,3>;", "`x{3,5}`"),
    ("s = $(x+);", "binds the text"),
    ("s() = x;", "no parentheses"),
    ("s(n: u8) = x;", "angle brackets"),
    ("s = quiet!{ x };", "no `quiet!`"),
    ("s = precedence!{ x };", "a rule for each level"),
    ("s -> u8 = n:x { n.len() };", "a block follows `=>`"),
    ("s -> u8 = n:x {? n.parse() };", "a block that can fail"),
    ("s = [c if c.is_alphabetic()];", "no guard"),
    ("s = ['a'..='f']i;", "right after a literal"),
    // These are from LALRPOP.
    ("s: u8 = x => { 1 };", "`name -> Type = …;`"),
    ("s -> u8 = <n:x> => { 1 };", "without angle brackets"),
    ("s -> u8 = x =>? { 1 };", "a block that can fail"),
    ("s = x @R;", "`text.span()`"),
    // These are from ABNF.
    ("s = %x41;", "`%x41` is written"),
    ("s = x %d13.10;", "`%x41` is written"),
    ("s = %i \"abc\";", "in this case only"),
    ("date-time = x;", "write `date_time`"),
    ("s = date-time;", "`_` in place of `-`"),
    ("s = 1*x;", "repetition follows its item"),
    ("s = *x;", "repetition follows its item"),
    ("s = 4x;", "a count follows its item"),
    ("s = x [',' x];", "an optional part"),
    ("s =/ x;", "one definition"),
    // These are from EBNF.
    ("s = x { ',' x };", "repeats a group"),
    ("s = 3 * x;", "repetition follows its item"),
    ("s = x (* comment *);", "a comment"),
    ("s = ? special ?;", "a special sequence"),
    ("s = [#x41-#x5A];", "`#x41` is written"),
    ("s = ε;", "the empty string"),
    // These are from ANTLR.
    ("s : x;", "a rule is written"),
    ("s = x; fragment D : 'a';", "serves as a fragment"),
    ("s = x -> skip;", "no commands"),
    ("s = x # Label;", "alternatives have no names"),
    ("s = a+=x;", "gathers its values"),
    // These are from regular expressions.
    ("s = [a-z];", "quoted ends"),
    ("s = [0-9];", "quoted ends"),
    ("s = [[:alpha:]];", "Unicode properties"),
    ("s = /[a-z]+/;", "no regular expressions"),
    ("s = (?:x);", "captures nothing"),
    ("s = (?=x) x;", "look-ahead is written"),
    ("s = (?<!x) x;", "no look-behind"),
    ("s = x*?;", "lazy or greedy"),
    ("s = x+*;", "lazy or greedy"),
    ("s = x{2..3};", "a comma parts the bounds"),
];

/// The same for what Rust itself refuses before a macro sees it.
const HABITS_OF_FILES: &[(&str, &str)] = &[
    (r"s = \d+;", "a digit is"),
    (r"s = \p{L};", "a Unicode property"),
    (r#"s = "\d+";"#, "no regular expression"),
    (r#"s = %s"abc";"#, "in this case only"),
    ("s = '';", "the empty string"),
];

fn grammar(rules: &str) -> String {
    format!("grammar g {{ x = 'x'; pub {rules} }}")
}

fn hints(text: &str) -> Vec<String> {
    let errors = load(text, &Options::default()).1.into_iter().filter(|found| found.is_error());
    errors.map(|error| error.hint).collect()
}

#[test]
fn a_habit_in_a_file_gets_one_error_with_its_hint() {
    for (rules, hint) in [HABITS, HABITS_OF_FILES].concat() {
        let hints = hints(&grammar(rules));
        assert!(matches!(&hints[..], [only] if only.contains(hint)), "{rules}: {hints:?}");
    }
    assert!(hints("grammar Sums; sum : 'n';")[0].contains("the rules stand in braces"));
}

#[test]
fn a_habit_in_the_macro_gets_its_hint() {
    for (rules, hint) in HABITS {
        let expansion = expand(grammar(rules).parse().unwrap()).to_string();
        assert!(expansion.contains(hint), "{rules}: {expansion}");
    }
}

#[test]
fn each_rule_of_pest_is_read_though_none_has_a_semicolon() {
    let hints = hints(&grammar("s = t u; t = _{ x } u = @{ x }"));
    assert!(hints.len() == 2 && hints.iter().all(|hint| hint.contains("no modifier")), "{hints:?}");
}

#[test]
fn what_the_hints_suggest_is_right() {
    let names = "ASCII_DIGIT ASCII_NONZERO_DIGIT BIT ASCII_OCT_DIGIT HEXDIG ASCII_ALPHA_LOWER \
        ASCII_ALPHA_UPPER ALPHA ASCII_ALPHANUMERIC ASCII CHAR CTL VCHAR OCTET NEWLINE CRLF CR LF SP \
        HTAB WSP DQUOTE LETTER ALPHABETIC WHITE_SPACE XID_START XID_CONTINUE";
    for name in names.split(' ') {
        let hint = &hints(&grammar(&format!("s = {name};")))[0];
        let definition = hint.split('`').nth(1).unwrap();
        assert_eq!(hints(&grammar(&format!("s = {name}; {definition}"))), [""; 0], "{hint}");
    }
    assert_eq!(hints(&grammar("s = ['a'i..='f'i];")), [""; 0]);
}

#[test]
fn a_grammar_may_look_like_a_habit() {
    for rules in ["s = _{2}; _ = ' ';", "s = ['a']i; i = 'i';", "s = DIGIT; DIGIT = '0';"] {
        assert_eq!(hints(&grammar(rules)), [""; 0], "{rules}");
    }
}
