//! The words that units are written with, and the splitting of a text into them.

use Family::{Gallon, Imperial, Metric};
use std::collections::HashMap;
use std::sync::LazyLock;

const FOOT: f64 = 0.3048;
const CUBIC_FOOT: f64 = FOOT * FOOT * FOOT;
const ACRE: f64 = 43_560.0 * FOOT * FOOT;
const ACRE_FOOT: f64 = ACRE * FOOT;
const US_GALLON: f64 = 0.003_785_411_784;
const IMPERIAL_GALLON: f64 = 0.004_546_09;

/// What "imperial" multiplies a gallon by.
pub const IMPERIAL: f64 = IMPERIAL_GALLON / US_GALLON;

/// A length of time that an amount may be given for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Span {
    Second,
    Minute,
    Hour,
    Day,
    Week,
    TenDay,
    Month,
    Year,
}

impl Span {
    pub fn name(self) -> &'static str {
        ["second", "minute", "hour", "day", "week", "ten-day", "month", "year"][self as usize]
    }

    /// The same in a sentence.
    pub fn noun(self) -> &'static str {
        [tr!("second"), tr!("minute"), tr!("hour"), tr!("day"), tr!("week"), tr!("ten-day"), tr!("month"), tr!("year")]
            [self as usize]
    }

    /// Its length, unless that varies.
    pub fn seconds(self) -> Option<f64> {
        [1.0, 60.0, 3_600.0, 86_400.0, 604_800.0].get(self as usize).copied()
    }
}

/// The family that a measure belongs to, which settles the unit that it is given in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    Metric,
    Gallon,
    Imperial,
}

/// A length, an area or a volume, perhaps with a time built in, as in cfs.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Extent {
    /// In metres to the power of `dimension`.
    pub size: f64,
    pub dimension: i32,
    pub family: Family,
    pub per: Option<Span>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Term {
    /// A multiplier that reads as a part of the unit's name: "million m3".
    Prefix(f64),
    /// One that can be nothing else, wherever it stands: "thousands", "x 1000", "10^6".
    Factor(f64),
    /// Bare digits, which may be a multiplier or a station's number.
    Number(f64),
    Extent(Extent),
    /// "Cubic" or "square".
    Power(i32),
    Imperial,
    Per,
    /// The exponent -1.
    Inverse,
    Span(Span),
    /// "Daily" and the like.
    Every(Span),
    Currency,
    /// A hundredth of a currency's main unit.
    Cent,
    /// In MWh.
    Energy(f64),
    /// In MW.
    Output(f64),
    Percent,
    /// A unit of something that is not water.
    Foreign,
    /// A word that changes nothing, such as "mean".
    Remark,
    /// A comma or a colon.
    Break,
    /// A word that starts a place's name, such as "at".
    Place,
    Unknown,
}

/// A term, with the words that it was read from.
pub type Token = (Term, String);

const fn extent(size: f64, dimension: i32, family: Family) -> Term {
    Term::Extent(Extent { size, dimension, family, per: None })
}

const fn rate(size: f64, family: Family, per: Span) -> Term {
    Term::Extent(Extent { size, dimension: 3, family, per: Some(per) })
}

