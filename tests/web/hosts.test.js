// The element where authors put it: in real MkDocs and Sphinx builds, under a script of their own, and behind `npx serve`.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { dirname, join, resolve } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import handler from "serve-handler";
import { serveFolder } from "../../scripts/static-server.js";
import { reaches, scratch, stage } from "./support.js";

const { site, visitor, close } = await stage();
after(close);

/** With 30 hm3 for two months that each ask for 20, the town gets three quarters. */
const OWN = JSON.stringify({
  format: 2,
  name: "The author's *own* lake_of_theirs",
  time: { start: "2030-01-01", step: "month", periods: 2 },
  nodes: [{ id: "lake", inflow: [30, 0], storage: { initial: 0, max: 50 } }],
  links: [{ id: "spillway", from: "lake" }],
  demands: [{ id: "town", sector: "domestic", from: "lake", amount: 20 }],
});
const WITH_CHILD = `<tailrace-scenario panels="headline">\n<script type="application/json">\n${OWN}\n</script>\n</tailrace-scenario>`;

function folderOf(files) {
  const folder = scratch();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

function runTool(folder, program, ...args) {
  assert.ok(process.env.HOSTS_BIN, "scripts/test installs MkDocs and Sphinx, and names their folder in HOSTS_BIN");
  execFileSync(join(process.env.HOSTS_BIN, program), args, { cwd: folder, stdio: "pipe" });
}

async function served(context, folder) {
  const host = await serveFolder(() => folder);
  context.after(host.close);
  return host.url;
}

/** Every element on a page has solved the author's scenario. */
async function assertSolvesOwn(page, address, count = 1) {
  await page.goto(address);
  const elements = await page.locator("tailrace-scenario").all();
  assert.equal(elements.length, count);
  for (const element of elements) {
    await element.scrollIntoViewIfNeeded();
    await element.and(page.locator('[data-run-state="done"]')).waitFor();
    const { delivered, summary } = await element.evaluate(({ result }) => result);
    assert.deepEqual([Object.keys(delivered), summary.supply_met.toFixed(6)], [["town"], "0.750000"]);
    assert.equal(await element.frameLocator("iframe").locator("h1").textContent(), JSON.parse(OWN).name);
  }
}

test("in MkDocs, from a child script that Markdown parts from it, one that it does not, and a file", async (context) => {
  const folder = folderOf({
    "mkdocs.yml": `site_name: Host\ntheme: { name: mkdocs, highlightjs: false }\nextra_javascript: ["${site.url}embed.js"]\n`,
    "docs/index.md": "# Home\n",
    "docs/river.md": `# River\n\n${WITH_CHILD}\n\n<div>\n${WITH_CHILD}\n</div>\n\n<tailrace-scenario src="../own.json"></tailrace-scenario>\n`,
    "docs/own.json": OWN,
  });
  runTool(folder, "mkdocs", "build", "--quiet");
  const { page, leave } = await visitor();
  await assertSolvesOwn(page, `${await served(context, join(folder, "site"))}river/`, 3);
  assert.equal(await page.locator("tailrace-scenario script").count(), 1, "Markdown parted one of the two");
  await leave();
});

test("in Sphinx, from a child script and from a static file", async (context) => {
  const raw = (html) => `.. raw:: html\n\n${html.replace(/^/gm, "   ")}\n\n`;
  const folder = folderOf({
    "conf.py": `html_js_files = ["${site.url}embed.js"]\nhtml_static_path = ["_static"]\nhtml_favicon = "_static/icon.svg"\n`,
    "index.rst": `River\n=====\n\n${raw(WITH_CHILD)}${raw('<tailrace-scenario src="_static/own.json"></tailrace-scenario>')}`,
    "_static/own.json": OWN,
    "_static/icon.svg": '<svg xmlns="http://www.w3.org/2000/svg"/>',
  });
  runTool(folder, "sphinx-build", "-q", ".", "built");
  const { page, leave } = await visitor();
  await assertSolvesOwn(page, await served(context, join(folder, "built")), 2);
  await leave();
});

const HEAD = '<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">';

test("with its property set before the script loads; and with no scenario, it says whose it shows", async (context) => {
  const early = `<script>document.querySelector("tailrace-scenario").scenario = ${OWN}</script>`;
  const script = `<script src="${site.url}embed.js"></script>`;
  const element = '<tailrace-scenario autorun="true"></tailrace-scenario>';
  const folder = folderOf({
    "early.html": HEAD + element + early + script,
    "both.html": HEAD + WITH_CHILD.replace("panels", 'example="paper-2023" panels') + script,
    "bare.html": HEAD + element + script,
  });
  const [url, { page, leave }] = [await served(context, folder), await visitor()];
  await assertSolvesOwn(page, `${url}early.html`);
  await page.goto(`${url}both.html`);
  await page.frameLocator("iframe").getByText("This element was given two scenarios").waitFor();
  await page.goto(`${url}bare.html`);
  const word = page.frameLocator("iframe").getByText("This element was given no scenario");
  await page.locator('[data-run-state="done"]').waitFor();
  await word.waitFor();
  await page.locator("tailrace-scenario").evaluate((bare, own) => (bare.scenario = own), OWN);
  await page.frameLocator("iframe").getByText(JSON.parse(OWN).name).waitFor();
  assert.equal(await word.count(), 0);
  await leave();
});

test("behind serve-handler, which shortens addresses and drops their queries", async (context) => {
  const folder = folderOf({
    "host.html": `${HEAD}<script src="tailrace/embed.js"></script>${WITH_CHILD}${WITH_CHILD.replace("panels", 'app="tailrace" panels')}`,
  });
  cpSync("dist", join(folder, "tailrace"), { recursive: true });
  const server = createServer((request, response) => handler(request, response, { public: folder }));
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  context.after(() => server.close().closeAllConnections());
  const [url, { page, leave, faults }] = [`http://127.0.0.1:${server.address().port}/`, await visitor()];
  await assertSolvesOwn(page, `${url}host.html`, 2);
  await page.goto(await page.frameLocator("iframe").first().getByRole("link").getAttribute("href"));
  await page.getByRole("banner").waitFor();
  await page.getByRole("heading", { name: JSON.parse(OWN).name }).waitFor();
  assert.deepEqual(faults, []);

  // This one it sends on to the folder's name with no slash, from where the page's files are not found at first.
  await page.goto(`${url}tailrace/index.html`);
  await reaches(page);
  assert.ok(faults.splice(0).every((fault) => /404|MIME type/.test(fault)));
  await leave();
});

test("opened as a file, the page says why it cannot run", async () => {
  const { page, context } = await visitor();
  await page.goto(pathToFileURL(resolve("dist/index.html")).href);
  await reaches(page, "error");
  await page.getByText("will not run this page from a file").waitFor();
  await context.close();
});
