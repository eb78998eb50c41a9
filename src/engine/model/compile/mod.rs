//! Checks a scenario and compiles it to a [`Model`].

mod flows;
mod machines;
mod nodes;
mod priorities;
mod rules;

use super::fields::{Fields, NOT_NEGATIVE, plain};
use super::network::Network;
use super::{Demand, Goals, History, Link, Model, Node, loops, warnings};
use crate::engine::scenario::{
    Calendar, FORMAT, Objective, ObjectiveKind, Problem, Problems, Quantity, Scenario, Series, Step, Time, limits,
    parse_date, read,
};

/// A record of this many years is worth an outlook.
const RECORD_YEARS: f64 = 3.0;

impl Model {
    /// Reads, checks and compiles a scenario, reporting faults of form and of meaning together.
    pub fn from_json(text: &str) -> Result<(Scenario, Self), Problems> {
        let (scenario, faults) = Scenario::salvage(text)?;
        compile(&scenario, faults, f64::INFINITY).map(|model| (scenario, model))
    }

    /// Checks and compiles a scenario, reporting every fault at once.
    pub fn new(scenario: &Scenario) -> Result<Self, Problems> {
        compile(scenario, Vec::new(), f64::INFINITY)
    }

    /// The same, but a dated record of at least some years need not cover the horizon.
    pub fn for_operating(scenario: &Scenario, least_years: f64) -> Result<Self, Problems> {
        compile(scenario, Vec::new(), least_years)
    }

    /// The same from text. With no `least_years`, it takes as many as an outlook needs.
    pub fn read_for_operating(text: &str, least_years: Option<f64>) -> Result<Self, Problems> {
        let (scenario, faults) = Scenario::salvage(text)?;
        compile(&scenario, faults, least_years.unwrap_or(RECORD_YEARS))
    }

    /// Its warnings, after the one that its inflows are not known.
    pub fn all_warnings(&self) -> impl Iterator<Item = &Problem> {
        self.unknown_inflow.iter().chain(&self.warnings)
    }

    /// Fails where the inflows over the horizon are not known.
    pub fn check_inflows(&self) -> Result<(), Problems> {
        Problems::check(self.unknown_inflow.iter().cloned().collect())
    }
}

/// Where a node's dated record does not cover the horizon, and is long enough, gives it that record's means.
/// Returns the first of the faults that this lifts.
fn stand_in_for_inflows(
    fields: &mut Fields,
    scenario: &Scenario,
    nodes: &mut [Node],
    least_years: f64,
) -> Option<Problem> {
    let is_faulty = |node: &Node| node.inflow[0].is_nan();
    let history = nodes.iter().any(is_faulty).then(|| History::of(scenario, &fields.calendar))??;
    let mut first = None;
    for gauge in &history.gauges {
        let is_dated =
            matches!(&scenario.nodes[gauge.node].inflow, Some(Series::Table(table)) if table.start.is_some());
        let path = format!("nodes[{}].inflow", gauge.node);
        let Some(fault) = fields.problems.iter().position(|fault| is_dated && fault.path == path) else { continue };
        if history.years() >= RECORD_YEARS {
            fields.problems[fault].message += tr!(" To plan without knowing the inflows, use outlook.");
        }
        if history.years() >= least_years {
            first = first.or(Some(fields.problems.remove(fault)));
            nodes[gauge.node].inflow = history.normals(gauge, &fields.calendar);
        }
    }
    first
}

fn compile(scenario: &Scenario, mut faults: Vec<Problem>, least_years: f64) -> Result<Model, Problems> {
    read::check_format(scenario.format.into())?;
    limits::check_counts(scenario.nodes.len(), scenario.links.len(), scenario.demands.len(), scenario.time.periods)?;
    if scenario.format == 0 {
        faults.push(Problem::new("format", tr!("there is no format 0; write 1 or {FORMAT}.", FORMAT)));
    }
    if scenario.nodes.is_empty() {
        faults.push(Problem::new("nodes", tr!("there are no nodes. Add a reservoir.")));
    }
    let calendar = calendar(&scenario.time, &mut faults);
    if calendar.periods == 0 || scenario.nodes.is_empty() {
        return Err(Problems(faults));
    }
    let ids = scenario.nodes.iter().map(|node| node.id.as_str()).collect();
    let mut fields = Fields::new(calendar, scenario.units.unwrap_or_default(), ids, faults);
    let hours: Vec<f64> = (0..calendar.periods).map(|t| calendar.seconds(t) / 3_600.0).collect();

    let mut nodes: Vec<Node> =
        scenario.nodes.iter().enumerate().map(|(n, node)| nodes::compile(&mut fields, n, node)).collect();
    let unknown_inflow = stand_in_for_inflows(&mut fields, scenario, &mut nodes, least_years);
    let mut network = Network::new(nodes.len());
    let (links, demands) = flows::compile(&mut fields, scenario, &mut nodes, &mut network, &hours);
    let goals = goals(&mut fields, &scenario.objective, &nodes, &links, &demands, &hours);

    for link in links.iter().filter(|link| link.is_pump()) {
        // A pump that closes a loop is left out of the order.
        link.to.map(|to| network.join(link.from, to));
    }
    // A max far beyond all the water there is stands for "unlimited", and must not loosen every other limit.
    let water: f64 =
        nodes.iter().map(|node| node.initial + node.inflow.iter().map(|inflow| inflow.abs()).sum::<f64>()).sum();
    let largest = nodes.iter().map(Node::capacity).fold(0.0, f64::max).min(100.0 * water);
    let name =
        scenario.name.clone().filter(|name| !name.trim().is_empty()).unwrap_or_else(|| tr!("Untitled scenario").into());
    let tolerance = (1e-9 * largest).max(1e-6);
    let (order, format) = (network.order(), scenario.format);
    let mut model =
        Model { name, calendar, hours, nodes, links, demands, order, goals, tolerance, format, ..Model::default() };
    model.priorities =
        priorities::compile(&mut fields, scenario.objective.priorities.as_deref().unwrap_or_default(), &model);
    model.rules = rules::compile(&mut fields, scenario.rules.as_deref().unwrap_or_default(), &model);
    (model.scenario, model.unknown_inflow) = (scenario.clone().into(), unknown_inflow);
    Problems::check(fields.problems)?;
    Problems::check(loops::check(&model))?;
    model.warnings = [warnings::of_scenario(&model, &fields.units), fields.warnings].concat();
    Ok(model)
}

