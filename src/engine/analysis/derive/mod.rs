//! Derives operating rules from a record: a swarm moves the curves and each zone's orders, and each try is simulated.
//! This is parameterisation-simulation-optimisation (Koutsoyiannis and Economou 2003).

mod chart;

use super::hindcast::{Run, Trial};
use super::policy::Policy;
use super::training::{self, Train, in_words};
use crate::engine::model::{History, Model, Outcome, Rank, Rule, share};
use crate::engine::operate::River;
use crate::engine::scenario::{Problems, Settings, SolverKind};
use crate::engine::solve::swarm::{Fitness, Flight};
use crate::engine::solve::task::{Work, finish};
use chart::Chart;
use chrono::Datelike;
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

/// Most zones in a derived rule.
const MOST_ZONES: usize = 12;

/// Priorities whose scores differ by less than this are equal, so that the later ones count.
const SAME_SCORE: f64 = 1e-7;

/// The budget is spent in at most this many rounds, of ten generations or more.
/// After the first, each starts a new swarm in a box about the best so far.
const MOST_ROUNDS: u64 = 50;

/// How far that box reaches in each gene, in the second round and in the last.
const REACH: (f64, f64) = (0.3, 0.03);

/// Mild cuts made early and deep cuts made late lie in separate valleys. So with this many rounds or more, several lines
/// of search take turns, and from each of these shares of the rounds on only the best few go on (successive halving).
const ROUNDS_FOR_LINES: u64 = 20;
const LINES_KEPT: [(f64, usize); 2] = [(0.4, 2), (0.7, 1)];

/// A search for rules, as it is asked for.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Derivation {
    /// Zones in each rule; or else as many as the scenario's own have, or three.
    pub zones: Option<usize>,
    /// The years to learn from.
    pub train: Train,
    /// The swarm's. The convex solver is none, and gives PSO-CSA.
    pub settings: Settings,
}

/// Rules, and how they fare.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Derived {
    /// The scenario's `rules`, as JSON.
    pub rules: String,
    /// Whether they are the scenario's own, which nothing bettered.
    pub are_own: bool,
    /// The settings, with their seed, and the evaluations so far.
    pub settings: Settings,
    /// The years that they were derived from.
    pub years: String,
    /// The standard policy and the rules on those years; and then on the record's others, if it has any.
    pub scores: Vec<(bool, Run)>,
    /// What the user should be warned of.
    pub warnings: Vec<String>,
}

/// A part of the record, ready to be run.
struct Stretch {
    trial: Trial,
    months: Vec<usize>,
}

/// A search under way.
pub struct Search {
    model: Model,
    chart: Chart,
    settings: Settings,
    seen: Vec<Stretch>,
    unseen: Vec<Stretch>,
    years: String,
    warnings: Vec<String>,
    evaluations: u64,
    /// The best genes so far; none while that is the scenario's own rules.
    best: (Option<Vec<f64>>, Rank),
    /// The best that the line of search in hand has tried.
    best_searched: Option<(Vec<f64>, Rank)>,
    /// The range of each gene in the round under way.
    bounds: Vec<(f64, f64)>,
}

fn months_of(model: &Model) -> Vec<usize> {
    (0..model.periods()).map(|t| model.calendar.date(t).month0() as usize).collect()
}

fn stretches(model: &Model, history: &History) -> Vec<Stretch> {
    let water_value = Trial::new(model).water_value;
    let stretch = |part: Model| Stretch {
        months: months_of(&part),
        trial: Trial { water_value: water_value.clone(), ..Trial::new(&part) },
    };
    training::through_record(model, history).into_iter().map(stretch).collect()
}

impl Search {
    /// On the scenario's own record.
    pub fn new(model: &Model, request: &Derivation) -> Result<Self, Problems> {
        let (whole, model) = (training::own_history(model)?, training::at_least_a_year(model));
        let (history, warning) = request.train.select(&whole)?;
        let unseen = stretches(&model, &whole.keeping(|year| !request.train.holds(year)));
        Ok(Self { unseen, warnings: warning.into_iter().collect(), ..Self::on(&model, &history, request)? })
    }

