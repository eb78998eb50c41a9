//! Fields set apart by spaces. Where they line up they are cut by position, so that a blank one is seen.

use crate::engine::import::cells::numbers::is_numeral;
use crate::engine::import::cells::{Kind, kind};
use crate::engine::import::grid::Cell;
use crate::engine::import::words::{DATE, YEAR, mentions};
use std::ops::Range;

/// Lines longer than this are not looked at for columns.
const WIDEST: usize = 8_000;

/// A line's words, each with the characters that it spans. A unit in brackets belongs to the name before it.
fn words(line: &str) -> Vec<(Range<usize>, &str)> {
    let mut words: Vec<(Range<usize>, Range<usize>)> = Vec::new();
    let (mut byte, mut place, mut is_open) = (0, 0, false);
    for word in line.split([' ', '\t']) {
        let width = if word.is_ascii() { word.len() } else { word.chars().count() };
        let (places, bytes) = (place..place + width, byte..byte + word.len());
        (byte, place) = (bytes.end + 1, places.end + 1);
        if word.is_empty() {
            is_open = false;
            continue;
        }
        let follows_name = |last: &(Range<usize>, Range<usize>)| {
            last.1.end + 1 == bytes.start && line[last.1.clone()].starts_with(char::is_alphabetic)
        };
        match words.last_mut() {
            Some(last) if is_open || word.starts_with(['(', '[']) && follows_name(last) => {
                (last.0.end, last.1.end) = (places.end, bytes.end)
            }
            _ => words.push((places, bytes)),
        }
        is_open = (is_open || word.contains(['(', '['])) && !word.contains([')', ']']);
    }
    words.into_iter().map(|(places, bytes)| (places, &line[bytes])).collect()
}

/// Splits a line that lines up with no other. Where there are wide gaps, a single space lies within a field.
pub fn by_gaps(line: &str) -> Vec<Cell> {
    let is_run_of_numbers = |cell: &Cell| {
        let text = cell.text();
        text.contains(' ') && kind(cell) == Kind::Word && text.split(' ').any(is_numeral) && !text.contains(['(', '['])
    };
    if line.trim().contains("  ") {
        let wide: Vec<Cell> = line.split("  ").map(Cell::from_text).filter(|cell| !cell.is_empty()).collect();
        if !wide.iter().any(is_run_of_numbers) {
            return wide;
        }
    }
    words(line).into_iter().map(|(_, word)| Cell::from_text(word)).collect()
}

/// Whether at least half of a line's words start as numbers do.
fn is_data(line: &str) -> bool {
    let starts_as_number =
        |word: &&str| word.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit());
    let words = line.split_ascii_whitespace();
    let (count, numbers) = (words.clone().count(), words.clone().filter(starts_as_number).count());
    // A row's few numbers may stand beside a long name, or beside marks for no value.
    let is_spread = numbers > 0
        && line.trim().contains("  ")
        && words.clone().next().is_some_and(|word| starts_as_number(&word) || numbers > 1);
    (2 * numbers >= count || is_spread) && !line.starts_with(['#', '%'])
}

/// The characters that each column of an aligned table spans.
#[derive(Clone)]
pub struct Columns(Vec<Range<usize>>);

