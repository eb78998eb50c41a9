/** Starts the page: the full one, or an embed. */

import { effect } from "@preact/signals";
import { render } from "preact";
import { messageOf } from "../shared/errors.ts";
import { acceptAnywhere } from "./files/intake.ts";
import { CATALOGUE_FILES, t } from "./language.ts";
import { isEmbed } from "./place.ts";
import { followAddress } from "./state/address.ts";
import { guardWork, redo, undo } from "./state/document.ts";
import { startEmbedding } from "./state/embedding.ts";
import { preferences } from "./state/preferences.ts";
import { preferred, runState, solveOnChange } from "./state/run.ts";
import { chosenSystem, FLOWS, flows, isDark, keyOf, SYSTEMS, theme } from "./state/view.ts";
import { loadEngine } from "./state/workers.ts";
import { App } from "./views/App.tsx";
import { Embed } from "./views/Embed.tsx";

/** A visitor who stays this many milliseconds gets the modules that are fetched on demand into the offline cache too. */
const STAYING = 12_000;
const ON_DEMAND = ["forms.js", "analyses-worker.js", "analyses_bg.wasm", "files-worker.js", "files_bg.wasm"];

const root = document.getElementById("app") as HTMLElement;

function undoByKeyboard(event: KeyboardEvent): void {
  const key = event.key?.toLowerCase();
  if (
    !(event.ctrlKey || event.metaKey) ||
    (key !== "z" && key !== "y") ||
    (event.target as Element).closest("textarea, dialog")
  )
    return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) redo();
  // The latest change may be a release set by hand, which is no part of the scenario.
  else if (preferred.value === "chosen") preferred.value = null;
  else undo();
}

function cache(files: string[]): void {
  for (const file of files) fetch(new URL(file, import.meta.url)).catch(() => {});
}

function keepOffline(): void {
  navigator.serviceWorker
    ?.register("service-worker.js")
    .then(() => setTimeout(() => cache([...ON_DEMAND, ...CATALOGUE_FILES]), STAYING))
    .catch(() => {});
}

function startApp(): void {
  const stored = preferences();
  chosenSystem.value = keyOf(SYSTEMS, stored.system);
  flows.value = keyOf(FLOWS, stored.flows) ?? "usual";
  theme.value = stored.theme === "light" || stored.theme === "dark" ? stored.theme : "auto";
  document.title = t("Tailrace: reservoir schedules, with proof");
  guardWork();
  followAddress();
  solveOnChange();
  acceptAnywhere();
  window.addEventListener("keydown", undoByKeyboard);
  setTimeout(keepOffline, 500);
}

try {
  await loadEngine();
  if (isEmbed) startEmbedding(root);
  else startApp();
  effect(() => {
    document.documentElement.dataset.runState = runState.value;
    document.documentElement.dataset.theme = isDark.value ? "dark" : "light";
  });
  root.replaceChildren();
  render(isEmbed ? <Embed /> : <App />, root);
} catch (error) {
  document.documentElement.dataset.runState = "error";
  root.textContent = t("Tailrace could not start: {cause}. It needs a browser from 2023 or later.", {
    cause: messageOf(error),
  });
}
