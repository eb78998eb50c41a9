//! Where the parts of a schematic go.
//!
//! Each node has a cell of a grid, and its words stay inside it, so no two labels can collide, whatever the network. A
//! river runs down a column, and its tributaries down the columns to its right, each ending a row above the node it
//! joins. A link to the next row runs through the gap between the rows; any other, in a lane left of its lower end.

use super::card::{Card, LINK_LINE};
use crate::engine::model::Model;
use crate::engine::report::tree::RiverTree;
use crate::engine::sorting::Order;

/// The narrowest cell that holds a card, and the widths past which zooming widens no card and no compact cell.
const NARROWEST_CARD: f64 = 290.0;
const WIDEST_CARD: f64 = 380.0;
const WIDEST_COMPACT: f64 = 200.0;
/// Cards may be this many times as tall as the room for them, before a compact picture takes their place.
const OVERRUN: f64 = 1.35;
/// The height of a row of a compact picture that has all the room it wants.
const TALLEST_ROW: f64 = 60.0;
/// Between rows of cards.
const CARD_GAP: f64 = 16.0;
const TOP: f64 = 4.0;

pub struct Layout {
    pub nodes: Vec<NodePlace>,
    pub links: Vec<LinkPlace>,
    /// Each node's words, unless the picture is compact.
    pub cards: Option<Vec<Card>>,
    /// The width of a node's drawing.
    pub glyph: f64,
    /// The widest that a flow is drawn.
    pub widest: f64,
    pub width: f64,
    pub height: f64,
}

#[derive(Clone, Copy, Default)]
pub struct NodePlace {
    pub left: f64,
    pub top: f64,
    pub bottom: f64,
    /// Where its words start, and where they must end.
    pub text: f64,
    pub right: f64,
    /// The middle of the gap below its row.
    pub gap: f64,
}

#[derive(Clone, Default)]
pub struct LinkPlace {
    /// From its source to its target.
    pub route: Vec<(f64, f64)>,
    /// Its turbine or pump, level with its words on a card.
    pub badge: (f64, f64),
}

/// The cell of each node, and the lane of each link that needs one.
struct Grid {
    row_of: Vec<usize>,
    column_of: Vec<usize>,
    rows: usize,
    columns: usize,
    /// For each link, its upper and its lower node. One that leaves the system has only its own.
    ends: Vec<(usize, usize)>,
    lane_of: Vec<Option<usize>>,
    lanes: usize,
}

impl Grid {
    fn new(model: &Model) -> Self {
        let tree = RiverTree::new(model);
        let rows = tree.above_mouth.iter().max().map_or(1, |most| most + 1);
        let row_of: Vec<usize> = tree.above_mouth.iter().map(|steps| rows - 1 - steps).collect();
        let (mut column_of, mut first_free) = (vec![0; row_of.len()], vec![0; rows]);
        tree.mouths
            .iter()
            .for_each(|mouth| assign_columns(&tree, &row_of, (*mouth, 0), &mut first_free, &mut column_of));
        let upper_first = |from: usize, to: usize| if row_of[to] < row_of[from] { (to, from) } else { (from, to) };
        let ends: Vec<_> =
            model.links.iter().map(|link| upper_first(link.from, link.to.unwrap_or(link.from))).collect();
        let needs_lane = |(upper, lower): (usize, usize)| upper != lower && row_of[lower] != row_of[upper] + 1;
        let reaches = ends.iter().map(|ends| needs_lane(*ends).then(|| (row_of[ends.0], row_of[ends.1] + 1)));
        let (lane_of, lanes) = lanes(&reaches.collect::<Vec<_>>());
        let columns = first_free.into_iter().max().unwrap_or(1);
        Self { row_of, column_of, rows, columns, ends, lane_of, lanes }
    }

    /// The links that a node's card names: those of which it is the upper end, from right to left.
    fn links_below(&self, model: &Model, n: usize) -> Vec<usize> {
        let mut links: Vec<usize> = (0..self.ends.len()).filter(|l| self.ends[*l].0 == n).collect();
        // Links that turn off to a lane are leftmost, so that they cross no other on the way.
        links.order_by_key(|l| (self.lane_of[*l].is_some(), model.links[*l].is_pump(), !model.links[*l].is_turbine()));
        links
    }

