/** The messages between a pool and its workers. A worker runs one job at a time; `id` names it. */
import type { Answer, Job, Output } from "tailrace-engine";
import type { Problem, Progress } from "./format.ts";

export interface JobOptions {
  /** Send the best schedule so far with each report of progress. */
  snapshots?: boolean;
  /** Take at least this many milliseconds, so that a search can be watched. */
  pace?: number;
}

export type Request =
  | { type: "load"; module: WebAssembly.Module }
  | ({ type: "start"; id: number; scenario: string; job: Job } & JobOptions)
  | { type: "pause" | "resume" | "cancel"; id: number };

export type Reply =
  | { type: "progress"; id: number; progress: Progress; answer: Answer | null }
  | { type: "done"; id: number; output: Output }
  | { type: "cancelled"; id: number }
  | { type: "refused"; id: number; message: string; problems: Problem[] }
  /** The worker's memory can no longer be trusted. */
  | { type: "crashed"; message: string };

/** An input that the engine refused, with each fault in it. */
export class InputError extends Error {
  problems: Problem[];

  constructor(message: string, problems: Problem[]) {
    super(message);
    this.name = "InputError";
    this.problems = problems;
  }
}

/** The faults in something that the engine threw, if it refused an input. */
export function problemsOf(error: unknown): Problem[] | undefined {
  return (error as { problems?: Problem[] } | null)?.problems;
}

export function messageOf(error: unknown): string {
  return (error as { message?: string } | null)?.message ?? String(error);
}
