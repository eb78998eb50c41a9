//! A small linear programme that is solved again and again with slightly different numbers.
//!
//! Each variable has a convex cost made of straight pieces, and each row is an equation. The dual simplex method starts from
//! the last basis, and passes any number of corners in one step (Fourer 1985; Maros 2003), so most solves take one or two.

/// A sum this small beside its terms is what is left of their rounding.
const CANCELLED: f64 = 1e-11;

/// A convex cost on a range: a slope, and further slopes away from some corners.
#[derive(Debug, Clone, Default)]
pub struct PiecewiseCost {
    pub low: f64,
    pub high: f64,
    pub slope: f64,
    /// Each is a place, the cost of a unit below it, and the cost of a unit above it. They are in rising order.
    pub corners: Vec<[f64; 3]>,
}

impl PiecewiseCost {
    /// Starts afresh.
    #[inline]
    pub fn reset(&mut self, low: f64, high: f64, slope: f64) {
        (self.low, self.high, self.slope) = (low, high, slope);
        self.corners.clear();
    }

    /// Becomes a copy of another, without allocating.
    #[inline]
    pub fn copy_from(&mut self, other: &Self) {
        self.reset(other.low, other.high, other.slope);
        self.corners.extend_from_slice(&other.corners);
    }

    /// Charges each unit short of a place.
    #[inline]
    pub fn below(&mut self, place: f64, cost: f64) {
        if place > self.low {
            self.insert([place, cost, 0.0]);
        }
    }

    /// Charges each unit past a place.
    #[inline]
    pub fn above(&mut self, place: f64, cost: f64) {
        if place < self.high {
            self.insert([place, 0.0, cost]);
        }
    }

    #[inline]
    fn insert(&mut self, corner: [f64; 3]) {
        let mut place = self.corners.len();
        self.corners.push(corner);
        while place > 0 && self.corners[place - 1][0] > corner[0] {
            self.corners.swap(place - 1, place);
            place -= 1;
        }
    }

    /// What the corners add to the cost of a value.
    pub fn at_corners(&self, value: f64) -> f64 {
        self.corners
            .iter()
            .map(|[place, below, above]| below * (place - value).max(0.0) + above * (value - place).max(0.0))
            .sum()
    }
}

#[derive(Debug, Clone, Default)]
struct Variable {
    /// Its rows, each with its factor.
    entries: Vec<(usize, f64)>,
    /// Where each piece starts, with its slope; and last, where the range ends.
    pieces: Vec<[f64; 2]>,
    /// The piece that it lies on if it is basic, and otherwise the one that starts where it lies.
    piece: usize,
    is_basic: bool,
    tolerance: f64,
    value: f64,
    /// What the rows pay for one more of it, and how that changes in the step under way.
    price: f64,
    drift: f64,
}

impl Variable {
    /// What the rows pay for one more of it, and the sum of the sizes of the terms in that.
    #[inline]
    fn weigh(&self, prices: &[f64]) -> (f64, f64) {
        let terms = self.entries.iter().map(|(row, factor)| prices[*row] * factor);
        terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()))
    }

    /// How far the step can go before this moves on to its next piece, and that piece.
    #[inline]
    fn next_piece(&self) -> Option<(f64, usize)> {
        let piece = if self.drift > 0.0 { self.piece } else { self.piece.checked_sub(1)? };
        (piece + 1 < self.pieces.len()).then(|| ((self.pieces[piece][1] - self.price) / self.drift, piece))
    }
}

/// The programme, with the basis of its last solve.
#[derive(Debug, Clone, Default)]
pub struct Simplex {
    /// What each row must sum to.
    pub targets: Vec<f64>,
    variables: Vec<Variable>,
    basis: Vec<usize>,
    /// The inverse of the basis, row by row. It is empty where that has changed.
    inverse: Vec<f64>,
    prices: Vec<f64>,
    residuals: Vec<f64>,
    scratch: Vec<f64>,
    moving: Vec<usize>,
    pivots: usize,
}

