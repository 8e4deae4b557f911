//! The bracket language of Asveld's *A fuzzy approach to erroneous inputs in context-free language
//! recognition*: some slips are tiny, and some are blunders.
//!
//! ```text
//! cargo run --example brackets -- '[())' '[()'
//! ```

use fuzzy_grammar::fuzzy_grammar;

fuzzy_grammar! {
    grammar brackets: Product {
        pub text = (square | round)*;
        square = '[' text (']' | ')' @ 0.9 "wrong closing bracket" fix "]"
                               | eof @ 0.1 "never closed" fix "]");
        round = '(' text ')';
    }
}

fn judge(text: &str) -> String {
    match brackets::text().parse(text) {
        Ok(parse) => {
            let (degree, verdict) = (parse.degree(), parse.degree().verdict(0.2, 0.2));
            format!("{degree} ({verdict}), read as {}", parse.repaired())
        }
        Err(error) => error.to_string(),
    }
}

fn main() {
    let mut texts: Vec<String> = std::env::args().skip(1).collect();
    if texts.is_empty() {
        texts.extend(["[()]", "[())", "[[[)))", "[()", "(]"].map(String::from));
    }
    for text in texts {
        println!("{text:8} {}", judge(&text));
    }
}

#[test]
fn each_verdict_has_its_input() {
    assert_eq!(judge("[()]"), "1 (correct), read as [()]");
    assert_eq!(judge("[())"), "0.9 (tiny mistake), read as [()]");
    assert_eq!(judge("[[[)))"), "0.729 (mistake), read as [[[]]]");
    assert_eq!(judge("[()"), "0.1 (capital blunder), read as [()]");
    assert_eq!(judge("(]"), "line 1, column 2: expected '[', '(' or ')', found ']'");
}
