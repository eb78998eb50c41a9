//! Statistics that assume nothing about a distribution's shape: quantiles, and the test of Mann and Whitney (1947).

use crate::engine::model::Rank;

/// The value a share of the way through a sorted sample, by linear interpolation. 0 for an empty one.
pub fn quantile(sorted: &[f64], share: f64) -> f64 {
    let Some(last) = sorted.len().checked_sub(1) else { return 0.0 };
    let place = share * last as f64;
    let (below, above) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
    below + place.fract() * (above - below)
}

/// Each group's mean place when all are put in one order, from 1, with ties sharing theirs; and the sum of t^3 - t over
/// the runs of t ties.
pub fn mean_places(groups: &[&[Rank]]) -> (Vec<f64>, f64) {
    let mut all: Vec<(&Rank, usize)> =
        groups.iter().enumerate().flat_map(|(g, group)| group.iter().map(move |rank| (rank, g))).collect();
    all.sort_by(|a, b| a.0.order(b.0));
    let (mut sums, mut before, mut ties) = (vec![0.0; groups.len()], 0.0, 0.0);
    for run in all.chunk_by(|a, b| a.0 == b.0) {
        let count = run.len() as f64;
        run.iter().for_each(|(_, group)| sums[*group] += before + 0.5 * (count + 1.0));
        (before, ties) = (before + count, ties + count * count * count - count);
    }
    (sums.iter().zip(groups).map(|(sum, group)| sum / group.len().max(1) as f64).collect(), ties)
}

/// The two-sided p-value of the Mann-Whitney U test, by the normal approximation, corrected for ties and continuity.
pub fn mann_whitney(first: &[Rank], second: &[Rank]) -> f64 {
    let ((places, ties), m, n) = (mean_places(&[first, second]), first.len() as f64, second.len() as f64);
    let apart = (m * (places[0] - 0.5 * (m + n + 1.0))).abs();
    let variance = m * n / 12.0 * (m + n + 1.0 - ties / ((m + n) * (m + n - 1.0)));
    if variance > 0.0 { libm::erfc((apart - 0.5).max(0.0) / (2.0 * variance).sqrt()) } else { 1.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ranks(costs: &[f64]) -> Vec<Rank> {
        costs.iter().map(|cost| Rank { cost: *cost, ..Rank::default() }).collect()
    }

    #[test]
    fn mann_whitney_agrees_with_a_hand_calculation() {
        // Places 1, 2, 3.5, 5 against 3.5, 6, 7, 8: U = 1.5, variance 16/12 x (9 - 6/56) = 11.857, z = 6/3.4434.
        let p = mann_whitney(&ranks(&[1.0, 2.0, 3.0, 4.0]), &ranks(&[3.0, 5.0, 6.0, 7.0]));
        assert!((p - 0.081_43).abs() < 1e-4, "{p}");
        assert_eq!(mann_whitney(&ranks(&[1.0, 1.0]), &ranks(&[1.0, 1.0])), 1.0);
    }

    #[test]
    fn quantiles_interpolate() {
        assert_eq!([0.0, 0.5, 0.75, 1.0].map(|share| quantile(&[10.0, 20.0, 40.0], share)), [10.0, 20.0, 30.0, 40.0]);
    }
}
