//! Lines, shapes and text in pixels and named colours, on any plotters back end.

use crate::engine::report::table::printable;
use crate::engine::scenario::{Sector, SolverKind};
use plotters::prelude::{Color, DrawingBackend, IntoFont, RGBAColor, RGBColor, ShapeStyle, TextStyle};
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// Back ends take whole coordinates, so they are given this many to a pixel and the picture is scaled down.
pub const FINENESS: f64 = 8.0;

/// A label is cut after this many lines.
const MOST_LINES: usize = 8;

/// A colour by its role. The series colours are Okabe and Ito's, which colour-blind readers can tell apart.
#[derive(Debug, Clone, Copy, PartialEq)]
#[allow(missing_docs)]
pub enum Ink {
    Paper,
    Text,
    Muted,
    Rule,
    Ground,
    Water,
    Energy,
    Warning,
    Sector(Sector),
    Solver(SolverKind),
    /// One of a row of things with no colour of their own.
    Nth(usize),
}

const BLUE: [u32; 2] = [0x0072b2, 0x56b4e9];
const ORANGE: [u32; 2] = [0xe69f00, 0xf0b030];
const GREEN: [u32; 2] = [0x009e73, 0x2fc49a];
const PURPLE: [u32; 2] = [0xcc79a7, 0xdd93bd];
const VERMILION: [u32; 2] = [0xd55e00, 0xf58239];
const SKY: [u32; 2] = [0x56b4e9, 0x2f7fb8];
const OLIVE: [u32; 2] = [0x8a7d1a, 0xf0e442];
const TEXT: [u32; 2] = [0x1d2630, 0xe6e9ec];

impl Ink {
    /// As 0xRRGGBB.
    pub fn rgb(self, is_dark: bool) -> u32 {
        let pair = match self {
            Self::Paper => [0xffffff, 0x14191f],
            Self::Text => TEXT,
            Self::Muted => [0x56616d, 0xa3adb8],
            Self::Rule => [0xdde1e4, 0x2f3842],
            Self::Ground => [0xd9d2c3, 0x46443d],
            Self::Water => [0x2b83c0, 0x4aa3df],
            Self::Energy => ORANGE,
            Self::Warning => VERMILION,
            Self::Sector(sector) => [PURPLE, ORANGE, BLUE, GREEN][sector as usize],
            Self::Solver(solver) => [TEXT, VERMILION, BLUE, GREEN, PURPLE][solver as usize],
            Self::Nth(index) => [ORANGE, SKY, OLIVE, PURPLE, GREEN, VERMILION, BLUE][index % 7],
        };
        pair[usize::from(is_dark)]
    }
}

type Point = (f64, f64);
type Fine = (i32, i32);

/// The part of a plotters back end that pictures use. A failed stroke is not worth losing the rest of a picture for.
#[allow(missing_docs)]
pub trait Surface {
    fn path(&mut self, points: Vec<Fine>, style: &ShapeStyle);
    fn polygon(&mut self, points: Vec<Fine>, style: &ShapeStyle);
    fn circle(&mut self, centre: Fine, radius: u32, style: &ShapeStyle);
    fn text(&mut self, text: &str, at: Fine, style: &TextStyle);
}

impl<Backend: DrawingBackend> Surface for Backend {
    fn path(&mut self, points: Vec<Fine>, style: &ShapeStyle) {
        self.draw_path(points, style).ok();
    }

    fn polygon(&mut self, points: Vec<Fine>, style: &ShapeStyle) {
        self.fill_polygon(points, style).ok();
    }

    fn circle(&mut self, centre: Fine, radius: u32, style: &ShapeStyle) {
        self.draw_circle(centre, radius, style, true).ok();
    }

    fn text(&mut self, text: &str, at: Fine, style: &TextStyle) {
        self.draw_text(text, style, at).ok();
    }
}

/// How text is set.
#[derive(Clone, Copy)]
pub struct Font {
    pub size: f64,
    pub is_bold: bool,
    pub ink: Ink,
    pub align: HPos,
}

impl Font {
    pub const SMALL: Self = Self { size: 11.5, is_bold: false, ink: Ink::Muted, align: HPos::Left };
    pub const PLAIN: Self = Self { size: 12.5, ink: Ink::Text, ..Self::SMALL };
    pub const BOLD: Self = Self { size: 13.0, is_bold: true, ..Self::PLAIN };

    /// A generous guess at a text's width, since a back end may have no fonts to measure with.
    pub fn width(&self, text: &str) -> f64 {
        let em = |c: char| match c {
            '\u{2e80}'.. | 'W' | 'M' | 'm' | 'w' | '%' | '@' => 1.0,
            ' ' | '.' | ',' | ':' | 'i' | 'l' | 'j' | 'I' | '·' | '\'' => 0.32,
            'f' | 't' | 'r' | '(' | ')' | '-' | '/' | '³' | '⁴' => 0.42,
            'A'..='Z' | '\u{400}'.. => 0.73,
            _ => 0.62,
        };
        text.chars().map(em).sum::<f64>() * self.size * if self.is_bold { 1.12 } else { 1.0 }
    }

