//! A report in one HTML file, with no script and nothing to fetch.

use super::draw::{Picture, Schematic};
use super::table::printable;
use super::{Report, Table};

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
            .then(|| tag("p", &format!("The first {rows} of {} rows. The workbook has them all.", table.rows()))),
    );
    html
}

impl Report<'_> {
    /// The whole report. `link` opens its scenario; `notes` are the scenario's.
    pub fn html(&self, link: &str, notes: &str) -> String {
        let mut body = tag("h1", &self.model.name) + &tag("p", &self.maker()) + "<dl>";
        body.extend(
            self.figures()
                .iter()
                .map(|figure| format!("<div>{}{}</div>", tag("dt", &figure.value), tag("dd", &figure.label))),
        );
        body += "</dl>\n";
        body.extend(self.warnings().iter().map(|warning| tag("p", &format!("Warning: {}", warning.message))));
        body.extend(self.goal_sentences().iter().map(|sentence| tag("p", sentence)));
        let binding = if self.findings.outcome.is_feasible() { self.reasons() } else { Vec::new() };
        body += &tag("p", &self.story().join(" "));
        body += &tag("p", &[vec![self.objective()], binding].concat().join(" "));
        let figure = |title: &str, picture: &dyn Picture| {
            format!("<figure>{}{}</figure>\n", tag("h2", title), picture.svg(WIDTH))
        };
        let schematic =
            Schematic { model: self.model, outcome: Some(&self.findings.outcome), period: 0, system: self.system };
        body += &figure(&format!("The cascade in {}", self.model.calendar.phrase(0)), &schematic);
        body.extend(self.charts().iter().map(|chart| figure(&chart.title, chart)));
        body.extend(self.tables().iter().filter(|table| table.id != "overview").map(table));
        if !notes.is_empty() {
            body += &(tag("h2", "Sources and assumptions") + &tag("p", notes));
        }
        let is_web = ["http://", "https://", "file://", "#"].iter().any(|start| link.starts_with(start));
        let href = escape(if is_web { link } else { link.find('#').map_or("", |mark| &link[mark..]) });
        body += &format!(
            "<h2>The scenario</h2>\n<p><a href=\"{href}\">Open this scenario in Tailrace</a>. The link holds all of its data.</p>\n"
        );
        format!(
            "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n\
             {}<style>\n{}</style>\n</head>\n<body>\n<main>\n{body}</main>\n</body>\n</html>\n",
            tag("title", &self.model.name),
            include_str!("report.css"),
        )
    }
}