/// Each term's spellings, in lower case. An underscore joins the words of one spelling.
const SPELLINGS: &[(Term, &str)] = &[
    (Term::Prefix(1e2), "hundred 百"),
    (Term::Prefix(1e3), "thousand thous thsd k tsd tausend miles mille millier milliers milhares tys тыс 千"),
    (Term::Prefix(1e4), "万 萬"),
    (Term::Prefix(1e5), "lakh lakhs lac"),
    (
        Term::Prefix(1e6),
        "million mill mio mln mn millionen millón millon millones milhão milhões milhoes milioni miljoen millioner miljoner milj млн 百万",
    ),
    (Term::Prefix(1e7), "crore crores 千万"),
    (Term::Prefix(1e8), "亿 億"),
    (Term::Prefix(1e9), "billion bn mrd milliard milliards milliarden bilhões miliardi млрд"),
    (Term::Factor(1e2), "hundreds"),
    (Term::Factor(1e3), "thousands"),
    (Term::Factor(1e6), "millions"),
    (Term::Factor(1e9), "billions"),
    (
        extent(1.0, 1, Metric),
        "m meter meters metre metres mètre mètres metro metros metri masl mamsl msnm maod mahd moh mslm 米 м",
    ),
    (extent(1e-3, 1, Metric), "mm millimeter millimeters millimetre millimetres 毫米 мм"),
    (extent(1e-2, 1, Metric), "cm centimeter centimeters centimetre centimetres 厘米 см"),
    (extent(1e-1, 1, Metric), "dm"),
    (extent(1e1, 1, Metric), "dam"),
    (extent(1e2, 1, Metric), "hm hectometre hectometres hectometer hectometers hectómetros hectometros"),
    (extent(1e3, 1, Metric), "km kilometre kilometres kilometer kilometers 公里 千米"),
    (extent(FOOT, 1, Imperial), "ft feet foot pies"),
    (extent(FOOT / 12.0, 1, Imperial), "inch inches"),
    (extent(1e4, 2, Metric), "ha hectare hectares hektar 公顷"),
    (extent(1e6, 2, Metric), "sqkm"),
    (extent(ACRE, 2, Imperial), "acre acres ac"),
    (extent(1e-3, 3, Metric), "l lt litre litres liter liters litros 升"),
    (extent(1.0, 3, Metric), "cum cbm mc kl kubikmeter 方 立方米 立方公尺"),
    (extent(1e3, 3, Metric), "ml megalitre megalitres megaliter megaliters"),
    (extent(1e6, 3, Metric), "mcm mcum m_cum mmc gl gigalitre gigalitres gigaliter gigaliters"),
    (extent(1e9, 3, Metric), "bcm"),
    (extent(CUBIC_FOOT, 3, Imperial), "cf cft cuft"),
    (extent(1e6 * CUBIC_FOOT, 3, Imperial), "mcft m_cft mft_3 mmcf"),
    (extent(1e9 * CUBIC_FOOT, 3, Imperial), "tmc tmc_ft tmcft tmcf bcf"),
    (extent(ACRE_FOOT, 3, Imperial), "af acft acrefeet acrefoot acreft"),
    (extent(1e3 * ACRE_FOOT, 3, Imperial), "taf kaf kacft"),
    (extent(1e6 * ACRE_FOOT, 3, Imperial), "maf"),
    (extent(86_400.0 * CUBIC_FOOT, 3, Imperial), "cfsd sfd dsf"),
    (extent(86_400e3 * CUBIC_FOOT, 3, Imperial), "ksfd kcfsd"),
    (extent(US_GALLON, 3, Gallon), "gal gallon gallons"),
    (extent(1e3 * US_GALLON, 3, Gallon), "kgal"),
    (extent(1e6 * US_GALLON, 3, Gallon), "mgal"),
    (rate(1.0, Metric, Span::Second), "cms cumec cumecs mcs"),
    (rate(1e-3, Metric, Span::Second), "lps"),
    (rate(1.0, Metric, Span::Hour), "cmh"),
    (rate(1.0, Metric, Span::Day), "cmd"),
    (rate(1e3, Metric, Span::Day), "mld"),
    (rate(CUBIC_FOOT, Imperial, Span::Second), "cfs cusec cusecs second_feet second_foot sec_ft"),
    (rate(1e3 * CUBIC_FOOT, Imperial, Span::Second), "kcfs"),
    (rate(ACRE_FOOT, Imperial, Span::Day), "afd"),
    (rate(ACRE_FOOT, Imperial, Span::Year), "afy afa"),
    (rate(US_GALLON, Gallon, Span::Minute), "gpm"),
    (rate(US_GALLON, Gallon, Span::Day), "gpd"),
    (rate(1e6 * US_GALLON, Gallon, Span::Day), "mgd"),
    (rate(1e6 * IMPERIAL_GALLON, Metric, Span::Day), "imgd migd"),
    (Term::Power(3), "cubic cu cub cúbico cúbicos cubico cubicos cube cubes cubi 立方"),
    (Term::Power(2), "square sq cuadrados quadrados carrés 平方"),
    (Term::Imperial, "imperial imp uk british"),
    (Term::Per, "/ per por par pro al each 每"),
    (Term::Span(Span::Second), "s sec secs second seconds seg segundo seconde sekunde sek secondo 秒 с сек"),
    (Term::Span(Span::Minute), "minute minutes minuto 分钟"),
    (Term::Span(Span::Hour), "h hr hrs hour hours hora heure stunde std 小时 时"),
    (Term::Span(Span::Day), "d day days día dia días dias jour jours j tag giorno dag døgn сут сутки 日 天"),
    (Term::Span(Span::Week), "wk week weeks semana semaine woche uke 周"),
    (Term::Span(Span::TenDay), "dekad ten_day ten_days 10_day 10_days 10_d 旬"),
    (Term::Span(Span::Month), "mo mon mth month months mes mês mois monat mese 月"),
    (Term::Span(Span::Year), "a y yr year years annum año ano an jahr anno år 年"),
    (Term::Every(Span::Hour), "hourly"),
    (Term::Every(Span::Day), "daily diario diaria diária journalier"),
    (Term::Every(Span::Week), "weekly"),
    (Term::Every(Span::Month), "monthly mensual mensal mensuel"),
    (Term::Every(Span::Year), "annual yearly anual annuel"),
    (Term::Currency, "$ € £ ¥ ₹ 元 円 usd eur euro gbp cny rmb jpy brl r_$ aud cad nzd nok dkk chf inr rs"),
    (Term::Cent, "¢ ct cts cent cents eurocent eurocents pence øre öre rp rappen paise"),
    (Term::Energy(1e-3), "kwh kw_h 千瓦时 度"),
    (Term::Energy(1.0), "mwh mwhr mw_h 兆瓦时"),
    (Term::Energy(1e3), "gwh"),
    (Term::Output(1e-3), "kw 千瓦"),
    (Term::Output(1.0), "mw mwmed amw 兆瓦"),
    (Term::Output(1e3), "gw"),
    (Term::Percent, "% percent pct"),
    (Term::Foreign, "° ℃ deg degc degf degrees celsius fahrenheit mph kph knots hpa kpa mbar psi ntu ppm"),
    (Term::Break, ", ; : ="),
    (Term::Place, "at near nr below abv blw from to into for bei"),
    (
        Term::Remark,
        "of de du di in en em the us u_s x * mean average avg ave median total sum max maximum minimum net gross value \
         values observed obs measured simulated sim computed calculated estimated est natural naturalized naturalised \
         unimpaired unregulated provisional approx rounded instantaneous inst raw corrected flow flows inflow inflows \
         outflow discharge runoff release volume storage level elevation stage depth evaporation rate unit units q \
         mittel mittelwert media média medio moyen per_period /_period per_step /_step per_time_step /_timestep \
         end_of_month end_of_period eom asl a_s_l amsl a_m_s_l msl m_s_l aod ahd above sea datum ngvd ngvd_29 ngvd_1929 \
         navd navd_88 navd_1988 ngf nn nhn nap ü ü_a ü_m s_n_m s_l_m n_p_m",
    ),
];

