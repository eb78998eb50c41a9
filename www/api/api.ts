/** The package's functions, on whichever workers the platform has. */
import init, { Dashboard } from "tailrace-analyses";
import {
  check as checkText,
  completeSettings,
  type Job,
  type Output,
  type Role,
  warnings as warningsIn,
} from "tailrace-engine";
import { InputError, messageOf, problemsOf } from "../shared/errors.ts";
import type { Problem, Progress, Result, Scenario, Settings } from "../shared/format.ts";
import type { Hindcast, HindcastRequest, Outlook, OutlookRequest, Years, Yield } from "../shared/operating.ts";
import { Pool, type Spawn } from "../shared/pool.ts";
import { openSource, type Source } from "../shared/sources.ts";

export interface Watching {
  /** Ends the work, and rejects with the signal's reason. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

export interface SolveOptions extends Partial<Settings>, Watching {
  /** Whether a swarm's result gets a bound, which takes a run of the convex solver. Default true. */
  bound?: boolean;
}

export type SimulateOptions = Watching &
  ({ policy: "standard" | "rules" } | { schedule: Pick<Result, "flow" | "delivered"> });

export interface RulesOptions extends Partial<Settings>, Watching {
  zones?: number;
  train?: Years;
}

export interface Api {
  /** Finds a schedule. One that misses a limit is a result with the status `infeasible`, not an error. */
  solve(source: Source, options?: SolveOptions): Promise<Result>;
  /** Runs a given schedule, the standard policy or the scenario's rules through the model. */
  simulate(source: Source, options: SimulateOptions): Promise<Result>;
  /** Compares policies over dry and wet years. */
  hindcast(source: Source, options?: HindcastRequest & Watching): Promise<Hindcast>;
  /** Derives rules from the inflow record. Resolves to the scenario with them filled in. */
  rules(source: Source, options?: RulesOptions): Promise<Scenario>;
  /** What to release now, and what may follow. */
  outlook(source: Source, options?: OutlookRequest & Watching): Promise<Outlook>;
  /** How much a demand can be given, and how surely. */
  firmYield(source: Source, options: { demand: string; reliability?: number } & Watching): Promise<Yield>;
  /** Every problem in a scenario; none if it is valid. */
  check(source: Source): Promise<Problem[]>;
  /** What a scenario allows, but probably does not mean. It rejects one that is not valid, as `solve` does. */
  warnings(source: Source): Promise<Problem[]>;
}

function asInputError(error: unknown): unknown {
  const problems = problemsOf(error);
  return problems ? new InputError(messageOf(error), problems) : error;
}

