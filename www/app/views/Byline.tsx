/** Whose schedule is shown, how its run is going, and the run's controls. */
import { t } from "../language.ts";
import { choose } from "../state/document.ts";
import {
  headline,
  isPinned,
  preferred,
  progress,
  ranWith,
  run,
  runState,
  setPaused,
  setPinned,
  stop,
} from "../state/run.ts";

export const SOLVERS = { convex: t("Convex, with proof"), "pso-csa": "PSO-CSA", csa: "CSA", pso: "PSO", ga: "GA" };

function Progress() {
  const now = progress.value;
  const doing = now?.evaluations ? t("Searching") : now?.stage === "proving" ? t("Tightening the proof") : t("Solving");
  return (
    <span class="busy">
      <progress value={now?.done ?? 0} aria-label={t("Progress")} /> {runState.value === "paused" ? t("Paused") : doing}
    </span>
  );
}

/** Offered where the gap is wide. */
export function WorkLonger() {
  const effort = ranWith.value?.bound_effort ?? 1;
  const workLonger = () => {
    choose({ bound_effort: Math.max(1, 10 * effort) });
    void run(true, true);
  };
  if (!headline.value?.is_gap_wide || runState.value !== "done" || ranWith.value?.solver !== "convex") return null;
  return (
    <p class="note">
      {t("The gap is wide, but it may be the proof that is loose, and not the schedule.")}{" "}
      {effort <= 10 && (
        <button type="button" class="link" onClick={workLonger}>
          {t("Work longer on the proof")}
        </button>
      )}
    </p>
  );
}

function Choices({ role }: { role: string }) {
  const solver = ranWith.value?.solver;
  return (
    <>
      {preferred.value !== null && (
        <button type="button" onClick={() => (preferred.value = null)}>
          {t("Back to the best schedule")}
        </button>
      )}
      {solver && solver !== "convex" && role !== "search" && (
        <button type="button" onClick={() => (preferred.value = "search")}>
          {t("Show {solver}'s schedule", { solver: SOLVERS[solver] })}
        </button>
      )}
      <button
        type="button"
        title={t("Keep this result, to see the next one against it")}
        aria-pressed={isPinned.value}
        onClick={() => setPinned(!isPinned.value)}
      >
        {isPinned.value ? t("Unpin") : t("Pin to compare")}
      </button>
    </>
  );
}

export function Byline({ isBrief = false }: { isBrief?: boolean }) {
  const [words, state] = [headline.value, runState.value];
  const isBusy = state === "running" || state === "paused";
  return (
    <div class="byline">
      {words && <span>{t("Schedule: {maker}.", { maker: words.maker })}</span>}
      {isBusy && <Progress />}
      <span role="status" class="unseen">
        {state === "done" ? t("Solved.") : ""}
      </span>
      <span class="tools">
        <button type="button" onClick={() => (isBusy ? setPaused(state === "running") : run())}>
          {state === "running" ? t("Pause") : state === "paused" ? t("Resume") : t("Run")}
        </button>
        {isBusy && (
          <button type="button" onClick={() => stop()}>
            {t("Stop")}
          </button>
        )}
        {words && !isBrief && <Choices role={words.role} />}
      </span>
    </div>
  );
}
