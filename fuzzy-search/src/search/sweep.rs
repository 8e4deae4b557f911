//! Finds a good derivation in linear time, by repairing the input only where it has to.
//!
//! The sweep makes no mistake until its candidates die, at a *trouble*. Most troubles have an easy
//! repair: one ordinary mistake just before them, after which the input is right for long. Failing
//! that, the sweep goes back a little and allows one mistake at a time, until the input has been
//! right for a while. Where that took one mistake, nothing is likely to be cheaper, and it goes on.
//!
//! Where it took more, the sweep makes further *attempts* to get as far for less. Each starts
//! further back, since a lost bracket shows only later, and allows a burst of mistakes, since a
//! whole word may be lost. A trouble that is costly, or close to the one before, may also be the
//! price of a poor repair: an opened string hides any mistake for a while. So the earlier trouble
//! gets attempts too.
//!
//! Attempts are paid from a credit that grows with the offset and the width, which keeps the sweep
//! linear.

use fuzzy_ir::Failure;
use fuzzy_runtime::{Cost, TIES};

use super::pass::{Pass, Position, Progress, Pruning};
use super::ties::NEAR;

/// How far the first repair goes back.
pub(super) const WINDOW: usize = 32;
/// How far the input must be right after a repair.
const CALM: usize = 16;
/// For each unit of width, the furthest that an attempt goes back.
const REACH: usize = 8;
/// The factor by which each attempt goes further back.
const FURTHER: usize = 4;
/// The most mistakes that an attempt allows at once.
const BURST: u32 = 3;
/// The steps that a candidate takes to get past a symbol, roughly.
const CANDIDATE_STEPS: u64 = 16;
/// The least width until the first mistake, so that a narrow beam does not repair correct input.
const CORRECT_WIDTH: usize = 64;
/// The bytes between checkpoints.
const STRIDE: usize = 256;

/// The steps that a beam of this width may spend on the attempts at one trouble, or on a proof.
///
/// They would take so many candidates over so many symbols.
pub(super) fn allowance(width: usize) -> u64 {
    let width = width as u64;
    width.saturating_mul(width).saturating_mul(CANDIDATE_STEPS)
}

/// `width` with room for a candidate that has lost to the others once, and is needed after all.
pub(super) fn with_room(width: usize) -> usize {
    width.saturating_add(CALM)
}

/// A place at which the candidates have died, and which has been repaired.
#[derive(Clone, Copy)]
struct Trouble {
    at: Position,
    /// Where the repair before it ends. No attempt goes back beyond that.
    floor: usize,
    /// Where its own first repair ends.
    end: usize,
}

/// One sweep over an input.
struct Sweep<'p, 'a, 'input> {
    pass: &'p mut Pass<'a, 'input>,
    width: usize,
    /// The steps that attempts have taken from the credit.
    used: u64,
    /// Where the latest repair ends.
    floor: usize,
    /// The first of the latest troubles that may have one cause.
    suspect: Option<Trouble>,
    /// The reading of the meter at which to give up.
    give_up_at: u64,
}

impl Pass<'_, '_> {
    /// Sweeps the input with a beam of `width`. It pauses for good once the meter reads
    /// `give_up_at`.
    pub fn sweep(&mut self, width: usize, give_up_at: u64) -> Result<Progress, Failure> {
        self.restart();
        let mut sweep = Sweep { pass: self, width, used: 0, floor: 0, suspect: None, give_up_at };
        loop {
            let pass = &mut *sweep.pass;
            pass.buffers.checkpoints.save(pass.at, &pass.buffers.candidates);
            pass.pause_at = give_up_at;
            let (until, pruning) = (pass.at.offset + STRIDE, sweep.pruning(0));
            let progress = match sweep.pass.advance(until, &pruning)? {
                Progress::Died => sweep.repair()?,
                progress => progress,
            };
            if progress != Progress::Alive {
                return Ok(progress);
            }
        }
    }
}

