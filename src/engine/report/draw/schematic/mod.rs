//! The cascade in side view in one period: water at its level, flows as wide as they are large, demands as they are met.

mod layout;

use super::pen::Font;
use super::{Ink, Pen, Picture, Spot};
use crate::engine::model::{Link, Model, Outcome, Part};
use crate::engine::report::numbers::{energy, fixed};
use crate::engine::report::{System, percent, readable};
use layout::{AREA_LINE, LINK_LINE, Layout, NodePlace};
use plotters::style::text_anchor::HPos;

/// A model in one period. With no outcome, reservoirs are as they start and nothing flows.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub struct Schematic<'a> {
    pub model: &'a Model,
    pub outcome: Option<&'a Outcome>,
    pub period: usize,
    pub system: System,
}

impl Picture for Schematic<'_> {
    fn height(&self, width: f64) -> f64 {
        Layout::new(self.model, width).height
    }

    fn draw(&self, pen: &mut Pen, width: f64) -> Vec<Spot> {
        let layout = Layout::new(self.model, width);
        let flows = self.outcome.iter().flat_map(|outcome| outcome.schedule.flow.iter().flatten());
        let largest = flows
            .chain(self.model.nodes.iter().flat_map(|node| &node.inflow))
            .fold(1e-12, |most: f64, flow| most.max(*flow));
        let mut canvas = Canvas { view: *self, pen, layout: &layout, width, largest, spots: Vec::new() };
        (0..self.model.links.len()).for_each(|l| canvas.ribbon(l));
        (0..self.model.nodes.len()).for_each(|n| canvas.node(n));
        (0..self.model.links.len()).for_each(|l| canvas.link(l));
        canvas.spots
    }
}

/// What sets a link apart in a period: its travel time, its loss, and any outage.
fn notes(link: &Link, period: usize) -> Vec<String> {
    let in_service = link.machine.as_ref().and_then(|machine| Some(machine.availability.as_ref()?[period]));
    let notes = [
        link.transit.as_ref().map(|transit| format!("{} h", readable(transit.hours))),
        (link.loss > 0.0).then(|| format!("{} lost", percent(link.loss))),
        in_service.filter(|share| *share < 1.0).map(|share| format!("{} out", percent(1.0 - share))),
    ];
    notes.into_iter().flatten().collect()
}

struct Canvas<'a, 'b> {
    view: Schematic<'a>,
    pen: &'a mut Pen<'b>,
    layout: &'a Layout,
    width: f64,
    /// The largest flow in any period, so that widths can be compared across periods.
    largest: f64,
    spots: Vec<Spot>,
}

