/** A scenario's operating rules: their zones, their curves, and the parts that they name. */

import type { Rule, Scenario, Series, Zone } from "../../shared/format.ts";
import { t } from "../language.ts";
import { inForm, longForm, mapped, rulesOf } from "./series.ts";
import { alongCurve, documentUnit, ratio, risingCurve, tidy, unitNamed } from "./units.ts";

/** An empty list is left out, so that a scenario with no rules stays in format 1. */
export function setRules(scenario: Scenario, rules: Rule[]): void {
  scenario.rules = rules.length > 0 ? rules : undefined;
}

function nodesOf(scenario: Scenario, rule: Pick<Rule, "reservoirs">) {
  return scenario.nodes.filter(({ id }) => rule.reservoirs.includes(id));
}

/** The curve through which a rule's storage can be read as a level. */
export function curveOf(scenario: Scenario, rule: Rule): number[][] | undefined {
  return rule.reservoirs.length === 1 ? risingCurve(nodesOf(scenario, rule)[0]) : undefined;
}

/** A storage series in each month, as volumes in the document's unit. */
export function byMonth(scenario: Scenario, series: Series | undefined, curve: number[][] | undefined): number[] {
  const { monthly = Array(12).fill(0), unit } = longForm(inForm(series ?? 0, "monthly", "storage", scenario.time));
  const isLevel = unitNamed(unit)?.measure === "level";
  const factor = unit ? ratio(unit, documentUnit(scenario, isLevel ? "level" : "water")) : 1;
  return monthly.map((value) => (isLevel ? alongCurve(curve ?? [], 0, 1, value * factor) : value * factor));
}

/** The least and the most that some reservoirs hold together, in the document's unit. */
export function rangeOf(scenario: Scenario, rule: Pick<Rule, "reservoirs">): [number, number] {
  const sum = (field: "min" | "max", pick: (...values: number[]) => number) =>
    nodesOf(scenario, rule).reduce(
      (total, node) => total + pick(...byMonth(scenario, node.storage?.[field], risingCurve(node))),
      0,
    );
  return [sum("min", Math.min), sum("max", Math.max)];
}

/** Two zones on the first reservoir, parted halfway. Neither orders anything yet. */
export function newRule(scenario: Scenario): Rule {
  const reservoirs = scenario.nodes.flatMap(({ id, storage }) => (storage ? [id] : [])).slice(0, 1);
  const [low, high] = rangeOf(scenario, { reservoirs });
  return { reservoirs, zones: [{ name: t("Normal"), above: tidy((low + high) / 2, 3) }, { name: t("Drought") }] };
}

/** Parts the last zone halfway. The new one starts with its orders. */
export function addZone(scenario: Scenario, rule: Rule): void {
  const [[low, high], last, before] = [rangeOf(scenario, rule), rule.zones.at(-1), rule.zones.at(-2)?.above];
  const top = before === undefined ? high : Math.min(...byMonth(scenario, before, curveOf(scenario, rule)));
  rule.zones.push({ ...structuredClone(last), name: undefined, above: undefined });
  if (last) last.above = tidy((Math.min(low, top) + top) / 2, 3);
}

export function removeZone(rule: Rule, index: number): void {
  rule.zones.splice(index, 1);
  const last = rule.zones.at(-1);
  if (last) last.above = undefined;
}

/** Sets one month of a curve to a volume. A curve that is given as levels stays so. */
export function withMonth(scenario: Scenario, rule: Rule, above: Series, month: number, volume: number): Series {
  const [curve, { monthly = [], unit }] = [
    curveOf(scenario, rule),
    longForm(inForm(above, "monthly", "storage", scenario.time)),
  ];
  const isLevel = unitNamed(unit)?.measure === "level";
  const value =
    (isLevel ? alongCurve(curve ?? [], 1, 0, volume) : volume) *
    (unit ? ratio(documentUnit(scenario, isLevel ? "level" : "water"), unit) : 1);
  return { monthly: monthly.map((own, index) => (index === month ? tidy(value, 7) : own)), unit };
}

/** Changes which reservoirs a rule reads. Levels serve only one, so they first become volumes. */
export function setReservoirs(scenario: Scenario, rule: Rule, reservoirs: string[]): void {
  const curve = curveOf(scenario, rule);
  for (const zone of rule.zones) {
    const { unit } = longForm(zone.above);
    if (!curve || !unit || unitNamed(unit)?.measure !== "level" || zone.above === undefined) continue;
    const volume = (level: number) =>
      tidy(alongCurve(curve, 0, 1, level * ratio(unit, documentUnit(scenario, "level"))), 7);
    zone.above = { ...longForm(mapped(zone.above, volume)), unit: undefined };
  }
  rule.reservoirs = reservoirs;
}

/** Makes rules follow a part to its new id. With none, they let go of it; a rule left with no reservoir goes. */
export function followInRules(scenario: Scenario, list: string, old: string, id: string | undefined): void {
  const rules = rulesOf(scenario);
  const follow = (own: string) => (own === old ? (id ?? []) : own);
  const orders: (keyof Zone & ("supply" | "power" | "release"))[] =
    list === "demands" ? ["supply"] : list === "links" ? ["power", "release"] : [];
  for (const rule of rules) {
    if (list === "nodes") rule.reservoirs = rule.reservoirs.flatMap(follow);
    for (const zone of rule.zones) {
      for (const order of orders.filter((own) => Object.hasOwn(zone[own] ?? {}, old))) {
        const entries = Object.entries(zone[order] ?? {}).flatMap(([own, value]) =>
          [follow(own)].flat().map((key) => [key, value]),
        );
        zone[order] = entries.length > 0 ? Object.fromEntries(entries) : undefined;
      }
    }
  }
  if (rules.length > 0)
    setRules(
      scenario,
      rules.filter((rule) => rule.reservoirs.length > 0),
    );
}
