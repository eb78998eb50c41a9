/** Changes the units in which a scenario is written. */
import type { Scenario, Series } from "../../shared/format.ts";
import { getAt, type Path, setAt } from "./paths.ts";
import { changeEach, longForm, mapped } from "./series.ts";
import { type Dimension, documentUnit, ratio, tidy } from "./units.ts";

/** What each plain number measures. A list is a table's columns; `/water` is a worth for each unit of water. */
type Measured = Dimension | "/water" | (Dimension | undefined)[];

const NUMBERS: Record<"nodes" | "links", Record<string, Measured>> = {
  nodes: {
    level: "level",
    area: "area",
    curve: ["level", "water", "area"],
    "storage.initial": "water",
    "storage.final_min": "water",
    "storage.final_max": "water",
    "storage.dead": "water",
    "storage.max_rise": "level",
    "storage.max_fall": "level",
    "storage.final_value": "/water",
  },
  links: {
    earlier_flow: "flow",
    final_flow: "flow",
    max_rise: "flow",
    max_fall: "flow",
    max_by_level: ["level", "flow"],
    "turbine.tailwater": "level",
    "turbine.head_loss": "level",
    "turbine.tailwater_by_flow": ["flow", "level"],
    "turbine.capacity_by_head": ["level"],
    "turbine.efficiency_by_flow": ["flow"],
  },
};

/** Changes the unit in which the document writes one kind of quantity, and converts its numbers. */
export function changeUnit(scenario: Scenario, dimension: Dimension, unit: string): void {
  const factor = ratio(documentUnit(scenario, dimension), unit);
  const convert = (path: Path, measured: Measured | undefined) => {
    const value = getAt<number | unknown[]>(scenario, path);
    if (Array.isArray(value) && Array.isArray(measured)) {
      for (const row of value.keys())
        for (const [column, own] of measured.entries()) convert([...path, row, column], own);
    } else if (typeof value === "number" && measured === dimension) setAt(scenario, path, tidy(value * factor));
    else if (typeof value === "number" && measured === `/${dimension}`) setAt(scenario, path, tidy(value / factor));
  };
  for (const list of ["nodes", "links"] as const) {
    for (const index of (scenario[list] ?? []).keys()) {
      for (const [field, measured] of Object.entries(NUMBERS[list]))
        convert([list, index, ...field.split(".")], measured);
    }
  }
  convert(["objective", "flood_cost"], "/water");
  changeEach(scenario, (series: Series, { path, quantity }) => {
    if (dimension === "water" && path.at(-1) === "value") return mapped(series, (value) => tidy(value / factor));
    const own = quantity === "plain" ? undefined : quantity === "depth" ? "depth" : "water";
    return own === dimension && !longForm(series).unit ? mapped(series, (value) => tidy(value * factor)) : series;
  });
  // Only format 2 has a unit of flow, so the usual one is left unsaid.
  setAt(scenario, ["units", dimension], dimension === "flow" && unit === "m3/s" ? undefined : unit);
}
