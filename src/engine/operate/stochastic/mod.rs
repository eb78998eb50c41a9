//! A policy that has learnt the worth of stored water by season, storage and wetness, and releases to balance today against it.
//!
//! The method is the stochastic dual dynamic programming of Pereira and Pinto (1991).

mod guide;
mod inflows;
mod learning;

pub use guide::{FILLS, Guide, ReservoirGuide};
pub use inflows::Samples;

use super::River;
use super::allocation::{Cuts, Future, Prices};
use crate::engine::model::{History, Model};
use crate::engine::scenario::{Calendar, Problems};
use crate::engine::solve::task::Work;
use inflows::Class;
use learning::{Effort, Learner};
use std::ops::Range;

/// The stages in a year.
const YEAR: usize = 12;

/// A horizon of more stages than this is learnt as one year that repeats.
const MOST_STAGES: usize = 36;

/// One or more periods, learnt as one.
#[derive(Debug, Clone)]
struct Stage {
    classes: Vec<Class>,
    /// For each class, the chance of each class of the next stage; and the cost of all that follows the stage.
    transitions: Vec<Vec<f64>>,
    futures: Vec<Cuts>,
}

/// What follows the horizon.
#[derive(Clone, Copy, PartialEq)]
pub enum Sequel {
    /// Nothing: the water left has a fixed worth, and any final limits hold.
    Nothing,
    /// More years like its last.
    MoreYears,
}

/// What a policy learns from.
pub struct Lesson<'a> {
    /// The river. Its own inflows count only where `samples` gives them.
    pub model: &'a Model,
    /// What each node's inflow over some of the horizon's periods may be. It may be asked for periods just past the last.
    pub samples: &'a dyn Fn(Range<usize>) -> Samples,
    /// For each node, the worth of an hm3 left: at the end, or as a first guess.
    pub water_left: &'a [f64],
    /// What follows.
    pub sequel: Sequel,
}

impl Lesson<'_> {
    /// Fails where a season has no inflow to learn from.
    pub fn check(&self) -> Result<(), Problems> {
        let is_unknown = |group: &Range<usize>| (self.samples)(group.clone()).iter().all(Option::is_none);
        groups(self.model).into_iter().take(MOST_STAGES).find(is_unknown).map_or(Ok(()), |group| {
            let when = self.model.calendar.date(group.start).format("%B");
            Err(Problems::one("record", tr!("the years to learn from have no inflow for {when}.", when)))
        })
    }
}

/// The inflows that a record has for some periods of a model, year by year. Other nodes keep the model's own.
pub fn samples_from(history: &History, model: &Model, periods: Range<usize>) -> Samples {
    // Periods past the horizon are those of a year before.
    let own = |t: usize| {
        if t < model.periods() { t } else { t.saturating_sub(model.calendar.step.per_year()).min(model.periods() - 1) }
    };
    let usual: Vec<f64> = model.nodes.iter().map(|node| periods.clone().map(|t| node.inflow[own(t)]).sum()).collect();
    let sample = |year: i32| {
        let (recorded, mut inflow) = (history.matching(&model.calendar, year, periods.clone())?, usual.clone());
        for gauge in &history.gauges {
            let each = recorded.clone().zip(periods.clone());
            inflow[gauge.node] = each.map(|(period, t)| history.volume(gauge, period, model.hours[own(t)])).sum();
        }
        Some(inflow)
    };
    history.starts(&model.calendar).map(sample).collect()
}

/// The horizon's periods in groups: twelfths of a year, or for less than a year as many as can be learnt.
fn groups(model: &Model) -> Vec<Range<usize>> {
    let periods = model.periods();
    let per_stage = if model.spans_a_year() {
        365.25 * 24.0 / model.calendar.step.mean_hours() / YEAR as f64
    } else {
        periods.div_ceil(MOST_STAGES) as f64
    };
    let edge = |stage: usize| ((stage as f64 * per_stage).round() as usize).min(periods);
    let count = ((periods as f64 / per_stage).round() as usize).max(1);
    (0..count).map(|stage| edge(stage)..if stage + 1 == count { periods } else { edge(stage + 1) }).collect()
}

