//! A learnt policy to take away: its map of water values, and its tables of releases.

use crate::engine::model::Model;
use crate::engine::operate::stochastic::{FILLS, Guide};
use crate::engine::report::draw::{Axis, Chart, Ink, Mark, Panel, Series};
use crate::engine::report::{Column, System, Table, percent};
use crate::engine::scenario::{Calendar, ObjectiveKind, Step};

/// What an hm3 in each reservoir is worth through the year, by how full it is.
pub(super) fn water_values(model: &Model, guide: &Guide, system: System) -> Option<Chart> {
    let (volume, stages) = (system.volume(), guide.periods.len());
    let most = guide.reservoirs.iter().flat_map(|part| part.water_value.concat()).fold(f64::MIN_POSITIVE, f64::max);
    let (unit, shown): (String, &dyn Fn(f64) -> f64) = match model.goals.kind {
        // Each priority is worth about ten times the next.
        _ if !model.priorities.is_empty() => {
            (tr!("powers of ten below the highest").into(), &|value| libm::log10((value / most).max(1e-8)))
        }
        ObjectiveKind::Benefit => (tr!("benefit for each {}", volume.symbol), &|value| volume.back(value)),
        _ => (tr!("% of the highest").into(), &|value| 100.0 * value / most),
    };
    let panel = |part: &crate::engine::operate::stochastic::ReservoirGuide| {
        let line = |(column, fill): (usize, &f64)| {
            let shown = |values: &[f64; 5]| shown(values[column]);
            Series::new(
                tr!("{} full", percent(*fill)),
                Ink::Nth(column),
                Mark::Line,
                part.water_value.iter().map(shown).collect(),
            )
        };
        Panel::new(
            model.name_of(crate::engine::model::Part::Node, &part.node),
            &unit,
            FILLS.iter().enumerate().map(line).collect(),
        )
    };
    let start = model.calendar.date(*guide.periods.first()?);
    let axis = match guide.periods.get(1).map_or(1, |second| second - guide.periods[0]) {
        1 => Axis::Season(Calendar { start, periods: stages, ..model.calendar }),
        _ if stages == 12 && guide.periods[11] - guide.periods[0] >= model.calendar.step.per_year() * 5 / 6 => {
            Axis::Season(Calendar { start: Step::Month.floor(start), step: Step::Month, periods: stages })
        }
        _ => Axis::Number(tr!("Period").into(), guide.periods.iter().map(|t| *t as f64 + 1.0).collect(), 1.0),
    };
    let panels: Vec<Panel> = guide.reservoirs.iter().map(panel).collect();
    (!panels.is_empty()).then(|| Chart::new("water-values", tr!("The worth of stored water"), axis, panels))
}

/// For each reservoir, what to let out by season, inflow and storage. `source` says what the policy learnt from.
pub(super) fn release_tables(model: &Model, guide: &Guide, source: &str, system: System) -> Vec<Table> {
    let (volume, rows) =
        (system.volume(), || (0..guide.periods.len()).flat_map(|stage| (0..3).map(move |wetness| (stage, wetness))));
    let form = if model.calendar.step == Step::Month {
        tr!("%B")
    } else if model.calendar.step > Step::Hour {
        tr!("From %-d %B")
    } else {
        tr!("From %-d %B %H:%M")
    };
    let table = |(index, part): (usize, &crate::engine::operate::stochastic::ReservoirGuide)| {
        let mut columns = vec![
            Column::text(
                tr!("When"),
                rows().map(|(stage, _)| model.calendar.date(guide.periods[stage]).format(form).to_string()),
            ),
            Column::text(tr!("If it is"), rows().map(|(_, wetness)| [tr!("dry"), tr!("median"), tr!("wet")][wetness])),
            Column::numbers(
                tr!("Inflow to the river"),
                volume.symbol,
                rows().map(|(stage, wetness)| volume.of(guide.inflow[stage][wetness])),
            ),
        ];
        columns.extend(FILLS.iter().enumerate().map(|(column, fill)| {
            let releases = rows().map(|(stage, wetness)| volume.of(part.release[stage][wetness][column]));
            Column::numbers(tr!("{} full", percent(*fill)), volume.symbol, releases).above(volume.of(model.tolerance))
        }));
        let title = tr!("What to let out of {}", model.name_of(crate::engine::model::Part::Node, &part.node));
        let note = tr!(
            "By all ways together, with every reservoir equally full. Dry and wet are one year in ten. Learnt from {source}.",
            source
        );
        Table::new(&format!("release-table-{}", index + 1), &title, note, columns)
    };
    guide.reservoirs.iter().enumerate().map(table).collect()
}
