/** The scenarios kept in this browser. `docs/page.md` gives the format. */
import { signal } from "@preact/signals";
import type { Archived } from "../scenario/archive.ts";
import { editable } from "../scenario/text.ts";
import { attempt } from "./preferences.ts";

const SCENARIO = "tailrace.scenario.";

export interface Saved extends Archived {
  format: 1;
  id: string;
  /** New at each save, so that a tab can tell when another has written. */
  revision: string;
}

/** What the browser would not store. It lasts as long as the tab. */
const unstored = new Map<string, Saved>();

export const library = signal<Saved[]>([]);

/** Whether the browser has promised not to clear the storage by itself. */
export const isPersistent = signal(false);

export function token(): string {
  return Date.now().toString(36) + Math.random().toString(36).slice(2, 8);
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

/** Asks the browser not to clear the storage when it is short of room. Some say yes, some no, and some ask the user. */
export async function askToPersist(): Promise<void> {
  isPersistent.value = (await navigator.storage?.persist?.().catch(() => false)) ?? false;
}

export async function notePersistence(): Promise<void> {
  isPersistent.value = (await navigator.storage?.persisted?.().catch(() => false)) ?? false;
}

/** Adds the scenarios of an archive that the library lacks, and replaces none. Returns how many those were. */
export function restore(entries: Archived[]): number {
  const contents = ({ scenario, observed = [] }: Archived) => JSON.stringify([scenario, observed]);
  const known = new Set(library.value.map(contents));
  const missing = entries.filter((entry) => !known.has(contents(entry)));
  for (const entry of missing) save({ ...entry, format: 1, id: token(), revision: token() });
  refreshLibrary();
  return missing.length;
}
