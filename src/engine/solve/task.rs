//! Long computations that can be advanced a slice at a time.
//!
//! They are written as `async` functions, which keeps nested loops readable. Nothing waits on anything: a task gives
//! way after a fixed amount of counted work, so where it is paused cannot change what it computes.

use std::cell::Cell;
use std::pin::{Pin, pin};
use std::task::{Context, Poll, Waker};

/// Counted work in a slice: about a millisecond.
const SLICE: u64 = 100_000;

/// Counts work, in matrix entries visited.
#[derive(Debug, Default)]
pub struct Work {
    done: Cell<u64>,
}

impl Work {
    /// The work so far.
    pub fn done(&self) -> u64 {
        self.done.get()
    }

    /// Counts some work, and gives way if a slice has ended.
    pub async fn spend(&self, amount: usize) {
        let before = self.done.replace(self.done.get() + amount as u64);
        let mut give_way = before / SLICE != self.done.get() / SLICE;
        std::future::poll_fn(|_| if std::mem::take(&mut give_way) { Poll::Pending } else { Poll::Ready(()) }).await;
    }
}

/// A computation under way.
pub struct Task<T>(Pin<Box<dyn Future<Output = T>>>);

impl<T> Task<T> {
    /// Holds a computation, without starting it.
    pub fn new(computation: impl Future<Output = T> + 'static) -> Self {
        Self(Box::pin(computation))
    }

    /// Runs one slice. Once it has given its answer it must not be advanced again.
    pub fn advance(&mut self) -> Option<T> {
        advance(self.0.as_mut())
    }
}

/// Runs one slice of a computation.
pub(crate) fn advance<T>(computation: Pin<&mut (impl Future<Output = T> + ?Sized)>) -> Option<T> {
    match computation.poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(answer) => Some(answer),
        Poll::Pending => None,
    }
}

/// Runs a computation to its end.
pub fn finish<T>(computation: impl Future<Output = T>) -> T {
    let mut computation = pin!(computation);
    loop {
        if let Some(answer) = advance(computation.as_mut()) {
            return answer;
        }
    }
}
