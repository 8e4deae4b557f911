//! The marks, labels and grammar of a program, as constant expressions.

use fuzzy_ir::{Edited, FixPart, Label, Mark, Quoted, Role};
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::optional;
use crate::lowered::Lowered;

/// With more marks or labels than this, their decoder takes less room than their constants.
const MOST_CONSTANTS: usize = 32;

/// What all programs of a grammar share.
pub(super) fn shared(grammar: &Lowered) -> TokenStream {
    let labels = grammar.labels.iter().map(label);
    let vocabulary = grammar.vocabulary.iter().map(|word| string(word));
    let marks = grammar.marks.iter().map(mark);
    let flat = Literal::byte_string(&grammar.encode());
    let encoded = |name, count, bytes: Vec<u8>| {
        let bytes = Literal::byte_string(&bytes);
        (count > MOST_CONSTANTS).then(|| quote!(static #name: &[u8] = #bytes;))
    };
    let encoded_marks =
        encoded(quote!(ENCODED_MARKS), grammar.marks.len(), Mark::encode(&grammar.marks));
    let encoded_labels =
        encoded(quote!(ENCODED_LABELS), grammar.labels.len(), Label::encode(&grammar.labels));
    quote! {
        #encoded_marks
        #encoded_labels
        static MARKS: &[Mark] = &[#(#marks),*];
        static LABELS: &[Label] = &[#(#labels),*];
        static VOCABULARY: &[Cow<'static, str>] = &[#(Cow::Borrowed(#vocabulary)),*];
        static FLAT: &[u8] = #flat;
    }
}

/// The expressions by which a program names the shared marks and labels.
pub(super) fn marks_and_labels(grammar: &Lowered) -> [TokenStream; 2] {
    let both = [
        (grammar.marks.len(), quote!(Mark), quote!(MARKS), quote!(ENCODED_MARKS)),
        (grammar.labels.len(), quote!(Label), quote!(LABELS), quote!(ENCODED_LABELS)),
    ];
    both.map(|(count, name, plain, encoded)| match count > MOST_CONSTANTS {
        true => quote!(self::stored! {
            Cow<'static, [#name]>, packed: Cow::Owned(#name::decode(#encoded)), plain: Cow::Borrowed(#plain)
        }),
        false => quote!(Stored::Plain(Cow::Borrowed(#plain))),
    })
}

/// The expression for what a program knows of its tokens.
pub(super) fn lexis(grammar: &Lowered) -> TokenStream {
    let (lexicon, separator) =
        (Literal::byte_string(&grammar.lexicon.encode()), bytes(&grammar.spacing.separator));
    let seams = grammar.spacing.seams.iter().map(|seam| {
        let classes = seam.iter().map(|class| ranges(class.ranges()));
        quote!([#(Cow::Borrowed(#classes)),*])
    });
    let seams = quote!(Cow::Borrowed(const { &[#(#seams),*] }));
    optional(
        grammar.has_lexis().then(
            || quote!(Lexis::new(Cow::Borrowed(#lexicon), Cow::Borrowed(#separator), #seams)),
        ),
    )
}

fn ranges(ranges: &[(u32, u32)]) -> TokenStream {
    let ranges = ranges.iter().map(|&(low, high)| {
        let [low, high] = [low, high].map(Literal::u32_unsuffixed);
        quote!((#low, #high))
    });
    quote!(&[#(#ranges),*])
}

fn label(label: &Label) -> TokenStream {
    let ranges = ranges(&label.symbols);
    let edited = match &label.edited {
        Edited::No => quote!(No),
        Edited::Later => quote!(Later),
        Edited::First(literals) => {
            let literals = string(literals);
            quote!(First(Cow::Borrowed(#literals)))
        }
    };
    let text = string(&label.text);
    quote!(Label::of(#text, #ranges, Edited::#edited))
}

/// A literal that reads as the text was typed, where [`Literal::string`] escapes combining marks.
fn string(text: &str) -> Literal {
    let as_typed = (!text.is_ascii()).then(|| Quoted(text).to_string().parse().ok());
    as_typed.flatten().unwrap_or_else(|| Literal::string(text))
}

/// An expression for `bytes` that reads as text if they are text.
fn bytes(bytes: &[u8]) -> TokenStream {
    match str::from_utf8(bytes).ok().filter(|text| !text.is_ascii()).map(string) {
        Some(text) => quote!(#text.as_bytes()),
        None => Literal::byte_string(bytes).into_token_stream(),
    }
}

fn mark(mark: &Mark) -> TokenStream {
    let (rule, message) = (string(&mark.rule), string(&mark.message));
    let weight = Literal::f64_suffixed(mark.weight.get());
    let role = match mark.role {
        Role::Ends(mark) => {
            let mark = mark.0;
            quote!(Ends(MarkId(#mark)))
        }
        other => format_ident!("{}", format!("{other:?}")).into_token_stream(),
    };
    let detail = format_ident!("{}", format!("{:?}", mark.detail));
    let fix = optional(mark.fix.as_deref().map(|parts| {
        let parts = parts.iter().map(|part| match part {
            FixPart::Text(text) => {
                let text = bytes(text);
                quote!(FixPart::Text(Cow::Borrowed(#text)))
            }
            FixPart::Cased(texts, evidence) => {
                let (texts, evidence) = (
                    texts.iter().map(|text| bytes(text)),
                    format_ident!("{}", format!("{evidence:?}")),
                );
                quote!(FixPart::Cased([#(Cow::Borrowed(#texts)),*], Evidence::#evidence))
            }
            FixPart::Label(mark) => {
                let mark = mark.0;
                quote!(FixPart::Label(MarkId(#mark)))
            }
        });
        quote!(Cow::Borrowed(const { &[#(#parts),*] }))
    }));
    quote!(Mark {
        rule: Cow::Borrowed(#rule),
        role: Role::#role,
        detail: Detail::#detail,
        weight: Weight::exactly(#weight),
        message: Cow::Borrowed(#message),
        fix: #fix,
    })
}
