//! The examples of section 5 of Jiang, Li, Ravikumar and Regan, *Formal grammars and languages*.

use fuzzy_engines::Grid;
use fuzzy_engines::tables::{Ll1, Lr, first_follow};
use fuzzy_runtime::Algebra;

use crate::{query, rules};

/// `s1` and `t1` are the paper's S′ and T′.
const G8: &str = "pub s = t s1; s1 = '+' s | (); t = f t1; t1 = '*' t | (); f = 'n' | '(' s ')';";
const G9: &str = "pub s = s '+' t | t; t = t '*' f | f; f = 'n' | '(' s ')';";

/// The header and the rows, each with commas between its cells and without quotes.
fn lines(grid: &Grid) -> Vec<String> {
    [&grid.header]
        .into_iter()
        .chain(&grid.rows)
        .map(|row| row.join(",").replace('\'', ""))
        .collect()
}

fn actions(trace: &Grid) -> String {
    trace.rows.iter().map(|row| row[2].replace('\'', "")).collect::<Vec<_>>().join("; ")
}

/// The paper's Table 3 prints `T′ → ε` twice where the second is `S′ → ε`.
#[test]
fn example_5_1_has_the_ll1_table_and_its_steps() {
    let (grammar, start) = rules("Boolean", G8);
    let parser = Ll1::new(&grammar, start).unwrap();
    let table = [
        "rule,(,),*,+,n,eof",
        "s,1,,,,1,",
        "t,2,,,,2,",
        "s1,,4,,3,,4",
        "f,6,,,,5,",
        "t1,,8,7,8,,8",
    ];
    assert_eq!(lines(&parser.table().unwrap()), table);
    assert_eq!(lines(&parser.productions())[3], "3,s1 = + s,1");
    let trace = parser.trace(&mut query(Algebra::Boolean, "(n+n)*n")).unwrap();
    assert_eq!(
        actions(&trace).replace("expand ", ""),
        "s = t s1; t = f t1; f = ( s ); match; s = t s1; t = f t1; f = n; match; t1 = (); \
         s1 = + s; match; s = t s1; t = f t1; f = n; match; t1 = (); s1 = (); match; t1 = * t; \
         match; t = f t1; f = n; match; t1 = (); s1 = (); accept"
    );
    assert_eq!(lines(&trace)[8], "n t1 s1 ) t1 s1,n + n ) * n eof,match");
}

/// The paper's last set, printed as FOLLOW(F′), is FOLLOW(F).
#[test]
fn example_5_2_has_first_and_follow() {
    let (grammar, start) = rules("Boolean", G8);
    let expected = [
        "rule,FIRST,FOLLOW",
        "s,[( | n],) | eof",
        "  = t s1,[( | n],",
        "t,[( | n],[) | +] | eof",
        "  = f t1,[( | n],",
        "s1,+ | (),) | eof",
        "  = + s,+,",
        "  = (),(),",
        "f,[( | n],[) | * | +] | eof",
        "  = n,n,",
        "  = ( s ),(,",
        "t1,* | (),[) | +] | eof",
        "  = * t,*,",
        "  = (),(),",
    ];
    assert_eq!(lines(&first_follow(&grammar, start)), expected);
}

#[test]
fn example_5_3_is_not_ll1() {
    let (grammar, start) = rules("Boolean", G9);
    assert_eq!(
        Ll1::new(&grammar, start).unwrap_err().to_string(),
        "`s` is not LL(1): before '(', both `s = s '+' t` and `s = t` apply"
    );
}

/// Against the paper's own Table 6, its Table 4 swaps productions 5 and 6, and its Table 5 has 8
/// for 6 under `+` in state 8, and state 9's entry under `+` for `*`.
#[test]
fn example_5_4_has_twelve_states_and_their_steps() {
    let (grammar, start) = rules("Boolean", G9);
    let parser = Lr::new(&grammar, start).unwrap();
    let table = [
        "state,(,),*,+,n,eof,s,t,f",
        "0,s4,,,,s5,,1,2,3",
        "1,,,,s6,,accept,,,",
        "2,,r2,s7,r2,,r2,,,",
        "3,,r4,r4,r4,,r4,,,",
        "4,s4,,,,s5,,8,2,3",
        "5,,r5,r5,r5,,r5,,,",
        "6,s4,,,,s5,,,9,3",
        "7,s4,,,,s5,,,,10",
        "8,,s11,,s6,,,,,",
        "9,,r1,s7,r1,,r1,,,",
        "10,,r3,r3,r3,,r3,,,",
        "11,,r6,r6,r6,,r6,,,",
    ];
    assert_eq!(lines(&parser.table().unwrap()), table);
    let trace = parser.trace(&mut query(Algebra::Boolean, "(n+n)*n")).unwrap();
    assert_eq!(
        actions(&trace).replace("reduce ", ""),
        "shift; shift; f = n; t = f; s = t; shift; shift; f = n; t = f; s = s + t; shift; \
         f = ( s ); t = f; shift; shift; f = n; t = t * f; s = t; accept"
    );
    assert_eq!(lines(&trace)[10], "9 t 6 + 8 s 4 ( 0,) * n eof,reduce s = s + t");
}

#[test]
fn palindromes_are_not_lr() {
    let (grammar, start) = rules("Boolean", "pub s = '0' s '0' | '1' s '1' | '0' | '1' | ();");
    let refusal = Lr::new(&grammar, start).unwrap_err().to_string();
    assert_eq!(
        refusal,
        "`s` is not LR(1): before '0', the parser could reduce `s = ()` or shift '0' in `s = '0' s '0'`"
    );
}

#[test]
fn a_grammar_that_is_lr1_but_not_lalr1_gets_the_canonical_table() {
    let (grammar, start) = rules(
        "Boolean",
        "pub s = 'a' x 'd' | 'b' y 'd' | 'a' y 'e' | 'b' x 'e'; x = 'c'; y = 'c';",
    );
    let parser = Lr::new(&grammar, start).unwrap();
    let trace = |text| actions(&parser.trace(&mut query(Algebra::Boolean, text)).unwrap());
    assert_eq!(trace("bcd"), "shift; shift; reduce y = c; shift; reduce s = b y d; accept");
    assert_eq!(trace("bcc"), "shift; shift; reject");
}

#[test]
fn repetition_and_look_ahead_make_no_conflicts_of_their_own() {
    let (grammar, start) =
        rules("Godel", "pub s = word* '.'{1,3} 'x'{2,}; word = ['a'..='z']+ !['a'..='z'] ' '?;");
    let accepts = |trace: Grid| actions(&trace).ends_with("accept");
    let query = || query(Algebra::Godel, "ab c..xxx");
    assert!(accepts(Ll1::new(&grammar, start).unwrap().trace(&mut query()).unwrap()));
    assert!(accepts(Lr::new(&grammar, start).unwrap().trace(&mut query()).unwrap()));
}

#[test]
fn a_conflict_in_a_helper_names_the_rule_that_it_was_made_for() {
    let (grammar, start) = rules("Godel", "pub s = list; list = 'a'* 'a';");
    let refusal = Ll1::new(&grammar, start).unwrap_err().to_string();
    assert!(
        refusal.ends_with("(`list_1` is a group, a repetition or an edit in `list`)"),
        "{refusal}"
    );
}
