//! Writes the repaired text of a derivation, or of a part of one.
//!
//! The input is copied, and each span that has a `fix` is replaced by that fix's parts. A part that
//! is a label is repaired in turn, so the work is kept on an explicit stack.

use alloc::borrow::Cow;
use alloc::vec;
use alloc::vec::Vec;
use core::borrow::Borrow;
use core::convert::Infallible;
use core::ops::Range;

use fuzzy_ir::{Derivation, FixPart, Mark, Span};
use fuzzy_runtime::InputKind;

use super::case::{first_symbol, last_symbol};
use crate::input::Spelling;
use crate::program::Program;

/// Applies the fixes of a derivation to its input.
pub(crate) struct Repairer<'a, 'input, T: ?Sized> {
    pub program: &'a Program,
    marks: &'a [Mark],
    pub derivation: &'a Derivation,
    pub input: &'input T,
    /// The indices of the spans that have a fix, in order.
    fixes: Vec<usize>,
}

/// One piece of the work that is left.
enum Task<'a> {
    /// Copies `text`, but for the fixes among the spans with these indices.
    Copy {
        text: Range<usize>,
        spans: Range<usize>,
    },
    Literal(Cow<'a, [u8]>),
    /// The text of a unit, which must not run together with the one before it.
    Unit(Cow<'a, [u8]>),
    /// The replacement of this span is complete.
    Done(usize),
}

/// Repaired text, being written.
pub(crate) struct Output<T: Spelling + ?Sized> {
    pub text: T::Owned,
    /// Whether pieces are words, which need one space between them.
    words: bool,
    /// Where the text that is being written starts.
    start: usize,
    /// White space of the input that is written only if a word follows.
    gap: Range<usize>,
    /// Where each of the replacements that are being written starts in `text`.
    open: Vec<usize>,
}

impl<T: Spelling + ?Sized> Output<T> {
    pub fn new(program: &Program) -> Self {
        let words = program.input == InputKind::Words;
        Self { text: T::Owned::default(), words, start: 0, gap: 0..0, open: Vec::new() }
    }

    fn len(&self) -> usize {
        self.text.borrow().as_ref().len()
    }

    /// Writes what stands between the last word and the next.
    fn separate(&mut self, input: &T) {
        let (before, gap) = (self.len(), core::mem::take(&mut self.gap));
        if before > self.start {
            match gap.is_empty() {
                true => T::push_literal(&mut self.text, b" "),
                false => T::push(&mut self.text, &input[gap]),
            }
            let after = self.len();
            self.open
                .iter_mut()
                .rev()
                .take_while(|start| **start == before)
                .for_each(|start| *start = after);
        }
    }

    fn copy(&mut self, input: &T, range: Range<usize>) {
        let Some(text) = input[range.clone()].as_str().filter(|_| self.words) else {
            return T::push(&mut self.text, &input[range]);
        };
        let start = range.end - text.trim_start().len();
        if self.gap.is_empty() {
            self.gap = range.start..start;
        }
        if start < range.end {
            let end = range.start + text.trim_end().len();
            self.separate(input);
            T::push(&mut self.text, &input[start..end]);
            self.gap = end..range.end;
        }
    }

    fn literal(&mut self, input: &T, literal: &[u8]) {
        if self.words && !literal.is_empty() {
            self.separate(input);
        }
        T::push_literal(&mut self.text, literal);
    }
}

impl<'a, 'input, T: Spelling + ?Sized> Repairer<'a, 'input, T> {
    pub fn new(program: &'a Program, derivation: &'a Derivation, input: &'input T) -> Self {
        let mut repairer =
            Self { program, marks: &program.marks, derivation, input, fixes: Vec::new() };
        if program.input != InputKind::Tokens {
            let spans = 0..derivation.0.len();
            repairer.fixes = spans.filter(|&index| repairer.mark(index).fix.is_some()).collect();
        }
        repairer
    }

    #[inline]
    pub fn mark(&self, index: usize) -> &'a Mark {
        &self.marks[self.derivation.0[index].mark]
    }

    /// The indices of the spans that have a fix, in order.
    pub fn fixes(&self) -> &[usize] {
        &self.fixes
    }

    /// The whole input, repaired.
    pub fn whole(&self) -> Cow<'input, T> {
        self.repaired(0..self.input.as_ref().len(), 0..self.derivation.0.len())
    }

    /// The repaired text of the span at `index`.
    #[inline]
    pub fn span(&self, index: usize) -> Cow<'input, T> {
        let span = self.derivation.0[index];
        self.repaired(span.start..span.end, index..self.derivation.after(index))
    }

    #[inline]
    fn first_fix(&self, spans: &Range<usize>) -> Option<usize> {
        let first = self.fixes.get(self.fixes.partition_point(|&fix| fix < spans.start));
        first.copied().filter(|&fix| fix < spans.end)
    }

    #[inline]
    fn repaired(&self, text: Range<usize>, spans: Range<usize>) -> Cow<'input, T> {
        match self.first_fix(&spans) {
            None => Cow::Borrowed(&self.input[text]),
            Some(_) => self.rewritten(text, spans),
        }
    }

    fn rewritten(&self, text: Range<usize>, spans: Range<usize>) -> Cow<'input, T> {
        let raw = &self.input[text.clone()];
        let mut output = Output::new(self.program);
        T::reserve(&mut output.text, text.len() + text.len() / 16);
        // The white space around all the words stays as it is.
        let words = raw.as_str().filter(|_| output.words);
        let start = words.map_or(text.start, |words| text.end - words.trim_start().len());
        let end = words.map_or(text.end, |words| start.max(text.start + words.trim_end().len()));
        T::push(&mut output.text, &self.input[text.start..start]);
        let Ok(()) = self.write::<Infallible>(text.clone(), spans, &mut output, |_, _| Ok(()));
        T::push(&mut output.text, &self.input[end..text.end]);
        if output.text.borrow() == raw { Cow::Borrowed(raw) } else { Cow::Owned(output.text) }
    }

    /// Appends `text` with the fixes among `spans`, and tells `written` where each one landed.
    /// It stops if that fails.
    pub fn write<E>(
        &self,
        text: Range<usize>,
        spans: Range<usize>,
        output: &mut Output<T>,
        mut written: impl FnMut(usize, Range<usize>) -> Result<(), E>,
    ) -> Result<(), E> {
        (output.start, output.gap) = (output.len(), 0..0);
        let mut tasks = vec![Task::Copy { text, spans }];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Literal(literal) => output.literal(self.input, &literal),
                Task::Unit(literal) => {
                    self.keep_apart(output, &literal);
                    output.literal(self.input, &literal);
                }
                Task::Done(index) => {
                    if let (true, Some(Task::Copy { text, spans })) =
                        (self.is_spaced(index), tasks.last())
                    {
                        let next = self
                            .first_fix(spans)
                            .map_or(text.end, |next| self.derivation.0[next].start);
                        self.keep_apart(output, &self.input.as_ref()[text.start..next]);
                    }
                    written(index, output.open.pop().unwrap_or(0)..output.len())?;
                }
                Task::Copy { text, spans } => {
                    let Some(index) = self.first_fix(&spans) else {
                        output.copy(self.input, text);
                        continue;
                    };
                    let span = self.derivation.0[index];
                    output.copy(self.input, text.start..span.start);
                    output.open.push(output.len());
                    let spans = self.derivation.after(index)..spans.end;
                    tasks.extend([
                        Task::Copy { text: span.end..text.end, spans },
                        Task::Done(index),
                    ]);
                    let parts = self.mark(index).fix.as_deref().unwrap_or_default();
                    let task = |(place, part)| self.task(index, part, place == 0);
                    tasks.extend(parts.iter().enumerate().rev().filter_map(task));
                }
            }
        }
        Ok(())
    }

    /// Whether the fix of the span at `index` has to be kept apart from its neighbours.
    pub fn is_spaced(&self, index: usize) -> bool {
        self.program.skips() && self.mark(index).writes_units()
    }

    /// Writes a separator if `next` would run together with what has been written.
    fn keep_apart(&self, output: &mut Output<T>, next: &[u8]) {
        let (before, is_text) =
            (&output.text.borrow().as_ref()[output.start..], self.program.input == InputKind::Str);
        if let Some(lexis) = &self.program.lexis
            && let (Some(last), Some(first)) =
                (last_symbol(before, is_text), first_symbol(next, is_text))
            && lexis.joins(last, first)
        {
            T::push_literal(&mut output.text, &lexis.separator);
        }
    }

    fn task(&self, parent: usize, part: &'a FixPart, is_first: bool) -> Option<Task<'a>> {
        let literal = if is_first && self.is_spaced(parent) { Task::Unit } else { Task::Literal };
        match part {
            FixPart::Text(text) => Some(literal(Cow::Borrowed(text))),
            FixPart::Cased(spellings, evidence) => {
                let Span { start, end, .. } = self.derivation.0[parent];
                let follow_case = self.program.follow_case?;
                Some(literal(follow_case(
                    self.program,
                    self.input.as_ref(),
                    start..end,
                    spellings,
                    *evidence,
                )))
            }
            FixPart::Label(mark) => {
                let spans = &self.derivation.0;
                let child =
                    self.derivation.children(parent).find(|&child| spans[child].mark == *mark)?;
                let text = spans[child].start..spans[child].end;
                Some(Task::Copy { text, spans: child..self.derivation.after(child) })
            }
        }
    }
}
