//! Runs jobs on all cores, with progress on a terminal.

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use std::sync::Arc;
use std::time::Instant;
use tailrace::engine::analysis::job::{Job, Output, Runner};
use tailrace::engine::model::Model;
use tailrace::engine::scenario::Problems;

/// Steps of the progress bar for each job.
const TICKS: u64 = 1_000;

/// The outputs, in the order of the jobs. A study's runs are timed.
pub fn run_all(model: &Arc<Model>, jobs: Vec<Job>) -> Result<Vec<Output>, Problems> {
    // The bar draws on standard error, and only if that is a terminal.
    let bar = ProgressBar::new(TICKS * jobs.len() as u64);
    bar.set_style(
        ProgressStyle::with_template("{wide_bar} {percent:>3}% {elapsed}")
            .unwrap_or_else(|_| ProgressStyle::default_bar()),
    );
    let run = |job: Job| {
        let (started, mut runner, mut shown) = (Instant::now(), Runner::new(model.clone(), job)?, 0);
        loop {
            let output = runner.step();
            let ticks =
                if output.is_some() { TICKS } else { (runner.progress().done * TICKS as f64) as u64 }.max(shown);
            bar.inc(ticks - std::mem::replace(&mut shown, ticks));
            if let Some(mut output) = output {
                output.set_seconds(Some(started.elapsed().as_secs_f64()));
                return Ok(output);
            }
        }
    };
    let outputs = jobs.into_par_iter().with_max_len(1).map(run).collect();
    bar.finish_and_clear();
    outputs
}
