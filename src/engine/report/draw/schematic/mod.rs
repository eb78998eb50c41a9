//! The cascade in side view in one period: water at its level, flows as wide as they are large, demands as they are met.

mod card;
mod compact;
mod layout;

use super::{Ink, Pen, Picture, Spot};
use crate::engine::model::{Model, Outcome, Part};
use crate::engine::report::numbers::fixed;
use crate::engine::report::{System, percent};
use layout::{Layout, NodePlace};
use serde::Deserialize;

/// A model in one period. With no outcome, reservoirs are as they start and nothing flows.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub struct Schematic<'a> {
    pub model: &'a Model,
    pub outcome: Option<&'a Outcome>,
    pub period: usize,
    pub system: System,
}

/// The part of a schematic that a screen shows.
#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Viewport {
    /// The height that there is room for.
    pub height: f64,
    /// 1 shows the whole.
    pub zoom: f64,
    /// The point in the middle, as shares of the whole's width and height.
    pub centre: (f64, f64),
}

/// A schematic that fits a screen, and can be zoomed.
#[allow(missing_docs)]
pub struct Framed<'a> {
    pub schematic: Schematic<'a>,
    pub viewport: Viewport,
}

impl Picture for Schematic<'_> {
    fn height(&self, width: f64) -> f64 {
        Layout::new(self.model, width, f64::INFINITY, 1.0).height
    }

    fn draw(&self, pen: &mut Pen, width: f64) -> Vec<Spot> {
        let layout = Layout::new(self.model, width, f64::INFINITY, 1.0);
        self.draw_within(pen, &layout, [0.0, 0.0, width, layout.height])
    }
}

impl Framed<'_> {
    /// The layout, and the area of it that shows.
    fn window(&self, width: f64) -> (Layout, [f64; 4]) {
        let Viewport { height, zoom, centre } = self.viewport;
        let layout = Layout::new(self.schematic.model, width, height, zoom);
        let height = if zoom > 1.0 { layout.height.min(height) } else { layout.height };
        let edge = |share: f64, whole: f64, shown: f64| (share * whole - 0.5 * shown).min(whole - shown).max(0.0);
        let area = [edge(centre.0, layout.width, width), edge(centre.1, layout.height, height), width, height];
        (layout, area)
    }
}

impl Picture for Framed<'_> {
    fn height(&self, width: f64) -> f64 {
        self.window(width).1[3]
    }

    /// The first spot is the whole sheet. Its index is 1 if zooming in would show more.
    fn draw(&self, pen: &mut Pen, width: f64) -> Vec<Spot> {
        let (layout, area) = self.window(width);
        pen.origin = (area[0], area[1]);
        let whole = [0.0, 0.0, layout.width, layout.height];
        let mut spots =
            vec![Spot { kind: "sheet", index: layout.cards.is_none().into(), area: whole, label: String::new() }];
        spots.extend(self.schematic.draw_within(pen, &layout, area));
        for spot in &mut spots {
            (spot.area[0], spot.area[1]) = (spot.area[0] - area[0], spot.area[1] - area[1]);
        }
        spots
    }
}

impl Schematic<'_> {
    fn draw_within(&self, pen: &mut Pen, layout: &Layout, [left, top, width, height]: [f64; 4]) -> Vec<Spot> {
        let flows = self.outcome.iter().flat_map(|outcome| &outcome.schedule.flow).map(Vec::as_slice);
        let all = flows.chain(self.model.nodes.iter().map(|node| node.inflow.as_slice())).flatten();
        let largest = all.fold(1e-12, |most: f64, flow| most.max(*flow));
        let mut canvas = Canvas { view: *self, pen, layout, largest, spots: Vec::new() };
        if layout.cards.is_some() {
            layout
                .links
                .iter()
                .enumerate()
                .for_each(|(l, link)| canvas.stream(&link.route, canvas.flow(l).unwrap_or(0.0)));
        } else {
            canvas.joint_streams();
        }
        let shows = |place: &NodePlace| {
            place.right > left && place.left < left + width && place.gap > top && place.top < top + height
        };
        for n in (0..layout.nodes.len()).filter(|n| shows(&layout.nodes[*n])) {
            canvas.node(n);
            match &layout.cards {
                Some(cards) => canvas.card(n, &cards[n]),
                None => canvas.brief(n),
            }
        }
        canvas.spots
    }
}

