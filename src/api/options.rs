//! What a call is asked, by name; and the running of its jobs.

use crate::engine::analysis::job::{Job, Output, Runner};
use crate::engine::model::Model;
use crate::engine::report::{Family, System};
use crate::engine::scenario::share::LOCAL_PAGE;
use crate::engine::scenario::{Problems, Settings};
use rayon::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

/// Each job's progress is counted in this many steps.
const TICKS: u64 = 1_000;

/// A call's options. Each function lists those that it takes, and refuses any other by name.
///
/// Every function also takes `units` for its text and files (`metric`, `us`, `maf`, `1e4m3` or `1e8m3`), and `base`, the
/// address of the page that a report links to.
#[derive(Clone, Default)]
pub struct Options {
    values: Map<String, Value>,
    observer: Option<Arc<dyn Fn(f64) + Send + Sync>>,
}

impl Options {
    /// Every option at its default.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets an option to anything that can be written as JSON. `None` leaves it at its default.
    ///
    /// # Panics
    /// If the value cannot be written as JSON.
    pub fn with(mut self, name: &str, value: impl Serialize) -> Self {
        match serde_json::to_value(value).expect("an option is plain data") {
            Value::Null => self.values.shift_remove(name),
            value => self.values.insert(name.into(), value),
        };
        self
    }

    /// Tells `observer` the share of the work that is done, from any thread.
    pub fn on_progress(self, observer: impl Fn(f64) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }
}

/// One call's options, which it takes out one by one.
pub(super) struct Call {
    rest: Options,
    pub system: System,
    pub base: String,
}

fn read<T: DeserializeOwned>(name: &str, value: Value) -> Result<T, Problems> {
    serde_path_to_error::deserialize(value).map_err(|error| {
        let place = Some(error.path().to_string()).filter(|_| name.is_empty() && error.path().iter().len() > 0);
        Problems::one(place.unwrap_or(name.into()), format!("{}.", error.inner()))
    })
}

impl Call {
    pub fn new(options: &Options) -> Result<Self, Problems> {
        let mut call = Self { rest: options.clone(), system: System::default(), base: String::new() };
        call.system = call.take::<Family>("units")?.unwrap_or_default().into();
        call.base = call.take("base")?.unwrap_or(LOCAL_PAGE.into());
        Ok(call)
    }

    pub fn take<T: DeserializeOwned>(&mut self, name: &str) -> Result<Option<T>, Problems> {
        self.rest.values.shift_remove(name).map(|value| read(name, value)).transpose()
    }

    /// All that are left, as the fields of one request.
    pub fn rest<T: DeserializeOwned>(&mut self) -> Result<T, Problems> {
        read("", std::mem::take(&mut self.rest.values).into())
    }

    /// All that are left, as solver settings on top of a link's.
    pub fn settings(&mut self, linked: &Settings) -> Result<Settings, Problems> {
        let mut all: Map<String, Value> = read("", serde_json::json!(linked))?;
        all.extend(std::mem::take(&mut self.rest.values));
        let settings: Settings = read("", all.into())?;
        settings.validate().map(|()| settings)
    }

    /// Refuses any that are left.
    pub fn close(&self) -> Result<(), Problems> {
        self.rest.values.keys().next().map_or(Ok(()), |name| Err(Problems::one(name, "is not an option of this call.")))
    }

    /// Runs jobs on all cores. Returns their outputs in the order of the jobs; a study's runs are timed.
    pub fn run(&self, model: &Arc<Model>, jobs: Vec<Job>) -> Result<Vec<Output>, Problems> {
        let (done, all) = (AtomicU64::new(0), (TICKS * jobs.len() as u64) as f64);
        let run = |job: Job| {
            let (started, mut runner, mut counted) = (Instant::now(), Runner::new(model.clone(), job)?, 0);
            loop {
                let output = runner.step();
                let ticks = if output.is_some() { TICKS } else { (runner.progress().done * TICKS as f64) as u64 };
                if let Some(observer) = self.rest.observer.as_ref().filter(|_| ticks > counted) {
                    let more = ticks - std::mem::replace(&mut counted, ticks);
                    observer((done.fetch_add(more, Ordering::Relaxed) + more) as f64 / all);
                }
                if let Some(mut output) = output {
                    output.set_seconds(Some(started.elapsed().as_secs_f64()));
                    return Ok(output);
                }
            }
        };
        jobs.into_par_iter().with_max_len(1).map(run).collect()
    }
}
