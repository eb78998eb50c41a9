/** Puts the form's inflows on one step, and finds the horizon that they share. */

import { resample, type System, startOnStep } from "tailrace-engine";
import type { Imported } from "tailrace-files";
import type { Scenario, Series, Step } from "../../shared/format.ts";
import { seriesFrom } from "../editor/import/placing.ts";
import { yearlyVolume } from "../editor/import/SeriesFacts.tsx";
import { t } from "../language.ts";
import { hoursIn, isDate, stepsBetween } from "../scenario/dates.ts";
import { longForm } from "../scenario/series.ts";
import { displayUnit, unitNamed } from "../scenario/units.ts";
import type { Pasted, Plan } from "./form.ts";
import { type Faults, noting } from "./reservoir.ts";

/** A finer record with more values than this is planned by the month, unless the user chooses its own step. */
const MOST_PERIODS = 1_500;

/** What was read, with the unit and the dates that it lacks filled in. */
export function completed({ read, answers }: Pasted<Imported>, system: System): Imported | undefined {
  if (!read) return undefined;
  const isUndated = !read.monthly && read.seasonal.length === 0 && read.dates.length === 0;
  const step = read.step ?? (answers.from_step as Step | undefined) ?? "month";
  const start = answers.from_start ?? `${new Date().getFullYear()}-01-01`;
  return {
    ...read,
    unit: read.unit ?? (read.other_unit ? null : displayUnit(system, "flow")),
    ...(isUndated && { step, dates: [start] }),
  };
}

function check(read: Imported): Imported {
  if (!["rate", "volume"].includes(unitNamed(read.unit)?.measure ?? ""))
    throw new Error(t("These are not flows. Choose their unit, or another column."));
  if (read.values.includes(null)) throw new Error(t("Choose what to do: a gap is never read as 0."));
  return read;
}

export interface Inflows {
  time: Scenario["time"];
  /** One for each reservoir. */
  series: (Series | undefined)[];
  /** Whether the step is coarser than the records', though the user did not ask for that. */
  isCoarsened: boolean;
}

export function readInflows(plan: Plan, faults: Faults): Inflows {
  const reads = plan.reservoirs.map(({ key, inflow }, index) => {
    const read = completed(inflow, plan.system);
    if (!read && (inflow.text?.trim() || inflow.fileName))
      faults[t("{key} inflow", { key })] = t("These inflows are not read yet.");
    else if (!read && index === 0) faults[t("{key} inflow", { key })] = t("Paste the inflows.");
    return read && noting(faults, t("{key} inflow", { key }), () => check(read));
  });
  const dated = reads.flatMap((read) =>
    read?.step && read.dates[0] ? [{ ...read, step: read.step, start: read.dates[0] }] : [],
  );
  const [coarsest] = dated.toSorted((a, b) => hoursIn(b.step) - hoursIn(a.step));
  const isCoarsened =
    !plan.step &&
    coarsest !== undefined &&
    hoursIn(coarsest.step) >= 24 &&
    coarsest.step !== "month" &&
    coarsest.values.length > MOST_PERIODS;
  const step = plan.step ?? (isCoarsened ? "month" : (coarsest?.step ?? "month"));
  const align = startOnStep(coarsest?.start ?? `${new Date().getFullYear()}-01-01`, step) ?? "";
  const series = reads.map(
    (read, index) =>
      read &&
      noting(faults, t("{key} inflow", { key: plan.reservoirs[index]?.key }), () => {
        const [start, unit] = [read.dates[0], read.unit ?? ""];
        if (!start || !read.step || (read.step === step && Number.isInteger(stepsBetween(align, start, step))))
          return seriesFrom(read, { start: align, step, periods: 1 });
        return { ...resample({ start, step: read.step, unit, stock: false, values: read.values }, step, align), unit };
      }),
  );
  return {
    time: horizon(plan, series, { start: align, step, periods: Math.round(8_766 / hoursIn(step)) }, faults),
    series,
    isCoarsened,
  };
}

/** From the user's start, or else the first period that all the records have, to the last. A pattern holds for a year. */
function horizon(plan: Plan, all: Inflows["series"], year: Scenario["time"], faults: Faults): Scenario["time"] {
  const lists = all
    .map(longForm)
    .flatMap(({ start, values }) => (start && Array.isArray(values) ? [{ start, length: values.length }] : []));
  const typed = plan.start?.trim().replace(/^\d{4}-\d\d$/, "$&-01");
  if (typed && !isDate(typed)) faults.start = t("Write a date, such as 2015-01-01.");
  const latest =
    lists
      .map(({ start }) => start)
      .sort()
      .at(-1) ?? year.start;
  const start = typed && !faults.start ? typed : latest;
  const shared = Math.min(...lists.map((list) => Math.round(list.length - stepsBetween(list.start, start, year.step))));
  if (shared < 1 && !typed) faults.start = t("The inflows share no period.");
  const periods = Number(plan.periods?.trim() || (shared >= 1 && lists.length > 0 ? shared : year.periods));
  if (!Number.isInteger(periods) || periods < 1 || periods > 100_000)
    faults.periods = t("Write a whole number from 1 to 100,000.");
  return { start, step: year.step, periods };
}

/** The mean hm3 a year of inflows that have been read. */
export function yearlyInflow(inflow: Pasted<Imported>, system: System): number | undefined {
  const read = completed(inflow, system) as Imported;
  return read.yearly_volume_hm3 ?? yearlyVolume(read.values, read.unit, read.step ?? "month");
}
