// Every view and dialog, on a phone and on a large screen, in both languages: nothing serious for axe-core, nothing cut,
// and in Chinese no English. SCREENSHOTS=DIR saves a picture of each, and OTHER_THEME=1 swaps the themes.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import axe from "axe-core";
import { button, field, native, reaches, stage, tab, tool } from "./support.js";

const { site, visitor, close } = await stage();
after(close);

const CHINESE = JSON.parse(readFileSync("locales/zh-CN.json", "utf8"));
const QUICK = ["--set", "bound_effort=0"];

/** The words of the controls, headings and figures that do not fit their boxes. */
function cutLabels() {
  const measure = document.createElement("canvas").getContext("2d");
  const isCut = (element) => {
    if (element.tagName !== "SELECT") return element.scrollWidth > element.clientWidth + 1 && element.clientWidth > 1;
    measure.font = getComputedStyle(element).font;
    return measure.measureText(element.selectedOptions[0]?.text ?? "").width > element.clientWidth - 18;
  };
  const all = [...document.querySelectorAll("button, select, h1, h2, dt, dd, th, td, label, legend")];
  return all
    .filter((element) => element.checkVisibility() && !element.closest(".raw") && isCut(element))
    .map((element) => element.selectedOptions?.[0]?.text ?? element.textContent);
}

async function inspect(page, where, { locale, colorScheme }, isOwnData = false) {
  await page.waitForTimeout(250);
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ iframes: false, resultTypes: ["violations"] }));
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  const [faults, hasDialog] = [
    serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    (await page.locator("dialog").count()) > 0,
  ];
  if (await page.evaluate(() => document.documentElement.scrollWidth > innerWidth)) faults.push("too wide");
  faults.push(...(await page.evaluate(cutLabels)).map((label) => `cut: ${label}`));
  const words = locale === "zh-CN" && !isOwnData ? await page.locator("body").innerText() : "";
  faults.push(...(words.match(/\b[A-Za-z][a-z]+ (?!et al)[a-z]{2,} [a-z]{2,}\b/g) ?? []));
  const path = `${process.env.SCREENSHOTS}/${page.viewportSize().width} ${locale} ${colorScheme} ${where}.png`;
  if (process.env.SCREENSHOTS) await page.screenshot({ path, fullPage: !hasDialog });
  return faults.map((fault) => `${where}: ${fault}`);
}

const LOOKS = [
  [390, "en", "dark"],
  [1440, "en", "light"],
  [390, "zh-CN", "light"],
  [1440, "zh-CN", "dark"],
];

for (const [width, locale, usual] of LOOKS) {
  const colorScheme = process.env.OTHER_THEME ? { light: "dark", dark: "light" }[usual] : usual;
  test(`at ${width} px, in ${locale}, ${colorScheme}`, async () => {
    const height = width < 500 ? 844 : 900;
    const { page, leave } = await visitor({ viewport: { width, height }, colorScheme, locale });
    const [say, faults] = [(english) => (locale === "en" ? english : CHINESE[english]), []];
    const look = async (where, isOwnData) =>
      faults.push(...(await inspect(page, where, { locale, colorScheme }, isOwnData)));
    const open = (address) => page.goto(address).then(() => reaches(page));
    await open(site.url);
    const toolbar = await page.getByRole("banner").boundingBox();
    const answer = await page.locator(".headline").boundingBox();
    assert.ok(
      toolbar.height < 56 && answer.y + answer.height < height - 200,
      "one row, and the answer in the first screen",
    );

    await page.locator('[data-table="operation"] .loss button').first().click();
    for (const name of ["Overview", "Supply", "Energy", "Reasons", "Sources"]) {
      await tab(page, say(name)).click();
      await look(name, name === "Sources");
      await page.keyboard.press("Escape");
    }
    const ask = async (name, start, counts = {}) => {
      await tab(page, say(name)).click();
      for (const [label, count] of Object.entries(counts)) await field(page, say(label)).fill(count);
      await button(page, say(start)).click();
      await page.locator('[data-analysis][data-state="done"]').waitFor();
      await look(name);
    };
    await ask("Solvers", "Run the study", { "Runs of each": "2" });
    await ask("Trade-offs", "Trace the frontier", { Points: "5" });
    await ask("Dry and wet years", "Run the years");
    for (const name of ["Scenarios", "Settings", "Share", "Export", "Help", "Plan my river"]) {
      await tool(page, say(name));
      if (name === "Plan my river") {
        await field(page, say("Inflows")).fill("Month\tFlow (cfs)\n2015-01\t900\n2015-02\t\n2015-03\t400");
        await field(page, say("Gaps")).selectOption("linear");
        await field(page, say("Storage when full")).fill("9");
        await page.locator(".reservoir > details > summary").click();
      }
      await look(name);
      await button(page, say("Close")).click();
    }
    await tool(page, say("Edit"));
    await button(page, say("Import a table")).click();
    await field(page, say("Paste from a spreadsheet")).fill("Month\tFlow (cfs)\n2015-01\t900\n2015-02\t\n2015-03\t400");
    await field(page, say("Gaps")).selectOption("linear");
    await look("Import");
    await button(page, say("Close")).click();
    await look("Parts");
    for (const [name, place] of Object.entries({ Reservoir: 0, Plant: 4, Demand: -1 })) {
      await page.locator(".parts button").nth(place).click();
      await look(name);
      await button(page, say("Parts")).click();
    }
    await button(page, say("General")).click();
    await look("General");
    await button(page, "JSON").click();
    await look("JSON");
    await button(page, say("Done")).click();

    await tool(page, say("Scenarios"));
    await button(page, say("The Colorado: Powell and Mead, 2000-2018")).click();
    await ask("What to release now", "Make the outlook");
    await ask("Yield", "Find the yield");
    await ask("Operating rules", "Derive rules", { Tries: "100" });
    await reaches(page);
    await tab(page, say("Schedule")).click();
    await look("Colorado");

    await open(native(["link", "tests/frozen/scenario-2.json", ...QUICK, "--base", `${site.url}?format-2`]));
    await tool(page, say("Edit"));
    await page.locator(".parts button").first().click();
    await page.locator('[data-path$="storage.max"] [aria-expanded]').click();
    await look("Seasons", true);
    await button(page, say("Priorities")).click();
    await page.getByRole("button", { name: "1. Homes" }).click();
    await look("Priorities", true);
    await open(native(["link", "tests/frozen/rules-2.json", ...QUICK, "--base", `${site.url}?rules`]));
    await tab(page, say("Operating rules")).click();
    await button(page, say("Edit the rules")).click();
    await look("Rules", true);
    await open(
      `${site.url}?embed&example=oroville-2017-storm&sliders=inflow,weights&panels=headline,schematic,levels,floods,schedule`,
    );
    await look("Embed", true);
    assert.deepEqual(faults, []);
    await leave();
  });
}
