//! How much a demand can be given, and how surely, under the standard policy.

use super::{policy, training};
use crate::engine::model::{Model, Place, Reliability};
use crate::engine::scenario::{Problems, id_hint};
use crate::engine::solve::task::Work;
use serde::{Deserialize, Serialize};

/// The curves' reliabilities, and their live storages as multiples of the scenario's.
pub const RELIABILITIES: [f64; 6] = [0.8, 0.9, 0.95, 0.98, 0.99, 1.0];
/// See [`RELIABILITIES`].
pub const STORAGES: [f64; 7] = [0.0, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0];

/// The yield asked for is found to this share, and those of the curves to the second.
const PRECISION: (f64, f64) = (1e-7, 2e-3);

/// A yield, as it is asked for.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Request {
    /// The demand's id.
    pub demand: String,
    /// The share of periods in which it must be met in full. Default 1.
    #[serde(default)]
    pub reliability: Option<f64>,
}

/// What a search for a yield finds.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Yield {
    /// The demand's id.
    pub demand: String,
    /// The largest multiple of its amount that is met often enough.
    pub factor: f64,
    /// The mean hm3 a period that this comes to.
    #[serde(rename = "yield")]
    pub volume: f64,
    /// The share of periods that was asked for, and the share that is met.
    pub asked: f64,
    /// See `asked`.
    pub reliability: f64,
    /// The first and last period that was run.
    pub span: (String, String),
    /// The period in which a little more would first fail.
    pub critical: Option<String>,
    /// hm3 of live storage in the scenario.
    pub storage: f64,
    /// For each of [`STORAGES`], the yield at each of [`RELIABILITIES`].
    pub curves: Vec<Vec<f64>>,
    /// The share of its volume that each demand gets: as things stand, and at this yield.
    pub others: Vec<(f64, f64)>,
    /// What the user should be warned of.
    pub warnings: Vec<String>,
}

/// A search that has been checked.
pub struct Prepared {
    model: Model,
    demand: usize,
    reliability: f64,
}

impl Request {
    /// Fails for an unknown demand, or one that asks for nothing.
    pub fn prepare(&self, given: &Model) -> Result<Prepared, Problems> {
        let parts = || given.demands.iter().map(|demand| (demand.id.as_str(), demand.name.as_str()));
        let unknown = || tr!("there is no demand with the id \"{}\".{}", self.demand, id_hint(&self.demand, parts()));
        let demand = parts().position(|(id, _)| id == self.demand).ok_or_else(|| Problems::one("demand", unknown()))?;
        let (model, reliability) = (training::with_known_inflows(given)?, self.reliability.unwrap_or(1.0));
        if !(reliability > 0.0 && reliability <= 1.0) {
            return Err(Problems::one(
                "reliability",
                tr!("is {reliability}, but must lie above 0 and up to 1 (0.95 is 95%).", reliability),
            ));
        }
        if model.demands[demand].amount.iter().all(|amount| *amount == 0.0) {
            return Err(Problems::one(
                "demand",
                tr!("{} asks for nothing, so it has no pattern to multiply.", model.demands[demand].name),
            ));
        }
        Ok(Prepared { model: model.shortened(model.periods()), demand, reliability })
    }
}

/// The model with each reservoir's live storage multiplied, and as full as before.
fn resized(model: &Model, multiple: f64) -> Model {
    let mut resized = model.clone();
    for node in resized.nodes.iter_mut().filter(|_| multiple != 1.0) {
        let floor = node.min.iter().copied().fold(f64::MAX, f64::min).max(node.dead);
        let volumes = node
            .min
            .iter_mut()
            .chain(&mut node.max)
            .chain(node.flood_pool.iter_mut().flatten())
            .chain([&mut node.initial]);
        volumes.filter(|volume| **volume > floor).for_each(|volume| *volume = floor + multiple * (*volume - floor));
    }
    resized
}

