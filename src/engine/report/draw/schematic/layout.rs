//! Where the parts of a schematic go.
//!
//! Nodes step down the picture, and each node and each link has a line of its own for its words, so no two labels can
//! collide, whatever the network. A link to the next node falls straight; any other runs in a lane at the left.

use crate::engine::model::Model;

pub const LINK_LINE: f64 = 21.0;
pub const AREA_LINE: f64 = 22.0;
/// The lines of a node's name and figures.
const HEADING: f64 = 38.0;

pub struct Layout {
    pub nodes: Vec<NodePlace>,
    pub links: Vec<LinkPlace>,
    /// The width of a node's drawing.
    pub glyph: f64,
    /// The widest that a flow is drawn.
    pub widest: f64,
    pub height: f64,
}

#[derive(Clone, Default)]
pub struct NodePlace {
    pub left: f64,
    pub top: f64,
    pub bottom: f64,
    /// Where its words start.
    pub text: f64,
    /// Its demands, grouped by area, and where the first group's line starts.
    pub areas: Vec<(String, Vec<usize>)>,
    pub areas_at: (f64, f64),
}

#[derive(Clone, Default)]
pub struct LinkPlace {
    /// From its source to its target.
    pub route: Vec<(f64, f64)>,
    /// Its turbine or pump, level with its words.
    pub badge: (f64, f64),
    pub text: f64,
}

/// From upstream to downstream, with each tributary just above the node it joins.
fn rows(model: &Model) -> Vec<usize> {
    fn visit(model: &Model, place: &[usize], n: usize, rows: &mut Vec<usize>) {
        if rows.contains(&n) {
            return;
        }
        let mut above: Vec<usize> = model.nodes[n]
            .links_in
            .iter()
            .map(|l| model.links[*l].from)
            .filter(|from| place[*from] < place[n])
            .collect();
        above.sort_by_key(|from| place[*from]);
        above.into_iter().for_each(|from| visit(model, place, from, rows));
        rows.push(n);
    }
    let (mut place, mut rows) = (vec![0; model.nodes.len()], Vec::new());
    model.order.iter().enumerate().for_each(|(index, n)| place[*n] = index);
    let is_mouth = |n: &&usize| {
        model.nodes[**n].links_out.iter().all(|l| model.links[*l].to.is_none_or(|to| place[to] < place[**n]))
    };
    model.order.iter().filter(is_mouth).for_each(|n| visit(model, &place, *n, &mut rows));
    rows
}

impl Layout {
    pub fn new(model: &Model, width: f64) -> Self {
        let rows = rows(model);
        let mut row_of = vec![0; rows.len()];
        rows.iter().enumerate().for_each(|(row, n)| row_of[*n] = row);
        // The rows that a link joins, upper first. One that leaves the system has only its own.
        let reach = |l: usize| {
            let (from, to) = (row_of[model.links[l].from], model.links[l].to.map(|to| row_of[to]));
            (from.min(to.unwrap_or(from)), from.max(to.unwrap_or(from)))
        };
        let (lane_of, lanes) = lanes(model.links.len(), reach);
        let is_narrow = width < 480.0;
        let (glyph, lane_width) = ((0.24 * width).clamp(76.0, 170.0), (0.16 * width / lanes.max(1) as f64).min(14.0));
        let margin = 16.0 + lanes as f64 * lane_width;
        let stair = if is_narrow { 0.0 } else { (0.1 * width / rows.len() as f64).min(0.2 * glyph) };

        let mut layout = Self {
            nodes: vec![NodePlace::default(); rows.len()],
            links: vec![LinkPlace::default(); model.links.len()],
            glyph,
            widest: if is_narrow { 9.0 } else { 14.0 },
            height: 6.0,
        };
        for (row, &n) in rows.iter().enumerate() {
            let (node, left, top) = (&model.nodes[n], margin + row as f64 * stair, layout.height);
            let text = left + glyph + 14.0;
            let areas = crate::engine::report::words::areas(model).into_iter().map(|(area, members)| {
                (area.to_string(), members.into_iter().filter(|d| node.demands.contains(d)).collect::<Vec<_>>())
            });
            let areas: Vec<_> = areas
                .flat_map(|(area, members)| {
                    members.chunks(4).map(|few| (area.clone(), few.to_vec())).collect::<Vec<_>>()
                })
                .collect();
            let needs = HEADING + areas.len() as f64 * AREA_LINE;
            let bottom = top + needs.max(if node.is_reservoir { 0.48 * glyph } else { 30.0 });
            layout.nodes[n] = NodePlace { left, top, bottom, text, areas, areas_at: (text, top + HEADING) };

            // Links that turn off to a lane are leftmost, so that they cross no other on the way.
            let mut listed: Vec<usize> = (0..model.links.len()).filter(|l| reach(*l).0 == row).collect();
            listed.sort_by_key(|l| (lane_of[*l].is_some(), model.links[*l].is_pump(), !model.links[*l].is_turbine()));
            let pitch = ((glyph - stair - 24.0) / listed.len().max(1) as f64).min(26.0);
            for (index, &l) in listed.iter().enumerate() {
                let badge =
                    (left + glyph - 12.0 - index as f64 * pitch, bottom + 2.0 + (index as f64 + 0.5) * LINK_LINE);
                layout.links[l] = LinkPlace { route: vec![(badge.0, bottom)], badge, text };
            }
            layout.height = bottom + listed.len() as f64 * LINK_LINE + 14.0;
        }
        for (l, link) in model.links.iter().enumerate() {
            let (below, place) = (&layout.nodes[rows[reach(l).1]], &mut layout.links[l]);
            let (x, y) = place.badge;
            match lane_of[l] {
                _ if link.to.is_none() => place.route.push((x, y + 11.0)),
                None => place.route.push((x, below.top + 2.0)),
                Some(lane) => {
                    let (lane, entry) =
                        (margin - 14.0 - lane as f64 * lane_width, below.bottom - 9.0 - 5.0 * (lane % 3) as f64);
                    place.route.extend([(x, y), (lane, y), (lane, entry), (below.left, entry)]);
                }
            }
            if row_of[link.from] != reach(l).0 {
                place.route.reverse();
            }
        }
        layout
    }
}

/// The lane of each link that skips a row, shortest links innermost; and how many lanes that takes.
fn lanes(links: usize, reach: impl Fn(usize) -> (usize, usize)) -> (Vec<Option<usize>>, usize) {
    let mut skipping: Vec<usize> = (0..links).filter(|l| reach(*l).1 > reach(*l).0 + 1).collect();
    skipping.sort_by_key(|l| reach(*l).1 - reach(*l).0);
    let (mut lane_of, mut lanes) = (vec![None; links], Vec::<Vec<(usize, usize)>>::new());
    for l in skipping {
        let (top, bottom) = reach(l);
        let lane = lanes
            .iter()
            .position(|taken| taken.iter().all(|other| other.1 <= top || bottom <= other.0))
            .unwrap_or(lanes.len());
        lanes.resize(lanes.len().max(lane + 1), Vec::new());
        lanes[lane].push((top, bottom));
        lane_of[l] = Some(lane);
    }
    (lane_of, lanes.len())
}
