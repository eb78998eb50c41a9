//! The rules that a row of genes stands for. Any row gives curves that are smooth and never cross, and orders that
//! only fall from one zone to the next.

use crate::engine::model::{HM3_PER_HOUR, Model, Rule, Subject, Zone, derived_from, share, without_years};
use crate::engine::operate::allocation::best_yield;
use crate::engine::scenario::{self, Series, SeriesTable, Unit, Values};
use crate::engine::solve::convex::cost_function::CostFunction;
use chrono::Datelike;

/// A curve is a mean height and two waves, of a year and of half a year, each with a cosine and a sine.
const TERMS: usize = 5;

/// A wave is at most as high as this share of a year's inflow, since no season moves the storage further.
const SWING: f64 = 0.25;

/// Demands are cut in at most this many groups.
const MOST_GROUPS: usize = 4;

/// Something that a zone orders.
#[derive(Debug, Clone, PartialEq)]
enum Lever {
    /// The share of some demands.
    Supply(Vec<usize>),
    /// A plant's MW, up to a most.
    Power(usize, f64),
    /// A link's m3/s, up to a most.
    Release(usize, f64),
}

/// A rule without its numbers.
#[derive(Debug, Clone)]
struct Blank {
    name: String,
    reservoirs: Vec<usize>,
    zones: Vec<String>,
    levers: Vec<Lever>,
    /// Its demands come senior first, and none may be cut deeper than a junior one.
    is_ranked: bool,
    /// The least and most that its reservoirs hold as each month starts.
    range: [(f64, f64); 12],
    /// The height of its highest wave, as a share of that range.
    swing: f64,
}

/// One zone's numbers: its curve by the month, in the scenario's unit, and each lever's setting.
struct Filled {
    above: Option<[f64; 12]>,
    settings: Vec<f64>,
}

/// The rules whose numbers are searched for.
#[derive(Debug, Clone)]
pub struct Chart {
    blanks: Vec<Blank>,
    /// hm3 in the scenario's unit of water.
    unit: f64,
}

/// To the place that is a thousandth or so of a size.
fn rounded(value: f64, size: f64) -> f64 {
    let places = if size > 0.0 { 3 - libm::log10(size).round() as i32 } else { 0 };
    let scale = (0..places.abs()).fold(1.0, |scale, _| scale * 10.0);
    if places >= 0 { (value * scale).round() / scale } else { (value / scale).round() * scale }
}

/// Each wave's value in a month, and the most that its gene can make of it.
fn waves(month: usize) -> [(f64, f64); TERMS - 1] {
    let angle = std::f64::consts::TAU * month as f64 / 12.0;
    [(libm::cos(angle), 1.0), (libm::sin(angle), 1.0), (libm::cos(2.0 * angle), 0.5), (libm::sin(2.0 * angle), 0.5)]
}

/// A curve's height in a month, from 0 to 1. Most of a wave's gene goes to slight swings, which are the likelier.
fn height(terms: &[f64], highest: f64, month: usize) -> f64 {
    let swing = |((wave, most), gene): ((f64, f64), &f64)| wave * most * (2.0 * gene - 1.0) * (2.0 * gene - 1.0).abs();
    (terms[0] + highest * waves(month).into_iter().zip(&terms[1..]).map(swing).sum::<f64>()).clamp(0.0, 1.0)
}

/// The genes of the curve that comes nearest to a height for each month.
fn terms_of(heights: [f64; 12], highest: f64) -> impl Iterator<Item = f64> {
    let gene = move |term: usize| {
        let swing = (0..12).map(|month| heights[month] * waves(month)[term].0 / waves(month)[term].1).sum::<f64>()
            / (6.0 * highest);
        0.5 + 0.5 * swing.abs().min(1.0).sqrt().copysign(swing)
    };
    std::iter::once(heights.iter().sum::<f64>() / 12.0).chain((0..TERMS - 1).map(gene))
}

fn months_of(model: &Model) -> impl Iterator<Item = usize> {
    (0..model.periods()).map(|t| model.calendar.date(t).month0() as usize)
}

