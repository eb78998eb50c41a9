//! Checks and compiles reservoirs and junctions.

use crate::engine::model::fields::{ANY, Fields, NOT_NEGATIVE};
use crate::engine::model::{Curve, Node};
use crate::engine::scenario::{self, Quantity, Storage};

/// A volume written in two units may differ from itself by this share.
const ROUNDING: f64 = 1e-12;

pub(super) fn compile<'a>(fields: &mut Fields<'a>, index: usize, given: &'a scenario::Node) -> Node {
    let none = vec![0.0; fields.calendar.periods];
    let mut node = Node {
        id: given.id.clone(),
        name: fields.enter("nodes", index, &given.id, &given.name),
        is_reservoir: given.storage.is_some(),
        inflow: fields.signed("inflow", given.inflow.as_ref(), Quantity::Flow, 0.0),
        evaporation: fields.signed("evaporation", given.evaporation.as_ref(), Quantity::Depth, 0.0),
        seepage: fields.series("seepage", given.seepage.as_ref(), Quantity::Flow, 0.0),
        initial: 0.0,
        min: none.clone(),
        max: none,
        final_min: None,
        final_max: None,
        flood_pool: None,
        curve: Curve::constant(0.0, 0.0),
        has_level: given.curve.is_some() || given.level.is_some(),
        links_in: Vec::new(),
        links_out: Vec::new(),
        demands: Vec::new(),
        returns: Vec::new(),
    };
    if let Some(given) = &given.storage {
        storage(fields, given, &mut node);
    }
    let km2 = fields.units.area.unit().measure().factor();
    if let Some(rows) = &given.curve {
        if given.level.is_some() || given.area.is_some() {
            fields.fault("curve", "give either a curve or a constant level and area, not both.");
        }
        node.curve = curve(fields, rows, km2, &node).unwrap_or(node.curve);
    } else {
        let level = fields.level("level", given.level.unwrap_or(0.0), ANY);
        node.curve = Curve::constant(level, fields.number("area", given.area.unwrap_or(0.0), NOT_NEGATIVE) * km2);
        if given.area.is_none() && node.evaporation.iter().any(|depth| depth.abs() > 0.0) {
            fields.fault("evaporation", "needs a surface to work from: give this node a curve or an area.");
        }
    }
    node
}

fn storage(fields: &mut Fields, given: &Storage, node: &mut Node) {
    let unit = fields.water_unit();
    let mut volume = |field, number| fields.number(field, number, NOT_NEGATIVE) * unit;
    node.initial = volume("storage.initial", given.initial);
    node.final_min = given.final_min.map(|number| volume("storage.final_min", number));
    node.final_max = given.final_max.map(|number| volume("storage.final_max", number));
    node.min = fields.series("storage.min", given.min.as_ref(), Quantity::Storage, 0.0);
    node.max = fields.series("storage.max", Some(&given.max), Quantity::Storage, 0.0);
    node.flood_pool =
        given.flood_pool.as_ref().map(|pool| fields.series("storage.flood_pool", Some(pool), Quantity::Storage, 0.0));
    if node.max.iter().any(|max| max.is_nan() || *max < 0.0) {
        return;
    }
    fields.ordered("storage.min", &mut node.min, &node.max);

    // A short horizon may see only the low months of a seasonal limit; the start may still lie as high as any of it.
    let mut capacity = node.max.iter().copied().fold(0.0, f64::max);
    if let scenario::Series::Table(table) = &given.max {
        let factor = table.unit.map_or(unit, |unit| unit.measure().factor());
        let dated = if let Some(scenario::Values::PerPeriod(list)) = &table.values { list.as_slice() } else { &[] };
        capacity = table.monthly.iter().flatten().chain(dated).fold(capacity, |most, max| most.max(max * factor));
    }
    if node.initial > capacity * (1.0 + ROUNDING) {
        let message = format!("{} is above the capacity, {}.", fields.show(node.initial), fields.show(capacity));
        fields.fault("storage.initial", message);
    }
    if let (Some(low), Some(high)) = (node.final_min, node.final_max)
        && low > high
    {
        fields.fault("storage.final_min", format!("{} is above final_max, {}.", fields.show(low), fields.show(high)));
    }
}

fn curve(fields: &mut Fields, given: &[[f64; 3]], km2: f64, node: &Node) -> Option<Curve> {
    if !node.is_reservoir {
        fields.fault("curve", "a curve needs storage. Give this node storage, or a constant level and area.");
        return None;
    }
    if given.len() < 2 {
        fields.fault("curve", "needs at least two rows of level, volume and area.");
        return None;
    }
    let mut row = |(index, [level, volume, area]): (usize, &[f64; 3])| {
        let field = format!("curve[{index}]");
        let volume = fields.number(&field, *volume, NOT_NEGATIVE) * fields.water_unit();
        [fields.level(&field, *level, ANY), volume, fields.number(&field, *area, NOT_NEGATIVE) * km2]
    };
    let rows: Vec<[f64; 3]> = given.iter().enumerate().map(&mut row).collect();
    for (column, name) in ["level", "volume"].into_iter().enumerate() {
        // A rise too small to divide by counts as none.
        if let Some(i) = (1..rows.len()).find(|i| rows[*i][column] - rows[i - 1][column] < 1e-15) {
            let (this, before) = (given[i][column], given[i - 1][column]);
            let message = format!("the curve must rise, but the {name} in row {} is {this}, after {before}.", i + 1);
            fields.fault(&format!("curve[{i}]"), message);
            return None;
        }
    }
    let (bottom, top) = (rows[0][1], rows[rows.len() - 1][1]);
    let (least, most) =
        (node.min.iter().copied().fold(f64::MAX, f64::min), node.max.iter().copied().fold(0.0, f64::max));
    let span = format!("{} to {}", fields.show(bottom), fields.show(top));
    if bottom > least * (1.0 + ROUNDING) || top < most * (1.0 - ROUNDING) {
        let limits = format!("{} to {}", fields.show(least.min(most)), fields.show(most));
        fields.fault("curve", format!("runs from {span}, which does not cover the storage limits, {limits}."));
    }
    if node.initial > top * (1.0 + ROUNDING) {
        fields.fault(
            "storage.initial",
            format!("{} is above the curve, which runs from {span}.", fields.show(node.initial)),
        );
    }
    Some(Curve::new(&rows))
}
