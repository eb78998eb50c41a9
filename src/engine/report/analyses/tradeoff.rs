//! A frontier, and the price of moving along it.

use super::Exhibit;
use crate::engine::analysis::tradeoff::{Point, Target, neighbour};
use crate::engine::language::listed;
use crate::engine::report::draw::{Axis, Chart, Ink, Mark, Panel, Series};
use crate::engine::report::numbers::{energy, energy_scale};
use crate::engine::report::{Column, Table, percent};
use crate::engine::scenario::Sector;

/// What moving from a point to its neighbour gains and costs, in a sentence.
pub fn price(points: &[Point], index: usize) -> Option<String> {
    let (from, to) = (&points[index], &points[neighbour(points, index)?]);
    let changes = Sector::ALL.iter().filter_map(|sector| {
        let change = to.summary.sectors_met[*sector as usize]? - from.summary.sectors_met[*sector as usize]?;
        let (users, share) = (sector.users().to_lowercase(), percent(change.abs()));
        (change.abs() >= 5e-4).then(|| match sector {
            Sector::Agriculture | Sector::Domestic => (change, tr!("{users} {share} of their water", users, share)),
            _ => (change, tr!("{users} {share} of its water", users, share)),
        })
    });
    let (gains, losses): (Vec<_>, Vec<_>) = changes.partition(|(change, _)| *change > 0.0);
    let clause = |(verb, changes): (&str, Vec<(f64, String)>)| {
        (!changes.is_empty())
            .then(|| tr!("{verb} {}", listed(&changes.into_iter().map(|(_, words)| words).collect::<Vec<_>>()), verb))
    };
    let clauses: Vec<String> = [(tr!("costs"), losses), (tr!("gives"), gains)].into_iter().filter_map(clause).collect();
    let effect = if clauses.is_empty() {
        tr!("hardly changes any sector's total, only when it is short").into()
    } else {
        clauses.join(", and ")
    };
    let gain = to.energy_mwh - from.energy_mwh;
    let step = if gain.abs() <= 1e-6 * from.energy_mwh.abs() {
        tr!("The next point").into()
    } else if gain > 0.0 {
        tr!("{} more", energy(gain))
    } else {
        tr!("{} less", energy(-gain))
    };
    Some(tr!("{step} {effect}.", step, effect))
}

/// A frontier's points, by rising energy, with one of them picked.
pub fn tradeoff(points: &[Point], picked: Option<usize>, has_priorities: bool) -> Exhibit {
    let Some(last) = points.last() else { return Exhibit::default() };
    let scale = energy_scale(last.energy_mwh);
    let name = |(index, point): (usize, &Point)| match point.target {
        Target::Energy => tr!("{}: most energy", index + 1),
        Target::Supply => tr!("{}: best supply", index + 1),
        Target::Ecology => tr!("{}: best ecology", index + 1),
        Target::Between { .. } => (index + 1).to_string(),
    };
    let energies: Vec<f64> = points.iter().map(|point| scale.of(point.energy_mwh)).collect();
    let met = |pick: fn(&Point) -> Option<f64>| points.iter().map(|point| Some(100.0 * pick(point)?)).collect();
    let shares: [(&str, Sector, Option<Vec<f64>>); 2] = [
        (tr!("Supply met"), Sector::Agriculture, met(|point| point.summary.supply_met)),
        (tr!("Ecology met"), Sector::Ecology, met(|point| point.summary.ecology_met)),
    ];
    let shares: Vec<_> =
        shares.into_iter().filter_map(|(name, sector, values)| Some((name, sector, values?))).collect();
    let mut columns = vec![
        Column::text(tr!("Point"), points.iter().enumerate().map(name)),
        Column::numbers(tr!("Energy"), scale.symbol, energies.clone()),
    ];
    columns.push(Column::shares(tr!("Supply met"), points.iter().map(|point| point.summary.supply_met)));
    columns.extend(Sector::ALL.map(|sector| {
        Column::shares(
            tr!("{} met", sector.users()),
            points.iter().map(|point| point.summary.sectors_met[sector as usize]),
        )
    }));
    let note = tr!(
        "Each share is of the volume asked for. The search counts homes, and deep shortages, for more, so the shares need not fall evenly."
    );
    let panel = |(name, sector, values): (&str, Sector, Vec<f64>)| {
        Panel::new(name, "%", vec![Series::new(name, Ink::Sector(sector), Mark::Dots(picked), values)])
    };
    let axis = Axis::Number(tr!("Net energy ({})", scale.symbol), energies, scale.of(last.energy_mwh));
    let chart = Chart::new("frontier", tr!("The frontier"), axis, shares.into_iter().map(panel).collect());
    let story = match points.len() {
        1 if has_priorities => {
            Some(tr!("The priorities leave nothing to trade. Remove one to see what it costs.").into())
        }
        1 => Some(tr!("The goals do not conflict here: one schedule is best for all of them.").into()),
        _ => picked.and_then(|index| Some(tr!("From point {}, {}", index + 1, price(points, index)?))),
    };
    let charts = Some(chart).filter(|chart| !chart.panels.is_empty()).into_iter().collect();
    Exhibit {
        story: story.into_iter().collect(),
        tables: vec![Table::new("frontier", tr!("Points on the frontier"), note, columns)],
        charts,
    }
}
