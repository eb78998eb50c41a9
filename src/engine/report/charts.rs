//! A schedule's charts.

use super::draw::{Axis, Chart, Ink, Mark, Panel, Series};
use super::numbers::energy_scale;
use super::{Report, zones};
use crate::engine::analysis::Service;
use crate::engine::analysis::job::Origin;
use crate::engine::model::{HM3_PER_HOUR, Model, Node, Outcome, Place, Priority, Target};
use crate::engine::scenario::{ObjectiveKind, Sector, SolverKind};
use crate::engine::solve::Findings;

/// The colours of a panel's goals, none of which is the water's or a limit's.
const GOAL_INKS: [Ink; 3] = [Ink::Nth(4), Ink::Nth(3), Ink::Text];

/// Most panels in a chart. The tables have the rest.
const MOST_PANELS: usize = 30;

impl Report<'_> {
    /// Every chart that has something in it.
    pub fn charts(&self) -> Vec<Chart> {
        let own =
            ["levels", "floods", "flows", "supply", "energy", "power"].iter().filter_map(|id| self.chart(id, None));
        own.chain(convergence(self.model, self.origin, self.findings, None, 0))
            .chain(zones::rule_charts(self.model, self.system))
            .collect()
    }

    /// One chart, if it has something in it. `pinned` is another result to draw beside this one.
    pub fn chart(&self, id: &str, pinned: Option<(&Model, &Outcome)>) -> Option<Chart> {
        let pinned = pinned.filter(|(model, _)| model.calendar == self.model.calendar);
        let (title, mut panels) = match id {
            "levels" => {
                let joint = self.model.rules.iter().filter(|rule| rule.reservoirs.len() > 1);
                let joint = joint
                    .map(|rule| zones::behind_storage(self.model, rule, &self.findings.outcome.storage, self.system));
                (
                    "Water levels",
                    self.model.reservoirs().map(|(n, node)| self.levels(n, node, pinned)).chain(joint).collect(),
                )
            }
            "floods" => ("Flood flows", self.floods()),
            "flows" => (
                "Flows with goals or limits on change",
                (0..self.model.links.len()).filter_map(|l| self.watched_flow(l)).collect(),
            ),
            "power" => ("Power goals", self.model.priorities.iter().filter_map(|goal| self.goal_power(goal)).collect()),
            "supply" => {
                ("Supply by sector", Sector::ALL.iter().filter_map(|sector| self.supply(*sector, pinned)).collect())
            }
            "energy" => ("Energy", self.plant_energy(pinned).into_iter().collect()),
            _ => return None,
        };
        Vec::truncate(&mut panels, MOST_PANELS);
        (!panels.is_empty()).then(|| Chart::new(id, title, Axis::Time(self.model.calendar), panels))
    }

    fn flows(&self, volumes: &[f64]) -> Vec<f64> {
        self.system.flows(&self.model.calendar, volumes)
    }

    fn flow_symbol(&self) -> &'static str {
        self.system.flow_in(&self.model.calendar, 0).symbol
    }

    /// The level, or the storage where there is no curve.
    fn levels(&self, n: usize, node: &Node, pinned: Option<(&Model, &Outcome)>) -> Panel {
        let has_curve = !node.curve.is_constant();
        let scale = if has_curve { self.system.level() } else { self.system.volume() };
        let height = |storage: &f64| scale.of(if has_curve { node.curve.level(*storage) } else { *storage });
        let series =
            |name: &str, ink, mark, storage: &[f64]| Series::new(name, ink, mark, storage.iter().map(height).collect());
        // Limits hold at each period's end.
        let limit = |name, ink, limits: &[f64]| series(name, ink, Mark::Dashed, &[&limits[..1], limits].concat());
        let held = &self.findings.outcome.storage[n];
        let rule = self.model.rules.iter().find(|rule| rule.reservoirs == [n]);
        let mut all = rule.map_or(Vec::new(), |rule| zones::bands(self.model, rule, self.model.periods(), self.system));
        all.push(limit("Least", Ink::Muted, &node.min));
        // A ceiling set far out of reach would flatten the line.
        all.extend(
            (node.capacity() <= 100.0 * held.iter().copied().fold(0.0, f64::max))
                .then(|| limit("Most", Ink::Muted, &node.max)),
        );
        all.extend(node.flood_pool.iter().map(|pool| limit("Flood pool", Ink::Warning, pool)));
        all.extend((node.dead > 0.0).then(|| limit("Dead storage", Ink::Energy, &vec![node.dead; node.min.len()])));
        let goals = self.targets_on(Place::Storage(n, 0));
        all.extend(
            goals
                .map(|(goal, ink, targets)| series(&goal.name, ink, Mark::Dashed, &[&targets[..1], &targets].concat())),
        );
        let theirs = pinned.and_then(|(model, outcome)| {
            Some(&outcome.storage[model.nodes.iter().position(|other| other.id == node.id)?])
        });
        all.extend(theirs.map(|storage| series("Pinned", Ink::Text, Mark::Dashed, storage)));
        all.push(series(if has_curve { "Level" } else { "Storage" }, Ink::Water, Mark::Line, held));
        Panel::new(&node.name, scale.symbol, all)
    }

    /// Each priority that has targets for the quantity that `first` is in the first period, with its colour and them.
    fn targets_on(&self, first: Place) -> impl Iterator<Item = (&Priority, Ink, Vec<f64>)> {
        let is_on = move |goal: &Priority| goal.targets.first().is_some_and(|target| target.place == first);
        let goals = self
            .model
            .priorities
            .iter()
            .zip(GOAL_INKS.iter().cycle())
            .filter(move |(goal, _)| is_on(goal) && !goal.is_extreme());
        goals.map(|(goal, ink)| (goal, *ink, goal.targets.iter().map(|target| target.value).collect()))
    }

    /// A link's flow as a rate, if a goal or a restriction bears on it.
    fn watched_flow(&self, l: usize) -> Option<Panel> {
        let (model, outcome, rate) = (self.model, &self.findings.outcome, self.system.rate());
        let rates = |volumes: &[f64]| {
            volumes.iter().zip(&model.hours).map(|(hm3, hours)| rate.of(hm3 / hours / HM3_PER_HOUR)).collect()
        };
        let has_goal = model
            .priorities
            .iter()
            .any(|goal| goal.targets.first().is_some_and(|target| target.place == Place::Flow(l, 0)));
        let mut series: Vec<Series> = self
            .targets_on(Place::Flow(l, 0))
            .map(|(goal, ink, targets)| Series::new(&goal.name, ink, Mark::Dashed, rates(&targets)))
            .collect();
        series.push(Series::new("Flow", Ink::Water, Mark::Line, rates(&outcome.schedule.flow[l])));
        (has_goal || model.links[l].ramp.is_some()).then(|| Panel::new(&model.links[l].name, rate.symbol, series))
    }

    /// The summed MW of a priority's plants, against its target.
    fn goal_power(&self, goal: &Priority) -> Option<Panel> {
        goal.machines.first()?;
        let megawatts = |mwh: &dyn Fn(&Target) -> f64| {
            goal.targets.iter().zip(&self.model.hours).map(|(target, hours)| mwh(target) / hours).collect()
        };
        let made = megawatts(&|target| target.place.read(self.model, &self.findings.outcome));
        let mut series = vec![Series::new("Net output", Ink::Energy, Mark::Stacked, made)];
        series.extend(
            (!goal.is_extreme())
                .then(|| Series::new("Target", Ink::Text, Mark::Dashed, megawatts(&|target| target.value))),
        );
        Some(Panel::new(&goal.name, "MW", series))
    }

    fn floods(&self) -> Vec<Panel> {
        let model = self.model;
        let inflow: Vec<f64> =
            (0..model.periods()).map(|t| model.nodes.iter().map(|node| node.inflow[t]).sum()).collect();
        let panel = |(link, release): (&crate::engine::model::Link, &Vec<f64>)| {
            let series = vec![
                Series::new("All natural inflow", Ink::Muted, Mark::Band(vec![0.0; inflow.len()]), self.flows(&inflow)),
                Series::new("Safe flow", Ink::Warning, Mark::Dashed, self.flows(link.safe_flow.as_ref()?)),
                Series::new("Release", Ink::Water, Mark::Line, self.flows(release)),
            ];
            Some(Panel::new(&link.name, self.flow_symbol(), series))
        };
        model.links.iter().zip(&self.findings.outcome.schedule.flow).filter_map(panel).collect()
    }

    fn supply(&self, sector: Sector, pinned: Option<(&Model, &Outcome)>) -> Option<Panel> {
        let service =
            |(model, outcome): (&Model, &Outcome)| Service::new(model, outcome, |d| model.demands[d].sector == sector);
        let ours = service((self.model, &self.findings.outcome));
        ours.rate()?;
        let mut series = vec![
            Series::new(sector.users(), Ink::Sector(sector), Mark::Stacked, self.flows(&ours.delivered)),
            Series::new("Demand", Ink::Muted, Mark::Dashed, self.flows(&ours.asked)),
        ];
        series.extend(
            pinned.map(|pinned| Series::new("Pinned", Ink::Text, Mark::Dashed, self.flows(&service(pinned).delivered))),
        );
        Some(Panel::new(sector.users(), self.flow_symbol(), series))
    }

    fn plant_energy(&self, pinned: Option<(&Model, &Outcome)>) -> Option<Panel> {
        let made = &self.findings.outcome.energy;
        let scale = energy_scale(made.iter().flatten().fold(0.0, |most: f64, mwh| most.max(mwh.abs())));
        let machines = self.model.links.iter().zip(made).filter(|(link, _)| link.machine.is_some());
        let mut series: Vec<Series> = machines
            .enumerate()
            .map(|(index, (link, mwh))| Series::new(&link.name, Ink::Nth(index), Mark::Stacked, scale.all(mwh)))
            .collect();
        series.first()?;
        let net = |outcome: &Outcome| {
            (0..self.model.periods()).map(|t| scale.of(outcome.energy.iter().map(|mwh| mwh[t]).sum())).collect()
        };
        series.extend(pinned.map(|(_, outcome)| Series::new("Pinned, net", Ink::Text, Mark::Dashed, net(outcome))));
        Some(Panel::new("Made, and spent on pumping", scale.symbol, series))
    }
}

