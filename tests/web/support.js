// What the browser tests share: the built site on loopback, Chromium, and the native program.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { serveFolder } from "../../scripts/static-server.js";

export function onPath(...names) {
  const found = names
    .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
    .find(existsSync);
  assert.ok(found, `${names[0]} is not on PATH`);
  return found;
}

let scratchRoot;

export function scratch() {
  if (!scratchRoot) {
    scratchRoot = mkdtempSync(join(tmpdir(), "tailrace-"));
    process.on("exit", () => rmSync(scratchRoot, { recursive: true, force: true }));
  }
  return mkdtempSync(join(scratchRoot, "own-"));
}

/** What the native program prints, whether or not its schedule is feasible. */
export function native(args, input = "") {
  try {
    return execFileSync(process.env.TAILRACE ?? "target/debug/tailrace", args, {
      input,
      encoding: "utf8",
      maxBuffer: 1e9,
      stdio: "pipe",
    }).trim();
  } catch (error) {
    if (error.status !== 3) throw error;
    return error.stdout;
  }
}

export function nativeJson(args, input) {
  return JSON.parse(native([...args, "--json"], input));
}

export function launchChromium() {
  const args = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
  ];
  return chromium.launch({ executablePath: onPath("chromium", "chromium-browser"), args });
}

/** The site under a sub-path, and a browser. Each visitor is a new profile. */
export async function stage(folder = () => "dist") {
  const [site, browser] = await Promise.all([serveFolder(folder, { prefix: "/some/where/" }), launchChromium()]);
  return {
    site,
    browser,
    /** A page that notes console errors and requests that leave loopback. */
    async visitor(options = {}) {
      const context = await browser.newContext({
        viewport: { width: 1440, height: 900 },
        reducedMotion: "reduce",
        ...options,
      });
      const faults = [];
      context.setDefaultTimeout(Number(process.env.PATIENCE ?? 60_000));
      context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
      context.on("weberror", (error) => faults.push(error.error().message));
      context.on(
        "request",
        (request) => /^(http:\/\/127\.0\.0\.1:|blob:|data:)/.test(request.url()) || faults.push(request.url()),
      );
      const leave = async () => {
        await context.close();
        assert.deepEqual(faults, []);
      };
      return { page: await context.newPage(), context, faults, leave };
    },
    async close() {
      await browser.close();
      site.close();
    },
  };
}

export function reaches(page, state = "done") {
  return page.locator(`html[data-run-state="${state}"]`).waitFor({ state: "attached" });
}

export function button(scope, name) {
  return scope.getByRole("button", { name, exact: true });
}

export function field(scope, name) {
  return scope.getByLabel(name, { exact: true });
}

/** Presses a button of the toolbar, which on a phone is in its menu. */
export async function tool(page, name) {
  const toolbar = page.getByRole("banner");
  await toolbar.waitFor();
  if (!(await button(toolbar, name).isVisible())) await toolbar.locator(".menu").click();
  await button(toolbar, name).click();
}

export function tab(page, name) {
  return page.getByRole("tab", { name, exact: true });
}

/** Opens the import dialog, from the editor. */
export async function importer(page) {
  if ((await page.getByLabel("Editor").count()) === 0) await tool(page, "Edit");
  await button(page, "Import a table").click();
}

export async function downloaded(page, target) {
  const [download] = await Promise.all([page.waitForEvent("download"), target.click()]);
  return readFileSync(await download.path());
}

export async function exported(page, name) {
  await tool(page, "Export");
  const file = await downloaded(page, button(page, name));
  await button(page, "Close").click();
  return file;
}

export async function exportedJson(page, name = "Result as JSON") {
  return JSON.parse(await exported(page, name));
}

export async function sharedLink(page) {
  await button(page, "Share").click();
  const link = await field(page, "Link to this view").inputValue();
  await button(page, "Close").click();
  return link;
}

/** Waits until something holds. */
export async function eventually(check, words) {
  for (let tries = 0; tries < 600; tries++) {
    if (await check()) return;
    await new Promise((resume) => setTimeout(resume, 50));
  }
  assert.fail(`never came true: ${words ?? check}`);
}

export function paste(target, text) {
  return target.evaluate((element, pasted) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", pasted);
    element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, text);
}
