// The manual's tutorials, followed in the browser. Their tables, data and quotations are read from the pages themselves.
// PICTURES=docs/pictures takes their pictures again, and the README's.
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { button, eventually, exported, field, native, reaches, scratch, stage, tab, tool } from "./support.js";

const { site, visitor, close } = await stage();
after(close);

async function tutorial(name) {
  const text = readFileSync(`docs/${name}.md`, "utf8");
  const all = (pattern) => [...text.matchAll(pattern)];
  const quotations = all(/(?:^> .*\n)+/gm).map(([lines]) => lines.replace(/^> /gm, "").replace(/\s+/g, " ").trim());
  const { page, leave } = await visitor({ viewport: { width: 1200, height: 800 } });
  await page.goto(site.url);
  await reaches(page);
  /** A control's name, which the tutorial must give in bold. */
  const named = (control) => {
    assert.ok(text.replace(/\s+/g, " ").includes(`**${control}**`), `${name} names ${control}`);
    return control;
  };
  return {
    page,
    named,
    blocks: all(/^```\w+\n(.*?)^```/gms).map(([, block]) => block),
    press: (control) => button(page, named(control)).click(),
    async fillFields() {
      for (const [, label, value] of all(/^\| (.+) \| (.+) \|$/gm).slice(1)) {
        await field(page, label).fill(value);
        await field(page, label).blur();
      }
    },
    async showsNextQuotation() {
      const [quotation, shown] = [quotations.shift(), () => page.locator("body").innerText()];
      await eventually(async () => (await shown()).replace(/\s+/g, " ").includes(quotation), quotation);
      await reaches(page);
    },
    async picture(file) {
      assert.ok(text.includes(`(pictures/${file})`));
      if (!process.env.PICTURES) return;
      await page.waitForTimeout(500);
      await page.screenshot({ path: join(process.env.PICTURES, file) });
    },
    async end() {
      assert.deepEqual(quotations, []);
      await leave();
    },
  };
}

test("your own reservoir", async () => {
  const { page, named, blocks, press, fillFields, showsNextQuotation, picture, end } = await tutorial("your-reservoir");
  await press("Plan my river");
  await field(page, named("Inflows")).fill(blocks[0]);
  await press("Add a demand");
  await fillFields();
  await page.getByLabel("Assumed figures").getByText("125").first().waitFor();
  await picture("plan.png");
  await press("Make the plan");
  await showsNextQuotation();
  await picture("schedule.png");
  await page.locator('[data-table="operation"] .loss button').first().click();
  await showsNextQuotation();
  await end();
});

test("senior rights and next month's release on the Colorado", async () => {
  const { page, named, press, fillFields, showsNextQuotation, picture, end } = await tutorial("colorado");
  await press("Scenarios");
  await press("The Colorado: Powell and Mead, 2000-2018");
  await showsNextQuotation();
  if (process.env.PICTURES) await page.screenshot({ path: join(process.env.PICTURES, "screenshot.png") });
  await press("Edit");
  await press("Priorities");
  await button(page, "Reorder Junior rights").press("ArrowUp");
  await showsNextQuotation();
  await press("Undo");
  await press("Done");
  await tab(page, named("What to release now")).click();
  await fillFields();
  await press("Make the outlook");
  await page.locator('[data-analysis][data-state="done"]').waitFor();
  await showsNextQuotation();
  await showsNextQuotation();
  await page.locator("[data-analysis] .story").evaluate((story) => story.scrollIntoView());
  await picture("outlook.png");
  await end();
});

test("a day ahead on the Iguaçu", async () => {
  const { page, named, blocks, press, showsNextQuotation, picture, end } = await tutorial("day-ahead");
  await press("Scenarios");
  await press("The Iguaçu, a day ahead");
  await showsNextQuotation();
  await press("Pin to compare");
  await tool(page, named("Edit"));
  await press("Import a table");
  await field(page, "Paste from a spreadsheet").fill(blocks[0]);
  await field(page, named("Into")).selectOption({ label: named("Energy price") });
  await press("Use these values");
  await showsNextQuotation();
  await button(page, "Done").click();
  await tab(page, named("Energy")).click();
  await picture("day-ahead.png");
  assert.equal((await exported(page, named("Workbook"))).subarray(0, 2).toString(), "PK");

  const folder = scratch();
  writeFileSync(join(folder, "tomorrow.json"), await exported(page, named("Scenario file")));
  const inFolder = (word) => (word.startsWith("tomorrow") ? join(folder, word) : word);
  const earned = /[\d,]+ R\$/.exec(native(blocks[1].trim().split(" ").slice(1).map(inFolder)))[0];
  assert.ok((await page.locator(".headline").innerText()).includes(earned), earned);
  assert.ok(existsSync(join(folder, "tomorrow/schedule.xlsx")));
  await end();
});
