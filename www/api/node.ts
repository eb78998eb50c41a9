/** The package, for Node. This file is also its own worker. */
import { readFile } from "node:fs/promises";
import { setImmediate } from "node:timers/promises";
import { parentPort, Worker, workerData } from "node:worker_threads";
import init, { Run } from "tailrace-engine";
import { messageOf } from "../shared/errors.ts";
import type { Spawn } from "../shared/pool.ts";
import { serve } from "../shared/serve.ts";
import { createApi } from "./api.ts";

const MARK = "tailrace-worker";

function threads(module: WebAssembly.Module): Spawn {
  return (receive, died) => {
    // Flags such as --input-type, which the parent may have, would stop the worker from starting.
    const worker = new Worker(new URL(import.meta.url), { workerData: MARK, execArgv: [] });
    worker.on("message", receive);
    worker.on("error", (error) => died(messageOf(error)));
    worker.on("exit", () => died("it was ended"));
    worker.postMessage({ type: "load", module });
    return { post: (request) => worker.postMessage(request), end: () => void worker.terminate() };
  };
}

if (workerData === MARK) {
  const load = (module: WebAssembly.Module) => init({ module_or_path: module }).then(() => Run);
  parentPort?.on(
    "message",
    serve({ load, post: (reply) => parentPort?.postMessage(reply), breathe: () => setImmediate() }),
  );
}

const compile = async () =>
  WebAssembly.compile(new Uint8Array(await readFile(new URL("./engine_bg.wasm", import.meta.url))));

export { InputError } from "../shared/errors.ts";
export const { solve, simulate, hindcast, rules, outlook, firmYield, check, warnings } = createApi(compile, threads);
