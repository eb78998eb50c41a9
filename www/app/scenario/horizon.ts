/** Changes to a scenario's horizon, which reach every series. */

import { resample, startOnStep } from "tailrace-engine";
import type { Scenario, Step } from "../../shared/format.ts";
import { t } from "../language.ts";
import { hoursIn, isDate, isoAfter, stepsBetween } from "./dates.ts";
import { changeEach, isTotal, longForm, mapped, shortForm } from "./series.ts";
import { documentUnit, tidy } from "./units.ts";

/** Moves or resizes the horizon. Each list of values first gets its own start date, so that nothing is lost. */
export function changeHorizon(scenario: Scenario, time: Partial<Scenario["time"]>): void {
  const { start } = scenario.time;
  changeEach(scenario, (series) => {
    const table = longForm(series);
    return Array.isArray(table.values) && isDate(start) ? { start, ...table } : series;
  });
  Object.assign(scenario.time, time);
}

/** The same for a start as it is typed, where a month alone stands for its first day. */
export function moveStart(scenario: Scenario, text: string): void {
  changeHorizon(scenario, { start: /^\d{4}-\d\d$/.test(text) ? `${text}-01` : text });
}

/**
 * Changes the step, keeping the horizon's span, every series' volume, and the pace of every limit on change.
 * Returns whether the horizon lost a part of a period at an end.
 */
export function changeStep(scenario: Scenario, step: Step): boolean {
  changeHorizon(scenario, {});
  const old = { ...scenario.time };
  const start = startOnStep(old.start, step);
  if (start === undefined) throw new Error(t('"{start}" is not a date. Mend the start first.', { start: old.start }));
  const span = stepsBetween(start, isoAfter(old.start, old.step, old.periods), step);
  scenario.time = { start, step, periods: Math.max(1, Math.floor(span)) };
  const inProportion = (value: number) => tidy((value * hoursIn(step)) / hoursIn(old.step));
  changeEach(scenario, (series, { quantity }) => {
    const table = longForm(series);
    // A price or a weight is averaged over time, as a rate is.
    const unit =
      quantity === "plain" ? "m3/s" : (table.unit ?? documentUnit(scenario, quantity === "depth" ? "depth" : "water"));
    if (Array.isArray(table.values)) {
      const given = { start: table.start ?? old.start, step: old.step, unit, values: table.values };
      return shortForm({ ...table, ...resample({ ...given, stock: quantity === "storage" }, step, start) });
    }
    if (!isTotal(quantity, table.unit) || !(table.values || table.seasonal)) return series;
    // The same amount every month is a monthly pattern on any step.
    if (old.step === "month" && table.values)
      return shortForm({ monthly: Array(12).fill(table.values), unit: table.unit });
    return mapped(series, inProportion);
  });
  for (const part of [...scenario.nodes.map((node) => node.storage), ...(scenario.links ?? [])]) {
    if (part?.max_rise) part.max_rise = inProportion(part.max_rise);
    if (part?.max_fall) part.max_fall = inProportion(part.max_fall);
  }
  return !Number.isInteger(span) || stepsBetween(old.start, start, "day") !== 0;
}
