/** The solver in use and how its search went; and the paper's study of its four. */

import { signal } from "@preact/signals";
import { completeSettings } from "tailrace-engine";
import type { SolverName } from "../../shared/format.ts";
import { NumberField } from "../editor/fields.tsx";
import { t } from "../language.ts";
import { Analysis } from "../state/analyses.ts";
import { choose, settings, source } from "../state/document.ts";
import { headline } from "../state/run.ts";
import { AnalysisFrame } from "./AnalysisFrame.tsx";
import { Byline, SOLVERS } from "./Byline.tsx";
import { Choice, Tick } from "./controls.tsx";
import { Picture } from "./Picture.tsx";
import { SettingField, Strategies } from "./SettingsDialog.tsx";

const study = new Analysis("study");
const [runs, hasAblation] = [signal<number | undefined>(30), signal(false)];

const GENES = { storage: t("Each reservoir's level"), releases: t("Each release") };

const isConvex = () => (settings.value.solver ?? "convex") === "convex";

/** Settings that name no genes mean releases to a swarm, and in a link. Otherwise the page uses storage. */
function genes(): keyof typeof GENES {
  return settings.value.genes ?? (isConvex() && source.value.kind !== "link" ? "storage" : "releases");
}

function chooseSolver(solver: SolverName): void {
  choose({ solver, genes: settings.value.genes ?? (isConvex() ? "storage" : undefined) });
}

function Study() {
  const start = () => {
    const chosen = JSON.stringify(
      completeSettings(JSON.stringify({ ...settings.value, solver: "pso-csa", genes: genes() })),
    );
    const [count, ablation] = [Math.max(0, runs.value ?? 30), hasAblation.value];
    void study.start({
      rounds: [(dashboard) => dashboard.studyJobs(chosen, count, ablation)],
      summarise: (dashboard) => dashboard.study(chosen, ablation),
    });
  };
  const intro = t(
    "The paper's experiment: seeded runs of its four algorithms on an equal budget, measured against the convex solver's answer.",
  );
  return (
    <AnalysisFrame analysis={study} intro={intro} action={t("Run the study")} start={start}>
      <NumberField
        label={t("Runs of each")}
        placeholder="30"
        value={runs.value}
        onChange={(value) => (runs.value = value)}
      />
      <SettingField name="evaluations" />
      <SettingField name="seed" />
      <Strategies>
        <Tick
          label={t("Also run with each one off")}
          checked={hasAblation.value}
          onChange={(checked) => (hasAblation.value = checked)}
        />
      </Strategies>
    </AnalysisFrame>
  );
}

export function SolversView() {
  return (
    <>
      <div class="columns">
        <div>
          <div class="controls">
            <Choice<SolverName>
              label={t("Solver")}
              of={SOLVERS}
              value={settings.value.solver ?? "convex"}
              onChange={chooseSolver}
            />
            <Choice
              label={t("A swarm's genes are")}
              of={GENES}
              value={genes()}
              onChange={(genes) => choose({ genes })}
            />
          </div>
          <Byline />
          <p class="prose">{headline.value?.objective}</p>
        </div>
        <Picture id="convergence" />
      </div>
      <h2 class="part">{t("Compare solvers")}</h2>
      <Study />
    </>
  );
}
