// The cases of format 2, and a scenario that just misses its limits beside its feasible twin.
import { existsSync, readFileSync } from "node:fs";
import { inWorker } from "./browser.js";
import { report, rounds, scenario, short, whole } from "./measure.js";

const CASES = ["colorado-2000-2018", "iguacu-firm-power", "iguacu-day-ahead", "oroville-2015-priorities"];
const RECORD = "../shared/records/resx-monthly.csv";

function recorded() {
  const lines = readFileSync(RECORD, "utf8").trim().split("\n");
  return lines.slice(1).map((line) => Number(line.split(",")[2]));
}

/** One reservoir on the long record, with a demand of some share of its mean inflow. */
export function longRiver(capacity, share) {
  if (!existsSync(RECORD)) return console.log(`*** NOT MEASURED: ${RECORD} is absent ***`);
  const inflow = recorded();
  const amount = (share * inflow.reduce((sum, volume) => sum + volume)) / inflow.length;
  return {
    format: 1,
    time: { start: "1925-01-01", step: "month", periods: inflow.length },
    nodes: [{ id: "lake", inflow, storage: { initial: capacity, max: capacity } }],
    links: [{ id: "spill", from: "lake" }],
    demands: [{ id: "town", from: "lake", sector: "domestic", amount }],
    objective: { hedging: 1 },
  };
}

export async function restricted({ visitor, site }) {
  const { page, leave } = await visitor();
  await page.goto(`${site.url}?embed&autorun=false`);
  for (const name of CASES) {
    const runs = await rounds(() => whole(["solve", name, "--json"]), 3);
    const { objective, priorities } = JSON.parse(runs[0].stdout);
    const scores = priorities.map(({ score, bound }) => `${score.toFixed(6)} (bound ${bound.toFixed(6)})`).at(-1) ?? "";
    report(
      `${name}, native seconds`,
      runs.map(({ seconds }) => seconds),
      "<= 10",
      `${objective.value}, gap ${short(objective.gap)} ${scores}`,
    );
    const first = await rounds(() => inWorker(page, scenario(name), {}, true), 3);
    report(
      "  a new worker's first schedule, seconds",
      first.map(({ seconds }) => seconds),
      "<= 2",
    );
  }
  await leave();
}

export async function nearMiss() {
  if (!existsSync(RECORD)) return console.log(`*** NOT MEASURED: ${RECORD} is absent ***`);
  const inflow = recorded();
  // 500 hm3 of storage can give about 71.57 a month through the whole record.
  const seconds = (minimum) => {
    const river = {
      format: 1,
      time: { start: "1925-01-01", step: "month", periods: inflow.length },
      nodes: [{ id: "lake", inflow, storage: { initial: 500, max: 500 } }],
      links: [{ id: "spill", from: "lake" }],
      demands: [{ id: "town", from: "lake", sector: "domestic", amount: minimum, minimum }],
    };
    const start = performance.now();
    whole(["solve", "-", "--json"], JSON.stringify(river));
    return (performance.now() - start) / 1e3;
  };
  const times = await rounds(() => [71.5, 71.6, 100].map(seconds));
  report(
    "the feasible twin, seconds",
    times.map(([twin]) => twin),
  );
  report(
    "a near miss over its twin",
    times.map(([twin, near]) => near / twin),
    "<= 3",
  );
  report(
    "a wide miss over that twin",
    times.map(([twin, , wide]) => wide / twin),
  );
}