impl Sweep<'_, '_, '_> {
    /// The pruning of the beam, with `slack` for new mistakes.
    #[inline(never)]
    fn pruning(&self, slack: Cost) -> Pruning {
        // What only breaks ties is never a mistake.
        let slack = slack.max(TIES);
        let (limit, margin) =
            (self.pass.query.bound.sum, slack.max(self.pass.network.ordinary - 1));
        let is_correct = slack == TIES && self.pass.at.best <= TIES;
        let width = if is_correct { self.width.max(CORRECT_WIDTH) } else { self.width };
        Pruning { margin, slack, width, ..Pruning::up_to(limit) }
    }

    /// The pruning that allows one ordinary mistake after `trouble`, or milder ones.
    fn one_ordinary(&self, trouble: Position) -> Pruning {
        let (one, ordinary) = (self.pruning(self.slack(1)), self.pass.network.ordinary);
        Pruning {
            limit: one.limit.min(trouble.best.saturating_add(ordinary).saturating_add(TIES)),
            ..one
        }
    }

    /// The slack for so many mistakes. It stays just below that for one more.
    #[inline(never)]
    fn slack(&self, mistakes: u32) -> Cost {
        // Where weights differ widely, the mildest would be too small a unit.
        let unit = self.pass.network.ordinary.max(self.worst() / 8);
        unit.saturating_mul(Cost::from(mistakes) + 1) - 1
    }

    fn worst(&self) -> Cost {
        self.pass.network.mistakes(self.pass.highest).last().map_or(0, |penalty| penalty.sum)
    }

    /// What has been paid since `trouble`.
    fn paid(&self, trouble: Position) -> Cost {
        self.pass.at.best.saturating_sub(trouble.best)
    }

    /// The steps that attempts may still take, once the sweep has got to `offset`.
    #[inline(never)]
    fn credit(&self, offset: usize) -> u64 {
        let width = with_room(self.width);
        let earned = (width as u64).saturating_mul(offset as u64);
        earned.saturating_add(allowance(width).saturating_mul(4)).saturating_sub(self.used)
    }

    /// The offset that lies `reach` before `trouble`, by the clock.
    #[inline(never)]
    fn before(&self, trouble: Position, reach: usize) -> usize {
        let checkpoints = &self.pass.buffers.checkpoints;
        let clock = trouble.clock.checked_sub(reach);
        clock.map_or(0, |clock| checkpoints.offset_at(clock).min(trouble.offset))
    }

    /// Goes back to the latest checkpoint at or before `offset`, with `steps` to spend from there.
    #[inline(never)]
    fn go_back(&mut self, offset: usize, steps: u64) {
        let pass = &mut *self.pass;
        let (at, candidates) = pass.buffers.checkpoints.latest(offset);
        pass.buffers.sleepers.clear();
        pass.buffers.candidates.clear();
        pass.buffers.candidates.extend_from_slice(candidates);
        pass.at = at;
        pass.pause_at = pass.spent().saturating_add(steps).min(self.give_up_at);
    }

    /// Gets past the offset at which the candidates have died.
    #[inline(never)]
    fn repair(&mut self) -> Result<Progress, Failure> {
        let (at, floor) = (self.pass.at, self.floor);
        if at.dropped == Cost::MAX {
            return Ok(Progress::Died);
        }
        if let Some(end) = self.easy_repair(at)? {
            let is_close = at.offset - floor <= self.width;
            self.suspect = self.suspect.filter(|_| is_close).or(Some(Trouble { at, floor, end }));
            return Ok(self.conclude(end));
        }
        let progress = match self.nearby_repair(at)? {
            Progress::Died => self.escape(at)?,
            Progress::Paused => Progress::Paused,
            _ => self.improve(Trouble { at, floor, end: self.pass.at.offset })?,
        };
        self.conclude(self.pass.at.offset);
        Ok(progress)
    }

    /// Notes that a repair ends at `end`, and tells how far the sweep has got.
    fn conclude(&mut self, end: usize) -> Progress {
        self.floor = end;
        let suspect = self.suspect.map_or(0, |suspect| suspect.floor);
        self.pass.buffers.checkpoints.pinned = [suspect, self.floor];
        if self.pass.at.offset > self.pass.symbols.end() {
            Progress::Finished
        } else {
            Progress::Alive
        }
    }

    /// Tries one ordinary mistake in the window before `trouble`, and none for a width after it.
    /// If that works, it gives where the repair ends.
    fn easy_repair(&mut self, trouble: Position) -> Result<Option<usize>, Failure> {
        let symbols = self.pass.symbols;
        if symbols.end() <= self.width {
            return Ok(None);
        }
        // White space does not count, since a lost bracket often belongs before it.
        let earlier = symbols.bytes[..trouble.offset].iter().rev().take(FURTHER * WINDOW);
        let marked = (1..).zip(earlier).filter(|(_, byte)| !byte.is_ascii_whitespace());
        let reach = marked.take(WINDOW).last().map_or(0, |(distance, _)| distance);
        let near = self.before(trouble, reach).max(self.floor);
        let (none, one) = (self.pruning(0), self.one_ordinary(trouble));
        self.go_back(near, u64::MAX);
        let sparse = Pruning { edits_runs: false, ..one };
        let (after, calm) = (trouble.offset + 1, trouble.offset + CALM);
        let mut progress =
            self.follow(&[(near, none), (trouble.offset, sparse), (after, one), (calm, none)])?;
        let Pass { at: end, buffers, .. } = &mut *self.pass;
        let end = *end;
        if progress == Progress::Alive {
            buffers.checkpoints.save(end, &buffers.candidates);
            progress = self.follow(&[(trouble.offset.saturating_add(self.width), none)])?;
        }
        if matches!(progress, Progress::Alive | Progress::Finished) {
            return Ok(Some(end.offset));
        }
        self.pass.buffers.checkpoints.forget_after(trouble.offset);
        Ok(None)
    }

    /// Allows one mistake at a time near `trouble`, and an ordinary one outside runs for a width
    /// before that.
    fn nearby_repair(&mut self, trouble: Position) -> Result<Progress, Failure> {
        let near = self.before(trouble, WINDOW).max(self.floor);
        let far = self.before(trouble, self.width).clamp(self.floor, near);
        self.go_back(far, u64::MAX);
        let sparse = Pruning { edits_runs: false, ..self.one_ordinary(trouble) };
        match self.follow(&[(far, self.pruning(0)), (near, sparse)])? {
            Progress::Alive => self.get_past(trouble.offset, self.slack(1)),
            progress => Ok(progress),
        }
    }

    /// Goes up to each offset in turn, with the pruning beside it.
    #[inline(never)]
    fn follow(&mut self, stretches: &[(usize, Pruning)]) -> Result<Progress, Failure> {
        for (until, pruning) in stretches {
            match self.pass.advance(*until, pruning)? {
                Progress::Alive => {}
                progress => return Ok(progress),
            }
        }
        Ok(Progress::Alive)
    }

    /// Goes on with `slack` for new mistakes, until the input has been right for a while after
    /// `offset`.
    #[inline(never)]
    fn get_past(&mut self, offset: usize, slack: Cost) -> Result<Progress, Failure> {
        let width = if slack == Cost::MAX { with_room(self.width) } else { self.width };
        let (pruning, any) = (Pruning { width, ..self.pruning(slack) }, self.pruning(Cost::MAX));
        let pass = &mut *self.pass;
        pass.rose_at = offset;
        loop {
            let goal = Some(pass.rose_at + CALM).filter(|&goal| goal < pass.symbols.end());
            match pass.advance(goal.unwrap_or(usize::MAX), &pruning)? {
                Progress::Alive if pass.at.offset < pass.rose_at + CALM => {}
                // The cheapest way past this symbol may need several mistakes at once.
                Progress::Died if slack < Cost::MAX && pass.step(0, &any)? => {}
                progress => return Ok(progress),
            }
        }
    }

    /// Goes further and further back with unbounded slack, since nothing nearby gets past
    /// `trouble`.
    fn escape(&mut self, mut trouble: Position) -> Result<Progress, Failure> {
        let mut reach = 1;
        self.suspect = None;
        loop {
            let (from, began) = (self.before(trouble, reach), self.pass.spent());
            self.pass.buffers.checkpoints.forget_after(from);
            self.go_back(from, self.credit(trouble.offset));
            let from = self.pass.at.offset;
            let progress = self.get_past(trouble.offset, Cost::MAX)?;
            self.used += self.pass.spent() - began;
            if progress != Progress::Died || from == 0 || self.pass.at.dropped == Cost::MAX {
                return Ok(progress);
            }
            trouble.offset = trouble.offset.max(self.pass.at.offset);
            reach = reach.saturating_mul(FURTHER);
        }
    }

    /// Which is worth the next attempt, of the latest trouble and the suspect. Each comes with its
    /// next reach, and the steps that it has left.
    fn next_attempt(&self, troubles: &[Option<(Trouble, usize, u64)>; 2]) -> Option<usize> {
        let [latest, suspect] = troubles.map(|trouble| {
            let (Trouble { at, .. }, reach, steps) = trouble?;
            (self.paid(at) > self.slack(1) && steps.min(self.credit(at.offset)) > 0)
                .then_some(reach)
        });
        match (latest, suspect) {
            // An input this short is better left to the proof.
            _ if self.pass.symbols.end() <= self.width || self.pass.spent() >= self.give_up_at => {
                None
            }
            // An attempt at the suspect has further to go, so the latest gets a head start.
            (Some(reach), Some(_)) if reach > WINDOW * FURTHER => Some(1),
            _ => [latest, suspect].iter().position(Option::is_some),
        }
    }

    /// Looks for something cheaper than the repair of `latest` that has just been made.
    fn improve(&mut self, latest: Trouble) -> Result<Progress, Failure> {
        let is_costly = self.paid(latest.at) > self.slack(1);
        let is_close = latest.at.offset - latest.floor <= self.width;
        // A suspect has had its attempts once it has cost more than any of them can make up for.
        let is_open =
            |suspect: &Trouble| latest.at.best.saturating_sub(suspect.at.best) <= self.slack(BURST);
        let suspect = self.suspect.filter(|suspect| (is_costly || is_close) && is_open(suspect));
        let steps = allowance(self.width);
        let mut troubles = [
            Some((latest, WINDOW, steps)),
            suspect.map(|suspect| (suspect, WINDOW, steps.saturating_mul(2))),
        ];
        while let Some(index) = self.next_attempt(&troubles) {
            let Some((trouble, reach, steps)) = troubles[index] else { break };
            let (from, began) =
                (self.before(trouble.at, reach).max(trouble.floor), self.pass.spent());
            let is_better = self.attempt(
                trouble,
                from,
                reach == WINDOW,
                steps.min(self.credit(trouble.at.offset)),
            )?;
            let spent = self.pass.spent() - began;
            self.used += spent;
            let has_room = from > trouble.floor && reach < self.width.saturating_mul(REACH);
            troubles[index] = has_room.then_some((
                trouble,
                reach.saturating_mul(FURTHER),
                steps.saturating_sub(spent),
            ));
            // The latest trouble was on the way that has just been replaced.
            if is_better && index > 0 {
                troubles[0] = None;
            }
        }
        self.suspect = suspect.or(Some(latest));
        let is_finished = self.pass.at.offset > self.pass.symbols.end();
        Ok(if is_finished { Progress::Finished } else { Progress::Alive })
    }

    /// Tries to get here for less, by mistakes from `from` on that get past `trouble`. With
    /// `keeps_ties`, as much will do. If it fails, the sweep stays as it is.
    fn attempt(
        &mut self,
        trouble: Trouble,
        from: usize,
        keeps_ties: bool,
        steps: u64,
    ) -> Result<bool, Failure> {
        let known = self.pass.at;
        let buffers = &mut *self.pass.buffers;
        buffers.held.clone_from(&buffers.candidates);
        self.go_back(from, steps);
        // Its steps bound an attempt, so a column may hold many more candidates than the width.
        let (limit, width) = (
            if keeps_ties { known.best } else { known.best.saturating_sub(NEAR) },
            self.width.saturating_mul(self.width),
        );
        let burst = self.slack(BURST).max(self.worst() + TIES);
        let with = |slack, burst| Pruning { slack, burst, width, ..Pruning::up_to(limit) };
        let mut stretches = [
            (from, self.pruning(0)),
            (
                trouble.at.offset.saturating_sub(WINDOW),
                Pruning { edits_runs: false, ..with(self.slack(1), burst) },
            ),
            (trouble.at.offset.saturating_sub(CALM), with(self.slack(1), burst)),
            (trouble.at.offset + 1, with(self.slack(2), burst.max(self.slack(BURST + 1)))),
            (trouble.end, with(self.slack(2), 0)),
            (known.offset, with(self.slack(0), 0)),
        ];
        stretches.iter_mut().for_each(|(until, _)| *until = known.offset.min(*until));
        let is_alive = matches!(self.follow(&stretches)?, Progress::Alive | Progress::Finished);
        let buffers = &mut *self.pass.buffers;
        if is_alive {
            buffers.checkpoints.forget_after(from);
        } else {
            self.pass.at = known;
            buffers.sleepers.clear();
            core::mem::swap(&mut buffers.held, &mut buffers.candidates);
        }
        buffers.held.clear();
        Ok(is_alive)
    }
}
