#![deny(warnings)]

fuzzy_grammar::fuzzy_grammar! {
    grammar g {
        pub s = 'a';
        forgotten = 'b' forgotten?;
        #[allow(unused)]
        spare = 'c';
    }
}

fn main() {}
