//! The stack that evaluation keeps for each type of value.

use alloc::vec::Vec;
use core::mem::take;

/// How many values a stack holds before it allocates.
const INLINE: usize = 8;

/// A stack whose lowest values need no allocation.
pub struct Stack<T> {
    low: [Option<T>; INLINE],
    high: Vec<T>,
    height: usize,
}

impl<T> Stack<T> {
    /// An empty stack.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[expect(clippy::new_without_default, reason = "only generated code makes one")]
    pub const fn new() -> Self {
        Self { low: [const { None }; INLINE], high: Vec::new(), height: 0 }
    }

    /// How many values it holds.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn height(&self) -> usize {
        self.height
    }

    /// Puts `value` on top.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, value: T) {
        match self.low.get_mut(self.height) {
            // The slot is empty, so there is nothing to drop.
            Some(slot) => core::mem::forget(slot.replace(value)),
            None => self.high = pushed(take(&mut self.high), value),
        }
        self.height += 1;
    }

    /// Pushes the value of a block. As a closure it may use `return` and `?`, and knows its type.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run(&mut self, block: impl FnOnce() -> T) {
        self.push(block());
    }

    /// Takes the top value, which the grammar guarantees.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop(&mut self) -> T {
        self.height -= 1;
        let value = match self.low.get_mut(self.height) {
            Some(slot) => slot.take(),
            None => self.high.pop(),
        };
        value.expect("each typed item leaves a value")
    }

    /// The top value, which the grammar guarantees.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn top(&self) -> &T {
        let value = self.low.get(self.height - 1).map_or_else(|| self.high.last(), Option::as_ref);
        value.expect("a rule is open")
    }

    /// Drops the top value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn discard(&mut self) {
        self.pop();
    }

    /// Takes the values above `height`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn gather<G: Gather<T>>(&mut self, height: usize) -> G {
        G::gather(self, height)
    }
}

/// By value, so that no call sees a stack's address, and its slots can live in registers.
#[cold]
fn pushed<T>(mut values: Vec<T>, value: T) -> Vec<T> {
    values.push(value);
    values
}

/// What a repeated item's values are gathered into.
pub trait Gather<T> {
    /// Takes the values above `height`.
    fn gather(stack: &mut Stack<T>, height: usize) -> Self;
}

impl<T> Gather<T> for Option<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn gather(stack: &mut Stack<T>, height: usize) -> Self {
        (stack.height > height).then(|| stack.pop())
    }
}

impl<T> Gather<T> for Vec<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn gather(stack: &mut Stack<T>, height: usize) -> Self {
        let mut values = Self::with_capacity(stack.height - height);
        while stack.height > height {
            values.push(stack.pop());
        }
        values.reverse();
        values
    }
}
