//! Works on inputs with all cores, in bounded memory, and prints the results in their order.
//!
//! One thread reads batches, workers take them as they come, and the main thread waits for each
//! batch's result in turn. None is joined: after a closed pipe the reader may be waiting for input.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use crate::args::Inputs;
use crate::input::{Input, Origin};
use crate::outcome::{Fault, Status};
use crate::terminal::{self, counted};

/// What some inputs came to.
#[derive(Debug, Default)]
pub struct Output {
    pub stdout: Vec<u8>,
    pub stderr: String,
    pub status: Status,
    inputs: usize,
    bytes: u64,
}

impl Output {
    pub fn print(&mut self, text: &str) {
        self.stdout.extend(text.as_bytes());
    }
}

/// Judges inputs on one thread.
pub type Worker = Box<dyn FnMut(&Input, &mut Output) + Send>;

type Job = (Vec<Input>, Sender<Output>);

/// What the workers share.
struct Pool {
    jobs: Mutex<Receiver<Job>>,
    /// The number of inputs that make about a millisecond of work.
    batch: AtomicUsize,
}

/// Takes one of `workers` for each batch, until every core has one. There is at least one.
pub fn run(
    inputs: Inputs,
    raw: bool,
    workers: impl Iterator<Item = Worker> + Send + 'static,
) -> Result<Status, Fault> {
    let cores = inputs.jobs.or_else(|| thread::available_parallelism().ok());
    let cores = cores.map_or(1, |cores| cores.get().min(1024));
    let (send, results) = mpsc::sync_channel(4 * cores);
    let progress = Progress::new(&inputs);
    thread::spawn(move || read(&inputs, raw, workers.take(cores), &send));
    print(&results, progress)
}

fn read(
    inputs: &Inputs,
    raw: bool,
    mut workers: impl Iterator<Item = Worker>,
    results: &SyncSender<Receiver<Output>>,
) {
    let (send_job, jobs) = mpsc::channel();
    let pool = Arc::new(Pool { jobs: jobs.into(), batch: 1.into() });
    let mut batch = Vec::new();
    inputs.read(raw, &mut |input, more| {
        batch.push(input);
        if more && batch.len() < pool.batch.load(Relaxed) {
            return true;
        }
        let (send, result) = mpsc::channel();
        let sent = send_job.send((std::mem::take(&mut batch), send)).is_ok();
        if let Some(worker) = workers.next() {
            let pool = pool.clone();
            thread::spawn(move || pool.work(worker));
        }
        sent && results.send(result).is_ok()
    });
}

impl Pool {
    fn work(&self, mut worker: Worker) {
        const LARGEST_BATCH: usize = 2048;
        let next = || self.jobs.lock().ok()?.recv().ok();
        while let Some((batch, result)) = next() {
            let began = Instant::now();
            let mut output = Output { inputs: batch.len(), ..Output::default() };
            for input in &batch {
                worker(input, &mut output);
                let length = input.bytes.as_ref().map_or(0, Vec::len);
                output.bytes += length as u64 + u64::from(input.origin == Origin::Line);
            }
            let fitting = batch.len() * 1000 / (began.elapsed().as_micros() as usize + 1);
            let most = LARGEST_BATCH.min(2 * self.batch.load(Relaxed));
            self.batch.store(fitting.clamp(1, most), Relaxed);
            // Nobody waits for it once the pipe is closed.
            let _ = result.send(output);
        }
    }
}

fn print(results: &Receiver<Receiver<Output>>, mut progress: Progress) -> Result<Status, Fault> {
    let mut status = Status::Success;
    while let Some(result) = progress.wait(results) {
        // A worker that panicked has said so itself.
        let Some(output) = progress.wait(&result) else { return Ok(Status::Trouble) };
        status = status.max(output.status);
        if !progress.show(&output)? {
            break;
        }
    }
    Ok(status)
}

/// A bar on standard error, which appears once the work has taken a while.
struct Progress {
    bar: ProgressBar,
    /// When it is to appear, if it still is.
    due: Option<Instant>,
    inputs: usize,
    shares_screen: bool,
}

impl Progress {
    fn new(inputs: &Inputs) -> Self {
        let typed = inputs.reads_stdin() && io::stdin().is_terminal();
        let due = Instant::now() + Duration::from_millis(500);
        let size = inputs.size().filter(|_| inputs.lines || inputs.files.len() > 1);
        let template = match size {
            Some(_) => "{wide_bar} {percent}%  {msg}  {eta} left",
            None => "{spinner} {msg}  {elapsed}",
        };
        let bar = ProgressBar::with_draw_target(size, ProgressDrawTarget::hidden())
            .with_style(ProgressStyle::with_template(template).expect("the template is valid"))
            .with_finish(ProgressFinish::AndClear);
        let due = (io::stderr().is_terminal() && !typed).then_some(due);
        Self { bar, due, inputs: 0, shares_screen: io::stdout().is_terminal() }
    }

    fn wait<T>(&mut self, channel: &Receiver<T>) -> Option<T> {
        loop {
            if self.due.take_if(|due| *due <= Instant::now()).is_some() {
                self.bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            match channel.recv_timeout(Duration::from_millis(100)) {
                Err(RecvTimeoutError::Timeout) => self.bar.tick(),
                received => return received.ok(),
            }
        }
    }

    /// Prints `output`, and tells whether anyone still reads.
    fn show(&mut self, output: &Output) -> Result<bool, Fault> {
        self.inputs += output.inputs;
        self.bar.set_message(counted(self.inputs, "input"));
        self.bar.inc(output.bytes);
        let write =
            || crate::outcome::write(&output.stdout).inspect(|_| terminal::warn(&output.stderr));
        if self.shares_screen || !output.stderr.is_empty() {
            self.bar.suspend(write)
        } else {
            write()
        }
    }
}
