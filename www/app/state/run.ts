/** Solving the open scenario, and the results that the page shows. */

import { batch, computed, effect, signal, untracked } from "@preact/signals";
import { type Answer, completeSettings, Dashboard, type Job, type Role } from "tailrace-engine";
import { messageOf, problemsOf } from "../../shared/errors.ts";
import type { Problem, Progress, Settings } from "../../shared/format.ts";
import type { RunOptions } from "../../shared/pool.ts";
import { t } from "../language.ts";
import { observed, openings, scenarioText, settings, source } from "./document.ts";
import { Helpers } from "./helpers.ts";
import { dismiss, notify } from "./notices.ts";
import { asked, display, isWatching, period, view, WITHOUT_INFLOWS, zoom } from "./view.ts";
import { loadAnalyses, pools } from "./workers.ts";

/** An edit is solved once no other has come for this many milliseconds. */
const TYPING = 200;
/** How long a watched search takes at the least. */
const WATCHED_SEARCH = 5_000;
/** What someone else's scenario may start with no click: about ten seconds of work. */
const UNASKED = { decisions: 20_000, swarmWork: 150e6, population: 1_000 };

/** An evaluation takes about this many times as long where genes stand for storage. */
const SHARING_WORK = 3;

/** With more nodes than this, the levels, releases and operating tables show one at a time. */
const MOST_TOGETHER = 10;

export type RunState = "idle" | "running" | "paused" | "done" | "error";

export const runState = signal<RunState>("idle");
export const progress = signal<Progress | null>(null);
export const problems = signal<Problem[]>([]);
/** The settings of the last run, with its seed. */
export const ranWith = signal<Settings | null>(null);
/** The schedule asked for in place of the best. */
export const preferred = signal<Role | null>(null);
export const isPinned = signal(false);
export const isAutomatic = signal(true);

/** The last valid scenario that has something to show, and its text. */
export const displayed = signal<{ dashboard: Dashboard; text: string } | null>(null);
/** Counts changes inside the dashboard, which signals cannot see. */
const revision = signal(0);
/** The budget of a swarm, while it searches. */
export const searchBudget = signal<number | undefined>(undefined);
export const outline = computed(() => displayed.value?.dashboard.outline());
/** The node that the user has picked to see alone. */
export const picked = signal<number | null>(null);
export const isCrowded = computed(() => (outline.value?.nodes.length ?? 0) > MOST_TOGETHER);
export const focus = computed(() => {
  const isThere = picked.value !== null && picked.value < (outline.value?.nodes.length ?? 0);
  return isThere ? picked.value : isCrowded.value ? outline.value?.largest : null;
});
const observedDashboard = computed(() => {
  try {
    displayed.value?.dashboard.observe(observed.value);
  } catch {
    // Records that were damaged in storage are left out, and the plan is still shown.
  }
  return { dashboard: displayed.value?.dashboard };
});

/** The dashboard, ready to be read. It is a new object whenever what it would show has changed. */
export const current = computed(() => {
  const { dashboard } = observedDashboard.value;
  dashboard?.arrange({
    system: display.value,
    preferred: preferred.value,
    searching: searchBudget.value,
    focus: focus.value,
    zoom: zoom.value,
  });
  return dashboard && { dashboard, revision: revision.value };
});
export const headline = computed(() => current.value?.dashboard.headline() ?? null);
export const isStale = computed(() => displayed.value !== null && displayed.value.text !== scenarioText.value);
/** What the open scenario, or its schedule, allows but probably does not mean. */
export const warnings = computed(() =>
  isStale.value ? [] : (headline.value?.warnings ?? outline.value?.warnings ?? []),
);

let controller = new AbortController();
let timer = 0;

/** Changes the dashboard, and redraws what shows it. */
export function change<T>(action: (dashboard: Dashboard) => T): T | undefined {
  const dashboard = current.peek()?.dashboard;
  const outcome = dashboard && action(dashboard);
  revision.value = revision.peek() + 1;
  return outcome;
}

function show(dashboard: Dashboard, text: string): void {
  const old = displayed.peek()?.dashboard;
  if (old === dashboard) return;
  if (old) dashboard.inheritPin(old);
  batch(() => {
    displayed.value = { dashboard, text };
    preferred.value = null;
    const { periods } = dashboard.outline();
    period.value = Math.min(period.peek(), periods - 1);
    if ((zoom.peek()?.[1] ?? 0) > periods) zoom.value = null;
  });
  // Whatever is being drawn from the old dashboard has finished by then.
  if (old) setTimeout(() => old.free(), 1_000);
}

/** Ends the run. The best schedule so far stays. */
export function stop(state: RunState = "idle"): void {
  clearTimeout(timer);
  controller.abort();
  pools.schedule.setPaused(false);
  batch(() => {
    runState.value = state;
    searchBudget.value = undefined;
  });
}

export function setPaused(isPaused: boolean): void {
  runState.value = isPaused ? "paused" : "running";
  pools.schedule.setPaused(isPaused);
}

function fail(error: unknown): void {
  stop("error");
  problems.value = problemsOf(error) ?? [];
  if (problems.peek().length > 0) return;
  notify({
    topic: "run",
    text: t("{cause} Your scenario is as you left it.", { cause: messageOf(error) }),
    isWarning: true,
    action: { label: t("Run again"), run: () => void run() },
  });
}

function isBounded(dashboard: Dashboard, { solver, genes, evaluations, population, bound_effort }: Settings): boolean {
  const { decisions, nodes, periods } = dashboard.outline();
  const size = decisions + nodes.length * periods + 20;
  const swarmWork = evaluations * size * (genes === "storage" ? SHARING_WORK : 1);
  const isSwarmBounded = swarmWork <= UNASKED.swarmWork && population <= UNASKED.population;
  return size <= UNASKED.decisions && bound_effort <= 1 && (solver === "convex" || isSwarmBounded);
}

