/** The messages between a pool and its workers. A worker runs one job at a time; `id` names it. */
import type { Answer, Errand, Job, Output, Solved } from "tailrace-engine";
import type { Problem, Progress } from "./format.ts";

export interface JobOptions {
  /** Send the best schedule so far with each report of progress. */
  snapshots?: boolean;
  /** Take at least this many milliseconds, so that a search can be watched. */
  leastMilliseconds?: number;
}

export type Request =
  | { type: "load"; module: WebAssembly.Module; catalogue?: string; lock?: string }
  | ({ type: "start"; id: number; scenario: string; job: Job } & JobOptions)
  | { type: "accept"; id: number; solved: Solved }
  | { type: "pause" | "resume" | "cancel"; id: number };

export type Reply =
  | { type: "progress"; id: number; progress: Progress; answer: Answer | null; interim?: Output | null }
  /** Work that others may do for this job, and hand in with `accept`. The job does not wait for them. */
  | { type: "offer"; id: number; errand: Errand }
  | { type: "done"; id: number; output: Output }
  | { type: "cancelled"; id: number }
  | { type: "refused"; id: number; message: string; problems: Problem[] }
  /** The worker's memory can no longer be trusted. */
  | { type: "crashed"; message: string };
