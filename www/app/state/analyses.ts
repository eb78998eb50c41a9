/** Runs an analysis over the pool of workers, and shows it as it fills in. */
import { batch, effect, signal } from "@preact/signals";
import type { Desk, Exhibit, Job, Output } from "tailrace-engine";
import { messageOf } from "../../shared/errors.ts";
import { bench, change, type RunState } from "./run.ts";
import { system } from "./view.ts";
import { pools } from "./workers.ts";

/** What has come in is summed up no more often than this, in milliseconds. */
const REDRAW_EVERY = 250;

/** The analyses share their workers, and so pause together. */
export const arePaused = signal(false);

export function setAnalysesPaused(isPaused: boolean): void {
  arePaused.value = isPaused;
  pools.analyses?.setPaused(isPaused);
}

export interface Plan {
  /** Each gives a round of jobs, once the round before has ended. */
  rounds: ((desk: Desk) => Job[])[];
  summarise(desk: Desk): Exhibit;
}

export class Analysis {
  name: string;
  state = signal<RunState>("idle");
  /** From 0 to 1. */
  done = signal(0);
  exhibit = signal<Exhibit | null>(null);
  error = signal("");
  #controller = new AbortController();
  #plan: Plan | undefined;

  constructor(name: string) {
    this.name = name;
    // Results belong to the scenario they were found for.
    effect(() => {
      void bench.value;
      this.stop();
      this.#plan = undefined;
      this.exhibit.value = null;
      this.error.value = "";
    });
    system.subscribe(() => this.refresh());
  }

  stop(): void {
    this.#controller.abort();
    if (this.state.peek() === "running") setAnalysesPaused(false);
    this.state.value = "idle";
  }

  /** Sums up what has come in. */
  refresh(): void {
    const plan = this.#plan;
    if (!plan) return;
    batch(() => {
      this.exhibit.value = change(plan.summarise) ?? null;
    });
  }

  async start(plan: Plan): Promise<void> {
    this.stop();
    if (!bench.value) return;
    setAnalysesPaused(false);
    this.#controller = new AbortController();
    this.#plan = plan;
    const [{ signal }, { desk, text }] = [this.#controller, bench.value];
    batch(() => {
      desk.clear(this.name);
      this.state.value = "running";
      this.done.value = 0;
      this.error.value = "";
      this.exhibit.value = null;
    });
    const shares: number[] = [];
    let hasNews = false;
    const timer = setInterval(() => {
      if (signal.aborted) return;
      this.done.value = Math.max(this.done.value, shares.reduce((sum, share) => sum + share, 0) / (shares.length || 1));
      if (hasNews) this.refresh();
      hasNews = false;
    }, REDRAW_EVERY);
    const runOne = async (job: Job) => {
      const index = shares.push(0) - 1;
      const onProgress = ({ done }: { done: number }, _: unknown, interim?: Output | null) => {
        shares[index] = done;
        if (interim) desk.collect(this.name, index, interim);
        hasNews ||= Boolean(interim);
      };
      const output = await pools.analyses.run(text, job, { signal, onProgress });
      signal.throwIfAborted();
      desk.collect(this.name, index, output);
      shares[index] = 1;
      hasNews = true;
    };
    try {
      for (const round of plan.rounds) {
        this.done.value = 0;
        await Promise.all(round(desk).map(runOne));
      }
      this.refresh();
      this.state.value = "done";
    } catch (error) {
      if (signal.aborted) return;
      this.stop();
      this.state.value = "error";
      this.error.value = messageOf(error);
    } finally {
      clearInterval(timer);
    }
  }
}

/** The plan of an analysis that is one job: derived rules, an outlook or a yield. */
export function oneJob({ name }: Analysis, job: object): Plan {
  return { rounds: [(desk) => [desk.job(JSON.stringify(job))]], summarise: (desk) => desk.operating(name) };
}
