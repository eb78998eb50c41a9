//! Draws a chart.

use super::{Axis, Chart, Mark, Panel, Series};
use crate::engine::report::draw::pen::Font;
use crate::engine::report::draw::{Ink, Pen, Picture, Spot, axis};
use crate::engine::report::numbers::significant;
use plotters::style::text_anchor::HPos;

const LEFT: f64 = 54.0;
const RIGHT: f64 = 10.0;
const LINE: f64 = 19.0;
const TITLE_LINE: f64 = 15.0;

/// An entry of a legend, and where it starts.
struct Entry<'a> {
    series: &'a Series,
    x: f64,
    first_line: usize,
    lines: Vec<String>,
}

impl Panel {
    fn heading(&self, width: f64) -> Vec<String> {
        let title = if self.unit.is_empty() { self.title.clone() } else { tr!("{}, {}", self.title, self.unit) };
        Font::PLAIN.wrap(&title, width - RIGHT)
    }

    /// Each series' lower and upper edge. A line has only the upper.
    fn edges(&self) -> Vec<(Vec<f64>, Vec<f64>)> {
        let mut heights: Vec<[f64; 2]> = Vec::new();
        let each = |series: &Series| match &series.mark {
            Mark::Band(low) => (low.clone(), series.values.clone()),
            Mark::Stacked => {
                heights.resize(series.values.len(), [0.0; 2]);
                let side = usize::from(series.values.iter().any(|value| *value < 0.0));
                let stack = |(value, height): (&f64, &mut [f64; 2])| {
                    height[side] += value;
                    (height[side] - value, height[side])
                };
                series.values.iter().zip(&mut heights).map(stack).unzip()
            }
            _ => (Vec::new(), series.values.clone()),
        };
        self.series.iter().map(each).collect()
    }
}

