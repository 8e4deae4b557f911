//! A programming language without a lexer, against its correct part in `peg`.

use std::hint::black_box;

use fastrand::Rng;

use crate::report::{Report, race};

fuzzy_grammar::include_fuzzy_grammar!("../examples/language/language.fuzzy");

peg::parser! {
    grammar strict() for str {
        pub rule program() = _ item()*
        rule item() = k(<"import">) path() ";" _
            / k(<"const">) name() ":" _ kind() "=" _ expression() ";" _
            / k(<"struct">) name() generics()? "{" _ list(<field() {}>)? "}" _
            / k(<"enum">) name() generics()? "{" _ list(<name() ("(" _ list(<kind() {}>) ")" _)?>)? "}" _
            / k(<"fn">) name() generics()? "(" _ list(<field() {}>)? ")" _ ("->" _ kind())? block()
        rule field() = name() ":" _ kind()
        rule generics() = "<" _ list(<name() {}>) ">" _
        rule kind() = path() ("<" _ list(<kind() {}>) ">" _)? / "[" _ kind() "]" _ / "(" _ list(<kind() {}>)? ")" _ / "&" _ kind()

        rule block() = "{" _ statement()* "}" _
        rule statement() = k(<"let">) pattern() (":" _ kind())? "=" _ expression() ";" _
            / conditional()
            / k(<"while">) expression() block()
            / k(<"for">) pattern() k(<"in">) expression() block()
            / k(<"match">) expression() "{" _ (pattern() "=>" _ block())* "}" _
            / (k(<"return">) expression()? / k(<"break">) / k(<"continue">)) ";" _
            / expression() (("=" / "+=" / "-=" / "*=" / "/=") _ expression())? ";" _
            / block()
        rule conditional() = k(<"if">) expression() block() (k(<"else">) (block() / conditional()))?
        rule pattern() = literal() / path() ("(" _ list(<pattern() {}>) ")" _)? / "(" _ list(<pattern() {}>) ")" _

        rule expression() = precedence! {
            (@) "|>" _ @ {}
            --
            (@) ".." _ @ {}
            --
            (@) "||" _ @ {}
            --
            (@) "&&" _ @ {}
            --
            (@) ("==" / "!=") _ @ {}
            --
            (@) ("<=" / ">=" / "<" / ">") _ @ {}
            --
            (@) "|" _ @ {}
            --
            (@) "^" _ @ {}
            --
            (@) "&" _ @ {}
            --
            (@) ("<<" / ">>") _ @ {}
            --
            (@) ['+' | '-'] _ @ {}
            --
            (@) ['*' | '/' | '%'] _ @ {}
            --
            ['-' | '!'] _ (@) {}
            --
            (@) ("(" _ list(<expression() {}>)? ")" _ / "[" _ expression() "]" _ / "." _ name()) {}
            --
            (literal() / path() / "(" _ list(<expression() {}>) ")" _ / "[" _ list(<expression() {}>)? "]" _) {}
        }

        rule literal() = ['0'..='9']+ ("." ['0'..='9']+)? !letter() _
            / "\"" ([^ '"' | '\\' | '\n'] / "\\" ['n' | 't' | '"' | '\\'])* "\"" _
            / k(<"true" / "false">)
        rule path() = name() ("::" _ name())*
        rule name() = !(reserved() !letter()) ['a'..='z' | 'A'..='Z' | '_'] letter()* _
        rule reserved() = "break" / "const" / "continue" / "else" / "enum" / "false" / "fn" / "for" / "if"
            / "import" / "in" / "let" / "match" / "return" / "struct" / "true" / "while"
        rule letter() = ['a'..='z' | 'A'..='Z' | '0'..='9' | '_']
        rule list(element: rule<()>) = element() ++ ("," _) ("," _)?
        rule k(word: rule<()>) = word() !letter() _
        rule _ = ([' ' | '\t' | '\r' | '\n'] / "//" [^ '\n']* / "/*" (!"*/" [_])* "*/")*
    }
}

/// A made-up function: statements and expressions of every kind, in no order that repeats.
fn function(rng: &mut Rng) -> String {
    format!("// {}\nfn {}({}: int) -> [int] {}\n", name(rng), name(rng), name(rng), block(rng, 1))
}

fn name(rng: &mut Rng) -> String {
    let words =
        ["index", "total", "found", "left", "item", "count", "result", "width", "x", "limit"];
    words[rng.usize(..words.len())].to_owned()
}

fn block(rng: &mut Rng, depth: usize) -> String {
    let statements = (0..rng.usize(1..6)).map(|_| {
        let (name, value) = (name(rng), expression(rng, 0));
        let statement = match rng.u8(..if depth < 4 { 9 } else { 6 }) {
            0..=2 => format!("let {name} = {value};"),
            3 => format!("{name} += {value};"),
            4 => format!("{name}.push({value});"),
            5 => format!("return {value};"),
            6 => format!("if {value} {} else {}", block(rng, depth + 1), block(rng, depth + 1)),
            7 => format!("while {value} {}", block(rng, depth + 1)),
            _ => format!("for {name} in {value} {}", block(rng, depth + 1)),
        };
        format!("{}{statement}\n", "    ".repeat(depth))
    });
    format!("{{\n{}{}}}", statements.collect::<String>(), "    ".repeat(depth - 1))
}

fn expression(rng: &mut Rng, depth: usize) -> String {
    let operators = ["+", "-", "*", "/", "<", "==", "&&", "||", "<<", "&", "..", ">="];
    let inner = |rng: &mut Rng| expression(rng, depth + 1);
    match rng.u8(..if depth < 3 { 10 } else { 4 }) {
        0..=2 => name(rng),
        3 => rng.u32(..1000).to_string(),
        4 => format!("{}({}, \"{}\")", name(rng), inner(rng), name(rng)),
        5 => format!("{}[{}]", name(rng), inner(rng)),
        6 => format!("({})", inner(rng)),
        _ => format!("{} {} {}", inner(rng), operators[rng.usize(..operators.len())], inner(rng)),
    }
}

pub fn run(report: &mut Report) {
    let (mut ours, mut rng) = (language::program(), Rng::with_seed(0));
    let sample = include_str!("../../examples/language/sample.txt").to_owned();
    let long: String = (0..200).map(|_| function(&mut rng)).collect();
    for text in [sample, long] {
        assert_eq!(ours.degree(&text).unwrap(), 1.0);
        let times =
            race(|| ours.degree(black_box(&text)), || strict::program(black_box(&text)).unwrap());
        report.row(
            &format!("`degree`, a programming language, {} KB", text.len() / 1000),
            "`peg`",
            Some(1.5),
            times,
        );
    }
}
