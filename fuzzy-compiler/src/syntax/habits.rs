//! Hints for people who write in another notation out of habit: what to write here instead.
//!
//! The notations are pest, peg, LALRPOP, ABNF, EBNF, ANTLR and regular expressions. These tables
//! are consulted only after an error, so they never change what a grammar means.

use self::Site::{Body, Bounds, Class, Head, Header};

/// The part of a grammar that the parser is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Site {
    /// A grammar, up to its opening brace.
    Header,
    Attribute,
    /// A rule, up to its `=`.
    Head,
    /// A right-hand side, outside its classes and bounds.
    Body,
    Class,
    /// The braces of `x{3,5}`.
    Bounds,
}

/// A pattern of tokens around a syntax error that is typical of another notation.
///
/// Spaces separate the tokens of a pattern. `NAME` and `NUMBER` stand for any such token, and `x…`
/// stands for a name that starts with `x`.
pub struct Habit {
    pub site: Site,
    /// The tokens that come before the unexpected one.
    pub before: &'static str,
    /// The unexpected token and those that follow it.
    pub from: &'static str,
    pub hint: &'static str,
}

const fn habit(site: Site, before: &'static str, from: &'static str, hint: &'static str) -> Habit {
    Habit { site, before, from, hint }
}

const RULE: &str = "a rule is written `name = …;`";
const COMMENT: &str = "a comment starts with `//`, or stands in `/* … */`";
const RANGE: &str = "a range stands in a class and includes its end: `['a'..='z']`";
const QUOTED_RANGE: &str = "a range has quoted ends: `['a'..='z' | '0'..='9']`";
const COUNTS: &str = "a count follows its item: `x{3}`, `x{3,}` or `x{3,5}`";
const SEPARATED: &str =
    "a separated list is written `x (',' x)*`, and `(x (',' x)*)?` if it may be empty";
const MODIFIER: &str =
    "a rule has no modifier and no braces: write `name = …;`, which skips no white space";
const PREFIX: &str = "repetition follows its item: `x*`, `x+`, `x{3}` or `x{3,5}`";
const CODE_POINT: &str =
    "`#x41` is written `'A'` or `'\\u{41}'`, and `[#x41-#x5A]` is `['A'..='Z']`";
const NUMERIC: &str = "`%x41` is written `'A'` or `'\\u{41}'`, `%x41-5A` is `['A'..='Z']`, and `%d13.10` is `\"\\r\\n\"`";
const CASE: &str = "`\"abc\"` matches in this case only, and `\"abc\"i` in any";
const LABEL: &str = "a label is written `name:x`";
const LOOK_AHEAD: &str = "look-ahead is written `&x` or `!x`, and sees one symbol";
const FALLIBLE: &str = "a block that can fail has a `Result`: `name -> Result<T, E> = x => { … };`";
const SPAN: &str = "a label gives the position: after `text:x`, a block can call `text.span()`";
const OPTION: &str =
    "brackets hold a class, with `|` between its members; an optional part is `(x y)?`";
const ANGLES: &str = "a rule is named without angle brackets";
const WEIGHT: &str = "a weight follows its alternative, and is a decimal with a point: `x @ 0.9`";

