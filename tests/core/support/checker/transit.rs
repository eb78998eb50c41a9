//! Water on its way down a link.

use super::calendar::{carried, hours_between};
use super::{Checker, flow, id, or};
use serde_json::Value;

/// The hours that two spans share.
fn overlap(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[1].min(b[1]) - a[0].max(b[0])).max(0.0)
}

impl Checker<'_> {
    /// A period's start and end, in hours from the horizon's start.
    fn span(&self, t: usize) -> [f64; 2] {
        [self.periods[t].start, self.periods[t].end].map(|moment| hours_between(self.periods[0].start, moment))
    }

    /// The hm3 that is due at the link's end within a span of hours, before loss.
    fn due(&self, link: &Value, result: &Value, span: [f64; 2]) -> f64 {
        let left = span.map(|hour| hour - or(&link["travel_time"], 0.0));
        let earlier = carried(self.m3s(&link["earlier_flow"]).unwrap_or(0.0), overlap(left, [f64::NEG_INFINITY, 0.0]));
        let sent = |t| carried(self.rate(link, result, t), overlap(left, self.span(t)));
        earlier + self.horizon().map(sent).sum::<f64>()
    }

    /// The hm3 that reaches `to` in a period.
    pub(super) fn arriving(&self, link: &Value, result: &Value, t: usize) -> f64 {
        let due =
            if link["travel_time"].is_null() { flow(link, result, t) } else { self.due(link, result, self.span(t)) };
        due * (1.0 - or(&link["loss"], 0.0))
    }

    /// The hm3 still on its way at the end, before loss.
    pub(super) fn in_transit(&self, link: &Value, result: &Value) -> f64 {
        let [_, end] = self.span(self.periods.len() - 1);
        self.due(link, result, [end, f64::INFINITY])
    }

    pub(super) fn check_transit(&self, result: &Value) {
        for link in self.all("links").iter().filter(|link| or(&link["travel_time"], 0.0) > 0.0) {
            let (name, in_transit) = (id(link), self.in_transit(link, result));
            self.assert_reported(format_args!("in_transit of {name}"), &result["in_transit"][name], in_transit);
        }
    }
}
