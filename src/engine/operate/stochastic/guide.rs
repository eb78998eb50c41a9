//! A learnt policy as tables that can be taken away.

use super::{Stochastic, YEAR, learning};
use crate::engine::model::Model;
use crate::engine::operate::allocation::{Allocator, Future};
use serde::{Deserialize, Serialize};

/// How full the reservoirs are in a guide's columns, as a share of the range that they can use.
pub const FILLS: [f64; 5] = [0.1, 0.3, 0.5, 0.7, 0.9];

/// The chances of a drier inflow than a guide's dry, median and wet one.
const WETNESS: [f64; 3] = [0.1, 0.5, 0.9];

/// A guide is about at most this many reservoirs, the largest.
const MOST_RESERVOIRS: usize = 3;

/// What a policy does through a year, with every reservoir equally full.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Guide {
    /// The first period of each stage.
    pub periods: Vec<usize>,
    /// For each stage, the hm3 that enter the whole river when it is dry, median and wet.
    pub inflow: Vec<[f64; 3]>,
    /// Largest first.
    pub reservoirs: Vec<ReservoirGuide>,
}

/// One reservoir's part of a guide. Each list has a place for each stage, and in that for each of [`FILLS`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ReservoirGuide {
    /// Its id.
    pub node: String,
    /// The objective's gain from one more hm3, at the median inflow.
    pub water_value: Vec<[f64; 5]>,
    /// hm3 let out by all ways together, at the dry, median and wet inflow.
    pub release: Vec<[[f64; 5]; 3]>,
}

impl Stochastic {
    /// For the first year that was learnt.
    pub fn guide(&self) -> Guide {
        let (model, stages) = (&self.staged, self.stages.len().min(YEAR));
        let nodes = largest_reservoirs(model);
        let part = |n: &usize| ReservoirGuide {
            node: model.nodes[*n].id.clone(),
            water_value: vec![[0.0; 5]; stages],
            release: vec![[[0.0; 5]; 3]; stages],
        };
        let mut guide = Guide {
            periods: self.firsts[..stages].to_vec(),
            inflow: vec![[0.0; 3]; stages],
            reservoirs: nodes.iter().map(part).collect(),
        };
        let mut allocator = Allocator::new(model, self.prices.clone().with_steady_releases(&self.usual_flow));
        for (index, stage) in self.stages[..stages].iter().enumerate() {
            for (row, chance) in WETNESS.into_iter().enumerate() {
                let class = stage.classes.partition_point(|class| class.up_to < chance);
                let (inflow, future) =
                    (&stage.classes[class].inflow, Future { cuts: &stage.futures[class], curvature: &self.curvature });
                guide.inflow[index][row] = inflow.iter().sum();
                for (column, fill) in FILLS.into_iter().enumerate() {
                    let ranges = (0..model.nodes.len()).map(|n| learning::range(model, n, index));
                    let storage: Vec<f64> = ranges.map(|(low, high)| low + fill * (high - low)).collect();
                    allocator.expect(&storage, future);
                    allocator.begin(index, &[]);
                    allocator.allocate(&storage, inflow, Some(future));
                    for (part, n) in guide.reservoirs.iter_mut().zip(&nodes) {
                        part.release[index][row][column] =
                            model.nodes[*n].leaving(|l| allocator.flow(l), |d| allocator.delivered(d));
                        if row == 1 {
                            part.water_value[index][column] = allocator.water_value(*n);
                        }
                    }
                }
            }
        }
        guide
    }
}

fn largest_reservoirs(model: &Model) -> Vec<usize> {
    let mut nodes = model.main_reservoirs();
    nodes.sort_by(|a, b| model.nodes[*b].live_storage().total_cmp(&model.nodes[*a].live_storage()));
    nodes.truncate(MOST_RESERVOIRS);
    nodes
}
