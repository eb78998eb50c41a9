//! Convex functions that are straight between corners.

use crate::engine::solve::convex::cost::Hinge;
use crate::engine::solve::programme::Span;
use crate::engine::sorting::Order;

/// Tangents touch a curved cost at these distances from the schedule's value, as shares of its range.
const TANGENTS: [f64; 7] = [0.0, 0.015, 0.04, 0.09, 0.18, 0.35, 0.6];

/// A cost on an amount of water. It is infinite outside its range.
#[derive(Debug, Clone, Default)]
pub struct Polyline {
    /// The least amount, and its cost.
    pub start: [f64; 2],
    /// Lengths and slopes, with the slopes rising.
    pieces: Vec<[f64; 2]>,
}

impl Polyline {
    pub fn straight(span: Span, slope: f64) -> Self {
        let mut line = Self::point(span.low, slope * span.low);
        line.extend(span.width(), slope);
        line
    }

    pub fn point(amount: f64, cost: f64) -> Self {
        Self { start: [amount, cost], pieces: Vec::new() }
    }

    /// A linear cost plus some hinges, or where those are curved their tangents, which are closest at `near`.
    pub fn under(span: Span, linear: f64, hinges: &[Hinge], near: f64) -> Self {
        let mut marks = vec![span.low, span.high];
        marks.extend(hinges.iter().map(|hinge| span.hold(hinge.threshold)));
        if hinges.iter().any(|hinge| hinge.cost.square > 0.0) {
            let distances = TANGENTS.iter().flat_map(|share| [-share, *share]);
            marks.extend(distances.map(|share| span.hold(near + share * span.width())));
        }
        marks.order_by(f64::total_cmp);
        let cost = hinges.iter().fold(linear * span.low, |sum, hinge| sum + hinge.cost_at(span.low));
        let mut line = Self::point(span.low, cost);
        // Two tangents to a parabola meet halfway between the points they touch.
        for pair in marks.windows(2) {
            let passed =
                || hinges.iter().filter(|hinge| hinge.side * (0.5 * (pair[0] + pair[1]) - hinge.threshold) > 0.0);
            for at in pair {
                line.extend(0.5 * (pair[1] - pair[0]), passed().fold(linear, |sum, hinge| sum + hinge.slope_past(*at)));
            }
        }
        line
    }

    /// Adds a piece at its far end.
    pub fn extend(&mut self, length: f64, slope: f64) {
        match self.pieces.last_mut() {
            _ if length <= 0.0 => {}
            Some(last) if last[1] == slope => last[0] += length,
            _ => self.pieces.push([length, slope]),
        }
    }

    pub fn shifted(mut self, by: f64) -> Self {
        self.start[0] += by;
        self
    }

    /// The least cost of sharing an amount between two uses: their infimal convolution.
    pub fn shared_with(&self, other: &Self) -> Self {
        let start = [self.start[0] + other.start[0], self.start[1] + other.start[1]];
        let mut pieces = Vec::with_capacity(self.pieces.len() + other.pieces.len());
        let mut theirs = other.pieces.iter().peekable();
        for own in &self.pieces {
            pieces.extend(std::iter::from_fn(|| theirs.next_if(|piece| piece[1] < own[1])));
            pieces.push(*own);
        }
        pieces.extend(theirs);
        Self { start, pieces }
    }

    /// Both costs on the same amount. Ranges that do not meet give the nearest point of each.
    pub fn plus(&self, other: &Self) -> Self {
        let from = self.start[0].max(other.start[0]);
        let ((own_cost, mut own), (their_cost, mut theirs)) = (self.onward(from), other.onward(from));
        let (mut sum, mut one, mut two) = (Self::point(from, own_cost + their_cost), own.next(), theirs.next());
        while let (Some([length, slope]), Some([their_length, their_slope])) = (one, two) {
            let step = length.min(their_length);
            sum.extend(step, slope + their_slope);
            one = if length > step { Some([length - step, slope]) } else { own.next() };
            two = if their_length > step { Some([their_length - step, their_slope]) } else { theirs.next() };
        }
        sum
    }

