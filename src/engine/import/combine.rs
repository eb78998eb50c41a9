//! Makes one series of several: by adding them, or by laying them end to end.

use super::dated::Dated;
use super::error::{Result, fault};
use super::resample::{self, MOST_PERIODS};

/// Some series on one calendar and in the first one's unit, each with the place of its first value.
fn aligned(mut parts: Vec<Dated>) -> Result<(Dated, Vec<(usize, Dated)>)> {
    let first = parts[0].clone();
    let name = |part: &Dated| part.sheet.clone().filter(|_| part.sheet != first.sheet).unwrap_or(part.column.clone());
    for part in &mut parts {
        let (one, other) = (name(&first), name(part));
        if part.step != first.step || part.start.is_some() != first.start.is_some() || part.seasonal != first.seasonal {
            return fault(tr!("\"{one}\" and \"{other}\" are not on the same step.", one, other));
        }
        if part.unit.is_some() != first.unit.is_some() || part.other_unit != first.other_unit {
            return fault(tr!(
                "\"{one}\" and \"{other}\" do not both state a unit of one kind. Give one for both with --from-unit.",
                one,
                other
            ));
        }
        first.unit.map_or(Ok(()), |unit| resample::to_unit(part, unit))?;
    }
    let start = parts.iter().filter_map(|part| part.start).min();
    let offset =
        |part: &Dated| start.zip(part.calendar()).map_or(Some(0), |(start, own)| own.step.between(start, own.start));
    let Some(offsets) = parts
        .iter()
        .map(offset)
        .collect::<Option<Vec<i64>>>()
        .filter(|offsets| offsets.iter().all(|offset| *offset < MOST_PERIODS))
    else {
        return fault(tr!("The series' periods do not start on the same days."));
    };
    let placed: Vec<(usize, Dated)> = offsets.into_iter().map(|offset| offset as usize).zip(parts).collect();
    let length = placed.iter().map(|(offset, part)| offset + part.values.len()).max().unwrap_or(0);
    let skipped =
        placed.iter().flat_map(|(offset, part)| part.skipped.iter().map(move |period| period + offset)).collect();
    Ok((Dated { start, values: vec![None; length], skipped, ..first }, placed))
}

fn counted(mut whole: Dated) -> Dated {
    (whole.records, whole.absent) = (whole.values.len(), 0);
    whole.missing = whole.values.iter().filter(|value| value.is_none()).count();
    whole
}

pub fn summed_name(parts: &[Dated]) -> String {
    parts.iter().map(|part| part.column.as_str()).collect::<Vec<_>>().join(" + ")
}

/// The sum of some series. It has a gap wherever any of them has.
pub fn sum(parts: Vec<Dated>) -> Result<Dated> {
    let column = summed_name(&parts);
    let (mut whole, placed) = aligned(parts)?;
    for (period, value) in whole.values.iter_mut().enumerate() {
        *value = placed.iter().map(|(offset, part)| *part.values.get(period.checked_sub(*offset)?)?).sum();
    }
    Ok(counted(Dated { column, ..whole }))
}

/// One record from sheets that each hold a part of it.
pub fn join(parts: Vec<Dated>) -> Result<Dated> {
    if let Some(Dated { sheet: Some(sheet), .. }) = parts.iter().find(|part| part.start.is_none()) {
        return fault(tr!("The sheet \"{sheet}\" has no dates, so it cannot be joined to the others.", sheet));
    }
    let (mut whole, placed) = aligned(parts)?;
    for (offset, part) in &placed {
        for (period, value) in part.values.iter().enumerate().filter(|(_, value)| value.is_some()) {
            if std::mem::replace(&mut whole.values[offset + period], *value).is_some_and(|other| Some(other) != *value)
            {
                let (sheet, date) =
                    (part.sheet.as_deref().unwrap_or_default(), part.calendar().unwrap_or_default().iso(period));
                return fault(tr!(
                    "The sheet \"{sheet}\" and another give different values for {date}, so they are not parts of one record.",
                    sheet,
                    date
                ));
            }
        }
    }
    Ok(counted(whole))
}

/// Whether some series have dates, and none overlaps another.
pub fn follow_each_other(parts: &[&Dated]) -> bool {
    let spans =
        parts.iter().map(|part| part.calendar().map(|calendar| (calendar.start, calendar.date(calendar.periods))));
    spans.collect::<Option<Vec<_>>>().is_some_and(|mut spans| {
        spans.sort_unstable();
        spans.windows(2).all(|pair| pair[0].1 <= pair[1].0)
    })
}
