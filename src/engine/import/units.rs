//! Finds a unit in a heading, or in the lines round a table.

use super::grid::{Row, mentions, words};
use crate::engine::scenario::{Measure, Unit};

/// A unit as a file states it: a known one, and how many of that it holds.
pub type Stated = (Unit, f64);

/// Spellings after [`normalise`], set apart by commas. One that holds another comes before it.
const SPELLINGS: &[(Unit, f64, &str)] = &[
    (Unit::M3, 86_400.0, "cumec days,cumec day,m3 s days,m3 s day,m3 s d"),
    (Unit::AcreFoot, 86_400.0 / 43_560.0, "cfs days,cfs day,cfsd,sfd,second foot days"),
    (
        Unit::M3PerSecond,
        1.0,
        "m3 s,m3s,m3 sec,m3 seg,cms,cumec,cumecs,cubic meters second,cubic metres second,立方米 秒",
    ),
    (Unit::M3PerSecond, 1.0 / 60.0, "m3 min,m3 minute"),
    (Unit::M3PerSecond, 1e-3, "l s,l sec,lps,litres second,liters second"),
    (Unit::Cfs, 1.0, "cfs,ft3 s,ft3s,ft3 sec,cusec,cusecs,cubic feet second,cu ft s"),
    (Unit::Cfs, 1e3, "kcfs"),
    (Unit::MegalitresPerDay, 1.0, "ml d,ml day,mld,megalitres day,megaliters day"),
    (Unit::Mgd, 1.0, "mgd,mgal d,million gallons day"),
    (Unit::HundredMillionM3, 1.0, "1e8 m3,108 m3,10 8 m3,108m3,亿m3,亿 m3,亿立方米,亿方"),
    (Unit::TenThousandM3, 1.0, "1e4 m3,104 m3,10 4 m3,104m3,万m3,万 m3,万立方米,万方"),
    (
        Unit::Hm3,
        1.0,
        "hm3,mm3,mcm,gl,1e6 m3,106 m3,10 6 m3,million m3,mio m3,million cubic meters,million cubic metres",
    ),
    (Unit::Hm3, 1e3, "km3,bcm"),
    (
        Unit::ThousandAcreFeet,
        1.0,
        "taf,kaf,1000 af,1 000 af,1000 acre feet,1 000 acre feet,1000 acre ft,thousand acre feet",
    ),
    (Unit::ThousandAcreFeet, 1e3, "maf"),
    (Unit::AcreFoot, 1.0, "af,acre feet,acre foot,acre ft,ac ft,acft,acrefeet"),
    (Unit::AcreFoot, 1.0 / 43_560.0, "ft3,cubic feet"),
    (Unit::Megalitre, 1.0, "ml,megalitres,megaliters,dam3"),
    (Unit::M3, 1.0, "m3,cubic meters,cubic metres,立方米"),
    (Unit::Km2, 1.0, "km2,sq km"),
    (Unit::Hectare, 1.0, "ha,hectares"),
    (Unit::Hectare, 1e-4, "m2"),
    (Unit::Acre, 1.0, "acre,acres"),
    (Unit::Millimetre, 1.0, "mm"),
    (Unit::Millimetre, 10.0, "cm"),
    (Unit::Foot, 1.0, "ft,feet"),
    (Unit::Inch, 1.0, "inch,inches"),
    (Unit::Metre, 1.0, "m,meters,metres,masl,米"),
];

/// What may stand beside a unit to multiply it.
const MULTIPLIERS: &[(f64, &str)] = &[
    (1e9, "billion,billions,1e9,109,10 9"),
    (1e6, "million,millions,mio,1e6,106,10 6,1000000,1 000 000"),
    (1e4, "1e4,104,10 4,10000,10 000"),
    (1e3, "thousand,thousands,1e3,103,10 3,1000,1000s,1 000,000"),
    (1e2, "hundred,hundreds,100"),
];

