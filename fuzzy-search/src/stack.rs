//! The operand stacks on which generated code computes a value. There is one for each type.

use alloc::vec::Vec;

/// How many values below the top a stack holds without an allocation.
pub const SLOTS: usize = 6;

/// A stack in three parts: its top, some slots, and a vector for the rest.
///
/// Most values are taken right after they are made, so they stay in registers. The slots and the
/// vector are variables of their own, which lets the optimizer follow the height and drop a part
/// that is never reached. A stack from which vectors are gathered has no slots, and gives its own
/// vector away.
pub struct ValueStack<'a, T, const N: usize> {
    /// The top value, unless one was taken since the last push.
    latest: Option<T>,
    /// How many values lie below it.
    below: usize,
    low: &'a mut [Option<T>; N],
    high: &'a mut Vec<T>,
}

/// The empty slots of a [`ValueStack`].
#[cfg_attr(not(debug_assertions), inline(always))]
pub const fn slots<T>() -> [Option<T>; SLOTS] {
    // Spelled out, so that only the tags are written.
    [None, None, None, None, None, None]
}

impl<'a, T, const N: usize> ValueStack<'a, T, N> {
    /// An empty stack in these empty parts.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub const fn new(low: &'a mut [Option<T>; N], high: &'a mut Vec<T>) -> Self {
        Self { latest: None, below: 0, low, high }
    }

    /// How many values it holds.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn height(&self) -> usize {
        self.below + usize::from(self.latest.is_some())
    }

    /// Puts `value` on top.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, value: T) {
        let Some(earlier) = self.latest.replace(value) else { return };
        match self.low.get_mut(self.below) {
            // The slot is empty, so there is nothing to drop.
            Some(slot) => core::mem::forget(slot.replace(earlier)),
            None => self.spill(earlier),
        }
        self.below += 1;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn spill(&mut self, value: T) {
        // This is quicker than the first growth of an empty vector.
        if N == 0 && self.high.capacity() == 0 {
            *self.high = Vec::with_capacity(4);
        }
        self.high.push(value);
    }

    /// Pushes the value of a block. As a closure it may use `return` and `?`, and knows its type.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run(&mut self, block: impl FnOnce() -> T) {
        self.push(block());
    }

    /// Takes the top value, which the grammar guarantees.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop(&mut self) -> T {
        if let Some(value) = self.latest.take() {
            return value;
        }
        self.below -= 1;
        let value = match self.low.get_mut(self.below) {
            Some(slot) => slot.take(),
            None => self.high.pop(),
        };
        value.expect("each typed item leaves a value")
    }

    /// A copy of the top value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn top(&mut self) -> T
    where
        T: Copy,
    {
        let value = self.pop();
        *self.latest.insert(value)
    }

    /// Drops the top value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn discard(&mut self) {
        self.pop();
    }

    /// Takes the values above `height`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn gather<G: Gather<T, N>>(&mut self, height: usize) -> G {
        G::gather(self, height)
    }
}

/// What a repeated item's values are gathered into, from a stack with `N` slots.
pub trait Gather<T, const N: usize> {
    /// Takes the values above `height`.
    fn gather(stack: &mut ValueStack<'_, T, N>, height: usize) -> Self;
}

impl<T, const N: usize> Gather<T, N> for Option<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn gather(stack: &mut ValueStack<'_, T, N>, height: usize) -> Self {
        if stack.height() > height { Some(stack.pop()) } else { None }
    }
}

impl<T> Gather<T, 0> for Vec<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn gather(stack: &mut ValueStack<'_, T, 0>, height: usize) -> Self {
        if stack.height() == height {
            return Self::new();
        }
        if let Some(latest) = stack.latest.take() {
            stack.spill(latest);
        }
        stack.below = height;
        // A vector that an earlier, longer repetition has grown would waste its room.
        match height == 0 && stack.high.capacity() <= 4 * stack.high.len() {
            true => core::mem::take(stack.high),
            false => stack.high.split_off(height),
        }
    }
}
