"""IPOPT, through CasADi, on the same model with smooth curves. Usage: nonlinear.py < scenario.json

Only the solve is timed, not the building of the model. It stops at 500 iterations.
"""

import json
import time

import casadi
import numpy as np
from scenario import Part, Scenario, read

SECTOR_WEIGHTS = {"industry": 0.3, "agriculture": 0.2, "domestic": 0.5, "ecology": 1.0}
# The width of a curve's corners, as a share of its range, and the rule for the barrier. Of the widths 1e-2 to 1e-4 and
# IPOPT's two rules, these gave its best values on Oroville and the Iguaçu, and its least time on the two together.
ROUNDING, STRATEGY = 1e-4, "adaptive"
# A curve of more rows than this is fitted by a polynomial of this degree.
SURVEY_ROWS, DEGREE = 100, 10


class Model:
    """Variables with their bounds, and constraints with theirs."""

    def __init__(self, case: Scenario) -> None:
        self.case, self.variables, self.rows = case, [], []
        series = case.series
        self.flow = {
            link["id"]: self.add(series(link.get("min")), series(link.get("max"), np.inf)) for link in case.links
        }
        self.delivered = {
            demand["id"]: self.add(
                np.minimum(series(demand.get("minimum")), series(demand["amount"])), series(demand["amount"])
            )
            for demand in case.demands
        }
        self.level = {node["id"]: self.balance(node) for node in case.nodes}

    def add(self, low: np.ndarray, high: np.ndarray) -> casadi.SX:
        self.variables.append((casadi.SX.sym("x", self.case.periods), low, high))
        return self.variables[-1][0]

    def balance(self, node: Part) -> casadi.SX | float:
        """Adds a node's water balance, and returns its level."""
        case, level, area, change = self.case, node.get("level", 0.0), node.get("area", 0.0), 0.0
        if "storage" in node:
            end = self.add(*case.limits(node))
            start = casadi.vertcat(node["storage"]["initial"], end[:-1])
            level, area = (along(node["curve"], column, (start + end) / 2) for column in (0, 2))
            change = end - start
        gain = sum(
            (int(link.get("to") == node["id"]) - int(link["from"] == node["id"])) * self.flow[link["id"]]
            for link in case.links
        )
        taken = sum(self.delivered[demand["id"]] for demand in case.demands if demand["from"] == node["id"])
        lost = casadi.DM(case.series(node.get("evaporation")) / 1e3) * area + case.series(node.get("seepage"))
        self.rows.append((gain + case.series(node.get("inflow")) - taken - lost - change, 0.0))
        return level

    def energy(self, link: Part) -> casadi.SX | float:
        """A link's GWh. A plant's is a variable below both its capacity and what its flow and head give."""
        flow, upper = self.flow[link["id"]], self.level[link["from"]]
        if "pump" in link:
            return -casadi.sum1(9.81 / link["pump"]["efficiency"] / 3600 * flow * (self.level[link["to"]] - upper))
        if "turbine" not in link:
            return 0.0
        plant = link["turbine"]
        head = (
            upper
            - (plant["tailwater"] if "tailwater" in plant else self.level[link["to"]])
            - plant.get("head_loss", 0.0)
        )
        made = self.add(np.zeros(self.case.periods), plant["capacity"] * 0.024 * self.case.days)
        self.rows.append((plant["coefficient"] / 3600 * flow * head - made, np.inf))
        return casadi.sum1(made)

    def objective(self) -> tuple[casadi.SX, float]:
        """The objective, and a factor that gives the cost slopes near 1."""
        case, energy = self.case, sum(self.energy(link) for link in self.case.links)
        if case.document["objective"]["kind"] == "benefit":
            return 1e3 * energy, -1e-3
        installed = (
            sum(link["turbine"]["capacity"] for link in case.links if "turbine" in link) * 0.024 * case.days.sum()
        )
        value = 1 - energy / installed
        for is_ecology in (False, True):
            side = [demand for demand in case.demands if (demand["sector"] == "ecology") == is_ecology]
            weights = [SECTOR_WEIGHTS[demand["sector"]] * demand.get("weight", 1.0) for demand in side]
            total = case.periods * sum(weights)
            for demand, weight in zip(side, weights, strict=True):
                short = 1 - self.delivered[demand["id"]] / case.series(demand["amount"])
                value += weight * casadi.sum1(short + short * short) / 2 / total
        return value, installed


def along(curve: list[list[float]], column: int, storage: casadi.SX) -> casadi.SX:
    """A curve as a line plus a hinge at each corner. Each hinge is rounded, since IPOPT stalls on a sharp one."""
    rows = np.array(curve, dtype=float)
    volumes, values = rows[:, 1], rows[:, column]
    if len(rows) > SURVEY_ROWS:
        return fitted(volumes, values, storage)
    slopes, rounding = np.diff(values) / np.diff(volumes), ROUNDING * (volumes[-1] - volumes[0])
    result = values[0] + slopes[0] * (storage - volumes[0])
    for corner, bend in zip(volumes[1:-1], np.diff(slopes), strict=True):
        past = storage - corner
        result += bend * (past + casadi.sqrt(past * past + rounding * rounding)) / 2
    return result


def fitted(volumes: np.ndarray, values: np.ndarray, storage: casadi.SX) -> casadi.SX:
    """A finely surveyed curve as a polynomial in the square root of storage, which is far cheaper than its hinges."""
    result, root = 0.0, casadi.sqrt(storage / volumes[-1])
    for coefficient in np.polyfit(np.sqrt(volumes / volumes[-1]), values, DEGREE):
        result = result * root + coefficient
    return result


def main() -> None:
    model = Model(read())
    value, factor = model.objective()
    symbols, low, high = zip(*model.variables, strict=True)
    x, low, high = casadi.vertcat(*symbols), np.concatenate(low), np.concatenate(high)
    problem = {"x": x, "f": factor * value, "g": casadi.vertcat(*[row for row, _ in model.rows])}
    options = {"print_level": 0, "sb": "yes", "max_iter": 500, "bound_relax_factor": 0.0, "mu_strategy": STRATEGY}
    solver = casadi.nlpsol("peer", "ipopt", problem, {"print_time": False, "ipopt": options})
    guess, most = (
        np.where(np.isfinite(high), (low + high) / 2, low),
        np.repeat([top for _, top in model.rows], model.case.periods),
    )
    start = time.perf_counter()
    found = solver(x0=guess, lbx=low, ubx=high, lbg=0, ubg=most)
    seconds = time.perf_counter() - start
    schedule = {
        name: {key: casadi.Function("read", [x], [symbol])(found["x"]).elements() for key, symbol in parts.items()}
        for name, parts in (("flow", model.flow), ("delivered", model.delivered))
    }
    print(
        json.dumps(
            {
                "seconds": seconds,
                "value": float(found["f"]) / factor,
                "status": solver.stats()["return_status"],
                **schedule,
            }
        )
    )


main()
