//! The solvers: the workers that invert. Jobs come from the engine, and their answers go back to it.

use crate::bridge;
use crate::browser::{cause, property};
use crate::state::{STATE, tell};
use crate::web_worker::{Failure, WebWorker};
use icesonde::screen::{Action, Tone};
use js_sys::{Array, Uint8Array};
use leptos::prelude::*;
use std::cell::RefCell;
use std::collections::VecDeque;
use wasm_bindgen::prelude::*;

/// A second job waits in each solver, so that none stands idle while the page is busy.
const JOBS_EACH: usize = 2;
/// After this many crashes in a row, the job itself is taken to be the cause.
const MOST_CRASHES: usize = 3;
/// Each solver has a memory of its own, so no more are started unasked.
const MOST_SOLVERS: usize = 6;
/// Keeps a slip in the address from exhausting the browser.
const MOST_SOLVERS_ASKED_FOR: usize = 32;
/// For a browser that does not say how many it has. Every device has this many.
const ASSUMED_PROCESSORS: usize = 2;

#[derive(Default)]
struct Solver {
    worker: Option<WebWorker>,
    is_ready: bool,
    /// Why it could not be loaded. It is not started again while another solver can do the work.
    load_failure: Option<String>,
    /// Copies of those sent and not yet answered, oldest first, in case it crashes.
    jobs: VecDeque<Vec<u8>>,
}

#[derive(Default)]
struct Pool {
    solvers: Vec<Solver>,
    waiting: VecDeque<Uint8Array>,
    crashes_in_a_row: usize,
    /// Numbers the workers, so that a replacement has a name of its own.
    started: usize,
}

thread_local! {
    static POOL: RefCell<Pool> = RefCell::default();
}

/// One for each processor, unless `?workers=N` in the address says otherwise.
pub fn size() -> usize {
    let query = window().location().search().unwrap_or_default();
    let asked: Option<usize> = query
        .strip_prefix("?workers=")
        .and_then(|count| count.parse().ok());
    let processors = property(&window().navigator(), "hardwareConcurrency")
        .as_f64()
        .map_or(ASSUMED_PROCESSORS, |count| count as usize);
    asked
        .unwrap_or(processors.min(MOST_SOLVERS))
        .clamp(1, MOST_SOLVERS_ASKED_FOR)
}

impl Pool {
    fn start_missing_solvers(&mut self) {
        self.solvers.resize_with(size(), Solver::default);
        for (index, solver) in self.solvers.iter_mut().enumerate() {
            if solver.worker.is_some() || solver.load_failure.is_some() {
                continue;
            }
            self.started += 1;
            let name = format!("solver {}", self.started);
            match WebWorker::start(
                &name,
                move |message| received(index, message),
                move |failure| failed(index, failure),
            ) {
                Ok(worker) => solver.worker = Some(worker),
                Err(error) => solver.load_failure = Some(cause(&error)),
            }
        }
    }

    /// The reason, if every solver has failed to load.
    fn why_none_loads(&self) -> Option<String> {
        let none_loads = self.solvers.iter().all(|one| one.load_failure.is_some());
        self.solvers
            .first()
            .filter(|_| none_loads)?
            .load_failure
            .clone()
    }

    /// Each job goes to the solver that has fewest.
    fn hand_out_jobs(&mut self) {
        self.start_missing_solvers();
        while let Some(solver) = least_busy(&mut self.solvers)
            && let Some(worker) = &solver.worker
            && let Some(job) = self.waiting.pop_front()
        {
            solver.jobs.push_back(job.to_vec());
            worker.hand_over(&Array::of1(&job), &job);
        }
    }
}

/// `None` if no solver can take another job.
fn least_busy(solvers: &mut [Solver]) -> Option<&mut Solver> {
    solvers
        .iter_mut()
        .filter(|solver| solver.is_ready && solver.jobs.len() < JOBS_EACH)
        .min_by_key(|solver| solver.jobs.len())
}

fn received(index: usize, message: &Array) {
    let answer = message.iter().next();
    POOL.with_borrow_mut(|pool| {
        pool.solvers[index].is_ready = true;
        if answer.is_some() {
            pool.solvers[index].jobs.pop_front();
            pool.crashes_in_a_row = 0;
        }
        pool.hand_out_jobs();
    });
    if let Some(answer) = answer {
        bridge::pass_on_answer(answer.unchecked_ref());
    }
}

fn failed(index: usize, failure: Failure) {
    match failure {
        Failure::Crashed => crashed(index),
        Failure::NotLoaded(why) => POOL.with_borrow_mut(|pool| {
            pool.solvers[index] = Solver {
                load_failure: Some(why),
                ..Solver::default()
            }
        }),
    }
    stop_if_none_loads();
}

fn stop_if_none_loads() {
    let why = POOL.with_borrow(|pool| pool.why_none_loads().filter(|_| !pool.waiting.is_empty()));
    if let Some(why) = why {
        give_up(format!(
            "The solver could not be loaded ({why}), so the inversion was stopped. Check the connection, and press Resume."
        ));
    }
}

/// Ends every solver, so that none of them can fail and start the others again.
fn give_up(text: String) {
    POOL.with_borrow_mut(|pool| pool.solvers.clear());
    tell(Tone::Error, text);
    cancel();
}

fn crashed(index: usize) {
    let crashes = POOL.with_borrow_mut(|pool| {
        let lost = std::mem::take(&mut pool.solvers[index]);
        (pool.waiting).extend(lost.jobs.iter().map(|job| Uint8Array::from(job.as_slice())));
        pool.crashes_in_a_row += 1;
        pool.crashes_in_a_row
    });
    if crashes < MOST_CRASHES {
        tell(
            Tone::Warning,
            "A worker crashed or ran out of memory. It was replaced, and its stations are being inverted again.",
        );
        POOL.with_borrow_mut(Pool::hand_out_jobs);
    } else {
        give_up(
            "The workers keep crashing, so the inversion was stopped. The project is intact; the command line may manage it.".into(),
        );
    }
}

pub fn run(jobs: impl Iterator<Item = JsValue>) {
    POOL.with_borrow_mut(|pool| {
        pool.waiting
            .extend(jobs.map(JsValue::unchecked_into::<Uint8Array>));
        if !pool.waiting.is_empty() {
            pool.hand_out_jobs();
        }
    });
    stop_if_none_loads();
}

/// Starts the solvers, so that they are ready when the engine has read a file.
pub fn prepare() {
    POOL.with_borrow_mut(Pool::start_missing_solvers);
}

/// Drops all jobs, and ends the solvers that have one. Those that did not load get another try with the next job.
pub fn abandon() {
    POOL.with_borrow_mut(|pool| {
        pool.waiting.clear();
        pool.crashes_in_a_row = 0;
        for solver in &mut pool.solvers {
            if !solver.jobs.is_empty() || solver.load_failure.is_some() {
                *solver = Solver::default();
            }
        }
    });
}

/// Stops the inversion at once, without waiting for the engine, which may be busy.
pub fn cancel() {
    abandon();
    STATE.screen.update(|screen| screen.progress = None);
    bridge::act(Action::Cancel);
}
