/** Changes that reach across a scenario: its parts and their ids, its horizon, and its units. */
import type { Demand, Link, Node, Part, Scenario, Series, Step } from "../../shared/format.ts";
import { HOURS, isDate, isoAfter, stepsBetween } from "./dates.ts";
import { getAt, type Path, setAt } from "./paths.ts";
import { changeEach, longForm, mapped, type Slot, shortForm } from "./series.ts";
import { type Dimension, documentUnit, ratio, tidy, unitNamed } from "./units.ts";

export type List = "nodes" | "links" | "demands";
export type PartKind = "reservoir" | "junction" | "plant" | "spillway" | "pump" | "demand";
export interface Selection {
  list: List;
  index: number;
}

export function kindOf(list: List, part: Part): PartKind {
  if (list === "nodes") return (part as Node).storage ? "reservoir" : "junction";
  if (list === "demands") return "demand";
  return (part as Link).turbine ? "plant" : (part as Link).pump ? "pump" : "spillway";
}

function named(parts: Part[], kind: PartKind): Part {
  let number = 1;
  while (parts.some((part) => part.id === `${kind}-${number}`)) number++;
  return { id: `${kind}-${number}`, name: `${kind.charAt(0).toUpperCase()}${kind.slice(1)} ${number}` };
}

function lowestLevel(node: Node | undefined): number {
  return node?.curve?.[0]?.[0] ?? node?.level ?? 0;
}

/** Placeholder figures for a new reservoir, below the others so that water can fall into it. */
export function placeholderReservoir(scenario: Scenario): Pick<Node, "storage" | "curve"> {
  const into = (dimension: Dimension, unit: string) => (value: number) =>
    tidy(value * ratio(unit, documentUnit(scenario, dimension)), 6);
  const [water, level, area] = [into("water", "hm3"), into("level", "m"), into("area", "km2")];
  const levels = scenario.nodes.filter((node) => node.curve || node.level !== undefined).map(lowestLevel);
  const bed = levels.length > 0 ? Math.min(...levels) - level(60) : level(300);
  return {
    storage: { initial: water(50), min: water(10), max: water(100), final_min: water(50) },
    curve: [
      [bed, 0, area(1)],
      [tidy(bed + level(30)), water(100), area(6)],
    ],
  };
}

/** A turbine whose water leaves the system, or enters a node with no level, needs a tailwater. */
export function placeholderTurbine(scenario: Scenario, link: Link): Link["turbine"] {
  const [from, to] = [link.from, link.to].map((id) => scenario.nodes.find((node) => node.id === id));
  const needsTailwater = !to?.curve && to?.level === undefined;
  return { coefficient: 8.5, capacity: 20, tailwater: needsTailwater ? tidy(lowestLevel(from) - 20) : undefined };
}

/** Adds a part with placeholder figures. A link leaves `from` for `to`, or else for the next node. */
export function addPart(scenario: Scenario, kind: PartKind, from?: string, to?: string): Selection {
  const { nodes } = scenario;
  if (kind === "reservoir" || kind === "junction") {
    return {
      list: "nodes",
      index: nodes.push({ ...named(nodes, kind), ...(kind === "reservoir" ? placeholderReservoir(scenario) : {}) }) - 1,
    };
  }
  const source = from ?? (kind === "pump" ? nodes.at(-1) : nodes[0])?.id ?? "";
  if (kind === "demand") {
    scenario.demands ??= [];
    const demand: Demand = {
      ...named(scenario.demands, kind),
      from: source,
      sector: "agriculture",
      amount: { values: 1, unit: "m3/s" },
    };
    return { list: "demands", index: scenario.demands.push(demand) - 1 };
  }
  scenario.links ??= [];
  const next = nodes[nodes.findIndex((node) => node.id === source) + (kind === "pump" ? -1 : 1)];
  const link: Link = { ...named(scenario.links, kind), from: source, to: to ?? next?.id };
  if (kind === "plant")
    Object.assign(link, { max: { values: 40, unit: "m3/s" }, turbine: placeholderTurbine(scenario, link) });
  if (kind === "pump") Object.assign(link, { max: { values: 10, unit: "m3/s" }, pump: { efficiency: 0.85 } });
  return { list: "links", index: scenario.links.push(link) - 1 };
}

/** A node takes with it what draws from it, and the pumps that feed it. Other water that entered it leaves the system. */
export function removePart(scenario: Scenario, { list, index }: Selection): void {
  const [removed] = scenario[list]?.splice(index, 1) ?? [];
  if (list !== "nodes" || scenario.nodes.some((node) => node.id === removed?.id)) return;
  scenario.links = scenario.links?.filter(
    (link) => link.from !== removed?.id && !(link.pump && link.to === removed?.id),
  );
  scenario.demands = scenario.demands?.filter((demand) => demand.from !== removed?.id);
  for (const link of scenario.links ?? []) {
    if (link.to !== removed?.id) continue;
    link.to = undefined;
    if (link.turbine) link.turbine.tailwater ??= lowestLevel(removed as Node);
  }
  for (const demand of scenario.demands ?? []) if (demand.returns?.to === removed?.id) demand.returns = undefined;
}