/// By spelling. Of two terms that share one, the first counts.
static TERMS: LazyLock<HashMap<&str, Term>> = LazyLock::new(|| {
    SPELLINGS.iter().rev().flat_map(|(term, spellings)| spellings.split(' ').map(|own| (own, *term))).collect()
});

/// A text in lower case, with raised digits lowered behind a caret, and signs in one form.
fn plain(text: &str) -> String {
    let mut plain = String::new();
    let mut is_raised = false;
    // UCUM writes a power of ten as 10*3.
    let mut text = text.to_lowercase();
    if let Some(at) = text.find("10*").filter(|at| text[at + 3..].starts_with(['3', '4', '6', '8', '9'])) {
        text.replace_range(at..at + 3, "10^");
    }
    for c in text.replace("**", "^").replace("&#179;", "3").replace('㎥', "m3").chars() {
        let raised = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".chars().zip("0123456789-".chars()).find(|(raised, _)| *raised == c);
        if raised.is_some() && !is_raised {
            plain.push('^');
        }
        is_raised = raised.is_some();
        plain.push(match (raised, c) {
            (Some((_, lowered)), _) => lowered,
            (_, '×') => '*',
            (_, '\u{2212}' | '\u{2013}') => '-',
            (_, '\u{2215}' | '\u{2044}') => '/',
            _ => c,
        });
    }
    plain
}

fn is_ideograph(c: char) -> bool {
    c >= '\u{2e80}' && c.is_alphabetic()
}

/// A word, a number or a sign, and whether it touches the one before it.
struct Piece {
    text: String,
    is_joined: bool,
}

