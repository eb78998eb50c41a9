// Your own river: the editor, files in and out, and never losing work.
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import {
  button,
  downloaded,
  eventually,
  exported,
  exportedJson,
  field,
  importer,
  native,
  nativeJson,
  paste,
  reaches,
  scratch,
  stage,
} from "./support.js";

const { site, visitor, close } = await stage();
after(close);

const energy = (page) => page.locator(".figures dt").first().textContent();
const saved = (page) => exportedJson(page, "Scenario file");

const RESERVOIR = {
  format: 1,
  name: "My reservoir",
  time: { start: "2026-01-01", step: "month", periods: 12 },
  nodes: [
    {
      id: "upper",
      name: "Reservoir",
      inflow: { monthly: [28, 34, 40, 32, 20, 11, 6, 4, 5, 9, 16, 23], unit: "m3/s" },
      storage: { initial: 180, min: 40, max: 300, final_min: 180 },
      curve: [
        [300, 0, 1],
        [325, 100, 7],
        [345, 300, 13],
      ],
    },
  ],
  links: [
    {
      id: "plant",
      from: "upper",
      max: { values: 45, unit: "m3/s" },
      turbine: { coefficient: 8.5, capacity: 22, tailwater: 285 },
    },
    { id: "spillway", name: "Spillway", from: "upper" },
  ],
  demands: [{ id: "town", from: "upper", sector: "domestic", amount: { values: 2, unit: "m3/s" } }],
};

/** The editor, open on a scenario of the visitor's own, or on nothing. */
async function started(scenario) {
  const visit = await visitor();
  await visit.page.goto(site.url);
  await button(visit.page, "Scenarios").click();
  if (!scenario)
    return button(visit.page, "Start from nothing")
      .click()
      .then(() => visit);
  await openFile(visit.page, JSON.stringify(scenario));
  await visit.page.getByRole("heading", { name: scenario.name }).waitFor();
  await button(visit.page, "Edit").click();
  return visit;
}

function openFile(page, text) {
  return page
    .getByLabel("Open a file of")
    .setInputFiles({ name: "own.json", mimeType: "application/json", buffer: Buffer.from(text) });
}

async function ownScenarios(page) {
  if ((await page.getByRole("dialog").count()) === 0) await button(page, "Scenarios").click();
  await button(page, "Close").waitFor();
  const names = await page.getByLabel("Your scenarios").locator("li .link").allTextContents();
  await button(page, "Close").click();
  return names.sort();
}

async function rename(page, name) {
  await button(page, "General").click();
  await field(page, "Scenario name").fill(name);
}

/** The USGS file beside the checkout, or else a small one of its shape. */
function gaugeFile(folder) {
  const real = "../shared/records/usgs-09506000-daily.rdb.txt";
  if (existsSync(real)) return real;
  console.error(`*** NOT TESTED: ${real} is absent; a small file of its shape stands in ***`);
  const days = Array.from(
    { length: 800 },
    (_, day) =>
      `USGS\t0950\t${new Date(Date.UTC(2003, 0, day + 1)).toISOString().slice(0, 10)}\t${day === 99 ? "" : 200 + (day % 90)}\tA\n`,
  );
  writeFileSync(
    join(folder, "gauge.txt"),
    `# Discharge, cubic feet per second\nagency_cd\tsite_no\tdatetime\t1_60\t1_60_cd\n5s\t15s\t20d\t14n\t10s\n${days.join("")}`,
  );
  return join(folder, "gauge.txt");
}

