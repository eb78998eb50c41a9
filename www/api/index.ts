/** The package, for browsers. */
import { compileEngine, engineWorker, webWorkers } from "../shared/web-workers.ts";
import { type Api, createApi } from "./api.ts";

export { InputError } from "../shared/errors.ts";
export type * from "../shared/format.ts";
export type * from "../shared/operating.ts";
export type { Source } from "../shared/sources.ts";
export type { RulesOptions, SimulateOptions, SolveOptions } from "./api.ts";

export const { solve, simulate, hindcast, rules, outlook, firmYield, check, warnings }: Api = createApi(
  compileEngine,
  (module) => webWorkers(module, engineWorker),
);
