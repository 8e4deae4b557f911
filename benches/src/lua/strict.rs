//! Lua in `peg`, as the correct part of our grammar accepts it.
//!
//! It is tuned as a recognizer can be: it reads bytes, takes a name in one piece and then looks it
//! up among the keywords, has one loop for all binary operators, and never reads an expression twice.

/// What a prefix expression ends in, which decides what statement it can start.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Variable,
    Call,
    Group,
}

fn is_keyword(word: &[u8]) -> bool {
    matches!(
        word,
        b"and"
            | b"break"
            | b"do"
            | b"else"
            | b"elseif"
            | b"end"
            | b"false"
            | b"for"
            | b"function"
            | b"goto"
            | b"if"
            | b"in"
            | b"local"
            | b"nil"
            | b"not"
            | b"or"
            | b"repeat"
            | b"return"
            | b"then"
            | b"true"
            | b"until"
            | b"while"
    )
}

peg::parser! {
    pub grammar lua() for [u8] {
        pub rule chunk() = ("#!" [^ b'\n']*)? _ block()
        rule block() = statement()* ("return" __ expressions()? (";" _)?)?
        rule statement() = "local" __ ("function" __ name() body()
                / (name() ("<" _ name() ">" _)?) ++ ("," _) ("=" _ expressions())?)
            / "if" __ e() "then" __ block() ("elseif" __ e() "then" __ block())* ("else" __ block())? end()
            / "function" __ name() ("." _ name())* (":" _ name())? body()
            / "for" __ name() ("=" _ e() "," _ e() ("," _ e())? / ("," _ name())* "in" __ expressions())
                "do" __ block() end()
            / ending:prefix() assignment(ending)
            / "while" __ e() "do" __ block() end()
            / "do" __ block() end()
            / "repeat" __ block() "until" __ e()
            / "break" __ / "goto" __ name() / "::" _ name() "::" _ / ";" _
        rule assignment(ending: Ending) = holds(ending == Ending::Call)
            / holds(ending == Ending::Variable) ("," _ next:prefix() holds(next == Ending::Variable))*
                "=" _ expressions()
        rule holds(condition: bool) = {? if condition { Ok(()) } else { Err("a statement") } }
        rule end() = "end" __

        rule expressions() = e() ("," _ e())*
        rule e() = operand() (binary() operand())*
        rule binary() = ([b'+' | b'-' | b'*' | b'%' | b'^' | b'&' | b'|'] / ".." / "==" / "~" "="?
            / "<" [b'=' | b'<']? / ">" [b'=' | b'>']? / "/" "/"?) _ / ("and" / "or") __
        rule operand() = ([b'#' | b'-' | b'~'] _ / "not" __)* simple()
        rule simple() = prefix() {} / string() / number() / table() / "function" __ body()
            / ("nil" / "true" / "false") __ / "..." _
        rule prefix() -> Ending = first:(name() { Ending::Variable } / "(" _ e() ")" _ { Ending::Group })
            last:suffixes(first) { last }
        rule suffixes(before: Ending) -> Ending = next:suffix() last:suffixes(next) { last } / { before }
        rule suffix() -> Ending = "." _ name() { Ending::Variable }
            / (":" _ name())? ("(" _ expressions()? ")" _ / table() / string()) { Ending::Call }
            / "[" _ e() "]" _ { Ending::Variable }
        rule body() = "(" _ (name() ("," _ name())* ("," _ "..." _)? / "..." _)? ")" _ block() end()
        rule table() = "{" _ (field() ++ ([b',' | b';'] _) ([b',' | b';'] _)?)? "}" _
        rule field() = (name() "=" !"=" _ / !long() "[" _ e() "]" _ "=" _)? e()

        rule name() = word:$([b'a'..=b'z' | b'A'..=b'Z' | b'_'] letter()*) holds(!is_keyword(word)) _
        rule number() = ("0" [b'x' | b'X'] (hex()+ ("." hex()*)? / "." hex()+) ([b'p' | b'P'] exponent())?
            / (digit()+ ("." digit()*)? / "." digit()+) ([b'e' | b'E'] exponent())?) __
        rule exponent() = [b'+' | b'-']? digit()+
        rule string() = ("\"" ([^ b'"' | b'\\' | b'\n'] / escape())* "\""
            / "'" ([^ b'\'' | b'\\' | b'\n'] / escape())* "'" / long()) _
        rule escape() = "\\" ("z" space()* / [_])
        rule long() = "[" ("[" ([^ b']'] / "]" !"]")* "]]" / "=[" ([^ b']'] / "]" !"=]")* "]=]"
            / "==[" ([^ b']'] / "]" !"==]")* "]==]")
        rule __ = !letter() _
        rule _ = space()* ("--" (long() / [^ b'\n']*) space()*)*
        rule space() = [b' ' | b'\t' | b'\r' | b'\n']
        rule letter() = [b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_']
        rule digit() = [b'0'..=b'9']
        rule hex() = [b'0'..=b'9' | b'a'..=b'f' | b'A'..=b'F']
    }
}
