/** All of a user's scenarios as one file. `docs/page.md` gives the format. */

import type { InflowRecord } from "tailrace-engine";
import type { Scenario, Settings } from "../../shared/format.ts";
import { t } from "../language.ts";
import { editable, pretty } from "./text.ts";

const FORMAT = 1;

export interface Archived {
  savedAt: number;
  scenario: Scenario;
  settings: Partial<Settings>;
  /** Levels or storages to lay over the plan. */
  observed?: InflowRecord[];
}

export function writeArchive(entries: Archived[]): string {
  const scenarios = entries.map(({ savedAt, scenario, settings, observed }) => ({
    savedAt,
    scenario,
    settings,
    observed,
  }));
  return `${pretty({ tailrace_archive: FORMAT, scenarios })}\n`;
}

export function isArchive(json: string): boolean {
  return /"tailrace_archive"\s*:/.test(json);
}

/** Throws, with the place and the cause, unless every scenario in it can be opened. */
export function readArchive(json: string): Archived[] {
  const { tailrace_archive: format, scenarios } = JSON.parse(json.replace(/^\uFEFF/, "").replace(/[\0\cZ]+$/, ""));
  if (format > FORMAT) throw new Error(t("It was made by a newer version of Tailrace."));
  if (!Array.isArray(scenarios)) throw new Error(t("It has no list of scenarios."));
  return scenarios.map((entry: Partial<Archived> | null, index) => {
    const scenario = editable(JSON.stringify(entry?.scenario ?? null));
    const number = index + 1;
    if (!scenario)
      throw new Error(t("Scenario {number} in it is damaged, or was made by a newer version of Tailrace.", { number }));
    const { savedAt, settings, observed } = entry ?? {};
    return {
      scenario,
      savedAt: Number.isFinite(savedAt) ? (savedAt as number) : Date.now(),
      settings: typeof settings === "object" && settings !== null ? settings : {},
      observed: Array.isArray(observed) ? observed : undefined,
    };
  });
}
