//! The commands and their flags.

use super::Failure;
use super::reading::Reading;
use clap::{Args, Parser, Subcommand};
use serde::de::DeserializeOwned;
use std::path::PathBuf;
use tailrace::engine::analysis::policy::Policy;
use tailrace::engine::analysis::training::Train;
use tailrace::engine::analysis::{study::USUAL_RUNS, tradeoff::USUAL_POINTS};
use tailrace::engine::import::TableKind;
use tailrace::engine::report::Family;
use tailrace::engine::scenario::share::LOCAL_PAGE;
use tailrace::engine::scenario::{Settings, SolverKind, Step};

/// Reads a flag's word as the JSON formats spell it.
pub fn word<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    serde_json::from_value(text.into()).map_err(|error| error.to_string().replace("unknown variant", "there is no"))
}

fn table_kind(text: &str) -> Result<TableKind, String> {
    word(&text.replace('-', "_"))
}

/// Plans the releases of a cascade of reservoirs.
#[derive(Parser)]
#[command(
    name = "tailrace",
    version,
    after_help = "SCENARIO is a file, - for standard input, a shared link, or an example's name.\n\
    Exit status: 0 done; 2 bad input or usage; 3 no feasible schedule."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find a schedule, and prove how near the best it is
    Solve(Solve),
    /// Run a given schedule, the standard policy or the scenario's rules through the model
    Simulate(Simulate),
    /// Compare the paper's four algorithms over many seeded runs
    Study(Study),
    /// Trace the frontier between energy, supply and ecology
    Tradeoff(Tradeoff),
    /// Run dry and wet years under policies with and without foresight
    Hindcast(Hindcast),
    /// Say what to release now, and what may follow, without knowing the inflows
    Outlook(Outlook),
    /// Derive operating rules from the inflow record
    Rules(Rules),
    /// Find how much a demand can be given, and how surely
    Yield(Yield),
    /// Read a series or a curve from a CSV, text or xlsx file
    Import(Import),
    /// List every problem in a scenario, and warn of what is probably not meant
    Check {
        scenario: String,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Print a link that opens a scenario in the page
    Link {
        scenario: String,
        /// The page's address
        #[arg(long, value_name = "URL", default_value = LOCAL_PAGE)]
        base: String,
        #[command(flatten)]
        search: Search,
    },
    /// List the built-in examples, or print one
    Examples { name: Option<String> },
    /// Print the JSON Schema of the scenario format
    Schema,
}

#[derive(Args)]
pub struct Search {
    /// convex (the default), pso-csa, csa, pso or ga
    #[arg(long, value_parser = word::<SolverKind>)]
    solver: Option<SolverKind>,
    #[command(flatten)]
    budget: Budget,
}

#[derive(Args)]
pub struct Budget {
    /// Below 2^53; drawn at random if not given
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// A swarm's budget [default: 25000]
    #[arg(long, value_name = "N")]
    evaluations: Option<u64>,
    /// Any other solver setting, such as population=80 or spiral=false; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
}

impl Search {
    pub fn apply(&self, settings: Settings) -> Result<Settings, Failure> {
        self.budget.apply(Settings { solver: self.solver.unwrap_or(settings.solver), ..settings })
    }
}

impl Budget {
    /// The settings of a link, or the defaults, with these flags on top.
    pub fn apply(&self, settings: Settings) -> Result<Settings, Failure> {
        let evaluations = self.evaluations.unwrap_or(settings.evaluations);
        let mut settings = Settings { seed: self.seed.or(settings.seed), evaluations, ..settings };
        for pair in &self.set {
            let (name, value) = pair.split_once('=').ok_or_else(|| format!("--set {pair}: write NAME=VALUE."))?;
            let mut tree = serde_json::to_value(&settings)?;
            tree[name.replace('-', "_")] = serde_json::from_str(value).unwrap_or_else(|_| value.into());
            settings = serde_json::from_value(tree).map_err(|error| format!("--set {pair}: {error}."))?;
        }
        settings.validate()?;
        Ok(settings)
    }
}

#[derive(Args)]
pub struct Showing {
    /// Print JSON, in hm3, metres and MWh
    #[arg(long)]
    pub json: bool,
    /// Also write tables, a workbook and charts into this folder
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// For tables and charts: metric, us, maf, 1e4m3 or 1e8m3
    #[arg(long, default_value = "metric", value_parser = word::<Family>)]
    pub units: Family,
    /// The page's address, for the link in a report
    #[arg(long, value_name = "URL", default_value = LOCAL_PAGE)]
    pub base: String,
}

#[derive(Args)]
pub struct Solve {
    pub scenario: String,
    #[command(flatten)]
    pub search: Search,
    /// Give a swarm's result no bound, which saves a run of the convex solver
    #[arg(long)]
    pub no_bound: bool,
    #[command(flatten)]
    pub showing: Showing,
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("source").required(true))]
pub struct Simulate {
    pub scenario: String,
    /// A result whose flows and deliveries to run
    #[arg(long, value_name = "RESULT.json", group = "source")]
    pub schedule: Option<String>,
    /// standard: serve demands now, store the rest, spill when full; rules: the same, but for the scenario's rules
    #[arg(long, value_parser = ["standard", "rules"], group = "source")]
    pub policy: Option<String>,
    #[command(flatten)]
    pub showing: Showing,
}

