/** What a series is, in words and figures that show a wrong unit at once. */
import type { Imported } from "tailrace-files";
import type { Series } from "../../../shared/format.ts";
import { hoursIn, label, noun } from "../../scenario/dates.ts";
import { getAt } from "../../scenario/paths.ts";
import { longForm, type Slot, writtenOut } from "../../scenario/series.ts";
import { displayUnit, documentUnit, ratio, symbol, unitNamed } from "../../scenario/units.ts";
import { scenario } from "../../state/document.ts";
import { system } from "../../state/view.ts";
import { Notes } from "./Messages.tsx";
import type { Source } from "./reading.ts";
import { unitText } from "./UnitField.tsx";

const GAPS_LISTED = 5;
const YEAR_HOURS = 8_766;
const HM3_PER_HOUR = 0.003_6;
const PLAIN_UNITS: Record<string, string | undefined> = {
  price: "a price for a MWh",
  power: "MW",
  share: "a share of 1",
};

export function hasNoDates(read: Imported): boolean {
  return !read.monthly && read.dates.length === 0 && read.seasonal.length === 0;
}

function figure(value: number): string {
  return value.toLocaleString("en", { maximumSignificantDigits: 4 });
}

/** The hm3 a year of some values that are each for one of the scenario's periods. */
function yearlyVolume(values: (number | null)[], name: string | null): number | undefined {
  const [unit, given] = [unitNamed(name), values.filter((value) => value !== null)];
  const perYear = { rate: YEAR_HOURS * HM3_PER_HOUR, volume: YEAR_HOURS / hoursIn(scenario.value.time.step) }[
    unit?.measure as string
  ];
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
  return volume === undefined ? "" : `${shown(volume)} a year${before ? `, in place of ${shown(before)}` : ""}.`;
}

export function datesInWords({ monthly, seasonal, dates, step }: Imported): string {
  if (monthly) return "the months of any year";
  if (seasonal.length > 0) return "days of any year, each holding until the next";
  return step && dates.length > 0
    ? `by the ${noun(step)}, ${dates.map((date) => label(date, step, 0)).join(" to ")}`
    : "with no dates, taken as one a period";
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
  const gaps = read.gaps.slice(0, GAPS_LISTED).map(({ from, to }) => (from === to ? from : `${from} to ${to}`));
  const [volume, other] = [volumeInWords(read, slot), read.other_unit];
  return (
    <ul class="facts">
      {volume && (
        <li>
          <b>{volume}</b>
        </li>
      )}
      <li>
        {read.values.length.toLocaleString("en")} values from {read.column}
        {read.sheet && ` in sheet ${read.sheet}`}, {datesInWords(read)}.
        {read.mean !== null && ` Their mean is ${`${figure(read.mean)} ${unitText(read)}`.trim()}.`}
      </li>
      {other && other.size !== 1 && (
        <li>
          They will be multiplied by {figure(other.size)}
          {PLAIN_UNITS[other.kind] && `, to give ${PLAIN_UNITS[other.kind]}`}.
        </li>
      )}
      <li>
        {missing === 0
          ? "No gaps."
          : `${missing.toLocaleString("en")} missing: ${gaps.join(", ")}${read.gaps.length > gaps.length ? ", and more" : ""}.`}
      </li>
      <Notes notes={notes} source={source} />
    </ul>
  );
}
