//! A search allocates nothing once it has started. This is a program of its own because it replaces the allocator.

#[path = "support/counting.rs"]
mod counting;

use std::sync::Arc;
use tailrace::engine::model::Model;
use tailrace::engine::scenario::{Genes, Settings, SolverKind, examples};

#[test]
fn generations_after_the_first_allocate_nothing() {
    let model = Arc::new(Model::new(&examples::find("oroville-2015").unwrap().scenario()).unwrap());
    for (solver, genes) in
        SolverKind::SWARMS.into_iter().flat_map(|solver| [(solver, Genes::Releases), (solver, Genes::Storage)])
    {
        let mut run = tailrace::engine::solve::start(
            model.clone(),
            &Settings { solver, genes, evaluations: 3_000, ..Settings::default() },
            1,
        )
        .unwrap();
        assert!(counting::allocations(|| assert!(run.step().is_none())).0 > 0);
        assert_eq!(counting::allocations(|| while run.step().is_none() {}), (0, 0), "{solver:?}");
    }
}