test("a cascade built from nothing takes a gauge's file, survives a reload, and exports the command line's workbook", async () => {
  const [{ page, leave }, folder] = [await started(), scratch()];
  const add = async (kind, name) => {
    await button(page, "Parts").click();
    await button(page, `Add a ${kind}`).click();
    await field(page, "Name").click({ clickCount: 3 });
    await page.keyboard.type(name);
  };
  await add("reservoir", "Top");
  await field(page, "Most storage").fill("90");
  await add("reservoir", "Bottom");
  await add("plant", "Top plant");
  await field(page, "Capacity").fill("12,5");
  await add("spillway", "Top spillway");
  await add("plant", "Bottom plant");
  await field(page, "From").selectOption({ label: "Bottom" });
  await field(page, "To").selectOption({ label: "Out of the system" });
  await page.locator(".field", { hasText: "needs a tailwater level" }).getByLabel("Tailwater").fill("220");
  await add("spillway", "Bottom spillway");
  await field(page, "From").selectOption({ label: "Bottom" });
  await field(page, "To").selectOption({ label: "Out of the system" });
  await add("demand", "Orchards");

  await importer(page);
  await page.getByLabel("Choose or drop").setInputFiles(gaugeFile(folder));
  await page.getByText("a gap is never read as 0").waitFor();
  assert.equal(await field(page, "Unit").inputValue(), "cfs");
  assert.equal(await button(page, "Use these values").count(), 0);
  await field(page, "Gaps").selectOption("linear");
  await field(page, "Horizon").selectOption("all");
  await button(page, "Use these values").click();
  await reaches(page, "running");
  await reaches(page);

  const scenario = await saved(page);
  assert.deepEqual(
    [scenario.time.start, scenario.nodes[0].inflow.unit, scenario.links[0].turbine.capacity],
    ["2003-01-01", "cfs", 12.5],
  );
  assert.deepEqual(
    scenario.links.map(({ from, to }) => [from, to ?? "out"].join()),
    ["reservoir-1,reservoir-2", "reservoir-1,reservoir-2", "reservoir-2,out", "reservoir-2,out"],
  );
  await page.reload();
  await reaches(page);
  assert.deepEqual(await saved(page), scenario);
  native(["solve", "-", "--out", folder], JSON.stringify(scenario));
  writeFileSync(join(folder, "page.xlsx"), await exported(page, "Workbook"));
  for (const [sheet, column] of [
    ["schedule", "Top plant"],
    ["schedule", "Bottom storage"],
    ["deliveries", "Orchards"],
    ["energy", "Bottom plant"],
  ]) {
    const [ours, theirs] = ["page.xlsx", "schedule.xlsx"].map(
      (book) => nativeJson(["import", join(folder, book), "--sheet", sheet, "--column", column]).values,
    );
    assert.equal(ours.length, scenario.time.periods);
    assert.deepEqual(ours, theirs);
  }
  await leave();
});

test("pasted inflows give a schedule, against a pinned one, and undo takes them back", async () => {
  const { page, leave } = await visitor();
  await page.goto(site.url);
  await reaches(page);
  await button(page, "Pin to compare").click();
  await button(page, "Edit").click();
  await paste(page.locator("body"), Array.from({ length: 12 }, (_, month) => `${100 + (month % 2)},5`).join("\r\n"));
  await page.getByText("The file does not say").waitFor();
  await field(page, "Unit").selectOption("m3/s");
  await button(page, "Use these values").click();
  await page.getByText(/Against the pinned result: \d+ GWh more energy/).waitFor();
  await reaches(page);
  assert.equal((await exportedJson(page)).solver, "convex");
  assert.deepEqual((await saved(page)).nodes[0].inflow.values.slice(0, 2), [100.5, 101.5]);
  await page.keyboard.press("Control+z");
  await eventually(async () => (await energy(page)) === "480 GWh");
  await page.keyboard.press("Control+Shift+z");
  await eventually(async () => (await energy(page)) !== "480 GWh");
  await leave();
});

test("the grid takes a paste; levels, units and the horizon change without changing the river", async () => {
  const { page, leave } = await started(RESERVOIR);
  await page.getByRole("button", { name: /^Reservoir reservoir/ }).click();
  await paste(field(page, "Inflow, Nov"), "7.5\n8\n");
  await page.getByLabel("Show these as levels").check();
  await field(page, "Least storage").fill("312.5");
  await field(page, "Inflow: form").selectOption("periods");
  await button(page, "General").click();
  await field(page, "Periods").fill("3");
  await field(page, "Periods").fill("12");
  await reaches(page);
  const [before, result] = [await saved(page), await exportedJson(page)];
  assert.deepEqual([before.nodes[0].inflow.values.slice(9), before.nodes[0].storage.min], [[9, 7.5, 8], 50]);

  await field(page, "Volumes").selectOption("af");
  await field(page, "Levels").selectOption("ft");
  for (const [step, periods] of [
    ["day", 365],
    ["month", 12],
  ]) {
    await field(page, "Step").selectOption(step);
    await eventually(
      async () =>
        Number(await field(page, "Periods").inputValue()) >= periods &&
        (await field(page, "Step").inputValue()) === step,
    );
  }
  const again = nativeJson(["solve", "-"], JSON.stringify(await saved(page)));
  assert.ok(Math.abs(again.objective.value - result.objective.value) < 1e-7);

  await field(page, "Periods").fill("13");
  await page.getByText("Stale").waitFor();
  await page.getByRole("button", { name: "Reservoir, inflow" }).click();
  await page
    .locator("fieldset", { hasText: "do not cover the horizon" })
    .getByRole("button", { name: /monthly means/ })
    .click();
  await reaches(page);
  await leave();
});

