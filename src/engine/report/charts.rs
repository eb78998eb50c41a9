//! A schedule's charts.

use super::draw::{Axis, Chart, Ink, Mark, Panel, Series};
use super::numbers::energy_scale;
use super::operation::DUST;
use super::tree::RiverTree;
use super::why::Topic;
use super::{Report, convergence, zones};
use crate::engine::analysis::{Service, spills};
use crate::engine::model::{HM3_PER_HOUR, Model, Outcome, Place, Priority, Target};
use crate::engine::scenario::Sector;

/// The colours of a panel's goals, none of which is the water's or a limit's.
const GOAL_INKS: [Ink; 3] = [Ink::Nth(4), Ink::Nth(3), Ink::Text];

/// Most panels in a chart. The tables have the rest.
const MOST_PANELS: usize = 30;

/// Most plants that the chart of energy tells apart.
const MOST_PLANTS: usize = 14;

type ByPeriod<'a> = &'a dyn Fn(usize) -> f64;

/// What is drawn beside a schedule, and how much of the river.
#[derive(Clone, Copy, Default)]
pub struct Framing<'a> {
    /// Another result.
    pub pinned: Option<(&'a Model, &'a Outcome)>,
    /// For some nodes, the storage that was observed as each period starts and ends. NaN is a gap.
    pub observed: &'a [(usize, Vec<f64>)],
    /// The only node whose level and releases are drawn.
    pub focus: Option<usize>,
}

/// Some values with those that are rounding, beside the largest of them, put to 0.
fn without_dust(values: impl Iterator<Item = f64>, largest: f64) -> Vec<f64> {
    values.map(|value| if value.abs() > DUST * largest { value } else { 0.0 }).collect()
}

