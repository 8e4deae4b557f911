enum Token {
    Number,
}

fuzzy_grammar::fuzzy_grammar! {
    grammar characters {
        pub weights = 'a' @ 0 | 'b' @ 1.5 | 'c' @ 0.1234567890123456;
        pub classes = [] | ['z'..='a'] | ["ab"] | [Alphabetc] | [digit_rule];
        pub literals = "" | b'a' | Token::Number | 'a'{3,2};
        pub suffix = "a"b;
        #[edits(mising = 0.5)]
        pub edited = 'a';
    }

    grammar crisp: Boolean { pub s = 'a' @ 0.5; }

    grammar bytes for [u8] { pub s = 'é' | [Alphabetic]; }

    grammar speech for words { pub s = 'a' | ["new york"] | ["a"..="b"]; }

    grammar tokens for [Token] { pub s = "1" | Number | Token::Number fix "1"; }
}

fn main() {
    let _ = tokens::s().degree(&[Token::Number]);
}
