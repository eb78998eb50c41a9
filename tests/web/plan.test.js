// "Plan my river": from a user's own numbers to a schedule.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { button, exportedJson, field, native, paste, reaches, stage } from "./support.js";

const { site, visitor, close } = await stage();
after(close);

const FLOWS = [62, 75, 98, 120, 84, 41, 22, 14, 17, 29, 44, 58, 40, 47, 61, 70, 49, 20, 9, 6, 8, 15, 30, 45];
const month = (year, index) => new Date(Date.UTC(year, index)).toISOString().slice(0, 7);
const table = (headings, rows) => [headings, ...rows].map((row) => row.join("\t")).join("\n");
const MONTHS = table(
  ["Month", "Flow (m3/s)"],
  FLOWS.map((flow, index) => [month(2021, index), flow]),
);
const sum = (values) => values.reduce((total, value) => total + value);
const near = (one, other, share = 1e-6) =>
  assert.ok(Math.abs(one - other) <= share * Math.abs(other), `${one} is not ${other}`);

/** The opening page, with every press of the mouse counted, and a clipboard. */
async function opening() {
  const visit = await visitor({ permissions: ["clipboard-read", "clipboard-write"] });
  const { page } = visit;
  await page.addInitScript(() =>
    addEventListener("pointerdown", () => (window.clicks = (window.clicks ?? 0) + 1), true),
  );
  await page.goto(site.url);
  const pasteHere = async (text) => {
    await page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
    await page.keyboard.press("ControlOrMeta+v");
  };
  const enter = (target, text) => target.click().then(() => pasteHere(text));
  return { ...visit, pasteHere, enter, clicks: () => page.evaluate(() => window.clicks) };
}

async function planned(page, name = "My river") {
  await button(page, "Make the plan").click();
  await page.getByRole("heading", { name, exact: true }).waitFor();
  await reaches(page);
}

async function filled(page, figures) {
  await button(page, "Plan my river").click();
  for (const [name, text] of Object.entries(figures)) await field(page, name).fill(text);
  await page.getByText(/ values, by the /).waitFor();
}

const PLANT = { Inflows: MONTHS, "Storage when full": "350", Plant: "40", "Head when full": "80" };

test("24 pasted months, 350 hm3, 40 MW with its head and a yearly demand give a schedule in 6 clicks", async () => {
  const { page, leave, pasteHere, enter, clicks } = await opening();
  await button(page, "Plan my river").click();
  await page.getByRole("dialog").waitFor();
  await pasteHere(MONTHS);
  await enter(field(page, "Storage when full"), "350");
  await enter(field(page, "Plant"), "40");
  await enter(field(page, "Head when full"), "80");
  await enter(field(page, "Amount of demand 1"), "300");
  await page.getByLabel("Assumed figures").getByText("58.82 m³/s").waitFor();
  await planned(page);
  assert.ok((await clicks()) <= 6, `${await clicks()} clicks`);

  const [scenario, result] = [await exportedJson(page, "Scenario file"), await exportedJson(page)];
  assert.notEqual(result.status, "infeasible");
  assert.deepEqual([scenario.nodes[0].inflow.values, result.dates[0], result.warnings], [FLOWS, "2021-01-01", []]);
  near(Math.max(...result.storage["reservoir-1"]), 350);
  near(Math.max(...result.head["plant-1"]), 80);
  near(Math.max(...result.energy["plant-1"]), 40 * 744, 1e-4);
  near(sum(result.delivered["demand-1"]), 600);
  await leave();
});

test("what is assumed is shown, follows its inputs, and loses its mark when it is replaced", async () => {
  const { page, leave } = await opening();
  await filled(page, PLANT);
  await planned(page);
  await page.getByText("Assumed, not given: 8").click();
  await page.getByRole("listitem").filter({ hasText: "worked out from its MW" }).getByRole("button").click();
  await field(page, "Capacity").fill("68");
  // 68,000 kW over 8.5 times 80 m.
  await page.getByRole("listitem").getByText("100 m³/s").waitFor();
  await field(page, "Most flow").fill("70");
  await field(page, "Capacity").fill("50");
  await page.getByText("Assumed, not given: 7").waitFor();
  assert.equal(await field(page, "Most flow").inputValue(), "70");

  await page.reload();
  await button(page, "Plan my river").click();
  assert.equal(await field(page, "Plant").inputValue(), "40");
  await planned(page);
  await button(page, "Scenarios").click();
  await page.getByLabel("Your scenarios").waitFor();
  assert.equal(await page.getByLabel("Your scenarios").getByRole("listitem").count(), 2, "the edited one is kept");
  await leave();
});

test("a second plan replaces the first unless both are kept, and examples keep their own units", async () => {
  const { page, leave } = await opening();
  const capacities = () =>
    page.evaluate(() =>
      Object.values(localStorage).flatMap((text) => JSON.parse(text).scenario?.nodes[0].storage.max ?? []),
    );
  await filled(page, PLANT);
  await planned(page);
  await filled(page, { "Storage when full": "400" });
  await page.getByText("It replaces the open plan.").waitFor();
  await planned(page);
  assert.deepEqual(await capacities(), [400]);
  await filled(page, { "Storage when full": "450" });
  await button(page, "Keep both").click();
  assert.deepEqual((await capacities()).sort(), [400, 450]);

  await button(page, "Scenarios").click();
  await button(page, "The Colorado: Powell and Mead, 2000-2018").click();
  await page.locator(".headline").getByText(/TAF/).first().waitFor();
  await leave();
});

