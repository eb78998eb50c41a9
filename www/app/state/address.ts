/** Keeps the address a link to what is open, and opens what the address says. */

import { batch, effect, untracked } from "@preact/signals";
import { readLink, writeLink } from "tailrace-engine";
import { messageOf } from "../../shared/errors.ts";
import { t } from "../language.ts";
import { pageAddress } from "../place.ts";
import { exampleNamed } from "../scenario/examples.ts";
import { open, openings, openStored, scenarioText, settings, source } from "./document.ts";
import { warn } from "./notices.ts";
import { preferences } from "./preferences.ts";
import { ranWith } from "./run.ts";
import * as storage from "./storage.ts";
import { type Editing, editing, keyOf, period, VIEWS, type View, view } from "./view.ts";

/** A scenario longer than this is left out of the address, since packing it would hold up the page. */
const LONGEST_TEXT = 40_000;
const SETTLE = 300;

/** The opening page shows the paper's algorithm at work. */
export const DEMONSTRATION = { solver: "pso-csa", genes: "storage" } as const;

/** What a step of the browser's history holds, beside its address. */
interface Entry {
  saved?: string;
  example?: string;
  view: View;
  period: number;
  editing?: Editing;
}

/** The link to the open scenario, with the seed of its last run. Throws where a field cannot be read. */
export function link(base = pageAddress): string {
  const chosen = { ...settings.value, seed: settings.value.seed ?? ranWith.value?.seed };
  const fragment = writeLink(
    scenarioText.value,
    JSON.stringify(chosen),
    view.value === "schedule" ? undefined : view.value,
    period.value || undefined,
  );
  return `${base.split(/[?#]/)[0]}#${fragment}`;
}

export function openExample(name: string, chosen = settings.value): boolean {
  const example = exampleNamed(name);
  if (example) open(example, { kind: "example", name }, chosen);
  return example !== undefined;
}

export function openSaved(id: string | undefined): boolean {
  const saved = id === undefined ? undefined : storage.load(id);
  if (saved) openStored(saved);
  return saved !== undefined;
}

/** A link opens as a scenario of its own, so the visitor's work is never overwritten. */
export function openLink(text: string, example?: string): boolean {
  try {
    const shared = readLink(text);
    batch(() => {
      const isOpen = source.value.kind !== "saved" && text.endsWith(lastFragment(shared.view, shared.period));
      if (!isOpen)
        open(
          JSON.parse(shared.scenario),
          example ? { kind: "example", name: example } : { kind: "link" },
          shared.settings,
        );
      view.value = keyOf(VIEWS, shared.view) ?? "schedule";
      period.value = shared.period ?? 0;
    });
    return true;
  } catch (error) {
    queueMicrotask(() => warn("open", t("The link could not be opened. {cause}", { cause: messageOf(error) })));
    return false;
  }
}

/** The fragment that the open scenario would have in another view, so that going back a view does not solve again. */
function lastFragment(otherView: string | null, otherPeriod: number | null): string {
  try {
    const chosen = { ...settings.value, seed: settings.value.seed ?? ranWith.value?.seed };
    return writeLink(scenarioText.value, JSON.stringify(chosen), otherView ?? undefined, otherPeriod ?? undefined);
  } catch {
    return "\n";
  }
}

let recorded = { opening: 0, view: "" };

function openAddress(): void {
  const entry: Entry | null = history.state;
  batch(() => {
    const from = source.value;
    const isOpen = from.kind === "saved" && from.id === entry?.saved;
    if (entry && (isOpen || openSaved(entry.saved))) {
      view.value = keyOf(VIEWS, entry.view) ?? "schedule";
      period.value = entry.period;
    } else if (!(location.hash.length > 1 && openLink(location.hash, entry?.example))) {
      const isFirst = openings.value === 0;
      if (!isFirst && location.hash.length > 1) return;
      if (!(isFirst && !entry?.example && openSaved(preferences().last)))
        openExample(entry?.example ?? "oroville-2015", DEMONSTRATION);
      view.value = keyOf(VIEWS, entry?.view) ?? "schedule";
    }
    recorded = { opening: openings.value, view: view.value };
  });
}

function record(isNewStep: boolean): void {
  const from = source.value;
  const saved = from.kind === "saved" && !storage.isAtRisk(from.id) ? from.id : undefined;
  const entry: Entry = {
    saved,
    example: from.kind === "example" ? from.name : undefined,
    view: view.value,
    period: period.value,
    editing: editing.value,
  };
  let address = location.pathname + location.search;
  try {
    // The opening page keeps its plain address until the visitor goes somewhere.
    const isUntouched = !isNewStep && from.kind === "example" && location.hash === "";
    if (from.kind === "link" && !isNewStep && scenarioText.value.length > LONGEST_TEXT) address += location.hash;
    else if (!isUntouched && scenarioText.value.length <= LONGEST_TEXT) address += link("");
  } catch {
    // A scenario with a field left blank has no link until it is filled.
  }
  history[isNewStep ? "pushState" : "replaceState"](entry, "", address);
}

export function followAddress(): void {
  openAddress();
  editing.value = (history.state as Entry | null)?.editing ?? null;
  // The editor is noted at once, so that a reload finds it open.
  editing.subscribe((at) =>
    history.replaceState({ view: view.peek(), period: period.peek(), ...history.state, editing: at }, ""),
  );
  let [timer, kind] = [0, source.value.kind];
  window.addEventListener("popstate", () => {
    clearTimeout(timer);
    openAddress();
  });
  effect(() => {
    const isNewStep = openings.value !== recorded.opening || view.value !== recorded.view;
    // A first edit must reach the history at once, or a reload would open the unedited link.
    const isFirstEdit = source.value.kind !== kind;
    void [scenarioText.value, settings.value, ranWith.value, period.value];
    untracked(() => {
      recorded = { opening: openings.value, view: view.value };
      kind = source.value.kind;
      clearTimeout(timer);
      if (isNewStep || isFirstEdit) record(isNewStep);
      else timer = window.setTimeout(() => record(false), SETTLE);
    });
  });
}
