//! A supernodal Cholesky factorisation, after Ng and Peyton (1993), for matrices whose factors have long columns.
//!
//! Neighbouring columns with nearly the same rows are kept as one dense panel, so that most of the work is small matrix
//! products. Every sum has a fixed order and no fused operation, which a general library would not promise; so the bits
//! are the same on every machine.

use clarabel::algebra::CscMatrix;
use std::ops::Range;

/// A panel has at most this many columns, so that it stays in the processor's cache.
const WIDEST: usize = 32;
/// Products are worked out in square tiles of this size, which fit the vector registers.
const TILE: usize = 4;
/// A pivot this small marks a row that repeats others. A huge one in its place leaves that row out.
pub(super) const LEAST_PIVOT: f64 = 1e-15;
pub(super) const HUGE_PIVOT: f64 = 1e30;

/// Some columns of the factor, stored one after another. A diagonal entry is kept as its reciprocal.
struct Panel {
    columns: Range<usize>,
    /// Its own columns, and then the rows below them.
    rows: Vec<u32>,
    /// Where its values begin.
    start: usize,
    /// For each row below, the start of that column in its own panel, and where in `landings` that panel's places begin.
    targets: Vec<(usize, usize)>,
    /// For each panel that it updates, the place there of each of its rows below.
    landings: Vec<u32>,
}

pub(super) struct Cholesky {
    /// The matrix's row at each place of the factor.
    order: Vec<usize>,
    panels: Vec<Panel>,
    /// Where each entry of the matrix goes in `values`.
    places: Vec<usize>,
    values: Vec<f64>,
}

/// Groups the columns of a factor's pattern. A column joins the one before if it is its parent, and adds few zeros.
fn supernodes(pattern: &CscMatrix<f64>) -> Vec<Range<usize>> {
    let below = |column: usize| &pattern.rowval[pattern.colptr[column]..pattern.colptr[column + 1]];
    let mut groups: Vec<Range<usize>> = Vec::new();
    for column in 0..pattern.n {
        let fits = |group: &&mut Range<usize>| {
            let (width, entries) = (group.len() + 1, pattern.colptr[column + 1] - pattern.colptr[group.start]);
            let room = width * below(column).len() + width * (width - 1) / 2;
            below(column - 1).first() == Some(&column) && width <= WIDEST && room <= entries + entries / 6 + 4
        };
        match groups.last_mut().filter(fits) {
            Some(group) => group.end += 1,
            None => groups.push(column..column + 1),
        }
    }
    groups
}

