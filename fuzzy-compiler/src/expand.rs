//! The entry points of the two macros, which run the compiler and turn its diagnostics into code.

use std::path::Path;

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;

use crate::diagnostic::Diagnostic;
use crate::emit::locate::Locator;
use crate::emit::module::module;
use crate::emit::report;
use crate::load::{Options, compile};
use crate::source::decode;
use crate::syntax::Tokens;

/// The expansion of `fuzzy_grammar!`.
pub fn expand(input: TokenStream) -> TokenStream {
    let tokens = Tokens::from_stream(input);
    expand_tokens(&tokens, None, |diagnostic| {
        let spans =
            tokens.spans(diagnostic.place).unwrap_or((Span::call_site(), Span::call_site()));
        let line = |place| tokens.spans(place).and_then(|(first, _)| report::line(first));
        let notes = diagnostic.labels.iter().map(|(place, label)| match line(*place) {
            Some(line) => format!("\nnote: on line {line}: {label}"),
            None => format!("\nnote: {label}"),
        });
        let notes: String = notes.collect();
        (format!("{}{notes}\nhelp: {}", diagnostic.message, diagnostic.hint), spans)
    })
}

/// The expansion of `include_fuzzy_grammar!`.
pub fn expand_file(input: TokenStream) -> TokenStream {
    let (file, span) = match path(input) {
        Ok(path) => path,
        Err(span) => {
            let message = "expected the path of a grammar, as one string literal\n\
                help: write `include_fuzzy_grammar!(\"src/name.fuzzy\")`";
            return report::error(message, (span, span));
        }
    };
    let path = Path::new(&std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(&file);
    let text = match std::fs::read(&path) {
        Ok(bytes) => decode(&bytes),
        Err(error) => {
            let hint = "the path starts at the folder that holds the crate's `Cargo.toml`";
            let message = format!("cannot read `{file}`: {error}\nhelp: {hint}");
            return report::error(&message, (span, span));
        }
    };
    let describe = |diagnostic: &Diagnostic| (diagnostic.render(&file, &text), (span, span));
    let expansion = expand_tokens(&Tokens::from_text(&text), Some(&Locator::new(&text)), describe);
    // Naming the file makes the compiler rebuild the crate when it changes.
    let path = std::path::absolute(&path).unwrap_or(path);
    let path = path.to_string_lossy();
    quote! {
        const _: &[::core::primitive::u8] = ::core::include_bytes!(#path);
        #expansion
    }
}

/// The one string literal of `input`, or the span of what is there instead.
fn path(input: TokenStream) -> Result<(String, Span), Span> {
    let mut trees: Vec<_> = input.into_iter().collect();
    trees.pop_if(|last| matches!(last, TokenTree::Punct(comma) if comma.as_char() == ','));
    match &trees[..] {
        [TokenTree::Literal(literal)] => match syn::Lit::new(literal.clone()) {
            syn::Lit::Str(path) => Ok((path.value(), literal.span())),
            _ => Err(literal.span()),
        },
        [TokenTree::Group(group)] if group.delimiter() == proc_macro2::Delimiter::None => {
            path(group.stream())
        }
        _ => Err(trees.first().map_or_else(Span::call_site, TokenTree::span)),
    }
}

/// Compiles `tokens` to code. `describe` gives a diagnostic's whole text, and the spans of its
/// first and last token.
fn expand_tokens(
    tokens: &Tokens,
    locator: Option<&Locator>,
    describe: impl Fn(&Diagnostic) -> (String, (Span, Span)),
) -> TokenStream {
    let (units, diagnostics) = compile(tokens, &Options::default());
    let mut expansion = TokenStream::new();
    for diagnostic in &diagnostics {
        let (message, spans) = describe(diagnostic);
        expansion.extend(match diagnostic.is_error() {
            true => report::error(&message, spans),
            false => report::warning(&message, spans.0),
        });
    }
    expansion.extend(units.iter().map(|unit| module(tokens, unit, locator)));
    expansion
}

/// The formatted code that the macros make of the grammar called `grammar` in `text`.
///
/// # Errors
///
/// A message, if `text` has no such grammar free of errors, or if its types or blocks are no Rust.
#[cfg(feature = "pretty")]
pub fn rust(text: &str, grammar: &str, options: &Options) -> Result<String, String> {
    /// Formatting recurses over the nested blocks of the functions, with large frames.
    const STACK: usize = 64 << 20;
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK);
        let thread = thread.spawn_scoped(scope, || format(text, grammar, options));
        let result = thread.map_err(|error| format!("no thread can be started: {error}"))?.join();
        result.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

#[cfg(feature = "pretty")]
fn format(text: &str, grammar: &str, options: &Options) -> Result<String, String> {
    let tokens = Tokens::from_text(text);
    let units = compile(&tokens, options).0;
    let unit = units.iter().find(|unit| unit.syntax.name.text == grammar && unit.lowered.is_some());
    let unit = unit.ok_or_else(|| format!("there is no grammar `{grammar}` without errors"))?;
    let file = syn::parse2(module(&tokens, unit, None));
    let file = file.map_err(|error| format!("a type, block or `use` item is no Rust: {error}"))?;
    Ok(prettyplease::unparse(&file))
}
