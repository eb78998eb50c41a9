//! A report in one HTML file, with no script and nothing to fetch.

use super::draw::{Picture, Schematic};
use super::table::printable;
use super::{Framing, Report, Table};
use crate::engine::language::paragraph;

/// Longer tables are cut to this, and say so.
const MOST_ROWS: usize = 400;
/// Wider tables continue below, so that they fit a page.
const MOST_COLUMNS: usize = 7;
const WIDTH: f64 = 720.0;

fn escape(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

fn tag(name: &str, text: &str) -> String {
    if text.is_empty() { String::new() } else { format!("<{name}>{}</{name}>\n", escape(text)) }
}

fn table(table: &Table) -> String {
    let rows = table.rows().min(MOST_ROWS);
    let mut html = tag("h2", &table.title) + &tag("p", &table.note);
    for rest in table.columns[1..].chunks(MOST_COLUMNS) {
        let columns: Vec<_> =
            table.columns[..1].iter().chain(rest).map(|column| (column, column.shown(0..rows))).collect();
        let class = |is_numeric| if is_numeric { " class=\"n\"" } else { "" };
        html += "<table><thead><tr>";
        html.extend(
            columns
                .iter()
                .map(|(column, _)| format!("<th{}>{}</th>", class(column.is_numeric()), escape(&column.heading()))),
        );
        html += "</tr></thead><tbody>\n";
        for row in 0..rows {
            let cells: String = columns
                .iter()
                .map(|(column, cells)| format!("<td{}>{}</td>", class(column.is_numeric()), escape(&cells[row])))
                .collect();
            html += &format!("<tr>{cells}</tr>\n");
        }
        html += "</tbody></table>\n";
    }
    html.extend(
        (rows < table.rows())
            .then(|| tag("p", &tr!("The first {rows} of {} rows. The workbook has them all.", table.rows(), rows))),
    );
    html
}

/// The words of a line of notes that says what was assumed. Such a line ends with its field, as `[links.plant.max]`.
fn assumption(line: &str) -> Option<&str> {
    let (words, field) = line.trim_end().strip_suffix(']')?.rsplit_once(" [")?;
    ["nodes.", "links.", "demands.", "time.", "objective."].iter().any(|list| field.starts_with(list)).then_some(words)
}

/// The first few of some sentences under a heading, and how many more the report has.
fn list(title: &str, items: &[String], most: usize) -> String {
    let rest = (items.len() > most).then(|| tr!("{} more follow this summary.", items.len() - most));
    let shown: String = items.iter().take(most).chain(&rest).map(|item| tag("li", item)).collect();
    if items.is_empty() { String::new() } else { format!("{}<ul>{shown}</ul>\n", tag("h2", title)) }
}

fn figure(title: &str, picture: &dyn Picture) -> String {
    format!("<figure>{}{}</figure>\n", tag("h2", title), picture.svg(WIDTH))
}

impl Report<'_> {
    /// What a reader with a minute needs, on one printed page.
    fn summary(&self, notes: &str) -> String {
        let (model, calendar) = (self.model, &self.model.calendar);
        let (first, last) = (calendar.label(0), calendar.label(calendar.periods - 1));
        let mut html =
            tag("h1", &model.name) + &tag("p", &tr!("{first} to {last}. Schedule: {}.", self.maker(), first, last));
        let figures = self.figures().into_iter().map(|figure| tag("dt", &figure.value) + &tag("dd", &figure.label));
        html += &format!("<dl>{}</dl>\n", figures.map(|figure| format!("<div>{figure}</div>")).collect::<String>());
        html += &tag("p", &paragraph(&self.story()));
        let warnings: Vec<String> = self.warnings().into_iter().map(|warning| warning.message).collect();
        let goals = self.goal_lines().into_iter().map(|line| tr!("{}: {}", line.name, line.brief));
        let missed = self.goal_lines().into_iter().find(|line| line.is_missed);
        let mut binding = Vec::from_iter(missed.map(|line| tr!("{}: {}", line.name, line.detail)));
        binding.extend(if self.findings.outcome.is_feasible() { self.reasons() } else { Vec::new() });
        let lists = [
            list(tr!("Warnings"), &warnings, 1),
            list(tr!("Priorities"), &goals.collect::<Vec<_>>(), 6).replace("ul>", "ol>"),
            list(tr!("What holds the plan back"), &binding, 2),
            list(tr!("Assumed figures"), &Vec::from_iter(notes.lines().filter_map(assumption).map(String::from)), 4),
        ];
        html += &format!("<div class=\"lists\">{}</div>\n", lists.map(|list| format!("<div>{list}</div>")).concat());
        let largest = model.reservoirs().max_by(|a, b| a.1.live_storage().total_cmp(&b.1.live_storage()));
        let levels = self.chart("levels", Framing { focus: largest.map(|(n, _)| n), ..Framing::default() });
        html.extend(levels.map(|mut chart| {
            chart.panels.truncate(1);
            figure(&chart.title, &chart)
        }));
        format!("<section class=\"summary\">\n{html}</section>\n")
    }

    /// The whole report. `link` opens its scenario; `notes` are the scenario's.
    pub fn html(&self, link: &str, notes: &str) -> String {
        let mut body = self.summary(notes) + &tag("h2", tr!("In detail"));
        body.extend(self.warnings().iter().map(|warning| tag("p", &tr!("Warning: {}", warning.message))));
        let binding = if self.findings.outcome.is_feasible() { self.reasons() } else { Vec::new() };
        body.extend(self.goal_sentences().iter().chain(&binding).map(|sentence| tag("p", sentence)));
        let schematic =
            Schematic { model: self.model, outcome: Some(&self.findings.outcome), period: 0, system: self.system };
        body += &figure(&tr!("The cascade in {}", self.model.calendar.phrase(0)), &schematic);
        body.extend(self.charts().iter().map(|chart| figure(&chart.title, chart)));
        // The operating table has all that `schedule` has.
        body.extend(self.tables().iter().filter(|table| !["overview", "schedule"].contains(&&*table.id)).map(table));
        body += &(tag("h2", tr!("The score and its proof")) + &tag("p", &self.objective()));
        if !notes.is_empty() {
            body += &(tag("h2", tr!("Sources and assumptions"))
                + &notes.lines().map(|line| tag("p", assumption(line).unwrap_or(line))).collect::<String>());
        }
        let is_web = ["http://", "https://", "file://", "#"].iter().any(|start| link.starts_with(start));
        let href = escape(if is_web { link } else { link.find('#').map_or("", |mark| &link[mark..]) });
        body += &tag("h2", tr!("The scenario"));
        body +=
            &format!("<p><a href=\"{href}\">{}</a></p>\n", tr!("Open it in Tailrace. The link holds all of its data."));
        format!(
            "<!doctype html>\n<html lang=\"{}\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n\
             {}<style>\n{}</style>\n</head>\n<body>\n<main>\n{body}</main>\n</body>\n</html>\n",
            tr!("en"),
            tag("title", &self.model.name),
            include_str!("report.css"),
        )
    }
}
