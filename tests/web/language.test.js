// The catalogue, and the page in Chinese.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { after, test } from "node:test";
import { sentences } from "../../scripts/sentences.js";
import { button, field, reaches, stage } from "./support.js";

const { site, visitor, close } = await stage();
after(close);

const catalogue = JSON.parse(readFileSync("locales/zh-CN.json", "utf8"));

test("the catalogue has every sentence and no other, each with the same gaps and flags", () => {
  assert.deepEqual(Object.keys(catalogue).sort(), sentences().sort());
  const marks = (text) => {
    let place = 0;
    return [...new Set(text.replaceAll("{}", () => `{${place++}}`).match(/\{\w+\}|--[a-z][a-z-]+/g))].sort();
  };
  for (const [english, chinese] of Object.entries(catalogue)) assert.deepEqual(marks(chinese), marks(english), english);
  const all = Object.values(catalogue).join();
  for (const term of ["正常蓄水位", "汛限水位", "死水位", "保证出力", "调度图", "旬"])
    assert.ok(all.includes(term), term);
});

test("a Chinese browser gets its units, errors and the importer's questions in Chinese, and can choose English", async () => {
  const { page, leave } = await visitor({ locale: "zh-CN" });
  await page.goto(site.url);
  await reaches(page);
  assert.match(await page.getByLabel(catalogue.Result, { exact: true }).textContent(), /2015年1月.*亿m³/);
  await button(page, catalogue["Plan my river"]).click();
  await field(page, catalogue.Inflows).fill("日期\t流量\n01/02/2020\t5\n01/03/2020\t6");
  assert.match(await page.locator(".question legend").textContent(), /^第 2 行.*2020年/);
  await field(page, catalogue.Inflows).fill("月份\t流量 (m3/s)\n2020-01\t5\n2020-02\t五六\n2020-03\t7x1\n2020-04\t8");
  const error = await page.locator(".pasted .error").first().textContent();
  assert.doesNotMatch(error, /--|[a-z]{4}/);
  await button(page, catalogue.Close).click();
  await button(page, catalogue.Settings).click();
  await field(page, catalogue.Language).selectOption("en");
  await button(page, "Plan my river").waitFor();
  assert.equal(await page.locator("html").getAttribute("lang"), "en");
  await leave();
});

test("every example is still a sound scenario with its names in Chinese", async () => {
  const { page, leave } = await visitor({ locale: "zh-CN" });
  for (const file of readdirSync("scenarios").filter((name) => name.endsWith(".json"))) {
    await page.goto(`${site.url}?embed&autorun=false&example=${file.replace(".json", "")}`);
    await page.locator("canvas").first().waitFor();
    assert.equal(await page.locator("html").getAttribute("data-run-state"), "idle", file);
  }
  await leave();
});