/// Lower case, with single spaces for all punctuation and round the whole.
fn normalise(text: &str) -> String {
    let plain = text.to_lowercase().replace("^3", "3").replace("**3", "3").replace("^2", "2").replace('×', " x ");
    let plain = plain.replace("(in)", " inch ").replace("[in]", " inch ").replace("x10", " x 10");
    let digit =
        |c: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|raised| raised == c).map_or(c, |digit| char::from(b'0' + digit as u8));
    let mut kept = words(&plain.chars().map(digit).collect::<String>());
    kept.retain(|word| word != "per" && word != "of");
    format!(" {} ", kept.join(" "))
}

/// The unit that a heading names.
pub fn in_heading(heading: &str) -> Option<Stated> {
    let text = normalise(heading);
    let (unit, size, (before, after)) = SPELLINGS.iter().find_map(|(unit, size, spellings)| {
        Some((*unit, size, spellings.split(',').find_map(|spelling| text.split_once(&format!(" {spelling} ")))?))
    })?;
    let is_beside = |word: &str| {
        before.ends_with(&format!(" {word}"))
            || [" x ", " in ", " "].iter().any(|link| format!(" {after}").starts_with(&format!("{link}{word} ")))
    };
    let multiplier = MULTIPLIERS.iter().find(|(_, spellings)| spellings.split(',').any(is_beside));
    // Metres a second is a speed.
    let is_speed = matches!(unit.measure(), Measure::Level(_)) && after.starts_with("s ");
    (!is_speed).then(|| (unit, size * multiplier.map_or(1.0, |(times, _)| *times)))
}

/// Whether a text is a unit and nothing more.
pub fn is_unit(text: &str) -> bool {
    let text = normalise(text);
    SPELLINGS.iter().any(|(.., spellings)| spellings.split(',').any(|spelling| spelling == text.trim()))
}

/// The unit that a text spells, such as `m³/s` or `acre-feet`.
pub fn unit_named(text: &str) -> Option<Unit> {
    in_heading(text).filter(|(_, size)| *size == 1.0 && is_unit(text)).map(|(unit, _)| unit)
}

/// The span of time that a heading puts under a volume or a depth, as in mm/day.
pub fn per_time(heading: &str) -> Option<&'static str> {
    let lower = heading.to_lowercase().replace(" per ", "/").replace("_per_", "/");
    let after = words(lower.rsplit_once('/')?.1).into_iter().next()?;
    let spans: [(_, &[&str]); 5] = [
        ("hour", &["h", "hr"]),
        ("day", &["d"]),
        ("week", &["wk"]),
        ("month", &["mo", "mon"]),
        ("year", &["a", "y", "yr"]),
    ];
    spans.into_iter().find(|(name, short)| after == *name || short.contains(&after.as_str())).map(|(name, _)| name)
}

/// The unit on which the lines that `keep` picks agree.
fn agreed(rows: &[Row], keep: impl Fn(&str, Measure) -> bool) -> Option<Stated> {
    let lines = rows.iter().rev().take(200).map(Row::text);
    let found: Vec<Stated> =
        lines.filter_map(|line| in_heading(&line).filter(|(unit, _)| keep(&line, unit.measure()))).collect();
    found.first().copied().filter(|first| found.iter().all(|unit| unit == first))
}

/// The unit in a line that calls it so.
pub fn declared(rows: &[Row]) -> Option<Stated> {
    agreed(rows, |line, _| mentions(line, &["unit", "units", "einheit", "unité", "unidad", "unidade", "单位*"]))
}

/// The unit in a line that explains a column's code, such as 1234_00060.
pub fn of_code(rows: &[Row], column: &str) -> Option<Stated> {
    let parts = words(column);
    let is_code = !parts.is_empty() && parts.iter().all(|part| part.len() > 2 && part.parse::<u64>().is_ok());
    agreed(rows, |line, _| is_code && parts.iter().all(|part| words(line).contains(part)))
}

/// The unit that the lines above a table agree on: one that they call the unit, else a rate, else one in a title.
pub fn in_preamble(rows: &[Row]) -> Option<Stated> {
    let is_title = |line: &str| rows.len() <= 3 && (line.contains(['(', '[']) || line.contains(" in "));
    declared(rows)
        .or_else(|| agreed(rows, |_, measure| matches!(measure, Measure::Rate(_))))
        .or_else(|| agreed(rows, |line, measure| is_title(line) && !matches!(measure, Measure::Area(_))))
}
