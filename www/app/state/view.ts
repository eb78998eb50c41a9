/** What is being looked at, and how. */

import { computed, signal } from "@preact/signals";
import type { Flows, System, Topic } from "tailrace-engine";
import { language, t } from "../language.ts";
import type { Selection } from "../scenario/changes.ts";
import { systemOf } from "../scenario/units.ts";
import { scenario } from "./document.ts";

/** The questions that the page answers. The keys are those that links name. */
export const QUESTIONS = {
  schedule: t("Schedule"),
  outlook: t("What to release now"),
  rules: t("Operating rules"),
  yield: t("Yield"),
  hindcast: t("Dry and wet years"),
  tradeoff: t("Trade-offs"),
  study: t("Solvers"),
};
/** The views of the schedule. */
export const SCHEDULE_VIEWS = {
  schedule: t("Overview"),
  supply: t("Supply"),
  energy: t("Energy"),
  reasons: t("Reasons"),
  sources: t("Sources"),
};
export const VIEWS = { ...SCHEDULE_VIEWS, ...QUESTIONS };
export type View = keyof typeof VIEWS;
export type Question = keyof typeof QUESTIONS;
/** The views that need no inflows over the horizon. */
export const WITHOUT_INFLOWS: View[] = ["outlook", "rules", "yield", "hindcast", "sources"];
export type Theme = "auto" | "light" | "dark";
export const SYSTEMS: Record<System, string> = {
  metric: "hm³, m, m³/s",
  us: t("TAF, ft, cfs"),
  maf: t("MAF, ft, cfs"),
  "1e4m3": t("10⁴ m³ (万m³), m, m³/s"),
  "1e8m3": t("10⁸ m³ (亿m³), m, m³/s"),
};
export const FLOWS: Record<Flows, string> = { usual: t("As suits the step"), rates: t("Rates"), volumes: t("Volumes") };

export const view = signal<View>("schedule");
export const question = computed(() => keyOf(QUESTIONS, view.value) ?? "schedule");
/** The one cursor for time. */
export const period = signal(0);
/** The first period that the charts show, and the one after the last; null for all. */
export const zoom = signal<[number, number] | null>(null);
/** What was clicked to ask why. */
export const asked = signal<{ topic: Topic; period: number } | null>(null);
/** The units that the user has chosen. Until then they are the scenario's own, or those usual in the reader's language. */
export const chosenSystem = signal<System | undefined>(undefined);
export const system = computed(() => chosenSystem.value ?? (language === "zh-CN" ? "1e8m3" : systemOf(scenario.value)));
export const flows = signal<Flows>("usual");
export const display = computed(() => ({ family: system.value, flows: flows.value }));
export const theme = signal<Theme>("auto");
/** Whether a swarm is slowed down so that it can be watched. */
export const isWatching = signal(!matchMedia("(prefers-reduced-motion: reduce)").matches);
export const dialog = signal<"plan" | "scenarios" | "share" | "export" | "settings" | "help" | null>(null);
/** What the editor shows; null while it is closed. */
export type Editing = Selection | "parts" | "priorities" | "rules" | "general" | "json" | null;
export const editing = signal<Editing>(null);

/** Opens the form that has the field at a problem's path. */
export function editField(path: string): void {
  const [, list, index] = /^(nodes|links|demands)(?:\[(\d+)\])?/.exec(path) ?? [];
  if (list) editing.value = index ? { list: list as Selection["list"], index: Number(index) } : "parts";
  else if (path.startsWith("rules")) editing.value = "rules";
  else editing.value = path.startsWith("objective.priorities") ? "priorities" : "general";
}

export function editPart(kind: "node" | "link" | "demand", index: number): void {
  editing.value = { list: `${kind}s`, index };
}

const darkQuery = matchMedia("(prefers-color-scheme: dark)");
const prefersDark = signal(darkQuery.matches);
darkQuery.addEventListener("change", () => {
  prefersDark.value = darkQuery.matches;
});
export const isDark = computed(() => (theme.value === "auto" ? prefersDark.value : theme.value === "dark"));

export const pixelRatio = signal(devicePixelRatio);
export const windowSize = signal({ width: innerWidth, height: innerHeight });
window.addEventListener("resize", () => {
  // A phone's height changes as it scrolls, which must not redraw anything.
  const { width, height } = windowSize.value;
  if (innerWidth !== width || Math.abs(innerHeight - height) > 120)
    windowSize.value = { width: innerWidth, height: innerHeight };
  pixelRatio.value = devicePixelRatio;
});

/** `word` if it is one of an object's own keys. */
export function keyOf<T extends object>(choices: T, word: unknown): keyof T | undefined {
  return typeof word === "string" && Object.hasOwn(choices, word) ? (word as keyof T) : undefined;
}
