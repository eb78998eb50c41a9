/** How an imported series is put into a scenario. */
import type { Imported } from "tailrace-files";
import type { Scenario, Series } from "../../../shared/format.ts";
import { isoAfter, noun } from "../../scenario/dates.ts";
import { changeHorizon } from "../../scenario/horizon.ts";
import { setAt } from "../../scenario/paths.ts";
import { changeEach, covers, inForm, type Slot, shortForm } from "../../scenario/series.ts";
import { tidy } from "../../scenario/units.ts";

type Time = Scenario["time"];

/** Keeps only the longest stretch with no gap. */
export function longestStretch(read: Imported): Imported {
  let [best, start] = [[0, 0] as [number, number], 0];
  for (const [index, value] of read.values.entries()) {
    if (value === null) start = index + 1;
    else if (index + 1 - start > best[1] - best[0]) best = [start, index + 1];
  }
  return { ...read, values: read.values.slice(...best), dates: read.dates.slice(...best), gaps: [] };
}

/** The curve through which levels become a storage limit, if the slot is one and its node has a curve. */
export function curveFor(slot: Slot): number[][] | undefined {
  return slot.quantity === "storage" ? slot.node?.curve : undefined;
}

/** The series that an import with no gaps makes. Values with no dates start with the horizon. */
export function seriesFrom(read: Imported, scenario: Scenario, slot: Slot): Series {
  const values = (read.values as number[]).map((value) => tidy(value, 10));
  const unit = slot.quantity === "plain" ? undefined : (read.unit ?? undefined);
  return shortForm(
    read.monthly ? { monthly: values, unit } : { start: read.dates[0] ?? scenario.time.start, values, unit },
  );
}

/** The horizons that a series can be used on, each with its words. The first is the likeliest. */
export function horizons(series: Series, read: Imported, time: Time): [words: string, time: Time][] {
  const [start, count] = [read.dates[0] ?? time.start, read.values.length];
  const last = isoAfter(start, time.step, count - time.periods);
  const keep: [string, Time][] = covers(series, time) ? [["Keep the horizon as it is", time]] : [];
  if (read.monthly || (start === time.start && count === time.periods)) return keep;
  const whole: [string, Time] = [
    `All ${count.toLocaleString("en")} ${noun(time.step)}s of these values`,
    { ...time, start, periods: Math.min(count, 100_000) },
  ];
  return count > time.periods
    ? [...keep, whole, [`Their last ${time.periods} ${noun(time.step)}s`, { ...time, start: last }]]
    : [whole];
}

/** Puts a series in place, and moves the horizon. Other records that fall outside it are kept, and show as problems. */
export function place(draft: Scenario, slot: Slot, series: Series, time: Time, repeatsOthers: boolean): void {
  if (time.start !== draft.time.start || time.periods !== draft.time.periods) changeHorizon(draft, time);
  setAt(draft, slot.path, series);
  if (repeatsOthers)
    changeEach(draft, (other, { quantity }) =>
      covers(other, time) ? other : (inForm(other, "monthly", quantity, time) as Series),
    );
}
