// Operating without knowing the future, on the page and in the npm package.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import {
  button,
  downloaded,
  eventually,
  exportedJson,
  field,
  native,
  nativeJson,
  paste,
  reaches,
  stage,
} from "./support.js";

let theatre;
before(async () => {
  theatre = await stage();
});
after(() => theatre.close());

const inflow = Array.from(
  { length: 144 },
  (_, t) => Math.round(50 + 30 * Math.sin((t * Math.PI) / 6) + 20 * Math.sin(t * 0.11)) / 10,
);
const river = {
  format: 1,
  name: "A made-up river",
  time: { start: "2001-01-01", step: "month", periods: 144 },
  nodes: [{ id: "lake", inflow, storage: { initial: 20, max: 40 } }],
  links: [{ id: "spill", from: "lake" }],
  demands: [{ id: "town", from: "lake", sector: "domestic", amount: 5 }],
};

async function opened(scenario) {
  const visit = await theatre.visitor();
  await visit.page.goto(theatre.site.url);
  await reaches(visit.page);
  await paste(visit.page.locator("body"), JSON.stringify(scenario));
  await visit.page.getByRole("heading", { name: scenario.name }).waitFor();
  await reaches(visit.page);
  return visit;
}

/** Two clicks: the question, and its button. Returns the answer in words. */
async function ask(page, tab, action, fill = {}) {
  await page.getByRole("tab", { name: tab }).click();
  for (const [name, text] of Object.entries(fill)) await field(page, name).fill(text);
  await button(page, action).click();
  await page.locator("[data-analysis][data-state=done]").waitFor();
  return page.locator("[data-analysis] .story").innerText();
}

async function saved(page) {
  return JSON.parse(await downloaded(page, button(page, "Save as JSON")));
}

test("no outlook is made while a field is refused, and a level may be typed with its unit", async () => {
  const { page, leave } = await opened(JSON.parse(native(["examples", "colorado-2000-2018"])));
  await page.getByRole("tab", { name: "What to release now" }).click();
  await field(page, "Looking ahead").fill("3 months");
  await page.getByText("Write the number alone").waitFor();
  await field(page, "Looking ahead").fill("3");
  await field(page, "Lake Mead at the start").fill("330");
  await button(page, "Make the outlook").click();
  await page.getByText("Mend the marked fields first.").waitFor();
  assert.equal(await page.locator("[data-analysis]").getAttribute("data-state"), "idle");

  const startsWith = async (level) => {
    await field(page, "Lake Mead at the start").fill(level);
    return (await exportedJson(page, "Scenario file")).nodes.find(({ id }) => id === "mead").storage.initial;
  };
  const [inFeet, other, inMetres] = [await startsWith("1100"), await startsWith("1050"), await startsWith("335.28 m")];
  assert.ok(inMetres === inFeet && other < inFeet, `${[inFeet, other, inMetres]}`);
  await leave();
});

test("the Colorado, started in January 2027, answers the four questions", async () => {
  const { page, leave } = await opened(JSON.parse(native(["examples", "colorado-2000-2018"])));
  await page.getByRole("tab", { name: "What to release now" }).click();
  await field(page, "Starting on").fill("2027-01");
  await field(page, "Starting on").press("Enter");
  await page.getByText("does not cover this horizon").waitFor();
  const outlook = await ask(page, "What to release now", "Make the outlook", {
    "Chance of Lake Mead below": "1,025 ft",
  });
  assert.match(outlook, /In January 2027, .* release .* from Lake Powell and .* from Lake Mead/);
  assert.match(
    outlook,
    /The chance of Lake Mead below (312\.4 m|1,025 ft) by the end of December 2028 is .* of 54 members/,
  );
  assert.match(await ask(page, "Yield", "Find the yield"), /The firm yield for Mexico is/);
  assert.match(
    await ask(page, "Operating rules", "Derive rules", { Tries: "200", "Seed of the search": "1" }),
    /PSO-CSA .* derived these rules from 1964-2018/,
  );
  await button(page, "Save into the scenario").click();
  await page.locator('[data-picture="rule-1"]').waitFor();
  await leave();
});

