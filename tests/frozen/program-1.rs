//! A program written against the Rust API that was released with format 1. It builds the released structs by their fields
//! and matches the released enums whole, so it stops compiling if any of them grows. This file never changes.

use std::sync::Arc;
use tailrace::analysis::hindcast::{Policy, Trial};
use tailrace::analysis::job::{Answer, Job, Origin, Output, Runner};
use tailrace::analysis::{Summary, policy, tradeoff};
use tailrace::import::{Fill, Options, read_series};
use tailrace::model::{Limit, Machine, Model, Outcome, Rank, Schedule, Violation};
use tailrace::report::desk::{Desk, Role};
use tailrace::report::draw::{Axis, Picture};
use tailrace::report::{Report, Solution, Status, System};
use tailrace::scenario::share::Shared;
use tailrace::scenario::*;
use tailrace::solve::task::{Work, finish};
use tailrace::solve::{Findings, start};

/// 10 hm3 over three days, through a plant that makes 250 MWh of each and passes at most 4 a day.
fn scenario() -> Scenario {
    let table = SeriesTable {
        start: None,
        values: Some(Values::Constant(400.0)),
        monthly: None,
        unit: Some(Unit::TenThousandM3),
        share_of_runoff: None,
        mean_runoff: None,
    };
    let storage = Storage {
        initial: 10.0,
        min: None,
        max: Series::Constant(20.0),
        final_min: None,
        final_max: None,
        flood_pool: None,
    };
    let node = Node {
        id: "lake".into(),
        name: None,
        inflow: None,
        evaporation: None,
        seepage: None,
        storage: Some(storage),
        curve: None,
        level: Some(100.0),
        area: None,
    };
    let plant = Link {
        id: "plant".into(),
        name: None,
        from: "lake".into(),
        to: None,
        min: None,
        max: Some(Series::Table(table)),
        safe_flow: None,
        value: None,
        turbine: Some(Turbine { coefficient: 9.0, capacity: 100.0, tailwater: Some(0.0), head_loss: None }),
        pump: None::<Pump>.map(|Pump { efficiency }| Pump { efficiency }),
    };
    let town = Demand {
        id: "town".into(),
        name: None,
        from: "lake".into(),
        sector: Sector::Domestic,
        area: None,
        amount: Series::Constant(1.0),
        minimum: Some(Series::Constant(1.0)),
        weight: None,
        value: None,
        returns: None,
    };
    Scenario {
        schema: None,
        format: FORMAT,
        name: None,
        notes: None,
        time: Time { start: "2021-06-01".into(), step: Step::Day, periods: 3 },
        units: Some(Units {
            water: WaterUnit::Hm3,
            level: LevelUnit::Metre,
            area: AreaUnit::Km2,
            depth: DepthUnit::Millimetre,
        }),
        nodes: vec![node],
        links: vec![plant],
        demands: vec![town],
        objective: Objective {
            kind: ObjectiveKind::Benefit,
            weights: None,
            sector_weights: None,
            hedging: None,
            energy_price: Some(Series::PerPeriod(vec![1.0, 3.0, 2.0])),
            flood_cost: None,
        },
    }
}

fn is_near(found: f64, expected: f64) -> bool {
    (found - expected).abs() <= 1e-6 * expected.abs().max(1.0)
}

#[test]
fn a_scenario_built_by_its_fields_is_solved_and_reported() {
    let model = Arc::new(Model::new(&scenario()).unwrap());
    let findings = start(model.clone(), &Settings::default(), 0).unwrap().finish();
    let Findings { outcome, bound, is_impossible, margins, convergence: _ } = &findings;
    let Outcome { schedule, storage, loss: _, energy, totals, violations, worst_miss: _, rank } = outcome;
    let Rank { violation, cost, tie_break: _ } = *rank;
    assert!(is_near(schedule.flow[0][1], 4.0) && is_near(energy[0][2], 750.0) && is_near(storage[0][3], 0.0));
    assert!(is_near(-cost, 4_500.0) && is_near(bound.unwrap(), 4_500.0) && is_near(totals.energy, 1_750.0));
    assert!(violation == 0.0 && violations.is_empty() && !is_impossible && margins.is_some());
    assert_eq!(Summary::of(&model, outcome).supply_met, Some(1.0));

    let origin = Origin { solver: "convex".into(), seed: 0, evaluations: 0 };
    let report = Report { model: &model, findings: &findings, origin: &origin, system: System::Metric };
    let Solution { format: 1, status: Status::Optimal, dates, .. } = report.solution() else { panic!("not optimal") };
    assert_eq!(dates[2], "2021-06-03");
    let periods = match report.chart("levels", None).unwrap().axis {
        Axis::Time(Calendar { start: _, step: _, periods }) | Axis::Season(Calendar { periods, .. }) => periods,
        Axis::Number(_, places, _) => places.len(),
    };
    assert_eq!(periods, 3);

    let mut desk = Desk::new(model.clone());
    desk.put(Role::Proof, Some(&Answer::new(origin.clone(), findings.clone())));
    desk.edit(0, 2, 1.0);
    assert_eq!(desk.headline().unwrap().role, Role::Chosen);
    assert!(is_near(desk.shown().unwrap().findings.outcome.storage[0][3], 2.0));
    assert!(desk.schematic(0).svg(600.0).contains("lake"));
}