/// A learnt policy.
pub struct Stochastic {
    /// One period for each stage that was learnt, with no travel times or limits on a flow's change.
    staged: Model,
    stages: Vec<Stage>,
    /// For each period of the horizon, its stage; and the first period of each stage.
    stage_of: Vec<usize>,
    firsts: Vec<usize>,
    curvature: Vec<f64>,
    /// For each node, the mean hm3 an hour that reach it.
    usual_flow: Vec<f64>,
    prices: Prices,
}

impl Stochastic {
    /// The same lesson, which must pass its check, always gives the same policy. `progress` hears the share done.
    pub async fn learn(lesson: &Lesson<'_>, work: &Work, progress: &dyn Fn(f64)) -> Self {
        let (model, all) = (lesson.model, groups(lesson.model));
        let is_long = all.len() > MOST_STAGES;
        let first = if is_long { all.len() / YEAR / 2 * YEAR } else { 0 };
        let groups = &all[first..if is_long { first + YEAR } else { all.len() }];
        let is_endless = is_long || (lesson.sequel == Sequel::MoreYears && model.spans_a_year());
        let year = groups.len().saturating_sub(YEAR)..groups.len();
        let mut stages = chain(lesson, groups, is_endless.then_some(year.start));
        let staged = staged(model, groups, &stages, is_endless);
        let curvature = curvature(&staged);
        let last = stages.len() - 1;
        stages[last].futures = vec![fixed_worth(&staged, lesson.water_left, &curvature); stages[last].classes.len()];

        let prices = Prices::of_objective(&staged);
        let mut learner = Learner::new(&staged, prices.clone(), &curvature, work, progress);
        if is_endless {
            learner.learn_cycle(&mut stages, year.clone()).await;
        }
        learner.learn_up_to(&mut stages, if is_endless { year.start } else { last }).await;
        let stage_of = all
            .iter()
            .enumerate()
            .flat_map(|(stage, group)| group.clone().map(move |_| stage % groups.len()))
            .collect();
        let (firsts, usual_flow) = (groups.iter().map(|group| group.start).collect(), usual_flow(&staged, &stages));
        Self { stages, stage_of, firsts, curvature, usual_flow, prices, staged }
    }

    /// A river for this policy to run: the lesson's, with any inflows.
    pub fn river<'a>(&self, model: &'a Model) -> River<'a> {
        let own = Prices::of_objective(model);
        River::with_prices(
            model,
            Prices { goals: self.prices.goals.clone(), limit: self.prices.limit.max(own.limit), ..own }
                .with_firm_limits()
                .with_steady_releases(&self.usual_flow),
        )
    }

    /// Settles a period. Wetness is judged by the inflow of the last stage's length, this period's included.
    pub async fn operate(&self, model: &Model, river: &mut River<'_>, period: usize, work: &Work) {
        let index = self.stage_of[river.last_planned(period)];
        let (stage, now) = (&self.stages[index], self.stage_of[period]);
        let length = ((self.staged.hours[now] / model.hours[period]).round() as usize).max(1);
        let lately = (period + 1).saturating_sub(length)..period + 1;
        let inflow: f64 = model.nodes.iter().flat_map(|node| &node.inflow[lately.clone()]).sum();
        let inflow = if length == 1 {
            inflow
        } else {
            inflow * self.staged.hours[now] / model.hours[lately].iter().sum::<f64>()
        };
        // A stage further on is taken to be as wet for its season.
        let classes = &self.stages[now].classes;
        let own = classes.partition_point(|class| class.ceiling < inflow);
        let class = stage.classes.partition_point(|class| class.up_to < classes[own].up_to - 1e-9);
        let size = river.operate(period, &[], Some(Future { cuts: &stage.futures[class], curvature: &self.curvature }));
        work.spend(10 * size).await;
    }
}

/// Each stage's classes and transitions. The last leads to stage `again`, if there is one.
fn chain(lesson: &Lesson, groups: &[Range<usize>], again: Option<usize>) -> Vec<Stage> {
    let samples: Vec<Samples> = groups.iter().map(|group| (lesson.samples)(group.clone())).collect();
    let count = Effort::for_model(lesson.model).classes;
    let classes: Vec<Vec<Class>> = samples.iter().map(|samples| inflows::classes(samples, count)).collect();
    let mut correlation = 0.0;
    let stage = |index: usize| {
        let (next, found) = match again {
            _ if index + 1 < groups.len() => (index + 1, inflows::correlation(&samples[index], &samples[index + 1])),
            Some(again) => {
                let beyond = groups[index].end..groups[index].end + groups[again].len();
                (again, inflows::correlation(&samples[index], &(lesson.samples)(beyond)))
            }
            None => (index, None),
        };
        correlation = found.unwrap_or(correlation);
        let transitions = inflows::transitions(&classes[index], &classes[next], correlation);
        Stage { classes: classes[index].clone(), transitions, futures: Vec::new() }
    };
    (0..groups.len()).map(stage).collect()
}

