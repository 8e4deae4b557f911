//! Carries out the directives that change how a file is read. No other directive is run.

use fuzzy_compiler::diagnostic::Diagnostic;

use super::names::{CONS, Name};
use super::read::operators::{Fixity, Operator};
use super::read::tree::{Root, Term, TermId, Terms};
use super::read::{Syntax, TextKind};

/// Flags with the values under which the same text would mean something else than it does here.
const REFUSED_FLAGS: [(&str, &str); 6] = [
    ("allow_dot_in_atom", "true"),
    ("allow_variable_name_as_functor", "true"),
    ("char_conversion", "true"),
    ("character_escapes", "false"),
    ("rational_syntax", "natural"),
    ("var_prefix", "true"),
];

/// What the directives so far have declared.
#[derive(Default)]
pub(super) struct Declarations {
    pub syntax: Syntax,
    /// The name that `module/2` gives the file.
    module: Option<String>,
    /// The number of `:- if` that no `:- endif` has closed yet.
    open_conditions: usize,
    /// Whether a directive would have loaded a library or another file.
    pub loads_files: bool,
}

impl Declarations {
    pub fn is_conditional(&self) -> bool {
        self.open_conditions > 0
    }

    /// `term` without the qualifiers that name `user` or the file's own module.
    pub fn unqualified(&self, terms: &Terms, mut term: TermId) -> TermId {
        while let Some((":", &[module, inner])) = terms[term].call()
            && let Some(module) = terms[module].atom()
            && (module == "user" || Some(module) == self.module.as_deref())
        {
            term = inner;
        }
        term
    }

    /// Carries out one goal of a directive, or fails with an error or with a warning.
    pub fn run(&mut self, terms: &Terms, goal: TermId) -> Result<(), Diagnostic> {
        let goal = &terms[self.unqualified(terms, goal)];
        let ignored =
            |hint| Err(Diagnostic::warning(goal.place, "this directive is ignored", hint));
        match goal.call().unwrap_or_default() {
            ("op", &[priority, specifier, names]) => {
                self.declare_operators(terms, [priority, specifier, names])
            }
            ("module", &[name, exports]) => {
                self.module = terms[name].atom().map(String::from);
                let exports = terms.members(exports).0.into_iter();
                exports.map(|export| terms[export].call()).try_for_each(|export| match export {
                    Some(("op", &[a, b, c])) => self.declare_operators(terms, [a, b, c]),
                    _ => Ok(()),
                })
            }
            ("set_prolog_flag", &[flag, value]) => {
                self.set_flag(goal, terms[flag].atom(), terms[value].atom())
            }
            ("if", [_]) => {
                self.open_conditions += 1;
                ignored("no condition is tested")
            }
            ("endif", []) => {
                self.open_conditions = self.open_conditions.saturating_sub(1);
                Ok(())
            }
            ("use_module" | "ensure_loaded" | "include" | "consult" | "reexport" | CONS, _) => {
                self.loads_files = true;
                ignored("no library or other file is loaded")
            }
            _ => ignored("only operators and the flags for quotes are declared; nothing is run"),
        }
    }

    fn set_flag(
        &mut self,
        goal: &Term,
        flag: Option<&str>,
        value: Option<&str>,
    ) -> Result<(), Diagnostic> {
        let (flag, value) = flag.zip(value).unwrap_or_default();
        if REFUSED_FLAGS.contains(&(flag, value)) {
            let message = format!("setting the flag `{flag}` to `{value}` is not supported");
            return Err(goal.error(message, "write the file in the default syntax"));
        }
        let ignored =
            |hint| Err(Diagnostic::warning(goal.place, "this directive is ignored", hint));
        let quotes = match flag {
            "double_quotes" => &mut self.syntax.double_quotes,
            "back_quotes" => &mut self.syntax.back_quotes,
            _ => return ignored("the flags that can be set are `double_quotes` and `back_quotes`"),
        };
        *quotes = match value {
            "codes" => TextKind::Codes,
            "chars" => TextKind::Chars,
            "string" => TextKind::String,
            "atom" => TextKind::Atom,
            "symbol_char" => {
                let message = "back quotes as symbol characters are not supported";
                return Err(goal.error(message, "put the atom in single quotes"));
            }
            _ => return ignored("the values are `codes`, `chars`, `string` and `atom`"),
        };
        Ok(())
    }

    /// Prolog goes on loading after a bad declaration, so that is only a warning.
    fn declare_operators(
        &mut self,
        terms: &Terms,
        [priority, specifier, names]: [TermId; 3],
    ) -> Result<(), Diagnostic> {
        let ignored = |term: TermId, hint| {
            Diagnostic::warning(terms[term].place, "this operator is not declared", hint)
        };
        let number = match &terms[priority].root {
            Root::Name(Name::Number(digits)) => digits.parse().ok(),
            _ => None,
        };
        let operator = number.zip(terms[specifier].atom());
        let operator = operator.and_then(|(number, specifier)| Operator::new(number, specifier));
        let hint = "write a priority from 0 to 1200, and one of xfx, xfy, yfx, fy, fx, xf and yf";
        let operator = operator.ok_or_else(|| ignored(priority, hint))?;
        let names = self.unqualified(terms, names);
        let (members, tail) = terms.members(names);
        let is_list = tail.is_nil() && !members.is_empty();
        for name in if is_list { members } else { vec![names] } {
            let is_bar_allowed = operator.fixity == Fixity::Infix
                && (operator.priority == 0 || operator.priority > 1000);
            let term = &terms[self.unqualified(terms, name)];
            match term.atom() {
                _ if term.is_nil() || term.atom() == Some("{}") => {
                    return Err(ignored(name, "block operators are not supported"));
                }
                Some(",") => return Err(ignored(name, "the comma cannot be changed")),
                Some("|") if !is_bar_allowed => {
                    return Err(ignored(name, "the bar is an infix, with a priority above 1000"));
                }
                Some(name) => self.syntax.operators.declare(name, operator),
                None => return Err(ignored(name, "name an atom, or a list of atoms")),
            }
        }
        Ok(())
    }
}
