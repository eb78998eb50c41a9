//! Checks and compiles reservoirs and junctions.

use crate::engine::model::fields::{ANY, Fields, NOT_NEGATIVE, as_level};
use crate::engine::model::{Curve, Node, Ramp};
use crate::engine::scenario::{self, Quantity, Series, Storage};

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
        min: none.clone(),
        max: none,
        has_level: given.curve.is_some() || given.level.is_some(),
        ..Node::default()
    };
    let km2 = fields.units.area.unit().measure().factor();
    if let Some(rows) = &given.curve {
        if given.level.is_some() || given.area.is_some() {
            fields.fault("curve", tr!("give either a curve or a constant level and area, not both."));
        }
        node.curve = curve(fields, rows, km2, &node).unwrap_or(node.curve);
    } else {
        let level = fields.level("level", given.level.unwrap_or(0.0), ANY);
        node.curve = Curve::constant(level, fields.number("area", given.area.unwrap_or(0.0), NOT_NEGATIVE) * km2);
        if given.area.is_none() && node.evaporation.iter().any(|depth| depth.abs() > 0.0) {
            fields.fault("evaporation", tr!("needs a surface to work from: give this node a curve or an area."));
        }
    }
    // Levels cannot be read on a faulty curve, which has its own message.
    let lacks_curve = given.curve.is_some() && node.curve.is_constant();
    if let Some(given) = &given.storage {
        storage(fields, given, &mut node, lacks_curve);
        check_cover(fields, &node);
    }
    node
}

fn storage(fields: &mut Fields, given: &Storage, node: &mut Node, lacks_curve: bool) {
    let unit = fields.water_unit();
    let mut volume = |field, number| fields.number(field, number, NOT_NEGATIVE) * unit;
    node.initial = volume("storage.initial", given.initial);
    node.final_min = given.final_min.map(|number| volume("storage.final_min", number));
    node.final_max = given.final_max.map(|number| volume("storage.final_max", number));
    node.dead = given.dead.map_or(0.0, |number| volume("storage.dead", number));
    node.final_value = fields.number("storage.final_value", given.final_value.unwrap_or(0.0), ANY) / unit;
    node.ramp = ramp(fields, given, node.curve.is_constant() && !lacks_curve);
    let mut read = |field: &str, series: &Series| match series.levels(&fields.calendar) {
        Some(_) if lacks_curve => vec![f64::NAN; fields.calendar.periods],
        _ => fields.storage(field, series, node, |fields, field, message| fields.fault(field, message)),
    };
    let min = read("storage.min", given.min.as_ref().unwrap_or(&Series::Constant(0.0)));
    let (max, pool) =
        (read("storage.max", &given.max), given.flood_pool.as_ref().map(|pool| read("storage.flood_pool", pool)));
    (node.min, node.max, node.flood_pool) = (min, max, pool);
    if node.max.iter().any(|max| max.is_nan() || *max < 0.0) {
        return;
    }
    fields.ordered("storage.min", &mut node.min, &node.max);

    // A short horizon may see only the low months of a seasonal limit; the start may still lie as high as any of it.
    let capacity = fields.volumes(&given.max.largest(), &node.curve).into_iter().fold(0.0, f64::max);
    for (field, volume) in [("storage.initial", node.initial), ("storage.dead", node.dead)] {
        if volume > capacity * (1.0 + ROUNDING) {
            fields.fault(field, tr!("{} is above the capacity, {}.", fields.show(volume), fields.show(capacity)));
        }
    }
    node.has_dated_max = matches!(&given.max, Series::Table(table) if table.seasonal.is_some());
    node.opening_max = given.max.at_starts(&fields.calendar).map(|limits| fields.volumes(&limits, &node.curve));
    if let (Some(low), Some(high)) = (node.final_min, node.final_max)
        && low > high
    {
        fields.fault("storage.final_min", tr!("{} is above final_max, {}.", fields.show(low), fields.show(high)));
    }
}

fn ramp(fields: &mut Fields, given: &Storage, has_no_curve: bool) -> Option<Ramp> {
    let [rise, fall] =
        [("storage.max_rise", given.max_rise), ("storage.max_fall", given.max_fall)].map(|(field, most)| {
            if most.is_some() && has_no_curve {
                fields.fault(field, tr!("limits a level, but this reservoir has no curve to give one."));
            }
            vec![most.map_or(f64::INFINITY, |most| fields.level(field, most, NOT_NEGATIVE)); fields.calendar.periods]
        });
    given.max_rise.or(given.max_fall).map(|_| Ramp { rise, fall })
}

fn curve(fields: &mut Fields, given: &[[f64; 3]], km2: f64, node: &Node) -> Option<Curve> {
    if !node.is_reservoir {
        fields.fault("curve", tr!("a curve needs storage. Give this node storage, or a constant level and area."));
        return None;
    }
    if given.len() < 2 {
        fields.fault("curve", tr!("needs at least two rows of level, volume and area."));
        return None;
    }
    let mut row = |(index, [level, volume, area]): (usize, &[f64; 3])| {
        let field = format!("curve[{index}]");
        let volume = fields.number(&field, *volume, NOT_NEGATIVE) * fields.water_unit();
        [fields.level(&field, *level, ANY), volume, fields.number(&field, *area, NOT_NEGATIVE) * km2]
    };
    let rows: Vec<[f64; 3]> = given.iter().enumerate().map(&mut row).collect();
    for (column, name) in [tr!("level"), tr!("volume")].into_iter().enumerate() {
        // A rise too small to divide by counts as none.
        if let Some(i) = (1..rows.len()).find(|i| rows[*i][column] - rows[i - 1][column] < 1e-15) {
            let (this, before) = (given[i][column], given[i - 1][column]);
            let message = tr!(
                "the curve must rise, but the {name} in row {} is {this}, after {before}.",
                i + 1,
                name,
                this,
                before
            );
            fields.fault(&format!("curve[{i}]"), message);
            return None;
        }
    }
    Some(Curve::new(&rows))
}

/// A curve must cover the storage limits and the start.
fn check_cover(fields: &mut Fields, node: &Node) {
    if node.curve.is_constant() || node.max.iter().chain(&node.min).any(|limit| limit.is_nan()) {
        return;
    }
    let (bottom, top) = (node.curve.volume(f64::MIN), node.curve.volume(f64::MAX));
    let (least, most) =
        (node.min.iter().copied().fold(f64::MAX, f64::min), node.max.iter().copied().fold(0.0, f64::max));
    let span = tr!("{} to {}", fields.show(bottom), fields.show(top));
    if bottom > least * (1.0 + ROUNDING) || top < most * (1.0 - ROUNDING) {
        let limits = tr!("{} to {}", fields.show(least.min(most)), fields.show(most));
        let (lowest, highest) = node.curve.levels();
        let is_like_level = (lowest..=highest).contains(&(most / fields.water_unit() * fields.level_unit()));
        let hint = if is_like_level { tr!(" The max is read as a volume. {}", as_level()) } else { String::new() };
        fields.fault(
            "curve",
            tr!("runs from {span}, which does not cover the storage limits, {limits}.{hint}", span, limits, hint),
        );
    }
    if node.initial > top * (1.0 + ROUNDING) {
        fields.fault(
            "storage.initial",
            tr!("{} is above the curve, which runs from {span}.", fields.show(node.initial), span),
        );
    }
}