test("a number that cannot be read is named, and none of it is stored", async () => {
  const { page, leave } = await started(RESERVOIR);
  await page.getByRole("button", { name: /^Reservoir reservoir/ }).click();
  const before = await saved(page);
  await field(page, "Inflow, Mar").click({ clickCount: 3 });
  await page.keyboard.type("1,250");
  await page.getByText("Mar: Write a number such as 1234.5").waitFor();
  await page.getByLabel("Show these as levels").check();
  await field(page, "At the start").fill("9000");
  await page.getByText("The curve runs from").waitFor();
  assert.deepEqual(await saved(page), before);
  await leave();
});

test("a release edited by hand shows what it breaks", async () => {
  const { page, leave } = await started(RESERVOIR);
  await reaches(page);
  await button(page, "Edit by hand").click();
  await page.getByLabel(/^Spillway, \d+-12$/).fill("25");
  await page.keyboard.press("Enter");
  await page.getByText(/Reservoir does not end December \d+ at 180 hm³: it is 25 hm³ short/).waitFor();
  await page.getByText(/Against the best schedule: .*25 hm³ less water left/).waitFor();
  await leave();
});

test("names stay text in the page and in what it exports", async () => {
  const { page, leave } = await visitor();
  const name = "<img src=x onerror=console.error(1)>";
  const scenario = JSON.parse(native(["examples", "paper-2023"]));
  Object.assign(scenario, { name, notes: name });
  [scenario.nodes[0].name, scenario.links[0].name] = [name, "=1+1"];
  await page.goto(native(["link", "-", "--base", site.url], JSON.stringify(scenario)));
  await reaches(page);
  await page.locator('[data-picture="levels"] canvas').hover();
  await button(page, "Edit").click();
  assert.equal(await page.locator("h1").textContent(), name);
  assert.match(String(await downloaded(page, button(page, "SVG of Water levels"))), /&lt;img src=x/);
  assert.equal((await downloaded(page, button(page, "PNG of Water levels"))).toString("latin1", 1, 4), "PNG");
  assert.match(String(await exported(page, "Schedule as CSV")), /,'=1\+1/);
  assert.equal(await page.locator("img").count(), 0);
  await page.setContent(String(await exported(page, "Report")));
  assert.deepEqual([await page.locator("img").count(), await page.locator("h1").textContent()], [0, name]);
  assert.equal(nativeJson(["check", await page.locator("a").getAttribute("href")]).valid, true);
  await leave();
});

test("full or blocked storage is warned of, and the work can still be saved", async () => {
  const full = `Storage.prototype.setItem = () => { throw new DOMException("full", "QuotaExceededError"); }`;
  const blocked = `Object.defineProperty(window, "localStorage", { get() { throw new DOMException("blocked", "SecurityError"); } })`;
  for (const spoil of [full, blocked]) {
    const { page, context, leave } = await visitor();
    await context.addInitScript(spoil);
    await page.goto(site.url);
    await button(page, "Edit").click();
    await rename(page, "Precious");
    await page.getByText("storage is full or blocked").waitFor();
    const file = await downloaded(page, page.getByRole("alert").getByRole("button", { name: "Save as a file" }));
    assert.equal(JSON.parse(file).name, "Precious");
    const [question] = await Promise.all([page.waitForEvent("dialog"), page.close({ runBeforeUnload: true })]);
    assert.equal(question.type(), "beforeunload");
    await question.accept();
    await leave();
  }
});

test("two tabs keep both versions, and a link overwrites neither", async () => {
  const { page, context, leave } = await started(RESERVOIR);
  const second = await context.newPage();
  await second.goto(site.url);
  await button(second, "Edit").click();
  await rename(page, "First tab");
  await second.getByText("Another tab has changed this scenario").waitFor();
  await rename(second, "Second tab");
  await second.getByText("Both versions are kept").waitFor();
  await second.goto(native(["link", "paper-2023", "--base", site.url]));
  await rename(second, "From the link");
  await page.reload();
  assert.deepEqual(await ownScenarios(page), ["First tab", "From the link", "Second tab"]);
  assert.equal((await saved(page)).name, "First tab");
  await leave();
});

test("what format 1 stored in a browser still opens whole", async () => {
  const stored = JSON.parse(readFileSync("tests/frozen/storage-1.json", "utf8"));
  const localStorage = Object.entries(stored).map(([name, value]) => ({ name, value }));
  const { page, leave } = await visitor({
    storageState: { cookies: [], origins: [{ origin: new URL(site.url).origin, localStorage }] },
  });
  await page.goto(site.url);
  await reaches(page);
  assert.deepEqual(await saved(page), JSON.parse(readFileSync("tests/frozen/scenario-1.json", "utf8")));
  await button(page, "Show GA's schedule").click();
  assert.match(await page.locator("main").textContent(), /TAF.*GA, seed 3/);
  assert.equal(await page.locator("html").getAttribute("data-theme"), "dark");
  await leave();
});

test("a series' unit converts its numbers, by each month's own length, unless the old numbers are kept", async () => {
  const { page, leave } = await started({
    ...RESERVOIR,
    nodes: [{ ...RESERVOIR.nodes[0], inflow: { values: 31_500, unit: "cfs" } }],
  });
  await page.getByRole("button", { name: /^Reservoir reservoir/ }).click();
  const inflow = async (unit) => {
    await field(page, "Inflow: unit").selectOption(unit);
    return (await saved(page)).nodes[0].inflow;
  };
  // A cubic foot is 0.028316846592 m3, and February 2026 has 2,419,200 s.
  assert.deepEqual(await inflow("m3/s"), { values: 891.9806676, unit: "m3/s" });
  assert.ok(Math.abs((await inflow("hm3")).monthly[1] - 2_157.879_631) < 1e-5);
  await button(page, "Keep the old numbers").click();
  assert.deepEqual((await saved(page)).nodes[0].inflow, { values: 891.9806676, unit: "hm3" });
  await leave();
});

test("a new junction has its outlet, a drag shows the link to be, and a reload keeps the editor open", async () => {
  const { page, leave } = await started(RESERVOIR);
  await button(page, "Add a junction").click();
  await page.getByRole("img", { name: /Junction 1/ }).waitFor();
  await reaches(page);
  const box = await page.locator('[data-picture="schematic"] canvas').boundingBox();
  await page.mouse.move(box.x + 30, box.y + 15);
  await page.mouse.down();
  await page.mouse.move(box.x + box.width / 2 + 30, box.y + 15, { steps: 4 });
  await page.locator(".new-link line").waitFor({ state: "attached" });
  await page.mouse.up();
  const links = (await saved(page)).links.slice(2).map(({ from, to }) => [from, to]);
  assert.deepEqual(links, [
    ["junction-1", undefined],
    ["upper", "junction-1"],
  ]);
  await page.reload();
  await page.getByLabel("Editor").getByRole("heading", { name: "Spillway 2" }).waitFor();
  await leave();
});

test("all scenarios go into one file, which another browser opens without doubling any", async () => {
  const { page, context, leave } = await visitor();
  await context.addInitScript(() => (navigator.storage.persist = async () => (window.wasAsked = true)));
  await page.goto(site.url);
  await button(page, "Scenarios").click();
  await page.getByText("Safari does after seven days").waitFor();
  await openFile(page, readFileSync("tests/frozen/archive-1.json", "utf8"));
  await page.getByText("Scenarios added: 2 of 2").waitFor();
  await openFile(page, JSON.stringify(RESERVOIR));
  await eventually(() => page.evaluate(() => window.wasAsked));
  await button(page, "Scenarios").click();
  const file = await downloaded(page, button(page, "Save them all as one file"));
  assert.deepEqual(
    JSON.parse(file).scenarios.slice(1),
    JSON.parse(readFileSync("tests/frozen/archive-1.json", "utf8")).scenarios,
  );

  const other = await started(RESERVOIR);
  await button(other.page, "Scenarios").click();
  await openFile(other.page, String(file).replace('"nodes"', '"notes"'));
  await other.page.getByText("Scenario 1 in it is damaged").waitFor();
  await button(other.page, "Scenarios").click();
  await openFile(other.page, file);
  await other.page.getByText("Scenarios added: 2 of 3").waitFor();
  assert.deepEqual(await ownScenarios(other.page), await ownScenarios(page));
  await Promise.all([leave(), other.leave()]);
});
