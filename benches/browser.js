// The page: its download, its first schedule, its study, its main thread and its memory.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { button, field, native, nativeJson, reaches, scratch } from "../tests/web/support.js";
import { report, rounds, scenario, short } from "./measure.js";

const folder = () => `app/${readdirSync("dist/app")[0]}`;

/** Solves on one of the site's own workers, kept from call to call unless `isCold`. */
export function inWorker(page, input, settings, isCold = false) {
  const solve = async ({ app, text, job, fresh }) => {
    window.engine ??= await WebAssembly.compileStreaming(fetch(`${app}/engine_bg.wasm`));
    const start = performance.now();
    if (fresh || !window.solver) {
      window.solver?.terminate();
      window.solver = new Worker(`${app}/worker.js`, { type: "module", name: `bench ${start}` });
      window.solver.postMessage({ type: "load", module: window.engine });
    }
    window.solver.postMessage({ type: "start", id: 1, scenario: text, job, snapshots: fresh });
    return new Promise((resolve) => {
      window.solver.onmessage = ({ data }) =>
        (data.type === "done" || data.answer) && resolve({ seconds: (performance.now() - start) / 1e3 });
    });
  };
  return page.evaluate(solve, { app: folder(), text: JSON.stringify(input), job: { solve: settings }, fresh: isCold });
}

/** Notes long tasks, and when the first figures show. */
function watch() {
  window.long = [0];
  new PerformanceObserver((list) => window.long.push(...list.getEntries().map(({ duration }) => duration))).observe({
    type: "longtask",
  });
  new MutationObserver(
    () => (window.shown ??= document.querySelector(".figures dt") ? performance.now() : undefined),
  ).observe(document, { childList: true, subtree: true });
}

async function visit({ visitor }, url, options) {
  const opened = await visitor(options);
  opened.context.setDefaultTimeout(900_000);
  await opened.context.addInitScript(watch);
  await opened.page.goto(url);
  return opened;
}

const longest = (page) => page.evaluate(() => Math.max(...window.long.splice(0, Number.POSITIVE_INFINITY, 0)));

export async function firstView(stage) {
  const all = await rounds(async () => {
    const { page, leave } = await visit(stage, stage.site.url, { reducedMotion: "no-preference" });
    await page.waitForFunction(() => window.shown);
    await page.waitForTimeout(100);
    const starting = await longest(page);
    await reaches(page);
    const seen = {
      starting,
      solving: await longest(page),
      shown: await page.evaluate(() => window.shown),
      ...(await inWorker(page, scenario("oroville-2015"), {}, true)),
    };
    return leave().then(() => seen);
  });
  const files = [
    ...new Set(stage.site.requests.map((path) => path.replace(new URL(stage.site.url).pathname, "") || "index.html")),
  ];
  const kilobytes = (names) =>
    names.reduce((sum, file) => sum + gzipSync(readFileSync(join("dist", file))).length, 0) / 1e3;
  report(
    "first view, kB gzipped",
    [kilobytes(files)],
    "<= 1000",
    `in Chinese ${kilobytes([...files, `${folder()}/zh-CN.json`]).toFixed(0)}`,
  );
  report(
    "from opening the page to a schedule, ms",
    all.map(({ shown }) => shown),
    "<= 1000",
  );
  report(
    "a new worker's first schedule for oroville-2015, ms",
    all.map(({ seconds }) => 1e3 * seconds),
    "<= 200",
  );
  report(
    "longest main-thread task while solving, ms",
    all.map(({ solving }) => solving),
    "<= 50",
    `0 is none over 50; at start-up ${Math.max(...all.map(({ starting }) => starting))}`,
  );
}

/** The longest task of the main thread, from a click on Run to the end, on each of the largest examples. */
export async function longTasks(stage) {
  for (const name of ["oroville-2001-2019", "colorado-2000-2018", "iguacu-day-ahead"]) {
    const address = native([
      "link",
      name,
      "--solver",
      "pso-csa",
      "--evaluations",
      "5000",
      "--set",
      "bound_effort=0.2",
      "--base",
      stage.site.url,
    ]);
    const { page, leave } = await visit(stage, address, { reducedMotion: "no-preference" });
    await reaches(page);
    const all = await rounds(async () => {
      // Finding a button by its role is itself a long task.
      const start = await button(page, "Run").elementHandle();
      await page.waitForTimeout(500);
      await longest(page);
      await stage.browser.startTracing(page, { categories: ["toplevel", "blink.user_timing"] });
      await start.evaluate((own) => performance.mark("timed") && own.click());
      await page.waitForFunction(() => document.documentElement.dataset.runState === "done", null, { polling: 500 });
      const clock = await longest(page);
      await page.evaluate(() => void performance.mark("timed"));
      const { traceEvents } = JSON.parse(await stage.browser.stopTracing());
      const [first, last] = traceEvents.filter(({ name }) => name === "timed");
      const isTimed = ({ pid, tid, ts, dur }) =>
        pid === first.pid && tid === first.tid && ts + dur > first.ts && ts < last.ts;
      const tasks = traceEvents.filter(isTimed);
      return { clock, processor: tasks.reduce((most, { tdur = 0 }) => Math.max(most, tdur / 1e3), 0) };
    }, 3);
    for (const kind of ["clock", "processor"])
      report(
        `${name}: longest main-thread task, ${kind} ms`,
        all.map((round) => round[kind]),
        "<= 50",
      );
    await leave();
  }
}

