/** Takes in what the user opens, drops or pastes: a scenario, a link, or a table of values. */

import { signal } from "@preact/signals";
import { check } from "tailrace-engine";
import { messageOf } from "../../shared/errors.ts";
import { gapsOf, t } from "../language.ts";
import { isArchive, readArchive } from "../scenario/archive.ts";
import type { Path } from "../scenario/paths.ts";
import { editable } from "../scenario/text.ts";
import { openLink } from "../state/address.ts";
import { adopt, source } from "../state/document.ts";
import { notify, warn } from "../state/notices.ts";
import { restore } from "../state/storage.ts";
import { dialog, editing } from "../state/view.ts";
import { bytesOf, callFiles } from "./module.ts";

export interface Intake {
  /** The series or table that it is for; by default the first inflow. */
  path?: Path;
  /** Takes the series as a record of many years, in place of the scenario. */
  asRecord?: (record: import("tailrace-engine").InflowRecord, name: string) => void;
  /** Takes the series as observed levels or storages. */
  isObserved?: boolean;
  /** Takes the table as a forecast of a node's inflow. */
  asForecast?: (node: string, members: import("tailrace-files").Members) => void;
  file?: { name: string; bytes: Uint8Array };
  text?: string;
}

/** What the import dialog is open on. */
export const intake = signal<Intake | null>(null);

/** A table that came for the form that plans a river, which takes it as an inflow. */
export const offered = signal<Pick<Intake, "file" | "text"> | null>(null);

/** A table never goes into an example unless the editor is open on it: it starts a plan of the user's own. */
function takeTable(table: Pick<Intake, "file" | "text">): void {
  const isForPlan = !intake.value && (dialog.value === "plan" || (source.value.kind === "example" && !editing.value));
  if (isForPlan) [offered.value, dialog.value] = [table, "plan"];
  else intake.value = { ...intake.value, file: undefined, text: undefined, ...table };
}

function openArchive(json: string, name: string): void {
  try {
    const entries = readArchive(json);
    const [added, all] = [restore(entries), entries.length];
    notify({
      topic: "open",
      text: t("Scenarios added: {added} of {all}. Any others were here already.", { added, all }),
    });
    dialog.value = "scenarios";
  } catch (error) {
    const cause = messageOf(error);
    warn("open", t("{name} could not be opened. {cause}", { name, cause }));
  }
}

/** Agencies publish JSON too, which is for the importer. A scenario that is cut short still counts as one. */
function isScenario(json: string): boolean {
  return /"nodes"\s*:|^\s*\{\s*"(\$schema"\s*:\s*"[^"]*tailrace|format"\s*:\s*\d)/.test(json) || !/\d/.test(json);
}

function openScenarioText(text: string, name: string): void {
  const [found, problems] = [editable(text), check(text)];
  const isPastLimit = problems.some(({ message }) => gapsOf(message, t("{count} is past the limit of {words}.")));
  if (found && !isPastLimit) {
    adopt(found);
    if (problems.length > 0) editing.value = "parts";
  } else {
    const cause = problems
      .slice(0, 10)
      .map(({ path, message }) => (path ? `${path}: ${message}` : message))
      .join(" ");
    warn("open", t("{name} could not be opened. {cause}", { name, cause }));
  }
}

async function textOf(bytes: Uint8Array): Promise<string> {
  try {
    if (!bytes.subarray(0, 100).includes(0)) return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    // Another encoding, which the files module can tell.
  }
  return callFiles("decode", bytes);
}

export async function takeFile(file: File | undefined): Promise<void> {
  if (!file) return;
  try {
    const bytes = await bytesOf(file);
    const isJson =
      /\.json$/i.test(file.name) || new TextDecoder().decode(bytes.subarray(0, 50)).trimStart().startsWith("{");
    const json = isJson ? await textOf(bytes) : undefined;
    if (json !== undefined && isArchive(json)) openArchive(json, file.name);
    else if (json !== undefined && isScenario(json)) openScenarioText(json, file.name);
    else takeTable({ file: { name: file.name, bytes } });
  } catch (error) {
    warn("open", messageOf(error));
  }
}

function takeText(text: string): void {
  const isJson = /^\s*[{[]/.test(text);
  if (text.trimStart().startsWith("{") && isScenario(text)) openScenarioText(text, t("What you pasted"));
  else if (/#v\d+\./.test(text)) openLink(text);
  else if (isJson || /\d[\s\S]*[\n\t][\s\S]*\d/.test(text)) takeTable({ text });
}

/** Lets a file be dropped, or a table pasted, anywhere on the page. */
export function acceptAnywhere(): void {
  const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes(t("Files"));
  window.addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
  window.addEventListener("drop", (event) => {
    if (!hasFiles(event) || event.defaultPrevented) return;
    event.preventDefault();
    // A file dropped on a series is for that series.
    const path = (event.target as Element).closest?.("[data-series]")?.getAttribute("data-series");
    if (path && !intake.value) intake.value = { path: JSON.parse(path) };
    void takeFile(event.dataTransfer?.files[0]);
  });
  window.addEventListener("paste", (event) => {
    if (!(event.target as Element).closest?.("input, textarea"))
      takeText(event.clipboardData?.getData("text/plain") ?? "");
  });
}
