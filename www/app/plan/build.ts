/** Makes a scenario from the form. Whatever the user did not give is marked as assumed. */

import { formatNeeded, periodHours } from "tailrace-engine";
import type { Demand, Node, Priority, Scenario, Series } from "../../shared/format.ts";
import { paragraph, t } from "../language.ts";
import { assume, deriveAssumed } from "../scenario/assumptions.ts";
import { markAssumed, USUAL_COEFFICIENT } from "../scenario/changes.ts";
import { changeUnit } from "../scenario/conversion.ts";
import { valleyCurve } from "../scenario/curves.ts";
import { label } from "../scenario/dates.ts";
import { displayUnit, ratio, symbol, tidy } from "../scenario/units.ts";
import { doubtsOf } from "./doubts.ts";
import {
  type DemandRow,
  demandName,
  ENERGY,
  type Plan,
  type ReservoirForm,
  ranked,
  reservoirName,
  sectorOf,
} from "./form.ts";
import { readInflows } from "./inflows.ts";
import { readQuantity } from "./quantities.ts";
import {
  checkFigures,
  type Faults,
  type Figures,
  knownFullLevel,
  noting,
  readFigures,
  yearOrMonths,
} from "./reservoir.ts";

/** The weight of a demand that ranks below energy: it gets what costs next to none. */
const BELOW_ENERGY = 0.001;

/** A yearly total spread evenly over the months; twelve values are left as they are. */
function byMonth(values: number[]): number[] {
  if (values.length === 12) return values.map((value) => tidy(value));
  return [...periodHours("2001-01-01", "month", 12)].map((hours) => tidy(((values[0] ?? 0) * hours) / 8_760));
}

function amountOf(row: DemandRow, { system }: Plan): Series {
  const { values, unit } = readQuantity(row.amount, system, row.per === "rate" ? "flow" : "water");
  const written = symbol(unit.name);
  if (unit.measure !== "rate" && unit.measure !== "volume")
    throw new Error(t("{written} does not fit here.", { written }));
  if (yearOrMonths(values).some((value) => value < 0)) throw new Error(t("It cannot be negative."));
  if (unit.measure === "rate")
    return values.length === 1 ? { values: values[0], unit: unit.name } : { monthly: values, unit: unit.name };
  const stored = unit.name === "maf" ? "taf" : unit.name;
  return { monthly: byMonth(values.map((value) => value * ratio(unit.name, stored))), unit: stored };
}

/** The level of each reservoir when full. Where none is known, each stands its head above the next, and the last above 0. */
function fullLevels(all: Figures[]): number[] {
  const levels = all.map(knownFullLevel);
  const drop = (index: number) => all[index]?.head ?? all[index]?.depth ?? 0;
  for (let index = 1; index < levels.length; index++) {
    const above = levels[index - 1];
    levels[index] ??= above === undefined ? undefined : (all[index - 1]?.tailwater ?? above - drop(index - 1));
  }
  for (let index = levels.length - 1; index >= 0; index--) levels[index] ??= (levels[index + 1] ?? 0) + drop(index);
  return levels as number[];
}

class Builder {
  scenario: Scenario & Required<Pick<Scenario, "links" | "demands">>;
  plan: Plan;
  /** By the key of a demand, or of a reservoir with a level to protect. */
  goals = new Map<string, Priority>();

  constructor(plan: Plan, time: Scenario["time"]) {
    this.plan = plan;
    this.scenario = { format: 1, name: plan.name.trim() || t("My river"), time, nodes: [], links: [], demands: [] };
  }

  addReservoir(form: ReservoirForm, figures: Figures, fullLevel: number, inflow: Series | undefined): void {
    const { scenario } = this;
    const [index, name] = [scenario.nodes.length, reservoirName(this.plan, form)];
    const [bottom = 0, top = 0] = [figures.curve?.[0]?.[1], figures.curve?.at(-1)?.[1]];
    const { capacity = top, minimum = bottom, initial = 0, final = 0, evaporation } = figures;
    const storage = { initial, min: minimum, max: capacity, final_min: final };
    const node: Node = { id: `reservoir-${index + 1}`, name, inflow, storage, curve: figures.curve };
    if (evaporation) node.evaporation = { monthly: byMonth(evaporation.map((metres) => 1_000 * metres)), unit: "mm" };
    scenario.nodes.push(node);
    const note = (field: string, text: string) => assume(scenario, ["nodes", index, ...field.split(".")], text);
    this.#noteInflow(form, note);
    if (figures.capacity === undefined)
      note("storage.max", t("{name} is assumed to fill to the top of its curve.", { name }));
    if (figures.minimum === undefined)
      note("storage.min", t("{name} is assumed to have no least storage of its own.", { name }));
    const lacking = [
      figures.initial === undefined && "storage.initial",
      figures.final === undefined && "storage.final_min",
    ];
    markAssumed(
      scenario,
      { list: "nodes", index },
      lacking.filter((field) => field !== false),
    );
    if (!evaporation) note("evaporation", t("{name} is assumed to lose nothing to evaporation.", { name }));
    if (!figures.curve) this.#assumeCurve(node, figures, fullLevel, note);
    if (figures.protect !== undefined) this.goals.set(form.key, { storage: node.id, at_least: figures.protect });
  }

