/** Runs an analysis over the pool of workers, and shows it as it fills in. */
import { batch, effect, signal } from "@preact/signals";
import { Dashboard } from "tailrace-analyses";
import type { Exhibit, Job, Output } from "tailrace-engine";
import { messageOf } from "../../shared/errors.ts";
import type { Pool } from "../../shared/pool.ts";
import { displayed, type RunState } from "./run.ts";
import { display } from "./view.ts";
import { loadAnalyses, pools } from "./workers.ts";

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
  rounds: ((dashboard: Dashboard) => Job[])[];
  summarise(dashboard: Dashboard): Exhibit;
}

export class Analysis {
  name: string;
  state = signal<RunState>("idle");
  /** From 0 to 1. */
  done = signal(0);
  exhibit = signal<Exhibit | null>(null);
  error = signal("");
  /** The dashboard that holds its findings. It is a new object whenever they change. */
  shown = signal<{ dashboard: Dashboard } | undefined>(undefined);
  #controller = new AbortController();
  #plan: Plan | undefined;

  constructor(name: string) {
    this.name = name;
    // Results belong to the scenario they were found for.
    effect(() => {
      void displayed.value;
      this.stop();
      this.#forget();
      this.error.value = "";
    });
    display.subscribe(() => this.refresh());
  }

  stop(): void {
    this.#controller.abort();
    if (this.state.peek() === "running") setAnalysesPaused(false);
    this.state.value = "idle";
  }

  #forget(): void {
    const old = this.shown.peek()?.dashboard;
    [this.#plan, this.exhibit.value, this.shown.value] = [undefined, null, undefined];
    // Whatever is being drawn from it has finished by then.
    if (old) setTimeout(() => old.free(), 1_000);
  }

  /** Sums up what has come in. */
  refresh(): void {
    const [plan, dashboard] = [this.#plan, this.shown.peek()?.dashboard];
    if (!plan || !dashboard) return;
    dashboard.arrange({ system: display.peek() });
    batch(() => {
      this.exhibit.value = plan.summarise(dashboard);
      this.shown.value = { dashboard };
    });
  }

  async start(plan: Plan): Promise<void> {
    this.stop();
    if (!displayed.value) return;
    setAnalysesPaused(false);
    this.#controller = new AbortController();
    const [{ signal }, { text }] = [this.#controller, displayed.value];
    batch(() => {
      this.#forget();
      this.state.value = "running";
      this.done.value = 0;
      this.error.value = "";
    });
    const shares: number[] = [];
    let hasNews = false;
    const timer = setInterval(() => {
      if (signal.aborted) return;
      this.done.value = Math.max(this.done.value, shares.reduce((sum, share) => sum + share, 0) / (shares.length || 1));
      if (hasNews) this.refresh();
      hasNews = false;
    }, REDRAW_EVERY);
    const runOne = async (pool: Pool, dashboard: Dashboard, job: Job) => {
      const index = shares.push(0) - 1;
      const onProgress = ({ done }: { done: number }, _: unknown, interim?: Output | null) => {
        shares[index] = done;
        if (interim) dashboard.collect(this.name, index, interim);
        hasNews ||= Boolean(interim);
      };
      const output = await pool.run(text, job, { signal, onProgress });
      signal.throwIfAborted();
      dashboard.collect(this.name, index, output);
      shares[index] = 1;
      hasNews = true;
    };
    try {
      const pool = await loadAnalyses();
      signal.throwIfAborted();
      pool.setPaused(arePaused.value);
      const dashboard = new Dashboard(text);
      [this.#plan, this.shown.value] = [plan, { dashboard }];
      for (const round of plan.rounds) {
        this.done.value = 0;
        await Promise.all(round(dashboard).map((job) => runOne(pool, dashboard, job)));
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
  return {
    rounds: [(dashboard) => [dashboard.job(JSON.stringify(job))]],
    summarise: (dashboard) => dashboard.operating(name),
  };
}
