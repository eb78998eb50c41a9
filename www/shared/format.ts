/** The scenario and result formats. `docs/format.md` and `docs/results.md` describe each field. */

export type Step = "month" | "week" | "day" | "hour";
export type Sector = "industry" | "agriculture" | "domestic" | "ecology";
export type SolverName = "convex" | "pso-csa" | "csa" | "pso" | "ga";

export interface SeriesTable {
  start?: string;
  values?: number | number[];
  monthly?: number[];
  unit?: string;
  share_of_runoff?: number;
  mean_runoff?: number;
}
export type Series = number | number[] | SeriesTable;

export interface Part {
  id: string;
  name?: string;
}

export interface Node extends Part {
  inflow?: Series;
  evaporation?: Series;
  seepage?: Series;
  storage?: { initial: number; min?: Series; max: Series; final_min?: number; final_max?: number; flood_pool?: Series };
  curve?: number[][];
  level?: number;
  area?: number;
}

export interface Link extends Part {
  from: string;
  to?: string;
  min?: Series;
  max?: Series;
  safe_flow?: Series;
  value?: Series;
  turbine?: { coefficient: number; capacity: number; tailwater?: number; head_loss?: number };
  pump?: { efficiency: number };
}

export interface Demand extends Part {
  from: string;
  sector: Sector;
  area?: string;
  amount: Series;
  minimum?: Series;
  weight?: Series;
  value?: Series;
  returns?: { to: string; fraction: number };
}

export interface Scenario {
  format: number;
  name?: string;
  notes?: string;
  time: { start: string; step: Step; periods: number };
  units?: { water?: string; level?: string; area?: string; depth?: string };
  nodes: Node[];
  links?: Link[];
  demands?: Demand[];
  objective?: {
    kind?: "balanced" | "product" | "benefit";
    weights?: { supply?: number; ecology?: number; energy?: number; flood?: number };
    sector_weights?: { industry?: number; agriculture?: number; domestic?: number };
    hedging?: number;
    energy_price?: Series;
    flood_cost?: number;
  };
}

/** `docs/solvers.md` gives each setting's meaning and default. */
export interface Settings {
  solver: SolverName;
  seed: number | null;
  evaluations: number;
  population: number;
  awareness: number;
  flight_length: number;
  learning_factor: number;
  spiral_constant: number;
  contraction: number;
  variable_flight: boolean;
  spiral: boolean;
  memory_contraction: boolean;
  bounds: "clip" | "reject";
  constriction: number;
  acceleration: number;
  crossover: number;
  mutations: number;
  bound_effort: number;
}

/** One fault in an input. */
export interface Problem {
  path: string;
  name: string | null;
  message: string;
}

export interface Progress {
  /** From 0 to 1. */
  done: number;
  evaluations: number;
  value: number | null;
  bound: number | null;
  stage: "searching" | "proving";
}

type ById<T> = Record<string, T>;
type Kind = "node" | "link" | "demand";

/** In hm3 a period, metres and MWh. */
export interface Result {
  format: number;
  status: "optimal" | "feasible" | "infeasible";
  solver: string;
  seed: number;
  evaluations: number;
  objective: { value: number | null; bound: number | null; gap: number | null; kind: string; balanced: number };
  summary: {
    energy_mwh: number;
    supply_met: number | null;
    ecology_met: number | null;
    sectors_met: (number | null)[];
    flooded: number | null;
  };
  proven_impossible: boolean;
  reasons: string[];
  dates: string[];
  storage: ById<number[]>;
  level: ById<number[]>;
  flow: ById<number[]>;
  delivered: ById<number[]>;
  energy: ById<number[]>;
  violations: {
    kind: Kind;
    id: string;
    period: number;
    limit: string;
    amount: number;
    required: number;
    actual: number;
  }[];
  reliability: ById<{ time: number; volume: number; resilience: number | null; vulnerability: number | null }>;
  water_value: ById<number[]> | null;
  binding: { kind: Kind; id: string; limit: string; periods: number[]; worth: number }[] | null;
}