  #noteInflow(form: ReservoirForm, note: (field: string, text: string) => void): void {
    const [{ read, answers }, name] = [form.inflow, reservoirName(this.plan, form)];
    const unit = symbol(displayUnit(this.plan.system, "flow"));
    if (read && !read.unit)
      note("inflow.unit", t("The inflows of {name} state no unit, and are assumed to be in {unit}.", { name, unit }));
    if (read && !read.monthly && read.seasonal.length + read.dates.length === 0 && !answers.from_step) {
      const first = label(answers.from_start ?? `${new Date().getFullYear()}-01-01`, "month", 0);
      note(
        "inflow.start",
        t("The inflows of {name} have no dates, and are assumed to be months from {first}.", { name, first }),
      );
    }
    if (read && answers.fill) note("inflow.values", t("The gaps in the inflows of {name} are filled in.", { name }));
  }

  /** Only a plant or evaporation needs levels, so with neither a head nor a depth none are invented. */
  #assumeCurve(node: Node, figures: Figures, fullLevel: number, note: (field: string, text: string) => void): void {
    const { power, depth, tailwater = 0, head = fullLevel - tailwater, capacity = 0 } = figures;
    const name = node.name;
    if (power === undefined && depth === undefined) return;
    node.curve = valleyCurve(capacity, fullLevel, depth ?? head / 2);
    const shape =
      depth === undefined
        ? t("{name} is assumed to be a V-shaped valley, half as deep as its plant's head.", { name })
        : t("{name} is assumed to be a V-shaped valley of the depth given.", { name });
    note(
      "curve",
      paragraph([shape, knownFullLevel(figures) === undefined && t("Its levels are not heights above the sea.")]),
    );
  }

  addOutlets(index: number, figures: Figures, fullLevel: number): void {
    const { scenario } = this;
    const [{ id: from, name }, to] = [scenario.nodes[index] as Node, scenario.nodes[index + 1]?.id];
    const { power, head = 0, tailwater = fullLevel - head, turbineFlow } = figures;
    if (power !== undefined) {
      const turbine = { coefficient: USUAL_COEFFICIENT, capacity: power, tailwater };
      const max = turbineFlow === undefined ? undefined : { values: tidy(turbineFlow), unit: "m3/s" };
      const place =
        scenario.links.push({ id: `plant-${index + 1}`, name: t("{name} plant", { name }), from, to, max, turbine }) -
        1;
      markAssumed(scenario, { list: "links", index: place }, ["turbine.coefficient", ...(max ? [] : ["max"])]);
    }
    const spillway = t("{name} spillway", { name });
    const place = scenario.links.push({ id: `spillway-${index + 1}`, name: spillway, from, to }) - 1;
    assume(scenario, ["links", place, "max"], t("{name} is assumed to pass any flow.", { name: spillway }));
  }

  addDemand(row: DemandRow, from: string, amount: Series): void {
    const { scenario } = this;
    const [index, name] = [scenario.demands.length, demandName(this.plan, row)];
    const demand: Demand = { id: `demand-${index + 1}`, name, from, sector: sectorOf(row), amount };
    scenario.demands.push(demand);
    const { values, unit } = readQuantity(row.amount, this.plan.system, row.per === "rate" ? "flow" : "water");
    if (values.length === 1 && unit.measure === "volume")
      assume(scenario, ["demands", index, "amount"], t("{name} is assumed to draw evenly through the year.", { name }));
    this.goals.set(row.key, { name, supply: [demand.id] });
  }

  /** Moves a reservoir's demands to the river below its plant; or else says that they pass the plant by. */
  placeDemands(index: number, { drawsBelow }: ReservoirForm): void {
    const { scenario } = this;
    const { id: lake, name } = scenario.nodes[index] as Node;
    const outlets = scenario.links.filter(({ from }) => from === lake);
    const demands = scenario.demands.filter(({ from }) => from === lake);
    if (!demands[0] || !outlets.some(({ turbine }) => turbine)) return;
    if (!drawsBelow) {
      const text = t("Demands are assumed to draw from {name} itself, so their water makes no power.", { name });
      assume(scenario, ["demands", scenario.demands.indexOf(demands[0]), "from"], text);
      return;
    }
    const [id, below] = [`below-${index + 1}`, t("Below {name}", { name })];
    scenario.nodes.push({ id, name: below });
    const onward = t("Outlet of {name}", { name: below });
    scenario.links.push({ id: `river-${index + 1}`, name: onward, from: id, to: outlets[0]?.to });
    for (const outlet of outlets) outlet.to = id;
    for (const demand of demands) demand.from = id;
  }

  /** What ranks above energy is a priority. Demands below it are weighed lightly against it; a level below it is dropped. */
  rank(): void {
    const keys = ranked(this.plan).map(({ key }) => key);
    const energy = keys.includes(ENERGY) ? keys.indexOf(ENERGY) : keys.length;
    const priorities = keys.slice(0, energy).flatMap((key) => this.goals.get(key) ?? []);
    const weights = energy < keys.length - 1 ? { supply: BELOW_ENERGY, ecology: BELOW_ENERGY, energy: 1 } : undefined;
    if (priorities.length > 0 || weights)
      this.scenario.objective = { weights, priorities: priorities.length > 0 ? priorities : undefined };
  }

  /** In the form's units, with the last digits of its conversions dropped. */
  finish(): Scenario {
    const { scenario, plan } = this;
    for (const dimension of ["water", "level", "area"] as const) {
      const unit = displayUnit(plan.system === "maf" ? "us" : plan.system, dimension);
      if (unit !== displayUnit("metric", dimension)) changeUnit(scenario, dimension, unit);
    }
    deriveAssumed(scenario);
    const text = JSON.stringify(scenario, (_, value) => (typeof value === "number" ? tidy(value) : value));
    return { ...JSON.parse(text), format: formatNeeded(text) };
  }
}

