//! Stochastic dual dynamic programming (Pereira and Pinto 1991) with Markov inflows: the future's cost as cuts, backward from
//! the end. Cuts are made afresh in each sweep, first at storages spread over their range and then also where the river goes.

use super::Stage;
use crate::engine::model::Model;
use crate::engine::operate::allocation::{Allocator, Cuts, Future, Prices};
use crate::engine::solve::task::Work;
use rand::{RngExt, SeedableRng};
use std::ops::Range;

/// A year is swept until its water values change by less than this share, and at most this often.
const SETTLED: (f64, usize) = (0.01, 30);

/// The sweeps that follow those, at the storages that the river reaches.
const FINE_SWEEPS: usize = 3;

/// A storage that the river reaches is moved by up to this share of its range, so that the cuts also know its neighbours.
const SCATTER: f64 = 0.15;

/// How finely to learn.
#[derive(Debug, Clone, Copy)]
pub struct Effort {
    pub classes: usize,
    coarse_points: usize,
    fine_points: usize,
}

impl Effort {
    /// More for more reservoirs, until the size of each allocation makes that too slow.
    pub fn for_model(model: &Model) -> Self {
        match (model.reservoirs().count(), model.nodes.len()) {
            (0, _) => Self { classes: 1, coarse_points: 1, fine_points: 1 },
            (1, _) => Self { classes: 15, coarse_points: 20, fine_points: 80 },
            (..=6, ..=15) => Self { classes: 11, coarse_points: 24, fine_points: 150 },
            (_, ..=40) => Self { classes: 5, coarse_points: 20, fine_points: 50 },
            _ => Self { classes: 3, coarse_points: 6, fine_points: 12 },
        }
    }
}

/// Works on a model that has one period for each stage.
pub struct Learner<'a> {
    model: &'a Model,
    allocator: Allocator<'a>,
    curvature: &'a [f64],
    effort: Effort,
    generator: rand_xoshiro::Xoshiro256PlusPlus,
    work: &'a Work,
    /// Told the share of the stages in hand that is learnt.
    pub progress: &'a dyn Fn(f64),
}

/// For each stage, some storages from which it may start.
type Points = Vec<Vec<Vec<f64>>>;

/// The storages between which a node can start a stage.
pub fn range(model: &Model, n: usize, stage: usize) -> (f64, f64) {
    let (node, before) = (&model.nodes[n], stage.checked_sub(1).unwrap_or(model.periods() - 1));
    let low = node.min[before].max(node.dead).min(node.max[before]);
    // A max far beyond all the water there is stands for "unlimited".
    let water: f64 = model.nodes.iter().map(|node| node.initial + 20.0 * node.inflow.iter().sum::<f64>().abs()).sum();
    (low, node.max[before].min(low + water))
}

impl<'a> Learner<'a> {
    pub fn new(
        model: &'a Model,
        prices: Prices,
        curvature: &'a [f64],
        work: &'a Work,
        progress: &'a dyn Fn(f64),
    ) -> Self {
        let mut allocator = Allocator::new(model, prices);
        allocator.is_rough = true;
        let generator = SeedableRng::seed_from_u64(0);
        Self { model, allocator, curvature, effort: Effort::for_model(model), generator, work, progress }
    }

    /// Learns some stages that follow one another without end. Their last must have a first guess at its future.
    pub async fn learn_cycle(&mut self, stages: &mut [Stage], year: Range<usize>) {
        let (points, mut slopes) = (self.spread(year.clone(), self.effort.coarse_points), Vec::new());
        for sweep in 0..SETTLED.1 {
            self.sweep(stages, year.clone(), &points, true).await;
            (self.progress)(0.5 * sweep as f64 / (sweep + 5) as f64);
            let futures = stages[year.end - 1].futures.iter();
            let now: Vec<f64> = futures
                .flat_map(|cuts| cuts.planes.chunks(cuts.width + 1))
                .flat_map(|plane| &plane[1..])
                .copied()
                .collect();
            let change: f64 = now
                .iter()
                .zip(&slopes)
                .map(|(now, before): (&f64, &f64)| (now - before).abs() / (now.abs() + before.abs() + 1e-300))
                .sum();
            if slopes.len() == now.len() && change <= 0.5 * SETTLED.0 * now.len() as f64 {
                break;
            }
            slopes = now;
        }
        for sweep in 0..FINE_SWEEPS {
            let points = self.reached(stages, year.clone(), true).await;
            self.sweep(stages, year.clone(), &points, true).await;
            (self.progress)(0.5 + 0.5 * (sweep + 1) as f64 / FINE_SWEEPS as f64);
        }
    }

    /// Learns the stages before `last`, whose own future is known.
    pub async fn learn_up_to(&mut self, stages: &mut [Stage], last: usize) {
        let all = 0..last + 1;
        let points = self.spread(all.clone(), self.effort.coarse_points);
        self.sweep(stages, all.clone(), &points, false).await;
        let points = self.reached(stages, all.clone(), false).await;
        self.sweep(stages, all, &points, false).await;
    }