    /// The room at the left of a cell, for inflows and lanes; and the width of one lane.
    fn gutter(&self, cell: f64) -> (f64, f64) {
        let lane = (0.16 * cell / self.lanes.max(1) as f64).min(12.0);
        ((0.08 * cell).min(16.0) + self.lanes as f64 * lane, lane)
    }
}

/// Gives a river the first column, from some least one, that is free in all its rows; then does so for its tributaries.
fn assign_columns(
    tree: &RiverTree,
    row_of: &[usize],
    (n, least): (usize, usize),
    first_free: &mut [usize],
    column_of: &mut [usize],
) {
    let row = row_of[n];
    column_of[n] = first_free[row - tree.below_source[n]..=row].iter().copied().fold(least, usize::max);
    for &tributary in &tree.tributaries[n] {
        assign_columns(tree, row_of, (tributary, column_of[n]), first_free, column_of);
    }
    // The way from its last tributary is kept clear of other rivers.
    first_free[row] = 1 + tree.tributaries[n].last().map_or(column_of[n], |last| column_of[*last]);
}

/// The lane of each link that reaches over some rows, shortest links innermost; and how many lanes that takes.
fn lanes(reaches: &[Option<(usize, usize)>]) -> (Vec<Option<usize>>, usize) {
    let mut reaching: Vec<_> = reaches.iter().enumerate().filter_map(|(l, reach)| Some((l, (*reach)?))).collect();
    reaching.order_by_key(|(_, (top, end))| end - top);
    let (mut lane_of, mut lanes) = (vec![None; reaches.len()], Vec::<Vec<(usize, usize)>>::new());
    for (l, (top, end)) in reaching {
        let is_free = |taken: &Vec<(usize, usize)>| taken.iter().all(|other| other.1 <= top + 1 || end <= other.0 + 1);
        let lane = lanes.iter().position(is_free).unwrap_or(lanes.len());
        lanes.resize(lanes.len().max(lane + 1), Vec::new());
        lanes[lane].push((top, end));
        lane_of[l] = Some(lane);
    }
    (lane_of, lanes.len())
}

impl Layout {
    /// With cards if they fit a width and a height, both of which are first multiplied by `zoom`.
    pub fn new(model: &Model, width: f64, height: f64, zoom: f64) -> Self {
        let grid = Grid::new(model);
        let cell = width / grid.columns as f64;
        let zoomed = |widest: f64| (zoom * cell).min(cell.max(widest));
        let has_room = zoom * cell >= NARROWEST_CARD || (grid.columns == 1 && cell >= 0.8 * NARROWEST_CARD);
        let with_cards = has_room.then(|| Self::with_cards(model, &grid, zoomed(WIDEST_CARD)));
        let fitting = with_cards.filter(|layout| layout.height <= OVERRUN * zoom * height);
        fitting.unwrap_or_else(|| Self::compact(model, &grid, zoomed(WIDEST_COMPACT), zoom * height))
    }

    fn with_cards(model: &Model, grid: &Grid, cell: f64) -> Self {
        let (glyph, gutter) = ((0.22 * cell).clamp(72.0, 150.0), grid.gutter(cell).0);
        let room = cell - gutter - glyph - 14.0;
        let cards: Vec<Card> =
            (0..model.nodes.len()).map(|n| Card::new(model, n, &grid.links_below(model, n), glyph, room)).collect();
        let mut tops = vec![TOP];
        for row in 0..grid.rows {
            let own = cards.iter().zip(&grid.row_of).filter(|(_, own)| **own == row);
            tops.push(tops[row] + own.map(|(card, _)| card.height).fold(0.0, f64::max) + CARD_GAP);
        }
        let place = |(n, card): (usize, &Card)| {
            let (left, row) = (grid.column_of[n] as f64 * cell + gutter, grid.row_of[n]);
            let (top, text) = (tops[row], left + glyph + 12.0);
            NodePlace {
                left,
                top,
                bottom: top + card.glyph_height,
                text,
                right: text + room,
                gap: tops[row + 1] - 0.65 * CARD_GAP,
            }
        };
        let nodes: Vec<NodePlace> = cards.iter().enumerate().map(place).collect();
        let mut links = vec![LinkPlace::default(); model.links.len()];
        // Tributaries enter at the right of a drawing, so the links that leave one keep to its left.
        let inset = if grid.columns > 1 { 28.0 } else { 12.0 };
        for (card, place) in cards.iter().zip(&nodes) {
            let pitch = ((glyph - inset - 10.0) / card.links.len().max(1) as f64).min(26.0);
            for (index, line) in card.links.iter().enumerate() {
                links[line.link].badge =
                    (place.left + glyph - inset - index as f64 * pitch, place.top + line.top + 0.5 * LINK_LINE);
            }
        }
        let (widest, width) = (if cell < 480.0 { 9.0 } else { 14.0 }, cell * grid.columns as f64);
        Self { nodes, links, cards: Some(cards), glyph, widest, width, height: tops[grid.rows] }
            .routed(model, grid, cell)
    }

