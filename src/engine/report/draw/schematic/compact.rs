//! A node in brief, for a large basin: as many words as its cell has room for, and a mark if a demand is short.

use super::Canvas;
use crate::engine::model::Part;
use crate::engine::report::draw::Ink;
use crate::engine::report::draw::pen::Font;
use crate::engine::report::numbers::{percent, readable};
use crate::engine::report::operation::DUST;

const TEXT_LINE: f64 = 12.5;
const NAME: Font = Font { size: 11.0, ..Font::BOLD };
const FIGURES: Font = Font { size: 10.5, ..Font::SMALL };

impl Canvas<'_, '_> {
    /// The links between two nodes are drawn as one.
    pub(super) fn joint_streams(&mut self) {
        let places = &self.layout.links;
        for (l, place) in places.iter().enumerate() {
            let beside = || (0..places.len()).filter(|other| places[*other].route == place.route);
            if beside().next() == Some(l) {
                self.stream(&place.route, beside().filter_map(|l| self.flow(l)).sum());
            }
        }
    }

    pub(super) fn brief(&mut self, n: usize) {
        let (model, place) = (self.view.model, self.layout.nodes[n]);
        let node = &model.nodes[n];
        let served = node.demands.iter().filter_map(|d| Some((*d, self.met(*d)?)));
        let short = served.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|(_, met)| *met < 1.0 - DUST);
        if let Some((d, _)) = short {
            let radius = (0.2 * self.layout.glyph.min(place.bottom - place.top)).clamp(2.0, 5.0);
            let (x, y) = (place.left + radius, place.bottom - radius);
            self.pen.disc((x, y), radius, Ink::Warning);
            self.spots.push(self.demand_spot(d, [x - 2.0 * radius, y - 2.0 * radius, 4.0 * radius, 4.0 * radius]));
        }
        let made = self
            .view
            .outcome
            .map(|outcome| node.links_out.iter().map(|l| outcome.energy[*l][self.view.period]).sum::<f64>());
        let figures = [
            short.map(|(d, met)| format!("{} {}", model.demands[d].sector.users(), percent(met))),
            node.is_reservoir.then(|| tr!("{} full", percent(self.held(n) / node.capacity().max(model.tolerance)))),
            made.filter(|mwh| *mwh > 0.0).map(|mwh| format!("{} MW", readable(mwh / model.hours[self.view.period]))),
        ];
        self.label(n, figures.into_iter().flatten().collect());
    }

    /// A name is shown whole or not at all. The figures take what room it leaves.
    fn label(&mut self, n: usize, mut figures: Vec<String>) {
        let (place, name) = (self.layout.nodes[n], &self.view.model.nodes[n].name);
        let (room, most_lines) = (place.right - place.text, ((place.bottom - place.top + 3.0) / TEXT_LINE) as usize);
        let lines = NAME.wrap(name, room);
        let breaks_a_word = name.split(' ').any(|word| word.is_ascii() && NAME.width(word) > room);
        if room < NAME.size || lines.len() > most_lines || breaks_a_word {
            return;
        }
        let is_below = lines.len() < most_lines;
        let indent = if is_below { 0.0 } else { NAME.width(&lines[lines.len() - 1]) + 6.0 };
        while FIGURES.width(&figures.join(" · ")) > room - indent && figures.pop().is_some() {}
        let further_lines = (lines.len() - usize::from(!is_below || figures.is_empty())) as f64;
        let first = 0.5 * (place.top + place.bottom - further_lines * TEXT_LINE);
        self.pen.lines(
            &lines,
            (place.text, first),
            TEXT_LINE,
            Font { ink: self.ink(Part::Node, n, Ink::Text), ..NAME },
        );
        self.pen.text(&figures.join(" · "), (place.text + indent, first + further_lines * TEXT_LINE), FIGURES);
    }
}
