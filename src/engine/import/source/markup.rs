//! Tables in HTML or in Excel's XML, which many sites hand out under the name .xls.

use crate::engine::import::error::{Result, fault};
use crate::engine::import::grid::{Cell, Grid, MOST_CELLS, Row, too_many_cells};

const ENTITIES: [(&str, &str); 7] =
    [("&nbsp;", " "), ("&#160;", " "), ("&sup3;", "³"), ("&#179;", "³"), ("&lt;", "<"), ("&gt;", ">"), ("&amp;", "&")];

pub fn has_table(text: &str) -> bool {
    text.trim_start().starts_with('<') && ["<table", "<TABLE", "<Table"].iter().any(|tag| text.contains(tag))
}

/// The number in a tag's attribute.
fn attribute(tag: &str, name: &str) -> Option<usize> {
    let value = tag.split_once(name)?.1.trim_start_matches(['=', '"', '\'']);
    value.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok().filter(|number| *number <= 1_000)
}

/// Each table row is a row, and so is each heading or paragraph outside one.
pub fn table(text: &str) -> Result<Grid> {
    let (mut rows, mut cells, mut held) = (Vec::new(), Vec::new(), String::new());
    // For each column, how many more rows a cell above still covers.
    let (mut covered, mut spanned, mut count): (Vec<usize>, _, _) = (Vec::new(), 0, 0);
    let mut is_in_cell = false;
    let cell = |held: &mut String| {
        let text = ENTITIES.iter().fold(std::mem::take(held), |text, (entity, plain)| text.replace(entity, plain));
        Cell::from_text(&text.split_whitespace().collect::<Vec<_>>().join(" "))
    };
    for (tag, after) in text.split('<').filter_map(|piece| piece.split_once('>')) {
        let tag = tag.to_lowercase();
        let name = tag.split_whitespace().next().unwrap_or_default();
        let (starts_cell, ends_row) =
            (["td", "th", "cell", "cell/"].contains(&name), ["tr", "/tr", "/row", "/table"].contains(&name));
        if is_in_cell && (starts_cell || ends_row) {
            cells.push(cell(&mut held));
            cells.extend(std::iter::repeat_n(Cell::Empty, spanned));
            is_in_cell = false;
        }
        if starts_cell {
            cells.resize(cells.len().max(attribute(&tag, "index").unwrap_or(0).saturating_sub(1)), Cell::Empty);
            while covered.get(cells.len()).is_some_and(|left| *left > 0) {
                cells.push(Cell::Empty);
            }
            spanned =
                attribute(&tag, "colspan").map_or(attribute(&tag, "mergeacross").unwrap_or(0), |span| span.max(1) - 1);
            covered.resize(covered.len().max(cells.len() + spanned + 1), 0);
            covered[cells.len()..=cells.len() + spanned].fill(attribute(&tag, "rowspan").unwrap_or(0));
            (is_in_cell, count) = (true, count + spanned + 1);
            held.clear();
        } else if ends_row && !cells.is_empty() {
            count += cells.len();
            rows.extend(Row::new(rows.len() + 1, std::mem::take(&mut cells)));
            covered.iter_mut().for_each(|left| *left = left.saturating_sub(1));
        } else if !is_in_cell && ["/p", "/h1", "/h2", "/h3", "/h4", "/caption", "table"].contains(&name) {
            rows.extend(Row::new(rows.len() + 1, vec![cell(&mut held)]));
        }
        if count + cells.len() > MOST_CELLS {
            return fault(too_many_cells());
        }
        if !["style", "script"].contains(&name) {
            held.push_str(if name.starts_with("br") { " " } else { "" });
            held.push_str(after);
        }
    }
    Ok(Grid { rows, ..Grid::default() })
}
