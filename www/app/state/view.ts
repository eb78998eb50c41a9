/** What is being looked at, and how. */
import { computed, signal } from "@preact/signals";
import type { System } from "tailrace-engine";
import type { Selection } from "../scenario/changes.ts";

export const VIEWS = {
  schedule: "Schedule",
  supply: "Supply",
  energy: "Energy",
  reasons: "Reasons",
  outlook: "What to release now",
  rules: "Operating rules",
  yield: "Yield",
  hindcast: "Dry and wet years",
  tradeoff: "Trade-offs",
  study: "Compare solvers",
  sources: "Sources",
};
export type View = keyof typeof VIEWS;
/** The views that need no inflows over the horizon. */
export const WITHOUT_INFLOWS: View[] = ["outlook", "rules", "yield", "hindcast", "sources"];
export type Theme = "auto" | "light" | "dark";
export const SYSTEMS: Record<System, string> = { metric: "Metric (hm³, m)", us: "US (TAF, ft)", "1e4m3": "10⁴ m³, m" };

export const view = signal<View>("schedule");
/** The one cursor for time. */
export const period = signal(0);
export const system = signal<System>("metric");
export const theme = signal<Theme>("auto");
/** Whether a swarm is slowed down so that it can be watched. */
export const isWatching = signal(!matchMedia("(prefers-reduced-motion: reduce)").matches);
export const dialog = signal<"share" | "export" | "new" | "settings" | null>(null);
/** What the editor shows; null while it is closed. */
export const editing = signal<Selection | "parts" | "priorities" | "rules" | "general" | "json" | null>(null);

/** Opens the form that has the field at a problem's path. */
export function editField(path: string): void {
  const [, list, index] = /^(nodes|links|demands)(?:\[(\d+)\])?/.exec(path) ?? [];
  if (list) editing.value = index ? { list: list as Selection["list"], index: Number(index) } : "parts";
  else if (path.startsWith("rules")) editing.value = "rules";
  else editing.value = path.startsWith("objective.priorities") ? "priorities" : "general";
}

const darkQuery = matchMedia("(prefers-color-scheme: dark)");
const prefersDark = signal(darkQuery.matches);
darkQuery.addEventListener("change", () => {
  prefersDark.value = darkQuery.matches;
});
export const isDark = computed(() => (theme.value === "auto" ? prefersDark.value : theme.value === "dark"));

export const pixelRatio = signal(devicePixelRatio);
window.addEventListener("resize", () => {
  pixelRatio.value = devicePixelRatio;
});

/** `word` if it is one of an object's own keys. */
export function keyOf<T extends object>(choices: T, word: unknown): keyof T | undefined {
  return typeof word === "string" && Object.hasOwn(choices, word) ? (word as keyof T) : undefined;
}
