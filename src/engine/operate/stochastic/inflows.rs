//! Inflows as a Markov chain: classes of wetness in each stage, and the chances of going from one to the next.
//!
//! A class is a slice of the years, sorted by the inflow to all nodes together, and brings each node that slice's mean. The normal
//! score of one stage's inflow is regressed on the last one's, which needs far fewer years than counting transitions would.

/// No stage is taken to foretell the next more surely than this.
const MOST_CORRELATION: f64 = 0.95;

/// For each year or member, each node's hm3 in one stage, if they are known.
pub type Samples = Vec<Option<Vec<f64>>>;

/// A slice of a stage's inflows.
#[derive(Debug, Clone)]
pub struct Class {
    /// Each node's hm3.
    pub inflow: Vec<f64>,
    /// The chance of this class or a drier one.
    pub up_to: f64,
    /// The most that all nodes together may get, and still be in it.
    pub ceiling: f64,
}

fn normal_below(score: f64) -> f64 {
    0.5 * libm::erfc(-score / std::f64::consts::SQRT_2)
}

fn normal_score(chance: f64) -> f64 {
    let halve = |(low, high): (f64, f64), _| {
        let middle = 0.5 * (low + high);
        if normal_below(middle) < chance { (middle, high) } else { (low, middle) }
    };
    let (low, high) = (0..44).fold((-8.0, 8.0), halve);
    0.5 * (low + high)
}

fn total(inflow: &[f64]) -> f64 {
    inflow.iter().sum()
}

/// At most `count` classes of nearly equal chance, driest first. Equal inflows are never parted.
pub fn classes(samples: &Samples, count: usize) -> Vec<Class> {
    let mut known: Vec<&Vec<f64>> = samples.iter().flatten().collect();
    known.sort_by(|a, b| total(a).total_cmp(&total(b)));
    let (mut classes, mut first) = (Vec::new(), 0);
    for end in 1..=known.len() {
        let (last, next) = (total(known[end - 1]), known.get(end).map_or(f64::INFINITY, |next| total(next)));
        let is_due = (2 * end + 1) * count > 2 * (classes.len() + 1) * known.len();
        if next > last && (is_due || end == known.len()) {
            let mean = |n: usize| known[first..end].iter().map(|inflow| inflow[n]).sum::<f64>() / (end - first) as f64;
            let inflow = (0..known[0].len()).map(mean).collect();
            classes.push(Class { inflow, up_to: end as f64 / known.len() as f64, ceiling: 0.5 * (last + next) });
            first = end;
        }
    }
    classes
}

/// Each known sample's normal score, by its rank.
fn scores(samples: &Samples) -> Vec<Option<f64>> {
    let mut totals: Vec<f64> = samples.iter().flatten().map(|inflow| total(inflow)).collect();
    totals.sort_by(f64::total_cmp);
    let score = |own: f64| {
        let ranks = totals.partition_point(|other| *other < own) + totals.partition_point(|other| *other <= own);
        normal_score(0.5 * ranks as f64 / totals.len() as f64)
    };
    samples.iter().map(|inflow| Some(score(total(inflow.as_ref()?)))).collect()
}

/// The correlation of two stages' normal scores, drawn toward 0 where there are few pairs. `None` with no pair.
pub fn correlation(now: &Samples, next: &Samples) -> Option<f64> {
    let pairs: Vec<(f64, f64)> = scores(now).into_iter().zip(scores(next)).filter_map(|(a, b)| a.zip(b)).collect();
    let count = Some(pairs.len() as f64).filter(|count| *count > 0.0)?;
    let mean = |of: &dyn Fn(f64, f64) -> f64| pairs.iter().map(|(a, b)| of(*a, *b)).sum::<f64>() / count;
    let (a_mean, b_mean) = (mean(&|a, _| a), mean(&|_, b| b));
    let spread = (mean(&|a, _| (a - a_mean) * (a - a_mean)) * mean(&|_, b| (b - b_mean) * (b - b_mean))).sqrt();
    let found = if spread > 1e-9 { mean(&|a, b| (a - a_mean) * (b - b_mean)) / spread } else { 0.0 };
    Some((found * count / (count + 2.0)).clamp(-MOST_CORRELATION, MOST_CORRELATION))
}

/// For each class of a stage, the chance of each class of the next.
pub fn transitions(now: &[Class], next: &[Class], correlation: f64) -> Vec<Vec<f64>> {
    let edges: Vec<f64> = next.iter().map(|class| normal_score(class.up_to)).collect();
    let (spread, mut drier) = ((1.0 - correlation * correlation).sqrt(), 0.0);
    let row = |class: &Class| {
        let expected = correlation * normal_score(0.5 * (std::mem::replace(&mut drier, class.up_to) + class.up_to));
        let mut passed = 0.0;
        let chance = |(index, edge): (usize, &f64)| {
            let below = if index + 1 == edges.len() { 1.0 } else { normal_below((edge - expected) / spread) };
            below - std::mem::replace(&mut passed, below)
        };
        edges.iter().enumerate().map(chance).collect()
    };
    now.iter().map(row).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn samples(totals: &[f64]) -> Samples {
        totals.iter().map(|total| Some(vec![*total])).collect()
    }

    #[test]
    fn independent_outcomes_keep_their_own_chances() {
        let (now, next) = (samples(&[0.0, 0.0, 0.0, 9.0, 9.0, 9.0]), samples(&[2.0, 2.0, 8.0, 2.0, 2.0, 8.0]));
        let found = correlation(&now, &next).unwrap();
        for row in transitions(&classes(&now, 15), &classes(&next, 15), found) {
            assert!((row[0] - 2.0 / 3.0).abs() < 1e-9 && (row[1] - 1.0 / 3.0).abs() < 1e-9, "{row:?}");
        }
    }

    #[test]
    fn a_dry_stage_makes_a_dry_one_likelier() {
        // The drier half's middle has the score -0.6745; 0.6 of it, over 0.8, is 0.5059 standard deviations.
        let halves = classes(&samples(&[1.0, 2.0, 3.0, 4.0]), 2);
        assert_eq!((halves[0].inflow[0], halves[0].ceiling), (1.5, 2.5));
        assert!((transitions(&halves, &halves, 0.6)[0][0] - 0.6935).abs() < 1e-4);
    }
}
