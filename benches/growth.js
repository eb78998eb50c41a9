// Vectors against scalars, how time and memory grow, and how fast the limits refuse.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { scratch } from "../tests/web/support.js";
import { ours, report, rounds, scenario, short, whole } from "./measure.js";

export async function vectors() {
  for (const name of ["four-reservoir-continuous", "paper-2023", "oroville-2015", "iguacu-2011-2015"]) {
    const all = await rounds(() => ours(scenario(name), "evaluation"));
    report(
      `${name}: scalar time / SIMD, native`,
      all.map(({ alone, seconds }) => alone / seconds),
      ">= 1.5",
      `${short(1e6 * all[0].seconds)} µs an evaluation`,
    );
  }
}

/** Reservoirs in series, each with a curve, evaporation, a plant, a spillway and a demand. The data is made up. */
function chain(reservoirs, periods) {
  const input = { format: 1, time: { start: "1950-01-01", step: "month", periods }, nodes: [], links: [], demands: [] };
  for (let n = 0; n < reservoirs; n++) {
    const [id, bed, to] = [`r${n}`, 80 * (reservoirs - n), n + 1 < reservoirs ? `r${n + 1}` : undefined];
    const inflow = Array.from(
      { length: periods },
      (_, t) => (n === 0 ? 100 : 12) * (1 + 0.7 * Math.sin(t * 0.5236) + 0.3 * Math.sin(t * 1.7 + n)),
    );
    input.nodes.push({
      id,
      inflow,
      evaporation: 90,
      storage: { initial: 300, min: 60, max: 500, final_min: 300 },
      curve: [
        [bed, 0, 2],
        [bed + 25, 180, 12],
        [bed + 42, 500, 25],
      ],
    });
    input.links.push(
      {
        id: `t${n}`,
        from: id,
        to,
        max: 160,
        turbine: { coefficient: 8.5, capacity: 45, tailwater: to ? undefined : 20 },
      },
      { id: `s${n}`, from: id, to },
    );
    input.demands.push({ id: `d${n}`, from: id, sector: "agriculture", amount: 11 });
  }
  return input;
}

export async function scaling() {
  const [base, larger] = [chain(3, 60), { periods: chain(3, 600), reservoirs: chain(30, 60) }];
  for (const [what, target] of [
    ["evaluation", "<= 12"],
    ["convex", "<= 20"],
  ]) {
    for (const [name, input] of Object.entries(larger)) {
      const all = await rounds(() => [ours(base, what), ours(input, what)], 3);
      for (const [field, words] of [
        ["seconds", "time"],
        ["bytes", "memory"],
      ])
        report(
          `${what} ${words}, 10 times the ${name}`,
          all.map(([small, large]) => large[field] / small[field]),
          target,
        );
    }
  }
}

/** A zip file of one part, from a zlib stream of a gigabyte. */
function zipOf(stream) {
  const [name, data] = [Buffer.from("a"), stream.subarray(2, -4)];
  const fields = (...pairs) =>
    Buffer.concat(pairs.map(([size, value]) => Buffer.from(Uint32Array.of(value).buffer).subarray(0, size)));
  const common = fields([2, 20], [2, 0], [2, 8], [4, 0], [4, 0], [4, data.length], [4, 2 ** 30], [2, 1], [2, 0]);
  const local = Buffer.concat([fields([4, 0x04034b50]), common, name, data]);
  const central = Buffer.concat([fields([4, 0x02014b50], [2, 20]), common, Buffer.alloc(14), name]);
  return Buffer.concat([
    local,
    central,
    fields([4, 0x06054b50], [4, 0], [2, 1], [2, 1], [4, central.length], [4, local.length], [2, 0]),
  ]);
}

export function limits() {
  const [file, gigabyte] = [join(scratch(), "input"), deflateSync(Buffer.alloc(2 ** 30, " "))];
  const sized = (change) => JSON.stringify({ ...chain(1, 1), ...change });
  const inputs = {
    "2 million nodes": ["check", sized({ nodes: Array(2e6).fill({ id: "a" }) })],
    "1,001 links": ["check", sized({ links: Array(1_001).fill({}) })],
    "1,001 demands": ["check", sized({ demands: Array(1_001).fill({}) })],
    "2 million periods": ["check", JSON.stringify(chain(1, 2e6))],
    "15 million decisions": ["check", sized({ links: Array(150).fill({}), time: { periods: 1e5 } })],
    "a file of 400 MB": ["import", Buffer.alloc(4e8, "1\n")],
    "a link that unpacks to 1 GB": ["check", `#v1.${gigabyte.toString("base64url")}`],
    "a workbook that unpacks to 1 GB": ["import", zipOf(gigabyte)],
  };
  for (const [name, [command, contents]] of Object.entries(inputs)) {
    writeFileSync(file, contents);
    const { seconds, megabytes, status, stderr } = whole([command, file]);
    assert.ok(status === 2 && stderr.includes("the limit of"), stderr);
    report(`refusing ${name}, s`, [seconds], "<= 1", `${short(megabytes)} MB${megabytes > 200 ? " SHORT" : ""}`);
  }
}
