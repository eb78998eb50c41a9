// Format 2 on the page: priorities, warnings, the new fields, and the examples.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { button, eventually, exportedJson, field, native, nativeJson, paste, reaches, stage } from "./support.js";

const { site, visitor, close } = await stage();
after(close);

const saved = (page) => exportedJson(page, "Scenario file");
const result = (page) => page.getByLabel("Result", { exact: true });
const goals = (page) => page.getByLabel("How the priorities fare").getByRole("listitem").allTextContents();
const part = (page, name) => page.getByLabel("Editor").getByRole("button", { name }).first().click();

/** A scenario, solved, with the editor open. */
async function editing(scenario) {
  const visit = await visitor();
  await visit.page.goto(native(["link", "-", "--base", site.url], JSON.stringify(scenario)));
  await reaches(visit.page);
  await button(visit.page, "Edit").click();
  return visit;
}

/** 30 hm3 for two months, and two demands of 10 a month. */
const river = {
  format: 1,
  time: { start: "2015-1-1", step: "month", periods: 2 },
  nodes: [
    {
      id: "lake",
      inflow: [0, 0],
      storage: { initial: 30, max: 100 },
      curve: [
        [100, 0, 0],
        [150, 100, 0],
      ],
    },
  ],
  links: [{ id: "spill", from: "lake" }],
  demands: ["farms", "homes"].map((id) => ({ id, from: "lake", sector: "domestic", amount: 10 })),
};

test("each example of format 2 gives the native result in the browser", async () => {
  for (const name of ["colorado-2000-2018", "iguacu-firm-power", "iguacu-day-ahead", "oroville-2015-priorities"]) {
    const { page, leave } = await visitor();
    await page.goto(native(["link", name, "--base", site.url]));
    await reaches(page);
    const units = name.startsWith("colorado") ? "us" : "metric";
    assert.deepEqual(await exportedJson(page), nativeJson(["solve", name, "--units", units]), name);
    await leave();
  }
});

test("priorities are added, reordered by keyboard and by dragging, and follow their parts", async () => {
  const { page, leave } = await editing(river);
  await button(page, "Priorities").click();
  for (const name of ["Farms", "Homes"]) {
    await field(page, "Add a goal").selectOption("supply");
    await field(page, "Name of the goal").fill(name);
  }
  const fare = (...expected) => eventually(async () => `${await goals(page)}` === `${expected}`, expected);
  await fare("1. Farms: Met", "2. Homes: 50% met");
  await eventually(async () => /held back by "Farms", which ranks higher/.test(await result(page).textContent()));

  await button(page, "Reorder Homes").press("ArrowUp");
  await fare("1. Homes: Met", "2. Farms: 50% met");
  assert.equal(await page.evaluate(() => document.activeElement.ariaLabel), "Reorder Homes");
  await button(page, "Reorder Homes").dragTo(button(page, "Reorder Farms"));
  await fare("1. Farms: Met", "2. Homes: 50% met");

  await button(page, "Parts").click();
  await part(page, "farms demand");
  await field(page, "Id").fill("fields");
  await field(page, "Id").blur();
  const renamed = await saved(page);
  assert.deepEqual([renamed.format, renamed.objective.priorities[0].supply], [2, ["fields"]]);
  await button(page, "Remove").click();
  await part(page, "homes demand");
  await button(page, "Remove").click();
  const emptied = await saved(page);
  assert.deepEqual([emptied.format, emptied.objective.priorities], [1, undefined]);
  await leave();
});

test("a warning stands beside the headline and beside its field", async () => {
  const { page, leave } = await editing(JSON.parse(readFileSync("tests/inputs/scenarios/gravity-uphill.json", "utf8")));
  assert.match(await page.locator("main").textContent(), /Warning: ab has no pump, yet its water must run uphill/);
  await button(page, "Show the field").click();
  assert.match(await page.locator(".field", { has: field(page, "To") }).textContent(), /must run uphill/);
  await field(page, "To").selectOption("");
  await eventually(async () => (await page.locator(".caution").count()) === 0);
  await leave();
});