impl Prepared {
    /// Each demand's service, and this one's first short period, with its amount multiplied.
    async fn service(&self, model: &mut Model, factor: f64, work: &Work) -> (Vec<Reliability>, Option<usize>) {
        let (given, demand) = (&self.model.demands[self.demand], &mut model.demands[self.demand]);
        demand.amount = given.amount.iter().map(|amount| factor * amount).collect();
        demand.minimum = given.minimum.iter().map(|minimum| factor * minimum).collect();
        for target in model.priorities.iter_mut().flat_map(|goal| &mut goal.targets) {
            if let Place::Delivered(d, t) = target.place
                && d == self.demand
            {
                (target.value, target.size) = (demand.amount[t], demand.amount[t].max(f64::MIN_POSITIVE));
            }
        }
        let outcome = policy::standard(model, work, &|_| ()).await;
        let (amount, delivered) = (&model.demands[self.demand].amount, &outcome.schedule.delivered[self.demand]);
        (model.reliability(&outcome), (0..model.periods()).find(|t| delivered[*t] < amount[*t] * (1.0 - 1e-6)))
    }

    /// The largest factor that is met often enough, by bisection, and one just too large.
    async fn factor(&self, model: &mut Model, reliability: f64, precision: f64, work: &Work) -> (f64, f64) {
        let (mut low, mut high) = (0.0, f64::INFINITY);
        // A factor beyond 2^60 would ask for more than all the water there can be.
        for _ in 0..120 {
            let factor = if high.is_finite() { 0.5 * (low + high) } else { (2.0 * low).max(1.0) };
            let is_met = self.service(model, factor, work).await.0[self.demand].time >= reliability - 1e-12;
            (low, high) = if is_met { (factor, high) } else { (low, factor) };
            if high - low <= precision * low || high < 1e-9 || low > 1e18 {
                break;
            }
        }
        (low, high)
    }

    /// `progress` hears the share done.
    pub async fn run(self, work: &Work, progress: &dyn Fn(f64)) -> Yield {
        let (model, calendar, demand) =
            (&mut self.model.clone(), self.model.calendar, &self.model.demands[self.demand]);
        let mean = demand.amount.iter().sum::<f64>() / calendar.periods as f64;
        let (factor, too_much) = self.factor(model, self.reliability, PRECISION.0, work).await;
        let critical = self.service(model, too_much.min(1e18), work).await.1.filter(|_| self.reliability == 1.0);
        let (before, after) = (self.service(model, 1.0, work).await.0, self.service(model, factor, work).await.0);
        let mut curves = Vec::new();
        for multiple in STORAGES {
            let (model, mut curve) = (&mut resized(&self.model, multiple), Vec::new());
            for reliability in RELIABILITIES {
                let is_asked = (multiple, reliability) == (1.0, self.reliability);
                curve.push(
                    mean * if is_asked { factor } else { self.factor(model, reliability, PRECISION.1, work).await.0 },
                );
                progress(
                    (curves.len() * RELIABILITIES.len() + curve.len()) as f64
                        / (STORAGES.len() * RELIABILITIES.len()) as f64,
                );
            }
            curves.push(curve);
        }
        let is_short = calendar.periods < 10 * calendar.step.per_year();
        let warning = tr!(
            "The run is under ten years long, so this yield leans on the starting storage and may have met no real drought."
        );
        Yield {
            demand: demand.id.clone(),
            factor,
            volume: factor * mean,
            asked: self.reliability,
            reliability: after[self.demand].time,
            span: (calendar.label(0), calendar.label(calendar.periods - 1)),
            critical: critical.map(|t| calendar.phrase(t)),
            storage: self.model.nodes.iter().map(|node| node.live_storage()).sum(),
            curves,
            others: before.iter().zip(&after).map(|(before, after)| (before.volume, after.volume)).collect(),
            warnings: is_short.then(|| warning.into()).into_iter().collect(),
        }
    }
}