test("supply comes before energy, until they are reordered", async () => {
  const { page, leave } = await opening();
  await filled(page, { ...PLANT, "Amount of demand 1": "1100" });
  await planned(page);
  const supplied = (await exportedJson(page)).summary;
  await button(page, "Plan my river").click();
  await button(page, "Move Energy up").click();
  await planned(page);
  await page.getByLabel("How the priorities fare").waitFor({ state: "detached" });
  await reaches(page);
  const powered = (await exportedJson(page)).summary;
  assert.ok(
    supplied.supply_met > 0.9 && powered.supply_met < 0.3 && powered.energy_mwh > 2 * supplied.energy_mwh,
    JSON.stringify([supplied, powered]),
  );
  await leave();
});

test("a demand can draw below the plant, takes its sector from its name, and unlikely units are queried", async () => {
  const { page, leave } = await opening();
  await filled(page, { ...PLANT, Plant: "40000", "Name of demand 1": "Irrigation", "Amount of demand 1": "1100" });
  await page.getByText(/would take 1,3\d\d times the mean inflow/).waitFor();
  await field(page, "Plant").fill("4万千瓦");
  await page.getByText("so their water makes no power").waitFor();
  await page.getByLabel("They draw below the plant").check();
  await planned(page);
  const { summary, flow, delivered } = await exportedJson(page);
  assert.ok(summary.sectors_met[1] > 0.9 && sum(flow["plant-1"]) >= sum(delivered["demand-1"]));
  assert.equal((await exportedJson(page, "Scenario file")).links[0].turbine.capacity, 40);
  await leave();
});

test("a table pasted on an example starts a plan, and figures that cannot be are named", async () => {
  const { page, leave } = await opening();
  await reaches(page);
  await paste(page.locator("body"), FLOWS.join("\n"));
  await page.getByText("24 values, by the month").waitFor();
  await page.getByText("More figures").click();
  const refused = async (figures, words) => {
    for (const [name, text] of Object.entries(figures)) await field(page, name).fill(text);
    await button(page, "Make the plan").click();
    await page.getByRole("dialog").getByText(words).waitFor();
  };
  await refused({}, "Give the storage, or a curve.");
  await refused({ "Storage when full": "1,250" }, "with no thousands mark");
  await refused({ "Storage when full": "3.5 亿m³", Plant: "40" }, "Give the head");
  await refused({ "Level when full": "240", Tailwater: "285" }, "must be below the level when full");
  await refused({ Tailwater: "160", "At the start": "351" }, "more than the reservoir holds");
  await field(page, "At the start").fill("349");
  await page.getByText("state no unit, and are assumed to be in m³/s").waitFor();
  await planned(page);
  const { nodes, links } = await exportedJson(page, "Scenario file");
  assert.deepEqual([nodes[0].storage.max, nodes[0].curve.at(-1)[0], links[0].turbine.tailwater], [350, 240, 160]);
  await leave();
});

test("Powell and Mead, from tables on the clipboard, take at most 60 clicks", async (context) => {
  const { page, leave, enter, clicks } = await opening();
  const colorado = JSON.parse(native(["examples", "colorado-2000-2018"]));
  const lakes = colorado.nodes.filter((node) => node.storage);
  const gains = colorado.nodes.filter((node) => node.inflow);
  await button(page, "Plan my river").click();
  await field(page, "Your figures are in").selectOption("us");
  // A choice from a list takes two clicks, which the browser's own menu hides from the count.
  await page.evaluate(() => (window.clicks += 2));
  await button(page, "Add a reservoir downstream").click();
  for (const [index, lake] of lakes.entries()) {
    const [form, { turbine }] = [
      page.locator(".reservoir").nth(index),
      colorado.links.find(({ from }) => from === lake.id),
    ];
    const { start, values, unit } = gains[index].inflow;
    const rows = values.map((value, t) => [month(Number(start.slice(0, 4)), Number(start.slice(5, 7)) - 1 + t), value]);
    await enter(form.locator("textarea").first(), table(["Month", `Inflow (${unit})`], rows));
    await enter(field(form, "Plant"), String(turbine.capacity));
    await form.getByText("More figures").click();
    await enter(field(form, "Name of the reservoir"), lake.name);
    await enter(field(form, "Curve"), table(["Elevation (ft)", "Storage (TAF)", "Area (acres)"], lake.curve));
    await form.getByText(`${lake.curve.length} rows`).waitFor();
    await enter(field(form, "Tailwater"), ["3,140", "645"][index]);
    await enter(field(form, "At the start"), String(lake.storage.initial));
    await enter(field(form, "Least at the end"), String(lake.storage.final_min));
    await enter(field(form, "Evaporation a year"), ["69", "78"][index]);
    await enter(field(form, "Keep it above"), ["3,525", "1,025"][index]);
  }
  const mead = page.locator(".reservoir").last();
  await enter(
    field(mead, "Name of demand 1"),
    table(
      ["User", "TAF"],
      [
        ["Mexico", "1,500"],
        ["California", "4,400"],
        ["Arizona", "2,800"],
        ["Nevada", 300],
      ],
    ),
  );
  await page.getByText("The plan's name and dates").click();
  await enter(field(page, "Plan from"), "2000-01");
  await button(page, "Move The level of Lake Mead up").click();
  await button(page, "Move The level of Lake Mead up").click();
  await planned(page);
  context.diagnostic(`${await clicks()} clicks`);
  assert.ok((await clicks()) <= 60);

  const result = await exportedJson(page);
  assert.deepEqual([result.status, result.dates.length, result.warnings], ["feasible", 228, []]);
  near(result.storage["reservoir-2"][0], 1.233_481_837_547_52 * lakes[1].storage.initial);
  near(sum(result.delivered["demand-2"]), 19 * 4_400 * 1.233_481_837_547_52);
  assert.ok(Math.min(...result.level["reservoir-2"]) > 1_024.99 * 0.3048);
  await leave();
});