impl Chart {
    /// Each entry of the legend. One that is wider than the picture takes several lines.
    fn legend(&self, width: f64) -> Vec<Entry<'_>> {
        let (mut entries, mut x, mut line) = (Vec::<Entry>::new(), 0.0, 0);
        for series in self.panels.iter().flat_map(|panel| &panel.series).take(60) {
            if !entries.iter().any(|known| legend_name(known.series) == legend_name(series)) {
                let needs = 30.0 + Font::SMALL.width(legend_name(series));
                (x, line) = if x > 0.0 && x + needs > width { (0.0, line + 1) } else { (x, line) };
                let lines = Font::SMALL.wrap(legend_name(series), width - 18.0);
                let first_line = line;
                line += lines.len() - 1;
                entries.push(Entry { series, x, first_line, lines });
                x += needs;
            }
        }
        if entries.len() > 1 { entries } else { Vec::new() }
    }

    /// The room above each panel, which holds the longest title.
    fn heading_height(&self, width: f64) -> f64 {
        let most_lines = self.panels.iter().map(|panel| panel.heading(width).len()).max().unwrap_or(1);
        15.0 + TITLE_LINE * most_lines as f64
    }

    fn plot_height(&self) -> f64 {
        [150.0, 105.0, 72.0][if self.is_small { 2 } else { self.panels.len().clamp(1, 3) - 1 }]
    }

    fn top(&self, width: f64) -> f64 {
        self.legend(width).last().map_or(0.0, |last| (last.first_line + last.lines.len()) as f64 * LINE + 2.0)
    }

    /// A series' corners as x and y, one run for each stretch with no gap.
    fn runs(&self, values: &[f64]) -> Vec<Vec<(f64, f64)>> {
        let points: Vec<(f64, f64)> = match &self.axis {
            Axis::Number(_, places, _) => places.iter().copied().zip(values.iter().copied()).collect(),
            _ if values.len() > self.length() => {
                values.iter().enumerate().map(|(t, value)| (t as f64, *value)).collect()
            }
            _ => values
                .iter()
                .enumerate()
                .flat_map(|(t, value)| [(t as f64, *value), (t as f64 + 1.0, *value)])
                .collect(),
        };
        points.split(|(_, value)| !value.is_finite()).filter(|run| !run.is_empty()).map(<[_]>::to_vec).collect()
    }

    fn draw_panel(&self, pen: &mut Pen, panel: &Panel, [left, top, width, height]: [f64; 4], spots: &mut Vec<Spot>) {
        let (mut edges, (first, last)) = (panel.edges(), self.span());
        if self.is_logarithmic {
            edges.iter_mut().flat_map(|(_, upper)| upper).for_each(|value| *value = libm::log10(*value));
        }
        let shared: Vec<_> = self.panels.iter().filter(|_| self.is_one_scale).flat_map(Panel::edges).collect();
        let values = || edges.iter().chain(&shared).flat_map(|(low, high)| low.iter().chain(high)).copied();
        let (low, high) = match self.is_logarithmic {
            true => axis::range(values().flat_map(|power| [power.floor(), power.ceil()])),
            false => axis::range(values()),
        };
        let place = |(x, y): (f64, f64)| {
            (left + width * (x - first) / (last - first), top + height * (high - y) / (high - low))
        };
        let ticks = if self.is_logarithmic { axis::decade_ticks } else { axis::number_ticks };
        for (value, label) in ticks((low, high), height / 19.0) {
            let y = place((first, value)).1.round() + 0.5;
            pen.line(&[(left, y), (left + width, y)], Ink::Rule, 1.0);
            pen.text(
                &label,
                (left - 5.0, y),
                Font { align: HPos::Right, size: if label.len() > 7 { 9.0 } else { 11.0 }, ..Font::SMALL },
            );
        }
        let traced = |values: &[f64]| {
            self.runs(values).into_iter().map(|run| thinned(run.into_iter().map(place).collect())).collect::<Vec<_>>()
        };
        for (series, (lower, upper)) in panel.series.iter().zip(&edges) {
            match &series.mark {
                Mark::Line => traced(upper).iter().for_each(|run| match run[..] {
                    [alone] => pen.disc(alone, 2.0, series.ink),
                    _ => pen.line(run, series.ink, if run.len() as f64 > width { 1.0 } else { 2.0 }),
                }),
                Mark::Dashed => traced(upper).iter().for_each(|run| pen.dashes(run, series.ink, 1.25)),
                Mark::Stacked | Mark::Band(_) => {
                    for (over, under) in traced(upper).into_iter().zip(traced(lower)) {
                        let outline: Vec<_> = over.into_iter().chain(under.into_iter().rev()).collect();
                        pen.shape(&outline, series.ink, if series.mark == Mark::Stacked { 0.85 } else { 0.2 });
                    }
                }
                Mark::Dots(picked) => {
                    for (index, (x, y)) in self.runs(upper).concat().into_iter().map(place).enumerate() {
                        if *picked == Some(index) {
                            pen.disc((x, y), 8.0, Ink::Text);
                            pen.disc((x, y), 6.0, Ink::Paper);
                        }
                        pen.disc((x, y), 4.0, series.ink);
                        let label = format!(
                            "{}; {}: {} {}",
                            self.row_name(index),
                            series.name,
                            significant(upper[index], 3),
                            panel.unit
                        );
                        spots.push(Spot { kind: "point", index, area: [x - 9.0, y - 9.0, 18.0, 18.0], label });
                    }
                }
            }
        }
    }
}

/// A floor and a ceiling share one entry.
fn legend_name(series: &Series) -> &str {
    if series.mark == Mark::Dashed && [tr!("Least"), tr!("Most")].contains(&series.name.as_str()) {
        tr!("Limits")
    } else {
        &series.name
    }
}

