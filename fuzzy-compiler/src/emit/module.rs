//! Emits a grammar's module, with a marker type and a function for each `pub` rule.
//!
//! The code that holds the user's types and blocks stands beside the module, in an unnamed
//! constant. So their names mean what they mean around the macro, and no generated name hides one
//! of them.

use fuzzy_runtime::InputKind;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::locate::{Fragment, Located, Locator};
use super::program::programs;
use super::user::UserCode;
use super::{tokens, value};
use crate::diagnostic::Place;
use crate::hash::Set;
use crate::load::Unit;
use crate::syntax::{Grammar, Rule, Tokens};

/// All the code for one grammar. After an error it has the same API, so that call sites compile.
pub fn module(tokens: &Tokens, unit: &Unit, locator: Option<&Locator>) -> TokenStream {
    let (user, grammar) = (UserCode { tokens, grammar: &unit.syntax, locator }, &unit.syntax);
    let entries = entries(grammar);
    let CratePaths { alias, from_module: krate, from_submodule } = crate_paths(user);
    let programs =
        unit.lowered.as_ref().map(|(lowered, values)| programs(lowered, values, &from_submodule));
    let (programs, modules) = programs.unzip();
    let api = entries.iter().enumerate().map(|(index, (rule, marker))| match &modules {
        Some(modules) => {
            let module = &modules[index];
            let paths = paths(&quote!(programs::#module), rule.value_type.is_some(), &krate);
            entry(user, rule, marker, &quote!(&programs::#module::PROGRAM), &paths, &krate)
        }
        None => entry(user, rule, marker, &quote!(::core::unreachable!()), &quote!(), &krate),
    });
    let reads_tokens = grammar.input_kind() == InputKind::Tokens;
    let input = reads_tokens.then(|| {
        quote!(
            #[doc(hidden)]
            #[derive(::core::fmt::Debug)]
            pub enum Tokens {}
        )
    });
    let (name, cfgs) = (user.module(), user.attributes(&grammar.attributes.cfgs));
    let docs =
        docs(user, &grammar.attributes.docs, &format!(" The grammar `{}`.", grammar.name.text));
    let visibility = grammar.visibility.map(|place| user.code(place));
    let beside = beside(user, unit, &entries);
    quote! {
        #cfgs
        #docs
        #[allow(dead_code, non_camel_case_types, non_snake_case, unreachable_pub, clippy::pedantic)]
        #visibility mod #name {
            #alias
            #input
            #(#api)*
            #[allow(unused, nonstandard_style, clippy::all, clippy::nursery, clippy::restriction)]
            mod programs {
                #programs
            }
        }
        #beside
    }
}

/// The items of an `impl Rule` that name the functions in `module`.
fn paths(module: &TokenStream, typed: bool, krate: &TokenStream) -> TokenStream {
    let (private, option) = (quote!(#krate::__private::program), quote!(::core::option::Option));
    let blocks = typed.then(|| {
        quote! {
            const RUNS_BLOCKS: ::core::primitive::bool = #module::RUNS_BLOCKS;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn run_blocks<F: ::core::ops::FnMut(#private::Step)>(
                blocks: &mut #private::Blocks<'_, F>,
                input: &[::core::primitive::u8],
            ) {
                #module::run_blocks(blocks, input);
            }
        }
    });
    quote! {
        const DIRECT: #option<&'static #private::DirectPath> = #module::DIRECT;
        const DIRECT_FOR_REPAIRS: #option<#private::Start<#private::MoveLog<false>>> = #module::DIRECT_FOR_REPAIRS;
        const DIRECT_FOR_TREES: #option<#private::Start<#private::MoveLog<true>>> = #module::DIRECT_FOR_TREES;
        const TABLES_FOR_TREES: #option<&'static #private::Stored<#private::GreibachTables>> = #module::TABLES_FOR_TREES;
        const DIRECT_IS_WHOLE: ::core::primitive::bool = #module::DIRECT_IS_WHOLE;
        const READS_PLAINLY: ::core::primitive::bool = #module::READS_PLAINLY;
        #blocks
    }
}

/// The `pub` rules, each with the name of its marker type.
fn entries(grammar: &Grammar) -> Vec<(&Rule, Ident)> {
    let (mut names, mut markers) = (Set::default(), Set::default());
    let rules =
        grammar.rules.iter().filter(|rule| rule.is_entry() && names.insert(&rule.name.text));
    let capitalized = |word: &str| {
        let mut letters = word.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>()
    };
    let entries = rules.map(|rule| {
        let mut marker = rule.name.text.split('_').map(capitalized).collect::<String>() + "Rule";
        if !marker.starts_with(unicode_ident::is_xid_start) {
            marker.insert(0, '_');
        }
        while !markers.insert(marker.clone()) {
            marker.push('_');
        }
        (rule, format_ident!("{marker}"))
    });
    entries.collect()
}

/// How generated code names the crate `fuzzy-grammar`.
struct CratePaths {
    /// An item that the grammar's module needs for the paths to resolve. It may be empty.
    alias: TokenStream,
    from_module: TokenStream,
    from_submodule: TokenStream,
}

fn crate_paths(user: UserCode) -> CratePaths {
    let path = user.krate();
    if user.grammar.attributes.crate_path.is_none() {
        return CratePaths {
            alias: TokenStream::new(),
            from_module: path.clone(),
            from_submodule: path,
        };
    }
    let mut trees = path.clone().into_iter();
    let path = match trees.next().map(|first| first.to_string()).as_deref() {
        Some("self") => quote!(super::super #(#trees)*),
        Some("super") => quote!(super::super::#path),
        _ => path,
    };
    // The path may start with a crate or with a name from around the macro; a glob allows both.
    let alias = quote! {
        mod outside {
            #[allow(unused_imports)]
            pub(super) use super::super::*;
            pub(super) use #path as krate;
        }
    };
    CratePaths {
        alias,
        from_module: quote!(outside::krate),
        from_submodule: quote!(super::outside::krate),
    }
}

fn docs(user: UserCode, written: &[Place], default: &str) -> TokenStream {
    if written.is_empty() { quote!(#[doc = #default]) } else { user.attributes(written) }
}

/// The marker type and the function of one `pub` rule. `program` is the expression for its program,
/// and `paths` holds the other items of its `impl Rule`.
fn entry(
    user: UserCode,
    rule: &Rule,
    marker: &Ident,
    program: &TokenStream,
    paths: &TokenStream,
    krate: &TokenStream,
) -> TokenStream {
    let name = &rule.name.text;
    let function = user.ident(name, rule.name.place);
    let docs = docs(user, &rule.attributes.docs, &format!(" A recognizer for the rule `{name}`."));
    let about =
        format!(" The rule `{name}`, as the type parameter of its recognizer and its parses.");
    let input = match user.grammar.input_kind() {
        InputKind::Str | InputKind::Words => quote!(::core::primitive::str),
        InputKind::Bytes => quote!([::core::primitive::u8]),
        InputKind::Tokens => quote!(Tokens),
    };
    quote! {
        #[doc = #about]
        #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
        pub struct #marker {}

        impl #krate::Rule for #marker {
            type Input = #input;

            #[inline]
            fn program(&self) -> &#krate::__private::program::Program {
                #program
            }

            #paths
        }

        #docs
        #[inline]
        pub const fn #function() -> #krate::Recognizer<#marker> {
            #krate::Recognizer::new(#marker {})
        }
    }
}

/// The constant beside the module, which holds the implementations that name the user's types.
fn beside(user: UserCode, unit: &Unit, entries: &[(&Rule, Ident)]) -> Option<TokenStream> {
    let grammar = user.grammar;
    let mut items = tokens::input(user, unit.lowered.as_ref().map(|(lowered, _)| lowered));
    for (index, (rule, marker)) in entries.iter().enumerate() {
        let Some(written) = &rule.value_type else { continue };
        let body = unit.lowered.as_ref().map_or_else(
            || quote!(::core::unreachable!()),
            |(lowered, values)| value::evaluation(user, lowered, values, index),
        );
        let (krate, module) = (user.krate(), user.module());
        let Located { definition, code: value } =
            user.locate(Fragment::Type, written.place, user.code(written.place));
        items.extend(quote! {
            #definition
            impl<'input> #krate::Evaluate<'input, #value> for #module::#marker {
                fn evaluate<const __DIRECT: ::core::primitive::bool>(
                    __reading: &#krate::__private::value::Evaluation<'_, 'input, Self, __DIRECT>,
                ) -> #value {
                    #body
                }
            }
        });
    }
    let rules = grammar.rules.iter().map(|rule| &rule.attributes);
    let allows = rules.chain([&grammar.attributes]).map(|all| user.attributes(&all.allows));
    let cfgs = user.attributes(&grammar.attributes.cfgs);
    let unfinished = unit.lowered.is_none().then(|| quote!(#[allow(unused)]));
    let items = (!items.is_empty()).then(|| user.with_imports(items))?;
    Some(quote!(#cfgs #(#allows)* #unfinished const _: () = { #items };))
}
