//! Mistakes, repairs, trees and errors for bytes, words and tokens.

use std::borrow::Cow;

use fuzzy_grammar::fuzzy_grammar;

use crate::listed;

enum Token {
    Open,
    Close,
    Name(#[expect(dead_code)] &'static str),
    Comma,
    Other,
}

fuzzy_grammar! {
    grammar frames: Product for [u8] {
        pub frame = header body (b'\xfe' | eof @ 0.5 "cut short" fix b"\xfe");
        #[edits(wrong = 0.8)]
        header = b"\xff\x01";
        body = [^b'\xfe' | b'\xff']*;
    }

    grammar orders: Product for words {
        pub order = filler? verb article thing ("now" | () @ 0.9 "no time" fix "now") filler?;
        filler = "um" @ 0.8 "filler" fix "";
        verb = "bring" | "get me" @ 0.7 "informal" fix "bring" | () @ 0.3 "no verb" fix "bring";
        article = "the" | () @ 0.6 "no article" fix "the";
        thing = "tea" | "café" | "cuppa" @ 0.5 "slang" fix "hot tea";
        #[edits(missing = 0.5, extra = 0.4, wrong = 0.3, swapped = 0.6)]
        pub city = "go to new york";
    }

    grammar lists: Product for [Token] {
        pub list = Token::Open item (comma item)* (Token::Close | eof @ 0.5 "never closed");
        comma = Token::Comma | () @ 0.7 "missing comma";
        item = Token::Name | list;
        #[edits(missing = 0.5, extra = 0.4)]
        pub pair = Token::Name Token::Comma Token::Name;
    }
}

#[test]
fn bytes_are_repaired_as_bytes() {
    let parse = frames::frame().parse(b"\xff\x80\xc3").unwrap();
    let mistakes: Vec<_> = parse.mistakes().iter().map(|m| (m.span(), m.replacement())).collect();
    assert_eq!(mistakes, [(1..2, Some(&b"\x01"[..])), (3..3, Some(&b"\xfe"[..]))]);
    assert_eq!((parse.degree().get(), &*parse.repaired()), (0.4, &b"\xff\x01\xc3\xfe"[..]));
    let correct = b"\xff\x01\xfe".to_vec();
    assert!(matches!(frames::frame().parse(&correct).unwrap().repaired(), Cow::Borrowed(_)));
}

#[test]
fn a_tree_of_bytes_prints_them_escaped() {
    let printed = r#"frame 0..4
  header 0..2
    b"\xff\x01"
  body 2..3
    b"\xc3"
  b"\xfe"
"#;
    assert_eq!(frames::frame().parse(b"\xff\x01\xc3\xfe").unwrap().tree().to_string(), printed);
}

#[test]
fn an_error_in_bytes_counts_columns_in_bytes() {
    let error = frames::frame().parse(b"\xff\x01\n\xc3\xa9\xff").unwrap_err();
    assert_eq!((error.offset(), error.line(), error.column()), (5, 2, 3));
    assert!(error.to_string().ends_with(r"found b'\xff'"), "{error}");
}

#[test]
fn repaired_words_have_one_gap_between_them() {
    let cases = [
        ("tea", "bring the tea now"),
        ("um bring the tea now um", "bring the tea now"),
        ("get \t me cuppa now", "bring the hot tea now"),
        ("  bring\tthe\ncafé \n", "  bring\tthe\ncafé now \n"),
        (" um the tea um ", " bring the tea now "),
    ];
    for (text, repaired) in cases {
        assert_eq!(orders::order().parse(text).unwrap().repaired(), repaired);
    }
    let spaced = orders::order().parse(" bring  the\u{a0}tea now\r\n").unwrap();
    assert!(matches!(spaced.repaired(), Cow::Borrowed(_)));
}

#[test]
fn spans_of_words_leave_out_the_white_space() {
    let parse = orders::order().parse(" um get  me  café  ").unwrap();
    let expected = [
        (1..3, "filler", Some("")),
        (4..11, "informal", Some("bring")),
        (11..11, "no article", Some("the")),
        (18..18, "no time", Some("now")),
    ];
    assert_eq!(listed(parse.mistakes()), expected);
    assert_eq!(parse.tree().leaves().collect::<Vec<_>>(), [1..3, 4..11, 13..18]);
}

#[test]
fn what_is_missing_before_the_first_word_stands_at_its_start() {
    let parse = orders::order().parse("  tea now").unwrap();
    assert_eq!(parse.mistakes().iter().map(|m| m.span()).collect::<Vec<_>>(), [2..2, 2..2]);
    let tree = parse.tree();
    let texts: Vec<_> = tree.nodes().map(|node| (node.rule(), node.text())).collect();
    assert_eq!(texts, [("order", "tea now"), ("verb", ""), ("article", ""), ("thing", "tea")]);
}

#[test]
fn edits_of_words_repair_whole_words() {
    let cases = [
        ("go new york", 0.5),
        ("go to big new york", 0.4),
        ("go to new york now", 0.4),
        ("go too new york", 0.3),
        ("to go new york", 0.6),
        ("", 0.0625),
    ];
    for (text, degree) in cases {
        let parse = orders::city().parse(text).unwrap();
        assert_eq!((parse.degree().get(), &*parse.repaired()), (degree, "go to new york"));
    }
}

#[test]
fn any_words_are_repaired_to_correct_ones_with_nested_spans() {
    let mut rng = fastrand::Rng::with_seed(5);
    let pieces = ["go", "to", "new", "york", "é", " ", " ", " ", "\n", "\u{2003}"];
    for _ in 0..300 {
        let text: String = (0..rng.usize(..12)).map(|_| rng.choice(pieces).unwrap()).collect();
        let parse = orders::city().parse(&text).unwrap();
        assert!(parse.repaired().split_whitespace().eq(["go", "to", "new", "york"]), "{text:?}");
        let spans: Vec<_> = parse.mistakes().iter().map(|mistake| mistake.span()).collect();
        assert!(spans.iter().all(|span| text[span.clone()] == *text[span.clone()].trim()));
        assert!(spans.windows(2).all(|pair| pair[0].end <= pair[1].start), "{text:?}: {spans:?}");
    }
}

#[test]
fn an_error_in_words_names_the_word() {
    let error = orders::order().parse("bring\r\n the  milk").unwrap_err();
    assert_eq!((error.offset(), error.line(), error.column()), (13, 2, 7));
    assert!(error.to_string().ends_with("found the unknown word \"milk\""), "{error}");
}

#[test]
fn spans_of_tokens_are_indices() {
    use Token::*;
    let tokens = [Open, Name("a"), Open, Name("b"), Close];
    let parse = lists::list().parse(&tokens).unwrap();
    assert_eq!(
        listed(parse.mistakes()),
        [(2..2, "missing comma", None), (5..5, "never closed", None)]
    );
    let tree = parse.tree();
    let children: Vec<_> = tree.root().children().map(|node| (node.rule(), node.span())).collect();
    assert_eq!(children, [("item", 1..2), ("comma", 2..2), ("item", 2..5)]);
    assert!(tree.leaves().flatten().eq(0..5));
    assert!(tree.to_string().starts_with("list 0..5 @ 0.5\n  0..1\n  item 1..2\n"), "{tree}");
}

#[test]
fn edits_of_tokens_have_no_replacement() {
    use Token::*;
    let tokens = [Name("a"), Name("b"), Other];
    let parse = lists::pair().parse(&tokens).unwrap();
    let expected = [(1..1, "missing Token::Comma", None), (2..3, "extra token", None)];
    assert_eq!(listed(parse.mistakes()), expected);
}

#[test]
fn an_error_in_tokens_names_the_variants() {
    use Token::*;
    let error = lists::list().parse(&[Open, Name("a"), Comma, Comma]).unwrap_err();
    assert_eq!(error.offset(), 3);
    let message = "line 1, column 4: expected Token::Open or Token::Name, found Token::Comma";
    assert_eq!(error.to_string(), message);
}
