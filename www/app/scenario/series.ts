/** The series in a scenario, in their long form. */
import type { Scenario, Series, SeriesTable } from "../../shared/format.ts";
import { monthOf, stepsBetween } from "./dates.ts";
import { getAt, type Path, setAt } from "./paths.ts";

/** What a series stands for, which settles its units. A floor is a flow that may be a share of runoff. */
export type Quantity = "flow" | "floor" | "storage" | "depth" | "plain";
export type Form = "none" | "constant" | "monthly" | "periods" | "runoff";

/** A place in a scenario that holds a series. */
export interface Slot {
  path: Path;
  quantity: Quantity;
  /** Such as "Lake Oroville: inflow". */
  title: string;
}

const FIELDS: Record<"nodes" | "links" | "demands", Record<string, Quantity>> = {
  nodes: {
    inflow: "flow",
    evaporation: "depth",
    seepage: "flow",
    "storage.min": "storage",
    "storage.max": "storage",
    "storage.flood_pool": "storage",
  },
  links: { min: "floor", max: "flow", safe_flow: "flow", value: "plain" },
  demands: { amount: "flow", minimum: "floor", weight: "plain", value: "plain" },
};

/** Every place that can hold a series, whether or not it does. */
export function slots(scenario: Scenario): Slot[] {
  const lists = (["nodes", "links", "demands"] as const).flatMap((list) =>
    (scenario[list] ?? []).flatMap((part, index) =>
      Object.entries(FIELDS[list])
        .filter(([field]) => !field.startsWith("storage.") || "storage" in part)
        .map(([field, quantity]) => ({
          path: [list, index, ...field.split(".")],
          quantity,
          title: `${part.name || part.id}: ${field.replace(/[._]/g, " ")}`,
        })),
    ),
  );
  return [...lists, { path: ["objective", "energy_price"], quantity: "plain", title: "Energy price" }];
}

export function longForm(series: Series | undefined): SeriesTable {
  return typeof series === "number" || Array.isArray(series) ? { values: series } : { ...series };
}

/** The shortest form that says the same. */
export function shortForm(table: SeriesTable): Series {
  const kept = Object.fromEntries(Object.entries(table).filter(([, value]) => value !== undefined));
  return Object.keys(kept).length === 1 && typeof table.values === "number" ? table.values : kept;
}

export function formOf(series: Series | undefined): Form {
  const table = longForm(series);
  if (series === undefined) return "none";
  if ("share_of_runoff" in table) return "runoff";
  return table.monthly ? "monthly" : Array.isArray(table.values) ? "periods" : "constant";
}

/** The series with each number changed. Gaps stay gaps. */
export function mapped(series: Series, change: (value: number) => number): Series {
  const each = (value: number) => (value === null ? value : change(value));
  if (typeof series === "number") return each(series);
  if (Array.isArray(series)) return series.map(each);
  const values = series.values === undefined ? undefined : (mapped(series.values, change) as number | number[]);
  return shortForm({ ...series, values, monthly: series.monthly?.map(each) });
}

/** Replaces each series that is there. */
export function changeEach(scenario: Scenario, change: (series: Series, slot: Slot) => Series): void {
  for (const slot of slots(scenario)) {
    const series = getAt<Series>(scenario, slot.path);
    if (series !== undefined) setAt(scenario, slot.path, change(series, slot));
  }
}

/** Whether a series has a value for every period of a horizon. */
export function covers(series: Series | undefined, time: Scenario["time"]): boolean {
  const { values, start } = longForm(series);
  const offset = start ? stepsBetween(start, time.start, time.step) : 0;
  return !Array.isArray(values) || (Number.isInteger(offset) && offset >= 0 && offset + time.periods <= values.length);
}

/** The same series in another form. A record becomes its means; a pattern is written out over the horizon. */
export function inForm(
  series: Series | undefined,
  form: Form,
  quantity: Quantity,
  time: Scenario["time"],
  fallback: number,
): Series | undefined {
  if (form === "none") return undefined;
  if (form === "runoff") return { share_of_runoff: 0.1 };
  const { values = fallback, monthly, start = time.start, unit } = longForm(series);
  const mean = (list: number[]) =>
    Number((list.reduce((sum, value) => sum + value, 0) / (list.length || 1)).toPrecision(6));
  const list = (Array.isArray(values) ? values : [values]).filter((value) => value !== null);
  // By the month a volume is the month's total, where otherwise it is one period's.
  const isTotal = quantity !== "storage" && quantity !== "plain" && !/\/|cfs|mgd/.test(unit ?? "");
  const periodsInMonth = isTotal ? { month: 1, week: 730.5 / 168, day: 730.5 / 24, hour: 730.5 }[time.step] : 1;
  if (form === "constant")
    return shortForm({ values: monthly ? mean(monthly.map((total) => total / periodsInMonth)) : mean(list), unit });
  if (form === "monthly") {
    const inMonth = (month: number) =>
      Array.isArray(values)
        ? values.filter((value, t) => value !== null && monthOf(start, time.step, t) === month)
        : [];
    const each = (month: number) =>
      mean((inMonth(month).length > 0 ? inMonth(month) : list).map((value) => value * periodsInMonth));
    return shortForm({ monthly: monthly ?? Array.from({ length: 12 }, (_, month) => each(month)), unit });
  }
  const at = (t: number) =>
    monthly ? mean([(monthly[monthOf(time.start, time.step, t)] ?? 0) / periodsInMonth]) : (list[0] ?? fallback);
  return shortForm({
    start: time.start,
    values: Array.from({ length: Math.min(time.periods, 100_000) }, (_, t) => at(t)),
    unit,
  });
}
