//! The releases of a node whose limits in one period depend on the period before, or on its level; and of every node,
//! where genes stand for storage.

use super::sharing::past_capacity;
use super::{Decoder, Outlet, Plan, Role};
use crate::engine::model::lanes::Real;

impl<R: Real> Decoder<R> {
    /// Goes forward in time, settling each period's outflow and sharing it out before the next.
    pub(super) fn release_restricted(&mut self, plan: &Plan, n: usize) {
        let (model, zero) = (&*plan.model, R::splat(0.0));
        let (node, outlets) = (&model.nodes[n], plan.outlets[n].as_slice());
        let (mut start, mut last_out) = (R::splat(node.initial), zero);
        for t in 0..self.periods {
            if let Some(levels) = &plan.levels {
                self.wish_for_gene(plan, levels, (n, t), start);
            }
            let step = self.steps[t];
            let present = start + step.entering;
            let low = step.low.most(start.each(|start| node.reach_from(t, start).0));
            let high = step.high.least(start.each(|start| node.reach_from(t, start).1));
            // The outlets' capacity is read where the wishes would leave the level, which is seldom above where it ends.
            let mean = (start + node.end_storage(t, start, present, step.wish).most(low).least(high)).times(0.5);
            let (mut floor, mut wish, mut ceiling) = (zero, zero, zero);
            for (index, outlet) in outlets.iter().enumerate() {
                let (least, most) = self.room_of(plan, outlet, t, mean);
                let own = &mut self.water[outlet.slot * self.periods + t];
                *own = own.least(most).most(least);
                (floor, wish, ceiling, self.room[index]) = (floor + least, wish + *own, ceiling + most, (least, most));
            }
            let outflow_to = |end: R| node.outflow_to(t, start, present, end);
            let mut out = wish.least(outflow_to(step.reserve).most(step.asked));
            if let Some((l, ramp)) = plan.reach_below[n].and_then(|l| Some((l, model.links[l].ramp.as_ref()?))) {
                let before = model.flow_before(l, t, |_| last_out);
                out = out.most(before - R::splat(ramp.fall[t])).least(before + R::splat(ramp.rise[t]));
            }
            let most = outflow_to(low.most(R::splat(node.dead)));
            last_out = out.most(outflow_to(high)).least(most).most(floor).least(ceiling);
            self.share_within_room(outlets, t, (wish - last_out).positive(), (last_out - wish).positive());
            start = self.close_period(plan, (n, t), start, node.end_storage(t, start, present, last_out));
        }
    }

    /// The least and most that an outlet may pass in a period.
    fn room_of(&self, plan: &Plan, outlet: &Outlet, t: usize, mean_storage: R) -> (R, R) {
        let (model, l) = (&*plan.model, outlet.slot);
        let flow = |l: usize, t: usize| self.water[l * self.periods + t];
        let floor = self.floor_at_level(plan, outlet, t, mean_storage);
        let (mut least, mut most) = (floor, R::splat(outlet.periods[t].ceiling));
        if let Some(link) = model.links.get(l) {
            most = most.least(mean_storage.each(|mean| link.outlet_capacity(model.hours[t], mean)));
            if let Some(ramp) = &link.ramp {
                let before = model.flow_before(l, t, |before| flow(l, before));
                (least, most) =
                    (least.most(before - R::splat(ramp.fall[t])), most.least(before + R::splat(ramp.rise[t])));
            }
            if let Some(pump) = outlet.reversed_by {
                most = most.least(R::splat(link.max[t]) - flow(pump, t).times(model.displaced(l, pump, t)));
            }
        }
        if outlet.role == Role::PumpBack {
            // Its water has been counted upstream already.
            return (least.least(flow(l, t)), flow(l, t));
        }
        (least.least(most).most(floor), most.most(floor))
    }

    /// An outlet's floor. Where genes stand for storage, what the nodes below need of a link that is too high for the lake
    /// passes to its bypass.
    fn floor_at_level(&self, plan: &Plan, outlet: &Outlet, t: usize, mean_storage: R) -> R {
        let (model, mut floor) = (&*plan.model, self.floor(outlet, t));
        let Some((levels, link)) = plan.levels.as_ref().zip(model.links.get(outlet.slot)) else { return floor };
        for other in &plan.outlets[link.from] {
            let Some(&(l, bypass)) = levels.nodes[link.from].bypasses.iter().find(|(l, _)| *l == other.slot) else {
                continue;
            };
            let displaced = past_capacity(model, (l, t), mean_storage, self.floor(other, t));
            if l == outlet.slot {
                floor = floor - displaced;
            } else if bypass == outlet.slot {
                floor = (floor + displaced).least(R::splat(outlet.periods[t].ceiling));
            }
        }
        floor
    }

    /// Cuts first what no demand asked for, and then the rest. Gives extra water to deliveries, then turbines.
    fn share_within_room(&mut self, outlets: &[Outlet], t: usize, mut cut: R, mut extra: R) {
        for spares_demands in [true, false] {
            for (index, outlet) in outlets.iter().enumerate() {
                let least =
                    if spares_demands { self.room[index].0.most(self.ask(outlet, t)) } else { self.room[index].0 };
                let own = &mut self.water[outlet.slot * self.periods + t];
                let taken = (*own - least).positive().least(cut.below(R::splat(1e-10), R::splat(0.0), cut));
                (*own, cut) = (*own - taken, cut - taken);
                if outlet.role == Role::PumpBack {
                    self.unpumped = self.unpumped + taken;
                }
            }
        }
        for (index, outlet) in outlets.iter().enumerate().rev() {
            let own = &mut self.water[outlet.slot * self.periods + t];
            let raised = (*own + extra).least(self.room[index].1).most(*own);
            (*own, extra) = (raised, (extra - (raised - *own)).positive());
        }
    }
}
