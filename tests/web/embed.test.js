// Embeds, with the host page and the app on two origins and no special headers.
import assert from "node:assert/strict";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { serveFolder } from "../../scripts/static-server.js";
import { button, eventually, field, native, nativeJson, reaches, scratch, stage } from "./support.js";

const [{ site, visitor, close }, folder] = [await stage(), scratch()];
const host = await serveFolder(() => folder);
after(() => [close(), host.close()]);

const SCRIPT = `<script src="${site.url}embed.js"></script>`;
writeFileSync(join(folder, "host.css"), "*{color:rgb(255,0,0)!important} iframe,canvas,h1{display:none!important}");
writeFileSync(
  join(folder, "listen.js"),
  'window.heard={};for(const name of["tailrace-result","tailrace-error"])addEventListener(name,(event)=>{heard[event.target.id]=event.detail})',
);
copyFileSync("scenarios/four-reservoir-discrete.json", join(folder, "own.json"));

/** A host page under the Content-Security-Policy that the docs give. */
async function hostPage(body, options) {
  const policy = /^Content-Security-Policy: (.*)$/m
    .exec(readFileSync("docs/embedding.md", "utf8"))[1]
    .replaceAll("https://example.org", new URL(site.url).origin);
  const head = `<meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="${policy}"><link rel="icon" href="own.json"><link rel="stylesheet" href="host.css"><script src="listen.js"></script>`;
  writeFileSync(join(folder, "index.html"), `<!doctype html>${head}${body}`);
  const visit = await visitor({ viewport: { width: 900, height: 2600 }, ...options });
  await visit.page.goto(host.url);
  return visit;
}

const heard = (page, id) =>
  eventually(() => page.evaluate((key) => key in window.heard, id), id).then(() =>
    page.evaluate((key) => window.heard[key], id),
  );
const inside = (page, id) => page.frameLocator(`#${id} iframe`);

test("embeds run apart from each other and from the host, from each kind of source", async () => {
  const link = native(["link", "paper-2023", "--solver", "ga", "--seed", "2", "--evaluations", "500"]);
  const { page, leave } = await hostPage(`${SCRIPT}${SCRIPT}<p id="own">Host</p>
    <tailrace-scenario id="a" example="oroville-2015" panels="headline" sliders="inflow" theme="dark"></tailrace-scenario>
    <tailrace-scenario id="b" link="${link}" panels="levels"></tailrace-scenario>
    <tailrace-scenario id="c" src="own.json" panels="headline"></tailrace-scenario>
    <tailrace-scenario id="d" panels="headline" autorun="false"><script type="application/json">${native(["examples", "four-reservoir-continuous"])}</script></tailrace-scenario>
    <tailrace-scenario id="e" example="nonesuch"></tailrace-scenario>`);
  const first = await heard(page, "a");
  assert.deepEqual(first, nativeJson(["solve", "oroville-2015"]));
  assert.equal((await heard(page, "b")).objective.value, 0);
  assert.ok(Math.abs((await heard(page, "c")).objective.value - 401.3) < 1e-6);
  assert.match((await heard(page, "e")).message, /no example "nonesuch"/);
  assert.equal(await page.locator("#d").getAttribute("data-run-state"), "idle");
  await button(inside(page, "d"), "Run").click();
  assert.ok(Math.abs((await heard(page, "d")).objective.value - 308.2915) < 1e-6);

  const colour = (target) => target.evaluate((element) => getComputedStyle(element).color);
  assert.deepEqual(
    [await colour(page.locator("#own")), await colour(inside(page, "a").locator("h1"))],
    ["rgb(255, 0, 0)", "rgb(230, 233, 236)"],
  );
  assert.equal(await page.evaluate(() => getComputedStyle(document.body).margin), "8px");
  const needed = await inside(page, "b")
    .locator("#app")
    .evaluate((root) => Math.ceil(root.getBoundingClientRect().height));
  await eventually(async () => (await page.locator("#b").boundingBox()).height === needed, "it sizes itself");

  await page.evaluate(() => (window.heard = {}));
  await field(inside(page, "a"), "Inflow").fill("1.5");
  assert.ok((await heard(page, "a")).summary.energy_mwh > 1.3 * first.summary.energy_mwh);
  assert.deepEqual(await page.evaluate(() => Object.keys(window.heard)), ["a"]);
  const full = await inside(page, "a").getByRole("link", { name: "Open in Tailrace" }).getAttribute("href");
  assert.deepEqual(nativeJson(["solve", full]), await heard(page, "a"));
  await leave();
});

test("an embed loads when scrolled to, survives a move, and takes its workers with it", async () => {
  const { page, leave } = await hostPage(
    `${SCRIPT}${"<p>Text</p>".repeat(200)}<tailrace-scenario id="a" example="paper-2023"></tailrace-scenario><div id="b"></div>`,
  );
  await page.waitForTimeout(300);
  assert.equal(page.frames().length, 1);
  await page.locator("#a").scrollIntoViewIfNeeded();
  await heard(page, "a");
  await page.evaluate(() => {
    window.heard = {};
    document.getElementById("b").append(document.getElementById("a"));
  });
  await heard(page, "a");
  assert.ok(page.workers().length > 0);
  await page.locator("#a").evaluate((element) => element.remove());
  await eventually(() => page.workers().length === 0, "its workers end");
  await leave();
});

test("both snippets of the Share dialog work as they are", async () => {
  const author = await visitor();
  await author.page.goto(native(["link", "paper-2023", "--base", site.url]));
  await button(author.page, "Share").click();
  await reaches(author.page.frameLocator("iframe"));
  const snippets = await Promise.all(
    ["Script snippet", "Frame snippet"].map((name) => field(author.page, name).inputValue()),
  );
  const { page, leave } = await hostPage(
    snippets.join("").replace("<iframe", '<iframe id="plain"').replace('loading="lazy"', ""),
  );
  await page.locator('tailrace-scenario[data-run-state="done"]').waitFor();
  await reaches(page.frameLocator("#plain"));
  await Promise.all([leave(), author.leave()]);
});

test("the built docs' embed solves", async () => {
  const { page, leave } = await visitor({ viewport: { width: 1300, height: 600 } });
  await page.goto(`${site.url}docs/index.html`);
  await page.locator('tailrace-scenario[data-run-state="done"]').first().waitFor();
  await page.frameLocator("tailrace-scenario iframe").first().getByText("480 GWh").waitFor();
  assert.equal(await page.evaluate(() => scrollY), 0, "it does not scroll its host");
  await leave();
});
