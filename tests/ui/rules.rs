fuzzy_grammar::fuzzy_grammar! {
    grammar names: Prodcut {
        pub s = nubmer | hidden | list | number<'a'> | endless | list<'a'>;
        number = ['0'..='9']+ where { hidden = 'h'; };
        number = 'n';
        pub list<item> = item*;
        endless = '(' inner ')';
        inner = endless+;
        #[inline]
        label = text:'a' fix txet;
    }

    grammar private { s = 'a'; }

    grammar private { pub s = 'a'; }

    grammar filters {
        pub s = !"ab" any | any* and nested | any* except ('a' @ 0.5);
        nested = '(' nested? ')';
    }

    grammar rewriting {
        pub s = 'a' where { 'a' = 'b'; };
        "ab" = 'c';
        '0' = 'O';
        '0' = 'o';
    }
}

fn main() {
    let _ = names::s().degree("a");
}