test("seasons, levels, travel time and tables are typed in, and keep their meaning in other units", async () => {
  const { page, leave } = await editing(river);
  await part(page, "lake reservoir");
  await field(page, "Most storage: unit").selectOption("level");
  await field(page, "Most storage: form").selectOption("seasonal");
  await paste(field(page, "Most storage, season 1: from"), "02-30\t120\n10-01\t145");
  await page.getByText('"02-30" in row 1').first().waitFor();
  await field(page, "Most storage, season 1: from").fill("02-10");
  await button(page, "Parts").click();
  await part(page, "spill spillway");
  await page.getByText("Travel time, loss and rates of change").click();
  await field(page, "Travel time").fill("6");
  await page.locator(".editor .caution", { hasText: "no earlier flow" }).waitFor();
  await field(page, "Earlier flow").fill("2");
  await page.getByText("Capacity by level").click();
  await button(page, "Add: outlet capacity").click();
  await paste(field(page, "Outlet capacity, Level (m), Row 1"), "100\t0\n105\t8\n150\t20");
  const metric = await saved(page);
  assert.deepEqual(metric.nodes[0].storage.max, {
    seasonal: [
      ["02-10", 120],
      ["10-01", 145],
    ],
    unit: "m",
  });
  const table = [
    [100, 0],
    [105, 8],
    [150, 20],
  ];
  assert.deepEqual(metric.links[0], {
    ...river.links[0],
    travel_time: 6,
    earlier_flow: 2,
    final_flow: 2,
    max_by_level: table,
  });

  await button(page, "General").click();
  for (const [name, unit] of [
    ["Volumes", "taf"],
    ["Levels", "ft"],
    ["Flows in tables", "cfs"],
  ])
    await field(page, name).selectOption(unit);
  const [ours, theirs] = [metric, await saved(page)].map((scenario) =>
    nativeJson(["solve", "-"], JSON.stringify(scenario)),
  );
  assert.ok(
    Math.abs(ours.in_transit.spill - 0.0432) < 1e-8 && Math.abs(theirs.objective.value - ours.objective.value) < 1e-8,
  );
  await leave();
});

test("the editor reads dates as the engine does, and changes to ten-day periods", async () => {
  const { page, leave } = await editing({ ...river, nodes: [{ ...river.nodes[0], inflow: [31, 56] }] });
  await button(page, "General").click();
  await page.getByText("The last is Feb 2015.").waitFor();
  await field(page, "Step").selectOption("ten-day");
  await field(page, "Start").fill("2015-1-11");
  await field(page, "Start").blur();
  const { format, nodes } = await saved(page);
  assert.deepEqual([format, nodes[0].inflow.start], [2, "2015-01-01"]);
  assert.deepEqual(nodes[0].inflow.values.map(Math.round), [10, 10, 11, 20, 20, 16]);
  await leave();
});

test("what format 2 stored in a browser opens whole", async () => {
  const stored = JSON.parse(readFileSync("tests/frozen/storage-2.json", "utf8"));
  const localStorage = Object.entries(stored).map(([name, value]) => ({ name, value }));
  const { page, leave } = await visitor({
    storageState: { cookies: [], origins: [{ origin: new URL(site.url).origin, localStorage }] },
  });
  await page.goto(site.url);
  await reaches(page);
  assert.deepEqual(await saved(page), JSON.parse(readFileSync("tests/frozen/scenario-2.json", "utf8")));
  assert.equal((await goals(page)).length, 6);
  await leave();
});

test("a wide gap says that the proof may be what is loose, and more work narrows it", async () => {
  const { page, leave } = await visitor();
  await page.goto(native(["link", "oroville-2001-2019", "--set", "bound_effort=0.01", "--base", site.url]));
  await reaches(page);
  const before = (await exportedJson(page)).objective;
  await button(page, "Work longer on the proof").click();
  await page.locator(".busy", { hasText: "Tightening the proof" }).waitFor();
  await button(page, "Stop").click();
  assert.deepEqual((await exportedJson(page)).objective, before);
  await button(page, "Run").click();
  await reaches(page);
  const after = (await exportedJson(page)).objective;
  assert.ok(before.gap > 0.01 && after.gap < 0.005 && after.value === before.value, `${before.gap}, ${after.gap}`);
  await page.getByText("it may be the proof that is loose").waitFor({ state: "detached" });
  await leave();
});

test("other workers take over pieces of a long proof, and its bits stay the same", async () => {
  const expected = nativeJson(["solve", "iguacu-2011-2015", "--units", "metric"]);
  for (const workers of [1, 3]) {
    const { page, leave } = await visitor();
    await page.addInitScript(() => {
      const post = Worker.prototype.postMessage;
      window.handedIn = 0;
      Worker.prototype.postMessage = function (message) {
        if (message.type === "accept") window.handedIn++;
        post.call(this, message);
      };
    });
    await page.goto(native(["link", "iguacu-2011-2015", "--base", `${site.url}?workers=${workers}`]));
    await reaches(page);
    assert.deepEqual(await exportedJson(page), expected);
    assert.equal(await page.evaluate(() => window.handedIn > 0), workers > 1);
    await leave();
  }
});
