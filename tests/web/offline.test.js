// The site after one visit: offline, and across a new deployment.
import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { button, eventually, exported, reaches, scratch, stage } from "./support.js";

/** A copy of the site as the bundler would write another version of it. */
function nextVersion() {
  const [folder, [old]] = [scratch(), readdirSync("dist/app")];
  cpSync("dist", folder, { recursive: true });
  renameSync(join(folder, "app", old), join(folder, "app", "next"));
  for (const file of ["index.html", "service-worker.js"])
    writeFileSync(
      join(folder, file),
      readFileSync(join(folder, file), "utf8").replaceAll(old, "next").replace("<body>", '<body id="next">'),
    );
  return folder;
}

test("it updates cleanly, and then works with no server", async (context) => {
  let deployed = "dist";
  const { site, visitor, close } = await stage(() => deployed);
  context.after(close);
  const { page, context: profile } = await visitor();
  const isKept = (tab, folder) =>
    eventually(() =>
      tab.evaluate(
        async (name) =>
          (await navigator.serviceWorker.ready).active.state === "activated" &&
          (await caches.keys()).some((key) => key.endsWith(name)),
        folder,
      ),
    );
  await page.goto(site.url);
  await isKept(page, readdirSync("dist/app")[0]);

  // A visitor who stays gets the modules that are fetched on demand too.
  await eventually(() =>
    page.evaluate(
      async () =>
        (await (await caches.open((await caches.keys())[0])).keys()).filter(({ url }) =>
          /analyses|files|forms/.test(url),
        ).length === 5,
    ),
  );

  deployed = nextVersion();
  const later = await profile.newPage();
  await later.goto(site.url);
  await reaches(later);
  assert.equal(await later.locator("body").getAttribute("id"), "next");
  await isKept(later, "next");
  await eventually(() =>
    later.evaluate(() => navigator.serviceWorker.ready.then(({ installing, waiting }) => !installing && !waiting)),
  );
  await exported(later, "Workbook");

  // The first tab still runs the old version, whose files the server no longer has.
  await page.getByRole("tab", { name: "Dry and wet years" }).click();
  await button(page, "Run the years").click();
  await page.locator('[data-analysis][data-state="done"]').waitFor();

  site.close();
  await later.reload();
  await reaches(later);
  assert.equal(await later.locator("body").getAttribute("id"), "next");
  assert.equal((await exported(later, "Workbook")).toString("latin1", 0, 2), "PK");
});
