//! Shares the pieces among cores: natively by threads, and in a browser by errands to other workers.
//!
//! WebAssembly has no threads on a static host, which cannot send the headers that shared memory needs. So a worker offers
//! its pieces, and goes through them from the first while any helpers start from the last. It never waits for one. A piece
//! has the same bits and the same counted work whoever solves it, so helpers change nothing but the time.

use super::market::Market;
use super::piece::{self, Least};
use super::terms::Terms;
use crate::engine::model::Model;
use crate::engine::scenario::Problems;
use crate::engine::solve::task::{Work, advance};
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::pin::pin;

/// Pieces are offered only where those other than the largest come to this much counted work: about half a second.
const WORTH_SHARING: u64 = 30_000_000;

/// Pieces that another worker may solve, for the same model.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Errand {
    /// Tells this offer from the same worker's others.
    round: u32,
    #[serde(with = "serde_bytes")]
    terms: Vec<u8>,
    /// Each one's node and number of intervals.
    pieces: Vec<(usize, usize)>,
}

/// The pieces of an errand that are solved so far.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Solved {
    round: u32,
    pieces: Vec<Least>,
}

/// What passes between this thread's solver and its helpers.
#[derive(Default)]
struct Board {
    round: u32,
    offer: Option<Errand>,
    solved: Vec<Least>,
}

thread_local! {
    static BOARD: RefCell<Board> = RefCell::default();
}

impl Errand {
    /// What this thread's solver has offered since it was last asked.
    pub fn offered() -> Option<Self> {
        BOARD.with_borrow_mut(|board| board.offer.take())
    }

    pub(crate) fn prepare(self) -> Result<Prepared, Problems> {
        let terms = postcard::from_bytes(&self.terms).map_err(|error| Problems::one("terms", error.to_string()))?;
        Ok(Prepared { round: self.round, terms, pieces: self.pieces })
    }
}

impl Solved {
    /// Hands them to this thread's solver, unless it has gone on to another round.
    pub fn deliver(self) {
        BOARD.with_borrow_mut(|board| board.solved.extend(self.pieces.iter().filter(|_| self.round == board.round)));
    }
}

/// An errand that has been read.
pub(crate) struct Prepared {
    round: u32,
    terms: Terms,
    pieces: Vec<(usize, usize)>,
}

impl Prepared {
    /// Solves the pieces in turn. `report` hears of them after each.
    pub async fn run(self, model: &Model, report: &dyn Fn(&Solved)) -> Solved {
        let (market, mut solved) = (Market::new(model, &self.terms), Solved { round: self.round, pieces: Vec::new() });
        for piece in &self.pieces {
            solved.pieces.push(piece::least_cost(&market, *piece, &Work::default()).await);
            report(&solved);
        }
        solved
    }
}

/// The least cost of each node's piece, at some number of intervals.
pub(super) async fn each_piece(market: &Market<'_>, pieces: &[(usize, usize)], work: &Work) -> Vec<Least> {
    #[cfg(not(target_arch = "wasm32"))]
    if rayon::current_num_threads() > 1 {
        use crate::engine::solve::task::finish;
        use rayon::prelude::*;
        let alone = |piece: &(usize, usize)| finish(piece::least_cost(market, *piece, &Work::default()));
        let costs: Vec<Least> = pieces.par_iter().map(alone).collect();
        work.spend(costs.iter().map(|least| least.work as usize).sum()).await;
        return costs;
    }
    offer(market, pieces);
    let mut costs = Vec::new();
    for piece in pieces {
        costs.push(solve_unless_helped(market, *piece, work).await);
    }
    costs
}

/// Starts a round. Only a browser has helpers to offer it to.
fn offer(market: &Market, pieces: &[(usize, usize)]) {
    let works = pieces.iter().map(|(_, count)| piece::work_for(*count) * market.model.periods() as u64);
    let to_share = works.clone().sum::<u64>() - works.max().unwrap_or(0);
    let is_offered = cfg!(target_arch = "wasm32") && to_share >= WORTH_SHARING;
    let terms = is_offered.then(|| postcard::to_allocvec(market.terms).ok()).flatten();
    BOARD.with_borrow_mut(|board| {
        let round = board.round + 1;
        let offer = terms.map(|terms| Errand { round, terms, pieces: pieces.to_vec() });
        *board = Board { round, offer, solved: Vec::new() };
    });
}

/// Works on a piece until it is solved, here or by a helper.
async fn solve_unless_helped(market: &Market<'_>, piece: (usize, usize), work: &Work) -> Least {
    let (own, mut counted) = (Work::default(), 0);
    let mut solving = pin!(piece::least_cost(market, piece, &own));
    loop {
        let helped = BOARD.with_borrow(|board| board.solved.iter().find(|least| least.node == piece.0).copied());
        let found = helped.or_else(|| advance(solving.as_mut()));
        let done = found.map_or(own.done(), |least| least.work);
        work.spend((done - counted) as usize).await;
        counted = done;
        if let Some(least) = found {
            return least;
        }
    }
}
