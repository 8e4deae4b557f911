//! Prolog's terms, read and printed. The expected structures are those of SWI-Prolog 9.0.4.

use crate::dcg::{answers, assert_refused};

const DECLARED: &str = ":- op(500, xfy, &), op(200, fy, ~), op(150, yf, !), op(700, xf, done).
                        :- op(300, fx, [all, some]), op(700, xfx, →), op(700, xfx, 'is a').";

fn printed(term: &str) -> String {
    let answers = answers(&format!("{DECLARED} s(({term} )) --> []."), "s(X)", "");
    answers[0].strip_prefix("X = ").unwrap().strip_suffix(" (1)").unwrap().into()
}

/// Asserts that `written` is the term `canonical`, and that its printed form is too.
#[track_caller]
fn assert_reads(written: &str, canonical: &str) {
    for text in [written, &printed(written)] {
        let grammar = format!("{DECLARED} s --> {{({text} ) = ({canonical} )}}.");
        assert_eq!(answers(&grammar, "s", ""), ["true (1)"], "{text} is not {canonical}");
    }
}

#[test]
fn a_colon_binds_more_loosely_than_a_sum() {
    let grammar = "s(X) --> t([sem:X]). t([sem:a+b]) --> [a].";
    assert_eq!(answers(grammar, "s(X)", "a"), ["X = a + b (1)"]);
}

#[test]
fn every_pair_of_infix_operators_groups_by_priority_and_type() {
    let levels = [
        ("xfx", "--> :- =>"),
        ("xfy", "|"),
        ("xfy", ";"),
        ("xfy", "-> *->"),
        ("xfy", ","),
        ("xfx", ":="),
        ("xfx", r":< < = =.. =:= =< == =@= =\= > >:< >= @< @=< @> @>= \= \== \=@= as is"),
        ("xfy", ":"),
        ("yfx", r"+ - /\ \/"),
        ("yfx", "* / // << >> div mod rdiv rem xor"),
        ("xfy", "^"),
    ];
    let named = |(level, &(kind, names)): (usize, &(&'static str, &'static str))| {
        names.split(' ').map(move |name| (level, kind, name))
    };
    let operators: Vec<_> = levels.iter().enumerate().flat_map(named).collect();
    for &(first_level, kind, first) in &operators {
        for &(second_level, _, second) in &operators {
            let written = format!("a {first} b {second} c");
            let [f, g] = [first, second].map(|name| name.replace('\\', r"\\"));
            if first_level == second_level && kind == "xfx" {
                let message = format!("an operand of `{first}` has too high a priority");
                assert_refused(
                    &format!("s(({written})) --> []."),
                    &format!("b {second} c"),
                    &message,
                );
            } else if first_level > second_level || first_level == second_level && kind == "yfx" {
                assert_reads(&written, &format!("'{g}'('{f}'(a, b), c)"));
            } else {
                assert_reads(&written, &format!("'{f}'(a, '{g}'(b, c))"));
            }
        }
    }
    assert_reads("a ^ b ** c", "^(a, **(b, c))");
    assert_reads("a ** b * c", "*(**(a, b), c)");
}

