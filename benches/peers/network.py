"""Pywr on the same network. Usage: network.py RESULT.json < scenario.json

It runs twice: replaying the result's flows, and allocating water itself by priorities like the standard policy's, with
the cuts of any rules. Pywr reads a surface at the start of a step and not at its mean, so both runs are given the
result's own losses. Only `run` is timed, after the model is set up.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from pywr.core import Input, Link, Model, Output, Storage
from pywr.parameters import AggregatedParameter, ArrayIndexedParameter, Parameter, StorageThresholdParameter
from pywr.recorders import NumpyArrayNodeRecorder, NumpyArrayStorageRecorder
from pywr.timestepper import Timestepper
from scenario import Part, Scenario, read

PRIORITIES = {"ecology": -1000.0, "domestic": -500.0, "industry": -300.0, "agriculture": -200.0}


def losses(case: Scenario, node: Part, storage: np.ndarray) -> np.ndarray:
    curve = np.array(node["curve"])
    return (
        case.series(node.get("evaporation"))
        / 1e3
        * np.interp((storage[1:] + storage[:-1]) / 2, curve[:, 1], curve[:, 2])
    )


def after_cuts(model: Model, case: Scenario, nodes: Part, demand: Part, amount: Parameter) -> Parameter:
    """A demand's amount times a factor for each curve that the storage is below. Curves must be constant."""
    factors = []
    for rule in case.document.get("rules", []):
        shares = [zone.get("supply", {}).get(demand["id"], 1.0) for zone in rule["zones"]]
        for zone, upper, lower in zip(rule["zones"], shares, shares[1:], strict=False):
            if lower != upper:
                storage, values = nodes[rule["reservoirs"][0]], [lower / upper, 1.0]
                factors.append(StorageThresholdParameter(model, storage, zone["above"], values=values, predicate="GE"))
    return AggregatedParameter(model, [amount, *factors], agg_func="product") if factors else amount


def run(case: Scenario, result: Part, is_replay: bool) -> Part:
    model = Model(solver="glpk-edge")
    months = pd.period_range(case.document["time"]["start"], periods=case.periods, freq="M")
    model.timestepper = Timestepper(months[0].start_time, months[-1].start_time, "M")

    def daily(volumes: np.ndarray) -> ArrayIndexedParameter:
        return ArrayIndexedParameter(model, np.array(volumes) / case.days)

    nodes, stored, served = {}, {}, []
    for place, node in enumerate(case.nodes):
        name = node["id"]
        if "storage" in node:
            high, low = (
                ArrayIndexedParameter(model, case.series(node["storage"][field]) + room * is_replay)
                for field, room in (("max", 1e-6), ("min", -1e-6))
            )
            initial = node["storage"]["initial"]
            nodes[name] = Storage(
                model,
                name,
                max_volume=high,
                min_volume=low,
                initial_volume=initial,
                initial_volume_pc=0.5,
                cost=-2.0 + 0.1 * place,
            )
            stored[name] = NumpyArrayStorageRecorder(model, nodes[name])
            lost = daily(losses(case, node, np.array(result["storage"][name])))
            nodes[name].connect(Output(model, f"{name} losses", min_flow=lost, max_flow=lost))
        else:
            nodes[name] = Link(model, name)
        inflow = daily(case.series(node.get("inflow")))
        Input(model, f"{name} inflow", min_flow=inflow, max_flow=inflow).connect(nodes[name])
    for link in case.links:
        most = result["flow"][link["id"]] if is_replay else case.series(link.get("max"), 1e9)
        cost = -1e4 if is_replay else 5.0 if "pump" in link else -0.001 if "turbine" in link else 0.0
        own = (Link if "to" in link else Output)(
            model,
            link["id"],
            min_flow=daily(case.series(link.get("min")) * (not is_replay)),
            max_flow=daily(most),
            cost=cost,
        )
        nodes[link["from"]].connect(own)
        if "to" in link:
            own.connect(nodes[link["to"]])
    for demand in case.demands:
        most = result["delivered"][demand["id"]] if is_replay else case.series(demand["amount"])
        wanted = daily(most) if is_replay else after_cuts(model, case, nodes, demand, daily(most))
        own = Output(model, demand["id"], max_flow=wanted, cost=PRIORITIES[demand["sector"]])
        nodes[demand["from"]].connect(own)
        served.append(NumpyArrayNodeRecorder(model, own))
    model.setup()
    start = time.perf_counter()
    model.run()
    seconds = time.perf_counter() - start
    apart = max(np.abs(recorder.data[:, 0] - result["storage"][name][1:]).max() for name, recorder in stored.items())
    return {
        "seconds": seconds,
        "apart": apart,
        "delivered": sum(recorder.data[:, 0] @ case.days for recorder in served),
    }


def main() -> None:
    case, result = read(), json.loads(Path(sys.argv[1]).read_text())
    print(json.dumps({"replay": run(case, result, True), "rules": run(case, result, False)}))


main()
