/**
 * The package, for development servers. They move a dependency's script away from its other files, so this one holds them.
 */
import { webWorkers } from "../shared/web-workers.ts";
import { createApi } from "./api.ts";

/** Set by scripts/package.js: the engine in base64, and the worker's source. */
declare const HELD: { engine: string; worker: string };

const compile = () => WebAssembly.compile(Uint8Array.from(atob(HELD.engine), (byte) => byte.charCodeAt(0)));

let workerAddress: string | undefined;

function startWorker(): Worker {
  workerAddress ??= URL.createObjectURL(new Blob([HELD.worker], { type: "text/javascript" }));
  return new Worker(workerAddress, { type: "module" });
}

export { InputError } from "../shared/errors.ts";
export const { solve, simulate, hindcast, rules, outlook, firmYield, check, warnings } = createApi(compile, (module) =>
  webWorkers(module, startWorker),
);
