// A million rows through the importer, natively.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratch } from "../tests/web/support.js";
import { report, rounds, whole } from "./measure.js";

const ROWS = 1_000_000;
const HOUR = 3_600_000;

const hour = (index) => new Date(Date.UTC(1900, 0, 1) + index * HOUR).toISOString();
const flow = (index) => (100 + ((index * 7_919) % 9_973) / 10).toFixed(1);

/** Each has a heading, a row's text, and the flags that it needs. */
const SHAPES = {
  "dates and flows": ["Time,Flow (m3/s)", (index) => `${hour(index).slice(0, 16)},${flow(index)}`, []],
  "dotted dates, times, decimal commas": [
    "Datum;Zeit;Abfluss [m³/s]",
    (index) => hour(index).replace(/(....)-(..)-(..)T(.....).*/, `$3.$2.$1;$4;${flow(index).replace(".", ",")}`),
    [],
  ],
  "four stations, with flags": [
    "site,datetime,discharge (cfs),code",
    (index) => `G${index % 4},${hour(Math.floor(index / 4)).slice(0, 16)},${flow(index)},A`,
    ["--column", "G2"],
  ],
};

export async function millionRows() {
  const file = join(scratch(), "rows.csv");
  for (const [name, [heading, row, flags]] of Object.entries(SHAPES)) {
    writeFileSync(file, `${heading}\n${Array.from({ length: ROWS }, (_, index) => row(index)).join("\n")}\n`);
    const runs = await rounds(() => whole(["import", file, "--json", ...flags]), 3);
    assert.equal(JSON.parse(runs[0].stdout).values.length, flags.length > 0 ? ROWS / 4 : ROWS);
    report(
      `${name}, seconds`,
      runs.map(({ seconds }) => seconds),
      "<= 3",
      `${Math.round(runs[0].megabytes)} MB`,
    );
  }
}
