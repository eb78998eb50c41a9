//! Where one programme ended, for the next to start from.
//!
//! The leading variables mean the same in both. Rows come and go, so each is known by the leading variables in it, and
//! each further variable by the first row that it is in. A wrong match costs only time.

use super::{Answer, Programme};
use std::collections::HashMap;

/// A solved programme's point and multipliers.
#[derive(Debug)]
pub struct WarmStart {
    leading: Vec<f64>,
    /// By key, for rows and for the further variables.
    keyed: HashMap<u64, f64>,
}

/// A step of the Fowler-Noll-Vo hash.
fn mixed(key: u64, number: usize) -> u64 {
    (key ^ number as u64).wrapping_mul(0x100_0000_01b3).rotate_left(17)
}

/// The keys of the further variables, and those of the rows.
fn keys(programme: &Programme) -> (Vec<u64>, Vec<u64>) {
    let leading = programme.leading;
    let mut further = vec![0_u64; programme.spans.len() - leading];
    let row_key = |(terms, _): super::Row| {
        let (own, rest) = terms.split_at(terms.partition_point(|(var, _)| *var < leading));
        let key = own.iter().fold(1, |key, (var, _)| mixed(key, *var));
        let key = rest.iter().fold(key, |key, (var, _)| key ^ further[var - leading].rotate_left(7));
        for (place, (var, _)) in rest.iter().rev().enumerate() {
            if further[var - leading] == 0 {
                further[var - leading] = mixed(!key, place);
            }
        }
        key
    };
    let rows = programme.rows().map(row_key).collect();
    (further, rows)
}

impl WarmStart {
    pub fn new(programme: &Programme, answer: &Answer) -> Self {
        let ((further, rows), (leading, rest)) = (keys(programme), answer.point.split_at(programme.leading));
        let values = rest.iter().chain(&answer.multipliers).copied();
        Self { leading: leading.to_vec(), keyed: further.into_iter().chain(rows).zip(values).collect() }
    }

    /// A point and multipliers for another programme. A new variable starts halfway, and a new row with no multiplier.
    pub(super) fn carried_to(&self, programme: &Programme) -> Option<(Vec<f64>, Vec<f64>)> {
        let (further, rows) = (programme.leading == self.leading.len()).then(|| keys(programme))?;
        let spans = &programme.spans[programme.leading..];
        let rest = further.iter().zip(spans).map(|(key, span)| self.keyed.get(key).map_or(span.at(0.5), |x| *x));
        let multipliers = rows.iter().map(|key| self.keyed.get(key).map_or(0.0, |y| *y));
        Some((self.leading.iter().copied().chain(rest).collect(), multipliers.collect()))
    }
}
