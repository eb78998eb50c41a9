/** A series as it was read: its column, unit, dates and gaps; and any others that are taken with it. */

import { useSignal } from "@preact/signals";
import type { Imported, Options } from "tailrace-files";
import { intake } from "../../files/intake.ts";
import { readFile } from "../../files/module.ts";
import { gapsOf, paragraph, t } from "../../language.ts";
import { hoursIn, isDate, noun, stepChoices } from "../../scenario/dates.ts";
import { pathText } from "../../scenario/paths.ts";
import { isTotal, type Slot, slots } from "../../scenario/series.ts";
import { scenario } from "../../state/document.ts";
import { SelectField, TextField } from "../fields.tsx";
import { Plot } from "../Grid.tsx";
import { Notes, Stopped } from "./Messages.tsx";
import { type Destinations, MatchByName, OtherSeries } from "./OtherSeries.tsx";
import { attempt, type Reading, type Source, useLatest, withoutFlags } from "./reading.ts";
import { datesInWords, hasNoDates, SeriesFacts, volumeInWords } from "./SeriesFacts.tsx";
import { UnitField, unitFault, unitText } from "./UnitField.tsx";
import { UseSeries, type Whole } from "./UseSeries.tsx";

export const FILLS = {
  linear: t("Fill with straight lines"),
  seasonal: t("Fill with that month's mean"),
  previous: t("Repeat the value before"),
  zero: t("Fill with zero"),
};

/** A place in the scenario, how its values are read, and what came of that. */
type Part = { slot: Slot; options: Options } & Reading<Imported>;

/** By a series' name, the unit that the user gave it. */
type Units = Record<string, string | undefined>;

/** The chosen series' place first, and then each other place that series are sent to. */
function partsAsked(slot: Slot, answers: Options, destinations: Destinations, units: Units): Part[] {
  const { time } = scenario.value;
  const part = (own: Slot, changes: Options): Part => ({
    slot: own,
    options: {
      ...answers,
      from_start: answers.from_start ?? (answers.from_step && time.start),
      fill: undefined,
      trim: true,
      own_step: hoursIn(time.step) < 1,
      stock: own.quantity === "storage",
      ...changes,
    },
  });
  const others = slots(scenario.value).flatMap((other) => {
    const path = pathText(other.path);
    const [column, ...add] = Object.keys(destinations).filter(
      (name) => destinations[name] === path && name !== answers.column,
    );
    return column && path !== pathText(slot.path) ? [part(other, { column, add, from_unit: units[column] })] : [];
  });
  return [part(slot, {}), ...others];
}

/** Amounts for days of any year cannot be told from amounts for the scenario's periods. */
function seasonFault({ slot, read }: Part): string {
  return read?.seasonal.length && read.unit && isTotal(slot.quantity, read.unit)
    ? t("Values for days of any year must be rates or levels. Give their first year, under More ways to correct it.")
    : "";
}

function OtherPart({
  part,
  source,
  said,
  onUnit,
}: {
  part: Part;
  source: Source;
  said: string[];
  onUnit(unit: string | undefined): void;
}) {
  const { slot, options, read, question, fault } = part;
  const isAboutUnit = read ? unitFault(slot, read) !== "" || options.from_unit : question?.option.endsWith("unit");
  return (
    <>
      <ul class="facts">
        <li>
          <b>{slot.title}</b>
          {t(", from {column}: ", { column: read?.column ?? options.column })}
          {read &&
            paragraph([
              t("{count} values, {dates}.", {
                count: read.values.length.toLocaleString("en"),
                dates: datesInWords(read),
              }),
              read.gaps.length > 0 && t("It has gaps."),
              volumeInWords(read, slot),
            ])}
          <span class="error">{withoutFlags(fault ?? question?.question ?? seasonFault(part))}</span>
        </li>
        <Notes notes={read?.notes.filter((note) => !said.includes(note) && !isOfOthers(note)) ?? []} source={source} />
      </ul>
      {isAboutUnit && (
        <UnitField
          slot={slot}
          read={read ?? { unit: null }}
          given={options.from_unit}
          of={options.column}
          onChange={onUnit}
        />
      )}
    </>
  );
}

/** Whether a note lists the file's other series. */
function isOfOthers(note: string): boolean {
  return gapsOf(note, t("Left out: {names}.")) !== undefined;
}