impl Report<'_> {
    /// Every chart that has something in it.
    pub fn charts(&self) -> Vec<Chart> {
        let ids = ["levels", "releases", "floods", "flows", "supply", "by-demand", "energy", "power"];
        ids.iter()
            .filter_map(|id| self.chart(id, Framing::default()))
            .chain(convergence(self.model, self.origin, self.findings, None, 0))
            .chain(zones::rule_charts(self.model, self.system))
            .collect()
    }

    /// One chart, if it has something in it.
    pub fn chart(&self, id: &str, framing: Framing) -> Option<Chart> {
        let (model, order) = (self.model, RiverTree::new(self.model).reading_order());
        let pinned = framing.pinned.filter(|(other, _)| other.calendar == model.calendar);
        let is_shown = |n: &usize| framing.focus.is_none_or(|focus| focus == *n);
        let reservoirs = || order.iter().copied().filter(|n| model.nodes[*n].is_reservoir && is_shown(n));
        let links = || order.iter().flat_map(|n| model.nodes[*n].links_out.iter().copied());
        let about = |topic: Topic, panel: Option<Panel>| Some((Some(topic), panel?));
        let (title, panels): (_, Vec<(Option<Topic>, Panel)>) = match id {
            "levels" => {
                let own = reservoirs()
                    .take(MOST_PANELS)
                    .map(|n| (Some(Topic::Node(n)), self.levels(n, Framing { pinned, ..framing })));
                let joint = model.rules.iter().filter(|rule| rule.reservoirs.len() > 1);
                let joint = joint.map(|rule| {
                    (None, zones::behind_storage(model, rule, &self.findings.outcome.storage, self.system))
                });
                (tr!("Water levels"), own.chain(joint).collect())
            }
            "releases" => {
                let (main, spills) = (model.main_reservoirs(), spills(model, &self.findings.outcome));
                let shown = reservoirs().filter(|n| framing.focus.is_some() || main.contains(n)).take(MOST_PANELS);
                (tr!("Releases"), shown.map(|n| (Some(Topic::Release(n)), self.releases(n, &spills))).collect())
            }
            "floods" => (tr!("Flood flows"), links().filter_map(|l| about(Topic::Link(l), self.flood(l))).collect()),
            "flows" => (
                tr!("Flows with goals or limits on change"),
                links().filter_map(|l| about(Topic::Link(l), self.watched_flow(l))).collect(),
            ),
            "power" => (
                tr!("Power goals"),
                model.priorities.iter().filter_map(|goal| Some((None, self.goal_power(goal)?))).collect(),
            ),
            "supply" => {
                let panel = |sector: Sector| {
                    let is_counted = |model: &Model, d: usize| model.demands[d].sector == sector;
                    about(Topic::Sector(sector), self.supply(sector.users(), sector, &is_counted, pinned))
                };
                (tr!("Supply by sector"), Sector::ALL.into_iter().filter_map(panel).collect())
            }
            "by-demand" => {
                let panel = |d: usize| {
                    let demand = &model.demands[d];
                    let is_counted = |model: &Model, other: usize| model.demands[other].id == demand.id;
                    about(Topic::Demand(d), self.supply(&demand.label(), demand.sector, &is_counted, pinned))
                };
                let demands = order.iter().flat_map(|n| model.nodes[*n].demands.iter().copied());
                (tr!("Supply by demand"), demands.filter_map(panel).take(MOST_PANELS).collect())
            }
            "energy" => (
                tr!("Energy"),
                self.plant_energy(links().collect(), pinned).map(|panel| (None, panel)).into_iter().collect(),
            ),
            _ => return None,
        };
        let (topics, panels): (Vec<_>, Vec<_>) = panels.into_iter().take(MOST_PANELS).unzip();
        (!panels.is_empty()).then(|| Chart {
            topics,
            digits: if id == "levels" { 6 } else { 4 },
            ..Chart::new(id, title, Axis::Time(model.calendar), panels)
        })
    }

    fn flows(&self, volumes: &[f64]) -> Vec<f64> {
        self.system.flows(&self.model.calendar, volumes)
    }

    fn flow_symbol(&self) -> &'static str {
        self.system.flow_in(&self.model.calendar, 0).symbol
    }

    /// The level, or the storage where there is no curve.
    fn levels(&self, n: usize, Framing { pinned, observed, .. }: Framing) -> Panel {
        let node = &self.model.nodes[n];
        let has_curve = !node.curve.is_constant();
        let scale = if has_curve { self.system.level() } else { self.system.volume() };
        let height = |storage: &f64| {
            scale.of(if has_curve && !storage.is_nan() { node.curve.level(*storage) } else { *storage })
        };
        let series =
            |name: &str, ink, mark, storage: &[f64]| Series::new(name, ink, mark, storage.iter().map(height).collect());
        // Limits hold at each period's end.
        let limit = |name, ink, limits: &[f64]| series(name, ink, Mark::Dashed, &[&limits[..1], limits].concat());
        let held = &self.findings.outcome.storage[n];
        let rule = self.model.rules.iter().find(|rule| rule.reservoirs == [n]);
        let mut all = rule.map_or(Vec::new(), |rule| zones::bands(self.model, rule, self.model.periods(), self.system));
        all.push(limit(tr!("Least"), Ink::Muted, &node.min));
        // A ceiling set far out of reach would flatten the line.
        all.extend(
            (node.capacity() <= 100.0 * held.iter().copied().fold(0.0, f64::max))
                .then(|| limit(tr!("Most"), Ink::Muted, &node.max)),
        );
        all.extend(node.flood_pool.iter().map(|pool| limit(tr!("Flood pool"), Ink::Warning, pool)));
        all.extend(
            (node.dead > 0.0).then(|| limit(tr!("Dead storage"), Ink::Energy, &vec![node.dead; node.min.len()])),
        );
        let goals = self.targets_on(Place::Storage(n, 0));
        all.extend(
            goals
                .map(|(goal, ink, targets)| series(&goal.name, ink, Mark::Dashed, &[&targets[..1], &targets].concat())),
        );
        let theirs = pinned.and_then(|(model, outcome)| {
            Some(&outcome.storage[model.nodes.iter().position(|other| other.id == node.id)?])
        });
        all.extend(theirs.map(|storage| series(tr!("Pinned"), Ink::Text, Mark::Dashed, storage)));
        let seen = observed.iter().filter(|(own, _)| *own == n);
        all.extend(seen.map(|(_, storage)| series(tr!("Observed"), Ink::Energy, Mark::Line, storage)));
        all.push(series(if has_curve { tr!("Level") } else { tr!("Storage") }, Ink::Water, Mark::Line, held));
        Panel::new(&node.name, scale.symbol, all)
    }

    /// What a reservoir lets out, by use, against what reaches it.
    fn releases(&self, n: usize, spills: &[Vec<f64>]) -> Panel {
        let (model, schedule) = (self.model, &self.findings.outcome.schedule);
        let (node, periods) = (&model.nodes[n], 0..model.periods());
        let entering: Vec<f64> = periods.clone().map(|t| self.entering(n, t)).collect();
        let leaving = periods.clone().map(|t| node.leaving(|l| schedule.flow[l][t], |d| schedule.delivered[d][t]));
        let largest = leaving.chain(entering.iter().copied()).fold(model.tolerance / DUST, f64::max);
        let by_links = |each: &dyn Fn(usize) -> f64| node.links_out.iter().map(|l| each(*l)).sum::<f64>();
        let by_plants = |t: usize| by_links(&|l| if model.links[l].is_turbine() { schedule.flow[l][t] } else { 0.0 });
        let spilled = |t: usize| by_links(&|l| spills[l][t]);
        let uses: [(&str, Ink, ByPeriod); 4] = [
            (tr!("To demands"), Ink::Nth(1), &|t| node.demands.iter().map(|d| schedule.delivered[*d][t]).sum()),
            (tr!("Through plants"), Ink::Energy, &by_plants),
            (tr!("Other outlets"), Ink::Water, &|t| by_links(&|l| schedule.flow[l][t]) - by_plants(t) - spilled(t)),
            (tr!("Spill"), Ink::Warning, &spilled),
        ];
        let stacked = uses.into_iter().filter_map(|(name, ink, each)| {
            let volumes = without_dust(periods.clone().map(each), largest);
            volumes
                .iter()
                .any(|volume| *volume != 0.0)
                .then(|| Series::new(name, ink, Mark::Stacked, self.flows(&volumes)))
        });
        let inflow = Series::new(
            tr!("Inflow"),
            Ink::Muted,
            Mark::Band(vec![0.0; model.periods()]),
            self.flows(&without_dust(entering.into_iter(), largest)),
        );
        Panel::new(&node.name, self.flow_symbol(), [inflow].into_iter().chain(stacked).collect())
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
        series.push(Series::new(tr!("Flow"), Ink::Water, Mark::Line, rates(&outcome.schedule.flow[l])));
        (has_goal || model.links[l].ramp.is_some()).then(|| Panel::new(&model.links[l].name, rate.symbol, series))
    }

    /// The summed MW of a priority's plants, against its target.
    fn goal_power(&self, goal: &Priority) -> Option<Panel> {
        goal.machines.first()?;
        let megawatts = |mwh: &dyn Fn(&Target) -> f64| {
            goal.targets.iter().zip(&self.model.hours).map(|(target, hours)| mwh(target) / hours).collect()
        };
        let made = megawatts(&|target| target.place.read(self.model, &self.findings.outcome));
        let mut series = vec![Series::new(tr!("Net output"), Ink::Energy, Mark::Stacked, made)];
        series.extend(
            (!goal.is_extreme())
                .then(|| Series::new(tr!("Target"), Ink::Text, Mark::Dashed, megawatts(&|target| target.value))),
        );
        Some(Panel::new(&goal.name, "MW", series))
    }

    fn flood(&self, l: usize) -> Option<Panel> {
        let (model, link) = (self.model, &self.model.links[l]);
        let safe = self.flows(link.safe_flow.as_ref()?);
        let inflow: Vec<f64> =
            (0..model.periods()).map(|t| model.nodes.iter().map(|node| node.inflow[t]).sum()).collect();
        let series = vec![
            Series::new(
                tr!("All natural inflow"),
                Ink::Muted,
                Mark::Band(vec![0.0; inflow.len()]),
                self.flows(&inflow),
            ),
            Series::new(tr!("Safe flow"), Ink::Warning, Mark::Dashed, safe),
            Series::new(tr!("Release"), Ink::Water, Mark::Line, self.flows(&self.findings.outcome.schedule.flow[l])),
        ];
        Some(Panel::new(&link.name, self.flow_symbol(), series))
    }

    /// What some demands of one sector get, with their shortage pale above it.
    fn supply(
        &self,
        title: &str,
        sector: Sector,
        is_counted: &dyn Fn(&Model, usize) -> bool,
        pinned: Option<(&Model, &Outcome)>,
    ) -> Option<Panel> {
        let service = |(model, outcome): (&Model, &Outcome)| Service::new(model, outcome, |d| is_counted(model, d));
        let ours = service((self.model, &self.findings.outcome));
        ours.rate()?;
        let delivered = self.flows(&ours.delivered);
        let mut series = vec![
            Series::new(sector.users(), Ink::Sector(sector), Mark::Stacked, delivered.clone()),
            Series::new(tr!("Demand"), Ink::Muted, Mark::Dashed, self.flows(&ours.asked)),
        ];
        if ours.asked.iter().zip(&ours.delivered).any(|(asked, got)| asked - got > DUST * asked) {
            series
                .insert(1, Series::new(tr!("Shortage"), Ink::Warning, Mark::Band(delivered), self.flows(&ours.asked)));
        }
        series.extend(
            pinned.map(|pinned| {
                Series::new(tr!("Pinned"), Ink::Text, Mark::Dashed, self.flows(&service(pinned).delivered))
            }),
        );
        Some(Panel::new(title, self.flow_symbol(), series))
    }

    fn plant_energy(&self, mut links: Vec<usize>, pinned: Option<(&Model, &Outcome)>) -> Option<Panel> {
        let made = &self.findings.outcome.energy;
        let largest = made.iter().flatten().fold(0.0, |most: f64, mwh| most.max(mwh.abs()));
        let scale = energy_scale(largest);
        let stacked = |name: &str, ink, links: &[usize]| {
            let sums = (0..self.model.periods()).map(|t| links.iter().map(|l| made[*l][t]).sum());
            Series::new(name, ink, Mark::Stacked, scale.all(&without_dust(sums, largest.max(1.0))))
        };
        links.retain(|l| self.model.links[*l].machine.is_some());
        let mut series: Vec<Series> = if links.len() > MOST_PLANTS {
            let (pumps, plants): (Vec<_>, Vec<_>) = links.iter().partition(|l| self.model.links[**l].is_pump());
            let pumping = (!pumps.is_empty()).then(|| stacked(tr!("All pumps"), Ink::Nth(1), &pumps));
            [stacked(tr!("All plants"), Ink::Energy, &plants)].into_iter().chain(pumping).collect()
        } else {
            links
                .iter()
                .enumerate()
                .map(|(place, l)| stacked(&self.model.links[*l].name, Ink::Nth(place), &[*l]))
                .collect()
        };
        series.first()?;
        let net = |outcome: &Outcome| {
            (0..self.model.periods()).map(|t| scale.of(outcome.energy.iter().map(|mwh| mwh[t]).sum())).collect()
        };
        series
            .extend(pinned.map(|(_, outcome)| Series::new(tr!("Pinned, net"), Ink::Text, Mark::Dashed, net(outcome))));
        Some(Panel::new(tr!("Made, and spent on pumping"), scale.symbol, series))
    }
}