impl Simplex {
    /// Variable `i` must be in row `i`, and in no row before it: the first basis is made of those.
    pub fn new(rows: usize, variables: usize) -> Self {
        let (zeros, variables) = (vec![0.0; rows], vec![Variable::default(); variables]);
        let mut simplex =
            Self { targets: zeros.clone(), prices: zeros.clone(), residuals: zeros, variables, ..Self::default() };
        simplex.restart();
        simplex
    }

    fn restart(&mut self) {
        let rows = self.targets.len();
        self.basis = (0..rows).collect();
        self.variables.iter_mut().enumerate().for_each(|(index, variable)| variable.is_basic = index < rows);
        self.inverse.clear();
    }

    /// Sets a variable's rows and factors, and by how much it may leave its range.
    pub fn set_entries(&mut self, index: usize, entries: &[(usize, f64)], tolerance: f64) {
        let variable = &mut self.variables[index];
        variable.tolerance = tolerance;
        if variable.entries != entries {
            variable.entries.clear();
            variable.entries.extend_from_slice(entries);
            self.inverse.truncate(if variable.is_basic { 0 } else { usize::MAX });
        }
    }

    /// Sets a variable's cost.
    pub fn set_cost(&mut self, index: usize, cost: &PiecewiseCost) {
        let Variable { pieces, piece, price, is_basic, .. } = &mut self.variables[index];
        pieces.clear();
        pieces.push([cost.low, cost.slope]);
        // The two sides are summed apart, so that a large cost never swallows a small one that outlasts it.
        for [place, _, above] in cost.corners.iter().take_while(|corner| corner[0] < cost.high) {
            let last = pieces.len() - 1;
            let [start, slope] = pieces[last];
            if *place > start { pieces.push([*place, slope + above]) } else { pieces[last][1] += above }
        }
        let (mut corners, mut below) = (cost.corners.iter().rev().peekable(), 0.0);
        for [start, slope] in pieces.iter_mut().rev() {
            while let Some(corner) = corners.next_if(|corner| corner[0] > *start) {
                below += corner[1];
            }
            *slope -= below;
        }
        let last = pieces.len() - 1;
        pieces.push([cost.high.max(cost.low), f64::INFINITY]);
        *piece = (*piece).min(last + 1);
        if *is_basic {
            *piece = (0..last).find(|own| pieces[*own][1] + pieces[own + 1][1] >= 2.0 * *price).unwrap_or(last);
        }
    }

    /// A variable's value.
    #[inline]
    pub fn value(&self, index: usize) -> f64 {
        self.variables[index].value
    }

    /// What the rows pay for one more of a variable.
    #[inline]
    pub fn price(&self, index: usize) -> f64 {
        self.variables[index].price
    }

    /// How the least cost changes with a row's target.
    pub fn multiplier(&self, row: usize) -> f64 {
        self.prices[row]
    }

    /// Whether a variable is free to move with the rows.
    pub fn is_basic(&self, index: usize) -> bool {
        self.variables[index].is_basic
    }

    /// Finds the least cost, and says whether it did. Should rounding stop it twice, each value is left within its range.
    pub fn solve(&mut self) -> bool {
        let is_solved = (0..2).any(|_| {
            self.iterate() || {
                self.restart();
                false
            }
        });
        for variable in self.variables.iter_mut().filter(|variable| variable.is_basic || !is_solved) {
            let Variable { pieces, value, tolerance, .. } = variable;
            let piece = variable.piece.min(pieces.len() - 2);
            let near =
                [pieces[piece][0], pieces[piece + 1][0]].into_iter().find(|end| (*value - end).abs() <= *tolerance);
            *value = near.unwrap_or(value.max(pieces[0][0]).min(pieces[pieces.len() - 1][0]));
        }
        is_solved
    }