    /// Its cost at an amount, and its pieces beyond.
    fn onward(&self, from: f64) -> (f64, impl Iterator<Item = [f64; 2]>) {
        let (mut rest, mut cost, mut pieces) = (from - self.start[0], self.start[1], self.pieces.iter().copied());
        let cut = pieces.by_ref().find_map(|[length, slope]| {
            cost += slope * length.min(rest);
            rest -= length;
            (rest < 0.0).then_some([-rest, slope])
        });
        (cost, cut.into_iter().chain(pieces))
    }

    /// The convex hull of its cost by the water present, where a loss takes that much first, or all there is.
    pub fn after_loss(self, loss: f64) -> Self {
        let (mut reach, mut rise, mut pieces) = (loss, 0.0, self.pieces.into_iter().peekable());
        while let Some([length, slope]) = pieces.next_if(|[_, slope]| slope * reach < rise) {
            (reach, rise) = (reach + length, rise + slope * length);
        }
        Self { start: self.start, pieces: std::iter::once([reach, rise / reach]).chain(pieces).collect() }
    }

    pub fn tabulated(&self) -> Table {
        let mut corners = Vec::with_capacity(self.pieces.len() + 1);
        let [mut amount, mut cost] = self.start;
        for [length, slope] in self.pieces.iter().copied().chain([[0.0, f64::INFINITY]]) {
            corners.push(Corner { amount, cost, slope });
            (amount, cost) = (amount + length, cost + slope * length);
        }
        Table(corners)
    }
}

/// A polyline's corners, to look values up in.
pub struct Table(Vec<Corner>);

struct Corner {
    amount: f64,
    cost: f64,
    /// Up to the next.
    slope: f64,
}

impl Table {
    #[inline(always)]
    pub fn range(&self) -> Span {
        Span::new(self.0[0].amount, self.0[self.0.len() - 1].amount)
    }

    /// The greatest size of any cost in it.
    pub fn magnitude(&self) -> f64 {
        self.0.iter().fold(0.0, |most, corner| corner.cost.abs().max(most))
    }

    /// The cost of an amount within the range.
    #[inline(always)]
    pub fn cost(&self, amount: f64) -> f64 {
        let corner = &self.0[self.0.partition_point(|corner| corner.amount < amount).saturating_sub(1)];
        corner.cost + if corner.slope.is_finite() { corner.slope * (amount - corner.amount) } else { 0.0 }
    }

    /// The slope at an amount; infinite beyond the range.
    #[inline(always)]
    pub fn slope(&self, amount: f64) -> f64 {
        let after = self.0.partition_point(|corner| corner.amount <= amount);
        after.checked_sub(1).map_or(f64::NEG_INFINITY, |own| self.0[own].slope)
    }

    /// The slope of the piece nearest to an amount, if it has any.
    #[inline(always)]
    pub fn nearest_slope(&self, amount: f64) -> Option<f64> {
        let pieces = &self.0[..self.0.len() - 1];
        pieces
            .get(pieces.partition_point(|corner| corner.amount <= amount).saturating_sub(1))
            .map(|corner| corner.slope)
    }

    /// The cost at 0 of the highest line of some slope that lies under it.
    #[inline(always)]
    pub fn intercept(&self, slope: f64) -> f64 {
        let corner = &self.0[self.0.partition_point(|corner| corner.slope < slope)];
        corner.cost - slope * corner.amount
    }
}

#[test]
fn sharing_and_adding_agree_with_a_hand_calculation() {
    let mut farm = Polyline::point(0.0, 10.0);
    farm.extend(2.0, -4.0);
    farm.extend(2.0, -1.0);
    let shared = farm.shared_with(&Polyline::straight(Span::new(1.0, 4.0), -2.0));
    assert_eq!((shared.start, &shared.pieces[..]), ([1.0, 8.0], &[[2.0, -4.0], [3.0, -2.0], [2.0, -1.0]][..]));
    let both = shared.plus(&Polyline::straight(Span::new(2.0, 5.0), 1.0));
    assert_eq!((both.start, &both.pieces[..]), ([2.0, 6.0], &[[1.0, -3.0], [2.0, -1.0]][..]));
    // The first 2 are lost and the next 2 save 8.
    assert_eq!(farm.clone().after_loss(2.0).pieces, [[4.0, -2.0], [2.0, -1.0]]);
    assert_eq!(farm.tabulated().intercept(-2.0), 6.0);
}