    fn compact(model: &Model, grid: &Grid, cell: f64, height: f64) -> Self {
        let (pitch, gutter) = (((height - TOP) / grid.rows as f64).min(TALLEST_ROW), grid.gutter(cell).0);
        let (tall, width) = (0.68 * pitch, cell * grid.columns as f64);
        let glyph = (1.7 * tall).min((0.3 * cell).max(22.0)).min(0.9 * (cell - gutter));
        let place = |n: usize| {
            let (row, column) = (grid.row_of[n], grid.column_of[n]);
            let (left, top) = (column as f64 * cell + gutter, TOP + row as f64 * pitch);
            // Words may run on over empty cells, where no lane can cross them.
            let beside =
                (0..model.nodes.len()).filter(|other| grid.row_of[*other] == row).map(|other| grid.column_of[other]);
            let end = if grid.lanes > 0 {
                column + 1
            } else {
                beside.filter(|own| *own > column).min().unwrap_or(grid.columns)
            };
            let (bottom, right) = (top + tall, end as f64 * cell - 1.0);
            NodePlace { left, top, bottom, text: left + glyph + 5.0, right, gap: bottom + 0.4 * (pitch - tall) }
        };
        let nodes: Vec<NodePlace> = (0..model.nodes.len()).map(place).collect();
        let link = |(l, (upper, _)): (usize, &(usize, usize))| {
            let (place, along) = (&nodes[*upper], if model.links[l].is_pump() { 0.2 } else { 0.5 });
            LinkPlace { route: Vec::new(), badge: (place.left + along * glyph, place.bottom) }
        };
        let (links, widest) =
            (grid.ends.iter().enumerate().map(link).collect(), (0.22 * glyph.min(pitch)).clamp(1.5, 8.0));
        let height = TOP + grid.rows as f64 * pitch;
        Self { nodes, links, cards: None, glyph, widest, width, height }.routed(model, grid, cell)
    }

    fn routed(mut self, model: &Model, grid: &Grid, cell: f64) -> Self {
        let lane_width = grid.gutter(cell).1;
        for (l, (link, &(upper, lower))) in model.links.iter().zip(&grid.ends).enumerate() {
            let (above, below, (x, y)) = (self.nodes[upper], self.nodes[lower], self.links[l].badge);
            let mut route = vec![(x, above.bottom)];
            match grid.lane_of[l] {
                _ if upper == lower => {
                    route.push((x, if self.cards.is_some() { y + 11.0 } else { 2.0 * above.gap - y }))
                }
                None if grid.column_of[upper] == grid.column_of[lower] => route.push((x, below.top + 2.0)),
                None => {
                    let entry = below.left + self.glyph - (0.15 * self.glyph).min(10.0);
                    route.extend([(x, above.gap), (entry, above.gap), (entry, below.top + 2.0)]);
                }
                Some(lane) => {
                    let across = grid.column_of[lower] as f64 * cell + (grid.lanes - lane) as f64 * lane_width
                        - 0.5 * lane_width;
                    let entry = below.bottom - (below.bottom - below.top) * (0.15 + 0.1 * (lane % 3) as f64);
                    route.extend([(x, above.gap), (across, above.gap), (across, entry), (below.left, entry)]);
                }
            }
            if link.from != upper {
                route.reverse();
            }
            self.links[l].route = route;
        }
        self
    }
}
