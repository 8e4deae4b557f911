enum Token {
    Number,
}

fuzzy_grammar::fuzzy_grammar! {
    grammar incomplete {
        pub untyped = 'a' => { 1 };
        pub pair -> u8 = digit digit;
        pub group -> u8 = n:('a' => { 1 } | 'b') => { n };
        digit -> u8 = '0' => { 0 };
    }

    grammar mistyped {
        pub block -> u8 = text:'a' => { text.len() };
        pub group -> u8 = n:('a' => { 1_u8 } | 'b' => { "two" }) => { n };
        pub passed -> String = '(' block ')';
        pub plain = 'a';
    }

    grammar tokens for [Token] { pub s = Token::Number | Token::Nubmer; }
}

fn main() {
    let _ = mistyped::plain().parse("a").unwrap().value();
    let _ = tokens::s().parse(&[Token::Number]).unwrap().repaired();
}
