//! Stable sorting through one copy of the standard sort.
//!
//! `sort_by` is compiled anew for each closure, at about 2 kB of the page's download each. So it is kept for hot loops.

use std::cmp::Ordering;

/// As `sort_by` and `sort_by_key`.
pub(crate) trait Order<T> {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn order_by_key<Key: Ord>(&mut self, key: impl Fn(&T) -> Key) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }
}

impl<T> Order<T> for [T] {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let swaps = sorting_swaps(self.len(), &|a, b| compare(&self[a], &self[b]));
        swaps.into_iter().enumerate().for_each(|(place, other)| self.swap(place, other));
    }
}

/// For each place in turn, the later place to swap it with.
fn sorting_swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..count).collect();
    sources.sort_by(|a, b| compare(*a, *b));
    let (mut item_at, mut place_of): (Vec<usize>, Vec<usize>) = ((0..count).collect(), (0..count).collect());
    for (place, source) in sources.iter_mut().enumerate() {
        let (other, displaced) = (place_of[*source], item_at[place]);
        (item_at[other], place_of[displaced], *source) = (displaced, other, other);
    }
    sources
}

#[test]
fn it_agrees_with_the_standard_sort_on_ties_too() {
    let mut ours: Vec<(u32, u32)> = (0..500).map(|index| (index * index % 37, index)).collect();
    let mut theirs = ours.clone();
    ours.order_by_key(|(key, _)| *key);
    theirs.sort_by_key(|(key, _)| *key);
    assert_eq!(ours, theirs);
}
