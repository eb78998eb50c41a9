// The worker protocol, with no worker: a pool talks to `serve` directly, over an engine that only counts.
import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate, setTimeout } from "node:timers/promises";
import { build } from "esbuild";

const contents = 'export * from "./pool.ts"; export * from "./serve.ts";';
const { outputFiles } = await build({
  stdin: { contents, resolveDir: "www/shared" },
  bundle: true,
  format: "esm",
  write: false,
});
const { Pool, serve } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);

function setUp(size) {
  const log = { started: 0, ended: 0, slices: 0 };
  class Run {
    constructor(scenario, job) {
      if (scenario === "bad") throw Object.assign(new Error("no nodes"), { problems: [{ path: "nodes" }] });
      this.left = job;
    }
    advance() {
      if (this.left === "trap") throw new WebAssembly.RuntimeError("unreachable");
      log.slices++;
      return --this.left === 0 ? { answer: "found" } : null;
    }
    progress = () => ({ done: 0 });
    interim = () => null;
    offer = () => null;
    free() {}
  }
  const spawn = (receive) => {
    log.started++;
    const take = serve({
      load: async () => Run,
      post: (reply) => queueMicrotask(() => receive(reply)),
      breathe: setImmediate,
    });
    take({ type: "load" });
    return { post: take, end: () => log.ended++ };
  };
  return { pool: new Pool(spawn, size), log };
}

test("jobs queue for a few workers, and a refusal costs no worker", async () => {
  const { pool, log } = setUp(2);
  await assert.rejects(pool.run("bad", 1), { name: "InputError", problems: [{ path: "nodes" }] });
  assert.equal((await Promise.all([3, 1, 2, 4].map((slices) => pool.run("", slices)))).length, 4);
  assert.deepEqual(log, { started: 2, ended: 0, slices: 10 });
});

test("a worker that runs out of memory fails its job alone, and is replaced", async () => {
  const { pool, log } = setUp(1);
  const [dead, next] = [pool.run("", "trap"), pool.run("", 2)];
  await assert.rejects(dead, /stopped unexpectedly/);
  assert.deepEqual([await next, log.started, log.ended], [{ answer: "found" }, 2, 1]);
});

test("pause holds the work, and a cancelled job frees its worker", async () => {
  const [{ pool, log }, stop] = [setUp(1), new AbortController()];
  const endless = pool.run("", Number.POSITIVE_INFINITY, { signal: stop.signal });
  await setTimeout(5);
  pool.setPaused(true);
  const held = log.slices;
  await setTimeout(20);
  assert.equal(log.slices, held);
  pool.setPaused(false);
  await setTimeout(5);
  assert.ok(log.slices > held);
  stop.abort();
  await assert.rejects(endless, { name: "AbortError" });
  assert.deepEqual([await pool.run("", 1), log.started], [{ answer: "found" }, 1]);
});

test("reports that are always slow are made seldom, and one that waited for a core silences no others", async (t) => {
  let clock = 0;
  t.mock.method(performance, "now", () => clock);
  /** The reports from 20 slices of 60 ms. */
  const reports = (timeOf) =>
    new Promise((resolve) => {
      let [slices, made] = [0, 0];
      class Run {
        advance() {
          clock += 60;
          return ++slices > 20 ? {} : null;
        }
        snapshot() {
          clock += timeOf(made++);
          return {};
        }
        progress = () => ({ done: 0 });
        interim = () => null;
        offer = () => null;
        free() {}
      }
      const post = ({ type }) => type !== "progress" && resolve(made);
      const take = serve({ load: async () => Run, post, breathe: setImmediate });
      take({ type: "load" });
      take({ type: "start", id: 1, snapshots: true });
    });
  assert.equal(await reports((index) => (index % 7 === 0 ? 80 : 0.1)), 20);
  assert.equal(await reports(() => 80), 3);
});
