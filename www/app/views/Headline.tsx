/** The figures and sentences that come before any chart. */

import type { GoalLine } from "../../shared/generated.ts";
import { scenario } from "../state/document.ts";
import {
  headline,
  isPinned,
  isStale,
  outline,
  preferred,
  progress,
  ranWith,
  runState,
  setPinned,
  warnings,
} from "../state/run.ts";
import { editField } from "../state/view.ts";

/** Missed goals that are explained here. Reasons has them all. */
const MOST_EXPLAINED = 2;

export const SOLVERS = { convex: "Convex, with proof", "pso-csa": "PSO-CSA", csa: "CSA", pso: "PSO", ga: "GA" };

export function Headline({ isBrief = false }: { isBrief?: boolean }) {
  const words = headline.value;
  return (
    <section class={`headline ${words?.status ?? ""}`} aria-label="Result">
      <h1>{outline.value?.name ?? (scenario.value.name || "Tailrace")}</h1>
      <dl class="figures" hidden={outline.value?.has_inflows === false}>
        {words?.figures.map(({ label, value }) => (
          <div key={label}>
            <dt>{value}</dt>
            <dd>{label}</dd>
          </div>
        ))}
      </dl>
      {warnings.value.map(({ path, message }) => (
        <p key={path + message} class="caution">
          <b>Warning:</b> {message}{" "}
          {!isBrief && (
            <button type="button" class="link" onClick={() => editField(path)}>
              Show the field
            </button>
          )}
        </p>
      ))}
      {outline.value?.has_inflows === false && (
        <p class="story">
          The inflow record does not cover this horizon, so there is no schedule made with foresight.{" "}
          {isBrief ? "Open it in Tailrace for an outlook." : "The record's years stand in for what may come."}
        </p>
      )}
      <Goals lines={words?.priorities ?? []} />
      <p class="story">{words?.story.join(" ")}</p>
      {words?.comparisons.map((sentence) => (
        <p key={sentence} class="comparison">
          {sentence}
        </p>
      ))}
      <div class="byline">
        {isStale.value && <strong class="stale">Stale: the scenario has changed since this result.</strong>}
        {words && <span>Schedule: {words.maker}.</span>}
        <RunStatus />
        {words && !isBrief && <Choices role={words.role} />}
      </div>
    </section>
  );
}

/** How each priority fares, and why the missed ones are. */
function Goals({ lines }: { lines: GoalLine[] }) {
  if (lines.length === 0) return null;
  return (
    <>
      <ol class="goals" aria-label="How the priorities fare">
        {lines.map(({ name, brief, is_missed, detail }, index) => (
          <li key={index} class={is_missed ? "is-missed" : undefined} title={detail}>
            {index + 1}. {name}: <b>{brief}</b>
          </li>
        ))}
      </ol>
      {lines
        .filter((line) => line.is_missed)
        .slice(0, MOST_EXPLAINED)
        .map(({ name, detail }, index) => (
          <p key={index} class="story">
            <b>{name}.</b> {detail}
          </p>
        ))}
    </>
  );
}

function RunStatus() {
  const [state, now, chosen] = [runState.value, progress.value, ranWith.value];
  const swarm = chosen && chosen.solver !== "convex" ? `${SOLVERS[chosen.solver]}, seed ${chosen.seed}` : "";
  const isBusy = state === "running" || state === "paused";
  const doing = now?.evaluations
    ? `${now.evaluations.toLocaleString("en")} evaluations`
    : now?.stage === "proving"
      ? "Tightening the proof"
      : "Solving";
  return (
    <>
      {swarm && headline.value?.role !== "search" && <span>Search: {swarm}.</span>}
      {isBusy && (
        <span class="busy">
          <progress value={now?.done ?? 0} aria-label="Progress" /> {state === "paused" ? "Paused" : doing}
        </span>
      )}
      <span role="status" class="unseen">
        {state === "done" ? "Solved." : ""}
      </span>
    </>
  );
}

function Choices({ role }: { role: string }) {
  const solver = ranWith.value?.solver;
  return (
    <span class="tools">
      {preferred.value !== null && (
        <button type="button" onClick={() => (preferred.value = null)}>
          Back to the best schedule
        </button>
      )}
      {solver && solver !== "convex" && role !== "search" && (
        <button type="button" onClick={() => (preferred.value = "search")}>
          Show {SOLVERS[solver]}'s schedule
        </button>
      )}
      <button
        type="button"
        title="Keep this result, to see the next one against it"
        aria-pressed={isPinned.value}
        onClick={() => setPinned(!isPinned.value)}
      >
        {isPinned.value ? "Unpin" : "Pin to compare"}
      </button>
    </span>
  );
}
