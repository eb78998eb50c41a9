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

export type ToFrame =
  | { tailrace: "show"; source: string; options: EmbedOptions; isStandIn?: boolean }
  | { tailrace: "fail"; message: string };

export type FromFrame =
  | { tailrace: "ready" }
  | { tailrace: "height"; height: number }
  | { tailrace: "state"; state: string }
  | { tailrace: "result"; result: Result }
  | { tailrace: "error"; message: string };