/** @internal */
export function createApi(
  compile: () => Promise<WebAssembly.Module>,
  workers: (module: WebAssembly.Module) => Spawn,
): Api {
  let loading: Promise<Spawn> | undefined;
  const load = () => {
    loading ??= compile().then(async (module) => init({ module_or_path: module }).then(() => workers(module)));
    return loading.catch((error) => {
      loading = undefined;
      throw error;
    });
  };

  /** Runs the jobs that `plan` asks for, on workers that end with the call, and gives `conclude` their outputs. */
  async function withJobs<T>(
    source: Source,
    { signal, onProgress }: Watching,
    plan: (dashboard: Dashboard, settings: Partial<Settings>) => Job[],
    conclude: (dashboard: Dashboard, outputs: Output[]) => string | undefined,
    isEachWatched = true,
  ): Promise<T> {
    const pool = new Pool(await load(), 2);
    let dashboard: Dashboard | undefined;
    try {
      signal?.throwIfAborted();
      const { text, settings } = openSource(source);
      dashboard = new Dashboard(text);
      const jobs = plan(dashboard, settings);
      const shares = jobs.slice(0, isEachWatched ? undefined : 1).map(() => 0);
      const start = async (job: Job, index: number) => {
        const watch = (progress: Progress) => {
          if (index >= shares.length) return;
          shares[index] = progress.done;
          onProgress?.({ ...progress, done: shares.reduce((sum, share) => sum + share) / shares.length });
        };
        const output = await pool.run(text, job, { signal, onProgress: watch });
        if (index < shares.length) shares[index] = 1;
        return output;
      };
      return JSON.parse(conclude(dashboard, await Promise.all(jobs.map(start))) ?? "null");
    } catch (error) {
      throw asInputError(error);
    } finally {
      dashboard?.free();
      pool.close();
    }
  }

  /** The first role's schedule is the result, and its job alone is watched. A role with no job has its schedule already. */
  function run(
    source: Source,
    watching: Watching,
    plan: (dashboard: Dashboard, settings: Partial<Settings>) => [Role, Job | null][],
  ): Promise<Result> {
    let roles: [Role, Job | null][] = [];
    const jobs = (dashboard: Dashboard, settings: Partial<Settings>) => {
      roles = plan(dashboard, settings);
      return roles.flatMap(([, job]) => job ?? []);
    };
    const conclude = (dashboard: Dashboard, outputs: Output[]) => {
      for (const [index, { answer }] of outputs.entries()) dashboard.put(roles[index]?.[0] ?? "chosen", answer ?? null);
      return dashboard.solution(roles[0]?.[0] ?? null);
    };
    return withJobs(source, watching, jobs, conclude, false);
  }

  /** One job of the operating kind, which is written as JSON. */
  function operate<T>(source: Source, watching: Watching, job: (settings: Partial<Settings>) => object): Promise<T> {
    const conclude = (dashboard: Dashboard, [output = {}]: Output[]) => {
      dashboard.collect("answer", 0, output);
      return dashboard.operating("answer").json;
    };
    return withJobs(
      source,
      watching,
      (dashboard, settings) => [dashboard.job(JSON.stringify(job(settings)))],
      conclude,
    );
  }

  return {
    hindcast: (source, { signal, onProgress, ...options } = {}) => {
      const request = JSON.stringify(options);
      const conclude = (dashboard: Dashboard, outputs: Output[]) => {
        for (const [index, output] of outputs.entries()) dashboard.collect("hindcast", index, output);
        return dashboard.hindcast(request).json;
      };
      return withJobs(source, { signal, onProgress }, (dashboard) => dashboard.hindcastJobs(request), conclude);
    },
    rules: (source, { signal, onProgress, zones, train, ...chosen } = {}) =>
      operate(source, { signal, onProgress }, (linked) => ({
        derive: { zones, train, settings: { ...linked, ...JSON.parse(JSON.stringify(chosen)) } },
      })),
    outlook: (source, { signal, onProgress, ...outlook } = {}) =>
      operate(source, { signal, onProgress }, () => ({ outlook })),
    firmYield: async (source, { signal, onProgress, ...request }) =>
      operate(source, { signal, onProgress }, () => ({ yield: request })),
    solve: (source, { signal, onProgress, bound = true, ...chosen } = {}) =>
      run(source, { signal, onProgress }, (_, linked) => {
        const settings = completeSettings(JSON.stringify({ ...linked, ...JSON.parse(JSON.stringify(chosen)) }));
        const proof: [Role, Job] = ["proof", { solve: { ...settings, solver: "convex" } }];
        return settings.solver === "convex" ? [proof] : [["search", { solve: settings }], ...(bound ? [proof] : [])];
      }),
    simulate: (source, options) =>
      run(source, options ?? {}, (dashboard) => {
        const { schedule, policy } = (options ?? {}) as { schedule?: unknown; policy?: string };
        if (!schedule && policy !== "standard" && policy !== "rules")
          throw new TypeError('simulate needs { schedule } or { policy: "standard" }, or "rules".');
        if (schedule) dashboard.putResult(JSON.stringify(schedule));
        return [["chosen", schedule ? null : (policy as Job)]];
      }),
    check: async (source) => {
      await load();
      try {
        return checkText(openSource(source).text);
      } catch (error) {
        return problemsOf(error) ?? Promise.reject(error);
      }
    },
    warnings: async (source) => {
      await load();
      try {
        return warningsIn(openSource(source).text);
      } catch (error) {
        throw asInputError(error);
      }
    },
  };
}