impl Columns {
    /// Columns are what lies between the places that are blank in every line of the longest run of data.
    pub fn find(text: &str) -> Option<Self> {
        let lines: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).collect();
        let run = lines.split(|line| !is_data(line)).max_by_key(|run| run.len())?;
        // Its first lines may be headings that are numbers, and its last a total or a page's number.
        let pattern = |line: &str| {
            line.split_ascii_whitespace().take(2).map(|word| word.starts_with(char::is_alphabetic)).collect::<Vec<_>>()
        };
        let usual = pattern(run.get(run.len() / 2)?);
        let is_odd = |line: &&&str| run.len() > 4 && (pattern(line) != usual || mentions(line, "page seite"));
        let (top, bottom) =
            (run.iter().take(2).take_while(is_odd).count(), run.iter().rev().take(2).take_while(is_odd).count());
        let body = &run[top..run.len() - bottom];
        let columns = Self::of(body).or_else(|| Self::of(body.get(1..).filter(|lines| lines.len() > 3)?))?;
        let above = lines.element_offset(&body[0]).and_then(|place| lines.get(place.checked_sub(1)?));
        Some(above.map_or(columns.clone(), |heading| columns.with_blank_columns(heading)))
    }

    /// A column that is blank in every row shows only in a header that names all the others, and it too.
    fn with_blank_columns(mut self, heading: &str) -> Self {
        let names: Vec<Range<usize>> = words(heading).into_iter().map(|(places, _)| places).collect();
        let meet = |a: &Range<usize>, b: &Range<usize>| a.start <= b.end && b.start <= a.end;
        let is_set_apart =
            |name: &Range<usize>| !names.iter().any(|other| other.end + 1 == name.start || name.end + 1 == other.start);
        if self.0.iter().all(|span| names.iter().any(|name| meet(span, name))) {
            let blank: Vec<_> = names
                .iter()
                .filter(|name| is_set_apart(name) && !self.0.iter().any(|span| meet(span, name)))
                .cloned()
                .collect();
            self.0.extend(blank);
            self.0.sort_by_key(|span| span.start);
        }
        self
    }

    fn of(lines: &[&str]) -> Option<Self> {
        let is_fit = |line: &&str| line.len() <= WIDEST && !line.contains('\t');
        if lines.len() < 2 || !lines.iter().all(is_fit) || !lines.iter().any(|line| line.trim().contains("  ")) {
            return None;
        }
        let count = |line: &str| line.split_ascii_whitespace().count();
        let mut counts: Vec<usize> = lines.iter().map(|line| count(line)).collect();
        let usual = *counts.select_nth_unstable(lines.len() / 2).1;
        let (full, short): (Vec<&str>, Vec<&str>) = lines.iter().partition(|line| count(line) >= usual);
        let mut is_used = vec![false; lines.iter().map(|line| line.len()).max()? + 1];
        full.iter().flat_map(|line| words(line)).for_each(|(places, _)| is_used[places].fill(true));
        // A short line, such as a total's, may fill a column of its own, but must not join two.
        for (places, _) in short.iter().flat_map(|line| words(line)) {
            if !is_used[places.start.saturating_sub(1)..=places.end].contains(&true) {
                is_used[places].fill(true);
            }
        }
        let (mut spans, mut end) = (Vec::new(), 0);
        for same in is_used.chunk_by(|a, b| a == b) {
            end += same.len();
            spans.extend(same[0].then_some(end - same.len()..end));
        }
        let columns = Self(spans);
        let is_crowded = |line: &&str| columns.is_crowded(&words(line));
        (columns.count() > 1
            && !full.iter().any(is_crowded)
            && short.iter().filter(|line| is_crowded(line)).count() < 3)
            .then_some(columns)
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The column that a word overlaps most, or else lies nearest to.
    fn holding(&self, word: &Range<usize>) -> usize {
        let next = self.0.partition_point(|span| span.end <= word.start).min(self.count() - 1);
        let overlap = |column: &usize| {
            let span = &self.0[*column];
            span.end.min(word.end) as i64 - span.start.max(word.start) as i64
        };
        (next.saturating_sub(1)..self.count().min(next + 2)).max_by_key(overlap).unwrap_or(next)
    }

    /// Whether two numbers would fall in one column.
    fn is_crowded(&self, words: &[(Range<usize>, &str)]) -> bool {
        let is_value = |word: &str| is_numeral(word) || word.starts_with(|c: char| c.is_ascii_digit());
        words.windows(2).any(|pair| {
            self.holding(&pair[0].0) == self.holding(&pair[1].0) && is_numeral(pair[1].1) && is_value(pair[0].1)
        })
    }

    /// The words of a line of text that single spaces join, each with the characters that it spans. Words that each lie
    /// over a column of their own stay apart.
    fn phrases(&self, words: &[(Range<usize>, &str)]) -> Vec<(Range<usize>, String)> {
        let lies_over = |places: &Range<usize>| {
            let span = &self.0[self.holding(places)];
            span.start < places.end && places.start < span.end
        };
        let mut phrases = Vec::new();
        for joined in words.chunk_by(|a, b| a.0.end + 1 == b.0.start) {
            let are_apart = joined.iter().all(|(places, _)| lies_over(places))
                && joined.windows(2).all(|pair| self.holding(&pair[0].0) < self.holding(&pair[1].0));
            for own in joined.chunks(if are_apart { 1 } else { joined.len() }) {
                let text = own.iter().map(|(_, word)| *word).collect::<Vec<_>>().join(" ");
                phrases.push((own[0].0.start..own[own.len() - 1].0.end, text));
            }
        }
        phrases
    }

    fn placed<T: AsRef<str>>(&self, pieces: &[(Range<usize>, T)]) -> Vec<Cell> {
        let mut fields = vec![String::new(); self.count()];
        for (places, text) in pieces {
            fields[self.holding(places)].extend([" ", text.as_ref()]);
        }
        fields.iter().map(|field| Cell::from_text(field)).collect()
    }

    pub fn split(&self, line: &str) -> Vec<Cell> {
        let words = words(line);
        let Some((first, _)) = words.first() else { return Vec::new() };
        let is_in_place = |(index, (places, _)): (usize, &(Range<usize>, &str))| self.holding(places) == index;
        if words.len() == self.count() && first.start < self.0[0].end && words.iter().enumerate().all(is_in_place) {
            return words.into_iter().map(|(_, word)| Cell::from_text(word)).collect();
        }
        let is_indented = first.start >= self.0[0].end;
        if is_data(line) && !(is_indented && line.contains(['^', '/', '³'])) {
            return if self.is_crowded(&words) { by_gaps(line) } else { self.placed(&words) };
        }
        // Headings need not line up with their columns, if there is one for each.
        let loose = by_gaps(line);
        let is_one_phrase = !line.trim().contains("  ");
        match is_one_phrase && !is_indented {
            true if mentions(words[0].1, DATE) || mentions(words[0].1, YEAR) => loose,
            true => vec![Cell::from_text(line)],
            false if loose.len() == self.count() && !is_indented => loose,
            false => self.placed(&self.phrases(&words)),
        }
    }
}
