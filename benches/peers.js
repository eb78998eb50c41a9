// Tailrace and its peers in turn. Each peer's answer is run through our model, to check that it solved the same problem.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { nativeJson, scratch } from "../tests/web/support.js";
import { inWorker } from "./browser.js";
import { mean, ours, peer, ROUNDS, report, resimulated, rounds, scenario, short } from "./measure.js";

const NONLINEAR = [
  "paper-2023",
  "oroville-2015",
  "iguacu-2011-2015",
  "oroville-2001-2019",
  "colorado-whole-curves",
  "iguacu-1931-2018",
  "basin-50",
  "basin-150",
];

export async function swarms(page) {
  const input = scenario("four-reservoir-continuous");
  await inWorker(page, input, { solver: "ga", seed: 0 });
  for (const solver of ["ga", "pso"]) {
    const all = await rounds(async (seed) => {
      const theirs = peer(input, "swarms", solver, seed);
      const checked = resimulated(input, theirs);
      assert.ok(
        checked.status === "feasible" && Math.abs(checked.objective.value - theirs.value) < 1e-9,
        "pymoo solved another problem",
      );
      const wasm = await rounds(() => inWorker(page, input, { solver, seed }));
      return { theirs, own: ours(input, solver, seed), wasm: mean(wasm.map(({ seconds }) => seconds)) };
    });
    const said = (side) => `${mean(all.map((round) => round[side].value)).toFixed(4)}`;
    const note = `pymoo ${said("theirs")} in ${short(mean(all.map(({ theirs }) => theirs.seconds)))} s; ours ${said("own")} in ${short(mean(all.map(({ wasm }) => wasm)))} s`;
    report(
      `pymoo's ${solver} time / ours in the browser`,
      all.map(({ theirs, wasm }) => theirs.seconds / wasm),
      solver === "ga" ? ">= 50" : "",
      note,
    );
    report(
      `${solver}: wasm time / native`,
      all.map(({ own, wasm }) => wasm / own.seconds),
      "<= 1.5",
    );
  }
}

/** IPOPT's schedule is scored on our model, and ours is timed until it is as good. `CASES` picks among the cases. */
export async function ipopt() {
  for (const name of process.env.CASES?.split(",") ?? NONLINEAR) {
    const input = scenario(name);
    if (!input) continue;
    if (input.objective?.kind !== "benefit") input.objective = { ...input.objective, kind: "balanced" };
    const round = () => {
      const theirs = peer(input, "nonlinear");
      const { value } = resimulated(input, theirs).objective;
      assert.ok(
        Math.abs(value / theirs.value - 1) < 1e-3,
        `IPOPT solved another problem: ${value} against ${theirs.value}`,
      );
      return { theirs, value, own: ours(input, "convex", value) };
    };
    const all = await rounds(round, input.time.periods * input.nodes.length > 2_000 ? 1 : ROUNDS);
    const [{ theirs, value, own }] = all;
    const outcome = own.reached ? "reaches it" : `ends short of it, at ${own.value.toPrecision(9)},`;
    report(
      `${name}: IPOPT's time / ours to its value`,
      all.map((each) => (each.own.reached ? each.theirs.seconds / each.own.seconds : 0)),
      input.time.periods > 100 ? ">= 5" : "",
      `IPOPT ${value.toPrecision(9)} (${theirs.status}) in ${short(theirs.seconds)} s; ours ${outcome} in ${short(own.seconds)} s`,
    );
  }
}

export async function pywr() {
  const [input, file] = [scenario("oroville-2001-2019"), join(scratch(), "result.json")];
  const cut = (share) => ({ "i-agriculture": share, "ii-agriculture": share });
  const zones = [{ above: 2_800 }, { above: 2_200, supply: cut(0.8) }, { supply: cut(0.5) }];
  Object.assign(input, { format: 2, rules: [{ reservoirs: ["oroville"], zones }] });
  const result = nativeJson(["simulate", "-", "--policy", "rules"], JSON.stringify(input));
  writeFileSync(file, JSON.stringify(result));
  const all = await rounds(() => ({ theirs: peer(input, "network", file), own: ours(input, "simulation") }));
  const delivered = Object.values(result.delivered)
    .flat()
    .reduce((sum, volume) => sum + volume);
  for (const [kind, target] of [
    ["replay", ">= 100"],
    ["rules", ">= 50"],
  ]) {
    const theirs = all[0].theirs[kind];
    assert.ok(
      Math.abs(theirs.delivered / delivered - 1) < 1e-3 && (kind === "rules" || theirs.apart < 1e-3),
      `Pywr ran another network: ${JSON.stringify(theirs)}`,
    );
    const note = `Pywr delivers ${theirs.delivered.toFixed(1)} hm3 in ${short(theirs.seconds)} s, storage within ${short(theirs.apart)} hm3; ours ${delivered.toFixed(1)} in ${short(all[0].own[kind])} s`;
    report(
      `Pywr's time / ours, ${kind}`,
      all.map((round) => round.theirs[kind].seconds / round.own[kind]),
      target,
      note,
    );
  }
}