test("the same seed gives the same rules, and the same record the same policy, natively and in the browser", async () => {
  const { page, leave } = await opened(river);
  await ask(page, "Operating rules", "Derive rules", { Tries: "500", "Seed of the search": "7" });
  const flags = ["--seed", "7", "--evaluations", "500"];
  assert.deepEqual((await saved(page)).rules, nativeJson(["rules", "-", ...flags], JSON.stringify(river)).rules);
  assert.match(
    await ask(page, "Dry and wet years", "Run the years"),
    /Learnt policy, scored only on years that it did not learn from/,
  );
  assert.deepEqual(await saved(page), nativeJson(["hindcast", "-"], JSON.stringify(river)));
  await leave();
});

test("a search for rules is watched, paused and stopped", async () => {
  const { page, leave } = await opened(river);
  await page.getByRole("tab", { name: "Operating rules" }).click();
  await field(page, "Tries").fill("5000000");
  await button(page, "Derive rules").click();
  await page.locator('[data-picture="derived-rule-1"]').waitFor();
  await button(page, "Pause this").click();
  await page.waitForTimeout(600);
  const done = () => page.getByLabel("Progress of the analysis").evaluate((bar) => bar.value);
  const paused = await done();
  await page.waitForTimeout(600);
  assert.equal(await done(), paused);
  await button(page, "Resume this").click();
  await eventually(async () => (await done()) > paused);
  await button(page, "Stop this").click();
  await button(page, "Save into the scenario").click();
  assert.equal((await exportedJson(page, "Scenario file")).rules[0].zones.length, 3);
  await leave();
});

test("rules are written as curves and as a table, follow their parts, and are run", async () => {
  const { page, leave } = await opened(river);
  await page.getByRole("tab", { name: "Operating rules" }).click();
  await button(page, "Write rules of your own").click();
  await button(page, "Add a rule").click();
  await field(page, "Add an order to zone 2").selectOption("supply town");
  const handle = await page.getByRole("slider", { name: /Normal in Mar/ }).boundingBox();
  await page.mouse.move(handle.x + handle.width / 2, handle.y + handle.height / 2);
  await page.mouse.down();
  await page.mouse.move(handle.x, handle.y - 500, { steps: 3 });
  await page.mouse.up();
  await page.getByRole("slider", { name: /Normal in Jan/ }).press("PageDown");
  await button(page, "Zone 1 reaches down to: values").click();
  await page.getByLabel(/^Zone 1 reaches down to, Feb/).fill("25");
  await button(page, "Parts").click();
  await page.getByRole("button", { name: /^town/ }).click();
  await field(page, "Id").fill("city");
  await field(page, "Id").press("Enter");
  const written = await exportedJson(page, "Scenario file");
  assert.deepEqual(written.rules[0].zones, [
    { name: "Normal", above: { monthly: [16, 25, 39.96, ...Array(9).fill(20)] } },
    { name: "Drought", supply: { city: 0.8 } },
  ]);
  await reaches(page);
  await button(page, "Show their schedule").click();
  await page.getByText("Schedule: Operating rules.").waitFor();
  assert.deepEqual(
    (await exportedJson(page)).delivered,
    nativeJson(["simulate", "-", "--policy", "rules"], JSON.stringify(written)).delivered,
  );
  await leave();
});

test("the package gives what the command line gives", async () => {
  const tailrace = await import("../../build/npm/node.js");
  const [text, ruled] = [
    JSON.stringify(river),
    await tailrace.rules(river, { seed: 3, evaluations: 300, train: "2001-2008" }),
  ];
  assert.deepEqual(
    ruled,
    nativeJson(["rules", "-", "--seed", "3", "--evaluations", "300", "--train", "2001-2008"], text),
  );
  assert.equal((await tailrace.simulate(ruled, { policy: "rules" })).solver, "rules");
  assert.deepEqual(
    await tailrace.firmYield(river, { demand: "town" }),
    nativeJson(["yield", "-", "--demand", "town"], text),
  );
  assert.deepEqual(
    await tailrace.outlook("colorado-2000-2018", { periods: 6, below: [{ node: "mead", level: 1_210 }] }),
    nativeJson(["outlook", "colorado-2000-2018", "--periods", "6", "--below", "mead=1210"]),
  );
  assert.equal((await tailrace.hindcast(river, { policy: "stochastic", train: "all" })).trained_on, "all");
  await assert.rejects(
    tailrace.outlook(river, { members: [{ node: "lake", values: [[1], [1, 2]] }] }),
    /unequal length/,
  );
  await assert.rejects(tailrace.firmYield(river, { demand: "city" }), tailrace.InputError);
});
