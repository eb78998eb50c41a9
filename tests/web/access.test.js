// Every view, on a phone and on a large screen: nothing serious for axe-core, and nothing wider than the window.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import axe from "axe-core";
import { button, field, native, reaches, stage } from "./support.js";

const { site, visitor, close } = await stage();
after(close);

async function inspect(page, where) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ iframes: false }));
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  assert.deepEqual(
    serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    [],
    where,
  );
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${where} is too wide`);
  if (process.env.SCREENSHOTS)
    await page.screenshot({
      path: `${process.env.SCREENSHOTS}/${page.viewportSize().width} ${where}.png`,
      fullPage: (await page.locator("dialog").count()) === 0,
    });
}

for (const [width, colorScheme] of [
  [360, "dark"],
  [1440, "light"],
]) {
  test(`at ${width} px, ${colorScheme}`, async () => {
    const { page, leave } = await visitor({ viewport: { width, height: 900 }, colorScheme });
    await page.goto(site.url);
    await reaches(page);
    const starts = {
      "Compare solvers": ["Runs of each", "Run the study"],
      "Trade-offs": ["Points", "Trace the frontier"],
      "Dry and wet years": [null, "Run the years"],
      Yield: [null, "Find the yield"],
    };
    for (const name of await page.getByRole("tab").allTextContents()) {
      await page.getByRole("tab", { name }).click();
      const [count, start] = starts[name] ?? [];
      if (count) await field(page, count).fill("5");
      if (start)
        await button(page, start)
          .click()
          .then(() => page.locator('[data-analysis][data-state="done"]').waitFor());
      await inspect(page, name);
    }
    await page.getByRole("tab", { name: "Schedule" }).click();
    for (const name of ["Settings", "Share", "Export", "Use your inflows"]) {
      await button(page, name).click();
      if (name === "Use your inflows")
        await field(page, "Paste from a spreadsheet")
          .fill("Month\tFlow (cfs)\n2015-01\t900\n2015-02\t\n2015-03\t400")
          .then(() => field(page, "Gaps").selectOption("linear"));
      await inspect(page, name);
      await button(page, "Close").click();
    }
    await button(page, "Edit").click();
    await inspect(page, "Parts");
    for (const name of [
      "Lake Oroville (A) reservoir",
      "Hyatt powerplant plant",
      "river-ecology demand",
      "Horizon and objective",
      "JSON",
    ]) {
      await button(page, "Parts").click();
      await page.getByRole("button", { name }).first().click();
      await inspect(page, name);
    }
    await page.goto(native(["link", "tests/frozen/scenario-2.json", "--base", `${site.url}?format-2`]));
    await reaches(page);
    await button(page, "Edit").click();
    for (const name of ["upper reservoir", "plant plant", "reach spillway", "Priorities"]) {
      await button(page, "Parts").click();
      await page.getByLabel("Editor").getByRole("button", { name }).first().click();
      if (name === "upper reservoir") await button(page, "Most storage: values").click();
      if (name === "Priorities") await page.getByRole("button", { name: "1. Homes" }).click();
      await inspect(page, name);
    }
    await page.goto(native(["link", "tests/frozen/rules-2.json", "--base", `${site.url}?rules`]));
    await reaches(page);
    await page.getByRole("tab", { name: "Operating rules" }).click();
    await button(page, "Edit the rules").click();
    await inspect(page, "Rules");
    await page.goto(
      `${site.url}?embed&example=oroville-2017-storm&sliders=inflow,weights&panels=headline,schematic,levels,floods,schedule`,
    );
    await reaches(page);
    await inspect(page, "Embed");
    await leave();
  });
}
