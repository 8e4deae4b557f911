//! The layout of the crates: none has a cycle of imports among its top-level modules, and the
//! runtime stays small.
//!
//! A module depends on another if its tokens name a path into it from the crate's root, directly or
//! through a name that the root re-exports. What the root itself defines counts as one more module.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

const ROOT: &str = "the crate's root";

/// For each module, the others that it names.
type Imports = BTreeMap<String, BTreeSet<String>>;

fn tokens(text: &str) -> Vec<TokenTree> {
    text.parse::<TokenStream>().unwrap().into_iter().collect()
}

fn is(tree: Option<&TokenTree>, text: &str) -> bool {
    tree.is_some_and(|tree| !matches!(tree, TokenTree::Group(_)) && tree.to_string() == text)
}

/// Adds the names that paths in `trees` take from the root, which lies `depth` modules up.
fn names_from_root(trees: &[TokenTree], depth: usize, names: &mut BTreeSet<String>) {
    for (at, tree) in trees.iter().enumerate() {
        // Paths in generated code are not the crate's own.
        let is_quoted = at >= 2 && is(trees.get(at - 2), "quote");
        if let (TokenTree::Group(group), false) = (tree, is_quoted) {
            let is_module = at >= 2 && is(trees.get(at - 2), "mod");
            let inner = Vec::from_iter(group.stream());
            names_from_root(&inner, depth + usize::from(is_module), names);
        }
        // Each segment of a path is a name and two colons.
        let segments = trees[at..].chunks(3).take_while(|segment| is(segment.get(2), ":"));
        let supers = segments.take_while(|segment| is(segment.first(), "super")).count();
        let next = match supers {
            0 if is(Some(tree), "crate") && is(trees.get(at + 2), ":") => at + 3,
            _ if supers > 0 && supers == depth => at + 3 * supers,
            _ => continue,
        };
        match trees.get(next) {
            Some(TokenTree::Group(list)) if list.delimiter() == Delimiter::Brace => {
                let list = Vec::from_iter(list.stream());
                let firsts = list.split(|tree| is(Some(tree), ",")).filter_map(<[_]>::first);
                names.extend(firsts.map(TokenTree::to_string));
            }
            other => names.extend(other.map(TokenTree::to_string)),
        }
    }
}

/// Every name in `trees`, at any depth.
fn words(trees: &[TokenTree]) -> Vec<String> {
    let of_tree = |tree: &TokenTree| match tree {
        TokenTree::Group(group) => words(&Vec::from_iter(group.stream())),
        TokenTree::Ident(name) => vec![name.to_string()],
        _ => Vec::new(),
    };
    trees.iter().flat_map(of_tree).collect()
}

/// The imports of a crate, given the text of its root and each other file's module path and text.
fn imports(root: &str, files: &[(Vec<String>, String)]) -> Imports {
    let modules = BTreeSet::from_iter(files.iter().map(|(path, _)| path[0].clone()));
    let root = tokens(root);
    // Where each name in the root's scope comes from; `None` is another crate.
    let mut homes: BTreeMap<_, _> = modules.iter().map(|m| (m.clone(), Some(m.clone()))).collect();
    for item in root.split(|tree| is(Some(tree), ";")) {
        let Some(at) = item.iter().position(|tree| is(Some(tree), "use")) else { continue };
        let mut path = words(&item[at + 1..]);
        path.retain(|word| word != "crate" && word != "self");
        for name in &path[1..] {
            homes.entry(name.clone()).or_insert_with(|| modules.get(&path[0]).cloned());
        }
    }
    let mut imports = Imports::from([(ROOT.to_owned(), modules.clone())]);
    for (path, text) in files {
        let mut names = BTreeSet::new();
        names_from_root(&tokens(text), path.len(), &mut names);
        // An exported macro lives at the root, wherever it is written.
        let macro_home = |name: &String| {
            let definition = format!("macro_rules! {name} ");
            files.iter().find(|(_, text)| text.contains(&definition)).map(|(path, _)| &path[0])
        };
        let home = |name: &String| match homes.get(name) {
            Some(home) => home.clone(),
            None => Some(macro_home(name).map_or(ROOT, String::as_str).to_owned()),
        };
        let others = names.iter().filter_map(home).filter(|module| *module != path[0]);
        imports.entry(path[0].clone()).or_default().extend(others);
    }
    imports
}

