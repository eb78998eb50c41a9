//! A node in full: its name and figures, a bar for each demand, and a line for each link below it.

use super::Canvas;
use crate::engine::model::{Link, Model, Part};
use crate::engine::report::draw::pen::Font;
use crate::engine::report::draw::{Ink, Spot};
use crate::engine::report::numbers::{energy, percent, readable};
use crate::engine::report::words::areas;
use plotters::style::text_anchor::HPos;

pub const LINK_LINE: f64 = 21.0;
/// A further line of a name that wraps.
const TEXT_LINE: f64 = 15.0;
/// The size of a demand's bar with its words.
const BAR: (f64, f64) = (78.0, 22.0);
/// The room that a link's flow takes beside its name, and the most that its line takes in all.
const FLOW_WIDTH: f64 = 84.0;
const WIDEST_LINE: f64 = 360.0;
const LINK_FONT: Font = Font { size: 12.0, ..Font::PLAIN };

/// Where a node's words lie, from the top left of the room for them.
pub struct Card {
    name: Vec<String>,
    /// The lines that name each area, with their top.
    areas: Vec<(Vec<String>, f64)>,
    /// Each demand, with the top left of its bar.
    bars: Vec<(usize, (f64, f64))>,
    pub links: Vec<LinkLine>,
    pub glyph_height: f64,
    pub height: f64,
}

pub struct LinkLine {
    pub link: usize,
    pub top: f64,
    name: Vec<String>,
}

impl Card {
    pub fn new(model: &Model, n: usize, links: &[usize], glyph: f64, room: f64) -> Self {
        let (node, mut areas_named, mut bars) = (&model.nodes[n], Vec::new(), Vec::new());
        let name = Font::BOLD.wrap(&node.name, room);
        let mut top = 22.0 + name.len() as f64 * TEXT_LINE;
        for (area, mut members) in areas(model) {
            members.retain(|d| node.demands.contains(d));
            if members.is_empty() {
                continue;
            }
            let (label, label_width) = (Font::SMALL.wrap(area, room), Font::SMALL.width(area).max(60.0) + 4.0);
            // The bars stand beside a name that leaves them room, and otherwise below it.
            let is_beside = label_width + BAR.0 * members.len().min(2) as f64 <= room;
            let (left, below) = if is_beside { (label_width, 0.0) } else { (0.0, label.len() as f64 * TEXT_LINE) };
            let across = (((room - left) / BAR.0) as usize).max(1);
            let corner =
                |index: usize| (left + (index % across) as f64 * BAR.0, top + below + (index / across) as f64 * BAR.1);
            bars.extend(members.iter().enumerate().map(|(index, d)| (*d, corner(index))));
            areas_named.push((label, top));
            top += below + members.len().div_ceil(across) as f64 * BAR.1;
        }
        let glyph_height = top.max(if node.is_reservoir { 0.42 * glyph } else { 0.0 });
        let mut height = glyph_height + 2.0;
        let line = |l: &usize| {
            let (top, name) = (height, LINK_FONT.wrap(&model.links[*l].name, room.min(WIDEST_LINE) - FLOW_WIDTH));
            height += LINK_LINE + (name.len() - 1) as f64 * TEXT_LINE;
            LinkLine { link: *l, top, name }
        };
        let links = links.iter().map(line).collect();
        Self { name, areas: areas_named, bars, links, glyph_height, height }
    }
}

/// What sets a link apart in a period: its travel time, its loss, and any outage.
fn notes(link: &Link, period: usize) -> Vec<String> {
    let in_service = link.machine.as_ref().and_then(|machine| Some(machine.availability.as_ref()?[period]));
    let notes = [
        link.transit.as_ref().map(|transit| format!("{} h", readable(transit.hours))),
        (link.loss > 0.0).then(|| tr!("{} lost", percent(link.loss))),
        in_service.filter(|share| *share < 1.0).map(|share| tr!("{} out", percent(1.0 - share))),
    ];
    notes.into_iter().flatten().collect()
}

