//! The paper's four algorithms.

use crate::support::checker::Checker;
use crate::support::{example, model, number, result_of, swarm};
use tailrace::engine::analysis::job::Job;
use tailrace::engine::scenario::{Settings, SolverKind, examples};
use tailrace::engine::solve;

#[test]
fn every_algorithm_is_feasible_on_every_example_and_each_of_ten_seeds() {
    for example in examples::ALL.iter().map(|known| example(known.name)) {
        let checker = Checker::new(&example);
        for (solver, seed) in SolverKind::SWARMS.into_iter().flat_map(|solver| (1..=10).map(move |seed| (solver, seed)))
        {
            // The best ever seen is kept, so a run that is feasible by now stays so on any longer budget.
            let result = swarm(&example, solver, seed, 400);
            checker.check(&result);
            assert_eq!((&result["evaluations"], &result["seed"]), (&400.into(), &seed.into()));
        }
    }
}

#[test]
fn the_continuous_benchmark_is_approached_and_never_passed() {
    let scenario = example("four-reservoir-continuous");
    for (solver, least_mean) in
        [(SolverKind::Ga, 308.0), (SolverKind::PsoCsa, 304.0), (SolverKind::Pso, 300.0), (SolverKind::Csa, 290.0)]
    {
        let values: Vec<f64> =
            (1..=10).map(|seed| number(&swarm(&scenario, solver, seed, 25_000)["objective"]["value"])).collect();
        assert!(values.iter().sum::<f64>() / 10.0 >= least_mean, "{solver:?}: {values:?}");
        assert!(values.iter().all(|value| *value <= 308.2915 + 1e-6), "{solver:?}: {values:?}");
    }
}

#[test]
fn looking_at_a_run_does_not_change_it() {
    let model = model(&example("oroville-2015"));
    for solver in SolverKind::SWARMS.into_iter().chain([SolverKind::Convex]) {
        let start = || {
            solve::start(
                model.clone(),
                &Settings { solver, evaluations: 2_000, bound_effort: 0.05, ..Settings::default() },
                7,
            )
            .unwrap()
        };
        let mut watched = start();
        while watched.step().is_none() {
            watched.findings();
        }
        assert_eq!(watched.findings(), Some(start().finish()));
    }
}

#[test]
fn pso_csa_without_its_strategies_is_crow_search_and_each_one_matters() {
    let scenario = example("four-reservoir-continuous");
    let flows = |solver, [variable_flight, spiral, memory_contraction]: [bool; 3]| {
        let settings = Settings {
            solver,
            seed: Some(3),
            evaluations: 2_000,
            variable_flight,
            spiral,
            memory_contraction,
            ..Settings::default()
        };
        result_of(&scenario, Job::Solve(settings))["flow"].take()
    };
    let plain = flows(SolverKind::Csa, [true; 3]);
    assert_eq!(flows(SolverKind::PsoCsa, [false; 3]), plain);
    (0..3).for_each(|on| assert_ne!(flows(SolverKind::PsoCsa, [0, 1, 2].map(|strategy| strategy == on)), plain));
}

#[test]
fn a_seed_is_drawn_unless_given_and_reproduces_the_run() {
    let scenario = example("paper-2023");
    let unseeded = || {
        result_of(&scenario, Job::Solve(Settings { solver: SolverKind::Ga, evaluations: 77, ..Settings::default() }))
    };
    let (first, second) = (unseeded(), unseeded());
    assert_ne!(first["seed"], second["seed"]);
    assert_eq!(swarm(&scenario, SolverKind::Ga, first["seed"].as_u64().unwrap(), 77), first);
}