export async function study(stage) {
  const time = async (workers) => {
    const { page, leave } = await visit(
      stage,
      native(["link", "paper-2023", "--seed", "1", "--base", `${stage.site.url}?workers=${workers}`]),
    );
    await reaches(page);
    await page.getByRole("tab", { name: "Solvers" }).click();
    await longest(page);
    const seconds = await button(page, "Run the study").evaluate((start) => {
      const [view, began] = [start.closest("[data-analysis]"), performance.now()];
      start.click();
      return new Promise((resolve) =>
        new MutationObserver(() => view.dataset.state === "done" && resolve((performance.now() - began) / 1e3)).observe(
          view,
          { attributes: true },
        ),
      );
    });
    const task = await longest(page);
    return leave().then(() => ({ seconds, task }));
  };
  const all = await rounds(async () => [await time(1), await time(2)], 3);
  report(
    "the 4 x 30 study on two workers, s",
    all.map(([, two]) => two.seconds),
    "<= 10",
    `longest task ${Math.max(...all.map(([, two]) => two.task))} ms`,
  );
  report(
    "the same: one worker's time / two workers'",
    all.map(([one, two]) => one.seconds / two.seconds),
    ">= 1.7",
  );
}

/** The resident memory of the page's process, workers included, over 100 edits that are each solved. */
export async function memory(stage) {
  const { page, leave } = await visit(
    stage,
    native([
      "link",
      "oroville-2015",
      "--solver",
      "ga",
      "--evaluations",
      "2000",
      "--set",
      "bound_effort=0.05",
      "--base",
      stage.site.url,
    ]),
  );
  const [browser, tab] = [await stage.browser.newBrowserCDPSession(), await page.context().newCDPSession(page)];
  const megabytes = async () => {
    await page.waitForTimeout(1_500);
    await tab.send("HeapProfiler.collectGarbage");
    const renderers = (await browser.send("SystemInfo.getProcessInfo")).processInfo.filter(
      ({ type }) => type === "renderer",
    );
    return Math.max(
      ...renderers.map(
        ({ id }) => Number(/RssAnon:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, "utf8"))[1]) / 1e3,
      ),
    );
  };
  await button(page, "Edit").click();
  await button(page, "General").click();
  const seen = [];
  for (let run = 1; run <= 120; run++) {
    await field(page, "Weight of energy").fill(String(1 + run / 100));
    await reaches(page);
    if (run === 20 || run === 120) seen.push(await megabytes());
  }
  report(
    "memory after 120 runs / after 20",
    [seen[1] / seen[0]],
    "<= 1.1",
    `${short(seen[0])} MB, then ${short(seen[1])} MB`,
  );
  await leave();
}

export async function daily(stage) {
  const record = "../shared/records/oroville-daily.csv";
  if (!existsSync(record)) return console.log(`*** NOT MEASURED: ${record} is absent ***`);
  const [input, file] = [scenario("oroville-2001-2019"), join(scratch(), "daily.json")];
  const { dates, values, unit } = nativeJson(["import", record, "--column", "inflow", "--fill", "linear"]);
  input.time = { start: dates[0], step: "day", periods: values.length };
  input.nodes[0].inflow = { values, unit };
  writeFileSync(file, JSON.stringify(input));
  const { page, leave } = await visit(stage, native(["link", "paper-2023", "--base", stage.site.url]));
  await button(page, "Scenarios").click();
  await page.getByLabel("Open a file of").setInputFiles(file);
  await button(page, "Run it").click();
  const [start, shares] = [Date.now(), new Set()];
  await longest(page);
  let first;
  while ((await page.locator("html").getAttribute("data-run-state")) === "running") {
    const [share, figures] = await page.evaluate(() => [
      document.querySelector("progress")?.value,
      document.querySelector(".figures").textContent,
    ]);
    shares.add(share);
    first ??= figures ? Date.now() : undefined;
    await page.waitForTimeout(500);
  }
  const note = `first schedule after ${short((first - start) / 1e3)} s; ${shares.size} steps of progress; longest task ${await longest(page)} ms; ${await page.locator(".figures dt").last().textContent()}`;
  report(`the daily record (${values.length} periods) in the browser, s`, [(Date.now() - start) / 1e3], "", note);
  await leave();
}
