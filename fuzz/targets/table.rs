//! Any bytes are refused, or read to finite numbers.
#![no_main]

use tailrace::engine::import::{Fill, Options, read_curve, read_series};
use tailrace::engine::scenario::{Step, Unit};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let reshaped =
        Options { step: Some(Step::Month), unit: Some(Unit::Hm3), fill: Some(Fill::Linear), ..Options::default() };
    for options in [Options::default(), reshaped] {
        assert!(
            read_series(bytes, &options)
                .iter()
                .flat_map(|dated| dated.values.iter().flatten())
                .all(|value| value.is_finite())
        );
    }
    assert!(read_curve(bytes, &Options::default()).iter().flat_map(|curve| &curve.rows).all(|row| row.1.is_finite()));
});
