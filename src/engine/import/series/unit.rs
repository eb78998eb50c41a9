//! Settles a series' unit from all the places that may state it.

use crate::engine::import::account::Account;
use crate::engine::import::error::Result;
use crate::engine::import::options::Options;
use crate::engine::import::units::{self, Found, Kind, Stated, ask_unit};
use crate::engine::import::words::{LEVEL, PRICE, mentions};
use crate::engine::scenario::{Measure, Unit};

/// The answer that numbers have no unit, and are averaged over time.
const NO_UNIT: &str = "none";

/// What is written of a series that may hold its unit.
#[derive(Debug, Default)]
pub struct Statements {
    pub name: String,
    /// Texts that are a unit and nothing more: from a column or a row of units.
    pub bare: Vec<String>,
    /// Headings and keys, the nearest first.
    pub headings: Vec<String>,
    /// The lines round the table, the nearest first.
    pub lines: Vec<String>,
    /// A column that multiplies the values: its heading and its cell.
    pub multiplier: Option<String>,
}

/// The user's own word for the file's unit.
pub fn given(options: &Options, account: &mut Account) -> Result<Option<Stated>> {
    let Some(text) = options.from_unit.as_deref() else { return Ok(None) };
    account.uses("from_unit");
    if text == NO_UNIT {
        return Ok(Some(Stated::new(Kind::Other, 1.0, "")));
    }
    units::parse(text).map(Some).or_else(|word| {
        ask_unit("from_unit", tr!("In \"{text}\", \"{word}\" is not known as a part of a unit.", text, word))
    })
}

impl Statements {
    /// What the series' own cells and headings say. They must not disagree.
    pub fn own(&self) -> Found {
        let bare = self.bare.iter().map(|text| {
            let inner = text.trim_matches(['(', ')', '[', ']']);
            if inner.contains(['(', '[']) {
                return units::in_heading(text);
            }
            let is_nothing = !inner.contains(char::is_alphanumeric) && !inner.contains(['%', '°']);
            if is_nothing { Found::Nothing } else { units::in_heading(&format!("({inner})")) }
        });
        let headings = self.headings.iter().filter(|heading| !self.bare.contains(heading));
        let found: Vec<Found> = bare.chain(headings.map(|heading| units::in_heading(heading))).collect();
        let mut measured = found.iter().filter(|found| found.has_measure());
        match (measured.next(), measured.next()) {
            (Some(Found::Unit(one)), Some(Found::Unit(other)))
                if one != other
                    && (one.unit().and(other.unit()).is_some() || [one.kind, other.kind] == [Kind::Price; 2]) =>
            {
                Found::Unclear { phrase: format!("{}, {}", one.text, other.text), word: other.text.clone() }
            }
            // A column of currencies says less than a heading that has the energy too.
            (Some(Found::Unit(currency)), Some(price @ Found::Unit(Stated { kind: Kind::Price, .. })))
                if currency.kind == Kind::Other =>
            {
                price.clone()
            }
            (Some(first), _) => first.clone(),
            _ => found.into_iter().find(|found| *found != Found::Nothing).unwrap_or(Found::Nothing),
        }
    }

    fn found(&self, account: &mut Account) -> Found {
        let around = || units::in_lines(&self.lines, &self.name);
        if let Some(word) = self.multiplier.clone() {
            let unit = if let Found::Unit(stated) = self.own() { stated.text } else { self.name.clone() };
            return Found::Unclear { phrase: format!("{unit}, {word}"), word };
        }
        match self.own() {
            // "Flow (ML)" under the title "Daily streamflow (ML/day)".
            Found::Unit(own)
                if own.unit() == Some(Unit::Megalitre)
                    && own.per.is_none()
                    && around() == Found::Unit(Stated::of(Unit::MegalitresPerDay)) =>
            {
                around()
            }
            found @ Found::Unit(_) => units::multiplying_line(&self.lines).unwrap_or(found),
            Found::Nothing => match around() {
                Found::Unit(stated) => {
                    let text = &stated.text;
                    account.note(tr!("The unit, {text}, is taken from the lines round the table.", text));
                    units::multiplying_line(&self.lines).unwrap_or(Found::Unit(stated))
                }
                found => found,
            },
            found => found,
        }
    }

    /// The series' unit. A word that is left over is a question, and so is an unknown unit that `--unit` would replace.
    pub fn settle(&self, options: &Options, account: &mut Account) -> Result<Option<Stated>> {
        let stated = match given(options, account)?.map_or_else(|| self.found(account), Found::Unit) {
            Found::Unit(stated) => stated,
            Found::Unclear { phrase, word } => {
                return ask_unit(
                    "from_unit",
                    tr!(
                        "The unit \"{phrase}\" is not understood, because of \"{word}\". What is it? A unit such as \"1000 m3/day\" can be written out.",
                        phrase,
                        word
                    ),
                );
            }
            _ if mentions(&self.name, PRICE) && options.unit.is_none() => Stated::new(Kind::Other, 1.0, ""),
            Found::Unknown(text) if options.unit.is_some() => {
                return ask_unit(
                    "from_unit",
                    tr!("The file says \"{text}\", which is not one known unit. What unit is it in?", text),
                );
            }
            Found::Unknown(text) => {
                account.note(tr!(
                    "The file says \"{text}\", which is not one known unit. Name the unit with --from-unit.",
                    text
                ));
                return Ok(None);
            }
            Found::Nothing => return Ok(None),
        };
        if stated.assumes_us_gallons {
            account.note(tr!(
                "Gallons are taken as US gallons. For imperial ones, give --from-unit \"imperial mgd\" or the like."
            ));
        }
        // A stage in centimetres is a level, and is not added up as a depth of rain is.
        Ok(Some(match stated.unit().map(Unit::measure) {
            Some(Measure::Depth(metres)) if mentions(&self.name, LEVEL) && stated.per.is_none() => {
                Stated { kind: Kind::Water(Unit::Metre), size: stated.size * metres, ..stated }
            }
            _ => stated,
        }))
    }
}