    fn iterate(&mut self) -> bool {
        if (self.inverse.is_empty() || self.pivots > 100) && !self.invert() {
            self.restart();
            self.invert();
        }
        for _ in 0..40 + 10 * self.variables.len() {
            self.place_by_prices();
            let Some((row, excess)) = self.worst_basic() else { return true };
            let Some(entering) = self.step(row, excess) else { return false };
            self.pivot(row, entering);
        }
        false
    }

    /// Works out the prices, and puts each variable that is not basic on the corner that they call for.
    fn place_by_prices(&mut self) {
        let rows = self.targets.len();
        self.prices.fill(0.0);
        for (inverse, index) in self.inverse.chunks_exact(rows).zip(&self.basis) {
            let variable = &mut self.variables[*index];
            variable.piece = variable.piece.min(variable.pieces.len() - 2);
            variable.price = variable.pieces[variable.piece][1];
            self.prices.iter_mut().zip(inverse).for_each(|(price, factor)| *price += variable.price * factor);
        }
        self.residuals.copy_from_slice(&self.targets);
        for variable in self.variables.iter_mut().filter(|variable| !variable.is_basic) {
            let (price, size) = variable.weigh(&self.prices);
            let (rounding, pieces, mut piece) = (8.0 * f64::EPSILON * size, &variable.pieces, variable.piece);
            while pieces[piece][1] < price - rounding {
                piece += 1;
            }
            while piece > 0 && pieces[piece - 1][1] > price + rounding {
                piece -= 1;
            }
            (variable.piece, variable.price, variable.value) = (piece, price, pieces[piece][0]);
            variable.entries.iter().for_each(|(row, factor)| self.residuals[*row] -= factor * variable.value);
        }
    }

    /// Works out the basic variables. Returns the one furthest off its piece, and how far past the upper or lower end.
    fn worst_basic(&mut self) -> Option<(usize, f64)> {
        let (mut worst, mut most) = (None, 1.0);
        for (row, (inverse, index)) in self.inverse.chunks_exact(self.targets.len()).zip(&self.basis).enumerate() {
            let variable = &mut self.variables[*index];
            variable.value = inverse.iter().zip(&self.residuals).map(|(factor, residual)| factor * residual).sum();
            let (low, high) = (variable.pieces[variable.piece][0], variable.pieces[variable.piece + 1][0]);
            let excess = variable.value - variable.value.max(low).min(high);
            if excess.abs() > most * variable.tolerance {
                (worst, most) = (Some((row, excess)), excess.abs() / variable.tolerance);
            }
        }
        worst
    }

    /// Moves the prices until others have taken up a basic variable's excess. Returns the last to move, now basic.
    fn step(&mut self, row: usize, excess: f64) -> Option<usize> {
        let Self { variables, inverse, moving, basis, targets, .. } = self;
        let direction = &inverse[row * targets.len()..][..targets.len()];
        let leaving = &mut variables[basis[row]];
        (leaving.is_basic, leaving.piece) = (false, leaving.piece + usize::from(excess > 0.0));
        moving.clear();
        for (index, variable) in variables.iter_mut().enumerate().filter(|(_, variable)| !variable.is_basic) {
            let (drift, size) = variable.weigh(direction);
            if drift.abs() > CANCELLED * size {
                variable.drift = drift * excess.signum();
                moving.push(index);
            }
        }
        let mut left = excess.abs() - variables[basis[row]].tolerance;
        loop {
            let nexts = moving.iter().filter_map(|index| variables[*index].next_piece().map(|next| (*index, next)));
            let (index, (_, piece)) = nexts.reduce(|best, other| if other.1.0 < best.1.0 { other } else { best })?;
            let variable = &mut variables[index];
            left -= variable.drift.abs() * (variable.pieces[piece + 1][0] - variable.pieces[piece][0]);
            if left <= 0.0 {
                (variable.is_basic, variable.piece) = (true, piece);
                return Some(index);
            }
            variable.piece = piece + usize::from(variable.drift > 0.0);
        }
    }

