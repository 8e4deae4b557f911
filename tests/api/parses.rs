//! Mistakes, repairs and trees of text.

use std::borrow::Cow;

use fuzzy_grammar::{Piece, fuzzy_grammar};

use crate::{brackets, json_ambiguous, json_forgiving, listed};

fuzzy_grammar! {
    grammar notes: Product {
        pub all = (entry | '\t' fix " " | ' ' | '?' @ 0.5 "unclear")*;
        entry = '<' inner:all '>' @ 0.8 "angle brackets" fix "(" inner ")"
            | '—' @ 0.9 "dash" fix "-";
    }

    grammar sums: Product {
        pub sum = sum '-' term | term;
        term = list<digit> | '(' sum (')' | () @ 0.5 "never closed" fix ")")
            where { digit = ['0'..='9']; };
        list<item> = item+;
        '0' = 'Ø' @ 0.8;
    }

    grammar filtered: Product {
        pub text = nest and (['(' | ')' | ']'] | "xx" @ 0.5 "doubled" fix "y" | letter)*;
        nest = ('x' | '(' nest (')' | ']' @ 0.9 "wrong bracket" fix ")"))*;
        letter = 'x' !'x';
        pub name = ['a'..='z']+ except "if" | "if" @ 0.3 "keyword" fix "r#if";
    }
}

#[test]
fn a_mistake_says_all_that_the_grammar_knows() {
    let parse = brackets::text().parse("[[)").unwrap();
    let expected = [(2..3, "wrong closing bracket", Some("]")), (3..3, "never closed", Some("]"))];
    assert_eq!(listed(parse.mistakes()), expected);
    let first = &parse.mistakes()[0];
    assert_eq!((first.weight(), first.rule()), (0.9, "square"));
    assert_eq!(first.to_string(), "2..3: wrong closing bracket");
}

#[test]
fn an_outer_mistake_comes_first_and_holds_the_inner_repairs() {
    let parse = notes::all().parse("<—\t?>—").unwrap();
    let expected = [
        (0..7, "angle brackets", Some("(- ?)")),
        (1..4, "dash", Some("-")),
        (5..6, "unclear", None),
        (7..10, "dash", Some("-")),
    ];
    assert_eq!(listed(parse.mistakes()), expected);
    assert_eq!(parse.repaired(), "(- ?)-");
}

#[test]
fn a_fix_without_a_weight_is_no_mistake() {
    let parse = notes::all().parse(" \t").unwrap();
    assert_eq!((parse.degree().get(), parse.mistakes(), &*parse.repaired()), (1.0, &[][..], "  "));
}

#[test]
fn text_that_needs_no_change_is_borrowed() {
    let repairs = [
        brackets::text().parse("[()]").unwrap().repaired(),
        notes::all().parse("  ").unwrap().repaired(),
        notes::all().parse(" ? ").unwrap().repaired(),
        json_forgiving::document().parse("[1, 2]").unwrap().repaired(),
        json_ambiguous::document().parse("[1, 2]").unwrap().repaired(),
    ];
    assert!(repairs.iter().all(|text| matches!(text, Cow::Borrowed(_))));
}

#[test]
fn a_tree_is_in_the_rules_as_written() {
    let parse = sums::sum().parse("1-Ø-(3").unwrap();
    let tree = parse.tree();
    let shape: Vec<_> = tree.root().children().map(|node| (node.rule(), node.text())).collect();
    assert_eq!(shape, [("sum", "1-Ø"), ("term", "(3")]);
    assert!(
        tree.nodes().all(|node| ["sum", "term", "list", "digit", "'0'"].contains(&node.rule()))
    );
    assert_eq!(tree.nodes().map(|node| node.weight()).product::<f64>(), 0.4);
    assert_eq!(tree.leaves().map(|span| &"1-Ø-(3"[span]).collect::<String>(), "1-Ø-(3");
    assert!(matches!(tree.root().pieces().nth(1), Some(Piece::Leaf(span)) if span == (4..5)));
}

#[test]
fn a_tree_prints_a_line_for_each_node_and_leaf() {
    let printed = "\
text 0..2
  square 0..2 @ 0.9
    \"[\"
    text 1..1
    \")\"
";
    assert_eq!(brackets::text().parse("[)").unwrap().tree().to_string(), printed);
}

#[test]
fn the_right_side_of_and_adds_mistakes_but_no_nodes_or_fixes() {
    let parse = filtered::text().parse("x(xx]").unwrap();
    assert_eq!(parse.degree(), 0.45);
    assert_eq!(
        listed(parse.mistakes()),
        [(2..4, "doubled", None), (4..5, "wrong bracket", Some(")"))]
    );
    assert_eq!(parse.repaired(), "x(xx)");
    let tree = parse.tree();
    assert_eq!(tree.nodes().map(|node| node.rule()).collect::<Vec<_>>(), ["text", "nest", "nest"]);
    assert_eq!(tree.nodes().map(|node| node.weight()).product::<f64>(), 0.45);
}

#[test]
fn a_mistake_of_and_may_cross_the_nodes_of_the_left_side() {
    fuzzy_grammar! {
        grammar crossing: Product {
            pub text = pair+ and any ("bc" @ 0.5 "across") any;
            pair = any any @ 0.9 "pair";
        }
    }
    let parse = crossing::text().parse("abcd").unwrap();
    let expected = [(0..2, "pair", None), (1..3, "across", None), (2..4, "pair", None)];
    assert_eq!(listed(parse.mistakes()), expected);
}

#[test]
fn except_leaves_its_text_to_another_alternative() {
    let repaired = |text| filtered::name().parse(text).unwrap().repaired();
    assert_eq!(["i", "if", "iff"].map(repaired), ["i", "r#if", "iff"]);
}
