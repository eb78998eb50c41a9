/** The engine and its workers in a browser. */
import type { Spawn } from "./pool.ts";

/** Compiles the engine. Some static hosts give wasm the wrong type, which streaming would refuse. */
export async function compileEngine(): Promise<WebAssembly.Module> {
  const response = await fetch(new URL("./engine_bg.wasm", import.meta.url));
  if (!response.ok) throw new Error(`the engine could not be fetched (status ${response.status})`);
  const canStream = response.headers.get("content-type") === "application/wasm";
  return canStream ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
}

export function webWorkers(module: WebAssembly.Module): Spawn {
  return (receive, died) => {
    const name = `tailrace-${Math.random().toString(36).slice(2)}`;
    const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module", name });
    worker.onerror = (event) => {
      event.preventDefault();
      died(event.message || "it could not be loaded");
    };
    worker.onmessage = ({ data }) => {
      if (data === "locked") navigator.locks.request(name, () => died("it was ended")).catch(() => {});
      else receive(data);
    };
    worker.postMessage({ type: "load", module });
    return { post: (request) => worker.postMessage(request), end: () => worker.terminate() };
  };
}
