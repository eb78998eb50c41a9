/** What the analyses of operating take and give. `docs/operating.md` describes each field. */
import type { Result, Step } from "./format.ts";

export type Policy = "standard" | "rules" | "stochastic" | "rolling" | "foresight";

/** `all`, or the first and the last year, as `1925-1962`. */
export type Years = "all" | `${number}-${number}`;

type ById<T> = Record<string, T>;

/** A forecast: each member's values, one a period. */
export interface Members {
  values: number[][];
  names?: string[];
  /** Each row's date. With none, the first row is the horizon's first period. */
  dates?: string[] | null;
  /** By default, the unit of the node's own inflow. */
  unit?: string | null;
}

export interface OutlookRequest {
  policy?: "stochastic" | "rules" | "standard";
  periods?: number;
  members?: (Members & { node: string })[];
  /** Levels, in the scenario's unit unless one is given. */
  below?: { node: string; level: number; unit?: string }[];
}

export interface Outlook {
  policy: Policy;
  trained_on: string | null;
  dates: string[];
  release: ById<number>;
  release_by_inflow: { percentile: number; inflow: number; release: ById<number> }[];
  below: { node: string; level: number; chance: number[] }[];
  shortage: ById<number[]>;
  members: ({ name: string } & Pick<Result, "storage" | "level" | "flow" | "delivered">)[];
  guide: Guide | null;
  warnings: string[];
}

/** A learnt policy's tables: by stage; then for releases by dry, median and wet; then by 10, 30, 50, 70 and 90% full. */
export interface Guide {
  periods: number[];
  inflow: number[][];
  reservoirs: { node: string; water_value: number[][]; release: number[][][] }[];
}

export interface HindcastRequest {
  policy?: Policy;
  train?: Years;
  records?: { node: string; start: string; step: Step; unit: string; values: (number | null)[] }[] | null;
  climate?: number;
}

export interface PolicyRun {
  policy: Policy;
  year: number | null;
  score: number;
  trained_on: string | null;
  priorities?: number[];
  summary: Result["summary"];
  spill: number;
  lowest: number[];
  violations: number;
}

/** With one policy on the scenario's own inflows, it is a whole result too. */
export interface Hindcast extends Partial<Result> {
  runs: PolicyRun[];
  score?: number;
  trained_on?: string | null;
  guide?: Guide;
}

export interface Yield {
  demand: string;
  factor: number;
  yield: number;
  reliability: number;
  curves: { storage: number; reliability: number; yield: number }[];
  warnings: string[];
}
