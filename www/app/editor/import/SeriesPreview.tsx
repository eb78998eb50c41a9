/** A series as it was read: its column, unit, dates and gaps, and how it will be used. */
import { useSignal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import type { Imported } from "tailrace-files";
import type { Series } from "../../../shared/format.ts";
import { intake } from "../../files/intake.ts";
import { isDate, noun, stepChoices } from "../../scenario/dates.ts";
import { changeHorizon, changeStep } from "../../scenario/horizon.ts";
import { getAt, pathText } from "../../scenario/paths.ts";
import { covers, type Slot, slots } from "../../scenario/series.ts";
import { titleOf } from "../../scenario/text.ts";
import { symbol, unitsOf } from "../../scenario/units.ts";
import { source as origin, replace, scenario, undo } from "../../state/document.ts";
import { notify } from "../../state/notices.ts";
import { Tick } from "../../views/controls.tsx";
import { SelectField, TextField } from "../fields.tsx";
import { Plot } from "../Grid.tsx";
import { unitChoices } from "../SeriesField.tsx";
import { Ask, type Source } from "./ImportDialog.tsx";
import { curveFor, horizons, longestStretch, place, seriesFrom } from "./placing.ts";
import { attempt } from "./reading.ts";

const FILLS = {
  linear: "Fill with straight lines",
  seasonal: "Fill with that month's mean",
  previous: "Repeat the value before",
  zero: "Fill with zero",
};

interface Props {
  source: Source;
  slot: Slot;
}

function Facts({ read }: { read: Imported }) {
  const missing = read.gaps.reduce((sum, gap) => sum + gap.periods, 0);
  const gaps = read.gaps.slice(0, 5).map(({ from, to }) => (from === to ? from : `${from} to ${to}`));
  const dates = read.monthly
    ? "the months of any year"
    : read.dates.length > 0
      ? `by the ${read.step}, ${read.dates[0]} to ${read.dates.at(-1)}`
      : "with no dates, taken as one a period";
  return (
    <ul class="facts">
      <li>
        {read.values.length.toLocaleString("en")} values from {read.column}
        {read.sheet && ` in sheet ${read.sheet}`}, {dates}. Their mean is{" "}
        {Number(read.mean?.toPrecision(5)).toLocaleString("en", { maximumSignificantDigits: 5 })}{" "}
        {symbol(read.unit ?? "")}.
      </li>
      <li>
        {missing === 0
          ? "No gaps."
          : `${missing.toLocaleString("en")} missing: ${gaps.join(", ")}${read.gaps.length > gaps.length ? ", and more" : ""}.`}
      </li>
      {read.notes.map((note) => (
        <li key={note}>{note}</li>
      ))}
    </ul>
  );
}

export function SeriesPreview({ source, slot }: Props) {
  const { files, bytes, answers } = source;
  const { time } = scenario.value;
  const isPlain = slot.quantity === "plain";
  // A price or a weight is averaged over time, as a rate is.
  const options = {
    from_start: time.start,
    ...answers,
    fill: undefined,
    trim: true,
    stock: slot.quantity === "storage",
    ...(isPlain && { from_unit: "m3/s" }),
  };
  const { read, question, fault } = useMemo(() => attempt(() => files.readSeries(bytes, options)), [bytes, answers]);
  if (question)
    return (
      <Ask question={question.option === "unit" ? { ...question, option: "from_unit" } : question} source={source} />
    );
  if (!read) return <p class="error">{fault}</p>;

  const levels = curveFor(slot)
    ? Object.fromEntries(unitsOf("level").map(({ name }) => [name, `${name}, as a level`]))
    : {};
  const units = { ...unitChoices(slot.quantity), ...levels };
  const unitFault =
    isPlain || Object.hasOwn(units, read.unit ?? "")
      ? ""
      : read.unit
        ? `The file is in ${symbol(read.unit)}, which does not fit here.`
        : "The file does not say. Choose it.";
  const shown = isPlain ? { ...read, unit: null } : read;
  const fills = { ...FILLS, ...(read.dates.length > 0 && { longest: "Keep only the longest stretch with no gap" }) };
  const isUndated = Boolean(answers.from_step) || (!read.monthly && read.dates.length === 0);
  const needsStep = isUndated && !answers.from_step && read.values.length !== time.periods;
  const needsFill = read.gaps.length > 0 && !answers.fill && !intake.value?.asRecord;
  return (
    <>
      <Plot
        title="As read"
        unit={symbol(shown.unit ?? "")}
        values={read.values}
        monthly={read.monthly}
        dates={
          read.monthly ? ["2001-01-01", "month"] : read.dates[0] && read.step ? [read.dates[0], read.step] : undefined
        }
      />
      <Facts read={shown} />
      <div class="fields">
        {read.columns.length > 1 && (
          <SelectField
            label="Column"
            of={Object.fromEntries(read.columns.map((name) => [name, name]))}
            value={read.column}
            onChange={(name) => source.answer("column", name)}
          />
        )}
        {!isPlain && (
          <SelectField
            label="Unit"
            of={units}
            value={read.unit ?? ""}
            error={unitFault}
            onChange={(unit) => source.answer("from_unit", unit)}
          />
        )}
        {isUndated && (
          <>
            <SelectField
              label="One value each"
              of={stepChoices()}
              value={String(answers.from_step ?? "")}
              error={
                needsStep
                  ? `They have no dates, and the horizon has ${time.periods} ${noun(time.step)}s. Choose their step.`
                  : ""
              }
              onChange={(step) => source.answer("from_step", step)}
            />
            <TextField
              label="First date"
              value={options.from_start}
              onCommit={(date) => source.answer("from_start", isDate(date) ? date : undefined)}
              help="Such as 2015-01-01."
            />
          </>
        )}
        {read.gaps.length > 0 && (
          <SelectField
            label="Gaps"
            of={fills}
            value={String(answers.fill ?? "")}
            error={needsFill ? "Choose what to do: a gap is never read as 0." : ""}
            onChange={(fill) => source.answer("fill", fill)}
          />
        )}
      </div>
      {!unitFault && !needsFill && !needsStep && (
        <Use source={{ ...source, answers: { ...options, fill: answers.fill } }} slot={slot} own={read} />
      )}
    </>
  );
}

/** The last choices, once the series is whole: its step, and the horizon. */
function Use({ source: { files, bytes, answers, name }, slot, own }: Props & { own: Imported }) {
  const [keepsStep, horizon, repeatsOthers] = [useSignal(true), useSignal(0), useSignal(true)];
  const { asRecord } = intake.value ?? {};
  const isOtherStep = own.dates.length > 0 && own.step !== null && own.step !== scenario.value.time.step;
  const {
    read: made,
    fault,
    question,
  } = useMemo(
    () =>
      attempt(() => {
        const draft = structuredClone(scenario.value);
        if (isOtherStep && !keepsStep.value && own.step) changeStep(draft, own.step);
        const onto =
          own.dates.length > 0 && !asRecord
            ? { step: draft.time.step, align: draft.time.step === own.step ? undefined : draft.time.start }
            : {};
        const read = files.readSeries(bytes, {
          ...answers,
          ...onto,
          fill: answers.fill === "longest" ? undefined : answers.fill,
        });
        return { draft, read: answers.fill === "longest" ? longestStretch(read) : read };
      }),
    [bytes, JSON.stringify(answers), keepsStep.value],
  );
  if (!made) return <p class="error">{fault ?? question?.question}</p>;
  const { draft, read } = made;
  if (asRecord) {
    const record = {
      node: getAt<string>(draft, [...slot.path.slice(0, 2), "id"]) ?? "",
      start: read.dates[0] ?? "",
      step: read.step ?? "day",
      unit: read.unit ?? "",
      values: read.values,
    };
    if (!record.start) return <p class="error">A record needs dates, to tell its years apart.</p>;
    return (
      <button
        type="button"
        class="primary"
        onClick={() => {
          asRecord(record, name);
          intake.value = null;
        }}
      >
        Use this record
      </button>
    );
  }

  const step = isOtherStep && (
    <SelectField
      label="Step"
      of={{
        keep: `Resample by the ${noun(scenario.value.time.step)}, keeping the volume`,
        own: `Run the scenario by the ${own.step}`,
      }}
      value={keepsStep.value ? "keep" : "own"}
      onChange={(choice) => (keepsStep.value = choice === "keep")}
    />
  );
  if (read.values.length === 0 || read.values.includes(null)) {
    return (
      <>
        {step}
        <p class="error">These values do not fill one whole {noun(draft.time.step)}.</p>
      </>
    );
  }
  const series = seriesFrom(read, draft, slot);
  const choices = horizons(series, read, draft.time);
  const time = (choices[horizon.value] ?? choices[0])?.[1] ?? draft.time;
  const dated = structuredClone(draft);
  changeHorizon(dated, {});
  const leftOut = slots(dated).filter(
    (other) => pathText(other.path) !== pathText(slot.path) && !covers(getAt<Series>(dated, other.path), time),
  );
  const use = () => {
    place(draft, slot, series, time, repeatsOthers.value);
    if (origin.value.kind === "example") draft.name = `${titleOf(draft)}, with your data`;
    replace(draft);
    intake.value = null;
    notify({
      topic: "edit",
      text: `Imported into ${slot.title}.`,
      action: { label: "Undo the import", run: undo },
    });
  };
  return (
    <>
      <div class="fields">
        {step}
        {!read.monthly && (
          <SelectField
            label="Horizon"
            of={Object.fromEntries(choices.map(([words], index) => [index, words]))}
            value={String(Math.min(horizon.value, choices.length - 1))}
            onChange={(index) => (horizon.value = Number(index))}
            help={`From ${time.start}.`}
          />
        )}
      </div>
      {leftOut.length > 0 && (
        <Tick
          label={`Use monthly means for what does not cover this horizon (${leftOut.map(({ title }) => title).join("; ")})`}
          checked={repeatsOthers.value}
          onChange={(checked) => (repeatsOthers.value = checked)}
        />
      )}
      <button type="button" class="primary" onClick={use}>
        Use these values
      </button>
    </>
  );
}
