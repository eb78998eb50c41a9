/** The engine and its workers in a browser. */

import type { Spawn } from "./pool.ts";
import { catalogueJson, t } from "./words.ts";

/** Compiles the engine. Some static hosts give wasm the wrong type, which streaming would refuse. */
export async function compileEngine(url = new URL("./engine_bg.wasm", import.meta.url)): Promise<WebAssembly.Module> {
  const response = await fetch(url);
  if (!response.ok)
    throw new Error(t("the engine could not be fetched (status {status})", { status: response.status }));
  const canStream = response.headers.get("content-type") === "application/wasm";
  return canStream ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
}

/** Bundlers find the worker by this very expression, and some need its options to be a plain literal. */
export function engineWorker(): Worker {
  return new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
}

export function webWorkers(module: WebAssembly.Module, start: () => Worker): Spawn {
  return (receive, died) => {
    const lock = `tailrace-${Math.random().toString(36).slice(2)}`;
    const worker = start();
    worker.onerror = (event) => {
      event.preventDefault();
      died(event.message || t("it could not be loaded"));
    };
    worker.onmessage = ({ data }) => {
      if (data === "locked") navigator.locks.request(lock, () => died(t("it was ended"))).catch(() => {});
      else receive(data);
    };
    worker.postMessage({ type: "load", module, catalogue: catalogueJson(), lock });
    return { post: (request) => worker.postMessage(request), end: () => worker.terminate() };
  };
}
