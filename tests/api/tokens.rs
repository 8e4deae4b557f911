//! Tokens, skipped text, and the ways to steer edits, as the manual describes them.

use fuzzy_grammar::{Recognizer, Rule, fuzzy_grammar};

fuzzy_grammar! {
    grammar script: Product {
        #[edits(by = token, missing = 0.1, extra = 0.2, wrong = 0.05, spelling = 0.3, missing(')') = 0.4)]
        pub program = statement*;
        statement = "if" sum "then" statement | "return" sum | name '=' sum | raw;
        #[edits(none)]
        raw = '<' name '>';
        #[expected("a sum")]
        sum = term ('+' term)*;
        #[silent]
        term = name | number | '(' sum ')';
        #[token(keywords, sample = "x")]
        name = ['a'..='z']+;
        #[token]
        number = digit+;
        digit = ['0'..='9'];
        #[skip]
        space = [' ' | '\n']+;
        #[skip]
        comment = '#' [^'\n']*;
    }

    grammar glued: Product {
        #[edits(by = token, missing("or") = 0.5)]
        pub either = name "or" name;
        pub within = name ("in" | () @ 0.5 "no `in`" fix "in") name;
        pub soft = "to" word;
        pub minus = name '-' !'-' name;
        pub pair = (name name except 'a' 'b') '.';
        #[token(keywords)] name = ['a'..='z']+;
        #[token(soft_keywords)] word = ['a'..='z']+;
        #[skip] space = ' '+;
    }

    grammar sums: Product for [u8] {
        #[edits(by = token, missing = 0.5, extra = 0.4)]
        pub sum -> u32 = a:sum b'+' b:number => { a + b } | n:number => { n };
        #[token(sample = b"1")]
        number -> u32 = digits:[b'0'..=b'9']+ => { str::from_utf8(&digits).unwrap().parse().unwrap() };
        #[skip] space = b' '+;
    }

    grammar plain: Product {
        #[edits(missing = 0.5, extra = 0.5)]
        pub markup = ("<b>" markup "</b>" | ['a'..='z'])*;
        #[edits(missing = 0.5, swapped = 0.5)]
        pub keyword = "select"i | "from"i;
        #[edits(missing = 0.1, missing(')') = 0.4, extra = 0.2, extra('!') = 0)]
        pub call = 'f' '(' ')';
        #[edits(missing = 0.5, missing('c') = 0, wrong = 0.5)]
        pub uneven = "abc";
        pub host = name @ else | address;
        address = ['0'..='9']+ '.' ['0'..='9']+;
        name = ['a'..='z' | '0'..='9' | '.']+;
    }

    grammar spoken: Product for words {
        #[edits(spelling = 0.5)]
        pub order = "turn" ("on" | "off") "the" "kitchen" "light";
    }
}

/// The degree, the mistakes and the repair.
fn outcome(
    mut recognizer: Recognizer<impl Rule<Input = str>>,
    text: &str,
) -> (f64, String, String) {
    let parse = recognizer.parse(text).unwrap();
    let mistakes = Vec::from_iter(parse.mistakes().iter().map(ToString::to_string));
    ((parse.degree().get() * 1e6).round() / 1e6, mistakes.join("; "), parse.repaired().into())
}

#[test]
fn a_tree_has_tokens_as_leaves_and_no_node_for_what_is_skipped_or_silent() {
    let text = " iffy = 12 + b # note\n";
    let tree = script::program().parse(text).unwrap().tree();
    let nodes = Vec::from_iter(tree.nodes().map(|node| (node.rule().to_owned(), node.text())));
    let whole = "iffy = 12 + b";
    let wanted = [
        ("program", whole),
        ("statement", whole),
        ("name", "iffy"),
        ("sum", "12 + b"),
        ("number", "12"),
        ("name", "b"),
    ];
    assert_eq!(nodes, wanted.map(|(rule, text)| (rule.to_owned(), text)));
    assert_eq!(tree.leaves().map(|leaf| &text[leaf]).collect::<String>(), text);
}

