// How the benchmarks run things and print figures.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { native } from "../tests/web/support.js";

export const ROUNDS = Number(process.env.ROUNDS ?? 5);

/** A built-in example, or a case that lies beside the checkout. */
export function scenario(name) {
  const path = [`scenarios/${name}.json`, `../shared/cases/${name}.json`].find(existsSync);
  if (!path) console.log(`*** NOT MEASURED: ${name} is absent ***`);
  return path && JSON.parse(readFileSync(path, "utf8"));
}

function jsonFrom(command, args, input) {
  const env = { ...process.env, PYTHONWARNINGS: "ignore", OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined };
  return JSON.parse(
    execFileSync(command, args.map(String), { input: JSON.stringify(input), env, maxBuffer: 1e9, encoding: "utf8" })
      .trim()
      .split("\n")
      .at(-1),
  );
}

export const ours = (input, ...args) =>
  jsonFrom("cargo", ["bench", "--quiet", "--bench", "native", "--", ...args], input);
export const peer = (input, script, ...args) =>
  jsonFrom(process.env.PEERS_PYTHON, [`benches/peers/${script}.py`, ...args], input);

/** A peer's schedule, run through our model. */
export function resimulated(input, schedule) {
  return JSON.parse(
    native(
      ["simulate", native(["link", "-"], JSON.stringify(input)), "--schedule", "-", "--json"],
      JSON.stringify(schedule),
    ),
  );
}

/** A command's seconds, megabytes, status and output. */
export function whole(args, input = "", program = process.env.TAILRACE, variables = {}) {
  const { stdout, stderr, status } = spawnSync("time", ["-f", "%e %M", program, ...args], {
    input,
    env: { ...process.env, ...variables },
    encoding: "utf8",
    maxBuffer: 1e9,
  });
  const [seconds, kilobytes] = stderr.trim().split("\n").at(-1).split(" ").map(Number);
  return { seconds, megabytes: kilobytes / 1e3, status, stdout, stderr };
}

/** Runs a measurement several times, one after another. */
export async function rounds(measure, count = ROUNDS) {
  const all = [];
  for (let round = 1; round <= count; round++) all.push(await measure(round));
  return all;
}

export const short = (value) => Number(value.toPrecision(3)).toLocaleString("en", { maximumSignificantDigits: 3 });
export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Prints the median with its range, and whether it meets a target such as ">= 50". */
export function report(name, values, target = "", note = "") {
  const sorted = values.toSorted((a, b) => a - b);
  const [median, limit] = [sorted[Math.floor(sorted.length / 2)], Number(target.slice(2))];
  const verdict =
    target && `${target} ${(target.startsWith(">") ? median >= limit : median <= limit) ? "met" : "SHORT"}`;
  const spread = sorted.length > 1 ? ` (${short(sorted[0])} to ${short(sorted.at(-1))})` : "";
  console.log(`${name.padEnd(62)} ${(short(median) + spread).padEnd(26)} ${verdict.padEnd(14)} ${note}`.trimEnd());
}
