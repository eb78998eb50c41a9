//! A unit is multipliers, a measure, and perhaps a time that it is given for. Every word must have its place.

use super::vocabulary::{Extent, Family, IMPERIAL, INCH, Span, Term, Token, flattened_power};
use crate::engine::scenario::{Measure, Unit};
use serde::Serialize;

/// What a stated unit measures.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// Money for energy. The size is to that currency's main unit for a MWh.
    Price,
    /// The size is to MW.
    Power,
    /// The size is to MWh.
    Energy,
    /// A percentage. The size is to a share of 1.
    Share,
    /// Anything else that is averaged over time.
    Other,
    /// One of the model's own units.
    #[serde(untagged)]
    Water(Unit),
}

/// A unit as a file states it.
#[derive(Debug, Clone, Serialize)]
pub struct Stated {
    /// What it measures.
    pub kind: Kind,
    /// How many of its kind's unit it holds.
    pub size: f64,
    /// The time that a volume or a depth is given for.
    #[serde(skip)]
    pub per: Option<Span>,
    /// As it was written.
    pub text: String,
    /// It counts gallons, and does not say whose.
    #[serde(skip)]
    pub assumes_us_gallons: bool,
}

impl PartialEq for Stated {
    fn eq(&self, other: &Self) -> bool {
        let sized = |stated: &Self| match stated.unit().map(Unit::measure) {
            Some(measure) => (Some(std::mem::discriminant(&measure)), tidy(stated.size * measure.factor())),
            None => (None, stated.size),
        };
        sized(self) == sized(other) && self.per == other.per && (self.unit().is_some() || self.kind == other.kind)
    }
}

impl Stated {
    pub(crate) fn of(unit: Unit) -> Self {
        Self { assumes_us_gallons: unit == Unit::Mgd, ..Self::new(Kind::Water(unit), 1.0, unit.name()) }
    }

    pub(crate) fn new(kind: Kind, size: f64, text: &str) -> Self {
        Self { kind, size, per: None, text: text.trim().into(), assumes_us_gallons: false }
    }

    /// Whether it is a price's, or one that could be.
    pub(crate) fn may_be_price(&self) -> bool {
        [Kind::Price, Kind::Other].contains(&self.kind)
    }

    /// The model's unit, if it is water's.
    pub fn unit(&self) -> Option<Unit> {
        if let Kind::Water(unit) = self.kind { Some(unit) } else { None }
    }
}

/// Clears the rounding from a ratio of two sizes, so that 1 is exactly 1.
fn tidy(size: f64) -> f64 {
    format!("{size:.12e}").parse().unwrap_or(size)
}

/// What the words of a unit have said so far.
#[derive(Default)]
struct Phrase {
    /// The multipliers before the measure that read as a part of its name, and the others.
    prefix: Option<f64>,
    factor: Option<f64>,
    extent: Option<Extent>,
    /// "Cubic" or "square", until its length comes.
    power: Option<i32>,
    is_imperial: bool,
    is_dividing: bool,
    is_after_break: bool,
    every: Option<Span>,
}

fn multiply(total: &mut Option<f64>, times: f64) {
    *total = Some(total.unwrap_or(1.0) * times);
}

fn raised(length: Extent, power: i32) -> Option<Extent> {
    let size = (1..power).fold(length.size, |size, _| size * length.size);
    (length.dimension == 1).then_some(Extent { size, dimension: power, ..length })
}

