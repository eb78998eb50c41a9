/** What a series is, in words and figures that show a wrong unit at once. */

import type { Imported } from "tailrace-files";
import type { Series } from "../../../shared/format.ts";
import { paragraph, t } from "../../language.ts";
import { hoursIn, label, noun } from "../../scenario/dates.ts";
import { getAt } from "../../scenario/paths.ts";
import { longForm, type Slot, writtenOut } from "../../scenario/series.ts";
import { displayUnit, documentUnit, HM3_PER_HOUR, ratio, symbol, unitNamed } from "../../scenario/units.ts";
import { scenario } from "../../state/document.ts";
import { system } from "../../state/view.ts";
import { figure } from "../numbers.ts";
import { Notes } from "./Messages.tsx";
import type { Source } from "./reading.ts";
import { unitText } from "./UnitField.tsx";

const GAPS_LISTED = 5;
const YEAR_HOURS = 8_766;
const PLAIN_UNITS: Record<string, string | undefined> = {
  price: t("a price for a MWh"),
  power: "MW",
  share: t("a share of 1"),
};

export function hasNoDates(read: Imported): boolean {
  return !read.monthly && read.dates.length === 0 && read.seasonal.length === 0;
}

/** The hm3 a year of some values that are each for one step. */
export function yearlyVolume(
  values: (number | null)[],
  name: string | null,
  step = scenario.value.time.step,
): number | undefined {
  const [unit, given] = [unitNamed(name), values.filter((value) => value !== null)];
  const perYear = { rate: YEAR_HOURS * HM3_PER_HOUR, volume: YEAR_HOURS / hoursIn(step) }[unit?.measure as string];
  return unit && perYear && given.length > 0
    ? (given.reduce((sum, value) => sum + value, 0) / given.length) * unit.size * perYear
    : undefined;
}

/** The yearly volume of what was read, beside that of what it would replace. */
export function volumeInWords(read: Imported, slot: Slot): string {
  if (slot.quantity !== "flow" && slot.quantity !== "floor") return "";
  const [unit, now] = [displayUnit(system.value, "water"), getAt<Series>(scenario.value, slot.path)];
  const shown = (hm3: number) => `${figure(hm3 * ratio("hm3", unit))} ${symbol(unit)}`;
  const isUndated = hasNoDates(read) && read.values.length === scenario.value.time.periods;
  const volume = read.yearly_volume_hm3 ?? (isUndated ? yearlyVolume(read.values, read.unit) : undefined);
  const before =
    now &&
    yearlyVolume(
      writtenOut(now, slot.quantity, scenario.value.time),
      longForm(now).unit ?? documentUnit(scenario.value, "water"),
    );
  if (volume === undefined) return "";
  return before
    ? t("{volume} a year, in place of {before}.", { volume: shown(volume), before: shown(before) })
    : t("{volume} a year.", { volume: shown(volume) });
}

export function datesInWords({ monthly, seasonal, dates, step }: Imported): string {
  if (monthly) return t("the months of any year");
  if (seasonal.length > 0) return t("days of any year, each holding until the next");
  return step && dates.length > 0
    ? t("by the {step}, {first} to {last}", {
        step: noun(step),
        first: label(dates[0] ?? "", step, 0),
        last: label(dates.at(-1) ?? "", step, 0),
      })
    : t("with no dates, taken as one a period");
}

export function SeriesFacts({
  read,
  slot,
  source,
  notes,
}: {
  read: Imported;
  slot: Slot;
  source: Source;
  notes: string[];
}) {
  const missing = read.gaps.reduce((sum, gap) => sum + gap.periods, 0);
  const gaps = read.gaps
    .slice(0, GAPS_LISTED)
    .map(({ from, to }) => (from === to ? from : t("{from} to {to}", { from, to })));
  const column = read.sheet ? t("{column} in sheet {sheet}", { column: read.column, sheet: read.sheet }) : read.column;
  const [volume, other] = [volumeInWords(read, slot), read.other_unit];
  return (
    <ul class="facts">
      {volume && (
        <li>
          <b>{volume}</b>
        </li>
      )}
      <li>
        {paragraph([
          t("{count} values from {column}, {dates}.", {
            count: read.values.length.toLocaleString("en"),
            column,
            dates: datesInWords(read),
          }),
          read.mean !== null && t("Their mean is {mean}.", { mean: `${figure(read.mean)} ${unitText(read)}`.trim() }),
        ])}
      </li>
      {other && other.size !== 1 && (
        <li>
          {PLAIN_UNITS[other.kind]
            ? t("They will be multiplied by {factor}, to give {unit}.", {
                factor: figure(other.size),
                unit: PLAIN_UNITS[other.kind],
              })
            : t("They will be multiplied by {factor}.", { factor: figure(other.size) })}
        </li>
      )}
      <li>
        {missing === 0
          ? t("No gaps.")
          : t("{count} missing: {gaps}.", {
              count: missing.toLocaleString("en"),
              gaps: [...gaps, ...(read.gaps.length > gaps.length ? ["…"] : [])].join(", "),
            })}
      </li>
      <Notes notes={notes} source={source} />
    </ul>
  );
}
