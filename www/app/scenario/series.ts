/** The series in a scenario, in their long form. */

import { periodMonths, writeOut } from "tailrace-engine";
import type { Node, Priority, Rule, Scenario, Series, SeriesTable } from "../../shared/format.ts";
import { t } from "../language.ts";
import { hoursIn, MONTHS, stepsBetween } from "./dates.ts";
import { fieldInWords, nameOf } from "./names.ts";
import { getAt, type Path, setAt } from "./paths.ts";

/** What a series stands for, which settles its units. A floor is a flow that may be a share of runoff. */
export type Quantity = "flow" | "floor" | "storage" | "depth" | "plain";
export type Form = "none" | "constant" | "monthly" | "seasonal" | "periods" | "runoff";

/** A place in a scenario that holds a series. */
export interface Slot {
  path: Path;
  quantity: Quantity;
  /** Such as "Lake Oroville: inflow". */
  title: string;
  /** For a storage, the node whose curve turns levels into volumes. */
  node?: Node;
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
  links: { min: "floor", max: "flow", safe_flow: "flow", value: "plain", "turbine.availability": "plain" },
  demands: { amount: "flow", minimum: "floor", weight: "plain", value: "plain" },
};

/** The goals, in order. A list of the wrong shape, which can be mended only as text, counts as none. */
export function priorities(scenario: Scenario): Priority[] {
  const goals = scenario.objective?.priorities;
  return Array.isArray(goals) && goals.every((goal) => typeof goal === "object" && goal !== null) ? goals : [];
}

/** The rules, likewise. */
export function rulesOf({ rules }: Scenario): Rule[] {
  const isWhole = (rule: Rule) =>
    Array.isArray(rule?.reservoirs) && Array.isArray(rule.zones) && rule.zones.every(Boolean);
  return Array.isArray(rules) && rules.every(isWhole) ? rules : [];
}

function ruleSlots(scenario: Scenario): Slot[] {
  return rulesOf(scenario).flatMap((rule, r) =>
    rule.zones.flatMap((zone, z) => {
      const node =
        rule.reservoirs.length === 1 ? scenario.nodes.find(({ id }) => id === rule.reservoirs[0]) : undefined;
      const slot = (quantity: Quantity, ...field: string[]): Slot => ({
        path: ["rules", r, "zones", z, ...field],
        quantity,
        title: `${rule.name || t("Rule {number}", { number: r + 1 })}, ${zone.name || t("zone {number}", { number: z + 1 })}: ${fieldInWords(field.join("."))}`,
        node,
      });
      return [
        ...(zone.above === undefined ? [] : [slot("storage", "above")]),
        ...Object.keys(zone.power ?? {}).map((id) => slot("plain", "power", id)),
        ...Object.keys(zone.release ?? {}).map((id) => slot("flow", "release", id)),
      ];
    }),
  );
}

/** Every place that can hold a series, whether or not it does. */
export function slots(scenario: Scenario): Slot[] {
  const lists = (["nodes", "links", "demands"] as const).flatMap((list) =>
    (scenario[list] ?? []).flatMap((part, index) =>
      Object.entries(FIELDS[list])
        .filter(([field]) => !field.includes(".") || getAt(part, field.split(".").slice(0, 1)))
        .map(([field, quantity]) => ({
          path: [list, index, ...field.split(".")],
          quantity,
          title: t("{owner}: {what}", { owner: nameOf(part), what: fieldInWords(field) }),
          node: list === "nodes" ? (part as Node) : undefined,
        })),
    ),
  );
  const targets = priorities(scenario).flatMap((goal, index): Slot[] => {
    const side = goal.at_most === undefined ? "at_least" : "at_most";
    const quantity = goal.storage !== undefined ? "storage" : goal.flow !== undefined ? "flow" : "plain";
    const [title, node] = [
      t("{name}: target", { name: goal.name || t("Priority {number}", { number: index + 1 }) }),
      scenario.nodes.find(({ id }) => id === goal.storage),
    ];
    return goal[side] === undefined ? [] : [{ path: ["objective", "priorities", index, side], quantity, title, node }];
  });
  return [
    ...lists,
    ...targets,
    ...ruleSlots(scenario),
    { path: ["objective", "energy_price"], quantity: "plain", title: t("Energy price") },
  ];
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
  if (table.seasonal) return "seasonal";
  return table.monthly ? "monthly" : Array.isArray(table.values) ? "periods" : "constant";
}

