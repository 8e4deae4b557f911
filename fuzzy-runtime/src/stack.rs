//! The stack that evaluation keeps for each type of value.

use alloc::vec::Vec;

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
    #[inline]
    #[expect(clippy::new_without_default, reason = "only generated code makes one")]
    pub const fn new() -> Self {
        Self { low: [const { None }; INLINE], high: Vec::new(), height: 0 }
    }

    /// How many values it holds.
    #[inline]
    pub fn height(&self) -> usize {
        self.height
    }

    /// Puts `value` on top.
    #[inline]
    pub fn push(&mut self, value: T) {
        match self.low.get_mut(self.height) {
            Some(slot) => *slot = Some(value),
            None => self.high.push(value),
        }
        self.height += 1;
    }

    /// Pushes the value of a block. As a closure it may use `return` and `?`, and knows its type.
    #[inline]
    pub fn run(&mut self, block: impl FnOnce() -> T) {
        self.push(block());
    }

    /// Takes the top value, which the grammar guarantees.
    #[inline]
    pub fn pop(&mut self) -> T {
        self.height -= 1;
        let value = self.low.get_mut(self.height).map_or_else(|| self.high.pop(), Option::take);
        value.expect("each typed item leaves a value")
    }

    /// The top value, which the grammar guarantees.
    #[inline]
    pub fn top(&self) -> &T {
        let value = self.low.get(self.height - 1).map_or_else(|| self.high.last(), Option::as_ref);
        value.expect("a rule is open")
    }

    /// Drops the top value.
    #[inline]
    pub fn discard(&mut self) {
        self.pop();
    }

    /// Takes the values above `height`.
    #[inline]
    pub fn gather<G: Gather<T>>(&mut self, height: usize) -> G {
        G::gather(self, height)
    }
}

/// What a repeated item's values are gathered into.
pub trait Gather<T> {
    /// Takes the values above `height`.
    fn gather(stack: &mut Stack<T>, height: usize) -> Self;
}

impl<T> Gather<T> for Option<T> {
    #[inline]
    fn gather(stack: &mut Stack<T>, height: usize) -> Self {
        (stack.height > height).then(|| stack.pop())
    }
}

impl<T> Gather<T> for Vec<T> {
    #[inline]
    fn gather(stack: &mut Stack<T>, height: usize) -> Self {
        let mut values = Self::with_capacity(stack.height - height);
        let low = stack.low.iter_mut().take(stack.height).skip(height);
        values.extend(low.filter_map(Option::take));
        values.extend(stack.high.drain(height.saturating_sub(INLINE)..));
        stack.height = height;
        values
    }
}