impl Phrase {
    /// Takes a term in, or gives `None` where it has no place. `is_inverted` says that the exponent -1 follows it.
    fn take(&mut self, term: Term, is_inverted: bool) -> Option<()> {
        let is_dividing = std::mem::take(&mut self.is_dividing) || is_inverted;
        match (term, &mut self.extent) {
            (Term::Span(span), Some(Extent { per: per @ None, .. })) => *per = Some(span),
            // "m3/s, day" says how often; "m3/s-day" is a volume.
            (Term::Span(_), Some(_)) if self.is_after_break && !is_dividing => {}
            (Term::Span(span), Some(extent)) if !is_dividing && extent.per == Some(Span::Second) => {
                (extent.size, extent.per) = (extent.size * span.seconds().filter(|_| span != Span::Second)?, None)
            }
            (Term::Remark, _) if is_dividing => return None,
            (Term::Remark | Term::Inverse, _) => {}
            _ if is_dividing => return None,
            (Term::Per, Some(_)) => self.is_dividing = true,
            (Term::Break, _) => self.is_after_break = self.extent.is_some(),
            (Term::Every(span), _) => self.every = Some(span),
            (Term::Imperial, _) => self.is_imperial = true,
            (Term::Prefix(times), None) | (Term::Factor(times @ (1e4 | 1e6 | 1e8)), None) => {
                multiply(&mut self.prefix, times)
            }
            (Term::Prefix(times) | Term::Factor(times), _) => multiply(&mut self.factor, times),
            (Term::Number(number), extent) => {
                let is_power_of_ten = number > 0.0 && tidy(libm::log10(number)).fract() == 0.0;
                let times = flattened_power(number).or(is_power_of_ten.then_some(number))?;
                multiply(if extent.is_none() { &mut self.prefix } else { &mut self.factor }, times)
            }
            (Term::Power(power), None) => self.power = Some(power),
            (Term::Power(power), Some(length)) => *length = raised(*length, power)?,
            (Term::Extent(own), None) => {
                self.extent = self.power.take().map_or(Some(Some(own)), |power| raised(own, power).map(Some))?
            }
            // An area and a depth, as in acre-feet or ha-m.
            (Term::Extent(depth @ Extent { dimension: 1, .. }), Some(area @ Extent { dimension: 2, .. })) => {
                *area = Extent { size: area.size * depth.size, dimension: 3, ..*area }
            }
            _ => return None,
        }
        Some(())
    }

    /// The unit of the model that the measure is given in, and the time that is left over.
    fn home(&self, extent: Extent) -> Option<(Unit, Option<Span>)> {
        use Family::{Gallon, Imperial, Metric};
        let is = |unit: Unit, size: f64| tidy(size / 1e6 / unit.measure().factor()) == 1.0;
        let named = extent.size * self.prefix.unwrap_or(1.0);
        let unit = match (extent.dimension, extent.per, extent.family) {
            (3, Some(Span::Second | Span::Minute), Imperial) => return Some((Unit::Cfs, None)),
            (3, Some(Span::Second | Span::Minute), _) => return Some((Unit::M3PerSecond, None)),
            (3, Some(Span::Day), Gallon) => return Some((Unit::Mgd, None)),
            (3, Some(Span::Day), Metric) if is(Unit::Megalitre, extent.size) => {
                return Some((Unit::MegalitresPerDay, None));
            }
            (3, _, Imperial) if is(Unit::ThousandAcreFeet, named) || extent.size > 1e6 => Unit::ThousandAcreFeet,
            (3, _, Imperial) => Unit::AcreFoot,
            (3, ..) if extent.size >= 1e6 => Unit::Hm3,
            (3, ..) if is(Unit::Megalitre, extent.size) => Unit::Megalitre,
            (3, ..) if extent.size == 1.0 => [Unit::TenThousandM3, Unit::Hm3, Unit::HundredMillionM3]
                .into_iter()
                .find(|unit| is(*unit, named))
                .unwrap_or(Unit::M3),
            (3, ..) => Unit::M3,
            (2, None, Imperial) => Unit::Acre,
            (2, None, _) => {
                if named >= 1e6 {
                    Unit::Km2
                } else {
                    Unit::Hectare
                }
            }
            (1, Some(Span::Second), _) => return None,
            (1, None, Imperial) if extent.size > 0.1 => Unit::Foot,
            (1, None, _) if extent.size == 1.0 => Unit::Metre,
            (1, _, Imperial) => Unit::Inch,
            (1, ..) if extent.size <= 1.0 => Unit::Millimetre,
            _ => return None,
        };
        Some((unit, extent.per))
    }