impl Canvas<'_, '_> {
    pub(super) fn card(&mut self, n: usize, card: &Card) {
        let (place, mut figures) = (self.layout.nodes[n], self.figures(n));
        let font = Font { ink: self.ink(Part::Node, n, Ink::Text), ..Font::BOLD };
        self.pen.lines(&card.name, (place.text, place.top + 10.0), TEXT_LINE, font);
        while Font::SMALL.width(&figures.join(" · ")) > place.right - place.text {
            figures.pop();
        }
        self.pen.text(
            &figures.join(" · "),
            (place.text, place.top + 12.0 + card.name.len() as f64 * TEXT_LINE),
            Font::SMALL,
        );
        for (lines, top) in &card.areas {
            self.pen.lines(
                lines,
                (place.text, place.top + top + 9.0),
                TEXT_LINE,
                Font { ink: Ink::Text, ..Font::SMALL },
            );
        }
        card.bars.iter().for_each(|(d, (x, y))| self.bar(*d, (place.text + x, place.top + y)));
        card.links
            .iter()
            .for_each(|line| self.link_line(line, (place.text, place.right.min(place.text + WIDEST_LINE))));
    }

    /// Filled as far as the demand is met. One that asks for nothing has no bar.
    fn bar(&mut self, d: usize, (x, y): (f64, f64)) {
        let demand = &self.view.model.demands[d];
        let (users, met) = (demand.sector.users(), self.met(d));
        let font = Font { size: 10.0, ink: self.ink(Part::Demand, d, Ink::Muted), ..Font::SMALL };
        let words = met.map_or(users.into(), |met| format!("{users} {:.0}%", (100.0 * met + 1e-4).floor()));
        self.pen.text(&words, (x + 3.0, y + 7.0), font);
        if demand.amount[self.view.period] > 0.0 {
            self.pen.rectangle([x + 3.0, y + 14.0, BAR.0 - 8.0, 5.0], Ink::Sector(demand.sector), 0.22);
            self.pen.rectangle(
                [x + 3.0, y + 14.0, (BAR.0 - 8.0) * met.unwrap_or(0.0), 5.0],
                Ink::Sector(demand.sector),
                1.0,
            );
        } else {
            self.pen.text(tr!("none due"), (x + 3.0, y + 17.0), Font { size: 9.0, ..font });
        }
        self.spots.push(self.demand_spot(d, [x, y, BAR.0, BAR.1]));
    }

    fn badge(&mut self, link: &Link, (x, y): (f64, f64), is_running: bool) {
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
    }

    fn link_line(&mut self, line: &LinkLine, (left, right): (f64, f64)) {
        let (l, model, period) = (line.link, self.view.model, self.view.period);
        let (link, (x, y), flow) = (&model.links[l], self.layout.links[l].badge, self.flow(l));
        let is_running = flow.is_none_or(|flow| flow > model.tolerance);
        self.badge(link, (x, y), is_running);
        let carried = flow.map(|flow| if is_running { self.say(flow) } else { tr!("idle").into() });
        let made = self.view.outcome.map(|outcome| outcome.energy[l][period]).filter(|made| *made != 0.0 && is_running);
        let details: Vec<String> = carried.into_iter().chain(made.map(energy)).chain(notes(link, period)).collect();
        let is_flooding =
            flow.zip(link.safe_flow.as_ref()).is_some_and(|(flow, safe)| flow > safe[period] + model.tolerance);
        let usual = if is_flooding {
            Ink::Warning
        } else if is_running {
            Ink::Text
        } else {
            Ink::Muted
        };
        let font = Font { ink: self.ink(Part::Link, l, usual), ..LINK_FONT };
        let free = right - left - font.width(&line.name[0]) - 8.0;
        let mut fuller = (2..=details.len()).rev().map(|count| details[..count].join(" · "));
        let figures = fuller.find(|figures| font.width(figures) <= free).or(details.first().cloned());
        self.pen.lines(&line.name, (left, y), TEXT_LINE, font);
        self.pen.text(&figures.unwrap_or_default(), (right, y), Font { align: HPos::Right, ..font });
        let area =
            [x - 10.0, y - LINK_LINE / 2.0, right - x + 10.0, LINK_LINE + (line.name.len() - 1) as f64 * TEXT_LINE];
        self.spots.push(Spot { kind: "link", index: l, area, label: tr!("{}: {}", link.name, details.join(", ")) });
    }
}
