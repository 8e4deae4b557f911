//! A programming language without a lexer, against its correct part in `peg`.

use std::hint::black_box;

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

pub fn run(report: &mut Report) {
    let sample = include_str!("../../examples/language/sample.txt");
    let mut ours = language::program();
    for (copies, size) in [(1, "1 KB"), (100, "the same 100 times")] {
        let text = sample.repeat(copies);
        assert_eq!(ours.degree(&text).unwrap(), 1.0);
        let times =
            race(|| ours.degree(black_box(&text)), || strict::program(black_box(&text)).unwrap());
        report.row(&format!("`degree`, a programming language, {size}"), "`peg`", None, times);
    }
}