impl Blank {
    fn new(model: &Model, reservoirs: Vec<usize>, zones: usize, levers: Vec<Lever>) -> Self {
        let nodes = || reservoirs.iter().map(|n| &model.nodes[*n]);
        let limits = |t: usize| {
            nodes().fold((0.0, 0.0), |(low, high), node| (low + node.min[t].max(node.dead), high + node.max[t]))
        };
        let mut range = [limits(0); 12];
        months_of(model)
            .enumerate()
            .take(2 * model.calendar.step.per_year())
            .for_each(|(t, month)| range[month] = limits(t.saturating_sub(1)));
        let names: Vec<&str> = nodes().map(|node| node.name.as_str()).collect();
        let name = if names.len() > 3 { tr!("All reservoirs").into() } else { names.join(tr!(" and ")) };
        Self {
            name,
            zones: (1..=zones).map(|zone| tr!("Zone {zone}", zone)).collect(),
            is_ranked: !model.priorities.is_empty() && levers.starts_with(&demand_groups(model)),
            levers,
            range,
            swing: 1.0,
            reservoirs,
        }
    }

    /// The first zone serves every demand in full, so it has no genes for them.
    fn is_free(zone: usize, lever: &Lever) -> bool {
        zone > 0 || !matches!(lever, Lever::Supply(_))
    }

    fn genes(&self) -> usize {
        let settings =
            (0..self.zones.len()).flat_map(|zone| self.levers.iter().filter(move |lever| Self::is_free(zone, lever)));
        (self.zones.len() - 1) * TERMS + settings.count()
    }

    /// Each gene is a share of the same thing in the zone above.
    fn fill(&self, genes: &mut impl Iterator<Item = f64>, unit: f64) -> Vec<Filled> {
        let (mut heights, mut shares) = ([1.0; 12], vec![1.0; self.levers.len()]);
        let zone = |zone: usize| {
            let above = (zone + 1 < self.zones.len()).then(|| {
                let terms: Vec<f64> = genes.by_ref().take(TERMS).collect();
                std::array::from_fn(|month| {
                    let (low, high) = self.range[month];
                    heights[month] *= height(&terms, self.swing, month);
                    rounded((low + heights[month] * (high - low).max(0.0)) / unit, self.range[0].1 / unit)
                })
            });
            let mut senior = 1.0;
            let setting = |(lever, share): (&Lever, &mut f64)| {
                let gene = if Self::is_free(zone, lever) { genes.next().unwrap_or(1.0) } else { 1.0 };
                *share *= if matches!(lever, Lever::Supply(_)) { 1.0 - (1.0 - gene) * (1.0 - gene) } else { gene };
                match lever {
                    Lever::Supply(_) if self.is_ranked => {
                        senior = share.min(senior);
                        rounded(senior, 1.0)
                    }
                    Lever::Supply(_) => rounded(*share, 1.0),
                    Lever::Power(_, most) | Lever::Release(_, most) => rounded(*share * most, *most),
                }
            };
            Filled { above, settings: self.levers.iter().zip(&mut shares).map(setting).collect() }
        };
        (0..self.zones.len()).map(zone).collect()
    }

    /// Level curves, each at a share of the one above; full output in the first zone alone; and a cut in each after it, which
    /// is deeper where it comes later.
    fn level_genes(&self, height: f64) -> Vec<f64> {
        let mut genes = Vec::new();
        for zone in 0..self.zones.len() {
            genes.extend(terms_of([height; 12], self.swing).filter(|_| zone + 1 < self.zones.len()));
            let gene = |lever: &Lever| {
                if matches!(lever, Lever::Supply(_)) { 0.45 + 0.35 * height } else { f64::from(zone == 0) }
            };
            genes.extend(self.levers.iter().filter(|lever| Self::is_free(zone, lever)).map(gene));
        }
        genes
    }

