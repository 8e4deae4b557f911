fuzzy_grammar::fuzzy_grammar! {
    grammar habits {
        pub slash = 'a' / 'b';
        pub backus ::= 'a';
        pub arrow -> 'a' 'b';
        pub tilde = 'a' ~ 'b';
        pub unended = 'a' 'b'
        pub range = 'a'..='z';
        pub dash = ['a'-'z'];
        pub empty = 'a' | ;
        pub lazy = 'a'+?;
        pub inner = 'a' @ 0.5 'b' 'c';
        pub late = 'a' @ 0.5 "message" 'c';
        pub peg -> u8 = 'a' { 1 };
        pub rule keyword = 'a';
        fix = 'a';
    }

    grammar header for chars { pub s = 'a'; }

    grammar others {
        pub silent = _{ "a" ~ "b" }
        pub list = silent ** ',';
        pub code = %x41-5A;
        pub date-time = date-time;
        pub hex = ['a'..='f']i;
    }
}

fn main() {
    // None of these adds an error.
    let _ = habits::slash().degree("a");
    let _ = habits::backus().parse("a").unwrap().repaired();
    let _: u8 = habits::peg().parse("a").unwrap().value();
    let _: fuzzy_grammar::Recognizer<habits::RangeRule> = habits::range();
    let _ = header::s();
}
