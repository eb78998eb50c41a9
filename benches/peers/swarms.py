"""pymoo's GA or PSO on the four-reservoir benchmark. Usage: swarms.py ga|pso SEED < scenario.json

The whole population is decoded at once in NumPy, with the same repair into a band of storage that Tailrace uses, and
the same population and budget.
"""

import json
import sys
import time

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from scenario import Scenario, read


class Releases(Problem):
    """Reservoirs in downstream order, each with one outlet."""

    def __init__(self, case: Scenario) -> None:
        super().__init__(n_var=len(case.links) * case.periods, n_obj=1, n_ieq_constr=1, xl=0.0, xu=1.0)
        self.case = case
        self.own = [(case.series(node.get("inflow")), *case.limits(node)) for node in case.nodes]
        self.outlets = [[case.series(link[field]) for field in ("min", "max", "value")] for link in case.links]

    def decode(self, genes: np.ndarray) -> tuple[list[np.ndarray], np.ndarray]:
        """Each link's flows, period by member, and each member's violation."""
        case, flows, violation = self.case, [], np.zeros(len(genes))
        for n, (node, wishes) in enumerate(zip(case.nodes, genes.T.reshape(-1, case.periods, len(genes)), strict=True)):
            (natural, low, high), (least, most, _) = self.own[n], self.outlets[n]
            feeders = [flow for flow, link in zip(flows, case.links, strict=False) if link.get("to") == node["id"]]
            inflow = natural[:, None] + sum(feeders, np.zeros_like(wishes))
            floor, ceiling = np.full_like(wishes, low[-1]), np.full_like(wishes, high[-1])
            for t in range(case.periods - 1, 0, -1):
                floor[t - 1] = np.maximum(low[t - 1], floor[t] - inflow[t] + least[t])
                ceiling[t - 1] = np.minimum(high[t - 1], ceiling[t] - inflow[t] + most[t])
            flow, storage = least[:, None] + wishes * (most - least)[:, None], node["storage"]["initial"]
            for t in range(case.periods):
                present = storage + inflow[t]
                flow[t] = np.minimum(np.maximum(flow[t], present - ceiling[t]), present - floor[t]).clip(
                    least[t], most[t]
                )
                storage = present - flow[t]
                violation += np.maximum(low[t] - storage, 0) + np.maximum(storage - high[t], 0)
            flows.append(flow)
        return flows, violation

    def _evaluate(self, genes: np.ndarray, out: dict, *_: object, **__: object) -> None:
        flows, violation = self.decode(genes)
        out["F"] = -sum(value @ flow for flow, (_, _, value) in zip(flows, self.outlets, strict=True))
        out["G"] = violation - 1e-7


def main() -> None:
    problem = Releases(read())
    algorithm = {"ga": GA, "pso": PSO}[sys.argv[1]](pop_size=50)
    start = time.perf_counter()
    best = minimize(problem, algorithm, ("n_eval", 25_000), seed=int(sys.argv[2]))
    seconds = time.perf_counter() - start
    flows = zip(problem.case.links, problem.decode(best.X[None, :])[0], strict=True)
    print(
        json.dumps(
            {"seconds": seconds, "value": -best.F[0], "flow": {link["id"]: flow[:, 0].tolist() for link, flow in flows}}
        )
    )


main()
