fuzzy_grammar::fuzzy_grammar! {
    #[allow(unused)]
    grammar attributes {
        #[silent] pub s = 'a';
        #[skip] typed -> u8 = ' ' => { 0 };
        #[skip] generic<x> = x;
        #[token(keyword)] a = 'a';
        #[token(keywords, soft_keywords)] b = 'b';
        #[expected] c = 'c';
        #[token] #[edits(by = token, missing = 0.5)] d = 'd';
    }

    grammar edits {
        #[edits(none, missing = 0.5)] pub a = 'a';
        #[edits(by = word, missing = 0.5)] pub b = 'b';
        #[edits(by = token)] pub c = 'c';
        #[edits(by = token, swapped = 0.5)] pub d = 'd';
        #[edits(spelling = 0.5)] pub e = 'e';
        #[edits(swapped('f') = 0.5)] pub f = 'f';
    }

    grammar weights {
        #[edits(by = token, spelling = 0.5)] pub a = 'a';
        #[edits(missing("end") = 0.5)] pub b = "end";
        #[edits(missing('c') = 0.5, missing(['a'..='z']) = 0.4)] pub c = 'c';
        #[edits(by = token, missing(b) = 0.5)] pub d = b;
    }

    grammar spoken for words {
        #[token] pub s = "go";
    }

    grammar empty { pub s = 'a'; #[skip] space = ' '*; }
    grammar sample { pub s = "if" name; #[token(keywords, sample = "if")] name = ['a'..='z']+; }
    grammar typo { #[edits(by = token, missing("edn") = 0.5)] pub s = "end"; #[skip] space = ' '; }
    grammar skipped { #[edits(by = token, missing(space) = 0.5)] pub s = "end"; #[skip] space = ' '+; }
    grammar nested { pub s = name; #[token(keywords)] name = '(' name? ')'; }
}

fn main() {}
