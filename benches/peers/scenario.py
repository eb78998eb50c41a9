"""Reads the monthly scenarios that the peers are run on. It shares no code with Tailrace."""

import calendar
import json
import sys
from typing import Any

import numpy as np

Part = dict[str, Any]
HM3_A_DAY = {"m3/s": 0.0864, "cfs": 0.0864 * 0.028316846592}
# In hm3, m, km2 or mm.
SIZES = {"hm3": 1.0, "1e4 m3": 0.01, "af": 0.00123348183754752, "taf": 1.23348183754752}
SIZES |= {"m": 1.0, "ft": 0.3048, "km2": 1.0, "acre": 0.0040468564224, "mm": 1.0, "in": 25.4}


class Scenario:
    """A scenario in the default units, with each series as an array."""

    def __init__(self, document: Part) -> None:
        self.document = document
        self.nodes: list[Part] = document["nodes"]
        self.links: list[Part] = document["links"]
        self.demands: list[Part] = document.get("demands", [])
        self.periods: int = document["time"]["periods"]
        year, month, _ = map(int, document["time"]["start"].split("-"))
        dates = [divmod(12 * year + month - 1 + t, 12) for t in range(self.periods)]
        self.months = [month for _, month in dates]
        self.days = np.array([calendar.monthrange(year, month + 1)[1] for year, month in dates], dtype=float)
        self.first_month = 12 * year + month
        self.convert(document.get("units", {}))

    def convert(self, units: dict[str, str]) -> None:
        """Puts storages, curves and tailwaters in the default units. Other series here name their own."""
        water, level, area = (SIZES[units[kind]] if kind in units else 1.0 for kind in ("water", "level", "area"))
        for node in self.nodes:
            for key, given in node.get("storage", {}).items():
                if not isinstance(given, dict):
                    node["storage"][key] = water * np.array(given)
            if "curve" in node:
                node["curve"] = np.array(node["curve"]) * [level, water, area][: len(node["curve"][0])]
        for link in self.links:
            if "tailwater" in link.get("turbine", {}):
                link["turbine"]["tailwater"] *= level

    def series(self, given: float | list[float] | Part | None, default: float = 0.0) -> np.ndarray:
        """One value a period, in hm3 if it is water. A share of runoff is of all the inflow, as in these cases."""
        table = given if isinstance(given, dict) else {"values": default if given is None else given}
        if "share_of_runoff" in table:
            total = sum(self.series(node.get("inflow")).sum() for node in self.nodes)
            return table["share_of_runoff"] * total * self.days / self.days.sum()
        values = np.array(table["monthly"])[self.months] if "monthly" in table else table["values"]
        if "start" in table:
            year, month, _ = map(int, table["start"].split("-"))
            values = values[self.first_month - 12 * year - month :][: self.periods]
        unit = table.get("unit", "hm3")
        size = HM3_A_DAY[unit] * self.days if unit in HM3_A_DAY else SIZES[unit]
        return np.ones(self.periods) * values * size

    def limits(self, node: Part) -> tuple[np.ndarray, np.ndarray]:
        """The least and most storage at each period's end."""
        storage = node.get("storage", {})
        low, high = self.series(storage.get("min")), self.series(storage.get("max"))
        low[-1] = max(low[-1], storage.get("final_min", 0.0))
        high[-1] = min(high[-1], storage.get("final_max", np.inf))
        return low, high


def read() -> Scenario:
    """The scenario on standard input."""
    return Scenario(json.load(sys.stdin))