    /// The genes that come nearest to a rule of this shape.
    fn genes_of(&self, rule: &Rule, model: &Model, genes: &mut Vec<f64>) {
        let months: Vec<usize> = months_of(model).collect();
        let (mut heights, mut shares) = ([1.0; 12], vec![1.0; self.levers.len()]);
        let part_of =
            |before: &mut f64, now: f64| share(now, std::mem::replace(before, now.min(*before))).clamp(0.0, 1.0);
        let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
        let order = |orders: &[(usize, Vec<f64>)], l: &usize| {
            orders.iter().find(|(own, _)| own == l).map_or(0.0, |(_, values)| mean(values))
        };
        for (index, zone) in rule.zones.iter().enumerate() {
            if let Some(above) = &zone.above {
                genes.extend(terms_of(
                    std::array::from_fn(|month| {
                        let ((low, high), t) =
                            (self.range[month], months.iter().position(|own| *own == month).unwrap_or(0));
                        part_of(&mut heights[month], share(above[t] - low, high - low))
                    }),
                    self.swing,
                ));
            }
            for (lever, before) in self.levers.iter().zip(&mut shares).filter(|(lever, _)| Self::is_free(index, lever))
            {
                genes.push(match lever {
                    Lever::Supply(demands) => {
                        let served =
                            zone.supply.iter().find(|(d, _)| *d == demands[0]).map_or(1.0, |(_, share)| *share);
                        1.0 - (1.0 - part_of(before, served)).sqrt()
                    }
                    Lever::Power(l, most) => part_of(before, share(order(&zone.power, l), *most)),
                    Lever::Release(l, most) => {
                        part_of(before, share(order(&zone.release, l) / mean(&model.hours) / HM3_PER_HOUR, *most))
                    }
                });
            }
        }
    }
}

/// The demands that can be cut, in groups of like standing: by priority, and then by what the objective gains from them.
fn demand_groups(model: &Model) -> Vec<Lever> {
    let cost_function = CostFunction::of(model);
    let standing = |d: usize| {
        let is_in = |goal: &crate::engine::model::Priority| {
            goal.subject == Subject::Supply && goal.targets.iter().any(|target| target.place.indices().0 == d)
        };
        let worth: f64 = cost_function.shortage[d].iter().map(|cost| cost.of(1.0)).sum::<f64>()
            / model.demands[d].amount.iter().sum::<f64>();
        let worth = worth - cost_function.delivered[d].iter().sum::<f64>() / model.periods() as f64;
        model
            .priorities
            .iter()
            .position(is_in)
            .map_or((model.priorities.len(), -libm::log2(worth.max(1e-300))), |rank| (rank, 0.0))
    };
    let can_be_cut = |d: &usize| model.demands[*d].amount != model.demands[*d].minimum;
    let mut ranked: Vec<((usize, f64), usize)> =
        (0..model.demands.len()).filter(can_be_cut).map(|d| (standing(d), d)).collect();
    ranked.sort_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    // The groups are parted where the standing changes most.
    let gap = |at: usize| {
        if ranked[at].0.0 > ranked[at - 1].0.0 { 1e9 + at as f64 } else { ranked[at].0.1 - ranked[at - 1].0.1 }
    };
    let mut edges: Vec<usize> = (1..ranked.len()).filter(|at| gap(*at) > 1e-6).collect();
    edges.sort_by(|a, b| gap(*b).total_cmp(&gap(*a)));
    edges.truncate(MOST_GROUPS - 1);
    edges.extend([0, ranked.len()]);
    edges.sort_unstable();
    edges.dedup();
    edges.windows(2).map(|ends| Lever::Supply(ranked[ends[0]..ends[1]].iter().map(|(_, d)| *d).collect())).collect()
}

fn power(model: &Model, l: usize) -> Option<Lever> {
    let plant = model.links[l].machine.as_ref().filter(|machine| !machine.is_pump)?;
    let most_flow = model.links[l].max.iter().zip(&model.hours).map(|(max, hours)| max / hours).fold(0.0, f64::max);
    Some(Lever::Power(l, plant.capacity.min(most_flow * best_yield(model, l))))
}

