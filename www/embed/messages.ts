/** What `<tailrace-scenario>` and the page inside its frame say to each other. */
import type { Result } from "../shared/format.ts";

/** The element's attributes, and the query of the plain iframe form. */
export const OPTIONS = [
  "panels",
  "theme",
  "solver",
  "genes",
  "seed",
  "evaluations",
  "autorun",
  "sliders",
  "units",
] as const;

export type EmbedOptions = Partial<Record<(typeof OPTIONS)[number], string>>;

/** Why the scenario that is shown may not be the author's own. */
export type Caution = "none given" | "two given";

export type ToFrame =
  | { tailrace: "show"; source: string; options: EmbedOptions; caution?: Caution }
  | { tailrace: "fail"; message: string };

export type FromFrame =
  | { tailrace: "ready" }
  | { tailrace: "height"; height: number }
  | { tailrace: "state"; state: string }
  | { tailrace: "result"; result: Result }
  | { tailrace: "error"; message: string };
