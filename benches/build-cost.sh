#!/usr/bin/env bash
# What grammars cost a user's build, in crates made outside the checkout. Prints a Markdown table.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR=$work/target

# crate NAME DEPENDENCIES
crate() {
    mkdir -p "$work/$1/src"
    printf '[package]\nname = "user"\nedition = "2024"\n[dependencies]\n%b\n[profile.release]\nstrip = true\n' "$2" >"$work/$1/Cargo.toml"
    cp "$root/Cargo.lock" "$work/$1"
    cd "$work/$1"
}

# A program that parses and repairs with FUNCTION of the grammar FILE, or that has no grammar.
program() {
    if [ $# = 0 ]; then
        echo 'fn main() { println!("{:?}", std::env::args().nth(1)); }'
    else
        cp "$1" grammar.fuzzy
        echo 'fuzzy_grammar::include_fuzzy_grammar!("grammar.fuzzy");'
        echo "fn main() { println!(\"{:?}\", std::env::args().nth(1).map(|text| $2().parse(&text).map(|parse| parse.repaired().len()).ok())); }"
    fi >src/main.rs
}

seconds() {
    local TIMEFORMAT=%2R
    { time "$@" --quiet --offline; } 2>&1
}

# The least of three rebuilds. Without incremental compilation, each is as if the grammar were new.
rebuild() {
    CARGO_INCREMENTAL=0 cargo build --quiet --offline
    for _ in 1 2 3; do
        touch src/main.rs
        CARGO_INCREMENTAL=0 seconds cargo build
    done | sort -n | head -1
}

kilobytes() {
    echo $(($(wc -c <"$CARGO_TARGET_DIR/release/user") / 1000))
}

crate pest 'pest = "2"\npest_derive = "2"'
cat >src/main.rs <<'RUST'
#[derive(pest_derive::Parser)]
#[grammar_inline = r#"list = { "[" ~ list* ~ "]" }"#]
struct Lists;
fn main() { println!("{:?}", <Lists as pest::Parser<Rule>>::parse(Rule::list, "[]")); }
RUST
cargo fetch --quiet
theirs=$(seconds cargo build)
rm -rf "$CARGO_TARGET_DIR"

crate fuzzy "fuzzy-grammar = { path = \"$root\" }"
echo "grammar lists { pub list = '[' list* ']'; }" >lists.fuzzy
program lists.fuzzy lists::list
cargo fetch --quiet
echo "A clean debug build takes $(seconds cargo build) s, and $theirs s with pest."

awk 'BEGIN {
    srand(1)
    printf "grammar words: Product {\n#[edits(missing = 0.5, extra = 0.5, wrong = 0.5)]\npub word ="
    for (word = 0; word < 1000; word++) {
        printf " | \""
        for (letters = 5 + int(rand() * 7); letters > 0; letters--) printf "%c", 97 + int(rand() * rand() * 26)
        printf "\""
    }
    print "; }"
}' >words.fuzzy

program
bare_seconds=$(rebuild)
cargo build --quiet --offline --release
bare_size=$(kilobytes)
printf '\n| Grammar | Adds to a debug rebuild | A release rebuild | Adds to a release binary |\n|---|--:|--:|--:|\n'

# row NAME FILE FUNCTION
row() {
    program "$2" "$3"
    added=$(awk "BEGIN { printf \"%.2f\", $(rebuild) - $bare_seconds }")
    echo "| $1 | $added s | $(seconds cargo build --release) s | $(($(kilobytes) - bare_size)) KB |"
}

while read -r file function; do
    row "\`${function%::*}\`" "$file" "$function"
    if grep -q '^ *#\[edits' "$file"; then
        sed '/^ *#\[edits/{:more; /)]$/d; N; b more}' "$file" >strict.fuzzy
        row '… without `#[edits]`' strict.fuzzy "$function"
    fi
done <<GRAMMARS
$root/tests/grammars/json_forgiving.fuzzy json_forgiving::document
$root/examples/language/language.fuzzy language::program
$root/examples/json_repair/repair.fuzzy json_repair::document
$root/tests/grammars/json_edits.fuzzy json_edits::document
$root/tests/grammars/toml.fuzzy toml_file::document
$root/tests/grammars/lua.fuzzy lua::chunk
$root/tests/grammars/lua_edits.fuzzy lua_edits::chunk
$root/tests/grammars/lua_tokens.fuzzy lua_tokens::chunk
$root/tests/grammars/python.fuzzy python::file
words.fuzzy words::word
GRAMMARS