    fn pivot(&mut self, row: usize, entering: usize) {
        if std::mem::replace(&mut self.basis[row], entering) != entering {
            self.express(entering);
            self.eliminate(row);
            self.pivots += 1;
        }
    }

    /// Leaves in `scratch` a variable's column in terms of the basis.
    fn express(&mut self, index: usize) {
        let variable = &self.variables[index];
        self.scratch.clear();
        for inverse in self.inverse.chunks_exact(self.targets.len()) {
            let (sum, size) = variable.weigh(inverse);
            self.scratch.push(if sum.abs() > CANCELLED * size { sum } else { 0.0 });
        }
    }

    /// One step of Gauss-Jordan elimination, which makes the column in `scratch` the basis's in a row.
    fn eliminate(&mut self, row: usize) {
        let rows = self.targets.len();
        let (before, rest) = self.inverse.split_at_mut(row * rows);
        let (own, after) = rest.split_at_mut(rows);
        own.iter_mut().for_each(|factor| *factor /= self.scratch[row]);
        let others = before.chunks_exact_mut(rows).chain(after.chunks_exact_mut(rows));
        let multiples = self.scratch[..row].iter().chain(&self.scratch[row + 1..]);
        for (other, multiple) in others.zip(multiples).filter(|(_, multiple)| **multiple != 0.0) {
            for (factor, own) in other.iter_mut().zip(&*own) {
                let rest = *factor - multiple * own;
                *factor = if rest.abs() > 1e-3 * CANCELLED * factor.abs() { rest } else { 0.0 };
            }
        }
    }

    /// Inverts the basis, giving each of its variables the first free row that it is in. Says whether that could be done.
    fn invert(&mut self) -> bool {
        let rows = self.targets.len();
        self.inverse.clear();
        self.inverse.resize(rows * rows, 0.0);
        self.inverse.iter_mut().step_by(rows + 1).for_each(|diagonal| *diagonal = 1.0);
        self.basis.fill(usize::MAX);
        self.pivots = 0;
        for index in 0..self.variables.len() {
            if self.variables[index].is_basic {
                self.express(index);
                let Some(row) = (0..rows).find(|row| self.basis[*row] == usize::MAX && self.scratch[*row] != 0.0)
                else {
                    return false;
                };
                self.basis[row] = index;
                self.eliminate(row);
            }
        }
        !self.basis.contains(&usize::MAX)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn water_goes_to_the_dearest_pieces_first_from_any_basis() {
        // A store worth 2 that holds 5, a town worth 9 for 3 and then 1 for 3 more, and a canal that loses half to a farm
        // worth 6 for 2.
        let mut simplex = Simplex::new(2, 4);
        let entries: [&[(usize, f64)]; 4] = [&[(0, 1.0)], &[(1, 1.0)], &[(0, 1.0)], &[(0, 1.0), (1, -0.5)]];
        let mut cost = PiecewiseCost::default();
        for (index, (high, slope)) in [(5.0, -2.0), (2.0, -6.0), (6.0, -1.0), (100.0, 0.0)].into_iter().enumerate() {
            cost.reset(0.0, high, slope);
            cost.below(3.0, if index == 2 { 8.0 } else { 0.0 });
            simplex.set_entries(index, entries[index], 1e-12);
            simplex.set_cost(index, &cost);
        }
        let cases =
            [(5.0, [0.0, 1.0, 3.0, 2.0], -3.0), (14.0, [5.0, 2.0, 5.0, 4.0], -1.0), (2.0, [0.0, 0.0, 2.0, 0.0], -9.0)];
        for (water, values, worth) in cases {
            simplex.targets[0] = water;
            assert!(simplex.solve());
            assert_eq!(([0, 1, 2, 3].map(|index| simplex.value(index)), simplex.multiplier(0)), (values, worth));
        }
    }
}
