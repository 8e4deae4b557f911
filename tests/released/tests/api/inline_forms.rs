//! The text of `grammars/forms.fuzzy`, which here reaches the macro as Rust's tokens.

use crate::Token;

fuzzy_grammar::fuzzy_grammar! {
    // Every form of the language of release 0.1.0. `src/forms.rs` has inputs for each `pub` rule.

    /// Terminals, under the default algebra and input.
    pub grammar terminals {
        /// A doc comment on a rule.
        pub literals = 'a' "bc" /* A block comment, /* nested */. */ 'é' "日本";
        #[doc = "A doc attribute."]
        pub escapes = '\n' '\t' '\'' "\"\\\x41\u{1F600}" r"\n" r#"a"b"#;
        pub cases = "select"i ' ' "é"i 'k'i;
        pub classes = ['a'..='c' | '_'] [^'"' | '0'..='9'];
        pub properties = [Alphabetic] [Nd] [Greek | '-'] [^White_Space];
        pub specials = () any () eof;
        pub ahead = !'x' &['a'..='z'] !vowel !('y' | 'z') &any any !any &eof;
        vowel = 'a' | ['e' | 'i'];
        pub weakest = ('a' @ 0.9 | 'b' @ 0.5 "a message" | 'c' @ 1 | 'd' @ 1.0)+;
        pub decimals = 'a' @ 0.123456789012345 | 'b' @ 5e-1 | 'c' @ 0.000_1;
    }

    #[grammar(crate = fuzzy_grammar)]
    #[cfg(not(false))]
    pub(crate) grammar structure: Product for str {
        pub choice = | "a" | "ab" @ 0.5 | 'a' 'b' @ 0.8;
        pub repeats = 'a'? 'b'* 'c'+ 'd'{2} 'e'{2,} 'f'{1,2};
        pub left = left '+' 'n' @ 0.9 | 'n';
        pub cycle = cycle @ 0.5 | cycle cycle | 'a' @ 0.9 | ();
        pub local = nest where { nest = '(' nest ')' | core where { core = 'x' @ 0.7; }; };
        pub arguments = list<list<['0'..='9'], ','>, ';' | ':' @ 0.6,>;
        list<item, separator,> = item more* where { more = separator item; };
        pub raw = r#any r#eof _ r#where größe;
        r#any = 'a';
        r#eof = 'e';
        r#where = 'w';
        größe = 'g';
        _ = ' '*;
        pub filters = word except "if" | "if!";
        word = ['a'..='z']+ except "else" and (any{1,4} | any{5,} @ 0.5 "long name");
        #[allow(unused)]
        spare = 'z';
    }

    grammar repairs: Product {
        pub fixes = '[' (key (',' | () @ 0.7 "missing comma" fix ','))* (']' | eof @ 0.5 fix "]");
        key = '"' name '"' | bare:name @ 0.8 "unquoted key" fix "\"" bare "\"" | '?' @ 0.9;
        name = ['a'..='z'];
        pub free = "colour" fix "color" | a:'x' b:'y' fix b a | '!' @ 0.5 fix "";
        pub rewritten = ['0'..='9']+;
        '0' = 'O' @ 0.8 "letter for digit" | 'Ø' @ 0.5 fix "00";
        "1" = 'l' @ 0.6;
    }

    grammar edited: Product {
        #[edits(missing = 0.7, extra = 0.6, wrong = 0.5, swapped = 0.8)]
        pub month = "march" | "july";
        #[edits(wrong = 0.5,)]
        pub nested = "ab" inner ['0'..='9'];
        #[edits(missing = 0.9)]
        inner = "cd";
    }

    grammar least: Godel { pub s = ('a' @ 0.9 | 'b' @ 0.5)*; }
    grammar budget: Lukasiewicz { pub s = ('a' @ 0.9 | 'b' @ 0.5)*; }
    grammar strict: Boolean { pub s = 'a'* | 'b' @ 1; }

    grammar bytes: Product for [u8] {
        pub s = b'\xff' b"a\xe9" 'c' "de"i [b'\xa0'..=b'\xaf' | 'x'] [^b'z'] (any | eof @ 0.5 fix b"\xfe");
        b'\xff' = b'\xfd' @ 0.9;
    }

    grammar sentences: Product for words {
        pub s = ("to" | "too" @ 0.8 fix "to") ("new york" | ["rome" | "oslo"] | "paris"i) ([^"never"] any)?;
        #[edits(missing = 0.5, extra = 0.4, wrong = 0.3, swapped = 0.6)]
        pub phrase = "turn it on";
    }

    grammar tokens: Product for [Token] {
        pub sum -> usize = n:sum ([Token::Plus | Token::Minus] | () @ 0.5) self::Token::Number => { n + 1 }
            | Token::Number => { 1 };
        pub other = [^Token::Number] !Token::Plus any;
        pub payload -> &'input [Token] = Token::Minus all:Token::Number+ => { all };
    }

    #[allow(unused, clippy::needless_return)]
    grammar values: Product {
        use std::num::ParseIntError as Bad;
        use fuzzy_grammar::Text;

        pub sums -> Vec<Result<i32, Bad>> = list<sum>;
        sum -> Result<i32, Bad> = number
            | a:sum sign:('+' => { 1 } | '-' => { -1 }) b:number => { Ok(a? + sign * b?) };
        number -> Result<i32, Bad> = digits:['0'..='9']+ => { return digits.parse(); };
        list<item> -> Vec<item> = first:item rest:(',' x:item => { x })* => { rest.insert(0, first); rest };
        pub counts -> (Option<u8>, Vec<u8>, Vec<u8>) = a:one? ';' b:one+ ';' c:one{2} => { (a, b, c) };
        one -> u8 = 'i' => { 1 } | 'v' @ 0.5 "five" fix "i" => { 5 };
        pub texts -> Vec<Text<'input>> = list<['0'..='9']+>;
        '0' = 'O' @ 0.8;
    }
}

crate::forms::tests!();
