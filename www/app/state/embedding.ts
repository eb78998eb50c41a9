/** The state of an embedded page, and its talk with the element round it. It never touches the reader's storage. */

import { batch, effect, signal, untracked } from "@preact/signals";
import { Dashboard } from "tailrace-engine";
import { type EmbedOptions, type FromFrame, OPTIONS, type ToFrame } from "../../embed/messages.ts";
import { messageOf } from "../../shared/errors.ts";
import type { Scenario, Settings } from "../../shared/format.ts";
import { openSource } from "../../shared/sources.ts";
import { t } from "../language.ts";
import { isInElement, query } from "../place.ts";
import { exampleNamed } from "../scenario/examples.ts";
import { mapped } from "../scenario/series.ts";
import { open, openings, scenario } from "./document.ts";
import { dismiss, notices, warn } from "./notices.ts";
import { current, isAutomatic, problems, runState, solveOnChange, stop } from "./run.ts";
import { chosenSystem, keyOf, period, SYSTEMS, theme } from "./view.ts";

const CAUTIONS = {
  "none given": t("This element was given no scenario, so it shows one of Tailrace's examples."),
  "two given": t("This element was given two scenarios, and shows the one in its attributes."),
};
const UNCHANGED = { inflow: 1, demand: 1, supply: 1, ecology: 1, energy: 1 };

export const embedOptions = signal<EmbedOptions>({});
/** What the sliders multiply by. */
export const factors = signal(UNCHANGED);
let original: Scenario | undefined;

export function setFactor(name: keyof typeof UNCHANGED, value: number): void {
  factors.value = { ...factors.value, [name]: value };
  if (!original) return;
  const [draft, by] = [structuredClone(original), factors.value];
  for (const node of draft.nodes) node.inflow &&= mapped(node.inflow, (inflow) => inflow * by.inflow);
  for (const demand of draft.demands ?? [])
    if (demand.sector !== "ecology") demand.amount = mapped(demand.amount, (amount) => amount * by.demand);
  const { supply = 1, ecology = 1, energy = 1, flood } = draft.objective?.weights ?? {};
  draft.objective = {
    ...draft.objective,
    weights: { supply: supply * by.supply, ecology: ecology * by.ecology, energy: energy * by.energy, flood },
  };
  isAutomatic.value = true;
  scenario.value = draft;
}

function fail(message: string): void {
  stop("error");
  warn("open", message);
}

function show(source: string, options: EmbedOptions): void {
  try {
    const opened = openSource(source);
    new Dashboard(opened.text).free();
    const numbers = Object.fromEntries(
      (["seed", "evaluations"] as const).flatMap((name) => (options[name] ? [[name, Number(options[name])]] : [])),
    );
    const words = Object.fromEntries(
      (["solver", "genes"] as const).flatMap((name) => (options[name] ? [[name, options[name]]] : [])),
    );
    const isFirst = openings.value === 0;
    original = exampleNamed(source) ?? (JSON.parse(opened.text) as Scenario);
    batch(() => {
      embedOptions.value = options;
      factors.value = UNCHANGED;
      theme.value = options.theme === "light" || options.theme === "dark" ? options.theme : "auto";
      chosenSystem.value = keyOf(SYSTEMS, options.units) ?? "metric";
      isAutomatic.value = !["false", "no", "off", "0"].includes(options.autorun ?? "");
      period.value = opened.period ?? 0;
      open(original as Scenario, { kind: "link" }, { ...opened.settings, ...numbers, ...(words as Partial<Settings>) });
    });
    if (isFirst) solveOnChange();
  } catch (error) {
    fail(messageOf(error));
  }
}

/** Shows what the query and the fragment say, or waits for the element to say. */
export function startEmbedding(root: HTMLElement): void {
  if (!isInElement) {
    const options = Object.fromEntries(OPTIONS.flatMap((name) => (query.has(name) ? [[name, query.get(name)]] : [])));
    const showAddress = () =>
      show(location.hash.length > 1 ? location.hash : (query.get("example") ?? "oroville-2015"), options);
    window.addEventListener("hashchange", showAddress);
    showAddress();
    return;
  }
  // The host gave the scenario, so nothing said here is a secret from it, whatever its origin.
  const tell = (message: FromFrame) => parent.postMessage(message, "*");
  window.addEventListener("message", ({ source, data }: MessageEvent<ToFrame>) => {
    if (source !== parent) return;
    if (data?.tailrace === "fail") fail(data.message);
    if (data?.tailrace !== "show") return;
    show(data.source, data.options);
    if (data.caution) warn("source", CAUTIONS[data.caution]);
    else dismiss("source");
  });
  new ResizeObserver(() =>
    tell({ tailrace: "height", height: Math.ceil(root.getBoundingClientRect().height) }),
  ).observe(root);
  effect(() => {
    const state = runState.value;
    const faults =
      state === "error"
        ? [...notices.value.map(({ text }) => text), ...problems.value.map(({ message }) => message)]
        : [];
    const result = state === "done" ? untracked(() => current.value?.dashboard.solution(null)) : undefined;
    if (result) tell({ tailrace: "result", result: JSON.parse(result) });
    if (faults.length > 0) tell({ tailrace: "error", message: faults.join(" ") });
    tell({ tailrace: "state", state });
  });
  tell({ tailrace: "ready" });
}
