/** The package's functions, on whichever workers the platform has. */
import init, {
  check as checkText,
  completeSettings,
  Desk,
  type Job,
  type Role,
  warnings as warningsIn,
} from "tailrace-engine";
import { InputError, messageOf, problemsOf } from "../shared/errors.ts";
import type { Problem, Progress, Result, Settings } from "../shared/format.ts";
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

export type SimulateOptions = Watching & ({ policy: "standard" } | { schedule: Pick<Result, "flow" | "delivered"> });

export interface Api {
  /** Finds a schedule. One that misses a limit is a result with the status `infeasible`, not an error. */
  solve(source: Source, options?: SolveOptions): Promise<Result>;
  /** Runs a given schedule, or the standard policy, through the model. */
  simulate(source: Source, options: SimulateOptions): Promise<Result>;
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

  /** Runs the jobs that `plan` asks for, on workers that end with the call. The first job's schedule is the result. */
  async function run(
    source: Source,
    watching: Watching,
    plan: (desk: Desk, settings: Partial<Settings>) => [Role, Job | null][],
  ): Promise<Result> {
    const pool = new Pool(await load(), 2);
    let desk: Desk | undefined;
    try {
      watching.signal?.throwIfAborted();
      const { text, settings } = openSource(source);
      desk = new Desk(text);
      const jobs = plan(desk, settings);
      const start = ([, job]: [Role, Job | null], index: number) => {
        const onProgress = (progress: Progress) => (index === 0 ? watching.onProgress?.(progress) : undefined);
        return job && pool.run(text, job, { signal: watching.signal, onProgress });
      };
      const outputs = await Promise.all(jobs.map(start));
      for (const [index, [role, job]] of jobs.entries()) if (job) desk.put(role, outputs[index]?.answer ?? null);
      return JSON.parse(desk.solution(jobs[0]?.[0] ?? null) ?? "null");
    } catch (error) {
      throw asInputError(error);
    } finally {
      desk?.free();
      pool.close();
    }
  }

  return {
    solve: (source, { signal, onProgress, bound = true, ...chosen } = {}) =>
      run(source, { signal, onProgress }, (_, linked) => {
        const settings = completeSettings(JSON.stringify({ ...linked, ...JSON.parse(JSON.stringify(chosen)) }));
        const proof: [Role, Job] = ["proof", { solve: { ...settings, solver: "convex" } }];
        return settings.solver === "convex" ? [proof] : [["search", { solve: settings }], ...(bound ? [proof] : [])];
      }),
    simulate: (source, options) =>
      run(source, options ?? {}, (desk) => {
        const { schedule, policy } = (options ?? {}) as { schedule?: unknown; policy?: string };
        if (!schedule && policy !== "standard")
          throw new TypeError('simulate needs { schedule } or { policy: "standard" }.');
        if (schedule) desk.putResult(JSON.stringify(schedule));
        return [["chosen", schedule ? null : "standard"]];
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