#[test]
fn a_compiled_model_can_be_changed_by_its_fields() {
    let mut model = Model::new(&scenario()).unwrap();
    model.nodes[0].inflow = vec![0.0, 0.0, 25.0];
    let machine = Machine { is_pump: false, rate: 2.0, capacity: 100.0, upper: 0, lower: None, offset: 50.0 };
    model.links[0].machine = Some(machine);
    let outcome = model.simulate(Schedule { flow: vec![vec![1.0; 3]], delivered: Schedule::least(&model).delivered });
    assert_eq!((outcome.energy[0][0], machine.energy(1.0, machine.drop(|_| 100.0), 24.0)), (100.0, 100.0));
    assert_eq!(model.nodes[0].end_storage(2, 6.0, 31.0, 2.0), 29.0);
    let [Violation { kind: _, id: _, period: 2, limit, amount: 9.0, required: 20.0, actual: 29.0 }] =
        outcome.violations[..]
    else {
        panic!("{:?}", outcome.violations)
    };
    let is_storage = match limit {
        Limit::StorageMin | Limit::StorageMax | Limit::FinalMin | Limit::FinalMax => true,
        Limit::Balance | Limit::Min | Limit::Max | Limit::Minimum | Limit::Amount => false,
    };
    assert!(is_storage);
}

#[test]
fn the_analyses_run_as_jobs_and_as_calls() {
    let model = Arc::new(Model::new(&scenario()).unwrap());
    let jobs = [Job::Standard, Job::Tradeoff(tradeoff::Target::Energy), Job::Hindcast(Policy::Standard, None)];
    for job in jobs {
        let expected = match &job {
            Job::Solve(_) | Job::Study(_) | Job::Reference | Job::Tradeoff(_) => 1_750.0,
            Job::Standard => 0.0,
            Job::Hindcast(policy, _) => match policy {
                Policy::Standard => 0.0,
                Policy::Rolling | Policy::Foresight => f64::NAN,
            },
        };
        let answer = match Runner::new(model.clone(), job).unwrap().finish() {
            Output::Answer(answer) | Output::Hindcast(_, answer) | Output::Tradeoff(Some((_, answer))) => answer,
            Output::Study(_) | Output::Reference(_) | Output::Tradeoff(None) => panic!("no schedule"),
        };
        assert!(is_near(answer.findings(&model).unwrap().outcome.totals.energy, expected));
    }
    let held = finish(policy::standard(&model, &Work::default(), &|_| ()));
    assert!(is_near(Trial::new(&model).score(Policy::Standard, None, &held).storage[2], 7.0));
}

#[test]
fn files_and_links_are_read() {
    let options = Options { step: Some(Step::Day), fill: Some(Fill::Linear), ..Options::default() };
    let dated = read_series(b"date,flow (m3/s)\n2021-06-01,1\n2021-06-02,\n2021-06-03,3\n", &options).unwrap();
    let hours = match dated.step.unwrap() {
        Step::Hour => 1,
        Step::Day => 24,
        Step::Week => 168,
        Step::Month => 730,
    };
    assert_eq!((hours, dated.values), (24, vec![Some(1.0), Some(2.0), Some(3.0)]));

    let shared = Shared { scenario: scenario(), settings: Settings::default(), view: None, period: Some(1) };
    assert_eq!(Shared::from_link(&shared.fragment()).unwrap(), shared);
    assert_eq!(Scenario::from_json(&scenario().to_json()).unwrap(), scenario());
    assert!(examples::ALL.iter().all(|example| Model::new(&example.scenario()).is_ok()));
}

#[test]
fn a_later_format_is_refused_by_name_and_no_field_is_dropped() {
    let later = include_str!("scenario-2.json");
    for refusal in [Scenario::from_json(later).unwrap_err(), Model::from_json(later).unwrap_err()] {
        assert!(refusal.to_string().contains("format 2"), "{refusal}");
    }
    let mislabelled = scenario().to_json().replace("\"initial\"", "\"dead\":1,\"initial\"");
    assert!(Scenario::from_json(&mislabelled).unwrap_err().to_string().contains("storage.dead"));
    assert!(serde_json::from_str::<Scenario>(&mislabelled).is_err());
}
