/** Policies side by side, over dry and wet years. */

import { signal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import type { Dashboard } from "tailrace-analyses";
import { examples, type InflowRecord } from "tailrace-engine";
import type { Scenario } from "../../shared/format.ts";
import { intake } from "../files/intake.ts";
import { paragraph, t } from "../language.ts";
import { hoursIn } from "../scenario/dates.ts";
import { inReadersLanguage } from "../scenario/examples.ts";
import { longForm } from "../scenario/series.ts";
import { documentUnit } from "../scenario/units.ts";
import { Analysis } from "../state/analyses.ts";
import { scenario } from "../state/document.ts";
import { outline } from "../state/run.ts";
import { AnalysisFrame } from "./AnalysisFrame.tsx";
import { Choice, Slider } from "./controls.tsx";
import { TrainingYears } from "./RulesView.tsx";

const hindcast = new Analysis("hindcast");
const [recordName, climate, train] = [signal(""), signal(1), signal("")];
const imported = signal<{ name: string; record: InflowRecord } | null>(null);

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
    ...(own.length > 0 && { own: t("This scenario's whole inflow record") }),
    ...Object.fromEntries(
      long.map(({ name, json }) => [name, t("Example: {name}", { name: inReadersLanguage(json).name })]),
    ),
    none: t("None: this scenario's own year"),
  };
  const isRelated = scenario.value.nodes.some((node) => node.id === "oroville");
  const chosen =
    recordName.value in choices ? recordName.value : own.length > 0 ? "own" : isRelated ? "oroville-2001-2019" : "none";
  const records = (dashboard: Dashboard) => {
    const example = long.find(({ name }) => name === chosen);
    if (!isOneYear || chosen === "none") return null;
    return example
      ? dashboard.recordFrom(example.json)
      : chosen === "file" && imported.value
        ? [imported.value.record]
        : own;
  };
  const start = () => {
    let request = "";
    const jobs = (dashboard: Dashboard) => {
      request = JSON.stringify({
        records: records(dashboard),
        climate: climate.peek(),
        train: train.peek() || undefined,
      });
      return dashboard.hindcastJobs(request);
    };
    void hindcast.start({ rounds: [jobs], summarise: (dashboard) => dashboard.hindcast(request) });
  };
  const asRecord = (record: InflowRecord, name: string) => {
    imported.value = { name, record };
    recordName.value = "file";
  };
  const change = Math.round(100 * (climate.value - 1));
  const intro = paragraph([
    isOneYear
      ? t(
          "Each year of a record is tried as this year's inflow, under each policy, from the standard one to perfect foresight.",
        )
      : t("The whole horizon is run under each policy, from the standard one to perfect foresight."),
    t(
      "The one to use is the learnt policy, which weighs each release against what the record says stored water is worth.",
    ),
  ]);
  return (
    <AnalysisFrame analysis={hindcast} intro={intro} action={t("Run the years")} start={start}>
      {isOneYear && (
        <>
          <Choice label={t("Record")} of={choices} value={chosen} onChange={(name) => (recordName.value = name)} />
          <button type="button" onClick={() => (intake.value = { asRecord })}>
            {t("Bring a record")}
          </button>
          {chosen !== "none" && (
            <Slider
              label={t("Climate")}
              text={
                change === 0
                  ? t("as recorded")
                  : change < 0
                    ? t("{share}% drier", { share: -change })
                    : t("{share}% wetter", { share: change })
              }
              range={[0.5, 1.5, 0.05]}
              value={climate.value}
              onInput={(value) => (climate.value = value)}
              onChange={start}
            />
          )}
        </>
      )}
      <TrainingYears years={train} blank={t("Blank scores each year by a policy that did not learn from it.")} />
    </AnalysisFrame>
  );
}
