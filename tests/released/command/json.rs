//! The keys of `--json`, each with its type. An object may have more keys than are named here.

use serde_json::{Value, json};

use crate::flags::JUDGES;
use crate::{fuzzy, piped, with};

/// Stands for any string.
const STRING: &str = "<string>";
/// Stands for any whole number from 0 up.
const INDEX: &str = "<index>";
/// Stands for `true` or `false`.
const BOOLEAN: &str = "<boolean>";
/// Ends a list that has one or more items, each like the pattern before it.
const MORE: &str = "<more>";

/// Whether `found` has all that `pattern` has. Fractions agree within a relative 1e-9.
fn fits(found: &Value, pattern: &Value) -> bool {
    match (found, pattern) {
        _ if pattern == STRING => found.is_string(),
        _ if pattern == INDEX => found.is_u64(),
        _ if pattern == BOOLEAN => found.is_boolean(),
        (Value::Number(found), Value::Number(wanted)) if wanted.is_f64() => {
            let (found, wanted) = (found.as_f64().unwrap(), wanted.as_f64().unwrap());
            (found - wanted).abs() <= 1e-9 * wanted.abs()
        }
        (Value::Object(found), Value::Object(keys)) => keys
            .iter()
            .all(|(key, pattern)| found.get(key).is_some_and(|value| fits(value, pattern))),
        (Value::Array(found), Value::Array(items)) => match &items[..] {
            [each, more] if more == MORE => {
                !found.is_empty() && found.iter().all(|item| fits(item, each))
            }
            _ => found.len() == items.len() && found.iter().zip(items).all(|(a, b)| fits(a, b)),
        },
        _ => found == pattern,
    }
}

#[track_caller]
fn check(found: &Value, pattern: Value) {
    assert!(fits(found, &pattern), "{found}\ndoes not fit\n{pattern}");
}

fn mistake() -> Value {
    json!({
        "start": 1, "end": 2, "message": "wrong closing bracket", "weight": 0.9,
        "replacement": "]", "rule": "square",
    })
}

fn grid() -> Value {
    json!({"header": [STRING, MORE], "rows": [[STRING, MORE], MORE]})
}

#[test]
fn score_has_the_degree_its_logarithm_and_the_verdict() {
    let all = Value::from(fuzzy("score brackets.fuzzy --json [] [) (]").objects(1));
    let pattern = json!([
        {"degree": 1.0, "ln": 0.0, "verdict": "correct"},
        {"degree": 0.9, "ln": 0.9_f64.ln(), "verdict": "tiny mistake"},
        {"degree": 0.0, "ln": null, "verdict": "rejected"},
    ]);
    check(&all, pattern);
    let tiny = with("score brackets.fuzzy --json", &[&"[".repeat(400)]).object(0);
    check(&tiny, json!({"ln": 400.0 * 0.1_f64.ln()}));
}

#[test]
fn explain_and_fix_have_the_repair() {
    let shared = json!({"degree": 0.9, "ln": 0.9_f64.ln(), "optimal": true, "repaired": "[]"});
    check(&fuzzy("fix brackets.fuzzy --json [)").object(0), shared.clone());
    let explained = fuzzy("explain brackets.fuzzy --json [)").object(0);
    check(&explained, shared);
    check(&explained, json!({"verdict": "tiny mistake", "mistakes": [mistake()]}));
    check(&fuzzy("explain brackets.fuzzy --json []").object(0), json!({"mistakes": []}));
    let unfixed = fuzzy("explain shapes.fuzzy --json 1+2").object(0);
    check(&unfixed, json!({"mistakes": [{"replacement": null}], "repaired": "1+2"}));
    check(&fuzzy("fix brackets.fuzzy --json --beam 256 [)").object(0), json!({"optimal": BOOLEAN}));
}

#[test]
fn a_non_member_has_an_error() {
    let error = json!({
        "message": STRING, "offset": 1, "line": 1, "column": 2, "expected": [STRING, MORE],
    });
    for (name, rest) in [
        ("explain", json!({"verdict": "rejected", "mistakes": [], "repaired": null})),
        ("fix", json!({"repaired": null})),
        ("tree", json!({"trees": []})),
    ] {
        let object = fuzzy(&format!("{name} brackets.fuzzy --json (]")).object(1);
        check(&object, json!({"degree": 0.0, "ln": null, "error": error}));
        check(&object, rest);
    }
    let lines = piped("fix brackets.fuzzy --json --lines", "[]\n(]\n").objects(1);
    check(&lines[1], json!({"error": {"offset": 1, "line": 2, "column": 2}}));
}

#[test]
fn trouble_has_an_error_and_no_result() {
    for name in JUDGES {
        let line = format!("{name} brackets.fuzzy --json");
        let long = "[)".repeat(100);
        for run in [with(&line, &["-f", "absent.txt"]), with(&line, &["--max-steps", "10", &long])]
        {
            let object = run.object(2);
            check(&object, json!({"error": {"message": STRING}}));
            assert!(object.get("degree").is_none() && object.get("count").is_none(), "{object}");
        }
    }
}

#[test]
fn tree_has_nodes_and_leaves() {
    let square = json!({"rule": "square", "start": 0, "end": 2, "weight": 0.9, "children": [
        {"text": "[", "start": 0, "end": 1},
        {"rule": "text", "start": 1, "end": 1, "weight": 1.0, "children": []},
        {"text": ")", "start": 1, "end": 2},
    ]});
    let root = json!({
        "degree": 0.9, "ln": 0.9_f64.ln(), "mistakes": [mistake()],
        "rule": "text", "start": 0, "end": 2, "weight": 1.0, "children": [square],
    });
    let pattern = json!({"degree": 0.9, "ln": 0.9_f64.ln(), "optimal": true, "trees": [root]});
    check(&fuzzy("tree brackets.fuzzy --json [)").object(0), pattern);
}