impl Chart {
    /// The shape of the scenario's own rules. With none: cuts by the storage of all the main reservoirs together, and where
    /// energy counts, each plant's output by its own reservoir's.
    /// `inflow` is the river's mean, in hm3 an hour.
    pub fn new(model: &Model, zones: Option<usize>, inflow: f64) -> Self {
        let own: Vec<Blank> = model.rules.iter().map(|rule| Self::blank_of(model, rule, zones, inflow)).collect();
        let mut blanks = if own.is_empty() { Self::usual_blanks(model, zones) } else { own };
        for blank in &mut blanks {
            blank.swing = share(SWING * inflow * 365.25 * 24.0, blank.range[0].1 - blank.range[0].0).clamp(0.01, 1.0);
        }
        Self { blanks, unit: model.scenario.units.unwrap_or_default().water.unit().measure().factor() }
    }

    fn usual_blanks(model: &Model, zones: Option<usize>) -> Vec<Blank> {
        let (zones, main, groups) = (zones.unwrap_or(3), model.main_reservoirs(), demand_groups(model));
        let counts = CostFunction::of(model).energy.iter().any(|cost| *cost < 0.0)
            || model.priorities.iter().any(|goal| !goal.machines.is_empty());
        let plants = |n: usize| {
            model.nodes[n].links_out.iter().filter(|_| counts).filter_map(|l| power(model, *l)).collect::<Vec<_>>()
        };
        let mut blanks = match main[..] {
            [only] => vec![Blank::new(model, main, zones, [groups, plants(only)].concat())],
            _ => {
                let by_plant = main.iter().map(|n| Blank::new(model, vec![*n], zones, plants(*n)));
                std::iter::once(Blank::new(model, main.clone(), zones, groups)).chain(by_plant).collect()
            }
        };
        blanks.retain(|blank| !blank.levers.is_empty() && !blank.reservoirs.is_empty());
        blanks
    }

    fn blank_of(model: &Model, rule: &Rule, zones: Option<usize>, inflow: f64) -> Blank {
        let mut levers = Vec::new();
        let highest = |l: usize| {
            let asked = rule.zones.iter().flat_map(|zone| &zone.release).filter(|(own, _)| *own == l);
            asked
                .flat_map(|(_, flows)| flows.iter().zip(&model.hours))
                .map(|(flow, hours)| flow / hours)
                .fold(inflow, f64::max)
        };
        for zone in &rule.zones {
            let supplies = zone.supply.iter().map(|(d, _)| Lever::Supply(vec![*d]));
            let releases = zone.release.iter().map(|(l, _)| Lever::Release(*l, 2.0 * highest(*l) / HM3_PER_HOUR));
            for lever in supplies.chain(zone.power.iter().filter_map(|(l, _)| power(model, *l))).chain(releases) {
                levers.extend((!levers.contains(&lever)).then_some(lever));
            }
        }
        let levers = if levers.is_empty() { demand_groups(model) } else { levers };
        let mut blank = Blank::new(model, rule.reservoirs.clone(), zones.unwrap_or(rule.zones.len()), levers);
        blank.name.clone_from(&rule.name);
        if blank.zones.len() == rule.zones.len() {
            blank.zones = rule.zones.iter().map(|zone| zone.name.clone()).collect();
        }
        blank
    }

    /// The length of a row.
    pub fn genes(&self) -> usize {
        self.blanks.iter().map(Blank::genes).sum()
    }

    /// Whether a model's own rules have this shape.
    pub fn fits_own(&self, model: &Model) -> bool {
        !model.rules.is_empty()
            && self.blanks.iter().zip(&model.rules).all(|(blank, rule)| blank.zones.len() == rule.zones.len())
    }

    /// Rows to start from: the standard policy, the nearest to the model's own rules, and three with level curves.
    pub fn starts(&self, model: &Model) -> Vec<Vec<f64>> {
        let (mut standard, mut own) = (Vec::new(), Vec::new());
        for blank in &self.blanks {
            let zone = |index: usize| Zone {
                above: (index + 1 < blank.zones.len()).then(|| vec![0.0; model.periods()]),
                ..Zone::default()
            };
            blank.genes_of(
                &Rule { zones: (0..blank.zones.len()).map(zone).collect(), ..Rule::default() },
                model,
                &mut standard,
            );
        }
        if self.fits_own(model) {
            self.blanks.iter().zip(&model.rules).for_each(|(blank, rule)| blank.genes_of(rule, model, &mut own));
        }
        [standard, own].into_iter().filter(|genes| !genes.is_empty()).chain(self.level_rows()).collect()
    }