struct Canvas<'a, 'b> {
    view: Schematic<'a>,
    pen: &'a mut Pen<'b>,
    layout: &'a Layout,
    /// The largest flow in any period, so that widths can be compared across periods.
    largest: f64,
    spots: Vec<Spot>,
}

impl Canvas<'_, '_> {
    fn flow(&self, l: usize) -> Option<f64> {
        self.view.outcome.map(|outcome| outcome.schedule.flow[l][self.view.period])
    }

    fn say(&self, flow: f64) -> String {
        self.view.system.flow_in(&self.view.model.calendar, self.view.period).say(flow)
    }

    fn held(&self, n: usize) -> f64 {
        self.view.outcome.map_or(self.view.model.nodes[n].initial, |outcome| outcome.storage[n][self.view.period + 1])
    }

    /// The share of a demand that is met, if it asks for anything.
    fn met(&self, d: usize) -> Option<f64> {
        let (demand, t) = (&self.view.model.demands[d], self.view.period);
        let got = self.view.outcome.filter(|_| demand.amount[t] > 0.0)?.schedule.delivered[d][t];
        Some((1.0 - demand.shortage(t, got)).clamp(0.0, 1.0))
    }

    fn demand_spot(&self, d: usize, area: [f64; 4]) -> Spot {
        let demand = &self.view.model.demands[d];
        let (name, asked) = (demand.label(), self.say(demand.amount[self.view.period]));
        let label = self.met(d).map_or_else(
            || tr!("{name} asks for {asked}", name, asked),
            |met| tr!("{name} gets {} of {asked}", percent(met), name, asked),
        );
        Spot { kind: "demand", index: d, area, label }
    }

    fn thickness(&self, flow: f64) -> f64 {
        1.5 + (self.layout.widest - 1.5) * (flow / self.largest).clamp(0.0, 1.0)
    }

    /// The colour of a part's words: a warning if it misses a limit in this period.
    fn ink(&self, kind: Part, index: usize, usual: Ink) -> Ink {
        let id = self.view.model.part(kind, index).0;
        let mut violations = self.view.outcome.iter().flat_map(|outcome| &outcome.violations);
        if violations.any(|miss| miss.period == self.view.period && miss.kind == kind && miss.id == id) {
            Ink::Warning
        } else {
            usual
        }
    }

    /// A flow along a route, with an arrowhead at its end. An idle one is a faint line.
    fn stream(&mut self, route: &[(f64, f64)], flow: f64) {
        let is_idle = flow <= self.view.model.tolerance;
        let (ink, thickness) = if is_idle { (Ink::Muted, 1.0) } else { (Ink::Water, self.thickness(flow)) };
        let [.., from, tip] = *route else { return };
        let (dx, dy) =
            [tip.0 - from.0, tip.1 - from.1].map(|step| if step == 0.0 { 0.0 } else { step.signum() }).into();
        let head = (0.8 * self.layout.widest).min(6.0);
        let (base, half) = ((tip.0 - head * dx, tip.1 - head * dy), thickness / 2.0 + 0.4 * head);
        let shaft = [&route[..route.len() - 1], &[base]].concat();
        match is_idle {
            true if self.layout.cards.is_some() => self.pen.dashes(&shaft, ink, 0.75),
            true => self.pen.line(&shaft, ink, 0.5),
            false => self.pen.line(&shaft, ink, thickness),
        }
        let corners = [tip, (base.0 + half * dy, base.1 + half * dx), (base.0 - half * dy, base.1 - half * dx)];
        self.pen.shape(&corners, ink, if is_idle { 0.5 } else { 1.0 });
    }