/// The parser takes the first of these that matches.
#[rustfmt::skip]
pub const HABITS: &[Habit] = &[
    habit(Header, "grammar NAME", ";", "the rules stand in braces: `grammar name { pub rule = …; }`"),
    habit(Header, "grammar NAME", "(", "a grammar takes no arguments: `grammar name for str { … }`"),

    habit(Head, "", "::=", RULE),
    habit(Head, "", ":=", RULE),
    habit(Head, "", "<-", RULE),
    habit(Head, "", "-->", RULE),
    habit(Head, "", "->", "a rule is written `name = …;`, or `name -> Type = …;` if it has a value"),
    habit(Head, "NAME", ":", "a rule is written `name = …;`, or `name -> Type = …;` if it has a value"),
    habit(Head, "NAME", "( )", "a rule's name has no parentheses after it: `name = …;`"),
    habit(Head, "", "( *", COMMENT),
    habit(Head, "NAME", "(", "parameters stand in angle brackets and have no types: `list<item> = …;`"),
    habit(Head, "fragment", "NAME", "a rule without `pub` serves as a fragment: `name = …;`"),
    habit(Head, "; NAME", "NAME", "a rule is written `name = …;`, and a comment starts with `//`"),
    habit(Head, "", "<", ANGLES),
    habit(Head, "", "#", COMMENT),
    habit(Head, "", "%", COMMENT),
    habit(Head, "", "--", COMMENT),
    habit(Head, "", ";", "a rule ends with one `;`, and a comment starts with `//`"),

    habit(Body, "= _", "{", MODIFIER),
    habit(Body, "= !", "{", MODIFIER),
    habit(Body, "=", "@ {", MODIFIER),
    habit(Body, "=", "$ {", MODIFIER),
    habit(Body, "quiet !", "{", "there is no `quiet!`; a class that is a whole rule goes by its name in errors"),
    habit(Body, "precedence !", "{", "write a rule for each level, such as `sum = sum '+' term | term;`"),
    habit(Body, "", "{ ?", FALLIBLE),
    habit(Body, "= >", "?", FALLIBLE),
    habit(Body, "*", "*", SEPARATED),
    habit(Body, "+", "+", SEPARATED),
    habit(Body, "*", "< NUMBER", COUNTS),
    habit(Body, "*", "< ,", COUNTS),
    habit(Body, "", "$ (", "`name:(…)` binds the text of a group"),
    habit(Body, "", "@ L", SPAN),
    habit(Body, "@", "L", SPAN),
    habit(Body, "@", "R", SPAN),
    habit(Body, "", "< NAME :", "a label is written `name:x`, without angle brackets"),
    habit(Body, "", "<", ANGLES),
    habit(Body, "@ NUMBER", "%", WEIGHT),
    habit(Body, "@ NUMBER", ", NUMBER", WEIGHT),
    habit(Body, "", "% x…", NUMERIC),
    habit(Body, "", "% d…", NUMERIC),
    habit(Body, "", "% b…", NUMERIC),
    habit(Body, "", "% s", CASE),
    habit(Body, "", "% i", CASE),
    habit(Body, "", "%", SEPARATED),
    habit(Body, "", "# NAME =", LABEL),
    habit(Body, "", "# x…", CODE_POINT),
    habit(Body, "", "#", "alternatives have no names, and a comment starts with `//`"),
    habit(Body, "=", "/ [", "there are no regular expressions: `/[a-z]+/` is written `['a'..='z']+`"),
    habit(Body, "=", "/", "all the alternatives of a rule stand in one definition, separated by `|`"),
    habit(Body, "", "/", "alternatives are separated by `|`, and have no order"),
    habit(Body, "|", "|", "one `|` separates alternatives, and the empty string is written `()`"),
    habit(Body, "(", "? :", "a group is written `(…)`, and captures nothing without a label"),
    habit(Body, "(", "? i", CASE),
    habit(Body, "(", "? =", LOOK_AHEAD),
    habit(Body, "(", "? !", LOOK_AHEAD),
    habit(Body, "(", "? < =", "there is no look-behind"),
    habit(Body, "(", "? < !", "there is no look-behind"),
    habit(Body, "(", "? <", LABEL),
    habit(Body, "(", "? P", LABEL),
    habit(Body, "=", "?", "a special sequence `? … ?` needs a rule or a class, and `x?` makes `x` optional"),
    habit(Body, "(", "*", "a comment stands in `/* … */`, and repetition follows its item: `x*`"),
    habit(Body, "", "*", PREFIX),
    habit(Body, "", "NUMBER *", PREFIX),
    habit(Body, "NAME", "- NAME", "a name has `_` in place of `-`, as in `date_time`; a difference is `x except y`"),
    habit(Body, "", "->", "a rule ends with `;`, and there are no commands such as `-> skip`"),
    habit(Body, "", "-", "a range is written `['a'..='z']`, and a difference `x except y`"),
    habit(Body, "", "::=", "a rule ends with `;`, and is written `name = …;`"),
    habit(Body, "", "<-", "a rule ends with `;`, and is written `name = …;`"),
    habit(Body, "NAME", "=", "a rule ends with `;`, and a label is written `name:x`"),
    habit(Body, "NAME +", "=", "a label on a repetition gathers its values: `name:x+`"),
    habit(Body, "", "..", RANGE),
    habit(Body, "", "~", "items follow each other with only space between them; `[^…]` negates a class"),
    habit(Body, "", ",", "items follow each other with only space between them"),
    habit(Body, "", ".", "`any` matches any one symbol, and a rule ends with `;`"),
    habit(Body, "", "$", "`eof` matches at the end of the input, and `name:x` binds the text of `x`"),
    habit(Body, "", "^", "`\"abc\"i` ignores case, `[^…]` negates a class, and a rule needs no anchor"),
    habit(Body, "", "'", "a character is written `'a'`, and a string `\"abc\"`"),

    habit(Class, "", "[ :", "a class takes Unicode properties, such as `[Alphabetic | Nd]`"),
    habit(Class, "", "# x…", CODE_POINT),
    habit(Class, "NAME", "if", "a class has no guard; it takes Unicode properties, such as `[Alphabetic]`"),
    habit(Class, "NAME", "-", QUOTED_RANGE),
    habit(Class, "", "NUMBER -", QUOTED_RANGE),
    habit(Class, "[", "NUMBER ]", "a weight is written `x @ 0.9`, and a digit in a class `['0']`"),
    habit(Class, "", "-", "a range is written `['a'..='z']`, and a difference `x except y`"),
    habit(Class, "", "..", RANGE),
    habit(Class, "", "NAME", OPTION),
    habit(Class, "", "(", OPTION),
    habit(Class, "", "'", "a character is written `'a'`"),

    habit(Bounds, "NUMBER", "..", "a comma parts the bounds: `x{3,5}`"),
    habit(Bounds, "NUMBER", "-", "a comma parts the bounds: `x{3,5}`"),
];