/// The title of a panel of objective values.
pub(super) fn objective_title(model: &Model) -> &'static str {
    if model.goals.kind == ObjectiveKind::Benefit { "Benefit (more is better)" } else { "Objective (less is better)" }
}

/// Level lines for the best value known and the proven bound.
pub(super) fn goal_lines(value: Option<f64>, bound: Option<f64>, length: usize) -> impl Iterator<Item = Series> {
    let lines = [("Best known", Ink::Solver(SolverKind::Convex), value), ("Proven bound", Ink::Water, bound)];
    lines
        .into_iter()
        .filter_map(move |(name, ink, level)| Some(Series::new(name, ink, Mark::Dashed, vec![level?; length])))
}

/// How a search went. A swarm is drawn over its whole `budget`, toward the convex solver's `reference` if there is one.
pub fn convergence(
    model: &Model,
    origin: &Origin,
    findings: &Findings,
    reference: Option<&Findings>,
    budget: u64,
) -> Option<Chart> {
    let history = Some(&findings.convergence).filter(|history| !history.is_empty())?;
    let mut places: Vec<f64> = history.iter().map(|milestone| milestone.at as f64).collect();
    let mut values: Vec<f64> = history.iter().map(|milestone| milestone.value.unwrap_or(f64::NAN)).collect();
    let (name, series) = match SolverKind::SWARMS.into_iter().find(|solver| solver.name() == origin.solver) {
        Some(solver) => {
            places.insert(0, 0.0);
            values.insert(0, f64::NAN);
            places.extend((budget > origin.evaluations).then_some(budget as f64));
            values.resize(places.len(), f64::NAN);
            let best = reference.and_then(|reference| reference.outcome.rank.value(&model.goals));
            let lines = goal_lines(best, reference.unwrap_or(findings).bound, places.len());
            (
                "Evaluations",
                [Series::new(solver.title(), Ink::Solver(solver), Mark::Line, values)]
                    .into_iter()
                    .chain(lines)
                    .collect(),
            )
        }
        None => {
            // The last state is held for one step more, so that a search of one step still shows as a line.
            let mut bounds: Vec<f64> = history.iter().map(|milestone| milestone.bound.unwrap_or(f64::NAN)).collect();
            places.push(places[places.len() - 1] + 1.0);
            values.push(values[values.len() - 1]);
            bounds.push(bounds[bounds.len() - 1]);
            let best = Series::new("Best schedule", Ink::Solver(SolverKind::Convex), Mark::Line, values);
            ("Improvements", vec![best, Series::new("Proven bound", Ink::Water, Mark::Dashed, bounds)])
        }
    };
    let panels = vec![Panel::new(objective_title(model), "", series)];
    Some(Chart {
        digits: 6,
        ..Chart::new("convergence", "Convergence", Axis::Number(name.into(), places, 0.0), panels)
    })
}
