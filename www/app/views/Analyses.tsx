/** The three views that take many runs: the study, the frontier, and dry and wet years. */
import { signal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import { completeSettings, type Desk, examples, type InflowRecord } from "tailrace-engine";
import type { Scenario } from "../../shared/format.ts";
import { NumberField } from "../editor/fields.tsx";
import { intake } from "../files/intake.ts";
import { hoursIn } from "../scenario/dates.ts";
import { longForm } from "../scenario/series.ts";
import { documentUnit } from "../scenario/units.ts";
import { Analysis } from "../state/analyses.ts";
import { scenario, settings } from "../state/document.ts";
import { outline, preferred } from "../state/run.ts";
import { Frame } from "./AnalysisFrame.tsx";
import { Choice, Slider, Tick } from "./controls.tsx";
import { TrainingYears } from "./RulesView.tsx";
import { SettingField, Strategies } from "./SettingsDialog.tsx";

const [study, tradeoff, hindcast] = ["study", "tradeoff", "hindcast"].map((name) => new Analysis(name)) as [
  Analysis,
  Analysis,
  Analysis,
];
const [runs, hasAblation] = [signal<number | undefined>(30), signal(false)];
const [points, picked] = [signal<number | undefined>(18), signal<number | undefined>(undefined)];
const [recordName, climate, train] = [signal(""), signal(1), signal("")];
const imported = signal<{ name: string; record: InflowRecord } | null>(null);

export function StudyView() {
  const start = () => {
    const chosen = JSON.stringify(completeSettings(JSON.stringify({ ...settings.value, solver: "pso-csa" })));
    const [count, ablation] = [Math.max(0, runs.value ?? 30), hasAblation.value];
    void study.start({
      rounds: [(desk) => desk.studyJobs(chosen, count, ablation)],
      summarise: (desk) => desk.study(chosen, ablation),
    });
  };
  const intro =
    "The paper's experiment: seeded runs of its four algorithms on an equal budget, measured against the convex solver's answer.";
  return (
    <Frame analysis={study} intro={intro} action="Run the study" start={start}>
      <NumberField
        label="Runs of each"
        placeholder="30"
        value={runs.value}
        onChange={(value) => (runs.value = value)}
      />
      <SettingField name="evaluations" />
      <SettingField name="seed" />
      <Strategies>
        <Tick
          label="Also run with each one off"
          checked={hasAblation.value}
          onChange={(checked) => (hasAblation.value = checked)}
        />
      </Strategies>
    </Frame>
  );
}

export function TradeoffView() {
  const start = () => {
    const jobs = (desk: Desk) => desk.tradeoffJobs(Math.max(0, points.value ?? 18));
    picked.value = undefined;
    void tradeoff.start({ rounds: [jobs, jobs], summarise: (desk) => desk.tradeoff(picked.peek()) });
  };
  const pick = (index: number) => {
    picked.value = index;
    tradeoff.refresh();
    preferred.value = "chosen";
  };
  const intro =
    "At each point, no goal can be bettered without worsening another. Pick one to see its schedule above, and what more energy would cost.";
  return (
    <Frame
      analysis={tradeoff}
      intro={intro}
      action="Trace the frontier"
      start={start}
      onPick={pick}
      picked={picked.value}
    >
      <NumberField label="Points" placeholder="18" value={points.value} onChange={(value) => (points.value = value)} />
    </Frame>
  );
}

/** The scenario's inflows that run on for more than two years, as records. */
function ownRecords(own: Scenario): InflowRecord[] {
  return own.nodes.flatMap((node) => {
    const { start, values, unit = documentUnit(own, "water") } = longForm(node.inflow);
    const isLong = Array.isArray(values) && values.length * hoursIn(own.time.step) > 2 * 8_700;
    return start && isLong ? [{ node: node.id, start, step: own.time.step, unit, values }] : [];
  });
}

export function HindcastView() {
  const isOneYear = (outline.value?.years ?? 0) <= 1.02;
  const long = useMemo(() => examples().filter(({ json }) => JSON.parse(json).time.periods >= 36), []);
  const own = ownRecords(scenario.value);
  const choices = {
    ...(imported.value && { file: imported.value.name }),
    ...(own.length > 0 && { own: "This scenario's whole inflow record" }),
    ...Object.fromEntries(long.map(({ name, json }) => [name, `Example: ${JSON.parse(json).name}`])),
    none: "None: this scenario's own year",
  };
  const isRelated = scenario.value.nodes.some((node) => node.id === "oroville");
  const chosen =
    recordName.value in choices ? recordName.value : own.length > 0 ? "own" : isRelated ? "oroville-2001-2019" : "none";
  const records = (desk: Desk) => {
    const example = long.find(({ name }) => name === chosen);
    if (!isOneYear || chosen === "none") return null;
    return example
      ? desk.recordFrom(example.json)
      : chosen === "file" && imported.value
        ? [imported.value.record]
        : own;
  };
  const start = () => {
    let request = "";
    const jobs = (desk: Desk) => {
      request = JSON.stringify({ records: records(desk), climate: climate.peek(), train: train.peek() || undefined });
      return desk.hindcastJobs(request);
    };
    void hindcast.start({ rounds: [jobs], summarise: (desk) => desk.hindcast(request) });
  };
  const asRecord = (record: InflowRecord, name: string) => {
    imported.value = { name, record };
    recordName.value = "file";
  };
  const change = Math.round(100 * (climate.value - 1));
  const subject = isOneYear ? "Each year of a record is tried as this year's inflow," : "The whole horizon is run";
  const intro = `${subject} under each policy, from the standard one to perfect foresight. The one to use is the learnt policy, which weighs each release against what the record says stored water is worth.`;
  return (
    <Frame analysis={hindcast} intro={intro} action="Run the years" start={start}>
      {isOneYear && (
        <>
          <Choice label="Record" of={choices} value={chosen} onChange={(name) => (recordName.value = name)} />
          <button type="button" onClick={() => (intake.value = { asRecord })}>
            Bring a record
          </button>
          {chosen !== "none" && (
            <Slider
              label="Climate"
              text={change === 0 ? "as recorded" : `${Math.abs(change)}% ${change < 0 ? "drier" : "wetter"}`}
              range={[0.5, 1.5, 0.05]}
              value={climate.value}
              onInput={(value) => (climate.value = value)}
              onChange={start}
            />
          )}
        </>
      )}
      <TrainingYears years={train} blank="Blank scores each year by a policy that did not learn from it." />
    </Frame>
  );
}
