//! The dates, months and years that a title or a sheet's name gives to the rows under it.

use crate::engine::import::cells::when::When;
use crate::engine::import::cells::{names, parts, stamp};
use crate::engine::import::grid::Cell;
use crate::engine::import::units;
use crate::engine::import::words::{STATION, WATER_YEAR, mentions};

/// A date beside one of these is the file's own, and not its values'.
const OF_THE_FILE: &str = "export* print* retriev* download* creat* generat* issue* emitid* emis* updat* revis* version \
    copyright accessed stand erstellt built since 导出* 打印*";

/// A number after one of these is no year.
const NUMBERED: &str = "no nr id number code area elevation altitude height km";

/// A date, or a part of one, from a title.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Titled {
    pub when: When,
    /// The title calls it a water year.
    pub is_water_year: bool,
}

/// The dates in the cells of one line.
pub fn dates_in(cells: &[&Cell]) -> Vec<Titled> {
    let texts: Vec<_> = cells.iter().map(|cell| cell.text()).collect();
    let is_water_year = texts.iter().any(|text| mentions(text, WATER_YEAR));
    let mut found = Vec::new();
    for (at, (cell, text)) in cells.iter().zip(&texts).enumerate() {
        let label = at
            .checked_sub(1)
            .map(|before| &texts[before])
            .filter(|label| !label.contains(|c: char| c.is_ascii_digit()));
        let is_of_the_file = |text: &str| mentions(text, OF_THE_FILE) || text.contains('©');
        if is_of_the_file(text) || label.is_some_and(|label| is_of_the_file(label) || is_numbering(label)) {
            continue;
        }
        found.extend(parts::year(cell).or_else(|| stamp::date(cell)).map_or_else(|| in_text(text), |when| vec![when]));
    }
    // "March" and "2015" may stand apart.
    if let [a, b] = found[..]
        && a.year.is_some() != b.year.is_some()
        && a.month.is_some() != b.month.is_some()
    {
        found = vec![a.or(b)];
    }
    found.into_iter().map(|when| Titled { when, is_water_year }).collect()
}

fn is_numbering(label: &str) -> bool {
    mentions(label, STATION) || mentions(label, NUMBERED)
}

fn in_text(text: &str) -> Vec<When> {
    let spaced: String = text
        .chars()
        .take(300)
        .map(|c| if "()[],;_=".contains(c) || c > '\u{2e80}' && !"年月日".contains(c) { ' ' } else { c })
        .collect();
    let words: Vec<&str> = spaced.split_whitespace().map(|word| word.trim_end_matches([':', '.'])).collect();
    let (mut found, mut at) = (Vec::new(), 0);
    while at < words.len() {
        let is_part =
            |word: &&str| word.starts_with(|c: char| c.is_ascii_digit()) || names::month_named(word).is_some();
        let dated = (1..=words[at..].iter().take(3).take_while(|word| is_part(word)).count()).rev().find_map(|count| {
            Some((
                stamp::date(&Cell::from_text(&words[at..at + count].join(" "))).filter(|when| when.year.is_some())?,
                count,
            ))
        });
        let is_figure = at > 0 && is_numbering(words[at - 1])
            || words.get(at + 1).is_some_and(|next| units::parse(next).is_ok() && *next != "in");
        let digits = words[at].trim_start_matches(char::is_alphabetic);
        let year = parts::year(&Cell::from_text(digits)).filter(|_| {
            !is_figure && (digits.len() == words[at].len() || words.len() == 1 || words[at].starts_with("WY"))
        });
        let month = names::month_named(words[at])
            .filter(|_| words.len() <= 2)
            .map(|month| When { month: Some(month), ..When::default() });
        let span: Vec<When> =
            words[at].split(['-', '\u{2013}']).filter_map(|year| parts::year(&Cell::from_text(year))).collect();
        match (year.filter(|year| year.spans_years), dated) {
            (None, Some((when, count))) => {
                found.push(when);
                at += count - 1;
            }
            _ if year.is_none() && span.len() == 2 => found.extend(span),
            _ => found.extend(year.or(month)),
        }
        at += 1;
    }
    found
}
