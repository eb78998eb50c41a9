// The opening page, links, and the same bits everywhere.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { deflateSync } from "node:zlib";
import puppeteer from "puppeteer-core";
import {
  button,
  eventually,
  exportedJson,
  field,
  native,
  nativeJson,
  onPath,
  reaches,
  sharedLink,
  stage,
} from "./support.js";

const { site, visitor, close } = await stage();
after(close);

const picture = (page, id) => page.locator(`[data-picture="${id}"] canvas`).evaluate((canvas) => canvas.toDataURL());
const linkTo = (scenario, ...flags) => native(["link", scenario, "--base", site.url, ...flags]);
const title = (page) => page.locator("h1").textContent();

async function swarmsResult(page) {
  await page.getByRole("button", { name: /^Show .*'s schedule$/ }).click();
  return exportedJson(page);
}

test("it solves with no click, moves, holds when paused, and its link gives the same run elsewhere", async () => {
  const { page, leave } = await visitor({ reducedMotion: "no-preference" });
  // Many seeds find nothing better after their first moments, and so move nothing. The page draws 19, which does.
  await page.addInitScript(() => {
    crypto.getRandomValues = (bytes) => bytes.fill(0).fill(19, 0, 1);
  });
  // The search is over in five seconds, so the page itself presses Pause, and watches what Resume moves.
  await page.addInitScript(() => {
    window.press = (name) => [...document.querySelectorAll("button")].find((each) => each.textContent === name).click();
    const watcher = new MutationObserver(() => {
      if (!/Searching/.test(document.querySelector(".busy")?.textContent)) return;
      if (!/Schedule: PSO-CSA, seed 19/.test(document.body.textContent)) return;
      if (!document.querySelector('[data-picture="convergence"] canvas')) return;
      watcher.disconnect();
      window.press("Pause");
    });
    watcher.observe(document, { childList: true, characterData: true, subtree: true });
  });
  await page.goto(site.url);
  await reaches(page, "paused");
  assert.ok(!site.requests.some((path) => /files|analyses|zh-CN/.test(path)), "only the first view was fetched");
  await page.waitForTimeout(500);
  const ids = ["convergence", "levels", "schematic"];
  const held = await Promise.all(ids.map((id) => picture(page, id)));
  await page.waitForTimeout(700);
  assert.equal(await picture(page, "convergence"), held[0]);
  const moved = await page.evaluate(
    async ([ids, held]) => {
      const moved = new Set();
      window.press("Resume");
      while (moved.size < ids.length && document.documentElement.dataset.runState !== "done") {
        await new Promise(requestAnimationFrame);
        for (const [index, id] of ids.entries()) {
          const canvas = document.querySelector(`[data-picture="${id}"] canvas`);
          if (canvas && !moved.has(id) && canvas.toDataURL() !== held[index]) moved.add(id);
        }
      }
      return [...moved].sort();
    },
    [ids, held],
  );
  assert.deepEqual(moved, ids);
  await reaches(page);
  assert.match(
    await page.locator("main").textContent(),
    /480 GWh.*Within 0\.\d+%.*Farms in Area I get 36%.*Schedule: Convex solver/,
  );

  assert.equal(await page.locator('[data-picture="convergence"]').count(), 0);
  const [link, paused] = [await sharedLink(page), await swarmsResult(page)];
  const other = await visitor();
  await other.page.goto(link);
  await reaches(other.page);
  assert.deepEqual(await swarmsResult(other.page), paused);
  assert.deepEqual(nativeJson(["solve", link, "--set", "genes=storage"]), paused);
  await Promise.all([leave(), other.leave()]);
});

test("every solver gives the native program's bits", async () => {
  const { page, leave } = await visitor();
  for (const [name, solver, genes = "releases"] of [
    ["oroville-2015-priorities", "pso-csa", "storage"],
    ["oroville-2015", "csa"],
    ["oroville-2017-storm", "pso"],
    ["iguacu-2011-2015", "ga"],
    ["iguacu-2011-2015", "convex"],
    ["paper-2023", "convex"],
  ]) {
    const link = linkTo(
      name,
      "--solver",
      solver,
      "--seed",
      "11",
      "--evaluations",
      "3000",
      "--set",
      "bound_effort=0.1",
      "--set",
      `genes=${genes}`,
    );
    await page.goto("about:blank");
    await page.goto(link);
    await reaches(page);
    assert.deepEqual(
      await (solver === "convex" ? exportedJson(page) : swarmsResult(page)),
      nativeJson(["solve", link]),
      `${solver} on ${name}`,
    );
  }
  await leave();
});

test("Firefox gives the same bits", async () => {
  const extraPrefsFirefox = { "ui.prefersReducedMotion": 1, "network.proxy.type": 0 };
  const firefox = await puppeteer.launch({
    browser: "firefox",
    executablePath: onPath("firefox-esr", "firefox"),
    extraPrefsFirefox,
  });
  try {
    const page = await firefox.newPage();
    const link = linkTo("oroville-2015", "--solver", "pso-csa", "--seed", "5");
    await page.goto(link);
    await page.waitForSelector('html[data-run-state="done"]', { timeout: 120_000 });
    const press = (words) =>
      page.evaluate(
        (text) => [...document.querySelectorAll("button")].find((each) => each.textContent.startsWith(text)).click(),
        words,
      );
    const result = async () => {
      await page.evaluate(() => {
        window.saved = new Promise((resolve) => (URL.createObjectURL = (blob) => resolve(blob.text()) ?? "#"));
        HTMLAnchorElement.prototype.click = () => {};
      });
      await press("Result as JSON");
      return JSON.parse(await page.evaluate(() => window.saved));
    };
    await press("Export");
    assert.deepEqual(await result(), nativeJson(["solve", link, "--solver", "convex"]));
    await press("Show PSO-CSA");
    assert.deepEqual(await result(), nativeJson(["solve", link]));
  } finally {
    await firefox.close();
  }
});

test("a link carries the view and the month; back, forward and pasting work", async () => {
  const { page, leave } = await visitor();
  await page.goto(site.url);
  await reaches(page);
  await field(page, "Period").fill("6");
  await page.getByRole("tab", { name: "Energy" }).click();
  const link = await sharedLink(page);
  assert.ok(link.length < 200, link);
  await button(page, "Scenarios").click();
  await page.getByRole("button", { name: /^Liu et al/ }).click();
  await eventually(async () => (await title(page)).startsWith("Liu"));
  await page.goBack();
  await eventually(async () => (await title(page)).startsWith("Oroville"));
  await page.goForward();
  await eventually(async () => (await title(page)).startsWith("Liu"));
  await page.getByRole("tab", { name: "Supply" }).click();
  await page.evaluate((address) => location.assign(`${address}.`), link);
  await eventually(async () => (await title(page)).startsWith("Oroville"));
  await page.getByRole("tab", { name: "Energy", selected: true }).waitFor();
  await page.locator('[data-table="energy"] .marked', { hasText: "2015-07" }).waitFor();
  await page.evaluate((address) => location.assign(address.slice(0, -20)), link);
  await page.getByText("cut off before its end").waitFor();
  await leave();
});

test("a link to a large run waits for a click, and the run can be stopped", async () => {
  const { page, leave } = await visitor();
  await page.goto(linkTo("oroville-2015", "--solver", "ga", "--evaluations", "9000000000"));
  await button(page, "Run it").waitFor();
  assert.equal(page.workers().length, 0);
  await button(page, "Run it").click();
  await page.locator(".busy", { hasText: "Searching" }).waitFor();
  await button(page, "Stop").click();
  await reaches(page, "idle");
  await page.getByText("net energy").waitFor();
  await leave();
});

test("a worker that dies is reported and replaced, and the scenario stays", async () => {
  const { page, leave } = await visitor({ reducedMotion: "no-preference" });
  await page.goto(linkTo("paper-2023", "--solver", "ga"));
  await page.locator(".busy", { hasText: "Searching" }).waitFor();
  await Promise.all(page.workers().map((worker) => worker.evaluate(() => void setTimeout(() => self.close()))));
  await reaches(page, "error");
  await button(page, "Run again").click();
  await reaches(page);
  assert.match(await title(page), /^Liu/);
  await leave();
});

test("a study has the command line's numbers on any number of workers", async () => {
  const expected = nativeJson(["study", "paper-2023", "--runs", "3", "--seed", "4", "--evaluations", "800"]);
  for (const workers of [1, 3]) {
    const { page, leave } = await visitor();
    await page.goto(linkTo("paper-2023", "--seed", "4", "--evaluations", "800").replace("#", `?workers=${workers}#`));
    await page.getByRole("tab", { name: "Solvers" }).click();
    await field(page, "Runs of each").fill("3");
    await button(page, "Run the study").click();
    const [download] = await Promise.all([page.waitForEvent("download"), button(page, "Save as JSON").click()]);
    assert.deepEqual(
      JSON.parse(readFileSync(await download.path()), (key, value) => (key === "seconds" ? undefined : value)),
      expected,
    );
    await page.getByText("not comparable").waitFor();
    await leave();
  }
});

test("a point of the frontier shows its schedule and its price", async () => {
  const { page, leave } = await visitor();
  await page.goto(linkTo("oroville-2015"));
  await page.getByRole("tab", { name: "Trade-offs" }).click();
  await field(page, "Points").fill("6");
  await button(page, "Trace the frontier").click();
  await page.locator('[data-analysis][data-state="done"]').waitFor();
  await page.getByRole("button", { name: /^Point 2/ }).click();
  const { price, result } = nativeJson(["tradeoff", "oroville-2015", "--points", "6"]).points[1];
  await page.getByText(price).waitFor();
  assert.deepEqual((await exportedJson(page)).flow, result.flow);
  const shares = await page.locator('[data-table="frontier"] thead th').allTextContents();
  assert.deepEqual(shares.slice(2, 4), ["Supply met %", "Industry met %"]);
  await leave();
});

test("a link opens each view that it could ever name, in the first screen", async () => {
  const { page, leave } = await visitor();
  const views = {
    schedule: "The cascade",
    supply: "Supply by sector",
    energy: "Plants and pumps",
    reasons: "Limits that hold the plan back",
    sources: "Sources and assumptions",
    outlook: "Make the outlook",
    rules: "Derive rules",
    yield: "Find the yield",
    hindcast: "Run the years",
    tradeoff: "Trace the frontier",
    study: "Run the study",
  };
  for (const [view, words] of Object.entries(views)) {
    const fragment = deflateSync(JSON.stringify({ e: ["oroville-2015", 1], o: { bound_effort: 0 }, v: view })).toString(
      "base64url",
    );
    await page.goto(`${site.url}?${view}#v1.${fragment}`);
    await reaches(page);
    assert.ok((await page.getByText(words, { exact: true }).first().boundingBox()).y < 860, view);
  }
  await leave();
});

test("a click says why, a drag zooms every chart, and observed levels lie over the plan", async () => {
  const { page, leave } = await visitor();
  await page.goto(linkTo("colorado-2000-2018", "--set", "bound_effort=0"));
  await reaches(page);
  const [why, levels] = [field(page, "Why"), page.locator('[data-picture="levels"] canvas')];
  const { width, height } = await levels.boundingBox();
  await levels.click({ position: { x: 0.6 * width, y: 0.75 * height } });
  await why.getByText(/^Lake Mead .* must stay above 1,025 ft/).waitFor();
  await field(page, "Period").fill("170");
  const row = page.locator('[data-table="operation"] tr', { hasText: "2014-03" });
  await row.locator(".loss").last().getByRole("button").press("Enter");
  await why
    .getByText(/^Arizona gets \d+% .* in March 2014 because Lake Mead must stay above 1,025 ft .*ranks higher/)
    .waitFor();
  await button(why, "Dismiss").click();

  const supply = await picture(page, "supply");
  await levels.dragTo(levels, { sourcePosition: { x: 0.5 * width, y: 90 }, targetPosition: { x: 0.7 * width, y: 90 } });
  await eventually(async () => (await picture(page, "supply")) !== supply, "the other charts zoom too");
  const [first, last] = await Promise.all(["min", "max"].map((end) => field(page, "Period").getAttribute(end)));
  assert.ok(first > 90 && last - first < 60, `${first} to ${last}`);
  await button(page, "All periods").first().click();

  await field(page, "Show").selectOption({ label: "Lake Mead" });
  await button(page, "Add observed levels").click();
  await field(page, "Paste from a spreadsheet").fill("Month\tLevel (ft)\n2014-02\t1107.9\n2014-03\t1101.7");
  await button(page, "Use this record").click();
  await page.reload();
  await button(page, "Table of Water levels").click();
  await field(page, "Period").fill("170");
  await page.locator('[data-table="chart:levels"] .marked', { hasText: /Mar 2014.*1,101\.70/ }).waitFor();
  await leave();
});