    /// Three rows with level curves: low, middling and high.
    pub fn level_rows(&self) -> impl Iterator<Item = Vec<f64>> {
        [0.3, 0.6, 0.9]
            .into_iter()
            .map(|height| self.blanks.iter().flat_map(|blank| blank.level_genes(height)).collect())
    }

    fn filled(&self, genes: &[f64]) -> impl Iterator<Item = (&Blank, Vec<Filled>)> {
        let mut genes = genes.iter().copied();
        self.blanks.iter().map(move |blank| (blank, blank.fill(&mut genes, self.unit)))
    }

    /// For a model whose periods lie in these months. They are what the written rules compile to.
    pub fn compiled(&self, genes: &[f64], model: &Model, months: &[usize]) -> Vec<Rule> {
        let rule = |(blank, filled): (&Blank, Vec<Filled>)| {
            let zone = |filled: &Filled| {
                let above = filled.above.map(|curve| months.iter().map(|month| curve[*month] * self.unit).collect());
                let mut zone = Zone { above, ..Zone::default() };
                for (lever, setting) in blank.levers.iter().zip(&filled.settings) {
                    match lever {
                        Lever::Supply(demands) => zone.supply.extend(demands.iter().map(|d| (*d, *setting))),
                        Lever::Power(l, _) => zone.power.push((*l, vec![*setting; months.len()])),
                        Lever::Release(l, _) => zone
                            .release
                            .push((*l, model.hours.iter().map(|hours| setting * hours * HM3_PER_HOUR).collect())),
                    }
                }
                zone
            };
            Rule { name: String::new(), reservoirs: blank.reservoirs.clone(), zones: filled.iter().map(zone).collect() }
        };
        self.filled(genes).map(rule).collect()
    }

    /// As a scenario has them. What the standard policy does anyway is left unsaid.
    pub fn written(&self, genes: &[f64], model: &Model, years: &str) -> Vec<scenario::Rule> {
        let rule = |(blank, filled): (&Blank, Vec<Filled>)| {
            let zone = |(filled, name): (&Filled, &String)| {
                let above = filled
                    .above
                    .map(|curve| Series::Table(SeriesTable { monthly: Some(curve.into()), ..SeriesTable::default() }));
                let mut zone = scenario::Zone { name: Some(name.clone()), above, ..scenario::Zone::default() };
                for (lever, &setting) in blank.levers.iter().zip(&filled.settings) {
                    let rate = SeriesTable {
                        values: Some(Values::Constant(setting)),
                        unit: Some(Unit::M3PerSecond),
                        ..SeriesTable::default()
                    };
                    match lever {
                        Lever::Supply(demands) if setting < 1.0 => {
                            zone.supply
                                .get_or_insert_default()
                                .extend(demands.iter().map(|d| (model.demands[*d].id.clone(), setting)));
                        }
                        Lever::Power(l, _) if setting > 0.0 => {
                            zone.power
                                .get_or_insert_default()
                                .insert(model.links[*l].id.clone(), Series::Constant(setting));
                        }
                        Lever::Release(l, _) if setting > 0.0 => {
                            zone.release
                                .get_or_insert_default()
                                .insert(model.links[*l].id.clone(), Series::Table(rate));
                        }
                        _ => {}
                    }
                }
                zone
            };
            let name = without_years(&blank.name);
            scenario::Rule {
                name: Some([name, derived_from(), years].concat()),
                reservoirs: blank.reservoirs.iter().map(|n| model.nodes[*n].id.clone()).collect(),
                zones: filled.iter().zip(&blank.zones).map(zone).collect(),
            }
        };
        self.filled(genes).map(rule).collect()
    }
}