/// The model with a period for each stage, and each stage's wettest inflow in place of its own.
fn staged(model: &Model, groups: &[Range<usize>], stages: &[Stage], is_endless: bool) -> Model {
    let calendar = Calendar { start: model.calendar.date(groups[0].start), periods: groups.len(), ..model.calendar };
    let mut staged = model.regrouped(groups, calendar);
    staged.links.iter_mut().for_each(|link| (link.transit, link.ramp) = (None, None));
    for (n, (node, whole)) in staged.nodes.iter_mut().zip(&model.nodes).enumerate() {
        node.inflow = stages.iter().map(|stage| stage.classes[stage.classes.len() - 1].inflow[n]).collect();
        if !is_endless {
            (node.final_min, node.final_max) = (whole.final_min, whole.final_max);
        }
    }
    staged
}

/// For each node, the mean hm3 an hour that enter it and all the nodes above it.
fn usual_flow(model: &Model, stages: &[Stage]) -> Vec<f64> {
    let (hours, mut own) = (model.hours.iter().sum::<f64>(), vec![0.0; model.nodes.len()]);
    for stage in stages {
        let mut drier = 0.0;
        for class in &stage.classes {
            let chance = class.up_to - std::mem::replace(&mut drier, class.up_to);
            own.iter_mut().zip(&class.inflow).for_each(|(mean, inflow)| *mean += chance * inflow.max(0.0) / hours);
        }
    }
    let mut reaches: Vec<Vec<bool>> =
        (0..own.len()).map(|n| (0..own.len()).map(|other| other == n).collect()).collect();
    for link in model.order.iter().flat_map(|n| &model.nodes[*n].links_out).map(|l| &model.links[*l]) {
        if let Some(to) = link.to.filter(|_| !link.is_pump()) {
            reaches[to] = reaches[to].iter().zip(&reaches[link.from]).map(|(own, above)| *own || *above).collect();
        }
    }
    reaches
        .iter()
        .map(|above| own.iter().zip(above).filter(|(_, reaches)| **reaches).map(|(flow, _)| flow).sum())
        .collect()
}

/// For each node, how much more an hm3 makes in its best plant for each further hm3 that it holds, in money.
fn curvature(model: &Model) -> Vec<f64> {
    let energy = crate::engine::solve::convex::cost_function::CostFunction::of(model).energy;
    let price = (-energy.iter().sum::<f64>() / energy.len() as f64).max(0.0);
    let of_node = |n: usize| {
        let (node, (low, high)) = (&model.nodes[n], learning::range(model, n, 0));
        let plants =
            node.links_out.iter().filter_map(|l| model.links[*l].machine.as_ref()).filter(|machine| !machine.is_pump);
        let rise = crate::engine::model::share(node.curve.level(high) - node.curve.level(low), high - low);
        price * rise * plants.map(|plant| plant.rate).fold(0.0, f64::max)
    };
    (0..model.nodes.len()).map(of_node).collect()
}

/// The cuts of a future in which each hm3 has a fixed worth. They are tangents, which make up for the parabolas.
fn fixed_worth(model: &Model, worth: &[f64], curvature: &[f64]) -> Cuts {
    const TANGENTS: usize = 16;
    let mut planes = Vec::new();
    for tangent in 0..=TANGENTS {
        let first = planes.len();
        planes.push(0.0);
        for (n, _) in model.reservoirs() {
            let (low, high) = learning::range(model, n, 0);
            let storage = low + (high - low) * tangent as f64 / TANGENTS as f64;
            planes[first] -= 0.5 * curvature[n] * storage * storage;
            planes.push(curvature[n] * storage - worth[n]);
        }
    }
    Cuts { width: model.reservoirs().count(), planes }
}