    /// The text in lines that fit a width, broken at spaces where it has them. A very long one ends in an ellipsis.
    pub fn wrap(&self, text: &str, width: f64) -> Vec<String> {
        let (mut lines, mut rest) = (Vec::new(), text.trim());
        while self.width(rest) > width && rest.chars().nth(1).is_some() {
            let mut used = 0.0;
            let is_over = |(index, c): &(usize, char)| {
                used += self.width(c.encode_utf8(&mut [0; 4]));
                used > width && *index > 0
            };
            let end = rest.char_indices().find(is_over).map_or(rest.len(), |(index, _)| index);
            if lines.len() + 1 == MOST_LINES {
                return [lines, vec![format!("{}…", &rest[..rest.floor_char_boundary(end - 1)])]].concat();
            }
            let end = if rest[end..].starts_with(' ') { end } else { rest[..end].rfind(' ').unwrap_or(end) };
            lines.push(rest[..end].to_string());
            rest = rest[end..].trim_start();
        }
        [lines, vec![rest.into()]].concat()
    }
}

/// Draws in one theme.
pub struct Pen<'a> {
    surface: &'a mut dyn Surface,
    is_dark: bool,
    /// The point of the picture that lies at the surface's top left.
    pub(super) origin: Point,
}

impl<'a> Pen<'a> {
    /// The surface must be scaled down by [`FINENESS`].
    pub fn new(surface: &'a mut dyn Surface, is_dark: bool) -> Self {
        Self { surface, is_dark, origin: (0.0, 0.0) }
    }

    fn fine(&self, (x, y): Point) -> Fine {
        (((x - self.origin.0) * FINENESS).round() as i32, ((y - self.origin.1) * FINENESS).round() as i32)
    }

    fn colour(&self, ink: Ink, opacity: f64) -> RGBAColor {
        let [_, red, green, blue] = ink.rgb(self.is_dark).to_be_bytes();
        RGBColor(red, green, blue).mix(opacity)
    }

    pub(super) fn line(&mut self, points: &[Point], ink: Ink, width: f64) {
        let style = self.colour(ink, 1.0).stroke_width((width * FINENESS) as u32);
        self.surface.path(points.iter().map(|point| self.fine(*point)).collect(), &style);
    }

    pub(super) fn dashes(&mut self, points: &[Point], ink: Ink, width: f64) {
        let (dash, cycle) = (5.0, 9.0);
        let mut along = 0.0;
        for pair in points.windows(2) {
            let (dx, dy) = (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1);
            let length = (dx * dx + dy * dy).sqrt().min(1e4);
            let at = |distance: f64| (pair[0].0 + dx * distance / length, pair[0].1 + dy * distance / length);
            let mut from = -(along % cycle);
            while from < length {
                if from + dash > 0.0 && length > 0.0 {
                    self.line(&[at(from.max(0.0)), at((from + dash).min(length))], ink, width);
                }
                from += cycle;
            }
            along += length;
        }
    }

    pub(super) fn shape(&mut self, points: &[Point], ink: Ink, opacity: f64) {
        self.surface
            .polygon(points.iter().map(|point| self.fine(*point)).collect(), &self.colour(ink, opacity).filled());
    }

    /// Fills an area given as left, top, width and height.
    pub fn rectangle(&mut self, [x, y, width, height]: [f64; 4], ink: Ink, opacity: f64) {
        self.shape(&[(x, y), (x + width, y), (x + width, y + height), (x, y + height)], ink, opacity);
    }

    pub(super) fn disc(&mut self, centre: Point, radius: f64, ink: Ink) {
        self.surface.circle(self.fine(centre), (radius * FINENESS) as u32, &self.colour(ink, 1.0).filled());
    }

    /// Sets one line of text, centred on `at` from top to bottom.
    pub(super) fn text(&mut self, text: &str, at: Point, font: Font) {
        let face = ("sans-serif", font.size * FINENESS, if font.is_bold { "bold" } else { "normal" }).into_font();
        let style = face.color(&self.colour(font.ink, 1.0)).pos(Pos::new(font.align, VPos::Center));
        self.surface.text(&printable(text), self.fine(at), &style);
    }

    /// Sets lines of text, the first at `at`.
    pub(super) fn lines(&mut self, lines: &[String], (x, y): Point, pitch: f64, font: Font) {
        lines.iter().enumerate().for_each(|(index, line)| self.text(line, (x, y + index as f64 * pitch), font));
    }
}
