/** What more energy costs in water. */

import { signal } from "@preact/signals";
import type { Dashboard } from "tailrace-analyses";
import { NumberField } from "../editor/fields.tsx";
import { t } from "../language.ts";
import { Analysis } from "../state/analyses.ts";
import { preferred, showChosen } from "../state/run.ts";
import { view } from "../state/view.ts";
import { AnalysisFrame } from "./AnalysisFrame.tsx";

const tradeoff = new Analysis("tradeoff");
const [points, picked] = [signal<number | undefined>(18), signal<number | undefined>(undefined)];

export function TradeoffView() {
  const start = () => {
    const jobs = (dashboard: Dashboard) => dashboard.tradeoffJobs(Math.max(0, points.value ?? 18));
    picked.value = undefined;
    void tradeoff.start({ rounds: [jobs, jobs], summarise: (dashboard) => dashboard.tradeoff(picked.peek()) });
  };
  const pick = (index: number) => {
    picked.value = index;
    tradeoff.refresh();
    showChosen(tradeoff.shown.value?.dashboard.frontierAnswer(index));
  };
  const intro = t(
    "At each point, no goal can be bettered without worsening another. Pick one to see what more energy would cost, and its schedule.",
  );
  return (
    <AnalysisFrame
      analysis={tradeoff}
      intro={intro}
      action={t("Trace the frontier")}
      start={start}
      onPick={pick}
      picked={picked.value}
      actions={
        preferred.value === "chosen" && (
          <button type="button" onClick={() => (view.value = "schedule")}>
            {t("Show its schedule")}
          </button>
        )
      }
    >
      <NumberField
        label={t("Points")}
        placeholder="18"
        value={points.value}
        onChange={(value) => (points.value = value)}
      />
    </AnalysisFrame>
  );
}