impl Canvas<'_, '_> {
    fn flow(&self, l: usize) -> Option<f64> {
        self.view.outcome.map(|outcome| outcome.schedule.flow[l][self.view.period])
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

    /// A flow along a route, with an arrowhead at its end. An idle one is a faint dashed line.
    fn stream(&mut self, route: &[(f64, f64)], flow: f64) {
        let is_idle = flow <= self.view.model.tolerance;
        let (ink, thickness) = if is_idle { (Ink::Muted, 1.0) } else { (Ink::Water, self.thickness(flow)) };
        let [.., from, tip] = *route else { return };
        let (dx, dy) =
            [tip.0 - from.0, tip.1 - from.1].map(|step| if step == 0.0 { 0.0 } else { step.signum() }).into();
        let (base, half) = ((tip.0 - 6.0 * dx, tip.1 - 6.0 * dy), thickness / 2.0 + 2.5);
        let shaft = [&route[..route.len() - 1], &[base]].concat();
        if is_idle {
            self.pen.dashes(&shaft, ink, 0.75)
        } else {
            self.pen.line(&shaft, ink, thickness)
        }
        self.pen.shape(
            &[tip, (base.0 + half * dy, base.1 + half * dx), (base.0 - half * dy, base.1 - half * dx)],
            ink,
            if is_idle { 0.5 } else { 1.0 },
        );
    }

    fn ribbon(&mut self, l: usize) {
        self.stream(&self.layout.links[l].route, self.flow(l).unwrap_or(0.0));
    }

    fn link(&mut self, l: usize) {
        let (Schematic { model, outcome, period, system }, place) = (self.view, &self.layout.links[l]);
        let (link, (x, y)) = (&model.links[l], place.badge);
        let is_running = self.flow(l).is_none_or(|flow| flow > model.tolerance);
        if link.machine.is_some() {
            self.pen.disc((x, y), 9.0, if is_running { Ink::Energy } else { Ink::Rule });
            let bolt = [(1.5, -6.5), (-4.0, 1.0), (-0.5, 1.0), (-1.5, 6.5), (4.0, -1.0), (0.5, -1.0)];
            let arrow = [(0.0, -6.0), (-4.5, 0.0), (-1.5, 0.0), (-1.5, 5.0), (1.5, 5.0), (1.5, 0.0), (4.5, 0.0)];
            let sign: Vec<_> =
                (if link.is_pump() { &arrow[..] } else { &bolt }).iter().map(|(dx, dy)| (x + dx, y + dy)).collect();
            self.pen.shape(&sign, if is_running { Ink::Paper } else { Ink::Muted }, 1.0);
        } else if link.transit.is_some() {
            // A clock.
            self.pen.disc((x, y), 7.0, Ink::Muted);
            self.pen.disc((x, y), 5.75, Ink::Paper);
            self.pen.line(&[(x, y - 4.0), (x, y), (x + 3.0, y)], Ink::Text, 1.25);
        }
        let mut figures = self.flow(l).map_or(String::new(), |flow| {
            if is_running { system.flow_in(&model.calendar, period).say(flow) } else { "idle".into() }
        });
        let made = outcome.map(|outcome| outcome.energy[l][period]).filter(|made| *made != 0.0 && is_running);
        let notes = notes(link, period);
        let details = made.map(energy).into_iter().chain(notes.iter().cloned());
        let label = details.fold(format!("{}: {figures}", link.name), |label, detail| format!("{label}, {detail}"));
        let room = (self.width - place.text).min(330.0);
        figures.extend(made.filter(|_| room > 260.0).map(|made| format!(" · {}", energy(made))));
        let is_flooding =
            self.flow(l).zip(link.safe_flow.as_ref()).is_some_and(|(flow, safe)| flow > safe[period] + model.tolerance);
        let ink = self.ink(
            Part::Link,
            l,
            if is_flooding {
                Ink::Warning
            } else if is_running {
                Ink::Text
            } else {
                Ink::Muted
            },
        );
        let font = Font { ink, size: 12.0, ..Font::PLAIN };
        let (noted, free) = (format!("{} ({})", link.name, notes.join(", ")), room - font.width(&figures) - 8.0);
        let name = if notes.is_empty() || font.width(&noted) > free { font.fit(&link.name, free) } else { noted };
        self.pen.text(&name, (place.text, y), font);
        self.pen.text(&figures, (place.text + room - 2.0, y), Font { align: HPos::Right, ..font });
        self.spots.push(Spot {
            kind: "link",
            index: l,
            area: [x - 10.0, y - LINK_LINE / 2.0, self.width - x + 10.0, LINK_LINE],
            label,
        });
    }

    fn node(&mut self, n: usize) {
        let (Schematic { model, outcome, period, system }, layout) = (self.view, self.layout);
        let (node, place) = (&model.nodes[n], &layout.nodes[n]);
        let held = outcome.map_or(node.initial, |outcome| outcome.storage[n][period + 1]);
        let mut figures = Vec::new();
        if node.is_reservoir {
            self.basin(n, held);
            figures.push(system.volume().say(held));
        } else {
            self.pen.rectangle(
                [place.left, place.top + 3.0, layout.glyph, place.bottom - place.top - 3.0],
                Ink::Ground,
                1.0,
            );
            self.pen.rectangle([place.left, place.top + 3.0, layout.glyph, 12.0], Ink::Water, 0.85);
        }
        if node.has_level {
            figures.push(format!("{} {}", fixed(system.level().of(node.curve.level(held)), 1), system.level().symbol));
        }
        if node.inflow.iter().any(|inflow| *inflow != 0.0) {
            self.stream(
                &[(place.left - 14.0, place.top + 6.0), (place.left + 6.0, place.top + 6.0)],
                node.inflow[period],
            );
            figures.push(format!("inflow {}", system.flow_in(&model.calendar, period).say(node.inflow[period])));
        }
        let (room, label) = (self.width - place.text, format!("{}: {}", node.name, figures.join(", ")));
        if figures.len() == 3 && Font::SMALL.width(&figures.join(" · ")) > room {
            figures.remove(1);
        }
        self.pen.text(
            &Font::BOLD.fit(&node.name, room),
            (place.text, place.top + 10.0),
            Font { ink: self.ink(Part::Node, n, Ink::Text), ..Font::BOLD },
        );
        self.pen.text(&Font::SMALL.fit(&figures.join(" · "), room), (place.text, place.top + 27.0), Font::SMALL);
        self.spots.push(Spot {
            kind: "node",
            index: n,
            area: [place.left, place.top, self.width - place.left, place.bottom - place.top],
            label,
        });
        self.demands(place);
    }

    /// A valley that deepens toward a dam, with water to its level and a mark at each limit.
    fn basin(&mut self, n: usize, held: f64) {
        let (node, t) = (&self.view.model.nodes[n], self.view.period);
        let NodePlace { left, top, bottom, .. } = self.layout.nodes[n];
        let (right, crest, bed) = (left + self.layout.glyph, top + 3.0, bottom - 4.0);
        let (dam, foot) = (right - 14.0, left + 0.5 * self.layout.glyph);
        let height = |storage: f64| if node.curve.is_constant() { storage } else { node.curve.level(storage) };
        let (lowest, highest) = (height(0.0), height(node.capacity()));
        let y = |storage: f64| {
            let full = crate::engine::model::share(height(storage) - lowest, highest - lowest).clamp(0.0, 1.0);
            bed - (bed - crest - 5.0) * if storage > 0.0 { 0.1 + 0.9 * full } else { 0.0 }
        };
        let shore = |y: f64| left + (foot - left) * (y - crest - 4.0) / (bed - crest - 4.0);
        self.pen.shape(&[(shore(y(held)), y(held)), (dam, y(held)), (dam, bed), (foot, bed)], Ink::Water, 0.75);
        self.pen.shape(
            &[(left, crest + 4.0), (foot, bed), (right, bed), (right, bottom), (left, bottom)],
            Ink::Ground,
            1.0,
        );
        self.pen.shape(&[(dam, crest), (dam + 5.0, crest), (right, bed), (dam, bed)], Ink::Muted, 1.0);
        let pool = node.flood_pool.iter().map(|pool| (pool[t], Ink::Warning));
        for (limit, ink) in [(node.min[t], Ink::Muted), (node.max[t], Ink::Muted), (node.dead, Ink::Energy)]
            .into_iter()
            .chain(pool)
            .filter(|(limit, _)| *limit > 0.0)
        {
            self.pen.dashes(&[(shore(y(limit)), y(limit)), (dam, y(limit))], ink, 0.75);
        }
    }

    /// One line an area, with a bar for each demand that is filled as far as the demand is met.
    fn demands(&mut self, place: &NodePlace) {
        let Schematic { model, outcome, period, system } = self.view;
        let (left, room) = (place.areas_at.0, self.width - place.areas_at.0);
        for (line, (area, members)) in place.areas.iter().enumerate() {
            let y = place.areas_at.1 + (line as f64 + 0.45) * AREA_LINE;
            let bar = ((room - 58.0) / 4.0).min(76.0);
            let first = (self.width - members.len() as f64 * bar).min(left + Font::SMALL.width(area).max(60.0) + 8.0);
            self.pen.text(
                &Font::SMALL.fit(area, first - left - 4.0),
                (left, y),
                Font { ink: Ink::Text, ..Font::SMALL },
            );
            for (index, &d) in members.iter().enumerate() {
                let (demand, x) = (&model.demands[d], first + index as f64 * bar + 3.0);
                let got = outcome.map(|outcome| outcome.schedule.delivered[d][period]);
                let met = got
                    .filter(|_| demand.amount[period] > 0.0)
                    .map_or(0.0, |got| 1.0 - demand.shortage(period, got))
                    .clamp(0.0, 1.0);
                self.pen.rectangle([x, y + 4.0, bar - 5.0, 5.0], Ink::Sector(demand.sector), 0.22);
                self.pen.rectangle([x, y + 4.0, (bar - 5.0) * met, 5.0], Ink::Sector(demand.sector), 1.0);
                let font = Font { size: 10.0, ink: self.ink(Part::Demand, d, Ink::Muted), ..Font::SMALL };
                let (users, share) = (
                    demand.sector.users(),
                    got.map_or(String::new(), |_| format!("{:.0}%", (100.0 * met + 1e-6).floor())),
                );
                let has_room = font.width("Industry 100%") <= bar + 3.0 && demand.amount[period] > 0.0;
                self.pen.text(
                    &if has_room { format!("{users} {share}") } else { font.fit(users, bar + 3.0) },
                    (x, y - 3.0),
                    font,
                );
                let given = got.map_or(String::new(), |got| {
                    format!("{} ({}) of ", system.flow_in(&model.calendar, period).say(got), percent(met))
                });
                let label = format!(
                    "{}: {given}{}",
                    demand.label(),
                    system.flow_in(&model.calendar, period).say(demand.amount[period])
                );
                self.spots.push(Spot {
                    kind: "demand",
                    index: d,
                    area: [x - 2.0, y - 10.0, bar - 1.0, AREA_LINE],
                    label,
                });
            }
        }
    }
}
