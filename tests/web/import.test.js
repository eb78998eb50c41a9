// The import dialog: correcting a reading by clicks, and what an import may change.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { button, exportedJson, field, importer, native, nativeJson, paste, reaches, stage } from "./support.js";

const { site, visitor, close } = await stage();
after(close);

const saved = (page) => exportedJson(page, "Scenario file");
const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");
const month = (year, index) => new Date(Date.UTC(year, index)).toISOString().slice(0, 7);

const RIVER = {
  format: 1,
  name: "Two lakes",
  time: { start: "2020-01-01", step: "month", periods: 24 },
  nodes: [
    { id: "upper", name: "Ashby", inflow: Array(24).fill(30), storage: { initial: 50, max: 100 }, level: 200 },
    { id: "lower", name: "Brook", inflow: Array(24).fill(5), storage: { initial: 50, max: 100 }, level: 150 },
  ],
  links: [
    {
      id: "plant",
      name: "Plant",
      from: "upper",
      to: "lower",
      turbine: { capacity: 20, coefficient: 8.5, tailwater: 150 },
    },
    { id: "spill", from: "upper", to: "lower" },
    { id: "out", from: "lower" },
  ],
  demands: [{ id: "town", from: "lower", sector: "domestic", amount: 20 }],
};

async function opened(scenario = RIVER) {
  const visit = await visitor();
  await visit.page.goto(native(["link", "-", "--base", site.url], JSON.stringify(scenario)));
  await reaches(visit.page);
  return visit;
}

async function choose(page, text, name = "data.txt") {
  await page.getByLabel("Choose or drop").setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
}

async function brought(page, text, name) {
  await importer(page);
  await choose(page, text, name);
}

async function correct(page, spot, label) {
  await page.getByRole("button", { name: spot }).click();
  await button(page.locator(".corrections"), label).click();
}

test("a file that detection cannot read is imported by clicking alone, and the command line takes the same mapping", async () => {
  const row = (index) =>
    `${(index % 12) + 1};${index === 4 ? "77777" : 1_000 * (index + 1)};${20 + Math.floor(index / 12)}`;
  const text = `Pegel 7;l/s;\nkk;qq;zz\n${lines(24, row)}\n99;300000;99\n`.replaceAll(/;(2[01])$/gm, ";20$1");
  assert.throws(() => native(["import", "-", "--unit", "m3/s", "--step", "month"], text));
  const { page, leave } = await opened();
  await brought(page, text);
  await page.locator(".question, .import .error:not(:empty)").first().waitFor();
  await correct(page, /^Line 2$/, "It names the columns");
  await correct(page, /^Line 26$/, "The data end here");
  await correct(page, /^Column A/, "Month");
  await correct(page, /^Column C/, "Year");
  await correct(page, /^Column B/, "Values");
  await correct(page, /^B1:/, "This is the unit");
  await correct(page, /^B7:/, "This marks a missing value");
  await field(page, "Gaps").selectOption("linear");
  assert.deepEqual(
    await page.locator('[data-line="3"] td').evaluateAll((cells) => cells.map((cell) => cell.className)),
    ["dating", "read", "dating"],
  );
  const flags = (await page.locator(".corrections .code").allTextContents()).flatMap((flag) =>
    flag.split(" ").slice(0, 2),
  );
  await button(page, "Use these values").click();

  const expected = Array.from({ length: 24 }, (_, index) => index + 1);
  assert.deepEqual((await saved(page)).nodes[0].inflow, { start: "2020-01-01", values: expected, unit: "m3/s" });
  assert.deepEqual(nativeJson(["import", "-", ...flags, "--fill", "linear"], text).values, expected);
  await leave();
});

test("the yearly volume is stated, and neither the horizon nor another series changes unless that is chosen", async () => {
  const { page, leave } = await opened();
  const record = `Month,Inflow (hm3)\n${lines(120, (index) => `${month(2011, index)},10`)}`;
  await brought(page, record);
  await page.getByText("120 hm³ a year, in place of 360 hm³.").waitFor();
  await page.getByText("do not cover the scenario's dates").waitFor();
  assert.ok(await button(page, "Use these values").isDisabled());
  await field(page, "Horizon").selectOption("all");
  await page.getByText("These do not cover that horizon: Brook: inflow").waitFor();
  assert.ok(await button(page, "Use these values").isDisabled());
  await field(page, "Horizon").selectOption("shared");
  await button(page, "Use these values").click();
  const shortened = await saved(page);
  assert.deepEqual(
    [shortened.time, shortened.nodes[1].inflow.values],
    [{ ...RIVER.time, periods: 12 }, RIVER.nodes[1].inflow],
  );

  await brought(page, record);
  await field(page, "Horizon").selectOption("all");
  await field(page, "Other series").selectOption("means");
  await button(page, "Use these values").click();
  const whole = await saved(page);
  assert.deepEqual(
    [whole.time.start, whole.time.periods, whole.nodes[1].inflow.monthly],
    ["2011-01-01", 120, Array(12).fill(5)],
  );
  await leave();
});