    fn finish(self, text: &str) -> Option<Stated> {
        let mut extent = self.extent.filter(|_| self.power.is_none() && !self.is_dividing)?;
        let is_gallons = extent.family == Family::Gallon;
        extent.per = extent.per.or(self.every.filter(|_| extent.dimension == 3 || extent.size < 0.1));
        let Some((unit, per)) = self.home(extent) else {
            return Some(Stated::new(Kind::Other, 1.0, text));
        };
        let gallon = if self.is_imperial && is_gallons { IMPERIAL } else { 1.0 };
        let amount = extent.size * gallon * self.prefix.unwrap_or(1.0) * self.factor.unwrap_or(1.0);
        let size = match unit.measure() {
            Measure::Rate(own) => amount / extent.per?.seconds()? / own,
            Measure::Volume(own) | Measure::Area(own) => amount / 1e6 / own,
            Measure::Depth(own) | Measure::Level(own) => amount / own,
        };
        let assumes_us_gallons = is_gallons && !self.is_imperial;
        let stated = Stated { per, assumes_us_gallons, ..Stated::new(Kind::Water(unit), tidy(size), text) };
        (1e-15..1e15).contains(&size).then_some(stated)
    }
}

/// Prices, and units of what is not water.
fn not_water(tokens: &[Token], text: &str) -> Option<Stated> {
    let terms: Vec<Term> =
        tokens.iter().map(|(term, _)| *term).filter(|term| !matches!(term, Term::Remark | Term::Break)).collect();
    let is_money = |terms: &[Term]| {
        terms.len() <= 2
            && terms.iter().all(|term| !matches!(term, Term::Prefix(_) | Term::Factor(_) | Term::Number(_)))
    };
    // Only in a price is a lone c or p a cent or a penny.
    let has_word = |words: &[&str]| tokens.iter().any(|(_, word)| words.contains(&word.as_str()));
    let coin = match () {
        _ if has_word(&["mill", "mills"]) => 0.001,
        _ if terms.contains(&Term::Cent) || has_word(&["c", "p"]) => 0.01,
        _ if has_word(&["keur", "kusd", "kgbp", "teur", "ksek", "knok"]) => 1e3,
        _ if has_word(&["meur", "musd", "mgbp", "msek", "mnok"]) => 1e6,
        _ => 1.0,
    };
    let (kind, size) = match terms[..] {
        [ref money @ .., Term::Per, Term::Energy(mwh)] if is_money(money) => (Kind::Price, tidy(coin / mwh)),
        [Term::Currency, Term::Energy(mwh)] => (Kind::Price, 1.0 / mwh),
        [Term::Energy(mwh)] => (Kind::Energy, mwh),
        [Term::Prefix(times) | Term::Factor(times), Term::Energy(mwh)] => (Kind::Energy, times * mwh),
        [Term::Output(mw)] => (Kind::Power, mw),
        [Term::Prefix(times) | Term::Factor(times), Term::Output(mw)] => (Kind::Power, times * mw),
        [Term::Percent] => (Kind::Share, 0.01),
        [Term::Currency | Term::Foreign, ..] => (Kind::Other, 1.0),
        _ => return None,
    };
    Some(Stated::new(kind, size, text))
}

/// The unit that some terms make, or else the word that has no place in it.
pub fn parse(tokens: &[Token], text: &str) -> Result<Stated, String> {
    if let Some(stated) = not_water(tokens, text) {
        return Ok(stated);
    }
    let mut phrase = Phrase::default();
    for (at, (term, word)) in tokens.iter().enumerate() {
        let next = tokens.get(at + 1).map(|(term, _)| *term);
        let may_be_inch = phrase.extent.is_none_or(|extent| extent.dimension == 2);
        let is_inch = word == "in" && may_be_inch && matches!(next, None | Some(Term::Per));
        phrase.take(if is_inch { INCH } else { *term }, next == Some(Term::Inverse)).ok_or(word)?;
    }
    phrase.finish(text).ok_or_else(|| text.trim().into())
}