/** Changes an id, and all that refers to it. */
export function changeId(scenario: Scenario, { list, index }: Selection, id: string): void {
  const part = scenario[list]?.[index] as Part;
  const follow = <T extends string | undefined>(old: T) => (list === "nodes" && old === part.id ? id : old);
  for (const link of scenario.links ?? []) Object.assign(link, { from: follow(link.from), to: follow(link.to) });
  for (const demand of scenario.demands ?? []) {
    demand.from = follow(demand.from);
    if (demand.returns) demand.returns.to = follow(demand.returns.to);
  }
  part.id = id;
}

/** Moves or resizes the horizon. Each list of values first gets its own start date, so that nothing is lost. */
export function changeHorizon(scenario: Scenario, time: Partial<Scenario["time"]>): void {
  const { start } = scenario.time;
  changeEach(scenario, (series) => {
    const table = longForm(series);
    return Array.isArray(table.values) && isDate(start) ? { start, ...table } : series;
  });
  Object.assign(scenario.time, time);
}

/** Puts dated values onto another step, one of whose periods starts at `align`. */
export type Resampler = (
  dates: string[],
  values: number[],
  unit: string,
  isStock: boolean,
  step: Step,
  align: string,
) => { start: string; values: number[] };

/** Changes the step, keeping the horizon's span and every series' volume. */
export function changeStep(scenario: Scenario, step: Step, resample: Resampler): void {
  changeHorizon(scenario, {});
  const old = { ...scenario.time };
  const day = old.start.slice(0, 10);
  const start =
    step === "month" && !day.endsWith("-01")
      ? isoAfter(`${day.slice(0, 8)}01`, "month", 1)
      : step === "hour"
        ? old.start
        : day;
  const span = stepsBetween(start, isoAfter(old.start, old.step, old.periods), step);
  scenario.time = { start, step, periods: Math.max(1, Math.floor(span)) };
  changeEach(scenario, (series: Series, { quantity }: Slot) => {
    const table = longForm(series);
    const unit =
      quantity === "plain" ? "m3/s" : (table.unit ?? documentUnit(scenario, quantity === "depth" ? "depth" : "water"));
    if (Array.isArray(table.values)) {
      const dates = table.values.map((_, t) => isoAfter(table.start ?? old.start, old.step, t));
      return shortForm({ ...table, ...resample(dates, table.values, unit, quantity === "storage", step, start) });
    }
    const isPerPeriod =
      typeof table.values === "number" && quantity !== "storage" && unitNamed(unit)?.measure !== "rate";
    if (!isPerPeriod || table.values === 0) return series;
    // The same amount every month is a monthly pattern on any step.
    if (old.step === "month") return shortForm({ monthly: Array(12).fill(table.values), unit: table.unit });
    return mapped(series, (value) => tidy((value * HOURS[step]) / HOURS[old.step]));
  });
}

/** Changes the unit in which the document writes one kind of quantity, and converts its numbers. */
export function changeUnit(scenario: Scenario, dimension: Dimension, unit: string): void {
  const factor = ratio(documentUnit(scenario, dimension), unit);
  const scale = (path: Path, by: number) => {
    const value = getAt<Series>(scenario, path);
    if (value !== undefined)
      setAt(
        scenario,
        path,
        mapped(value, (number) => tidy(number * by)),
      );
  };
  const fields: Record<Dimension, string[]> = {
    water: ["nodes storage initial", "nodes storage final_min", "nodes storage final_max"],
    level: ["nodes level", "links turbine tailwater", "links turbine head_loss"],
    area: ["nodes area"],
    depth: [],
  };
  for (const [list, ...rest] of fields[dimension].map((field) => field.split(" "))) {
    for (const index of (scenario[list as List] ?? []).keys()) scale([list as List, index, ...rest], factor);
  }
  const column = ["level", "water", "area"].indexOf(dimension);
  for (const [n, node] of scenario.nodes.entries()) {
    for (const row of column < 0 ? [] : (node.curve ?? []).keys()) scale(["nodes", n, "curve", row, column], factor);
  }
  changeEach(scenario, (series, { path, quantity }) => {
    if (dimension === "water" && path.at(-1) === "value") return mapped(series, (value) => tidy(value / factor));
    const own = quantity === "plain" ? undefined : quantity === "depth" ? "depth" : "water";
    return own === dimension && !longForm(series).unit ? mapped(series, (value) => tidy(value * factor)) : series;
  });
  if (dimension === "water") scale(["objective", "flood_cost"], 1 / factor);
  setAt(scenario, ["units", dimension], unit);
}