#[derive(Args)]
pub struct Study {
    pub scenario: String,
    /// Runs of each algorithm
    #[arg(long, default_value_t = USUAL_RUNS)]
    pub runs: usize,
    #[command(flatten)]
    pub budget: Budget,
    /// Also run PSO-CSA with each of its three strategies off
    #[arg(long)]
    pub ablation: bool,
    /// Put run times in the JSON, which then differs from one study to the next
    #[arg(long)]
    pub timing: bool,
    #[command(flatten)]
    pub showing: Showing,
}

#[derive(Args)]
pub struct Tradeoff {
    pub scenario: String,
    /// Points to try; those that another dominates are left out
    #[arg(long, value_name = "N", default_value_t = USUAL_POINTS)]
    pub points: usize,
    #[command(flatten)]
    pub showing: Showing,
}

#[derive(Args)]
pub struct Hindcast {
    pub scenario: String,
    /// standard, rules, stochastic, rolling or foresight; all that apply if not given
    #[arg(long, value_parser = word::<Policy>)]
    pub policy: Option<Policy>,
    /// Learn from these years alone: all, or 1925-1962 [default: for each year, others]
    #[arg(long, value_name = "YEARS", value_parser = word::<Train>)]
    pub train: Option<Train>,
    /// Run each year of this record as the inflow: a file that `import` reads, or a longer scenario
    #[arg(long, value_name = "FILE")]
    pub record: Option<String>,
    /// The id of the node that the record flows into [default: the first with an inflow]
    #[arg(long, value_name = "ID", requires = "record")]
    pub node: Option<String>,
    /// Multiplies every inflow: 0.8 is 20% drier
    #[arg(long, default_value_t = 1.0, requires = "record")]
    pub climate: f64,
    #[command(flatten)]
    pub showing: Showing,
    #[command(flatten, next_help_heading = "Reading the record")]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Outlook {
    pub scenario: String,
    /// A forecast with a column for each member, in place of the record's years; may be repeated
    #[arg(long, value_name = "NODE=FILE")]
    pub members: Vec<String>,
    /// A level to give the chance of falling below, in the scenario's unit or as 312m; may be repeated
    /// [default: the storage priorities]
    #[arg(long, value_name = "NODE=LEVEL")]
    pub below: Vec<String>,
    /// stochastic (the default), rules or standard
    #[arg(long, value_parser = word::<Policy>)]
    pub policy: Option<Policy>,
    /// Look only this many periods ahead
    #[arg(long, value_name = "N")]
    pub periods: Option<usize>,
    #[command(flatten)]
    pub showing: Showing,
    #[command(flatten, next_help_heading = "Reading a forecast")]
    pub reading: Reading,
}

#[derive(Args)]
#[command(mut_arg("solver", |solver| solver.help("pso-csa (the default), csa, pso or ga")))]
#[command(mut_arg("json", |json| json.help("Print the scenario, with its rules filled in")))]
pub struct Rules {
    pub scenario: String,
    /// Zones in each rule [default: as many as the scenario's own rules have, or 3]
    #[arg(long, value_name = "N")]
    pub zones: Option<usize>,
    /// Learn from these years alone, and also score the others: all, or 1925-1962 [default: all]
    #[arg(long, value_name = "YEARS", value_parser = word::<Train>)]
    pub train: Option<Train>,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub showing: Showing,
}

#[derive(Args)]
pub struct Yield {
    pub scenario: String,
    /// The demand to multiply
    #[arg(long, value_name = "ID")]
    pub demand: String,
    /// The share of periods in which it must be met in full
    #[arg(long, default_value_t = 1.0)]
    pub reliability: f64,
    #[command(flatten)]
    pub showing: Showing,
}

#[derive(Args)]
pub struct Import {
    /// A text table, JSON, or an xlsx, xls or ods workbook; or - for standard input
    pub file: String,
    /// Resample to month, ten-day, week, day, hour, half-hour or quarter-hour
    #[arg(long, value_parser = word::<Step>)]
    pub step: Option<Step>,
    /// Read a table of level, volume and area in place of a series
    #[arg(long)]
    pub curve: bool,
    /// Read a table of points: curve, max_by_level, tailwater_by_flow, capacity_by_head or efficiency_by_flow
    #[arg(long, value_name = "KIND", value_parser = table_kind, conflicts_with_all = ["curve", "step", "stock"])]
    pub table: Option<TableKind>,
    /// Read every series in the table
    #[arg(long, conflicts_with_all = ["curve", "table", "column", "add"])]
    pub all: bool,
    /// Read a forecast's members, as `outlook --members` does
    #[arg(long, conflicts_with_all = ["curve", "table", "all", "step", "stock"])]
    pub members: bool,
    /// Keep flows that are a half or a quarter of an hour apart so, and not by the hour
    #[arg(long)]
    pub own_step: bool,
    /// The volumes are amounts held, such as storage, so resampling does not add them up
    #[arg(long)]
    pub stock: bool,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub reading: Reading,
}
