//! A programme scaled to the unit cube, and its normal equations, with their factors.

use super::cholesky::{Cholesky, HUGE_PIVOT, LEAST_PIVOT};
use super::{Programme, Var};
use clarabel::algebra::CscMatrix;
use clarabel::qdldl::{QDLDLFactorisation, QDLDLSettings};

/// Where the factor's columns have more entries than this on average, panels of them are faster than Clarabel's LDL.
const LONG_COLUMN: usize = 9;

/// Which rows each column has entries in.
#[derive(Clone, PartialEq, Default)]
pub(super) struct Pattern {
    pub starts: Vec<usize>,
    pub rows: Vec<u32>,
    pub height: usize,
}

/// Minimise `linear` x + `curvature` x^2 / 2 with A x = `targets` and x in [0, 1]. Fixed variables are left out.
#[derive(Default)]
pub(super) struct Scaled {
    pub pattern: Pattern,
    pub entries: Vec<f64>,
    pub targets: Vec<f64>,
    pub linear: Vec<f64>,
    pub curvature: Vec<f64>,
    /// One unit of the scaled cost, in the programme's own.
    pub cost_unit: f64,
    /// For each row, the residual that rounding alone can leave.
    pub rounding: Vec<f64>,
    /// A row with no free variable that misses its target, and the direction in which it does.
    pub broken_row: Option<(usize, f64)>,
    vars: Vec<Var>,
    /// For each row, its number in the programme and what it was divided by.
    origins: Vec<(usize, f64)>,
}

impl Scaled {
    pub fn new(programme: &Programme) -> Self {
        let spans = &programme.spans;
        let is_free = |var: Var| spans[var].width() > 1e-15 * spans[var].magnitude();
        let mut scaled = Self { vars: (0..spans.len()).filter(|var| is_free(*var)).collect(), ..Self::default() };
        let mut column_of = vec![0; spans.len()];
        scaled.vars.iter().enumerate().for_each(|(column, var)| column_of[*var] = column);

        let mut starts = vec![0; scaled.vars.len() + 1];
        let mut triples = Vec::with_capacity(programme.terms.len());
        for (row, (terms, target)) in programme.rows().enumerate() {
            let free = || {
                terms
                    .iter()
                    .filter(|(var, _)| is_free(*var))
                    .map(|(var, factor)| (column_of[*var], factor * spans[*var].width()))
            };
            let rest = terms.iter().fold(target, |rest, (var, factor)| rest - factor * spans[*var].low);
            let size = terms.iter().fold(target.abs(), |sum, (var, factor)| sum + (factor * spans[*var].low).abs());
            let largest = free().fold(0.0, |most: f64, (_, entry)| most.max(entry.abs()));
            let rounding = 1e-14 * size + 1e-13;
            if largest <= rounding {
                scaled.broken_row = scaled.broken_row.or((rest.abs() > 1e3 * rounding).then_some((row, rest.signum())));
                continue;
            }
            for (column, entry) in free() {
                starts[column + 1] += 1;
                triples.push((column, scaled.targets.len() as u32, entry / largest));
            }
            scaled.targets.push(rest / largest);
            scaled.rounding.push(rounding / largest);
            scaled.origins.push((row, largest));
        }
        (1..starts.len()).for_each(|column| starts[column] += starts[column - 1]);
        let (mut next, mut rows) = (starts.clone(), vec![0; triples.len()]);
        scaled.entries = vec![0.0; triples.len()];
        for (column, row, entry) in triples {
            (rows[next[column]], scaled.entries[next[column]]) = (row, entry);
            next[column] += 1;
        }
        scaled.pattern = Pattern { starts, rows, height: scaled.targets.len() };

        for &var in &scaled.vars {
            let (span, curvature) = (spans[var], 2.0 * programme.square[var]);
            scaled.linear.push((programme.linear[var] + curvature * span.low) * span.width());
            scaled.curvature.push(curvature * span.width() * span.width());
        }
        let sizes = || scaled.linear.iter().zip(&scaled.curvature).map(|(linear, curvature)| linear.abs() + curvature);
        let unit = sizes().sum::<f64>() / sizes().filter(|size| *size > 0.0).count().max(1) as f64;
        scaled.cost_unit = if unit > 0.0 { unit } else { 1.0 };
        scaled.linear.iter_mut().chain(&mut scaled.curvature).for_each(|cost| *cost /= scaled.cost_unit);
        scaled
    }

    /// A point of the cube as a point of the programme.
    pub fn point(&self, programme: &Programme, x: &[f64]) -> Vec<f64> {
        let mut point: Vec<f64> = programme.spans.iter().map(|span| span.low).collect();
        self.vars
            .iter()
            .zip(x)
            .for_each(|(var, x)| point[*var] = programme.spans[*var].hold(programme.spans[*var].at(*x)));
        point
    }

    /// The programme's point and multipliers as those of the cube.
    pub fn scaled(&self, programme: &Programme, point: &[f64], multipliers: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let share =
            |var: &Var| ((point[*var] - programme.spans[*var].low) / programme.spans[*var].width()).clamp(0.0, 1.0);
        let y = self.origins.iter().map(|(row, size)| multipliers[*row] * size / self.cost_unit);
        (self.vars.iter().map(share).collect(), y.collect())
    }

    /// Multipliers of the scaled rows as multipliers of the programme's.
    pub fn multipliers(&self, programme: &Programme, y: &[f64]) -> Vec<f64> {
        let mut multipliers = vec![0.0; programme.targets.len()];
        self.origins.iter().zip(y).for_each(|((row, size), y)| multipliers[*row] = y * self.cost_unit / size);
        multipliers
    }