#[test]
fn the_best_trees_come_in_order() {
    let best = |flags| with(&format!("tree english.pcfg --json {flags}"), &["I saw her duck"]);
    check(&best("--best 5").object(0), json!({"trees": [{"degree": 0.0672}, {"degree": 0.00576}]}));
    for flags in ["--best 1", "--best 5 --at-least 0.01"] {
        check(&best(flags).object(0), json!({"trees": [{"degree": 0.0672}]}));
    }
}

#[test]
fn a_forest_has_nodes_with_choices() {
    let object = fuzzy("tree shapes.fuzzy --json --forest 1+2").object(0);
    let node = json!({"rule": "sum", "part": BOOLEAN, "start": INDEX, "end": INDEX});
    check(&object, json!({"degree": 0.5, "trees": [{"rule": "sum"}], "forest": [node, MORE]}));
    let children = json!([{"node": INDEX}, {"text": "+", "start": 1, "end": 2}, {"node": INDEX}]);
    let choices = json!([{"weight": 0.5, "children": children}]);
    let root = &object["forest"][0];
    check(root, json!({"part": false, "start": 0, "end": 3, "choices": choices}));
    let last = root["choices"][0]["children"][2]["node"].as_u64().unwrap();
    check(&object["forest"][last as usize], json!({"start": 2, "end": 3}));
}

#[test]
fn a_trace_is_a_table() {
    let object = fuzzy("tree shapes.fuzzy -r regular --json --trace ad").object(0);
    check(&object, json!({"trace": grid(), "trees": [{"rule": "regular"}]}));
}

#[test]
fn count_has_a_string_and_a_logarithm() {
    let all = Value::from(fuzzy("count shapes.fuzzy --json 1+2+3+4 +").objects(1));
    let member = json!({"count": "5", "inside_ln": 0.625_f64.ln()});
    check(&all, json!([member, {"count": "0", "inside_ln": null}]));
    let cycle = fuzzy("count shapes.fuzzy -r cycle --json a").object(0);
    check(&cycle, json!({"count": "infinite", "inside_ln": "infinite"}));
}

#[test]
fn check_has_a_line_for_each_diagnostic_and_then_each_rule() {
    let found = |severity, file, line, column| {
        json!({
            "severity": severity, "message": STRING, "hint": STRING,
            "file": file, "line": line, "column": column,
        })
    };
    check(&fuzzy("check faulty.fuzzy --json").object(2), found("error", "faulty.fuzzy", 2, 13));
    let rule = json!({
        "grammar": "warned", "rule": "s", "path": STRING, "conflicts": [], "more_conflicts": false,
    });
    let all = Value::from(fuzzy("check warned.fuzzy --json").objects(0));
    check(&all, json!([found("warning", "warned.fuzzy", 3, 5), rule]));
}

#[test]
fn a_conflict_has_its_ways() {
    let object = fuzzy("check shapes.fuzzy -r palindrome --json").object(0);
    let way = json!({"rule": "palindrome", "description": STRING});
    let conflict = json!({"after": STRING, "next": STRING, "hint": STRING, "ways": [way, MORE]});
    check(&object, json!({"conflicts": [conflict, MORE], "more_conflicts": BOOLEAN}));
    let ways = object["conflicts"][0]["ways"].as_array().unwrap();
    let spans = ways.iter().flat_map(|way| way["spans"].as_array().unwrap().clone());
    check(&spans.collect(), json!([{"start": INDEX, "end": INDEX}, MORE]));
}

#[test]
fn show_has_a_text_and_its_tables() {
    let show = |form| with("show shapes.fuzzy -r regular --json --form", &[form]).object(0);
    for form in ["flat", "chomsky", "greibach", "position", "follow", "reduced", "rust"] {
        check(&show(form), json!({"text": STRING}));
        assert!(show(form)["tables"].is_array(), "{form}");
    }
    check(&show("first-follow"), json!({"text": STRING, "tables": [grid()]}));
    for form in ["ll1", "lr"] {
        check(&show(form), json!({"text": STRING, "tables": [grid(), grid()]}));
    }
}

#[test]
fn a_definite_clause_grammar_adds_answers() {
    for name in ["score", "explain", "tree"] {
        let run = with(&format!("{name} agreement.dcg --json"), &["the men sing", "the men sings"]);
        check(&run.objects(1).into(), json!([{"answers": [{"A": "many"}]}, {"answers": []}]));
    }
}

#[test]
fn offsets_count_bytes_and_other_text_than_utf8_is_a_list_of_numbers() {
    let text = fuzzy("explain forms.fuzzy -g repairs -r rewritten --json ØO").object(0);
    check(&text, json!({"mistakes": [{"start": 0, "end": 2}, {"start": 2, "end": 3}]}));

    let bytes = piped("tree forms.fuzzy -g bytes --json", b"\xffa\xe9cdexy").object(0);
    check(&bytes["trees"][0]["mistakes"], json!([{"replacement": [0xfe]}]));
    let leaf = piped("tree forms.fuzzy -g bytes --json --forest", b"\xfda\xe9cdexyy").object(0);
    assert!(leaf.to_string().contains(r#""text":[253"#), "{leaf}");
}