    /// Half of the storages have every reservoir as full as the others; the rest are drawn at random.
    fn spread(&mut self, stages: Range<usize>, count: usize) -> Points {
        let nodes = self.model.nodes.len();
        let even = if self.model.reservoirs().count() == 1 { count } else { count.div_ceil(2) };
        let mut shares = |index: usize| -> Vec<f64> {
            let along = 1e-4 + (1.0 - 2e-4) * index as f64 / (even - 1).max(1) as f64;
            (0..nodes).map(|_| if index < even { along } else { self.generator.random() }).collect()
        };
        let shares: Vec<Vec<f64>> = (0..count).map(&mut shares).collect();
        let of_stage = |stage: usize| {
            let ranges: Vec<_> = (0..nodes).map(|n| range(self.model, n, stage)).collect();
            let point = |shares: &Vec<f64>| {
                shares.iter().zip(&ranges).map(|(share, (low, high))| low + share * (high - low)).collect()
            };
            shares.iter().map(point).collect()
        };
        stages.map(of_stage).collect()
    }

    /// Storages spread over the range and, with several reservoirs, those that the policy so far reaches on random inflows.
    async fn reached(&mut self, stages: &[Stage], part: Range<usize>, is_cycle: bool) -> Points {
        let Effort { coarse_points, fine_points, .. } = self.effort;
        let spread = if self.model.reservoirs().count() > 1 { coarse_points } else { fine_points };
        let mut points = self.spread(part.clone(), spread);
        let ranges =
            |stage: usize| (0..self.model.nodes.len()).map(|n| range(self.model, n, stage)).collect::<Vec<_>>();
        let ranges: Vec<_> = part.clone().map(ranges).collect();
        let initial: Vec<f64> = self.model.nodes.iter().map(|node| node.initial).collect();
        let (mut storage, mut class) = (initial.clone(), 0);
        for path in 0..fine_points - spread {
            if path == 0 || !is_cycle {
                let draw: f64 = self.generator.random();
                (storage, class) =
                    (initial.clone(), stages[part.start].classes.partition_point(|class| class.up_to < draw));
            }
            for (index, stage) in part.clone().map(|index| (index, &stages[index])) {
                let scatter = SCATTER * self.generator.random::<f64>() * 2.0;
                let mut near = |(held, (low, high)): (&f64, &(f64, f64))| {
                    let (margin, moved) =
                        (1e-4 * (high - low), scatter * (high - low) * (2.0 * self.generator.random::<f64>() - 1.0));
                    (held + moved).min(high - margin).max(low + margin)
                };
                points[index - part.start]
                    .push(storage.iter().zip(&ranges[index - part.start]).map(&mut near).collect());
                self.allocator.begin(index, &[]);
                let future = Future { cuts: &stage.futures[class], curvature: self.curvature };
                self.allocator.allocate(&storage, &stage.classes[class].inflow, Some(future));
                storage.copy_from_slice(self.allocator.ends());
                let mut draw: f64 = self.generator.random();
                let chances = &stage.transitions[class];
                class = chances
                    .iter()
                    .position(|chance| {
                        draw -= chance;
                        draw < 0.0
                    })
                    .unwrap_or(chances.len().saturating_sub(1));
                self.work.spend(10 * self.allocator.size()).await;
            }
        }
        // Neighbours have nearly the same answer, which makes each solve short.
        points.iter_mut().for_each(|points| points.sort_by(|a, b| a.iter().sum::<f64>().total_cmp(&b.iter().sum())));
        points
    }

    /// Goes backward through some stages, and gives each one before them its future.
    async fn sweep(&mut self, stages: &mut [Stage], part: Range<usize>, points: &Points, is_cycle: bool) {
        for index in part.clone().rev().filter(|index| is_cycle || *index > part.start) {
            self.allocator.begin(index, &[]);
            let mut by_class = Vec::new();
            for (class, cuts) in stages[index].classes.iter().zip(&stages[index].futures) {
                let (future, mut planes) = (Future { cuts, curvature: self.curvature }, Vec::new());
                for point in &points[index - part.start] {
                    self.allocator.allocate(point, &class.inflow, Some(future));
                    self.allocator.add_cut(future, &mut planes);
                    self.work.spend(10 * self.allocator.size()).await;
                }
                by_class.push(planes);
            }
            let width = stages[index].futures[0].width;
            let before = &mut stages[if index == part.start { part.end - 1 } else { index - 1 }];
            before.futures = before.transitions.iter().map(|chances| expectation(&by_class, chances, width)).collect();
        }
    }
}

/// The mean of some classes' planes. Only differences of cost decide anything, so the heights are kept near 0.
fn expectation(by_class: &[Vec<f64>], chances: &[f64], width: usize) -> Cuts {
    let mut planes = vec![0.0; by_class[0].len()];
    for (own, chance) in by_class.iter().zip(chances) {
        planes.iter_mut().zip(own).for_each(|(mean, value)| *mean += chance * value);
    }
    let base = planes[planes.len() - width - 1];
    planes.iter_mut().step_by(width + 1).for_each(|height| *height -= base);
    Cuts { width, planes }
}
