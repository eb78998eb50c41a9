//! What the reader assumed or left out, and which of the user's answers it had a use for.

use super::error::listed;
use super::options::Options;

#[derive(Debug, Clone, Default)]
pub struct Account {
    notes: Vec<String>,
    used: Vec<&'static str>,
}

impl Account {
    pub fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Records that an option, if it was given, made a difference.
    pub fn uses(&mut self, option: &'static str) {
        if !self.used.contains(&option) {
            self.used.push(option);
        }
    }

    pub fn has_used(&self, option: &str) -> bool {
        self.used.contains(&option)
    }

    /// Takes over another account.
    pub fn join(&mut self, other: Self) {
        other.notes.into_iter().for_each(|note| self.note(note));
        other.used.into_iter().for_each(|option| self.uses(option));
    }

    pub fn into_notes(self) -> Vec<String> {
        self.notes
    }

    /// The notes, with one for each option that was given and did nothing.
    pub fn close(mut self, options: &Options) -> Vec<String> {
        let given = [
            ("column", options.column.is_some()),
            ("add", !options.add.is_empty()),
            ("sheet", options.sheet.is_some()),
            ("unit", options.unit.is_some()),
            ("from_unit", options.from_unit.is_some()),
            ("from_step", options.from_step.is_some()),
            ("from_start", options.from_start.is_some()),
            ("step", options.step.is_some()),
            ("date_order", options.date_order.is_some()),
            ("year", options.year.is_some()),
            ("times", options.times.is_some()),
            ("zone", options.zone.is_some()),
            ("decimal", options.decimal.is_some()),
            ("separator", options.separator.is_some()),
            ("encoding", options.encoding.is_some()),
            ("duplicates", options.duplicates.is_some()),
            ("year_label", options.year_label.is_some()),
            ("missing", !options.missing.is_empty()),
            ("across", options.across.is_some()),
            ("fill", options.fill.is_some()),
        ];
        for (option, _) in given.into_iter().filter(|(option, is_given)| *is_given && !self.used.contains(option)) {
            let flag = option.replace('_', "-");
            self.notes.push(tr!("--{flag} had no effect: nothing in this file needed it.", flag));
        }
        self.notes
    }
}

/// Rising line numbers, with runs drawn together: "2, 5-9".
pub fn line_list(lines: &[usize]) -> String {
    let run = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    listed(&lines.chunk_by(|a, b| a + 1 == *b).map(run).collect::<Vec<_>>(), 12)
}
