//! The operand stacks on which generated code computes a value. There is one for each type.

use alloc::vec::Vec;

/// A stack whose latest value stands apart from the rest.
///
/// Most values are taken right after they are made. Kept in a variable of their own, they stay in
/// registers, and the optimizer drops a [`SmallStack`] that is never reached.
pub struct ValueStack<'a, T> {
    /// The top value, unless one was taken since the last push.
    pub latest: Option<T>,
    /// The values below it.
    pub rest: &'a mut SmallStack<T>,
}

impl<T> ValueStack<'_, T> {
    /// How many values it holds.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn height(&self) -> usize {
        self.rest.height + usize::from(self.latest.is_some())
    }

    /// Puts `value` on top.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, value: T) {
        if let Some(earlier) = self.latest.replace(value) {
            self.rest.push(earlier);
        }
    }

    /// Pushes the value of a block. As a closure it may use `return` and `?`, and knows its type.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run(&mut self, block: impl FnOnce() -> T) {
        self.push(block());
    }

    /// Takes the top value, which the grammar guarantees.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop(&mut self) -> T {
        match self.latest.take() {
            Some(value) => value,
            None => self.rest.pop(),
        }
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
    pub fn gather<G: Gather<T>>(&mut self, height: usize) -> G {
        G::gather(self, height)
    }
}

/// A stack whose lowest values need no allocation.
pub struct SmallStack<T> {
    low: [Option<T>; 6],
    high: Vec<T>,
    height: usize,
}

impl<T> SmallStack<T> {
    /// An empty one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[expect(clippy::new_without_default, reason = "only generated code makes one")]
    pub const fn new() -> Self {
        // Spelled out, so that only the tags are written.
        Self { low: [None, None, None, None, None, None], high: Vec::new(), height: 0 }
    }

    /// Puts `value` on top.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, value: T) {
        match self.low.get_mut(self.height) {
            // The slot is empty, so there is nothing to drop.
            Some(slot) => core::mem::forget(slot.replace(value)),
            None => self.high.push(value),
        }
        self.height += 1;
    }

    /// Takes the top value, which must exist.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop(&mut self) -> T {
        self.height -= 1;
        let value = match self.low.get_mut(self.height) {
            Some(slot) => slot.take(),
            None => self.high.pop(),
        };
        value.expect("each typed item leaves a value")
    }
}

/// What a repeated item's values are gathered into.
pub trait Gather<T> {
    /// Takes the values above `height`.
    fn gather(stack: &mut ValueStack<'_, T>, height: usize) -> Self;
}

impl<T> Gather<T> for Option<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn gather(stack: &mut ValueStack<'_, T>, height: usize) -> Self {
        if stack.height() > height { Some(stack.pop()) } else { None }
    }
}

impl<T> Gather<T> for Vec<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn gather(stack: &mut ValueStack<'_, T>, height: usize) -> Self {
        let mut values = Self::with_capacity(stack.height() - height);
        let ValueStack { latest, rest } = stack;
        if height <= rest.height {
            let low = rest.low.iter_mut().take(rest.height).skip(height);
            values.extend(low.map(|slot| slot.take().expect("each typed item leaves a value")));
            if !rest.high.is_empty() {
                values.extend(rest.high.drain(height.saturating_sub(rest.low.len())..));
            }
            rest.height = height;
            values.extend(latest.take());
        }
        values
    }
}
