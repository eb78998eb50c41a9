//! Nodes, links and machines.

use super::Curve;
use crate::engine::model as engine;
use crate::engine::model::lanes::Real;
use crate::released::convert::Convert;

mirror! {
    /// A reservoir or a junction. A junction is held at a storage of 0.
    #[derive(Debug, Clone)]
    pub struct Node = engine::Node {
        pub id: String,
        pub name: String,
        pub is_reservoir: bool,
        pub inflow: Vec<f64>,
        pub evaporation: Vec<f64>,
        pub seepage: Vec<f64>,
        pub initial: f64,
        pub min: Vec<f64>,
        pub max: Vec<f64>,
        pub final_min: Option<f64>,
        pub final_max: Option<f64>,
        pub flood_pool: Option<Vec<f64>>,
        pub curve: Curve,
        pub has_level: bool,
        pub links_in: Vec<usize>,
        pub links_out: Vec<usize>,
        pub demands: Vec<usize>,
        pub returns: Vec<(usize, f64)>,
        ..
    }
}

impl Node {
    /// The engine's node for one period, as its period 0, so that a call costs the same on any horizon.
    fn during(&self, period: usize) -> engine::Node {
        let one = |series: &[f64]| series.get(period).copied().into_iter().collect();
        let is_last = period + 1 >= self.min.len();
        engine::Node {
            inflow: one(&self.inflow),
            evaporation: one(&self.evaporation),
            seepage: one(&self.seepage),
            min: one(&self.min),
            max: one(&self.max),
            final_min: self.final_min.filter(|_| is_last),
            final_max: self.final_max.filter(|_| is_last),
            curve: self.curve.clone(),
            links_in: self.links_in.clone(),
            links_out: self.links_out.clone(),
            demands: self.demands.clone(),
            returns: self.returns.clone(),
            ..engine::Node::default()
        }
    }

    forward! { engine::Node:
        pub fn capacity(&self) -> f64;
        pub fn has_losses(&self) -> bool;
    }

    pub fn limits(&self, period: usize) -> (f64, f64) {
        self.during(period).limits(0)
    }

    pub fn mean_level<R: Real>(&self, start: R, end: R) -> R {
        self.during(0).mean_level(start, end)
    }

    pub fn full_loss<R: Real>(&self, period: usize, start: R, end: R) -> R {
        self.during(period).full_loss(0, start, end)
    }

    pub fn end_storage<R: Real>(&self, period: usize, start: R, present: R, out: R) -> R {
        self.during(period).end_storage(0, start, present, out)
    }

    pub fn outflow_to<R: Real>(&self, period: usize, start: R, present: R, end: R) -> R {
        self.during(period).outflow_to(0, start, present, end)
    }

    pub fn start_for<R: Real>(&self, period: usize, end: R, gain: R) -> R {
        self.during(period).start_for(0, end, gain)
    }

    pub fn entering<R: Real>(&self, period: usize, flow: impl Fn(usize) -> R, delivered: impl Fn(usize) -> R) -> R {
        self.during(period).entering(0, flow, delivered)
    }

    pub fn leaving(&self, flow: impl Fn(usize) -> f64, delivered: impl Fn(usize) -> f64) -> f64 {
        self.during(0).leaving(flow, delivered)
    }
}

mirror! {
    /// A turbine, spillway, canal or pump.
    #[derive(Debug, Clone)]
    pub struct Link = engine::Link {
        pub id: String,
        pub name: String,
        pub from: usize,
        pub to: Option<usize>,
        pub min: Vec<f64>,
        pub max: Vec<f64>,
        pub safe_flow: Option<Vec<f64>>,
        pub value: Vec<f64>,
        pub machine: Option<Machine>,
        ..
    }
}

impl Link {
    pub fn is_pump(&self) -> bool {
        self.machine.is_some_and(|machine| machine.is_pump)
    }

    pub fn is_turbine(&self) -> bool {
        self.machine.is_some_and(|machine| !machine.is_pump)
    }
}

mirror! {
    /// A turbine or a pump, as the levels it works between.
    #[derive(Debug, Clone, Copy, PartialEq)]
    pub struct Machine = engine::Machine {
        pub is_pump: bool,
        pub rate: f64,
        pub capacity: f64,
        pub upper: usize,
        pub lower: Option<usize>,
        pub offset: f64,
        ..
    }
}

impl Machine {
    forward! { engine::Machine: pub fn sign(&self) -> f64; }

    pub fn drop<R: Real>(&self, level: impl Fn(usize) -> R) -> R {
        engine::Machine::drop(&self.convert(), level, |_| R::splat(0.0), 1.0)
    }

    pub fn energy<R: Real>(&self, flow: R, drop: R, hours: f64) -> R {
        engine::Machine::energy(&self.convert(), 0, flow, drop, hours)
    }
}
