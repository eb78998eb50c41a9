//! The names of months and of their thirds, and the numbers that can be years.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

/// Each month in English, German, French, Spanish, Portuguese, Italian and Dutch, and the odd abbreviation.
const MONTHS: [&str; 12] = [
    "january januar jänner janvier enero janeiro gennaio januari",
    "february februar février fevrier febrero fevereiro febbraio februari",
    "march märz maerz mrz mars marzo março marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august août aout agosto augustus",
    "september septembre septiembre setiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dezembro dicembre",
];

/// Each month's number, by the first three or more letters of each of its names. Of two that start alike, the earlier counts.
static MONTHS_BY_START: LazyLock<HashMap<&str, u16>> = LazyLock::new(|| {
    let starts = |name: &'static str| name.char_indices().skip(2).map(|(at, last)| &name[..at + last.len_utf8()]);
    let named = MONTHS.iter().zip(1..=12).rev();
    named.flat_map(|(names, month)| names.split(' ').flat_map(starts).map(move |start| (start, month))).collect()
});

const THIRDS: [&str; 3] = [
    "上旬 上 i early 1st first d1 1-10 01-10",
    "中旬 中 ii mid middle 2nd second d2 11-20",
    "下旬 下 iii late 3rd third d3 21-31 21-30 21-29 21-28 21-end",
];

/// The years that a record may lie in.
const YEARS: RangeInclusive<u32> = 1_700..=2_299;

/// The month, from 1, that a word or its first three or more letters name.
pub fn month_named(word: &str) -> Option<u16> {
    if word.len() > 16 || word.len() < 3 {
        return None;
    }
    let word = word.trim_end_matches('.').to_lowercase();
    if let Some(number) = word.trim_end_matches('份').strip_suffix('月') {
        let written = "一 二 三 四 五 六 七 八 九 十 十一 十二".split(' ').zip(1..).find(|(name, _)| *name == number);
        return written.map(|(_, month)| month).or(number.parse().ok()).filter(|month| (1..=12).contains(month));
    }
    MONTHS_BY_START.get(word.as_str()).copied()
}

/// The month that a Roman numeral names.
pub fn roman_month(text: &str) -> Option<u16> {
    "I II III IV V VI VII VIII IX X XI XII"
        .split(' ')
        .zip(1..)
        .find(|(numeral, _)| *numeral == text)
        .map(|(_, month)| month)
}

/// The third of a month, from 1, that a word or a span of days names.
pub fn third_named(word: &str) -> Option<u16> {
    let word = word.to_lowercase().replace(' ', "").replace(['\u{2013}', '~'], "-");
    THIRDS
        .iter()
        .position(|names| names.split_ascii_whitespace().any(|name| name == word))
        .map(|index| index as u16 + 1)
}

pub fn is_year(number: u32) -> bool {
    YEARS.contains(&number)
}
