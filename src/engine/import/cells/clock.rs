//! Times of day, and intervals within a day.

use super::when::HOUR;

/// The seconds since midnight in a time such as 14:30 or 2:30 PM. What follows it, such as a zone or the end of an
/// interval, is passed over: times stay as written.
pub fn time_of_day(text: &str) -> Option<u32> {
    let (clock, rest) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != ':').unwrap_or(text.len()));
    let mut parts = clock.split(':').map(|part| part.parse::<u32>().ok().filter(|_| part.len() <= 2));
    let (hour, minute, second) = (parts.next()??, parts.next()??, parts.next().flatten().unwrap_or(0));
    let hour = by_half_of_day(hour, rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.')).unwrap_or(hour);
    (hour <= 24 && minute < 60 && second <= 60).then_some(hour * HOUR + minute * 60 + second)
}

/// An hour on the 24-hour clock, if "am" or "pm" follows it.
fn by_half_of_day(hour: u32, after: &str) -> Option<u32> {
    let mut letters = after.chars().filter(|c| !matches!(c, ' ' | '.' | '\u{202f}')).map(|c| c.to_ascii_lowercase());
    match (letters.next()?, letters.next()?) {
        ('a', 'm') => Some(hour % 12),
        ('p', 'm') => Some(hour % 12 + 12),
        _ => None,
    }
}

/// A time, an hour such as 3 PM or 14h30, or the start of an interval of one hour such as "00 - 01".
pub fn time_or_interval(text: &str) -> Option<u32> {
    let number = |text: &str| text.trim().trim_end_matches('h').parse::<u32>().ok().filter(|number| *number <= 24);
    let interval = || {
        let (from, to) = text.split_once(['-', '\u{2013}', '~'])?;
        number(from).filter(|from| number(to).is_some_and(|to| to % 24 == (from + 1) % 24))
    };
    let half = || {
        let (digits, rest) = text.split_at(text.find(|c: char| !c.is_ascii_digit())?);
        by_half_of_day(number(digits).filter(|_| rest.len() < 6)?, rest)
    };
    time_of_day(text)
        .or_else(|| time_of_day(&text.replace('h', ":")))
        .or_else(|| Some(interval().or_else(half)? * HOUR))
}
