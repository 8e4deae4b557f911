//! The step budget by which a construction gives up before its result grows too large.

/// Counts down the steps that a construction may take.
pub(crate) struct Budget(usize);

impl Budget {
    pub fn new(steps: usize) -> Self {
        Self(steps)
    }

    /// Takes `steps` from the budget, or gives `None` if fewer are left.
    pub fn spend(&mut self, steps: usize) -> Option<()> {
        self.0 = self.0.checked_sub(steps)?;
        Some(())
    }
}
