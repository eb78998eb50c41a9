// Linear cases against HiGHS, on a programme written here from the scenario's JSON.
import assert from "node:assert/strict";
import { test } from "node:test";
import loadHighs from "highs";
import { dice, restrictedNetwork } from "./linear-networks.js";
import { Programme } from "./linear-programme.js";
import { native, nativeJson } from "./support.js";

const highs = await loadHighs();

/** Constant levels, with branches, pumps, returns and sizes that differ by up to a million. Some are infeasible. */
function network(seed) {
  const roll = dice(seed % 1_000);
  const [count, periods] = [Math.floor(roll(1, 7)), Math.floor(roll(2, 13))];
  const series = (low, high) => Array.from({ length: periods }, () => roll(low, high));
  const scenario = {
    format: 1,
    time: { start: "2001-01-01", step: "day", periods },
    nodes: [],
    links: [],
    demands: [],
    objective: { kind: "benefit", energy_price: series(0, 60) },
  };
  for (let n = 0; n < count; n++) {
    const [from, size] = [`n${n}`, 10 ** (seed % 2 ? roll(-2, 4) : roll(1, 2))];
    const below = () => (n + 1 < count ? `n${Math.floor(roll(n + 1, count))}` : undefined);
    const storage =
      roll() < 0.8
        ? { initial: size / 2, min: size / 10, max: series(0.7 * size, size), final_min: roll(0.1, 0.7) * size }
        : undefined;
    scenario.nodes.push({ id: from, level: 50 * (count - n), inflow: series(0, 0.3 * size), storage });
    scenario.links.push({ id: `s${n}`, from, to: below(), min: roll() < 0.2 ? 0.1 * size : 0 });
    scenario.links.push({
      id: `t${n}`,
      from,
      to: below(),
      max: 0.4 * size,
      value: series(-900, 900),
      turbine: { coefficient: 8.5, capacity: roll(0.2, 3) * size, tailwater: 50 * (count - n - 1) },
    });
    if (n > 0 && roll() < 0.4)
      scenario.links.push({ id: `p${n}`, from, to: `n${n - 1}`, max: 0.2 * size, pump: { efficiency: 0.8 } });
    const to = below();
    scenario.demands.push({
      id: `d${n}`,
      from,
      sector: "industry",
      amount: series(0, 0.2 * size),
      value: roll(0, 9_000),
      returns: to && { to, fraction: roll() },
    });
  }
  return scenario;
}

function programme({ time, nodes, links, demands = [], objective }) {
  const [gains, rows, bounds] = [[], [], []];
  const term = (factor, name) => `${factor < 0 ? "-" : "+"} ${Math.abs(factor)} ${name}`;
  const level = (id) => nodes.find((node) => node.id === id).level;
  for (let t = 0; t < time.periods; t++) {
    const at = (series, usual = 0) => (Array.isArray(series) ? series[t] : (series ?? usual));
    const price = at(objective.energy_price);
    for (const { id, from, to, min, max, value, turbine, pump } of links) {
      bounds.push(`${at(min)} <= ${id}_${t} <= ${at(max, 1e30)}`);
      gains.push(
        term(at(value) - (pump ? (price * 9.81 * (level(to) - level(from))) / pump.efficiency / 3.6 : 0), `${id}_${t}`),
      );
      if (!turbine) continue;
      gains.push(term(price, `e${id}_${t}`));
      bounds.push(`0 <= e${id}_${t} <= ${turbine.capacity * 24}`);
      rows.push(
        `e${id}_${t} ${term((-turbine.coefficient * (level(from) - turbine.tailwater)) / 3.6, `${id}_${t}`)} <= 0`,
      );
    }
    for (const { id, amount, value } of demands) {
      bounds.push(`0 <= ${id}_${t} <= ${at(amount)}`);
      gains.push(term(value, `${id}_${t}`));
    }
    for (const { id, inflow, storage = {} } of nodes) {
      const last = t + 1 === time.periods ? storage : {};
      bounds.push(
        `${Math.max(at(storage.min), at(last.final_min))} <= ${id}_${t} <= ${Math.min(at(storage.max), at(last.final_max, 1e30))}`,
      );
      const share = (part) =>
        Number(part.from === id) - Number(part.to === id) - (part.returns?.to === id ? part.returns.fraction : 0);
      const flows = [...links, ...demands].filter(share).map((part) => term(share(part), `${part.id}_${t}`));
      rows.push(
        `${id}_${t} ${t > 0 ? `- ${id}_${t - 1}` : ""} ${flows.join(" ")} = ${at(inflow) + (t > 0 ? 0 : at(storage.initial))}`,
      );
    }
  }
  return ["Maximize", `gain: ${gains.join("\n ")}`, "Subject To", ...rows, "Bounds", ...bounds, "End"].join("\n");
}

test("convex proves the optimum that HiGHS finds, or that there is none", () => {
  const published = ["discrete", "continuous"].map((form) =>
    JSON.parse(native(["examples", `four-reservoir-${form}`])),
  );
  const seen = { Optimal: 0, Infeasible: 0 };
  for (const [index, scenario] of [
    ...published,
    ...Array.from({ length: 120 }, (_, seed) => network(seed)),
  ].entries()) {
    const [theirs, ours] = [highs.solve(programme(scenario)), nativeJson(["solve", "-"], JSON.stringify(scenario))];
    seen[theirs.Status]++;
    if (theirs.Status === "Infeasible")
      assert.deepEqual([ours.status, ours.proven_impossible], ["infeasible", true], `case ${index}`);
    else
      assert.ok(
        ours.status === "optimal" && Math.abs(ours.objective.value / theirs.ObjectiveValue - 1) < 1e-6,
        `case ${index}: ${JSON.stringify(ours.objective)} against ${theirs.ObjectiveValue}`,
      );
  }
  assert.ok(seen.Optimal > 80 && seen.Infeasible > 0, JSON.stringify(seen));
});