    /// `out` less A x.
    pub fn subtract_product(&self, x: &[f64], out: &mut [f64]) {
        for (range, x) in self.pattern.starts.windows(2).zip(x) {
            for (row, entry) in self.pattern.rows[range[0]..range[1]].iter().zip(&self.entries[range[0]..range[1]]) {
                out[*row as usize] -= entry * x;
            }
        }
    }

    /// A' y, into `out`.
    pub fn transposed_product(&self, y: &[f64], out: &mut [f64]) {
        for (range, out) in self.pattern.starts.windows(2).zip(out) {
            let column = self.pattern.rows[range[0]..range[1]].iter().zip(&self.entries[range[0]..range[1]]);
            *out = column.fold(0.0, |sum, (row, entry)| sum + entry * y[*row as usize]);
        }
    }
}

/// The factors of A diag(weights) A'. Its ordering and layout serve every programme of the same pattern.
pub(super) struct Normal {
    pub pattern: Pattern,
    factors: QDLDLFactorisation<f64>,
    /// Takes their place where columns are long.
    panels: Option<Cholesky>,
    /// For each pair of entries in a column, where their product goes in `values`.
    places: Vec<u32>,
    /// The row and column of each of `values`.
    cells: Vec<(u32, u32)>,
    diagonal: Vec<usize>,
    every_place: Vec<usize>,
    values: Vec<f64>,
    /// The matrix is scaled on both sides by this, to a diagonal of ones.
    scale: Vec<f64>,
}

impl Normal {
    /// `None` where there are no rows.
    pub fn new(pattern: &Pattern) -> Option<Self> {
        let height = Some(pattern.height).filter(|height| *height > 0)?;
        let pairs = || {
            let columns = pattern.starts.windows(2).map(|range| &pattern.rows[range[0]..range[1]]);
            columns.flat_map(|rows| {
                (0..rows.len()).flat_map(move |later| (0..=later).map(move |earlier| (rows[later], rows[earlier])))
            })
        };
        let mut cells: Vec<(u32, u32)> = pairs().collect();
        cells.sort_unstable();
        cells.dedup();
        let starts: Vec<usize> =
            (0..=height as u32).map(|column| cells.partition_point(|cell| cell.0 < column)).collect();
        let place = |cell: (u32, u32)| {
            let first = starts[cell.0 as usize];
            (first + cells[first..starts[cell.0 as usize + 1]].partition_point(|other| other.1 < cell.1)) as u32
        };
        let places = pairs().map(place).collect();
        let diagonal = starts[1..].iter().map(|end| end - 1).collect();
        let values = vec![1.0; cells.len()];
        let upper =
            CscMatrix::new(height, height, starts, cells.iter().map(|cell| cell.1 as usize).collect(), values.clone());
        let settings = QDLDLSettings {
            logical: true,
            regularize_eps: LEAST_PIVOT,
            regularize_delta: HUGE_PIVOT,
            ..QDLDLSettings::default()
        };
        let factors = QDLDLFactorisation::new(&upper, Some(settings)).ok()?;
        let panels = (factors.nnzL() > LONG_COLUMN * height).then(|| Cholesky::new(&factors.perm, &factors.L, &cells));
        let every_place = (0..cells.len()).collect();
        Some(Self {
            pattern: pattern.clone(),
            factors,
            panels,
            places,
            cells,
            diagonal,
            every_place,
            values,
            scale: vec![0.0; height],
        })
    }

    /// Whether factoring takes much longer than solving with the factors.
    pub fn has_long_columns(&self) -> bool {
        self.panels.is_some()
    }

    /// A measure of the work in factoring.
    pub fn size(&self) -> usize {
        let entries = self.factors.nnzL();
        entries + entries * (entries / self.pattern.height) / if self.panels.is_some() { 64 } else { 16 }
    }

    pub fn factor(&mut self, entries: &[f64], weights: &[f64]) -> Option<()> {
        self.values.fill(0.0);
        let mut places = self.places.iter();
        for (range, weight) in self.pattern.starts.windows(2).zip(weights) {
            let column = &entries[range[0]..range[1]];
            for (later, entry) in column.iter().enumerate() {
                let weighted = weight * entry;
                column[..=later]
                    .iter()
                    .zip(&mut places)
                    .for_each(|(other, place)| self.values[*place as usize] += weighted * other);
            }
        }
        self.scale
            .iter_mut()
            .zip(&self.diagonal)
            .for_each(|(scale, place)| *scale = 1.0 / self.values[*place].max(1e-200).sqrt());
        for (value, (row, column)) in self.values.iter_mut().zip(&self.cells) {
            *value *= self.scale[*row as usize] * self.scale[*column as usize];
        }
        if let Some(panels) = &mut self.panels {
            panels.factor(&self.values);
            return Some(());
        }
        self.factors.update_values(&self.every_place, &self.values);
        self.factors.refactor().ok()
    }

    /// Replaces a right-hand side by the solution.
    pub fn solve(&mut self, side: &mut [f64]) {
        side.iter_mut().zip(&self.scale).for_each(|(value, scale)| *value *= scale);
        match &self.panels {
            Some(panels) => panels.solve(side),
            None => self.factors.solve(side),
        }
        side.iter_mut().zip(&self.scale).for_each(|(value, scale)| *value *= scale);
    }
}
