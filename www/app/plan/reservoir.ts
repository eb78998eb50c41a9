/** Reads one reservoir's figures into metres, hm3 and m3/s, noting each fault beside its field. */

import type { System } from "tailrace-engine";
import { messageOf } from "../../shared/errors.ts";
import { figure } from "../editor/numbers.ts";
import { t } from "../language.ts";
import { withAreas } from "../scenario/curves.ts";
import { alongCurve, type Dimension, displayUnit, MEASURES, ratio, symbol } from "../scenario/units.ts";
import type { Figure, ReservoirForm } from "./form.ts";
import { readPower, readQuantity } from "./quantities.ts";

/** By a row's key and a field's name. */
export type Faults = Record<string, string>;

export type Figures = Partial<Record<Exclude<Figure, "evaporation">, number>> & {
  /** A curve that was given. */
  curve?: number[][];
  /** Metres in a year, or in each month. */
  evaporation?: number[];
};

/** What is thrown while a field is read becomes its fault. */
export function noting<T>(faults: Faults, field: string, read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    faults[field] ??= messageOf(error);
    return undefined;
  }
}

/** A curve's columns are in the units that its headings state, or else in the form's. */
export function curveUnits({ curve }: ReservoirForm, system: System): string[] {
  const dimensions: Dimension[] = ["level", "water", "area"];
  return (curve.read?.axes ?? []).map(({ unit }, column) => unit ?? displayUnit(system, dimensions[column] ?? "area"));
}

function givenCurve(form: ReservoirForm, system: System): number[][] | undefined {
  const factors = curveUnits(form, system).map((unit, column) => ratio(unit, ["m", "hm3", "km2"][column] ?? ""));
  const rows = form.curve.read?.rows.map((row) => row.map((value, column) => value * (factors[column] ?? 1)));
  return rows && (factors.length < 3 ? withAreas(rows) : rows);
}

export function readFigures(form: ReservoirForm, system: System, faults: Faults): Figures {
  const curve = givenCurve(form, system);
  const field = <T>(name: Figure, read: (text: string) => T) =>
    form[name]?.trim() ? noting(faults, `${form.key} ${name}`, () => read(form[name] ?? "")) : undefined;
  const measured = (text: string, dimension: Dimension) => {
    const { values, unit } = readQuantity(text, system, dimension);
    const isStorageAsLevel = curve && unit.measure === "level" && dimension === "water";
    if (unit.measure !== MEASURES[dimension] && !isStorageAsLevel) {
      const written = symbol(unit.name);
      throw new Error(
        dimension === "water" && unit.measure === "level"
          ? t("A level needs a curve, under More figures.")
          : t("{written} does not fit here.", { written }),
      );
    }
    return values.map((value) => (isStorageAsLevel ? volumeAt(curve, value * unit.size, system) : value * unit.size));
  };
  const one = (text: string, dimension: Dimension, least = Number.NEGATIVE_INFINITY) => {
    const [value = 0, ...rest] = measured(text, dimension);
    if (rest.length > 0) throw new Error(t("Write one number."));
    if (value < least) throw new Error(least > 0 ? t("Write a number above 0.") : t("It cannot be negative."));
    return value;
  };
  const positive = (dimension: Dimension) => (text: string) => one(text, dimension, Number.MIN_VALUE);
  const [volume, level] = [(text: string) => one(text, "water", 0), (text: string) => one(text, "level")];
  return {
    curve,
    capacity: field("capacity", positive("water")),
    initial: field("initial", volume),
    minimum: field("minimum", volume),
    final: field("final", volume),
    protect: field("protect", (text) =>
      curve && /[\d.]$/.test(text.trim()) ? volumeAt(curve, level(text), system) : volume(text),
    ),
    power: field("power", (text) => {
      const power = readPower(text, system);
      if (power <= 0) throw new Error(t("Write a number above 0."));
      return power;
    }),
    head: field("head", positive("level")),
    depth: field("depth", positive("level")),
    fullLevel: field("fullLevel", level),
    tailwater: field("tailwater", level),
    turbineFlow: field("turbineFlow", positive("flow")),
    evaporation: field("evaporation", (text) => yearOrMonths(measured(text, "depth"))),
  };
}

export function yearOrMonths(values: number[]): number[] {
  const count = values.length;
  if (count !== 1 && count !== 12)
    throw new Error(t("Write one number, or twelve from January on; there are {count}.", { count }));
  return values;
}

function volumeAt(curve: number[][], level: number, system: System): number {
  const [bottom = 0, top = 0] = [curve[0]?.[0], curve.at(-1)?.[0]];
  if (level >= bottom - 1e-9 && level <= top + 1e-9) return alongCurve(curve, 0, 1, level);
  const unit = displayUnit(system, "level");
  const [lowest, highest] = [bottom, top].map((end) => figure(end * ratio("m", unit)));
  throw new Error(t("The curve runs from {lowest} to {highest} {unit}.", { lowest, highest, unit }));
}

/** The level of a full reservoir, where the user's figures give it. */
export function knownFullLevel({ curve, capacity, fullLevel, tailwater, head }: Figures): number | undefined {
  if (curve) return capacity === undefined ? curve.at(-1)?.[0] : alongCurve(curve, 1, 0, capacity);
  return fullLevel ?? (tailwater !== undefined && head !== undefined ? tailwater + head : undefined);
}

/** The faults that lie between a reservoir's figures. */
export function checkFigures(figures: Figures, fault: (field: Figure, message: string) => void): void {
  const { curve, power, head, tailwater, depth, evaporation } = figures;
  const [bottom = 0, top] = [curve?.[0]?.[1], curve?.at(-1)?.[1]];
  const [capacity = top, minimum = bottom, full] = [figures.capacity, figures.minimum, knownFullLevel(figures)];
  const isAbove = (value: number | undefined, limit: number | undefined) =>
    value !== undefined && limit !== undefined && value > limit * (1 + 1e-9);
  if (capacity === undefined) fault("capacity", t("Give the storage, or a curve."));
  if (isAbove(capacity, top)) fault("capacity", t("It is more than the curve holds."));
  if (isAbove(bottom, minimum)) fault("minimum", t("It is below the curve's first row."));
  for (const field of ["minimum", "initial", "final", "protect"] as const)
    if (isAbove(figures[field], capacity)) fault(field, t("It is more than the reservoir holds."));
  if (isAbove(minimum, figures.initial)) fault("initial", t("It is below the least storage."));
  if (power === undefined && (head !== undefined || tailwater !== undefined))
    fault("power", t("Give the plant's MW too."));
  if (power !== undefined && head === undefined && (tailwater === undefined || full === undefined))
    fault("head", t("Give the head; or a tailwater, with a curve or the level when full."));
  if (tailwater !== undefined && full !== undefined && tailwater >= full)
    fault("tailwater", t("It must be below the level when full."));
  if (
    head !== undefined &&
    tailwater !== undefined &&
    full !== undefined &&
    Math.abs(full - tailwater - head) > 0.01 * head
  )
    fault("tailwater", t("It does not agree with the head. Give one of the two."));
  if (evaporation && !curve && power === undefined && depth === undefined)
    fault("evaporation", t("It needs a surface: give a curve, or the depth."));
}
