/** The open scenario: where it came from, its edits, undo, and autosave. */

import { batch, computed, signal } from "@preact/signals";
import { formatNeeded, type InflowRecord } from "tailrace-engine";
import type { Scenario, Settings } from "../../shared/format.ts";
import { download } from "../files/download.ts";
import { t } from "../language.ts";
import { assumptionsOf, reviseAssumed } from "../scenario/assumptions.ts";
import { pretty, titleOf } from "../scenario/text.ts";
import { dismiss, notify, warn } from "./notices.ts";
import { prefer } from "./preferences.ts";
import * as storage from "./storage.ts";

/** Undo keeps this many steps. */
const MOST_STEPS = 200;
/** Keystrokes in one field within this many milliseconds are one step. */
const ONE_STEP = 1_500;

export type Source =
  { kind: "example"; name: string } | { kind: "link" } | { kind: "saved"; id: string; revision: string };

export const scenario = signal<Scenario>({ format: 1, time: { start: "", step: "month", periods: 0 }, nodes: [] });
export const scenarioText = computed(() => JSON.stringify(scenario.value));
export const assumptions = computed(() => assumptionsOf(scenario.value));
/** What the user chose. A seed that is absent is drawn anew for each run. */
export const settings = signal<Partial<Settings>>({});
/** Levels or storages to lay over the plan. They are kept with the scenario, but are no part of it. */
export const observed = signal<InflowRecord[]>([]);
export const source = signal<Source>({ kind: "link" });
/** Counts the scenarios opened, as apart from edits to one. */
export const openings = signal(0);
export const past = signal<Scenario[]>([]);
export const future = signal<Scenario[]>([]);

let lastEdit = { field: "", at: 0 };

export function open(next: Scenario, from: Source, chosen: Partial<Settings>, seen: InflowRecord[] = []): void {
  batch(() => {
    observed.value = seen;
    scenario.value = next;
    source.value = from;
    settings.value = chosen;
    past.value = [];
    future.value = [];
    openings.value++;
    for (const topic of ["tabs", "open", "edit"]) dismiss(topic);
  });
}

export function openStored({ scenario: stored, id, revision, settings: chosen, observed: seen }: storage.Saved): void {
  open(stored, { kind: "saved", id, revision }, chosen, seen);
}

/** Opens a scenario as the user's own, saved from the start. */
export function adopt(next: Scenario): void {
  batch(() => {
    open(next, { kind: "link" }, {});
    autosave();
  });
}

export function saveFile(): void {
  download(titleOf(scenario.value), "json", `${pretty(scenario.value)}\n`);
}

/** An example or a link becomes a new entry. So does a scenario that another tab has changed, so that both are kept. */
function autosave(): void {
  const from = source.value;
  const stored = from.kind === "saved" ? storage.load(from.id) : undefined;
  const hasDiverged = from.kind === "saved" && stored !== undefined && stored.revision !== from.revision;
  const [id, revision] = [from.kind === "saved" && !hasDiverged ? from.id : storage.token(), storage.token()];
  const isKept = storage.save({
    format: 1,
    id,
    revision,
    savedAt: Date.now(),
    scenario: scenario.value,
    settings: settings.value,
    observed: observed.value.length > 0 ? observed.value : undefined,
  });
  source.value = { kind: "saved", id, revision };
  if (isKept) prefer({ last: id });
  if (isKept && from.kind !== "saved") void storage.askToPersist();
  if (hasDiverged)
    warn("tabs", t("Another tab changed this scenario too. Both versions are kept, under Your scenarios."));
  if (!storage.isAtRisk()) dismiss("storage");
  if (isKept) return;
  const text = t("This browser's storage is full or blocked, so your changes will be lost when this tab closes.");
  notify({ topic: "storage", text, isWarning: true, action: { label: t("Save as a file"), run: saveFile } });
}

function commit(next: Scenario, undone: Scenario[], redone: Scenario[]): void {
  batch(() => {
    const isFirstEdit = source.value.kind !== "saved";
    dismiss("edit");
    scenario.value = next;
    past.value = undone.slice(-MOST_STEPS);
    future.value = redone;
    if (isFirstEdit && source.value.kind === "example") settings.value = {};
    autosave();
  });
}

/** Changes a copy of the scenario, as one step of undo. Quick changes to the same `field` share a step. */
export function edit<T>(change: (draft: Scenario) => T, field = ""): T {
  return restate((draft) => {
    const outcome = change(draft);
    reviseAssumed(scenario.value, draft);
    return outcome;
  }, field);
}

/** The same for a change that says the same in other units or steps, and so replaces no assumed figure. */
export function restate<T>(change: (draft: Scenario) => T, field = ""): T {
  const draft = structuredClone(scenario.value);
  const outcome = change(draft);
  draft.format = formatNeeded(JSON.stringify(draft));
  const text = JSON.stringify(draft);
  if (text === scenarioText.value) return outcome;
  const continues =
    field !== "" && field === lastEdit.field && Date.now() - lastEdit.at < ONE_STEP && past.value.length > 0;
  lastEdit = { field, at: Date.now() };
  commit(JSON.parse(text), continues ? past.value : [...past.value, scenario.value], []);
  return outcome;
}

function overwrite(draft: Scenario, next: Scenario): void {
  for (const key of Object.keys(draft)) delete draft[key as keyof Scenario];
  Object.assign(draft, next);
}

/** Takes an edited copy. */
export function replace(next: Scenario, field = ""): void {
  edit((draft) => overwrite(draft, next), field);
}

/** Takes a scenario that was made anew, with assumptions of its own. */
export function replaceWhole(next: Scenario): void {
  restate((draft) => overwrite(draft, next));
}

export function undo(): void {
  const before = past.value.at(-1);
  lastEdit.field = "";
  if (before) commit(before, past.value.slice(0, -1), [...future.value, scenario.value]);
}

export function redo(): void {
  const after = future.value.at(-1);
  lastEdit.field = "";
  if (after) commit(after, [...past.value, scenario.value], future.value.slice(0, -1));
}

export function setObserved(records: InflowRecord[]): void {
  batch(() => {
    observed.value = records;
    autosave();
  });
}

export function choose(change: Partial<Settings>): void {
  batch(() => {
    settings.value = JSON.parse(JSON.stringify({ ...settings.value, ...change }));
    if (source.value.kind === "saved") autosave();
  });
}

/** Warns of another tab's changes, and of leaving with work that is not stored. */
export function guardWork(): void {
  storage.refreshLibrary();
  void storage.notePersistence();
  window.addEventListener("storage", () => {
    storage.refreshLibrary();
    const from = source.value;
    if (from.kind !== "saved") return;
    const theirs = storage.load(from.id);
    if (!theirs) warn("tabs", t("Another tab deleted this scenario. It will be saved again at your next edit."));
    if (!theirs || theirs.revision === from.revision) return;
    const run = () => openStored(theirs);
    const text = t("Another tab has changed this scenario. If you edit it here, both versions will be kept.");
    notify({ topic: "tabs", text, isWarning: true, action: { label: t("Show that version"), run } });
  });
  window.addEventListener("beforeunload", (event) => storage.isAtRisk() && event.preventDefault());
}
