/** Takes in what the user opens, drops or pastes: a scenario, a link, or a table of values. */
import { signal } from "@preact/signals";
import { check } from "tailrace-engine";
import { messageOf } from "../../shared/errors.ts";
import type { Path } from "../scenario/paths.ts";
import { editable } from "../scenario/text.ts";
import { openLink } from "../state/address.ts";
import { adopt } from "../state/document.ts";
import { warn } from "../state/notices.ts";
import { editing } from "../state/view.ts";
import { bytesOf, callFiles } from "./module.ts";

export interface Intake {
  /** The series or table that it is for; by default the first inflow. */
  path?: Path;
  /** Takes the series as a record of many years, in place of the scenario. */
  asRecord?: (record: import("tailrace-engine").InflowRecord, name: string) => void;
  /** Takes the table as a forecast of a node's inflow. */
  asForecast?: (node: string, members: import("tailrace-files").Members) => void;
  file?: { name: string; bytes: Uint8Array };
  text?: string;
}

/** What the import dialog is open on. */
export const intake = signal<Intake | null>(null);

/** Agencies publish JSON too, which is for the importer. A scenario that is cut short still counts as one. */
function isScenario(json: string): boolean {
  return /"nodes"\s*:|^\s*\{\s*"(\$schema"\s*:\s*"[^"]*tailrace|format"\s*:\s*\d)/.test(json) || !/\d/.test(json);
}

function openScenarioText(text: string, name: string): void {
  const [found, problems] = [editable(text), check(text)];
  const isPastLimit = problems.some(({ message }) => message.includes("past the limit"));
  if (found && !isPastLimit) {
    adopt(found);
    if (problems.length > 0) editing.value = "parts";
  } else {
    warn(
      "open",
      `${name} could not be opened. ${problems
        .slice(0, 10)
        .map(({ path, message }) => (path ? `${path}: ${message}` : message))
        .join(" ")}`,
    );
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
    if (json !== undefined && isScenario(json)) openScenarioText(json, file.name);
    else intake.value = { ...intake.value, file: { name: file.name, bytes }, text: undefined };
  } catch (error) {
    warn("open", messageOf(error));
  }
}

function takeText(text: string): void {
  const isJson = /^\s*[{[]/.test(text);
  if (text.trimStart().startsWith("{") && isScenario(text)) openScenarioText(text, "What you pasted");
  else if (/#v\d+\./.test(text)) openLink(text);
  else if (isJson || /\d[\s\S]*[\n\t][\s\S]*\d/.test(text)) intake.value = { ...intake.value, text, file: undefined };
}

/** Lets a file be dropped, or a table pasted, anywhere on the page. */
export function acceptAnywhere(): void {
  const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes("Files");
  window.addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
  window.addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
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
