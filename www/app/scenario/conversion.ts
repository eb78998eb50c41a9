/** Changes the units in which a scenario, or one of its series, is written. */
import { periodHours, periodMonths } from "tailrace-engine";
import type { Scenario, Series } from "../../shared/format.ts";
import { hoursIn, MONTHS } from "./dates.ts";
import { getAt, type Path, setAt } from "./paths.ts";
import { changeEach, longForm, mapped } from "./series.ts";
import { type Dimension, documentUnit, HM3_PER_HOUR, ratio, tidy, unitNamed } from "./units.ts";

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

/** The hours in each calendar month of a horizon, on average; or of a common year, for a month that it lacks. */
function hoursByMonth(time: Scenario["time"]): number[] {
  const months = Math.ceil((time.periods * hoursIn(time.step)) / hoursIn("month"));
  const lengths = (start: string, count: number) => {
    const [hours, places] = [periodHours(start, "month", count), periodMonths(start, "month", count)];
    return MONTHS.map((_, month) => hours.filter((_, t) => places[t] === month));
  };
  const [own, common] = [lengths(time.start.replace(/^(\d+-\d+).*/, "$1-01"), months), lengths("2001-01-01", 12)];
  return own.map((hours, month) =>
    hours.length > 0 ? hours.reduce((sum, each) => sum + each) / hours.length : (common[month]?.[0] ?? 0),
  );
}

/** The same flows or depths in another unit. Between a rate and a volume, each period's own length counts. */
export function inUnit(series: Series, from: string, to: string, time: Scenario["time"]): Series {
  const [isRate, becomesRate] = [from, to].map((unit) => unitNamed(unit)?.measure === "rate");
  const convert = (value: number, hours: number) => {
    const perPeriod = isRate === becomesRate ? 1 : (hours * HM3_PER_HOUR) ** (isRate ? 1 : -1);
    return value === null ? value : tidy(value * ratio(from, to) * perPeriod, 10);
  };
  const table = { ...longForm(series), unit: to };
  const isUneven = isRate !== becomesRate && (time.step === "month" || time.step === "ten-day");
  if (Array.isArray(table.values)) {
    const hours = periodHours(table.start ?? time.start, time.step, table.values.length);
    return { ...table, values: table.values.map((value, t) => convert(value, hours[t] ?? hoursIn(time.step))) };
  }
  // One rate is another volume in each month, and the other way round.
  const isByMonth = isUneven && typeof table.values === "number" && (isRate || time.step === "month");
  const monthly: number[] | undefined = isByMonth ? Array(12).fill(table.values) : table.monthly;
  if (!monthly) return mapped(table, (value) => convert(value, hoursIn(time.step)));
  const hours = hoursByMonth(time);
  return { monthly: monthly.map((value, month) => convert(value, hours[month] ?? 0)), unit: to };
}
