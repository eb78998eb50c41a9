//! The language of sentences. They are written in English, and [`tr!`] looks each up in a catalogue, as gettext does.
//!
//! A catalogue is a JSON object from English to another language; `locales/` has them, and the page uses the same files.
//! A sentence's gaps are `{name}` or `{}`. A translation may reorder the second kind, as `{1}` and `{0}`.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fmt::Display;

thread_local! {
    static CATALOGUE: Cell<Option<&'static BTreeMap<String, String>>> = const { Cell::new(None) };
}

/// Makes this thread speak a catalogue's language. The catalogue is never freed.
pub fn use_catalogue(json: &str) -> serde_json::Result<()> {
    CATALOGUE.set(Some(Box::leak(Box::new(serde_json::from_str(json)?))));
    Ok(())
}

/// A text in this thread's language, or in English where the catalogue lacks it.
pub(crate) fn translated(english: &'static str) -> &'static str {
    let found = CATALOGUE.get().and_then(|catalogue| catalogue.get(&digest(english)).or(catalogue.get(english)));
    found.map_or(english, String::as_str)
}

/// The page's catalogues have this in place of each English text, which it would otherwise download twice.
/// It is the 32-bit FNV-1a hash, as in `www/shared/digest.js`.
fn digest(english: &str) -> String {
    english.bytes().fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)).to_string()
}

/// The same with its gaps filled. The values for `{}` come first, with empty names.
pub(crate) fn filled(english: &'static str, values: &[(&str, &dyn Display)]) -> String {
    let (mut text, mut rest, mut unnamed) = (String::new(), translated(english), 0..);
    while let Some((before, (gap, after))) =
        rest.split_once('{').and_then(|(before, tail)| Some((before, tail.split_once('}')?)))
    {
        let place = match gap {
            "" => unnamed.next(),
            _ => gap.parse().ok().or_else(|| values.iter().position(|(name, _)| *name == gap)),
        };
        text += before;
        text.extend(place.and_then(|place| values.get(place)).map(|(_, value)| value.to_string()));
        rest = after;
    }
    text + rest
}

/// A text in the reader's language: a `&'static str`, or with values for its gaps a `String`.
///
/// Values are given as for `format!`, which checks them, but a variable that the text names must be listed too.
macro_rules! tr {
    ($text:literal $(,)?) => { $crate::engine::language::translated($text) };
    ($text:literal, $($values:tt)+) => { tr!(@sort $text [] [] $($values)+) };
    (@sort $text:literal $unnamed:tt [$($named:tt)*] $name:ident $(, $($rest:tt)*)?) => {
        tr!(@sort $text $unnamed [$($named)* ($name, $name)] $($($rest)*)?)
    };
    (@sort $text:literal $unnamed:tt [$($named:tt)*] $name:ident = $value:expr $(, $($rest:tt)*)?) => {
        tr!(@sort $text $unnamed [$($named)* ($name, $value)] $($($rest)*)?)
    };
    (@sort $text:literal [$($unnamed:tt)*] $named:tt $value:expr $(, $($rest:tt)*)?) => {
        tr!(@sort $text [$($unnamed)* ("", $value)] $named $($($rest)*)?)
    };
    (@sort $text:literal [$(($blank:literal, $unnamed:expr))*] [$(($name:ident, $value:expr))*]) => {{
        let _ = || format!(concat!($text) $(, concat!($blank))* $(, $name = String::new())*);
        $crate::engine::language::filled($text, &[$(($blank, &$unnamed),)* $((stringify!($name), &$value),)*])
    }};
}

/// "a, b and c". Names that hold commas are set apart by semicolons.
pub(crate) fn listed(items: &[impl AsRef<str>]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    let has_commas = items.len() > 2
        && items.iter().any(|item| item.split(", ").skip(1).any(|rest| rest.starts_with(char::is_uppercase)));
    match &items[..] {
        [rest @ .., last] if has_commas => tr!("{}; and {last}", rest.join(tr!("; ")), last),
        [rest @ .., last] if !rest.is_empty() => tr!("{} and {last}", rest.join(tr!(", ")), last),
        _ => items.concat(),
    }
}

/// Sentences as one paragraph. Chinese has no space after a full stop.
pub(crate) fn paragraph(sentences: &[String]) -> String {
    sentences.join(" ").replace("。 ", "。")
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_translation_may_reorder_its_gaps_and_a_value_is_never_read_as_one() {
        let when = "{0}";
        assert_eq!(tr!("{} feeds {} in {when}.", 1 + 1, "b", when), "2 feeds b in {0}.");
        super::use_catalogue(r#"{"{} feeds {} in {when}.": "{when}: {1} < {0}", "Lake": "湖"}"#).unwrap();
        assert_eq!(tr!("{} feeds {} in {when}.", 1 + 1, "b", when), "{0}: b < 2");
        assert_eq!([tr!("Lake"), tr!("Pond")], ["湖", "Pond"]);
    }
}
