//! Any bytes are refused, or read to finite numbers, whatever they are read as and however they are mapped.
#![no_main]

use tailrace::engine::import::{Dated, Fill, Options, Role, Source, TableKind, Wanted};
use tailrace::engine::scenario::{Step, Unit};

const ROLES: [Role; 10] = [
    Role::Year,
    Role::Month,
    Role::TenDay,
    Role::Day,
    Role::Date,
    Role::Hour,
    Role::Slot,
    Role::Station,
    Role::Unit,
    Role::Value,
];
const PLACES: [&str; 5] = ["A", "B", "C", "1", "2"];

/// Answers that follow from the input's length, so that the fuzzer can steer them.
fn answers(length: usize) -> Options {
    let pick = |every: usize, of: usize| length / 8 / every % of;
    Options {
        step: Some([Step::Month, Step::TenDay, Step::Week][pick(1, 3)]),
        unit: Some(Unit::Hm3),
        fill: Some(Fill::Linear),
        column: (pick(2, 2) == 0).then(|| "2".into()),
        year: [None, Some("2015"), Some("any")][pick(3, 3)].map(Into::into),
        duplicates: Some("mean".into()),
        role: (pick(5, 2) == 0).then(|| (PLACES[pick(7, 5)].into(), ROLES[pick(1, 10)])).into_iter().collect(),
        across: (pick(11, 4) == 0).then(|| ROLES[1 + pick(1, 3)]),
        header_row: (pick(13, 4) == 0).then(|| pick(1, 3)),
        ..Options::default()
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = Source::parse(bytes, &Options::default()) else { return };
    let answers = answers(bytes.len());
    let listed = |dated: Dated| vec![dated.values.into_iter().flatten().collect()];
    let rows = match bytes.len() % 8 {
        0 => source.members(&answers).map(|members| members.values),
        1 => source.points(TableKind::Curve, &Options::default()).map(|points| points.rows),
        2 => source.points(TableKind::EfficiencyByFlow, &answers).map(|points| points.rows),
        3 => source.preview(&answers, Wanted::Series, bytes.len()).map(|_| Vec::new()),
        4 | 5 => source.series(&answers).map(listed),
        _ => source.series(&Options::default()).map(listed),
    };
    assert!(rows.iter().flatten().flatten().all(|value| value.is_finite()));
});
