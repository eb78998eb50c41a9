/** Changes to a scenario's parts and their ids, which reach all that refers to them. */

import type { Demand, Link, Node, Part, Scenario } from "../../shared/format.ts";
import { t } from "../language.ts";
import { assume, followInNotes } from "./assumptions.ts";
import { followId } from "./goals.ts";
import { nameOf } from "./names.ts";
import { getAt } from "./paths.ts";
import { type Dimension, documentUnit, ratio, tidy } from "./units.ts";

const LISTS = ["nodes", "links", "demands"] as const;
/** kW for each m3/s and metre of head, at an efficiency of 87%. */
export const USUAL_COEFFICIENT = 8.5;

export type List = (typeof LISTS)[number];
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

export const KINDS: Record<PartKind, string> = {
  reservoir: t("Reservoir"),
  junction: t("Junction"),
  plant: t("Plant"),
  spillway: t("Spillway"),
  pump: t("Pump"),
  demand: t("Demand"),
};

function named(parts: Part[], kind: PartKind): Part {
  let number = 1;
  while (parts.some((part) => part.id === `${kind}-${number}`)) number++;
  return { id: `${kind}-${number}`, name: `${KINDS[kind]} ${number}` };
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
    storage: { initial: water(50), max: water(100), final_min: water(50) },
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
  return {
    coefficient: USUAL_COEFFICIENT,
    capacity: 20,
    tailwater: needsTailwater ? tidy(lowestLevel(from) - 20) : undefined,
  };
}

/** The fields of each kind of part that start as placeholders. */
const PLACEHOLDERS: Partial<Record<PartKind, Record<string, (name: string) => string>>> = {
  reservoir: {
    "storage.max": (name) => t("The capacity of {name} is a placeholder.", { name }),
    "storage.initial": (name) => t("{name} is assumed to start half full.", { name }),
    "storage.final_min": (name) => t("{name} is assumed to end with as much water as it began.", { name }),
    curve: (name) => t("The levels of {name} are placeholders.", { name }),
  },
  plant: {
    "turbine.capacity": (name) => t("The MW of {name} are a placeholder.", { name }),
    "turbine.tailwater": (name) => t("The tailwater of {name} is a placeholder.", { name }),
    "turbine.coefficient": (name) => t("{name} is assumed to be 87% efficient.", { name }),
    max: (name) => t("The most flow of {name} is worked out from its MW and its head when full.", { name }),
  },
  pump: {
    max: (name) => t("The most flow of {name} is a placeholder.", { name }),
    "pump.efficiency": (name) => t("{name} is assumed to be 85% efficient.", { name }),
  },
  demand: { amount: (name) => t("The amount of {name} is a placeholder.", { name }) },
};

/** Marks some fields of a part as assumed, in the usual words. By default, all that a new part has placeholders in. */
export function markAssumed(scenario: Scenario, { list, index }: Selection, fields?: string[]): void {
  const part = scenario[list]?.[index] as Part;
  for (const [field, words] of Object.entries(PLACEHOLDERS[kindOf(list, part)] ?? {})) {
    const path = [list, index, ...field.split(".")];
    if (fields?.includes(field) ?? getAt(scenario, path) !== undefined) assume(scenario, path, words(nameOf(part)));
  }
}

/** A junction stores nothing, so one with no way out gets a link that leaves the system. */
export function giveOutlet(scenario: Scenario, { id, name }: Node): void {
  if (scenario.links?.some((link) => link.from === id && !link.pump)) return;
  scenario.links ??= [];
  scenario.links.push({
    ...named(scenario.links, "spillway"),
    name: t("Outlet of {name}", { name: name || id }),
    from: id,
  });
}

/** Adds a part with placeholder figures. A link leaves `from` for `to`, or else for the next node. */
export function addPart(scenario: Scenario, kind: PartKind, from?: string, to?: string): Selection {
  const added = placeholderPart(scenario, kind, from, to);
  markAssumed(scenario, added);
  if (kind === "junction") giveOutlet(scenario, scenario.nodes[added.index] as Node);
  return added;
}

function placeholderPart(scenario: Scenario, kind: PartKind, from?: string, to?: string): Selection {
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
export function removePart(scenario: Scenario, selection: Selection): void {
  const ids = (list: List) => (scenario[list] ?? []).map(({ id }) => id);
  const before = LISTS.map((list) => [list, ids(list)] as const);
  detach(scenario, selection);
  for (const [list, old] of before) {
    for (const id of old.filter((id) => !ids(list).includes(id))) followId(scenario, list, id, undefined);
  }
}

function detach(scenario: Scenario, { list, index }: Selection): void {
  const [removed] = scenario[list]?.splice(index, 1) ?? [];
  if (list !== "nodes" || scenario.nodes.some((node) => node.id === removed?.id)) return;
  scenario.links = scenario.links?.filter(
    (link) => link.from !== removed?.id && !(link.pump && link.to === removed?.id),
  );
  scenario.demands = scenario.demands?.filter((demand) => demand.from !== removed?.id);
  for (const link of scenario.links ?? []) {
    if (link.to !== removed?.id) continue;
    link.to = undefined;
    if (link.turbine && !link.turbine.tailwater_by_flow) link.turbine.tailwater ??= lowestLevel(removed as Node);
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
  followId(scenario, list, part.id, id);
  followInNotes(scenario, list, part.id, id);
  part.id = id;
}
