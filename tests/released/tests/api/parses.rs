//! What a parse gives: mistakes, the repaired text, the tree, and labelled text.

use std::borrow::Cow;

use fuzzy_grammar::{Mistake, Piece, Text};

use crate::{Token, brackets};

fuzzy_grammar::fuzzy_grammar! {
    grammar scanned: Product {
        pub number -> Text<'input> = '#' digits:['0'..='9']+ => { digits };
        pub nested = '<' inner '>' @ 0.5 "outer";
        inner = 'é' @ 0.8 "inner";
        pub fewest = 'a' @ 0.25 "one" | ('a' @ 0.5 "first") @ 0.5 "second";
        '0' = 'O' @ 0.8;
    }

    grammar weakest: Godel {
        pub s = ('a' @ 0.5) ('b' @ 0.6 "worse" | 'b' @ 0.9 "better");
    }

    grammar binary: Product for [u8] {
        pub s -> Text<'input, [u8]> = all:(b'\xff' | b'\xfe' @ 0.5 fix b"\xff")+ => { all };
    }

    grammar spoken for words {
        pub s = "lights" ("on" | "up" @ 0.5);
    }

    grammar lexed for [Token] {
        pub s = Token::Number (Token::Plus | Token::Minus @ 0.5) Token::Number;
    }
}

#[test]
fn a_mistake_has_its_place_message_weight_rule_and_replacement() {
    let parse = brackets::text().parse("[)[").unwrap();
    assert!(parse.is_optimal());
    assert_eq!(parse.degree(), 0.09);
    let [wrong, open] = parse.mistakes() else { panic!("{parse:?}") };
    assert_eq!((wrong.span(), wrong.message()), (1..2, "wrong closing bracket"));
    assert_eq!((wrong.weight(), wrong.rule(), wrong.replacement()), (0.9, "square", Some("]")));
    assert_eq!((open.span(), open.message(), open.weight()), (3..3, "never closed", 0.1));
    assert!(wrong.to_string().contains("wrong closing bracket"));
}

#[test]
fn a_mistake_that_holds_another_comes_first() {
    let parse = scanned::nested().parse("<é>").unwrap();
    let found = parse.mistakes().iter().map(|m| (m.message(), m.span(), m.replacement()));
    assert_eq!(Vec::from_iter(found), [("outer", 0..4, None), ("inner", 1..3, None)]);
}

#[test]
fn of_equal_degrees_the_higher_product_and_then_the_fewest_mistakes_win() {
    assert_eq!(weakest::s().parse("ab").unwrap().mistakes()[1].message(), "better");
    let parse = scanned::fewest().parse("a").unwrap();
    assert_eq!(Vec::from_iter(parse.mistakes().iter().map(Mistake::message)), ["one"]);
}

#[test]
fn text_that_needs_no_repair_is_borrowed() {
    assert!(matches!(brackets::text().parse("[()]").unwrap().repaired(), Cow::Borrowed("[()]")));
    assert_eq!(brackets::text().parse(&String::from("[())[")).unwrap().repaired(), "[()][]");
}

#[test]
fn a_tree_has_a_node_for_each_use_of_a_rule() {
    let tree = brackets::text().parse("[)()").unwrap().tree();
    let nodes = tree.nodes().map(|node| (node.rule(), node.span(), node.text(), node.weight()));
    let wanted = [
        ("text", 0..4, "[)()", 1.0),
        ("square", 0..2, "[)", 0.9),
        ("text", 1..1, "", 1.0),
        ("round", 2..4, "()", 1.0),
        ("text", 3..3, "", 1.0),
    ];
    assert_eq!(Vec::from_iter(nodes), wanted);
    assert_eq!(Vec::from_iter(tree.root().children().map(|node| node.rule())), ["square", "round"]);
    assert_eq!(Vec::from_iter(tree.leaves()), [0..1, 1..2, 2..3, 3..4]);
    assert!(tree.to_string().contains("square"));
}

#[test]
fn a_walk_has_each_node_before_its_pieces() {
    let name = |piece: Piece| match piece {
        Piece::Node(node) => node.rule().to_owned(),
        Piece::Leaf(span) => format!("{span:?}"),
        _ => unreachable!("this grammar has no other pieces"),
    };
    let tree = scanned::nested().parse("<é>").unwrap().tree();
    assert_eq!(Vec::from_iter(tree.root().pieces().map(name)), ["0..1", "inner", "3..4"]);
    let walk = tree.walk().map(|(depth, piece)| format!("{depth} {}", name(piece)));
    assert_eq!(Vec::from_iter(walk), ["0 nested", "1 0..1", "1 inner", "2 1..3", "1 3..4"]);
}

#[test]
fn no_depth_overflows_the_stack() {
    let text = "[".repeat(20_000) + ")" + &"]".repeat(19_999);
    let run = move || {
        let parse = brackets::text().parse(&text).unwrap();
        (parse.degree().get(), parse.tree().nodes().len())
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap();
    assert_eq!(thread.join().unwrap(), (0.9, 40_001));
}

#[test]
fn a_label_has_the_repaired_text_and_the_raw_one() {
    let text = scanned::number().parse("#1O").unwrap().value();
    assert_eq!((&*text, text.raw(), text.span()), ("10", "1O", 1..3));
    assert_eq!(text, "10");
    assert_eq!([text.to_string(), text.clone().into(), text.into_cow().into()], ["10"; 3]);
    let text = scanned::number().parse("#10").unwrap().value();
    assert!(matches!(text.into_cow(), Cow::Borrowed("10")));
}

#[test]
fn a_grammar_over_bytes_gives_bytes() {
    let parse = binary::s().parse(b"\xff\xfe").unwrap();
    assert_eq!(*parse.repaired(), [0xff, 0xff]);
    assert_eq!(parse.mistakes()[0].replacement(), Some(&b"\xff"[..]));
    assert_eq!(parse.tree().root().text(), [0xff, 0xfe]);
    assert_eq!((&*parse.value(), parse.value().raw()), (&b"\xff\xff"[..], &b"\xff\xfe"[..]));
}

#[test]
fn spans_count_bytes_for_words_and_indices_for_tokens() {
    assert_eq!(spoken::s().parse("lights  up ").unwrap().mistakes()[0].span(), 8..10);
    let input = [Token::Number(1), Token::Minus, Token::Number(2)];
    let parse = lexed::s().parse(&input).unwrap();
    assert_eq!((parse.mistakes()[0].span(), parse.mistakes()[0].replacement()), (1..2, None));
    assert_eq!((parse.tree().root().span(), parse.tree().root().text()), (0..3, ""));
}