#[test]
fn prefix_operators_signs_and_operators_as_atoms() {
    for (written, canonical) in [
        ("- 1", "-(1)"),
        ("+1", "+(1)"),
        ("- - 1", "-(-(1))"),
        ("- -1", "-(-1)"),
        ("a -1", "-(a, 1)"),
        ("a - -1", "-(a, -1)"),
        ("-1^2", "^(-1, 2)"),
        ("- 1^2", "-(^(1, 2))"),
        ("-a^2", "-(^(a, 2))"),
        ("-(a)^2", "^(-(a), 2)"),
        ("- (a)^2", "-(^(a, 2))"),
        ("-a+b", "+(-(a), b)"),
        ("- (a, b)", "-(','(a, b))"),
        (r"\+a = b, c", r"','(\+(=(a, b)), c)"),
        (r"\ a /\ b", r"/\(\(a), b)"),
        ("$a^b", "^($(a), b)"),
        (":- dynamic a, b", ":-(dynamic(','(a, b)))"),
        ("?- a ; b", "?-(;(a, b))"),
        ("table - a", "table(-(a))"),
        ("- = -", "=(-, -)"),
        ("* * *", "*(*, *)"),
        ("- - -", "-(-(-))"),
        ("a = table", "=(a, table)"),
        ("a ; ; ; b", ";(a, ;(;, b))"),
        ("a =(b, c)", "=(a, ','(b, c))"),
        ("- =(b, c)", "-(=(b, c))"),
        ("[+|-]", "'[|]'(+, -)"),
    ] {
        assert_reads(written, canonical);
    }
    let declarations = "discontiguous dynamic initialization meta_predicate module_transparent \
                        multifile public table thread_initialization thread_local volatile";
    for name in declarations.split(' ') {
        assert_reads(&format!("{name} a | b :- c"), &format!(":-({name}('|'(a, b)), c)"));
    }
}

#[test]
fn text_with_one_reading_is_read_though_swi_prolog_rejects_it() {
    assert_reads(r"a = \+b", r"=(a, \+(b))");
    assert_reads("2 ** -a + b", "+(**(2, -(a)), b)");
    assert_reads("table = a", "=(table, a)");
    assert_reads("public, a", "','(public, a)");
    assert_reads("/* /* */ a", "a");
}

#[test]
fn arguments_end_at_commas_whatever_their_priority() {
    assert_reads("f(a :- b, c)", "f((a :- b), c)");
    assert_reads("f(dynamic a, b)", "f(dynamic(a), b)");
    assert_reads("f(a | b)", "f('|'(a, b))");
    assert_reads("[a ; b, c | d -> e]", "'[|]'(;(a, b), '[|]'(c, ->(d, e)))");
    assert_reads("{a, b}", "{}(','(a, b))");
    assert_reads("{ }", "'{}'");
}

#[test]
fn declared_operators_are_read() {
    assert_reads("a & b & c", "&(a, &(b, c))");
    assert_reads("a & b + c", "+(&(a, b), c)");
    assert_reads("~ ~a ! ! → b", "→(~(~(!(!(a)))), b)");
    assert_reads("all x & some y done", "done(&(all(x), some(y)))");
}

#[test]
fn answers_have_the_parentheses_and_spaces_that_they_need() {
    for term in [
        "a - (b - c)",
        "(a ^ b) ^ c",
        "(a = b)",
        "f(a = b, (a, b), (a :- b), [(a ; b)])",
        "(a : b) + c",
        "a div b",
        "-a",
        "-(1)",
        "- -a",
        "- (a + b)",
        "(-a) ^ 2",
        "-1 ^ 2",
        "a - -1",
        r"(\+a)",
        "- {a}",
        "(-) + (*)",
        "f(-, mod)",
        "(dynamic [a])",
        "{a, b}",
        "[a, b|_A]",
        "[](a)",
        "a & (b + c)",
        "~p & q",
        "n ! + 1",
        "'is a'(a, b)",
        "'.'(a, b)",
        "f('[]', [], '', '/*', 'A', 'a b', \"s\")",
    ] {
        assert_eq!(printed(term), term);
    }
}