/** The series with each number changed. Gaps stay gaps. */
export function mapped(series: Series, change: (value: number) => number): Series {
  const each = (value: number) => (value === null ? value : change(value));
  if (typeof series === "number") return each(series);
  if (Array.isArray(series)) return series.map(each);
  const values = series.values === undefined ? undefined : (mapped(series.values, change) as number | number[]);
  const seasonal = series.seasonal?.map(([day, value]): [string, number] => [day, each(value)]);
  return shortForm({ ...series, values, monthly: series.monthly?.map(each), seasonal });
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

/** Whether a series' numbers are amounts for a period, and not rates, storages or prices. */
export function isTotal(quantity: Quantity, unit: string | undefined): boolean {
  return quantity !== "storage" && quantity !== "plain" && !/\/|cfs|mgd/.test(unit ?? "");
}

/** A series' value in each period of a horizon, in its own unit. Empty where it cannot be read. */
export function writtenOut(series: Series, quantity: Quantity, { start, step, periods }: Scenario["time"]): number[] {
  const kind = quantity === "storage" ? quantity : isTotal(quantity, longForm(series).unit) ? "total" : "other";
  return [...(writeOut(JSON.stringify(series), kind, start, step, periods) ?? [])];
}

function mean(list: number[]): number {
  return Number((list.reduce((sum, value) => sum + value, 0) / (list.length || 1)).toPrecision(6));
}

/** A series' mean in each calendar month, for one period. A month that it has no values in gets the mean of all. */
function monthlyMeans(series: Series, quantity: Quantity, time: Scenario["time"]): number[] {
  const table = longForm(series);
  const year = { start: "2001-01-01", step: time.step, periods: Math.ceil(8_760 / hoursIn(time.step)) };
  const [start, values] = Array.isArray(table.values)
    ? [table.start ?? time.start, table.values]
    : [year.start, writtenOut(series, quantity, year)];
  const months = periodMonths(start, time.step, values.length);
  const inMonth = (month: number) => values.filter((value, t) => value !== null && months[t] === month);
  const all = values.filter((value) => value !== null);
  return MONTHS.map((_, month) => inMonth(month)).map((own) => mean(own.length > 0 ? own : all));
}

/** The same series in another form. A record becomes its means; a pattern is written out over the horizon. */
export function inForm(series: Series, form: Form, quantity: Quantity, time: Scenario["time"]): Series | undefined {
  if (form === "none") return undefined;
  if (form === "runoff") return { share_of_runoff: 0.1 };
  const { values, monthly, unit } = longForm(series);
  if (form === "periods") {
    const written = writtenOut(series, quantity, time).map((value) => Number(value.toPrecision(9)));
    const blank = Array(Math.min(time.periods, 100_000)).fill(null);
    return shortForm({ start: time.start, values: written.length > 0 ? written : blank, unit });
  }
  const means = monthlyMeans(series, quantity, time);
  if (form === "constant")
    return shortForm({ values: mean(Array.isArray(values) ? values.filter((value) => value !== null) : means), unit });
  if (form === "seasonal") {
    const rows = means.map((value, month): [string, number] => [`${String(month + 1).padStart(2, "0")}-01`, value]);
    return shortForm({ seasonal: rows.filter(([, value], month) => month === 0 || value !== means[month - 1]), unit });
  }
  // By the month a volume is the month's total, where otherwise it is one period's.
  const periodsInMonth = isTotal(quantity, unit) ? hoursIn("month") / hoursIn(time.step) : 1;
  return shortForm({ monthly: monthly ?? means.map((value) => mean([value * periodsInMonth])), unit });
}