/// Keeps, in each pixel of width, only the first, highest, lowest and last point; and drops corners that are not.
fn thinned(points: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    let mut kept: Vec<(f64, f64)> = Vec::new();
    for column in points.chunk_by(|a, b| a.0.floor() == b.0.floor()) {
        let by_height = |a: &usize, b: &usize| column[*a].1.total_cmp(&column[*b].1);
        let ends = [
            0,
            (0..column.len()).min_by(by_height).unwrap_or(0),
            (0..column.len()).max_by(by_height).unwrap_or(0),
            column.len() - 1,
        ];
        for point in (0..column.len()).filter(|index| ends.contains(index)).map(|index| column[index]) {
            if matches!(kept.as_slice(), [.., a, b] if a.1 == b.1 && b.1 == point.1) {
                kept.pop();
            }
            kept.push(point);
        }
    }
    kept
}

impl Picture for Chart {
    fn height(&self, width: f64) -> f64 {
        let named = if matches!(self.axis, Axis::Number(..)) { 16.0 } else { 0.0 };
        self.top(width) + self.panels.len() as f64 * (self.plot_height() + self.heading_height(width)) + 16.0 + named
    }

    fn draw(&self, pen: &mut Pen, width: f64) -> Vec<Spot> {
        for Entry { series, x, first_line, lines } in self.legend(width) {
            let y = (first_line as f64 + 0.5) * LINE;
            match series.mark {
                Mark::Line => pen.line(&[(x, y), (x + 14.0, y)], series.ink, 2.0),
                Mark::Dashed => pen.dashes(&[(x, y), (x + 14.0, y)], series.ink, 1.25),
                Mark::Dots(_) => pen.disc((x + 9.0, y), 4.0, series.ink),
                Mark::Stacked => pen.rectangle([x + 3.0, y - 5.0, 11.0, 10.0], series.ink, 0.85),
                Mark::Band(_) => pen.rectangle([x + 3.0, y - 5.0, 11.0, 10.0], series.ink, 0.3),
            }
            pen.lines(&lines, (x + 18.0, y), LINE, Font::SMALL);
        }
        let (heading, inner, height) = (self.heading_height(width), width - LEFT - RIGHT, self.plot_height());
        let top = self.top(width) + heading - 6.0;
        let bottom = top + self.panels.len() as f64 * (height + heading) - heading;
        let mut spots =
            vec![Spot { kind: "plot", index: 0, area: [LEFT, top, inner, bottom - top], label: self.title.clone() }];
        for (index, panel) in self.panels.iter().enumerate() {
            let (area, title) = ([LEFT, top + index as f64 * (height + heading), inner, height], panel.heading(width));
            pen.lines(&title, (0.0, area[1] + 4.0 - TITLE_LINE * title.len() as f64), TITLE_LINE, Font::PLAIN);
            let has_topic = self.topics.get(index).is_some_and(Option::is_some);
            spots.extend(has_topic.then(|| Spot { kind: "panel", index, area, label: panel.title.clone() }));
            self.draw_panel(pen, panel, area, &mut spots);
        }
        let centred = Font { align: HPos::Center, size: 11.0, ..Font::SMALL };
        let ticks = match &self.axis {
            Axis::Time(calendar) => axis::date_ticks(calendar, inner, true),
            Axis::Season(calendar) => axis::date_ticks(calendar, inner, false),
            Axis::Number(name, ..) => {
                pen.text(name, (LEFT + inner / 2.0, bottom + 29.0), centred);
                axis::number_ticks(self.span(), inner / 70.0)
            }
        };
        let (first, last) = self.span();
        pen.line(&[(LEFT, bottom + 0.5), (LEFT + inner, bottom + 0.5)], Ink::Muted, 1.0);
        for (at, label) in ticks {
            let x = LEFT + inner * (at - first) / (last - first);
            pen.line(&[(x, bottom), (x, bottom + 4.0)], Ink::Muted, 1.0);
            pen.text(&label, (x.min(width - centred.width(&label) / 2.0), bottom + 13.0), centred);
        }
        spots
    }
}
