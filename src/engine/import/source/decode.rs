//! Bytes to text, in any common encoding.

use crate::engine::import::error::{Result, ask, fault};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// Characters that the headings of flows, levels, dates and prices are written with.
const TELLING_CHARACTERS: &str = "入出库庫流量水位年月日旬时時间間径来雨蒸发电价格站";

/// The text in a file, with Unix line ends. `label` names the encoding; otherwise it is detected.
pub fn decode(bytes: &[u8], label: Option<&str>) -> Result<String> {
    let given = label.map(|label| Encoding::for_label(label.as_bytes()).ok_or(label)).transpose();
    let text = match given {
        Err(label) => {
            return ask(
                "encoding",
                tr!("\"{label}\" is not an encoding.", label),
                ["utf-8", "utf-16le", "windows-1252", "gbk"],
            );
        }
        Ok(given) => {
            utf_32(bytes).unwrap_or_else(|| given.unwrap_or_else(|| detect(bytes)).decode(bytes).0.into_owned())
        }
    };
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    if text.chars().take(4_096).filter(|c| c.is_control() && !c.is_whitespace()).count() > 16 {
        return fault(tr!("This is neither text nor a workbook. Save it as CSV or .xlsx."));
    }
    Ok(if text.contains('\r') {
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.into()
    })
}

fn detect(bytes: &[u8]) -> &'static Encoding {
    // UTF-16 with no byte-order mark shows as a zero beside every digit.
    let head = &bytes[..bytes.len().min(4_096)];
    let zeros = |first: usize| head.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
    if let Some((_, encoding)) =
        [(zeros(1), UTF_16LE), (zeros(0), UTF_16BE)].into_iter().find(|(zeros, _)| 4 * zeros > head.len())
    {
        return encoding;
    }
    // UTF-8 stays so with a stray byte or two; in any other encoding most letters beyond ASCII are broken as UTF-8.
    let count = |(whole, broken): (usize, usize), chunk: std::str::Utf8Chunk| {
        (
            whole + chunk.valid().bytes().filter(|byte| *byte >= 0xc0).count(),
            broken + usize::from(!chunk.invalid().is_empty()),
        )
    };
    let (whole, broken) = bytes.utf8_chunks().fold((0, 0), count);
    if whole >= 2 * broken {
        return UTF_8;
    }
    let first = Encoding::ascii_valid_up_to(bytes).saturating_sub(64);
    let end = bytes.len().min(first + 1_000_000);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[first..end], end == bytes.len());
    let guess = detector.guess(None, Utf8Detection::Deny);
    // A lone m³ or °C is too little for the detector, which may take it for a letter of another alphabet.
    let symbols = [0xa0, 0xa9, 0xb0, 0xb2, 0xb3, 0xb5, 0xb7, 0xb9];
    let is_lone = |pair: &[u8]| pair[0].is_ascii() || (symbols.contains(&pair[0]) && pair[1].is_ascii());
    let is_cubed = |run: &[u8]| run.starts_with(b"m\xb3") && run[2].is_ascii() && !run[2].is_ascii_alphabetic();
    if bytes[first..end].windows(2).all(is_lone) || guess.is_single_byte() && bytes[first..end].windows(3).any(is_cubed)
    {
        return encoding_rs::WINDOWS_1252;
    }
    // So is one short heading in Chinese or Japanese, but the trade's words give it away.
    let head = &bytes[first..end.min(first + 4_096)];
    let telling = |encoding: &&'static Encoding| {
        let text = encoding.decode_without_bom_handling(head).0;
        text.matches(|c| TELLING_CHARACTERS.contains(c)).count()
    };
    let rivals = [encoding_rs::BIG5, encoding_rs::SHIFT_JIS, encoding_rs::GBK];
    rivals.into_iter().max_by_key(telling).filter(|best| telling(best) >= telling(&guess) + 2).unwrap_or(guess)
}

fn utf_32(bytes: &[u8]) -> Option<String> {
    let read: fn([u8; 4]) -> u32 = match bytes {
        [0xff, 0xfe, 0, 0, ..] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff, ..] => u32::from_be_bytes,
        _ => return None,
    };
    bytes.as_chunks().0.iter().map(|unit| char::from_u32(read(*unit))).collect()
}
