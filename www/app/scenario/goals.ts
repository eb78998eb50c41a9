/** A scenario's priorities: their kinds, their order, and the parts that they name. */

import type { Link, Part, Priority, Scenario } from "../../shared/format.ts";
import { t } from "../language.ts";
import { setAt } from "./paths.ts";
import { followInRules } from "./rules.ts";
import { priorities } from "./series.ts";

/** Each kind of goal: what it is called, and the list that its ids come from. */
export const GOALS = {
  supply: { title: t("Supply demands"), list: "demands" },
  storage: { title: t("Hold a reservoir's storage"), list: "nodes" },
  flow: { title: t("Hold a flow"), list: "links" },
  power: { title: t("Make at least some MW"), list: "links" },
  firm_power: { title: t("Make the most firm power"), list: "links" },
  peak: { title: t("Keep a peak flow low"), list: "links" },
} as const;
export type GoalKind = keyof typeof GOALS;
export const GOAL_KINDS = Object.keys(GOALS) as GoalKind[];

export function goalKind(goal: Priority): GoalKind | undefined {
  return GOAL_KINDS.find((kind) => goal[kind] !== undefined && goal[kind] !== null);
}

/** The parts that a kind of goal can be about. */
export function candidates(scenario: Scenario, kind: GoalKind): Part[] {
  const { nodes, links = [], demands = [] } = scenario;
  if (kind === "supply") return demands;
  if (kind === "storage") return nodes.filter((node) => node.storage);
  return kind === "power" || kind === "firm_power" ? links.filter((link) => link.turbine || link.pump) : links;
}

/** A goal of one kind, about the parts that it is likeliest to be for, with a placeholder target. */
export function newGoal(scenario: Scenario, kind: GoalKind): Priority {
  const parts = candidates(scenario, kind);
  const [ids, first = ""] = [parts.map(({ id }) => id), parts[0]?.id];
  const ranked = priorities(scenario).flatMap((goal) => goal.supply ?? []);
  const installed = (parts as Link[]).reduce((sum, { turbine }) => sum + (turbine?.capacity ?? 0), 0);
  switch (kind) {
    case "supply":
      return { supply: [ids.find((id) => !ranked.includes(id)) ?? first] };
    case "storage":
      return { storage: first, at_least: scenario.nodes.find(({ id }) => id === first)?.storage?.initial ?? 0 };
    case "flow":
      return { flow: first, at_least: { values: 1, unit: scenario.units?.flow ?? "m3/s" } };
    case "power":
      return { power: ids, at_least: Math.ceil(installed / 4) };
    case "firm_power":
      return { firm_power: ids };
    case "peak":
      return { peak: first };
  }
}

/** An empty list is left out, so that a scenario with no goals stays in format 1. */
export function setGoals(scenario: Scenario, goals: Priority[]): void {
  if (goals.length > 0 || scenario.objective)
    setAt(scenario, ["objective", "priorities"], goals.length > 0 ? goals : undefined);
}

export function moveGoal(scenario: Scenario, from: number, to: number): void {
  const goals = priorities(scenario);
  goals.splice(to, 0, ...goals.splice(from, 1));
}

/** Makes goals, rules and reversible units follow a part to its new id. With none, they let go of it; a goal left empty goes. */
export function followId(scenario: Scenario, list: string, old: string, id: string | undefined): void {
  followInRules(scenario, list, old, id);
  for (const { pump } of list === "links" ? (scenario.links ?? []) : []) if (pump?.reverses === old) pump.reverses = id;
  const followed = priorities(scenario).flatMap((goal) => {
    const kind = goalKind(goal);
    if (!kind || GOALS[kind].list !== list || ![goal[kind]].flat().includes(old)) return [goal];
    const ids = [goal[kind] ?? []].flat().flatMap((own) => (own === old ? (id ?? []) : own));
    return ids.length > 0 ? [{ ...goal, [kind]: Array.isArray(goal[kind]) ? ids : ids[0] }] : [];
  });
  if (priorities(scenario).length > 0) setGoals(scenario, followed);
}