    /// A node's storage, level and inflow, where it has them.
    fn figures(&self, n: usize) -> Vec<String> {
        let (node, system, held) = (&self.view.model.nodes[n], self.view.system, self.held(n));
        let figures = [
            node.is_reservoir.then(|| system.volume().say(held)),
            node.has_level
                .then(|| format!("{} {}", fixed(system.level().of(node.curve.level(held)), 1), system.level().symbol)),
            self.has_inflow(n).then(|| tr!("inflow {}", self.say(node.inflow[self.view.period]))),
        ];
        figures.into_iter().flatten().collect()
    }

    fn has_inflow(&self, n: usize) -> bool {
        self.view.model.nodes[n].inflow.iter().any(|inflow| *inflow != 0.0)
    }

    /// A node's drawing, and the spot that covers it and its words.
    fn node(&mut self, n: usize) {
        let (node, NodePlace { left, top, bottom, right, .. }) = (&self.view.model.nodes[n], self.layout.nodes[n]);
        if node.is_reservoir {
            self.basin(n);
        } else {
            let (bank, depth) = (top + 0.08 * (bottom - top), 0.92 * (bottom - top));
            self.pen.rectangle([left, bank, self.layout.glyph, depth], Ink::Ground, 1.0);
            self.pen.rectangle([left, bank, self.layout.glyph, (0.4 * depth).min(12.0)], Ink::Water, 0.85);
        }
        if self.has_inflow(n) && self.layout.cards.is_some() {
            self.stream(&[(left - 14.0, top + 6.0), (left + 6.0, top + 6.0)], node.inflow[self.view.period]);
        }
        let label = tr!("{}: {}", node.name, self.figures(n).join(", "));
        self.spots.push(Spot { kind: "node", index: n, area: [left, top, right - left, bottom - top], label });
    }

    /// A valley that deepens toward a dam, with water to its level, and on a card a mark at each limit.
    fn basin(&mut self, n: usize) {
        let (node, t, glyph) = (&self.view.model.nodes[n], self.view.period, self.layout.glyph);
        let NodePlace { left, top, bottom, .. } = self.layout.nodes[n];
        // The dam, the bed and the freeboard shrink with a small drawing.
        let unit = ((bottom - top).min(glyph) / 40.0).min(1.0);
        let (right, crest, bed) = (left + glyph, top + 3.0 * unit, bottom - 4.0 * unit);
        let (dam, foot, bank) = (right - 14.0 * unit, left + 0.5 * glyph, crest + 4.0 * unit);
        let height = |storage: f64| if node.curve.is_constant() { storage } else { node.curve.level(storage) };
        let (lowest, highest) = (height(0.0), height(node.capacity()));
        let y = |storage: f64| {
            let full = crate::engine::model::share(height(storage) - lowest, highest - lowest).clamp(0.0, 1.0);
            bed - (bed - bank - unit) * if storage > 0.0 { 0.1 + 0.9 * full } else { 0.0 }
        };
        let (shore, surface) = (|y: f64| left + (foot - left) * (y - bank) / (bed - bank), y(self.held(n)));
        self.pen.shape(&[(shore(surface), surface), (dam, surface), (dam, bed), (foot, bed)], Ink::Water, 0.75);
        self.pen.shape(&[(left, bank), (foot, bed), (right, bed), (right, bottom), (left, bottom)], Ink::Ground, 1.0);
        self.pen.shape(&[(dam, crest), (dam + 5.0 * unit, crest), (right, bed), (dam, bed)], Ink::Muted, 1.0);
        let pool = node.flood_pool.iter().map(|pool| (pool[t], Ink::Warning));
        let limits =
            [(node.min[t], Ink::Muted), (node.max[t], Ink::Muted), (node.dead, Ink::Energy)].into_iter().chain(pool);
        for (limit, ink) in limits.filter(|(limit, _)| *limit > 0.0 && self.layout.cards.is_some()) {
            self.pen.dashes(&[(shore(y(limit)), y(limit)), (dam, y(limit))], ink, 0.75);
        }
    }
}