/** There is a scenario only if there are no faults. */
export function build(plan: Plan): { scenario?: Scenario; faults: Faults; doubts?: string[] } {
  const faults: Faults = {};
  const { time, series, isCoarsened } = readInflows(plan, faults);
  const figures = plan.reservoirs.map((form) => {
    const own = readFigures(form, plan.system, faults);
    const isUnread = !form.curve.read && (form.curve.text?.trim() || form.curve.fileName);
    if (isUnread) faults[t("{key} curve", { key: form.key })] = t("This curve is not read yet.");
    if (!Object.keys(faults).some((field) => field.startsWith(form.key) && !field.endsWith("inflow")))
      checkFigures(own, (field, message) => (faults[`${form.key} ${field}`] ??= message));
    return own;
  });
  const demands = plan.reservoirs.flatMap((form, index) =>
    form.demands.flatMap((row) => {
      if (row.name.trim() && !row.amount.trim()) faults[t("{key} amount", { key: row.key })] = t("Give its amount.");
      const amount = row.amount.trim()
        ? noting(faults, t("{key} amount", { key: row.key }), () => amountOf(row, plan))
        : undefined;
      return amount ? [{ row, index, amount }] : [];
    }),
  );
  if (Object.keys(faults).length > 0) return { faults };

  const [builder, levels] = [new Builder(plan, time), fullLevels(figures)];
  if (isCoarsened) assume(builder.scenario, ["time", "step"], t("The record is long, so it is planned by the month."));
  for (const [index, form] of plan.reservoirs.entries())
    builder.addReservoir(form, figures[index] ?? {}, levels[index] ?? 0, series[index]);
  for (const [index, own] of figures.entries()) builder.addOutlets(index, own, levels[index] ?? 0);
  for (const { row, index, amount } of demands) builder.addDemand(row, builder.scenario.nodes[index]?.id ?? "", amount);
  for (const [index, form] of plan.reservoirs.entries()) builder.placeDemands(index, form);
  builder.rank();
  return { scenario: builder.finish(), faults, doubts: doubtsOf(plan, figures) };
}
