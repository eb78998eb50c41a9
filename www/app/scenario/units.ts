/** Units as the editor shows and converts them. */

import { type System, type Unit, units } from "tailrace-engine";
import type { Node, Scenario } from "../../shared/format.ts";
import { t } from "../language.ts";

export type Dimension = "water" | "level" | "area" | "depth" | "flow";

const SYSTEMS: Record<System, Record<Dimension, string>> = {
  metric: { water: "hm3", level: "m", area: "km2", depth: "mm", flow: "m3/s" },
  us: { water: "taf", level: "ft", area: "acre", depth: "in", flow: "cfs" },
  maf: { water: "maf", level: "ft", area: "acre", depth: "in", flow: "cfs" },
  "1e4m3": { water: "1e4 m3", level: "m", area: "km2", depth: "mm", flow: "m3/s" },
  "1e8m3": { water: "1e8 m3", level: "m", area: "km2", depth: "mm", flow: "m3/s" },
};
const SYMBOLS: Record<string, string> = {
  "1e4 m3": t("10⁴ m³"),
  "1e8 m3": t("10⁸ m³"),
  af: t("acre-feet"),
  taf: "TAF",
  maf: "MAF",
  acre: t("acres"),
};
/** What 1 m3/s comes to. */
export const HM3_PER_HOUR = 0.003_6;
export const MEASURES: Record<Dimension, Unit["measure"]> = {
  water: "volume",
  level: "level",
  area: "area",
  depth: "depth",
  flow: "rate",
};

let known: Unit[] | undefined;

export function unitsOf(...measures: Unit["measure"][]): Unit[] {
  known ??= units();
  return known.filter((unit) => measures.length === 0 || measures.includes(unit.measure));
}

export function unitNamed(name: string | null | undefined): Unit | undefined {
  // Volumes may be shown in MAF, though no file is written in them.
  if (name === "maf") return { name, measure: "volume", size: 1_000 * (unitNamed("taf")?.size ?? 0) };
  return unitsOf().find((unit) => unit.name === name);
}

export function symbol(name: string): string {
  return SYMBOLS[name] ?? name.replace("m3", "m³").replace("m2", "m²");
}

/** What a number in one unit is multiplied by to give it in another. */
export function ratio(from: string, to: string): number {
  return (unitNamed(from)?.size ?? 1) / (unitNamed(to)?.size ?? 1);
}

export function documentUnit(scenario: Scenario, dimension: Dimension): string {
  return scenario.units?.[dimension] ?? SYSTEMS.metric[dimension];
}

export function displayUnit(system: System, dimension: Dimension): string {
  return SYSTEMS[system][dimension];
}

/** The system that a scenario is written in. */
export function systemOf({ units }: Scenario): System {
  const systems: Record<string, System> = { af: "us", taf: "us", "1e4 m3": "1e4m3", "1e8 m3": "1e8m3" };
  return systems[units?.water ?? ""] ?? "metric";
}

/** Drops the last digits that a conversion leaves. */
export function tidy(value: number, digits = 12): number {
  return Number(value.toPrecision(digits));
}

/** How a stored number is shown, and how a typed one is stored. */
export interface Lens {
  unit: string;
  show(stored: number): number;
  store(shown: number): number;
  /** Why a typed number cannot be stored, or nothing. */
  fault?(shown: number): string;
  /** What is in `unit`, of a number that is typed with its own. Nothing, where that is no unit of this kind. */
  convert?(typed: number, unit: string): number | undefined;
}

export function scaled(unit: string, factor: number): Lens {
  if (factor === 1) return { unit, show: (value) => value, store: (value) => value };
  return { unit, show: (value) => tidy(value * factor, 8), store: (value) => tidy(value / factor) };
}

/** A quantity stored in the document's unit, or in `stored`, and shown in a system's. */
export function lensFor(
  scenario: Scenario,
  system: System,
  dimension: Dimension,
  stored = documentUnit(scenario, dimension),
): Lens {
  const shown = displayUnit(system, dimension);
  return scaled(symbol(shown), ratio(stored, shown));
}

/** A node's curve, if levels can be read on it. */
export function risingCurve(node: Node | undefined): number[][] | undefined {
  const curve = node?.curve ?? [];
  const rises = (row: number[], index: number) =>
    index === 0 || [0, 1].every((column) => (row[column] ?? 0) > (curve[index - 1]?.[column] ?? 0));
  return curve.length > 1 && curve.every(rises) ? curve : undefined;
}

/** Reads one column of a curve from another, going straight on past its ends. */
export function alongCurve(curve: number[][], from: number, to: number, value: number): number {
  const above = curve.findIndex((row, index) => index > 0 && ((row[from] ?? 0) >= value || index === curve.length - 1));
  const [low = [], high = []] = [curve[above - 1], curve[above]];
  const share = (value - (low[from] ?? 0)) / ((high[from] ?? 0) - (low[from] ?? 0));
  return (low[to] ?? 0) + share * ((high[to] ?? 0) - (low[to] ?? 0));
}

/** A storage, shown as the level at which the curve holds it (Eq. 7). */
export function levelLens(
  scenario: Scenario,
  system: System,
  curve: number[][],
  stored = documentUnit(scenario, "water"),
): Lens {
  const [level, toCurve] = [lensFor(scenario, system, "level"), ratio(stored, documentUnit(scenario, "water"))];
  const [lowest = 0, highest = 0] = [curve[0], curve.at(-1)].map((row) => level.show(row?.[0] ?? 0));
  return {
    unit: level.unit,
    convert: (typed, unit) =>
      unit === "m" || unit === "ft" ? tidy(typed * ratio(unit, displayUnit(system, "level"))) : undefined,
    fault: (shown) =>
      shown < lowest || shown > highest
        ? t("The curve runs from {lowest} to {highest} {unit}.", { lowest, highest, unit: level.unit })
        : "",
    show: (volume) => Number(level.show(alongCurve(curve, 1, 0, volume * toCurve)).toFixed(3)),
    store: (shown) => tidy(alongCurve(curve, 0, 1, level.store(shown)) / toCurve),
  };
}
