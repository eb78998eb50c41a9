//! A forecast ensemble, fitted to a scenario's horizon.

use crate::engine::import::Members;
use crate::engine::model::Model;
use crate::engine::scenario::{Problems, Quantity, Series, SeriesTable, Values, parse_date};
use serde::{Deserialize, Serialize};

/// Each member's name, and the model with its inflows.
pub type Ensemble = Vec<(String, Model)>;

/// One node's members.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Forecast {
    /// The node's id.
    pub node: String,
    /// As they were read.
    #[serde(flatten)]
    pub members: Members,
}

impl Forecast {
    /// The row that is the horizon's first period.
    fn first_row(&self, model: &Model) -> Result<usize, String> {
        let (calendar, Some(dates)) = (model.calendar, &self.members.dates) else { return Ok(0) };
        let places = dates
            .iter()
            .map(|date| Ok(calendar.position(parse_date(date)?).floor() as i64))
            .collect::<Result<Vec<_>, String>>()?;
        if let Some(row) = (1..places.len()).find(|row| places[*row] != places[row - 1] + 1) {
            let (date, noun) = (dates[row].trim_end_matches("T00:00"), calendar.step.noun());
            return Err(tr!(
                "needs one row for each {noun}, in order, but {date} is not the {noun} after the row before it.",
                noun,
                date
            ));
        }
        places
            .iter()
            .position(|place| *place == 0)
            .ok_or_else(|| tr!("has no row for {}, when the horizon starts.", calendar.phrase(0)))
    }

    /// The node's place, and each member's hm3 in each period. Numbers with no unit are in that of the node's own inflow.
    pub fn volumes(&self, model: &Model) -> Result<(usize, Vec<Vec<f64>>), Problems> {
        let n = model.node_named("members", &self.node)?;
        let fault = |message: String| {
            Problems::one("members", tr!("the forecast for {} {message}", model.nodes[n].name, message))
        };
        let (first, values, periods) = (self.first_row(model).map_err(fault)?, &self.members.values, model.periods());
        let length = values.first().ok_or_else(|| fault(tr!("has no members.").into()))?.len();
        if let Some(other) = values.iter().position(|member| member.len() != length) {
            return Err(fault(tr!(
                "has members of unequal length: the first has {length} values, and number {} has {}.",
                other + 1,
                values[other].len(),
                length
            )));
        }
        if length < first + periods {
            let covered = length.saturating_sub(first);
            return Err(fault(tr!(
                "covers {covered} periods, but the horizon has {periods}. Look at fewer periods (--periods), or give more rows.",
                covered,
                periods
            )));
        }
        let own_unit = if let Some(Series::Table(table)) = &model.scenario.nodes[n].inflow { table.unit } else { None };
        let volumes = |member: &Vec<f64>| {
            let values = Some(Values::PerPeriod(member[first..first + periods].to_vec()));
            let series =
                Series::Table(SeriesTable { values, unit: self.members.unit.or(own_unit), ..SeriesTable::default() });
            series.resolve(Quantity::Flow, &model.calendar, &model.scenario.units.unwrap_or_default())
        };
        Ok((
            n,
            values
                .iter()
                .map(volumes)
                .collect::<Result<_, _>>()
                .map_err(|message| fault(tr!("cannot be read: {message}", message)))?,
        ))
    }
}

/// The members, and what the user should be warned of. Members go together by their place in each forecast.
pub fn members(model: &Model, forecasts: &[Forecast]) -> Result<(Ensemble, Vec<String>), Problems> {
    let volumes = forecasts.iter().map(|forecast| forecast.volumes(model)).collect::<Result<Vec<_>, _>>()?;
    let (name, (first, count)) = (|n: usize| &model.nodes[n].name, (volumes[0].0, volumes[0].1.len()));
    for (index, (n, own)) in volumes.iter().enumerate() {
        if volumes[..index].iter().any(|(other, _)| other == n) {
            return Err(Problems::one("members", tr!("{} has two forecasts.", name(*n))));
        }
        if own.len() != count {
            let message = tr!(
                "{} has {count} members, but {} has {}. Each needs the same number.",
                name(first),
                name(*n),
                own.len(),
                count
            );
            return Err(Problems::one("members", message));
        }
    }
    let mut warnings = Vec::new();
    for (n, node) in model.nodes.iter().enumerate().filter(|(_, node)| node.inflow.iter().any(|inflow| *inflow != 0.0))
    {
        match volumes.iter().find(|(own, _)| *own == n) {
            Some((_, own)) => {
                let totals: Vec<f64> = own.iter().map(|member| member.iter().sum()).collect();
                warnings.extend(super::record::size_warning(tr!("forecast"), node, &totals, 3.0));
            }
            None if model.unknown_inflow.is_some() => {
                warnings.push(tr!("{} has no forecast, so every member has its usual inflow.", node.name))
            }
            None => {}
        }
    }
    warnings.extend((count < 10).then(|| tr!("With only {count} members, the chances are rough.", count)));
    let member = |index: usize| {
        let mut own = model.clone();
        volumes.iter().for_each(|(n, members)| own.nodes[*n].inflow.clone_from(&members[index]));
        (forecasts[0].members.names.get(index).cloned().unwrap_or_else(|| tr!("Member {}", index + 1)), own)
    };
    Ok(((0..count).map(member).collect(), warnings))
}