impl Cholesky {
    /// From an ordering, the pattern below the diagonal of the factor that it gives, and one triangle's cells.
    pub fn new(order: &[usize], pattern: &CscMatrix<f64>, cells: &[(u32, u32)]) -> Self {
        let (mut panels, mut panel_of, mut length) = (Vec::new(), Vec::new(), 0);
        for columns in supernodes(pattern) {
            let below = &pattern.rowval[pattern.colptr[columns.end - 1]..pattern.colptr[columns.end]];
            let rows: Vec<u32> = columns.clone().chain(below.iter().copied()).map(|row| row as u32).collect();
            panel_of.resize(columns.end, panels.len());
            let start = length;
            length += rows.len() * columns.len();
            panels.push(Panel { columns, rows, start, targets: Vec::new(), landings: Vec::new() });
        }
        for index in 0..panels.len() {
            let (mut targets, mut landings) = (Vec::new(), Vec::new());
            let below = &panels[index].rows[panels[index].columns.len()..];
            for shared in below.chunk_by(|a, b| panel_of[*a as usize] == panel_of[*b as usize]) {
                let (target, first, begin) = (&panels[panel_of[shared[0] as usize]], targets.len(), landings.len());
                targets.extend(shared.iter().map(|column| (target.column_start(*column as usize), begin)));
                landings.resize(begin + first, 0);
                landings.extend(below[first..].iter().map(|row| target.place_of(*row as usize) as u32));
            }
            (panels[index].targets, panels[index].landings) = (targets, landings);
        }
        let mut place_of = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, row)| place_of[*row] = place);
        let place = |(one, other): &(u32, u32)| {
            let (one, other) = (place_of[*one as usize], place_of[*other as usize]);
            let panel = &panels[panel_of[one.min(other)]];
            panel.column_start(one.min(other)) + panel.place_of(one.max(other))
        };
        Self { order: order.to_vec(), places: cells.iter().map(place).collect(), panels, values: vec![0.0; length] }
    }

    /// Factors the matrix that has these values in its cells.
    pub fn factor(&mut self, entries: &[f64]) {
        self.values.fill(0.0);
        self.places.iter().zip(entries).for_each(|(place, entry)| self.values[*place] = *entry);
        let mut packed = Vec::new();
        for panel in &self.panels {
            let own = &mut self.values[panel.start..][..panel.rows.len() * panel.columns.len()];
            panel.factor(own);
            panel.pack(own, &mut packed);
            panel.update_later(&packed, &mut self.values);
        }
    }

    /// Replaces a right-hand side by the solution.
    pub fn solve(&self, side: &mut [f64]) {
        let mut all: Vec<f64> = self.order.iter().map(|row| side[*row]).collect();
        let mut own = Vec::new();
        let columns = |panel: &Panel| {
            self.values[panel.start..][..panel.rows.len() * panel.columns.len()].chunks_exact(panel.rows.len())
        };
        for panel in &self.panels {
            panel.gather(&all, &mut own);
            for (index, column) in columns(panel).enumerate() {
                own[index] *= column[index];
                let known = own[index];
                subtract_multiple(&mut own[index + 1..], &column[index + 1..], known);
            }
            panel.rows.iter().zip(&own).for_each(|(row, value)| all[*row as usize] = *value);
        }
        for panel in self.panels.iter().rev() {
            panel.gather(&all, &mut own);
            for (index, column) in columns(panel).enumerate().rev() {
                own[index] = (own[index] - dot(&own[index + 1..], &column[index + 1..])) * column[index];
            }
            all[panel.columns.clone()].copy_from_slice(&own[..panel.columns.len()]);
        }
        self.order.iter().zip(all).for_each(|(row, value)| side[*row] = value);
    }
}

#[inline(always)]
fn subtract_multiple(from: &mut [f64], values: &[f64], factor: f64) {
    from.iter_mut().zip(values).for_each(|(own, value)| *own -= factor * value);
}

#[inline(always)]
fn dot(one: &[f64], other: &[f64]) -> f64 {
    let ((ones, one_rest), (others, other_rest)) = (one.as_chunks::<TILE>(), other.as_chunks::<TILE>());
    let mut sums = [0.0; TILE];
    for (one, other) in ones.iter().zip(others) {
        (0..TILE).for_each(|lane| sums[lane] += one[lane] * other[lane]);
    }
    one_rest.iter().zip(other_rest).fold((sums[0] + sums[2]) + (sums[1] + sums[3]), |sum, (a, b)| sum + a * b)
}

impl Panel {
    fn column_start(&self, column: usize) -> usize {
        self.start + (column - self.columns.start) * self.rows.len()
    }

    fn place_of(&self, row: usize) -> usize {
        self.rows.partition_point(|own| (*own as usize) < row)
    }

    fn gather(&self, all: &[f64], own: &mut Vec<f64>) {
        own.clear();
        own.extend(self.rows.iter().map(|row| all[*row as usize]));
    }

    /// Finishes its own columns, which all earlier panels have updated.
    fn factor(&self, values: &mut [f64]) {
        let height = self.rows.len();
        for index in 0..self.columns.len() {
            let (before, rest) = values.split_at_mut(index * height);
            let column = &mut rest[index..height];
            for earlier in before.chunks_exact(height) {
                subtract_multiple(column, &earlier[index..], earlier[index]);
            }
            let reciprocal = 1.0 / if column[0] < LEAST_PIVOT { HUGE_PIVOT } else { column[0] }.sqrt();
            column.iter_mut().for_each(|value| *value *= reciprocal);
            column[0] = reciprocal;
        }
    }

