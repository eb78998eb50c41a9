//! Finds the unit in a heading, among words that name the station and the quantity.

use super::grammar::{Stated, parse};
use super::vocabulary::{Span, Term, Token, flattened_power, terms};
use crate::engine::import::words::{STATION, mentions};

/// Measures that are also ordinary words or parts of names. Outside brackets they count only where they fit whole.
const WEAK: &str = "m l ha ac af ft mm cm dm dam km hm ml gl kl lt mc cf cum gal acre acres foot feet meter metre metro \
    pies inch cmd mcs 米 方 升 м";

/// How unknown words that may be multipliers start.
const LIKE_A_MULTIPLIER: [&str; 10] = ["mil", "bil", "tril", "thou", "kilo", "mega", "giga", "mio", "tys", "mld"];

/// What a text says of its unit.
#[derive(Debug, Clone, PartialEq)]
pub enum Found {
    Nothing,
    Unit(Stated),
    /// A unit with a word that has no place in it.
    Unclear {
        phrase: String,
        word: String,
    },
    /// Something in brackets that may be a unit, with no known measure in it.
    Unknown(String),
}

impl Found {
    /// Whether a measure was named at all.
    pub fn has_measure(&self) -> bool {
        matches!(self, Self::Unit(_) | Self::Unclear { .. })
    }
}

fn is_measure((term, _): &Token) -> bool {
    matches!(term, Term::Extent(_) | Term::Energy(_) | Term::Output(_) | Term::Percent | Term::Currency | Term::Foreign)
}

fn is_strong(token: &Token) -> bool {
    is_measure(token) && !WEAK.split(' ').any(|weak| weak == token.1)
}

fn spelt(tokens: &[Token]) -> String {
    tokens.iter().map(|(_, word)| word.as_str()).collect::<Vec<_>>().join(" ").replace(" / ", "/").replace(" -1", "-1")
}

fn whole(tokens: &[Token], phrase: &str) -> Found {
    parse(tokens, phrase).map_or_else(|word| Found::Unclear { phrase: phrase.trim().into(), word }, Found::Unit)
}

/// A text cut at its brackets: each part, and whether it lay inside them.
fn parts(text: &str) -> Vec<(&str, bool)> {
    let (mut parts, mut from, mut depth) = (Vec::new(), 0, 0_usize);
    for (at, bracket) in text.match_indices(['(', '[', '{', '【', ')', ']', '}', '】']) {
        let opens = "([{【".contains(bracket);
        if depth == usize::from(!opens) {
            parts.push((&text[from..at], !opens));
            from = at + bracket.len();
        }
        depth = if opens { depth + 1 } else { depth.saturating_sub(1) };
    }
    parts.push((&text[from..], depth > 0));
    parts
}

/// The unit that a heading names.
pub fn in_heading(heading: &str) -> Found {
    let parts: Vec<(&str, bool, Vec<Token>)> =
        parts(heading).into_iter().map(|(text, is_inside)| (text, is_inside, terms(text))).collect();
    let is_unit = |(text, is_inside, tokens): &(&str, bool, Vec<Token>)| {
        let is_short = tokens.len() <= 3 && tokens.iter().any(|(_, word)| word == "mm" || word == "m" || word == "ft");
        *is_inside && (tokens.iter().any(is_measure) && !is_place(tokens) || is_short || parse(tokens, text).is_ok())
    };
    let Some(at) = parts.iter().position(is_unit) else {
        let found = in_prose(&parts.iter().flat_map(|(.., tokens)| tokens.clone()).collect::<Vec<_>>());
        let is_unknown = |tokens: &[Token]| {
            tokens
                .iter()
                .any(|(term, _)| !matches!(term, Term::Remark | Term::Every(_) | Term::Break | Term::Number(_)))
        };
        let unknown = parts.iter().find(|(_, is_inside, tokens)| *is_inside && is_unknown(tokens));
        return match (found, unknown) {
            (Found::Nothing, Some((text, ..))) => Found::Unknown(text.trim().into()),
            (found, _) => found,
        };
    };
    let (text, _, own) = &parts[at];
    let mut tokens = own.clone();
    for (index, (other_text, _, other)) in parts.iter().enumerate().filter(|(index, _)| *index != at) {
        // The unit may be said twice, as in "acre-feet (af)", but it must be the same.
        if other.iter().any(is_strong) || is_unit(&parts[index]) {
            match (in_prose(other), whole(own, text)) {
                (Found::Unit(again), Found::Unit(first)) if again != first && again.unit().is_some() => {
                    return Found::Unclear { phrase: heading.trim().into(), word: other_text.trim().into() };
                }
                _ => continue,
            }
        }
        // Outside the brackets there may be a multiplier or a time: "Flow x 1000 (m3) per day".
        for (place, (term, word)) in other.iter().enumerate() {
            let is_beside = index > at || index + 1 == at && place + 1 == other.len();
            match (term, other.get(place + 1)) {
                (Term::Factor(_), _) => tokens.push((*term, word.clone())),
                (Term::Per, Some(span @ (Term::Span(_), _))) if index > at || word != "/" => {
                    tokens.extend([(*term, word.clone()), span.clone()])
                }
                (Term::Prefix(_), _) if is_beside && (word.len() > 4 || !word.is_ascii()) => {
                    return Found::Unclear { phrase: heading.trim().into(), word: word.clone() };
                }
                _ => {}
            }
        }
    }
    whole(&tokens, if tokens.len() == own.len() { text } else { heading })
}

