/** The scenario's operating rules, and the search for better ones. */

import { type Signal, signal } from "@preact/signals";
import { NumberField, TextField } from "../editor/fields.tsx";
import { paragraph, t } from "../language.ts";
import { Analysis, oneJob } from "../state/analyses.ts";
import { edit, scenario, settings, undo } from "../state/document.ts";
import { notify } from "../state/notices.ts";
import { isStale, outline, showRules } from "../state/run.ts";
import { editing, view } from "../state/view.ts";
import { AnalysisFrame } from "./AnalysisFrame.tsx";
import { SOLVERS } from "./Byline.tsx";
import { Choice } from "./controls.tsx";
import { DataTable } from "./DataTable.tsx";
import { Picture } from "./Picture.tsx";

/** Evaluations for one reservoir with a link or two, and for anything larger, which takes longer over each. */
const BUDGETS = { small: 25_000, large: 5_000 };

const search = new Analysis("rules");
const [zones, evaluations, seed] = [0, 1, 2].map(() => signal<number | undefined>(undefined)) as [
  Signal<number | undefined>,
  Signal<number | undefined>,
  Signal<number | undefined>,
];
const [solver, train] = [signal("pso-csa"), signal("")];

export function TrainingYears({ years, blank }: { years: Signal<string>; blank: string }) {
  return (
    <>
      <TextField label={t("Learn from")} value={years.value} onInput={(text) => (years.value = text)} />
      <p class="note">{paragraph([t("Learn from all, or from some years, as 1925-1962."), blank])}</p>
    </>
  );
}

function notWhole(value: number): string {
  return Number.isSafeInteger(value) && value >= 0 ? "" : t("Write a whole number.");
}

function OwnRules() {
  const count = outline.value?.rules ?? 0;
  return (
    <>
      <div class="columns">
        {Array.from({ length: count }, (_, index) => (
          <Picture key={index} id={`rule-${index + 1}`} />
        ))}
      </div>
      <DataTable id="zones" />
      <div class="group">
        <button type="button" onClick={() => (editing.value = "rules")}>
          {count > 0 ? t("Edit the rules") : t("Write rules of your own")}
        </button>
        {count > 0 && outline.value?.has_inflows && (
          <button
            type="button"
            disabled={isStale.value}
            onClick={() => showRules().then(() => (view.value = "schedule"))}
          >
            {t("Show their schedule")}
          </button>
        )}
      </div>
    </>
  );
}

export function RulesView() {
  const { links = [], demands = [], rules } = scenario.value;
  const budget = links.length + demands.length <= 3 ? BUDGETS.small : BUDGETS.large;
  const start = () => {
    const chosen = {
      ...settings.value,
      solver: solver.value,
      seed: seed.value,
      evaluations: evaluations.value ?? budget,
    };
    const derive = { zones: zones.value, train: train.value.trim() || "all", settings: chosen };
    void search.start(oneJob(search, { derive }));
  };
  const save = () => {
    const derived = JSON.parse(search.exhibit.value?.json ?? "{}").rules;
    edit((draft) => Object.assign(draft, { rules: derived }));
    notify({ topic: "edit", text: t("The rules are now the scenario's."), action: { label: t("Undo"), run: undo } });
  };
  const { convex: _, ...swarms } = SOLVERS;
  const intro = t(
    "A rule says what to do by how much is in store. A swarm moves the curves and each zone's cuts and outputs, and tries each move on the whole record.",
  );
  const actions = (
    <button type="button" onClick={save}>
      {t("Save into the scenario")}
    </button>
  );
  return (
    <>
      <OwnRules />
      <AnalysisFrame analysis={search} intro={intro} action={t("Derive rules")} start={start} actions={actions}>
        <NumberField
          label={t("Zones")}
          placeholder={String(rules?.[0]?.zones?.length ?? 3)}
          value={zones.value}
          fault={notWhole}
          onChange={(value) => (zones.value = value)}
        />
        <Choice label={t("Swarm")} of={swarms} value={solver.value} onChange={(name) => (solver.value = name)} />
        <NumberField
          label={t("Tries")}
          placeholder={String(budget)}
          value={evaluations.value}
          fault={notWhole}
          onChange={(value) => (evaluations.value = value)}
        />
        <NumberField
          label={t("Seed of the search")}
          placeholder={t("random")}
          value={seed.value}
          fault={notWhole}
          onChange={(value) => (seed.value = value)}
        />
        <TrainingYears years={train} blank={t("The other years then give a fair score.")} />
      </AnalysisFrame>
    </>
  );
}