    /// Copies its rows below, a tile of rows at a time, so that a product reads them in order.
    fn pack(&self, values: &[f64], packed: &mut Vec<[f64; TILE]>) {
        let width = self.columns.len();
        packed.clear();
        packed.resize(self.targets.len().div_ceil(TILE) * width, [0.0; TILE]);
        for (index, column) in values.chunks_exact(self.rows.len()).enumerate() {
            let (whole, rest) = column[width..].as_chunks::<TILE>();
            whole.iter().enumerate().for_each(|(tile, rows)| packed[tile * width + index] = *rows);
            rest.iter().enumerate().for_each(|(row, value)| packed[whole.len() * width + index][row] = *value);
        }
    }

    /// Subtracts the product of its rows below with themselves from the later panels.
    fn update_later(&self, packed: &[[f64; TILE]], values: &mut [f64]) {
        let (width, count) = (self.columns.len(), self.targets.len());
        let mut products = vec![[[0.0; TILE]; TILE]; count.div_ceil(TILE)];
        for (tile, across) in packed.chunks_exact(width).enumerate() {
            for (product, down) in products[tile..].iter_mut().zip(packed[tile * width..].chunks_exact(width)) {
                *product = tile_product(across, down);
            }
            for column in tile * TILE..count.min((tile + 1) * TILE) {
                let (start, begin) = self.targets[column];
                let (target, landings) = (&mut values[start..], &self.landings[begin..begin + count]);
                for row in column..count {
                    target[landings[row] as usize] -= products[row / TILE][column % TILE][row % TILE];
                }
            }
        }
    }
}

#[inline(always)]
fn tile_product(across: &[[f64; TILE]], down: &[[f64; TILE]]) -> [[f64; TILE]; TILE] {
    let mut sums = [[0.0; TILE]; TILE];
    for (across, down) in across.iter().zip(down) {
        for column in 0..TILE {
            for row in 0..TILE {
                sums[column][row] += across[column] * down[row];
            }
        }
    }
    sums
}

#[test]
fn it_solves_a_grid_whose_answer_is_known() {
    use clarabel::qdldl::{QDLDLFactorisation, QDLDLSettings};
    const SIDE: u32 = 45;
    let size = (SIDE * SIDE) as usize;
    let above = |own: u32| own.checked_sub(SIDE).into_iter().chain(own.checked_sub(1)).chain([own]);
    let cells: Vec<(u32, u32)> = (0..SIDE * SIDE).flat_map(|own| above(own).map(move |other| (own, other))).collect();
    let entry = |(own, other): &(u32, u32)| if own == other { 4.1 } else { -1.0 / f64::from(1 + own % 3) };
    let entries: Vec<f64> = cells.iter().map(entry).collect();
    let starts = (0..=size).map(|column| cells.partition_point(|cell| (cell.0 as usize) < column)).collect();
    let upper = CscMatrix::new(size, size, starts, cells.iter().map(|cell| cell.1 as usize).collect(), entries.clone());
    let pattern = QDLDLFactorisation::new(&upper, Some(QDLDLSettings { logical: true, ..Default::default() })).unwrap();
    let (answer, mut side) = (|row: u32| f64::from(row % 17) - 8.0, vec![0.0; size]);
    for ((own, other), entry) in cells.iter().zip(&entries) {
        side[*own as usize] += entry * answer(*other);
        side[*other as usize] += if own == other { 0.0 } else { entry * answer(*own) };
    }
    let mut cholesky = Cholesky::new(&pattern.perm, &pattern.L, &cells);
    assert!(cholesky.panels.iter().any(|panel| panel.columns.len() == WIDEST));
    cholesky.factor(&entries);
    cholesky.solve(&mut side);
    assert!(side.iter().zip(0..).all(|(found, row)| (found - answer(row)).abs() < 1e-11));
}