#[test]
fn edits_apply_to_whole_units() {
    for (text, degree, mistakes, repaired) in [
        ("a = (1 # one\n", 0.4, "6..6: missing `)`", "a = (1) # one\n"),
        ("a = 123 45", 0.2, "8..10: extra token", "a = 123 "),
        ("a = ? 1", 0.2, "4..5: extra token", "a =  1"),
        ("if a then return", 0.1, "16..16: missing name", "if a then return x"),
        ("retrun 1", 0.3, "0..6: did you mean `return`?", "return 1"),
        ("rtrn 1+2", 0.1, "4..4: missing `=`", "rtrn= 1+2"),
        ("if a thn b = 1", 0.3, "5..8: did you mean `then`?", "if a then b = 1"),
        ("if(a)b=1", 0.1, "5..5: missing `then`", "if(a)then b=1"),
    ] {
        assert_eq!(outcome(script::program(), text), (degree, mistakes.into(), repaired.into()));
    }
    assert_eq!(outcome(glued::either(), "a b").2, "a or b");
    assert_eq!(outcome(glued::within(), "a b").2, "a in b");
}

#[test]
fn a_rule_can_be_exempt_from_edits() {
    assert_eq!(outcome(script::program(), "< a >").0, 1.0);
    assert!(!outcome(script::program(), "< a").2.contains('<'));
}

#[test]
fn an_error_names_tokens_and_what_a_rule_expects() {
    let expected = |text| script::program().at_least(1.0).parse(text).unwrap_err().to_string();
    assert!(expected("a =  ?").starts_with("line 1, column 6: expected a sum, found '?'"));
    assert!(expected("< 1").starts_with("line 1, column 3: expected name, found '1'"));
}

#[test]
fn keywords_end_as_names_do() {
    for (text, degree) in [("a or b", 1.0), ("a orb", 0.5), ("or or b", 0.0)] {
        assert_eq!(glued::either().degree(text).unwrap(), degree, "{text}");
    }
    assert_eq!(glued::soft().degree("to to").unwrap(), 1.0);
    assert_eq!(glued::soft().degree("toto").unwrap(), 0.0);
}

#[test]
fn look_ahead_and_filters_see_no_skipped_text_at_their_ends() {
    assert_eq!(glued::minus().degree("a - b").unwrap(), 1.0);
    assert_eq!(glued::pair().degree(" a  c .").unwrap(), 1.0);
    assert_eq!(glued::pair().degree(" a  b .").unwrap(), 0.0);
}

#[test]
fn a_missing_token_has_the_value_of_its_sample() {
    assert_eq!(sums::sum().parse(b" 20 + 3 ").unwrap().value(), 23);
    let parse = sums::sum().parse(b"20 + + 3").unwrap();
    assert_eq!((&*parse.repaired(), parse.value()), (&b"20 +1 + 3"[..], 24));
}

#[test]
fn single_symbols_have_their_own_weights() {
    for (text, degree) in [("f(", 0.4), ("f)", 0.1), ("f()?", 0.2), ("f()!", 0.0)] {
        assert_eq!(plain::call().degree(text).unwrap(), degree, "{text}");
    }
    assert_eq!(plain::uneven().degree("ab").unwrap(), 0.25);
}

#[test]
fn ties_keep_the_input_and_its_case() {
    assert_eq!(outcome(plain::markup(), "<b>hello</").2, "<b>hello</b>");
    assert_eq!(outcome(plain::keyword(), "SELCT").2, "SELECT");
    assert_eq!(outcome(plain::keyword(), "form").2, "from");
}

#[test]
fn an_alternative_with_else_is_the_last_resort() {
    for (text, rule) in [("10.2", "address"), ("a.b", "name")] {
        let parse = plain::host().parse(text).unwrap();
        assert_eq!((parse.degree().get(), parse.mistakes().len()), (1.0, 0));
        assert_eq!(parse.tree().root().children().next().unwrap().rule(), rule);
    }
}

#[test]
fn a_long_word_may_have_two_slips() {
    let parse = spoken::order().parse("trun on the kichn light").unwrap();
    assert_eq!((parse.degree().get(), &*parse.repaired()), (0.125, "turn on the kitchen light"));
    assert_eq!(spoken::order().degree("tn on the kitchen light").unwrap(), 0.0);
}
