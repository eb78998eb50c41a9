//! Years that are counted from another start than the Gregorian calendar's.

use super::order::Lined;
use crate::engine::import::account::Account;
use crate::engine::import::cells::names::is_year;

/// Eras whose months and days are the Gregorian ones: the years that a record may have, and how far ahead they are.
const ERAS: [(std::ops::RangeInclusive<u16>, i16); 2] = [(2_443..=2_643, 543), (100..=140, -1_911)];

/// How many years some dates are ahead of the Gregorian calendar.
pub fn years_ahead(whens: &[Lined], account: &mut Account) -> i16 {
    let years = || whens.iter().filter_map(|(_, when)| when.year);
    let Some(first) = years().next().filter(|year| *year >= 100 && !is_year((*year).into())) else { return 0 };
    let mut eras = [tr!("the Buddhist era"), tr!("the Minguo era")].into_iter().zip(&ERAS);
    let Some((era, (_, ahead))) = eras.find(|(_, (range, _))| years().all(|year| range.contains(&year))) else {
        account.note(tr!("The dates start in the year {first}. They are taken as Gregorian all the same.", first));
        return 0;
    };
    let ours = first.saturating_add_signed(-ahead);
    account.note(tr!("The years are taken as those of {era}, so that {first} is {ours}.", era, first, ours));
    *ahead
}