/// The hint for a backslash outside quotes, which `letter` follows.
pub fn hint_for_escape(letter: Option<char>) -> &'static str {
    match letter {
        Some('d' | 'D') => "a digit is `['0'..='9']` or `[Nd]`, and `[^…]` negates a class",
        Some('s' | 'S') => "white space is `[White_Space]`, and `[^…]` negates a class",
        Some('w' | 'W') => {
            "a word character is `[Alphabetic | Nd | '_']`, and `[^…]` negates a class"
        }
        Some('p' | 'P') => "a Unicode property stands in a class: `[Greek]`, or `[^Greek]`",
        Some('b') => "a word ends at `![Alphabetic | Nd | '_']`",
        _ => "an escape stands in quotes, as in `'\\n'`; other characters need only the quotes",
    }
}

/// The hint for an undefined name that another notation has built in.
pub fn hint_for_name(name: &str) -> Option<String> {
    let definition = match name {
        "ASCII_DIGIT" | "DIGIT" => "['0'..='9']",
        "ASCII_NONZERO_DIGIT" => "['1'..='9']",
        "ASCII_BIN_DIGIT" | "BIT" => "['0' | '1']",
        "ASCII_OCT_DIGIT" => "['0'..='7']",
        "ASCII_HEX_DIGIT" | "HEXDIG" => "['0'..='9' | 'a'..='f' | 'A'..='F']",
        "ASCII_ALPHA_LOWER" => "['a'..='z']",
        "ASCII_ALPHA_UPPER" => "['A'..='Z']",
        "ASCII_ALPHA" | "ALPHA" => "['a'..='z' | 'A'..='Z']",
        "ASCII_ALPHANUMERIC" => "['a'..='z' | 'A'..='Z' | '0'..='9']",
        "ASCII" => r"['\0'..='\x7f']",
        "CHAR" => r"['\x01'..='\x7f']",
        "CTL" => r"['\0'..='\x1f' | '\x7f']",
        "VCHAR" => "['!'..='~']",
        "OCTET" => r"['\0'..='\u{ff}']",
        "NEWLINE" => r#""\r\n" | '\n' | '\r'"#,
        "CRLF" => r#""\r\n""#,
        "CR" => r"'\r'",
        "LF" => r"'\n'",
        "SP" => "' '",
        "HTAB" => r"'\t'",
        "WSP" => r"[' ' | '\t']",
        "DQUOTE" => "'\"'",
        "LETTER" => "[Letter]",
        "ALPHABETIC" => "[Alphabetic]",
        "WHITE_SPACE" => "[White_Space]",
        "XID_START" => "[XID_Start]",
        "XID_CONTINUE" => "[XID_Continue]",
        _ => return hint_for_operator(name).map(String::from),
    };
    Some(format!("it is not built in; define it as `{name} = {definition};`"))
}

fn hint_for_operator(name: &str) -> Option<&'static str> {
    Some(match name {
        "i" => "`i` ignores case only right after a literal: `['a'i..='f'i]`, `(\"ab\"i | \"c\"i)`",
        "SOI" => "leave it out: a rule is matched from the start of the input",
        "PUSH" | "POP" | "POP_ALL" | "PEEK" | "PEEK_ALL" | "DROP" => {
            "there is no stack; write an alternative for each pair of delimiters"
        }
        "expected" => "there is no `expected!`; a tolerated mistake has a message: `x @ 0.5 \"…\"`",
        "position" => SPAN,
        "ε" | "ϵ" | "λ" | "epsilon" => "the empty string is written `()`",
        _ => return None,
    })
}