    /// On all of a record.
    pub fn on(model: &Model, history: &History, request: &Derivation) -> Result<Self, Problems> {
        request.settings.validate()?;
        if let Some(zones) = request.zones.filter(|zones| !(2..=MOST_ZONES).contains(zones)) {
            return Err(Problems::one(
                "zones",
                tr!("is {zones}, but must lie from 2 to {MOST_ZONES}.", zones, MOST_ZONES),
            ));
        }
        let seen = stretches(model, history);
        let parts = || seen.iter().map(|stretch| &stretch.trial.model);
        let inflow: f64 = parts().flat_map(|part| &part.nodes).flat_map(|node| &node.inflow).sum();
        let chart = Chart::new(model, request.zones, share(inflow, parts().flat_map(|part| &part.hours).sum()));
        if chart.genes() == 0 {
            return Err(Problems::one(
                "rules",
                tr!("there is nothing for rules to decide. They need a reservoir, and a demand or a plant."),
            ));
        }
        if seen.is_empty() {
            return Err(Problems::one(
                "record",
                tr!("no year to learn from covers the scenario's season without a gap."),
            ));
        }
        let solver =
            Some(request.settings.solver).filter(|solver| *solver != SolverKind::Convex).unwrap_or(SolverKind::PsoCsa);
        let settings = Settings { solver, seed: Some(request.settings.seed_or_random()?), ..request.settings.clone() };
        let (model, years) = (model.clone(), in_words(history.span()));
        Ok(Self {
            model,
            bounds: vec![(0.0, 1.0); chart.genes()],
            best_searched: None,
            chart,
            settings,
            seen,
            unseen: Vec::new(),
            years,
            warnings: Vec::new(),
            evaluations: 0,
            best: (None, Rank::LAST),
        })
    }

    /// Runs a stretch by some genes, or with none by the scenario's own rules.
    fn simulate(&self, Stretch { trial, months }: &Stretch, genes: Option<&[f64]>) -> Outcome {
        let rules = genes.map(|genes| self.chart.compiled(genes, &trial.model, months));
        finish(River::new(&trial.model).run(rules.as_deref().unwrap_or(&trial.model.rules), &Work::default(), &|_| ()))
    }

    /// Missed limits first, then the priorities, then the score.
    fn rank(&self, genes: Option<&[f64]>) -> Rank {
        let mut rank = Rank { scores: vec![0.0; self.model.priorities.len()], ..Rank::default() };
        let periods: usize = self.seen.iter().map(|stretch| stretch.months.len()).sum();
        for stretch in &self.seen {
            let (outcome, weight) = (self.simulate(stretch, genes), stretch.months.len() as f64 / periods as f64);
            rank.violation += outcome.rank.violation;
            rank.cost += self.model.goals.sense() * stretch.trial.valued(&outcome);
            rank.scores.iter_mut().zip(&outcome.rank.scores).for_each(|(sum, score)| *sum += weight * score);
        }
        rank.violation = (rank.violation / (1e3 * self.model.tolerance)).round();
        rank.scores.iter_mut().for_each(|score| *score = (*score / SAME_SCORE).round());
        rank
    }

    /// Spends the budget. `progress` hears the share done, and `watch` sees the search after each better try.
    pub async fn run(mut self, work: &Work, progress: &dyn Fn(f64), watch: &dyn Fn(&Self)) -> Self {
        if self.chart.fits_own(&self.model) {
            self.best = (None, self.rank(None));
        }
        let settings = self.settings.clone();
        let rounds = (settings.evaluations / (10 * settings.population as u64)).clamp(1, MOST_ROUNDS);
        let (mut starts, mut lines) = (self.chart.starts(&self.model), VecDeque::new());
        if rounds >= ROUNDS_FOR_LINES {
            lines.extend(self.chart.level_rows().map(|genes| (genes, Rank::LAST)));
        }
        for round in 0..rounds {
            let along = round.saturating_sub(1) as f64 / rounds.saturating_sub(2).max(1) as f64;
            let kept = LINES_KEPT.iter().rfind(|(from, _)| along >= *from).map_or(usize::MAX, |(_, kept)| *kept);
            if lines.len() > kept {
                lines.make_contiguous().sort_by(|a, b| a.1.partial_cmp(&b.1).unwrap_or(std::cmp::Ordering::Equal));
                lines.truncate(kept);
            }
            self.best_searched = if round > 0 { lines.pop_front() } else { None };
            if let Some((centre, _)) = &self.best_searched {
                let reach = REACH.0 * libm::pow(REACH.1 / REACH.0, along);
                self.bounds = centre.iter().map(|gene| ((gene - reach).max(0.0), (gene + reach).min(1.0))).collect();
                starts = vec![
                    centre.iter().zip(&self.bounds).map(|(gene, (low, high))| (gene - low) / (high - low)).collect(),
                ];
            }
            let seed = settings.seed.unwrap_or(0) + (round << 53);
            let mut flight = Flight::new(&settings, seed, self.chart.genes(), std::mem::take(&mut starts));
            while self.evaluations < settings.evaluations * (round + 1) / rounds {
                let before = self.best.1.clone();
                flight.advance(&mut self);
                if self.best.1 != before {
                    watch(&self);
                }
                progress(self.evaluations as f64 / settings.evaluations as f64);
                work.spend(100_000).await;
            }
            lines.extend(self.best_searched.take());
        }
        self
    }

