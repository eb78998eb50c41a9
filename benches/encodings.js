// The four swarms under each encoding: their mean distance from the convex solver's value.
import { nativeJson } from "../tests/web/support.js";
import { report, scenario, short } from "./measure.js";

export function encodings() {
  for (const name of ["oroville-2015", "paper-2023", "iguacu-2011-2015", "four-reservoir-continuous"]) {
    const input = scenario(name);
    if (input.objective.kind === "product") input.objective.kind = "balanced";
    for (const genes of ["storage", "releases"]) {
      const { solvers, ranking } = nativeJson(
        ["study", "-", "--seed", "1", "--set", `genes=${genes}`],
        JSON.stringify(input),
      );
      /** @param {string} solver */
      const said = (solver) => {
        const { gap, feasible_runs, p_value } = solvers[solver];
        return `${solver} ${short(100 * gap)}% (${feasible_runs} feasible, p ${p_value === null ? "-" : short(p_value)})`;
      };
      const aim = genes === "storage" ? "<= 2" : "";
      report(`${name}, ${genes}: PSO-CSA, %`, [100 * solvers["pso-csa"].gap], aim, ranking.map(said).join("; "));
    }
  }
}