test("several columns go to several nodes at once, each in its own unit, or are summed into one", async () => {
  const { page, leave } = await opened();
  const table = `Month,Brook (l/s),Ashby (m3/s),Side stream (l/s)\n${lines(24, (index) => `${month(2020, index)},500,7,250`)}`;
  await brought(page, table);
  await button(page, "Send 2 series to the parts that they name").click();
  await page.getByText("Use the file's other series too").click();
  await page.getByText('Left out: "Side stream (l/s)".').waitFor();
  await field(page, "Side stream (l/s)").selectOption("nodes[0].inflow");
  await page.getByText("Ashby (m3/s) + Side stream (l/s)").waitFor();
  await button(page, "Use these values").click();
  const { nodes, time } = await saved(page);
  assert.deepEqual(
    [time, ...nodes.map(({ inflow }) => [inflow.unit, ...new Set(inflow.values)])],
    [RIVER.time, ["m3/s", 7.25], ["m3/s", 0.5]],
  );
  await leave();
});

test("values with no dates that do not fit the horizon are asked their step", async () => {
  const { page, leave } = await opened();
  await paste(page.locator("body"), `Flow (m3/s)\n${"10\n".repeat(31)}${"20\n".repeat(28)}`);
  await page.getByText("They have no dates").waitFor();
  await field(page, "One value each").selectOption("day");
  await field(page, "First date").fill("2021-01-01");
  await page.keyboard.press("Tab");
  await field(page, "Horizon").selectOption({ label: "All of these values: Jan 2021 to Feb 2021, 2 months" });
  await button(page, "Use these values").click();
  const { time, nodes } = await saved(page);
  assert.deepEqual([time, nodes[0].inflow.values], [{ start: "2021-01-01", step: "month", periods: 2 }, [10, 20]]);
  await leave();
});

test("an agency's JSON, prices in cents and a plant's table each land in the scenario's own units", async () => {
  const { page, leave } = await opened();
  const data = Array.from({ length: 24 }, (_, index) => ({ date: `${month(2020, index)}-01`, value: 100 + index }));
  await paste(page.locator("body"), JSON.stringify({ unit: "cfs", data }));
  await button(page, "Use these values").click();

  await brought(page, `Month;Price (ct/kWh)\n${lines(24, (index) => `${month(2020, index)};4,5`)}`);
  await page.getByText("The file is in ct/kWh, which does not fit here.").waitFor();
  await field(page, "Into").selectOption({ label: "Energy price" });
  await button(page, "Use these values").click();

  await brought(page, "Tailwater (ft),Discharge (l/s)\n500,0\n510,20000\n");
  await field(page, "Into").selectOption({ label: "Plant: tailwater by flow" });
  await button(page, "Use this table").click();
  await reaches(page);

  const { nodes, links, objective, format } = await saved(page);
  assert.deepEqual(
    [nodes[0].inflow.unit, nodes[0].inflow.values[23], objective.energy_price.values[0]],
    ["cfs", 123, 45],
  );
  assert.deepEqual(
    [format, links[0].turbine],
    [
      2,
      {
        capacity: 20,
        coefficient: 8.5,
        tailwater_by_flow: [
          [0, 152.4],
          [20, 155.448],
        ],
      },
    ],
  );
  await leave();
});

test("a line far down that cannot be read is brought into view, and can be left out", async () => {
  const { page, leave } = await opened();
  const day = (index) => new Date(Date.UTC(2020, 0, index + 1)).toISOString().slice(0, 10);
  await brought(page, `Date,Flow (m3/s)\n${lines(731, (index) => `${day(index)},${index === 400 ? "1.2.3" : 8}`)}`);
  await page.getByRole("alert").getByText('Line 402: "1.2.3"').waitFor();
  await correct(page, /^Line 402$/, "Leave it out");
  await field(page, "Gaps").selectOption("previous");
  await button(page, "Use these values").click();
  assert.deepEqual((await saved(page)).nodes[0].inflow.values, Array(24).fill(8));
  await leave();
});

test("a forecast is asked its unit, and then makes the outlook", async () => {
  const { page, leave } = await opened();
  await page.getByRole("tab", { name: "What to release now" }).click();
  await page.getByText("Use a forecast in place of the record").click();
  await button(page, "Forecast for Ashby").click();
  await choose(page, `month,m1,m2,m3\n${lines(24, (index) => `${month(2020, index)},20,30,41`)}`);
  await page.getByText("3 members (m1, m2, m3) of 24 values").waitFor();
  assert.ok(await button(page, "Use this forecast").isDisabled());
  await field(page, "Unit").selectOption("hm3");
  await button(page, "Use this forecast").click();
  await button(page, "Make the outlook").click();
  await page.getByText("With only 3 members").waitFor();
  await leave();
});
