/** Lends the other cores to a long proof: the analyses' workers solve the pieces of its bound that it offers. */

import type { Errand, Output, Solved } from "tailrace-engine";
import { loadAnalyses, WORKERS } from "./workers.ts";

/** The proof starts from its first piece, so the helpers take turns from the last. */
function shareOf(errand: Errand, helper: number, helpers: number): Errand {
  return { ...errand, pieces: errand.pieces.toReversed().filter((_, index) => index % helpers === helper) };
}

/** The helpers of one proof. One that fails, or cannot be fetched, costs only time: the proof does its pieces. */
export class Helpers {
  #scenario: string;
  #round = new AbortController();

  constructor(scenario: string) {
    this.#scenario = scenario;
  }

  /** A new offer ends the work on the last. `solvers` is how many cores are already at work, the proof's among them. */
  take(errand: Errand, accept: (solved: Solved) => void, solvers: number): void {
    this.dismiss();
    const { signal } = this.#round;
    const handIn = (output?: Output | null) => output?.errand && accept(output.errand);
    const helpers = Math.min(WORKERS - solvers, errand.pieces.length - 1);
    for (let helper = 0; helper < helpers; helper++) {
      const job = { errand: shareOf(errand, helper, helpers) };
      loadAnalyses()
        .then((pool) => pool.run(this.#scenario, job, { signal, onProgress: (_, __, interim) => handIn(interim) }))
        .then(handIn, () => {});
    }
  }

  dismiss(): void {
    this.#round.abort();
    this.#round = new AbortController();
  }
}