/**
 * Solves the open scenario. Unless the user asked, a large one is only shown.
 * With `keepsResult`, the result that is shown stays until the run is done.
 */
export async function run(isAsked = true, keepsResult = false): Promise<void> {
  stop("running");
  controller = new AbortController();
  const [{ signal }, text] = [controller, scenarioText.value];
  try {
    const chosen = completeSettings(JSON.stringify(settings.value));
    const known = displayed.value?.text === text ? displayed.value.dashboard : undefined;
    const dashboard = known ?? new Dashboard(text);
    // A dashboard that is dropped before its first schedule is never shown, and nothing else would free it.
    signal.addEventListener("abort", () => !known && displayed.peek()?.dashboard !== dashboard && dashboard.free());
    batch(() => {
      problems.value = [];
      ranWith.value = chosen;
      progress.value = null;
      preferred.value = null;
      dismiss("run");
      if (known && !keepsResult)
        change(() => [dashboard.put("search", null), dashboard.put("proof", null), dashboard.put("chosen", null)]);
    });
    if (!dashboard.outline().has_inflows) {
      show(dashboard, text);
      if (!WITHOUT_INFLOWS.includes(view.value)) view.value = "outlook";
      runState.value = "done";
      return;
    }
    if (!isAsked && !(isAutomatic.value && isBounded(dashboard, chosen))) {
      show(dashboard, text);
      runState.value = "idle";
      if (isAutomatic.value)
        notify({
          topic: "run",
          text: t("This is a large run, so it waits for you."),
          action: { label: t("Run it"), run: () => void run() },
        });
      return;
    }
    if (!displayed.value) show(dashboard, text);
    await solve(dashboard, text, chosen, { signal, snapshots: !keepsResult });
    runState.value = "done";
  } catch (error) {
    if (!signal.aborted) fail(error);
  }
}

/** A swarm runs beside the convex solver, which gives it a line to aim at and a bound. */
async function solve(
  dashboard: Dashboard,
  text: string,
  chosen: Settings,
  { signal, snapshots }: { signal: AbortSignal; snapshots: boolean },
): Promise<void> {
  const isSwarm = chosen.solver !== "convex";
  const start = async (role: Role, job: Job) => {
    const take = (answer: Answer | null | undefined) => {
      if (!answer) return;
      dashboard.put(role, answer);
      show(dashboard, text);
      change(() => {});
    };
    const onProgress = (now: Progress, answer: Answer | null) =>
      batch(() => {
        if (role === "search" || (role === "proof" && searchBudget.value === undefined)) progress.value = now;
        take(answer);
      });
    const leastMilliseconds = role === "search" && isWatching.value ? WATCHED_SEARCH : 0;
    const helpers = new Helpers(text);
    const onOffer: RunOptions["onOffer"] = (errand, accept) =>
      helpers.take(errand, accept, searchBudget.value === undefined ? 1 : 2);
    const { answer } = await pools.schedule
      .run(text, job, { signal, onProgress, onOffer, leastMilliseconds, snapshots })
      .finally(() => helpers.dismiss());
    signal.throwIfAborted();
    batch(() => {
      if (role === "search") searchBudget.value = undefined;
      take(answer);
    });
  };
  searchBudget.value = isSwarm ? chosen.evaluations : undefined;
  await Promise.all([
    start("proof", { solve: { ...chosen, solver: "convex" } }),
    isSwarm && start("search", { solve: chosen }),
  ]);
}

/** Solves whenever the scenario or the settings change. */
export function solveOnChange(): void {
  const chosen = computed(() => JSON.stringify(settings.value));
  let opened = -1;
  effect(() => {
    const [isNew] = [openings.value !== opened, scenarioText.value, chosen.value];
    untracked(() => {
      opened = openings.value;
      stop("running");
      if (isNew) {
        const old = displayed.value?.dashboard;
        displayed.value = null;
        [isPinned.value, picked.value, zoom.value, asked.value] = [false, null, null, null];
        setTimeout(() => old?.free(), 1_000);
      }
      timer = window.setTimeout(() => run(!isNew && source.value.kind === "saved"), isNew ? 0 : TYPING);
    });
  });
}

export function setPinned(pinned: boolean): void {
  isPinned.value = pinned;
  change((dashboard) => dashboard.pin(pinned));
}

export function showChosen(answer: Answer | null | undefined): void {
  batch(() => {
    change((dashboard) => dashboard.put("chosen", answer ?? null));
    preferred.value = "chosen";
  });
}

/** Runs a policy on the scenario that is shown. Nothing, if that has changed meanwhile. */
async function byPolicy(job: "standard" | "rules"): Promise<Answer | undefined> {
  const shown = displayed.peek();
  try {
    const output = shown && (await (await loadAnalyses()).run(shown.text, job));
    return displayed.peek() === shown ? output?.answer : undefined;
  } catch (error) {
    notify({ topic: "run", text: messageOf(error), isWarning: true });
    return undefined;
  }
}

/** Shows the schedule that the scenario's rules give. */
export async function showRules(): Promise<void> {
  const answer = await byPolicy("rules");
  if (answer) showChosen(answer);
}

/** Runs the standard policy, for the schedule to be compared with. */
export async function addBaseline(): Promise<void> {
  const answer = await byPolicy("standard");
  if (answer) change((dashboard) => dashboard.put("baseline", answer));
}
