//! Limits on the work of one call, and the meter that enforces them.

/// Why a call gave no result: the kind of an `Error`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is no member of the language, or its degree is below `at_least`.
    NoMatch,
    /// The call used up its steps. The input may still be a member.
    Steps,
    /// The call used up its memory. The input may still be a member.
    Memory,
    /// The beam dropped every candidate. The input may still be a member.
    Beam,
}

/// The most work that one call may do.
///
/// Work is counted in steps and never by the clock, so a call gives the same result every time.
/// A step takes about ten nanoseconds in a release build.
///
/// By default a call has 250 million steps and 512 MiB, and 200 steps and 384 bytes more for each
/// byte that it has read. For a forest, or an engine other than descent, a byte adds 400 steps and
/// 1 KiB. Input that needs linear work thus passes at any length, and a hopeless search stops
/// within seconds. A limit that you set is fixed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Limits {
    pub(crate) steps: Option<u64>,
    memory: Option<usize>,
}

impl Limits {
    /// The default limits.
    pub const fn new() -> Self {
        Self { steps: None, memory: None }
    }

    /// No limits: a call may take cubic time and quadratic memory.
    pub const fn unlimited() -> Self {
        Self::new().steps(u64::MAX).memory(usize::MAX)
    }

    /// Allows at most this many steps. Reading a byte takes at least one.
    #[must_use]
    pub const fn steps(mut self, steps: u64) -> Self {
        self.steps = Some(steps);
        self
    }

    /// Allows about this many bytes of working memory, the input aside.
    #[must_use]
    pub const fn memory(mut self, bytes: usize) -> Self {
        self.memory = Some(bytes);
        self
    }
}

const STEPS: u64 = 250_000_000;
const STEPS_PER_BYTE: u64 = 200;
const MEMORY: usize = 512 << 20;
const MEMORY_PER_BYTE: usize = 384;
/// Earley's algorithm takes up to 200 steps and 800 bytes for each byte of JSON or of a program.
const CHART_STEPS_PER_BYTE: u64 = 400;
const CHART_MEMORY_PER_BYTE: usize = 1024;

/// The steps to charge in a search that goes through so many candidates for each symbol. Once the
/// candidates outgrow the processor's cache, each step takes several times as long.
#[inline]
pub fn cache_weighted(steps: u64, candidates: usize) -> u64 {
    if candidates > 1024 { 4 * steps } else { steps }
}

/// Counts the work of one call against its [`Limits`].
#[derive(Clone, Debug)]
pub struct Meter {
    limits: Limits,
    steps_per_byte: u64,
    memory_per_byte: usize,
    spent: u64,
    reached: usize,
    allowed: u64,
}

impl Meter {
    /// A meter on which nothing is spent.
    #[inline]
    pub fn new(limits: Limits) -> Self {
        let allowed = limits.steps.unwrap_or(STEPS);
        let (steps_per_byte, memory_per_byte) = (STEPS_PER_BYTE, MEMORY_PER_BYTE);
        Self { limits, steps_per_byte, memory_per_byte, spent: 0, reached: 0, allowed }
    }

    /// Its limit on memory, without the one on steps.
    pub fn memory_limits(&self) -> Limits {
        Limits { steps: None, ..self.limits }
    }

    /// Raises the default allowance to what a beam of this width may need.
    pub fn widen(&mut self, width: usize) {
        self.steps_per_byte = (width as u64).saturating_add(1).saturating_mul(STEPS_PER_BYTE);
    }

    /// Raises the default allowance to what a chart, or a whole tree, needs for ordinary input.
    pub fn allow_chart(&mut self) {
        self.steps_per_byte = self.steps_per_byte.max(CHART_STEPS_PER_BYTE);
        self.memory_per_byte = CHART_MEMORY_PER_BYTE;
    }

    /// Notes that the search has got to this offset, which raises the default limits.
    #[inline]
    pub fn reach(&mut self, offset: usize) {
        self.reached = self.reached.max(offset);
        let added = (self.reached as u64).saturating_mul(self.steps_per_byte);
        self.allowed = self.limits.steps.unwrap_or(STEPS.saturating_add(added));
    }

    /// Counts `steps`, and fails once too many are spent.
    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), ErrorKind> {
        self.spent = self.spent.saturating_add(steps);
        if self.spent <= self.allowed { Ok(()) } else { Err(ErrorKind::Steps) }
    }

    /// The steps counted so far.
    #[inline]
    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// The steps that are left, as far as the search has got.
    #[inline]
    pub fn left(&self) -> u64 {
        self.allowed.saturating_sub(self.spent)
    }

    /// Fails if holding `bytes` in all is too much.
    #[inline]
    pub fn hold(&self, bytes: usize) -> Result<(), ErrorKind> {
        let default = MEMORY.saturating_add(self.reached.saturating_mul(self.memory_per_byte));
        if bytes <= self.limits.memory.unwrap_or(default) { Ok(()) } else { Err(ErrorKind::Memory) }
    }

    /// As [`hold`](Self::hold), for arenas with indices of 32 bits and entries of at least 4 bytes.
    /// Whatever the limits, it fails well before such an index would overflow.
    #[inline]
    pub fn hold_indexed(&self, bytes: usize) -> Result<(), ErrorKind> {
        if bytes / 4 > 3 << 30 { Err(ErrorKind::Memory) } else { self.hold(bytes) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_default_limits_grow_with_the_input() {
        let fixed = Limits::new().steps(STEPS).memory(MEMORY);
        for (limits, grows) in [(Limits::new(), true), (fixed, false)] {
            let mut meter = Meter::new(limits);
            meter.allow_chart();
            assert_eq!(meter.hold(MEMORY + 1), Err(ErrorKind::Memory));
            meter.reach(1000);
            assert_eq!(meter.hold(MEMORY + 1_024_000).is_ok(), grows);
            assert_eq!(meter.hold(MEMORY + 1_024_001), Err(ErrorKind::Memory));
            assert_eq!(meter.spend(STEPS + 400_000).is_ok(), grows);
            assert_eq!(meter.spend(1), Err(ErrorKind::Steps));
        }
    }
}