    /// The best rules so far, for the periods of a model of the same river.
    pub fn rules_for(&self, model: &Model) -> Vec<Rule> {
        self.best
            .0
            .as_ref()
            .map_or_else(|| model.rules.clone(), |genes| self.chart.compiled(genes, model, &months_of(model)))
    }

    /// A warning for each rule with zones that the river never enters on the years learnt from.
    fn untested_zones(&self) -> Vec<String> {
        let mut visited = std::collections::HashSet::new();
        for stretch in &self.seen {
            let storage = self.simulate(stretch, self.best.0.as_deref()).storage;
            for (index, rule) in self.rules_for(&stretch.trial.model).iter().enumerate() {
                visited.extend((0..stretch.months.len()).map(|t| (index, rule.zone_at(t, |n| storage[n][t]))));
            }
        }
        let rules = self.best.0.as_deref().map_or_else(
            || self.model.scenario.rules.clone().unwrap_or_default(),
            |genes| self.chart.written(genes, &self.model, &self.years),
        );
        let warning = |(index, rule): (usize, &crate::engine::scenario::Rule)| {
            let named = |zone: usize| rule.zones[zone].name.clone().unwrap_or(tr!("Zone {}", zone + 1));
            let zones: Vec<String> =
                (0..rule.zones.len()).filter(|zone| !visited.contains(&(index, *zone))).map(named).collect();
            let name = rule.name.as_deref().map(crate::engine::model::without_years).unwrap_or(tr!("the rule"));
            let (zones, years) = (zones.join(", "), &self.years);
            (!zones.is_empty()).then(|| {
                tr!(
                    "In {years} the storage of {name} never enters {zones}, so those orders are untested.",
                    years,
                    name,
                    zones
                )
            })
        };
        rules.iter().enumerate().filter_map(warning).collect()
    }

    /// The best rules so far, and how they fare.
    pub fn derived(&self) -> Derived {
        let genes = self.best.0.as_deref();
        let rules = genes.map_or_else(
            || self.model.scenario.rules.clone().unwrap_or_default(),
            |genes| self.chart.written(genes, &self.model, &self.years),
        );
        let stretches =
            self.seen.iter().map(|stretch| (true, stretch)).chain(self.unseen.iter().map(|stretch| (false, stretch)));
        let both = |(is_seen, stretch): (bool, &Stretch)| {
            let standard = finish(super::policy::standard(&stretch.trial.model, &Work::default(), &|_| ()));
            [(Policy::Standard, standard), (Policy::Rules, self.simulate(stretch, genes))]
                .map(|(policy, outcome)| (is_seen, stretch.trial.score(policy, None, &outcome)))
        };
        Derived {
            rules: serde_json::to_string(&rules).expect("rules are plain data"),
            are_own: genes.is_none(),
            settings: Settings { evaluations: self.evaluations, ..self.settings.clone() },
            years: self.years.clone(),
            scores: stretches.flat_map(both).collect(),
            warnings: self.warnings.iter().cloned().chain(self.untested_zones()).collect(),
        }
    }
}

impl Fitness for Search {
    fn evaluate(&mut self, genes: &[f64], ranks: &mut [Rank]) {
        for (row, rank) in genes.chunks(self.chart.genes()).zip(ranks) {
            if self.evaluations == self.settings.evaluations {
                *rank = Rank::LAST;
                continue;
            }
            let row: Vec<f64> =
                row.iter().zip(&self.bounds).map(|(gene, (low, high))| low + gene * (high - low)).collect();
            (*rank, self.evaluations) = (self.rank(Some(&row)), self.evaluations + 1);
            if *rank < self.best.1 {
                self.best = (Some(row.clone()), rank.clone());
            }
            if self.best_searched.as_ref().is_none_or(|(_, best)| *rank < *best) {
                self.best_searched = Some((row, rank.clone()));
            }
        }
    }
}
