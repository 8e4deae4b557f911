//! No nesting overflows a small stack: not in building, walking, printing, evaluating or dropping.

use std::fmt::{self, Write};

use fuzzy_grammar::{Tree, fuzzy_grammar};

const DEPTH: usize = 200_000;

fuzzy_grammar! {
    grammar deep: Product {
        pub direct -> usize = '.' => { 0 }
            | '(' n:direct ')' => { n + 1 }
            | '<' inner:(n:direct => { n }) '>' @ 0.9 "angles" fix "(" inner ")" => { inner + 1 };
        // Only the end of the input tells which kind of `(` this is.
        pub general -> usize = round | square;
        round -> usize = '.' => { 0 } | '(' n:round ')' => { n + 1 };
        square -> usize = '.' => { 0 } | '(' n:square (']' @ 0.9 fix ")") => { n + 1 };
        pub left -> usize = '.' => { 0 } | n:left '+' => { n + 1 };
        pub right -> usize = '.' => { 0 } | '+' n:right => { n + 1 };
    }
}

/// Counts the lines that are printed to it.
struct Lines(usize);

impl Write for Lines {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0 += usize::from(text.ends_with('\n'));
        Ok(())
    }
}

fn on_a_small_stack(work: fn()) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

fn nested(open: &str, close: &str) -> String {
    format!("{}.{}", open.repeat(DEPTH), close.repeat(DEPTH))
}

fn walk_and_print(tree: Tree<'_>) {
    let (pieces, deepest) =
        tree.walk().fold((0, 0), |(n, most), (depth, _)| (n + 1, depth.max(most)));
    assert!(deepest > DEPTH);
    let mut lines = Lines(0);
    write!(lines, "{}", tree.clone()).unwrap();
    assert_eq!(lines.0, pieces);
}

#[test]
fn on_the_direct_path_with_nested_repairs() {
    on_a_small_stack(|| {
        let text = nested("<", ">");
        let parse = deep::direct().parse(&text).unwrap();
        assert_eq!(deep::direct().degree(&text).unwrap(), parse.degree());
        assert_eq!((parse.value(), parse.mistakes().len()), (DEPTH, DEPTH));
        assert!(parse.repaired() == nested("(", ")"));
        walk_and_print(parse.tree());
    });
}

#[test]
fn on_the_general_path() {
    on_a_small_stack(|| {
        let text = nested("(", "]");
        let parse = deep::general().parse(&text).unwrap();
        assert_eq!(deep::general().degree(&text).unwrap(), parse.degree());
        assert_eq!((parse.value(), parse.mistakes().len()), (DEPTH, DEPTH));
        assert!(parse.repaired() == nested("(", ")"));
        walk_and_print(parse.tree());
    });
}

#[test]
fn in_left_and_right_recursion() {
    on_a_small_stack(|| {
        let (left, right) = (nested("", "+"), nested("+", ""));
        let (left, right) =
            (deep::left().parse(&left).unwrap(), deep::right().parse(&right).unwrap());
        assert_eq!([left.value(), right.value()], [DEPTH; 2]);
        assert_eq!([left.tree().nodes().len(), right.tree().nodes().len()], [DEPTH + 1; 2]);
    });
}

#[test]
fn in_a_non_member() {
    on_a_small_stack(|| {
        let text = nested("(", "") + "?";
        assert_eq!(deep::direct().parse(&text).unwrap_err().offset(), DEPTH + 1);
        assert_eq!(deep::general().parse(&text).unwrap_err().offset(), DEPTH + 1);
    });
}
