//! A frontier, and the price of moving along it.

use super::Exhibit;
use crate::engine::analysis::tradeoff::{Point, Target, neighbour};
use crate::engine::report::draw::{Axis, Chart, Ink, Mark, Panel, Series};
use crate::engine::report::numbers::{energy, energy_scale};
use crate::engine::report::words::listed;
use crate::engine::report::{Column, Table, percent};
use crate::engine::scenario::Sector;

/// What moving from a point to its neighbour gains and costs, in a sentence.
pub fn price(points: &[Point], index: usize) -> Option<String> {
    let (from, to) = (&points[index], &points[neighbour(points, index)?]);
    let changes = Sector::ALL.iter().filter_map(|sector| {
        let change = to.summary.sectors_met[*sector as usize]? - from.summary.sectors_met[*sector as usize]?;
        let own = if matches!(sector, Sector::Agriculture | Sector::Domestic) { "their" } else { "its" };
        (change.abs() >= 5e-4)
            .then(|| (change, format!("{} {} of {own} water", sector.users().to_lowercase(), percent(change.abs()))))
    });
    let (gains, losses): (Vec<_>, Vec<_>) = changes.partition(|(change, _)| *change > 0.0);
    let clause = |(verb, changes): (&str, Vec<(f64, String)>)| {
        (!changes.is_empty())
            .then(|| format!("{verb} {}", listed(&changes.into_iter().map(|(_, words)| words).collect::<Vec<_>>())))
    };
    let clauses: Vec<String> = [("costs", losses), ("gives", gains)].into_iter().filter_map(clause).collect();
    let effect = if clauses.is_empty() {
        "hardly changes any sector's total, only when it is short".into()
    } else {
        clauses.join(", and ")
    };
    let gain = to.energy_mwh - from.energy_mwh;
    let step = if gain.abs() <= 1e-6 * from.energy_mwh.abs() {
        "The next point".into()
    } else {
        format!("{} {}", energy(gain.abs()), if gain > 0.0 { "more" } else { "less" })
    };
    Some(format!("{step} {effect}."))
}

/// A frontier's points, by rising energy, with one of them picked.
pub fn tradeoff(points: &[Point], picked: Option<usize>, has_priorities: bool) -> Exhibit {
    let Some(last) = points.last() else { return Exhibit::default() };
    let scale = energy_scale(last.energy_mwh);
    let name = |(index, point): (usize, &Point)| match point.target {
        Target::Energy => format!("{}: most energy", index + 1),
        Target::Supply => format!("{}: best supply", index + 1),
        Target::Ecology => format!("{}: best ecology", index + 1),
        Target::Between { .. } => (index + 1).to_string(),
    };
    let energies: Vec<f64> = points.iter().map(|point| scale.of(point.energy_mwh)).collect();
    let shortages = [
        last.summary.supply_met.map(|_| {
            (
                "Supply shortage",
                Sector::Agriculture,
                points.iter().map(|point| 100.0 * point.supply_shortage).collect::<Vec<_>>(),
            )
        }),
        last.summary.ecology_met.map(|_| {
            (
                "Ecological shortage",
                Sector::Ecology,
                points.iter().map(|point| 100.0 * point.ecology_shortage).collect(),
            )
        }),
    ];
    let mut columns = vec![
        Column::text("Point", points.iter().enumerate().map(name)),
        Column::numbers("Energy", scale.symbol, energies.clone()),
    ];
    columns.extend(shortages.iter().flatten().map(|(name, _, values)| Column::numbers(*name, "%", values.clone())));
    columns.extend(Sector::ALL.map(|sector| {
        Column::shares(
            format!("{} met", sector.users()),
            points.iter().map(|point| point.summary.sectors_met[sector as usize]),
        )
    }));
    let note = "A shortage is the weighted mean of the balanced objective, in which deep shortfalls count extra.";
    let panel = |(name, sector, values): (&str, Sector, Vec<f64>)| {
        Panel::new(name, "%", vec![Series::new(name, Ink::Sector(sector), Mark::Dots(picked), values)])
    };
    let axis = Axis::Number(format!("Net energy ({})", scale.symbol), energies, scale.of(last.energy_mwh));
    let chart = Chart::new("frontier", "The frontier", axis, shortages.into_iter().flatten().map(panel).collect());
    let story = match points.len() {
        1 if has_priorities => Some("The priorities leave nothing to trade. Remove one to see what it costs.".into()),
        1 => Some("The goals do not conflict here: one schedule is best for all of them.".into()),
        _ => picked.and_then(|index| Some(format!("From point {}, {}", index + 1, price(points, index)?))),
    };
    let charts = Some(chart).filter(|chart| !chart.panels.is_empty()).into_iter().collect();
    Exhibit {
        story: story.into_iter().collect(),
        tables: vec![Table::new("frontier", "Points on the frontier", note, columns)],
        charts,
    }
}