const EXACT = {
  primal_feasibility_tolerance: 1e-9,
  dual_feasibility_tolerance: 1e-9,
  mip_feasibility_tolerance: 1e-9,
  presolve: "off",
  mip_rel_gap: 0,
  mip_abs_gap: 0,
};

/** The best value of the stage that follows some scores, or undefined where no schedule has them. */
function bestAfter(programme, scores) {
  const { Status, ObjectiveValue } = highs.solve(programme.after(scores), EXACT);
  assert.match(Status, /^(Optimal|Infeasible)$/);
  return Status === "Optimal" ? ObjectiveValue : undefined;
}

/** Each goal's best score in turn and then the objective's best value, or undefined where there is no schedule. */
function lexicographic(programme) {
  const first = bestAfter(programme, []);
  if (first === undefined) return undefined;
  const optima = [first];
  while (optima.length < programme.stages.length) {
    // Rounding can put an optimum out of HiGHS's own reach. It is eased no more than needed, as later stages gain by it.
    const eased = (slack) =>
      optima.map((best, stage) => best + programme.stages[stage].sense * slack * Math.max(1, Math.abs(best)));
    const next = [0, 1e-10, 1e-9, 1e-8].reduce((best, slack) => best ?? bestAfter(programme, eased(slack)), undefined);
    assert.ok(next !== undefined, `HiGHS cannot hold its own ${optima}`);
    optima.push(next);
  }
  return optima;
}

/** Our result and HiGHS's optima on some seeds. `TAILRACE_CASES` multiplies them, for a longer hunt. */
function* solvedByBoth(seeds, options) {
  for (let seed = 0; seed < seeds * (process.env.TAILRACE_CASES ?? 1); seed++) {
    const scenario = restrictedNetwork(seed, options);
    const [programme, ours] = [new Programme(scenario), nativeJson(["solve", "-"], JSON.stringify(scenario))];
    const values = [...(ours.priorities ?? []).map((goal) => goal.score), ours.objective.value];
    yield { seed, scenario, programme, ours, values, optima: lexicographic(programme) };
  }
}

/** Within 1e-5, which is relative for the figures that have a unit: firm power, a peak and the objective. */
function agree(values, optima) {
  return optima.every((best, stage) => Math.abs(values[stage] - best) <= 1e-5 * Math.max(1, Math.abs(best)));
}

test("under restrictions and priorities, convex proves the optima that HiGHS finds in turn", () => {
  const [faults, seen] = [[], { feasible: 0, infeasible: 0 }];
  const goals = { supply: 0, storage: 0, flow: 0, power: 0, firm_power: 0, peak: 0 };
  for (const { seed, scenario, ours, values, optima } of solvedByBoth(200)) {
    seen[optima ? "feasible" : "infeasible"]++;
    if (!optima) {
      if (!ours.proven_impossible) faults.push(`seed ${seed}: ${ours.status}, not proven impossible`);
      continue;
    }
    if (!agree(values, optima)) faults.push(`seed ${seed}: ${ours.status} with ${values} against ${optima}`);
    else if (ours.status !== "optimal") faults.push(`seed ${seed}: the optimum is only called ${ours.status}`);
    for (const goal of scenario.objective.priorities) goals[Object.keys(goal)[0]]++;
  }
  assert.ok(faults.length === 0, faults.join("\n"));
  assert.ok(seen.feasible > 150 && seen.infeasible > 0, JSON.stringify(seen));
  assert.ok(Math.min(...Object.values(goals)) > 30, JSON.stringify(goals));
});

test("with dead storage, no schedule that HiGHS finds beats a bound or a proof", (context) => {
  const [faults, seen] = [[], { feasible: 0, reached: 0, bounds: 0 }];
  for (const { seed, programme, ours, values, optima } of solvedByBoth(100, { dead: true })) {
    if ((ours.status === "infeasible") !== !optima)
      faults.push(`seed ${seed}: ${ours.status} (proven: ${ours.proven_impossible}), where HiGHS has ${optima}`);
    if (ours.status === "infeasible" || !optima) continue;
    seen.feasible++;
    if (agree(values, optima)) seen.reached++;
    else if (ours.status === "optimal") faults.push(`seed ${seed}: optimal with ${values} against ${optima}`);
    for (const [stage, { bound }] of [...(ours.priorities ?? []), ours.objective].entries()) {
      // Our own scores may be out of HiGHS's reach, by as much as feasibility's tolerance allows.
      const best = bestAfter(programme, values.slice(0, stage));
      if (bound === null || best === undefined) continue;
      seen.bounds++;
      if (programme.stages[stage].sense * (bound - best) > 1e-7 * Math.max(1, Math.abs(best)))
        faults.push(`seed ${seed}: HiGHS has ${best} at stage ${stage}, past the bound ${bound}`);
    }
  }
  context.diagnostic(`convex reaches the optimum in ${seen.reached} of ${seen.feasible}`);
  assert.ok(faults.length === 0, faults.join("\n"));
  assert.ok(seen.feasible > 60 && seen.bounds > 150, JSON.stringify(seen));
});
