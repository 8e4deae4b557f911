fuzzy_grammar::fuzzy_grammar! {
    grammar counted { pub s = 'x'{1000000000}; }

    grammar growing {
        pub s = twice<'a'>;
        twice<x> = x | twice<x x>;
    }

    grammar large {
        pub s = "a hundred and one characters, ten thousand times over, are more than the size limit allows a grammar."{10000};
    }

    grammar explosive { pub s = any* except any* 'a' any{30}; }

    grammar deep {
        pub s = ((((((((((((((((((((((((((((((((((((((((((((((((('a')))))))))))))))))))))))))))))))))))))))))))))))));
    }
}

fn main() {}