/** The chosen series' notes, where those that go to other places no longer count as left out. */
function notesBeside(read: Imported, others: Part[]): string[] {
  const taken = others.flatMap(({ options }) => [options.column, ...(options.add ?? [])]).map((name) => `"${name}"`);
  return read.notes.flatMap((note) => {
    if (!isOfOthers(note) || taken.length === 0) return note;
    const names = note.match(/"[^"]*"|and \d+ more|另有 \d+ 个/g)?.filter((name) => !taken.includes(name)) ?? [];
    return names.length > 0 ? t("Left out: {names}.", { names: names.join(", ") }) : [];
  });
}

export function SeriesPreview({ source, slot }: { source: Source; slot: Slot }) {
  const { bytes, answers } = source;
  const { time } = scenario.value;
  const [destinations, units] = [useSignal<Destinations>({}), useSignal<Units>({})];
  const asked = partsAsked(slot, answers, destinations.value, units.value);
  const [parts = [], isBusy] = useLatest(
    asked.map((part) => [part.slot.path, part.options]),
    () =>
      Promise.all(
        asked.map(async (part) => ({ ...part, ...(await attempt(readFile(bytes, "series", part.options))) })),
      ),
  );
  const [first, ...others] = parts;
  const read = first?.read;
  if (!read) {
    const names = first?.question?.option === "column" && !intake.value?.asRecord ? first.question.choices : [];
    return (
      <>
        <Stopped reading={first} source={source} />
        <MatchByName {...{ source, slot, names, destinations }} />
      </>
    );
  }

  const chosen =
    read.columns.find((name) => name === read.column || read.column.startsWith(`${name} + `)) ?? read.column;
  const hasGaps = parts.some((part) => part.read?.gaps.length);
  const fills = { ...FILLS, ...(read.dates.length > 0 && { longest: t("Keep only the longest stretch with no gap") }) };
  const isUndated = Boolean(answers.from_step) || hasNoDates(read);
  const needsStep =
    !answers.from_step &&
    hasNoDates(read) &&
    (read.values.length !== time.periods || (read.step ?? time.step) !== time.step);
  const needsFill = hasGaps && !answers.fill && !intake.value?.asRecord;
  const whole = parts.filter((part): part is Whole =>
    Boolean(part.read && !unitFault(part.slot, part.read) && !seasonFault(part)),
  );
  return (
    <>
      <Plot
        title={t("As read")}
        unit={unitText(read)}
        values={read.values}
        monthly={read.monthly}
        dates={
          read.monthly ? ["2001-01-01", "month"] : read.dates[0] && read.step ? [read.dates[0], read.step] : undefined
        }
      />
      <SeriesFacts {...{ read, slot, source }} notes={notesBeside(read, others)} />
      <p class="error">{seasonFault(first)}</p>
      <div class="fields">
        {read.columns.length > 1 && (
          <SelectField
            label={t("Column")}
            of={Object.fromEntries(read.columns.map((name) => [name, name]))}
            value={chosen}
            onChange={(column) => source.answer({ column })}
          />
        )}
        <UnitField
          slot={slot}
          read={read}
          given={answers.from_unit}
          onChange={(unit) => source.answer({ from_unit: unit })}
        />
        {isUndated && (
          <>
            <SelectField
              label={t("One value each")}
              of={stepChoices()}
              value={answers.from_step ?? ""}
              error={
                needsStep
                  ? t("They have no dates, and the horizon has {periods} {step}s. Choose their step.", {
                      periods: time.periods,
                      step: noun(time.step),
                    })
                  : ""
              }
              onChange={(step) => source.answer({ from_step: step })}
            />
            <TextField
              label={t("First date")}
              value={answers.from_start ?? time.start}
              onCommit={(date) =>
                source.answer(
                  isDate(date)
                    ? { from_start: date, from_step: answers.from_step ?? (needsStep ? undefined : time.step) }
                    : { from_start: undefined },
                )
              }
              help={t("Such as 2015-01-01.")}
            />
          </>
        )}
        {hasGaps && (
          <SelectField
            label={t("Gaps")}
            of={fills}
            value={answers.fill ?? ""}
            error={needsFill ? t("Choose what to do: a gap is never read as 0.") : ""}
            onChange={(fill) => source.answer({ fill })}
          />
        )}
      </div>
      {read.columns.length > 1 && <OtherSeries {...{ source, slot, destinations, chosen }} names={read.columns} />}
      {others.map((part) => (
        <OtherPart
          key={pathText(part.slot.path)}
          {...{ part, source }}
          said={read.notes}
          onUnit={(unit) => (units.value = { ...units.value, [part.options.column ?? ""]: unit })}
        />
      ))}
      {whole.length === parts.length && !needsFill && !needsStep && (
        <UseSeries source={source} parts={whole} isBusy={isBusy} />
      )}
    </>
  );
}
