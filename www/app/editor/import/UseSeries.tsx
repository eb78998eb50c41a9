/** The last choices, once the series are whole. The step, the horizon and other series change only if the user says so. */

import { useSignal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import type { Imported, Options } from "tailrace-files";
import type { Scenario, Step } from "../../../shared/format.ts";
import { intake } from "../../files/intake.ts";
import { readFile } from "../../files/module.ts";
import { t } from "../../language.ts";
import { noun } from "../../scenario/dates.ts";
import { changeStep } from "../../scenario/horizon.ts";
import { covers, type Slot } from "../../scenario/series.ts";
import { titleOf } from "../../scenario/text.ts";
import { source as origin, replace, scenario, undo } from "../../state/document.ts";
import { notify } from "../../state/notices.ts";
import { SelectField } from "../fields.tsx";
import { Stopped } from "./Messages.tsx";
import { horizons, leftShort, longestStretch, type Placed, place, seriesFrom } from "./placing.ts";
import { attempt, type Source, useLatest } from "./reading.ts";

/** A series that has been read at its own step, in a unit that fits its place. */
export interface Whole {
  slot: Slot;
  options: Options;
  read: Imported;
}

interface Props {
  source: Source;
  parts: Whole[];
  /** The parts are being read again. */
  isBusy: boolean;
}

/** Reads a series again with its gaps dealt with, and on a horizon's step if one is given. */
async function finished(
  { bytes, answers: { fill } }: Source,
  { options, read }: Whole,
  time?: Scenario["time"],
): Promise<Imported> {
  const again = await readFile(bytes, "series", {
    ...options,
    ...(time && read.dates.length > 0 && { step: time.step, align: time.start }),
    // A price or a weight is averaged over time, as a rate is.
    ...(!read.unit && !read.other_unit && { from_unit: "none" }),
    fill: fill === "longest" ? undefined : fill,
  });
  return fill === "longest" ? longestStretch(again) : again;
}

function UseAsRecord({ source, parts: [part], isBusy }: Props) {
  const [reading, isFilling] = useLatest([part?.options, source.answers.fill], () =>
    attempt(finished(source, part as Whole)),
  );
  if (!reading?.read) return <Stopped reading={reading} source={source} />;
  const {
    dates: [start],
    step,
    unit,
    values,
  } = reading.read;
  if (!start || !step || !unit) return <p class="error">{t("A record needs dates, with their years.")}</p>;
  const use = () => {
    intake.value?.asRecord?.({ node: part?.slot.node?.id ?? "", start, step, unit, values }, source.name);
    intake.value = null;
  };
  return (
    <button type="button" class="primary" disabled={isBusy || isFilling} onClick={use}>
      {t("Use this record")}
    </button>
  );
}

/** A copy of the scenario on a step, and the series made ready for it. */
async function prepare(source: Source, parts: Whole[], step: Step): Promise<{ draft: Scenario; placed: Placed[] }> {
  const draft = structuredClone(scenario.value);
  if (step !== draft.time.step) changeStep(draft, step);
  const ready = async (part: Whole): Promise<Placed> => {
    const read = await finished(source, part, draft.time);
    if (read.values.length === 0 || read.values.includes(null))
      throw new Error(
        t("The values of {column} do not fill one whole {step}.", { column: read.column, step: noun(step) }),
      );
    return [part.slot, seriesFrom(read, draft.time)];
  };
  return { draft, placed: await Promise.all(parts.map(ready)) };
}

function Placing({ draft, placed, isBusy }: { draft: Scenario; placed: Placed[]; isBusy: boolean }) {
  const [horizon, others] = [useSignal(""), useSignal("")];
  const choices = useMemo(() => horizons(placed, draft.time), [placed]);
  const isCovered = placed.every(([, series]) => covers(series, draft.time));
  const chosen = horizon.value in choices ? horizon.value : isCovered ? "keep" : "";
  const time = choices[chosen]?.[1];
  const short = useMemo(() => (time ? leftShort(draft, placed, time) : []), [placed, time]);
  const use = () => {
    place(draft, placed, time ?? draft.time, others.value === "means" ? short : []);
    if (origin.value.kind === "example") draft.name = t("{name}, with your data", { name: titleOf(draft) });
    replace(draft);
    intake.value = null;
    const titles = placed.map(([slot]) => slot.title).join("; ");
    notify({
      topic: "edit",
      text: t("Imported into {titles}.", { titles }),
      action: { label: t("Undo the import"), run: undo },
    });
  };
  return (
    <>
      {(!isCovered || Object.keys(choices).length > 1) && (
        <SelectField
          label={t("Horizon")}
          of={Object.fromEntries(Object.entries(choices).map(([name, [words]]) => [name, words]))}
          value={chosen}
          error={chosen ? "" : t("These values do not cover the scenario's dates. Choose which to plan for.")}
          onChange={(name) => (horizon.value = name)}
        />
      )}
      {short.length > 0 && (
        <SelectField
          label={t("Other series")}
          of={{
            means: t("Replace them by their monthly means"),
            keep: t("Keep them, and add their missing values later"),
          }}
          value={others.value}
          error={others.value ? "" : t("Choose what to do.")}
          help={t("These do not cover that horizon: {short}.", { short: short.map(({ title }) => title).join("; ") })}
          onChange={(choice) => (others.value = choice)}
        />
      )}
      <button
        type="button"
        class="primary"
        disabled={isBusy || !time || (short.length > 0 && !others.value)}
        onClick={use}
      >
        {t("Use these values")}
      </button>
    </>
  );
}

function UseInScenario({ source, parts, isBusy }: Props) {
  const [takesStep, usual, first] = [useSignal(false), scenario.value.time.step, parts[0]?.read];
  const own = (first?.dates.length && first.step) || usual;
  const step = takesStep.value ? own : usual;
  const asked = [parts.map(({ slot, options }) => [slot.path, options]), source.answers.fill, step];
  const [reading, isPreparing] = useLatest(asked, () => attempt(prepare(source, parts, step)));
  return (
    <>
      {own !== usual && (
        <SelectField
          label={t("Step")}
          of={{
            keep: first?.unit
              ? t("Resample by the {step}, keeping the volume", { step: noun(usual) })
              : t("Resample by the {step}", { step: noun(usual) }),
            own: t("Run the scenario by the {step}", { step: noun(own) }),
          }}
          value={takesStep.value ? "own" : "keep"}
          onChange={(choice) => (takesStep.value = choice === "own")}
        />
      )}
      {reading?.read ? (
        <Placing {...reading.read} isBusy={isBusy || isPreparing} />
      ) : (
        <Stopped reading={reading} source={source} />
      )}
    </>
  );
}

export function UseSeries(props: Props) {
  return intake.value?.asRecord ? <UseAsRecord {...props} /> : <UseInScenario {...props} />;
}
