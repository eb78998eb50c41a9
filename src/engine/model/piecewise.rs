//! A function given by a table of two columns.

use std::sync::Arc;

/// Linear between its rows, and level beyond them.
#[derive(Debug, Clone, PartialEq)]
pub struct Piecewise(Arc<[[f64; 2]]>);

impl Piecewise {
    /// From one or more rows whose first numbers rise.
    pub fn new(rows: Vec<[f64; 2]>) -> Self {
        Self(rows.into())
    }

    /// The least concave function that is 0 at 0, never falls, and lies on or above every row.
    pub fn concave_from_origin(rows: &[[f64; 2]]) -> Self {
        let beyond_origin = rows.iter().copied().filter(|[x, _]| *x > 0.0);
        let mut hull = concave_hull(std::iter::once([0.0, 0.0]).chain(beyond_origin));
        hull.truncate(1 + hull.windows(2).take_while(|pair| pair[1][1] > pair[0][1]).count());
        Self::new(hull)
    }

    /// Its rows.
    pub fn rows(&self) -> &[[f64; 2]] {
        &self.0
    }

    /// The rows on either side of `x`. They are the same row beyond the ends.
    fn around(&self, x: f64) -> [[f64; 2]; 2] {
        let next = self.0.partition_point(|row| row[0] <= x);
        [self.0[next.saturating_sub(1)], self.0[next.min(self.0.len() - 1)]]
    }

    /// Its value.
    pub fn at(&self, x: f64) -> f64 {
        let [[from, first], [to, last]] = self.around(x);
        if from < to { first + (last - first) * (x - from) / (to - from) } else { first }
    }

    /// Its slope, just to the right of `x`.
    pub fn slope(&self, x: f64) -> f64 {
        let [[from, first], [to, last]] = self.around(x);
        if from < to { (last - first) / (to - from) } else { 0.0 }
    }

    /// Its points at `low`, at the rows between, and at `high`: it is straight from each to the next.
    pub fn corners(&self, low: f64, high: f64) -> Vec<[f64; 2]> {
        let between = self.0.iter().map(|row| row[0]).filter(|x| low < *x && *x < high);
        std::iter::once(low).chain(between).chain((high > low).then_some(high)).map(|x| [x, self.at(x)]).collect()
    }

    /// Its least and most value from `low` to `high`.
    pub fn range(&self, low: f64, high: f64) -> (f64, f64) {
        self.corners(low, high).iter().fold((f64::MAX, f64::MIN), |(least, most), [_, y]| (least.min(*y), most.max(*y)))
    }
}

/// The corners of the least concave function on or above some points, which come from left to right (Andrew 1979).
pub fn concave_hull(points: impl IntoIterator<Item = [f64; 2]>) -> Vec<[f64; 2]> {
    let mut hull: Vec<[f64; 2]> = Vec::new();
    for [x, y] in points {
        while let [.., [x0, y0], [x1, y1]] = hull[..]
            && (y1 - y0) * (x - x0) <= (y - y0) * (x1 - x0)
        {
            hull.pop();
        }
        hull.push([x, y]);
    }
    hull
}
