// Whole solves on one core: their gaps, and the basins beside the last release.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratch } from "../tests/web/support.js";
import { inWorker } from "./browser.js";
import { report, rounds, scenario, short, whole } from "./measure.js";

const RELEASE = "8c28ef4";
/** The widest gap that each case should end with, in percent. */
const GAPS = {
  "oroville-2015": 0.1,
  "oroville-2001-2019": 0.5,
  "iguacu-2011-2015": 1,
  "iguacu-1931-2018": 1,
  "colorado-whole-curves": 2,
  "colorado-2000-2018": 1,
  "iguacu-firm-power": 1,
  "iguacu-day-ahead": 1,
  "oroville-2015-priorities": 1,
};

function released() {
  const [folder, archive] = [`target/${RELEASE}`, join(scratch(), "release.tar")];
  const program = `${folder}/target/release/tailrace`;
  if (existsSync(program)) return program;
  mkdirSync(folder, { recursive: true });
  writeFileSync(archive, execFileSync("git", ["archive", RELEASE], { maxBuffer: 1e9 }));
  execFileSync("tar", ["-xf", archive, "-C", folder]);
  execFileSync("cargo", ["build", "--quiet", "--release"], { cwd: folder });
  return program;
}

function onOneCore(input, program) {
  const run = whole(["solve", "-", "--json"], JSON.stringify(input), program, { RAYON_NUM_THREADS: "1" });
  const { value, gap } = JSON.parse(run.stdout).objective;
  return {
    ...run,
    gap,
    said: `${value.toPrecision(10)}, gap ${short(100 * gap)}%, in ${run.seconds} s and ${short(run.megabytes)} MB`,
  };
}

export function gaps() {
  for (const [name, widest] of Object.entries(GAPS)) {
    const input = scenario(name);
    const run = input && onOneCore(input);
    if (run) report(`${name}: gap, %`, [100 * run.gap], `<= ${widest}`, run.said);
  }
}

export async function basins({ visitor, site }) {
  const [fifty, largest] = ["basin-50", "basin-150"].map(scenario);
  if (!fifty || !largest) return;
  const program = released();
  const round = () => ({ before: onOneCore(fifty, program), now: onOneCore(fifty), large: onOneCore(largest) });
  const all = await rounds(round, 3);
  const [{ before, now, large }] = all;
  report(
    `basin-50: ${RELEASE}'s time / ours`,
    all.map((each) => each.before.seconds / each.now.seconds),
    ">= 5",
    `${before.said}; ours ${now.said}`,
  );
  report(
    "basin-150's time / basin-50's",
    all.map((each) => each.large.seconds / each.now.seconds),
    "<= 4",
    large.said,
  );
  const { page, leave } = await visitor();
  await page.goto(`${site.url}?embed&autorun=false`);
  report("basin-150: a first schedule in the browser, s", [(await inWorker(page, largest, {}, true)).seconds], "<= 10");
  await leave();
}
