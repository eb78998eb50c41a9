//! Finds a unit in a heading or in the lines above a table.

use super::grid::{Row, mentions};
use crate::scenario::{Measure, Unit};

/// Spellings after [`normalise`], longest ideas first. `None` is a unit that has a known one inside it but is not that one.
const SPELLINGS: &[(Option<Unit>, &[&str])] = &[
    (
        Some(Unit::M3PerSecond),
        &[
            "m3 s",
            "m3s",
            "m3 sec",
            "m3 seg",
            "cms",
            "cumec",
            "cumecs",
            "cubic meters second",
            "cubic metres second",
            "立方米 秒",
        ],
    ),
    (Some(Unit::Cfs), &["cfs", "ft3 s", "ft3s", "ft3 sec", "cusec", "cusecs", "cubic feet second", "cu ft s"]),
    (Some(Unit::MegalitresPerDay), &["ml d", "ml day", "mld", "megalitres day", "megaliters day"]),
    (Some(Unit::Mgd), &["mgd", "mgal d", "million gallons day"]),
    (
        None,
        &[
            "l s",
            "m s",
            "ft s",
            "kcfs",
            "maf",
            "km3",
            "ft3",
            "cubic feet",
            "million af",
            "million acre",
            "1000 m3",
            "103 m3",
            "10 3 m3",
            "thousand m3",
            "1000 cfs",
            "1000 acres",
            "m2",
        ],
    ),
    (Some(Unit::HundredMillionM3), &["1e8 m3", "108 m3", "10 8 m3", "108m3", "亿m3", "亿 m3", "亿立方米", "亿方"]),
    (Some(Unit::TenThousandM3), &["1e4 m3", "104 m3", "10 4 m3", "104m3", "万m3", "万 m3", "万立方米", "万方"]),
    (
        Some(Unit::Hm3),
        &[
            "hm3",
            "mm3",
            "mcm",
            "gl",
            "1e6 m3",
            "106 m3",
            "10 6 m3",
            "million m3",
            "mio m3",
            "million cubic meters",
            "million cubic metres",
        ],
    ),
    (
        Some(Unit::ThousandAcreFeet),
        &[
            "taf",
            "kaf",
            "1000 af",
            "1 000 af",
            "1000 acre feet",
            "1 000 acre feet",
            "1000 acre ft",
            "thousand acre feet",
        ],
    ),
    (Some(Unit::AcreFoot), &["af", "acre feet", "acre foot", "acre ft", "ac ft", "acft", "acrefeet"]),
    (Some(Unit::Megalitre), &["ml", "megalitres", "megaliters"]),
    (Some(Unit::M3), &["m3", "cubic meters", "cubic metres", "立方米"]),
    (Some(Unit::Km2), &["km2", "sq km"]),
    (Some(Unit::Hectare), &["ha", "hectares"]),
    (Some(Unit::Acre), &["acre", "acres"]),
    (Some(Unit::Millimetre), &["mm"]),
    (Some(Unit::Foot), &["ft", "feet"]),
    (Some(Unit::Inch), &["inch", "inches"]),
    (Some(Unit::Metre), &["m", "meters", "metres", "masl", "米"]),
];

/// Lower case, with single spaces for all punctuation and round the whole.
fn normalise(text: &str) -> String {
    let plain = text
        .to_lowercase()
        .replace("^3", "3")
        .replace("**3", "3")
        .replace("^2", "2")
        .replace("(in)", " inch ")
        .replace("[in]", " inch ");
    let digit =
        |c: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|raised| raised == c).map_or(c, |digit| char::from(b'0' + digit as u8));
    let plain: String = plain.chars().map(digit).collect();
    let words: Vec<&str> =
        plain.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty() && *word != "per").collect();
    format!(" {} ", words.join(" "))
}

/// The unit that a heading names.
pub fn in_heading(heading: &str) -> Option<Unit> {
    let text = normalise(heading);
    SPELLINGS.iter().find(|(_, spellings)| spellings.iter().any(|spelling| text.contains(&format!(" {spelling} "))))?.0
}

/// Whether a text is a unit and nothing more.
pub fn is_unit(text: &str) -> bool {
    let text = normalise(text);
    SPELLINGS.iter().any(|(_, spellings)| spellings.contains(&text.trim()))
}

/// The unit that a text spells, such as `m³/s` or `acre-feet`.
pub fn unit_named(text: &str) -> Option<Unit> {
    in_heading(text).filter(|_| is_unit(text))
}

/// The span of time that a heading puts under a volume or a depth, as in mm/day.
pub fn per_time(heading: &str) -> Option<&'static str> {
    let lower = heading.to_lowercase().replace(" per ", "/").replace("_per_", "/");
    let after = super::grid::words(lower.rsplit_once('/')?.1).into_iter().next()?;
    let spans: [(_, &[&str]); 5] = [
        ("hour", &["h", "hr"]),
        ("day", &["d"]),
        ("week", &["wk"]),
        ("month", &["mo", "mon"]),
        ("year", &["a", "y", "yr"]),
    ];
    spans.into_iter().find(|(name, short)| after == *name || short.contains(&after.as_str())).map(|(name, _)| name)
}

/// The unit that the lines above a table agree on: one that they call the unit, else a rate, else one in brackets.
pub fn in_preamble(rows: &[Row]) -> Option<Unit> {
    let lines: Vec<String> = rows.iter().rev().take(200).map(Row::text).collect();
    let agreed = |keep: &dyn Fn(&str, Measure) -> bool| {
        let found: Vec<Unit> =
            lines.iter().filter_map(|line| in_heading(line).filter(|unit| keep(line, unit.measure()))).collect();
        found.first().copied().filter(|first| found.iter().all(|unit| unit == first))
    };
    agreed(&|line, _| mentions(line, &["unit", "units", "einheit", "unité", "unidad", "unidade", "单位*"]))
        .or_else(|| agreed(&|_, measure| matches!(measure, Measure::Rate(_))))
        .or_else(|| {
            agreed(&|line, measure| {
                lines.len() <= 3
                    && (line.contains(['(', '[']) || line.contains(" in "))
                    && !matches!(measure, Measure::Area(_))
            })
        })
}
