/** The scenarios and preferences kept in this browser. `docs/page.md` gives the format. */
import { signal } from "@preact/signals";
import type { Scenario, Settings } from "../../shared/format.ts";
import { editable } from "../scenario/text.ts";

const SCENARIO = "tailrace.scenario.";
const PREFERENCES = "tailrace.preferences";

export interface Saved {
  format: 1;
  id: string;
  /** New at each save, so that a tab can tell when another has written. */
  revision: string;
  savedAt: number;
  scenario: Scenario;
  settings: Partial<Settings>;
}

export interface Preferences {
  system?: string;
  theme?: string;
  /** The id of the scenario that a new visit opens. */
  last?: string;
}

/** What the browser would not store. It lasts as long as the tab. */
const unstored = new Map<string, Saved>();

export const library = signal<Saved[]>([]);

export function token(): string {
  return Date.now().toString(36) + Math.random().toString(36).slice(2, 8);
}

/** Blocked storage throws at the first touch. */
function attempt<T>(action: (storage: Storage) => T): T | undefined {
  try {
    return action(localStorage);
  } catch {
    return undefined;
  }
}

/** An entry that cannot be read, such as a newer version's, is left as it is. */
export function load(id: string): Saved | undefined {
  const stored = attempt((storage) => JSON.parse(storage.getItem(SCENARIO + id) ?? "null") as Saved | null);
  return unstored.get(id) ?? (stored?.format === 1 && editable(JSON.stringify(stored.scenario)) ? stored : undefined);
}

export function refreshLibrary(): void {
  const keys = attempt((storage) => Object.keys(storage)) ?? [];
  const ids = new Set([
    ...keys.filter((key) => key.startsWith(SCENARIO)).map((key) => key.slice(SCENARIO.length)),
    ...unstored.keys(),
  ]);
  library.value = [...ids].flatMap((id) => load(id) ?? []).sort((a, b) => b.savedAt - a.savedAt);
}

/** Returns whether the browser kept it. */
export function save(entry: Saved): boolean {
  const isKept = attempt((storage) => storage.setItem(SCENARIO + entry.id, JSON.stringify(entry)) ?? true) ?? false;
  if (isKept) unstored.delete(entry.id);
  else unstored.set(entry.id, entry);
  library.value = [entry, ...library.peek().filter((other) => other.id !== entry.id)];
  return isKept;
}

export function forget(id: string): void {
  unstored.delete(id);
  attempt((storage) => storage.removeItem(SCENARIO + id));
  refreshLibrary();
}

/** Whether closing the tab would lose a scenario, or this one. */
export function isAtRisk(id?: string): boolean {
  return id === undefined ? unstored.size > 0 : unstored.has(id);
}

export function preferences(): Preferences {
  return attempt((storage) => JSON.parse(storage.getItem(PREFERENCES) ?? "{}")) ?? {};
}

export function prefer(change: Preferences): void {
  attempt((storage) => storage.setItem(PREFERENCES, JSON.stringify({ ...preferences(), ...change })));
}
