//! The grammars of a `no_std` crate work. Run by itself, this tests a runtime without `std`.

use fuzzy_released_no_std::{Token, Verdict, orders, pairs, readings, report, sums};

#[test]
fn text_has_its_degree_mistakes_repair_tree_and_value() {
    let spaces = " ".repeat(100);
    let found = report(&format!("[{spaces}1,23;]")).unwrap();
    assert!((found.ln - 0.5_f64.ln()).abs() < 1e-12);
    assert_eq!((found.verdict, found.nodes), (Verdict::Mistake, 3));
    assert_eq!(found.mistakes, ["semicolon"]);
    assert_eq!((found.repaired, found.value), (format!("[{spaces}1,23,]"), vec![1, 23]));
    assert_eq!(report("[1,x").unwrap_err().offset(), 3);
}

#[test]
fn bytes_and_words_are_repaired() {
    let input = [&b"a\xff".repeat(20)[..], b"\xffa"].concat();
    assert_eq!(pairs::s().degree(&input).unwrap(), 0.95);
    assert_eq!(pairs::s().parse(&input).unwrap().repaired(), b"a\xff".repeat(21));
    assert_eq!(orders::s().parse("lights up").unwrap().repaired(), "lights on");
}

#[test]
fn tokens_have_a_value_and_a_forest() {
    let tokens = [Token::Number(1), Token::Plus, Token::Number(2), Token::Plus, Token::Number(3)];
    assert_eq!(sums::s().parse(&tokens).unwrap().value(), 3);
    let (count, cost) = readings(&tokens).unwrap();
    assert!(count == 2 && (cost - 4.0_f64.ln()).abs() < 1e-12);
    assert!(readings(&tokens[1..]).is_err());
}