fn pieces(text: &str) -> Vec<Piece> {
    let (chars, mut pieces): (Vec<char>, Vec<Piece>) = (plain(text).chars().take(400).collect(), Vec::new());
    let mut is_apart = true;
    for (at, c) in chars.iter().copied().enumerate() {
        let digits_after = chars[at + 1..].iter().take_while(|next| next.is_ascii_digit()).count();
        let last = pieces.last_mut().filter(|_| !is_apart);
        let in_number = last.as_ref().is_some_and(|last| last.text.starts_with(|c: char| c.is_ascii_digit()));
        let is_group = ",. '".contains(c) && chars[at + 1..].starts_with(&['0'; 3]) && digits_after == 3;
        let continues = match last.as_ref().and_then(|last| last.text.chars().last()) {
            Some(_) if in_number && is_group => continue,
            Some(before) if in_number => {
                let is_power = c == '^' || c == 'e' && (digits_after > 0 || chars.get(at + 1) == Some(&'+'));
                c.is_ascii_digit()
                    || is_power
                    || "e^".contains(before) && "+-".contains(c)
                    || c == '.' && digits_after > 0
            }
            Some('-') => c.is_ascii_digit(),
            Some(before) => [before, c].iter().all(|c| c.is_alphabetic() && !is_ideograph(*c)),
            None => false,
        };
        let is_exponent = c == '-' && digits_after == 1 && !is_apart && "123".contains(chars[at + 1]) && !in_number;
        if let Some(last) = last.filter(|_| continues) {
            last.text.push(c);
        } else if c.is_alphanumeric() || "/*,;:=%$¢€£¥₹°℃".contains(c) || is_exponent {
            pieces.push(Piece { text: c.into(), is_joined: !is_apart });
            is_apart = false;
        } else {
            is_apart |= c != '^';
        }
    }
    pieces
}

/// The longest spelling that some pieces start with, and how many of them it takes.
fn known(pieces: &[Piece]) -> Option<(Term, usize)> {
    (1..=pieces.len().min(4)).rev().find_map(|count| {
        let words: Vec<&str> = pieces[..count].iter().map(|piece| piece.text.as_str()).collect();
        let is_ideographic = words.iter().all(|word| word.starts_with(is_ideograph));
        let spelling = words.join(if is_ideographic { "" } else { "_" });
        TERMS.get(spelling.as_str()).map(|term| (*term, count))
    })
}

fn number(text: &str) -> Option<Term> {
    if let Some(exponent) = text.strip_prefix("10^") {
        return format!("1e{exponent}").parse().ok().map(Term::Factor);
    }
    match text {
        "000" => Some(Term::Prefix(1e3)),
        _ if text.starts_with("1e") => text.parse().ok().map(Term::Factor),
        _ => text.parse().ok().filter(|_| !text.contains('e')).map(Term::Number),
    }
}

/// Splits a text into terms.
pub fn terms(text: &str) -> Vec<Token> {
    let pieces = pieces(text);
    let (mut tokens, mut at): (Vec<Token>, _) = (Vec::new(), 0);
    while let Some(piece) = pieces.get(at) {
        let (term, count) = known(&pieces[at..]).unwrap_or_else(|| (number(&piece.text).unwrap_or(Term::Unknown), 1));
        let words: Vec<&str> = pieces[at..at + count].iter().map(|piece| piece.text.as_str()).collect();
        at += count;
        match (tokens.last_mut(), term, piece.text.as_str()) {
            (Some((Term::Extent(length), name)), _, power @ ("2" | "3"))
                if piece.is_joined && length.dimension == 1 =>
            {
                // Nobody measures a river in cubic millimetres: Mm3 is a million cubic metres.
                let is_million = name == "mm" && power == "3";
                length.dimension = if power == "2" { 2 } else { 3 };
                length.size = if is_million {
                    1e6
                } else {
                    (1..length.dimension).fold(length.size, |size, _| size * length.size)
                };
                name.push_str(power);
            }
            (Some((last @ Term::Number(10.0), name)), Term::Number(power @ 3.0..=9.0), digit) => {
                *last = Term::Prefix(libm::pow(10.0, power));
                *name = format!("10^{digit}");
            }
            (Some((last @ Term::Number(100.0..), _)), _, "s") if piece.is_joined => {
                if let Term::Number(times) = *last {
                    *last = Term::Factor(times);
                }
            }
            (Some((Term::Remark, sign)), Term::Number(times), _) if ["x", "*"].contains(&sign.as_str()) => {
                tokens.push((Term::Factor(flattened_power(times).unwrap_or(times)), piece.text.clone()))
            }
            (.., "-1") => tokens.push((Term::Inverse, piece.text.clone())),
            (Some((Term::Per, _)), _, "min") => tokens.push((Term::Span(Span::Minute), piece.text.clone())),
            _ if piece.text.starts_with('-') => tokens.push((Term::Unknown, piece.text.clone())),
            _ => tokens.push((term, words.join(" "))),
        }
    }
    tokens
}

/// 10⁶ loses its raised digit in plain text, and becomes 106.
pub fn flattened_power(number: f64) -> Option<f64> {
    ((103.0..=109.0).contains(&number) && number.fract() == 0.0).then(|| libm::pow(10.0, number - 100.0))
}

/// The inch, which is spelt as the commonest of words.
pub const INCH: Term = extent(FOOT / 12.0, 1, Imperial);