/// The horizon. A faulty start is noted and replaced, so that the other fields can still be checked.
fn calendar(time: &Time, faults: &mut Vec<Problem>) -> Calendar {
    let mut start = parse_date(&time.start).unwrap_or_else(|message| {
        faults.push(Problem::new("time.start", message));
        Default::default()
    });
    if time.step.seconds().is_none() && time.step.floor(start) != start {
        let rule = if time.step == Step::Month {
            tr!("months start on the 1st")
        } else {
            tr!("ten-day periods start on the 1st, 11th or 21st")
        };
        faults.push(Problem::new("time.start", tr!("{rule}, at midnight, but this is {}.", time.start, rule)));
        start = time.step.floor(start);
    }
    if time.periods == 0 {
        faults.push(Problem::new("time.periods", tr!("the horizon needs at least one period.")));
    }
    Calendar { start, step: time.step, periods: time.periods }
}

fn goals(
    fields: &mut Fields,
    objective: &Objective,
    nodes: &[Node],
    links: &[Link],
    demands: &[Demand],
    hours: &[f64],
) -> Goals {
    fields.enter_section("objective", None);
    let (weights, sectors) = (objective.weights.unwrap_or_default(), objective.sector_weights.unwrap_or_default());
    let named = [
        ("weights.supply", weights.supply),
        ("weights.ecology", weights.ecology),
        ("weights.energy", weights.energy),
        ("weights.flood", weights.flood),
        ("sector_weights.industry", sectors.industry),
        ("sector_weights.agriculture", sectors.agriculture),
        ("sector_weights.domestic", sectors.domestic),
    ];
    for (field, weight) in named {
        fields.number(field, weight, NOT_NEGATIVE);
    }
    let sum = sectors.industry + sectors.agriculture + sectors.domestic;
    if (sum - 1.0).abs() > 1e-6 {
        fields.fault("sector_weights", tr!("they sum to {}, but must sum to 1 (Eq. 5).", plain(sum)));
    }
    let turbines = || links.iter().filter(|link| link.is_turbine()).filter_map(|link| link.machine.as_ref());
    if objective.kind == ObjectiveKind::Product && turbines().next().is_none() {
        fields.fault("kind", tr!("\"product\" divides by energy, so it needs a turbine."));
    }
    let pools = nodes.iter().filter(|node| node.flood_pool.is_some()).count();
    let floods = pools > 0 || links.iter().any(|link| link.safe_flow.is_some());
    if objective.kind == ObjectiveKind::Benefit && floods && objective.flood_cost.is_none() {
        fields.fault(
            "flood_cost",
            tr!("under \"benefit\", a flood pool or a safe flow needs a cost for water above it."),
        );
    }
    let weight_sum =
        |side| demands.iter().filter(|demand| demand.side() == side).flat_map(|demand| &demand.weight).sum();
    Goals {
        kind: objective.kind,
        weights,
        hedging: fields.number("hedging", objective.hedging.unwrap_or(0.5), 0.0..=1.0),
        price: fields.signed("energy_price", objective.energy_price.as_ref(), Quantity::Plain, 0.0),
        flood_cost: fields.number("flood_cost", objective.flood_cost.unwrap_or(0.0), NOT_NEGATIVE)
            / fields.water_unit(),
        weight_sums: [weight_sum(0), weight_sum(1)],
        installed_mwh: turbines().map(|turbine| turbine.capacity).sum::<f64>() * hours.iter().sum::<f64>(),
        pool_periods: (pools * hours.len()) as f64,
    }
}
