/** How imported series are put into a scenario. */

import type { Imported } from "tailrace-files";
import type { Scenario, Series } from "../../../shared/format.ts";
import { t } from "../../language.ts";
import { isoAfter, label, noun, stepsBetween } from "../../scenario/dates.ts";
import { changeHorizon } from "../../scenario/horizon.ts";
import { getAt, pathText, setAt } from "../../scenario/paths.ts";
import { changeEach, covers, inForm, longForm, type Slot, shortForm, slots } from "../../scenario/series.ts";
import { tidy } from "../../scenario/units.ts";

type Time = Scenario["time"];

/** A series, and where it goes. */
export type Placed = [Slot, Series];

const MOST_PERIODS = 100_000;

/** Keeps only the longest stretch with no gap. */
export function longestStretch(read: Imported): Imported {
  let [best, start] = [[0, 0] as [number, number], 0];
  for (const [index, value] of read.values.entries()) {
    if (value === null) start = index + 1;
    else if (index + 1 - start > best[1] - best[0]) best = [start, index + 1];
  }
  const [[first], step] = [read.dates, read.step];
  const dates = first && step ? [best[0], best[1] - 1].map((period) => isoAfter(first, step, period)) : [];
  return { ...read, values: read.values.slice(...best), dates, gaps: [] };
}

/** The series that an import with no gaps makes. Values with no dates start with the horizon. */
export function seriesFrom(read: Imported, time: Time): Series {
  const values = (read.values as number[]).map((value) => tidy(value * (read.other_unit?.size ?? 1), 10));
  const unit = read.unit ?? undefined;
  if (read.seasonal.length > 0)
    return shortForm({ seasonal: read.seasonal.map((day, index) => [day, values[index] ?? 0]), unit });
  return shortForm(read.monthly ? { monthly: values, unit } : { start: read.dates[0] ?? time.start, values, unit });
}

/** The periods that some series all cover, counted from the horizon's start; nothing if each holds in any year. */
function sharedSpan(placed: Placed[], time: Time): [first: number, end: number] | undefined {
  const spans = placed.flatMap(([, series]) => {
    const { start = time.start, values } = longForm(series);
    const first = stepsBetween(time.start, start, time.step);
    return Array.isArray(values) ? [{ first, end: first + values.length }] : [];
  });
  return spans.length > 0
    ? [Math.max(...spans.map(({ first }) => first)), Math.min(...spans.map(({ end }) => end))]
    : undefined;
}

/** The horizons that some series can be used on, each with its words. `keep` is the scenario's own. */
export function horizons(placed: Placed[], time: Time): Record<string, [words: string, time: Time]> {
  const [span, isCovered] = [sharedSpan(placed, time), placed.every(([, series]) => covers(series, time))];
  const dates = (own: Time) =>
    t("{first} to {last}", { first: label(own.start, own.step, 0), last: label(own.start, own.step, own.periods - 1) });
  const found: Record<string, [string, Time]> = {
    keep: [
      isCovered
        ? t("Keep it: {dates}", { dates: dates(time) })
        : t("Keep {dates}, and add the missing values later", { dates: dates(time) }),
      time,
    ],
  };
  if (!span) return found;
  const [first, end] = span;
  const latest =
    placed
      .map(([, series]) => longForm(series).start ?? "")
      .sort()
      .at(-1) ?? time.start;
  const offer = (name: string, words: string, from: number, to: number) => {
    const own = {
      ...time,
      start: isoAfter(latest, time.step, Math.round(from - first)),
      periods: Math.min(Math.round(to - from), MOST_PERIODS),
    };
    const isNew = Object.values(found).every(([, other]) => other.start !== own.start || other.periods !== own.periods);
    if (own.periods > 0 && isNew)
      found[name] = [
        t("{words}: {dates}, {count} {step}s", {
          words,
          dates: dates(own),
          count: own.periods.toLocaleString("en"),
          step: noun(time.step),
        }),
        own,
      ];
  };
  offer("all", t("All of these values"), first, end);
  if (!isCovered) offer("shared", t("The part of it that they cover"), Math.max(first, 0), Math.min(end, time.periods));
  if (end - first > time.periods) offer("last", t("The last of these values"), end - time.periods, end);
  return found;
}

/** The scenario's other series that a horizon would leave short. */
export function leftShort(scenario: Scenario, placed: Placed[], time: Time): Slot[] {
  const [dated, taken] = [structuredClone(scenario), placed.map(([slot]) => pathText(slot.path))];
  changeHorizon(dated, {});
  const isLeftShort = (series: Series | undefined) => covers(series, scenario.time) && !covers(series, time);
  return slots(dated).filter(({ path }) => !taken.includes(pathText(path)) && isLeftShort(getAt<Series>(dated, path)));
}

/** Puts series in place on a horizon, and turns some others into their monthly means. */
export function place(draft: Scenario, placed: Placed[], time: Time, averaged: Slot[]): void {
  if (time.start !== draft.time.start || time.periods !== draft.time.periods) changeHorizon(draft, time);
  for (const [slot, series] of placed) setAt(draft, slot.path, series);
  const paths = averaged.map(({ path }) => pathText(path));
  changeEach(draft, (series, { path, quantity }) =>
    paths.includes(pathText(path)) ? (inForm(series, "monthly", quantity, time) as Series) : series,
  );
}