/// Whether brackets hold a place's name, such as "Hoover Dam" or "Ft Peck", and not a unit.
fn is_place(tokens: &[Token]) -> bool {
    let is_named = |(term, word): &Token| *term == Term::Unknown || ["dam", "ft", "ha"].contains(&word.as_str());
    tokens.len() > 1
        && tokens.iter().all(is_named)
        && tokens.last().is_some_and(|(_, word)| word != "ft" && word != "ha")
}

/// With no brackets, the unit runs from the multipliers before the first measure to the end, or to a place's name.
fn in_prose(tokens: &[Token]) -> Found {
    let first_strong = tokens.iter().position(is_strong);
    for at in (0..tokens.len()).filter(|at| is_measure(&tokens[*at])) {
        let end =
            tokens[at..].iter().position(|(term, _)| *term == Term::Place).map_or(tokens.len(), |length| at + length);
        let (start, doubt) = start_of_unit(tokens, at);
        let phrase = spelt(&tokens[start..end]);
        let is_named = start > 0 && tokens[start..end].len() == 1 && tokens[at].1 == "dam";
        match (whole(&tokens[start..end], &phrase), doubt) {
            (Found::Unit(_), _) if is_named => {}
            (Found::Unit(_), Some(word)) => return Found::Unclear { phrase: spelt(tokens), word },
            (found @ Found::Unit(_), None) => return found,
            // A weak measure and then a time or another measure is no part of a name.
            (found, _) if Some(at) == first_strong || is_compound(&tokens[start..end], at - start) => return found,
            _ => {}
        }
    }
    match tokens {
        [.., (_, last)] if last == "in" && tokens.len() > 1 => whole(&tokens[tokens.len() - 1..], last),
        _ => Found::Nothing,
    }
}

fn is_compound(phrase: &[Token], measure: usize) -> bool {
    let follows = phrase.get(measure + 1).is_some_and(|next| next.0 == Term::Per || is_measure(next));
    follows || phrase[..measure].iter().any(|(term, _)| matches!(term, Term::Power(_)))
}

/// Where the unit whose measure is at `at` starts, and any word before it that may or may not be a part of it.
fn start_of_unit(tokens: &[Token], at: usize) -> (usize, Option<String>) {
    if matches!(tokens[at].0, Term::Energy(_)) && at >= 2 && tokens[at - 1].0 == Term::Per {
        return (at - 2, None);
    }
    let is_rate = parse(&tokens[at..], "").is_ok_and(|stated| {
        matches!(stated.unit().map(|unit| unit.measure()), Some(crate::engine::scenario::Measure::Rate(_)))
    });
    let mut start = at;
    while let Some((term, word)) = start.checked_sub(1).map(|before| &tokens[before]) {
        let before = start.checked_sub(2).map(|before| &tokens[before]);
        let is_numbered = before.is_some_and(|(_, word)| mentions(word, STATION) || mentions(word, "no id nr km"));
        let is_set_off =
            before.is_some_and(|(term, word)| *term == Term::Break || ["in", "en", "em"].contains(&word.as_str()));
        match term {
            // "Old Mill cfs" may be a place.
            Term::Prefix(_) if is_rate && word.len() <= 5 && word.is_ascii() && before.is_some() && !is_set_off => {
                return (start, Some(word.clone()));
            }
            Term::Prefix(_) | Term::Factor(_) | Term::Power(_) | Term::Imperial => {}
            Term::Number(_) if is_numbered => break,
            Term::Number(number) if flattened_power(*number).is_some() && !is_set_off && before.is_some() => {
                return (start, Some(word.clone()));
            }
            Term::Number(number)
                if flattened_power(*number).is_some() || *number >= 10.0 && libm::log10(*number).fract() == 0.0 => {}
            Term::Remark if ["of", "de", "x", "*", "us"].contains(&word.as_str()) => {}
            Term::Unknown
                if is_set_off && word.is_ascii()
                    || before.is_some_and(|(term, _)| matches!(term, Term::Factor(_)))
                    || LIKE_A_MULTIPLIER.iter().any(|stem| word.starts_with(stem))
                    || word.ends_with("illion") =>
            {
                return (start, Some(word.clone()));
            }
            _ => break,
        }
        start -= 1;
    }
    (start, None)
}

/// The time that a heading's other words speak of, as "Mean daily flow" does.
pub fn span_named_in(heading: &str) -> Option<Span> {
    terms(heading).into_iter().find_map(|(term, _)| if let Term::Every(span) = term { Some(span) } else { None })
}

/// A multiplier that a line gives with no measure, as "All values in thousands" does.
pub fn lone_multiplier(line: &str) -> Option<String> {
    let tokens = terms(line);
    let is_factor =
        |(term, _): &Token| matches!(term, Term::Factor(times) if *times >= 10.0 && libm::log10(*times).fract() == 0.0);
    let at = tokens.iter().position(is_factor)?;
    let is_of_a_measure = matches!(&tokens[at + 1..], [(_, of), next, ..] if of == "of" && (is_measure(next) || matches!(next.0, Term::Power(_))));
    let is_in_unit = is_of_a_measure && matches!(in_heading(line), Found::Unit(_));
    (!is_in_unit && !tokens.iter().any(is_strong)).then(|| tokens[at].1.clone())
}
