//! The text of `grammars/names.fuzzy`, which here reaches the macro as Rust's tokens.

fuzzy_grammar::fuzzy_grammar! {
    // Words that are ordinary names in release 0.1.0, and stay so whatever they come to mean.
    // In each grammar, `all` reads the letters from a to p.

    // They are `pub` rules, and stand in a row.
    pub grammar public: Product {
        pub all = extern token skip else silent expected none by spelling keywords soft_keywords sample
            missing extra wrong swapped;
        pub extern = 'a'; pub token = 'b'; pub skip = 'c'; pub else = 'd'; pub silent = 'e';
        pub expected = 'f'; pub none = 'g'; pub by = 'h'; pub spelling = 'i'; pub keywords = 'j';
        pub soft_keywords = 'k'; pub sample = 'l'; pub missing = 'm'; pub extra = 'n'; pub wrong = 'o';
        pub swapped = 'p';
    }

    // They start a rule, the first of the grammar too, and a group follows them.
    pub grammar private: Product {
        extern = 'a'; token = 'b'; skip = 'c'; else = 'd'; silent = 'e'; expected = 'f'; none = 'g';
        by = 'h'; spelling = 'i'; keywords = 'j'; soft_keywords = 'k'; sample = 'l'; missing = 'm';
        extra = 'n'; wrong = 'o'; swapped = 'p';
        pub all = extern('!' | ()) token('!' | ()) skip('!' | ()) else('!' | ()) silent('!' | ())
            expected('!' | ()) none('!' | ()) by('!' | ()) spelling('!' | ()) keywords('!' | ())
            soft_keywords('!' | ()) sample('!' | ()) missing('!' | ()) extra('!' | ()) wrong('!' | ())
            swapped('!' | ());
    }

    // They have a type.
    pub grammar typed: Product {
        extern -> u8 = 'a' => { 0 }; token -> u8 = 'b' => { 1 }; skip -> u8 = 'c' => { 2 };
        else -> u8 = 'd' => { 3 }; silent -> u8 = 'e' => { 4 }; expected -> u8 = 'f' => { 5 };
        none -> u8 = 'g' => { 6 }; by -> u8 = 'h' => { 7 }; spelling -> u8 = 'i' => { 8 };
        keywords -> u8 = 'j' => { 9 }; soft_keywords -> u8 = 'k' => { 10 };
        sample -> u8 = 'l' => { 11 }; missing -> u8 = 'm' => { 12 }; extra -> u8 = 'n' => { 13 };
        wrong -> u8 = 'o' => { 14 }; swapped -> u8 = 'p' => { 15 };
        pub all -> Vec<u8> = each:(extern | token | skip | else | silent | expected | none | by
            | spelling | keywords | soft_keywords | sample | missing | extra | wrong
            | swapped)* => { each };
    }

    // They have parameters.
    pub grammar generic: Product {
        extern<x> = x; token<x> = x; skip<x> = x; else<x> = x; silent<x> = x; expected<x> = x;
        none<x> = x; by<x> = x; spelling<x> = x; keywords<x> = x; soft_keywords<x> = x; sample<x> = x;
        missing<x> = x; extra<x> = x; wrong<x> = x; swapped<x> = x;
        pub all = extern<'a'> token<'b'> skip<'c'> else<'d'> silent<'e'> expected<'f'> none<'g'>
            by<'h'> spelling<'i'> keywords<'j'> soft_keywords<'k'> sample<'l'> missing<'m'> extra<'n'>
            wrong<'o'> swapped<'p'>;
    }

    // They are local rules, and stand in look-ahead, arguments and filters.
    pub grammar local: Product {
        pub all = (&extern same<extern> and extern) (&token same<token> and token)
            (&skip same<skip> and skip) (&else same<else> and else) (&silent same<silent> and silent)
            (&expected same<expected> and expected) (&none same<none> and none) (&by same<by> and by)
            (&spelling same<spelling> and spelling) (&keywords same<keywords> and keywords)
            (&soft_keywords same<soft_keywords> and soft_keywords) (&sample same<sample> and sample)
            (&missing same<missing> and missing) (&extra same<extra> and extra)
            (&wrong same<wrong> and wrong) (&swapped same<swapped> and swapped) where {
            extern = 'a'; token = 'b'; skip = 'c'; else = 'd'; silent = 'e'; expected = 'f';
            none = 'g'; by = 'h'; spelling = 'i'; keywords = 'j'; soft_keywords = 'k'; sample = 'l';
            missing = 'm'; extra = 'n'; wrong = 'o'; swapped = 'p';
        };
        same<x> = x;
    }

    // They are parameters.
    pub grammar parameters: Product {
        pub all = row<'a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'i', 'j', 'k', 'l', 'm', 'n', 'o', 'p'>;
        row<extern, token, skip, else, silent, expected, none, by, spelling, keywords, soft_keywords,
            sample, missing, extra, wrong, swapped> = extern token skip else silent expected none by
            spelling keywords soft_keywords sample missing extra wrong swapped;
    }

    // They are labels, which `fix` and a block name.
    pub grammar labels: Product {
        pub all -> String = extern:'a' token:'b' skip:'c' else:'d' silent:'e' expected:'f' none:'g'
            by:'h' spelling:'i' keywords:'j' soft_keywords:'k' sample:'l' missing:'m' extra:'n'
            wrong:'o' swapped:'p'
            fix extern token skip else silent expected none by spelling keywords soft_keywords sample
                missing extra wrong swapped
            => { [r#extern, token, skip, r#else, silent, expected, none, by, spelling, keywords,
                soft_keywords, sample, missing, extra, wrong, swapped].map(String::from).concat() };
    }

    // They follow a weight, a message and a `fix` of the rule before, and take attributes.
    pub grammar neighbours: Product {
        pub all = extern token skip else "efghijklmnop";
        extern = 'a' | 'z' @ 0.5;
        else = 'd' | 'z' @ 0.5 "a message";
        #[edits(missing = 0.5)]
        token = 'b' | 'z' @ 0.5 fix "b";
        /// A doc comment.
        skip = 'c';
    }

    // They name grammars.
    pub grammar extern { pub all = "abcdefghijklmnop"; }
    pub grammar token { pub all = "abcdefghijklmnop"; }
    pub grammar skip { pub all = "abcdefghijklmnop"; }
    pub grammar else { pub all = "abcdefghijklmnop"; }
}

crate::names::tests!();