#[test]
fn numbers_have_one_spelling_for_each_value() {
    for (written, value) in [
        ("[007, -0, 1_000, 1_\n  000]", "[7, 0, 1000, 1000]"),
        ("[0x1F, 0o17, 0b101, 16'ff, 36'Z, -0xa, 0x1_f]", "[31, 15, 5, 255, 35, -10, 31]"),
        (r#"[0'a, 0' , 0''', 0'", 0'%, 0'é, -0'a]"#, "[97, 32, 39, 34, 37, 233, -97]"),
        (r"[0'\n, 0'\\, 0'\', 0'\s, 0'\e, 0'\x41\, 0'\101\]", "[10, 92, 39, 32, 27, 65, 65]"),
        ("[1.50, 1e5, 1E+5, 25.0e-1, -0.0, 1e-400]", "[1.5, 100000.0, 100000.0, 2.5, -0.0, 0.0]"),
        ("123456789012345678901234567890", "123456789012345678901234567890"),
        ("0xffffffffffffffffffffffffffffffffff", "87112285931760246646623899502532662132735"),
        ("0x3B9ACA00", "1000000000"),
    ] {
        assert_eq!(printed(written), value);
    }
    assert!(answers("s --> {1 = 1.0}.", "s", "").is_empty());
}

#[test]
fn quotes_escapes_and_comments() {
    for (written, value) in [
        (r"'\a\b\e\f\n\r\s\t\v\0\'", r"'\x7\\x8\\x1B\\xC\\n\r \t\xB\\x0\'"),
        (r"'\x41\b\101\\u0041\U00000041\x41'", "'AbAAAA'"),
        ("'a\\c \n  b\\\nc'", "abc"),
        ("'a\nb'", r"'a\nb'"),
        (r#"['\`\"''', "a""b'"]"#, r#"['`"\'', "a\"b'"]"#),
        ("[`ab`, ``]", "[[97, 98], []]"),
        ("/* /* */ */ a /*/ */ % b\n + c", "a + c"),
    ] {
        assert_eq!(printed(written), value);
    }
}

#[test]
fn any_script_is_read_and_printed_as_typed() {
    for name in ["नमस्ते", "cafe\u{301}", "漢字", "น้ำ", "می\u{200c}خواهم", "ǆ", "€", "😀"]
    {
        let grammar = format!("{name}(W) --> [{name}, W].");
        let found = answers(&grammar, &format!("{name}(X)"), &format!("{name} {name}"));
        assert_eq!(found, [format!("X = {name} (1)")]);
        for quoted in [format!("'{name} !'"), format!("\"{name}\"")] {
            assert_eq!(printed(&quoted), quoted);
        }
    }
    assert_eq!(printed("f(E\u{301}te\u{301}, Я, E\u{301}te\u{301})"), "f(_A, _B, _A)");
    assert_eq!(printed("'a\u{202e}'"), r"'a\x202E\'");
    assert_refused("s --> नमस्ते.", "नमस्ते", "`नमस्ते//0` has no clause");
}

#[test]
fn other_syntax_is_refused_by_name() {
    let long = format!("0x{}", "f".repeat(5000));
    for (term, what) in [
        ("_{a:1}", "dicts"),
        ("point{}", "dicts"),
        ("X.key", "dicts"),
        ("f()", "compounds without arguments"),
        ("1r3", "rational numbers"),
        ("1.0Inf", "infinite floats and NaN"),
        ("1.5NaN", "infinite floats and NaN"),
        ("1e400", "infinite floats and NaN"),
        ("1 000", "spaces within a number"),
        (&long, "thousands of digits in another radix"),
    ] {
        let message = format!("{what} are not supported");
        assert_refused(&format!("s({term}) --> []."), term, &message);
        assert_refused(&format!("s --> {{f(_)}}. f({term})."), term, &message);
        assert_eq!(answers(&format!("s --> []. f({term})."), "s", ""), ["true (1)"]);
    }
    assert_refused("s({|a||b|}) --> [].", "{", "quasi quotations are not supported");
}

#[test]
fn bad_tokens_are_pointed_at() {
    for escape in [r"\z", r"\8", r"\x", r"\u41", r"\xD800\", r"\x110000\", r"\x100000041\"] {
        assert_refused(
            &format!("s --> ['{escape}']."),
            &escape[..2],
            "this escape is no character",
        );
    }
    assert_refused("s --> [a].\ns --> ['a].", "'", "this quote is never closed");
    assert_refused("s --> ['a].\ns --> [b', c d].", "'", "this quote is never closed");
    assert_refused("s --> [a]. /* b", "/*", "this comment is never closed");
    assert_refused("s --> [‘a’].", "‘", "`‘` is a curly quote");
    assert_refused("s --> [a\u{200b}].", "\u{200b}", "did not expect '\u{200b}' (U+200B)");
}