/// The modules that lie on a cycle or between two, with their imports among those.
fn cycles(mut imports: Imports) -> Imports {
    loop {
        let before = imports.clone();
        let is_imported = |module: &String| before.values().any(|used| used.contains(module));
        imports.retain(|module, used| {
            used.retain(|other| before.contains_key(other));
            !used.is_empty() && is_imported(module)
        });
        if imports == before {
            return imports;
        }
    }
}

/// Each file below `folder` with its module path.
fn sources(folder: &Path, path: &[String], files: &mut Vec<(Vec<String>, String)>) {
    for file in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let stem = file.file_stem().unwrap().to_str().unwrap().to_owned();
        let below = [path, std::slice::from_ref(&stem)].concat();
        if file.is_dir() {
            sources(&file, &below, files);
        } else if !(path.is_empty() && matches!(&*stem, "lib" | "main")) {
            let module = if stem == "mod" { path.to_vec() } else { below };
            files.push((module, fs::read_to_string(file).unwrap()));
        }
    }
}

#[test]
fn the_modules_of_each_crate_form_no_cycle() {
    let workspace = PathBuf::from(env!("CARGO_MANIFEST_DIR"));
    let folders = fs::read_dir(&workspace).unwrap().map(|entry| entry.unwrap().path());
    let crates = folders.chain([workspace.clone()]).filter(|path| path.join("Cargo.toml").exists());
    let mut found = BTreeMap::new();
    for source in crates.map(|folder| folder.join("src")) {
        let root =
            ["lib.rs", "main.rs"].iter().find_map(|f| fs::read_to_string(source.join(f)).ok());
        let mut files = Vec::new();
        sources(&source, &[], &mut files);
        found.insert(source, cycles(imports(&root.unwrap(), &files)));
    }
    assert!(found.len() >= 9, "some crates were not found");
    found.retain(|_, cycles| !cycles.is_empty());
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn every_way_to_name_another_module_is_seen() {
    let root = "mod a; mod b; pub use a::{Alpha, inner::Deep}; pub use other::Foreign; struct Own;";
    let has_cycle = |path: &[&str], text: &str| {
        let path = path.iter().map(|name| name.to_string()).collect();
        let files = [(vec!["a".into()], "use crate::b::Beta;".into()), (path, text.into())];
        !cycles(imports(root, &files)).is_empty()
    };
    for text in [
        "use crate::a::Alpha;",
        "use crate::{b::Beta, a::{Alpha}};",
        "fn f() { crate::Deep::new(); }",
        "use super::Alpha;",
        "mod tests { use super::super::a; }",
        "use crate::Own;",
    ] {
        assert!(has_cycle(&["b"], text), "{text}");
    }
    assert!(has_cycle(&["b", "c"], "use super::super::Alpha;"));
    assert!(!has_cycle(&["b", "c"], "use super::Alpha;"));
    for text in ["use crate::Foreign;", "/// [`crate::Alpha`]\npub(crate) fn f() {}"] {
        assert!(!has_cycle(&["b"], text), "{text}");
    }
}

#[test]
fn the_runtime_stays_small_and_has_no_dependency() {
    let runtime = Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzzy-runtime");
    let mut files = vec![(Vec::new(), fs::read_to_string(runtime.join("src/lib.rs")).unwrap())];
    sources(&runtime.join("src"), &[], &mut files);
    let lines: usize = files.iter().map(|(_, text)| text.lines().count()).sum();
    assert!(lines <= 2500, "the runtime has {lines} lines");
    assert!(!fs::read_to_string(runtime.join("Cargo.toml")).unwrap().contains("[dependencies"));
}
